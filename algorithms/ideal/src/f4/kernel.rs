//! The inner loop of row reduction, for each size of field.
//!
//! Several rows are reduced at once, one in each lane. A column holds an unreduced sum for each lane, side by side, so
//! a term of a sparse reducer is one whole vector operation, with no gather and no scatter.

use bombelli_arith::{Field, Ring, WordField};
use bombelli_engine::simd::Isa;

/// Distinct columns: the image of each of some numbers.
pub struct Columns<'a, M>(pub &'a [u32], pub M);

/// The columns themselves.
#[inline(always)]
pub fn listed(columns: &[u32]) -> Columns<'_, impl Fn(u32) -> u32> {
    Columns(columns, |column| column)
}

/// Replaces each of the `columns` by its `update` with its coefficient.
#[inline(always)]
fn update_all<S: Copy>(
    sums: &mut [S],
    Columns(numbers, column): Columns<impl Fn(u32) -> u32>,
    coefficients: &[u64],
    update: impl Fn(S, u64) -> S,
) {
    let ((numbers, last_numbers), (coefficients, last_coefficients)) = (numbers.as_chunks(), coefficients.as_chunks());
    // Four loads ahead of their stores measured a third faster than one at a time.
    for (&[i, j, k, l], &[a, b, c, d]) in numbers.iter().zip(coefficients) {
        let (i, j, k, l) = (column(i) as usize, column(j) as usize, column(k) as usize, column(l) as usize);
        (sums[i], sums[j], sums[k], sums[l]) =
            (update(sums[i], a), update(sums[j], b), update(sums[k], c), update(sums[l], d));
    }
    for (&number, &coefficient) in last_numbers.iter().zip(last_coefficients) {
        let sum = &mut sums[column(number) as usize];
        *sum = update(*sum, coefficient);
    }
}

/// Arithmetic on the columns of a block of rows.
pub trait Kernel<F: Field>: Sync {
    /// The number of rows in a block.
    const LANES: usize;
    /// One column, unreduced. The default is 0.
    type Sums: Clone + Default + Send;
    /// An element for each lane.
    type Values: AsRef<[F::Element]> + Send + Sync;

    /// The value in each lane.
    fn values(&self, of_lane: impl FnMut(usize) -> F::Element) -> Self::Values;
    /// Adds each of `coefficients` times `factors` to its column.
    fn add_row(
        &self,
        sums: &mut [Self::Sums],
        columns: Columns<impl Fn(u32) -> u32>,
        coefficients: &[F::Element],
        factors: &Self::Values,
    );
    /// Clears a column, and returns its negative unless that is 0 in every lane.
    fn take_negated(&self, sums: &mut Self::Sums) -> Option<Self::Values>;
    /// The value of a column in one lane.
    fn peek(&self, sums: &Self::Sums, lane: usize) -> F::Element;

    /// Runs a loop over columns with the best instructions.
    #[inline(always)]
    fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

/// The kernel for any field.
pub struct Generic<'a, F>(pub &'a F);

impl<F: Field> Kernel<F> for Generic<'_, F> {
    const LANES: usize = 1;
    type Sums = Option<F::Sum>;
    type Values = [F::Element; 1];

    fn values(&self, of_lane: impl FnMut(usize) -> F::Element) -> Self::Values {
        std::array::from_fn(of_lane)
    }

    fn add_row(
        &self,
        sums: &mut [Self::Sums],
        columns: Columns<impl Fn(u32) -> u32>,
        coefficients: &[F::Element],
        [factor]: &Self::Values,
    ) {
        for (column, coefficient) in columns.0.iter().map(|&number| columns.1(number)).zip(coefficients) {
            self.0.accumulate(sums[column as usize].get_or_insert_default(), coefficient, factor);
        }
    }

    fn take_negated(&self, sums: &mut Self::Sums) -> Option<Self::Values> {
        let value = self.0.settle(&mut sums.take()?);
        (!self.0.is_zero(&value)).then(|| [self.0.neg(&value)])
    }

    fn peek(&self, sums: &Self::Sums, _: usize) -> F::Element {
        sums.clone().map_or_else(|| self.0.zero(), |mut sum| self.0.settle(&mut sum))
    }
}

/// The kernel for primes below 2^64. A sum has two words, and stays below `p*2^64`.
pub struct Wide(pub WordField);

impl Kernel<WordField> for Wide {
    const LANES: usize = 4;
    type Sums = [u128; 4];
    type Values = [u64; 4];

    fn values(&self, of_lane: impl FnMut(usize) -> u64) -> Self::Values {
        std::array::from_fn(of_lane)
    }

    fn add_row(
        &self,
        sums: &mut [Self::Sums],
        columns: Columns<impl Fn(u32) -> u32>,
        coefficients: &[u64],
        factors: &Self::Values,
    ) {
        let p = self.0.modulus();
        for (column, &coefficient) in columns.0.iter().map(|&number| columns.1(number)).zip(coefficients) {
            for (sum, &factor) in sums[column as usize].iter_mut().zip(factors) {
                let (total, carry) = sum.overflowing_add(u128::from(coefficient) * u128::from(factor));
                let high = (total >> 64) as u64;
                let high = std::hint::select_unpredictable(carry | (high >= p), high.wrapping_sub(p), high);
                *sum = u128::from(high) << 64 | u128::from(total as u64);
            }
        }
    }

    #[inline]
    fn take_negated(&self, sums: &mut Self::Sums) -> Option<Self::Values> {
        if *sums == [0; 4] {
            return None;
        }
        Some(std::mem::take(sums).map(|sum| self.0.neg(&self.0.reduce(sum)))).filter(|values| *values != [0; 4])
    }

    #[inline]
    fn peek(&self, sums: &Self::Sums, lane: usize) -> u64 {
        self.0.reduce(sums[lane])
    }
}

/// The lanes of [`Narrow`], which fill a cache line.
const NARROW_LANES: usize = 8;

/// A column of [`Narrow`].
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Line([u64; NARROW_LANES]);

/// The kernel for primes below 2^31. A sum has one word, and stays below `p*2^32`.
pub struct Narrow {
    field: WordField,
    isa: Isa,
    p: u32,
    /// `2^32 mod p`.
    radix: u32,
    /// `floor(radix*2^32/p)` and `floor(2^32/p)`, for Shoup's products.
    quotients: [u32; 2],
}

impl Narrow {
    /// The bits of the largest primes.
    pub const BITS: u32 = 31;

    pub fn new(field: &WordField, isa: Isa) -> Option<Self> {
        let p = Some(field.modulus()).filter(|p| p >> Self::BITS == 0)?;
        let radix = (1 << 32) % p;
        let quotients = [((radix << 32) / p) as u32, ((1 << 32) / p) as u32];
        Some(Self { field: *field, isa, p: p as u32, radix: radix as u32, quotients })
    }

    #[inline(always)]
    fn residue(&self, sum: u64) -> u32 {
        let below_p = |a: u32| a.min(a.wrapping_sub(self.p));
        let product = |a: u32, factor: u32, quotient: u32| {
            let estimate = ((u64::from(a) * u64::from(quotient)) >> 32) as u32;
            below_p(a.wrapping_mul(factor).wrapping_sub(estimate.wrapping_mul(self.p)))
        };
        let high = product((sum >> 32) as u32, self.radix, self.quotients[0]);
        below_p(high.wrapping_add(product(sum as u32, 1, self.quotients[1])))
    }
}

impl Kernel<WordField> for Narrow {
    const LANES: usize = NARROW_LANES;
    type Sums = Line;
    type Values = [u64; NARROW_LANES];

    #[inline(always)]
    fn values(&self, of_lane: impl FnMut(usize) -> u64) -> Self::Values {
        std::array::from_fn(of_lane)
    }

    #[inline(always)]
    #[allow(unsafe_code)]
    fn add_row(
        &self,
        sums: &mut [Line],
        columns: Columns<impl Fn(u32) -> u32>,
        coefficients: &[u64],
        factors: &Self::Values,
    ) {
        let bound = u64::from(self.p) << 32;
        #[cfg(target_arch = "x86_64")]
        if self.isa.has_avx512() {
            // SAFETY: an `Isa` has only what the processor has.
            return unsafe { x86::add_row_avx512(sums, columns, coefficients, factors, bound) };
        } else if self.isa.has_avx2() {
            // SAFETY: an `Isa` has only what the processor has.
            return unsafe { x86::add_row_avx2(sums, columns, coefficients, factors, bound) };
        }
        let factors = factors.map(|factor| factor as u32);
        update_all(sums, columns, coefficients, |mut line, coefficient| {
            for (sum, factor) in line.0.iter_mut().zip(factors) {
                let total = *sum + u64::from(coefficient as u32) * u64::from(factor);
                *sum = total.min(total.wrapping_sub(bound));
            }
            line
        });
    }

    #[inline(always)]
    fn take_negated(&self, sums: &mut Line) -> Option<Self::Values> {
        let any = |words: &[u64; NARROW_LANES]| words.iter().fold(0, |bits, word| bits | word) != 0;
        if !any(&sums.0) {
            return None;
        }
        let mut values = std::mem::take(sums).0;
        for value in &mut values {
            *value = self.residue((u64::from(self.p) << 32).wrapping_sub(*value)).into();
        }
        any(&values).then_some(values)
    }

    #[inline(always)]
    fn peek(&self, sums: &Line, lane: usize) -> u64 {
        if sums.0[lane] == 0 { self.field.zero() } else { self.residue(sums.0[lane]).into() }
    }

    #[inline(always)]
    fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        self.isa.run(work)
    }
}

/// The low half of the bound is 0, so a minimum of 32-bit halves subtracts it exactly where a sum has passed it.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Columns, Line, update_all};

    #[inline]
    #[target_feature(enable = "avx512f")]
    pub fn add_row_avx512(
        sums: &mut [Line],
        columns: Columns<impl Fn(u32) -> u32>,
        coefficients: &[u64],
        factors: &[u64; 8],
        bound: u64,
    ) {
        // SAFETY: both types are 64 bytes of plain integers.
        let factors = unsafe { transmute::<[u64; 8], __m512i>(*factors) };
        // SAFETY: a line has the size and the alignment of a vector, and any bits are valid for both.
        let sums = unsafe { &mut *(std::ptr::from_mut(sums) as *mut [__m512i]) };
        let bound = _mm512_set1_epi64(bound as i64);
        update_all(sums, columns, coefficients, |sum, coefficient| {
            let total = _mm512_add_epi64(sum, _mm512_mul_epu32(_mm512_set1_epi64(coefficient as i64), factors));
            _mm512_min_epu32(total, _mm512_sub_epi32(total, bound))
        });
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn add_row_avx2(
        sums: &mut [Line],
        columns: Columns<impl Fn(u32) -> u32>,
        coefficients: &[u64],
        factors: &[u64; 8],
        bound: u64,
    ) {
        // SAFETY: both types are 64 bytes of plain integers.
        let factors = unsafe { transmute::<[u64; 8], [__m256i; 2]>(*factors) };
        // SAFETY: a line has the size of two vectors and twice their alignment, and any bits are valid for both.
        let sums = unsafe { &mut *(std::ptr::from_mut(sums) as *mut [[__m256i; 2]]) };
        let bound = _mm256_set1_epi64x(bound as i64);
        let half = |sum, factors, coefficient: u64| {
            let total = _mm256_add_epi64(sum, _mm256_mul_epu32(_mm256_set1_epi64x(coefficient as i64), factors));
            _mm256_min_epu32(total, _mm256_sub_epi32(total, bound))
        };
        update_all(sums, columns, coefficients, |[low, high], c| [half(low, factors[0], c), half(high, factors[1], c)]);
    }
}

#[cfg(test)]
mod tests {
    use bombelli_arith::FiniteField;
    use bombelli_engine::Random;

    use super::*;

    fn check<K: Kernel<WordField>>(kernel: &K, field: &WordField, mut draw: impl FnMut() -> u64) {
        let (mut sums, mut expected) = (vec![K::Sums::default(); 7], vec![vec![0; K::LANES]; 7]);
        let columns = [3, 0, 4, 6, 1, 5];
        for _ in 0..200 {
            let (factors, coefficients) = (kernel.values(|_| draw()), [(); 6].map(|()| draw()));
            kernel.run(|| kernel.add_row(&mut sums, listed(&columns), &coefficients, &factors));
            for (column, coefficient) in columns.into_iter().zip(coefficients) {
                field.add_scaled(&mut expected[column as usize], factors.as_ref(), &coefficient);
            }
        }
        for (sums, expected) in sums.iter_mut().zip(expected) {
            assert_eq!((0..K::LANES).map(|lane| kernel.peek(sums, lane)).collect::<Vec<_>>(), expected);
            let negated = kernel.run(|| kernel.take_negated(sums)).map(|values| values.as_ref().to_vec());
            assert_eq!(negated.unwrap_or(vec![0; K::LANES]), expected.iter().map(|a| field.neg(a)).collect::<Vec<_>>());
            assert!(kernel.take_negated(sums).is_none());
        }
    }

    #[test]
    fn every_kernel_agrees_with_the_field() {
        let mut random = Random::seeded_by("kernels");
        for p in [2, 3, 32003, (1 << 30) + 3, (1 << 31) - 1, (1 << 32) - 5, (1 << 61) - 1, u64::MAX - 58] {
            let field = WordField::new(p);
            for extreme in [false, true] {
                let mut draw = || if extreme { p - 1 } else { field.random(&mut random) };
                check(&Generic(&field), &field, &mut draw);
                check(&Wide(field), &field, &mut draw);
                for narrow in Isa::available().into_iter().filter_map(|isa| Narrow::new(&field, isa)) {
                    check(&narrow, &field, &mut draw);
                }
            }
        }
    }
}
