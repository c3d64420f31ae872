//! Cuts the thin slab around a wall into boxes in which the surface is a union of discs.
//!
//! The surface in a box retracts to its slice on the wall, so it is a union of discs unless that slice has a cycle. The
//! two ends of a cycle in y are distinct points at each of which two or more folds arrive. So a box is good if it holds
//! one point of the outline on the wall, or if no piece of the surface in it has four folds. The second test needs only
//! balls, and settles nodes of the outline. The first is exact, and settles everything.

use bombelli_engine::{Budget, Rational, Result};

use super::{Slice, Z};
use crate::cad::Basis;
use crate::covering::Order;
use crate::dyadic::{Ball, Dyadic};
use crate::formula::{Sparse, Table};
use crate::point::Point;
use crate::sweep::{self, Band, Barrier, End, Strip, Wall, X, Y, roots_at};

/// The fewest folds that a cycle needs.
const CYCLE_FOLDS: usize = 4;
/// The exact test waits until balls of this many bits have failed, and then gets as many steps as they took.
const EXACT_BITS: u64 = 512;

pub(super) struct Slab<'a> {
    pub f: &'a Sparse,
    /// Its irreducible factors.
    pub outline: &'a [Sparse],
    /// The slices on the left and on the right.
    pub sides: [&'a Slice; 2],
}

impl Slab<'_> {
    /// The branches of the outline in each box, by rising y.
    pub fn bands(&self, wall: &Wall, budget: &Budget) -> Result<Vec<Band>> {
        let (start, mut cuts) = (budget.spent(), None::<Vec<Rational>>);
        let certify = |strip: &Strip| {
            if let Some(cuts) = &cuts {
                return strip.bands(self.outline, cuts, budget);
            }
            let bands = self.by_balls(strip, budget)?;
            if bands.is_none() && strip.bits >= EXACT_BITS {
                cuts = budget.attempt(budget.spent() - start, |budget| self.exact_cuts(wall, budget))?;
            }
            Ok(bands)
        };
        wall.narrow(certify, budget)
    }

    /// Fractions between the points of the outline on the wall.
    fn exact_cuts(&self, wall: &Wall, budget: &Budget) -> Result<Vec<Rational>> {
        let (table, mut point) = (Table::new(3), Point::new(3));
        let mut basis = Basis::new(&table, Order::new(vec![X, Y], 3));
        for factor in self.outline {
            basis.levels[Y].extend(table.polys.distinct_factors(factor, budget)?);
        }
        point.push(X, wall.value.clone(), budget)?;
        Ok(sweep::sectors(&sweep::stack(&basis, &mut point, budget)?))
    }

    fn by_balls(&self, strip: &Strip, budget: &Budget) -> Result<Option<Vec<Band>>> {
        let barrier = strip.barrier(self.outline, budget)?;
        let (groups, cuts) = barrier.split(strip.ends(self.outline, budget)?, budget)?;
        let (mut bands, mut below) = (Vec::new(), [0, 0]);
        for (k, ends) in groups.iter().enumerate() {
            // Two ends are those of one arc, which has one point on the wall.
            if ends.len() > 2 {
                let levels = tight_levels(ends, k.checked_sub(1).map(|k| &cuts[k]), cuts.get(k), strip.bits);
                for level in &levels {
                    if !barrier.is_clear(&Ball::exact(level.clone()), budget)? {
                        return Ok(None);
                    }
                }
                if !self.has_few_folds(strip, ends, &levels, below, budget)? {
                    return Ok(None);
                }
            }
            let band = End::count(ends);
            below = [below[0] + band[0], below[1] + band[1]];
            bands.push(band);
        }
        Ok(Some(bands))
    }

    /// Whether levels of z part the surface between two `levels` of y into pieces that have too few folds for a cycle.
    /// The outline has these `ends` there, and so many more `below`.
    fn has_few_folds(
        &self,
        strip: &Strip,
        ends: &[End],
        levels: &[Dyadic; 2],
        below: Band,
        budget: &Budget,
    ) -> Result<bool> {
        let mut sheets = Vec::new();
        for (side, face) in strip.faces.iter().enumerate() {
            let own: Vec<&End> = ends.iter().filter(|end| end.label == side).collect();
            let tops = [&levels[0]].into_iter().chain(own.iter().map(|end| &end.high));
            let bottoms = own.iter().map(|end| &end.low).chain([&levels[1]]);
            for ((low, high), gap) in tops.zip(bottoms).zip(below[side]..) {
                if low.compare(high).is_ge() {
                    return Ok(false);
                }
                let point = [(X, face.clone()), (Y, (low + high).scaled(-1).to_rational())];
                for (sheet, (low, high)) in roots_at(self.f, &point, Z, strip.bits, budget)?.into_iter().enumerate() {
                    let label = self.sides[side].folds_from(gap, sheet, below[side]..below[side] + own.len());
                    sheets.push(End { low, high, label });
                }
            }
        }
        let sides = [(X, strip.span.clone()), (Y, Ball::between(&levels[0], &levels[1]))];
        let barrier = Barrier::new(std::slice::from_ref(self.f), Z, &sides, strip.bits, budget)?;
        let (pieces, _) = barrier.split(sheets, budget)?;
        Ok(pieces.iter().all(|piece| piece.iter().map(|sheet| sheet.label).sum::<usize>() < CYCLE_FOLDS))
    }
}

/// Levels just below and above rising `ends`, within the cuts around them. They close in more slowly than the strip
/// narrows, so that they come to be clear of a point where up to three branches meet.
fn tight_levels(ends: &[End], below: Option<&Dyadic>, above: Option<&Dyadic>, bits: u64) -> [Dyadic; 2] {
    let top = ends.iter().map(|end| &end.high).max_by(|a, b| a.compare(b)).expect("a group has ends");
    [(&ends[0].low, below, -1), (top, above, 1)].map(|(end, cut, sign)| {
        let room = cut.map_or_else(|| Dyadic::new(sign, end.magnitude().max(0)), |cut| cut - end);
        end + &room.scaled(-(bits as i64) / 4)
    })
}
