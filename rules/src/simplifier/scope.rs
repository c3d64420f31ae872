//! One set D, with its e-graph and its prover.

use bombelli_engine::egraph::{EGraph, Form, Forms};
use bombelli_engine::{Budget, Result, Term};

use crate::context::Context;
use crate::prover::Knowledge;

/// A formula and the truth value that it is assumed to have.
pub(super) type Literal = (Term, bool);

pub(super) struct Scope {
    pub graph: EGraph,
    knowledge: Knowledge,
}

impl Scope {
    /// The scope where the assumptions hold and all of `terms` are defined, with the forms of those terms.
    ///
    /// It is a `domain` error if there proves to be no such point.
    pub fn new(assumptions: &[Literal], terms: &[Term], budget: &Budget) -> Result<(Self, Vec<Form>)> {
        let mut scope = Self { graph: EGraph::new(Forms::default()), knowledge: Knowledge::default() };
        let mut cx = scope.context(budget);
        for (formula, holds) in assumptions {
            cx.assume(formula, *holds)?;
        }
        let roots = cx.forms.import(terms, budget)?;
        cx.forms.propagate();
        cx.require_points()?;
        Ok((scope, roots))
    }

    pub fn context<'a>(&'a mut self, budget: &'a Budget) -> Context<'a> {
        Context { forms: self.graph.forms_mut(), knowledge: &mut self.knowledge, budget }
    }
}
