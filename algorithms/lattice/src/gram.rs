//! Proofs that the last rows of a basis are of no use to short vectors.
//!
//! A lattice vector that involves row `k` and no later one is at least as long as the `k`-th Gram–Schmidt vector. A
//! floating-point Cholesky factorization bounds those lengths from below, once the diagonal is lowered by more than
//! all rounding errors can add (Rump, "Verification of positive definiteness", 2006). It costs O(n³) float operations.

use bombelli_arith::{Integers, Ring};
use bombelli_engine::simd::Isa;
use bombelli_engine::{Budget, Integer, Result};

use crate::SmallBasis;
use crate::lll::dot;

/// Rows are dropped only when they look this much too long, so that the proof in floats nearly always succeeds.
const MARGIN: f64 = 1.05;

impl SmallBasis {
    /// Reduces the basis, and drops last rows that provably no lattice vector of length at most `radius` involves.
    pub fn reduce_within(&mut self, radius: f64, budget: &Budget) -> Result<()> {
        let lengths = self.reduce(budget)?;
        let kept = lengths.iter().rposition(|&length| length <= MARGIN * radius).map_or(0, |last| last + 1);
        if kept == lengths.len() {
            return Ok(());
        }
        budget.spend((lengths.len().pow(2) * self.rows[0].len()) as u64 / 4)?;
        let bounds = Isa::best().run(
            #[inline(always)]
            || self.lower_bounds(),
        );
        if bounds.is_some_and(|bounds| bounds[kept..].iter().all(|&bound| bound > radius)) {
            self.rows.truncate(kept);
            return Ok(());
        }
        let (d, square) = (self.gram_determinants(budget)?, Integer::from(radius.ceil() as u64).pow(2));
        self.rows.truncate(d.windows(2).rposition(|d| d[1] <= &d[0] * &square).map_or(0, |last| last + 1));
        Ok(())
    }

    /// Lower bounds on the lengths of the Gram–Schmidt vectors, unless the basis is too ill-conditioned.
    #[inline(always)]
    fn lower_bounds(&self) -> Option<Vec<f64>> {
        let n = self.rows.len();
        let lowering = 1.0 - (n * (n + self.rows[0].len() + 8)) as f64 * f64::EPSILON;
        let mut factor: Vec<Vec<f64>> = Vec::with_capacity(n);
        for (k, row) in self.rows.iter().enumerate() {
            let mut entries = Vec::with_capacity(k + 1);
            for (j, earlier) in factor.iter().enumerate() {
                entries.push((dot(row, &self.rows[j]) - dot(&entries, &earlier[..j])) / earlier[j]);
            }
            entries.push(Some(lowering * dot(row, row) - dot(&entries, &entries)).filter(|&pivot| pivot > 0.0)?.sqrt());
            factor.push(entries);
        }
        Some(factor.iter().enumerate().map(|(k, row)| row[k]).collect())
    }

    /// The exact Gram determinants of the first 0, 1, 2, ... rows. Their ratios are the squared lengths.
    pub(crate) fn gram_determinants(&self, budget: &Budget) -> Result<Vec<Integer>> {
        let rows: Vec<Vec<Integer>> =
            self.rows.iter().map(|row| row.iter().map(|&x| (x as i64).into()).collect()).collect();
        let (mut d, mut scaled) = (vec![Integer::ONE], Vec::<Vec<Integer>>::new());
        for (k, row) in rows.iter().enumerate() {
            scaled.push(Vec::new());
            for j in 0..=k {
                budget.spend(3 * j as u64 * Integers.weight(&d[j]).pow(2))?;
                let step = |entry: Integer, i: usize| (entry * &d[i + 1] - &scaled[k][i] * &scaled[j][i]) / &d[i];
                let entry = (0..j).fold(Integers.dot(row, &rows[j]), step);
                scaled[k].push(entry);
            }
            d.push(scaled[k][k].clone());
        }
        Ok(d)
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;

    #[test]
    fn bounds_are_just_below_the_exact_lengths() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("gram"));
        let mut basis =
            SmallBasis { rows: (0..20).map(|_| (0..23).map(|_| random.between(-999, 999) as f64).collect()).collect() };
        let (bounds, d) = (basis.lower_bounds().unwrap(), basis.gram_determinants(&budget).unwrap());
        for (bound, d) in bounds.iter().zip(d.windows(2)) {
            let exact = (((&d[1] << 40) / &d[0]).to_f64() / 2f64.powi(40)).sqrt();
            assert!(*bound <= exact && *bound > 0.999 * exact);
        }
        basis.rows.push((0..23).map(|k| f64::from(k < 2)).collect());
        basis.reduce_within(2.0, &budget).unwrap();
        assert_eq!(basis.rows.iter().map(|row| dot(row, row)).collect::<Vec<_>>(), [2.0]);
    }
}
