//! Expressions to and from Rust's and `num`'s numbers.

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Error, Rational, Term};
use num_bigint::BigInt;
use num_rational::BigRational;

use super::Expr;

macro_rules! from_integer {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Expr {
            fn from(n: $integer) -> Self {
                Self::wrap(Term::integer(n))
            }
        }
    )*};
}

from_integer!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize BigInt);

impl From<BigRational> for Expr {
    fn from(value: BigRational) -> Self {
        if value.denom().bits() == 0 {
            return Self(Err(Error::domain("division by zero")));
        }
        Self::wrap(Term::number(Rational::from_big(value)))
    }
}

/// The exact value of a finite float, so `0.1` is not 1/10.
impl TryFrom<f64> for Expr {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self, Error> {
        BigRational::from_float(value)
            .map(Self::from)
            .ok_or_else(|| Error::domain(format!("{value} is no real number")))
    }
}

impl From<bool> for Expr {
    fn from(value: bool) -> Self {
        Self::wrap(Term::truth(value))
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

impl Expr {
    /// The value of a plain integer.
    pub fn to_integer(&self) -> Option<BigInt> {
        self.0.as_ref().ok()?.as_integer().map(BigInt::from)
    }

    /// The value of a plain number.
    pub fn to_rational(&self) -> Option<BigRational> {
        self.0.as_ref().ok()?.as_number().map(Rational::to_big)
    }

    /// The value of `true` or `false`.
    pub fn to_bool(&self) -> Option<bool> {
        self.0.as_ref().ok()?.as_truth()
    }
}
