//! Conflict-driven search by cylindrical algebraic coverings (Ábrahám, Davenport, England and Kremer, 2021; with
//! quantifiers, Kremer and Nalbach, 2022).
//!
//! The variables get values one by one. A value that fails is widened to an interval that fails for the same reason, and
//! when such intervals cover the line, their projection is the reason why the value below failed. Only the polynomials
//! of real conflicts are projected. The worst case is doubly exponential in the number of variables.

mod circuit;
mod line;
mod order;
mod span;

use std::collections::BTreeMap;

use bombelli_engine::term::Quantifier;
use bombelli_engine::{Budget, Limit, Result};

pub(crate) use circuit::Circuit;
pub(crate) use line::Hint;
pub(crate) use order::Order;

use crate::formula::{Formula, Poly, Table};
use crate::point::{Point, Value};
use line::Line;
use span::Mark;

/// The search recurses once for each variable.
const MAX_VARIABLES: usize = 1000;

/// Irreducible polynomials such that a truth value is constant on any cell around the point on which each keeps its
/// sign or, where it is marked, its Lazard valuation.
#[derive(Default)]
pub(crate) struct Reason(BTreeMap<Poly, bool>);

impl Reason {
    fn keep_sign(&mut self, poly: &Poly) {
        self.0.entry(poly.clone()).or_insert(false);
    }

    fn keep_valuation(&mut self, poly: &Poly) {
        self.0.insert(poly.clone(), true);
    }

    pub fn extend(&mut self, other: &Self) {
        other.0.iter().for_each(|(poly, is_valued)| *self.0.entry(poly.clone()).or_default() |= is_valued);
    }

    pub fn polys(&self) -> impl Iterator<Item = &Poly> {
        self.0.keys()
    }
}

/// The search for the truth of one formula in prenex form.
pub(crate) struct Covering<'a> {
    table: &'a Table,
    pub order: Order,
    /// The quantifier of each variable in the order. Those of free variables are not read.
    quantifiers: Vec<Quantifier>,
    pub circuit: Circuit,
    pub matrix: usize,
    pub point: Point,
    /// For each variable of the table, where to look first.
    pub hints: Vec<Hint>,
    /// From this position on, the set that the last block looks for is open.
    open_from: usize,
    budget: &'a Budget,
}

impl<'a> Covering<'a> {
    /// Prepares to search above `point`, which has values for the variables that `order` does not list.
    pub fn new(
        table: &'a Table,
        matrix: &Formula,
        order: Order,
        quantifiers: Vec<Quantifier>,
        point: Point,
        budget: &'a Budget,
    ) -> Result<Self> {
        if order.len() > MAX_VARIABLES {
            return Err(bombelli_engine::Error::limit(
                Limit::Size,
                "the problem ties more than 1000 variables together",
            ));
        }
        let last = quantifiers.last().copied().unwrap_or(Quantifier::Exists);
        let block = quantifiers.iter().rposition(|&quantifier| quantifier != last).map_or(0, |k| k + 1);
        let closed = matrix.atoms().into_iter().filter(|(_, signs)| signs.contains(0) == (last == Quantifier::Exists));
        let open_from = closed.map(|(poly, _)| order.level(poly)).fold(block, usize::max);
        let mut circuit = Circuit::new(&order);
        let matrix = circuit.add(matrix, &order, budget)?;
        let hints = vec![Hint::default(); table.variables];
        Ok(Self { table, order, quantifiers, circuit, matrix, point, hints, open_from, budget })
    }

    /// The search for values of the variables of `order` that make `formula` true.
    pub fn existential(
        table: &'a Table,
        formula: &Formula,
        order: Order,
        point: Point,
        budget: &'a Budget,
    ) -> Result<Self> {
        let quantifiers = vec![Quantifier::Exists; order.len()];
        Self::new(table, formula, order, quantifiers, point, budget)
    }

    /// If the sentence is true, a point for its first, existential block. A variable without a value may have any.
    pub fn solve(&mut self) -> Result<Option<Point>> {
        let truth = match self.evaluate(self.matrix, 0, &mut Reason::default())? {
            Some(truth) => truth,
            None => self.search(0, false)?.0,
        };
        Ok(truth.then(|| self.point.clone()))
    }

    /// Sets the coordinate at position `depth`.
    pub fn enter(&mut self, depth: usize, value: Value) -> Result<()> {
        self.circuit.touch(depth + 1);
        self.point.push(self.order.variables[depth], value, self.budget)
    }

    /// The truth of a gate at the first `depth` coordinates, if they decide it, which adds to `reason`.
    pub fn evaluate(&mut self, gate: usize, depth: usize, reason: &mut Reason) -> Result<Option<bool>> {
        let truth = self.circuit.evaluate(gate, depth, Some(&self.point), self.budget)?;
        if truth.is_some() {
            self.circuit.explain(gate, reason);
        }
        Ok(truth)
    }

    /// The truth at the first `depth` coordinates, which do not decide the matrix.
    ///
    /// Unless it `explains`, a true answer has no reason and leaves its witness in the point.
    pub fn search(&mut self, depth: usize, explains: bool) -> Result<(bool, Reason)> {
        let (variable, wanted) = (self.order.variables[depth], self.quantifiers[depth] == Quantifier::Exists);
        let explains = explains || !wanted;
        let mut line = Line::new(variable, depth >= self.open_from);
        while let Some(sample) = line.sample(&self.hints[variable], &self.point, self.budget)? {
            let (truth, reason) = self.try_sample(depth, &sample, explains)?;
            if truth == wanted && !explains {
                return Ok((truth, reason));
            }
            let is_local = reason.polys().any(|poly| poly.degree(variable) > 0);
            let span = match sample.root_of.clone() {
                Some(poly) if is_local && truth != wanted => {
                    self.section(Mark { value: sample.value, poly }, reason).inspect(|_| self.point.pop())?
                }
                _ => {
                    self.point.pop();
                    if !is_local {
                        return Ok((truth, reason));
                    }
                    self.span(&mut line, &sample, reason)?
                }
            };
            if truth == wanted {
                return Ok((truth, self.project(&[&span], variable)?));
            }
            line.cover(span, &self.point, self.budget)?;
        }
        let is_asked = explains || depth > 0;
        Ok((!wanted, if is_asked { self.project(&line.chain(), variable)? } else { Reason::default() }))
    }

    fn try_sample(&mut self, depth: usize, sample: &line::Sample, explains: bool) -> Result<(bool, Reason)> {
        let mut reason = Reason::default();
        self.budget.spend(400)?;
        self.enter(depth, sample.value.clone())?;
        if let Some(poly) = &sample.root_of {
            // A reason that needs only this root costs no resultant.
            self.circuit.learn(poly, 0);
            if let Some(truth) = self.circuit.evaluate(self.matrix, depth + 1, None, self.budget)? {
                self.circuit.explain(self.matrix, &mut reason);
                return Ok((truth, reason));
            }
            self.circuit.touch(depth + 1);
            self.circuit.learn(poly, 0);
        }
        if let Some(truth) = self.evaluate(self.matrix, depth + 1, &mut reason)? {
            return Ok((truth, reason));
        }
        // A value that got this far is tried first when the search comes back.
        let hint = &mut self.hints[self.order.variables[depth]];
        if !hint.is_close {
            hint.value = sample.value.as_rational().filter(|x| bombelli_engine::number::RationalExt::bits(x) < 12);
        }
        self.search(depth + 1, explains)
    }
}
