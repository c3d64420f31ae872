//! The reduction of two rows by Lagrange and Gauss, which ends at the two successive minima. Like Euclid's algorithm it
//! is quadratic in the length of the entries, so it gets rows that are nearly reduced.

use bombelli_engine::{Budget, Result};

use crate::rows::{Row, dot, nearest_quotient, subtract_multiple};

/// A shortest basis of the lattice of the first `width` columns. The other columns follow.
pub fn reduce([mut short, mut long]: [Row; 2], width: usize, budget: &Budget) -> Result<Vec<Row>> {
    let product = |a: &Row, b: &Row| dot(&a[..width], &b[..width], budget);
    let mut square = product(&short, &short)?;
    while !square.is_zero() {
        let along = product(&short, &long)?;
        if along.abs() << 1 > square {
            subtract_multiple(&mut long, &short, &nearest_quotient(&along, &square), budget)?;
        }
        let other = product(&long, &long)?;
        if other >= square {
            return Ok(vec![short, long]);
        }
        (short, long, square) = (long, short, other);
    }
    Ok(vec![long])
}
