//! The e-graph that the simplifier searches in, and the canonical forms that fill it.
//!
//! Everything here is relative to one set D: the points where the input is defined and the assumption holds.
//! **Every [`Form`] is defined on D, and two forms share a class only if they are equal on D.** So `x/x` is 1 and
//! `0*x` is 0 with no further thought, while whoever makes a new quotient, root or logarithm must first know that it is
//! defined. Inputs with different sets D never share a [`Forms`].
//!
//! Sums and products are n-ary and sorted, with like members collected, so associativity and commutativity cost no
//! nodes. Effort is counted in steps, and no name ever reaches `egg`'s global interner but those of built-in rules.

mod arithmetic;
mod explain;
mod extract;
mod facts;
mod form;
mod functions;
mod graph;
mod import;
mod layout;
mod matcher;
mod power;
mod range;
mod rewrite;

pub use crate::term::Signs;
pub use form::{Form, Forms, Head, Symbols};
pub use graph::EGraph;
pub use import::{Condition, conditions};
pub use power::small_factors;
pub use range::Range;
pub use rewrite::{Instance, Rewrite};
