//! The topology of smooth curves in the real projective plane, and of smooth surfaces in real projective space.
//!
//! Both sweep a pencil of lines or planes. A polynomial stands for the closure of its zeros, and its forms have one
//! more variable, which comes last. The sweep needs only that its centres miss what they project, and no generic
//! position, so sparse and symmetric input keeps its small discriminants.

mod curve;
mod frame;
mod smooth;
mod surface;
#[cfg(test)]
mod tests;

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Integer, Rational, Result};

pub use curve::{CurveTopology, Oval, curve_topology};
pub use surface::surface_genera;

use crate::cad::Basis;
use crate::covering::Order;
use crate::formula::{Poly, Sparse, Table};
use crate::point::Point;
use crate::sweep::{self, Wall, X, Y};

/// The vertical lines of the projective plane, and those among them that are critical for some curves.
struct Pencil<'a> {
    basis: Basis<'a>,
    /// One abscissa in each interval between the walls.
    samples: Vec<Rational>,
    walls: Vec<Wall>,
    /// The line at infinity, as the wall at 0 in the chart of [`at_infinity`]. The last interval is on its right. The
    /// first is on its left, where the other coordinates run backward.
    infinity: Wall,
}

impl<'a> Pencil<'a> {
    /// For irreducible `curves` that miss the point at infinity on the vertical lines.
    fn new(table: &'a Table, curves: Vec<Poly>, budget: &Budget) -> Result<Self> {
        let mut basis = Basis::new(table, Order::new(vec![X, Y], table.variables));
        basis.extend(curves, budget)?;
        let line = sweep::stack(&basis, &mut Point::new(table.variables), budget)?;
        let samples = sweep::sectors(&line);
        let reach = samples.iter().map(|x| x.numer().abs() / x.denom()).max().unwrap_or_default();
        let near = Rational::ratio(1, reach + Integer::ONE);
        let infinity = Wall { variable: X, value: Rational::whole(0).into(), neighbours: [-&near, near] };
        Ok(Self { basis, samples, walls: Wall::all(&line, X), infinity })
    }

    fn curves(&self) -> Vec<Sparse> {
        sweep::sparse(&self.basis.levels[Y])
    }
}

/// The same projective set in the chart whose coordinates are `1/x`, `y/x` and `z/x`.
fn at_infinity(f: &Sparse) -> Sparse {
    let degree = f.total_degree();
    f.map_exponents(f.variables(), |old, new| {
        new.copy_from_slice(old);
        new[X] = degree - old.iter().sum::<u64>();
    })
}
