//! Gröbner bases of ideals and modules, their decompositions and resolutions, and systems with finitely many solutions.
//!
//! This crate is internal. Programs should depend on `bombelli`, whose API is the one that stays.
//!
//! Polynomials have coefficients in a [`Ground`] ring, where Z stands for Q. The variables that an [`Order`] does not
//! know are parameters. No fraction is formed until a result is asked for as a [`Fraction`](bombelli_polynomial::Fraction).
//!
//! ```
//! use bombelli_arith::Integers;
//! use bombelli_engine::Budget;
//! use bombelli_ideal::{Ideal, Options, Order};
//! use bombelli_polynomial::Polynomial;
//!
//! let budget = Budget::default();
//! let [x, y] = [0, 1].map(|k| Polynomial::variable(&Integers, 2, k));
//! let ideal = Ideal::new(&Integers, 2, vec![&x + &y, &x - &y]);
//! let basis = ideal.basis(&Order::grevlex(2), Options::PROVED, &budget)?;
//! assert_eq!(basis.members(), [y, x]);
//! # Ok::<(), bombelli_engine::Error>(())
//! ```

mod basis;
mod decompose;
mod divide;
mod exact;
mod f4;
mod ground;
mod hilbert;
mod ideal;
mod modular;
mod modules;
mod monomial;
mod operations;
mod order;
mod pairs;
mod parallel;
mod quotient;
mod resolution;
mod solutions;
mod strategy;
#[cfg(test)]
mod tests;
pub mod toric;

pub use basis::Basis;
pub use decompose::{Component, PrimaryMethod};
pub use divide::{Division, divide, leading_term, s_polynomial};
pub use exact::collected;
pub use ground::Ground;
pub use ideal::Ideal;
pub use modules::{LinearSolution, cleared};
pub use order::{ModuleOrder, Order};
pub use quotient::Multiplication;
pub use resolution::{Map, Resolution, Series};
pub use solutions::{Orbit, Parametrization, Rur, Solutions};
pub use strategy::{Method, Options};
