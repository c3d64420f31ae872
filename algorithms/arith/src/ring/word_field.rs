//! Prime fields whose elements fit a machine word.
//!
//! Reduction divides by a precomputed reciprocal (Möller and Granlund, "Improved division by invariant integers",
//! 2011). Operations on slices use vector instructions for primes below 2^50.

use std::ops::Range;

use bombelli_engine::number::ntt::{Convolution, Digits, FloatModulus, Product};
use bombelli_engine::simd::{Isa, update};
use bombelli_engine::{Budget, Integer, Random, Result};

use super::{Field, FiniteField, PrimeField, Ring, Spectral};
use crate::Dense;

/// Shorter slices are not worth the call to a vector kernel.
const VECTOR_LENGTH: usize = 8;
/// For primes up to so many bits, the lengths that [`Spectral`] asks for: of a product, of a division and of a gcd. They
/// change where the transform takes one more prime, and where dot products and then all operations stop being on vectors.
const CROSSOVERS: [(u64, [usize; 3]); 4] =
    [(20, [32, 800, 350]), (32, [128, 1100, 600]), (50, [96, 280, 900]), (64, [96, 280, 200])];

/// The integers modulo a prime below 2^64. An element is its residue, from 0 to p - 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WordField {
    p: u64,
    /// `floor((2^128 - 1)/(p << shift)) - 2^64`.
    reciprocal: u64,
    shift: u32,
    float: FloatModulus,
    isa: Isa,
}

/// A sum of products of words, in three words.
#[derive(Clone, Copy, Debug, Default)]
pub struct WordSum {
    low: u128,
    high: u64,
}

impl WordField {
    /// The integers modulo `p >= 2`. The caller sees to it that `p` is prime, or else uses them as a ring only.
    pub fn new(p: u64) -> Self {
        let shift = p.leading_zeros();
        let reciprocal = (u128::MAX / u128::from(p << shift)) as u64;
        Self { p, reciprocal, shift, float: FloatModulus::new(p), isa: Isa::best() }
    }

    /// The same field, working with these instructions.
    #[must_use]
    pub fn with_isa(self, isa: Isa) -> Self {
        Self { isa, ..self }
    }

    pub(super) fn isa(&self) -> Isa {
        self.isa
    }

    /// The prime.
    #[inline]
    pub fn modulus(&self) -> u64 {
        self.p
    }

    /// The residue of `n < p*2^64`.
    #[inline(always)]
    pub fn reduce(&self, n: u128) -> u64 {
        let (n, d) = (n << (self.shift & 63), self.p << self.shift);
        let q = (u128::from(self.reciprocal) * (n >> 64)).wrapping_add(n);
        let r = (n as u64).wrapping_sub(((q >> 64) as u64).wrapping_add(1).wrapping_mul(d));
        let r = if r > q as u64 { r.wrapping_add(d) } else { r };
        (if r >= d { r - d } else { r }) >> self.shift
    }

    /// The residue of any two words.
    #[inline(always)]
    pub fn reduce_wide(&self, n: u128) -> u64 {
        if n >> 64 < u128::from(self.p) { self.reduce(n) } else { self.shift_in(self.reduce(n >> 64), n as u64) }
    }

    #[inline(always)]
    fn shift_in(&self, residue: u64, limb: u64) -> u64 {
        self.reduce(u128::from(residue) << 64 | u128::from(limb))
    }

    /// The integer of least absolute value with this residue.
    pub fn symmetric(&self, a: u64) -> Integer {
        if a > self.p / 2 { Integer::from(i128::from(a) - i128::from(self.p)) } else { a.into() }
    }

    /// Adds `a[k]*b(k)` to each `target[k]`, for slices of one length.
    #[inline(always)]
    fn add_each(&self, target: &mut [u64], a: &[u64], b: impl Fn(usize) -> u64) {
        if !self.uses_floats(a.len()) {
            for k in 0..a.len() {
                target[k] = self.reduce(u128::from(a[k]) * u128::from(b(k)) + u128::from(target[k]));
            }
            return;
        }
        let (m, p) = (self.float, self.p as f64);
        self.isa.run(
            #[inline(always)]
            move || {
                let target = &mut target[..a.len()];
                for k in 0..a.len() {
                    let product = m.positive(m.mul(FloatModulus::from_word(a[k]), FloatModulus::from_word(b(k))));
                    target[k] = FloatModulus::to_word(m.positive(product + FloatModulus::from_word(target[k]) - p));
                }
            },
        );
    }

    /// Adds multiples of four slices, none of them shorter than `target`. That takes half the time of one by one.
    pub fn add_four_scaled(&self, target: &mut [u64], sources: [&[u64]; 4], factors: [u64; 4]) {
        if !self.uses_floats(target.len()) {
            for (k, target) in target.iter_mut().enumerate() {
                let mut sum = WordSum { low: u128::from(*target), high: 0 };
                sources.iter().zip(&factors).for_each(|(source, factor)| self.accumulate(&mut sum, &source[k], factor));
                *target = self.settle(&mut sum);
            }
            return;
        }
        let (m, [a, b, c, d]) = (self.float, sources);
        let [e, f, g, h] = factors.map(|factor| m.reduce(FloatModulus::from_word(factor)));
        self.isa.run(
            #[inline(always)]
            move || {
                let (n, read) = (target.len(), FloatModulus::from_word);
                let (a, b, c, d) = (&a[..n], &b[..n], &c[..n], &d[..n]);
                for k in 0..n {
                    // With factors within p/2 of 0 each product is within 3p/4, so the sum stays below 4p.
                    let sum =
                        (m.mul(read(a[k]), e) + m.mul(read(b[k]), f)) + (m.mul(read(c[k]), g) + m.mul(read(d[k]), h));
                    target[k] = FloatModulus::to_word(m.positive(m.reduce(sum + read(target[k]))));
                }
            },
        );
    }

    fn crossovers(&self) -> [usize; 3] {
        CROSSOVERS[CROSSOVERS.partition_point(|(bits, _)| *bits < self.element_bits())].1
    }

    /// Floats need fused multiply-adds in hardware to be fast.
    #[inline]
    fn uses_floats(&self, length: usize) -> bool {
        length >= VECTOR_LENGTH
            && self.p < FloatModulus::BOUND
            && (self.isa != Isa::PORTABLE || cfg!(target_arch = "aarch64"))
    }
}

impl Ring for WordField {
    type Element = u64;
    type Sum = WordSum;

    #[inline]
    fn zero(&self) -> u64 {
        0
    }
    #[inline]
    fn one(&self) -> u64 {
        1
    }
    #[inline]
    fn integer(&self, n: &Integer) -> u64 {
        let magnitude = n.limbs().rfold(0, |residue, limb| self.shift_in(residue, limb));
        if n.is_negative() { self.neg(&magnitude) } else { magnitude }
    }
    fn characteristic(&self) -> Integer {
        self.p.into()
    }
    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }
    #[inline(always)]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.sub(a, &(self.p - b))
    }
    #[inline(always)]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(*b);
        std::hint::select_unpredictable(borrow, difference.wrapping_add(self.p), difference)
    }
    #[inline(always)]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.reduce(u128::from(*a) * u128::from(*b))
    }
    #[inline]
    fn weight(&self, _: &u64) -> u64 {
        1
    }
    #[inline]
    fn max_weight(&self, _: &[u64]) -> u64 {
        1
    }

    fn divide(&self, a: &u64, b: &u64) -> Option<u64> {
        // The cofactors alternate in sign, so their magnitudes are enough.
        let (mut r, mut t, mut negative) = ([self.p, *b], [0u64, 1], false);
        while r[1] > 1 {
            (r, t, negative) = ([r[1], r[0] % r[1]], [t[1], t[0] + r[0] / r[1] * t[1]], !negative);
        }
        (r[1] == 1).then(|| self.mul(a, &if negative { self.p - t[1] } else { t[1] }))
    }

    #[inline(always)]
    fn accumulate(&self, sum: &mut WordSum, a: &u64, b: &u64) {
        let (low, carry) = sum.low.overflowing_add(u128::from(*a) * u128::from(*b));
        *sum = WordSum { low, high: sum.high + u64::from(carry) };
    }

    #[inline]
    fn settle(&self, sum: &mut WordSum) -> u64 {
        let WordSum { low, high } = std::mem::take(sum);
        if high == 0 {
            return self.reduce_wide(low);
        }
        self.shift_in(self.reduce_wide(u128::from(high) << 64 | low >> 64), low as u64)
    }

    #[inline]
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        if self.p >> 32 != 0 || a.len().min(b.len()) < 4 * VECTOR_LENGTH {
            let mut sum = WordSum::default();
            a.iter().zip(b).for_each(|(a, b)| self.accumulate(&mut sum, a, b));
            return self.settle(&mut sum);
        }
        // The high halves are summed exactly, and they tell what the wrapping sum of the whole products lost.
        let (wrapped, high) = self.isa.run(
            #[inline(always)]
            || {
                let (length, mut wrapped, mut high) = (a.len().min(b.len()), 0u64, 0u64);
                for k in 0..length {
                    let product = u64::from(a[k] as u32).wrapping_mul(u64::from(b[k] as u32));
                    (wrapped, high) = (wrapped.wrapping_add(product), high.wrapping_add(product >> 32));
                }
                (wrapped, high)
            },
        );
        self.reduce_wide((u128::from(high) << 32) + u128::from(wrapped.wrapping_sub(high << 32)))
    }

    #[inline]
    fn add_scaled(&self, target: &mut [u64], source: &[u64], factor: &u64) {
        let (factor, length) = (*factor, target.len().min(source.len()));
        self.add_each(
            &mut target[..length],
            &source[..length],
            #[inline(always)]
            move |_| factor,
        );
    }

    #[inline]
    fn add_products(&self, target: &mut [u64], a: &[u64], b: &[u64]) {
        let length = target.len().min(a.len()).min(b.len());
        self.add_each(
            &mut target[..length],
            &a[..length],
            #[inline(always)]
            move |k| b[k],
        );
    }

    fn sum_and_advance(&self, values: &mut [u64], ratios: &[u64]) -> u64 {
        if !self.uses_floats(values.len()) {
            let step = |(value, ratio): (&mut u64, &u64)| u128::from(std::mem::replace(value, self.mul(value, ratio)));
            return self.reduce_wide(values.iter_mut().zip(ratios).map(step).sum());
        }
        // A word holds the sum of this many residues below 2^50.
        const RUN: usize = 1 << 14;
        let m = self.float;
        let run = |(values, ratios): (&mut [u64], &[u64])| {
            self.isa.run(
                #[inline(always)]
                || {
                    let mut sum = 0u64;
                    update(
                        values,
                        ratios,
                        #[inline(always)]
                        |value, ratio| {
                            sum = sum.wrapping_add(value);
                            FloatModulus::to_word(
                                m.positive(m.mul(FloatModulus::from_word(value), FloatModulus::from_word(ratio))),
                            )
                        },
                    );
                    sum
                },
            )
        };
        self.reduce_wide(values.chunks_mut(RUN).zip(ratios.chunks(RUN)).map(run).map(u128::from).sum())
    }

    fn exact_quotient(a: &Dense<Self>, b: &Dense<Self>, budget: &Budget) -> Result<Option<Dense<Self>>> {
        a.quotient_in_field(b, budget)
    }

    fn spectral(&self) -> Option<&dyn Spectral<u64>> {
        Some(self)
    }
}

impl Spectral<u64> for WordField {
    fn element_bits(&self) -> u64 {
        u64::from(64 - self.shift)
    }

    fn transform_length(&self) -> usize {
        self.crossovers()[0]
    }

    fn newton_length(&self) -> usize {
        self.crossovers()[1]
    }

    fn euclid_degree(&self) -> usize {
        self.crossovers()[2]
    }

    fn digits(&self, elements: &[u64]) -> Digits {
        Digits::of_words(elements, self.element_bits())
    }

    fn recover(&self, plan: &Convolution, product: Product<'_>, range: Range<usize>) -> Vec<u64> {
        let mut weights = [1; 4];
        for (k, radix) in plan.primes().enumerate().take(3) {
            weights[k + 1] = self.mul(&weights[k], &radix);
        }
        plan.inverse(product, range, |digits, _| {
            self.reduce(digits.iter().zip(weights).map(|(&digit, weight)| u128::from(digit) * u128::from(weight)).sum())
        })
    }
}

impl Field for WordField {}

impl FiniteField for WordField {
    fn order(&self) -> Integer {
        self.p.into()
    }

    fn random(&self, random: &mut Random) -> u64 {
        random.below(self.p)
    }
}

impl PrimeField for WordField {
    #[inline]
    fn residue(&self, a: &u64) -> Integer {
        (*a).into()
    }
}
