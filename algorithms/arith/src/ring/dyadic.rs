//! The integers modulo a power of two, in limbs. Reduction drops the high bits.

use std::ops::Range;

use bombelli_engine::number::limbs;
use bombelli_engine::number::ntt::{Convolution, Digits, Product};
use bombelli_engine::{Integer, Random};

use super::wide_field::Limbs;
use super::{Field, FiniteField, Ring, Spectral};

/// From this length of the shorter factor, the transform beats the schoolbook.
const TRANSFORM_LENGTH: usize = 24;

/// The ring `Z/2^bits`. It passes for a field, in which only odd numbers may be inverted.
#[derive(Clone, Debug, PartialEq)]
pub struct Dyadic {
    pub bits: u64,
}

impl Dyadic {
    fn length(&self) -> usize {
        self.bits.div_ceil(64) as usize
    }

    /// Clears the bits of the last limb that are too high.
    #[inline]
    fn truncate(&self, a: &mut [u64]) {
        a[a.len() - 1] &= u64::MAX >> (self.bits.wrapping_neg() % 64);
    }

    #[inline]
    fn changed(&self, a: &[u64], change: impl FnOnce(&mut [u64])) -> Limbs {
        let mut result = Limbs::from_slice(a);
        change(&mut result);
        self.truncate(&mut result);
        result
    }
}

#[inline(always)]
fn add_low_product(sum: &mut [u64], a: &[u64], b: &[u64]) {
    for (k, &factor) in a.iter().enumerate() {
        limbs::add_product(&mut sum[k..], b, factor);
    }
}

impl Ring for Dyadic {
    type Element = Limbs;
    type Sum = <super::BigField as Ring>::Sum;

    fn zero(&self) -> Limbs {
        Limbs::from_elem(0, self.length())
    }
    fn one(&self) -> Limbs {
        self.integer(&Integer::ONE)
    }
    fn characteristic(&self) -> Integer {
        Integer::ONE << self.bits
    }
    fn is_zero(&self, a: &Limbs) -> bool {
        a.iter().all(|&limb| limb == 0)
    }
    fn add(&self, a: &Limbs, b: &Limbs) -> Limbs {
        self.changed(a, |sum| _ = limbs::add(sum, b))
    }
    fn sub(&self, a: &Limbs, b: &Limbs) -> Limbs {
        self.changed(a, |difference| _ = limbs::subtract(difference, b))
    }
    fn mul(&self, a: &Limbs, b: &Limbs) -> Limbs {
        self.changed(&self.zero(), |product| add_low_product(product, a, b))
    }
    fn weight(&self, a: &Limbs) -> u64 {
        a.len() as u64 + 1
    }

    fn integer(&self, n: &Integer) -> Limbs {
        self.changed(&self.zero(), |element| {
            element.iter_mut().zip(n.limbs()).for_each(|(slot, limb)| *slot = limb);
            if n.is_negative() {
                limbs::negate(element);
            }
        })
    }

    fn divide(&self, a: &Limbs, b: &Limbs) -> Option<Limbs> {
        Some(self.mul(a, &self.integer(&Integer::from_limbs(false, b).inverse_mod(&self.characteristic())?)))
    }

    fn accumulate(&self, sum: &mut Self::Sum, a: &Limbs, b: &Limbs) {
        sum.resize(self.length(), 0);
        add_low_product(sum, a, b);
    }

    fn settle(&self, sum: &mut Self::Sum) -> Limbs {
        self.changed(&self.zero(), |element| _ = limbs::add(element, &std::mem::take(sum)))
    }

    fn dot(&self, a: &[Limbs], b: &[Limbs]) -> Limbs {
        self.changed(&self.zero(), |sum| a.iter().zip(b).for_each(|(a, b)| add_low_product(sum, a, b)))
    }

    fn spectral(&self) -> Option<&dyn Spectral<Limbs>> {
        (2 * self.bits + 32 <= Convolution::MAX_BITS).then_some(self)
    }
}

impl Spectral<Limbs> for Dyadic {
    fn element_bits(&self) -> u64 {
        self.bits
    }

    fn transform_length(&self) -> usize {
        TRANSFORM_LENGTH
    }

    fn digits(&self, elements: &[Limbs]) -> Digits {
        let mut digits = Digits::zeros(elements.len(), self.bits);
        elements.iter().enumerate().for_each(|(position, a)| digits.set(position, false, a, 0..self.bits));
        digits
    }

    fn recover(&self, plan: &Convolution, product: Product<'_>, range: Range<usize>) -> Vec<Limbs> {
        let (zero, radices) = (self.zero(), plan.primes().collect::<Vec<u64>>());
        plan.inverse(product, range, |digits, _| {
            self.changed(&zero, |sum| {
                digits.iter().zip(&radices).rev().for_each(|(&digit, &radix)| _ = limbs::scale(sum, radix, digit));
            })
        })
    }
}

impl Field for Dyadic {}

impl FiniteField for Dyadic {
    fn order(&self) -> Integer {
        self.characteristic()
    }

    fn random(&self, random: &mut Random) -> Limbs {
        self.integer(&random.natural(self.bits))
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Budget;

    use super::*;
    use crate::Integers;

    #[test]
    fn arithmetic_is_that_of_the_integers() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("dyadic"));
        for (bits, length) in [(1, 3), (63, 30), (64, 5), (128, 40), (300, 70)] {
            let ring = Dyadic { bits };
            let [a, b] = [(); 2].map(|()| (0..length).map(|_| random.integer(400)).collect::<Vec<_>>());
            let images = |numbers: &[Integer]| numbers.iter().map(|n| ring.integer(n)).collect::<Vec<_>>();
            let (x, y) = (images(&a), images(&b));
            assert_eq!(ring.convolve(&x, &y, &budget), Ok(images(&Integers.convolve(&a, &b, &budget).unwrap())));
            assert_eq!(ring.sub(&ring.mul(&x[0], &y[0]), &x[1]), ring.integer(&(&a[0] * &b[0] - &a[1])));
        }
    }
}
