//! The components of a smooth surface of even degree in real projective space, and their genera.
//!
//! The surface is projected along z, and its outline in the plane is swept by vertical lines. Between two walls the
//! surface is a product of an interval and a smooth [`Slice`]. Around a wall it falls into discs, one above each point
//! of the outline on each sheet, so the boundaries of those discs tell both what is connected and the Euler
//! characteristic (compare Alberti, Mourrain and Técourt, "Isotopic triangulation of a real algebraic surface", 2009).
//!
//! For degree d the outline has degree d(d - 1), and most of the cost is that of its discriminant.

mod slab;
mod slice;

use bombelli_engine::{Budget, Error, Result};

use super::smooth::smooth_factors;
use super::{Pencil, at_infinity, frame};
use crate::formula::{Sparse, Table};
use crate::sweep::{Band, Partition, Y};
use slab::Slab;
use slice::Slice;

const Z: usize = 2;

/// The genera, rising, of the components of the projective closure of a polynomial in three variables. An odd degree
/// and a real singular point are `domain` errors.
pub fn surface_genera(f: &Sparse, budget: &Budget) -> Result<Vec<usize>> {
    let degree = f.total_degree();
    if degree % 2 == 1 {
        return Err(Error::domain(format!("the surface must have an even degree, and it has degree {degree}")));
    }
    // Two factors of odd degree would meet, so each has an even one.
    let mut genera = Vec::new();
    for form in smooth_factors(f, "surface", budget)? {
        let form = frame::transversal(&frame::centred(&form, Z, budget)?, Y, Z, budget)?;
        genera.extend(sweep(&frame::affine(&form), budget)?);
    }
    genera.sort_unstable();
    Ok(genera)
}

/// The genera of a smooth surface that is [transversal](frame::transversal) to y and z.
pub(super) fn sweep(f: &Sparse, budget: &Budget) -> Result<Vec<usize>> {
    let table = Table::new(3);
    let pencil = Pencil::new(&table, table.polys.distinct_factors(&f.discriminant(Z, budget)?, budget)?, budget)?;
    let (mut slices, mut nodes) = (Vec::new(), 0);
    for x in &pencil.samples {
        budget.report("surface", &[("slice", slices.len() as u64), ("slices", pencil.samples.len() as u64)]);
        slices.push(Slice::new(f, &pencil.basis, x, &mut nodes, budget)?);
    }
    let mut complex = Complex::new(&slices, nodes);
    let outline = pencil.curves();
    for (wall, pair) in pencil.walls.iter().zip(slices.windows(2)) {
        let sides = [&pair[0], &pair[1]];
        complex.glue(sides, &Slab { f, outline: &outline, sides }.bands(wall, budget)?);
    }
    let sides = [&slices[0].reversed(), &slices[slices.len() - 1]];
    let (f, outline) = (&at_infinity(f), &outline.iter().map(at_infinity).collect::<Vec<_>>());
    complex.glue(sides, &Slab { f, outline, sides }.bands(&pencil.infinity, budget)?);
    Ok(complex.genera())
}

/// The surface as it is glued together, on the nodes of its slices.
struct Complex {
    components: Partition,
    /// Shares of the Euler characteristic, each for the component of its node.
    characteristic: Vec<i64>,
}

impl Complex {
    /// The cylinders between the walls, which have characteristic 0.
    fn new(slices: &[Slice], nodes: usize) -> Self {
        let (mut components, mut characteristic) = (Partition::new(nodes), vec![0; nodes]);
        for slice in slices {
            slice.arcs.iter().flatten().for_each(|&[a, b]| components.join(a, b));
            let (bottom, top) = (&slice.gaps[0], &slice.gaps[slice.arcs.len()]);
            bottom.iter().zip(top.iter().rev()).for_each(|(&a, &b)| components.join(a, b));
        }
        // All planes share a line. The sweep blows up each point of the surface on it, which loses 1.
        slices[0].gaps[0].iter().for_each(|&node| characteristic[node] += 1);
        Self { components, characteristic }
    }

    /// Adds the discs between two slices. Each counts 1, and each segment along which two are glued counts -1.
    fn glue(&mut self, sides: [&Slice; 2], bands: &[Band]) {
        let mut low = [0, 0];
        // Without an outline, there is one band all the same.
        for band in if bands.is_empty() { &[[0, 0]] } else { bands } {
            let high = [low[0] + band[0], low[1] + band[1]];
            // The two sides may be one slice, so they are kept apart.
            let boundary = [0, 1].into_iter().flat_map(|side| {
                sides[side].gaps[low[side]..=high[side]].iter().flatten().map(move |&node| (side, node))
            });
            let mut boundary: Vec<(usize, usize)> = boundary.collect();
            boundary.sort_unstable();
            let place = |side: usize, node: usize| boundary.partition_point(|&other| other < (side, node));
            let mut circles = Partition::new(boundary.len());
            for side in 0..2 {
                let arcs = sides[side].arcs[low[side]..high[side]].iter().flatten();
                arcs.for_each(|&[a, b]| circles.join(place(side, a), place(side, b)));
            }
            for cut in [low, high] {
                for (&a, &b) in sides[0].gaps[cut[0]].iter().zip(&sides[1].gaps[cut[1]]) {
                    circles.join(place(0, a), place(1, b));
                    self.components.join(a, b);
                }
            }
            for (k, &(_, node)) in boundary.iter().enumerate() {
                self.characteristic[node] += i64::from(circles.is_first(k));
            }
            sides[0].gaps[high[0]].iter().for_each(|&node| self.characteristic[node] -= 1);
            low = high;
        }
    }

    /// A surface of even degree has two sides, so its components are orientable.
    fn genera(mut self) -> Vec<usize> {
        let mut sums = vec![0; self.characteristic.len()];
        self.characteristic.iter().enumerate().for_each(|(node, share)| sums[self.components.find(node)] += share);
        (0..sums.len())
            .filter(|&node| self.components.is_first(node))
            .map(|node| (2 - sums[node]) as usize / 2)
            .collect()
    }
}
