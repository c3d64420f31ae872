//! Pollard's rho with Brent's cycle search ("An improved Monte Carlo factorization algorithm", 1980). It finds a prime
//! factor `p` in O(√p) products.

use bombelli_engine::{Budget, Integer, Random, Result};

use super::{Common, common, cost};
use crate::PrimeField;

/// The differences that are multiplied before one gcd is taken.
const BATCH: u64 = 128;

/// A proper factor of the modulus, if one walk of about `limit` steps finds one.
pub fn split<R: PrimeField>(ring: &R, limit: u64, random: &mut Random, budget: &Budget) -> Result<Option<Integer>> {
    let constant = ring.random(random);
    let step = |x: &R::Element| ring.add(&ring.mul(x, x), &constant);
    let (mut walker, mut anchor, mut batch, mut walked) = (ring.random(random), ring.zero(), BATCH, 0u64);
    while walked < limit {
        if walked.is_power_of_two() {
            anchor = walker.clone();
        }
        budget.spend(cost(ring, 2 * batch))?;
        let (mut ahead, mut product) = (walker.clone(), ring.one());
        for _ in 0..batch {
            ahead = step(&ahead);
            product = ring.mul(&product, &ring.sub(&ahead, &anchor));
        }
        match common(ring, &product) {
            Common::Factor(factor) => return Ok(Some(factor)),
            Common::Nothing => (walker, walked) = (ahead, walked + batch),
            // All primes closed their cycles in one batch, so it is walked again step by step.
            Common::Everything if batch > 1 => batch = 1,
            Common::Everything => break,
        }
    }
    Ok(None)
}
