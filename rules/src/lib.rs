//! The rewrite rules and the simplifier of Bombelli.

pub mod calculus;
