//! The reduced Gröbner basis by Buchberger's algorithm (Cox, Little and O'Shea, "Ideals, Varieties, and Algorithms",
//! 2.7), one pair at a time.
//!
//! Every step is exact, so this is the oracle of F4 and the judge of its results over Q. Coefficients swell on the way,
//! which confines it to small systems there.

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::Polynomial;

use super::Domain;
use super::division::Dividend;
use crate::monomial::{Layout, Leads, Ordered};
use crate::pairs::Pairs;
use crate::{Order, parallel};

type Polynomials<D> = Vec<Polynomial<<D as Domain>::Ring>>;

/// The reduced basis of nonzero `generators`, by rising leading monomial.
pub fn basis<D: Domain>(
    domain: &D,
    generators: &[Polynomial<D::Ring>],
    order: &Order,
    budget: &Budget,
) -> Result<Polynomials<D>> {
    basis_where(domain, generators, order, &|_| true, budget)
}

/// Like [`basis`], but a remainder counts as 0 unless the exponents of its leading monomial are `wanted`.
pub fn basis_where<D: Domain>(
    domain: &D,
    generators: &[Polynomial<D::Ring>],
    order: &Order,
    wanted: &dyn Fn(&[u64]) -> bool,
    budget: &Budget,
) -> Result<Polynomials<D>> {
    Layout::widening(order, generators, |layout| {
        let mut waiting = domain.read_all(generators, layout, budget)?;
        waiting.sort_by(|f, g| layout.compare(g.lead(), f.lead()));
        let (mut members, mut pairs) = (Vec::new(), Pairs::new(layout));
        loop {
            budget.spend(2 * pairs.count() as u64)?;
            let (dividend, sugar) = if let Some(f) = waiting.pop() {
                (Dividend::new(&f, domain, layout, budget)?, f.degree(layout))
            } else if let Some(pair) = pairs.take_least() {
                (Dividend::s_polynomial(pair.members.map(|k| &members[k]), domain, layout, budget)?.0, pair.sugar)
            } else {
                let minimal = pairs.leads().active().map(|k| std::mem::take(&mut members[k])).collect();
                return reduce(domain, minimal, layout, budget);
            };
            let mut remainder = dividend.divide(&members, pairs.leads(), false)?.remainder;
            if !remainder.is_zero() && wanted(&layout.unpack(remainder.lead())) {
                domain.normalize(&mut remainder.coefficients, budget)?;
                pairs.extend([remainder.lead()].into_iter(), sugar.max(remainder.degree(layout)), budget)?;
                members.push(remainder);
                budget.report("buchberger", &[("members", members.len() as u64), ("pairs", pairs.count() as u64)]);
            }
        }
    })
}

/// The reduced basis, from any Gröbner basis.
pub fn interreduce<D: Domain>(
    domain: &D,
    basis: &[Polynomial<D::Ring>],
    order: &Order,
    budget: &Budget,
) -> Result<Polynomials<D>> {
    Layout::widening(order, basis, |layout| reduce(domain, domain.read_all(basis, layout, budget)?, layout, budget))
}

fn reduce<D: Domain>(
    domain: &D,
    mut basis: Vec<Ordered<D::Element>>,
    layout: &Layout,
    budget: &Budget,
) -> Result<Polynomials<D>> {
    basis.sort_by(|f, g| layout.compare(f.lead(), g.lead()));
    let (mut reduced, mut leads) = (Vec::new(), Leads::new(layout, []));
    for f in basis {
        budget.spend(leads.search_cost())?;
        if leads.divisor(f.lead()).is_none() {
            let mut f = Dividend::new(&f, domain, layout, budget)?.divide(&reduced, &leads, false)?.remainder;
            domain.normalize(&mut f.coefficients, budget)?;
            leads.push(f.lead());
            reduced.push(f);
        }
    }
    Ok(reduced.iter().map(|f| domain.write(f, layout)).collect())
}

/// The positions of the `candidates` that leave a remainder by `basis` and by the remainders of the earlier ones.
pub fn independent<D: Domain>(
    domain: &D,
    basis: &[Polynomial<D::Ring>],
    candidates: &[Polynomial<D::Ring>],
    order: &Order,
    budget: &Budget,
) -> Result<Vec<usize>> {
    Layout::widening(order, basis.iter().chain(candidates), |layout| {
        let (mut divisors, mut positions) = (domain.read_all(basis, layout, budget)?, Vec::new());
        let mut leads = Leads::new(layout, divisors.iter().map(Ordered::lead));
        for (position, f) in domain.read_all(candidates, layout, budget)?.iter().enumerate() {
            let mut remainder = Dividend::new(f, domain, layout, budget)?.divide(&divisors, &leads, false)?.remainder;
            if !remainder.is_zero() {
                domain.normalize(&mut remainder.coefficients, budget)?;
                leads.push(remainder.lead());
                divisors.push(remainder);
                positions.push(position);
            }
        }
        Ok(positions)
    })
}

/// Whether `basis`, in which no leading monomial divides another, is a Gröbner basis of an ideal that holds
/// `generators`.
pub fn is_basis_above<D: Domain>(
    domain: &D,
    basis: &[Polynomial<D::Ring>],
    generators: &[Polynomial<D::Ring>],
    order: &Order,
    budget: &Budget,
) -> Result<bool> {
    Layout::widening(order, basis.iter().chain(generators), |layout| {
        let (basis, generators) =
            (domain.read_all(basis, layout, budget)?, domain.read_all(generators, layout, budget)?);
        let mut pairs = Pairs::new(layout);
        pairs.extend(basis.iter().map(Ordered::lead), 0, budget)?;
        let mut open = Vec::new();
        while let Some(sugar) = pairs.least_sugar() {
            open.append(&mut pairs.take_all(sugar));
        }
        let count = open.len() + generators.len();
        let terms: usize = basis.iter().map(|f| f.coefficients.len()).sum();
        let vanish = parallel::try_map(count, 16 * (count * terms) as u64, &|k| {
            let dividend = match open.get(k) {
                Some(pair) => Dividend::s_polynomial(pair.members.map(|k| &basis[k]), domain, layout, budget)?.0,
                None => Dividend::new(&generators[k - open.len()], domain, layout, budget)?,
            };
            Ok(dividend.divide(&basis, pairs.leads(), false)?.remainder.is_zero())
        })?;
        Ok(!vanish.contains(&false))
    })
}
