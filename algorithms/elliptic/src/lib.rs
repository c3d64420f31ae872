//! Elliptic curves.
//!
//! This crate is internal. Programs should depend on `bombelli`, whose API is the one that stays.
