//! Elliptic curves: the group law, pairings, logarithms, point counting, periods and complex multiplication.
//!
//! Nothing here runs in constant time.
//!
//! This crate is internal. Programs should depend on `bombelli`, whose API is the one that stays.

pub mod analytic;
pub mod cm;
mod count;
mod curve;
mod division;
mod divisor;
mod ground;
mod group;
mod isomorphism;
mod log;
mod modular;
mod pairing;
mod scalar;
mod subfield;
mod supersingular;
mod terms;
#[cfg(test)]
mod testing;
mod torsion;

pub use count::CountMethod;
pub use log::LogMethod;
pub use terms::{AnyCurve, CurveField, TermPoint};
