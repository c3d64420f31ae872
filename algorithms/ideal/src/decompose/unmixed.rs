//! The primes of an ideal that has dimension 0 over the field of fractions in its independent variables, and that equals
//! its contraction from there.
//!
//! The factors of the minimal polynomial of an element split the ideal. An irreducible one whose degree is the length
//! proves that the quotient is a field. The variables are tried first, which removes all nilpotent elements if their
//! polynomials are separable, and then random elements (Gianni, Trager and Zacharias, 1988). Each polynomial takes an
//! elimination, so linear algebra or a linear section decide wherever they can.

use bombelli_engine::{Integer, Random, Result};
use bombelli_polynomial::{Builder, Fraction, Polynomial};

use super::localization::{Localization, contraction};
use super::{Variety, frobenius, section};
use crate::operations::{Effort, distinct_factors, widened};
use crate::quotient::random_element;
use crate::strategy::Context;
use crate::{Basis, Ground, Ideal, Order, Solutions};

/// So many monomials are tried on an ideal of binomials, whose eliminations they keep binomial.
const MONOMIALS: usize = 12;

/// The minimal primes of a basis for grevlex. `length` is that over the field of fractions, if it is known.
pub fn primes<R: Ground>(
    basis: &Basis<R>,
    dependent: &[usize],
    length: Option<Integer>,
    cx: Context,
) -> Result<Vec<Basis<R>>> {
    let (mut open, mut found) = (vec![(basis.clone(), length)], Vec::new());
    while let Some((basis, length)) = open.pop() {
        let length = length.map_or_else(|| Localization::new(&basis, dependent, cx)?.length(cx.budget), Ok)?;
        let unmixed = Unmixed { basis: &basis, dependent, length, cx };
        if unmixed.length.is_one() {
            found.push(basis);
        } else if unmixed.is_finite()
            && let Some(primes) = Solutions::of_basis(&basis, cx.options, cx.budget)?.maximal_ideals(cx.budget)?
        {
            found.extend(primes);
        } else {
            match unmixed.split()? {
                Parts::Prime(parts) => found.extend(parts),
                Parts::Larger(parts) => open.extend(parts.into_iter().map(|part| (part, None))),
            }
        }
    }
    Ok(found)
}

/// Ideals that share no prime, and whose primes together are those of a given one.
enum Parts<R: Ground> {
    Prime(Vec<Basis<R>>),
    Larger(Vec<Basis<R>>),
}

struct Unmixed<'a, R: Ground> {
    basis: &'a Basis<R>,
    dependent: &'a [usize],
    length: Integer,
    cx: Context<'a>,
}

impl<R: Ground> Unmixed<'_, R> {
    fn is_finite(&self) -> bool {
        self.dependent.len() == self.basis.order.variables()
    }

    /// The independent variables, and then the parameters.
    fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.basis.zero.variables()).filter(|k| !self.dependent.contains(k))
    }

    fn split(&self) -> Result<Parts<R>> {
        let Self { basis, dependent, cx, .. } = *self;
        let is_plainly_prime = || match Variety::new(basis.clone(), cx.budget)? {
            Some(variety) => section::shows_prime(&variety, true, cx),
            None => Ok(false),
        };
        let is_binomial = basis.members.iter().all(|f| f.term_count() <= 2);
        if !is_binomial && is_plainly_prime()? {
            return Ok(Parts::Prime(vec![basis.clone()]));
        }
        let (mut random, mut powers) = (Random::seeded_by(&basis.members), vec![1; basis.order.variables()]);
        for &variable in dependent.iter().rev() {
            let minimal = self.minimal_polynomial(&basis.variable(variable))?;
            if let Some(parts) = self.split_by(&basis.variable(variable), &minimal)? {
                return Ok(parts);
            }
            powers[variable] = frobenius::inseparable_degree(&minimal);
        }
        if powers.iter().any(|&power| power > 1) {
            // These powers of the variables generate a separable algebra with as many primes.
            let separable = primes(&frobenius::preimage(basis, &powers, cx)?, dependent, None, cx)?;
            let above = |prime| frobenius::radical(&basis.plus(&frobenius::image(prime, &powers), cx)?, cx);
            return separable.iter().map(above).collect::<Result<_>>().map(Parts::Prime);
        }
        let (monomials, mut round) = (if is_binomial { MONOMIALS } else { 0 }, 0);
        loop {
            let element = match round {
                _ if round < monomials => self.random_monomial(&mut random),
                _ if round == monomials && is_binomial && is_plainly_prime()? => {
                    return Ok(Parts::Prime(vec![basis.clone()]));
                }
                _ => self.random_polynomial((round - monomials) as u64, &mut random),
            };
            if let Some(parts) = self.split_by(&element, &self.minimal_polynomial(&element)?)? {
                return Ok(parts);
            }
            round += 1;
        }
    }

    /// The parts that the `minimal` polynomial of `element` gives, unless it is irreducible and of too low a degree.
    fn split_by(&self, element: &Polynomial<R>, minimal: &Polynomial<R>) -> Result<Option<Parts<R>>> {
        let Self { basis, cx, .. } = *self;
        let factors = distinct_factors(minimal, 1, Effort::Complete, cx.budget)?;
        let degree = factors.iter().map(|f| f.degree(0)).sum::<u64>();
        let (is_squarefree, generates) = (degree == minimal.degree(0), self.length == minimal.degree(0).into());
        if is_squarefree && factors.len() == 1 {
            return Ok(generates.then(|| Parts::Prime(vec![basis.clone()])));
        }
        let values: Vec<_> = factors.iter().map(|f| self.value(f, element)).collect::<Result<_>>()?;
        let product_without = |skipped: usize| {
            let others = values.iter().enumerate().filter(|&(k, _)| k != skipped).map(|(_, value)| value);
            Polynomial::product(element.ring(), element.variables(), others, cx.budget)
        };
        let parts = if self.is_finite() {
            values.chunks(1).map(|value| basis.plus(value, cx)).collect::<Result<_>>()?
        } else if is_squarefree {
            (0..values.len()).map(|k| basis.saturated_at_once(&product_without(k)?, cx)).collect::<Result<_>>()?
        } else {
            vec![contraction(&basis.plus(&[product_without(values.len())?], cx)?, self.dependent, cx)?]
        };
        Ok(Some(if generates && (is_squarefree || self.is_finite()) {
            Parts::Prime(parts)
        } else {
            Parts::Larger(parts)
        }))
    }

    fn random_monomial(&self, random: &mut Random) -> Polynomial<R> {
        let (ring, mut exponents) = (self.basis.zero.ring(), vec![0; self.basis.zero.variables()]);
        for _ in 0..2 + random.below(2) {
            exponents[self.dependent[random.below(self.dependent.len() as u64) as usize]] += 1;
        }
        Polynomial::monomial(ring, &exponents, ring.one())
    }

    /// A linear form. A small field may have no good one, so there later rounds add terms of growing degree.
    fn random_polynomial(&self, round: u64, random: &mut Random) -> Polynomial<R> {
        let (ring, all, bound) = (self.basis.zero.ring(), self.basis.zero.variables(), 2 << round.min(40));
        let mut builder = Builder::new(ring, all);
        for &variable in self.dependent {
            builder.extend(&self.basis.variable(variable).scaled(&random_element(ring, bound, random)));
        }
        for _ in (2..round).filter(|_| !ring.characteristic().is_zero()) {
            let mut exponents = vec![0; all];
            (0..2 + random.below(round / 2)).for_each(|_| exponents[random.below(all as u64) as usize] += 1);
            builder.push(&exponents, random_element(ring, bound, random));
        }
        builder.finish()
    }

    /// The minimal polynomial of `element`. Its variable comes first, and then the [others](Self::others).
    fn minimal_polynomial(&self, element: &Polynomial<R>) -> Result<Polynomial<R>> {
        let Self { basis, dependent, cx, .. } = *self;
        let (all, mut generators) = (basis.zero.variables(), basis.members.clone());
        let own = dependent.iter().copied().find(|&k| *element == basis.variable(k)).unwrap_or(all);
        if own == all {
            generators = generators.iter().map(|f| widened(f, all, 1)).collect();
            generators.push(&Polynomial::variable(element.ring(), all + 1, all) - &widened(element, all, 1));
        }
        let dropped: Vec<usize> = dependent.iter().copied().filter(|&k| k != own).collect();
        let places: Vec<usize> = dropped.iter().copied().chain([own]).chain(self.others()).collect();
        let graph =
            Ideal::new(element.ring(), places.len(), generators.iter().map(|f| f.restricted(&places)).collect());
        let order = Order::grevlex(1 + basis.order.variables() - dependent.len());
        Ok(graph.eliminate(dropped.len(), &order, cx.options, cx.budget)?.members.swap_remove(0))
    }

    /// The normal form, up to a unit, of a factor of a [minimal polynomial](Self::minimal_polynomial) at `element`.
    fn value(&self, f: &Polynomial<R>, element: &Polynomial<R>) -> Result<Polynomial<R>> {
        let (budget, places) = (self.cx.budget, std::iter::once(0).chain(self.others()).collect::<Vec<_>>());
        let (all, element) = (element.variables(), Fraction::from(element.clone()));
        let mut sum = Fraction::from(self.basis.zero.clone());
        for c in f.coefficients_in(0, budget)?.iter().rev() {
            sum = sum.mul(&element, budget)?.add(&c.renamed(all, &places).into(), budget)?;
            sum = self.basis.remainder(&sum, budget)?;
        }
        Ok(sum.numerator().clone())
    }
}
