//! Products and exact quotients summed in a hash table, one range of monomials at a time so that it stays in cache
//! (after Gastineau and Laskar, "Highly scalable multiplication for distributed sparse multivariate polynomials on
//! many-core systems", 2013). Each product of terms costs one lookup, and only distinct monomials are sorted.

use std::collections::BinaryHeap;

use bombelli_arith::Ring;
use bombelli_engine::interrupt::tick;
use bombelli_engine::{Budget, HashMap, Result, parallel};

use super::accumulate::Accumulate;
use super::ranges::{Cuts, MAX_TASKS, Output, Row};
use crate::Polynomial;
use crate::sparse::Terms;
use crate::sparse::layout::{Key, Layout};

/// The products of terms in a range of a product.
const RANGE_PRODUCTS: u64 = 1 << 14;
/// A larger product has longer ranges.
const MAX_RANGES: u64 = 1 << 15;
/// The terms of the dividend in a range of a division. The first ranges are shorter, so that a failure comes cheap.
const RANGE_TERMS: usize = 1 << 11;

/// What the table costs for each product.
pub fn steps(layout: Layout) -> u64 {
    6 * (1 + layout.words as u64)
}

pub fn multiply<A: Accumulate, K: Key>(
    accumulator: &A,
    [(a, x), (b, y)]: [Row<'_, K, A::Input>; 2],
    layout: Layout,
    output: &Output,
) -> Result<Terms<A::Output>> {
    // Each range visits every row, so it must hold several products for each.
    let products = a.len() as u64 * b.len() as u64;
    let ranges = (products / RANGE_PRODUCTS.max(8 * a.len() as u64)).clamp(1, MAX_RANGES) as usize;
    let (cuts, steps, share) =
        (Cuts::new(a, b, ranges), accumulator.steps() + steps(layout), ranges.div_ceil(MAX_TASKS as usize));
    let task = |first: usize| {
        let start =
            |left: &K| cuts.above(first).map_or(0, |upper| b.partition_point(|right| left.times(right) >= *upper));
        let mut columns: Vec<usize> = a.iter().map(start).collect();
        let (mut slots, mut sums, mut terms) = (HashMap::<K, u32>::default(), Vec::new(), Terms::default());
        for range in first..ranges.min(first + share) {
            let (lower, mut unpaid) = (cuts.above(range + 1), 0);
            for ((left, factor), column) in a.iter().zip(x).zip(&mut columns) {
                let (start, mut end) = (*column, *column);
                for (right, c) in b[start..].iter().zip(&y[start..]) {
                    let (key, fresh) = (left.times(right), slots.len());
                    if lower.is_some_and(|lower| key < *lower) {
                        break;
                    }
                    if fresh == sums.len() {
                        sums.push(A::Sum::default());
                    }
                    accumulator.add_product(&mut sums[*slots.entry(key).or_insert(fresh as u32) as usize], factor, c);
                    end += 1;
                }
                (*column, unpaid) = (end, unpaid + (end - start) as u64 * steps);
                if unpaid >= RANGE_PRODUCTS {
                    output.budget.spend(std::mem::take(&mut unpaid))?;
                }
            }
            output.budget.spend(unpaid)?;
            output.grow(slots.len())?;
            for (key, slot) in drain_sorted(&mut slots).into_iter().rev() {
                if let Some(c) = accumulator.take(&mut sums[slot as usize]) {
                    key.write(&mut terms.monomials);
                    terms.coefficients.push(c);
                }
            }
        }
        Ok(terms)
    };
    Ok(Terms::concatenate(parallel::try_map((0..ranges).step_by(share), true, task)?))
}

#[inline(never)]
fn drain_sorted<K: Key>(slots: &mut HashMap<K, u32>) -> Vec<(K, u32)> {
    let mut entries: Vec<_> = slots.drain().collect();
    entries.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    entries
}

/// The quotient so far times the divisor, within one range of monomials.
struct Subtrahend<'a, R: Ring, K> {
    ring: &'a R,
    divisor: Row<'a, K, R::Element>,
    /// The least monomial of the range, unless it is the last.
    lower: Option<&'a K>,
    /// Where each monomial has its sum. Those of the dividend come first, in their order.
    slots: HashMap<K, u32>,
    sums: Vec<R::Sum>,
    /// The monomials that the dividend lacks.
    strays: BinaryHeap<(K, u32)>,
}

impl<R: Ring, K: Key> Subtrahend<'_, R, K> {
    /// Adds a term times the terms of the divisor from `column` to the end of the range, and returns the next column.
    fn add_row(&mut self, monomial: &K, factor: &R::Element, mut column: usize) -> usize {
        for (right, c) in self.divisor.0[column..].iter().zip(&self.divisor.1[column..]) {
            let key = monomial.times(right);
            if self.lower.is_some_and(|lower| key < *lower) {
                break;
            }
            let slot = match self.slots.get(&key) {
                Some(&slot) => slot,
                None => {
                    self.strays.push((key.clone(), self.slots.len() as u32));
                    self.open(key)
                }
            };
            self.ring.accumulate(&mut self.sums[slot as usize], factor, c);
            column += 1;
        }
        column
    }

    fn open(&mut self, key: K) -> u32 {
        let slot = self.slots.len();
        if slot == self.sums.len() {
            self.sums.push(R::Sum::default());
        }
        self.slots.insert(key, slot as u32);
        slot as u32
    }
}

/// The exact quotient, whose degrees must be `degrees`, if there is one. The dividend's monomials are in order already,
/// so only those that cancel pass through a heap.
pub fn divide<R: Ring, K: Key>(
    a: &Polynomial<R>,
    b: &Polynomial<R>,
    degrees: &[u64],
    over_leading: &dyn Fn(&R::Element) -> Option<R::Element>,
    budget: &Budget,
) -> Result<Option<Terms<R::Element>>> {
    let (ring, layout, guards) = (a.ring(), a.layout(), a.layout().guards());
    let (dividend, divisor, mut ceiling) = (a.keys::<K>(), b.keys::<K>(), Vec::new());
    layout.pack(degrees, &mut ceiling);
    let (ceiling, weight) = (K::read(&ceiling), ring.max_weight(b.coefficients()));
    let mut subtrahend = Subtrahend {
        ring,
        divisor: (&divisor[..], b.coefficients()),
        lower: None,
        slots: HashMap::default(),
        sums: Vec::new(),
        strays: BinaryHeap::new(),
    };
    // A row is a term of the quotient, with its position and the next term of the divisor that it has to meet.
    let (mut rows, mut terms) = (Vec::<(K, usize, usize)>::new(), Terms::<R::Element>::default());
    let (mut start, mut bytes) = (0, 0);
    while start < dividend.len() {
        let range = &dividend[start..dividend.len().min(start + (start + 32).min(RANGE_TERMS).max(rows.len() / 2))];
        subtrahend.lower = range.last().filter(|_| start + range.len() < dividend.len());
        subtrahend.slots.clear();
        range.iter().for_each(|key| _ = subtrahend.open(key.clone()));
        for (monomial, term, column) in &mut rows {
            let first = *column;
            *column = subtrahend.add_row(monomial, &terms.coefficients[*term], first);
            tick((*column - first) as u64 * (steps(layout) + weight));
        }
        budget.spend(8 * range.len() as u64 + rows.len() as u64)?;
        let mut next = 0;
        loop {
            let stray = subtrahend.strays.peek().is_some_and(|(key, _)| Some(key) > range.get(next));
            let (key, rest) = match stray.then(|| subtrahend.strays.pop()).flatten() {
                Some((key, slot)) => (key, ring.neg(&ring.settle(&mut subtrahend.sums[slot as usize]))),
                None if next == range.len() => break,
                None => {
                    let rest = ring.sub(&a.coefficients()[start + next], &ring.settle(&mut subtrahend.sums[next]));
                    next += 1;
                    (range[next - 1].clone(), rest)
                }
            };
            if ring.is_zero(&rest) {
                continue;
            }
            let monomial = key.over(&divisor[0], guards).filter(|monomial| ceiling.over(monomial, guards).is_some());
            let Some((monomial, c)) = monomial.and_then(|monomial| Some((monomial, over_leading(&rest)?))) else {
                return Ok(None);
            };
            budget.spend(divisor.len() as u64 * (steps(layout) / 2 + weight * ring.weight(&c)))?;
            bytes += 16 * (ring.weight(&c) + 4 * layout.words as u64);
            let pending = subtrahend.sums.len() * 2 * (size_of::<R::Sum>() + 2 * size_of::<K>());
            budget.reserve((bytes + pending as u64) as f64, "a quotient that is being computed")?;
            monomial.write(&mut terms.monomials);
            let column = subtrahend.add_row(&monomial, &c, 1);
            rows.push((monomial, terms.coefficients.len(), column));
            terms.coefficients.push(c);
        }
        rows.retain(|&(_, _, column)| column < divisor.len());
        start += range.len();
    }
    Ok(Some(terms))
}
