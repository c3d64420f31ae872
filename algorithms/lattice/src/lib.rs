//! Lattices: reduction, shortest and closest vectors, and the normal forms of integer matrices.
//!
//! This crate is internal. Programs should depend on `bombelli`, whose API is the one that stays.
//!
//! A matrix is a list of rows of one length, and a lattice is the set of their integer combinations. Floats choose row
//! operations, and integers undergo them. No float operation is fused or comes from the system's library, and every sum
//! has a fixed order, so each choice is the same on all machines.

mod float;
mod gram_schmidt;
mod lll;
mod normal_form;
mod product;
mod rows;
mod search;
#[cfg(test)]
mod testing;

pub use gram_schmidt::{gram_schmidt, nearest_plane};
pub use lll::{SmallBasis, lll, lll_with_transform, shorten};
pub use normal_form::{determinant, determinant_modulo, hermite_form, invariant_factors};
pub use rows::{Row, subtract_multiple, with_identity};
pub use search::{closest_vector, shortest_vector, successive_minima};
