//! The rewrite rules and the simplifier of Bombelli.
//!
//! This crate is internal. Programs should depend on `bombelli`, whose API is the one that stays.

mod algebra;
pub mod calculus;
mod candidates;
mod catalog;
mod context;
mod prover;
mod simplifier;

pub use simplifier::{Cost, CostFunction, Definition, Effort, Simplified, Simplifier, Step};
