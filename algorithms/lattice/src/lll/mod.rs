//! LLL reduction. Floats do nearly all the work, and a second stage finishes it and proves the result.

mod certified;
mod compress;
mod gauss;
mod small;
#[cfg(test)]
mod tests;
mod triangle;
mod window;

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Error, Rational, Result};

pub(crate) use certified::ReducedBasis;
use compress::{ROUGH_DELTA, compress};
pub use small::SmallBasis;
pub(crate) use triangle::Triangle;

use crate::float::scaled;
use crate::rows::{Row, with_identity};

/// Floats aim this far above Lovász's constant, so that their errors leave the second stage nothing to swap.
const DELTA_MARGIN: f64 = 1e-4;

/// A basis of the lattice with `|mu| <= 51/100` that meets Lovász's condition, for `1/4 < delta < 1`.
pub fn lll(rows: Vec<Row>, delta: &Rational, budget: &Budget) -> Result<Vec<Row>> {
    let width = rows.first().map_or(0, Vec::len);
    reduce(rows, width, delta, budget)
}

/// The basis of [`lll`], and the matrix whose product with `rows` it is.
pub fn lll_with_transform(rows: &[Row], delta: &Rational, budget: &Budget) -> Result<(Vec<Row>, Vec<Row>)> {
    let width = rows.first().map_or(0, Vec::len);
    let mut basis = reduce(with_identity(rows, budget)?, width, delta, budget)?;
    let transform = basis.iter_mut().map(|row| row.split_off(width)).collect();
    Ok((basis, transform))
}

/// A short basis for the lattice of these linearly independent rows. It is about LLL-reduced, but nothing is promised,
/// so callers measure what they get.
pub fn shorten(rows: Vec<Row>, budget: &Budget) -> Result<Vec<Row>> {
    let width = rows.first().map_or(0, Vec::len);
    compress(rows, width, ROUGH_DELTA, budget)
}

fn reduce(rows: Vec<Row>, width: usize, delta: &Rational, budget: &Budget) -> Result<Vec<Row>> {
    if delta.compare(&Rational::ratio(1, 4)).is_le() || delta.compare(&Rational::whole(1)).is_ge() {
        return Err(Error::domain("`delta` must lie strictly between 1/4 and 1"));
    }
    // A weaker reduction would save little, and need far more precision.
    let delta = &std::cmp::max_by(delta.clone(), Rational::ratio(3, 4), Rational::compare);
    match <[Row; 2]>::try_from(compress(rows, width, float_delta(delta), budget)?) {
        Ok(pair) => gauss::reduce(pair, width, budget),
        Err(rows) => Ok(ReducedBasis::new(rows, width, delta, budget)?.rows),
    }
}

/// A strongly reduced basis of the lattice of the first `width` columns, with its Gram–Schmidt data.
pub(crate) fn reduced_basis(rows: Vec<Row>, width: usize, budget: &Budget) -> Result<ReducedBasis> {
    let delta = &Rational::ratio(49, 50);
    ReducedBasis::new(compress(rows, width, float_delta(delta), budget)?, width, delta, budget)
}

fn float_delta(delta: &Rational) -> f64 {
    let shift = delta.denom().bits() as i64;
    (scaled(delta.numer(), shift) / scaled(delta.denom(), shift) + DELTA_MARGIN).min(1.0 - DELTA_MARGIN / 64.0)
}
