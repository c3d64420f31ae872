//! Terms and formulas as the public API sees them.

mod build;
mod convert;
mod operators;
#[cfg(feature = "serde")]
mod serialize;
mod view;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use bombelli_engine::{Budget, Error, Integer, Name, Op, Rational, Result, Term};

pub use view::{Function, Relation, View};

use crate::print::{self, Format};
use crate::{Query, Session};

/// A real-valued term, or a formula about such terms.
///
/// An expression is an immutable shared graph, so it is cheap to clone and to send between threads. It keeps the shape
/// that it was given: only arithmetic on plain numbers is carried out, and `==` compares shapes, not values.
///
/// Building one never fails or panics. Where an operation has no meaning, such as `1/0` or the sum of two formulas,
/// the expression holds the error, passes it on to whatever is built from it, and every [`Query`] returns it.
///
/// ```
/// use bombelli::Expr;
///
/// let (x, y) = (Expr::variable("x"), Expr::variable("y"));
/// assert_eq!(((&x + 1) * &y / 2).to_string(), "(x + 1)*y/2");
/// assert_eq!((x + Expr::from(1) / 0).check().unwrap_err().message(), "division by zero");
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Expr(Result<Term>);

impl Expr {
    /// The expression itself, or the error that building it met.
    pub fn check(self) -> Result<Self> {
        self.0.map(Self::wrap)
    }

    /// Whether this has a truth value and not a real one.
    pub fn is_formula(&self) -> bool {
        self.0.as_ref().is_ok_and(Term::is_formula)
    }

    /// The text in a format. Unlike [`Display`](fmt::Display), this fails if the text would not fit in memory.
    pub fn format(&self, format: Format) -> Query<'_, String> {
        Query::new(move |(), budget| print::value(&self.clone().into(), format, budget))
    }
}

/// The bridge to the engine. Each accessor checks the sort that it names.
impl Expr {
    pub(crate) fn wrap(term: Term) -> Self {
        Self(Ok(term))
    }

    pub(crate) fn wrap_all(terms: impl IntoIterator<Item = Term>) -> Vec<Self> {
        terms.into_iter().map(Self::wrap).collect()
    }

    pub(crate) fn holding(outcome: Result<Term>) -> Self {
        Self(outcome)
    }

    fn apply(op: Op, args: impl IntoIterator<Item = Self>) -> Self {
        let args: Result<Vec<Term>> = args.into_iter().map(Self::into_node).collect();
        Self(args.and_then(|args| Term::apply(op, args, &Budget::default())))
    }

    /// A term or a formula.
    pub(crate) fn node(&self) -> Result<&Term> {
        self.0.as_ref().map_err(Error::clone)
    }

    pub(crate) fn into_node(self) -> Result<Term> {
        self.0
    }

    pub(crate) fn term(&self) -> Result<&Term> {
        self.sorted("a term", |node| (!node.is_formula()).then_some(node))
    }

    pub(crate) fn formula(&self) -> Result<&Term> {
        self.sorted("a formula", |node| node.is_formula().then_some(node))
    }

    pub(crate) fn name(&self) -> Result<&Name> {
        self.sorted("a variable", Term::as_variable)
    }

    pub(crate) fn integer(&self) -> Result<&Integer> {
        self.sorted("an integer", Term::as_integer)
    }

    pub(crate) fn rational(&self) -> Result<&Rational> {
        self.sorted("a rational number", Term::as_number)
    }

    /// Terms or formulas.
    pub(crate) fn nodes(list: &[Self]) -> Result<Vec<Term>> {
        list.iter().map(|member| member.node().cloned()).collect()
    }

    pub(crate) fn terms(list: &[Self]) -> Result<Vec<Term>> {
        list.iter().map(|member| member.term().cloned()).collect()
    }

    /// Variables, of which none is repeated.
    pub(crate) fn names(list: &[Self]) -> Result<Vec<Name>> {
        let mut seen = bombelli_engine::HashSet::default();
        let distinct = |name: Result<&Name>| match name? {
            name if seen.insert(name.clone()) => Ok(name.clone()),
            name => Err(Error::domain(format!("the variable `{name}` is listed twice"))),
        };
        list.iter().map(Self::name).map(distinct).collect()
    }

    fn sorted<'a, T>(&'a self, sort: &str, select: impl FnOnce(&'a Term) -> Option<T>) -> Result<T> {
        let node = self.node()?;
        select(node).ok_or_else(|| Error::domain(format!("expected {sort}, found {}", print::quoted(node))))
    }
}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_ref().ok().hash(state);
    }
}

/// Reads one term or formula in the query language. Commands such as `factor` are refused: a [`Session`] runs those.
impl FromStr for Expr {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Session::read_expr(text)
    }
}

/// The text that [`FromStr`] reads back. An error, or a text too long for memory, shows as `<the reason>`.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print::display(self.format(Format::Text), f)
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
