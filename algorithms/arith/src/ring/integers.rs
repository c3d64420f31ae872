//! The ring of integers.
//!
//! Long polynomials are multiplied modulo several primes, or, where coefficients have thousands of bits, as single
//! integers by Kronecker substitution.

use bombelli_engine::number::ntt::{Convolution, Digits, Product};
use bombelli_engine::number::{ProductSum, limbs};
use bombelli_engine::{Budget, Integer, Result};

use super::{Ring, convolve};
use crate::Dense;

/// From this length of the shorter factor, the transform beats the schoolbook on coefficients of one word.
const TRANSFORM_LENGTH: usize = 128;
/// The same for longer coefficients.
const LONG_TRANSFORM_LENGTH: usize = 12;

/// The ring Z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Integers;

impl Ring for Integers {
    type Element = Integer;
    type Sum = ProductSum;

    fn zero(&self) -> Integer {
        Integer::ZERO
    }
    fn one(&self) -> Integer {
        Integer::ONE
    }
    fn integer(&self, n: &Integer) -> Integer {
        n.clone()
    }
    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }
    #[inline]
    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }
    #[inline]
    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        a + b
    }
    #[inline]
    fn add_assign(&self, a: &mut Integer, b: &Integer) {
        *a += b;
    }
    #[inline]
    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        a - b
    }
    #[inline]
    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        a * b
    }
    fn divide(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        if b.is_one() { Some(a.clone()) } else { a.div_exact(b) }
    }
    #[inline]
    fn accumulate(&self, sum: &mut ProductSum, a: &Integer, b: &Integer) {
        sum.add_product(a, b);
    }
    #[inline]
    fn settle(&self, sum: &mut ProductSum) -> Integer {
        sum.take()
    }
    #[inline]
    fn weight(&self, a: &Integer) -> u64 {
        a.bits() / 64 + 1
    }

    fn checked_pow(&self, a: &Integer, exponent: &Integer, budget: &Budget) -> Result<Integer> {
        a.checked_pow(exponent, budget)
    }

    fn exact_quotient(a: &Dense<Self>, b: &Dense<Self>, budget: &Budget) -> Result<Option<Dense<Self>>> {
        a.quotient_by_packing(b, budget)
    }

    fn convolve(&self, a: &[Integer], b: &[Integer], budget: &Budget) -> Result<Vec<Integer>> {
        let (a_bits, b_bits, shorter) = (Self::max_bits(a), Self::max_bits(b), a.len().min(b.len()));
        if shorter < if a_bits.min(b_bits) < 64 { TRANSFORM_LENGTH } else { LONG_TRANSFORM_LENGTH } {
            return convolve::schoolbook(self, a, b, budget);
        }
        // One bit is for the sign, and one lets the leading digit alone show it.
        let bits = a_bits + b_bits + u64::from(shorter.next_power_of_two().ilog2()) + 2;
        if bits <= Convolution::MAX_BITS { multimodular(a, b, bits, budget) } else { kronecker(a, b, bits, budget) }
    }
}

impl Integers {
    /// The bits of the largest of `numbers`.
    pub fn max_bits(numbers: &[Integer]) -> u64 {
        numbers.iter().map(Integer::bits).max().unwrap_or(0)
    }

    /// The greatest common divisor of `numbers`, which is 0 for none.
    pub fn content(numbers: &[Integer]) -> Integer {
        let mut content =
            numbers.iter().filter(|n| !n.is_zero()).min_by_key(|n| n.bits()).map_or(Integer::ZERO, Integer::abs);
        for n in numbers {
            if content.is_one() {
                break;
            }
            content = content.gcd(n);
        }
        content
    }

    /// The value at `2^bits` of the polynomial with these coefficients, each of fewer bits than that.
    pub fn pack(coefficients: &[Integer], bits: u64) -> Integer {
        let length = (coefficients.len() as u64 * bits / 64) as usize + 3;
        let (mut by_sign, mut magnitude) = ([vec![0; length], vec![0; length]], Vec::new());
        for (c, shift) in coefficients.iter().zip((0..).step_by(bits as usize)) {
            magnitude.clear();
            magnitude.extend(c.limbs());
            limbs::add_shifted(&mut by_sign[usize::from(c.is_negative())], &magnitude, shift);
        }
        Integer::from_limbs(false, &by_sign[0]) - Integer::from_limbs(false, &by_sign[1])
    }

    /// The digits of `n` in base `2^bits` that are least in absolute value, the least significant first.
    pub fn unpack(n: &Integer, bits: u64) -> Vec<Integer> {
        let (magnitude, base): (Vec<u64>, _) = (n.limbs().collect(), Integer::ONE << bits);
        let mut borrowed = false;
        let digit = |k: u64| {
            let starts = (k * bits..(k + 1) * bits).step_by(64);
            let limb = |start: u64| {
                let width = ((k + 1) * bits - start).min(64);
                let high = limbs::field(&magnitude, start + 32, width.saturating_sub(32));
                limbs::field(&magnitude, start, width.min(32)) | high << 32
            };
            let mut digit = Integer::from_limbs(false, &starts.map(limb).collect::<Vec<_>>());
            digit += Integer::from(u8::from(borrowed));
            borrowed = digit.bits() >= bits;
            if borrowed {
                digit -= &base;
            }
            if n.is_negative() { -digit } else { digit }
        };
        (0..n.bits() / bits + 2).map(digit).collect()
    }
}

fn multimodular(a: &[Integer], b: &[Integer], bits: u64, budget: &Budget) -> Result<Vec<Integer>> {
    let length = a.len() + b.len() - 1;
    let plan = convolve::planned(length, bits, budget)?;
    let transform = |numbers: &[Integer]| {
        let (mut digits, mut magnitude) = (Digits::zeros(numbers.len(), Integers::max_bits(numbers)), Vec::new());
        for (position, n) in numbers.iter().enumerate() {
            magnitude.clear();
            magnitude.extend(n.limbs());
            digits.set(position, n.is_negative(), &magnitude, 0..n.bits());
        }
        budget.poll().map(|()| plan.forward(&digits))
    };
    let other = (!std::ptr::eq(a, b)).then(|| transform(b)).transpose()?;
    let modulus: Vec<u64> = plan.primes().map(Integer::from).product::<Integer>().limbs().collect();
    let half = plan.primes().next_back().unwrap_or(0) / 2;
    Ok(plan.inverse(Product::new(transform(a)?, other.as_ref()), 0..length, |digits, number| {
        plan.to_limbs(digits, number);
        let negative = digits[digits.len() - 1] > half;
        if negative {
            number.resize(modulus.len(), 0);
            limbs::subtract(number, &modulus);
            limbs::negate(number);
        }
        Integer::from_limbs(negative, number)
    }))
}

fn kronecker(a: &[Integer], b: &[Integer], bits: u64, budget: &Budget) -> Result<Vec<Integer>> {
    let length = a.len() + b.len() - 1;
    let total = length as f64 * bits as f64;
    budget.reserve(2.0 * total, "a product of polynomials")?;
    budget.spend(total as u64 / 2)?;
    let x = Integers::pack(a, bits);
    let product = if std::ptr::eq(a, b) { &x * &x } else { x * Integers::pack(b, bits) };
    let mut coefficients = Integers::unpack(&product, bits);
    coefficients.resize(length, Integer::ZERO);
    Ok(coefficients)
}
