//! Shorter formulas for the same set. All of this is optional work within a fixed number of steps.

use bombelli_engine::{Budget, Result};

use crate::cad::{self, Prenex};
use crate::formula::{Connective, Formula, Kind, Knowledge, Table};
use crate::satisfy::satisfy;

/// The steps for a decomposition, for pruning, and for each question that the pruning asks.
pub(super) const DECOMPOSITION_STEPS: u64 = 1 << 26;
const PRUNING_STEPS: u64 = 1 << 26;
const QUESTION_STEPS: u64 = 1 << 21;

/// A formula that is no longer, and equivalent where `assumption` holds. It is `true` or `false` if that is.
pub(super) fn shorten(table: &Table, formula: &Formula, assumption: &Formula, budget: &Budget) -> Result<Formula> {
    let mut best = Knowledge::new(table).assuming(assumption, |knowledge| knowledge.simplify(formula, budget))?;
    for truth in [false, true] {
        let other = if truth { table.not(&best, budget)? } else { best.clone() };
        if satisfy(table, &table.all([assumption.clone(), other], budget)?, budget)?.is_none() {
            return Ok(table.truth(truth));
        }
    }
    let mut pruner = Pruner { table, until: budget.spent().saturating_add(PRUNING_STEPS), budget };
    if best.size > 1 {
        best = pruner.prune(&best, assumption)?;
    }
    if best.size > 1 {
        let free = table.all([best.clone(), assumption.clone()], budget)?.variables.clone();
        let prenex = Prenex { blocks: Vec::new(), matrix: best.clone() };
        let rebuilt = budget
            .attempt(DECOMPOSITION_STEPS, |budget| cad::eliminate(table, &prenex, assumption, &free, 0, budget))?;
        best = shorter(best, rebuilt);
    }
    Ok(best)
}

/// The formula with fewer atoms, or else with fewer terms.
pub(super) fn shorter(first: Formula, second: Option<Formula>) -> Formula {
    let length =
        |formula: &Formula| (formula.size, formula.atoms().iter().map(|(poly, _)| poly.terms.len()).sum::<usize>());
    second.filter(|second| length(second) < length(&first)).unwrap_or(first)
}

struct Pruner<'a> {
    table: &'a Table,
    /// The count of steps at which no more questions are asked.
    until: u64,
    budget: &'a Budget,
}

impl Pruner<'_> {
    /// Drops the parts of `formula` that make no difference where `context` holds.
    fn prune(&mut self, formula: &Formula, context: &Formula) -> Result<Formula> {
        let (table, budget) = (self.table, self.budget);
        let Kind::Junction(connective, members) = &formula.kind else { return Ok(formula.clone()) };
        // A member matters where the others leave the junction undecided.
        let undecided = |formula: &Formula| {
            if *connective == Connective::And { Ok(formula.clone()) } else { table.not(formula, budget) }
        };
        let mut members = members.clone();
        members.sort_by_key(|member| (member.size, member.atoms().iter().map(|(poly, _)| poly.weight()).max()));
        for is_descending in [false, true] {
            for k in (0..members.len()).rev() {
                if budget.spent() >= self.until {
                    break;
                }
                let member = members.remove(k);
                let others = undecided(&table.join(*connective, members.iter().cloned(), budget)?)?;
                let context = table.all([context.clone(), others], budget)?;
                if is_descending {
                    members.insert(k, self.prune(&member, &context)?);
                } else if !self
                    .is_impossible(&table.all([context, table.not(&undecided(&member)?, budget)?], budget)?)?
                {
                    members.insert(k, member);
                }
            }
        }
        table.join(*connective, members, budget)
    }

    fn is_impossible(&self, formula: &Formula) -> Result<bool> {
        let answer = self.budget.attempt(QUESTION_STEPS, |budget| satisfy(self.table, formula, budget))?;
        Ok(matches!(answer, Some(None)))
    }
}
