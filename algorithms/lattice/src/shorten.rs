//! Shortens a basis with long entries by reducing its leading bits, again and again, as Lehmer's gcd does (Novocin,
//! Stehlé and Villard, "An LLL-reduction algorithm with quasi-linear time complexity", 2011, in its simplest form).
//!
//! The lattice stays the same. Where its successive minima are of similar size the result is about LLL-reduced, but
//! nothing is promised, so callers measure what they get.

use bombelli_arith::{Integers, Matrix, Ring};
use bombelli_engine::{Budget, Integer, Result};

use crate::SmallBasis;

/// The leading bits that one round looks at. The rest of a float is room for the rounding errors of the reduction.
const WINDOW_BITS: u64 = 34;

/// A shorter basis for the lattice of these linearly independent rows.
pub fn shorten(mut rows: Vec<Vec<Integer>>, budget: &Budget) -> Result<Vec<Vec<Integer>>> {
    let size = |rows: &[Vec<Integer>]| rows.iter().map(|row| Integers.dot(row, row).log2()).sum::<f64>();
    let (n, width, mut before) = (rows.len(), rows.first().map_or(0, Vec::len), size(&rows));
    loop {
        let bits = rows.iter().map(|row| Integers::max_bits(row)).max().unwrap_or(0);
        let leading = |x: &Integer| ((x << WINDOW_BITS) >> bits).to_f64();
        // The appended identity records the transformation, and keeps it small.
        let extended = |(k, row): (usize, &Vec<Integer>)| {
            row.iter().map(leading).chain((0..n).map(|j| f64::from(j == k))).collect()
        };
        let mut window = SmallBasis { rows: rows.iter().enumerate().map(extended).collect() };
        window.reduce(budget)?;
        budget.spend((n * n * width) as u64 * (8 + bits / 64))?;
        let columns = Matrix::new(&Integers, width, rows).transposed();
        let combine = |row: &Vec<f64>| {
            let factors: Vec<Integer> = row[width..].iter().map(|&x| (x as i64).into()).collect();
            columns.rows().iter().map(|column| Integers.dot(&factors, column)).collect()
        };
        rows = window.rows.iter().map(combine).collect();
        let after = size(&rows);
        if after > before - 1.0 {
            return Ok(rows);
        }
        before = after;
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;

    #[test]
    fn a_knapsack_lattice_becomes_balanced() {
        let (mut random, n, modulus) = (Random::seeded_by("shorten"), 8, Integer::ONE << 800);
        let weights: Vec<Integer> =
            (0..n).map(|k| if k == 0 { modulus.clone() } else { random.natural(800) }).collect();
        let row =
            |k: usize| (0..n).map(|j| if j == 0 { weights[k].clone() } else { u8::from(j == k).into() }).collect();
        for row in shorten((0..n).map(row).collect(), &Budget::default()).unwrap() {
            assert!((95..105).contains(&Integers::max_bits(&row)));
            assert!(((&row[0] - Integers.dot(&row[1..], &weights[1..])) % &modulus).is_zero());
        }
    }
}
