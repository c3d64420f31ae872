//! Linear algebra in the quotient by an ideal with finitely many solutions.

mod echelon;
pub mod fglm;
mod krylov;
mod operator;
mod staircase;
