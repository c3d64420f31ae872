//! Prime fields of several limbs, in Montgomery form ("Modular multiplication without trial division", 1985).
//!
//! An element `a` is kept as `a*R mod p`, with `R = 2^(64 n)` for a prime of `n` limbs. Up to 512 bits no operation
//! allocates, and the loops are unrolled for each length. A product costs 2n² word products.

use std::ops::Range;
use std::sync::Arc;

use bombelli_engine::interrupt::tick;
use bombelli_engine::number::limbs;
use bombelli_engine::number::ntt::{Convolution, Digits, Product};
use bombelli_engine::{Budget, Integer, Random, Result};
use smallvec::{SmallVec, smallvec};

use super::wide_field::Limbs;
use super::{Field, FiniteField, Integers, PrimeField, Ring, Spectral, convolve};

/// From this length of the shorter factor, the transform beats the schoolbook.
const TRANSFORM_LENGTH: usize = 28;
/// The most limbs for which loops are unrolled.
const MAX_UNROLLED: usize = 9;
/// A product of more limbs takes over 50 µs, and looks at the limits on its way.
const UNBROKEN_LIMBS: usize = 256;
/// A sum of so many products is reduced by subtractions, and a longer one by one more product.
const FEW_PRODUCTS: usize = 16;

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
        unrolled!($length, $n => $body, 1 2 3 4 5 6 7 8 9)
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

    /// Adds the multiple of `p` that makes the first `steps` limbs 0, and returns the carry out of `steps + n` limbs.
    #[inline(always)]
    fn clear_low_limbs(&self, t: &mut [u64], steps: usize, n: usize) -> u64 {
        let (p, t) = (&self.0.limbs[..n], &mut t[..steps + n]);
        let mut overflow = 0;
        for k in 0..steps {
            let factor = t[k].wrapping_mul(self.0.inverse);
            let carry = add_row(&mut t[k..k + n], p, factor);
            let sum = u128::from(t[k + n]) + u128::from(carry) + overflow;
            (t[k + n], overflow) = (sum as u64, sum >> 64);
        }
        overflow as u64
    }

    /// `t/2^(64 steps)` modulo `p`, for `t < p*2^(64 steps)` in `steps + n` limbs.
    #[inline(always)]
    fn reduce<'a>(&self, t: &'a mut [u64], steps: usize, n: usize) -> &'a [u64] {
        let overflow = self.clear_low_limbs(t, steps, n);
        let (p, result) = (&self.0.limbs[..n], &mut t[steps..steps + n]);
        let borrow = limbs::subtract(result, p);
        add_if(borrow && overflow == 0, result, p);
        result
    }

    #[inline(always)]
    fn product<'a>(&self, a: &[u64], b: &[u64], t: &'a mut [u64], n: usize) -> &'a [u64] {
        for (k, &factor) in a[..n].iter().enumerate() {
            t[k + n] = add_row(&mut t[k..k + n], &b[..n], factor);
        }
        self.reduce(t, n, n)
    }

    #[inline(always)]
    fn dot_in(&self, a: &[Limbs], b: &[Limbs], t: &mut [u64], n: usize) -> Limbs {
        for (a, b) in a.iter().zip(b) {
            add_wide_product(&mut t[..2 * n + 1], &a[..n], &b[..n], n);
        }
        if a.len().min(b.len()) <= FEW_PRODUCTS {
            return element(self.reduce_few(t, n));
        }
        // The spare limb takes one more step of reduction, which the product undoes.
        self.mul(&element(self.reduce(t, n + 1, n)), &self.0.word)
    }

    /// The sum of each digit times its weight, over 2^64. `t` is `n + 1` zeros.
    #[inline(always)]
    fn weighted_sum(&self, digits: &[u64], weights: &[u64], t: &mut [u64], n: usize) -> Limbs {
        for (&digit, weight) in digits.iter().zip(weights.chunks_exact(n)) {
            t[n] += limbs::add_product(&mut t[..n], &weight[..n], digit);
        }
        element(self.reduce(t, 1, n))
    }

    /// `t/R` modulo `p`, for a sum of products in `2n + 1` limbs. Each product can cost one more subtraction.
    #[inline(always)]
    fn reduce_few<'a>(&self, t: &'a mut [u64], n: usize) -> &'a [u64] {
        let mut spare = self.clear_low_limbs(t, n, n) + t[2 * n];
        let (p, result) = (&self.0.limbs[..n], &mut t[n..2 * n]);
        while spare != 0 || !limbs::is_less(result, p) {
            spare -= u64::from(limbs::subtract(result, p));
        }
        result
    }

    /// Adds to each of the elements that are strung together in `a` the one at its place in `b`.
    #[inline(always)]
    pub(super) fn add_each(&self, a: &mut [u64], b: &[u64]) {
        unrolled!(self.length(), n => for (a, b) in a.chunks_exact_mut(n).zip(b.chunks_exact(n)) {
            add_modulo(&mut a[..n], &b[..n], &self.0.limbs[..n]);
        })
    }

    /// Like [`add_each`](Self::add_each), for differences.
    #[inline(always)]
    pub(super) fn sub_each(&self, a: &mut [u64], b: &[u64]) {
        unrolled!(self.length(), n => for (a, b) in a.chunks_exact_mut(n).zip(b.chunks_exact(n)) {
            subtract_modulo(&mut a[..n], &b[..n], &self.0.limbs[..n]);
        })
    }

    /// Writes a product, and says whether it is other than 0. A factor 0 costs nothing.
    pub(super) fn mul_into(&self, target: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        if is_zero(a) || is_zero(b) {
            target.fill(0);
            return false;
        }
        unrolled!(self.length(), n => match n {
            ..=MAX_UNROLLED => target[..n].copy_from_slice(self.product(a, b, &mut [0; 2 * MAX_UNROLLED], n)),
            _ => target.copy_from_slice(self.product(a, b, &mut vec![0; 2 * n], n)),
        });
        true
    }

    /// Adds a product to a sum of `2n + 1` limbs. A factor 0 costs nothing.
    pub(super) fn add_wide(&self, sum: &mut [u64], a: &[u64], b: &[u64]) {
        if !is_zero(a) && !is_zero(b) {
            unrolled!(self.length(), n => add_wide_product(&mut sum[..2 * n + 1], &a[..n], &b[..n], n));
        }
    }

    /// Writes the value of such a sum to `target`, which is 0, and resets the sum.
    pub(super) fn settle_wide(&self, sum: &mut [u64], target: &mut [u64]) {
        if !is_zero(sum) {
            unrolled!(self.length(), n => target[..n].copy_from_slice(self.reduce_few(&mut sum[..2 * n + 1], n)));
            sum.fill(0);
        }
    }
}

#[inline]
fn is_zero(a: &[u64]) -> bool {
    a.iter().all(|&limb| limb == 0)
}

/// Adds one row of a schoolbook product, and returns its carry.
#[inline(always)]
fn add_row(t: &mut [u64], a: &[u64], factor: u64) -> u64 {
    if t.len() > UNBROKEN_LIMBS {
        tick(t.len() as u64);
    }
    limbs::add_product(t, a, factor)
}

/// Adds `a*b` to the `2n + 1` limbs of `t`. Each carry goes into the next row, so that no branch depends on the data.
#[inline(always)]
fn add_wide_product(t: &mut [u64], a: &[u64], b: &[u64], n: usize) {
    let mut overflow = 0;
    for k in 0..n {
        let carry = add_row(&mut t[k..k + n], b, a[k]);
        let sum = u128::from(t[k + n]) + u128::from(carry) + overflow;
        (t[k + n], overflow) = (sum as u64, sum >> 64);
    }
    t[2 * n] += overflow as u64;
}

#[inline(always)]
fn add_modulo(a: &mut [u64], b: &[u64], p: &[u64]) {
    let (carry, borrow) = (limbs::add(a, b), limbs::subtract(a, p));
    add_if(borrow && !carry, a, p);
}

#[inline(always)]
fn subtract_modulo(a: &mut [u64], b: &[u64], p: &[u64]) {
    add_if(limbs::subtract(a, b), a, p);
}

/// Adds `p` to `a` or not, without a branch: on residues the condition is a coin toss.
#[inline(always)]
fn add_if(condition: bool, a: &mut [u64], p: &[u64]) {
    let (mask, mut carry) = (u64::from(condition).wrapping_neg(), 0);
    for (a, &p) in a.iter_mut().zip(p) {
        let sum = u128::from(*a) + u128::from(p & mask) + carry;
        (*a, carry) = (sum as u64, sum >> 64);
    }
}

/// The element with these limbs. Unlike `from_slice`, this is inlined, so that a known length takes no call to copy.
#[inline(always)]
fn element(limbs: &[u64]) -> Limbs {
    let mut inline = [0; 8];
    let Some(used) = inline.get_mut(..limbs.len()) else { return Limbs::from_slice(limbs) };
    used.copy_from_slice(limbs);
    Limbs::from_buf_and_len(inline, limbs.len())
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
        is_zero(a)
    }
    fn is_one(&self, a: &Limbs) -> bool {
        a.iter().eq(&self.0.one)
    }
    fn weight(&self, _: &Limbs) -> u64 {
        self.length() as u64 + 1
    }

    fn add(&self, a: &Limbs, b: &Limbs) -> Limbs {
        unrolled!(self.length(), n => {
            let mut sum = element(&a[..n]);
            add_modulo(&mut sum[..n], &b[..n], &self.0.limbs[..n]);
            sum
        })
    }

    fn add_assign(&self, a: &mut Limbs, b: &Limbs) {
        self.add_each(a, b);
    }

    fn sub(&self, a: &Limbs, b: &Limbs) -> Limbs {
        unrolled!(self.length(), n => {
            let mut difference = element(&a[..n]);
            subtract_modulo(&mut difference[..n], &b[..n], &self.0.limbs[..n]);
            difference
        })
    }

    fn mul(&self, a: &Limbs, b: &Limbs) -> Limbs {
        unrolled!(self.length(), n => match n {
            ..=MAX_UNROLLED => element(self.product(a, b, &mut [0; 2 * MAX_UNROLLED], n)),
            _ => element(self.product(a, b, &mut vec![0; 2 * n], n)),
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
        unrolled!(self.length(), n => add_wide_product(&mut sum[..2 * n + 1], &a[..n], &b[..n], n));
    }

    fn dot(&self, a: &[Limbs], b: &[Limbs]) -> Limbs {
        unrolled!(self.length(), n => match n {
            ..=MAX_UNROLLED => self.dot_in(a, b, &mut [0; 2 * MAX_UNROLLED + 1], n),
            _ => self.dot_in(a, b, &mut vec![0; 2 * n + 1], n),
        })
    }

    fn settle(&self, sum: &mut Wide) -> Limbs {
        sum.resize(2 * self.length() + 1, 0);
        // The spare limb takes one more step of reduction, which the product undoes.
        let reduced = unrolled!(self.length(), n => element(self.reduce(sum, n + 1, n)));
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

    fn recover(&self, plan: &Convolution, product: Product<'_>, range: Range<usize>) -> Vec<Limbs> {
        // A member carries R twice. The weight of each digit removes one, and brings 2^64 for one step of reduction.
        let mut weight = self.mul(&self.0.word, &padded(&Integer::ONE, self.length()));
        weight = self.mul(&weight, &padded(&Integer::ONE, self.length()));
        let mut weights = Vec::with_capacity(plan.primes().len() * self.length());
        for radix in plan.primes() {
            weights.extend_from_slice(&weight);
            weight = self.mul(&weight, &self.mul(&padded(&radix.into(), self.length()), &self.0.r_squared));
        }
        plan.inverse(product, range, |digits, sum| {
            unrolled!(self.length(), n => match n {
                ..=MAX_UNROLLED => self.weighted_sum(digits, &weights, &mut [0; MAX_UNROLLED + 1], n),
                _ => {
                    sum.clear();
                    sum.resize(n + 1, 0);
                    self.weighted_sum(digits, &weights, sum, n)
                }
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

#[cfg(test)]
mod tests {
    use bombelli_engine::{Limit, Limits};

    use super::*;

    #[test]
    fn one_long_product_obeys_the_limits() {
        let ring = BigField::new(&((Integer::ONE << 40_000) - Integer::ONE));
        let late = Budget::new(Limits::new().timeout(std::time::Duration::ZERO));
        assert_eq!(
            late.enforce(|| Ok(ring.mul(&ring.one(), &ring.one()))).err().and_then(|error| error.limit_reached()),
            Some(Limit::Time)
        );
    }
}
