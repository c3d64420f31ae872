//! Integers of any size that cost no allocation while they fit a machine word.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{Signed, ToPrimitive};

use crate::interrupt::tick;
use crate::{Budget, Error, Limit, Result};

/// No number may have more bits than this.
pub const MAX_BITS: u64 = 1 << 32;
/// `num_bigint` cannot be stopped, so it gets roots of at most so many bits, and powers of so many word operations.
const DIRECT_ROOT_BITS: u64 = 1 << 14;
const UNBROKEN_POWER: u64 = 1 << 24;

/// An integer of any size. Clones share their digits.
///
/// `/` and `%` truncate, and panic on a zero divisor, as they do for Rust's own integers. `>>` rounds down.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Integer(pub(super) Repr);

/// `Big` never holds a value that fits `Small`, so equal numbers have equal representations.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Repr {
    Small(i64),
    Big(Arc<BigInt>),
}

use Repr::{Big, Small};

impl Integer {
    /// The number 0.
    pub const ZERO: Self = Self(Small(0));
    /// The number 1.
    pub const ONE: Self = Self(Small(1));

    /// The number with this sign and these 64-bit digits, the least significant first.
    pub fn from_limbs(negative: bool, limbs: &[u64]) -> Self {
        let length = limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1);
        match limbs[..length] {
            [] => Self::ZERO,
            [limb] => Self::from(if negative { -i128::from(limb) } else { i128::from(limb) }),
            ref limbs => {
                let halves = limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect();
                Self::from(BigInt::from_biguint(if negative { Sign::Minus } else { Sign::Plus }, BigUint::new(halves)))
            }
        }
    }

    /// The 64-bit digits of the absolute value, the least significant first. Zero has none.
    #[inline]
    pub fn limbs(&self) -> impl DoubleEndedIterator<Item = u64> + '_ {
        let (small, big) = match &self.0 {
            Small(n) => ((*n != 0).then_some(n.unsigned_abs()), None),
            Big(n) => (None, Some(n.iter_u64_digits())),
        };
        small.into_iter().chain(big.into_iter().flatten())
    }

    #[inline]
    pub(super) fn big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Small(n) => Cow::Owned(BigInt::from(*n)),
            Big(n) => Cow::Borrowed(n),
        }
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }

    /// Whether this is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1))
    }

    /// -1, 0 or 1.
    #[inline]
    pub fn sign(&self) -> i8 {
        match &self.0 {
            Small(n) => i64::signum(*n) as i8,
            Big(n) if n.is_negative() => -1,
            Big(_) => 1,
        }
    }

    /// Whether this is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        self.sign() < 0
    }

    /// Whether this is above 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        self.sign() > 0
    }

    /// Whether 2 divides this.
    #[inline]
    pub fn is_even(&self) -> bool {
        !self.bit(0)
    }

    /// The absolute value.
    #[must_use]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The length of the absolute value in binary, which is 0 for 0.
    #[inline]
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Small(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Big(n) => n.bits(),
        }
    }

    /// The binary digit of weight `2^index` in the absolute value.
    #[inline]
    pub fn bit(&self, index: u64) -> bool {
        match &self.0 {
            Small(n) => index < 64 && n.unsigned_abs() >> index & 1 == 1,
            Big(n) => n.magnitude().bit(index),
        }
    }

    /// The exponent of the largest power of 2 that divides this, or `None` for 0.
    pub fn trailing_zeros(&self) -> Option<u64> {
        self.big().trailing_zeros()
    }

    /// The binary logarithm of the absolute value, to about 15 digits.
    pub fn log2(&self) -> f64 {
        let shift = self.bits().saturating_sub(62);
        (self >> shift).to_f64().abs().log2() + shift as f64
    }

    /// The value, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(n) => Some(n),
            Big(_) => None,
        }
    }

    /// The value, if it fits.
    #[inline]
    pub fn to_u64(&self) -> Option<u64> {
        match &self.0 {
            Small(n) => u64::try_from(*n).ok(),
            Big(n) => n.to_u64(),
        }
    }

    /// The nearest float, which may be infinite.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Small(n) => *n as f64,
            Big(n) => n.to_f64().unwrap_or(f64::NAN),
        }
    }

    /// Adds `a*b`.
    #[inline]
    pub fn add_mul(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }

    /// The truncated quotient and its remainder. Panics if `divisor` is 0.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        if let (Small(a), Small(b)) = (&self.0, &divisor.0)
            && let Some(quotient) = a.checked_div(*b)
        {
            return (quotient.into(), (a % b).into());
        }
        super::divide::div_rem(&self.big(), &divisor.big())
    }

    /// The quotient rounded down. Panics if `divisor` is 0.
    #[must_use]
    pub fn div_floor(&self, divisor: &Self) -> Self {
        let (quotient, remainder) = self.div_rem(divisor);
        if remainder.sign() * divisor.sign() < 0 { quotient - Self::ONE } else { quotient }
    }

    /// The remainder that has the sign of `divisor`. Panics if `divisor` is 0.
    #[must_use]
    pub fn mod_floor(&self, divisor: &Self) -> Self {
        let remainder = self % divisor;
        if remainder.sign() * divisor.sign() < 0 { remainder + divisor } else { remainder }
    }

    /// The residue of least absolute value, in (-m/2, m/2]. Panics if `modulus` is 0.
    #[must_use]
    pub fn mod_symmetric(&self, modulus: &Self) -> Self {
        let residue = self.mod_floor(modulus);
        if &residue << 1 > *modulus { residue - modulus } else { residue }
    }

    /// The quotient, if `divisor` is not 0 and divides this.
    pub fn div_exact(&self, divisor: &Self) -> Option<Self> {
        let (quotient, remainder) = (!divisor.is_zero()).then(|| self.div_rem(divisor))?;
        remainder.is_zero().then_some(quotient)
    }

    /// The power, for an exponent that is known to be moderate. See [`checked_pow`](Self::checked_pow) otherwise.
    #[must_use]
    pub fn pow(&self, exponent: u64) -> Self {
        let twos = self.trailing_zeros().unwrap_or(0);
        let odd = self >> twos;
        let mut power = Self::ONE;
        for bit in (0..64 - exponent.leading_zeros()).rev() {
            power = &power * &power;
            if exponent >> bit & 1 == 1 {
                power *= &odd;
            }
        }
        power << (twos * exponent)
    }

    /// The power by the absolute value of `exponent`, or a `limit` error if that is too large.
    pub fn checked_pow(&self, exponent: &Self, budget: &Budget) -> Result<Self> {
        if self.bits() <= 1 {
            return Ok(self.pow(if exponent.is_even() { 2 * u64::from(!exponent.is_zero()) } else { 1 }));
        }
        let bits = self.log2() * exponent.to_f64().abs();
        Self::check_size(bits, budget)?;
        let twos = self.trailing_zeros().unwrap_or(0);
        let odd = self >> twos;
        let mut power = Self::ONE;
        for bit in (0..exponent.bits()).rev() {
            budget.spend(power.bits())?;
            power = &power * &power;
            if exponent.bit(bit) {
                power *= &odd;
            }
        }
        Ok(power << (twos * exponent.abs().to_u64().unwrap_or(0)))
    }

    /// Fails with a `limit` error unless a number of so many bits may be computed.
    pub fn check_size(bits: f64, budget: &Budget) -> Result<()> {
        if bits >= MAX_BITS as f64 {
            return Err(Error::limit(Limit::Size, "a number would have more than 2^32 bits"));
        }
        budget.reserve(bits / 8.0, "a number")
    }

    /// The `n`-th root of the absolute value, rounded down. Panics if `n` is 0.
    #[must_use]
    pub fn root_floor(&self, n: u64) -> Self {
        // From just above the root of the leading half, one step of Newton's method overshoots by at most 1.
        let low_bits = (self.bits() / n / 2).saturating_sub(8 + u64::from(n.ilog2()));
        if low_bits >= 64 {
            let (value, n_times) = (self.abs(), Self::from(n));
            let above = ((&value >> (n * low_bits)).root_floor(n) + Self::ONE) << low_bits;
            let root = (&above * (&n_times - Self::ONE) + &value / above.pow(n - 1)) / n_times;
            return if root.pow(n) > value { root - Self::ONE } else { root };
        }
        if n >= self.bits() {
            return Self::from(i64::from(!self.is_zero()));
        }
        if self.bits() <= DIRECT_ROOT_BITS {
            return BigInt::from(self.big().magnitude().nth_root(n as u32)).into();
        }
        // The root is short, so a float starts Newton's method close above it.
        let (value, n_times, log) = (self.abs(), Self::from(n), self.log2() / n as f64);
        let shift = (log as u64).saturating_sub(60);
        let mut root = Self::from(((log - shift as f64).exp2() * (1.0 + 1e-12)) as u64 + 1) << shift;
        loop {
            let next = (&root * (&n_times - Self::ONE) + &value / root.pow(n - 1)) / &n_times;
            if next >= root {
                return root;
            }
            root = next;
        }
    }

    /// The real `n`-th root, if it is an integer. Panics if `n` is 0.
    pub fn root_exact(&self, n: u64) -> Option<Self> {
        let root = self.root_floor(n) * Self::from(i64::from(self.sign()));
        (root.pow(n) == *self).then_some(root)
    }

    /// The power by the absolute value of `exponent`, in `0..modulus`. Panics unless `modulus` is positive.
    #[must_use]
    pub fn pow_mod(&self, exponent: &Self, modulus: &Self) -> Self {
        let operations = (modulus.bits() / 64 + 1).pow(2).saturating_mul(exponent.bits());
        if operations <= UNBROKEN_POWER {
            tick(operations);
            return self.big().modpow(&exponent.abs().big(), &modulus.big()).into();
        }
        let base = self.mod_floor(modulus);
        (0..exponent.bits()).rev().fold(Self::ONE % modulus, |power, bit| {
            let square = &power * &power % modulus;
            if exponent.bit(bit) { square * &base % modulus } else { square }
        })
    }
}

impl Default for Integer {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => a.cmp(b),
            (Small(_), Big(_)) => 0.cmp(&other.sign()),
            (Big(_), Small(_)) => self.sign().cmp(&0),
            (Big(a), Big(b)) => a.cmp(b),
        }
    }
}

impl PartialOrd for Integer {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    fn samples() -> Vec<Integer> {
        let mut random = Random::seeded_by("integers");
        let edges = [0, 1, -1, 2, i64::MAX.into(), i64::MIN.into(), 1 << 63, -(1 << 63) - 1, 1 << 64, i128::MIN];
        edges.map(Integer::from).into_iter().chain((0..40).map(|k| random.integer(5 * k))).collect()
    }

    #[test]
    fn arithmetic_agrees_with_num_bigint() {
        for a in samples() {
            let x = BigInt::from(&a);
            assert_eq!(-&a, Integer::from(-&x));
            assert_eq!(&a << 7, Integer::from(&x << 7));
            assert_eq!(&a >> 70, Integer::from(&x >> 70));
            assert_eq!(a.pow(5), Integer::from(x.pow(5)));
            assert_eq!(Integer::from_limbs(a.is_negative(), &a.limbs().collect::<Vec<_>>()), a);
            assert_eq!(a.to_string().parse::<Integer>().unwrap(), a);
            assert_eq!(a.pow(3).root_exact(3), Some(a.clone()));
            for b in samples() {
                let y = BigInt::from(&b);
                assert_eq!(&a + &b, Integer::from(&x + &y));
                assert_eq!(a.clone() - &b, Integer::from(&x - &y));
                assert_eq!(&a * &b, Integer::from(&x * &y));
                assert_eq!(a.cmp(&b), x.cmp(&y));
                if !b.is_zero() {
                    assert_eq!(a.div_rem(&b), (Integer::from(&x / &y), Integer::from(&x % &y)));
                    assert_eq!(a.div_floor(&b) * &b + a.mod_floor(&b), a);
                }
            }
        }
    }

    #[test]
    fn huge_powers_are_refused_unless_trivial() {
        let (budget, huge) = (Budget::default(), Integer::from(10).pow(30));
        assert_eq!(Integer::from(-1).checked_pow(&(&huge + Integer::ONE), &budget), Ok(Integer::from(-1)));
        assert_eq!(Integer::ZERO.checked_pow(&Integer::ZERO, &budget), Ok(Integer::ONE));
        assert_eq!(Integer::from(-6).checked_pow(&Integer::from(3), &budget), Ok(Integer::from(-216)));
        assert_eq!(Integer::from(2).checked_pow(&huge, &budget).unwrap_err().limit_reached(), Some(Limit::Size));
    }

    #[test]
    fn long_modular_powers_agree_with_num_bigint() {
        let mut random = Random::seeded_by("powers");
        let (base, exponent, modulus) = (random.integer(9000), random.natural(1500), random.natural(8000));
        let power = BigInt::from(&base).modpow(&BigInt::from(&exponent), &BigInt::from(&modulus));
        assert_eq!(base.pow_mod(&exponent, &modulus), power.into());
    }

    #[test]
    fn long_roots_are_exact_on_both_sides_of_a_power() {
        let mut random = crate::Random::seeded_by("roots");
        for (bits, n) in
            [(100, 2), (150, 2), (3000, 2), (700, 3), (400, 17), (500, 1), (3, 9000), (55, 700), (130, 300)]
        {
            let root = random.natural(bits) + Integer::ONE;
            assert_eq!(root.pow(n).root_floor(n), root);
            assert_eq!((root.pow(n) - Integer::ONE).root_floor(n), &root - Integer::ONE);
        }
    }
}
