//! Symbolic algebra: simplification, factoring, Gröbner bases and quantifier elimination, all exact.
//!
//! # Expressions and queries
//!
//! An [`Expr`] is a term or a formula, built with operators or parsed from text. Each operation is a function that
//! returns a [`Query`], which takes options and is then [`run`](Query::run).
//!
//! ```
//! use bombelli::Expr;
//! use bombelli::polynomial::factor;
//! use bombelli::simplify::simplify;
//!
//! let x = Expr::variable("x");
//! assert_eq!(simplify(&((x.pow(2) - 1) / (&x - 1))).run()?, &x + 1);
//! assert_eq!(factor(&"x^2 + 1".parse()?).modulus(5).run()?.to_string(), "(x + 2)*(x + 3)");
//! # Ok::<(), bombelli::Error>(())
//! ```
//!
//! # Systems and quantifiers
//!
//! ```
//! use bombelli::Expr;
//! use bombelli::ideal::{Order, groebner};
//! use bombelli::real::qe;
//!
//! let [x, y] = ["x", "y"].map(Expr::variable);
//! let (system, variables) = ([x.pow(2) + y.pow(2) - 2, &x - &y], [x, y]);
//! let basis = groebner(&system, &variables).order(Order::Lex).run()?;
//! assert_eq!(basis[0].to_string(), "y^2 - 1");
//!
//! assert_eq!(qe(&"forall(x, x^2 + c > 0)".parse()?).run()?.to_string(), "c > 0");
//! # Ok::<(), bombelli::Error>(())
//! ```
//!
//! # Limits and text
//!
//! A [`Session`] runs the same operations from the query language. It takes [`Limits`], as every query does. The
//! library keeps no state between calls, and never panics, prints or exits on any input.
//!
//! ```
//! use std::time::Duration;
//!
//! use bombelli::{ErrorKind, Limits, Session};
//!
//! let mut session = Session::new().limits(&Limits::new().timeout(Duration::from_secs(10)).memory(1 << 26));
//! assert_eq!(session.evaluate("v := [1/2, 1/3]; v[0] + v[1]")?.unwrap().to_string(), "5/6");
//! assert_eq!(session.evaluate("expand((x + y + z)^10^6)").unwrap_err().kind(), ErrorKind::Limit);
//! # Ok::<(), bombelli::Error>(())
//! ```
//!
//! # The areas
//!
//! | module | holds |
//! | --- | --- |
//! | [`simplify`] | the simplifier, rules of your own, proofs of equality |
//! | [`calculus`] | derivatives, substitution, evaluation, certified digits |
//! | [`integer`], [`polynomial`] | normal forms, gcds, factors, resultants, number fields |
//! | [`ideal`] | Gröbner bases, solving, decompositions, resolutions |
//! | [`real`], [`smtlib`] | real roots, quantifier elimination, optima, an SMT solver |
//! | [`geometry`] | real radicals, topology, plots |
//! | [`lattice`], [`elliptic`] | lattices and elliptic curves |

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
