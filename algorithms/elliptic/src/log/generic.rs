//! Logarithms in any group of prime order `n`, in O(√n) sums.
//!
//! Small ones are found by Shanks's baby and giant steps. Others take Pollard's rho, with many walks in step and
//! distinguished points (van Oorschot and Wiener, "Parallel collision search with cryptanalytic applications", 1999).

use bombelli_engine::{Budget, Error, HashMap, Integer, Limit, Random, Result, parallel};

use crate::group::{Group, fingerprint};

/// Logarithms of up to this many bits are found by baby and giant steps.
const SMALL_BITS: u64 = 22;
/// No computer finishes the walks for a larger order.
const MAX_BITS: u64 = 112;
/// The walks that one thread advances together, with one inversion.
const HERD: usize = 256;
/// A walk adds one of so many multiples of the base.
const JUMPS: u64 = 64;
/// About so many bits of distinguished points are met before the collision.
const DISTINGUISHED_BITS: u64 = 13;

/// The logarithm of a multiple of `base`, whose order is `prime`.
pub fn log<G: Group>(
    group: &G,
    base: &G::Member,
    target: &G::Member,
    prime: &Integer,
    budget: &Budget,
) -> Result<Integer> {
    let is_feasible = prime.bits() <= MAX_BITS;
    if prime.bits() <= SMALL_BITS || !is_feasible || *target == group.identity() {
        let count = 1 << prime.bits().min(SMALL_BITS).div_ceil(2);
        let message =
            format!("the order of the point has a prime factor of {} bits, and the limit is {MAX_BITS}", prime.bits());
        return small_log(group, base, target, prime, count, budget)?.ok_or_else(|| Error::limit(Limit::Size, message));
    }
    rho(group, base, target, prime, budget)
}

/// The logarithm, if it is below `count²`.
fn small_log<G: Group>(
    group: &G,
    base: &G::Member,
    target: &G::Member,
    prime: &Integer,
    count: usize,
    budget: &Budget,
) -> Result<Option<Integer>> {
    let babies: HashMap<G::Member, usize> = group.progression(base, count, budget)?.into_iter().zip(0..).collect();
    let back = group.multiple(&(-Integer::from(count)).mod_floor(prime), base, budget)?;
    let giants = group.translates(&group.progression(&back, count, budget)?, target, budget)?;
    Ok(giants.iter().enumerate().find_map(|(k, giant)| Some(Integer::from(k * count + babies.get(giant)?) % prime)))
}

/// Walks, of which each is at `distance*base + weight*target` with a weight of its own.
struct Herd<M> {
    members: Vec<M>,
    distances: Vec<u128>,
    first_weight: usize,
}

fn rho<G: Group>(group: &G, base: &G::Member, target: &G::Member, prime: &Integer, budget: &Budget) -> Result<Integer> {
    let mut random = Random::seeded_by(&(base, target));
    let lengths: Vec<u64> = (0..JUMPS).map(|_| random.word() >> 63u64.saturating_sub(prime.bits())).collect();
    let jumps =
        lengths.iter().map(|&length| group.multiple(&length.into(), base, budget)).collect::<Result<Vec<_>>>()?;
    let count = 2 << (prime.bits().saturating_sub(40) / 4).min(4);
    let starts = group.progression(target, count * HERD, budget)?;
    let herd = |(k, members): (usize, &[G::Member])| Herd {
        members: members.to_vec(),
        distances: vec![0; HERD],
        first_weight: k * HERD,
    };
    let mut herds: Vec<Herd<G::Member>> = starts.chunks(HERD).enumerate().map(herd).collect();

    let rarity = (prime.bits() / 2).saturating_sub(DISTINGUISHED_BITS);
    let advance = |herd: &mut Herd<G::Member>| {
        let (mut found, mut addends) = (Vec::new(), Vec::with_capacity(HERD));
        for _ in 0..1 << rarity.clamp(3, 10) {
            addends.clear();
            for (k, (member, distance)) in herd.members.iter().zip(&mut herd.distances).enumerate() {
                let fingerprint = fingerprint(member);
                if u64::from(fingerprint.leading_zeros()) >= rarity {
                    found.push((member.clone(), (*distance, herd.first_weight + k)));
                }
                *distance += u128::from(lengths[(fingerprint % JUMPS) as usize]);
                addends.push(&jumps[(fingerprint % JUMPS) as usize]);
            }
            group.add_each(&mut herd.members, &addends, budget)?;
        }
        Ok(found)
    };
    let mut seen = HashMap::default();
    loop {
        for (member, (distance, weight)) in parallel::try_map(&mut herds, true, advance)?.into_iter().flatten() {
            if let Some((other_distance, other_weight)) = seen.insert(member, (distance, weight))
                && let Some(inverse) = (Integer::from(weight) - Integer::from(other_weight)).inverse_mod(prime)
            {
                return Ok(((Integer::from(other_distance) - Integer::from(distance)) * inverse).mod_floor(prime));
            }
        }
    }
}
