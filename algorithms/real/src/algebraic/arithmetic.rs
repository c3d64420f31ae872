//! Arithmetic on real algebraic numbers (Loos, "Computing in algebraic extensions", 1982).
//!
//! A resultant gives a polynomial for the result, and intervals pick the factor and the root. Degrees multiply.

use bombelli_arith::{Dense, Integers, Rationals};
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Error, Integer, Rational, Result};
use bombelli_polynomial::{Polynomial, factor_dense};

use super::{Algebraic, FIRST_BITS};
use crate::dyadic::Ball;

/// In the polynomials here, variable 0 is eliminated and variable 1 stands for the result.
type Plane = Polynomial<Integers>;

impl Algebraic {
    /// The negative.
    pub fn negated(&self, budget: &Budget) -> Result<Self> {
        self.mul(&Self::from(-1), budget)
    }

    /// The sum.
    pub fn add(&self, other: &Self, budget: &Budget) -> Result<Self> {
        match (self.as_rational(), other.as_rational()) {
            (Some(a), Some(b)) => Ok((a + b).into()),
            (Some(_), None) => other.add(self, budget),
            (None, Some(b)) => self.affine(&Rational::whole(1), b, budget),
            (None, None) => {
                let difference = &Plane::variable(&Integers, 2, 1) - &Plane::variable(&Integers, 2, 0);
                let mut shifted = Plane::zero(&Integers, 2);
                for c in other.minimal_polynomial().into_coefficients().into_iter().rev() {
                    shifted = &shifted.mul(&difference, budget)? + &Plane::constant(&Integers, 2, c);
                }
                self.combine(other, &shifted, Ball::add, budget)
            }
        }
    }

    /// The difference.
    pub fn sub(&self, other: &Self, budget: &Budget) -> Result<Self> {
        self.add(&other.negated(budget)?, budget)
    }

    /// The product.
    pub fn mul(&self, other: &Self, budget: &Budget) -> Result<Self> {
        match (self.as_rational(), other.as_rational()) {
            (Some(a), Some(b)) => Ok((a * b).into()),
            (Some(_), None) => other.mul(self, budget),
            (None, Some(b)) if b.sign() == 0 => Ok(other.clone()),
            (None, Some(b)) => self.affine(b, &Rational::whole(0), budget),
            (None, None) => {
                let degree = other.degree() as u64;
                let homogeneous = Plane::from_dense(&other.minimal_polynomial(), 2, 1)
                    .map_exponents(2, |old, new| new.copy_from_slice(&[degree - old[1], old[1]]));
                self.combine(other, &homogeneous, Ball::mul, budget)
            }
        }
    }

    /// The reciprocal, or a `domain` error for 0.
    pub fn reciprocal(&self, budget: &Budget) -> Result<Self> {
        if self.sign() == 0 {
            return Err(Error::domain("division by zero"));
        }
        let f = self.minimal_polynomial();
        let mut roots = Self::roots_of_irreducible(&f.reversed(f.length()), budget)?;
        // The order is reversed among the negative roots, and among the positive ones.
        let negative = roots.iter().filter(|root| root.sign() < 0).count();
        Ok(roots.swap_remove(negative + if self.sign() < 0 { 0 } else { roots.len() } - self.index()))
    }

    /// The power. `0^0` is 1, and a negative power of 0 is a `domain` error.
    pub fn pow(&self, exponent: &Integer, budget: &Budget) -> Result<Self> {
        if let Some(value) = self.as_rational() {
            return value.checked_pow(exponent, budget).map(Self::from);
        }
        let mut base = if exponent.is_negative() { self.reciprocal(budget)? } else { self.clone() };
        let modulus = base.minimal_polynomial();
        Integer::check_size(exponent.abs().to_f64() * (modulus.norm_bits() + 1.0), budget)?;
        let (modulus, mut power) = (modulus.reduce(&Rationals), Dense::one(&Rationals));
        for bit in (0..exponent.bits()).rev() {
            power = power.mul(&power, budget)?.shifted_up(exponent.bit(bit).into()).rem(&modulus, budget)?;
        }
        let (numerator, denominator) = Polynomial::from_dense(&power, 1, 0).clear_denominators();
        base.image(&numerator.to_dense(0, budget)?, &Dense::new(&Integers, vec![denominator]), budget)
    }

    /// The real `n`-th root, for `n > 0`. An even root of a negative number is a `domain` error.
    pub fn nth_root(&self, n: u64, budget: &Budget) -> Result<Self> {
        if self.sign() < 0 && n.is_multiple_of(2) {
            return Err(Error::domain("a negative number has no real root of even order"));
        }
        if let Some(root) = self.as_rational().and_then(|value| value.root_exact(n)) {
            return Ok(root.into());
        }
        budget.reserve(64.0 * self.degree() as f64 * n as f64, "the polynomial of this radical")?;
        // The powers of the roots of f(x^n) are the roots of f, in the same order; for even n, the positive ones.
        let f = self.minimal_polynomial();
        let above = Self::roots_of_irreducible(&f, budget)?.len() - self.index();
        let mut roots = Self::real_roots(&f.inflated(n as usize), budget)?;
        Ok(roots.swap_remove(roots.len() - 1 - above))
    }

    /// The value of `numerator/denominator` at this number, or a `domain` error where the denominator is 0.
    pub fn image(
        &mut self,
        numerator: &Dense<Integers>,
        denominator: &Dense<Integers>,
        budget: &Budget,
    ) -> Result<Self> {
        if self.sign_of(denominator, budget)? == 0 {
            return Err(Error::domain("division by zero"));
        }
        let scaled = Plane::from_dense(denominator, 2, 0).shifted_up(&[0, 1])?;
        let factors = self.eliminate(&(&scaled - &Plane::from_dense(numerator, 2, 0)), budget)?;
        let enclose = |bits| {
            let (top, bottom) = (self.enclose(numerator, bits, budget)?, self.enclose(denominator, bits, budget)?);
            Ok(bottom.reciprocal(bits).map(|reciprocal| top.mul(&reciprocal, bits)))
        };
        Self::select(factors.iter(), enclose, budget)
    }

    /// The greatest integer that is not above this number.
    pub fn floor(&self, budget: &Budget) -> Result<Integer> {
        let (mut number, mut bits) = (self.clone(), FIRST_BITS);
        loop {
            let (low, high) = number.bounds(bits, budget)?;
            let floor = low.numer().div_floor(low.denom());
            if floor == high.numer().div_floor(high.denom()) {
                return Ok(floor);
            }
            bits *= 2;
        }
    }

    /// `scale*self + shift` for a scale that is not 0, which keeps the polynomial irreducible.
    fn affine(&self, scale: &Rational, shift: &Rational, budget: &Budget) -> Result<Self> {
        let denominator = scale.numer() * shift.denom();
        let line = vec![-(shift.numer() * scale.denom()), shift.denom() * scale.denom()];
        let (line, mut f, mut power) = (Dense::new(&Integers, line), Dense::zero(&Integers), Integer::ONE);
        for c in self.minimal_polynomial().coefficients().iter().rev() {
            f = &f.mul(&line, budget)? + &Dense::new(&Integers, vec![c * &power]);
            power *= &denominator;
        }
        let mut roots = Self::roots_of_irreducible(&f, budget)?;
        Ok(roots.swap_remove(if scale.sign() > 0 { self.index() - 1 } else { roots.len() - self.index() }))
    }

    /// The result of `operation`, where `relation` vanishes at this number and that result.
    fn combine(
        &self,
        other: &Self,
        relation: &Plane,
        operation: fn(&Ball, &Ball, u64) -> Ball,
        budget: &Budget,
    ) -> Result<Self> {
        let (mut a, mut b) = (self.clone(), other.clone());
        let enclose = |bits| Ok(Some(operation(&a.ball(bits, budget)?, &b.ball(bits, budget)?, bits)));
        Self::select(self.eliminate(relation, budget)?.iter(), enclose, budget)
    }

    /// The irreducible factors of the resultant with the minimal polynomial.
    fn eliminate(&self, relation: &Plane, budget: &Budget) -> Result<Vec<Dense<Integers>>> {
        let resultant = Plane::from_dense(&self.minimal_polynomial(), 2, 0).resultant(relation, 0, budget)?;
        Ok(factor_dense(&resultant.to_dense(1, budget)?, budget)?.into_iter().map(|(factor, _)| factor).collect())
    }
}
