//! The table of functions, which the parser, the evaluator and the reference all read.

use std::ops::RangeInclusive;

use bombelli_engine::Result;

use super::functions::AREAS;
use super::{Call, Value};

/// A function of the language.
pub(crate) struct Function {
    /// The name, the parameters and the options, as in `numeric(e, digits?)` or `gcd(f, g, method=modular|heuristic,
    /// mod=)`. A `?` marks a parameter that may be left out, and `, ` separates. Calls are checked against it.
    pub signature: &'static str,
    /// What the result is, in one sentence.
    pub help: &'static str,
    /// A call. The reference shows it with its result.
    pub example: &'static str,
    pub run: fn(&Call<'_>) -> Result<Value>,
}

impl Function {
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        Self::all().find(|f| f.signature.strip_prefix(name).is_some_and(|rest| rest.starts_with('(')))
    }

    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        Self::all().map(Self::name)
    }

    fn all() -> impl Iterator<Item = &'static Self> {
        AREAS.iter().flat_map(|(_, functions)| *functions)
    }

    pub(crate) fn name(&self) -> &'static str {
        self.signature.split_once('(').map_or(self.signature, |(name, _)| name)
    }

    pub(crate) fn parameters(&self) -> impl Iterator<Item = &'static str> {
        entries(self.signature).filter(|entry| option_key(entry).is_none())
    }

    pub(crate) fn options(&self) -> impl Iterator<Item = &'static str> {
        entries(self.signature).filter_map(option_key)
    }

    pub(crate) fn arity(&self) -> RangeInclusive<usize> {
        self.parameters().filter(|parameter| !parameter.ends_with('?')).count()..=self.parameters().count()
    }
}

/// The parameters and options of a signature. A comma inside square brackets, as in `[x, y]`, separates nothing.
fn entries(signature: &'static str) -> impl Iterator<Item = &'static str> {
    let mut depth = 0;
    let separates = move |c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c == ',' && depth == 0
    };
    let inside = signature.split_once('(').and_then(|(_, rest)| rest.strip_suffix(')')).unwrap_or_default();
    inside.split(separates).map(str::trim).filter(|entry| !entry.is_empty())
}

/// The key of an entry such as `order=lex|grevlex`. An entry such as `[x = a]` is a parameter.
fn option_key(entry: &str) -> Option<&str> {
    entry.split_once('=').map(|(key, _)| key).filter(|key| !key.contains(['[', ' ']))
}

/// The entry of a function in the reference of the language.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FunctionHelp {
    /// The heading that the function is listed under.
    pub area: &'static str,
    /// Its name.
    pub name: &'static str,
    /// Its parameters and options, where `?` marks a parameter that may be left out.
    pub signature: &'static str,
    /// What its result is.
    pub summary: &'static str,
    /// A call of it.
    pub example: &'static str,
}

impl FunctionHelp {
    /// The keys of its options.
    pub fn options(self) -> impl Iterator<Item = &'static str> {
        entries(self.signature).filter_map(option_key)
    }

    /// Every function, by area.
    pub fn all() -> impl Iterator<Item = Self> {
        AREAS.iter().flat_map(|&(area, functions)| {
            functions.iter().map(move |f| Self {
                area,
                name: f.name(),
                signature: f.signature,
                summary: f.help,
                example: f.example,
            })
        })
    }
}
