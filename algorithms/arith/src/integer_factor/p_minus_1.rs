//! Pollard's p - 1 method ("Theorems on factorization and primality testing", 1974). It finds a prime factor `p` when
//! every prime power in `p - 1` is below a bound, in about 2 products for each unit of the bound.

use bombelli_engine::{Budget, Integer, Random, Result};

use super::{Common, common, cost};
use crate::PrimeField;
use crate::prime::primes_below;

/// The primes that are used before one gcd is taken.
const BATCH: usize = 64;

/// A proper factor of the modulus, if one random base finds one within `bound`.
pub fn split<R: PrimeField>(ring: &R, bound: u64, random: &mut Random, budget: &Budget) -> Result<Option<Integer>> {
    budget.reserve(2.0 * bound as f64, "the primes for Pollard's p - 1 method")?;
    let repeated = |p: u64| std::iter::repeat_n(p, bound.ilog(p) as usize);
    let exponents: Vec<u64> = primes_below(bound, budget)?.into_iter().flat_map(repeated).collect();
    let (mut power, mut done, mut batch) = (ring.random_unit(random), 0, BATCH);
    while done < exponents.len() {
        budget.spend(cost(ring, 40 * batch as u64))?;
        let raised = exponents[done..].iter().take(batch).fold(power.clone(), |power, &p| ring.pow(&power, &p.into()));
        match common(ring, &ring.sub(&raised, &ring.one())) {
            Common::Factor(factor) => return Ok(Some(factor)),
            Common::Nothing => (power, done) = (raised, done + batch),
            Common::Everything if batch > 1 => batch = 1,
            // All orders end in this prime. Taking it first lets the smaller ones tell the factors apart.
            Common::Everything => {
                power = ring.pow(&ring.random_unit(random), &exponents[done].into());
                let parts = exponents[..done].iter().map(|&p| {
                    power = ring.pow(&power, &p.into());
                    common(ring, &ring.sub(&power, &ring.one()))
                });
                return Ok(parts
                    .into_iter()
                    .find_map(|part| if let Common::Factor(factor) = part { Some(factor) } else { None }));
            }
        }
    }
    Ok(None)
}
