//! Floats that round alike on every machine: aligned rows with their vector kernels, and conversions.

use bombelli_engine::Integer;

/// The floats in the widest vector. Kernels take slices whose length is a multiple of this.
pub const LANES: usize = 8;

/// Rows of floats, each padded with zeros to whole vectors and aligned to one.
#[derive(Debug)]
pub struct Table {
    data: Vec<f64>,
    start: usize,
    stride: usize,
}

impl Table {
    pub fn zeros(height: usize, width: usize) -> Self {
        // An odd number of cache lines spreads a column over all the sets of the cache.
        let stride = (width.div_ceil(LANES) | 1) * LANES;
        let data = vec![0.0; height * stride + LANES];
        Self { start: data.as_ptr().addr().wrapping_neg() / size_of::<f64>() % LANES, data, stride }
    }

    pub fn of_rows(rows: &[Vec<f64>], width: usize) -> Self {
        let mut table = Self::zeros(rows.len(), width);
        rows.iter().enumerate().for_each(|(k, row)| table.row_mut(k)[..row.len()].copy_from_slice(row));
        table
    }

    #[inline(always)]
    pub fn row(&self, k: usize) -> &[f64] {
        &self.data[self.start + k * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, k: usize) -> &mut [f64] {
        &mut self.data[self.start + k * self.stride..][..self.stride]
    }

    /// The rows `j < k`.
    #[inline(always)]
    pub fn pair(&mut self, j: usize, k: usize) -> (&mut [f64], &mut [f64]) {
        let (before, after) = self.data[self.start..].split_at_mut(k * self.stride);
        (&mut before[j * self.stride..][..self.stride], &mut after[..self.stride])
    }

    #[inline(always)]
    pub fn rows_from(&mut self, k: usize) -> std::slice::ChunksExactMut<'_, f64> {
        let end = self.data.len() - LANES + self.start;
        self.data[self.start + k * self.stride..end].chunks_exact_mut(self.stride)
    }
}

impl Clone for Table {
    fn clone(&self) -> Self {
        let length = self.data.len() - LANES;
        let mut copy = Self::zeros(length / self.stride, self.stride);
        copy.data[copy.start..][..length].copy_from_slice(&self.data[self.start..][..length]);
        copy
    }
}

/// The length of the whole vectors that hold `count` floats.
#[inline(always)]
pub fn padded(count: usize) -> usize {
    count.next_multiple_of(LANES)
}

/// Sums in fixed lanes, so that it vectorizes and every instruction set rounds alike.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut lanes = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        for l in 0..LANES {
            lanes[l] += a[l] * b[l];
        }
    }
    let mut sum = 0.0;
    for lane in lanes {
        sum += lane;
    }
    sum
}

/// Subtracts `factor*source` from `target`, over the shorter length.
#[inline(always)]
pub fn subtract(target: &mut [f64], source: &[f64], factor: f64) {
    for (target, source) in target.as_chunks_mut::<LANES>().0.iter_mut().zip(source.as_chunks::<LANES>().0) {
        let (mut difference, source) = (*target, *source);
        for l in 0..LANES {
            difference[l] -= factor * source[l];
        }
        *target = difference;
        keep_loop_plain();
    }
}

/// Sets `target` to `minuend - factor*source`, over the shortest length.
#[inline(always)]
pub fn subtract_into(target: &mut [f64], minuend: &[f64], source: &[f64], factor: f64) {
    let operands = minuend.as_chunks::<LANES>().0.iter().zip(source.as_chunks::<LANES>().0);
    for (target, (minuend, source)) in target.as_chunks_mut::<LANES>().0.iter_mut().zip(operands) {
        let (mut difference, source) = (*minuend, *source);
        for l in 0..LANES {
            difference[l] -= factor * source[l];
        }
        *target = difference;
        keep_loop_plain();
    }
}

/// Stops the compiler from vectorizing a loop over vectors once more, across its iterations.
#[inline(always)]
pub fn keep_loop_plain() {
    std::hint::black_box(());
}

/// The largest absolute value.
#[inline(always)]
pub fn height(row: &[f64]) -> f64 {
    let mut bits = 0;
    for x in row {
        bits = x.abs().to_bits().max(bits);
    }
    f64::from_bits(bits)
}

/// The nearest integer, for `|x| < 2^51`. A larger `x` gives an integer close to it.
#[inline(always)]
pub fn round(x: f64) -> f64 {
    const ROUNDER: f64 = (3u64 << 51) as f64;
    x + ROUNDER - ROUNDER
}

/// `2^exponent`, where the exponent is clamped to a range in which a word times the power is a normal float.
pub fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-900, 900) + 1023) as u64) << 52)
}

/// `n/2^shift` to the precision of a float. Values beyond `2^±800` only stay beyond it.
pub fn scaled(n: &Integer, shift: i64) -> f64 {
    if let Some(word) = n.to_i64() {
        return word as f64 * power_of_two(-shift);
    }
    let mut limbs = n.limbs().rev();
    let leading = u128::from(limbs.next().unwrap_or(0)) << 64 | u128::from(limbs.next().unwrap_or(0));
    let word = (leading << leading.leading_zeros() >> 65) as i64;
    (word * i64::from(n.sign())) as f64 * power_of_two(n.bits() as i64 - 63 - shift)
}

/// The binary logarithm of a positive float, to five decimals.
pub fn log2(x: f64) -> f64 {
    let mantissa = f64::from_bits(x.to_bits() & ((1 << 52) - 1) | 1f64.to_bits());
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let series = [9.0, 7.0, 5.0, 3.0, 1.0].iter().fold(0.0, |sum, odd| sum * z * z + 1.0 / odd);
    (x.to_bits() >> 52) as f64 - 1023.0 + 2.0 * std::f64::consts::LOG2_E * z * series
}

/// The binary logarithm of a positive integer, to five decimals.
pub fn integer_log2(n: &Integer) -> f64 {
    log2(scaled(n, n.bits() as i64)) + n.bits() as f64
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;

    #[test]
    fn conversions_agree_with_those_of_the_standard_library() {
        let mut random = Random::seeded_by("floats");
        for bits in [1, 30, 62, 63, 64, 65, 127, 128, 129, 700] {
            let n = random.natural(bits) + (Integer::ONE << bits);
            assert!((scaled(&-&n, 7) * -128.0 / n.to_f64() - 1.0).abs() <= f64::EPSILON);
            assert!((integer_log2(&n) - n.log2()).abs() < 1e-5);
        }
    }
}
