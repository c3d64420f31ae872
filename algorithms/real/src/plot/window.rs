//! The part of the plane that a picture shows, and its scales.
//!
//! It holds every feature of the boundary, and a point of each piece of the boundary that has none. Beyond it the
//! boundary consists of disjoint monotone arcs that lead to infinity, so nothing is hidden there.

use bombelli_arith::Integers;
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Integer, Rational, Result};

use super::Axis;
use super::cells::{Cells, Shape};
use crate::dyadic::Dyadic;
use crate::formula::Sparse;
use crate::interval::Interval;
use crate::point::{Point, Value};
use crate::sweep::{X, Y, composed, roots_at};

/// The width and the height of a picture.
pub(super) const SIZE: [f64; 2] = [560.0, 420.0];
/// Features are placed to this many bits below their extent.
const EXTENT_BITS: i64 = 40;
/// The axes have one scale, unless one extent is more than 2 to this power times the other.
const ASPECT_BITS: i64 = 4;
/// The window over the extent of the features, where the boundary is bounded and where it is not.
const ROOM: [f64; 2] = [1.2, 2.0];
/// The least distance between ticks in pixels.
const TICK_PIXELS: f64 = 48.0;
/// Ticks with more digits than this are counted from an offset.
const TICK_DIGITS: u64 = 6;

pub(super) struct Window {
    /// The lower left corner.
    corner: [Dyadic; 2],
    /// The sides of a pixel.
    units: [Dyadic; 2],
}

/// The least and the greatest value of each coordinate among some points.
#[derive(Default)]
struct Extent(Option<[[Dyadic; 2]; 2]>);

impl Extent {
    fn include(&mut self, point: [Dyadic; 2]) {
        let sides = self.0.get_or_insert_with(|| point.clone().map(|value| [value.clone(), value]));
        for ([low, high], value) in sides.iter_mut().zip(point) {
            if value.compare(low).is_lt() {
                *low = value;
            } else if value.compare(high).is_gt() {
                *high = value;
            }
        }
    }

    fn centre(&self) -> [Dyadic; 2] {
        self.0.clone().unwrap_or_default().map(|[low, high]| (&low + &high).scaled(-1))
    }

    fn sides(&self) -> [Dyadic; 2] {
        self.0.clone().unwrap_or_default().map(|[low, high]| &high - &low)
    }

    /// The magnitude of the longer side.
    fn magnitude(&self) -> i64 {
        self.sides().iter().map(Dyadic::magnitude).fold(i64::MIN, i64::max)
    }
}

/// A value above `point`, to within twice `2^unit`.
fn rounded(point: &Point, value: &Value, unit: i64, budget: &Budget) -> Result<Dyadic> {
    let magnitude = |x: &Rational| x.numer().bits() as i64 - x.denom().bits() as i64 + 1;
    point.refine(value, 2, budget)?;
    let (low, high) = value.bounds();
    point.refine(value, (magnitude(&low).max(magnitude(&high)) + 2 - unit).max(2) as u64, budget)?;
    let low = value.bounds().0;
    Ok(Dyadic::quotient(low.numer(), low.denom(), unit))
}

impl Window {
    pub fn around(cells: &Cells, budget: &Budget) -> Result<Self> {
        let features: Vec<usize> = cells.vertices().filter(|&vertex| cells.is_feature(vertex)).collect();
        let mut unit = -2 * EXTENT_BITS;
        let mut extent = loop {
            let mut extent = Extent::default();
            for cell in features.iter().map(|&vertex| &cells.cells[vertex]) {
                let column = &cells.columns[cell.column];
                let round = |value| rounded(&column.point, value, unit, budget);
                extent.include([round(&column.x)?, round(&cell.y)?]);
            }
            if features.len() < 2 || extent.magnitude() > unit + EXTENT_BITS {
                break extent;
            }
            unit *= 2;
        };
        let centre = extent.centre();
        if features.len() < 2 {
            [-1, 1].into_iter().for_each(|step| extent.include(centre.each_ref().map(|c| c + &Dyadic::new(step, 0))));
        }
        for edge in cells.featureless_edges() {
            points_near(cells, edge, &centre, unit, budget)?.into_iter().for_each(|point| extent.include(point));
        }
        let is_unbounded = (0..cells.cells.len()).any(|cell| cells.is_drawn(cell) && !cells.is_bounded(cell));
        Ok(Self::fitting(&extent, ROOM[usize::from(is_unbounded)], features.len() > 1))
    }

    fn fitting(extent: &Extent, room: f64, may_stretch: bool) -> Self {
        let (sides, longer) = (extent.sides(), extent.magnitude());
        let mut units = [0, 1].map(|k| {
            let unit = &sides[k] * &Dyadic::from_float(room / SIZE[k]);
            let exponent = if unit.sign() == 0 { 0 } else { unit.magnitude() - 8 };
            Dyadic::new(if unit.sign() == 0 { Integer::ZERO } else { unit.ceil_at(exponent) }, exponent)
        });
        // A side that is far shorter still may be nothing but rounding.
        let is_flat = |side: &Dyadic| (longer - EXTENT_BITS + 12..longer - ASPECT_BITS).contains(&side.magnitude());
        if !(may_stretch && sides.iter().any(is_flat)) {
            let larger = std::cmp::max_by(&units[0], &units[1], |a, b| a.compare(b)).clone();
            units = [larger.clone(), larger];
        }
        let centre = extent.centre();
        let corner = [0, 1].map(|k| {
            let (corner, exponent) =
                (&centre[k] - &(&units[k] * &Dyadic::from_float(SIZE[k] / 2.0)), units[k].exponent);
            Dyadic::new(corner.floor_at(exponent), exponent)
        });
        Self { corner, units }
    }

    /// The coordinate at a number of pixels along an axis.
    pub fn coordinate(&self, axis: usize, pixels: f64) -> Rational {
        (&self.corner[axis] + &(&self.units[axis] * &Dyadic::from_float(pixels))).to_rational()
    }

    /// The pixels along an axis at which a coordinate lies. They may be infinite.
    pub fn pixels(&self, axis: usize, coordinate: &Dyadic) -> f64 {
        let (unit, distance) = (&self.units[axis], coordinate - &self.corner[axis]);
        let distance = distance.scaled(-unit.exponent);
        Interval::between(&distance, &distance).middle() / unit.mantissa.to_f64()
    }

    /// Like [`pixels`](Self::pixels) for a value above `point`, to within 1/1000.
    pub fn place(&self, axis: usize, point: &Point, value: &Value, budget: &Budget) -> Result<f64> {
        Ok(self.pixels(axis, &rounded(point, value, self.units[axis].magnitude() - 12, budget)?))
    }

    /// The relative accuracy that places an ordinate in the window to within 1/1000 of a pixel.
    pub fn bits(&self) -> u64 {
        (self.corner[Y].magnitude() - self.units[Y].magnitude()).max(10) as u64 + 14
    }

    /// Ticks at the multiples of 1, 2 or 5 times a power of 10.
    pub fn axis(&self, axis: usize, budget: &Budget) -> Result<Axis> {
        let unit = self.units[axis].to_rational();
        let digits = (unit.numer().log2() - unit.denom().log2()) * std::f64::consts::LOG10_2;
        let mut exponent = digits.floor() as i64;
        let mut power = Rational::whole(10).checked_pow(&exponent.into(), budget)?;
        let (stride, pixels) = loop {
            let pixels = Interval::rational(&(&power / &unit)).middle();
            match [1, 2, 5].into_iter().find(|&stride| stride as f64 * pixels >= TICK_PIXELS) {
                Some(stride) => break (stride, pixels),
                None => (exponent, power) = (exponent + 1, power * Rational::whole(10)),
            }
        };
        let low = self.coordinate(axis, 0.0) / &power;
        // The window spans less than 100 units, so this is its roundest number if it has a very round one.
        let middle = self.coordinate(axis, SIZE[axis] / 2.0) / &power;
        let round = (middle / Rational::whole(100)).round().to_integer() * Integer::from(100);
        let is_far = round.abs() >= Integer::from(10).pow(TICK_DIGITS);
        let offset = if is_far { round } else { Integer::ZERO };
        let low = Interval::rational(&(low - Rational::whole(offset.clone()))).middle();
        let values = ((low / stride as f64).ceil() as i64..).map(|count| count * stride);
        let ticks = values.map(|value| ((value as f64 - low) * pixels, value)).take_while(|tick| tick.0 <= SIZE[axis]);
        Ok(Axis { length: SIZE[axis], ticks: ticks.collect(), offset, exponent })
    }
}

/// Points among which is one of the monotone curve that `edge` lies on, to within about `2^unit`. They are on the line
/// through `centre` that slopes the other way, which such a curve must cross.
fn points_near(
    cells: &Cells,
    edge: usize,
    centre: &[Dyadic; 2],
    unit: i64,
    budget: &Budget,
) -> Result<Vec<[Dyadic; 2]>> {
    let Shape::Arc { curve, slope, .. } = cells.cells[edge].shape else {
        let column = &cells.columns[cells.cells[edge].column];
        return Ok(vec![[rounded(&column.point, &column.x, unit, budget)?, centre[Y].clone()]]);
    };
    // The line is x = intercept - slope*y.
    let (curve, slope) = (&cells.curves[curve], Dyadic::new(slope, 0));
    let intercept = &centre[X] + &(&slope * &centre[Y]);
    let (numerator, denominator) = intercept.to_rational().into_raw();
    let y = Sparse::variable(&Integers, curve.variables(), Y).scaled(&(&slope.mantissa * &denominator));
    let image = &Sparse::constant(&Integers, curve.variables(), numerator) - &y;
    let line = composed(curve, X, &image, &denominator, budget)?.to_dense(Y, budget)?.squarefree_part(budget)?;
    let bits = (centre[Y].magnitude().max(0) - unit) as u64;
    let roots = roots_at(&Sparse::from_dense(&line, 1, 0), &[], 0, bits, budget)?;
    Ok(roots.into_iter().map(|(y, _)| [&intercept - &(&slope * &y), y]).collect())
}
