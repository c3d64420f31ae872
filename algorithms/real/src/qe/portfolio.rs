//! The choice among the methods. No one of them wins everywhere, so they take turns with growing allowances of steps,
//! and the winner is the same on every machine.

use bombelli_engine::term::Quantifier;
use bombelli_engine::{Budget, HashSet, Result};

use super::reduce::reduce;
use super::refinement;
use super::test_points::Effort;
use crate::cad::{self, Prenex};
use crate::formula::{Connective, Formula, Kind, Table};
use crate::point::Point;
use crate::satisfy::satisfy;
use crate::turns::Turns;

/// The allowance of the first turn.
const FIRST_STEPS: u64 = 1 << 23;

#[derive(Clone, Copy)]
pub(crate) struct Portfolio<'a> {
    pub table: &'a Table,
    /// Whether virtual substitution takes part.
    pub substitutes: bool,
}

/// An equivalent formula without quantifiers.
pub(super) struct Answer {
    pub formula: Formula,
    /// Whether it was made by one decomposition under the whole assumption, so that it is short already.
    pub is_short: bool,
}

impl Portfolio<'_> {
    /// Eliminates all quantifiers, where `assumption` holds.
    pub(super) fn eliminate(self, formula: &Formula, assumption: &Formula, budget: &Budget) -> Result<Answer> {
        let table = self.table;
        let formula = match &formula.kind {
            Kind::Junction(connective, members) if formula.has_quantifier => {
                let (quantified, plain): (Vec<_>, Vec<_>) =
                    members.iter().cloned().partition(|member| member.has_quantifier);
                let plain = table.join(*connective, plain, budget)?;
                let context = if *connective == Connective::And { plain.clone() } else { table.not(&plain, budget)? };
                let context = table.all([assumption.clone(), context], budget)?;
                let eliminate = |member| Ok(self.eliminate(member, &context, budget)?.formula);
                table.join(
                    *connective,
                    [plain, table.join_images(*connective, &quantified, eliminate, budget)?],
                    budget,
                )?
            }
            Kind::Quantified(quantifier, ..) if formula.variables.is_empty() => {
                let is_universal = *quantifier == Quantifier::Forall;
                let claim = if is_universal { table.not(formula, budget)? } else { formula.clone() };
                table.truth(self.witness(&claim, &Point::new(table.variables), budget)?.is_some() != is_universal)
            }
            Kind::Quantified(..) => return self.eliminate_block(formula, assumption, budget),
            _ => formula.clone(),
        };
        Ok(Answer { formula, is_short: false })
    }

    fn eliminate_block(self, formula: &Formula, assumption: &Formula, budget: &Budget) -> Result<Answer> {
        let table = self.table;
        let conjuncts = assumption.members(Connective::And).iter();
        let relevant =
            table.all(conjuncts.filter(|c| c.variables.iter().all(|&v| formula.mentions(v))).cloned(), budget)?;
        let decompose = |heuristic, budget: &Budget| {
            let formula = cad::eliminate(
                table,
                &self.prenex(formula, budget)?,
                &relevant,
                &formula.variables,
                heuristic,
                budget,
            )?;
            Ok(Answer { formula, is_short: relevant == *assumption })
        };
        let substitute = |reduced: &Formula, budget: &Budget| {
            Ok(Answer { is_short: false, ..self.eliminate(reduced, assumption, budget)? })
        };
        self.race(formula, assumption, decompose, substitute, budget)
    }

    /// Values for the free variables of `formula`, beyond those of `base`, that make it true.
    pub fn witness(self, formula: &Formula, base: &Point, budget: &Budget) -> Result<Option<Point>> {
        let (table, truth) = (self.table, self.table.truth(true));
        let search = |heuristic, budget: &Budget| {
            let mut prenex = self.prenex(formula, budget)?;
            let free = formula.variables.iter().filter(|&&variable| base.value(variable).is_none());
            prenex.blocks[0].1.extend(free);
            if let [_, (_, universal)] = &prenex.blocks[..]
                && heuristic == 0
                && self.substitutes
                && base.variables().is_empty()
                && prenex.matrix.is_linear()
            {
                return refinement::solve(table, &prenex.matrix, universal, budget);
            }
            prenex.covering(table, &[], heuristic, base.clone(), budget)?.solve()
        };
        if base.variables().is_empty() && is_existential(formula, &mut HashSet::default()) {
            return satisfy(table, &self.prenex(formula, budget)?.matrix, budget);
        }
        self.race(formula, &truth, search, |reduced, budget| self.witness(reduced, base, budget), budget)
    }

    /// Lets decompositions in several orders race against substitution, which hands what it leaves to `finish`.
    fn race<T>(
        self,
        formula: &Formula,
        assumption: &Formula,
        decompose: impl Fn(usize, &Budget) -> Result<T>,
        finish: impl Fn(&Formula, &Budget) -> Result<T>,
        budget: &Budget,
    ) -> Result<T> {
        let mut reduced: Option<Formula> = (!self.substitutes).then(|| formula.clone());
        let mut substitute = |budget: &Budget| {
            let reduced = match &reduced {
                Some(known) => known,
                None => reduced.insert(reduce(self.table, formula, assumption, Effort::Quadratic, budget)?),
            };
            if reduced == formula { Ok(None) } else { finish(reduced, budget).map(Some) }
        };
        // A decomposition of linear formulas grows much faster than their substitution does.
        let is_linear = formula.is_linear();
        let head_start = if is_linear && !formula.variables.is_empty() { 16 } else { 1 };
        for (round, steps) in Turns::starting_at(FIRST_STEPS).enumerate() {
            for turn in if is_linear { [1, 0, 2] } else { [0, 1, 2] } {
                let outcome = match turn {
                    0 => budget.attempt(steps, |budget| decompose(0, budget))?,
                    1 => budget.attempt(steps * head_start, &mut substitute)?.flatten(),
                    _ => budget.attempt(steps / 2, |budget| decompose(1 + round, budget))?,
                };
                if let Some(answer) = outcome {
                    return Ok(answer);
                }
            }
        }
        decompose(0, budget)
    }

    /// The formula with its quantifiers in front. The first block is existential, and may be empty.
    pub(super) fn prenex(self, formula: &Formula, budget: &Budget) -> Result<Prenex> {
        let mut blocks = vec![(Quantifier::Exists, Vec::new())];
        let matrix = self.pull(formula, 0, &mut blocks, budget)?;
        Ok(Prenex { blocks, matrix })
    }

    fn pull(
        self,
        formula: &Formula,
        block: usize,
        blocks: &mut Vec<(Quantifier, Vec<usize>)>,
        budget: &Budget,
    ) -> Result<Formula> {
        let table = self.table;
        match &formula.kind {
            Kind::Junction(connective, members) if formula.has_quantifier => {
                let members = merge_quantifiers(table, *connective, members, budget)?;
                table.join_images(*connective, &members, |member| self.pull(member, block, blocks, budget), budget)
            }
            // A shared formula binds the same variables in each of its places, and they cannot be pulled out twice.
            Kind::Quantified(_, bound, _)
                if blocks.iter().any(|(_, taken)| bound.iter().any(|v| taken.contains(v))) =>
            {
                Ok(self.eliminate(formula, &table.truth(true), budget)?.formula)
            }
            Kind::Quantified(quantifier, bound, body) => {
                let block = block + usize::from(blocks[block].0 != *quantifier);
                if block == blocks.len() {
                    blocks.push((*quantifier, Vec::new()));
                }
                blocks[block].1.extend(bound);
                self.pull(body, block, blocks, budget)
            }
            _ => Ok(formula.clone()),
        }
    }
}

/// The members of a junction, with those under the quantifier that distributes over it joined under one.
fn merge_quantifiers(
    table: &Table,
    connective: Connective,
    members: &[Formula],
    budget: &Budget,
) -> Result<Vec<Formula>> {
    let wanted = if connective == Connective::Or { Quantifier::Exists } else { Quantifier::Forall };
    let (mut bound, mut bodies, mut rest) = (Vec::new(), Vec::new(), Vec::new());
    for member in members {
        match &member.kind {
            Kind::Quantified(quantifier, own, body) if *quantifier == wanted && !body.has_quantifier => {
                bound.extend(own);
                bodies.push(body.clone());
            }
            _ => rest.push(member.clone()),
        }
    }
    bound.sort_unstable();
    bound.dedup();
    rest.push(table.quantify(wanted, &bound, &table.join(connective, bodies, budget)?));
    Ok(rest)
}

fn is_existential<'a>(formula: &'a Formula, seen: &mut HashSet<&'a Formula>) -> bool {
    match &formula.kind {
        _ if !formula.has_quantifier || !seen.insert(formula) => true,
        Kind::Junction(_, members) => members.iter().all(|member| is_existential(member, seen)),
        Kind::Quantified(Quantifier::Exists, _, body) => is_existential(body, seen),
        _ => false,
    }
}
