//! Sums of products of integers, with no allocation for each product.

use super::{Integer, limbs};

/// Above this many limbs in both factors, a subquadratic product is worth its allocation.
const SCHOOLBOOK_LIMBS: usize = 40;

/// A running sum of products.
#[derive(Clone, Debug, Default)]
pub struct ProductSum {
    /// Products of words: `low + high*2^128`.
    low: i128,
    high: i64,
    /// The magnitudes of the larger products, the positive ones and the negative ones.
    long: [Vec<u64>; 2],
}

impl ProductSum {
    /// Adds `a*b`.
    #[inline]
    pub fn add_product(&mut self, a: &Integer, b: &Integer) {
        let (Some(a), Some(b)) = (a.to_i64(), b.to_i64()) else { return self.add_long_product(a, b) };
        let product = i128::from(a) * i128::from(b);
        let overflow;
        (self.low, overflow) = self.low.overflowing_add(product);
        if overflow {
            self.high += product.signum() as i64;
        }
    }

    fn add_long_product(&mut self, a: &Integer, b: &Integer) {
        let sum = &mut self.long[usize::from(a.is_negative() != b.is_negative())];
        let (m, n) = (a.bits().div_ceil(64) as usize, b.bits().div_ceil(64) as usize);
        // One spare limb takes the carries of up to 2^64 products.
        if sum.len() <= m + n {
            sum.resize(m + n + 1, 0);
        }
        let product;
        let (short, long) = match m.min(n) {
            ..=SCHOOLBOOK_LIMBS if m < n || m == n && a.to_i64().is_some() => (a, b.big()),
            ..=SCHOOLBOOK_LIMBS => (b, a.big()),
            _ => {
                product = a * b;
                (&Integer::ONE, product.big())
            }
        };
        short.limbs().enumerate().for_each(|(k, factor)| {
            let (digits, mut carry) = (long.iter_u64_digits(), 0);
            let (low, high) = sum[k..].split_at_mut(digits.len());
            for (target, digit) in low.iter_mut().zip(digits) {
                let wide = u128::from(digit) * u128::from(factor) + u128::from(*target) + u128::from(carry);
                (*target, carry) = (wide as u64, (wide >> 64) as u64);
            }
            limbs::add_word(high, carry);
        });
    }

    /// Returns the sum, and starts again from 0.
    #[inline]
    pub fn take(&mut self) -> Integer {
        let (low, high) = (std::mem::take(&mut self.low), std::mem::take(&mut self.high));
        let [positive, negative] = &mut self.long;
        if high == 0 && positive.is_empty() && negative.is_empty() {
            return low.into();
        }
        let length = positive.len().max(negative.len()).max(3) + 1;
        let top = high + (low >> 127) as i64;
        positive.resize(length, 0);
        negative.resize(length, 0);
        limbs::subtract(positive, negative);
        negative.fill((top >> 63) as u64);
        negative[..3].copy_from_slice(&[low as u64, (low >> 64) as u64, top as u64]);
        limbs::add(positive, negative);
        let is_negative = positive[length - 1] >> 63 == 1;
        if is_negative {
            limbs::negate(positive);
        }
        let sum = Integer::from_limbs(is_negative, positive);
        self.long.iter_mut().for_each(Vec::clear);
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn sums_agree_with_plain_arithmetic() {
        let (mut random, mut sum) = (Random::seeded_by("sums"), ProductSum::default());
        for bits in [5, 63, 63, 63, 64, 65, 200, 64 * SCHOOLBOOK_LIMBS as u64 + 99] {
            let mut expected = Integer::ZERO;
            for k in 0..300 {
                let (a, b) = (random.integer(bits), random.integer(if k % 3 == 0 { 63 } else { bits }));
                sum.add_product(&a, &b);
                expected += a * b;
            }
            assert_eq!(sum.take(), expected);
        }
    }
}
