//! Complex numbers as a ball for each part.

use bombelli_engine::{Integer, Result};

use super::{Ball, Precision};

/// The complex numbers in a rectangle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ComplexBall {
    /// The real parts.
    pub re: Ball,
    /// The imaginary parts.
    pub im: Ball,
}

impl From<Ball> for ComplexBall {
    fn from(re: Ball) -> Self {
        Self { re, im: Ball::integer(0) }
    }
}

impl ComplexBall {
    /// The midpoint, exactly.
    #[must_use]
    pub fn middle(&self) -> Self {
        Self { re: self.re.middle(), im: self.im.middle() }
    }

    /// A rectangle that holds all points within `2^exponent` of the midpoint.
    #[must_use]
    pub fn around_middle(&self, exponent: i64) -> Self {
        let widened = |part: &Ball| {
            let part = part.middle().in_units(exponent);
            Ball { radius: part.radius + Integer::ONE, ..part }
        };
        Self { re: widened(&self.re), im: widened(&self.im) }
    }

    /// Whether this is the single point 0.
    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// Both parts of every point are below `2^magnitude` in absolute value. For 0 it is very low.
    pub fn magnitude(&self) -> i64 {
        [&self.re, &self.im]
            .iter()
            .filter(|part| !part.is_zero())
            .map(|part| part.magnitude())
            .max()
            .unwrap_or(i64::MIN / 4)
    }

    /// Both radii are below `2^-accuracy` of the absolute value of the midpoint.
    pub fn accuracy(&self) -> i64 {
        let radii = Self { re: self.re.radius(), im: self.im.radius() };
        if radii.is_zero() { i64::MAX } else { self.middle().magnitude() - 1 - radii.magnitude() }
    }
}

impl Precision<'_> {
    /// The complex sum.
    pub fn complex_add(self, a: &ComplexBall, b: &ComplexBall) -> Result<ComplexBall> {
        Ok(ComplexBall { re: self.add(&a.re, &b.re)?, im: self.add(&a.im, &b.im)? })
    }

    /// The complex difference.
    pub fn complex_sub(self, a: &ComplexBall, b: &ComplexBall) -> Result<ComplexBall> {
        Ok(ComplexBall { re: self.sub(&a.re, &b.re)?, im: self.sub(&a.im, &b.im)? })
    }

    /// The complex product.
    pub fn complex_mul(self, a: &ComplexBall, b: &ComplexBall) -> Result<ComplexBall> {
        Ok(ComplexBall {
            re: self.sub(&self.mul(&a.re, &b.re)?, &self.mul(&a.im, &b.im)?)?,
            im: self.add(&self.mul(&a.re, &b.im)?, &self.mul(&a.im, &b.re)?)?,
        })
    }

    /// The complex quotient.
    pub fn complex_div(self, a: &ComplexBall, b: &ComplexBall) -> Result<Option<ComplexBall>> {
        let conjugate = ComplexBall { re: b.re.clone(), im: b.im.negated() };
        let (product, norm) = (self.complex_mul(a, &conjugate)?, self.complex_mul(b, &conjugate)?.re);
        Ok(self.div(&product.re, &norm)?.zip(self.div(&product.im, &norm)?).map(|(re, im)| ComplexBall { re, im }))
    }

    /// The value of the polynomial with these coefficients, the constant one first.
    pub fn complex_polynomial(self, coefficients: &[Integer], z: &ComplexBall) -> Result<ComplexBall> {
        coefficients.iter().try_rfold(Ball::integer(0).into(), |value, c| {
            let ComplexBall { re, im } = self.complex_mul(&value, z)?;
            Ok(ComplexBall { re: self.add(&re, &Ball::integer(c.clone()))?, im })
        })
    }
}
