//! Simplifies a formula in context: each member under what the others leave to matter (Dillig, Dillig and Aiken, 2010).
//!
//! A member of a conjunction matters only where the others hold, and one of a disjunction only where they fail.

use bombelli_engine::{Budget, Name, Op, Result, Term};

use super::Simplifier;
use super::atom::Preference;
use super::scope::{Literal, Scope};
use crate::prover::{eliminate, is_total};

/// A member is simplified under at most this many others, which are sought among this many.
const NEIGHBOURS: usize = 16;
const REACH: usize = 512;
/// Deeper parts are left as they are, which bounds the recursion.
const DEPTH: u32 = 48;
/// What the atoms of one formula may cost at normal effort, beyond a part for each node.
const STEPS: (u64, u64) = (100_000_000, 20_000);

struct Walk<'a> {
    simplifier: &'a Simplifier,
    budget: &'a Budget,
    /// When the budget has spent this much, the remaining parts are left as they are.
    stop: u64,
}

fn shorter(a: Term, b: Term) -> Term {
    if b.size() < a.size() { b } else { a }
}

impl Simplifier {
    /// A formula that is equivalent wherever the assumption holds.
    pub(super) fn formula(&self, formula: &Term, budget: &Budget) -> Result<Term> {
        let mut context = vec![(self.assumption.clone(), true)];
        Scope::new(&context, &[], budget)?;
        let nodes = Term::post_order([formula], Term::args).len() as u64;
        let walk =
            Walk { simplifier: self, budget, stop: budget.spent() + self.effort.scale(STEPS.0 + STEPS.1 * nodes) };
        let mut best = shorter(walk.part(formula, true, &mut context, Preference::Same, DEPTH)?, formula.clone());
        if best.size() > 3
            && let Some(eliminated) = eliminate(&best, &self.assumption, budget)?
        {
            // Its atoms are expanded, and may shrink.
            if eliminated.size() <= best.size().saturating_mul(2) {
                best = shorter(best, walk.part(&eliminated, true, &mut context, Preference::Same, DEPTH)?);
            }
        }
        Ok(best)
    }
}

impl Walk<'_> {
    /// A formula that is equivalent, under the context, to the statement that `formula` has the truth value `holds`.
    fn part(
        &self,
        formula: &Term,
        holds: bool,
        context: &mut Vec<Literal>,
        preference: Preference,
        depth: u32,
    ) -> Result<Term> {
        self.budget.spend(256)?;
        let signed = |term: Term| if holds { term } else { term.negated() };
        let args = formula.args();
        Ok(match formula.op() {
            _ if depth == 0 || self.budget.spent() > self.stop => signed(formula.clone()),
            Op::Not => self.part(&args[0], !holds, context, preference, depth - 1)?,
            Op::Relation(relation) if !holds && is_total(formula) => self.simplifier.atom(
                &Term::node(Op::Relation(relation.negated()), args.to_vec()),
                context,
                preference,
                self.budget,
            )?,
            Op::Relation(_) => {
                let simplified = self.simplifier.atom(
                    formula,
                    context,
                    if holds { preference } else { Preference::Same },
                    self.budget,
                )?;
                match simplified.op() {
                    Op::Relation(relation) if !holds && is_total(&simplified) => {
                        Term::node(Op::Relation(relation.negated()), simplified.args().to_vec())
                    }
                    _ => signed(simplified),
                }
            }
            Op::And | Op::Or | Op::Implies => self.junction(formula, holds, context, depth)?,
            Op::Iff => {
                let left = self.part(&args[0], true, context, Preference::Same, depth - 1)?;
                let right = self.part(&args[1], holds, context, Preference::Same, depth - 1)?;
                match (left.as_truth(), right.as_truth()) {
                    (Some(value), _) => self.part(&right, value, context, preference, depth - 1)?,
                    (_, Some(value)) => self.part(&left, value, context, preference, depth - 1)?,
                    _ if left == right => Term::truth(true),
                    _ => Term::node(Op::Iff, [left, right]),
                }
            }
            Op::Quantified(_, names) => {
                // What is assumed of an outer variable says nothing of a bound one with its name.
                let is_outer =
                    |(literal, _): &&Literal| literal.free_variables().iter().all(|name| !names.contains(name));
                let mut outer = context.iter().filter(is_outer).cloned().collect();
                let body = self.part(&args[0], true, &mut outer, Preference::Same, depth - 1)?;
                let whole = if body.free_variables().iter().any(|name| names.contains(name)) {
                    formula.with_args(vec![body])
                } else {
                    body
                };
                match eliminate(&whole, &Term::truth(true), self.budget)? {
                    Some(free) => shorter(self.part(&free, holds, context, preference, depth - 1)?, signed(whole)),
                    None => signed(whole),
                }
            }
            _ => signed(formula.clone()),
        })
    }

    /// The variables of a member, as long as there is effort left to make use of them.
    fn variables(&self, member: &Term) -> Result<Vec<Name>> {
        if self.budget.spent() > self.stop {
            return Ok(Vec::new());
        }
        let nodes = Term::post_order([member], Term::args);
        self.budget.spend(64 * nodes.len() as u64)?;
        let mut names: Vec<Name> = nodes.into_iter().filter_map(Term::as_variable).cloned().collect();
        names.sort_unstable();
        names.dedup();
        Ok(names)
    }

    fn junction(&self, formula: &Term, holds: bool, context: &mut Vec<Literal>, depth: u32) -> Result<Term> {
        let is_conjunction = (*formula.op() == Op::And) == holds;
        let flipped = |k: usize| *formula.op() == Op::Implies && k == 0;
        let mut members: Vec<Literal> =
            formula.args().iter().enumerate().map(|(k, arg)| (arg.clone(), holds != flipped(k))).collect();
        let (op, preference) = if is_conjunction { (Op::And, Preference::Strong) } else { (Op::Or, Preference::Weak) };
        // A second pass lets each member see the others as they have become.
        for _ in 0..2 {
            let before = members.clone();
            let mut variables = members.iter().map(|(member, _)| self.variables(member)).collect::<Result<Vec<_>>>()?;
            let mut k = 0;
            while k < members.len() {
                let outer = context.len();
                let near = neighbours(&variables, k);
                self.budget.spend(16 * members.len() as u64)?;
                context.extend(near.into_iter().map(|j| (members[j].0.clone(), members[j].1 == is_conjunction)));
                let member = self.part(&members[k].0, members[k].1, context, preference, depth - 1)?;
                context.truncate(outer);
                let parts = match member.as_truth() {
                    Some(value) if value != is_conjunction => return Ok(member),
                    Some(_) => Vec::new(),
                    None if *member.op() == op => member.args().to_vec(),
                    None => vec![member],
                };
                let count = parts.len();
                variables.splice(k..=k, vec![variables[k].clone(); count]);
                members.splice(k..=k, parts.into_iter().map(|part| (part, true)));
                k += count;
            }
            if members == before {
                break;
            }
        }
        Ok(join(members.into_iter().map(|(member, _)| member).collect(), is_conjunction, depth))
    }
}

/// The conjunction or disjunction, with the part that most members share written once: `a and b or a and c`.
fn join(members: Vec<Term>, is_conjunction: bool, depth: u32) -> Term {
    let plain = |members: Vec<Term>, is_conjunction: bool| {
        let op = if is_conjunction { Op::And } else { Op::Or };
        let flat = members
            .iter()
            .flat_map(|member| if *member.op() == op { member.args() } else { std::slice::from_ref(member) })
            .cloned();
        if is_conjunction { Term::all(flat) } else { Term::any(flat) }
    };
    let dual = if is_conjunction { Op::Or } else { Op::And };
    let has = |member: &Term, part: &Term| *member.op() == dual && member.args().contains(part);
    let parts = members.iter().filter(|member| *member.op() == dual).flat_map(Term::args).take(4 * NEIGHBOURS);
    let uses = parts.map(|part| (members.iter().filter(|member| has(member, part)).count(), part.clone()));
    let Some((_, shared)) = uses.filter(|(count, _)| *count > 1 && depth > 0).max_by_key(|(count, _)| *count) else {
        return plain(members, is_conjunction);
    };
    let (with, mut others): (Vec<Term>, Vec<Term>) = members.into_iter().partition(|member| has(member, &shared));
    let rest =
        |member: &Term| plain(member.args().iter().filter(|part| **part != shared).cloned().collect(), !is_conjunction);
    let inner = join(with.iter().map(rest).collect(), is_conjunction, depth - 1);
    others.insert(0, plain(vec![shared.clone(), inner], !is_conjunction));
    join(others, is_conjunction, depth - 1)
}

/// Some other members that are linked to the `k`-th through their variables, the most closely linked first.
fn neighbours(variables: &[Vec<Name>], k: usize) -> Vec<usize> {
    let (mut found, mut next) = (vec![k], 0);
    while let Some(&link) = found.get(next).filter(|_| found.len() <= NEIGHBOURS) {
        let is_linked =
            |j: &usize| !found.contains(j) && variables[*j].iter().any(|name| variables[link].contains(name));
        let others = (k + 1..variables.len()).chain((0..k).rev()).take(REACH);
        found.extend(others.filter(is_linked).take(NEIGHBOURS + 1 - found.len()).collect::<Vec<_>>());
        next += 1;
    }
    found.split_off(1)
}
