//! Exact integers and fractions.

mod convert;
mod divide;
mod gcd;
mod integer;
pub mod limbs;
pub mod ntt;
mod operators;
mod product_sum;
mod rational;

pub use gcd::{Bezout, gcd_word};
pub use integer::{Integer, MAX_BITS};
pub use num_traits::{One, Signed, ToPrimitive, Zero};
pub use product_sum::ProductSum;
pub use rational::{Rational, RationalExt};
