//! Sparse polynomials in many variables: arithmetic, conversion from and to terms, gcds, resultants and factoring.
//!
//! This crate is internal. Programs should depend on `bombelli`, whose API is the one that stays.

mod coefficients;
mod convert;
mod fraction;
mod gcd;
mod multiply;
mod resultant;
mod sparse;
#[cfg(test)]
mod testing;

pub use coefficients::Coefficients;
pub use convert::{Generators, NormalForm};
pub use fraction::Fraction;
pub use gcd::Gcd;
pub use sparse::{Builder, Exponents, Polynomial};
