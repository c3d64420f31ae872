//! Binary fractions, which need no gcd, and balls around them.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Integer, Rational, Result};

/// Polynomials up to this length are evaluated by Horner's rule.
const HORNER_LENGTH: usize = 64;

/// `mantissa * 2^exponent`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dyadic {
    pub mantissa: Integer,
    pub exponent: i64,
}

/// `n * 2^shift`, rounded down.
pub(crate) fn shifted(n: &Integer, shift: i64) -> Integer {
    if shift >= 0 { n << shift as u64 } else { n >> shift.unsigned_abs() }
}

/// `2^(step*degree)` times the value at `mantissa/2^step`. Halving the list keeps the products balanced.
fn homogeneous_value(coefficients: &[Integer], mantissa: &Integer, step: u64) -> Integer {
    if coefficients.len() <= HORNER_LENGTH {
        let horner = |value: Integer, (c, k): (&Integer, u64)| value * mantissa + (c << (step * k));
        return coefficients.iter().rev().zip(0..).fold(Integer::ZERO, horner);
    }
    let (low, high) = coefficients.split_at(coefficients.len() / 2);
    let upper = homogeneous_value(high, mantissa, step);
    let upper = if upper.is_zero() { upper } else { upper * mantissa.pow(low.len() as u64) };
    upper + (homogeneous_value(low, mantissa, step) << (step * high.len() as u64))
}

/// `2^exponent`, for an exponent within the range of normal floats.
pub(crate) fn float_power(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

impl Dyadic {
    pub fn new(mantissa: impl Into<Integer>, exponent: i64) -> Self {
        Self { mantissa: mantissa.into(), exponent }
    }

    /// The exact value of a finite float.
    pub fn from_float(x: f64) -> Self {
        let (field, fraction) = ((x.to_bits() >> 52 & 0x7ff) as i64, (x.to_bits() & ((1 << 52) - 1)) as i64);
        let magnitude = if field == 0 { fraction << 1 } else { fraction | 1 << 52 };
        Self::new(if x < 0.0 { -magnitude } else { magnitude }, field - 1075).reduced()
    }

    /// The greatest multiple of `2^exponent` that is not above `numerator/denominator`.
    pub fn quotient(numerator: &Integer, denominator: &Integer, exponent: i64) -> Self {
        let (up, down) = ((-exponent).max(0) as u64, exponent.max(0) as u64);
        Self::new((numerator << up).div_floor(&(denominator << down)), exponent)
    }

    pub fn to_rational(&self) -> Rational {
        let Self { mantissa, exponent } = self.reduced();
        Rational::new_raw(mantissa << exponent.max(0) as u64, Integer::ONE << (-exponent).max(0) as u64)
    }

    /// The same number with an odd mantissa, or as `0 * 2^0`.
    pub fn reduced(&self) -> Self {
        let zeros = match self.mantissa.to_i64() {
            Some(0) => return Self::default(),
            Some(small) => small.trailing_zeros().into(),
            None => self.mantissa.trailing_zeros().unwrap_or(0),
        };
        Self::new(&self.mantissa >> zeros, self.exponent + zeros as i64)
    }

    pub fn sign(&self) -> i8 {
        self.mantissa.sign()
    }

    pub fn abs(&self) -> Self {
        Self::new(self.mantissa.abs(), self.exponent)
    }

    /// The `k` with `2^(k - 1) <= |self| < 2^k`, or a very low number for 0.
    pub fn magnitude(&self) -> i64 {
        if self.mantissa.is_zero() { i64::MIN / 4 } else { self.mantissa.bits() as i64 + self.exponent }
    }

    /// The product with `2^shift`.
    pub fn scaled(&self, shift: i64) -> Self {
        Self::new(self.mantissa.clone(), self.exponent + shift)
    }

    /// The quotient by `2^exponent`, rounded down.
    pub fn floor_at(&self, exponent: i64) -> Integer {
        shifted(&self.mantissa, self.exponent - exponent)
    }

    /// The quotient by `2^exponent`, rounded up.
    pub fn ceil_at(&self, exponent: i64) -> Integer {
        -(-self).floor_at(exponent)
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let exponent = self.exponent.min(other.exponent);
        self.floor_at(exponent).cmp(&other.floor_at(exponent))
    }

    pub fn compare_rational(&self, other: &Rational) -> Ordering {
        Self::new(&self.mantissa * other.denom(), self.exponent).compare(&Self::new(other.numer().clone(), 0))
    }

    /// The exact value of the polynomial with these coefficients.
    pub fn evaluate(&self, coefficients: &[Integer]) -> Self {
        let point = self.reduced();
        let (mantissa, step) = (&point.mantissa << point.exponent.max(0) as u64, (-point.exponent).max(0) as u64);
        let value = homogeneous_value(coefficients, &mantissa, step);
        Self::new(value, -(step as i64) * (coefficients.len() as i64 - 1))
    }

    /// What [`evaluate`](Self::evaluate) costs in steps.
    pub fn evaluation_steps(&self, coefficients: &[Integer]) -> u64 {
        let (count, bits) = (coefficients.len() as u64, self.mantissa.bits() + self.exponent.unsigned_abs());
        let words = (count * bits / 2 + coefficients.iter().map(Integer::bits).max().unwrap_or(0)) / 64;
        count * (30 + words * (2 + self.mantissa.bits() / 128))
    }

    fn combine(&self, other: &Self, operation: impl Fn(Integer, Integer) -> Integer) -> Self {
        let exponent = match (self.sign(), other.sign()) {
            (0, _) => other.exponent,
            (_, 0) => self.exponent,
            _ => self.exponent.min(other.exponent),
        };
        Self::new(operation(self.floor_at(exponent), other.floor_at(exponent)), exponent)
    }
}

impl Add for &Dyadic {
    type Output = Dyadic;
    fn add(self, other: Self) -> Dyadic {
        self.combine(other, |a, b| a + b)
    }
}

impl Sub for &Dyadic {
    type Output = Dyadic;
    fn sub(self, other: Self) -> Dyadic {
        self.combine(other, |a, b| a - b)
    }
}

impl Mul for &Dyadic {
    type Output = Dyadic;
    fn mul(self, other: Self) -> Dyadic {
        Dyadic::new(&self.mantissa * &other.mantissa, self.exponent + other.exponent)
    }
}

impl Neg for &Dyadic {
    type Output = Dyadic;
    fn neg(self) -> Dyadic {
        Dyadic::new(-&self.mantissa, self.exponent)
    }
}

/// Radii are rounded up to this many bits, so that their products fit a word.
const RADIUS_BITS: i64 = 30;

/// The numbers within `radius` of `centre`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ball {
    pub centre: Dyadic,
    pub radius: Dyadic,
}

/// An upper bound on the absolute value, with a short mantissa.
fn bound(x: &Dyadic) -> Dyadic {
    match x.mantissa.bits() as i64 - RADIUS_BITS {
        ..=0 => x.abs(),
        excess => Dyadic::new((&x.mantissa >> excess as u64).abs() + Integer::ONE, x.exponent + excess),
    }
}

/// An upper bound on the sum of two radii, with a short mantissa.
fn add_radii(a: &Dyadic, b: &Dyadic) -> Dyadic {
    let exponent = a.magnitude().max(b.magnitude()) - RADIUS_BITS;
    match (a.sign(), b.sign()) {
        (0, _) => bound(b),
        (_, 0) => bound(a),
        _ => Dyadic::new(a.ceil_at(exponent) + b.ceil_at(exponent), exponent),
    }
}

impl Ball {
    pub fn exact(centre: Dyadic) -> Self {
        Self { centre, radius: Dyadic::default() }
    }

    pub fn between(low: &Dyadic, high: &Dyadic) -> Self {
        Self { centre: (low + high).scaled(-1), radius: bound(&(high - low).scaled(-1)) }
    }

    /// A ball around `value` with about `bits` significant bits.
    pub fn rational(value: &Rational, bits: u64) -> Self {
        if let Some(integer) = value.as_integer() {
            return Self::exact(Dyadic::new(integer.clone(), 0));
        }
        let exponent = value.numer().bits() as i64 - value.denom().bits() as i64 - bits as i64;
        Self { centre: Dyadic::quotient(value.numer(), value.denom(), exponent), radius: Dyadic::new(1, exponent) }
    }

    pub fn low(&self) -> Dyadic {
        &self.centre - &self.radius
    }

    pub fn high(&self) -> Dyadic {
        &self.centre + &self.radius
    }

    /// The sign, if all numbers in the ball share it.
    pub fn sign(&self) -> Option<i8> {
        (self.radius.sign() == 0 || self.centre.abs().compare(&self.radius).is_gt()).then(|| self.centre.sign())
    }

    pub fn add(&self, other: &Self, bits: u64) -> Self {
        Self::rounded(&self.centre + &other.centre, add_radii(&self.radius, &other.radius), bits)
    }

    pub fn mul(&self, other: &Self, bits: u64) -> Self {
        let left = &add_radii(&bound(&self.centre), &self.radius) * &bound(&other.radius);
        let right = &bound(&other.centre) * &bound(&self.radius);
        Self::rounded(&self.centre * &other.centre, add_radii(&left, &right), bits)
    }

    /// The reciprocal, if the ball does not hold 0.
    pub fn reciprocal(&self, bits: u64) -> Option<Self> {
        self.sign().filter(|&sign| sign != 0)?;
        let invert = |x: Dyadic| Self::rational(&x.to_rational().recip(), bits);
        Some(Self::between(&invert(self.high()).low(), &invert(self.low()).high()))
    }

    /// Encloses the values of the polynomial whose coefficients lie in these balls.
    pub fn evaluate(&self, coefficients: &[Self], bits: u64) -> Self {
        coefficients.iter().rfold(Self::default(), |value, c| value.mul(self, bits).add(c, bits))
    }

    /// About how many leading bits of the centre are certain.
    pub fn accuracy(&self) -> i64 {
        if self.radius.sign() == 0 { i64::MAX } else { self.centre.magnitude() - self.radius.magnitude() }
    }

    /// Encloses the values of a polynomial over Z, to `bits` below its largest term. The error is bounded beforehand, so
    /// this is quicker than [`evaluate`](Self::evaluate). The centre is not 0, and the radius is below 1/(4 degree) of it.
    pub fn evaluate_integral(&self, coefficients: &[Integer], bits: u64, budget: &Budget) -> Result<Self> {
        let (x, count) = (&self.centre, coefficients.len() as u64);
        budget.spend(count * (160 + (bits / 64 + 1) * (x.mantissa.bits() / 64 + 4)))?;
        // Each power of x is below twice, and above a quarter of, 2 to this power.
        let fraction = x.mantissa.log2() - x.mantissa.bits() as f64;
        let size = |power: usize| power as i64 * x.magnitude() + (power as f64 * fraction).ceil() as i64;
        let terms = coefficients.iter().enumerate().filter(|(_, c)| !c.is_zero());
        let Some(top) = terms.map(|(power, c)| c.bits() as i64 + size(power)).max() else { return Ok(Self::default()) };
        let shifted = |n: &Integer, shift: i64| if shift < 0 { n >> shift.unsigned_abs() } else { n << shift as u64 };
        let mut value = Dyadic::default();
        for (power, c) in coefficients.iter().enumerate().rev() {
            let unit = top - bits as i64 - size(power);
            let product = shifted(&(&value.mantissa * &x.mantissa), value.exponent + x.exponent - unit);
            value = Dyadic::new(product + shifted(c, -unit), unit);
        }
        // Each step loses 2 units. The derivative, anywhere in the ball, is below 4*count^2*2^top/|x|.
        let rounding = Dyadic::new(4 * count, top - bits as i64);
        let spread = &Dyadic::new(Integer::from(count).pow(2), top + 3 - x.magnitude()) * &self.radius;
        Ok(Self { centre: value, radius: add_radii(&rounding, &spread) })
    }

    fn rounded(centre: Dyadic, radius: Dyadic, bits: u64) -> Self {
        if centre.mantissa.bits() <= bits {
            return Self { centre, radius };
        }
        let exponent = centre.magnitude() - bits as i64;
        let radius = add_radii(&radius, &Dyadic::new(1, exponent));
        Self { centre: Dyadic::new(centre.floor_at(exponent), exponent), radius }
    }
}
