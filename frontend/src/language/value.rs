//! What a statement evaluates to.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, OnceLock};

use bombelli_engine::{Budget, Name, Result, Term};

use crate::print::{self, Format};
use crate::{Decimal, Expr, Query};

/// A value of the query language: an expression, a decimal, a list, a record, a string, a rule, `infinity`,
/// `-infinity` or `unknown`. Clones share their members.
#[derive(Clone)]
pub struct Value(pub(crate) Kind);

#[derive(Clone)]
pub(crate) enum Kind {
    Expr(Expr),
    Decimal(Arc<Decimal>),
    Text(Arc<str>),
    Infinity { negative: bool },
    Unknown,
    Compound(Arc<Compound>),
}

pub(crate) struct Compound {
    pub shape: Shape,
    /// A sparse list fills these in when they are first asked for.
    members: OnceLock<Vec<Value>>,
    /// For a sparse list, the members other than 0 with their positions.
    entries: Vec<(usize, Expr)>,
    /// The number of values inside, counted as a tree. Sharing can make it far more than what is stored.
    weight: u64,
}

impl Compound {
    pub fn members(&self) -> &[Value] {
        self.members.get_or_init(|| {
            let mut members = vec![Value::from(0); self.weight as usize - 1];
            self.entries.iter().for_each(|(position, entry)| members[*position] = entry.clone().into());
            members
        })
    }
}

pub(crate) enum Shape {
    List,
    /// The key of each member.
    Record(Vec<Name>),
    /// A value of the typed API, which prints as the call that makes it. The last members are these options.
    Object {
        function: &'static str,
        options: Vec<&'static str>,
        payload: Box<dyn Any + Send + Sync>,
    },
}

impl Value {
    /// The term or formula.
    pub fn as_expr(&self) -> Option<&Expr> {
        if let Kind::Expr(expr) = &self.0 { Some(expr) } else { None }
    }

    /// The decimal.
    pub fn as_decimal(&self) -> Option<&Decimal> {
        if let Kind::Decimal(decimal) = &self.0 { Some(decimal) } else { None }
    }

    /// The text of a string.
    pub fn as_str(&self) -> Option<&str> {
        if let Kind::Text(text) = &self.0 { Some(text) } else { None }
    }

    /// The members of a list.
    pub fn as_list(&self) -> Option<&[Self]> {
        self.as_compound().filter(|compound| matches!(compound.shape, Shape::List)).map(Compound::members)
    }

    /// The field of a record that has this key.
    pub fn field(&self, key: &str) -> Option<&Self> {
        self.fields()?.find(|(name, _)| *name == key).map(|(_, value)| value)
    }

    /// The keys and the values of a record, in the order printed.
    pub fn fields(&self) -> Option<impl Iterator<Item = (&str, &Self)>> {
        let record = self.as_compound()?;
        let Shape::Record(keys) = &record.shape else { return None };
        Some(keys.iter().map(Name::as_str).zip(record.members()))
    }

    /// Whether this is `infinity`.
    pub fn is_infinity(&self) -> bool {
        matches!(self.0, Kind::Infinity { negative: false })
    }

    /// Whether this is `-infinity`.
    pub fn is_negative_infinity(&self) -> bool {
        matches!(self.0, Kind::Infinity { negative: true })
    }

    /// Whether this is `unknown`.
    pub fn is_unknown(&self) -> bool {
        matches!(self.0, Kind::Unknown)
    }

    /// The text in a format. Unlike [`Display`](fmt::Display), this fails if the text would not fit in memory.
    pub fn format(&self, format: Format) -> Query<'_, String> {
        Query::new(move |(), budget| print::value(self, format, budget))
    }

    pub(crate) fn text(text: &str) -> Self {
        Self(Kind::Text(text.into()))
    }

    pub(crate) fn infinity(negative: bool) -> Self {
        Self(Kind::Infinity { negative })
    }

    pub(crate) fn unknown() -> Self {
        Self(Kind::Unknown)
    }

    pub(crate) fn list(members: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::compound(Shape::List, members.into_iter().map(Into::into).collect())
    }

    pub(crate) fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        let (keys, members) = fields.into_iter().map(|(key, value)| (Name::new(key), value)).unzip();
        Self::compound(Shape::Record(keys), members)
    }

    /// The answer, or `false` where there is none.
    pub(crate) fn or_false(answer: Option<impl Into<Self>>) -> Self {
        answer.map_or_else(|| false.into(), Into::into)
    }

    pub(crate) fn compound(shape: Shape, members: Vec<Self>) -> Self {
        let weight = members.iter().fold(1u64, |sum, member| sum.saturating_add(member.weight()));
        Self(Kind::Compound(Arc::new(Compound { shape, members: members.into(), entries: Vec::new(), weight })))
    }

    /// A list of zeros but for these entries.
    pub(crate) fn sparse_list(length: usize, entries: Vec<(usize, Expr)>) -> Self {
        let list = Compound { shape: Shape::List, members: OnceLock::new(), entries, weight: 1 + length as u64 };
        Self(Kind::Compound(Arc::new(list)))
    }

    pub(crate) fn as_compound(&self) -> Option<&Compound> {
        if let Kind::Compound(compound) = &self.0 { Some(compound) } else { None }
    }

    pub(crate) fn weight(&self) -> u64 {
        self.as_compound().map_or(1, |compound| compound.weight)
    }

    /// The term or formula, with a decimal as its fraction.
    pub(crate) fn to_term(&self, budget: &Budget) -> Result<Option<Term>> {
        match &self.0 {
            Kind::Expr(expr) => expr.node().cloned().map(Some),
            Kind::Decimal(decimal) => decimal.to_rational(budget).map(|value| Some(Term::number(value))),
            _ => Ok(None),
        }
    }

    /// What is neither a list nor a record, inside lists and records of any depth, in order.
    pub(crate) fn leaves(&self, budget: &Budget) -> Result<Vec<&Self>> {
        budget.reserve(self.weight() as f64 * size_of::<Self>() as f64, "a list")?;
        let (mut leaves, mut pending) = (Vec::new(), vec![self]);
        while let Some(value) = pending.pop() {
            budget.spend(1)?;
            match value.as_container() {
                Some(container) => pending.extend(container.members().iter().rev()),
                None => leaves.push(value),
            }
        }
        Ok(leaves)
    }

    /// The same lists and records around other [`leaves`](Self::leaves).
    pub(crate) fn with_leaves(&self, leaves: impl IntoIterator<Item = Self>) -> Self {
        let (mut leaves, mut built, mut pending) = (leaves.into_iter(), Vec::new(), vec![(self, false)]);
        while let Some((value, entered)) = pending.pop() {
            match value.as_container() {
                None => built.push(leaves.next().unwrap_or_else(|| value.clone())),
                Some(container) if entered => {
                    let members = built.split_off(built.len() - container.members().len());
                    let shape = if let Shape::Record(keys) = &container.shape {
                        Shape::Record(keys.clone())
                    } else {
                        Shape::List
                    };
                    built.push(Self::compound(shape, members));
                }
                Some(container) => {
                    pending.push((value, true));
                    pending.extend(container.members().iter().rev().map(|member| (member, false)));
                }
            }
        }
        built.swap_remove(0)
    }

    fn as_container(&self) -> Option<&Compound> {
        self.as_compound().filter(|compound| !matches!(compound.shape, Shape::Object { .. }))
    }

    /// A few words for a message.
    pub(crate) fn describe(&self) -> String {
        match &self.0 {
            Kind::Expr(expr) => expr.node().map_or_else(|error| error.to_string(), print::quoted),
            Kind::Decimal(_) => "a decimal".into(),
            Kind::Text(_) => "a string".into(),
            Kind::Infinity { .. } | Kind::Unknown => format!("`{self}`"),
            Kind::Compound(compound) => match compound.shape {
                Shape::List => "a list".into(),
                Shape::Record(_) => "a record".into(),
                Shape::Object { function, .. } => format!("a {function}"),
            },
        }
    }
}

/// Lists nest without bound, so they are taken apart without recursion.
impl Drop for Compound {
    fn drop(&mut self) {
        let mut pending = self.members.take().unwrap_or_default();
        while let Some(member) = pending.pop() {
            if let Kind::Compound(compound) = member.0
                && let Some(mut compound) = Arc::into_inner(compound)
            {
                pending.extend(compound.members.take().into_iter().flatten());
            }
        }
    }
}

impl From<Expr> for Value {
    fn from(expr: Expr) -> Self {
        Self(Kind::Expr(expr))
    }
}

impl From<Decimal> for Value {
    fn from(decimal: Decimal) -> Self {
        Self(Kind::Decimal(Arc::new(decimal)))
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(members: Vec<T>) -> Self {
        Self::list(members)
    }
}

macro_rules! through_expr {
    ($($plain:ty)*) => {$(
        impl From<$plain> for Value {
            fn from(plain: $plain) -> Self {
                Expr::from(plain).into()
            }
        }
    )*};
}

through_expr!(bool i8 i32 i64 isize u32 u64 usize num_bigint::BigInt);

/// The text that a [`Session`](crate::Session) reads back. A text too long for memory shows as `<the reason>`.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print::display(self.format(Format::Text), f)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
