//! Reduction of bases whose entries floats hold exactly, with proofs that the last rows are of no use to short vectors.
//!
//! A lattice vector that involves row `k` and no later one is at least as long as the `k`-th Gram–Schmidt vector. A
//! floating-point Cholesky factorization bounds those lengths from below, once the diagonal is lowered by more than
//! all rounding errors can add (Rump, "Verification of positive definiteness", 2006). It costs O(n³) float operations.

use bombelli_engine::simd::Isa;
use bombelli_engine::{Budget, Integer, Result};

use super::triangle::{EXACT_BOUND, Triangle, triangular_factor};
use crate::float::{Table, dot, padded};
use crate::gram_schmidt::directions;
use crate::rows::Row;

/// Lovász's constant.
const DELTA: f64 = 0.9;
/// Rounding errors could keep passes busy for ever, so their number is bounded.
const MAX_PASSES: usize = 20;
/// Rows are dropped only when they look this much too long, so that the proof in floats nearly always succeeds.
const MARGIN: f64 = 1.05;

/// Linearly independent rows of one length, whose entries are integers below [`BOUND`](Self::BOUND).
#[derive(Clone, Debug)]
pub struct SmallBasis {
    /// The rows.
    pub rows: Vec<Vec<f64>>,
}

impl SmallBasis {
    /// Integers below this add exactly.
    pub const BOUND: f64 = EXACT_BOUND;

    /// Reduces the basis, and drops last rows that provably no lattice vector of length at most `radius` involves.
    pub fn reduce_within(&mut self, radius: f64, budget: &Budget) -> Result<()> {
        let lengths = self.reduce(budget)?;
        let kept = lengths.iter().rposition(|&length| length <= MARGIN * radius).map_or(0, |last| last + 1);
        if kept == lengths.len() {
            return Ok(());
        }
        if self.lower_bounds(budget)?.is_some_and(|bounds| bounds[kept..].iter().all(|&bound| bound > radius)) {
            self.rows.truncate(kept);
            return Ok(());
        }
        let (d, square) = (self.gram_determinants(budget)?, Integer::from(radius.ceil() as u64).pow(2));
        self.rows.truncate(d.windows(2).rposition(|d| d[1] <= &d[0] * &square).map_or(0, |last| last + 1));
        Ok(())
    }

    fn width(&self) -> usize {
        self.rows.first().map_or(0, Vec::len)
    }

    /// Reduces the basis, as far as floats can tell and entries stay within the bound. Returns the lengths of the
    /// Gram–Schmidt vectors, approximately.
    fn reduce(&mut self, budget: &Budget) -> Result<Vec<f64>> {
        let (n, width, mut lengths) = (self.rows.len(), self.width(), Vec::new());
        for _ in 0..MAX_PASSES {
            let table = Table::of_rows(&self.rows, width);
            let mut triangle = Triangle::new(triangular_factor(table.clone(), n, |_| width, budget)?, n, table, width);
            triangle.reduce(0, n, DELTA, budget)?;
            self.rows.iter_mut().enumerate().for_each(|(k, row)| row.copy_from_slice(triangle.follower(k)));
            lengths = (0..n).map(|k| triangle.entry(k, k)).collect();
            if triangle.swaps == 0 {
                break;
            }
        }
        Ok(lengths)
    }

    /// Lower bounds on the lengths of the Gram–Schmidt vectors, unless the basis is too ill-conditioned.
    fn lower_bounds(&self, budget: &Budget) -> Result<Option<Vec<f64>>> {
        let (n, rows) = (self.rows.len(), Table::of_rows(&self.rows, self.width()));
        let lowering = 1.0 - (n * (n + self.width() + 8)) as f64 * f64::EPSILON;
        let mut factor = Table::zeros(n, n);
        for k in 0..n {
            budget.spend((k * (k + self.width()) / 4) as u64)?;
            let pivot = Isa::best().run(
                #[inline(always)]
                || {
                    for j in 0..k {
                        let (earlier, entries) = factor.pair(j, k);
                        entries[j] = (dot(rows.row(k), rows.row(j)) - dot(entries, &earlier[..padded(j)])) / earlier[j];
                    }
                    lowering * dot(rows.row(k), rows.row(k)) - dot(factor.row(k), factor.row(k))
                },
            );
            if pivot <= 0.0 {
                return Ok(None);
            }
            factor.row_mut(k)[k] = pivot.sqrt();
        }
        Ok(Some((0..n).map(|k| factor.row(k)[k]).collect()))
    }

    /// The exact Gram determinants of the first 0, 1, 2, ... rows. Their ratios are the squared lengths.
    fn gram_determinants(&self, budget: &Budget) -> Result<Vec<Integer>> {
        let rows: Vec<Row> = self.rows.iter().map(|row| row.iter().map(|&x| (x as i64).into()).collect()).collect();
        Ok([Integer::ONE].into_iter().chain(directions(&rows, budget)?.into_iter().map(|found| found.minor)).collect())
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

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

    #[test]
    fn bounds_are_just_below_the_exact_lengths() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("gram"));
        let mut basis =
            SmallBasis { rows: (0..20).map(|_| (0..23).map(|_| random.between(-999, 999) as f64).collect()).collect() };
        let (bounds, d) = (basis.lower_bounds(&budget).unwrap().unwrap(), basis.gram_determinants(&budget).unwrap());
        for (bound, d) in bounds.iter().zip(d.windows(2)) {
            let exact = (((&d[1] << 40) / &d[0]).to_f64() / 2f64.powi(40)).sqrt();
            assert!(*bound <= exact && *bound > 0.999 * exact);
        }
        basis.rows.push((0..23).map(|k| f64::from(k < 2)).collect());
        basis.reduce_within(2.0, &budget).unwrap();
        assert_eq!(basis.rows.iter().map(|row| row.iter().map(|x| x * x).sum()).collect::<Vec<f64>>(), [2.0]);
    }
}
