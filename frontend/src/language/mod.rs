//! The query language: values, the table of functions, and the session that evaluates statements.

mod call;
mod evaluate;
mod functions;
mod session;
mod table;
mod value;

pub(crate) use call::{Argument, Call};
pub use session::{Outcome, Session};
pub(crate) use table::Function;
pub use table::FunctionHelp;
pub use value::Value;
pub(crate) use value::{Compound, Kind, Shape};
