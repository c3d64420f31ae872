//! The self-initializing quadratic sieve with one large prime (Contini, "Factoring integers with the self-initializing
//! quadratic sieve", 1997). It splits `n` in about exp(√(ln n ln ln n)) steps, whatever the sizes of its factors.

mod base;
mod relations;
mod squares;

use bombelli_engine::{Budget, HashMap, HashSet, Integer, Random, Result, parallel};

use base::Base;
use relations::Relation;

/// The sizes in bits that the sieve is for. Above them its dense linear algebra would take longer than it.
pub const BITS: std::ops::RangeInclusive<u64> = 70..=290;
/// The relations beyond the number of primes. Each halves the chance of finding no factor.
const SPARE_RELATIONS: usize = 24;
/// The families of polynomials that threads share in one round.
const FAMILIES: usize = 4;

/// A proper factor of `n`, which is odd, composite and no perfect power, unless luck is bad.
pub fn split(n: &Integer, random: &mut Random, budget: &Budget) -> Result<Option<Integer>> {
    let base = Base::new(n, budget)?;
    if let Some(&prime) = base.primes.iter().find(|&&prime| (n % Integer::from(prime)).is_zero()) {
        return Ok(Some(prime.into()));
    }
    let (mut complete, mut partial) = (Vec::new(), HashMap::<u64, Relation>::default());
    let (mut families, mut roots, wanted) =
        (HashSet::default(), HashSet::default(), base.primes.len() + SPARE_RELATIONS);
    while complete.len() < wanted {
        budget.report("quadratic sieve", &[("relations", complete.len() as u64), ("needed", wanted as u64)]);
        let mut drawn: Vec<Vec<usize>> = (0..FAMILIES).map(|_| base.draw_family(families.len(), random)).collect();
        drawn.retain(|family| families.insert(family.clone()));
        budget.spend(1 << 10)?;
        let found = parallel::try_map(&drawn, true, |family| relations::find(&base, family, budget))?;
        for relation in found.into_iter().flatten().filter(|relation| roots.insert(relation.root.abs())) {
            match partial.get(&relation.large_prime) {
                _ if relation.large_prime == 1 => complete.push(relation),
                Some(other) => complete.push(relation.paired(other)),
                None => _ = partial.insert(relation.large_prime, relation),
            }
        }
    }
    complete.truncate(wanted);
    squares::factor(n, &base.primes, &complete, budget)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prime::primes_from;

    #[test]
    fn products_of_large_primes_are_split() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("sieve"));
        for sizes in [&[35, 35][..], &[35, 36], &[20, 55], &[45, 45], &[30, 33, 40], &[62, 63]] {
            let prime = |&bits: &u64| primes_from((1 << bits) + random.below(1 << bits)).next().unwrap();
            let n: Integer = sizes.iter().map(prime).map(Integer::from).product();
            let factor = split(&n, &mut random, &budget).unwrap().unwrap();
            assert!(!factor.is_one() && factor < n && n.div_exact(&factor).is_some(), "{n}");
        }
    }
}
