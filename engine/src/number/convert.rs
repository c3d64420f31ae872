//! [`Integer`] to and from machine integers, `num_bigint::BigInt` and decimal digits.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::{BigInt, ToBigInt};
use num_traits::ToPrimitive;

use super::integer::Integer;
use super::integer::Repr::{Big, Small};
use crate::interrupt::tick;
use crate::{Error, parallel};

/// Up to this many digits, `num_bigint`'s quadratic reader is as fast as splitting.
const DIRECT_DIGITS: usize = 2000;
/// Up to this many bits, so is its writer.
const DIRECT_BITS: u64 = 100_000;

macro_rules! from_primitive {
    ($($primitive:ty)*) => {$(
        impl From<$primitive> for Integer {
            #[inline]
            fn from(n: $primitive) -> Self {
                Self(n.to_i64().map_or_else(|| Big(Arc::new(n.into())), Small))
            }
        }
    )*};
}

from_primitive!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl From<BigInt> for Integer {
    #[inline]
    fn from(n: BigInt) -> Self {
        Self(n.to_i64().map_or_else(|| Big(Arc::new(n)), Small))
    }
}

impl From<&Integer> for BigInt {
    fn from(n: &Integer) -> Self {
        n.big().into_owned()
    }
}

impl From<Integer> for BigInt {
    fn from(n: Integer) -> Self {
        match n.0 {
            Small(n) => n.into(),
            Big(n) => Arc::unwrap_or_clone(n),
        }
    }
}

impl ToBigInt for Integer {
    fn to_bigint(&self) -> Option<BigInt> {
        Some(self.into())
    }
}

impl ToPrimitive for Integer {
    fn to_i64(&self) -> Option<i64> {
        self.to_i64()
    }
    fn to_u64(&self) -> Option<u64> {
        self.to_u64()
    }
    fn to_i128(&self) -> Option<i128> {
        self.big().to_i128()
    }
    fn to_u128(&self) -> Option<u128> {
        self.big().to_u128()
    }
    fn to_f64(&self) -> Option<f64> {
        Some(self.to_f64())
    }
}

impl FromStr for Integer {
    type Err = Error;

    /// Reads decimal digits after an optional sign, at the cost of a few products.
    fn from_str(text: &str) -> Result<Self, Error> {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text).as_bytes();
        if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
            return Err(Error::syntax("an integer is decimal digits after an optional sign", 0..text.len()));
        }
        let mut parts: Vec<Self> = digits.rchunks(DIRECT_DIGITS).map(read_directly).collect();
        let mut weight = None;
        while parts.len() > 1 {
            let shift: Self = weight.map_or_else(|| Self::from(10).pow(DIRECT_DIGITS as u64), |w: Self| &w * &w);
            let join = |pair: &[Self]| pair.get(1).map_or(Self::ZERO, |high| high * &shift) + &pair[0];
            parts = parts.chunks(2).map(join).collect();
            weight = Some(shift);
        }
        let magnitude = parts.swap_remove(0);
        Ok(if text.starts_with('-') { -magnitude } else { magnitude })
    }
}

fn read_directly(digits: &[u8]) -> Integer {
    if digits.len() <= 18 {
        return digits.iter().fold(0, |n, digit| 10 * n + i64::from(digit - b'0')).into();
    }
    tick(digits.len() as u64);
    BigInt::parse_bytes(digits, 10).expect("the digits were checked").into()
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(n) => n.fmt(f),
            Big(n) if n.bits() <= DIRECT_BITS => n.fmt(f),
            Big(_) => f.pad_integral(!self.is_negative(), "", &decimal_digits(self.abs())),
        }
    }
}

/// Splits by powers of ten that are squares of each other: O(M(n) log² n).
fn decimal_digits(n: Integer) -> String {
    let mut weights = vec![Integer::from(10).pow(DIRECT_DIGITS as u64)];
    while let Some(last) = weights.last().filter(|last| 2 * last.bits() - 1 <= n.bits()) {
        weights.push(last * last);
    }
    let mut parts = vec![n];
    for weight in weights.iter().rev() {
        let halves = parallel::map(parts, true, |part| <[Integer; 2]>::from(part.div_rem(weight)));
        parts = halves.into_iter().flatten().skip_while(Integer::is_zero).collect();
    }
    let write = |(k, part): (usize, Integer)| {
        tick(part.bits());
        format!("{part:0width$}", width = if k == 0 { 0 } else { DIRECT_DIGITS })
    };
    parallel::map(parts.into_iter().enumerate(), true, write).concat()
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_numbers_read_back() {
        let n = -Integer::from(7).pow(13_000);
        assert_eq!(n.to_string().parse::<Integer>(), Ok(n));
        for n in
            [Integer::from(10).pow(32_000), Integer::from(10).pow(64_000) - Integer::ONE, -Integer::from(7).pow(50_000)]
        {
            assert!(n.to_string() == BigInt::from(&n).to_string());
        }
        assert!("1_0".parse::<Integer>().is_err() && "-".parse::<Integer>().is_err());
    }
}
