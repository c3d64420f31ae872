//! A cylindrical decomposition of the plane with its adjacencies (Arnon, Collins and McCallum, "Cylindrical algebraic
//! decomposition II: an adjacency algorithm for the plane", 1984).
//!
//! There is a wall at each horizontal tangent too, so every arc is monotone in both coordinates.

use std::ops::Range;

use bombelli_engine::{Budget, Result};

use crate::cad::Basis;
use crate::covering::{Circuit, Order};
use crate::formula::{Formula, Sparse, Table};
use crate::point::{Point, Value};
use crate::sweep::{self, Wall, X, Y};

/// The cells by rising x and then y. Columns, and the cells of a column, are open and closed in turn.
pub(super) struct Cells {
    /// The irreducible polynomials in which y occurs.
    pub curves: Vec<Sparse>,
    pub columns: Vec<Column>,
    pub cells: Vec<Cell>,
}

pub(super) struct Column {
    pub x: Value,
    /// It has the coordinate x.
    pub point: Point,
    pub cells: Range<usize>,
}

pub(super) struct Cell {
    pub column: usize,
    pub y: Value,
    pub holds: bool,
    pub shape: Shape,
    /// The cells of a higher dimension that have this one on their boundary.
    pub star: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Vertex,
    Vertical,
    /// A branch of `curve` whose slope has a constant sign. It has `rank` branches of the same curve below it.
    Arc {
        curve: usize,
        rank: usize,
        slope: i8,
        ends: [Option<usize>; 2],
    },
    Face,
}

impl Cells {
    pub fn new(table: &Table, formula: &Formula, budget: &Budget) -> Result<Self> {
        let order = Order::new(vec![X, Y], table.variables);
        let mut basis = Basis::new(table, order.clone());
        basis.extend(formula.polys(), budget)?;
        let curves = sweep::sparse(&basis.levels[Y]);
        for curve in curves.iter().filter(|curve| curve.degree(X) > 0) {
            let level = curve.resultant(&curve.derivative(X), Y, budget)?;
            basis.extend(table.polys.distinct_factors(&level, budget)?, budget)?;
        }
        let (mut circuit, mut origin) = (Circuit::new(&order), Point::new(table.variables));
        let gate = circuit.add(formula, &order, budget)?;
        let line = sweep::stack(&basis, &mut origin, budget)?;
        let mut this = Self { curves, columns: Vec::new(), cells: Vec::new() };
        for (column, base) in line.iter().enumerate() {
            budget.report("plot", &[("column", column as u64), ("columns", line.len() as u64)]);
            let (mut point, first, mut ranks) = (origin.clone(), this.cells.len(), vec![0; this.curves.len()]);
            point.push(X, base.sample.clone(), budget)?;
            circuit.touch(1);
            basis.levels[X].iter().zip(&base.signs).for_each(|(poly, &sign)| circuit.learn(poly, sign));
            for slice in sweep::stack(&basis, &mut point, budget)? {
                circuit.touch(2);
                basis.levels[Y].iter().zip(&slice.signs).for_each(|(poly, &sign)| circuit.learn(poly, sign));
                let shape = match (column % 2 == 1, slice.roots_of.first()) {
                    (true, Some(_)) => Shape::Vertex,
                    (true, None) => Shape::Vertical,
                    (false, None) => Shape::Face,
                    (false, Some(&curve)) => {
                        point.push(Y, slice.sample.clone(), budget)?;
                        let sign = |variable| point.sign_of(&this.curves[curve].derivative(variable), budget);
                        let (slope, rank) = (-sign(X)? * sign(Y)?, ranks[curve]);
                        point.pop();
                        ranks[curve] += 1;
                        Shape::Arc { curve, rank, slope, ends: [None; 2] }
                    }
                };
                let holds = circuit.evaluate(gate, 2, None, budget)? == Some(true);
                this.cells.push(Cell { column, y: slice.sample, holds, shape, star: Vec::new() });
            }
            this.columns.push(Column { x: base.sample.clone(), point, cells: first..this.cells.len() });
            for closed in (first + 1..this.cells.len()).step_by(2) {
                this.cells[closed].star = vec![closed - 1, closed + 1];
            }
        }
        for (k, wall) in Wall::all(&line, X).iter().enumerate() {
            this.connect(wall, 2 * k + 1, budget)?;
        }
        Ok(this)
    }

    /// Finds where the arcs and faces on both sides of a wall, which is this `column`, arrive on it.
    fn connect(&mut self, wall: &Wall, column: usize, budget: &Budget) -> Result<()> {
        let own = self.columns[column].cells.clone();
        let cuts: Vec<_> = own.clone().step_by(2).map(|cell| self.cells[cell].y.bounds().0).collect();
        let bands = wall.narrow(|strip| strip.bands(&self.curves, &cuts, budget), budget)?;
        for (side, neighbour) in [column - 1, column + 1].into_iter().enumerate() {
            // Band k holds vertex number k from 1. The first and the last band lead to infinity.
            let arrivals = bands.iter().enumerate().flat_map(|(k, band)| std::iter::repeat_n(k, band[side]));
            let mut below = 0_usize;
            for (face, above) in self.columns[neighbour].cells.clone().step_by(2).zip(arrivals.chain([cuts.len()])) {
                let reached = (2 * below).saturating_sub(1)..(2 * above).min(own.len());
                reached.for_each(|k| self.cells[own.start + k].star.push(face));
                if (1..cuts.len()).contains(&above)
                    && let Shape::Arc { ends, .. } = &mut self.cells[face + 1].shape
                {
                    let vertex = own.start + 2 * above - 1;
                    ends[1 - side] = Some(vertex);
                    self.cells[vertex].star.push(face + 1);
                }
                below = above;
            }
        }
        Ok(())
    }

    /// The vertices at the left and the right end of an arc, or at the lower and the upper end of a vertical edge.
    pub fn ends(&self, edge: usize) -> [Option<usize>; 2] {
        let Cell { column, shape, .. } = self.cells[edge];
        let within = |cell: &usize| self.columns[column].cells.contains(cell);
        match shape {
            Shape::Arc { ends, .. } => ends,
            _ => [edge.checked_sub(1).filter(within), Some(edge + 1).filter(within)],
        }
    }

    pub fn is_edge(&self, cell: usize) -> bool {
        matches!(self.cells[cell].shape, Shape::Arc { .. } | Shape::Vertical)
    }

    pub fn vertices(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.cells.len()).filter(|&cell| matches!(self.cells[cell].shape, Shape::Vertex))
    }

    pub fn is_bounded(&self, cell: usize) -> bool {
        let has_ends = |edge: usize| self.is_edge(edge) && !self.ends(edge).contains(&None);
        let Cell { column, shape, .. } = self.cells[cell];
        let own = &self.columns[column].cells;
        match shape {
            Shape::Vertex => true,
            Shape::Face => cell > own.start && cell + 1 < own.end && has_ends(cell - 1) && has_ends(cell + 1),
            _ => has_ends(cell),
        }
    }
}
