//! Which cells show in a picture. All of this is read off the adjacencies.

use super::cells::{Cells, Shape};
use crate::sweep::Partition;

impl Cells {
    /// Whether a cell is an edge on the boundary of the set.
    pub fn is_drawn(&self, cell: usize) -> bool {
        self.is_edge(cell) && self.is_on_boundary(cell)
    }

    fn is_on_boundary(&self, cell: usize) -> bool {
        self.cells[cell].star.iter().any(|&other| self.cells[other].holds != self.cells[cell].holds)
    }

    pub fn drawn_edges(&self, vertex: usize) -> Vec<usize> {
        self.cells[vertex].star.iter().copied().filter(|&cell| self.is_drawn(cell)).collect()
    }

    /// Whether the strokes around a vertex would not tell if it belongs to the set, or would not show where they end.
    pub fn is_marked(&self, vertex: usize) -> bool {
        let edges = self.drawn_edges(vertex);
        let alike = edges.iter().filter(|&&edge| self.cells[edge].holds == self.cells[vertex].holds).count();
        self.is_on_boundary(vertex) && (alike == 0 || edges.len() == 1)
    }

    /// Whether anything happens to the boundary at a vertex: it ends, turns, branches or changes.
    pub fn is_feature(&self, vertex: usize) -> bool {
        let course = |edge: usize| match self.cells[edge].shape {
            Shape::Arc { curve, slope, .. } => (Some((curve, slope)), self.cells[edge].holds),
            _ => (None, self.cells[edge].holds),
        };
        let goes_straight = match self.drawn_edges(vertex)[..] {
            [] => true,
            [a, b] => course(a) == course(b) && (self.ends(a)[0] == Some(vertex)) != (self.ends(b)[0] == Some(vertex)),
            _ => false,
        };
        !goes_straight || self.is_marked(vertex)
    }

    /// The connected components of the set and of its complement.
    pub fn components(&self) -> Partition {
        self.joined(|cell, other| self.cells[cell].holds == self.cells[other].holds)
    }

    /// An edge from each connected piece of the boundary that has no feature. Such a piece is a monotone curve.
    pub fn featureless_edges(&self) -> Vec<usize> {
        let mut pieces = self.joined(|_, other| self.is_drawn(other));
        let mut is_shown = vec![false; self.cells.len()];
        self.vertices()
            .filter(|&vertex| self.is_feature(vertex))
            .for_each(|vertex| is_shown[pieces.find(vertex)] = true);
        let is_new = |&edge: &usize| self.is_drawn(edge) && !std::mem::replace(&mut is_shown[pieces.find(edge)], true);
        (0..self.cells.len()).filter(is_new).collect()
    }

    /// The classes that come of joining each cell to those in its star that it `links` to.
    fn joined(&self, links: impl Fn(usize, usize) -> bool) -> Partition {
        let mut classes = Partition::new(self.cells.len());
        for (cell, own) in self.cells.iter().enumerate() {
            own.star.iter().filter(|&&other| links(cell, other)).for_each(|&other| classes.join(cell, other));
        }
        classes
    }
}
