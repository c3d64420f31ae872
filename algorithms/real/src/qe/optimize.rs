//! Exact global optimization. Elimination always finds the set of values of the objective, whose least end is read off.
//! It takes turns with [critical points](super::critical), which are much faster where they apply.

use bombelli_engine::term::{Quantifier, Relation};
use bombelli_engine::{Budget, Error, Name, Result, Term};

use super::portfolio::Portfolio;
use super::{Witness, critical, without_quantifiers};
use crate::formula::{Formula, Table};
use crate::point::Point;
use crate::turns::Turns;
use crate::{Algebraic, cad, formula};

/// The allowance of the first turn.
const FIRST_STEPS: u64 = 1 << 24;

/// The greatest lower bound of a function on a set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Optimum {
    /// The set is empty.
    Infeasible,
    /// There is no lower bound.
    Unbounded,
    /// The values come as near to this as one likes, and stay above it.
    Approached(Algebraic),
    /// The least value, and a point that has it.
    Attained(Algebraic, Vec<Algebraic>),
}

/// The infimum of `objective` over the points where it is defined and `constraint` holds.
pub fn infimum(objective: &Term, constraint: &Term, variables: &[Name], budget: &Budget) -> Result<Optimum> {
    if objective.is_formula() || !constraint.is_formula() {
        return Err(Error::domain("the objective must be a term, and the constraint a formula"));
    }
    // No parser accepts this name, so it is none of the user's.
    let (name, level) = (Name::new("objective value"), variables.len());
    let graph =
        Term::all([constraint.clone(), Term::atom(objective.clone(), Relation::Equal, Term::variable(name.clone()))]);
    let names = [variables, &[name]].concat();
    let (table, read) = formula::read(&[&graph], &names, budget)?;
    let prenex = Portfolio { table: &table, substitutes: true }.prenex(&read[0], budget)?;
    let mut is_open_to_critical = prenex.blocks.len() == 1 && !prenex.matrix.is_linear();
    for steps in Turns::starting_at(FIRST_STEPS) {
        if !is_open_to_critical {
            break;
        }
        if let Some(optimum) = budget.attempt(steps, |budget| by_elimination(&table, &read[0], level, budget))? {
            return Ok(optimum);
        }
        match budget.attempt(4 * steps, |budget| critical::least_point(&table, &prenex.matrix, level, budget))? {
            Some(Some(point)) => return Ok(Optimum::Attained(point[level].clone(), point[..level].to_vec())),
            outcome => is_open_to_critical = outcome.is_none(),
        }
    }
    by_elimination(&table, &read[0], level, budget)
}

/// The infimum of the variable `level`, which follows those of the points, on `graph`.
pub(super) fn by_elimination(table: &Table, graph: &Formula, level: usize, budget: &Budget) -> Result<Optimum> {
    let image = table.quantify(Quantifier::Exists, &(0..level).collect::<Vec<_>>(), graph);
    let cells = cad::line(table, &without_quantifiers(table, &image, budget)?, level, budget)?;
    let first = match cells.iter().position(|&(_, truth)| truth) {
        None => return Ok(Optimum::Infeasible),
        Some(0) => return Ok(Optimum::Unbounded),
        Some(first) => first,
    };
    let (mut base, (least, _)) = (Point::new(table.variables), &cells[(first - 1) | 1]);
    let value = base.to_algebraic(least, budget)?;
    if first % 2 == 0 {
        return Ok(Optimum::Approached(value));
    }
    let mut fibre = graph.clone();
    match value.as_rational() {
        Some(_) => fibre = table.all([fibre, table.equals(level, &value, budget)?], budget)?,
        None => base.push(level, least.clone(), budget)?,
    }
    let point = Portfolio { table, substitutes: true }.witness(&fibre, &base, budget)?;
    let witness = Witness { point: point.expect("the value is in the image"), count: level };
    Ok(Optimum::Attained(value, witness.values(budget)?))
}
