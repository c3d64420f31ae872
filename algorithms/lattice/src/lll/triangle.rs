//! LLL reduction of a triangular matrix of floats (Lenstra, Lenstra and Lovász, 1982; Schnorr and Euchner, "Lattice
//! basis reduction", 1994).
//!
//! Rows of small integers undergo each operation exactly, so they keep their lattice whatever the floats get wrong. A
//! swap costs O(n): one subtraction and one Givens rotation. Size reduction, at O(n²) a row, waits until a row is so
//! skew that it would cost precision.

use bombelli_engine::simd::Isa;
use bombelli_engine::{Budget, Integer, Result};

use crate::float::{LANES, Table, dot, height, keep_loop_plain, padded, round, subtract};
use crate::rows::Row;

/// Integers below this add exactly.
pub const EXACT_BOUND: f64 = (1u64 << 52) as f64;
/// Size reduction leaves a coefficient on an earlier row alone up to this.
const ETA: f64 = 0.502;
/// A coefficient above this calls for size reduction.
const SKEW: f64 = 32.0;
/// Steps are spent in batches of this many.
const BATCH_STEPS: usize = 1 << 14;

/// The rows of `table`, of which row `k` ends after `width(k)` entries, in the coordinates of their normalized
/// Gram–Schmidt vectors. The modified Gram–Schmidt process finds them as accurately as Householder's.
pub fn triangular_factor(mut table: Table, n: usize, width: impl Fn(usize) -> usize, budget: &Budget) -> Result<Table> {
    let mut factor = Table::zeros(n, n);
    for j in 0..n {
        let end = padded(width(j));
        budget.spend(((n - j) * end / 4) as u64)?;
        Isa::best().run(
            #[inline(always)]
            || {
                let direction = &mut table.row_mut(j)[..end];
                let length = dot(direction, direction).sqrt().max(f64::EPSILON * f64::EPSILON);
                for x in direction {
                    *x /= length;
                }
                factor.row_mut(j)[j] = length;
                for k in j + 1..n {
                    let (direction, row) = table.pair(j, k);
                    let coordinate = dot(&direction[..end], row);
                    subtract(row, &direction[..end], coordinate);
                    factor.row_mut(k)[j] = coordinate;
                }
            },
        );
    }
    Ok(factor)
}

/// A basis as a lower triangular matrix with a positive diagonal, and the integer rows that follow it.
pub struct Triangle {
    factor: Table,
    /// The reciprocals of the diagonal, padded with zeros.
    reciprocals: Vec<f64>,
    followers: Table,
    width: usize,
    /// For each follower, a bound on its entries.
    heights: Vec<f64>,
    /// The rows before this one are size-reduced.
    tidy: usize,
    isa: Isa,
    /// Whether an operation was refused, because a follower would have left the exact range.
    pub is_stuck: bool,
    /// The swaps so far.
    pub swaps: u64,
    /// The subtractions so far, by size reduction.
    pub subtractions: u64,
}

impl Triangle {
    /// The basis `factor`, with a follower of `width` entries for each of its `n` rows.
    pub fn new(factor: Table, n: usize, followers: Table, width: usize) -> Self {
        let reciprocals = (0..padded(n)).map(|k| if k < n { 1.0 / factor.row(k)[k] } else { 0.0 }).collect();
        let heights = (0..n).map(|k| height(followers.row(k))).collect();
        let isa = Isa::best();
        Self {
            factor,
            reciprocals,
            followers,
            width,
            heights,
            tidy: 0,
            isa,
            is_stuck: false,
            swaps: 0,
            subtractions: 0,
        }
    }

    /// The basis with these entries on and below the diagonal, followed by the identity matrix.
    pub fn recording(n: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let (mut factor, mut identity) = (Table::zeros(n, n), Table::zeros(n, n));
        for k in 0..n {
            (0..=k).for_each(|j| factor.row_mut(k)[j] = entry(k, j));
            identity.row_mut(k)[k] = 1.0;
        }
        Self::new(factor, n, identity, n)
    }

    pub fn rank(&self) -> usize {
        self.heights.len()
    }

    #[inline(always)]
    pub fn entry(&self, k: usize, j: usize) -> f64 {
        self.factor.row(k)[j]
    }

    pub fn follower(&self, k: usize) -> &[f64] {
        &self.followers.row(k)[..self.width]
    }

    pub fn integer_follower(&self, k: usize) -> Row {
        self.follower(k).iter().map(|&x| Integer::from(x as i64)).collect()
    }

    /// Reduces the rows before `end`, of which those before `start` are reduced already, unless it gets stuck.
    pub fn reduce(&mut self, start: usize, end: usize, delta: f64, budget: &Budget) -> Result<()> {
        self.isa.run(
            #[inline(always)]
            || {
                let (mut k, mut steps) = (start.max(1), 0);
                while k < end && !self.is_stuck {
                    if self.is_skew(k) {
                        self.size_reduce(k + 1, budget)?;
                    }
                    let (row, above) = (self.factor.row(k), self.entry(k - 1, k - 1));
                    let q = round(row[k - 1] * self.reciprocals[k - 1]);
                    let (x, y) = (row[k - 1] - q * above, row[k]);
                    if x * x + y * y < delta * above * above {
                        self.exchange(k, q);
                        k = (k - 1).max(1);
                    } else {
                        k += 1;
                    }
                    steps += 8 + (self.rank() + self.width) / 8;
                    if steps >= BATCH_STEPS {
                        budget.spend(std::mem::take(&mut steps) as u64)?;
                    }
                }
                budget.spend(steps as u64)?;
                self.size_reduce(end, budget)
            },
        )
    }

    /// Makes the primitive combination with these factors of the rows from `start` on into the row at `start`.
    pub fn insert(&mut self, start: usize, factors: &mut [f64]) {
        for j in (1..factors.len()).rev() {
            while factors[j] != 0.0 {
                let q = -round(factors[j - 1] / factors[j]);
                self.exchange(start + j, q);
                (factors[j - 1], factors[j]) = (factors[j], factors[j - 1] + q * factors[j]);
            }
        }
    }

    #[inline(always)]
    fn is_skew(&self, k: usize) -> bool {
        let (row, mut is_skew) = (&self.factor.row(k)[..padded(k)], [0u64; LANES]);
        for (entries, reciprocals) in row.as_chunks::<LANES>().0.iter().zip(self.reciprocals.as_chunks::<LANES>().0) {
            for l in 0..LANES {
                is_skew[l] |= (SKEW - (entries[l] * reciprocals[l]).abs()).to_bits();
            }
            keep_loop_plain();
        }
        let mut signs = 0;
        for lane in is_skew {
            signs |= lane;
        }
        signs >> 63 == 1
    }

    /// Size-reduces the rows before `end`. They go in order, since multiples of skew rows would compound.
    #[inline(always)]
    fn size_reduce(&mut self, end: usize, budget: &Budget) -> Result<()> {
        for k in self.tidy..end {
            let before = self.subtractions;
            for j in (0..k).rev() {
                let mu = self.entry(k, j) * self.reciprocals[j];
                if mu.abs() > ETA && self.admits(k, j, round(mu)) {
                    let (earlier, row) = self.factor.pair(j, k);
                    subtract(row, &earlier[..padded(j + 1)], round(mu));
                    let (earlier, row) = self.followers.pair(j, k);
                    subtract(row, &earlier[..padded(self.width)], round(mu));
                    self.subtractions += 1;
                }
            }
            budget.spend(k as u64 + (self.subtractions - before) * (k + self.width) as u64 / 16)?;
        }
        self.tidy = self.tidy.max(end);
        Ok(())
    }

    /// Whether follower `k` stays exact when `q` times follower `j` is subtracted. If so, its height allows for that.
    #[inline(always)]
    fn admits(&mut self, k: usize, j: usize, q: f64) -> bool {
        let mut bound = self.heights[k] + q.abs() * self.heights[j];
        if bound >= EXACT_BOUND {
            self.heights[j] = height(self.followers.row(j));
            bound = height(self.followers.row(k)) + q.abs() * self.heights[j];
        }
        let fits = bound < EXACT_BOUND;
        if fits {
            self.heights[k] = bound;
        } else {
            self.is_stuck = true;
        }
        fits
    }

    /// Subtracts `q` times row `k - 1` from row `k`, and swaps the two.
    #[inline(always)]
    fn exchange(&mut self, k: usize, q: f64) {
        if !self.admits(k, k - 1, q) {
            return;
        }
        let (above, row) = self.followers.pair(k - 1, k);
        subtract_and_swap(&mut above[..padded(self.width)], row, q);
        let (above, row) = self.factor.pair(k - 1, k);
        let (old, x, y) = (above[k - 1], row[k - 1] - q * above[k - 1], row[k]);
        subtract_and_swap(&mut above[..padded(k - 1)], row, q);
        let length = (x * x + y * y).sqrt();
        let (cosine, sine) = (x / length, y / length);
        (above[k - 1], above[k], row[k - 1], row[k]) = (length, 0.0, cosine * old, sine * old);
        (self.reciprocals[k - 1], self.reciprocals[k]) = (1.0 / length, 1.0 / (sine * old));
        for row in self.factor.rows_from(k + 1) {
            (row[k - 1], row[k]) = (cosine * row[k - 1] + sine * row[k], sine * row[k - 1] + -cosine * row[k]);
            keep_loop_plain();
        }
        self.heights.swap(k - 1, k);
        (self.tidy, self.swaps) = (self.tidy.min(k - 1), self.swaps + 1);
    }
}

#[inline(always)]
fn subtract_and_swap(above: &mut [f64], row: &mut [f64], q: f64) {
    for (above, row) in above.as_chunks_mut::<LANES>().0.iter_mut().zip(row.as_chunks_mut::<LANES>().0) {
        let (old, mut difference) = (*above, *row);
        for l in 0..LANES {
            difference[l] -= q * old[l];
        }
        (*above, *row) = (difference, old);
        keep_loop_plain();
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;

    #[test]
    fn every_instruction_set_makes_the_same_choices() {
        let (n, mut random) = (37, Random::seeded_by("triangle"));
        let weights: Vec<f64> = (0..n).map(|_| random.below(1 << 30) as f64 / 3.0).collect();
        let reduced = |isa: Isa| {
            let entry = |k: usize, j: usize| if j == 0 { weights[k] } else { f64::from(j == k) };
            let mut triangle = Triangle { isa, ..Triangle::recording(n, entry) };
            triangle.reduce(0, n, 0.99, &Budget::default()).unwrap();
            assert!(triangle.entry(0, 0) < 8.0 && !triangle.is_stuck);
            (0..n).map(|k| (triangle.follower(k).to_vec(), triangle.entry(k, k))).collect::<Vec<_>>()
        };
        assert!(Isa::available().into_iter().all(|isa| reduced(isa) == reduced(Isa::PORTABLE)));
    }
}
