//! The textbook algorithms, free of fractions, over constants and over polynomials in parameters.

pub mod buchberger;
pub mod division;
mod domain;

pub(crate) use domain::with_domain;
pub use domain::{Constants, Domain, Parameters, collected};
