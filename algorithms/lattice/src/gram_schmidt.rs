//! Exact Gram–Schmidt vectors without fractions (Erlingsson, Kaltofen and Musser, "Generic Gram–Schmidt
//! orthogonalization by exact division", 1996), and the nearest plane method on them (Babai, "On Lovász' lattice
//! reduction and the nearest lattice point problem", 1986). For n rows of length m they take O(n²m) operations on minors.

use bombelli_arith::{Integers, Rationals};
use bombelli_engine::{Budget, Integer, Rational, Result};

use crate::rows::{Row, dot, is_zero, nearest_quotient, product_steps, subtract_multiple};

/// A row that the earlier rows do not span.
pub(crate) struct Direction {
    /// Its position among the rows.
    pub position: usize,
    /// Its Gram–Schmidt vector, times the `minor` of the direction before.
    pub vector: Row,
    /// The Gram determinant of the directions up to this one.
    pub minor: Integer,
}

pub(crate) fn directions(rows: &[Row], budget: &Budget) -> Result<Vec<Direction>> {
    let mut found: Vec<Direction> = Vec::new();
    for (position, row) in rows.iter().enumerate() {
        if found.len() == row.len() {
            break;
        }
        let (mut vector, mut previous) = (row.clone(), &Integer::ONE);
        for Direction { vector: earlier, minor, .. } in &found {
            let along = dot(row, earlier, budget)?;
            for (entry, other) in vector.iter_mut().zip(earlier) {
                budget.spend(product_steps(4, minor.bits(), entry.bits().max(other.bits())))?;
                *entry = (&*entry * minor - &along * other) / previous;
            }
            previous = minor;
        }
        if !is_zero(&vector) {
            let size = (found.len() + 1) as f64 * row.len() as f64 * Integers::max_bits(&vector) as f64;
            budget.reserve(size / 16.0, "an orthogonal basis")?;
            found.push(Direction { position, minor: dot(row, &vector, budget)?, vector });
        }
    }
    Ok(found)
}

/// The Gram–Schmidt vectors that are not zero. They are not normalized.
pub fn gram_schmidt(rows: &[Row], budget: &Budget) -> Result<Vec<Vec<Rational>>> {
    let (mut vectors, mut previous) = (Vec::new(), Integer::ONE);
    for Direction { vector, minor, .. } in directions(rows, budget)? {
        let fraction = |entry: Integer| {
            budget.spend(product_steps(16, entry.bits(), previous.bits()))?;
            Ok(Rational::new(entry, previous.clone()))
        };
        vectors.push(vector.into_iter().map(fraction).collect::<Result<_>>()?);
        previous = minor;
    }
    Ok(vectors)
}

/// The lattice vector that Babai's method finds near `target` on these rows. It skips rows that earlier ones span.
pub fn nearest_plane(rows: &[Row], target: &[Rational], budget: &Budget) -> Result<Row> {
    let (scaled, denominator) = Rationals::clear_denominators(target);
    let mut gap = scaled.clone();
    for Direction { position, vector, minor } in directions(rows, budget)?.into_iter().rev() {
        let factor = nearest_quotient(&dot(&gap, &vector, budget)?, &(minor * &denominator));
        subtract_multiple(&mut gap, &rows[position], &(factor * &denominator), budget)?;
    }
    Ok(scaled.into_iter().zip(gap).map(|(entry, gap)| (entry - gap) / &denominator).collect())
}

#[cfg(test)]
mod tests {
    use bombelli_arith::Ring;
    use bombelli_engine::Random;
    use bombelli_engine::number::{RationalExt, Signed};

    use super::*;
    use crate::testing::dense;

    #[test]
    fn vectors_are_orthogonal_and_the_gap_lies_in_their_box() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("babai"));
        let mut rows = dense(5, 7, 12, &mut random);
        rows.insert(2, rows[0].clone());
        let vectors = gram_schmidt(&rows, &budget).unwrap();
        assert_eq!(vectors.len(), 5);
        let target: Vec<Rational> = (0..7).map(|k| Rational::ratio(random.integer(30), k + 1)).collect();
        let near = nearest_plane(&rows, &target, &budget).unwrap();
        let gap: Vec<Rational> = target.iter().zip(near).map(|(t, entry)| t - Rational::whole(entry)).collect();
        for (k, vector) in vectors.iter().enumerate() {
            assert!(vectors[..k].iter().all(|earlier| Rationals.dot(earlier, vector).sign() == 0));
            assert!((Rationals.dot(&gap, vector) / Rationals.dot(vector, vector)).abs() <= Rational::ratio(1, 2));
        }
    }
}
