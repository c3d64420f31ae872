//! The strategy.
//!
//! A round starts from the best forms so far. It offers each part of them, from the bottom up, to the algorithms and
//! the rules, then matches the rules against everything that has entered the e-graph, and extracts. The algorithms
//! that look at a whole part share an allowance that is linear in the input, so a round costs about the input's graph.

use bombelli_engine::egraph::{Form, Head, Rewrite, Signs, Symbols};
use bombelli_engine::{Budget, HashSet, Result};

use super::Simplifier;
use super::scope::Scope;
use crate::candidates::{Algorithm, GLOBAL, LOCAL, NUMBER};
use crate::catalog;

/// What one algorithm may spend at normal effort: a fixed part, and a part for each node that it is given.
const ROOT_STEPS: (u64, u64) = (6_000_000, 10_000);
const PART_STEPS: (u64, u64) = (1_000_000, 4_000);
/// The same where the samples promise a number, which is the greatest of gains.
const NUMBER_STEPS: (u64, u64) = (40_000_000, 200_000);
/// What the global algorithms may spend together, on the roots and on the parts below them.
const ROOT_ALLOWANCE: (u64, u64) = (60_000_000, 40_000);
const PART_ALLOWANCE: (u64, u64) = (15_000_000, 5_000);
/// After this much in all, the search only collects what it has found.
const ALL_STEPS: (u64, u64) = (200_000_000, 100_000);
/// An input with more nodes is first tidied from the bottom up by the local algorithms.
const LARGE: u64 = 150;
/// The rules stop adding to the graph when it has this many forms, and this many more for each node of the input.
const MOST_FORMS: (u64, u64) = (1500, 8);
/// How often the rules are matched against the whole graph in one round.
const SWEEPS: usize = 3;
/// The name that explains a step by a user's rule or function.
const TRUSTED: &str = "user-rule";

struct Search<'a> {
    simplifier: &'a Simplifier,
    scope: &'a mut Scope,
    budget: &'a Budget,
    /// The number of forms in the input.
    nodes: u64,
    /// What the global algorithms may still spend on parts, and on roots.
    allowances: [u64; 2],
    /// What the budget will have spent when the search ends.
    stop: u64,
    /// The forms that each kind of algorithm has seen or made.
    seen_locally: HashSet<Form>,
    seen_globally: HashSet<Form>,
}

impl Simplifier {
    /// Fills the graph with forms that equal `roots`. Whenever this stops, the graph's best forms are right.
    pub(super) fn search(&self, scope: &mut Scope, roots: &[Form], budget: &Budget) -> Result<()> {
        let nodes = scope.graph.forms().below(roots, |_| true).len() as u64;
        let (seen_locally, seen_globally) = Default::default();
        let steps = |(fixed, each): (u64, u64)| self.effort.scale(fixed + each * nodes);
        let (allowances, stop) = ([PART_ALLOWANCE, ROOT_ALLOWANCE].map(steps), budget.spent() + steps(ALL_STEPS));
        let mut search =
            Search { simplifier: self, scope, budget, nodes, allowances, stop, seen_locally, seen_globally };
        search.run(roots)
    }
}

impl Search<'_> {
    fn steps(&self, (fixed, each): (u64, u64), nodes: u64) -> u64 {
        self.simplifier.effort.scale(fixed + each * nodes)
    }

    fn size(&mut self, form: Form) -> u64 {
        self.scope.graph.forms_mut().size(form)
    }

    fn is_final(&self, form: Form) -> bool {
        self.scope.graph.forms().as_number(self.scope.graph.best(form)).is_some()
    }

    fn run(&mut self, roots: &[Form]) -> Result<()> {
        self.merge_assumed_equations();
        let mut starts = roots.to_vec();
        for &root in roots {
            self.offer(&NUMBER, root, NUMBER_STEPS, self.nodes)?;
        }
        if self.nodes > LARGE {
            starts.retain(|&root| !self.is_final(root));
            self.climb(&starts, |search, form| search.locally(form))?;
            starts = roots.iter().map(|&root| self.scope.graph.best(root)).collect();
        }
        for round in 0..self.simplifier.effort.rounds() {
            let mut pending = Vec::new();
            for &start in &starts {
                self.globally(start, true)?;
                // The parts of a form still deserve a look, unless the whole has shrunk far below them.
                let best = self.scope.graph.best(start);
                if !self.is_final(best) {
                    pending.push(if round == 0 && self.size(best) > self.size(start) / 3 { start } else { best });
                }
            }
            if pending.is_empty() {
                break;
            }
            let tops: HashSet<Form> = pending.iter().map(|&start| self.scope.graph.best(start)).collect();
            self.climb(&pending, |search, form| {
                let is_root = tops.contains(&search.scope.graph.best(form));
                search.locally(form)?;
                search.globally(form, is_root)
            })?;
            self.sweep()?;
            let best: Vec<Form> = roots.iter().map(|&root| self.scope.graph.best(root)).collect();
            if best == starts {
                break;
            }
            starts = best;
        }
        Ok(())
    }

    /// Lets congruence carry the equations into calls, and the other facts along with them.
    fn merge_assumed_equations(&mut self) {
        let graph = &mut self.scope.graph;
        let facts = graph.forms().facts().to_vec();
        for &(equation, _) in facts.iter().filter(|(_, signs)| *signs == Signs::ZERO) {
            let forms = graph.forms_mut();
            let Some(&last) = forms.members(equation).last() else { continue };
            let (coefficient, core) = forms.split(last);
            let (scale, rest) = (-coefficient.recip(), forms.subtract(equation, last));
            let value = forms.scale(&scale, rest);
            graph.merge(core, value, "assumed-equations");
        }
        if facts.iter().any(|(_, signs)| *signs == Signs::ZERO) {
            facts.iter().for_each(|&(form, _)| graph.add(form));
        }
    }

    fn is_spent(&self) -> bool {
        self.budget.spent() > self.stop
    }

    /// Visits the parts of some forms from the bottom up, each rebuilt on the best forms of its own parts.
    fn climb(&mut self, tops: &[Form], visit: impl Fn(&mut Self, Form) -> Result<()>) -> Result<()> {
        tops.iter().for_each(|&top| self.scope.graph.add(top));
        for form in self.scope.graph.forms().below(tops, |_| true) {
            let form = self.scope.graph.refresh(form);
            if !self.is_final(form) && !self.is_spent() {
                visit(self, form)?;
            }
            self.scope.graph.forms_mut().check(self.budget)?;
        }
        Ok(())
    }

    /// A bound on the nodes of a form.
    fn nodes_of(&mut self, form: Form) -> u64 {
        self.size(form).min(self.nodes)
    }

    fn locally(&mut self, form: Form) -> Result<()> {
        if self.seen_locally.insert(form) {
            self.rewrite(form)?;
            let nodes = self.nodes_of(form);
            LOCAL.iter().try_for_each(|algorithm| self.offer(algorithm, form, PART_STEPS, nodes).map(drop))?;
        }
        Ok(())
    }

    fn globally(&mut self, form: Form, is_root: bool) -> Result<()> {
        let kind = usize::from(is_root);
        if self.is_final(form) || self.allowances[kind] == 0 || !self.seen_globally.insert(form) {
            return Ok(());
        }
        let (before, nodes) = (self.budget.spent(), self.nodes_of(form));
        for algorithm in [&NUMBER].into_iter().skip(kind).chain(GLOBAL) {
            let made = self.offer(algorithm, form, [PART_STEPS, ROOT_STEPS][kind], nodes)?;
            // What the search for short polynomials has made, it would only make again.
            let forms = self.scope.graph.forms();
            let is_new_and_rational = |part: &Form| *part > form && forms.symbols(*part).within(Symbols::VARIABLE);
            if !made.is_empty() {
                self.seen_globally
                    .extend(forms.below(&made, |part| part > form).into_iter().filter(is_new_and_rational));
            }
        }
        self.allowances[kind] = self.allowances[kind].saturating_sub(self.budget.spent() - before);
        Ok(())
    }

    /// Runs an algorithm, and lets in those of its results that are not far too long.
    fn offer(&mut self, algorithm: &Algorithm, form: Form, steps: (u64, u64), nodes: u64) -> Result<Vec<Form>> {
        if self.is_final(form) || self.is_spent() || !(algorithm.applies)(self.scope.graph.forms(), form) {
            return Ok(Vec::new());
        }
        let steps = self.steps(steps, nodes);
        let mut found =
            self.scope.context(self.budget).attempt(steps, |cx| (algorithm.run)(cx, form))?.unwrap_or_default();
        found.retain(|&candidate| self.admit(form, candidate, algorithm.name));
        Ok(found)
    }

    fn admit(&mut self, form: Form, candidate: Form, name: &'static str) -> bool {
        if candidate == form {
            return false;
        }
        let promising = name == TRUSTED || self.is_final(candidate) || {
            let least = self.size(self.scope.graph.best(form));
            self.size(candidate) <= least.saturating_add(least.min(16) + 4)
        };
        promising && self.scope.graph.merge(form, candidate, name)
    }

    /// Applies every rule at the top of one form, and says whether that brought anything new.
    fn rewrite(&mut self, form: Form) -> Result<bool> {
        let (simplifier, mut changed) = (self.simplifier, false);
        let symbols = self.scope.graph.symbols(form);
        self.scope.graph.forms().charge(256);
        if !symbols.within(Symbols::VARIABLE | Symbols::PI | Symbols::RADICAL | Symbols::EXPONENTIAL) {
            for (name, rule) in catalog::compiled().iter().filter(|(_, rule)| rule.concerns(symbols)) {
                changed |= self.apply(rule, name, form)?;
            }
        }
        for rule in &simplifier.rules {
            changed |= self.apply(rule, TRUSTED, form)?;
        }
        let forms = self.scope.graph.forms_mut();
        if let Head::Call(name) = forms.head(form)
            && let Some((_, definition)) = simplifier.definitions.iter().find(|(own, _)| own == name)
            && let args = forms.args(form).to_vec()
            && let Some(value) = definition(&forms.export(&args))
        {
            let value = forms.instantiate(&value, &|_| None, self.budget)?;
            changed |= self.admit(form, value, TRUSTED);
        }
        Ok(changed)
    }

    fn apply(&mut self, rule: &Rewrite, name: &'static str, form: Form) -> Result<bool> {
        let mut changed = false;
        for instance in rule.search(&mut self.scope.graph, form) {
            let mut cx = self.scope.context(self.budget);
            if cx.proves_formula(rule.when(), &|leaf| rule.binding(&instance, leaf))? {
                let candidate = rule.apply(cx.forms, &instance, self.budget)?;
                changed |= self.admit(form, candidate, name);
            }
        }
        Ok(changed)
    }

    fn sweep(&mut self) -> Result<()> {
        let most = self.steps(MOST_FORMS, self.nodes) as usize;
        for _ in 0..SWEEPS {
            self.scope.graph.extract(self.budget)?;
            let (mut changed, mut next) = (false, 0);
            while next < self.scope.graph.entered().len() && self.scope.graph.entered().len() < most && !self.is_spent()
            {
                changed |= self.rewrite(self.scope.graph.entered()[next])?;
                self.scope.graph.forms_mut().check(self.budget)?;
                next += 1;
            }
            if !changed {
                return Ok(());
            }
        }
        self.scope.graph.extract(self.budget)
    }
}
