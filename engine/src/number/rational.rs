//! Fractions in lowest terms.

use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::Zero;

use super::Integer;
use crate::{Budget, Error, Result};

/// A fraction in lowest terms with a positive denominator.
///
/// Every operation takes a gcd, so inner loops clear denominators and work on [`Integer`] or modulo primes.
pub type Rational = Ratio<Integer>;

/// What [`Rational`] needs beyond `num_rational`.
pub trait RationalExt: Sized {
    /// The integer `n` as a fraction.
    fn whole(n: impl Into<Integer>) -> Self;

    /// `numerator/denominator`. Panics if `denominator` is 0.
    fn ratio(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Self;

    /// The same number from `num`'s own type.
    fn from_big(value: BigRational) -> Self;

    /// The same number in `num`'s own type.
    fn to_big(&self) -> BigRational;

    /// The value, if it is an integer.
    fn as_integer(&self) -> Option<&Integer>;

    /// -1, 0 or 1.
    fn sign(&self) -> i8;

    /// The bits of the numerator and the denominator together.
    fn bits(&self) -> u64;

    /// Compares by two products. `Ratio`'s own order recurses once for each partial quotient that the two share.
    fn compare(&self, other: &Self) -> std::cmp::Ordering;

    /// The power, or an error if it divides by zero or is too large. `0^0` is 1.
    fn checked_pow(&self, exponent: &Integer, budget: &Budget) -> Result<Self>;

    /// The real `n`-th root, if it is rational. Panics if `n` is 0.
    fn root_exact(&self, n: u64) -> Option<Self>;
}

impl RationalExt for Rational {
    fn whole(n: impl Into<Integer>) -> Self {
        Self::from_integer(n.into())
    }

    fn ratio(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Self {
        Self::new(numerator.into(), denominator.into())
    }

    fn from_big(value: BigRational) -> Self {
        let (numerator, denominator) = value.into_raw();
        Self::ratio(numerator, denominator)
    }

    fn to_big(&self) -> BigRational {
        BigRational::new_raw(BigInt::from(self.numer()), BigInt::from(self.denom()))
    }

    fn as_integer(&self) -> Option<&Integer> {
        self.denom().is_one().then(|| self.numer())
    }

    fn sign(&self) -> i8 {
        self.numer().sign()
    }

    fn bits(&self) -> u64 {
        self.numer().bits() + self.denom().bits()
    }

    fn compare(&self, other: &Self) -> std::cmp::Ordering {
        (self.numer() * other.denom()).cmp(&(other.numer() * self.denom()))
    }

    fn checked_pow(&self, exponent: &Integer, budget: &Budget) -> Result<Self> {
        if exponent.is_negative() && self.is_zero() {
            return Err(Error::domain("division by zero: 0 has no negative power"));
        }
        let (top, bottom) = (self.numer().checked_pow(exponent, budget)?, self.denom().checked_pow(exponent, budget)?);
        let power = Self::new_raw(top, bottom);
        Ok(if exponent.is_negative() { power.recip() } else { power })
    }

    fn root_exact(&self, n: u64) -> Option<Self> {
        Some(Self::new_raw(self.numer().root_exact(n)?, self.denom().root_exact(n)?))
    }
}
