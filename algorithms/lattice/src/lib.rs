//! Lattice reduction.
//!
//! This crate is internal. Programs should depend on `bombelli`, whose API is the one that stays.

mod gram;
mod lll;
mod shorten;

pub use lll::SmallBasis;
pub use shorten::shorten;
