//! The ovals of a smooth curve in the real projective plane, and how they nest.
//!
//! The walls cut the complement of the curve into gaps, which the bands around each wall join into regions. Regions are
//! the vertices of a tree whose edges are the ovals. Its root is the region on both sides of the pseudoline, or else
//! the one that is not orientable. The cost is that of isolating the roots of a discriminant of degree d(d - 1).

use std::collections::BTreeSet;

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Result};

use super::smooth::smooth_factors;
use super::{Pencil, at_infinity, frame};
use crate::formula::{Sparse, Table};
use crate::sweep::{Band, Partition, Y};

/// An oval, as the ovals directly inside it. They rise by the number of ovals inside them, then lexicographically.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Oval(pub Vec<Oval>);

impl Oval {
    /// The number of ovals in a list, at all depths.
    pub fn count(ovals: &[Self]) -> usize {
        ovals.iter().map(|oval| 1 + Self::count(&oval.0)).sum()
    }
}

/// A smooth curve, up to isotopy of the projective plane.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CurveTopology {
    /// Whether one component is one-sided, as it is for odd degrees.
    pub pseudoline: bool,
    /// The ovals that lie in no other, ordered like those inside an [`Oval`].
    pub outer: Vec<Oval>,
}

/// The topology of the projective closure of a polynomial in two variables. A real singular point is a `domain` error.
pub fn curve_topology(f: &Sparse, budget: &Budget) -> Result<CurveTopology> {
    let form = Sparse::product(&Integers, 3, &smooth_factors(f, "curve", budget)?, budget)?;
    let (table, f) = (Table::new(2), frame::affine(&frame::centred(&form, Y, budget)?));
    let pencil = Pencil::new(&table, table.polys.distinct_factors(&f, budget)?, budget)?;
    let curves = pencil.curves();
    let far: Vec<Sparse> = curves.iter().map(at_infinity).collect();
    let mut crossings = Vec::new();
    for (wall, curves) in pencil.walls.iter().map(|wall| (wall, &curves)).chain([(&pencil.infinity, &far)]) {
        crossings.push(wall.narrow(|strip| strip.arcs(curves, budget), budget)?);
    }
    Ok(Regions::new(&crossings).tree())
}

/// The regions on the sphere that covers the plane. Gap `k` lifts to `2k` and `2k + 1`, in opposite hemispheres.
struct Regions {
    lifts: Partition,
    /// The number of the first gap of each interval, and last the number of all gaps.
    starts: Vec<usize>,
}

impl Regions {
    /// From the arcs that cross each wall. The last wall is at infinity.
    fn new(crossings: &[Vec<Band>]) -> Self {
        let (last, mut starts) = (crossings.len() - 1, vec![0]);
        for (k, bands) in crossings.iter().enumerate() {
            starts.push(starts[k] + 1 + bands.iter().map(|band| band[usize::from(k == last)]).sum::<usize>());
        }
        let mut lifts = Partition::new(2 * starts[last + 1]);
        let mut join = |a: usize, b: usize, crosses_infinity: bool| {
            (0..2).for_each(|side| lifts.join(2 * a + side, 2 * b + (side ^ usize::from(crosses_infinity))));
        };
        for (k, bands) in crossings.iter().enumerate() {
            join(starts[k], starts[k + 1] - 1, true);
            let mut below = [0, 0];
            for band in [[0, 0]].iter().chain(bands) {
                below = [below[0] + band[0], below[1] + band[1]];
                if k == last {
                    join(starts[1] - 1 - below[0], starts[k] + below[1], true);
                } else {
                    join(starts[k] + below[0], starts[k + 1] + below[1], false);
                }
            }
        }
        Self { lifts, starts }
    }

    fn tree(mut self) -> CurveTopology {
        let (mut edges, mut root) = (BTreeSet::new(), 0);
        for gaps in self.starts.windows(2) {
            let mut below = None;
            for gap in gaps[0]..gaps[1] {
                let lifts = [2 * gap, 2 * gap + 1].map(|lift| self.lifts.find(lift));
                let region = lifts[0].min(lifts[1]);
                if lifts[0] == lifts[1] || below == Some(region) {
                    root = region;
                }
                edges.extend(below.replace(region).into_iter().flat_map(|below| [(below, region), (region, below)]));
            }
        }
        CurveTopology { pseudoline: edges.contains(&(root, root)), outer: ovals(&edges, root, root) }
    }
}

/// The ovals that lead inward from `region`, which lies inside `parent`.
fn ovals(edges: &BTreeSet<(usize, usize)>, region: usize, parent: usize) -> Vec<Oval> {
    let inner = edges.range((region, 0)..(region + 1, 0)).filter(|edge| edge.1 != parent);
    let mut ovals: Vec<Oval> = inner.map(|edge| Oval(ovals(edges, edge.1, region))).collect();
    bombelli_engine::sort_by_key(&mut ovals, |oval| (Oval::count(&oval.0), oval.clone()));
    ovals
}
