//! Shows that a part of the enumeration tree holds no point, which is true of nearly all parts.
//!
//! It goes level by level, so nodes are tested a vector at a time and few branches depend on them. That is several times
//! faster than a walk, whose every turn is a guess. The arithmetic is that of a walk, and so are the rounding errors.

use super::log_unit_ball;
use super::walk::Tree;
use crate::float::{Table, log2, padded, round, subtract_into};

/// A probe gives up when a level has more nodes than this.
const MAX_WIDTH: usize = 2048;
/// The nodes that are tested together, each with a bit of a word.
const BLOCK: usize = 32;

/// A part is probed if the Gaussian heuristic gives no level of it more nodes than this.
const EXPECTED_WIDTH: f64 = 800.0;

/// The nodes of one level.
struct Nodes {
    parents: [usize; MAX_WIDTH],
    factors: [f64; MAX_WIDTH],
    distances: [f64; MAX_WIDTH],
    /// The center of the next level.
    centers: [f64; MAX_WIDTH],
}

/// Room for two levels of nodes, and for the centers that they give to all the levels below.
pub struct Probe {
    nodes: Box<[Nodes; 2]>,
    rows: [Table; 2],
    /// For each level, the logarithm of the largest squared radius that is probed below it.
    radii: Vec<f64>,
    /// The nodes so far.
    pub visited: u64,
    /// The largest absolute value of a factor that has gone into a center.
    pub reach: f64,
}

impl Probe {
    pub fn new(tree: &Tree) -> Self {
        let logs: Vec<f64> = tree.squares.iter().map(|&square| log2(square)).collect();
        let room: Vec<f64> = (1..logs.len()).map(|depth| 2.0 * (log2(EXPECTED_WIDTH) - log_unit_ball(depth))).collect();
        let radius = |level: usize| {
            let (mut least, mut volume) = (f64::INFINITY, 0.0);
            for (depth, log) in logs[..level].iter().rev().enumerate() {
                volume += log;
                least = least.min((room[depth] + volume) / (depth + 1) as f64);
            }
            least
        };
        let zeros = [0.0; MAX_WIDTH];
        let nodes = || Nodes { parents: [0; MAX_WIDTH], factors: zeros, distances: zeros, centers: zeros };
        let rows = [(); 2].map(|()| Table::zeros(1, MAX_WIDTH * padded(logs.len())));
        Self {
            nodes: Box::new([nodes(), nodes()]),
            rows,
            radii: (0..logs.len()).map(radius).collect(),
            visited: 0,
            reach: 0.0,
        }
    }

    /// Whether there is surely no point below the node of `level` that has this factor and squared distance. `start`
    /// holds the centers of its level.
    #[inline(always)]
    pub fn rules_out(
        &mut self,
        tree: &Tree,
        level: usize,
        start: &[f64],
        factor: f64,
        distance: f64,
        bound: f64,
    ) -> bool {
        if log2(bound - distance) > self.radii[level] {
            return false;
        }
        let ([nodes, children], [above, rows]) = (&mut *self.nodes, &mut self.rows);
        let (mut nodes, mut children, mut above, mut rows) = (nodes, children, above.row_mut(0), rows.row_mut(0));
        above[..padded(level)].copy_from_slice(&start[..padded(level)]);
        (nodes.parents[0], nodes.factors[0], nodes.distances[0]) = (0, factor, distance);
        nodes.centers[0] = start[level - 1] - factor * tree.mu.row(level)[level - 1];
        let mut count = 1;
        for k in (0..level).rev() {
            let (square, bound, next) = (tree.squares[k], bound * tree.shares[k], k.saturating_sub(1));
            let (mu_above, mu) = (&tree.mu.row(k + 1)[..padded(next + 1)], tree.mu.row(k)[next]);
            let (mut found, mut filled, mut reach) = (0, 0, self.reach.to_bits());
            for first in (0..count).step_by(BLOCK) {
                let (mut factors, mut distances, mut places) = ([0.0; BLOCK], [0.0; BLOCK], [0; BLOCK]);
                let (centers, partial) = (&nodes.centers[first..][..BLOCK], &nodes.distances[first..][..BLOCK]);
                let (mut alive, mut turn) = (u64::MAX >> (64 - BLOCK.min(count - first)), 0.0);
                // Each node's children come in a zigzag around its center: at 0, 1, -1, 2, ... towards the nearer side.
                while alive != 0 {
                    let mut inside = 0;
                    for l in 0..BLOCK {
                        let nearest = round(centers[l]);
                        factors[l] = nearest + turn * 1f64.copysign(centers[l] - nearest);
                        let offset = factors[l] - centers[l];
                        distances[l] = partial[l] + offset * offset * square;
                        inside |= u64::from(distances[l] <= bound) << l;
                    }
                    alive &= inside;
                    if found + BLOCK > MAX_WIDTH {
                        return false;
                    }
                    // Only a node with a child needs all its centers.
                    let mut rest = if turn == 0.0 { alive } else { 0 };
                    while rest != 0 {
                        let l = rest.trailing_zeros() as usize % BLOCK;
                        let (row, source) = (&mut rows[filled..][..mu_above.len()], &above[nodes.parents[first + l]..]);
                        subtract_into(row, &source[..mu_above.len()], mu_above, nodes.factors[first + l]);
                        (places[l], filled, rest) = (filled, filled + mu_above.len(), rest & (rest - 1));
                    }
                    rest = alive;
                    while rest != 0 {
                        let (l, child) = (rest.trailing_zeros() as usize % BLOCK, found % MAX_WIDTH);
                        (children.parents[child], children.factors[child]) = (places[l], factors[l]);
                        children.distances[child] = distances[l];
                        children.centers[child] = rows[places[l] + next] - factors[l] * mu;
                        (reach, found, rest) = (reach.max(factors[l].abs().to_bits()), found + 1, rest & (rest - 1));
                    }
                    turn = if turn > 0.0 { -turn } else { 1.0 - turn };
                }
            }
            (self.visited, self.reach) = (self.visited + found as u64, f64::from_bits(reach));
            if found == 0 {
                return true;
            }
            (nodes, children, above, rows, count) = (children, nodes, rows, above, found);
        }
        false
    }
}
