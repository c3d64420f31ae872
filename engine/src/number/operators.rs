//! The operators of [`Integer`], and the `num` traits that make `Ratio<Integer>` work.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Shl, Shr, Sub, SubAssign};
use std::sync::Arc;

use num_bigint::{BigInt, ParseBigIntError};
use num_traits::{Num, One, Signed, ToPrimitive, Zero};

use super::divide;
use super::integer::Integer;
use super::integer::Repr::{Big, Small};
use crate::interrupt::tick;

impl Integer {
    /// Changes a big value where it lies, if no clone shares it.
    fn update_in_place(&mut self, update: impl FnOnce(&mut BigInt)) -> bool {
        let Big(shared) = &mut self.0 else { return false };
        let Some(value) = Arc::get_mut(shared) else { return false };
        note_pass(value);
        update(value);
        if let Some(small) = value.to_i64() {
            self.0 = Small(small);
        }
        true
    }
}

/// Notes one pass over the words of a number.
#[inline]
fn note_pass(n: &BigInt) {
    tick(n.iter_u64_digits().len() as u64);
}

fn sum(a: &BigInt, b: &BigInt) -> BigInt {
    let sum = a + b;
    note_pass(&sum);
    sum
}

fn difference(a: &BigInt, b: &BigInt) -> BigInt {
    let difference = a - b;
    note_pass(&difference);
    difference
}

/// All six forms of an operator, from its checked form on words and its form on big values.
macro_rules! operator {
    ($Trait:ident $method:ident, $Assign:ident $assign:ident, $checked:ident, $big:expr, in_place: $in_place:literal) => {
        impl $Trait<&Integer> for &Integer {
            type Output = Integer;
            #[inline]
            fn $method(self, other: &Integer) -> Integer {
                #[inline(never)]
                fn big(a: &Integer, b: &Integer) -> Integer {
                    $big(&*a.big(), &*b.big()).into()
                }
                if let (Small(a), Small(b)) = (&self.0, &other.0)
                    && let Some(result) = a.$checked(*b)
                {
                    return Integer(Small(result));
                }
                big(self, other)
            }
        }

        impl $Assign<&Integer> for Integer {
            #[inline]
            fn $assign(&mut self, other: &Integer) {
                if !($in_place && self.update_in_place(|value| value.$assign(&*other.big()))) {
                    *self = (&*self).$method(other);
                }
            }
        }

        impl $Assign for Integer {
            #[inline]
            fn $assign(&mut self, other: Integer) {
                self.$assign(&other);
            }
        }

        impl $Trait<&Integer> for Integer {
            type Output = Integer;
            #[inline]
            fn $method(mut self, other: &Integer) -> Integer {
                self.$assign(other);
                self
            }
        }

        impl $Trait for Integer {
            type Output = Integer;
            #[inline]
            fn $method(self, other: Integer) -> Integer {
                self.$method(&other)
            }
        }

        impl $Trait<Integer> for &Integer {
            type Output = Integer;
            #[inline]
            fn $method(self, other: Integer) -> Integer {
                self.$method(&other)
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, checked_add, sum, in_place: true);
operator!(Sub sub, SubAssign sub_assign, checked_sub, difference, in_place: true);
operator!(Mul mul, MulAssign mul_assign, checked_mul, super::ntt::multiply, in_place: false);
operator!(Div div, DivAssign div_assign, checked_div, divide::quotient, in_place: false);
operator!(Rem rem, RemAssign rem_assign, checked_rem, divide::remainder, in_place: false);

impl Neg for &Integer {
    type Output = Integer;
    #[inline]
    fn neg(self) -> Integer {
        &Integer::ZERO - self
    }
}

impl Neg for Integer {
    type Output = Integer;
    #[inline]
    fn neg(mut self) -> Integer {
        if self.update_in_place(|value| *value = -std::mem::take(value)) { self } else { -&self }
    }
}

impl Shl<u64> for &Integer {
    type Output = Integer;
    #[inline]
    fn shl(self, bits: u64) -> Integer {
        match self.0 {
            _ if bits == 0 => self.clone(),
            Small(n) if bits < 64 => Integer::from(i128::from(n) << bits),
            _ => (&*self.big() << bits).into(),
        }
    }
}

impl Shr<u64> for &Integer {
    type Output = Integer;
    #[inline]
    fn shr(self, bits: u64) -> Integer {
        match &self.0 {
            Small(n) => Integer(Small(n >> bits.min(63))),
            Big(_) if bits == 0 => self.clone(),
            Big(n) => (&**n >> bits).into(),
        }
    }
}

impl Shl<u64> for Integer {
    type Output = Integer;
    #[inline]
    fn shl(self, bits: u64) -> Integer {
        &self << bits
    }
}

impl Shr<u64> for Integer {
    type Output = Integer;
    #[inline]
    fn shr(self, bits: u64) -> Integer {
        &self >> bits
    }
}

impl Sum for Integer {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl Product for Integer {
    /// Multiplies in a balanced tree, where fast products pay.
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        let mut stack: Vec<Self> = Vec::new();
        for mut factor in factors {
            while let Some(top) = stack.pop_if(|top| top.bits() <= factor.bits()) {
                factor *= top;
            }
            stack.push(factor);
        }
        stack.into_iter().rev().fold(Self::ONE, Mul::mul)
    }
}

impl Zero for Integer {
    fn zero() -> Self {
        Self::ZERO
    }
    fn is_zero(&self) -> bool {
        self.is_zero()
    }
}

impl One for Integer {
    fn one() -> Self {
        Self::ONE
    }
}

impl Num for Integer {
    type FromStrRadixErr = ParseBigIntError;
    fn from_str_radix(text: &str, radix: u32) -> Result<Self, ParseBigIntError> {
        BigInt::from_str_radix(text, radix).map(Self::from)
    }
}

impl Signed for Integer {
    fn abs(&self) -> Self {
        self.abs()
    }
    fn abs_sub(&self, other: &Self) -> Self {
        (self - other).max(Self::ZERO)
    }
    fn signum(&self) -> Self {
        Self(Small(self.sign().into()))
    }
    fn is_positive(&self) -> bool {
        self.is_positive()
    }
    fn is_negative(&self) -> bool {
        self.is_negative()
    }
}

impl num_integer::Integer for Integer {
    fn div_floor(&self, other: &Self) -> Self {
        self.div_floor(other)
    }
    fn mod_floor(&self, other: &Self) -> Self {
        self.mod_floor(other)
    }
    fn gcd(&self, other: &Self) -> Self {
        self.gcd(other)
    }
    fn lcm(&self, other: &Self) -> Self {
        self.lcm(other)
    }
    fn is_multiple_of(&self, other: &Self) -> bool {
        self.is_zero() || self.div_exact(other).is_some()
    }
    fn is_even(&self) -> bool {
        self.is_even()
    }
    fn is_odd(&self) -> bool {
        !self.is_even()
    }
    fn div_rem(&self, other: &Self) -> (Self, Self) {
        self.div_rem(other)
    }
}
