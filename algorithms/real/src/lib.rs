//! Real algebraic numbers, quantifier elimination and real algebraic sets for Bombelli.
//!
//! This crate is internal. Programs should depend on `bombelli`, whose API is the one that stays.

#![allow(clippy::mutable_key_type, reason = "a stored polynomial sorts by its number, and never by what it caches")]

mod algebraic;
mod cad;
mod count;
mod covering;
mod dyadic;
mod formula;
mod interval;
mod plot;
mod point;
mod qe;
mod radical;
mod roots;
mod satisfy;
mod semidefinite;
mod solve;
mod sweep;
mod synthesis;
#[cfg(test)]
mod testing;
mod topology;
mod turns;

pub use algebraic::{Algebraic, root_term, root_terms};
pub use cad::{Cell, decompose};
pub use count::{Counting, count_roots_where, hermite_matrix, sturm_sequence, tarski_query};
pub use formula::if_then_else;
pub use plot::{Axis, Figure, Picture, Pixel, picture};
pub use qe::{Method, Optimum, Witness, eliminate, find, infimum, is_satisfiable, witness};
pub use radical::real_radical;
pub use roots::count_real_roots;
pub use semidefinite::{is_nonnegative, real_part};
pub use solve::{Solution, complex_solutions, count_real_solutions, real_solutions};
pub use topology::{CurveTopology, Oval, curve_topology, surface_genera};
