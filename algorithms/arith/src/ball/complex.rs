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

    /// The points times `2^shift`.
    #[must_use]
    pub fn scaled(&self, shift: i64) -> Self {
        Self { re: self.re.scaled(shift), im: self.im.scaled(shift) }
    }

    /// The square around 0 that reaches `2^exponent` in each part.
    pub fn error(exponent: i64) -> Self {
        let part = Ball::dyadic(1, exponent).as_error();
        Self { re: part.clone(), im: part }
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

    /// The complex product by three real ones. Each part is only as accurate as the larger one.
    pub fn complex_mul_three(self, a: &ComplexBall, b: &ComplexBall) -> Result<ComplexBall> {
        let (re, im) = (self.mul(&a.re, &b.re)?, self.mul(&a.im, &b.im)?);
        let all = self.mul(&self.add(&a.re, &a.im)?, &self.add(&b.re, &b.im)?)?;
        Ok(ComplexBall { im: self.sub(&all, &self.add(&re, &im)?)?, re: self.sub(&re, &im)? })
    }

    /// The complex square, by two real products.
    pub fn complex_square(self, a: &ComplexBall) -> Result<ComplexBall> {
        let re = self.mul(&self.add(&a.re, &a.im)?, &self.sub(&a.re, &a.im)?)?;
        Ok(ComplexBall { re, im: self.mul(&a.re, &a.im)?.scaled(1) })
    }

    /// The product with a real number.
    pub fn complex_scale(self, a: &ComplexBall, factor: &Ball) -> Result<ComplexBall> {
        Ok(ComplexBall { re: self.mul(&a.re, factor)?, im: self.mul(&a.im, factor)? })
    }

    /// A rectangle of this precision that holds `a`.
    pub fn complex_rounded(self, a: &ComplexBall) -> Result<ComplexBall> {
        Ok(ComplexBall { re: self.rounded(a.re.clone())?, im: self.rounded(a.im.clone())? })
    }

    /// The complex exponential, or `None` if the radius of the real part is above 1.
    pub fn complex_exp(self, a: &ComplexBall) -> Result<Option<ComplexBall>> {
        let (im, re) = self.sin_cos(&a.im)?;
        self.exp(&a.re)?.map(|length| self.complex_scale(&ComplexBall { re, im }, &length)).transpose()
    }

    /// The complex quotient.
    pub fn complex_div(self, a: &ComplexBall, b: &ComplexBall) -> Result<Option<ComplexBall>> {
        let product = self.complex_mul(a, &ComplexBall { re: b.re.clone(), im: b.im.negated() })?;
        let norm = self.add(&self.mul(&b.re, &b.re)?, &self.mul(&b.im, &b.im)?)?;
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
