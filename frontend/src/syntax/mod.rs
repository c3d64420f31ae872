//! From text to postfix code: statements are split off, cut into tokens and parsed, all without recursion.

mod code;
mod lexer;
mod names;
mod parser;
mod script;

pub(crate) use code::{Argument, Callee, Code, Instruction, Span};
pub(crate) use names::{check_function_name, check_name, near_miss};
pub(crate) use parser::parse;
pub(crate) use script::split;
pub use script::{Location, Script, Statement};
