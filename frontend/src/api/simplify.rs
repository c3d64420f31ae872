//! The simplifier, and proofs of equality.
//!
//! A simplified expression is defined and equal wherever its input is defined and the assumption holds. For one call
//! there is [`simplify`]. A [`Simplifier`] carries assumptions, rules and costs, and serves any number of threads.
//!
//! ```
//! use bombelli::Expr;
//! use bombelli::simplify::{Rule, Simplifier, simplify};
//!
//! let e: Expr = "(x^2 - 1)/(x - 1) + sin(y)^2 + cos(y)^2".parse()?;
//! assert_eq!(simplify(&e).run()?.to_string(), "x + 2");
//!
//! let relu = Rule::guarded(&"relu(?a)".parse()?, &"?a".parse()?, &"?a >= 0".parse()?)?;
//! let simplifier = Simplifier::new().assume("x > y".parse::<Expr>()?).rule(relu);
//! let best = simplifier.simplify(&"relu(x - y) + y".parse()?).run()?;
//! assert_eq!((best.value.to_string(), best.stopped), ("x".to_owned(), None));
//! # Ok::<(), bombelli::Error>(())
//! ```

use std::sync::Arc;

use bombelli_engine::egraph::Rewrite;
use bombelli_engine::{Error, Name, Result, Term};
use bombelli_rules as rules;

use crate::{Expr, Query};

/// The cheapest term or formula found that is defined and equal wherever `expr` is defined.
///
/// A term that is proved to be defined nowhere is a `domain` error.
pub fn simplify(expr: &Expr) -> Query<'_, Expr> {
    Query::new(move |(), budget| Simplifier::new().simplify(expr).run_within(budget)?.finished())
}

/// Whether two terms are equal wherever both are defined, or two formulas equivalent, if either answer is proved.
pub fn equal<'a>(a: &'a Expr, b: &'a Expr) -> Query<'a, Option<bool>> {
    Query::new(move |(), budget| Simplifier::new().equal(a, b).run_within(budget))
}

/// The steps that lead from one term to an equal one. It is a `domain` error if no proof is found.
pub fn explain<'a>(from: &'a Expr, to: &'a Expr) -> Query<'a, Vec<Step>> {
    Query::new(move |(), budget| Simplifier::new().explain(from, to).run_within(budget))
}

/// A rewrite rule, compiled once. A name that starts with `?` is a pattern variable.
///
/// A rule is trusted: wherever its left side is defined and its condition holds, its right side must be defined and
/// equal. It matches inside sums and products in any order.
#[derive(Clone, Debug)]
pub struct Rule(Arc<Rewrite>);

impl Rule {
    /// A rule without a condition. A variable that only the right side has is a `domain` error.
    pub fn new(left: &Expr, right: &Expr) -> Result<Self> {
        Self::guarded(left, right, &Expr::wrap(Term::truth(true)))
    }

    /// A rule that fires only where the formula `when` is proved.
    pub fn guarded(left: &Expr, right: &Expr, when: &Expr) -> Result<Self> {
        Ok(Self(Arc::new(Rewrite::new(left.term()?, right.term()?, when.formula()?)?)))
    }
}

/// What a [`Simplifier`] lowers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cost {
    /// The leaves and operators as printed, where a signed fraction is one leaf.
    #[default]
    Size,
    /// The operators and calls, with each distinct subterm counted once.
    Ops,
}

/// How long a [`Simplifier`] searches. It is counted in steps, so the answer is the same on every machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// One round of search, for a compiler's inner loop.
    Low,
    /// What the query language uses.
    #[default]
    Normal,
    /// More rounds, and much larger normal forms.
    High,
}

/// The best that a [`Simplifier`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Simplified<T> {
    /// The result. It is right even if the search was cut short.
    pub value: T,
    /// The limit that cut the search short, if one did.
    pub stopped: Option<Error>,
}

impl<T> Simplified<T> {
    /// The result, or the limit as an error if one was reached.
    pub fn finished(self) -> Result<T> {
        self.stopped.map_or(Ok(self.value), Err)
    }
}

/// One step of an explanation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The name of the rule or the algorithm.
    pub rule: String,
    /// The whole term after the step.
    pub term: Expr,
}

/// The settings of the simplifier. It keeps nothing from one call to the next, and is `Send + Sync`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Simplifier(Result<rules::Simplifier>);

impl Default for Simplifier {
    fn default() -> Self {
        Self(Ok(rules::Simplifier::default()))
    }
}

impl Simplifier {
    /// No assumption, the built-in rules, [`Cost::Size`] and [`Effort::Normal`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a formula that holds wherever results matter. Anything but a formula makes each call a `domain` error.
    pub fn assume(self, formula: impl Into<Expr>) -> Self {
        let formula = formula.into();
        Self(self.0.and_then(|settings| {
            let assumption = Term::all([settings.assumption, formula.formula()?.clone()]);
            Ok(rules::Simplifier { assumption, ..settings })
        }))
    }

    /// Adds a rule.
    pub fn rule(self, rule: Rule) -> Self {
        self.changed(|settings| settings.rules.push(rule.0))
    }

    /// Gives a meaning to an uninterpreted function. For simplified arguments, `value` may return a term that equals the
    /// call, which is trusted as a [`Rule`] is.
    pub fn function(self, name: &str, value: impl Fn(&[Expr]) -> Option<Expr> + Send + Sync + 'static) -> Self {
        let definition = move |args: &[Term]| value(&Expr::wrap_all(args.to_vec()))?.term().ok().cloned();
        self.changed(|settings| settings.definitions.push((Name::new(name), Arc::new(definition))))
    }

    /// Sets what is lowered.
    pub fn cost(self, cost: Cost) -> Self {
        self.changed(|settings| {
            settings.cost = match cost {
                Cost::Size => rules::Cost::Size,
                Cost::Ops => rules::Cost::Ops,
            }
        })
    }

    /// Lowers the host's own cost of terms. It is given all the members of a list at once, so it may reward sharing.
    pub fn cost_function(self, cost: impl Fn(&[Expr]) -> u64 + Send + Sync + 'static) -> Self {
        let cost = move |terms: &[Term]| cost(&Expr::wrap_all(terms.to_vec()));
        self.changed(|settings| settings.cost = rules::Cost::Custom(Arc::new(cost)))
    }

    /// Sets how long to search.
    pub fn effort(self, effort: Effort) -> Self {
        self.changed(|settings| {
            settings.effort = match effort {
                Effort::Low => rules::Effort::Low,
                Effort::Normal => rules::Effort::Normal,
                Effort::High => rules::Effort::High,
            }
        })
    }

    /// Like [`simplify`]. When a limit is reached, the answer is the best so far and the reason.
    pub fn simplify<'a>(&'a self, expr: &'a Expr) -> Query<'a, Simplified<Expr>> {
        Query::new(move |(), budget| {
            let Simplified { mut value, stopped } = self.simplify_all(std::slice::from_ref(expr)).run_within(budget)?;
            Ok(Simplified { value: value.swap_remove(0), stopped })
        })
    }

    /// Simplifies several expressions, which share the work and the cost. Each keeps its own domain.
    pub fn simplify_all<'a>(&'a self, exprs: &'a [Expr]) -> Query<'a, Simplified<Vec<Expr>>> {
        Query::new(move |(), budget| {
            let rules::Simplified { terms, stopped } = self.settings()?.simplify(&Expr::nodes(exprs)?, budget)?;
            Ok(Simplified { value: Expr::wrap_all(terms), stopped })
        })
    }

    /// Like [`equal`], where the assumption holds.
    pub fn equal<'a>(&'a self, a: &'a Expr, b: &'a Expr) -> Query<'a, Option<bool>> {
        Query::new(move |(), budget| self.settings()?.equal(a.node()?, b.node()?, budget))
    }

    /// Like [`explain`], where the assumption holds.
    pub fn explain<'a>(&'a self, from: &'a Expr, to: &'a Expr) -> Query<'a, Vec<Step>> {
        Query::new(move |(), budget| {
            let steps = self.settings()?.explain(from.term()?, to.term()?, budget)?;
            Ok(steps.into_iter().map(|step| Step { rule: step.rule.to_owned(), term: Expr::wrap(step.term) }).collect())
        })
    }

    fn settings(&self) -> Result<&rules::Simplifier> {
        self.0.as_ref().map_err(Error::clone)
    }

    fn changed(mut self, change: impl FnOnce(&mut rules::Simplifier)) -> Self {
        if let Ok(settings) = &mut self.0 {
            change(settings);
        }
        self
    }
}
