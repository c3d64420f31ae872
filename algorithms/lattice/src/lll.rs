//! LLL reduction in floating point (Lenstra, Lenstra and Lovász, 1982; Schnorr and Euchner, "Lattice basis reduction",
//! 1994), for bases whose entries are integers that floats hold exactly.
//!
//! Floats choose the row operations and the rows undergo them exactly, so the lattice never changes. A triangular
//! factor follows each swap by one Givens rotation, O(n), and is computed afresh until a pass has nothing to do.

use bombelli_engine::simd::{Isa, update};
use bombelli_engine::{Budget, Result};

/// Lovász's constant.
const DELTA: f64 = 0.9;
/// A coefficient on an earlier row is reduced when it is above this.
const ETA: f64 = 0.51;
/// Rounding errors could keep passes busy for ever, so their number is bounded.
const MAX_PASSES: usize = 20;

/// Linearly independent rows of one length, whose entries are integers below [`BOUND`](Self::BOUND).
#[derive(Clone, Debug)]
pub struct SmallBasis {
    /// The rows.
    pub rows: Vec<Vec<f64>>,
}

impl SmallBasis {
    /// Integers below this add exactly.
    pub const BOUND: f64 = (1u64 << 52) as f64;

    /// Reduces the basis, as far as floats can tell and entries stay within the bound. Returns the lengths of the
    /// Gram–Schmidt vectors, approximately.
    pub fn reduce(&mut self, budget: &Budget) -> Result<Vec<f64>> {
        Isa::best().run(
            #[inline(always)]
            || {
                let mut factor = Vec::new();
                for _ in 0..MAX_PASSES {
                    factor = self.triangular_factor(budget)?;
                    if !self.pass(&mut factor, budget)? {
                        break;
                    }
                }
                Ok(factor.iter().enumerate().map(|(k, row)| row[k].abs()).collect())
            },
        )
    }

    /// The rows in the coordinates of their normalized Gram–Schmidt vectors, by the modified Gram–Schmidt process.
    #[inline(always)]
    fn triangular_factor(&self, budget: &Budget) -> Result<Vec<Vec<f64>>> {
        let (mut factor, mut directions) = (Vec::new(), Vec::<Vec<f64>>::new());
        for row in &self.rows {
            budget.spend((directions.len() * row.len()) as u64 / 2)?;
            let (mut rest, mut coordinates) = (row.clone(), vec![0.0; self.rows.len()]);
            for (coordinate, direction) in coordinates.iter_mut().zip(&directions) {
                *coordinate = dot(&rest, direction);
                subtract_multiple(&mut rest, direction, *coordinate);
            }
            let length = dot(&rest, &rest).sqrt().max(f64::EPSILON);
            rest.iter_mut().for_each(|x| *x /= length);
            coordinates[directions.len()] = length;
            directions.push(rest);
            factor.push(coordinates);
        }
        Ok(factor)
    }

    /// Runs LLL on the factor and the rows together, and says whether another pass may find more to do.
    #[inline(always)]
    fn pass(&mut self, factor: &mut [Vec<f64>], budget: &Budget) -> Result<bool> {
        let (n, mut k, mut changed) = (factor.len(), 1, false);
        let mut heights: Vec<f64> = self.rows.iter().map(|row| height(row)).collect();
        let mut diagonal: Vec<f64> = (0..n).map(|k| factor[k][k]).collect();
        let mut swaps_left = 200 * n * n;
        while k < n && swaps_left > 0 {
            let ((earlier, current), (above, row)) = (factor.split_at_mut(k), self.rows.split_at_mut(k));
            let (current, row, mut steps) = (&mut current[0], &mut row[0], n);
            for j in (0..k).rev() {
                if current[j].abs() > ETA * diagonal[j].abs() {
                    let q = (current[j] / diagonal[j]).round_ties_even();
                    if heights[k] + q.abs() * heights[j] >= Self::BOUND {
                        (heights[k], heights[j]) = (height(row), height(&above[j]));
                        if heights[k] + q.abs() * heights[j] >= Self::BOUND {
                            return Ok(false);
                        }
                    }
                    subtract_multiple(current, &earlier[j][..(j + 1).next_multiple_of(8).min(n)], q);
                    subtract_multiple(row, &above[j], q);
                    (heights[k], steps, changed) = (heights[k] + q.abs() * heights[j], steps + row.len() / 4, true);
                }
            }
            budget.spend(steps as u64)?;
            let (x, y) = (current[k - 1], current[k]);
            if x * x + y * y >= DELTA * diagonal[k - 1].powi(2) {
                k += 1;
                continue;
            }
            factor.swap(k - 1, k);
            self.rows.swap(k - 1, k);
            heights.swap(k - 1, k);
            let length = (x * x + y * y).sqrt();
            let (cosine, sine) = (x / length, y / length);
            for row in &mut factor[k - 1..] {
                (row[k - 1], row[k]) = (cosine * row[k - 1] + sine * row[k], cosine * row[k] - sine * row[k - 1]);
            }
            factor[k - 1][k] = 0.0;
            (diagonal[k - 1], diagonal[k]) = (length, factor[k][k]);
            (k, changed, swaps_left) = ((k - 1).max(1), true, swaps_left - 1);
        }
        Ok(changed)
    }
}

#[inline(always)]
fn height(row: &[f64]) -> f64 {
    f64::from_bits(row.iter().map(|x| x.abs().to_bits()).max().unwrap_or(0))
}

/// Sums in eight fixed lanes, so that it vectorizes and every instruction set rounds alike.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for l in 0..8 {
            lanes[l] += a[l] * b[l];
        }
    }
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[inline(always)]
fn subtract_multiple(target: &mut [f64], source: &[f64], factor: f64) {
    update(
        target,
        source,
        #[inline(always)]
        |t, s| t - factor * s,
    );
}

#[cfg(test)]
mod tests {
    use bombelli_engine::{Integer, Random};

    use super::*;

    #[test]
    fn reduction_keeps_the_volume_and_meets_the_conditions() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("lll"));
        for n in [1, 2, 9, 30] {
            let row =
                |k| (0..=n).map(|j| if j == n { random.below(1 << 36) as f64 } else { f64::from(j == k) }).collect();
            let mut basis = SmallBasis { rows: (0..n).map(row).collect() };
            let volume = basis.gram_determinants(&budget).unwrap().pop();
            basis.reduce(&budget).unwrap();
            let d = basis.gram_determinants(&budget).unwrap();
            assert_eq!(d.last(), volume.as_ref());
            // Lovász's condition implies that no Gram–Schmidt vector is much shorter than the one before.
            assert!(d.windows(3).all(|d| &d[2] * &d[0] * Integer::from(100) >= d[1].pow(2) * Integer::from(63)));
        }
    }
}
