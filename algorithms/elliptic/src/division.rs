//! Division polynomials, by the doubling recurrences (Silverman, "The Arithmetic of Elliptic Curves", exercise 3.7).
//!
//! Here `f(n)` is `ψn` for odd `n` and `ψn/ψ2` for even `n`, which are polynomials in `x` alone. One takes O(log n)
//! products, and each of a run of them takes about five.

use bombelli_arith::dense::Modulus;
use bombelli_arith::{Dense, Field};
use bombelli_engine::{Budget, HashMap, Integer, Result};

use crate::curve::Curve;
use crate::scalar::Scalar;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    /// `f(n)`.
    Value(u64),
    /// `f(n)²`.
    Square(u64),
    /// `f(n - 1)*f(n + 1)`.
    Neighbours(u64),
}

/// The values of the division polynomials at one polynomial, perhaps modulo another.
pub struct Division<'a, F: Field> {
    modulus: Option<&'a Modulus<F>>,
    /// `ψ2²` and `ψ2⁴`.
    powers: [Dense<F>; 2],
    known: HashMap<Entry, Dense<F>>,
    budget: &'a Budget,
}

impl<'a, F: Field> Division<'a, F> {
    pub fn new(curve: &Curve<F>, x: &Dense<F>, modulus: Option<&'a Modulus<F>>, budget: &'a Budget) -> Result<Self> {
        let (field, [b2, b4, b6, b8]) = (&curve.field, &curve.b_invariants());
        let (zero, one, integer) = (Dense::zero(field), Dense::one(field), |n| Scalar::integer(field, n));
        let third = curve.polynomial([b8.clone(), b6 * 3, b4 * 3, b2.clone(), integer(3)]);
        let fourth =
            curve.polynomial([b4 * b8 - b6 * b6, b2 * b8 - b4 * b6, b8 * 10, b6 * 10, b4 * 5, b2.clone(), integer(2)]);
        let mut division = Self { modulus, powers: [one.clone(), one.clone()], known: HashMap::default(), budget };
        let at_x = |f: Dense<F>| {
            let step = |value, c: &F::Element| Ok(&division.mul(&value, x)? + &Dense::new(field, vec![c.clone()]));
            f.coefficients().iter().try_rfold(zero.clone(), step)
        };
        let (cubic, third, fourth) = (at_x(curve.two_torsion_polynomial())?, at_x(third)?, at_x(fourth)?);
        division.powers = [cubic.clone(), division.mul(&cubic, &cubic)?];
        division.known.extend((0..).map(Entry::Value).zip([zero, one.clone(), one, third, fourth]));
        Ok(division)
    }

    /// `f(n)`.
    pub fn value(&mut self, n: u64) -> Result<Dense<F>> {
        self.entry(Entry::Value(n))
    }

    /// `[ψ(n-1)*ψ(n+1), ψn²]`, whose quotient is `x(P) - x(nP)`, for a positive `n`.
    pub fn gap(&mut self, n: u64) -> Result<[Dense<F>; 2]> {
        let mut parts = [self.entry(Entry::Neighbours(n))?, self.entry(Entry::Square(n))?];
        let even = &mut parts[usize::from(n.is_multiple_of(2))];
        *even = self.mul(even, &self.powers[0])?;
        Ok(parts)
    }

    fn entry(&mut self, entry: Entry) -> Result<Dense<F>> {
        if let Some(known) = self.known.get(&entry) {
            return Ok(known.clone());
        }
        let unreduced = match entry {
            Entry::Square(n) => self.value(n)?.pow(2, self.budget)?,
            Entry::Neighbours(n) => self.value(n - 1)?.mul(&self.value(n + 1)?, self.budget)?,
            Entry::Value(n) => {
                let (low, high) = ((n - 1) / 2, n / 2 + 1);
                let mut squares = [self.entry(Entry::Square(low))?, self.entry(Entry::Square(high))?];
                if n % 2 == 1 {
                    let even = &mut squares[(low % 2) as usize];
                    *even = self.mul(even, &self.powers[1])?;
                }
                &self.entry(Entry::Neighbours(high))?.mul(&squares[0], self.budget)?
                    - &self.entry(Entry::Neighbours(low))?.mul(&squares[1], self.budget)?
            }
        };
        let value = self.reduce(unreduced)?;
        self.known.insert(entry, value.clone());
        Ok(value)
    }

    fn mul(&self, a: &Dense<F>, b: &Dense<F>) -> Result<Dense<F>> {
        self.reduce(a.mul(b, self.budget)?)
    }

    fn reduce(&self, f: Dense<F>) -> Result<Dense<F>> {
        match self.modulus {
            Some(modulus) => modulus.reduce(&f, self.budget),
            None => Ok(f),
        }
    }
}

impl<F: Field> Curve<F> {
    /// `f(n)` for any integer.
    pub fn division_polynomial(&self, n: &Integer, budget: &Budget) -> Result<Dense<F>> {
        let (degree, weight) = (n.to_f64().powi(2) / 2.0, self.field.max_weight(&self.a) as f64);
        let growth = if self.field.characteristic().is_zero() { 1.0 + degree / 200.0 } else { 1.0 };
        budget.reserve(100.0 * degree * weight * growth, "the division polynomial")?;
        let mut division = Division::new(self, &Dense::monomial(&self.field, 1), None, budget)?;
        let f = division.value(n.abs().to_u64().unwrap_or(u64::MAX))?;
        Ok(if n.is_negative() { -&f } else { f })
    }
}

#[cfg(test)]
mod tests {
    use bombelli_arith::FiniteField;
    use bombelli_engine::Random;

    use super::*;
    use crate::group::Group;
    use crate::testing::{for_each_field, random_curve};

    fn check<F: FiniteField>(f: &F, random: &mut Random) {
        let (budget, curve) = (&Budget::default(), random_curve(f, random));
        let p = curve.random_point(random, budget).unwrap();
        let mut division = Division::new(&curve, &Dense::monomial(f, 1), None, budget).unwrap();
        for n in 1..12 {
            let [top, bottom] = division.gap(n).unwrap().map(|part| part.evaluate(&p[0]));
            let multiple = curve.multiple(&n.into(), &Some(p.clone()), budget).unwrap();
            assert_eq!(f.divide(&top, &bottom), multiple.map(|[x, _]| f.sub(&p[0], &x)));
        }
    }

    #[test]
    fn division_polynomials_give_the_abscissas_of_multiples() {
        for_each_field!(check);
    }
}
