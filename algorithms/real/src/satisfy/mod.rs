//! Whether a formula without quantifiers has a real solution.
//!
//! Linear equations are solved and independent parts are split off. Then complete and incomplete methods take turns on
//! each part. Every solution is completed and checked by an exact search on the formula as it was given.

mod boxes;
mod descent;
mod linear;

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Rational, Result};

use crate::covering::{Covering, Order};
use crate::formula::{Connective, Formula, Knowledge, Poly, Signs, Table};
use crate::point::Point;
use crate::qe::{Effort, cheapest_plan, components};
use crate::turns::Turns;
use boxes::Boxes;
use descent::Descent;

/// The allowance of the first turn.
const FIRST_STEPS: u64 = 1 << 18;
/// Substitution recurses, and stops at this depth.
const MAX_DEPTH: usize = 100;
/// With more variables than this, having one less is not worth three cases.
const MAX_HOMOGENEOUS: usize = 8;

/// What a method that may fail has found.
enum Verdict {
    Solution(Point),
    Refuted,
    /// More steps would not help.
    Unknown,
}

impl From<Option<Point>> for Verdict {
    fn from(answer: Option<Point>) -> Self {
        answer.map_or(Self::Refuted, Self::Solution)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    /// A covering in the order of the first heuristic.
    Covering,
    Boxes,
    Descent,
    Relaxation,
    /// A covering in another order in each round.
    Reordering,
    Substitution,
    Restriction,
}

/// The methods, in the order of their turns.
const METHODS: [Method; 7] = [
    Method::Covering,
    Method::Boxes,
    Method::Descent,
    Method::Relaxation,
    Method::Reordering,
    Method::Substitution,
    Method::Restriction,
];

impl Method {
    fn name(self) -> &'static str {
        match self {
            Self::Covering => "covering",
            Self::Boxes => "intervals",
            Self::Descent => "descent",
            Self::Relaxation => "linear relaxation",
            Self::Reordering => "reordered covering",
            Self::Substitution => "virtual substitution",
            Self::Restriction => "linear restriction",
        }
    }
}

/// A point at which `formula` is true, whatever the variables without a value are.
pub(crate) fn satisfy(table: &Table, formula: &Formula, budget: &Budget) -> Result<Option<Point>> {
    solve(table, formula, 0, budget)?.map(|point| extend(table, formula, point, None, budget)).transpose()
}

/// `depth` is the number of substitutions with several branches that led here. Once there is one, more follow.
fn solve(table: &Table, formula: &Formula, depth: usize, budget: &Budget) -> Result<Option<Point>> {
    let mut knowledge = Knowledge::new(table);
    let (mut history, mut rest) = (Vec::new(), knowledge.simplify(formula, budget)?);
    while !rest.is_linear()
        && let Some(plan) = cheapest_plan(table, &mut knowledge, &rest, &rest.variables, Effort::Gratis, budget)?
    {
        let cases = table.join_images(
            Connective::Or,
            plan.branches(table, budget)?,
            |b| b.apply(table, &rest, budget),
            budget,
        )?;
        history.push((std::mem::replace(&mut rest, knowledge.simplify(&cases, budget)?), plan.variable));
    }
    if rest.as_truth() == Some(false) {
        return Ok(None);
    }
    let parts = components(&rest, &rest.variables).into_iter().map(|part| table.all(part, budget));
    let mut parts = parts.collect::<Result<Vec<_>>>()?;
    parts.sort_by_key(|part| (part.variables.len(), part.size));
    let mut point = Point::new(table.variables);
    for part in parts {
        let found = match () {
            () if part.variables.len() == 1 => cover(table, &part, 0, budget)?,
            () if part.is_linear() => linear::decide(table, &part, budget)?,
            () if is_homogeneous(&part) => dehomogenize(table, &part, depth, budget)?,
            () => Race::new(table, &part, depth).decide(budget)?,
        };
        let Some(found) = found else { return Ok(None) };
        point.append(&found, budget)?;
    }
    let restore = |point, (before, variable): &(Formula, usize)| extend(table, before, point, Some(*variable), budget);
    history.iter().rev().try_fold(point, restore).map(Some)
}

/// Gives values to the other variables of `formula`, and then to `last`. Any values will do for those others.
fn extend(table: &Table, formula: &Formula, mut point: Point, last: Option<usize>, budget: &Budget) -> Result<Point> {
    point.complete(formula.variables.iter().copied().filter(|&variable| Some(variable) != last), budget)?;
    let order =
        Order::new(last.into_iter().filter(|&variable| point.value(variable).is_none()).collect(), table.variables);
    Ok(Covering::existential(table, formula, order, point, budget)?.solve()?.expect("each step keeps the solutions"))
}

fn cover(table: &Table, formula: &Formula, heuristic: usize, budget: &Budget) -> Result<Option<Point>> {
    let order = Order::choose(&[&formula.variables], formula, heuristic, table.variables);
    Covering::existential(table, formula, order, Point::new(table.variables), budget)?.solve()
}

/// Eliminates one variable, and tries the cases one after another.
fn substitute(table: &Table, formula: &Formula, depth: usize, budget: &Budget) -> Result<Verdict> {
    let plan =
        cheapest_plan(table, &mut Knowledge::new(table), formula, &formula.variables, Effort::Quadratic, budget)?;
    let Some(plan) = plan.filter(|_| depth < MAX_DEPTH) else { return Ok(Verdict::Unknown) };
    for branch in plan.branches(table, budget)? {
        let case = branch.apply(table, formula, budget)?;
        if let Some(mut point) = solve(table, &case, depth + 1, budget)? {
            point.complete(case.variables.iter().copied(), budget)?;
            return extend(table, formula, point, Some(plan.variable), budget).map(Verdict::Solution);
        }
    }
    Ok(Verdict::Refuted)
}

/// Decides a formula whose atoms are all homogeneous. Its solutions can be scaled, so one variable is -1, 0 or 1.
fn dehomogenize(table: &Table, formula: &Formula, depth: usize, budget: &Budget) -> Result<Option<Point>> {
    let variable = Order::choose(&[&formula.variables], formula, 0, table.variables).variables[0];
    let is_even = formula.atoms().iter().all(|&(poly, signs)| poly.total_degree % 2 == 0 || signs == -signs);
    for &value in &[1, 0, -1][..3 - usize::from(is_even)] {
        let fixed = table.bound(variable, Signs::ZERO, &Rational::whole(value), budget)?;
        let image =
            |poly: &Poly, signs| table.atom(&poly.sparse.evaluate(&[(variable, value.into())], budget)?, signs, budget);
        let case = table.all([fixed, table.map_atoms(formula, variable, image, budget)?], budget)?;
        if let Some(point) = solve(table, &case, depth, budget)? {
            return Ok(Some(point));
        }
    }
    Ok(None)
}

fn is_homogeneous(formula: &Formula) -> bool {
    let is_form = |poly: &Poly| {
        poly.terms.iter().all(|term| term.powers.iter().map(|power| power.1).sum::<u32>() == poly.total_degree)
    };
    formula.variables.len() <= MAX_HOMOGENEOUS && formula.atoms().iter().all(|(poly, _)| is_form(poly))
}

/// The methods at work on one formula. Some go on where they stopped.
struct Race<'a> {
    table: &'a Table,
    formula: &'a Formula,
    depth: usize,
    boxes: Boxes,
    descent: Descent,
}

impl<'a> Race<'a> {
    fn new(table: &'a Table, formula: &'a Formula, depth: usize) -> Self {
        Self { table, formula, depth, boxes: Boxes::new(table.variables), descent: Descent::default() }
    }

    fn decide(mut self, budget: &Budget) -> Result<Option<Point>> {
        let mut methods = METHODS.to_vec();
        if self.depth > 0 {
            match substitute(self.table, self.formula, self.depth, budget)? {
                Verdict::Solution(point) => return Ok(Some(point)),
                Verdict::Refuted => return Ok(None),
                Verdict::Unknown => methods.retain(|&method| method != Method::Substitution),
            }
        }
        for (round, steps) in Turns::starting_at(FIRST_STEPS).enumerate() {
            for method in methods.clone() {
                budget.report(method.name(), &[("round", round as u64), ("depth", self.depth as u64)]);
                match budget.attempt(steps, |budget| self.run(method, round, steps, budget))? {
                    Some(Verdict::Solution(point)) => return Ok(Some(point)),
                    Some(Verdict::Refuted) => return Ok(None),
                    // A restriction has more values in the next round, and a relaxation more steps for each case.
                    Some(Verdict::Unknown) if !matches!(method, Method::Restriction | Method::Relaxation) => {
                        methods.retain(|&other| other != method);
                    }
                    _ => {}
                }
            }
        }
        cover(self.table, self.formula, 0, budget)
    }

    fn run(&mut self, method: Method, round: usize, steps: u64, budget: &Budget) -> Result<Verdict> {
        let (table, formula) = (self.table, self.formula);
        match method {
            Method::Covering => cover(table, formula, 0, budget).map(Verdict::from),
            Method::Reordering => cover(table, formula, 1 + round, budget).map(Verdict::from),
            Method::Boxes => self.boxes.refute(formula, budget),
            Method::Descent => self.descent.search(table, formula, steps / 3, budget).map(Verdict::Solution),
            Method::Relaxation => linear::relax(table, formula, steps / 8, budget),
            Method::Substitution => substitute(table, formula, self.depth, budget),
            Method::Restriction => {
                Ok(linear::restrict(table, formula, round, budget)?.map_or(Verdict::Unknown, Verdict::Solution))
            }
        }
    }
}

#[cfg(test)]
mod tests;
