//! The number-theoretic transform modulo one prime: radix 4, depth first, O(n log n).
//!
//! Block `j` of a level holds a polynomial modulo `x^m - w[j]^2`, and splits into blocks `2j` and `2j + 1`. So one
//! table in bit-reversed order serves every length (Bernstein, "Multidigit multiplication for mathematicians", 2001).
//! The order of the values is private: they are only multiplied pointwise and transformed back.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::FloatModulus;
use crate::interrupt::tick;
use crate::simd::{Isa, update};

/// The floats in the widest vector.
const LANES: usize = 8;
/// The shortest transform: a square of lanes, which is transposed for the last three levels.
pub const MIN_LENGTH: usize = LANES * LANES;
/// Each prime is 1 modulo `2^TWO_ADICITY`, which bounds the length.
const TWO_ADICITY: u32 = 32;
/// How many primes there are.
pub const PRIME_COUNT: usize = 64;
/// Each prime keeps the twiddle factors of this length; longer transforms make their own.
const KEPT_LENGTH: usize = 1 << 14;
/// Blocks up to this length fit the first cache, and are finished level by level.
const CACHED_BLOCK: usize = 1 << 11;

/// A prime just below 2^50 with roots of unity.
#[derive(Debug)]
pub struct Prime {
    pub value: u64,
    pub modulus: FloatModulus,
    /// The inverses of the primes before this one.
    pub inverses: Vec<f64>,
    /// A root of unity of order `2^TWO_ADICITY`, and its inverse.
    roots: [f64; 2],
    kept: OnceLock<[Vec<f64>; 2]>,
}

/// The largest primes of the form, proved by Proth's theorem.
pub fn primes() -> &'static [Prime] {
    static PRIMES: OnceLock<Vec<Prime>> = OnceLock::new();
    PRIMES.get_or_init(|| {
        let mut primes: Vec<Prime> = Vec::new();
        for odd in (0..FloatModulus::BOUND >> TWO_ADICITY).rev().step_by(2) {
            let value = (odd << TWO_ADICITY) + 1;
            let modulus = FloatModulus::new(value);
            if value.is_multiple_of(3) || modulus.pow(3.0, value / 2) != -1.0 {
                continue;
            }
            let invert = |a: f64| modulus.pow(modulus.reduce(a), value - 2);
            let root = modulus.pow(3.0, odd);
            let inverses = primes.iter().map(|earlier| invert(earlier.value as f64)).collect();
            primes.push(Prime { value, modulus, inverses, roots: [root, invert(root)], kept: OnceLock::new() });
            if primes.len() == PRIME_COUNT {
                break;
            }
        }
        primes
    })
}

impl Prime {
    fn twiddles(&self, length: usize, isa: Isa) -> [Vec<f64>; 2] {
        let m = self.modulus;
        self.roots.map(|root| {
            let mut table = vec![1.0; length / 2];
            for level in 0..table.len().ilog2() {
                let step = m.pow(root, 1 << (TWO_ADICITY - 2 - level));
                tick(1 << level);
                let (known, next) = table.split_at_mut(1 << level);
                isa.run(
                    #[inline(always)]
                    || {
                        update(
                            next,
                            known,
                            #[inline(always)]
                            |_, known| m.reduce(m.mul(known, step)),
                        )
                    },
                );
            }
            table
        })
    }
}

/// The transforms of one length modulo one prime.
#[derive(Debug)]
pub struct Transform {
    pub prime: &'static Prime,
    twiddles: Cow<'static, [Vec<f64>; 2]>,
    isa: Isa,
}

impl Transform {
    /// Prepares for powers of two from [`MIN_LENGTH`] to `length`.
    pub fn new(prime: &'static Prime, length: usize, isa: Isa) -> Self {
        let twiddles = match length {
            ..=KEPT_LENGTH => Cow::Borrowed(prime.kept.get_or_init(|| prime.twiddles(KEPT_LENGTH, isa))),
            _ => Cow::Owned(prime.twiddles(length, isa)),
        };
        Self { prime, twiddles, isa }
    }

    /// Coefficients to values. Both are within `2.5 p` of 0.
    pub fn forward(&self, data: &mut [f64]) {
        self.block::<false>(data, 0);
    }

    /// Values to coefficients times the length. Both are within `p` of 0.
    pub fn inverse(&self, data: &mut [f64]) {
        self.block::<true>(data, 0);
    }

    fn block<const INVERSE: bool>(&self, data: &mut [f64], index: usize) {
        let kernel = Kernel::<INVERSE> { m: self.prime.modulus, w: &self.twiddles[usize::from(INVERSE)] };
        tick(4 * data.len() as u64);
        if data.len() <= CACHED_BLOCK {
            return self.isa.run(
                #[inline(always)]
                || kernel.all_levels(data, index),
            );
        }
        let top_levels = |data: &mut [f64]| {
            self.isa.run(
                #[inline(always)]
                || kernel.two_levels(data, index),
            );
        };
        if !INVERSE {
            top_levels(data);
        }
        for (k, quarter) in data.chunks_exact_mut(data.len() / 4).enumerate() {
            self.block::<INVERSE>(quarter, 4 * index + k);
        }
        if INVERSE {
            top_levels(data);
        }
    }
}

#[derive(Clone, Copy)]
struct Kernel<'a, const INVERSE: bool> {
    m: FloatModulus,
    w: &'a [f64],
}

impl<const INVERSE: bool> Kernel<'_, INVERSE> {
    #[inline(always)]
    fn radix_2(self, [x, y]: [f64; 2], w: f64) -> [f64; 2] {
        let m = self.m;
        if INVERSE {
            return [m.reduce(x + y), m.mul(x - y, w)];
        }
        let (x, y) = (m.reduce(x), m.mul(y, w));
        [x + y, x - y]
    }

    #[inline(always)]
    fn radix_4(self, x: [f64; 4], [w, even, odd]: [f64; 3]) -> [f64; 4] {
        let m = self.m;
        if INVERSE {
            let (a, b, c, d) = (x[0] + x[1], m.mul(x[0] - x[1], even), x[2] + x[3], m.mul(x[2] - x[3], odd));
            return [m.reduce(a + c), m.reduce(b + d), m.mul(a - c, w), m.mul(b - d, w)];
        }
        let (a, c, d) = (m.reduce(x[0]), m.mul(x[2], w), m.mul(x[3], w));
        let (b, d) = (m.mul(x[1] + d, even), m.mul(x[1] - d, odd));
        [a + c + b, a + c - b, a - c + d, a - c - d]
    }

    #[inline(always)]
    fn one_level(self, data: &mut [f64], index: usize) {
        let (w, (low, high)) = (self.w[index], data.split_at_mut(data.len() / 2));
        let high = &mut high[..low.len()];
        for k in 0..low.len() {
            [low[k], high[k]] = self.radix_2([low[k], high[k]], w);
        }
    }

    #[inline(always)]
    fn two_levels(self, data: &mut [f64], index: usize) {
        let w = [self.w[index], self.w[2 * index], self.w[2 * index + 1]];
        let (vectors, _) = data.as_chunks_mut::<LANES>();
        let (low, high) = vectors.split_at_mut(vectors.len() / 2);
        let ((a, b), (c, d)) = (low.split_at_mut(low.len() / 2), high.split_at_mut(high.len() / 2));
        let (b, c, d) = (&mut b[..a.len()], &mut c[..a.len()], &mut d[..a.len()]);
        for k in 0..a.len() {
            let mut x = [a[k], b[k], c[k], d[k]];
            #[expect(clippy::needless_range_loop, reason = "one lane of four vectors")]
            for l in 0..LANES {
                [x[0][l], x[1][l], x[2][l], x[3][l]] = self.radix_4([x[0][l], x[1][l], x[2][l], x[3][l]], w);
            }
            [a[k], b[k], c[k], d[k]] = x;
        }
    }

    /// The last three levels of eight blocks of eight, one block in each lane.
    #[inline(always)]
    fn last_levels(self, square: &mut [f64; MIN_LENGTH], index: usize) {
        let first: &[f64; LANES] = self.w[LANES * index..].first_chunk().expect("the table is long enough");
        let second: &[f64; 2 * LANES] = self.w[2 * LANES * index..].first_chunk().expect("the table is long enough");
        let third: &[f64; 4 * LANES] = self.w[4 * LANES * index..].first_chunk().expect("the table is long enough");
        let source = *square;
        for l in 0..LANES {
            let mut x = [0.0; 8];
            for k in 0..8 {
                x[k] = source[if INVERSE { LANES * k + l } else { LANES * l + k }];
            }
            for stage in 0..2 {
                if (stage == 0) == INVERSE {
                    [x[0], x[1], x[2], x[3]] =
                        self.radix_4([x[0], x[1], x[2], x[3]], [second[2 * l], third[4 * l], third[4 * l + 1]]);
                    [x[4], x[5], x[6], x[7]] =
                        self.radix_4([x[4], x[5], x[6], x[7]], [second[2 * l + 1], third[4 * l + 2], third[4 * l + 3]]);
                } else {
                    for k in 0..4 {
                        [x[k], x[k + 4]] = self.radix_2([x[k], x[k + 4]], first[l]);
                    }
                }
            }
            for k in 0..8 {
                square[if INVERSE { LANES * l + k } else { LANES * k + l }] = x[k];
            }
        }
    }

    #[inline(always)]
    fn all_levels(self, data: &mut [f64], index: usize) {
        let length = data.len();
        let levels = (length / LANES).ilog2();
        // Pass 0 is the odd level out, if any; then come the pairs of levels, and then the last three.
        let passes = levels / 2 + 2;
        for step in 0..passes {
            let pass = if INVERSE { passes - 1 - step } else { step };
            if pass == passes - 1 {
                for (k, square) in data.as_chunks_mut().0.iter_mut().enumerate() {
                    self.last_levels(square, index * (length / MIN_LENGTH) + k);
                }
            } else if pass > 0 {
                let depth = levels % 2 + 2 * (pass - 1);
                for (k, block) in data.chunks_exact_mut(length >> depth).enumerate() {
                    self.two_levels(block, (index << depth) + k);
                }
            } else if levels % 2 == 1 {
                self.one_level(data, index);
            }
        }
    }
}
