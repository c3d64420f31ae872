//! Greedy extraction.
//!
//! The size of a form is no sum over its nodes: a part that is replaced may cancel against its neighbours, or take a
//! sign for free. So each choice is built through the canonical constructors, measured, and put back into its class.

use super::form::List;
use super::{EGraph, Form, Head};
use crate::{Budget, Result, Term};

/// The name under which steps of the canonical constructors are explained.
pub(super) const COLLECT: &str = "collect";
/// A gain climbs at least one level in each pass, and usually all of them.
const PASSES: usize = 64;
/// Longer alternatives of a part are tried in forms with at most this many parts, and this many for each.
const WIDTH: usize = 12;
const ALTERNATIVES: usize = 6;

impl EGraph {
    /// Rebuilds a form on the best forms of its arguments, and returns the result, which is now in its class.
    pub fn refresh(&mut self, form: Form) -> Form {
        let args: List = self.forms().args(form).iter().map(|&arg| self.best(arg)).collect();
        // Calls and powers may open up under ranges that were not known when they were made.
        let head = self.forms().head(form).clone();
        if args[..] == *self.forms().args(form) && !matches!(head, Head::Power | Head::Function(_)) {
            return form;
        }
        let rebuilt = self.forms_mut().build(&head, &args);
        if rebuilt != form && self.graph.are_explanations_enabled() {
            self.merge_by_congruence(form, &args, rebuilt);
        } else if rebuilt != form {
            self.merge(form, rebuilt, COLLECT);
        }
        rebuilt
    }

    /// Brings [`best`](Self::best) up to date for every class.
    pub fn extract(&mut self, budget: &Budget) -> Result<()> {
        for _ in 0..PASSES {
            let mut gained = false;
            for k in 0..self.entered.len() {
                let form = self.entered[k];
                let before = self.best(form);
                self.refresh(form);
                if self.best(form) == form {
                    self.try_alternatives(form);
                }
                gained |= self.best(form) != before;
                self.forms_mut().unpaid_steps += 16;
                self.forms_mut().check(budget)?;
            }
            self.rebuild(budget)?;
            if !gained {
                break;
            }
        }
        Ok(())
    }

    /// Tries the longer forms of each part in turn, in case one cancels against the other parts.
    fn try_alternatives(&mut self, form: Form) {
        let (head, args) = (self.forms().head(form).clone(), List::from(self.forms().args(form)));
        if args.len() > WIDTH || matches!(head, Head::Call(_)) {
            return;
        }
        for (k, &arg) in args.iter().enumerate() {
            let part = match head {
                Head::Sum => self.forms().split(arg).1,
                Head::Product => self.forms().as_power(arg).0,
                _ => arg,
            };
            if self.forms().as_number(part).is_some() {
                continue;
            }
            for shape in self.shapes(part).into_iter().take(ALTERNATIVES) {
                if shape == part || !self.tried.insert((form, shape)) {
                    continue;
                }
                let mut changed = args.clone();
                let forms = self.forms_mut();
                changed[k] =
                    if part == arg { shape } else { forms.map_args(arg, |own| if own == part { shape } else { own }) };
                let candidate = forms.build(&head, &changed);
                if forms.size(candidate) < forms.size(form) {
                    self.merge(form, candidate, COLLECT);
                }
            }
        }
    }

    /// Lowers any `cost` of the terms of `roots` by changing one class at a time, until no single change helps.
    ///
    /// The cost sees whole terms, so it may count shared parts once. `roots` is valid whenever this stops.
    pub fn descend(&mut self, roots: &mut [Form], cost: &mut dyn FnMut(&[Term]) -> u64, budget: &Budget) -> Result<()> {
        let mut least = cost(&self.forms_mut().export(roots));
        loop {
            let before = least;
            for part in self.forms().below(roots, |_| true).into_iter().rev() {
                for shape in self.shapes(part) {
                    let shape = self.refresh(shape);
                    if shape == part {
                        continue;
                    }
                    let forms = self.forms_mut();
                    let mut replaced = |root| {
                        forms.transform(
                            root,
                            |_, form| form > part,
                            budget,
                            |_, old, new| Ok(if old == part { shape } else { new }),
                        )
                    };
                    let changed = roots.iter().map(|&root| replaced(root)).collect::<Result<Vec<Form>>>()?;
                    budget.poll()?;
                    let own = if changed == roots { least } else { cost(&forms.export(&changed)) };
                    if own < least {
                        least = own;
                        roots.copy_from_slice(&changed);
                    }
                }
            }
            if least == before {
                return Ok(());
            }
        }
    }
}
