//! Decompositions of monomial ideals, by adding one generator at a time to an irreducible decomposition (Gao and Zhu,
//! "Computing irreducible decomposition of monomial ideals", 2008). Each costs the square of the components at worst.

use std::collections::BTreeMap;

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Exponents, Polynomial};

use super::{Components, Variety};
use crate::strategy::Context;
use crate::{Basis, Ground, hilbert};

/// The exponent of each variable's power in an irreducible ideal, or 0 if it has none.
type Irreducible = Exponents;

/// The minimal primes of a monomial ideal that is not 1.
pub fn primes<R: Ground>(basis: &Basis<R>, budget: &Budget) -> Result<Vec<Variety<R>>> {
    let supports = basis.leading_monomials(budget)?.iter().map(support).collect();
    let parts = irreducible(&hilbert::minimal(supports, budget)?, basis.order.variables(), budget)?;
    Ok(parts.iter().map(|part| prime(basis, part)).collect())
}

/// The primary components of a monomial ideal that is not 1.
pub fn components<R: Ground>(basis: &Basis<R>, cx: Context) -> Result<Components<R>> {
    let mut groups: BTreeMap<Exponents, Vec<Exponents>> = BTreeMap::new();
    for part in irreducible(&basis.leading_monomials(cx.budget)?, basis.order.variables(), cx.budget)? {
        let generators = groups.entry(support(&part)).or_insert_with(|| vec![part.iter().map(|_| 0).collect()]);
        let lcms = generators.iter().flat_map(|m| {
            let raise =
                |k: usize| m.iter().enumerate().map(|(j, &e)| if j == k { e.max(part[k]) } else { e }).collect();
            (0..part.len()).filter(|&k| part[k] > 0).map(raise).collect::<Vec<_>>()
        });
        *generators = hilbert::minimal(lcms.collect(), cx.budget)?;
    }
    let component = |(support, generators): (Exponents, Vec<Exponents>)| {
        let members: Vec<_> = generators.iter().map(|m| monomial(basis, m)).collect();
        Ok((basis.generated(&members, cx)?, prime(basis, &support)))
    };
    groups.into_iter().map(component).collect()
}

fn support(monomial: &Exponents) -> Exponents {
    monomial.iter().map(|&exponent| exponent.min(1)).collect()
}

fn monomial<R: Ground>(basis: &Basis<R>, exponents: &Exponents) -> Polynomial<R> {
    let (ring, mut exponents) = (basis.zero.ring(), exponents.clone());
    exponents.resize(basis.zero.variables(), 0);
    Polynomial::monomial(ring, &exponents, ring.one())
}

fn prime<R: Ground>(basis: &Basis<R>, support: &[u64]) -> Variety<R> {
    let members: Vec<_> = (0..support.len()).rev().filter(|&k| support[k] > 0).map(|k| basis.variable(k)).collect();
    let leads: Vec<Exponents> = members.iter().map(|f| f.exponents(0)[..support.len()].into()).collect();
    Variety { dimension: support.len() - leads.len(), basis: basis.with_members(members), leads }
}

/// The irredundant irreducible components.
fn irreducible(generators: &[Exponents], variables: usize, budget: &Budget) -> Result<Vec<Irreducible>> {
    let mut parts: Vec<Irreducible> = vec![(0..variables).map(|_| 0).collect()];
    for generator in generators {
        budget.spend((parts.len() * variables) as u64)?;
        let holds = |part: &Irreducible| part.iter().zip(generator).any(|(&own, &e)| own > 0 && own <= e);
        let missing: Vec<Irreducible> = parts.extract_if(.., |part| !holds(part)).collect();
        let kept = parts.len();
        for variable in (0..variables).filter(|&k| generator[k] > 0) {
            budget.reserve(((parts.len() + missing.len()) * (256 + 64 * variables)) as f64, "a list of components")?;
            budget.spend(((parts.len() + missing.len()) * variables) as u64)?;
            let mut new = missing.clone();
            new.iter_mut().for_each(|part| part[variable] = generator[variable]);
            // Only a component with the same power of this variable can lie in a new one.
            let rivals = new.iter().chain(parts[..kept].iter().filter(|part| part[variable] == generator[variable]));
            let rivals: Vec<(u64, &Irreducible)> = rivals.map(|part| (hilbert::support_mask(part), part)).collect();
            let mut needed = Vec::new();
            for (k, &(bits, part)) in rivals[..new.len()].iter().enumerate() {
                budget.spend((rivals.len() + variables) as u64)?;
                let is_inside = |(j, &(own, rival)): (usize, &(u64, &Irreducible))| {
                    own & !bits == 0 && j != k && rival.iter().zip(part).all(|(&a, &b)| a == 0 || b > 0 && b <= a)
                };
                if !rivals.iter().enumerate().any(is_inside) {
                    needed.push(part.clone());
                }
            }
            parts.append(&mut needed);
        }
    }
    Ok(parts)
}
