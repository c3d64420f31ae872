//! Rings and finite fields, primes, Chinese remaindering, dense polynomials, matrices and ball arithmetic.
//!
//! This crate is internal. Programs should depend on `bombelli`, whose API is the one that stays.

pub mod ball;
mod carryless;
mod congruence;
mod crt;
pub mod dense;
pub mod integer_factor;
mod matrix;
pub mod prime;
pub mod ring;
mod zech;

pub use congruence::{roots_modulo, roots_modulo_factored};
pub use crt::{Crt, solve_congruences};
pub use dense::Dense;
pub use matrix::Matrix;
pub use ring::{
    BigField, Field, FiniteField, Flat, Integers, NumberField, PrimeField, Rationals, Residues, Ring, WideField,
    WordField,
};
pub use zech::ZechField;
