//! Exact shortest and closest vectors, and successive minima.
//!
//! The cost of enumeration falls steeply with the quality of the basis and with the radius. So block reduction and
//! pruned searches take turns at a doubling effort, until the exact search is foreseen to cost about as much as they did.

mod bkz;
mod exact;
mod minima;
mod probe;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::Range;

use bombelli_arith::{Integers, Rationals};
use bombelli_engine::{Budget, Error, Integer, Rational, Result};

use crate::float::{integer_log2, log2};
use crate::lll::{ReducedBasis, reduced_basis};
use crate::rows::{Row, dot, max_bits, with_identity};
use exact::{Goal, Search, band};
use minima::Minima;

/// The nodes of the first attempt at an exact search, and the first effort.
const FIRST_EFFORT: u64 = 1 << 16;
/// The exact search starts when it is foreseen to take at most so many times the next effort.
const EFFORT_RATIO: f64 = 16.0;
/// The size of the blocks in the first tour.
const FIRST_BLOCK_SIZE: usize = 10;

/// A shortest vector that is not zero, with a positive first nonzero entry. The zero lattice is a `domain` error.
pub fn shortest_vector(rows: Vec<Row>, budget: &Budget) -> Result<Row> {
    let width = rows.first().map_or(0, Vec::len);
    let basis = reduced_basis(rows, width, budget)?;
    let first = basis.rows.first().ok_or_else(|| Error::domain("the zero lattice has no shortest vector"))?;
    let mut goal = Shortest { length: dot(first, first, budget)?, vector: first.clone(), admits_zero: false };
    find(basis, &vec![Integer::ZERO; width], &mut goal, budget)?;
    let is_negative = goal.vector.iter().find(|entry| !entry.is_zero()).is_some_and(Integer::is_negative);
    Ok(goal.vector.into_iter().map(|entry| if is_negative { -entry } else { entry }).collect())
}

/// A lattice vector at the least distance from `target`.
pub fn closest_vector(rows: Vec<Row>, target: &[Rational], budget: &Budget) -> Result<Row> {
    let (target, denominator) = Rationals::clear_denominators(target);
    let mut basis = reduced_basis(rows, target.len(), budget)?;
    if !denominator.is_one() {
        let scale = |row: &Row| row.iter().map(|entry| entry * &denominator).collect();
        basis = reduced_basis(basis.rows.iter().map(scale).collect(), target.len(), budget)?;
    }
    let mut gap = target.clone();
    basis.allow_for(Integers::max_bits(&gap).saturating_sub(max_bits(&basis.rows)), budget)?;
    basis.size_reduce(&mut gap, basis.rows.len(), budget)?;
    let mut goal = Shortest { length: dot(&gap, &gap, budget)?, vector: gap.clone(), admits_zero: true };
    find(basis, &gap, &mut goal, budget)?;
    Ok(target.into_iter().zip(goal.vector).map(|(entry, gap)| (entry - gap) / &denominator).collect())
}

/// The squares of the successive minima, rising.
pub fn successive_minima(rows: Vec<Row>, budget: &Budget) -> Result<Vec<Integer>> {
    let width = rows.first().map_or(0, Vec::len);
    let (mut basis, mut block_size, mut effort) = (reduced_basis(rows, width, budget)?, FIRST_BLOCK_SIZE, FIRST_EFFORT);
    let n = basis.rows.len();
    // In a random lattice the ball of the last minimum holds about 2n points.
    while let Some(range) = costly_band(&basis, effort, |range| log_radius(&basis, range, 2.0 * n as f64)) {
        basis = improved(basis, range, &mut block_size, effort, budget)?;
        effort = effort.saturating_mul(2);
    }
    let lengths = basis.rows.iter().map(|row| dot(row, row, budget)).collect::<Result<_>>()?;
    let mut goal = Minima::new(lengths, with_identity(&vec![Row::new(); n], budget)?);
    basis.rows = with_identity(&basis.rows, budget)?;
    Search { basis: &basis, goal: &mut goal, is_pruned: false, nodes_left: u64::MAX, budget }
        .run(vec![Integer::ZERO; width + n], n)?;
    goal.lengths.sort();
    Ok(goal.lengths)
}

/// The shortest vector so far.
struct Shortest {
    vector: Row,
    length: Integer,
    admits_zero: bool,
}

impl Goal for Shortest {
    fn limit(&self) -> &Integer {
        &self.length
    }

    fn offer(&mut self, vector: Row, length: &Integer, _: &Budget) -> Result<()> {
        if *length < self.length && (self.admits_zero || !length.is_zero()) {
            (self.vector, self.length) = (vector, length.clone());
        }
        Ok(())
    }
}

/// Brings `goal` to a shortest vector in the coset of `start`.
fn find(mut basis: ReducedBasis, start: &Row, goal: &mut Shortest, budget: &Budget) -> Result<()> {
    let n = basis.rows.len();
    let finishes = |basis: &ReducedBasis, goal: &mut Shortest, is_pruned: bool, nodes_left: u64| {
        let mut search = Search { basis, goal, is_pruned, nodes_left, budget };
        search.run(start.clone(), n).map(|_| search.nodes_left > 0)
    };
    if finishes(&basis, goal, false, FIRST_EFFORT)? {
        return Ok(());
    }
    let (mut block_size, mut effort) = (FIRST_BLOCK_SIZE, FIRST_EFFORT);
    loop {
        let fixed = basis.size_reduce(&mut start.clone(), n, budget)?.square >> basis.precision;
        let radius = integer_log2(&(&goal.length - fixed).max(Integer::ONE));
        let Some(range) = costly_band(&basis, effort, |range| radius.min(log_covering_radius(&basis, range.end)))
        else {
            return finishes(&basis, goal, false, u64::MAX).map(|_| ());
        };
        basis = improved(basis, range, &mut block_size, effort, budget)?;
        finishes(&basis, goal, true, effort)?;
        effort = effort.saturating_mul(2);
    }
}

fn improved(
    mut basis: ReducedBasis,
    range: Range<usize>,
    block_size: &mut usize,
    effort: u64,
    budget: &Budget,
) -> Result<ReducedBasis> {
    let rows = bkz::improve(&basis, range.clone(), block_size, effort, budget)?;
    basis.rows.splice(range, rows);
    reduced_basis(basis.rows, basis.width, budget)
}

/// The band whose search is foreseen to cost most, if that is too much for `effort`. `radius` gives the logarithm of the
/// squared radius for a band. By the Gaussian heuristic, a level has as many nodes as its ball has cells.
fn costly_band(basis: &ReducedBasis, effort: u64, radius: impl Fn(&Range<usize>) -> f64) -> Option<Range<usize>> {
    let (mut costliest, mut most, mut end) = (None, log2(EFFORT_RATIO * effort as f64), basis.rows.len());
    while end > 0 && effort < u64::MAX {
        let range = band(basis, end);
        let (radius, mut cells) = (radius(&range), 0.0);
        for (depth, k) in range.clone().rev().enumerate() {
            cells += (radius - log_square(basis, k)) / 2.0;
            // The levels around the widest one count too.
            let nodes = cells + log_unit_ball(depth + 1) + 2.0;
            if nodes > most {
                (costliest, most) = (Some(range.clone()), nodes);
            }
        }
        end = range.start;
    }
    costliest
}

fn log_square(basis: &ReducedBasis, k: usize) -> f64 {
    integer_log2(&basis.projections[k].square) - basis.precision as f64
}

/// The logarithm of the volume of the unit ball, by Stirling's formula.
fn log_unit_ball(dimension: usize) -> f64 {
    use std::f64::consts::{E, PI};
    let n = dimension as f64;
    (n * log2(2.0 * PI * E / n) - log2(PI * n)) / 2.0
}

/// The logarithm of the squared radius of a ball that is expected to hold so many points of a band.
fn log_radius(basis: &ReducedBasis, range: &Range<usize>, points: f64) -> f64 {
    let volume: f64 = range.clone().map(|k| log_square(basis, k)).sum();
    (volume + 2.0 * (log2(points) - log_unit_ball(range.len()))) / range.len() as f64
}

/// The logarithm of Babai's bound on the squared distance from the lattice of the first `end` rows, within their span.
fn log_covering_radius(basis: &ReducedBasis, end: usize) -> f64 {
    let sum: Integer = basis.projections[..end].iter().map(|row| row.square.clone()).sum();
    integer_log2(&sum) - basis.precision as f64 - 2.0
}
