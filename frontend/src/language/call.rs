//! The arguments and options of a call, with accessors whose errors name the argument and point at it.

use std::any::Any;

use bombelli_engine::{Error, Op, Result, Term};

use super::evaluate::Context;
use super::{Function, Shape, Value};
use crate::{Coefficients, Expr, Query, syntax};

/// One call of a [`Function`], whose number of arguments and names of options are already checked.
pub(crate) struct Call<'a> {
    function: &'static Function,
    written: &'a [syntax::Argument],
    values: &'a [Value],
    context: Context<'a>,
}

/// A position among the arguments, from 0, or the name of an option.
pub(crate) trait Key {
    fn position(self, written: &[syntax::Argument]) -> Option<usize>;
}

impl Key for usize {
    fn position(self, written: &[syntax::Argument]) -> Option<usize> {
        written.get(self).filter(|argument| argument.option.is_none()).map(|_| self)
    }
}

impl Key for &str {
    fn position(self, written: &[syntax::Argument]) -> Option<usize> {
        written.iter().position(|argument| argument.option == Some(self))
    }
}

impl<'a> Call<'a> {
    pub(super) fn new(
        function: &'static Function,
        written: &'a [syntax::Argument],
        values: &'a [Value],
        context: Context<'a>,
    ) -> Result<Self> {
        let (name, arity) = (function.name(), function.arity());
        let mut positional = 0;
        for (k, (argument, value)) in written.iter().zip(values).enumerate() {
            let message = match argument.option {
                Some(key) if key.position(written) != Some(k) => format!("the option `{key}` is given twice"),
                Some(_) => continue,
                None if positional == k && k < *arity.end() => {
                    positional += 1;
                    continue;
                }
                None => match mistaken_option(value) {
                    Some(key) => match syntax::near_miss(key.as_str(), function.options()) {
                        Some(meant) => format!("`{name}` has no option `{key}`: did you mean `{meant}`?"),
                        None => format!("`{name}` has no option `{key}`: it is `{}`", function.signature),
                    },
                    None => format!("`{name}` has too many arguments: it is `{}`", function.signature),
                },
            };
            return Err(Error::domain(message).at(argument.span.clone()));
        }
        if positional < *arity.start() {
            return Err(Error::domain(format!("`{name}` has too few arguments: it is `{}`", function.signature)));
        }
        Ok(Self { function, written, values, context })
    }

    /// An argument that the signature requires.
    pub fn arg(&self, position: usize) -> Argument<'_> {
        Argument { call: self, position, value: &self.values[position], is_member: false }
    }

    /// An option, or an argument that may be left out, as `read` takes it: `call.option("assume", Argument::formula)`.
    pub fn option<'b, T>(&'b self, key: impl Key, read: impl FnOnce(Argument<'b>) -> Result<T>) -> Result<Option<T>> {
        key.position(self.written).map(|position| read(self.arg(position))).transpose()
    }

    /// An option that is one of some words: `call.choice("method", &[("f4", BasisMethod::F4), ...])`.
    pub fn choice<T: Clone>(&self, key: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
        self.option(key, |argument| argument.choice(choices))
    }

    /// The options `mod=` and `ext=`.
    pub fn coefficients(&self) -> Result<Coefficients> {
        let (modulus, extension) = (self.option("mod", Argument::integer)?, self.option("ext", Argument::term)?);
        Ok(Coefficients { modulus, extension })
    }

    /// Fails unless the session's host lets scripts write files.
    pub fn check_may_write_files(&self) -> Result<()> {
        let refusal =
            || Error::io(format!("`{}` writes a file, which this session does not allow", self.function.name()));
        self.context.may_write_files.then_some(()).ok_or_else(refusal)
    }

    /// Runs a query of the typed API within the limits of the statement.
    pub fn run<T, O>(&self, query: Query<'_, T, O>) -> Result<T> {
        query.run_within(self.context.budget)
    }

    /// Like [`run`](Self::run), where the answer is the value of the call.
    pub fn answer<T: Into<Value>, O>(&self, query: Query<'_, T, O>) -> Result<Value> {
        self.run(query).map(Into::into)
    }

    /// A value that holds `payload` and prints as this call. [`Argument::object`] gets it back.
    pub fn object(&self, payload: impl Any + Send + Sync) -> Value {
        let options = self.written.iter().filter_map(|argument| argument.option).collect();
        let shape = Shape::Object { function: self.function.name(), options, payload: Box::new(payload) };
        Value::compound(shape, self.values.to_vec())
    }
}

/// The name in an argument that starts as `name=value` does.
fn mistaken_option(value: &Value) -> Option<&bombelli_engine::Name> {
    let mut first = value.as_expr()?.formula().ok()?;
    while first.op().takes_formulas() {
        first = &first.args()[0];
    }
    let is_equation = *first.op() == Op::Relation(bombelli_engine::term::Relation::Equal);
    first.args().first().filter(|_| is_equation)?.as_variable()
}

/// An argument or an option of a [`Call`], or a member of a list in one.
#[derive(Clone, Copy)]
pub(crate) struct Argument<'a> {
    call: &'a Call<'a>,
    position: usize,
    value: &'a Value,
    is_member: bool,
}

impl<'a> Argument<'a> {
    pub fn value(self) -> &'a Value {
        self.value
    }

    pub fn is_list(self) -> bool {
        self.value.as_list().is_some()
    }

    /// A term or a formula.
    pub fn expr(self) -> Result<Expr> {
        self.select("a term or a formula", |node| Some(Expr::wrap(node)))
    }

    pub fn term(self) -> Result<Expr> {
        self.select("a term", |node| (!node.is_formula()).then(|| Expr::wrap(node)))
    }

    pub fn formula(self) -> Result<Expr> {
        self.select("a formula", |node| node.is_formula().then(|| Expr::wrap(node)))
    }

    pub fn variable(self) -> Result<Expr> {
        self.select("a variable", |node| node.as_variable().is_some().then(|| Expr::wrap(node)))
    }

    pub fn integer(self) -> Result<Expr> {
        self.select("an integer", |node| node.as_integer().is_some().then(|| Expr::wrap(node)))
    }

    /// An integer from 0 up. One too large for a word becomes the largest word, which no limit admits.
    pub fn count(self) -> Result<usize> {
        self.select("an integer from 0 up", |node| {
            let n = node.as_integer().filter(|n| !n.is_negative())?;
            Some(n.to_u64().and_then(|n| n.try_into().ok()).unwrap_or(usize::MAX))
        })
    }

    pub fn truth(self) -> Result<bool> {
        self.select("`true` or `false`", |node| node.as_truth())
    }

    /// One of some words, written bare or as a string.
    pub fn choice<T: Clone>(self, choices: &[(&str, T)]) -> Result<T> {
        let held = self.value.as_str().or_else(|| Some(self.value.as_expr()?.name().ok()?.as_str()));
        let find = |word: &str| choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1.clone());
        self.word().and_then(find).or_else(|| held.and_then(find)).ok_or_else(|| {
            let words: Vec<String> = choices.iter().map(|choice| format!("`{}`", choice.0)).collect();
            self.mismatch(&words.join(" or "))
        })
    }

    /// What [`Call::object`] made. `sort` is such as "a rule".
    pub fn object<T: Any>(self, sort: &str) -> Result<&'a T> {
        match self.value.as_compound().map(|compound| &compound.shape) {
            Some(Shape::Object { payload, .. }) => payload.downcast_ref(),
            _ => None,
        }
        .ok_or_else(|| self.mismatch(sort))
    }

    /// A list, with each member as `read` takes it: `call.arg(0).list(Argument::term)`.
    pub fn list<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        let members = self.value.as_list().ok_or_else(|| self.mismatch("a list"))?;
        self.call.context.budget.spend(members.len() as u64)?;
        members.iter().map(|value| self.member(value)).map(read).collect()
    }

    /// Like [`list`](Self::list), where a single member may stand without brackets.
    pub fn one_or_list<T>(self, mut read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        if self.is_list() { self.list(read) } else { Ok(vec![read(self)?]) }
    }

    /// The fields of a record that has these keys and no others.
    pub fn record<const N: usize>(self, keys: [&str; N]) -> Option<[Self; N]> {
        let fields: Vec<Self> = keys.iter().filter_map(|key| Some(self.member(self.value.field(key)?))).collect();
        fields.try_into().ok().filter(|_| self.value.as_compound().is_some_and(|record| record.members().len() == N))
    }

    /// A list of variables, or a single one.
    pub fn variables(self) -> Result<Vec<Expr>> {
        self.one_or_list(Self::variable)
    }

    /// A list of rows of terms. The rows may differ in length.
    pub fn matrix(self) -> Result<Vec<Vec<Expr>>> {
        self.list(|row| row.list(Self::term))
    }

    /// Maps over lists and records of any depth: `work` gets all that is in them, and gives a result for each.
    pub fn map_all<T, R: Into<Value>>(
        self,
        read: impl FnMut(Self) -> Result<T>,
        work: impl FnOnce(Vec<T>) -> Result<Vec<R>>,
    ) -> Result<Value> {
        let leaves = self.value.leaves(self.call.context.budget)?.into_iter();
        let results = work(leaves.map(|value| self.member(value)).map(read).collect::<Result<_>>()?)?;
        Ok(self.value.with_leaves(results.into_iter().map(Into::into)))
    }

    /// The error for an argument that is not `wanted`, such as "a list of equations".
    pub fn mismatch(self, wanted: &str) -> Error {
        let (function, written) = (self.call.function, &self.call.written[self.position]);
        let role = match written.option {
            Some(key) => format!("`{key}=`"),
            None => format!("`{}`", function.parameters().nth(self.position).unwrap_or("?").trim_end_matches('?')),
        };
        let (found, part) = (self.value.describe(), if self.is_member { "each member of " } else { "" });
        let bound = match self.word() {
            Some(word) if found != format!("`{word}`") => format!(", which `{word}` is bound to"),
            _ => String::new(),
        };
        let message = format!("`{}` needs {wanted} as {part}{role}, not {found}{bound}", function.name());
        Error::domain(message).at(written.span.clone())
    }

    fn member(self, value: &'a Value) -> Self {
        Self { value, is_member: self.is_member || !std::ptr::eq(value, self.value), ..self }
    }

    fn word(self) -> Option<&'a str> {
        self.call.written[self.position].word.as_ref().filter(|_| !self.is_member).map(|word| word.as_str())
    }

    fn select<T>(self, wanted: &str, select: impl FnOnce(Term) -> Option<T>) -> Result<T> {
        self.value.to_term(self.call.context.budget)?.and_then(select).ok_or_else(|| self.mismatch(wanted))
    }
}
