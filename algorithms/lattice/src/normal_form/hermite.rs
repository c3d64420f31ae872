//! The Hermite normal form (after Pauderis and Storjohann, "Computing the invariant structure of integer matrices: fast
//! algorithms into practice", 2013), as a rule at the cost of a few linear systems.
//!
//! The solution of a random system with a regular matrix gives a congruence that all its rows meet. One or a few of
//! these describe the lattice, except at some small primes, where elimination modulo their powers is cheap. The columns
//! without a pivot follow from those with one.

use bombelli_engine::number::Bezout;
use bombelli_engine::{Budget, Integer, Random, Result};

use super::determinant::{from_divisor, random_vector};
use super::minor::{Minor, complement, select};
use super::triangular::{hermite_modulo, index, restrict};
use crate::product::multiply;
use crate::rows::{Row, combination, dot, is_zero, product_steps};

/// Elimination modulo a number of up to so many bits runs on words.
const WORD_BITS: u64 = 64;
/// More congruences are sought while the rest is foreseen to need fewer than one for so many rows.
const ROWS_PER_CONGRUENCE: u64 = 8;

/// The basis of the lattice in echelon form, with positive pivots and the entries above a pivot from 0 to below it.
pub fn hermite_form(rows: &[Row], budget: &Budget) -> Result<Vec<Row>> {
    if rows.iter().all(|row| is_zero(row)) {
        return Ok(Vec::new());
    }
    let (mut random, width) = (Random::seeded_by(rows), rows[0].len());
    'prime: loop {
        let minor = Minor::new(rows, &mut random, budget)?;
        let free = complement(&minor.columns, width);
        let relations = minor.express(rows, &free, budget)?;
        for (&column, relation) in free.iter().zip(&relations) {
            let uses_only_earlier = is_zero(&relation.1[minor.columns.partition_point(|&pivot| pivot < column)..]);
            if !uses_only_earlier || !minor.holds(rows, column, relation, budget)? {
                continue 'prime;
            }
        }
        let others = select(rows, &complement(&minor.rows, rows.len()), &minor.columns);
        let form = square_form(&minor, &others, &mut random, budget)?;
        let numerators = |k: usize| relations.iter().map(|(_, numerators)| numerators[k].clone()).collect();
        let products = multiply(&form, &(0..form.len()).map(numerators).collect::<Vec<Row>>(), budget)?;
        let complete = |(pivot_part, products): (Row, Row)| {
            let mut row = vec![Integer::ZERO; width];
            minor.columns.iter().zip(pivot_part).for_each(|(&column, entry)| row[column] = entry);
            for ((&column, product), (denominator, _)) in free.iter().zip(products).zip(&relations) {
                budget.spend(product_steps(1, product.bits(), denominator.bits()))?;
                row[column] = product / denominator;
            }
            Ok(row)
        };
        return form.into_iter().zip(products).map(complete).collect();
    }
}

/// The Hermite form of the rows of a minor together with `others`.
fn square_form(minor: &Minor, others: &[Row], random: &mut Random, budget: &Budget) -> Result<Vec<Row>> {
    let n = minor.entries.len();
    let (mut form, mut congruences) = (hermite_modulo(&minor.entries, &Integer::ONE, budget)?, Vec::new());
    let right = random_vector(n, random);
    let (determinant, mut congruence) = from_divisor(minor, || minor.solve(&right, budget), random, budget)?;
    // The index of the minor's lattice in that of `form`, and its exponent as far as it is known.
    let (mut missing, mut exponent) = (determinant.abs(), Integer::ONE);
    loop {
        let (modulus, weights) = congruence;
        let before = index(&form);
        form = restrict(form, &weights, &modulus, budget)?;
        let gain = index(&form) / before;
        (missing, exponent) = (missing / &gain, exponent.lcm(&modulus));
        congruences.push((modulus, weights));
        let is_costly = missing.bits() * ROWS_PER_CONGRUENCE > gain.bits() * (n as u64).max(ROWS_PER_CONGRUENCE);
        if missing.is_one() || is_costly || smooth_part(&exponent, &missing).bits() <= WORD_BITS {
            break;
        }
        congruence = minor.solve(&random_vector(n, random), budget)?;
    }
    if missing.is_one() && others.is_empty() {
        return Ok(form);
    }
    // At the primes of `missing` the form comes from elimination, and at the others from the congruences.
    let hard = smooth_part(&(index(&form) * &missing), &missing);
    let mut modulus = exponent.gcd(&hard);
    form = hermite_modulo(&minor.entries, &modulus, budget)?;
    if index(&form) != hard {
        // The random systems missed a factor of the exponent.
        modulus *= &hard / index(&form);
        form = hermite_modulo(&minor.entries, &modulus, budget)?;
    }
    if !others.is_empty() {
        form = hermite_modulo(&[&form, others].concat(), &modulus, budget)?;
    }
    let easy = &exponent / smooth_part(&exponent, &missing);
    let mut all_weights = Vec::new();
    for (modulus, weights) in congruences {
        all_weights.push(modulo(combination(&[(&(&exponent / modulus), &weights)], n, budget)?, &easy, budget)?);
    }
    others.iter().try_for_each(|row| admit(&mut all_weights, row, &easy, budget))?;
    all_weights.iter().try_fold(form, |form, weights| restrict(form, weights, &easy, budget))
}

/// The largest divisor of `n` whose primes all divide `sample`.
fn smooth_part(n: &Integer, sample: &Integer) -> Integer {
    let mut part = n.gcd(sample);
    loop {
        let more = (n / &part).gcd(&part);
        if more.is_one() {
            return part;
        }
        part *= more;
    }
}

fn modulo(row: Row, modulus: &Integer, budget: &Budget) -> Result<Row> {
    let reduce = |entry: Integer| {
        budget.spend(product_steps(1, entry.bits(), modulus.bits()))?;
        Ok(entry.mod_floor(modulus))
    };
    row.into_iter().map(reduce).collect()
}

/// Replaces congruences by generators of those of their combinations that `row` meets.
fn admit(congruences: &mut [Row], row: &Row, modulus: &Integer, budget: &Budget) -> Result<()> {
    let Some((first, rest)) = congruences.split_first_mut() else { return Ok(()) };
    let value = |weights: &Row| Ok(dot(row, weights, budget)?.mod_floor(modulus));
    let mix = |terms: &[(&Integer, &Row)]| modulo(combination(terms, row.len(), budget)?, modulus, budget);
    let mut gathered: Integer = value(first)?;
    for other in rest {
        let own = value(other)?;
        if !own.is_zero() {
            let Bezout { gcd, s, t } = gathered.xgcd(&own);
            let cleared = mix(&[(&(-own / &gcd), first), (&(&gathered / &gcd), other)])?;
            (*first, gathered) = (mix(&[(&s, first), (&t, other)])?, gcd);
            *other = cleared;
        }
    }
    if !gathered.is_zero() {
        *first = mix(&[(&(modulus / gathered.gcd(modulus)), first)])?;
    }
    Ok(())
}
