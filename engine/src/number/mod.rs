//! Exact integers and fractions.

mod convert;
mod gcd;
mod integer;
mod operators;
mod rational;

pub use gcd::{Bezout, gcd_word};
pub use integer::{Integer, MAX_BITS};
pub use num_traits::{One, Signed, ToPrimitive, Zero};
pub use rational::{Rational, RationalExt};
