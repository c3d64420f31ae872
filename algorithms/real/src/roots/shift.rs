//! Taylor shifts of integer polynomials.
//!
//! Horner's scheme runs in place on one flat array of two's-complement rows, so its n²/2 additions allocate nothing.

use bombelli_arith::Integers;
use bombelli_engine::number::limbs;
use bombelli_engine::{Budget, Integer, Result};

use crate::dyadic::{Dyadic, shifted};

/// The coefficients of `f(x + by)`, for `by >= 0`.
pub(super) fn taylor_shift(f: &[Integer], by: &Integer, budget: &Budget) -> Result<Vec<Integer>> {
    if by.is_zero() {
        return Ok(f.to_vec());
    }
    // Row k ends as a sum of at most n products of f[i], binomial(i, k) and by^(i - k).
    let (count, growth) = (f.len(), (by - Integer::ONE).bits());
    let mut bits = 0;
    let mut widths = vec![0; count];
    for k in (0..count).rev() {
        bits = f[k].bits().max(bits + growth);
        widths[k] = (bits as usize + count + 2).div_ceil(64);
    }
    let stride = widths[0];
    budget.reserve(24.0 * stride as f64 * count as f64, "a Taylor shift")?;
    let mut rows = vec![0; stride * count];
    for (row, c) in rows.chunks_mut(stride).zip(f) {
        row.iter_mut().zip(c.limbs()).for_each(|(slot, limb)| *slot = limb);
        if c.is_negative() {
            limbs::negate(row);
        }
    }
    let multiplier: Vec<u64> = by.limbs().collect();
    for first in 0..count - 1 {
        budget.spend(((count - first) * (4 + widths[(first + count) / 2] * multiplier.len() / 2)) as u64)?;
        for k in (first..count - 1).rev() {
            let (target, source) = rows[k * stride..].split_at_mut(stride);
            // The row below reads this one at its own width.
            let (width, needed) = (widths[k], widths[k.saturating_sub(1)]);
            if by.is_one() {
                limbs::add(&mut target[..width], &source[..width]);
            } else {
                for (offset, &word) in multiplier.iter().enumerate().take(width) {
                    limbs::add_product(&mut target[offset..width], &source[..width - offset], word);
                }
            }
            let extension = ((target[width - 1] as i64) >> 63) as u64;
            target[width..needed].fill(extension);
        }
    }
    let read = |(row, &width): (&mut [u64], &usize)| {
        let negative = (row[width - 1] as i64) < 0;
        if negative {
            limbs::negate(&mut row[..width]);
        }
        Integer::from_limbs(negative, &row[..width])
    };
    Ok(rows.chunks_mut(stride).zip(&widths).map(read).collect())
}

/// The n coefficients of `2^precision f(low + x/2^depth)` for `0 <= low <= 1`, each within `2^(n + 2)`.
///
/// Only the first few are not 0 at this precision, so only a few passes of Horner's scheme are made.
pub(super) fn truncated_shift(
    f: &[Integer],
    low: &Dyadic,
    depth: u64,
    precision: u64,
    budget: &Budget,
) -> Result<Vec<Integer>> {
    let (count, bits) = (f.len() as u64, precision + Integers::max_bits(f));
    let mut rows: Vec<Integer> = f.iter().map(|c| c << precision).collect();
    let passes = (bits + count + 1).div_ceil(depth).min(count) as usize;
    for first in 0..passes {
        budget.spend(count * (60 + bits / 64 * (2 + low.mantissa.bits() / 64)))?;
        for k in (first..rows.len() - 1).rev() {
            let product = shifted(&(&rows[k + 1] * &low.mantissa), low.exponent);
            rows[k] += product;
        }
    }
    Ok(rows.iter().enumerate().map(|(k, c)| if k < passes { c >> (k as u64 * depth) } else { Integer::ZERO }).collect())
}

#[cfg(test)]
mod tests {
    use bombelli_arith::Dense;
    use bombelli_engine::Random;

    use super::*;

    #[test]
    fn agrees_with_the_generic_shift() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("shift"));
        for _ in 0..200 {
            let coefficient = |random: &mut Random| {
                let bits = random.below(300);
                random.integer(bits)
            };
            let mut f: Vec<Integer> = (0..random.below(70)).map(|_| coefficient(&mut random)).collect();
            f.push(Integer::from(-3));
            let by = if random.below(3) == 0 { Integer::ONE } else { coefficient(&mut random).abs() };
            let expected = Dense::new(&Integers, f.clone()).translated(&by, &budget).unwrap();
            assert_eq!(taylor_shift(&f, &by, &budget).unwrap(), expected.coefficients());
        }
    }
}
