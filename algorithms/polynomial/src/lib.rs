//! Sparse polynomials in many variables: arithmetic, conversion from and to terms, gcds, resultants and factoring.
//!
//! This crate is internal. Programs should depend on `bombelli`, whose API is the one that stays.

mod coefficients;
mod convert;
mod euclidean;
mod factor;
mod fraction;
mod gcd;
mod modular;
mod multiply;
mod number_field;
mod resultant;
mod sparse;
#[cfg(test)]
mod testing;

pub use coefficients::Coefficients;
pub use convert::{Factored, Generators, NormalForm, product_term};
pub use euclidean::{PartialFractions, repeated_node};
pub use factor::{FactorMethod, Factorization, factor_dense};
pub use fraction::Fraction;
pub use gcd::{Gcd, GcdMethod};
pub use number_field::Tower;
pub use sparse::{Builder, Exponents, Polynomial};
