//! Combines relations into congruences of two squares, by Gaussian elimination on their exponents modulo 2.

use bombelli_engine::{Budget, Integer, Result};

use super::relations::Relation;
use crate::carryless::{add_words, bit, length};

/// A proper factor of `n`, if some product of the relations gives one.
pub fn factor(n: &Integer, primes: &[u32], relations: &[Relation], budget: &Budget) -> Result<Option<Integer>> {
    // A row holds the relations that it is made of, then the sign, then the exponents. The rare large primes come last
    // and are eliminated first, which keeps the rows sparse for longest.
    let (sign, mut pivots) = (relations.len(), vec![Vec::new(); primes.len() + 1]);
    let words = (sign + pivots.len()).div_ceil(64);
    budget.reserve(8.0 * (words * relations.len()) as f64, "the matrix of the quadratic sieve")?;
    for (position, relation) in relations.iter().enumerate() {
        let mut row = vec![0u64; words];
        let exponents = relation.factors.iter().map(|&k| sign + 1 + k as usize);
        exponents.chain([position]).chain(relation.negative.then_some(sign)).for_each(|k| row[k / 64] ^= 1 << (k % 64));
        budget.spend((words * position / 32) as u64)?;
        while let Some(pivot) = (length(&row) - 1).checked_sub(sign).map(|k| &pivots[k]).filter(|row| !row.is_empty()) {
            add_words(&mut row, pivot);
            row.truncate(length(&row).div_ceil(64));
        }
        if let Some(column) = (length(&row) - 1).checked_sub(sign) {
            pivots[column] = row;
        } else {
            let chosen = (0..length(&row)).filter(|&k| bit(&row, k) == 1).map(|k| &relations[k]);
            let factor = difference_of_roots(n, primes, chosen).gcd(n);
            if !factor.is_one() && factor != *n {
                return Ok(Some(factor));
            }
        }
    }
    Ok(None)
}

/// The difference of the two square roots modulo `n` that these relations give, whose product is a square.
fn difference_of_roots<'a>(n: &Integer, primes: &[u32], relations: impl Iterator<Item = &'a Relation>) -> Integer {
    let (mut left, mut right, mut exponents) = (Integer::ONE, Integer::ONE, vec![0u64; primes.len()]);
    for relation in relations {
        (left, right) = (left * &relation.root % n, right * Integer::from(relation.large_prime) % n);
        relation.factors.iter().for_each(|&k| exponents[k as usize] += 1);
    }
    let power = |(&p, exponent): (&u32, u64)| Integer::from(p).pow_mod(&(exponent / 2).into(), n);
    left - primes.iter().zip(exponents).map(power).fold(right, |product, power| product * power % n)
}
