//! Exact decimals, which remember how many digits they have.

use std::fmt;

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Integer, Rational, Result, Term};

use crate::Expr;

/// A number below 1 prints without an exponent if at most this many zeros follow the point.
const LEADING_ZEROS: i128 = 4;

/// An exact rational that prints with a point, such as `3.1416` or `5.076e-435`. Trailing zeros are significant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decimal {
    digits: Integer,
    exponent: i64,
}

/// A complex number to some digits: `{re, im}` in the language.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Complex {
    /// The real part.
    pub re: Decimal,
    /// The imaginary part.
    pub im: Decimal,
}

impl From<Complex> for crate::Value {
    fn from(Complex { re, im }: Complex) -> Self {
        Self::record([("re", re.into()), ("im", im.into())])
    }
}

impl Decimal {
    /// The number `digits * 10^exponent`.
    pub(crate) fn new(digits: Integer, exponent: i64) -> Self {
        Self { exponent: if digits.is_zero() { 0 } else { exponent }, digits }
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    /// The same number as a fraction.
    pub fn to_expr(&self) -> Expr {
        Expr::holding(self.to_rational(&Budget::default()).map(Term::number))
    }

    pub(crate) fn to_rational(&self, budget: &Budget) -> Result<Rational> {
        scaled(self.digits.clone(), &self.exponent.into(), budget)
    }
}

/// The number `digits * 10^exponent`, unless it is too large.
pub(crate) fn scaled(digits: Integer, exponent: &Integer, budget: &Budget) -> Result<Rational> {
    if digits.is_zero() || exponent.is_zero() {
        return Ok(Rational::whole(digits));
    }
    let scale = Integer::from(10).checked_pow(exponent, budget)?;
    Ok(if exponent.is_negative() { Rational::new(digits, scale) } else { Rational::whole(digits * scale) })
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.digits.is_zero() {
            return f.write_str("0");
        }
        let (sign, digits) = (if self.digits.is_negative() { "-" } else { "" }, self.digits.abs().to_string());
        let before_point = digits.len() as i128 + i128::from(self.exponent);
        if self.exponent > 0 || before_point < -LEADING_ZEROS {
            write!(f, "{sign}{}.{}e{}", &digits[..1], &digits[1..], before_point - 1)
        } else if before_point > 0 {
            let (whole, fraction) = digits.split_at(before_point as usize);
            write!(f, "{sign}{whole}.{fraction}")
        } else {
            write!(f, "{sign}0.{}{digits}", "0".repeat(before_point.unsigned_abs() as usize))
        }
    }
}
