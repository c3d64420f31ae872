//! Polynomials over the field of two elements, with 64 coefficients in a word and the constant one in the lowest bit.

use bombelli_engine::interrupt::tick;
use bombelli_engine::simd::Isa;
use smallvec::SmallVec;

/// A product by a factor of more words looks at the limits on its way.
const UNBROKEN_WORDS: usize = 256;

/// A polynomial. High words may be 0.
pub type Bits = SmallVec<[u64; 18]>;

/// Adds `a*b` to `target`, which has room for the words of both.
#[allow(unsafe_code)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub fn add_product(target: &mut [u64], a: &[u64], b: &[u64], isa: Isa) {
    #[cfg(target_arch = "x86_64")]
    if isa != Isa::PORTABLE && std::arch::is_x86_feature_detected!("pclmulqdq") {
        // SAFETY: the one feature that the callee enables was just found.
        return unsafe { add_product_by_instruction(target, a, b) };
    }
    add_product_with(target, a, b, carryless_product);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "pclmulqdq")]
fn add_product_by_instruction(target: &mut [u64], a: &[u64], b: &[u64]) {
    use std::arch::x86_64::{_mm_clmulepi64_si128, _mm_cvtsi64_si128, _mm_cvtsi128_si64, _mm_unpackhi_epi64};
    add_product_with(target, a, b, |a, b| {
        let product = _mm_clmulepi64_si128(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64), 0);
        [_mm_cvtsi128_si64(product) as u64, _mm_cvtsi128_si64(_mm_unpackhi_epi64(product, product)) as u64]
    });
}

#[inline(always)]
fn add_product_with(target: &mut [u64], a: &[u64], b: &[u64], product: impl Fn(u64, u64) -> [u64; 2]) {
    for (k, &a) in a.iter().enumerate() {
        if b.len() > UNBROKEN_WORDS {
            tick(b.len() as u64);
        }
        let mut carry = 0;
        for (target, &b) in target[k..].iter_mut().zip(b) {
            let [low, high] = product(a, b);
            (*target, carry) = (*target ^ low ^ carry, high);
        }
        target[k + b.len()] ^= carry;
    }
}

/// By products of integers in which only every fifth bit is used, so that their carries fall in the gaps.
fn carryless_product(a: u64, b: u64) -> [u64; 2] {
    const FIFTHS: u128 = 0x2108_4210_8421_0842_1084_2108_4210_8421;
    let part = |word: u64, k: usize| u128::from(word) & FIFTHS << k;
    let class = |k: usize| (0..5).fold(0, |sum, i| sum ^ (part(a, i) * part(b, (k + 5 - i) % 5))) & FIFTHS << k;
    let product = (0..5).fold(0, |sum, k| sum | class(k));
    [product as u64, (product >> 64) as u64]
}

pub fn bit(words: &[u64], k: usize) -> u64 {
    words[k / 64] >> (k % 64) & 1
}

pub fn pack(bits: &[u64]) -> Bits {
    bits.chunks(64).map(|bits| bits.iter().rfold(0, |word, bit| word << 1 | bit)).collect()
}

/// One more than the degree.
pub fn length(words: &[u64]) -> usize {
    words.iter().rposition(|&word| word != 0).map_or(0, |top| 64 * top + words[top].ilog2() as usize + 1)
}

/// Adds `source*a^shift`, as far as `target` reaches.
pub fn add_shifted(target: &mut [u64], source: &[u64], shift: usize) {
    let mut carry = 0;
    for (target, &word) in target[shift / 64..].iter_mut().zip(source.iter().chain(&[0])) {
        let wide = u128::from(word) << (shift % 64);
        (*target, carry) = (*target ^ wide as u64 ^ carry, (wide >> 64) as u64);
    }
}

pub fn add_words(target: &mut [u64], source: &[u64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target ^= source);
}

/// Replaces `a` by its remainder modulo `b`, which is not 0, and tells `term` each degree in the quotient.
pub fn divide(a: &mut Bits, b: &[u64], mut term: impl FnMut(usize)) {
    let (divisor_length, b) = (length(b), &b[..length(b).div_ceil(64)]);
    while let Some(shift) = length(a).checked_sub(divisor_length) {
        tick(b.len() as u64);
        add_shifted(a, b, shift);
        a.truncate(length(a).div_ceil(64));
        term(shift);
    }
}

/// The quotient by `b`, which is not 0.
pub fn quotient(a: &[u64], b: &[u64]) -> Bits {
    let mut quotient = Bits::from_elem(0, a.len());
    divide(&mut Bits::from_slice(a), b, |k| quotient[k / 64] |= 1 << (k % 64));
    quotient
}

/// The greatest common divisor, by Euclid's algorithm.
pub fn gcd(a: &[u64], b: &[u64]) -> Bits {
    let (mut a, mut b) = (Bits::from_slice(a), Bits::from_slice(b));
    let (mut a, mut b) = (&mut a, &mut b);
    while length(b) > 0 {
        divide(a, b, |_| {});
        (a, b) = (b, a);
    }
    std::mem::take(a)
}

#[cfg(test)]
mod tests {
    use bombelli_engine::{Budget, Limit, Limits};

    use super::*;

    #[test]
    fn one_long_product_obeys_the_limits() {
        let (factor, mut product) = (vec![3; 600], vec![0; 1200]);
        let late = Budget::new(Limits::new().timeout(std::time::Duration::ZERO));
        assert_eq!(
            late.enforce(|| {
                add_product(&mut product, &factor, &factor, Isa::PORTABLE);
                Ok(())
            })
            .err()
            .and_then(|error| error.limit_reached()),
            Some(Limit::Time)
        );
    }
}
