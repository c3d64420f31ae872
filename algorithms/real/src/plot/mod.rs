//! Pictures of semialgebraic sets in the plane.
//!
//! The set is decomposed exactly, into cells whose arcs are monotone, with their adjacencies. What is drawn, what is
//! joined to what, and which points are marked all come from those. Rounding only places the pixels.

mod cells;
mod features;
#[cfg(test)]
mod tests;
mod trace;
mod window;

use bombelli_engine::{Budget, Integer, Name, Result, Term};

use crate::formula;
use crate::qe::without_quantifiers;
use cells::Cells;
use trace::Tracer;
use window::Window;

/// A place in a picture, in pixels from its lower left corner. It may lie a little outside.
pub type Pixel = [f64; 2];

/// A set, drawn in a window that shows every component of it and of its complement.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    /// The horizontal and the vertical axis.
    pub axes: [Axis; 2],
    /// Polygons that do not overlap, and together are the interior.
    pub areas: Vec<Vec<Pixel>>,
    /// The curves and the boundary.
    pub strokes: Vec<Figure<Vec<Pixel>>>,
    /// Isolated points, punctures, ends of curves, and components or holes that are too small to see.
    pub marks: Vec<Figure<Pixel>>,
}

/// A stroke or a mark.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure<T> {
    /// Where it is. A closed stroke ends where it starts.
    pub shape: T,
    /// Whether it belongs to the set.
    pub is_included: bool,
}

/// The scale along one side of a picture.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    /// The length in pixels.
    pub length: f64,
    /// The place of each tick, and its value less the `offset`.
    pub ticks: Vec<(f64, i64)>,
    /// It is 0 unless the window is very small for its distance from 0.
    pub offset: Integer,
    /// The values and the offset count in units of 10 to this power.
    pub exponent: i64,
}

/// The picture of the points where a formula holds. It takes what [`eliminate`](crate::eliminate) takes.
pub fn picture(formula: &Term, variables: &[Name; 2], budget: &Budget) -> Result<Picture> {
    let (table, read) = formula::read(&[formula], variables, budget)?;
    let cells = Cells::new(&table, &without_quantifiers(&table, &read[0], budget)?, budget)?;
    let window = Window::around(&cells, budget)?;
    let mut tracer = Tracer::new(&cells, &window, budget);
    Ok(Picture {
        axes: [window.axis(0, budget)?, window.axis(1, budget)?],
        areas: tracer.areas()?,
        strokes: tracer.strokes()?,
        marks: tracer.marks()?,
    })
}
