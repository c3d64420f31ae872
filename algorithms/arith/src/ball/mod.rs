//! Ball arithmetic: real numbers as a binary midpoint and a radius (van der Hoeven, "Ball arithmetic", 2009).
//!
//! Every operation gives a ball that holds the exact result for all points of its arguments. A partial function gives
//! `None` unless its argument lies wholly inside its domain.

mod arithmetic;
mod complex;
mod elementary;
mod series;
#[cfg(test)]
mod tests;

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Integer, Rational, Result};

pub use arithmetic::Precision;
pub use complex::ComplexBall;

/// The reals within `radius * 2^exponent` of `middle * 2^exponent`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ball {
    middle: Integer,
    radius: Integer,
    exponent: i64,
}

impl Ball {
    /// Exactly `mantissa * 2^exponent`.
    pub fn dyadic(mantissa: impl Into<Integer>, exponent: i64) -> Self {
        Self { middle: mantissa.into(), radius: Integer::ZERO, exponent }
    }

    /// Exactly an integer.
    pub fn integer(value: impl Into<Integer>) -> Self {
        Self::dyadic(value, 0)
    }

    /// Whether this is a single point.
    pub fn is_exact(&self) -> bool {
        self.radius.is_zero()
    }

    /// The sign that all points share.
    pub fn sign(&self) -> Option<i8> {
        (self.is_exact() || self.middle.abs() > self.radius).then(|| self.middle.sign())
    }

    /// The midpoint, exactly.
    #[must_use]
    pub fn middle(&self) -> Self {
        Self::dyadic(self.middle.clone(), self.exponent)
    }

    /// The least point, exactly.
    #[must_use]
    pub fn lower(&self) -> Self {
        Self::dyadic(&self.middle - &self.radius, self.exponent)
    }

    /// The greatest point, exactly.
    #[must_use]
    pub fn upper(&self) -> Self {
        Self::dyadic(&self.middle + &self.radius, self.exponent)
    }

    /// The negatives of the points.
    #[must_use]
    pub fn negated(&self) -> Self {
        Self { middle: -&self.middle, ..self.clone() }
    }

    /// The absolute values of the points.
    #[must_use]
    pub fn abs(&self) -> Self {
        Self { middle: self.middle.abs(), ..self.clone() }
    }

    /// The points times `2^shift`.
    #[must_use]
    pub fn scaled(&self, shift: i64) -> Self {
        Self { exponent: self.exponent + shift, ..self.clone() }
    }

    /// Every point is below `2^magnitude` in absolute value.
    pub fn magnitude(&self) -> i64 {
        self.exponent + (self.middle.abs() + &self.radius).bits() as i64
    }

    /// The number of leading bits that are certain: the radius is below `2^-accuracy` of the midpoint.
    pub fn accuracy(&self) -> i64 {
        if self.is_exact() { i64::MAX } else { self.middle.bits() as i64 - 1 - self.radius.bits() as i64 }
    }

    /// The greatest integer that is not above the midpoint.
    pub fn floor(&self, budget: &Budget) -> Result<Integer> {
        if self.middle.is_zero() || self.exponent <= 0 {
            return Ok(&self.middle >> self.exponent.unsigned_abs());
        }
        Integer::check_size(self.magnitude() as f64, budget)?;
        Ok(&self.middle << self.exponent.unsigned_abs())
    }

    /// The integer nearest to the midpoint.
    pub fn round(&self, budget: &Budget) -> Result<Integer> {
        Ok((self.scaled(1).floor(budget)? + Integer::ONE) >> 1)
    }

    /// Whether this is a single point that is an integer.
    pub fn is_integer(&self) -> bool {
        self.is_exact() && self.middle.trailing_zeros().is_none_or(|zeros| self.exponent + zeros as i64 >= 0)
    }

    /// The midpoint as a fraction.
    pub fn to_rational(&self, budget: &Budget) -> Result<Rational> {
        let scale = Rational::whole(2).checked_pow(&self.exponent.into(), budget)?;
        Ok(scale * Rational::whole(self.middle.clone()))
    }

    /// The midpoint, to about the precision of an `f64`, and infinite if it is too large for one.
    pub fn to_f64(&self) -> f64 {
        let dropped = self.middle.bits().saturating_sub(62);
        let exponent = (self.exponent + dropped as i64).clamp(-2000, 2000) as i32;
        (&self.middle >> dropped).to_f64() * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2)
    }

    fn is_zero(&self) -> bool {
        self.is_exact() && self.middle.is_zero()
    }

    /// The radius, exactly.
    #[must_use]
    pub fn radius(&self) -> Self {
        Self::dyadic(self.radius.clone(), self.exponent)
    }

    /// A ball around 0 that holds every point and its negative.
    fn as_error(&self) -> Self {
        Self { middle: Integer::ZERO, radius: self.middle.abs() + &self.radius, exponent: self.exponent }
    }

    /// A ball in units of `2^exponent` that holds this one.
    fn in_units(&self, exponent: i64) -> Self {
        let shift = exponent.abs_diff(self.exponent);
        if exponent <= self.exponent {
            return Self { middle: &self.middle << shift, radius: &self.radius << shift, exponent };
        }
        let is_rounded = self.middle.trailing_zeros().is_some_and(|zeros| zeros < shift);
        let radius = -(-&self.radius >> shift) + Integer::from(u8::from(is_rounded));
        Self { middle: &self.middle >> shift, radius, exponent }
    }
}
