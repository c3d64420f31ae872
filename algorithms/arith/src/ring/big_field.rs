//! Prime fields of several limbs, in Montgomery form ("Modular multiplication without trial division", 1985).
//!
//! An element `a` is kept as `a*R mod p`, with `R = 2^(64 n)` for a prime of `n` limbs. Up to 512 bits no operation
//! allocates, and the loops are unrolled for each length. A product costs 2n² word products.

use std::ops::Range;
use std::sync::Arc;

use bombelli_engine::number::limbs;
use bombelli_engine::number::ntt::{Convolution, Digits, Spectrum};
use bombelli_engine::{Budget, Integer, Random, Result};
use smallvec::{SmallVec, smallvec};

use super::wide_field::Limbs;
use super::{Field, FiniteField, Integers, PrimeField, Ring, Spectral, convolve};

/// From this length of the shorter factor, the transform beats the schoolbook.
const TRANSFORM_LENGTH: usize = 20;

/// Room for a sum of products: twice the limbs, and two more.
type Wide = SmallVec<[u64; 18]>;

/// The integers modulo an odd prime of any size. Polynomial algebra takes it as a [`WideField`](super::WideField).
#[derive(Clone, Debug, PartialEq)]
pub struct BigField(Arc<Constants>);

#[derive(Debug, PartialEq)]
struct Constants {
    p: Integer,
    limbs: Limbs,
    /// `-1/p` modulo 2^64.
    inverse: u64,
    one: Limbs,
    r_squared: Limbs,
    /// `2^64` as an element.
    word: Limbs,
}

/// Runs `$body` with `$n` as a constant for short moduli, so that its loops unroll.
macro_rules! unrolled {
    ($length:expr, $n:ident => $body:expr) => {
        unrolled!($length, $n => $body, 2 3 4 5 6 8)
    };
    ($length:expr, $n:ident => $body:expr, $($fixed:literal)*) => {
        match $length {
            $($fixed => {
                let $n = $fixed;
                $body
            })*
            $n => $body,
        }
    };
}

impl BigField {
    /// The integers modulo an odd `p > 1`. The caller sees to it that `p` is prime, or else uses them as a ring only.
    pub fn new(p: &Integer) -> Self {
        let limbs: Limbs = p.limbs().collect();
        let n = limbs.len();
        let inverse = (0..6).fold(1u64, |x, _| x.wrapping_mul(2u64.wrapping_sub(limbs[0].wrapping_mul(x))));
        let power = |words: usize| padded(&((Integer::ONE << (64 * words as u64)) % p), n);
        let (one, r_squared, word) = (power(n), power(2 * n), power(n + 1));
        Self(Arc::new(Constants { p: p.clone(), limbs, inverse: inverse.wrapping_neg(), one, r_squared, word }))
    }

    #[inline(always)]
    fn length(&self) -> usize {
        self.0.limbs.len()
    }

    /// `t/2^(64 steps)` modulo `p`, for `t < p*2^(64 steps)` in `steps + n` limbs.
    #[inline(always)]
    fn reduce(&self, t: &mut [u64], steps: usize, n: usize) -> Limbs {
        let (p, t) = (&self.0.limbs[..n], &mut t[..steps + n]);
        let mut overflow = 0;
        for k in 0..steps {
            let factor = t[k].wrapping_mul(self.0.inverse);
            let carry = limbs::add_product(&mut t[k..k + n], p, factor);
            let sum = u128::from(t[k + n]) + u128::from(carry) + overflow;
            (t[k + n], overflow) = (sum as u64, sum >> 64);
        }
        let result = &mut t[steps..];
        if overflow != 0 || !limbs::is_less(result, p) {
            limbs::subtract(result, p);
        }
        Limbs::from_slice(result)
    }

    #[inline(always)]
    fn product(&self, a: &[u64], b: &[u64], t: &mut [u64], n: usize) -> Limbs {
        for (k, &factor) in a[..n].iter().enumerate() {
            t[k + n] = limbs::add_product(&mut t[k..k + n], &b[..n], factor);
        }
        self.reduce(t, n, n)
    }
}

fn padded(n: &Integer, length: usize) -> Limbs {
    n.limbs().chain(std::iter::repeat(0)).take(length).collect()
}

impl Ring for BigField {
    type Element = Limbs;
    type Sum = Wide;

    fn zero(&self) -> Limbs {
        smallvec![0; self.length()]
    }
    fn one(&self) -> Limbs {
        self.0.one.clone()
    }
    fn integer(&self, n: &Integer) -> Limbs {
        self.mul(&padded(&n.mod_floor(&self.0.p), self.length()), &self.0.r_squared)
    }
    fn characteristic(&self) -> Integer {
        self.0.p.clone()
    }
    fn is_zero(&self, a: &Limbs) -> bool {
        a.iter().all(|&limb| limb == 0)
    }
    fn weight(&self, _: &Limbs) -> u64 {
        self.length() as u64 + 1
    }

    fn add(&self, a: &Limbs, b: &Limbs) -> Limbs {
        let mut sum = Limbs::from_slice(a);
        self.add_assign(&mut sum, b);
        sum
    }

    fn add_assign(&self, a: &mut Limbs, b: &Limbs) {
        if limbs::add(a, b) || !limbs::is_less(a, &self.0.limbs) {
            limbs::subtract(a, &self.0.limbs);
        }
    }

    fn sub(&self, a: &Limbs, b: &Limbs) -> Limbs {
        let mut difference = Limbs::from_slice(a);
        if limbs::subtract(&mut difference, b) {
            limbs::add(&mut difference, &self.0.limbs);
        }
        difference
    }

    fn mul(&self, a: &Limbs, b: &Limbs) -> Limbs {
        unrolled!(self.length(), n => match n {
            ..=8 => self.product(a, b, &mut [0; 16], n),
            _ => self.product(a, b, &mut vec![0; 2 * n], n),
        })
    }

    fn divide(&self, a: &Limbs, b: &Limbs) -> Option<Limbs> {
        Some(self.mul(a, &self.integer(&self.residue(b).inverse_mod(&self.0.p)?)))
    }

    #[inline]
    fn accumulate(&self, sum: &mut Wide, a: &Limbs, b: &Limbs) {
        if sum.is_empty() {
            sum.resize(2 * self.length() + 1, 0);
        }
        unrolled!(self.length(), n => limbs::add_long_product(&mut sum[..2 * n + 1], &a[..n], &b[..n]));
    }

    fn settle(&self, sum: &mut Wide) -> Limbs {
        sum.resize(2 * self.length() + 1, 0);
        // The spare limb takes one more step of reduction, which the product undoes.
        let reduced = unrolled!(self.length(), n => self.reduce(sum, n + 1, n));
        sum.fill(0);
        self.mul(&reduced, &self.0.word)
    }

    fn convolve(&self, a: &[Limbs], b: &[Limbs], budget: &Budget) -> Result<Vec<Limbs>> {
        if self.spectral().is_some() {
            return convolve::in_ring(self, a, b, budget);
        }
        let [a, b] = [a, b].map(|elements| elements.iter().map(|a| self.residue(a)).collect::<Vec<_>>());
        Ok(Integers.convolve(&a, &b, budget)?.iter().map(|n| self.integer(n)).collect())
    }

    fn spectral(&self) -> Option<&dyn Spectral<Limbs>> {
        (2 * self.element_bits() + 32 <= Convolution::MAX_BITS).then_some(self)
    }
}

impl Spectral<Limbs> for BigField {
    fn element_bits(&self) -> u64 {
        self.0.p.bits()
    }

    fn transform_length(&self) -> usize {
        TRANSFORM_LENGTH
    }

    fn digits(&self, elements: &[Limbs]) -> Digits {
        let bits = self.element_bits();
        let mut digits = Digits::zeros(elements.len(), bits);
        elements.iter().enumerate().for_each(|(position, a)| digits.set(position, false, a, 0..bits));
        digits
    }

    fn recover(&self, plan: &Convolution, a: Spectrum, b: Option<&Spectrum>, range: Range<usize>) -> Vec<Limbs> {
        // A member carries R twice. The weight of each digit removes one, and brings 2^64 for one step of reduction.
        let mut weight = self.mul(&self.0.word, &padded(&Integer::ONE, self.length()));
        weight = self.mul(&weight, &padded(&Integer::ONE, self.length()));
        let mut weights = Vec::with_capacity(plan.primes().len() * self.length());
        for radix in plan.primes() {
            weights.extend_from_slice(&weight);
            weight = self.mul(&weight, &self.mul(&padded(&radix.into(), self.length()), &self.0.r_squared));
        }
        plan.inverse(a, b, range, |digits, sum| {
            unrolled!(self.length(), n => {
                sum.clear();
                sum.resize(n + 1, 0);
                for (&digit, weight) in digits.iter().zip(weights.chunks_exact(n)) {
                    sum[n] += limbs::add_product(&mut sum[..n], &weight[..n], digit);
                }
                self.reduce(sum, 1, n)
            })
        })
    }
}

impl Field for BigField {}

impl FiniteField for BigField {
    fn order(&self) -> Integer {
        self.0.p.clone()
    }

    fn random(&self, random: &mut Random) -> Limbs {
        padded(&(random.natural(self.0.p.bits() + 64) % &self.0.p), self.length())
    }
}

impl PrimeField for BigField {
    fn residue(&self, a: &Limbs) -> Integer {
        Integer::from_limbs(false, &self.mul(a, &padded(&Integer::ONE, self.length())))
    }
}
