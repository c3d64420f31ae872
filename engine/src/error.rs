//! The one error type.

use std::fmt;
use std::ops::Range;

/// The result of anything that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong: a kind, a message that names the cause, and the place where there is text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.message)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    limit: Option<Limit>,
    message: String,
    span: Option<Range<usize>>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text cannot be read.
    Syntax,
    /// The question has no answer, or an argument is wrong.
    Domain,
    /// There may be an answer, but not within the limits.
    Limit,
    /// A file or stream failed.
    Io,
}

/// Which limit an error of kind [`ErrorKind::Limit`] reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The deadline passed.
    Time,
    /// The memory in use, or foreseen, is above the limit.
    Memory,
    /// The allowed steps are spent.
    Steps,
    /// The host cancelled the work.
    Cancelled,
    /// A fixed bound, such as the bits of a number or the depth of brackets.
    Size,
}

impl Error {
    fn new(kind: ErrorKind, limit: Option<Limit>, message: String) -> Self {
        Self(Box::new(Details { kind, limit, message, span: None }))
    }

    /// An error of kind [`ErrorKind::Syntax`] at a range of bytes.
    pub fn syntax(message: impl Into<String>, span: Range<usize>) -> Self {
        Self::new(ErrorKind::Syntax, None, message.into()).at(span)
    }

    /// An error of kind [`ErrorKind::Domain`].
    pub fn domain(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Domain, None, message.into())
    }

    /// An error of kind [`ErrorKind::Limit`].
    pub fn limit(limit: Limit, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, Some(limit), message.into())
    }

    /// An error of kind [`ErrorKind::Io`].
    pub fn io(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Io, None, message.into())
    }

    /// Places the error at a range of bytes, unless it has a place already.
    #[must_use]
    pub fn at(mut self, span: Range<usize>) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// The kind of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The limit that was reached, if that is the cause.
    pub fn limit_reached(&self) -> Option<Limit> {
        self.0.limit
    }

    /// The cause, in words.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The bytes of the source text that the error is about.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Syntax => "syntax",
            Self::Domain => "domain",
            Self::Limit => "limit",
            Self::Io => "io",
        })
    }
}
