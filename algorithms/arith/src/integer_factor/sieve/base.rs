//! The factor base: a small multiple of the number, and the small primes modulo which that is a square.

use bombelli_engine::{Budget, Integer, Random, Result};

use crate::prime::{primes_below, primes_from};
use crate::{FiniteField, Ring, WordField};

/// For the bits of the number, how many primes to take. Sizes between are interpolated.
const PRIME_COUNTS: [(u64, u64); 9] = [
    (60, 60),
    (100, 160),
    (130, 450),
    (160, 1300),
    (180, 2300),
    (200, 4000),
    (230, 9000),
    (260, 20_000),
    (300, 40_000),
];
/// The multipliers that are tried.
const MULTIPLIERS: [u64; 16] = [1, 3, 5, 7, 11, 13, 15, 17, 19, 21, 23, 29, 31, 33, 35, 37];
/// The bits of the primes in a leading coefficient, where the base reaches that far.
const FAMILY_PRIME_BITS: f64 = 11.0;

pub struct Base {
    pub multiple: Integer,
    pub primes: Vec<u32>,
    /// A square root of the multiple modulo each prime.
    pub roots: Vec<u32>,
    /// Each polynomial is sieved from `-radius` to `radius`.
    pub radius: u32,
}

impl Base {
    pub fn new(n: &Integer, budget: &Budget) -> Result<Self> {
        let above = PRIME_COUNTS.partition_point(|row| row.0 <= n.bits()).clamp(1, PRIME_COUNTS.len() - 1);
        let ((low, few), (high, many)) = (PRIME_COUNTS[above - 1], PRIME_COUNTS[above]);
        let count = (few + (many - few) * n.bits().saturating_sub(low) / (high - low)) as usize;
        let multiple = n * Integer::from(multiplier(n, budget)?);
        let (mut primes, mut roots) = (vec![2], vec![1]);
        for field in primes_from(3).map(WordField::new) {
            if let Some(root) = field.square_root(&field.integer(&multiple), budget)? {
                primes.push(field.modulus() as u32);
                roots.push(root as u32);
            }
            if primes.len() == count {
                break;
            }
        }
        let radius = (16 * count as u32).next_power_of_two().clamp(1 << 12, 1 << 17);
        Ok(Self { multiple, primes, roots, radius })
    }

    /// The rising positions of distinct primes whose product is near the leading coefficient that keeps values least.
    /// The choice widens with the number of families that were `drawn`.
    pub fn draw_family(&self, drawn: usize, random: &mut Random) -> Vec<usize> {
        let bits = |position: usize| f64::from(self.primes[position]).log2();
        let nearest = |target: f64| self.primes.partition_point(|&p| f64::from(p).log2() < target);
        let mut missing = (self.multiple.log2() + 1.0) / 2.0 - f64::from(self.radius).log2();
        let count = (missing / FAMILY_PRIME_BITS.min(bits(self.primes.len() / 2))).ceil();
        let (center, mut family) = (nearest(missing / count), Vec::new());
        let mut spread = 12 + drawn.isqrt();
        while family.len() < count as usize {
            let is_last = family.len() + 1 == count as usize;
            let (center, width) = if is_last { (nearest(missing), spread / 8) } else { (center, spread) };
            let position = (center + random.below(2 * width as u64 + 1) as usize).saturating_sub(width);
            if (1..self.primes.len()).contains(&position) && self.roots[position] != 0 && !family.contains(&position) {
                family.push(position);
                missing -= bits(position);
            } else {
                spread += 1;
            }
        }
        family.sort_unstable();
        family
    }
}

/// The multiplier under which small primes divide the values most, by Knuth and Schroeppel's measure.
fn multiplier(n: &Integer, budget: &Budget) -> Result<u64> {
    let eighth = WordField::new(8).integer(n);
    let twos = |k: u64| [2.0, 0.5, 1.0, 0.5][(k * eighth % 8 / 2) as usize];
    let mut scores = MULTIPLIERS.map(|k| twos(k) - (k as f64).log2() / 2.0);
    for &p in &primes_below(300, budget)?[1..] {
        let (field, share) = (WordField::new(p), (p as f64).log2() / p as f64);
        let residue = field.integer(n);
        for (score, k) in scores.iter_mut().zip(MULTIPLIERS) {
            let is_square = field.is_square(&(k * residue % p), budget)?;
            *score += share * if k % p == 0 { 1.0 } else { 2.0 * f64::from(u8::from(is_square)) };
        }
    }
    Ok(MULTIPLIERS.into_iter().zip(scores).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(1, |(k, _)| k))
}
