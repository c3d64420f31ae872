//! Products summed in an array, one block of the result at a time (Fateman, "Comparing the speed of programs for sparse
//! polynomial multiplication", 2003). Each product of terms costs one multiply-add in cache, and no comparison.

use bombelli_engine::{Result, parallel};

use super::accumulate::Accumulate;
use super::grid::{Grid, Group, Groups, Marks};
use super::ranges::{Cuts, Output, TASK_PRODUCTS};
use crate::sparse::Terms;

/// What sorting and visiting one pair of groups costs.
const PAIR_STEPS: u64 = 30;
/// About so many pairs of groups are sorted at a time, which bounds their memory and the wait for a limit.
const BAND_PAIRS: usize = if cfg!(test) { 1 << 8 } else { 1 << 19 };

/// A block of the result, and a group of each factor that lands in it.
type Pair = (u64, [u32; 2]);

/// The cost beyond the arithmetic.
pub fn overhead(a: &Groups, b: &Groups) -> f64 {
    a.groups.len() as f64 * b.groups.len() as f64 * PAIR_STEPS as f64
}

pub fn multiply<A: Accumulate>(
    accumulator: &A,
    grid: &Grid,
    [(a, x), (b, y)]: [(&Groups, &[A::Input]); 2],
    output: &Output,
) -> Result<Terms<A::Output>> {
    output.budget.spend(overhead(a, b) as u64)?;
    let spans = |&(_, [i, j]): &Pair| (a.groups[i as usize].terms.clone(), b.groups[j as usize].terms.clone());
    let products = |block: &[Pair]| {
        block.iter().map(spans).map(|(rows, columns)| (rows.len() * columns.len()) as u64).sum::<u64>()
    };

    let run = |task: &[Pair]| {
        let (mut sums, mut marks) = (vec![A::Sum::default(); grid.cells], Marks::new(grid.cells));
        let mut terms = Terms::default();
        for block in task.chunk_by(|p, q| p.0 == q.0) {
            let highest = |pair| {
                let (rows, columns) = spans(pair);
                (a.cells[rows.start] + b.cells[columns.start]) as usize
            };
            let mut end = block.iter().map(highest).max().unwrap_or(0) + 1;
            // Looking at every cell is cheaper than marking, once there are several products for each.
            let dense = products(block) > 4 * end as u64;
            if dense {
                marks.mark_below(end);
            }
            for (rows, columns) in block.iter().map(spans) {
                let mut sides = [(&a.cells[rows.clone()], &x[rows]), (&b.cells[columns.clone()], &y[columns])];
                if sides[0].0.len() > sides[1].0.len() {
                    sides.swap(0, 1);
                }
                let [(offsets, factors), (cells, coefficients)] = sides;
                if offsets.len() * cells.len() > 1 << 12 {
                    output.budget.poll()?;
                }
                for (&offset, factor) in offsets.iter().zip(factors) {
                    let sums = &mut sums[offset as usize..];
                    for (&cell, c) in cells.iter().zip(coefficients) {
                        accumulator.add_product(&mut sums[cell as usize], factor, c);
                    }
                    if !dense {
                        marks.mark(offset, cells);
                    }
                }
            }
            output.budget.spend(products(block) * accumulator.steps())?;
            let [left, right] =
                [(a, 0), (b, 1)].map(|(groups, k)| groups.monomial(block[0].1[k] as usize, grid.layout));
            while let Some(cell) = marks.pop_below(end) {
                end = cell;
                if let Some(c) = accumulator.take(&mut sums[cell]) {
                    terms
                        .monomials
                        .extend(grid.monomial(cell).iter().zip(left).zip(right).map(|((c, l), r)| c + l + r));
                    terms.coefficients.push(c);
                }
            }
        }
        output.grow(terms.coefficients.len()).map(|()| terms)
    };

    let bands = (a.groups.len() * b.groups.len()).div_ceil(BAND_PAIRS);
    let blocks = |f: &Groups| f.groups.iter().map(|group| group.block).collect::<Vec<_>>();
    let (cuts, mut parts) = (Cuts::new(&blocks(a), &blocks(b), bands), Vec::new());
    for band in 0..bands {
        output.budget.poll()?;
        let pairs = sorted_pairs(a, b, cuts.above(band), cuts.above(band + 1));
        let (mut tasks, mut start, mut end, mut work) = (Vec::new(), 0, 0, 0);
        for block in pairs.chunk_by(|p, q| p.0 == q.0) {
            (end, work) = (end + block.len(), work + products(block) * accumulator.steps());
            if work >= TASK_PRODUCTS || end == pairs.len() {
                tasks.push(&pairs[start..end]);
                (start, work) = (end, 0);
            }
        }
        parts.extend(parallel::try_map(tasks, true, run)?);
    }
    Ok(Terms::concatenate(parts))
}

/// The pairs whose blocks are below `above` and not below `least`, falling.
fn sorted_pairs(a: &Groups, b: &Groups, above: Option<&u64>, least: Option<&u64>) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (left, i) in a.groups.iter().zip(0..) {
        let block = |right: &Group| left.block + right.block;
        let reaching = |&cut: &u64| b.groups.partition_point(|right| block(right) >= cut);
        let columns = above.map_or(0, reaching)..least.map_or(b.groups.len(), reaching);
        pairs.extend(columns.map(|j| (block(&b.groups[j]), [i, j as u32])));
    }
    pairs.sort_by_key(|pair: &Pair| std::cmp::Reverse(pair.0));
    pairs
}
