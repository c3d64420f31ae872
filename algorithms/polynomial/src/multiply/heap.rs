//! Products that merge rows of terms through a heap (Johnson, "Sparse polynomial arithmetic", 1974).
//! For `m <= n` terms they cost O(mn log m), in no more memory than the result.

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use bombelli_engine::{Result, parallel};

use super::accumulate::Accumulate;
use super::ranges::{Cuts, MAX_TASKS, Output, Row, TASK_PRODUCTS};
use crate::sparse::Terms;
use crate::sparse::layout::{Key, Layout};

/// The budget is paid once for so many products.
const BATCH: u64 = 1 << 10;

/// What the heap costs for each product.
pub fn steps(rows: usize, layout: Layout) -> u64 {
    u64::from(rows.ilog2() + 2) * (1 + layout.words as u64)
}

/// The product. Threads take disjoint ranges of its monomials, cut at a sample of them.
pub fn multiply<A: Accumulate, K: Key>(
    accumulator: &A,
    operands: [Row<'_, K, A::Input>; 2],
    layout: Layout,
    output: &Output,
) -> Result<Terms<A::Output>> {
    let [(a, _), (b, _)] = operands;
    let steps = accumulator.steps() + steps(a.len(), layout);
    let tasks = (a.len() as u64 * b.len() as u64 * steps / (8 * TASK_PRODUCTS)).min(MAX_TASKS) as usize;
    if tasks < 2 {
        return sum_of_products(accumulator, &[operands], [None, None], layout, output);
    }
    let cuts = Cuts::new(a, b, tasks);
    let part =
        |task| sum_of_products(accumulator, &[operands], [cuts.above(task), cuts.above(task + 1)], layout, output);
    Ok(Terms::concatenate(parallel::try_map(0..tasks, true, part)?))
}

/// One term of a first factor, and the terms of the second that it has yet to meet.
struct Cursor<'a, K, I> {
    term: (&'a K, &'a I),
    rest: Row<'a, K, I>,
}

/// The terms of a sum of products that lie below `upper`, down to `lower`.
pub fn sum_of_products<A: Accumulate, K: Key>(
    accumulator: &A,
    pairs: &[[Row<'_, K, A::Input>; 2]],
    [upper, lower]: [Option<&K>; 2],
    layout: Layout,
    output: &Output,
) -> Result<Terms<A::Output>> {
    let (mut cursors, mut heap) = (Vec::new(), BinaryHeap::<(K, usize)>::new());
    for &[(a, x), (b, y)] in pairs {
        for term in a.iter().zip(x) {
            let first_below = |bound: &K| b.partition_point(|key| term.0.times(key) >= *bound);
            let span = upper.map_or(0, first_below)..lower.map_or(b.len(), first_below);
            if !span.is_empty() {
                heap.push((term.0.times(&b[span.start]), cursors.len()));
                cursors.push(Cursor { term, rest: (&b[span.clone()], &y[span]) });
            }
        }
    }
    let steps = accumulator.steps() + steps(cursors.len().max(1), layout);
    let (mut terms, mut sum, mut unpaid, mut counted) = (Terms::default(), A::Sum::default(), 0, 0);
    while let Some(key) = heap.peek().map(|top| top.0.clone()) {
        while let Some(mut top) = heap.peek_mut().filter(|top| top.0 == key) {
            let Cursor { term, rest } = &mut cursors[top.1];
            accumulator.add_product(&mut sum, term.1, &rest.1[0]);
            *rest = (&rest.0[1..], &rest.1[1..]);
            unpaid += 1;
            match rest.0.first() {
                Some(next) => top.0 = term.0.times(next),
                None => drop(PeekMut::pop(top)),
            }
        }
        if let Some(c) = accumulator.take(&mut sum) {
            key.write(&mut terms.monomials);
            terms.coefficients.push(c);
        }
        if unpaid >= BATCH || heap.is_empty() {
            output.budget.spend(std::mem::take(&mut unpaid) * steps)?;
            output.grow(terms.coefficients.len() - std::mem::replace(&mut counted, terms.coefficients.len()))?;
        }
    }
    Ok(terms)
}
