//! What every other part of Bombelli stands on: numbers, errors, budgets, terms and the e-graph.
//!
//! This crate is internal. Programs should depend on `bombelli`, whose API is the one that stays.

mod budget;
pub mod egraph;
mod error;
pub mod interrupt;
pub mod number;
pub mod parallel;
mod random;
pub mod simd;
mod sort;
pub mod term;

pub use budget::{Budget, Cancellation, Limits, Progress};
pub use error::{Error, ErrorKind, Limit, Result};
pub use number::{Integer, Rational};
pub use random::Random;
pub use sort::sort_by_key;
pub use term::{Name, Op, Term};

/// A hash map with a fixed hasher, so that nothing depends on the run.
pub type HashMap<K, V> = hashbrown::HashMap<K, V, rustc_hash::FxBuildHasher>;
/// A hash set with a fixed hasher, so that nothing depends on the run.
pub type HashSet<T> = hashbrown::HashSet<T, rustc_hash::FxBuildHasher>;
