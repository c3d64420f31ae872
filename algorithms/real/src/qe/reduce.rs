//! Pushes quantifiers inward, splits independent parts, and eliminates the variables that substitution can.

use bombelli_engine::term::Quantifier;
use bombelli_engine::{Budget, HashMap, Result};

use super::substitution::deflate;
use super::test_points::{Effort, cheapest_plan};
use crate::formula::{Connective, Formula, Kind, Knowledge, Table};

/// Variables whose elimination would nest deeper than this are left to the other methods.
const MAX_DEPTH: usize = 200;

/// An equivalent formula, where `assumption` holds, without the quantifiers that `effort` removes.
///
/// A block without free variables or inner quantifiers stays, since a search decides it sooner.
pub(super) fn reduce(
    table: &Table,
    formula: &Formula,
    assumption: &Formula,
    effort: Effort,
    budget: &Budget,
) -> Result<Formula> {
    let mut reducer = Reducer { table, effort, depth: 0, budget };
    Knowledge::new(table).assuming(assumption, |knowledge| {
        let reduced = reducer.reduce(knowledge, formula)?;
        knowledge.simplify(&reduced, budget)
    })
}

/// The conjuncts of `formula` in groups that share none of the `variables`. Those without any are left out.
pub(crate) fn components(formula: &Formula, variables: &[usize]) -> Vec<Vec<Formula>> {
    let conjuncts = formula.members(Connective::And);
    let mut users: HashMap<usize, Vec<usize>> = variables.iter().map(|&variable| (variable, Vec::new())).collect();
    for (k, conjunct) in conjuncts.iter().enumerate() {
        conjunct
            .variables
            .iter()
            .for_each(|variable| users.get_mut(variable).into_iter().for_each(|list| list.push(k)));
    }
    let (mut groups, mut is_taken) = (Vec::new(), vec![false; conjuncts.len()]);
    for &first in variables {
        let (mut group, mut pending) = (Vec::new(), vec![first]);
        while let Some(variable) = pending.pop() {
            for k in users.remove(&variable).into_iter().flatten() {
                if !std::mem::replace(&mut is_taken[k], true) {
                    group.push(conjuncts[k].clone());
                    pending.extend(&conjuncts[k].variables);
                }
            }
        }
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}

struct Reducer<'a> {
    table: &'a Table,
    effort: Effort,
    depth: usize,
    budget: &'a Budget,
}

impl Reducer<'_> {
    fn reduce(&mut self, knowledge: &mut Knowledge, formula: &Formula) -> Result<Formula> {
        let (table, budget) = (self.table, self.budget);
        match &formula.kind {
            Kind::Junction(connective, members) if formula.has_quantifier => {
                let context =
                    if *connective == Connective::And { formula.clone() } else { table.not(formula, budget)? };
                knowledge.assuming(&context, |knowledge| {
                    table.join_images(*connective, members, |member| self.reduce(knowledge, member), budget)
                })
            }
            Kind::Quantified(Quantifier::Exists, bound, body) => {
                let body = self.reduce(knowledge, body)?;
                self.exists(knowledge, bound, &body)
            }
            Kind::Quantified(Quantifier::Forall, ..) => {
                table.not(&self.reduce(knowledge, &table.not(formula, budget)?)?, budget)
            }
            _ => Ok(formula.clone()),
        }
    }

    fn exists(&mut self, knowledge: &mut Knowledge, bound: &[usize], body: &Formula) -> Result<Formula> {
        if self.depth == MAX_DEPTH {
            return Ok(self.table.quantify(Quantifier::Exists, bound, body));
        }
        self.depth += 1;
        let result = knowledge.simplify(body, self.budget).and_then(|body| self.split(knowledge, bound, &body));
        self.depth -= 1;
        result
    }

    fn split(&mut self, knowledge: &mut Knowledge, bound: &[usize], body: &Formula) -> Result<Formula> {
        let (table, budget) = (self.table, self.budget);
        let bound: Vec<usize> = bound.iter().copied().filter(|&variable| body.mentions(variable)).collect();
        match &body.kind {
            _ if bound.is_empty() => return Ok(body.clone()),
            Kind::Junction(Connective::Or, members) => {
                return table.join_images(
                    Connective::Or,
                    members,
                    |member| self.exists(knowledge, &bound, member),
                    budget,
                );
            }
            Kind::Quantified(Quantifier::Exists, more, inner) => {
                return self.exists(knowledge, &[&bound[..], more].concat(), inner);
            }
            _ => {}
        }
        let groups = components(body, &bound);
        if groups[0].len() == body.members(Connective::And).len() {
            return self.eliminate(knowledge, &bound, body);
        }
        let is_outside = |member: &&Formula| !bound.iter().any(|&variable| member.mentions(variable));
        let outside = table.all(body.members(Connective::And).iter().filter(is_outside).cloned(), budget)?;
        let inside = knowledge.assuming(&outside, |knowledge| {
            table.join_images(
                Connective::And,
                groups,
                |group| self.split(knowledge, &bound, &table.all(group, budget)?),
                budget,
            )
        })?;
        table.all([outside, inside], budget)
    }

    fn eliminate(&mut self, knowledge: &mut Knowledge, bound: &[usize], body: &Formula) -> Result<Formula> {
        let (table, budget) = (self.table, self.budget);
        let mut body = body.clone();
        for &variable in bound {
            body = deflate(table, &body, variable, budget)?.unwrap_or(body);
        }
        let is_closed = body.variables.len() == bound.len() && !body.has_quantifier;
        let plan = if is_closed { None } else { cheapest_plan(table, knowledge, &body, bound, self.effort, budget)? };
        let Some(plan) = plan else { return Ok(table.quantify(Quantifier::Exists, bound, &body)) };
        let case =
            |branch: super::substitution::Branch| self.exists(knowledge, bound, &branch.apply(table, &body, budget)?);
        let cases = table.join_images(Connective::Or, plan.branches(table, budget)?, case, budget)?;
        knowledge.simplify(&cases, budget)
    }
}
