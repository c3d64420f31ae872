//! Rows of integers, their scalar products and their linear combinations.

use bombelli_arith::Integers;
use bombelli_engine::number::{ProductSum, limbs};
use bombelli_engine::{Budget, Integer, Result};

/// A vector, or a row of a matrix.
pub type Row = Vec<Integer>;

/// Work of so many steps takes about a millisecond.
pub const LONG_STEPS: u64 = 1 << 20;

/// The bits of the largest entry.
pub fn max_bits(rows: &[Row]) -> u64 {
    rows.iter().map(|row| Integers::max_bits(row)).max().unwrap_or(0)
}

/// About the steps of `count` products of numbers with these many bits.
pub fn product_steps(count: usize, a_bits: u64, b_bits: u64) -> u64 {
    let (short, long) = (a_bits.min(b_bits) / 64 + 1, a_bits.max(b_bits) / 64 + 1);
    (count as u64).saturating_mul(short.min(256) * long + if long > 1 { 8 } else { 0 })
}

pub fn is_zero(row: &[Integer]) -> bool {
    row.iter().all(Integer::is_zero)
}

/// The scalar product, over the shorter length.
pub fn dot(a: &[Integer], b: &[Integer], budget: &Budget) -> Result<Integer> {
    sum_of_products(a.iter().zip(b), &mut ProductSum::default(), budget)
}

#[inline]
fn sum_of_products<'a>(
    pairs: impl Iterator<Item = (&'a Integer, &'a Integer)>,
    sum: &mut ProductSum,
    budget: &Budget,
) -> Result<Integer> {
    let mut steps = 1;
    for (a, b) in pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()) {
        steps += if a.to_i64().and(b.to_i64()).is_some() { 1 } else { product_steps(1, a.bits(), b.bits()) };
        if steps >= LONG_STEPS {
            budget.spend(std::mem::take(&mut steps))?;
        }
        sum.add_product(a, b);
    }
    budget.spend(steps).map(|()| sum.take())
}

/// The integer nearest to `a/b`, for `b > 0`. A half is rounded up.
pub fn nearest_quotient(a: &Integer, b: &Integer) -> Integer {
    (a + (b >> 1)).div_floor(b)
}

/// Subtracts `factor*source` from `target`.
pub fn subtract_multiple(target: &mut [Integer], source: &[Integer], factor: &Integer, budget: &Budget) -> Result<()> {
    if !factor.is_zero() {
        budget.spend(product_steps(source.len(), Integers::max_bits(source), factor.bits()))?;
        target.iter_mut().zip(source).filter(|(_, s)| !s.is_zero()).for_each(|(t, s)| *t -= s * factor);
    }
    Ok(())
}

/// Each row followed by its unit vector, which then records the operations on the rows.
pub fn with_identity(rows: &[Row], budget: &Budget) -> Result<Vec<Row>> {
    let n = rows.len();
    reserve_square(n, 0, budget)?;
    let extend = |(k, row): (usize, &Row)| {
        budget.spend((row.len() + n) as u64)?;
        Ok(row.iter().cloned().chain((0..n).map(|j| u8::from(j == k).into())).collect())
    };
    rows.iter().enumerate().map(extend).collect()
}

/// Fails unless `n*n` integers of so many bits fit in memory.
pub fn reserve_square(n: usize, bits: u64, budget: &Budget) -> Result<()> {
    let entry = size_of::<Integer>() as u64 + if bits < 64 { 0 } else { 64 + bits / 8 };
    budget.reserve(n as f64 * n as f64 * entry as f64, "a matrix")
}

/// The sum of the rows that are given with their factors, over the first `width` columns.
pub fn combination(terms: &[(&Integer, &Row)], width: usize, budget: &Budget) -> Result<Row> {
    let mut sum = ProductSum::default();
    let entry = |j: usize| sum_of_products(terms.iter().map(|&(factor, row)| (factor, &row[j])), &mut sum, budget);
    (0..width).map(entry).collect()
}

/// A row whose limbs lie together, for scalar products of entries that have a few limbs each.
#[derive(Default)]
pub struct PackedRow {
    limbs: Vec<u64>,
    /// For each entry, where its limbs end, and whether it is negative.
    entries: Vec<(usize, bool)>,
    longest: usize,
}

impl PackedRow {
    pub fn push(&mut self, entry: &Integer) {
        let start = self.limbs.len();
        self.limbs.extend(entry.limbs());
        self.entries.push((self.limbs.len(), entry.is_negative()));
        self.longest = self.longest.max(self.limbs.len() - start);
    }

    /// The scalar product, over the shorter length.
    pub fn dot(&self, other: &Self, budget: &Budget) -> Result<Integer> {
        let length = self.longest + other.longest + 1;
        budget.spend((self.entries.len() * (self.longest * other.longest / 2 + 4)) as u64)?;
        let (mut sums, mut starts) = (vec![0; 2 * length], (0, 0));
        for (&(end, is_negative), &(other_end, other_is_negative)) in self.entries.iter().zip(&other.entries) {
            let sum = &mut sums[usize::from(is_negative != other_is_negative) * length..][..length];
            limbs::add_long_product(sum, &self.limbs[starts.0..end], &other.limbs[starts.1..other_end]);
            starts = (end, other_end);
        }
        let (sum, negative) = sums.split_at_mut(length);
        let is_negative = limbs::subtract(sum, negative);
        if is_negative {
            limbs::negate(sum);
        }
        Ok(Integer::from_limbs(is_negative, sum))
    }
}
