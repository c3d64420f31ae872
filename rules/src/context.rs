//! What an algorithm of the simplifier works with.

use bombelli_engine::egraph::{Form, Forms};
use bombelli_engine::{Budget, Result};

use crate::prover::Knowledge;

/// The forms on one set D, what has been proved about them, and the budget to pay from.
pub(crate) struct Context<'a> {
    pub forms: &'a mut Forms,
    pub knowledge: &'a mut Knowledge,
    pub budget: &'a Budget,
}

impl Context<'_> {
    /// Runs optional work, and gives `None` if it needs more than `steps`.
    pub fn attempt<T>(&mut self, steps: u64, work: impl FnOnce(&mut Context<'_>) -> Result<T>) -> Result<Option<T>> {
        self.check()?;
        self.budget.attempt(steps, |budget| {
            let mut part = Context { forms: self.forms, knowledge: self.knowledge, budget };
            let outcome = work(&mut part);
            part.check().and(outcome)
        })
    }

    /// Pays for the forms made so far, and fails if D has turned out to be empty.
    pub fn check(&mut self) -> Result<()> {
        self.forms.check(self.budget)
    }

    /// [`Forms::transform`], for a `visit` that needs the whole context.
    pub fn transform(
        &mut self,
        root: Form,
        enter: impl Fn(&Forms, Form) -> bool,
        mut visit: impl FnMut(&mut Context<'_>, Form) -> Result<Form>,
    ) -> Result<Form> {
        let budget = self.budget;
        self.forms.transform(root, enter, budget, |forms, _, form| {
            visit(&mut Context { forms, knowledge: self.knowledge, budget }, form)
        })
    }

    /// The shorter of two forms as a member of a sum, and the first if they tie.
    pub fn shorter(&mut self, a: Form, b: Form) -> Form {
        if self.forms.unsigned_size(b) < self.forms.unsigned_size(a) { b } else { a }
    }
}
