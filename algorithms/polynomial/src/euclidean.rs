//! Fractions whose denominator is free of one variable, as polynomials in it over the field of the others: division,
//! Bézout cofactors, partial fractions and interpolation, all by the textbook algorithms in O(n²) operations.

use bombelli_engine::{Budget, Error, Result};

use crate::{Coefficients, Fraction, Polynomial};

/// A fraction as a polynomial plus proper fractions.
#[derive(Clone, Debug)]
pub struct PartialFractions<R: Coefficients> {
    /// The polynomial part.
    pub polynomial: Fraction<R>,
    /// `(c, g, k)` stands for `c/g^k`, with `g` irreducible and `c` of lower degree.
    pub parts: Vec<(Fraction<R>, Polynomial<R>, u64)>,
}

impl<R: Coefficients> Fraction<R> {
    fn leading_in(&self, variable: usize, budget: &Budget) -> Result<Self> {
        Self::new(&self.numerator().leading_in(variable), self.denominator(), budget)
    }

    fn sub(&self, other: &Self, budget: &Budget) -> Result<Self> {
        self.add(&other.negated(), budget)
    }

    fn div(&self, other: &Self, budget: &Budget) -> Result<Self> {
        self.mul(&other.reciprocal()?, budget)
    }

    fn constant_like(&self, value: i64) -> Self {
        let ring = self.numerator().ring();
        Polynomial::constant(ring, self.numerator().variables(), ring.integer(&value.into())).into()
    }

    /// The quotient and the remainder in `variable`.
    fn div_rem_in(&self, divisor: &Self, variable: usize, budget: &Budget) -> Result<[Self; 2]> {
        let (ring, n) = (self.numerator().ring(), self.numerator().variables());
        let (leading, degree, mut terms, mut rest) =
            (divisor.leading_in(variable, budget)?, divisor.numerator().degree(variable), Vec::new(), self.clone());
        while let Some(shift) = rest.numerator().degree(variable).checked_sub(degree).filter(|_| !rest.is_zero()) {
            let power = Polynomial::variable(ring, n, variable).pow(shift, budget)?;
            terms.push(rest.leading_in(variable, budget)?.div(&leading, budget)?.mul(&power.into(), budget)?);
            rest = rest.sub(&terms[terms.len() - 1].mul(divisor, budget)?, budget)?;
        }
        Ok([Self::sum(ring, n, &terms, budget)?, rest])
    }

    /// The inverse of least degree modulo a coprime `modulus`, which is 0 if that has degree 0.
    fn inverse_in(&self, modulus: &Polynomial<R>, variable: usize, budget: &Budget) -> Result<Self> {
        let (ring, n) = (modulus.ring(), modulus.variables());
        if modulus.degree(variable) == 0 {
            return Ok(self.constant_like(0));
        }
        if [self.numerator(), modulus].iter().all(|f| f.occurring().iter().all(|&k| k == variable)) {
            let (cofactor, scale) = R::scaled_inverse(
                &self.numerator().to_dense(variable, budget)?,
                &modulus.to_dense(variable, budget)?,
                budget,
            )?;
            let numerator = Polynomial::from_dense(&cofactor, n, variable).mul(self.denominator(), budget)?;
            return Self::new(&numerator, &Polynomial::constant(ring, n, scale), budget);
        }
        let (mut pair, mut cofactors) =
            ([modulus.clone().into(), self.clone()], [self.constant_like(0), self.constant_like(1)]);
        while !pair[1].is_zero() {
            let leading = pair[1].leading_in(variable, budget)?;
            let (divisor, cofactor) = (pair[1].div(&leading, budget)?, cofactors[1].div(&leading, budget)?);
            let [quotient, remainder] = pair[0].div_rem_in(&divisor, variable, budget)?;
            let next = cofactors[0].sub(&quotient.mul(&cofactor, budget)?, budget)?;
            (pair, cofactors) = ([divisor, remainder], [cofactor, next]);
        }
        Ok(cofactors[0].clone())
    }

    /// `[gcd, s, t]` in `variable`, with `gcd = s*self + t*other` monic or 0, and cofactors of least degree.
    pub fn xgcd_in(&self, other: &Self, variable: usize, budget: &Budget) -> Result<[Self; 3]> {
        let found = self.numerator().gcd_with_cofactors(other.numerator(), budget)?;
        if found.gcd.is_zero() {
            return Ok([self.clone(), self.clone(), self.clone()]);
        }
        let gcd = Self::new(&found.gcd, &found.gcd.leading_in(variable), budget)?;
        if other.is_zero() {
            return Ok([gcd.clone(), gcd.div(self, budget)?, other.clone()]);
        }
        let s = self.div(&gcd, budget)?.inverse_in(&found.cofactors[1], variable, budget)?;
        let t = gcd.sub(&s.mul(self, budget)?, budget)?.div(other, budget)?;
        Ok([gcd, s, t])
    }

    /// The partial fractions in `variable`, over the irreducible factors of the denominator.
    pub fn apart(&self, variable: usize, budget: &Budget) -> Result<PartialFractions<R>> {
        let [polynomial, remainder] =
            Self::from(self.numerator().clone()).div_rem_in(&self.denominator().clone().into(), variable, budget)?;
        let mut parts = Vec::new();
        for (factor, multiplicity) in
            self.denominator().factor(budget)?.factors.into_iter().filter(|(f, _)| f.degree(variable) > 0)
        {
            let power = factor.pow(multiplicity, budget)?;
            let reduce =
                |f: &Self| f.div_rem_in(&power.clone().into(), variable, budget).map(|[_, remainder]| remainder);
            let inverse =
                reduce(&self.denominator().div_known(&power, budget)?.into())?.inverse_in(&power, variable, budget)?;
            let (mut rest, first) = (reduce(&reduce(&remainder)?.mul(&inverse, budget)?)?, parts.len());
            for exponent in (1..=multiplicity).rev() {
                let [quotient, digit] = rest.div_rem_in(&factor.clone().into(), variable, budget)?;
                parts.extend((!digit.is_zero()).then(|| (digit, factor.clone(), exponent)));
                rest = quotient;
                if rest.is_zero() {
                    break;
                }
            }
            parts[first..].reverse();
        }
        Ok(PartialFractions { polynomial, parts })
    }

    /// The polynomial of least degree in `x` with these values at these nodes, by divided differences.
    pub fn interpolate(x: &Self, nodes: &[Self], mut values: Vec<Self>, budget: &Budget) -> Result<Self> {
        for gap in 1..nodes.len() {
            for k in (gap..nodes.len()).rev() {
                let width = nodes[k].sub(&nodes[k - gap], budget)?;
                values[k] = values[k]
                    .sub(&values[k - 1], budget)?
                    .mul(&width.reciprocal().map_err(|_| repeated_node())?, budget)?;
            }
        }
        let horner =
            |sum: Self, (node, value): (&Self, &Self)| sum.mul(&x.sub(node, budget)?, budget)?.add(value, budget);
        nodes.iter().zip(&values).rev().try_fold(x.constant_like(0), horner)
    }
}

/// The error for two equal nodes.
pub fn repeated_node() -> Error {
    Error::domain("two nodes of the interpolation are equal")
}

#[cfg(test)]
mod tests {
    use bombelli_arith::{Integers, WordField};
    use bombelli_engine::Random;

    use super::*;
    use crate::testing::random_over;

    fn check<R: Coefficients>(ring: &R) {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("euclidean"));
        for variables in [1, 1, 1, 2, 2, 2] {
            let [a, b, c] =
                [(); 3].map(|()| Fraction::from(random_over(ring, variables, 4 / variables as u64, 5, &mut random)));
            let [f, g] = [&a, &b].map(|h| h.mul(&c, &budget).unwrap());
            let [gcd, s, t] = f.xgcd_in(&g, 0, &budget).unwrap();
            assert_eq!(s.mul(&f, &budget).unwrap().add(&t.mul(&g, &budget).unwrap(), &budget), Ok(gcd.clone()));
            assert!([&f, &g].iter().all(|h| h.div_rem_in(&gcd, 0, &budget).unwrap()[1].is_zero()));

            let whole = a.pow(&3.into(), &budget).unwrap().div(&g.mul(&c, &budget).unwrap(), &budget).unwrap();
            let PartialFractions { polynomial, parts } = whole.apart(0, &budget).unwrap();
            assert!(
                parts.iter().all(|(c, g, _)| c.numerator().degree(0) < g.degree(0) && c.denominator().degree(0) == 0)
            );
            let add = |sum: Fraction<R>, (c, g, k): &(Fraction<R>, Polynomial<R>, u64)| {
                sum.add(&c.div(&g.pow(*k, &budget)?.into(), &budget)?, &budget)
            };
            assert_eq!(parts.iter().try_fold(polynomial, add), Ok(whole));
        }
    }

    #[test]
    fn cofactors_and_partial_fractions_add_up() {
        check(&Integers);
        check(&WordField::new(101));
    }
}
