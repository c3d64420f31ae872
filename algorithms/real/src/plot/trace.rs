//! Turns cells into polygons, polylines and marks.
//!
//! An arc is followed by halving its span, with its roots isolated exactly on each vertical line, so it cannot jump to
//! another branch. It is monotone, so it stays within the box of each segment that is drawn for it.

use bombelli_engine::{Budget, HashMap, Result};

use super::cells::{Cells, Shape};
use super::window::{SIZE, Window};
use super::{Figure, Pixel};
use crate::sweep::{X, Y, roots_at};

/// What lies outside is moved to this many pixels beyond the border.
const MARGIN: f64 = 8.0;
/// A segment may stray this far from the middle of its arc, and be this long before that is trusted.
const FLATNESS: f64 = 0.08;
const LONGEST: f64 = 32.0;
/// An arc narrower than this is a segment. It is far above the error of the places of walls.
const NARROWEST: f64 = 1.0 / 32.0;
/// A component that fits in a square of this side gets a mark.
const SPECK: f64 = 4.0;

pub(super) struct Tracer<'a> {
    cells: &'a Cells,
    window: &'a Window,
    budget: &'a Budget,
    /// The places of the branches of a curve, by the bits of an abscissa in pixels.
    fibres: HashMap<(usize, u64), Vec<f64>>,
}

fn clamped(axis: usize, pixels: f64) -> f64 {
    pixels.clamp(-MARGIN, SIZE[axis] + MARGIN)
}

/// Whether `point` is within `tolerance` of the line through `from` and `to`.
fn is_in_line(from: Pixel, point: Pixel, to: Pixel, tolerance: f64) -> bool {
    let ([dx, dy], [px, py]) = ([to[0] - from[0], to[1] - from[1]], [point[0] - from[0], point[1] - from[1]]);
    (dx * py - dy * px).powi(2) <= tolerance.powi(2) * (dx * dx + dy * dy)
}

impl<'a> Tracer<'a> {
    pub fn new(cells: &'a Cells, window: &'a Window, budget: &'a Budget) -> Self {
        Self { cells, window, budget, fibres: HashMap::default() }
    }

    /// A polygon for each run of faces of the set in a column.
    pub fn areas(&mut self) -> Result<Vec<Vec<Pixel>>> {
        let (cells, mut areas) = (self.cells, Vec::new());
        for (k, column) in cells.columns.iter().enumerate().step_by(2) {
            let Some(span) = self.span(k)? else { continue };
            let faces: Vec<usize> = column.cells.clone().step_by(2).collect();
            let runs = faces.chunk_by(|&a, &b| cells.cells[a].holds == cells.cells[b].holds);
            for run in runs.filter(|run| cells.cells[run[0]].holds) {
                let mut side = |edge: usize, border: f64| match column.cells.contains(&edge) {
                    true => self.polyline(edge),
                    false => Ok(span.map(|x| [clamped(X, x), clamped(Y, border)]).to_vec()),
                };
                let mut polygon = side(run[0].wrapping_sub(1), f64::NEG_INFINITY)?;
                polygon.extend(side(run[run.len() - 1] + 1, f64::INFINITY)?.into_iter().rev());
                areas.extend(is_visible(&polygon).then_some(polygon));
            }
        }
        Ok(areas)
    }

    /// The drawn edges, joined wherever just two of one kind meet.
    pub fn strokes(&mut self) -> Result<Vec<Figure<Vec<Pixel>>>> {
        let (cells, mut strokes) = (self.cells, Vec::new());
        let mut is_done = vec![false; cells.cells.len()];
        for first in (0..cells.cells.len()).filter(|&cell| cells.is_drawn(cell)) {
            if std::mem::replace(&mut is_done[first], true) {
                continue;
            }
            let (mut shape, is_included) = (self.polyline(first)?, cells.cells[first].holds);
            for mut end in cells.ends(first).into_iter().rev() {
                while let Some(vertex) = end
                    && let edges @ [_, _] = &cells.drawn_edges(vertex)[..]
                    && let Some(&next) =
                        edges.iter().find(|&&edge| !is_done[edge] && cells.cells[edge].holds == is_included)
                {
                    is_done[next] = true;
                    let (mut points, mut ends) = (self.polyline(next)?, cells.ends(next));
                    if ends[1] == end {
                        points.reverse();
                        ends.reverse();
                    }
                    shape.extend(points);
                    end = ends[1];
                }
                shape.reverse();
            }
            shape.dedup();
            strokes.extend(is_visible(&shape).then_some(Figure { shape, is_included }));
        }
        Ok(strokes)
    }

    /// Those that are not included come first, so that none hides a point of the set.
    pub fn marks(&mut self) -> Result<Vec<Figure<Pixel>>> {
        let (cells, mut marks) = (self.cells, Vec::new());
        let mut components = cells.components();
        let mut corners: Vec<Vec<Pixel>> = vec![Vec::new(); cells.cells.len()];
        for vertex in cells.vertices() {
            let shape = self.vertex(vertex)?;
            marks.extend(cells.is_marked(vertex).then_some(Figure { shape, is_included: cells.cells[vertex].holds }));
            cells.cells[vertex].star.iter().for_each(|&cell| corners[components.find(cell)].push(shape));
        }
        // The inside of a small oval is no hole: one must have the interior of the set next to it.
        let mut is_speck: Vec<bool> = cells.cells.iter().map(|cell| cell.holds).collect();
        for edge in (0..cells.cells.len()).filter(|&cell| cells.is_edge(cell)) {
            let star = &cells.cells[edge].star;
            if star.iter().any(|&face| cells.cells[face].holds) {
                star.iter().chain([&edge]).for_each(|&cell| is_speck[components.find(cell)] = true);
            }
        }
        (0..cells.cells.len())
            .filter(|&cell| !cells.is_bounded(cell))
            .for_each(|cell| is_speck[components.find(cell)] = false);
        for (cell, corners) in
            corners.iter().enumerate().filter(|&(cell, corners)| is_speck[cell] && !corners.is_empty())
        {
            let sides = [X, Y].map(|axis| range(corners, axis));
            if sides.iter().all(|(low, high)| high - low < SPECK) {
                marks.push(Figure {
                    shape: sides.map(|(low, high)| low.midpoint(high)),
                    is_included: cells.cells[cell].holds,
                });
            }
        }
        marks.sort_by_key(|mark| mark.is_included);
        Ok(marks)
    }

    fn abscissa(&self, column: usize) -> Result<f64> {
        let column = &self.cells.columns[column];
        self.window.place(X, &column.point, &column.x, self.budget)
    }

    fn vertex(&self, vertex: usize) -> Result<Pixel> {
        let cell = &self.cells.cells[vertex];
        let y = self.window.place(Y, &self.cells.columns[cell.column].point, &cell.y, self.budget)?;
        Ok([clamped(X, self.abscissa(cell.column)?), clamped(Y, y)])
    }

    /// The places of the walls of an open column, unless all of it lies outside.
    fn span(&self, column: usize) -> Result<Option<[f64; 2]>> {
        let left = if column == 0 { f64::NEG_INFINITY } else { self.abscissa(column - 1)? };
        let right = if column + 1 == self.cells.columns.len() { f64::INFINITY } else { self.abscissa(column + 1)? };
        Ok((right > -MARGIN / 2.0 && left < SIZE[X] + MARGIN / 2.0).then_some([left, right]))
    }

    /// An edge from its first end to its second.
    fn polyline(&mut self, edge: usize) -> Result<Vec<Pixel>> {
        let (cell, ends) = (&self.cells.cells[edge], self.cells.ends(edge));
        let (span, slope) = match cell.shape {
            Shape::Arc { slope, .. } => (self.span(cell.column)?, slope),
            _ => (Some([clamped(X, self.abscissa(cell.column)?); 2]), 1),
        };
        let Some(span) = span else { return Ok(Vec::new()) };
        let mut tips = [[0.0; 2]; 2];
        for (side, direction) in [(0, -1), (1, 1)] {
            let x = clamped(X, span[side]);
            tips[side] = match ends[side] {
                _ if (x - span[side]).abs() > NARROWEST => self.on_arc(edge, x)?,
                Some(vertex) => self.vertex(vertex)?,
                None => [x, clamped(Y, f64::from(direction * slope) * f64::INFINITY)],
            };
        }
        let mut points = vec![tips[0]];
        self.follow(edge, tips[0], tips[1], &mut points)?;
        Ok(points)
    }

    /// Adds the points of an arc after `from`, up to `to`.
    fn follow(&mut self, arc: usize, from: Pixel, to: Pixel, points: &mut Vec<Pixel>) -> Result<()> {
        let [width, height] = [X, Y].map(|axis| (to[axis] - from[axis]).abs());
        if width >= NARROWEST && height >= FLATNESS {
            // A round abscissa keeps the numbers short, and is shared by the other branches.
            let grid = f64::from_bits((width / 2.0).to_bits() >> 52 << 52);
            let middle = self.on_arc(arc, (from[X].midpoint(to[X]) / grid).round() * grid)?;
            if width.max(height) > LONGEST || !is_in_line(from, middle, to, FLATNESS) {
                self.follow(arc, from, middle, points)?;
                return self.follow(arc, middle, to, points);
            }
        }
        if let [.., before, last] = points[..]
            && is_in_line(before, last, to, FLATNESS / 16.0)
        {
            points.pop();
        }
        points.push(to);
        Ok(())
    }

    /// The point of an arc at an abscissa inside its column.
    fn on_arc(&mut self, arc: usize, x: f64) -> Result<Pixel> {
        let Shape::Arc { curve, rank, .. } = self.cells.cells[arc].shape else {
            unreachable!("other edges have no width")
        };
        let (window, key) = (self.window, (curve, x.to_bits()));
        if !self.fibres.contains_key(&key) {
            let roots =
                roots_at(&self.cells.curves[curve], &[(X, window.coordinate(X, x))], Y, window.bits(), self.budget)?;
            self.fibres.insert(key, roots.iter().map(|(low, _)| clamped(Y, window.pixels(Y, low))).collect());
        }
        Ok([x, self.fibres[&key][rank]])
    }
}

fn range(points: &[Pixel], axis: usize) -> (f64, f64) {
    points
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), point| (low.min(point[axis]), high.max(point[axis])))
}

fn is_visible(points: &[Pixel]) -> bool {
    [X, Y].into_iter().all(|axis| range(points, axis).0 <= SIZE[axis] && range(points, axis).1 >= 0.0)
}
