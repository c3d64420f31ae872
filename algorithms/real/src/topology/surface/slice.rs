//! The smooth curve in which a plane `x = constant` meets the surface, as a graph.

use std::ops::Range;

use bombelli_engine::{Budget, Rational, Result};

use super::Z;
use crate::cad::Basis;
use crate::formula::Sparse;
use crate::point::{Point, substitute};
use crate::sweep::{self, Wall, X, Y, roots_at};

/// A node is a sheet of the curve above a gap between two points of the outline.
pub(super) struct Slice {
    /// The nodes above each gap, by rising y and then z.
    pub gaps: Vec<Vec<usize>>,
    /// The nodes that are joined above each point of the outline. At a fold, both belong to one gap.
    pub arcs: Vec<Vec<[usize; 2]>>,
}

impl Slice {
    /// The slice at an `x` that is no wall of the `outline`. Its nodes are numbered from `nodes` on, which is advanced.
    pub fn new(f: &Sparse, outline: &Basis, x: &Rational, nodes: &mut usize, budget: &Budget) -> Result<Self> {
        let (curve, mut point) = ([substitute(f, &[(X, x.clone())], budget)?], Point::new(f.variables()));
        point.push(X, x.clone().into(), budget)?;
        let stack = sweep::stack(outline, &mut point, budget)?;
        let mut fresh = |count: usize| (std::mem::replace(nodes, *nodes + count)..*nodes).collect::<Vec<_>>();
        let first = roots_at(&curve[0], &[(Y, stack[0].sample.bounds().0)], Z, 1, budget)?;
        let mut slice = Self { gaps: vec![fresh(first.len())], arcs: Vec::new() };
        for wall in Wall::all(&stack, Y) {
            let bands = wall.narrow(|strip| strip.arcs(&curve, budget), budget)?;
            slice.gaps.push(fresh(bands.iter().map(|band| band[1]).sum()));
            let mut sheets = [0, 1].map(|side| slice.gaps[slice.arcs.len() + side].iter());
            let arc = |band: &[usize; 2]| {
                let sides = [usize::from(band[0] == 0), usize::from(band[1] > 0)];
                sides.map(|side| *sheets[side].next().expect("each end of an arc is a sheet"))
            };
            let arcs = bands.iter().map(arc).collect();
            slice.arcs.push(arcs);
        }
        Ok(slice)
    }

    /// The same slice with y and z running backward.
    pub fn reversed(&self) -> Self {
        let gaps = self.gaps.iter().rev().map(|gap| gap.iter().rev().copied().collect());
        Self { gaps: gaps.collect(), arcs: self.arcs.iter().rev().cloned().collect() }
    }

    /// How many folds above these `points` of the outline join a sheet to the next one of its gap.
    pub fn folds_from(&self, gap: usize, sheet: usize, points: Range<usize>) -> usize {
        let nodes = &self.gaps[gap];
        let is_fold = |arc: &&[usize; 2]| {
            arc.contains(&nodes[sheet]) && nodes.get(sheet + 1).is_some_and(|next| arc.contains(next))
        };
        self.arcs[points].iter().flatten().filter(is_fold).count()
    }
}
