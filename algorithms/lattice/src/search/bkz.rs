//! Block reduction with growing blocks (Schnorr and Euchner, "Lattice basis reduction", 1994; Aono, Wang, Hayashi and
//! Takagi, "Improved progressive BKZ algorithms", 2016). It only makes enumeration cheaper, so it promises nothing.

use std::ops::Range;

use bombelli_engine::{Budget, Result};

use super::walk::{NODE_STEPS, Pause, Tree, Walk};
use crate::float::scaled;
use crate::lll::{ReducedBasis, Triangle};
use crate::product::multiply;
use crate::rows::Row;

/// A row gives way to a vector whose squared projection is this much shorter.
const DELTA: f64 = 0.99;
/// Blocks of more rows than this are searched with pruning.
const PRUNED_SIZE: usize = 16;
/// The search in a block looks at the budget after so many nodes.
const BATCH_NODES: u64 = 1 << 16;

/// Rows that replace `range` in `basis`, after tours worth about `nodes` nodes. Each tour adds to `block_size`.
pub fn improve(
    basis: &ReducedBasis,
    range: Range<usize>,
    block_size: &mut usize,
    nodes: u64,
    budget: &Budget,
) -> Result<Vec<Row>> {
    let (n, rows) = (range.len(), &basis.projections[range.clone()]);
    let lengths: Vec<f64> = rows.iter().map(|row| scaled(&row.square, rows[0].square.bits() as i64).sqrt()).collect();
    let entry = |k: usize, j: usize| lengths[j] * if j == k { 1.0 } else { basis.float(&rows[k].mu[range.start + j]) };
    let (mut triangle, mut spent) = (Triangle::recording(n, entry), 0);
    while spent < nodes && !triangle.is_stuck {
        let swaps = triangle.swaps;
        budget.report("bkz", &[("block", n.min(*block_size) as u64)]);
        for start in 0..n - 1 {
            spent += improve_block(&mut triangle, start..n.min(start + *block_size), budget)?;
        }
        if triangle.swaps == swaps && *block_size >= n {
            break;
        }
        *block_size += 1;
    }
    multiply(&(0..n).map(|k| triangle.integer_follower(k)).collect::<Vec<_>>(), &basis.rows[range], budget)
}

/// Puts a shorter vector at the start of a block, if one is found. Returns the cost in nodes.
fn improve_block(triangle: &mut Triangle, block: Range<usize>, budget: &Budget) -> Result<u64> {
    let entry = |k: usize, j: usize| triangle.entry(block.start + k, block.start + j);
    let squares: Vec<f64> = (0..block.len()).map(|k| entry(k, k) * entry(k, k)).collect();
    let bound = DELTA * squares[0];
    let tree = Tree::new(squares, |k, j| entry(k, j) / entry(j, j), block.len() > PRUNED_SIZE);
    let (mut walk, mut best, mut spent) = (Walk::new(&tree, None, bound), None, (block.len() * block.end) as u64);
    budget.spend(spent)?;
    loop {
        let (pause, nodes) = walk.advance(&tree, BATCH_NODES);
        budget.spend(NODE_STEPS * nodes)?;
        spent += nodes;
        match (pause, walk.distance(&tree)) {
            (Pause::Done, _) => break,
            (Pause::Point, distance) if distance > 0.0 => {
                best = Some(walk.factors());
                walk.tighten(|_| DELTA * distance);
            }
            (Pause::Point, _) => {}
            (Pause::Tired, _) => walk.is_probing = true,
        }
    }
    if let Some(mut factors) = best {
        triangle.insert(block.start, &mut factors);
    }
    triangle.reduce(block.start, triangle.rank().min(block.end + 1), DELTA, budget)?;
    Ok(spent)
}
