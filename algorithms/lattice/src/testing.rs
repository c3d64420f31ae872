//! Inputs for the tests, and the textbook algorithms that judge the results.

use bombelli_arith::{Integers, Ring};
use bombelli_engine::{Budget, Integer, Random, Rational};

use crate::product::multiply;
use crate::rows::{Row, is_zero, nearest_quotient, subtract_multiple};

pub fn dense(height: usize, width: usize, bits: u64, random: &mut Random) -> Vec<Row> {
    (0..height).map(|_| (0..width).map(|_| random.integer(bits)).collect()).collect()
}

pub fn diagonal(entries: &[Integer]) -> Vec<Row> {
    let row = |k: usize| (0..entries.len()).map(|j| if j == k { entries[k].clone() } else { Integer::ZERO }).collect();
    (0..entries.len()).map(row).collect()
}

/// The identity matrix after a column of random weights.
pub fn knapsack(n: usize, bits: u64, random: &mut Random) -> Vec<Row> {
    diagonal(&vec![Integer::ONE; n]).into_iter().map(|row| [vec![random.natural(bits)], row].concat()).collect()
}

pub fn product(left: &[Row], right: &[Row]) -> Vec<Row> {
    multiply(left, right, &Budget::default()).unwrap()
}

/// Other rows for the same lattice.
pub fn scrambled(mut rows: Vec<Row>, bits: u64, random: &mut Random) -> Vec<Row> {
    let n = rows.len();
    for k in (0..3 * n).map(|k| k % n) {
        let other = random.below(n as u64) as usize;
        if other != k {
            subtract_row(&mut rows, k, other, &random.integer(bits));
        }
    }
    rows
}

fn subtract_row(rows: &mut [Row], k: usize, j: usize, factor: &Integer) {
    let source = rows[j].clone();
    subtract_multiple(&mut rows[k], &source, factor, &Budget::default()).unwrap();
}

/// The Hermite form by Euclid's algorithm on the rows.
pub fn textbook_hermite(mut rows: Vec<Row>) -> Vec<Row> {
    let mut rank = 0;
    for j in 0..rows.first().map_or(0, Vec::len) {
        while let Some(least) = (rank..rows.len()).filter(|&k| !rows[k][j].is_zero()).min_by_key(|&k| rows[k][j].abs())
        {
            rows.swap(rank, least);
            if rows[rank][j].is_negative() {
                rows[rank].iter_mut().for_each(|entry| *entry = -&*entry);
            }
            for k in (0..rows.len()).filter(|&k| k != rank) {
                let factor = rows[k][j].div_floor(&rows[rank][j]);
                subtract_row(&mut rows, k, rank, &factor);
            }
            if rows[rank + 1..].iter().all(|row| row[j].is_zero()) {
                rank += 1;
                break;
            }
        }
    }
    rows.retain(|row| !is_zero(row));
    rows
}

/// For independent rows, `mu[k][j]` times the Gram determinant of the rows up to `j`. That determinant is at `[j][j]`.
fn scaled_coefficients(rows: &[Row]) -> Vec<Row> {
    let mut scaled: Vec<Row> = Vec::new();
    for (k, row) in rows.iter().enumerate() {
        scaled.push(Vec::new());
        for j in 0..=k {
            let before = |i: usize| if i == 0 { Integer::ONE } else { scaled[i - 1][i - 1].clone() };
            let step = |entry: Integer, i: usize| (entry * &scaled[i][i] - &scaled[k][i] * &scaled[j][i]) / before(i);
            let entry = (0..j).fold(Integers.dot(row, &rows[j]), step);
            scaled[k].push(entry);
        }
    }
    scaled
}

fn meets_lovasz(scaled: &[Row], k: usize, delta: &Rational) -> bool {
    let before = if k == 1 { Integer::ONE } else { scaled[k - 2][k - 2].clone() };
    (&scaled[k][k] * before + scaled[k][k - 1].pow(2)) * delta.denom() >= scaled[k - 1][k - 1].pow(2) * delta.numer()
}

pub fn is_reduced(rows: &[Row], delta: &Rational) -> bool {
    let scaled = scaled_coefficients(rows);
    let is_small = |k: usize, j: usize| scaled[k][j].abs() * Integer::from(100) <= &scaled[j][j] * Integer::from(51);
    (0..rows.len()).all(|k| scaled[k][k].is_positive() && (0..k).all(|j| is_small(k, j)))
        && (1..rows.len()).all(|k| meets_lovasz(&scaled, k, delta))
}

/// LLL on independent rows, in exact integers (de Weger, 1987).
pub fn textbook_lll(mut rows: Vec<Row>, delta: &Rational) -> Vec<Row> {
    let mut k = 1;
    while k < rows.len() {
        for j in (0..k).rev() {
            let scaled = scaled_coefficients(&rows[..=k]);
            subtract_row(&mut rows, k, j, &nearest_quotient(&scaled[k][j], &scaled[j][j]));
        }
        if meets_lovasz(&scaled_coefficients(&rows[..=k]), k, delta) {
            k += 1;
        } else {
            rows.swap(k - 1, k);
            k = (k - 1).max(1);
        }
    }
    rows
}
