//! From values to text.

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
}

pub(crate) fn value(value: &Value, format: Format, budget: &Budget) -> Result<String> {
    match format {
        Format::Text => writer::write(&text::Text, value, budget),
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
