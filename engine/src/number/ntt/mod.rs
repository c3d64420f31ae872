//! Exact cyclic convolution of integer sequences, by transforms modulo several primes and Garner's recombination.
//!
//! With `k` primes of 50 bits and length `n`, it costs O(k n log n + k² n). Products of huge integers and of dense
//! polynomials over every ring come down to it.

mod float;
mod product;
mod transform;

use std::ops::Range;

pub use float::FloatModulus;
pub(super) use product::multiply;
use transform::{MIN_LENGTH, PRIME_COUNT, Transform};

use super::limbs;
use crate::interrupt::{foresee, tick};
use crate::parallel;
use crate::simd::{Isa, update};

/// The width of a digit of the input.
const DIGIT_BITS: u64 = 48;
/// With fewer values than this over all primes, handing work to threads costs more than it saves.
const PARALLEL_VALUES: usize = 1 << 15;
/// The memory of a convolution up to this length is not worth checking.
const UNFORESEEN_LENGTH: usize = 1 << 12;
/// Garner's algorithm works on so many positions at a time, to stay in the first cache.
const GARNER_BLOCK: usize = 256;
/// The positions in one task for a thread.
const GARNER_TASK: usize = 4 * GARNER_BLOCK;

/// A sequence of integers, cut into planes of signed digits.
#[derive(Debug)]
pub struct Digits {
    length: usize,
    planes: Vec<f64>,
}

impl Digits {
    /// `length` zeros, with room for `bits` bits in each.
    pub fn zeros(length: usize, bits: u64) -> Self {
        Self { length, planes: vec![0.0; length * bits.div_ceil(DIGIT_BITS).max(1) as usize] }
    }

    /// The sequence of these words, which have at most `bits` bits.
    pub fn of_words(words: &[u64], bits: u64) -> Self {
        let mut digits = Self::zeros(words.len(), bits);
        for (shift, plane) in [0, DIGIT_BITS].into_iter().zip(digits.planes.chunks_mut(words.len().max(1))) {
            let digit = |word: u64| FloatModulus::from_word(word >> shift & ((1 << DIGIT_BITS) - 1));
            plane.iter_mut().zip(words).for_each(|(slot, &word)| *slot = digit(word));
        }
        digits
    }

    /// Sets a member to the range `bits` of `magnitude`, with a sign.
    #[inline]
    pub fn set(&mut self, position: usize, negative: bool, magnitude: &[u64], bits: Range<u64>) {
        let starts = bits.clone().step_by(DIGIT_BITS as usize);
        for (slot, start) in self.planes[position..].iter_mut().step_by(self.length).zip(starts) {
            let digit = limbs::field(magnitude, start, DIGIT_BITS.min(bits.end - start)) as i64;
            *slot = if negative { -digit } else { digit } as f64;
        }
    }
}

/// A transformed sequence.
#[derive(Clone, Debug)]
pub struct Spectrum(Vec<f64>);

/// What is done to transformed sequences before they are transformed back.
#[derive(Debug)]
pub enum Product<'a> {
    /// One is multiplied by itself.
    Square(Spectrum),
    /// Two are multiplied.
    Of(Spectrum, &'a Spectrum),
    /// Pairs are multiplied, and the products added.
    Sum(&'a [[&'a Spectrum; 2]]),
}

impl<'a> Product<'a> {
    /// The product of `a` with `b`, or else with itself.
    pub fn new(a: Spectrum, b: Option<&'a Spectrum>) -> Self {
        match b {
            Some(b) => Self::Of(a, b),
            None => Self::Square(a),
        }
    }
}

/// A plan for convolutions of one length and one size of result.
#[derive(Debug)]
pub struct Convolution {
    length: usize,
    transforms: Vec<Transform>,
    isa: Isa,
}

impl Convolution {
    /// The most bits that a result may have.
    pub const MAX_BITS: u64 = 50 * PRIME_COUNT as u64 - 2;

    /// A plan of at least this length, for results that span at most `2^bits` values, with `bits <= MAX_BITS`.
    pub fn new(length: usize, bits: u64, isa: Isa) -> Self {
        let length = length.next_power_of_two().max(MIN_LENGTH);
        if length > UNFORESEEN_LENGTH {
            foresee(Self::cost(length, bits).1, "a product");
        }
        let primes = &transform::primes()[..Self::prime_count(bits)];
        let plan = |prime| Transform::new(prime, length, isa);
        let transforms = parallel::map(primes, length * primes.len() >= PARALLEL_VALUES, plan);
        Self { length, transforms, isa }
    }

    /// How many primes results of so many bits take. The primes are so close to 2^50 that all together lose under 2 bits.
    pub fn prime_count(bits: u64) -> usize {
        (bits + 2).div_ceil(50) as usize
    }

    /// The steps of a budget that a whole product takes, and the bytes.
    pub fn cost(length: usize, bits: u64) -> (u64, f64) {
        let (length, primes) = (length.next_power_of_two().max(MIN_LENGTH), Self::prime_count(bits));
        let values = (length as u64).saturating_mul(primes as u64);
        (values.saturating_mul(u64::from(length.ilog2()) + primes as u64) / 2, 32.0 * values as f64)
    }

    /// The period of the convolution, a power of two.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The primes, which are the radices of the digits that [`inverse`](Self::inverse) gives.
    pub fn primes(&self) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator + '_ {
        self.transforms.iter().map(|transform| transform.prime.value)
    }

    fn is_parallel(&self) -> bool {
        self.length * self.transforms.len() >= PARALLEL_VALUES
    }

    fn for_each_prime(&self, values: &mut [f64], work: impl Fn(usize, &Transform, &mut [f64]) + Sync) {
        let run = |(k, values): (usize, &mut [f64])| work(k, &self.transforms[k], values);
        parallel::map(values.chunks_exact_mut(self.length).enumerate(), self.is_parallel(), run);
    }

    /// Transforms a sequence that is no longer than the period.
    pub fn forward(&self, digits: &Digits) -> Spectrum {
        assert!(digits.length <= self.length);
        let mut values = vec![0.0; self.length * self.transforms.len()];
        self.for_each_prime(&mut values, |_, transform, values| {
            // A fresh page that is read before it is written faults twice, and interrupts every other thread.
            values.fill(0.0);
            let m = transform.prime.modulus;
            self.isa.run(
                #[inline(always)]
                || {
                    for plane in digits.planes.chunks_exact(digits.length.max(1)).rev() {
                        tick(plane.len() as u64);
                        update(
                            values,
                            plane,
                            #[inline(always)]
                            |value, digit| m.mul(value, (1u64 << DIGIT_BITS) as f64) + digit,
                        );
                    }
                },
            );
            transform.forward(values);
        });
        Spectrum(values)
    }

    /// Transforms a product back, and gives `finish` of each member in `range`.
    ///
    /// `finish` gets the member's residue modulo the product of the primes, as digits in their mixed radix with the
    /// least significant first, and scratch space that is kept between calls.
    pub fn inverse<T: Send>(
        &self,
        product: Product<'_>,
        range: Range<usize>,
        finish: impl Fn(&[u64], &mut Vec<u64>) -> T + Sync,
    ) -> Vec<T> {
        let residues = self.multiply_and_invert(product);
        let block = |start: usize, results: &mut Vec<T>| {
            let width = GARNER_BLOCK.min(range.end - start);
            tick((width * self.transforms.len().pow(2)) as u64);
            let planes = self.garner(&residues, start, width);
            let (mut digits, mut scratch) = ([0; PRIME_COUNT], Vec::new());
            let digits = &mut digits[..self.transforms.len()];
            results.extend((0..width).map(|position| {
                for (k, digit) in digits.iter_mut().enumerate() {
                    *digit = FloatModulus::to_word(planes[k * width + position]);
                }
                finish(digits, &mut scratch)
            }));
        };
        let task_length = if self.is_parallel() { GARNER_TASK } else { range.len().max(1) };
        let task = |first: usize| {
            let end = range.end.min(first + task_length);
            let mut results = Vec::with_capacity(end - first);
            (first..end).step_by(GARNER_BLOCK).for_each(|start| block(start, &mut results));
            results
        };
        let mut parts = parallel::map(range.clone().step_by(task_length), true, task).into_iter();
        let mut results = parts.next().unwrap_or_default();
        results.reserve_exact(range.len() - results.len());
        parts.for_each(|mut part| results.append(&mut part));
        results
    }

    fn multiply_and_invert(&self, product: Product<'_>) -> Vec<f64> {
        let (mut residues, factor, pairs) = match product {
            Product::Square(a) => (a.0, None, None),
            Product::Of(a, b) => (a.0, Some(b), None),
            Product::Sum(pairs) => (vec![0.0; self.length * self.transforms.len()], None, Some(pairs)),
        };
        self.for_each_prime(&mut residues, |k, transform, values| {
            let m = transform.prime.modulus;
            // The length divides p - 1, which gives its inverse.
            let scale = -(((transform.prime.value - 1) / self.length as u64) as f64);
            self.isa.run(
                #[inline(always)]
                || match (factor, pairs) {
                    (None, None) => {
                        for x in values.iter_mut() {
                            *x = m.mul(m.reduce(m.mul(*x, scale)), *x);
                        }
                    }
                    (Some(b), _) => update(
                        values,
                        &b.0[k * self.length..],
                        #[inline(always)]
                        |x, y| m.mul(m.reduce(m.mul(x, scale)), y),
                    ),
                    (_, Some(pairs)) => {
                        values.fill(0.0);
                        for [a, b] in pairs {
                            let (a, b) =
                                (&a.0[k * self.length..][..values.len()], &b.0[k * self.length..][..values.len()]);
                            for j in 0..values.len() {
                                values[j] = m.reduce(values[j] + m.mul(m.reduce(a[j]), b[j]));
                            }
                        }
                        for x in values.iter_mut() {
                            *x = m.mul(*x, scale);
                        }
                    }
                },
            );
            transform.inverse(values);
        });
        residues
    }

    /// The mixed-radix digits of `width` members, one plane for each prime.
    fn garner(&self, residues: &[f64], start: usize, width: usize) -> Vec<f64> {
        let mut planes = Vec::with_capacity(width * self.transforms.len());
        for (k, Transform { prime, .. }) in self.transforms.iter().enumerate() {
            planes.extend_from_slice(&residues[k * self.length + start..][..width]);
            let (m, (earlier, plane)) = (prime.modulus, planes.split_at_mut(k * width));
            self.isa.run(
                #[inline(always)]
                || {
                    for (digits, &inverse) in earlier.chunks_exact(width).zip(&prime.inverses) {
                        update(
                            plane,
                            digits,
                            #[inline(always)]
                            |x, digit| m.mul(x - digit, inverse),
                        );
                    }
                    for x in plane.iter_mut() {
                        *x = m.positive(*x);
                    }
                },
            );
        }
        planes
    }

    /// Writes the number with these mixed-radix digits as limbs.
    #[inline]
    pub fn to_limbs(&self, digits: &[u64], number: &mut Vec<u64>) {
        number.clear();
        for (&digit, radix) in digits.iter().zip(self.primes()).rev() {
            let carry = limbs::scale(number, radix, digit);
            if carry != 0 {
                number.push(carry);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn every_instruction_set_gives_the_cyclic_convolution() {
        let mut random = Random::seeded_by("convolution");
        for length in [64, 128, 512, 1 << 12, 1 << 13, 1 << 15] {
            let a: Vec<u64> = (0..length).map(|_| random.word() >> 8).collect();
            let b: Vec<u64> = (0..length).map(|_| random.word() >> 8).collect();
            let member = |k: usize| (0..length).map(|i| a[i] as u128 * b[(length + k - i) % length] as u128).sum();
            for isa in Isa::available() {
                let plan = Convolution::new(length, 128, isa);
                let [x, y] = [&a, &b].map(|words| plan.forward(&Digits::of_words(words, 56)));
                let back = |product| {
                    plan.inverse(product, 0..length, |digits, number| {
                        plan.to_limbs(digits, number);
                        number.iter().rev().fold(0u128, |n, &limb| n << 64 | limb as u128)
                    })
                };
                let pairs = [[&x, &y], [&y, &x]];
                let (product, twice) = (back(Product::Of(x.clone(), &y)), back(Product::Sum(&pairs)));
                for k in (0..length).step_by(length / 64 + 1) {
                    assert_eq!(product[k], member(k), "{isa:?} at length {length}");
                    assert_eq!(twice[k], 2 * product[k], "{isa:?} at length {length}");
                }
            }
        }
    }

    #[test]
    fn the_primes_lose_under_two_bits() {
        let lost: f64 = transform::primes().iter().map(|prime| 50.0 - (prime.value as f64).log2()).sum();
        assert!(transform::primes().len() == PRIME_COUNT && lost < 2.0, "{lost}");
    }
}
