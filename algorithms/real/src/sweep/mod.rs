//! What the sweeps of the plane share: the walls at which curves may turn or meet, and how branches cross them.
//!
//! A wall has an algebraic position, and nothing is computed there. The curves are cut at two rational lines on either
//! side of it instead, and branches are kept apart by horizontal segments that balls prove to be free of the curves.
//! As the strip between the lines narrows, every segment that misses the curves on the wall is proved so.

mod partition;
mod strip;

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Integer, Rational, Result};

pub(crate) use partition::Partition;
pub(crate) use strip::{Band, Barrier, End, Strip, roots_at};

use crate::cad::{Basis, Slice};
use crate::dyadic::{Ball, Dyadic};
use crate::formula::{Poly, Sparse};
use crate::point::{Point, Value};

pub(crate) const X: usize = 0;
pub(crate) const Y: usize = 1;

/// The accuracy in bits of the first strip around a wall.
const FIRST_BITS: u64 = 32;

/// A critical value of `variable`, with a fraction on either side that no other critical value separates from it.
pub(crate) struct Wall {
    pub variable: usize,
    pub value: Value,
    pub neighbours: [Rational; 2],
}

impl Wall {
    /// The sections of a stack above a rational point.
    pub fn all(stack: &[Slice], variable: usize) -> Vec<Self> {
        let wall = |cells: &[Slice]| {
            let neighbours = [&cells[0], &cells[2]].map(|sector| sector.sample.bounds().0);
            Self { variable, value: cells[1].sample.clone(), neighbours }
        };
        stack.windows(3).step_by(2).map(wall).collect()
    }

    /// The first result that `certify` gives, on ever narrower strips around the wall.
    pub fn narrow<T>(&self, mut certify: impl FnMut(&Strip) -> Result<Option<T>>, budget: &Budget) -> Result<T> {
        let (origin, mut bits) = (Point::new(0), FIRST_BITS);
        loop {
            budget.spend(2000 + bits)?;
            origin.refine(&self.value, bits, budget)?;
            if let Some(strip) = self.strip(bits)
                && let Some(result) = certify(&strip)?
            {
                return Ok(result);
            }
            bits *= 2;
        }
    }

    fn strip(&self, bits: u64) -> Option<Strip> {
        let ((low, high), [left, right]) = (self.value.bounds(), &self.neighbours);
        let size = |x: &Rational| x.numer().bits() as i64 - x.denom().bits() as i64;
        let unit = if low.numer().is_zero() { size(left).min(size(right)) } else { size(&low) } - bits as i64;
        let rounded =
            |x: &Rational, units: i64| &Dyadic::quotient(x.numer(), x.denom(), unit) + &Dyadic::new(units, unit);
        let (low, high) = (rounded(&low, -1), rounded(&high, 2));
        (low.compare_rational(left).is_ge() && high.compare_rational(right).is_le()).then(|| Strip {
            variable: self.variable,
            span: Ball::between(&low, &high),
            faces: [low.to_rational(), high.to_rational()],
            bits,
        })
    }
}

/// The cells above `point`, rising.
pub(crate) fn stack(basis: &Basis, point: &mut Point, budget: &Budget) -> Result<Vec<Slice>> {
    basis.stack(point, &basis.fibres(point, 0, budget)?, budget)
}

/// The samples of the sectors of a stack.
pub(crate) fn sectors(stack: &[Slice]) -> Vec<Rational> {
    stack.iter().step_by(2).map(|sector| sector.sample.bounds().0).collect()
}

pub(crate) fn sparse(polys: &[Poly]) -> Vec<Sparse> {
    polys.iter().map(|poly| poly.sparse.clone()).collect()
}

/// `f` with `image/denominator` in the place of `variable`, times a power of the denominator.
pub(crate) fn composed(
    f: &Sparse,
    variable: usize,
    image: &Sparse,
    denominator: &Integer,
    budget: &Budget,
) -> Result<Sparse> {
    let mut value = Sparse::zero(&Integers, f.variables());
    for (coefficient, power) in f.coefficients_in(variable, budget)?.iter().rev().zip(0..) {
        value = &value.mul(image, budget)? + &coefficient.scaled(&denominator.pow(power));
    }
    Ok(value)
}
