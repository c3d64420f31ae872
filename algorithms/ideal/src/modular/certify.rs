//! A basis over Q with a proof (Arnold, "Modular algorithms for computing Gröbner bases", 2003, theorem 7.1).
//!
//! Let I be homogeneous, and G a Gröbner basis of an ideal above I whose leading monomials are leading monomials of I
//! modulo some prime. In each degree I is at least as large as its image, hence as the ideal of G, so the two are equal.
//! That argument fails for other ideals, so the generators are made homogeneous first. The exact reduction of every
//! S-polynomial is the main cost.

use bombelli_arith::{Integers, Ring};
use bombelli_engine::{Budget, Error, Limit, Result};
use bombelli_polynomial::Polynomial;

use crate::Order;
use crate::exact::{Constants, buchberger};
use crate::f4::Task;

/// What [`basis`](super::basis) returns for `task`, proved.
pub fn proved_basis(
    generators: &[Polynomial<Integers>],
    task: Task,
    budget: &Budget,
) -> Result<Vec<Polynomial<Integers>>> {
    let (domain, mut primes) = (Constants(Integers), super::primes_for(generators));
    let (order, generators) = match task.dehomogenize {
        true => (task.order.clone(), generators.to_vec()),
        false => {
            (task.order.homogenized(), generators.iter().map(|f| homogenized(f, task.order)).collect::<Result<_>>()?)
        }
    };
    let basis = loop {
        let candidate =
            super::basis(&generators, Task { series: task.series, ..Task::new(&order) }, &mut primes, budget)?;
        budget.report("certify", &[("members", candidate.len() as u64)]);
        if buchberger::is_basis_above(&domain, &candidate, &generators, &order, budget)? {
            break candidate;
        }
    };
    let last = order.variables() - 1;
    let affine = |f: &Polynomial<Integers>| {
        f.map_exponents(task.order.variables(), |old, new| {
            new.fill(0);
            new[..last].copy_from_slice(&old[..last]);
        })
    };
    let is_kept = |f: &&Polynomial<Integers>| f.degrees()[..task.eliminated].iter().all(|&degree| degree == 0);
    buchberger::interreduce(&domain, &basis.iter().filter(is_kept).map(affine).collect::<Vec<_>>(), task.order, budget)
}

/// `f` with one more variable, which makes it homogeneous for [`Order::homogenized`].
pub fn homogenized<R: Ring>(f: &Polynomial<R>, order: &Order) -> Result<Polynomial<R>> {
    let (variables, positions) = (f.variables(), order.positions());
    if f.total_degree() >> 63 != 0 {
        return Err(Error::limit(Limit::Size, "the degree of a monomial must stay below 2^63"));
    }
    let degree = |exponents: &[u64]| exponents.iter().sum::<u64>() - exponents[positions.clone()].iter().sum::<u64>();
    let top = f.terms().map(|(exponents, _)| degree(&exponents)).max().unwrap_or(0);
    Ok(f.map_exponents(variables + 1, |old, new| {
        new[..variables].copy_from_slice(old);
        new[variables] = top - degree(old);
    }))
}
