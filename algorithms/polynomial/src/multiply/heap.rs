//! Products and exact quotients that merge rows of terms through a heap (Johnson, "Sparse polynomial arithmetic",
//! 1974). For `m <= n` terms they cost O(mn log m), in no more memory than the result.

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bombelli_arith::Ring;
use bombelli_engine::{Budget, Random, Result, parallel, sort_by_key};

use super::TASK_PRODUCTS;
use super::accumulate::Accumulate;
use crate::Polynomial;
use crate::sparse::Terms;
use crate::sparse::layout::{Key, Layout};

/// The most ranges that a product is cut into for threads.
const MAX_TASKS: u64 = 64;
/// The budget is paid once for so many products.
const BATCH: u64 = 1 << 10;

/// What the heap costs for each product.
pub fn steps(rows: usize, layout: Layout) -> u64 {
    u64::from(rows.ilog2() + 2) * (1 + layout.words as u64)
}

/// Watches a result whose size cannot be foreseen.
pub struct Output<'a> {
    pub budget: &'a Budget,
    term_bytes: f64,
    terms: AtomicUsize,
}

impl<'a> Output<'a> {
    pub fn new(term_bytes: f64, budget: &'a Budget) -> Self {
        Self { budget, term_bytes, terms: AtomicUsize::new(0) }
    }

    /// Accounts for more terms. They count twice, for growing vectors and for joining the parts.
    pub fn grow(&self, terms: usize) -> Result<()> {
        let total = self.terms.fetch_add(terms, Relaxed) + terms;
        self.budget.reserve(2.0 * total as f64 * self.term_bytes, "a polynomial that is being computed")
    }
}

type Row<'a, K, I> = (&'a [K], &'a [I]);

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
    let mut random = Random::seeded_by(&(a.len(), b.len()));
    let mut pick = |keys: &[K]| keys[random.below(keys.len() as u64) as usize].clone();
    let mut sample: Vec<K> = (0..8 * tasks).map(|_| pick(a).times(&pick(b))).collect();
    sort_by_key(&mut sample, K::clone);
    let cut = |task: usize| (!task.is_multiple_of(tasks)).then(|| &sample[8 * (tasks - task)]);
    let part = |task| sum_of_products(accumulator, &[operands], [cut(task), cut(task + 1)], layout, output);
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

/// The exact quotient, whose degrees must be `degrees`, if there is one.
pub fn divide<R: Ring, K: Key>(
    a: &Polynomial<R>,
    b: &Polynomial<R>,
    degrees: &[u64],
    over_leading: &dyn Fn(&R::Element) -> Option<R::Element>,
    budget: &Budget,
) -> Result<Option<Terms<R::Element>>> {
    let (ring, layout, guards) = (a.ring(), a.layout(), a.layout().guards());
    let (dividend, divisor) = (a.keys::<K>(), b.keys::<K>());
    let mut ceiling = Vec::new();
    layout.pack(degrees, &mut ceiling);
    let (ceiling, weight) = (K::read(&ceiling), ring.max_weight(b.coefficients()));
    let (mut quotient, mut columns, mut terms) = (Vec::<K>::new(), Vec::<usize>::new(), Terms::default());
    let (mut heap, mut next, mut sum, mut bytes) = (BinaryHeap::<(K, usize)>::new(), 0, R::Sum::default(), 0);
    while let Some(key) = dividend.get(next).max(heap.peek().map(|top| &top.0)).cloned() {
        while let Some(mut top) = heap.peek_mut().filter(|top| top.0 == key) {
            let (row, column) = (top.1, &mut columns[top.1]);
            ring.accumulate(&mut sum, &terms.coefficients[row], &b.coefficients()[*column]);
            *column += 1;
            match divisor.get(*column) {
                Some(monomial) => top.0 = quotient[row].times(monomial),
                None => drop(PeekMut::pop(top)),
            }
        }
        let present = dividend.get(next) == Some(&key);
        let subtracted = ring.settle(&mut sum);
        let rest = if present { ring.sub(&a.coefficients()[next], &subtracted) } else { ring.neg(&subtracted) };
        next += usize::from(present);
        if ring.is_zero(&rest) {
            continue;
        }
        let monomial = key.over(&divisor[0], guards).filter(|monomial| ceiling.over(monomial, guards).is_some());
        let Some((monomial, c)) = monomial.and_then(|monomial| Some((monomial, over_leading(&rest)?))) else {
            return Ok(None);
        };
        budget.spend(divisor.len() as u64 * (steps(heap.len() + 1, layout) + weight * ring.weight(&c)))?;
        bytes += 16 * (ring.weight(&c) + 4 * layout.words as u64);
        budget.reserve(bytes as f64, "a quotient that is being computed")?;
        heap.push((monomial.times(&divisor[1]), quotient.len()));
        monomial.write(&mut terms.monomials);
        terms.coefficients.push(c);
        quotient.push(monomial);
        columns.push(1);
    }
    Ok(Some(terms))
}
