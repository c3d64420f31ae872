//! Symbolic algebra: simplification, factoring, Gröbner bases and quantifier elimination.
//!
//! An [`Expr`] is a term or a formula. Each operation is a function that returns a [`Query`], which takes options and
//! [`Limits`] and is then [`run`](Query::run). A [`Session`] runs the same operations from the query language.
//!
//! ```
//! use bombelli::{Expr, Session};
//!
//! let x = Expr::variable("x");
//! assert_eq!(x.pow(2) - 1, "x^2 - 1".parse()?);
//!
//! let value = Session::new().evaluate("v := [1/2, 1/3]; v[0] + v[1]")?;
//! assert_eq!(value.unwrap().to_string(), "5/6");
//! # Ok::<(), bombelli::Error>(())
//! ```
//!
//! The library has no global state, and never panics, prints or exits on any input.

mod api;
mod coefficient_ring;
mod decimal;
mod expr;
mod language;
mod print;
mod query;
pub mod smtlib;
mod syntax;

pub use api::*;
pub use bombelli_engine::{Cancellation, Error, ErrorKind, Limit, Limits, Progress, Result};
pub use decimal::{Complex, Decimal};
pub use expr::{Expr, Function, Relation, View};
pub use language::{FunctionHelp, Outcome, Session, Value};
pub use print::Format;
pub use query::{Coefficients, Query};
pub use syntax::{Location, Script, Statement};
