//! The simplifier: its settings, and the questions that it answers.

mod atom;
mod equal;
mod formula;
mod scope;
mod search;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

use bombelli_engine::egraph::{Condition, Form, Rewrite, conditions};
use bombelli_engine::term::Graph;
use bombelli_engine::{Budget, Error, ErrorKind, HashMap, Limit, Name, Op, Result, Term};

pub use equal::Step;
use scope::Scope;

/// What lowering a cost other than the size may take at normal effort.
const DESCENT_STEPS: u64 = 40_000_000;

/// The cost of all the terms of one call.
pub type CostFunction = dyn Fn(&[Term]) -> u64 + Send + Sync;
/// Gives a term that equals the call of a function on these arguments, or nothing.
pub type Definition = dyn Fn(&[Term]) -> Option<Term> + Send + Sync;

/// What the simplifier lowers.
#[derive(Clone, Default)]
pub enum Cost {
    /// The leaves and operators as printed.
    #[default]
    Size,
    /// The operators and calls, with each distinct subterm counted once.
    Ops,
    /// The host's own measure.
    Custom(Arc<CostFunction>),
}

/// How long the simplifier searches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Effort {
    /// One round, and an eighth of the steps.
    Low,
    /// Up to four rounds.
    #[default]
    Normal,
    /// Up to eight rounds, and sixteen times the steps.
    High,
}

impl Effort {
    fn rounds(self) -> usize {
        [1, 4, 8][self as usize]
    }

    fn scale(self, steps: u64) -> u64 {
        steps.saturating_mul([1, 8, 128][self as usize]) / 8
    }
}

/// The settings of the simplifier. It keeps nothing between calls.
#[derive(Clone)]
pub struct Simplifier {
    /// The formula that holds wherever the results matter.
    pub assumption: Term,
    /// The user's rules, which are trusted.
    pub rules: Vec<Arc<Rewrite>>,
    /// The host's functions, which are trusted.
    pub definitions: Vec<(Name, Arc<Definition>)>,
    /// What is lowered.
    pub cost: Cost,
    /// How long to search.
    pub effort: Effort,
}

impl Default for Simplifier {
    fn default() -> Self {
        let assumption = Term::truth(true);
        Self { assumption, rules: Vec::new(), definitions: Vec::new(), cost: Cost::Size, effort: Effort::Normal }
    }
}

impl fmt::Debug for Simplifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simplifier")
            .field("assumption", &self.assumption)
            .field("effort", &self.effort)
            .finish_non_exhaustive()
    }
}

/// The best terms that were found.
#[derive(Clone, Debug)]
pub struct Simplified {
    /// One for each input.
    pub terms: Vec<Term>,
    /// The limit that cut the search short, if one did.
    pub stopped: Option<Error>,
}

impl Simplifier {
    /// Terms and formulas that cost no more than `inputs`. Each is defined and equal wherever its input is defined and
    /// the assumption holds. A term that is proved to be defined nowhere is a `domain` error.
    pub fn simplify(&self, inputs: &[Term], budget: &Budget) -> Result<Simplified> {
        let mut terms = inputs.to_vec();
        match budget.enforce(|| self.improve(&mut terms, budget)) {
            Err(error) if error.kind() != ErrorKind::Limit => Err(error),
            // A number too large to work with is no limit of the caller's.
            outcome => Ok(Simplified {
                terms,
                stopped: outcome.err().filter(|error| error.limit_reached() != Some(Limit::Size)),
            }),
        }
    }

    /// Replaces terms by cheaper ones. They are right whenever this stops.
    fn improve(&self, terms: &mut [Term], budget: &Budget) -> Result<()> {
        for formula in terms.iter_mut().filter(|term| term.is_formula()) {
            *formula = self.formula(formula, budget)?;
        }
        for group in groups(terms, budget)? {
            let inputs: Vec<Term> = group.iter().map(|&k| terms[k].clone()).collect();
            let (mut scope, roots) = Scope::new(&[(self.assumption.clone(), true)], &inputs, budget)?;
            let outcome = self.search(&mut scope, &roots, budget);
            if outcome.as_ref().is_err_and(|error| error.kind() != ErrorKind::Limit) {
                return outcome;
            }
            let best: Vec<Form> = roots.iter().map(|&root| scope.graph.best(root)).collect();
            let outputs = scope.graph.forms_mut().export(&best);
            match &self.cost {
                Cost::Size => {
                    for ((&k, output), form) in group.iter().zip(outputs).zip(best) {
                        let size = scope.graph.forms_mut().size(form);
                        if size == 1 || size <= terms[k].size() {
                            terms[k] = output;
                        }
                    }
                }
                Cost::Ops => self.descend(&mut scope, [best, roots], &group, terms, &operations, budget)?,
                Cost::Custom(cost) => self.descend(&mut scope, [best, roots], &group, terms, &**cost, budget)?,
            }
            outcome?;
        }
        Ok(())
    }

    /// Lowers a cost of all of `terms` by changing those in `group`, from each of two starting points.
    fn descend(
        &self,
        scope: &mut Scope,
        starts: [Vec<Form>; 2],
        group: &[usize],
        terms: &mut [Term],
        cost: &CostFunction,
        budget: &Budget,
    ) -> Result<()> {
        // Every trial measures the whole list, so a group gets only its share of the steps.
        let steps = self.effort.scale(DESCENT_STEPS) / (terms.len() / group.len()).pow(2) as u64;
        let mut trial = terms.to_vec();
        let mut least = cost(terms);
        let mut measure = |members: &[Term]| {
            group.iter().zip(members).for_each(|(&k, member)| trial[k] = member.clone());
            let own = cost(&trial);
            if own < least {
                least = own;
                terms.clone_from_slice(&trial);
            }
            own
        };
        for mut roots in starts {
            budget.attempt(steps, |part| scope.graph.descend(&mut roots, &mut measure, part))?;
        }
        Ok(())
    }
}

/// The positions of the terms that are no formulas, in groups with the same conditions and so the same domain.
fn groups(terms: &[Term], budget: &Budget) -> Result<Vec<Vec<usize>>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut numbers: HashMap<Condition, usize> = HashMap::default();
    let mut places: HashMap<Vec<usize>, usize> = HashMap::default();
    let any_condition =
        terms.len() > 1 && Term::post_order(terms, Term::args).into_iter().any(|term| !conditions(term).is_empty());
    for (k, term) in terms.iter().enumerate().filter(|(_, term)| !term.is_formula()) {
        let parts = if any_condition { Term::post_order([term], Term::args) } else { Vec::new() };
        budget.spend(32 * parts.len() as u64)?;
        let number = |condition| {
            let next = numbers.len();
            *numbers.entry(condition).or_insert(next)
        };
        let mut key: Vec<usize> = parts.into_iter().flat_map(conditions).map(number).collect();
        key.sort_unstable();
        key.dedup();
        let place = *places.entry(key).or_insert(groups.len());
        groups.resize(groups.len().max(place + 1), Vec::new());
        groups[place].push(k);
    }
    Ok(groups)
}

/// The operators and calls in some terms, with each distinct subterm counted once.
fn operations(terms: &[Term]) -> u64 {
    let graph = Graph::new(terms);
    let is_negation = |id: usize| *graph.term(id).op() == Op::Neg;
    // The sign of a later member of a sum is the operator before it.
    let mut shown = vec![false; graph.len()];
    graph.roots().iter().for_each(|&root| shown[root] = true);
    for id in 0..graph.len() {
        let count = if *graph.term(id).op() == Op::Add { 1 } else { usize::MAX };
        graph.args(id).iter().take(count).for_each(|&arg| shown[arg] = true);
    }
    let own = |id: usize| match graph.term(id).op() {
        Op::Add | Op::Mul | Op::And | Op::Or => graph.args(id).len() as u64 - 1,
        _ => u64::from(!graph.args(id).is_empty() && (shown[id] || !is_negation(id))),
    };
    (0..graph.len()).map(own).sum()
}
