//! Brings rows close to a reduced basis of their lattice, quickly and with no promise.
//!
//! Rounds in floats take away some thirty bits each. Long entries are first cut to their leading half, whose
//! transformation is found recursively and applied to the whole in one product, as in the half-gcd (Novocin, Stehlé and
//! Villard, "An LLL-reduction algorithm with quasi-linear time complexity", 2011). Where the successive minima are of
//! similar size, the time is then quasi-linear in the length of the entries.

use bombelli_arith::Integers;
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Rational, Result};

use super::window::Window;
use super::{ReducedBasis, reduced_basis};
use crate::product::multiply;
use crate::rows::{Row, is_zero, with_identity};

/// The leading bits that a round looks at. The rest of a float is room for the rounding errors of the reduction.
const WINDOW_BITS: i64 = 36;
/// The same in the last rounds, which have little to do and so make few errors.
const WIDE_WINDOW_BITS: i64 = 48;
/// The spans of tiers, in bits. They take turns, so that no border between two rows lasts.
const SPANS: [i64; 2] = [16, 11];
/// Lovász's constant for a basis that is going to be reduced again.
pub const ROUGH_DELTA: f64 = 0.75;
/// Entries above this many bits may be cut in half.
const HALVING_BITS: u64 = 300;
/// A multiple of a short row with more bits than this is found in long arithmetic.
const LONG_DIVISION_BITS: u64 = 2048;
/// Rounding errors could keep rounds busy for ever, so they end when so many in a row gain nothing.
const PATIENCE: usize = 3;

/// Other rows for the same lattice, nearly reduced for `delta` in their first `width` columns. The other columns only
/// follow. Rows that become zero are dropped.
pub fn compress(rows: Vec<Row>, width: usize, delta: f64, budget: &Budget) -> Result<Vec<Row>> {
    // More rows than columns are dependent, so a tall matrix is taken in by parts.
    let (mut basis, mut rest) = (Vec::new(), rows.into_iter().filter(|row| !is_zero(&row[..width])).peekable());
    while rest.peek().is_some() {
        basis.extend(rest.by_ref().take(width + 8));
        basis = rounds(basis, width, WINDOW_BITS, delta, budget)?;
    }
    if delta > ROUGH_DELTA { rounds(basis, width, WIDE_WINDOW_BITS, delta, budget) } else { Ok(basis) }
}

fn rounds(mut rows: Vec<Row>, width: usize, bits: i64, delta: f64, budget: &Budget) -> Result<Vec<Row>> {
    let (mut least_potential, mut least_size) = (f64::INFINITY, f64::INFINITY);
    let (mut round, mut idle, mut next_halving, mut halving_bits) = (0, 0, 0, u64::MAX);
    while idle < PATIENCE && rows.len() > 1 {
        let window = Window::new(&rows, width, bits, SPANS[round % SPANS.len()], budget)?;
        idle = if window.potential < least_potential - 1.0 || window.size < least_size - 1.0 { 0 } else { idle + 1 };
        (least_potential, least_size) = (least_potential.min(window.potential), least_size.min(window.size));
        let top = longest(&rows, width);
        budget.report("lll", &[("rows", rows.len() as u64), ("bits", top)]);
        if window.is_blurred && top > halving_bits && round >= next_halving {
            rows = reduce_leading_part(&rows, width, top / 2, budget)?;
            // Where the short rows hold the work, halving sees none of it, and is tried ever more rarely.
            if longest(&rows, width) + top / 8 > top {
                next_halving = 2 * round + 4;
            }
        } else {
            let deltas = [rough_delta(rows.len()), delta];
            match window.reduce(&deltas[..if window.is_blurred { 1 } else { 2 }], budget)? {
                Some(transform) => {
                    (rows, halving_bits) = (multiply(&transform, &rows, budget)?, worth_halving(&transform));
                    rows = finish_long_division(rows, &transform, width, budget)?;
                }
                None if window.has_tiers() && idle == 0 => {}
                None => break,
            }
        }
        rows = without_zeros(rows, width, budget)?;
        round += 1;
    }
    Ok(rows)
}

/// Lovász's constant for `n` rows that are going to be reduced again. Many rows need a good basis to stay accurate.
fn rough_delta(n: usize) -> f64 {
    (ROUGH_DELTA + (n as f64 - 64.0) / 500.0).clamp(ROUGH_DELTA, 0.99)
}

/// From how many bits halving pays, by the transformation of a round. The longer its entries, the more the products of
/// the recursion cost.
fn worth_halving(transform: &[Row]) -> u64 {
    let total: u64 = transform.iter().map(|row| Integers::max_bits(row).min(WINDOW_BITS as u64)).sum();
    HALVING_BITS << (total / transform.len() as u64 / 4)
}

/// Where a round began to take very long multiples of settled rows from the later ones, takes the rest of them.
fn finish_long_division(mut rows: Vec<Row>, transform: &[Row], width: usize, budget: &Budget) -> Result<Vec<Row>> {
    let is_settled = |(k, factors): (usize, &Row)| is_zero(&factors[..k]) && is_zero(&factors[k + 1..]);
    let settled = transform.iter().enumerate().take_while(|&row| is_settled(row)).count();
    let bits = transform.get(settled).map_or(0, |factors| Integers::max_bits(&factors[..settled]));
    if bits <= LONG_DIVISION_BITS {
        return Ok(rows);
    }
    let mut rest = rows.split_off(settled);
    let mut basis = ReducedBasis::new(rows, width, &Rational::ratio(3, 4), budget)?;
    basis.allow_for(bits, budget)?;
    rest.iter_mut().try_for_each(|row| basis.size_reduce(row, basis.rows.len(), budget).map(drop))?;
    Ok([basis.rows, rest].concat())
}

/// Drops the rows that are zero. What follows them is a relation, by which what follows the others is shortened.
fn without_zeros(rows: Vec<Row>, width: usize, budget: &Budget) -> Result<Vec<Row>> {
    let (zeros, mut rows): (Vec<Row>, Vec<Row>) = rows.into_iter().partition(|row| is_zero(&row[..width]));
    if let Some(length) = zeros.first().map(Vec::len).filter(|&length| length > width) {
        let relations = reduced_basis(zeros, length, budget)?;
        for row in &mut rows {
            relations.size_reduce(row, relations.rows.len(), budget)?;
        }
    }
    Ok(rows)
}

fn longest(rows: &[Row], width: usize) -> u64 {
    rows.iter().map(|row| Integers::max_bits(&row[..width])).max().unwrap_or(0)
}

/// Applies the transformation that reduces the rows without their last `shift` bits. The appended identity records it,
/// and keeps it so small that those bits do not matter.
fn reduce_leading_part(rows: &[Row], width: usize, shift: u64, budget: &Budget) -> Result<Vec<Row>> {
    let columns: Vec<usize> = (0..width).filter(|&j| rows.iter().any(|row| row[j].bits() > shift)).collect();
    let cut = |row: &Row| {
        budget.spend(columns.len() as u64 * (8 + shift / 64))?;
        Ok(columns.iter().map(|&j| &row[j] >> shift).collect())
    };
    let leading = with_identity(&rows.iter().map(cut).collect::<Result<Vec<Row>>>()?, budget)?;
    let mut transform = rounds(leading, columns.len() + rows.len(), WINDOW_BITS, ROUGH_DELTA, budget)?;
    transform.iter_mut().for_each(|row| _ = row.drain(..columns.len()));
    multiply(&transform, rows, budget)
}
