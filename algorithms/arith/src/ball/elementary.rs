//! The elementary functions of balls.
//!
//! Each is computed at the midpoint and widened by a bound on its slope. The logarithm and the arctangent invert the
//! exponential and the tangent by Newton's method, whose last correction is enclosed, so the guess needs no proof.

use std::f64::consts::LN_2;

use bombelli_engine::{Integer, Result};

use super::arithmetic::{EXPONENT_BITS, out_of_range};
use super::{Ball, Precision};

/// Extra bits that absorb the roundings inside one function.
const GUARD: i64 = 16;
/// Up to this precision, an `f64` is guess enough for one Newton step of third order.
const FLOAT_GUESS_BITS: u64 = 128;

impl Precision<'_> {
    /// The exponential, or `None` if the radius is above 1.
    pub fn exp(self, x: &Ball) -> Result<Option<Ball>> {
        if x.is_zero() {
            return Ok(Some(Ball::integer(1)));
        }
        if x.sign() == Some(-1) && x.upper().magnitude() >= EXPONENT_BITS {
            return Ok(Some(Ball::dyadic(1, -(1 << (EXPONENT_BITS - 2))).as_error()));
        }
        if !x.is_exact() && x.radius().magnitude() > 0 {
            return Ok(None);
        }
        // e^r - 1 <= 2r for r <= 1.
        let spread = self.add(&Ball::integer(1), &x.radius().scaled(1).as_error())?;
        self.mul(&self.exp_at(&x.middle())?, &spread).map(Some)
    }

    fn exp_at(self, x: &Ball) -> Result<Ball> {
        let halvings = x.magnitude().max(0);
        if halvings > EXPONENT_BITS {
            return Err(out_of_range());
        }
        let at = self.raised(GUARD + halvings)?;
        (0..halvings).try_fold(at.small_exp(&x.scaled(-halvings))?, |power, _| at.mul(&power, &power))
    }

    /// The natural logarithm.
    pub fn log(self, x: &Ball) -> Result<Option<Ball>> {
        if x.sign() != Some(1) {
            return Ok(None);
        }
        let spread = self.quotient(&x.radius(), &x.lower())?.as_error();
        let offset = self.raised(x.middle.bits() as i64)?.sub(&x.middle(), &Ball::integer(1))?;
        let value = match offset.magnitude() {
            _ if offset.is_zero() => offset,
            tiny if tiny < -(self.bits as i64) => self.add(&offset, &self.mul(&offset, &offset)?.as_error())?,
            magnitude => self.raised(GUARD - magnitude.min(0))?.log_at(&x.middle())?,
        };
        self.add(&value, &spread).map(Some)
    }

    /// The logarithm of a positive point, with an absolute error of about `2^-bits`.
    fn log_at(self, x: &Ball) -> Result<Ball> {
        let magnitude = x.magnitude();
        let at = self.raised(GUARD + Integer::from(magnitude).bits() as i64)?;
        let guess = match self.coarser() {
            Some(coarser) => coarser.log_at(x)?.middle(),
            None => from_f64(x.scaled(-magnitude).to_f64().ln() + magnitude as f64 * LN_2),
        };
        // The guess is right to 1/8 even at the largest exponents, and |log(1 + d) - d + d^2/2| <= |d|^3 for |d| < 1/2.
        let d = at.sub(&at.mul(x, &at.exp_at(&guess.negated())?)?, &Ball::integer(1))?;
        let square = at.mul(&d, &d)?;
        let correction = at.add(&at.sub(&d, &square.scaled(-1))?, &at.mul(&square, &d)?.as_error())?;
        at.add(&guess, &correction)
    }

    /// The sine and the cosine.
    pub fn sin_cos(self, x: &Ball) -> Result<(Ball, Ball)> {
        if !x.is_exact() && x.radius().magnitude() > 0 {
            return Ok((Ball::integer(1).as_error(), Ball::integer(1).as_error()));
        }
        if let Some(sin) = self.near_identity(x)? {
            return Ok((sin, self.add(&Ball::integer(1), &self.mul(x, x)?.as_error())?));
        }
        let at = self.raised(GUARD + x.magnitude().abs())?;
        let (mut reduced, mut quarters) = (x.clone(), Integer::ZERO);
        if x.magnitude() > 0 {
            let quarter = at.pi()?.scaled(-1);
            quarters = at.quotient(&x.middle(), &quarter)?.round(self.budget)?;
            reduced = at.sub(x, &at.mul(&quarter, &Ball::integer(quarters.clone()))?)?;
        }
        let (sin, cos) = self.raised(GUARD - x.magnitude().min(0))?.small_sin_cos(&reduced.middle())?;
        let spread = reduced.radius().as_error();
        let (sin, cos) = (self.add(&sin, &spread)?, self.add(&cos, &spread)?);
        Ok(match quarters.mod_floor(&4.into()).to_u64() {
            Some(0) => (sin, cos),
            Some(1) => (cos, sin.negated()),
            Some(2) => (sin.negated(), cos.negated()),
            _ => (cos.negated(), sin),
        })
    }

    /// The tangent.
    pub fn tan(self, x: &Ball) -> Result<Option<Ball>> {
        let (sin, cos) = self.sin_cos(x)?;
        self.div(&sin, &cos)
    }

    /// The inverse tangent.
    pub fn atan(self, x: &Ball) -> Result<Ball> {
        if let Some(value) = self.near_identity(x)? {
            return Ok(value);
        }
        let nearest = if x.sign().is_some() { x.abs().lower() } else { Ball::integer(0) };
        let flatness = self.add(&Ball::integer(1), &self.mul(&nearest, &nearest)?)?;
        let value = self.raised(GUARD - x.magnitude().min(0))?.atan_at(&x.middle())?;
        self.add(&value, &self.quotient(&x.radius(), &flatness)?.as_error())
    }

    fn atan_at(self, x: &Ball) -> Result<Ball> {
        let guess = match self.coarser() {
            Some(coarser) => coarser.atan_at(x)?.middle(),
            None => from_f64(x.to_f64().atan()),
        };
        // d = tan(atan(x) - guess), and |atan(d) - d| <= |d|^3.
        let (sin, cos) = self.sin_cos(&guess)?;
        let d = self.quotient(&self.sub(&self.mul(x, &cos)?, &sin)?, &self.add(&cos, &self.mul(x, &sin)?)?)?;
        self.add(&guess, &self.add(&d, &self.cube(&d)?.as_error())?)
    }

    /// The angle of the point (x, y), or `None` if the balls meet the origin or straddle the cut.
    pub fn atan2(self, y: &Ball, x: &Ball) -> Result<Option<Ball>> {
        Ok(Some(match (y.sign(), x.sign()) {
            (_, Some(1)) => self.atan(&self.quotient(y, x)?)?,
            (Some(0), Some(-1)) => self.pi()?,
            (Some(1), _) => self.sub(&self.pi()?.scaled(-1), &self.atan(&self.quotient(x, y)?)?)?,
            (Some(-1), _) => self.sub(&self.pi()?.scaled(-1).negated(), &self.atan(&self.quotient(x, y)?)?)?,
            _ => return Ok(None),
        }))
    }

    /// The inverse sine.
    pub fn asin(self, x: &Ball) -> Result<Option<Ball>> {
        self.cathetus(x)?.map_or(Ok(None), |cos| self.atan2(x, &cos))
    }

    /// The inverse cosine.
    pub fn acos(self, x: &Ball) -> Result<Option<Ball>> {
        self.cathetus(x)?.map_or(Ok(None), |sin| self.atan2(&sin, x))
    }

    /// The hyperbolic sine and cosine, or `None` if the radius is above 1.
    pub fn sinh_cosh(self, x: &Ball) -> Result<Option<(Ball, Ball)>> {
        if let Some(sinh) = self.near_identity(x)? {
            return Ok(Some((sinh, self.add(&Ball::integer(1), &self.mul(x, x)?.as_error())?)));
        }
        let at = self.raised(GUARD - x.magnitude().min(0))?;
        let (Some(up), Some(down)) = (at.exp(x)?, at.exp(&x.negated())?) else { return Ok(None) };
        Ok(Some((self.rounded(at.sub(&up, &down)?.scaled(-1))?, self.add(&up, &down)?.scaled(-1))))
    }

    /// The hyperbolic tangent, or `None` if the ball is too wide to say anything.
    pub fn tanh(self, x: &Ball) -> Result<Option<Ball>> {
        self.odd(x, |at, x| {
            let (one, Some(decay)) = (Ball::integer(1), at.exp(&x.scaled(1).negated())?) else { return Ok(None) };
            at.div(&at.sub(&one, &decay)?, &at.add(&one, &decay)?)
        })
    }

    /// The inverse hyperbolic sine, or `None` if the ball is too wide to say anything.
    pub fn asinh(self, x: &Ball) -> Result<Option<Ball>> {
        self.odd(x, |at, x| at.log_of_sum_with_root(x, &at.add(&at.mul(x, x)?, &Ball::integer(1))?))
    }

    /// The inverse hyperbolic cosine.
    pub fn acosh(self, x: &Ball) -> Result<Option<Ball>> {
        let one = Ball::integer(1);
        self.log_of_sum_with_root(x, &self.mul(&self.sub(x, &one)?, &self.add(x, &one)?)?)
    }

    /// The inverse hyperbolic tangent.
    pub fn atanh(self, x: &Ball) -> Result<Option<Ball>> {
        self.odd(x, |at, x| {
            let one = Ball::integer(1);
            let Some(ratio) = at.div(&at.add(&one, x)?, &at.sub(&one, x)?)? else { return Ok(None) };
            Ok(at.log(&ratio)?.map(|log| log.scaled(-1)))
        })
    }

    /// An odd function that is close to the identity near 0, from a formula that suits `x >= 0` and cancels near 0.
    fn odd(self, x: &Ball, formula: impl Fn(Self, &Ball) -> Result<Option<Ball>>) -> Result<Option<Ball>> {
        if let Some(value) = self.near_identity(x)? {
            return Ok(Some(value));
        }
        let value = formula(self.raised(GUARD - x.magnitude().min(0))?, &x.abs())?;
        value.map(|value| self.rounded(if x.middle.is_negative() { value.negated() } else { value })).transpose()
    }

    /// `x ± |x|^3` if `x` is so small that this is as good as the precision. It then holds the sine, the tangent, their
    /// hyperbolic kin and all their inverses.
    fn near_identity(self, x: &Ball) -> Result<Option<Ball>> {
        let is_tiny = x.is_zero() || 2 * x.magnitude() < -(self.bits as i64);
        is_tiny.then(|| self.add(x, &self.cube(x)?.as_error())).transpose()
    }

    fn cube(self, x: &Ball) -> Result<Ball> {
        self.mul(&self.mul(x, x)?, x)
    }

    /// `sqrt(1 - x^2)`
    fn cathetus(self, x: &Ball) -> Result<Option<Ball>> {
        let one = Ball::integer(1);
        self.sqrt(&self.mul(&self.sub(&one, x)?, &self.add(&one, x)?)?)
    }

    /// `log(x + sqrt(radicand))`
    fn log_of_sum_with_root(self, x: &Ball, radicand: &Ball) -> Result<Option<Ball>> {
        self.sqrt(radicand)?.map_or(Ok(None), |root| self.log(&self.add(x, &root)?))
    }

    /// The precision for the guess of a Newton step of third order, unless an `f64` will do.
    fn coarser(self) -> Option<Self> {
        (self.bits > FLOAT_GUESS_BITS).then_some(Self { bits: self.bits / 3 + GUARD as u64, ..self })
    }
}

/// A point within `2^-60` of a number below `2^60`.
fn from_f64(x: f64) -> Ball {
    Ball::dyadic((x * 2f64.powi(60)) as i128, -60)
}
