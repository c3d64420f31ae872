//! One round of reduction on the leading bits of each row, as in Lehmer's gcd: O(n²(n + m)) float operations and the
//! swaps, then one product of integer matrices.
//!
//! Each row is extended by its own unit vector, at the size of the bits that the window hides. That makes dependent and
//! nearly dependent rows well-conditioned, and charges a combination for the error that it gathers (Novocin, Stehlé and
//! Villard, "An LLL-reduction algorithm with quasi-linear time complexity", 2011).
//!
//! Rows of very different sizes fall into tiers. A tier is reduced modulo the tiers before it, and then size-reduced
//! by them. The transformation is block triangular, so it is unimodular however its long entries are rounded.

use std::ops::Range;

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Integer, Result};

use super::triangle::{Triangle, triangular_factor};
use crate::float::{Table, height, log2, padded, power_of_two, round, scaled, subtract};

use crate::rows::{Row, reserve_square};

/// No row of a tier is seen more finely than this many bits below the largest, which keeps the transformation exact.
const FINEST_BITS: i64 = 48;
/// A Gram–Schmidt vector within this many bits of the hidden ones may be much shorter than it looks.
const BLUR_BITS: i64 = 6;
/// A coordinate this many bits below the terms of its sum is rounding error.
const NOISE_BITS: i64 = 44;

/// The leading bits of some rows, in triangular form.
pub struct Window {
    factor: Table,
    /// For each row, the bits of the largest entry in its tier. Its floats are in units of that power of two.
    scales: Vec<i64>,
    tiers: Vec<Range<usize>>,
    /// Whether the window hides a part of the work.
    pub is_blurred: bool,
    /// The logarithm of the product of the volumes of the first 1, 2, ... rows, which swaps lower.
    pub potential: f64,
    /// The logarithm of the product of the rows' largest entries.
    pub size: f64,
}

impl Window {
    /// Looks at `bits` bits of the first `width` columns. The sizes within a tier differ by at most `span` bits.
    pub fn new(rows: &[Row], width: usize, bits: i64, span: i64, budget: &Budget) -> Result<Self> {
        let n = rows.len();
        reserve_square(2 * n, 0, budget)?;
        let sizes: Vec<i64> = rows.iter().map(|row| Integers::max_bits(&row[..width]) as i64).collect();
        let mut scales = sizes.clone();
        (1..n).for_each(|k| scales[k] = scales[k].max(scales[k - 1]));
        let (mut tiers, mut end) = (Vec::new(), n);
        while end > 0 {
            let top = scales[end - 1];
            let start = scales[..end].partition_point(|&scale| scale < top - span);
            scales[start..end].fill(top);
            tiers.insert(0, start..end);
            end = start;
        }
        let (mut table, mut size) = (Table::zeros(n, width + n), 0.0);
        let hidden = |k: usize| power_of_two((sizes[k] - scales[k] - bits).max(-FINEST_BITS));
        for (k, row) in rows.iter().enumerate() {
            budget.spend(2 * width as u64)?;
            let floats = table.row_mut(k);
            for (float, entry) in floats.iter_mut().zip(&row[..width]) {
                // Negligible entries would only lead to subnormal floats, which are slow.
                *float = if entry.bits() as i64 + 2 * FINEST_BITS > scales[k] { scaled(entry, scales[k]) } else { 0.0 };
            }
            floats[width + k] = hidden(k);
            size += log2(height(floats)) + scales[k] as f64;
        }
        let factor = triangular_factor(table, n, |k| width + k + 1, budget)?;
        let is_blurred = (0..n).any(|k| factor.row(k)[k] < hidden(k) * power_of_two(BLUR_BITS));
        let potential = (0..n).map(|k| (n - k) as f64 * (log2(factor.row(k)[k]) + scales[k] as f64)).sum();
        Ok(Self { factor, scales, tiers, is_blurred, potential, size })
    }

    pub fn has_tiers(&self) -> bool {
        self.tiers.len() > 1
    }

    /// The transformation that reduces the rows for each of `deltas` in turn, or `None` if there is nothing to do.
    pub fn reduce(&self, deltas: &[f64], budget: &Budget) -> Result<Option<Vec<Row>>> {
        let (n, mut transform, mut has_changed) = (self.scales.len(), Vec::new(), false);
        for tier in &self.tiers {
            let mut triangle = Triangle::recording(tier.len(), |k, j| self.factor.row(tier.start + k)[tier.start + j]);
            for &delta in deltas {
                triangle.reduce(0, tier.len(), delta, budget)?;
            }
            has_changed |= triangle.swaps + triangle.subtractions > 0;
            for k in 0..tier.len() {
                budget.spend((tier.start * tier.end / 4 + n) as u64)?;
                let mut factors = self.size_reduction(tier.start, triangle.follower(k));
                has_changed |= factors.iter().any(|factor| !factor.is_zero());
                factors.extend(triangle.integer_follower(k));
                factors.resize(n, Integer::ZERO);
                transform.push(factors);
            }
        }
        Ok(has_changed.then_some(transform))
    }

    /// The multiples of the rows before `start` that shorten this combination of the rows from `start` on.
    fn size_reduction(&self, start: usize, combination: &[f64]) -> Row {
        let mut coordinates = vec![0.0; padded(start)];
        for (k, &factor) in combination.iter().enumerate().filter(|&(_, &factor)| factor != 0.0) {
            subtract(&mut coordinates, self.factor.row(start + k), factor);
        }
        let (noise, mut multiples) = (height(combination) * power_of_two(-NOISE_BITS), vec![Integer::ZERO; start]);
        for j in (0..start).rev() {
            let (mu, gap) = (coordinates[j] / self.factor.row(j)[j], self.scales[start] - self.scales[j]);
            if coordinates[j].abs() > noise && mu.abs() * power_of_two(gap) > 0.51 {
                // A multiple is its leading word and a shift.
                let places = gap.min(FINEST_BITS - log2(mu.abs()) as i64);
                let leading = round(mu * power_of_two(places));
                subtract(&mut coordinates, &self.factor.row(j)[..padded(j + 1)], leading * power_of_two(-places));
                multiples[j] = Integer::from(leading as i64) << (gap - places) as u64;
            }
        }
        multiples
    }
}
