//! Quantifier elimination over the reals, and the search for points that satisfy a formula.

mod critical;
mod optimize;
mod portfolio;
mod reduce;
mod refinement;
mod shorten;
mod substitution;
mod tarski;
mod test_points;

use bombelli_engine::{Budget, Name, Result, Term};

pub use optimize::{Optimum, infimum};
pub(crate) use reduce::components;
pub(crate) use test_points::{Effort, cheapest_plan};

use crate::formula::{self, Formula, Table};
use crate::point::Point;
use crate::{Algebraic, cad};
use portfolio::{Answer, Portfolio};

/// An answer with more atoms than this is worth a second method.
const SHORT_ANSWER: u64 = 6;

/// The algorithms that [`eliminate`] can be told to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Partial cylindrical algebraic decomposition, with Lazard's projection.
    Cad,
    /// Virtual substitution, and decomposition for the variables of degree above 2.
    Virtual,
    /// The Tarski–Seidenberg procedure, by Sturm sequences with parameters and sign determination.
    Tarski,
}

/// A short formula of polynomial atoms without quantifiers, equivalent to `formula` wherever `assumption` holds. It is
/// `true` or `false` whenever one of those is equivalent.
///
/// Terms may hold `/`, `abs`, `sign`, `min`, `max`, radicals and `root`, and an atom with an undefined term is false.
/// Any other function is a `domain` error.
pub fn eliminate(formula: &Term, assumption: &Term, method: Option<Method>, budget: &Budget) -> Result<Term> {
    let mut names = [formula.free_variables(), assumption.free_variables()].concat();
    names.sort();
    names.dedup();
    let (table, read) = formula::read(&[formula, assumption], &names, budget)?;
    let assumption = without_quantifiers(&table, &read[1], budget)?;
    let portfolio = Portfolio { table: &table, substitutes: method != Some(Method::Cad) };
    let prepared = match method {
        Some(Method::Cad) => read[0].clone(),
        Some(Method::Virtual) => reduce::reduce(&table, &read[0], &assumption, Effort::Quadratic, budget)?,
        Some(Method::Tarski) => tarski::eliminate(&table, &read[0], budget)?,
        None => reduce::reduce(&table, &read[0], &assumption, Effort::Gratis, budget)?,
    };
    let Answer { mut formula, is_short } = portfolio.eliminate(&prepared, &assumption, budget)?;
    if !is_short && formula.as_truth().is_none() {
        formula = shorten::shorten(&table, &formula, &assumption, budget)?;
        // Substitution brings polynomials that a decomposition of the input does without.
        if method.is_none() && formula.size > SHORT_ANSWER && prepared.has_quantifier && !prepared.is_linear() {
            let free = table.all([prepared.clone(), assumption.clone()], budget)?.variables.clone();
            let decompose = |budget: &Budget| {
                cad::eliminate(&table, &portfolio.prenex(&prepared, budget)?, &assumption, &free, 0, budget)
            };
            formula = shorten::shorter(formula, budget.attempt(shorten::DECOMPOSITION_STEPS, decompose)?);
        }
    }
    formula::write(&formula, &names, budget)
}

/// Whether some values of its free variables make `formula` true. It takes what [`eliminate`] takes.
///
/// Cheap methods come first and every step is counted, so a small budget of steps settles most small questions.
pub fn is_satisfiable(formula: &Term, budget: &Budget) -> Result<bool> {
    Ok(witness(formula, &formula.free_variables(), budget)?.is_some())
}

/// Values for the `variables` that make `formula` true, if there are any. Another free variable is a `domain` error.
pub fn find(formula: &Term, variables: &[Name], budget: &Budget) -> Result<Option<Vec<Algebraic>>> {
    witness(formula, variables, budget)?.map(|witness| witness.values(budget)).transpose()
}

/// Like [`find`], but the minimal polynomials of the values, which can cost more than the search, wait until asked for.
pub fn witness(formula: &Term, variables: &[Name], budget: &Budget) -> Result<Option<Witness>> {
    let (table, read) = formula::read(&[formula], variables, budget)?;
    let portfolio = Portfolio { table: &table, substitutes: true };
    let point = portfolio.witness(&read[0], &Point::new(table.variables), budget)?;
    Ok(point.map(|point| Witness { point, count: variables.len() }))
}

/// A point at which a formula is true.
pub struct Witness {
    point: Point,
    count: usize,
}

impl Witness {
    /// The coordinates, in the order of the variables.
    pub fn values(&self, budget: &Budget) -> Result<Vec<Algebraic>> {
        (0..self.count).map(|variable| self.point.algebraic(variable, budget)).collect()
    }
}

/// An equivalent formula without quantifiers, which need not be short.
pub(crate) fn without_quantifiers(table: &Table, formula: &Formula, budget: &Budget) -> Result<Formula> {
    let truth = table.truth(true);
    let prepared = reduce::reduce(table, formula, &truth, Effort::Gratis, budget)?;
    Ok(Portfolio { table, substitutes: true }.eliminate(&prepared, &truth, budget)?.formula)
}

#[cfg(test)]
mod tests;
