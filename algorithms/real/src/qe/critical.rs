//! The least value of one coordinate on a semialgebraic set, from its critical points.
//!
//! Near a least point of a closed set, the polynomials that vanish there cut out a part of the set. So the point is
//! critical on their zeros (F. John, "Extremum problems with inequalities as subsidiary conditions", 1948). That there
//! is a least point follows once a search finds no low point outside some box. The cost is one system of equations for
//! each subset of the polynomials, singly exponential in the variables where a decomposition is doubly so.

use std::cmp::Ordering;

use bombelli_arith::Integers;
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, ErrorKind, Integer, Rational, Result};
use bombelli_ideal::{Ideal, Options, Solutions};

use crate::formula::{Connective, Formula, Kind, Poly, Signs, Sparse, Table};
use crate::satisfy::satisfy;
use crate::{Algebraic, real_solutions};

/// Subsets of the variables and of the polynomials are listed, so there may be no more than these.
const MOST_VARIABLES: usize = 12;
const MOST_POLYNOMIALS: usize = 12;
/// The formula is walked as a tree, so it may have no more atoms than this.
const MOST_ATOMS: u64 = 200;
/// So many boxes are tried, each far larger than the one before.
const BOXES: usize = 3;

/// A critical point of the closure.
struct Candidate {
    /// A value for each variable of the table.
    point: Vec<Algebraic>,
    is_in_set: bool,
}

struct Problem<'a> {
    table: &'a Table,
    set: &'a Formula,
    /// The set with no strict inequality, which is closed.
    closure: Formula,
    polys: Vec<Poly>,
    level: usize,
}

/// A point of `set`, a formula without quantifiers, at which the variable `level` is least. `None` says nothing.
pub(super) fn least_point(
    table: &Table,
    set: &Formula,
    level: usize,
    budget: &Budget,
) -> Result<Option<Vec<Algebraic>>> {
    let polys = set.polys();
    let is_large = set.variables.len() > MOST_VARIABLES || polys.len() > MOST_POLYNOMIALS || set.size > MOST_ATOMS;
    if is_large || !set.mentions(level) {
        return Ok(None);
    }
    let problem = Problem { table, set, closure: relaxed(table, set, budget)?, polys, level };
    let Some(candidates) = problem.candidates(budget)? else { return Ok(None) };
    let mut best: Option<Candidate> = None;
    for candidate in candidates {
        let order = match &best {
            Some(best) => candidate.point[level]
                .compare(&best.point[level], budget)?
                .then(best.is_in_set.cmp(&candidate.is_in_set)),
            None => Ordering::Less,
        };
        if order.is_lt() {
            best = Some(candidate);
        }
    }
    let Some(Candidate { mut point, is_in_set: true }) = best else { return Ok(None) };
    Ok(problem.has_least_point(&mut point, budget)?.then_some(point))
}

fn relaxed(table: &Table, formula: &Formula, budget: &Budget) -> Result<Formula> {
    match &formula.kind {
        Kind::Atom(poly, signs) => Ok(table.poly_atom(poly, *signs | Signs::ZERO)),
        Kind::Junction(connective, members) => {
            table.join_images(*connective, members, |member| relaxed(table, member, budget), budget)
        }
        _ => Ok(formula.clone()),
    }
}

fn holds(formula: &Formula, sign: &dyn Fn(&Poly) -> i8) -> bool {
    match &formula.kind {
        Kind::Atom(poly, signs) => signs.contains(poly.factors().iter().map(sign).product()),
        Kind::Junction(Connective::And, members) => members.iter().all(|member| holds(member, sign)),
        Kind::Junction(Connective::Or, members) => members.iter().any(|member| holds(member, sign)),
        _ => formula.as_truth() == Some(true),
    }
}

/// The subsets of `items`, in a fixed order.
fn subsets<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..1usize << items.len())
        .map(|mask| (0..items.len()).filter(|k| mask >> k & 1 == 1).map(|k| items[k].clone()).collect())
}

impl Problem<'_> {
    /// The critical points in the closure, unless a system has infinitely many complex solutions.
    fn candidates(&self, budget: &Budget) -> Result<Option<Vec<Candidate>>> {
        let conjuncts = self.closure.members(Connective::And);
        let (equations, others): (Vec<Poly>, Vec<Poly>) = self
            .closure
            .polys()
            .into_iter()
            .partition(|poly| conjuncts.iter().any(|c| c.as_atom() == Some((poly, Signs::ZERO))));
        // A point where still more polynomials vanish is among the zeros of these.
        let most = self.set.variables.len().saturating_sub(equations.len());
        let mut candidates = Vec::new();
        for chosen in subsets(&others).filter(|chosen| chosen.len() <= most) {
            match self.critical_on(&[&equations[..], &chosen].concat(), budget)? {
                Some(found) => candidates.extend(found),
                None => return Ok(None),
            }
        }
        Ok(Some(candidates))
    }

    /// The points of the closure where the `active` polynomials vanish and their gradients, but for `level`, are dependent.
    fn critical_on(&self, active: &[Poly], budget: &Budget) -> Result<Option<Vec<Candidate>>> {
        let moving: Vec<usize> = self.set.variables.iter().copied().filter(|&k| k != self.level).collect();
        if active.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let mut system: Vec<Sparse> = active.iter().map(|poly| poly.sparse.clone()).collect();
        for columns in subsets(&moving).filter(|columns| columns.len() == active.len()) {
            let row = |poly: &Poly| columns.iter().map(|&k| poly.sparse.derivative(k)).collect();
            system.push(Sparse::determinant(&active.iter().map(row).collect::<Vec<_>>(), budget)?);
        }
        // One more coordinate for each other polynomial gives its sign.
        let others: Vec<&Poly> = self.polys.iter().filter(|poly| !active.contains(poly)).collect();
        let own = &self.set.variables;
        let (count, places) = (own.len() + others.len(), (0..own.len()).collect::<Vec<_>>());
        let placed = |f: &Sparse| f.restricted(own).renamed(count, &places);
        let value = |(poly, k): (&&Poly, usize)| &Sparse::variable(&Integers, count, k) - &placed(&poly.sparse);
        let generators = system.iter().map(placed).chain(others.iter().zip(own.len()..).map(value)).collect();
        let solutions = match Solutions::new(Ideal::new(&Integers, count, generators), count, Options::PROVED, budget) {
            Err(error) if error.kind() == ErrorKind::Domain => return Ok(None),
            solutions => solutions?,
        };
        let mut candidates = Vec::new();
        for (values, _) in real_solutions(&solutions.parametrization(budget)?, budget)? {
            let sign = |poly: &Poly| {
                others.iter().position(|&other| other == poly).map_or(0, |k| values[own.len() + k].sign())
            };
            if holds(&self.closure, &sign) {
                let coordinate = |k| own.binary_search(&k).map_or_else(|_| 0.into(), |place| values[place].clone());
                let point = (0..self.table.variables).map(coordinate).collect();
                candidates.push(Candidate { point, is_in_set: holds(self.set, &sign) });
            }
        }
        Ok(Some(candidates))
    }

    /// Whether the part of the closure that lies about as low as `point`, or lower, is proved to be bounded.
    fn has_least_point(&self, point: &mut [Algebraic], budget: &Budget) -> Result<bool> {
        let (table, mut radius) = (self.table, Integer::from(2));
        for coordinate in point.iter_mut() {
            let (low, _) = coordinate.bounds(2, budget)?;
            radius = radius.max((low.to_integer().abs() + Integer::ONE) << 2);
        }
        let (_, high) = point[self.level].bounds(8, budget)?;
        let ceiling = Rational::ratio((high * Rational::whole(16)).floor().to_integer() + Integer::ONE, 16);
        let low =
            table.all([self.closure.clone(), table.bound(self.level, Signs::NEGATIVE, &ceiling, budget)?], budget)?;
        for _ in 0..BOXES {
            let sides = self.set.variables.iter().flat_map(|&k| [(k, 1), (k, -1)]);
            let beyond = |(k, sign): (usize, i8)| {
                table.bound(k, Signs::of(sign), &Rational::whole(&radius * Integer::from(sign)), budget)
            };
            let outside = table.join_images(Connective::Or, sides, beyond, budget)?;
            if satisfy(table, &table.all([low.clone(), outside], budget)?, budget)?.is_none() {
                return Ok(true);
            }
            radius = (&radius * &radius) << 2;
        }
        Ok(false)
    }
}
