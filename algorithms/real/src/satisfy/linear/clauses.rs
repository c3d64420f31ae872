//! Conflict-driven clause learning above a theory (Marques-Silva and Sakallah, 1999; Nieuwenhuis, Oliveras and Tinelli,
//! 2006), with two watched literals, activities, saved phases and Luby's restarts.

use std::collections::BinaryHeap;
use std::ops::Not;

use bombelli_engine::{Budget, Result};

/// The conflicts between restarts are multiples of this.
const RESTART_UNIT: u64 = 100;
/// Each conflict makes the next one count this much more.
const ACTIVITY_GROWTH: f64 = 1.05;
/// Learned clauses over more decision levels than this are forgotten when there are too many.
const KEPT_LEVELS: usize = 4;

/// A Boolean variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Literal(u32);

impl Literal {
    pub fn variable(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }
}

impl Not for Literal {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The meaning of some of the literals.
pub(super) trait Theory {
    /// Takes on the literals of `trail` that it has not seen, and gives some that contradict each other, if any do.
    fn check(&mut self, trail: &[Literal], budget: &Budget) -> Result<Option<Vec<Literal>>>;
    /// Withdraws all but the first `length` literals.
    fn backtrack(&mut self, length: usize);
    /// The value for a variable that costs the theory nothing, if the variable is its own.
    fn phase(&self, variable: usize) -> Option<bool>;
}

#[derive(Clone, Default)]
struct Variable {
    value: Option<bool>,
    phase: bool,
    level: usize,
    reason: Option<usize>,
    activity: f64,
    is_marked: bool,
}

#[derive(Default)]
pub(super) struct Solver {
    /// The first two literals of a clause are watched, and an implied literal is the first.
    clauses: Vec<Vec<Literal>>,
    /// The learned clauses that may be forgotten, the oldest first.
    expendable: Vec<usize>,
    /// For each literal, the clauses that watch it, each with another literal whose truth spares a visit.
    watches: Vec<Vec<(usize, Literal)>>,
    variables: Vec<Variable>,
    /// The bits of an activity, with its variable. Stale entries are skipped.
    queue: BinaryHeap<(u64, std::cmp::Reverse<usize>)>,
    trail: Vec<Literal>,
    /// Where each decision is in the trail.
    decisions: Vec<usize>,
    propagated: usize,
    bump: f64,
    is_refuted: bool,
}

impl Solver {
    pub fn fresh(&mut self) -> Literal {
        self.queue.push((0, std::cmp::Reverse(self.variables.len())));
        self.variables.push(Variable::default());
        self.watches.extend([Vec::new(), Vec::new()]);
        Literal(self.watches.len() as u32 - 2)
    }

    pub fn value(&self, literal: Literal) -> Option<bool> {
        self.variables[literal.variable()].value.map(|value| value == literal.is_positive())
    }

    /// Adds a clause. After a solution, [`restart`](Self::restart) comes first.
    pub fn add(&mut self, mut clause: Vec<Literal>) {
        clause.sort_unstable();
        clause.dedup();
        clause.retain(|&literal| self.value(literal) != Some(false));
        match clause[..] {
            _ if clause.iter().any(|&literal| self.value(literal) == Some(true)) => {}
            [] => self.is_refuted = true,
            [unit] => self.assign(unit, None),
            _ => _ = self.attach(clause),
        }
    }

    pub fn restart(&mut self, theory: &mut impl Theory) {
        self.backjump(0, theory);
    }

    /// Whether the clauses have a solution that the theory allows. If so, every literal has its value.
    pub fn solve(&mut self, theory: &mut impl Theory, budget: &Budget) -> Result<bool> {
        let (mut conflicts, mut run, mut luby) = (0, 0, (1u64, 1));
        while !self.is_refuted {
            let conflict = match self.propagate(budget)? {
                Some(clause) => Some(self.clauses[clause].clone()),
                None => theory.check(&self.trail, budget)?.map(|literals| literals.into_iter().map(Not::not).collect()),
            };
            if let Some(clause) = conflict {
                self.learn(clause, theory, budget)?;
                (conflicts, run) = (conflicts + 1, run + 1);
            } else if run >= RESTART_UNIT * luby.1 {
                // Knuth's reluctant doubling.
                luby = if luby.0 & luby.0.wrapping_neg() == luby.1 { (luby.0 + 1, 1) } else { (luby.0, 2 * luby.1) };
                run = 0;
                self.restart(theory);
                if self.expendable.len() > 2000 + conflicts / 20 {
                    let old = self.expendable.len() / 2;
                    self.expendable.drain(..old).for_each(|clause| self.clauses[clause] = Vec::new());
                }
            } else if let Some(variable) = self.next_variable() {
                let phase = theory.phase(variable).unwrap_or(self.variables[variable].phase);
                self.decisions.push(self.trail.len());
                self.assign(Literal(2 * variable as u32 + u32::from(!phase)), None);
            } else {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn next_variable(&mut self) -> Option<usize> {
        std::iter::from_fn(|| self.queue.pop()).map(|entry| entry.1.0).find(|&k| self.variables[k].value.is_none())
    }

    fn assign(&mut self, literal: Literal, reason: Option<usize>) {
        let variable = &mut self.variables[literal.variable()];
        (variable.value, variable.level, variable.reason) = (Some(literal.is_positive()), self.decisions.len(), reason);
        self.trail.push(literal);
    }

    fn attach(&mut self, clause: Vec<Literal>) -> usize {
        self.watches[clause[0].0 as usize].push((self.clauses.len(), clause[1]));
        self.watches[clause[1].0 as usize].push((self.clauses.len(), clause[0]));
        self.clauses.push(clause);
        self.clauses.len() - 1
    }

    /// Assigns what the clauses imply, and stops at a clause that is false.
    fn propagate(&mut self, budget: &Budget) -> Result<Option<usize>> {
        while let Some(&assigned) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let (mut watchers, mut conflict) = (std::mem::take(&mut self.watches[(!assigned).0 as usize]), None);
            budget.spend(30 + 6 * watchers.len() as u64)?;
            watchers.retain_mut(|(index, blocker)| {
                if conflict.is_some() || self.value(*blocker) == Some(true) {
                    return true;
                }
                match self.clauses[*index].first() {
                    None => return false,
                    Some(&first) if first == !assigned => self.clauses[*index].swap(0, 1),
                    Some(_) => {}
                }
                let clause = &self.clauses[*index];
                *blocker = clause[0];
                let value = self.value(*blocker);
                let spare = (2..clause.len())
                    .take_while(|_| value != Some(true))
                    .find(|&k| self.value(clause[k]) != Some(false));
                match (spare, value) {
                    (Some(k), _) => {
                        self.watches[clause[k].0 as usize].push((*index, *blocker));
                        self.clauses[*index].swap(1, k);
                    }
                    (None, None) => self.assign(*blocker, Some(*index)),
                    (None, Some(value)) => conflict = (!value).then_some(*index),
                }
                spare.is_none()
            });
            self.watches[(!assigned).0 as usize] = watchers;
            if conflict.is_some() {
                return Ok(conflict);
            }
        }
        Ok(None)
    }

    /// Resolves a false clause down to its first unique implication point, and jumps back to where that is implied.
    fn learn(&mut self, mut clause: Vec<Literal>, theory: &mut impl Theory, budget: &Budget) -> Result<()> {
        let level_of = |solver: &Self, literal: Literal| solver.variables[literal.variable()].level;
        let level = clause.iter().map(|&literal| level_of(self, literal)).max().unwrap_or(0);
        if level == 0 {
            self.is_refuted = true;
            return Ok(());
        }
        self.bump = self.bump.max(1.0) * ACTIVITY_GROWTH;
        let (mut learned, mut marked, mut open, mut position) = (Vec::new(), Vec::new(), 0, self.trail.len());
        let implied = loop {
            budget.spend(20 + 10 * clause.len() as u64)?;
            for literal in clause {
                let variable = &mut self.variables[literal.variable()];
                if variable.level > 0 && !std::mem::replace(&mut variable.is_marked, true) {
                    variable.activity += self.bump;
                    marked.push(literal.variable());
                    if variable.level == level { open += 1 } else { learned.push(literal) }
                }
            }
            let last = self.trail[..position].iter().rposition(|literal| self.variables[literal.variable()].is_marked);
            position = last.expect("a literal of this level is open");
            open -= 1;
            match self.variables[self.trail[position].variable()].reason {
                Some(reason) if open > 0 => clause = self.clauses[reason].clone(),
                _ => break !self.trail[position],
            }
        };
        let is_known =
            |literal: &Literal| self.variables[literal.variable()].is_marked || level_of(self, *literal) == 0;
        learned.retain(|l| {
            self.variables[l.variable()].reason.is_none_or(|reason| !self.clauses[reason].iter().all(is_known))
        });
        marked.into_iter().for_each(|variable| self.variables[variable].is_marked = false);
        learned.sort_by_key(|&literal| std::cmp::Reverse(level_of(self, literal)));
        let levels = learned.chunk_by(|&a, &b| level_of(self, a) == level_of(self, b)).count();
        self.backjump(learned.first().map_or(0, |&literal| level_of(self, literal)), theory);
        learned.insert(0, implied);
        let reason = (learned.len() > 1).then(|| self.attach(learned));
        self.expendable.extend(reason.filter(|_| levels > KEPT_LEVELS));
        self.assign(implied, reason);
        if self.bump > 1e100 || self.queue.len() > 8 * self.variables.len() {
            let scale = std::mem::replace(&mut self.bump, 1.0);
            self.variables.iter_mut().for_each(|variable| variable.activity /= scale);
            self.queue =
                self.variables.iter().zip(0..).map(|(v, k)| (v.activity.to_bits(), std::cmp::Reverse(k))).collect();
        }
        Ok(())
    }

    fn backjump(&mut self, level: usize, theory: &mut impl Theory) {
        let Some(&length) = self.decisions.get(level) else { return };
        for literal in self.trail.drain(length..) {
            let variable = &mut self.variables[literal.variable()];
            (variable.value, variable.phase) = (None, literal.is_positive());
            self.queue.push((variable.activity.to_bits(), std::cmp::Reverse(literal.variable())));
        }
        self.decisions.truncate(level);
        self.propagated = length;
        theory.backtrack(length);
    }
}
