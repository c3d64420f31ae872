//! Enumeration that misses no vector, though it runs in floats.
//!
//! Each radius is widened by a bound on all rounding errors (as in Pujol and Stehlé, "Rigorous and efficient short
//! lattice vectors enumeration", 2008), and each point is then measured in integers. Floats cannot see short
//! Gram–Schmidt vectors beside far longer ones, so the rows are cut into bands of similar lengths. Each point of a band
//! becomes an exact vector, around which the band below is searched at its own scale.

use std::ops::Range;

use bombelli_engine::{Budget, Integer, Result, parallel};

use super::walk::{NODE_STEPS, Pause, Tree, Walk};
use crate::float::scaled;
use crate::lll::ReducedBasis;
use crate::rows::{Row, combination, dot, is_zero};

/// A band ends above a squared length that is so many bits shorter than its longest.
const BAND_BITS: u64 = 16;
/// The first guess at the largest factor of a row, on which the rounding errors depend.
const EXPECTED_REACH: f64 = 1024.0;
/// A long search is split into so many walks, whatever the number of threads, so that its course is always the same.
const WALKS: usize = 32;
/// A search is long after so many nodes without a point. Its walks then share what they found after eight times as many.
const BATCH_NODES: u64 = 1 << 15;

/// What a search is for. All lengths are squared.
pub trait Goal {
    /// Only vectors shorter than this are of use.
    fn limit(&self) -> &Integer;

    /// A vector is of no use if it is at least this long, and differs from one that was offered, and is no longer,
    /// by a combination of the rows up to `row`.
    fn limit_in_coset(&self, _row: usize) -> &Integer {
        self.limit()
    }

    /// Considers a vector.
    fn offer(&mut self, vector: Row, length: &Integer, budget: &Budget) -> Result<()>;
}

/// The band that ends before row `end`.
pub fn band(basis: &ReducedBasis, end: usize) -> Range<usize> {
    let mut longest = 0;
    let is_too_short = |&k: &usize| {
        let bits = basis.projections[k].square.bits();
        longest = longest.max(bits);
        bits + BAND_BITS < longest
    };
    (0..end).rev().find(is_too_short).map_or(0, |k| k + 1)..end
}

/// A search among the vectors of a coset of the lattice.
pub struct Search<'a> {
    pub basis: &'a ReducedBasis,
    pub goal: &'a mut dyn Goal,
    /// A pruned search misses vectors.
    pub is_pruned: bool,
    /// The search gives up when this reaches 0.
    pub nodes_left: u64,
    pub budget: &'a Budget,
}

/// A walk, and for each level the shortest length offered in the coset that the walk was last seen in.
#[derive(Clone)]
struct Walker {
    walk: Walk,
    last_point: Vec<f64>,
    offered: Vec<f64>,
}

/// Turns the length of a whole vector into a radius that is safe for the floats of one band.
struct Scale {
    precision: u64,
    /// The part of each length that the band cannot change, in fixed point.
    fixed: Integer,
    /// The unit of the floats is 2 to this power, in fixed point. All squared lengths up to the band's add up to less.
    shift: i64,
    /// Bounds the relative error of a sum over the levels.
    rounding: f64,
    /// Bounds the absolute values of the factors.
    reach: f64,
    levels: f64,
}

impl Scale {
    /// The squared radius within which all vectors shorter than `length` are found.
    fn radius(&self, length: &Integer) -> f64 {
        let exact = scaled(&(((length - Integer::ONE) << self.precision) - &self.fixed), self.shift) + self.rounding;
        // A center is a sum of a product for each level, and its error moves the point by at most as much.
        let widened = exact.sqrt() + 2.0 * self.rounding * (1.0 + self.levels * self.reach);
        if exact < 0.0 { -1.0 } else { widened * widened * (1.0 + 4.0 * self.rounding) }
    }
}

impl Search<'_> {
    /// Offers the goal every vector of use that differs from `vector` by a combination of the first `end` rows, up to
    /// sign if that is zero. Returns the least length offered.
    pub fn run(&mut self, mut vector: Row, end: usize) -> Result<Option<Integer>> {
        let (basis, width) = (self.basis, self.basis.width);
        if end == 0 {
            let length = dot(&vector[..width], &vector[..width], self.budget)?;
            return self.goal.offer(vector, &length, self.budget).map(|()| Some(length));
        }
        let (band, is_origin) = (band(basis, end), is_zero(&vector[..width]));
        let projection = basis.size_reduce(&mut vector, end, self.budget)?;
        let shift = basis.projections[..end].iter().map(|row| row.square.clone()).sum::<Integer>().bits() as i64;
        let rows = &basis.projections[band.clone()];
        let squares = rows.iter().map(|row| scaled(&row.square, shift)).collect();
        self.budget.spend(4 * band.len().pow(2) as u64)?;
        let tree = Tree::new(squares, |k, j| basis.float(&rows[k].mu[band.start + j]), self.is_pruned);
        let target: Vec<f64> = projection.mu[band.clone()].iter().map(|mu| -basis.float(mu)).collect();
        let mut scale = Scale {
            precision: basis.precision,
            fixed: projection.square,
            shift,
            rounding: (end + 4) as f64 * f64::EPSILON,
            reach: EXPECTED_REACH,
            levels: band.len() as f64,
        };
        loop {
            let walk = Walk::new(&tree, (!is_origin).then_some(&target), scale.radius(self.goal.limit()));
            let (least, reach) = self.explore(&tree, walk, &scale, &vector, &band)?;
            if reach <= scale.reach {
                return Ok(least);
            }
            scale.reach = 4.0 * reach;
        }
    }

    /// Takes a walk to its end. Returns the least length offered, and the largest factor that was met.
    fn explore(
        &mut self,
        tree: &Tree,
        walk: Walk,
        scale: &Scale,
        vector: &Row,
        band: &Range<usize>,
    ) -> Result<(Option<Integer>, f64)> {
        let offered = vec![f64::INFINITY; band.len()];
        let mut walkers = vec![Walker { last_point: walk.factors(), walk, offered }];
        let (mut least, mut reach, mut is_long) = (None::<Integer>, 0.0, false);
        while !walkers.is_empty() && self.nodes_left > 0 {
            let batch =
                if is_long { 8 * BATCH_NODES } else { BATCH_NODES }.min(self.nodes_left.div_ceil(walkers.len() as u64));
            let pauses = parallel::map(&mut walkers, is_long, |walker| walker.walk.advance(tree, batch));
            let nodes: u64 = pauses.iter().map(|&(_, nodes)| nodes).sum();
            self.budget.spend(NODE_STEPS * nodes)?;
            self.nodes_left = self.nodes_left.saturating_sub(nodes);
            is_long = pauses.iter().any(|&(pause, _)| pause == Pause::Tired);
            let has_points = pauses.iter().any(|&(pause, _)| pause == Pause::Point);
            for (mut walker, (pause, _)) in std::mem::take(&mut walkers).into_iter().zip(pauses) {
                reach = walker.walk.reach.max(reach);
                if pause == Pause::Point
                    && let Some(length) = self.visit(&walker.walk, vector, band)?
                {
                    walker.record(scale.radius(&length));
                    least = least.into_iter().chain([length]).min();
                }
                walkers.extend((pause != Pause::Done).then_some(walker));
            }
            if has_points {
                let limit = scale.radius(self.goal.limit());
                let in_cosets: Vec<f64> = band.clone().map(|row| scale.radius(self.goal.limit_in_coset(row))).collect();
                for walker in &mut walkers {
                    walker.forget_left_cosets();
                    walker.walk.tighten(|k| walker.offered[k].max(in_cosets[k]).min(limit));
                }
            }
            if is_long {
                walkers.iter_mut().for_each(|walker| walker.walk.is_probing = true);
                spread(&mut walkers);
            }
        }
        Ok((least, reach))
    }

    fn visit(&mut self, walk: &Walk, vector: &Row, band: &Range<usize>) -> Result<Option<Integer>> {
        let factors: Row = walk.factors().into_iter().map(|factor| Integer::from(factor as i64)).collect();
        let terms = factors.iter().zip(&self.basis.rows[band.clone()]).filter(|(factor, _)| !factor.is_zero());
        let point =
            combination(&terms.chain([(&Integer::ONE, vector)]).collect::<Vec<_>>(), vector.len(), self.budget)?;
        self.nodes_left = self.nodes_left.saturating_sub((band.len() * vector.len()) as u64);
        self.run(point, band.start)
    }
}

impl Walker {
    fn forget_left_cosets(&mut self) {
        let point = self.walk.factors();
        let changed = point.iter().zip(&self.last_point).rposition(|(new, old)| new != old).unwrap_or(0);
        self.offered[..changed].fill(f64::INFINITY);
        self.last_point = point;
    }

    fn record(&mut self, radius: f64) {
        self.forget_left_cosets();
        self.offered.iter_mut().for_each(|offered| *offered = offered.min(radius));
    }
}

/// Splits the walks that have the most levels left, until there are enough.
fn spread(walkers: &mut Vec<Walker>) {
    let mut order: Vec<usize> = (0..walkers.len()).collect();
    order.sort_by_key(|&k| walkers[k].walk.ceiling);
    while walkers.len() < WALKS
        && let Some(&k) = order.last()
    {
        match walkers[k].walk.split() {
            Some(walk) => {
                let Walker { last_point, offered, .. } = &walkers[k];
                walkers.push(Walker { walk, last_point: last_point.clone(), offered: offered.clone() });
                order.sort_by_key(|&k| walkers[k].walk.ceiling);
            }
            None => _ = order.pop(),
        }
    }
}
