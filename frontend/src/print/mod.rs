//! From values to text.

mod code;
mod identifiers;
mod latex;
mod program;
mod smt2;
mod text;
mod writer;

use std::fmt;

use bombelli_engine::{Budget, Limits, Result, Term};

use crate::{Query, Value};

/// A message quotes a term of at most this many characters.
const QUOTED_LENGTH: usize = 60;

/// A way to write values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The query language, which reads back as the same value.
    #[default]
    Text,
    /// LaTeX for math mode, with `amsmath`.
    Latex,
    /// A term of SMT-LIB 2, with `let` for what is shared.
    Smt2,
    /// An expression of Python 3.11 that uses the module `math`.
    Python,
    /// Declarations of C99 that use `<math.h>` and end with that of `result`.
    C,
    /// An expression of Rust on `f64`.
    Rust,
}

pub(crate) fn value(value: &Value, format: Format, budget: &Budget) -> Result<String> {
    // Writing a sparse list fills in its zeros.
    budget.reserve(value.weight() as f64 * size_of::<Value>() as f64, "writing this list")?;
    match format {
        Format::Text => writer::write(&text::Text, value, budget),
        Format::Latex => writer::write(&latex::Latex, value, budget),
        Format::Smt2 => smt2::write(value, budget),
        Format::Python => code::write(code::Language::Python, value, budget),
        Format::C => code::write(code::Language::C, value, budget),
        Format::Rust => code::write(code::Language::Rust, value, budget),
    }
}

/// Writes a text or the reason why there is none: an error from `Display` would make `to_string` panic.
pub(crate) fn display(text: Query<'_, String>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.pad(&text.run().unwrap_or_else(|error| format!("<{error}>")))
}

/// A short term in backquotes, or the sort of a long one.
pub(crate) fn quoted(term: &Term) -> String {
    let budget = Budget::new(Limits::new().memory(QUOTED_LENGTH as u64).steps(1 << 14));
    match value(&crate::Expr::wrap(term.clone()).into(), Format::Text, &budget) {
        Ok(text) if text.len() <= QUOTED_LENGTH => format!("`{text}`"),
        _ if term.is_formula() => "a long formula".into(),
        _ if term.as_number().is_some() => "a long number".into(),
        _ => "a long term".into(),
    }
}
