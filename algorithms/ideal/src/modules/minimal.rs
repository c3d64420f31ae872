//! Generators of which none can be dropped.
//!
//! Homogeneous ones are taken by rising degree, each if it is independent modulo those taken so far. That needs bases
//! only up to its degree, and gives as few as possible (Kreuzer and Robbiano, "Computational Commutative Algebra 2",
//! 4.6). Others are then tried one by one against the rest, at the cost of a basis each.

use bombelli_engine::{Budget, Result, sort_by_key};
use bombelli_polynomial::Polynomial;

use crate::divide::find_remainder;
use crate::exact::{buchberger, with_domain};
use crate::f4::Task;
use crate::strategy::{self, Context};
use crate::{Ground, Ideal, Options, Order};

impl<R: Ground> Ideal<R> {
    /// The rising positions of some generators that generate the whole, and of which none can be dropped.
    pub fn minimal_generators(&self, order: &Order, options: Options, budget: &Budget) -> Result<Vec<usize>> {
        let mut kept = irredundant(self.generators(), &order.standard(), Context { options, budget })?;
        kept.sort_unstable();
        Ok(kept)
    }
}

/// The positions of such generators, by rising degree in the grading of `order`.
pub fn irredundant<R: Ground>(generators: &[Polynomial<R>], order: &Order, cx: Context) -> Result<Vec<usize>> {
    let is_homogeneous = generators.iter().all(|f| order.is_homogeneous(f));
    let chosen = |positions: &[usize]| positions.iter().map(|&k| generators[k].clone()).collect::<Vec<_>>();
    let basis = |positions: &[usize], highest: u64| {
        let task = Task { highest: if is_homogeneous { highest } else { u64::MAX }, ..Task::new(order) };
        strategy::basis_for(&chosen(positions), task, cx.options, cx.budget)
    };
    let degrees: Vec<u64> = generators.iter().map(|f| order.degree(f)).collect();
    let (mut rising, mut kept): (Vec<usize>, _) = ((0..generators.len()).collect(), Vec::new());
    sort_by_key(&mut rising, |&k| degrees[k]);
    for alike in rising.chunk_by(|&a, &b| degrees[a] == degrees[b]) {
        let (lower, candidates) = (basis(&kept, degrees[alike[0]])?, chosen(alike));
        let found = with_domain!(candidates[0], order, domain => {
            buchberger::independent(domain, &lower, &candidates, order, cx.budget)
        })?;
        kept.extend(found.into_iter().map(|k| alike[k]));
    }
    for place in (0..kept.len()).rev().filter(|_| !is_homogeneous) {
        let others = [&kept[..place], &kept[place + 1..]].concat();
        if find_remainder(&chosen(&[kept[place]]), &basis(&others, u64::MAX)?, order, true, cx.budget)?.is_some() {
            kept = others;
        }
    }
    Ok(kept)
}
