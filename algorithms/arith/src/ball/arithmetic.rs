//! The field operations, roots and integer powers of balls. Each costs a few products at the working precision.

use bombelli_engine::{Budget, Error, Integer, Limit, Rational, Result};

use super::Ball;

/// A radius keeps this many bits. Bits of the midpoint far below the radius say nothing, and are dropped with it.
const RADIUS_BITS: u64 = 30;
/// The binary logarithm of the largest exponent. Sums of a few exponents fit a word, and an `f64` holds them exactly.
pub(super) const EXPONENT_BITS: i64 = 48;

/// A working precision, and the budget that operations at it spend from.
#[derive(Clone, Copy, Debug)]
pub struct Precision<'a> {
    pub(super) bits: u64,
    pub(super) budget: &'a Budget,
}

impl<'a> Precision<'a> {
    /// Midpoints of so many bits, unless such numbers are too large.
    pub fn new(bits: u64, budget: &'a Budget) -> Result<Self> {
        // A series holds numbers of several times the precision.
        Integer::check_size(8.0 * bits as f64, budget)?;
        Ok(Self { bits: bits.max(8), budget })
    }

    /// The bits of a midpoint.
    pub fn bits(self) -> u64 {
        self.bits
    }

    /// A precision that is higher by `extra` bits, if that is positive.
    pub(super) fn raised(self, extra: i64) -> Result<Self> {
        Self::new(self.bits + extra.max(0) as u64, self.budget)
    }

    /// A ball of this precision that holds `x`.
    pub fn rounded(self, x: Ball) -> Result<Ball> {
        self.budget.spend(40 + x.middle.bits() / 2)?;
        if x.is_zero() {
            return Ok(Ball::integer(0));
        }
        let excess = x.middle.bits().saturating_sub(self.bits).max(x.radius.bits().saturating_sub(RADIUS_BITS));
        let x = if excess == 0 { x } else { x.in_units(x.exponent + excess as i64) };
        if x.exponent.abs() >> EXPONENT_BITS == 0 { Ok(x) } else { Err(out_of_range()) }
    }

    /// A ball around a fraction.
    pub fn rational(self, value: &Rational) -> Result<Ball> {
        let part = |n: &Integer| self.raised(4)?.rounded(Ball::integer(n.clone()));
        if value.is_integer() {
            return self.rounded(Ball::integer(value.numer().clone()));
        }
        self.quotient(&part(value.numer())?, &part(value.denom())?)
    }

    /// A ball that holds both and all that lies between them.
    pub fn hull(self, a: &Ball, b: &Ball) -> Result<Ball> {
        let (middle, reach) = (self.add(a, b)?.scaled(-1), self.sub(a, b)?.scaled(-1));
        self.add(&middle, &reach.as_error())
    }

    /// The sum.
    pub fn add(self, a: &Ball, b: &Ball) -> Result<Ball> {
        if a.is_zero() || b.is_zero() {
            return self.rounded(if a.is_zero() { b } else { a }.clone());
        }
        let exponent = a.exponent.min(b.exponent).max(a.magnitude().max(b.magnitude()) - self.bits as i64 - 8);
        let (a, b) = (a.in_units(exponent), b.in_units(exponent));
        self.rounded(Ball { middle: a.middle + b.middle, radius: a.radius + b.radius, exponent })
    }

    /// The difference.
    pub fn sub(self, a: &Ball, b: &Ball) -> Result<Ball> {
        self.add(a, &b.negated())
    }

    /// The product.
    pub fn mul(self, a: &Ball, b: &Ball) -> Result<Ball> {
        let radius = a.middle.abs() * &b.radius + (b.middle.abs() + &b.radius) * &a.radius;
        self.rounded(Ball { middle: &a.middle * &b.middle, radius, exponent: a.exponent + b.exponent })
    }

    /// The quotient.
    pub fn div(self, a: &Ball, b: &Ball) -> Result<Option<Ball>> {
        b.sign().filter(|&sign| sign != 0).map(|_| self.quotient(a, b)).transpose()
    }

    /// The quotient by a ball that does not hold 0.
    pub(super) fn quotient(self, a: &Ball, b: &Ball) -> Result<Ball> {
        let shift = (self.bits + 2 + b.middle.bits()).saturating_sub(a.middle.bits().max(a.radius.bits()));
        let a = a.in_units(a.exponent - shift as i64);
        self.budget.spend(4 * b.middle.bits())?;
        let (middle, remainder) = a.middle.div_rem(&b.middle);
        // |a'/b' - q| = |a' - q*b'|/|b'|, where a - q*b is the remainder.
        let (error, least) = (remainder.abs() + a.radius + middle.abs() * &b.radius, b.middle.abs() - &b.radius);
        let radius = -(-error).div_floor(&least);
        self.rounded(Ball { middle, radius, exponent: a.exponent - b.exponent })
    }

    /// The power with an integer exponent.
    pub fn pow(self, base: &Ball, exponent: &Integer) -> Result<Option<Ball>> {
        let (work, count) = (self.raised(exponent.bits() as i64)?, exponent.abs());
        let mut power = Ball::integer(1);
        for bit in (0..count.bits()).rev() {
            // The radius of a vague ball grows doubly exponentially, and would pass for an overflow.
            if power.accuracy() < 0 && power.magnitude().abs() > 1 << 32 {
                return Ok(None);
            }
            power = work.mul(&power, &power)?;
            if count.bit(bit) {
                power = work.mul(&power, base)?;
            }
        }
        if exponent.is_negative() { self.div(&Ball::integer(1), &power) } else { self.rounded(power).map(Some) }
    }

    /// The square root.
    pub fn sqrt(self, x: &Ball) -> Result<Option<Ball>> {
        (!(&x.middle - &x.radius).is_negative()).then(|| self.root(x, 2)).transpose()
    }

    /// The real cube root.
    pub fn cbrt(self, x: &Ball) -> Result<Ball> {
        match x.sign() {
            Some(-1) => Ok(self.root(&x.negated(), 3)?.negated()),
            Some(_) => self.root(x, 3),
            None => Ok(Ball::dyadic(1, x.magnitude().div_euclid(3) + 1).as_error()),
        }
    }

    /// The `n`-th root of a ball that has no negative point.
    pub(super) fn root(self, x: &Ball, n: i64) -> Result<Ball> {
        if x.is_zero() {
            return Ok(Ball::integer(0));
        }
        let exponent = x.magnitude().div_euclid(n) - self.bits as i64 - 2;
        let x = x.in_units(n * exponent);
        self.budget.spend(16 * x.middle.bits())?;
        let middle = x.middle.root_floor(n as u64);
        let slope = middle.pow(n as u64 - 1);
        // |u - v| <= |u^n - v^n|/v^(n - 1) for u, v >= 0.
        let error = &x.middle - &slope * &middle + x.radius;
        self.rounded(Ball { radius: -(-error).div_floor(&slope), middle, exponent })
    }
}

pub(super) fn out_of_range() -> Error {
    Error::limit(Limit::Size, format!("a number is beyond 2^(2^{EXPONENT_BITS}), or as close to 0"))
}
