//! Determinants by fraction-free elimination (Bareiss, "Sylvester's identity and multistep integer-preserving Gaussian
//! elimination", 1968), in O(n³) products and exact quotients of minors, and as a problem for interpolation.

use bombelli_arith::{Integers, Matrix, WordField};
use bombelli_engine::{Budget, Integer, Result};

use crate::modular::Determinantal;
use crate::{Coefficients, Polynomial};

pub fn bareiss<R: Coefficients>(mut rows: Vec<Vec<Polynomial<R>>>, budget: &Budget) -> Result<Polynomial<R>> {
    let (mut previous, mut negated) = (Polynomial::one(rows[0][0].ring(), rows[0][0].variables()), false);
    while !rows.is_empty() {
        let candidates = (0..rows.len()).filter(|&i| !rows[i][0].is_zero());
        let Some(shortest) = candidates.min_by_key(|&i| rows[i][0].term_count()) else { return Ok(rows[0][0].clone()) };
        let pivot = rows.remove(shortest);
        for row in &mut rows {
            let entry = |j: usize| {
                (&row[j].mul(&pivot[0], budget)? - &row[0].mul(&pivot[j], budget)?).div_known(&previous, budget)
            };
            *row = (1..pivot.len()).map(entry).collect::<Result<_>>()?;
        }
        (previous, negated) = (pivot[0].clone(), negated != (shortest % 2 == 1));
    }
    Ok(if negated { -&previous } else { previous })
}

/// The determinant of the square matrix with these entries, row by row.
pub fn problem(entries: Vec<Polynomial<Integers>>, characteristic: Integer) -> Determinantal {
    let n = entries.len().isqrt();
    let degree = |variable: usize| {
        let highest = |row: &[Polynomial<Integers>]| row.iter().map(|entry| entry.degree(variable)).max().unwrap_or(0);
        entries.chunks(n).map(highest).fold(0, u64::saturating_add)
    };
    let (degrees, bits) =
        ((0..entries[0].variables()).map(degree).collect(), entries.chunks(n).map(Determinantal::row_bits).sum());
    let kernel = move |field: &WordField, values: Vec<Vec<u64>>, budget: &Budget| {
        let at = |point: usize| values.chunks(n).map(|row| row.iter().map(|entry| entry[point]).collect()).collect();
        (0..values[0].len()).map(|point| Matrix::new(field, n, at(point)).determinant(budget)).collect()
    };
    let size = n as f64;
    Determinantal {
        entries,
        degrees,
        bits,
        characteristic,
        kernel: Box::new(kernel),
        kernel_steps: size * (size * size / 6.0 + 8.0 * size + 200.0),
    }
}
