//! Determinants and the Hermite and Smith forms of integer matrices, by modular and p-adic methods.

mod determinant;
mod dixon;
mod hermite;
mod minor;
mod smith;
#[cfg(test)]
mod tests;
mod triangular;

pub use determinant::{determinant, determinant_modulo};
pub use hermite::hermite_form;
pub use smith::invariant_factors;
