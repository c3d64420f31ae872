//! A value as a program: what is computed twice is bound once, and the names are fit for another language.

use bombelli_engine::{Budget, Name, Result, Term};
use bombelli_rules::calculus::{Shared, cse};

use super::identifiers::Identifiers;
use super::writer::{self, Notation};
use crate::{Expr, Value};

pub(super) struct Program {
    pub bindings: Vec<(Name, Term)>,
    pub result: Value,
    pub identifiers: Identifiers,
}

/// The terms and formulas in a value, in order.
pub(super) fn terms_of(value: &Value, budget: &Budget) -> Result<Vec<Term>> {
    value.leaves(budget)?.into_iter().filter_map(Value::as_expr).map(|expr| expr.node().cloned()).collect()
}

impl Program {
    /// The program for `value`, with `terms` in the place of those that [`terms_of`] gives.
    pub fn new(
        value: &Value,
        terms: Vec<Term>,
        shares: bool,
        is_reserved: impl Fn(&str) -> bool,
        budget: &Budget,
    ) -> Result<Self> {
        let Shared { bindings, results } =
            if shares { cse(&terms, budget)? } else { Shared { bindings: Vec::new(), results: terms } };
        let identifiers = Identifiers::new(bindings.iter().map(|(_, term)| term).chain(&results), is_reserved);
        let mut results = results.into_iter().map(|term| Expr::wrap(term).into());
        let replaced = |leaf: &Value| if leaf.as_expr().is_some() { results.next() } else { Some(leaf.clone()) };
        let result = value.with_leaves(value.leaves(budget)?.into_iter().filter_map(replaced));
        Ok(Self { bindings, result, identifiers })
    }

    /// The text of each binding, as `bind` lays it out from the name, the term and the term's text.
    pub fn write_bindings(
        &self,
        notation: &impl Notation,
        budget: &Budget,
        bind: impl Fn(String, &Term, String) -> String,
    ) -> Result<String> {
        let write = |(name, term): &(Name, Term)| {
            let text = writer::write(notation, &Expr::wrap(term.clone()).into(), budget)?;
            Ok(bind(self.identifiers.of_variable(name), term, text))
        };
        self.bindings.iter().map(write).collect()
    }
}
