//! The field of fractions of the integers.

use bombelli_engine::number::{ProductSum, RationalExt};
use bombelli_engine::{Budget, Integer, Rational, Result};

use super::{Field, Integers, Ring};

/// The field Q. It serves at the edges of algorithms, whose loops run on [`Integers`] or modulo primes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rationals;

/// A sum of products, in which those of integers take no gcd.
#[derive(Clone, Debug, Default)]
pub struct RationalSum {
    whole: ProductSum,
    fraction: Option<Rational>,
}

impl Rationals {
    /// The numerators of `numbers` over their least common denominator, and that denominator.
    pub fn clear_denominators(numbers: &[Rational]) -> (Vec<Integer>, Integer) {
        let denominator = numbers.iter().fold(Integer::ONE, |lcm, n| lcm.lcm(n.denom()));
        (numbers.iter().map(|n| n.numer() * (&denominator / n.denom())).collect(), denominator)
    }
}

impl Ring for Rationals {
    type Element = Rational;
    type Sum = RationalSum;

    fn zero(&self) -> Rational {
        Rational::whole(0)
    }
    fn one(&self) -> Rational {
        Rational::whole(1)
    }
    fn integer(&self, n: &Integer) -> Rational {
        Rational::whole(n.clone())
    }
    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }
    fn is_zero(&self, a: &Rational) -> bool {
        a.sign() == 0
    }
    fn is_one(&self, a: &Rational) -> bool {
        a.as_integer().is_some_and(Integer::is_one)
    }
    fn neg(&self, a: &Rational) -> Rational {
        -a
    }
    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        a + b
    }
    fn sub(&self, a: &Rational, b: &Rational) -> Rational {
        a - b
    }
    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        a * b
    }
    fn divide(&self, a: &Rational, b: &Rational) -> Option<Rational> {
        (b.sign() != 0).then(|| a / b)
    }
    fn weight(&self, a: &Rational) -> u64 {
        a.bits() / 32 + 4
    }

    fn accumulate(&self, sum: &mut RationalSum, a: &Rational, b: &Rational) {
        match (a.as_integer(), b.as_integer()) {
            (Some(a), Some(b)) => sum.whole.add_product(a, b),
            _ => sum.fraction = Some(sum.fraction.take().map_or_else(|| a * b, |total| total + a * b)),
        }
    }

    fn settle(&self, sum: &mut RationalSum) -> Rational {
        let whole = sum.whole.take();
        match sum.fraction.take() {
            Some(fraction) => fraction + whole,
            None => Rational::whole(whole),
        }
    }

    fn checked_pow(&self, a: &Rational, exponent: &Integer, budget: &Budget) -> Result<Rational> {
        a.checked_pow(&exponent.abs(), budget)
    }

    fn convolve(&self, a: &[Rational], b: &[Rational], budget: &Budget) -> Result<Vec<Rational>> {
        let ((a, c), (b, d)) = (Self::clear_denominators(a), Self::clear_denominators(b));
        let denominator = c * d;
        Ok(Integers.convolve(&a, &b, budget)?.into_iter().map(|n| Rational::new(n, denominator.clone())).collect())
    }
}

impl Field for Rationals {}
