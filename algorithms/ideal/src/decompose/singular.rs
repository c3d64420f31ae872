//! The singular locus of a reduced variety: where two components meet, or where the Jacobian matrix of one has a rank
//! below its codimension (Eisenbud, "Commutative Algebra", 16.6).
//!
//! Few minors are all computed. There are exponentially many, so otherwise Gaussian elimination on a prime shows either
//! that the rank is low all along it, or that it is full away from the zeros of the pivots, which are searched in turn.

use bombelli_engine::Result;
use bombelli_polynomial::Polynomial;

use super::jacobian::{self, minors, pivots};
use super::{Variety, intersection, primes, radical};
use crate::strategy::Context;
use crate::{Basis, Ground};

/// Up to this many minors are all computed.
const FEW_MINORS: f64 = 400.0;

pub fn locus<R: Ground>(shell: &Basis<R>, generators: &[Polynomial<R>], cx: Context) -> Result<Basis<R>> {
    let (components, mut parts) = (primes::minimal(shell, generators, cx)?, Vec::new());
    // Distinct points do not meet.
    for (k, component) in components.iter().enumerate().filter(|(_, component)| component.dimension > 0) {
        for other in components[k + 1..].iter().filter(|other| other.dimension > 0) {
            parts.push(radical(shell, &[&component.basis.members[..], &other.basis.members].concat(), cx)?);
        }
        parts.extend(low_rank(component, generators, cx)?);
    }
    let parts = parts.into_iter().filter_map(|part| Variety::new(part, cx.budget).transpose());
    intersection(shell, &primes::largest(parts.collect::<Result<_>>()?, false, cx)?, cx)
}

/// Radical ideals whose zeros are the singular points of a prime. The `given` generators may be few, and generate it.
fn low_rank<R: Ground>(prime: &Variety<R>, given: &[Polynomial<R>], cx: Context) -> Result<Vec<Basis<R>>> {
    let (basis, order) = (&prime.basis, &prime.basis.order);
    // The leading variable of a linear member occurs in no other, so that member adds 1 to the rank everywhere.
    let mut members: Vec<_> = basis.members.iter().filter(|f| order.degree(f) > 1).cloned().collect();
    let mut rank = prime.codimension() - (basis.members.len() - members.len());
    if given.len() == prime.codimension() && rank < members.len() && basis.generated(given, cx)? == *basis {
        (members, rank) = (given.to_vec(), given.len());
    }
    let jacobian = jacobian::of(&members, order.variables(), cx.budget)?;
    let choices = |n: usize| (0..rank).map(|k| (n - k) as f64 / (k + 1) as f64).product::<f64>();
    if rank == 0 {
        return Ok(Vec::new());
    } else if choices(members.len()) * choices(jacobian[0].len()) <= FEW_MINORS {
        let generators = [basis.members.clone(), minors(&jacobian, rank, cx.budget)?].concat();
        return Ok(vec![radical(basis, &generators, cx)?]);
    }
    let (mut open, mut seen, mut singular) = (vec![prime.clone()], Vec::new(), Vec::new());
    // The largest varieties go first, since those inside them need no search of their own.
    while let Some(next) = (0..open.len()).max_by_key(|&k| open[k].dimension).map(|k| open.swap_remove(k)) {
        cx.budget.spend(16 * (open.len() + seen.len()) as u64)?;
        if seen.contains(&next.basis.members) || primes::lies_in_any(&next, &singular, cx)? {
            continue;
        }
        seen.push(next.basis.members.clone());
        let Some(pivots) = pivots(&jacobian, rank, &next.basis, cx.budget)? else {
            singular.push(next);
            continue;
        };
        for pivot in pivots {
            let generators = [&next.basis.members[..], &[pivot]].concat();
            open.extend(primes::minimal_above(&generators, next.codimension() + 1, basis, cx)?);
        }
    }
    Ok(singular.into_iter().map(|variety| variety.basis).collect())
}
