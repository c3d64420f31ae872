//! Complex floats with an exponent that does not overflow.

use std::ops::{Add, Div, Mul, Neg, Sub};

use bombelli_arith::ball::{Ball, ComplexBall};

/// `(re + i*im)*2^exponent`. Each operation errs by less than 2^-50 of its result, or for a sum, of its operands.
#[derive(Clone, Copy, Debug)]
pub struct Float {
    re: f64,
    im: f64,
    exponent: i64,
}

/// `2^exponent`, or 0 where that is too small.
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023).max(0) as u64) << 52)
}

impl Float {
    pub const ZERO: Self = Self { re: 0.0, im: 0.0, exponent: i64::MIN / 4 };
    pub const ONE: Self = Self { re: 1.0, im: 0.0, exponent: 0 };

    /// The larger part is scaled to lie from 1 to 2.
    #[inline]
    fn new(re: f64, im: f64, exponent: i64) -> Self {
        match (re.abs().max(im.abs()).to_bits() >> 52) as i64 - 1023 {
            -1023 => Self::ZERO,
            shift => Self { re: re * power_of_two(-shift), im: im * power_of_two(-shift), exponent: exponent + shift },
        }
    }

    /// A number near the absolute value `2^log`, in the direction of `(re, im)`, which has about the length 1.
    pub fn polar(log: i64, (re, im): (f64, f64)) -> Self {
        Self::new(re, im, log)
    }

    /// The midpoint of a ball.
    pub fn of(z: &ComplexBall) -> Self {
        let exponent = z.magnitude();
        if z.is_zero() {
            Self::ZERO
        } else {
            Self::new(z.re.scaled(-exponent).to_f64(), z.im.scaled(-exponent).to_f64(), exponent)
        }
    }

    pub fn to_ball(self) -> ComplexBall {
        let part = |x: f64| match (x * power_of_two(52)) as i64 {
            0 => Ball::integer(0),
            mantissa => Ball::dyadic(mantissa, self.exponent - 52),
        };
        ComplexBall { re: part(self.re), im: part(self.im) }
    }

    pub fn is_zero(self) -> bool {
        self.exponent == Self::ZERO.exponent
    }

    /// The absolute value lies from `2^magnitude` to `2^(magnitude + 1.5)`.
    pub fn magnitude(self) -> i64 {
        self.exponent
    }

    /// The reciprocal, or 0 for 0.
    #[inline]
    pub fn reciprocal(self) -> Self {
        let scale = 1.0 / (self.re * self.re + self.im * self.im);
        if self.is_zero() { self } else { Self::new(self.re * scale, -self.im * scale, -self.exponent) }
    }
}

impl Add for Float {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let (a, b) = (power_of_two(self.exponent - exponent), power_of_two(other.exponent - exponent));
        Self::new(self.re * a + other.re * b, self.im * a + other.im * b, exponent)
    }
}

impl Neg for Float {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im, ..self }
    }
}

impl Sub for Float {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Float {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let (re, im) = (self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re);
        Self::new(re, im, self.exponent + other.exponent)
    }
}

impl Div for Float {
    type Output = Self;

    #[inline]
    #[allow(clippy::suspicious_arithmetic_impl)]
    fn div(self, other: Self) -> Self {
        self * other.reciprocal()
    }
}
