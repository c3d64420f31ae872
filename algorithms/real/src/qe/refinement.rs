//! Linear formulas with one alternation of quantifiers, by counterexamples (Monniaux, "Quantifier elimination by lazy
//! model enumeration", 2010).
//!
//! A candidate for the outer variables is either right or has a counterexample. Of the cases of virtual substitution,
//! only those that hold at the counterexample are followed, and what is left of them rules out more candidates.

use bombelli_engine::{Budget, Result};

use super::test_points::{Effort, cheapest_plan};
use crate::formula::{Connective, Formula, Kind, Knowledge, Signs, Table};
use crate::point::Point;
use crate::satisfy::satisfy;

/// Values for the other variables of the linear `matrix` that make it true for all values of the `universal` ones.
pub(super) fn solve(table: &Table, matrix: &Formula, universal: &[usize], budget: &Budget) -> Result<Option<Point>> {
    let outer: Vec<usize> = matrix.variables.iter().copied().filter(|variable| !universal.contains(variable)).collect();
    let (failure, mut candidates) = (table.not(matrix, budget)?, table.truth(true));
    while let Some(mut candidate) = satisfy(table, &candidates, budget)? {
        candidate.complete(outer.iter().copied(), budget)?;
        let mut conjuncts = vec![failure.clone()];
        for &variable in &outer {
            let value = candidate.algebraic(variable, budget)?;
            let value = value.as_rational().expect("a linear formula has rational solutions");
            conjuncts.push(table.bound(variable, Signs::ZERO, value, budget)?);
        }
        let Some(counterexample) = satisfy(table, &table.all(conjuncts, budget)?, budget)? else {
            return Ok(Some(candidate));
        };
        let mut region = implicant(table, &failure, &counterexample, budget)?.expect("the point is a solution");
        while let Some(variable) = universal.iter().copied().find(|&variable| region.mentions(variable)) {
            region = project(table, &region, variable, &counterexample, budget)?;
        }
        candidates = table.all([candidates, table.not(&region, budget)?], budget)?;
    }
    Ok(None)
}

/// A conjunction without `variable` that holds at `point`, and only where some value of it makes `region` true.
fn project(table: &Table, region: &Formula, variable: usize, point: &Point, budget: &Budget) -> Result<Formula> {
    let plan = cheapest_plan(table, &mut Knowledge::new(table), region, &[variable], Effort::Linear, budget)?;
    for branch in plan.expect("the region is linear").branches(table, budget)? {
        if let Some(case) = implicant(table, &branch.apply(table, region, budget)?, point, budget)? {
            return Ok(case);
        }
    }
    unreachable!("the cases are exhaustive, and the region holds at the point")
}

/// If `formula` holds at `point`, a conjunction of its atoms that holds there and implies it.
fn implicant(table: &Table, formula: &Formula, point: &Point, budget: &Budget) -> Result<Option<Formula>> {
    match &formula.kind {
        Kind::Atom(poly, signs) => Ok(signs.contains(point.sign(poly, budget)?).then(|| formula.clone())),
        Kind::Junction(connective, members) => {
            let mut parts = members.iter().map(|member| implicant(table, member, point, budget));
            match connective {
                Connective::Or => parts.find_map(Result::transpose).transpose(),
                Connective::And => {
                    parts.collect::<Result<Option<Vec<_>>>>()?.map(|all| table.all(all, budget)).transpose()
                }
            }
        }
        _ => Ok((formula.as_truth() == Some(true)).then(|| formula.clone())),
    }
}
