//! Real radicals (Becker and Neuhaus, "Computation of real radicals of polynomial ideals", 1993).
//!
//! The real radical is the intersection of the real primes above an ideal. A minimal prime is real if it has a smooth
//! real point. The real points of any other lie in its singular locus, where the search goes on.
//!
//! A prime is real exactly when its function field has an ordering, and that field is the same whether a parameter or
//! an algebraic number counts as a coefficient or as one more coordinate. So every question is one over Q.

mod prime;
#[cfg(test)]
mod tests;

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Result};
use bombelli_ideal::{Basis, Ideal, Options, Order, Solutions};

use crate::count_real_roots;
use crate::formula::Sparse;
use prime::{Prime, Reality};

/// The real radical of an ideal in the variables of `order`. The others are parameters, in any ordering of their field.
pub fn real_radical(
    ideal: &Ideal<Integers>,
    order: &Order,
    options: Options,
    budget: &Budget,
) -> Result<Basis<Integers>> {
    let Some(all) = ideal.generators().first().map(Sparse::variables) else {
        return ideal.basis(order, options, budget);
    };
    let primes = real_primes(ideal, order.variables(), usize::MAX, options, budget)?;
    let primes: Vec<Ideal<Integers>> = primes.iter().map(Ideal::from).collect();
    match primes.split_first() {
        Some((first, others)) => first.intersect(others, order, options, budget),
        None => ideal.with([Sparse::one(&Integers, all)]).basis(order, options, budget),
    }
}

/// Whether polynomials in so many variables have a common real zero. The answer is proved.
pub(crate) fn has_real_zero(system: Vec<Sparse>, variables: usize, budget: &Budget) -> Result<bool> {
    if system.iter().all(Sparse::is_constant) {
        return Ok(system.iter().all(Sparse::is_zero));
    }
    let (options, order) = (Options::PROVED, Order::grevlex(variables));
    let basis = Ideal::new(&Integers, variables, system).basis(&order, options, budget)?;
    Ok(match basis.dimension(budget)? {
        None => false,
        Some(0) => has_real_solution(&Solutions::new(Ideal::from(&basis), variables, options, budget)?, budget)?.0,
        Some(_) => !real_primes(&Ideal::from(&basis), variables, 1, options, budget)?.is_empty(),
    })
}

/// Whether one of finitely many solutions is real, and whether all are simple.
fn has_real_solution(solutions: &Solutions<Integers>, budget: &Budget) -> Result<(bool, bool)> {
    let minimal = solutions.rur(budget)?.minimal.to_dense(0, budget)?;
    Ok((count_real_roots(&minimal, budget)? > 0, *solutions.count() == minimal.degree().into()))
}

/// The minimal real primes above an ideal, by falling dimension, and at most so many as are `wanted`.
fn real_primes(
    ideal: &Ideal<Integers>,
    variables: usize,
    wanted: usize,
    options: Options,
    budget: &Budget,
) -> Result<Vec<Basis<Integers>>> {
    let order = Order::grevlex(variables);
    // The primes that wait, by their dimension. Those that one leads to have a lower dimension.
    let mut waiting: Vec<Vec<Basis<Integers>>> = vec![Vec::new(); variables + 1];
    let decompose = |ideal: &Ideal<Integers>, waiting: &mut Vec<Vec<Basis<Integers>>>| -> Result<()> {
        for prime in ideal.minimal_primes(&order, options, budget)? {
            let peers = &mut waiting[prime.dimension(budget)?.unwrap_or(0)];
            budget.spend(20 * peers.len() as u64)?;
            if !peers.contains(&prime) {
                peers.push(prime);
            }
        }
        Ok(())
    };
    decompose(ideal, &mut waiting)?;
    let mut real: Vec<Basis<Integers>> = Vec::new();
    while let Some(primes) = waiting.pop() {
        let (dimension, larger) = (waiting.len(), real.len());
        'primes: for basis in primes {
            budget.report("real primes", &[("dimension", dimension as u64), ("found", real.len() as u64)]);
            for other in &real[..larger] {
                if basis.contains_all(other.members(), budget)? {
                    continue 'primes;
                }
            }
            match (Prime { basis: &basis, options }).reality(budget)? {
                Reality::Real => real.push(basis),
                Reality::Within(more) if dimension > 0 => decompose(&Ideal::from(&basis).with(more), &mut waiting)?,
                Reality::Within(_) => {}
            }
            if real.len() == wanted {
                return Ok(real);
            }
        }
    }
    Ok(real)
}
