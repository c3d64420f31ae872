//! Factors of integers. Each reported prime has passed [`is_prime`].

mod ecm;
mod p_minus_1;
mod rho;
mod sieve;

use std::collections::BTreeMap;

use bombelli_engine::{Budget, Integer, Random, Result};

use crate::prime::{is_prime, primes_below};
use crate::{BigField, PrimeField, Ring, WordField};

/// Primes below this are found by trial division, whatever the method.
const TRIAL_BOUND: u64 = 1 << 10;
/// The steps that Pollard's rho gets before elliptic curves take over: enough for factors of about 32 bits.
const RHO_STEPS: u64 = 1 << 17;
/// The smoothness bound of the one attempt by p - 1 that precedes them.
const P_MINUS_1_BOUND: u64 = 20_000;

/// An algorithm that splits a composite integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntegerSplitting {
    /// Pollard's rho, in O(√p) for the least prime p.
    Rho,
    /// Pollard's p - 1, fast when p - 1 has only small factors.
    PMinus1,
    /// Lenstra's elliptic curves, subexponential in the size of p.
    Ecm,
}

/// The primes that divide `n`, rising, with their exponents. For 0 and the units there are none.
pub fn factor_integer(n: &Integer, method: Option<IntegerSplitting>, budget: &Budget) -> Result<Vec<(Integer, u64)>> {
    let (mut found, mut rest) = (BTreeMap::new(), n.abs().max(Integer::ONE));
    for prime in primes_below(TRIAL_BOUND, budget)?.into_iter().map(Integer::from) {
        let count = remove_factor(&mut rest, &prime, budget)?;
        found.extend((count > 0).then_some((prime, count)));
    }
    let mut random = Random::seeded_by(n);
    let mut pending = vec![rest.clone()];
    while let Some(candidate) = pending.pop() {
        let candidate = candidate.gcd(&rest);
        if candidate.is_one() {
            continue;
        }
        if let Some(root) = perfect_root(&candidate, budget)? {
            pending.push(root);
        } else if is_prime(&candidate, budget)? {
            found.insert(candidate.clone(), remove_factor(&mut rest, &candidate, budget)?);
        } else {
            let factor = match candidate.to_u64() {
                Some(word) => split(&WordField::new(word), method, &mut random, budget)?,
                None => split(&BigField::new(&candidate), method, &mut random, budget)?,
            };
            pending.extend([&candidate / &factor, factor]);
        }
    }
    Ok(found.into_iter().collect())
}

/// Whether `n` is a positive power of a prime, found without factoring it.
pub fn is_prime_power(n: &Integer, budget: &Budget) -> Result<bool> {
    let mut rest = n.clone().max(Integer::ONE);
    for prime in primes_below(TRIAL_BOUND, budget)? {
        if remove_factor(&mut rest, &prime.into(), budget)? > 0 {
            return Ok(rest.is_one());
        }
    }
    while let Some(root) = perfect_root(&rest, budget)? {
        rest = root;
    }
    is_prime(&rest, budget)
}

/// Divides `n`, not 0, by the highest power of `factor > 1` that divides it, and returns the exponent.
pub fn remove_factor(n: &mut Integer, factor: &Integer, budget: &Budget) -> Result<u64> {
    budget.spend(n.bits() / 8 + 8)?;
    let Some(quotient) = n.div_exact(factor) else { return Ok(0) };
    *n = quotient;
    let count = 2 * remove_factor(n, &(factor * factor), budget)? + 1;
    let Some(quotient) = n.div_exact(factor) else { return Ok(count) };
    *n = quotient;
    Ok(count + 1)
}

/// A proper root of a number with no small factor, if it is a perfect power.
fn perfect_root(n: &Integer, budget: &Budget) -> Result<Option<Integer>> {
    for exponent in primes_below(n.bits() / u64::from(TRIAL_BOUND.ilog2()) + 1, budget)? {
        budget.spend(16 * n.bits())?;
        if let Some(root) = n.root_exact(exponent) {
            return Ok(Some(root));
        }
    }
    Ok(None)
}

/// A proper factor of the modulus of `ring`, which is composite and no perfect power.
fn split<R: PrimeField>(
    ring: &R,
    method: Option<IntegerSplitting>,
    random: &mut Random,
    budget: &Budget,
) -> Result<Integer> {
    let (n, mut round) = (ring.characteristic(), 0);
    // Before the sieve, the search for small factors gets a share of the time that the sieve will take.
    let sieves_from = sieve::BITS.contains(&n.bits()).then(|| 1 + (n.bits().saturating_sub(110) / 20).pow(2));
    let rho_steps = if sieves_from.is_some() { RHO_STEPS.min(1 << (n.bits() / 12 + 4)) } else { RHO_STEPS };
    loop {
        let factor = match (method, round) {
            (Some(IntegerSplitting::Rho), _) => rho::split(ring, u64::MAX, random, budget)?,
            (Some(IntegerSplitting::PMinus1), _) => p_minus_1::split(ring, 1000 << round.min(40), random, budget)?,
            (None, 0) => rho::split(ring, rho_steps, random, budget)?,
            (None, _) if sieves_from.is_some_and(|first| round >= first) => sieve::split(&n, random, budget)?,
            (None, 1) => p_minus_1::split(ring, P_MINUS_1_BOUND, random, budget)?,
            (Some(IntegerSplitting::Ecm) | None, _) => ecm::split(ring, round, random, budget)?,
        };
        if let Some(factor) = factor {
            return Ok(factor);
        }
        round += 1;
    }
}

/// What the gcd of a residue with the modulus shows.
enum Common {
    Nothing,
    Factor(Integer),
    Everything,
}

fn common<R: PrimeField>(ring: &R, a: &R::Element) -> Common {
    match ring.residue(a).gcd(&ring.characteristic()) {
        _ if ring.is_zero(a) => Common::Everything,
        gcd if gcd.is_one() => Common::Nothing,
        gcd => Common::Factor(gcd),
    }
}

/// The steps of `count` products in `ring`.
fn cost<R: Ring>(ring: &R, count: u64) -> u64 {
    2 * count * ring.weight(&ring.one()).pow(2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prime::primes_from;

    #[test]
    fn every_method_finds_the_planted_primes() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("integers"));
        for method in [None, Some(IntegerSplitting::Rho), Some(IntegerSplitting::PMinus1), Some(IntegerSplitting::Ecm)]
        {
            for sizes in [&[2, 11, 12][..], &[11, 17, 19, 62], &[21, 22]] {
                let mut prime = |bits: u64| primes_from((1 << bits) + random.below(1 << bits)).next().unwrap();
                let planted: Vec<(Integer, u64)> =
                    sizes.iter().map(|&bits| (prime(bits).into(), 1 + bits % 3)).collect();
                let n: Integer = planted.iter().map(|(p, exponent)| p.pow(*exponent)).product();
                assert_eq!(factor_integer(&n, method, &budget), Ok(planted), "{method:?}");
            }
        }
    }
}
