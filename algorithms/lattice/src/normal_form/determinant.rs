//! Determinants of integer matrices (Abbott, Bronstein and Mulders, "Fast deterministic computation of determinants of
//! dense matrices", 1999). The denominator of a random system's solution is most of the determinant as a rule, so few
//! primes are needed for the rest, up to Hadamard's bound. A singular matrix is proved so by a vector in its kernel.

use bombelli_arith::prime::RandomPrimes;
use bombelli_arith::{Crt, Ring, WordField};
use bombelli_engine::{Budget, Integer, Random, Result, parallel};

use super::dixon::image;
use super::minor::{BAREISS_SIZE, Minor, bareiss, complement};
use crate::rows::{Row, product_steps};

/// The bits of the entries of random vectors.
const RANDOM_BITS: u64 = 16;

/// The determinant of a square matrix.
pub fn determinant(rows: &[Row], budget: &Budget) -> Result<Integer> {
    let n = rows.len();
    if n <= BAREISS_SIZE {
        return Ok(
            bareiss(rows, &vec![Integer::ZERO; n], budget)?.map_or(Integer::ZERO, |(determinant, _)| determinant)
        );
    }
    let mut random = Random::seeded_by(rows);
    loop {
        let minor = Minor::new(rows, &mut random, budget)?;
        if let Some(&column) = complement(&minor.columns, n).first() {
            if minor.holds(rows, column, &minor.express(rows, &[column], budget)?[0], budget)? {
                return Ok(Integer::ZERO);
            }
        } else if let Some(dixon) = &minor.dixon {
            let right = random_vector(n, &mut random);
            let weights: Vec<i32> = (0..n).map(|_| random.below(1 << RANDOM_BITS) as i32).collect();
            let bound = minor.cramer_bound(&right) + RANDOM_BITS + u64::from(n.ilog2()) + 1;
            let divisor = || Ok((dixon.denominator(&right, &weights, bound, budget)?, ()));
            return Ok(from_divisor(&minor, divisor, &mut random, budget)?.0);
        }
    }
}

/// The determinant of a square matrix that is not empty, modulo a word prime.
pub fn determinant_modulo(rows: &[Row], field: &WordField, budget: &Budget) -> Result<u64> {
    image(rows, field, budget)?.determinant(budget)
}

pub fn random_vector(n: usize, random: &mut Random) -> Row {
    (0..n).map(|_| random.integer(RANDOM_BITS)).collect()
}

/// The determinant of a minor, and what `find` gives: a positive divisor of it, and anything else.
pub fn from_divisor<T: Send>(
    minor: &Minor,
    find: impl Fn() -> Result<(Integer, T)> + Sync,
    random: &mut Random,
    budget: &Budget,
) -> Result<(Integer, (Integer, T))> {
    if minor.dixon.is_none() {
        return Ok((determinant(&minor.entries, budget)?, find()?));
    }
    let (n, bits) = (minor.entries.len(), u64::from(RandomPrimes::VECTOR_BITS - 1));
    let mut primes = RandomPrimes::new(RandomPrimes::VECTOR_BITS, Random::seeded_by(&random.word()));
    let mut draw =
        |count: u64| (0..count).map(|_| budget.spend(4096).map(|()| primes.draw())).collect::<Result<Vec<_>>>();
    let residue = |field: WordField| Ok((field, determinant_modulo(&minor.entries, &field, budget)?));
    // Hadamard's bound is about 0.72 bits a row too high on a random matrix, so that many primes need not wait.
    let tasks = [None].into_iter().chain(draw(3 * n as u64 / 4 / bits)?.into_iter().map(Some));
    let outcomes = parallel::try_map(tasks, true, |task| match task {
        None => Ok((Some(find()?), None)),
        Some(field) => Ok((None, Some(residue(field)?))),
    })?;
    let mut images: Vec<(WordField, u64)> = outcomes.iter().filter_map(|outcome| outcome.1).collect();
    let found = outcomes.into_iter().find_map(|outcome| outcome.0).expect("one task finds it");
    let (divisor, needed) = (&found.0, (minor.bound + 2 - found.0.bits()).div_ceil(bits));
    let (mut fields, mut cofactors) = (Vec::new(), Vec::new());
    loop {
        for (field, determinant) in images {
            budget.spend(product_steps(2, 0, divisor.bits()))?;
            if let Some(cofactor) = field.divide(&determinant, &field.integer(divisor)) {
                fields.push(field);
                cofactors.push(cofactor);
            }
        }
        match needed.saturating_sub(fields.len() as u64) {
            0 => return Ok((Crt::new(&fields).lift_symmetric(cofactors) * divisor, found)),
            count => images = parallel::try_map(draw(count)?, n > 4 * BAREISS_SIZE, residue)?,
        }
    }
}
