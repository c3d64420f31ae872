//! Cancelling and factoring, also modulo the relations.

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Result};
use bombelli_polynomial::Exponents;

use super::ring::Relation;
use super::{Poly, Ratio, Ring};

/// Factoring one polynomial may take this many steps, and this many more for each term.
const FACTOR_STEPS: u64 = 400_000;
const FACTOR_STEPS_PER_TERM: u64 = 40_000;
/// Conjugates are taken for at most this many roots, since each multiplies the degree.
const MOST_CONJUGATIONS: usize = 4;

/// Whether a factor of a [`Ratio`] is plainly irreducible: linear in some variable, with a monomial for a coefficient.
fn is_plainly_irreducible(f: &Poly) -> bool {
    f.degrees().iter().enumerate().filter(|(_, degree)| **degree == 1).any(|(variable, _)| {
        let count = (0..f.term_count()).filter(|&term| f.exponent(term, variable) == 1).count();
        count == 1 || count + 1 == f.term_count()
    })
}

impl Ring {
    /// `f` over a generator that divides it modulo its relation, as sin(x) divides 1 - cos(x)^2.
    pub(super) fn over_generator(&self, f: &Poly, relation: &Relation, budget: &Budget) -> Result<Option<Poly>> {
        let Relation { variable, degree, value } = relation;
        if value.is_constant() || value.degree(*variable) > 0 || f.is_constant() {
            return Ok(None);
        }
        budget.spend(128 + 16 * f.term_count() as u64)?;
        let Some((0, free)) = f.collected(*variable).pop() else { return Ok(None) };
        let Some(quotient) = free.div_exact(value, budget)? else { return Ok(None) };
        let power = |n: u64| (0..self.len()).map(|k| if k == *variable { n } else { 0 }).collect::<Exponents>();
        Ok(Some(&(f - &free).shifted_down(&power(1)) + &quotient.shifted_up(&power(degree - 1))?))
    }

    /// A multiplier that rids `f` of sines, square roots and cube roots, and the product, unless `f` has none or too many.
    pub(super) fn conjugate(&self, f: &Poly, budget: &Budget) -> Result<Option<(Poly, Poly)>> {
        let degrees = f.degrees();
        let pure =
            || self.relations.iter().rev().filter(|r| matches!(r.degree, 2 | 3) && r.value.degree(r.variable) == 0);
        if f.term_count() > 16 || !(1..=MOST_CONJUGATIONS).contains(&pure().filter(|r| degrees[r.variable] > 0).count())
        {
            return Ok(None);
        }
        let (mut multiplier, mut norm) = (Poly::one(&Integers, self.len()), self.reduce(f.clone(), budget)?);
        for relation in pure() {
            if norm.degree(relation.variable) == 0 {
                continue;
            }
            if norm.term_count().max(multiplier.term_count()) > 32 {
                return Ok(None);
            }
            let mut parts = norm.coefficients_in(relation.variable, budget)?;
            parts.resize(3, Poly::zero(&Integers, self.len()));
            let (times, [a, b, c], r) =
                (|f: &Poly, g: &Poly| f.mul(g, budget), [0, 1, 2].map(|k| &parts[k]), &relation.value);
            let others = match relation.degree {
                2 => vec![a.clone(), -b],
                _ => vec![
                    &times(a, a)? - &times(&times(b, c)?, r)?,
                    &times(&times(c, c)?, r)? - &times(a, b)?,
                    &times(b, b)? - &times(a, c)?,
                ],
            };
            let others = Poly::from_coefficients_in(&Integers, self.len(), relation.variable, &others);
            multiplier = self.reduce(times(&multiplier, &others)?, budget)?;
            norm = self.reduce(times(&norm, &others)?, budget)?;
        }
        Ok(Some((multiplier, norm)))
    }

    /// The quotient, if `divisor` divides `f` modulo the relations.
    fn quotient(&self, f: &Poly, divisor: &Poly, budget: &Budget) -> Result<Option<Ratio>> {
        let Some((multiplier, norm)) = self.conjugate(divisor, budget)?.filter(|(_, norm)| !norm.is_zero()) else {
            return Ok(None);
        };
        let (content, primitive) = norm.split_unit();
        let Some(quotient) = self.reduce(f.mul(&multiplier, budget)?, budget)?.div_exact(&primitive, budget)? else {
            return Ok(None);
        };
        // The conjugate may vanish on D, so it serves only to guess, and the product is checked.
        let exact = self.reduce(&quotient.mul(divisor, budget)? - &f.scaled(&content), budget)?.is_zero();
        let scale = self.constant(bombelli_engine::Rational::new(1.into(), content));
        exact.then(|| Ratio::new(&quotient).times(&scale)).transpose()
    }

    /// The same value, if a factor on one side of the bar divides the other side modulo the relations.
    pub fn cancel_conjugates(&self, ratio: &Ratio, budget: &Budget) -> Result<Option<Ratio>> {
        let mut cancelled = None;
        for (f, n) in ratio.factors.iter().filter(|(f, _)| self.is_constrained(f)) {
            let current: &Ratio = cancelled.as_ref().unwrap_or(ratio);
            if current.is_zero() || !current.factors.iter().any(|(own, m)| own == f && m * n > 0) {
                continue;
            }
            // The other side, and the exponent that it stands with.
            let (other, side) = match *n < 0 {
                true => (current.times(&current.denominator())?, 1),
                false => (current.denominator(), -1),
            };
            if other.is_number() {
                continue;
            }
            if let Some(quotient) = self.quotient(&self.numerator(&other, budget)?, f, budget)? {
                let rest = current.times(&other.raised(-side, budget)?)?.times(&Ratio::new(f).raised(side, budget)?)?;
                cancelled = Some(rest.times(&quotient.raised(side, budget)?)?);
            }
        }
        Ok(cancelled)
    }

    /// A polynomial as a product of irreducible ones, as far as a modest effort finds them.
    pub fn factor(&self, f: &Poly, budget: &Budget) -> Result<Ratio> {
        let mut product = Ratio::new(f);
        let Some((mut rest, _)) = product.factors.pop() else { return Ok(product) };
        let degrees = rest.degrees();
        for relation in self.relations.iter().filter(|relation| relation.value.term_count() > 1) {
            // Only a sine is always worth it: x^2 + 1 is shorter than the square of its root.
            let is_sine = self.waves.iter().any(|wave| wave.sine == relation.variable && degrees[wave.cosine] > 1);
            if is_sine || degrees[relation.variable] > 0 {
                while let Some(quotient) = self.over_generator(&rest, relation, budget)? {
                    product =
                        product.times(&self.monomial(&[(relation.variable, 1)]))?.times(&Ratio::new(&quotient))?;
                    match product.factors.pop() {
                        Some((quotient, _)) => rest = quotient,
                        None => return Ok(product),
                    }
                }
            }
        }
        let steps = FACTOR_STEPS + FACTOR_STEPS_PER_TERM * rest.term_count() as u64;
        let found =
            if is_plainly_irreducible(&rest) { None } else { budget.attempt(steps, |part| rest.factor(part))? };
        let Some(found) = found else { return product.times(&Ratio::new(&rest)) };
        product.unit *= found.unit;
        found
            .factors
            .iter()
            .try_fold(product, |product, (f, n)| product.times(&Ratio::new(f).raised(*n as i64, budget)?))
    }

    /// The same value with every factor factored, so that nothing is left to cancel.
    pub fn lowest_terms(&self, ratio: &Ratio, budget: &Budget) -> Result<Ratio> {
        let mut product = Ratio { factors: Vec::new(), ..ratio.clone() };
        for (f, n) in ratio.factors.iter().filter(|(_, n)| *n < 0) {
            product = product.times(&self.factor(f, budget)?.raised(*n, budget)?)?;
        }
        for (f, n) in ratio.factors.iter().filter(|(_, n)| *n > 0) {
            // Dividing first leaves less to factor, and cancels even where factoring gives up.
            let (mut rest, mut shared) = (f.clone(), self.monomial(&[]));
            for (divisor, _) in product.factors.iter().filter(|(_, n)| *n < 0) {
                while let Some(quotient) = rest.div_exact(divisor, budget)? {
                    (rest, shared) = (quotient, shared.times(&Ratio::new(divisor))?);
                }
            }
            product = product.times(&shared.times(&self.factor(&rest, budget)?)?.raised(*n, budget)?)?;
        }
        Ok(product)
    }
}
