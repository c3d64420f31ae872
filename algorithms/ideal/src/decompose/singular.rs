//! The singular locus of a reduced variety: where two components meet, or where the Jacobian matrix of one has a rank
//! below its codimension (Eisenbud, "Commutative Algebra", 16.6).
//!
//! Few minors are all computed. There are exponentially many, so otherwise Gaussian elimination on a prime shows either
//! that the rank is low all along it, or that it is full away from the zeros of the pivots, which are searched in turn.

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::Polynomial;

use super::{Variety, intersection, primes, radical};
use crate::strategy::Context;
use crate::{Basis, Ground, cleared};

/// Up to this many minors are all computed.
const FEW_MINORS: f64 = 400.0;

type Rows<T> = Vec<Vec<T>>;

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
    intersection(shell, &primes::largest(parts.collect::<Result<_>>()?, cx)?, cx)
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
    let occurring: Vec<usize> = (0..order.variables()).filter(|&k| members.iter().any(|f| f.degree(k) > 0)).collect();
    let jacobian: Rows<_> = members.iter().map(|f| occurring.iter().map(|&k| f.derivative(k)).collect()).collect();
    let choices = |n: usize| (0..rank).map(|k| (n - k) as f64 / (k + 1) as f64).product::<f64>();
    if rank == 0 {
        return Ok(Vec::new());
    } else if choices(members.len()) * choices(occurring.len()) <= FEW_MINORS {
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

fn minors<R: Ground>(matrix: &Rows<Polynomial<R>>, size: usize, budget: &Budget) -> Result<Vec<Polynomial<R>>> {
    let subsets = |count: usize| {
        (0..size).fold(vec![Vec::new()], |subsets: Rows<usize>, place| {
            let extend = |subset: &Vec<usize>| {
                let next = subset.last().map_or(0, |last| last + 1)..=count - size + place;
                next.map(|k| [&subset[..], &[k]].concat()).collect::<Vec<_>>()
            };
            subsets.iter().flat_map(extend).collect()
        })
    };
    let mut minors = Vec::new();
    for rows in subsets(matrix.len()) {
        for columns in subsets(matrix[0].len()) {
            let row = |&i: &usize| columns.iter().map(|&j| matrix[i][j].clone()).collect();
            minors.push(Polynomial::determinant(&rows.iter().map(row).collect::<Rows<_>>(), budget)?);
        }
    }
    Ok(minors)
}

/// The distinct pivots of `rank` steps of elimination modulo a prime, unless the rank is lower there.
fn pivots<R: Ground>(
    matrix: &Rows<Polynomial<R>>,
    rank: usize,
    prime: &Basis<R>,
    budget: &Budget,
) -> Result<Option<Vec<Polynomial<R>>>> {
    let (mut pivots, mut product) = (Vec::new(), prime.whole().members.swap_remove(0));
    let mut rows: Rows<_> = matrix.iter().map(|row| reduced(row, &product, prime, budget)).collect::<Result<_>>()?;
    for _ in 0..rank {
        let places = (0..rows.len()).flat_map(|i| (0..matrix[0].len()).map(move |j| (i, j)));
        let size = |&(i, j): &(usize, usize)| {
            let entry = &rows[i][j];
            (!pivots.contains(&entry.normalized()), entry.term_count(), entry.total_degree())
        };
        budget.spend(64 * (rows.len() * matrix[0].len()) as u64)?;
        let Some((i, j)) = places.filter(|&(i, j)| !rows[i][j].is_zero()).min_by_key(size) else { return Ok(None) };
        let top = rows.swap_remove(i);
        product = product.mul(&top[j], budget)?;
        for row in rows.iter_mut().filter(|row| !row[j].is_zero()) {
            let entry =
                |(a, b): (&Polynomial<R>, &Polynomial<R>)| Ok(&a.mul(&top[j], budget)? - &b.mul(&row[j], budget)?);
            *row = reduced(&row.iter().zip(&top).map(entry).collect::<Result<Vec<_>>>()?, &product, prime, budget)?;
        }
        if !pivots.contains(&top[j].normalized()) {
            pivots.push(top[j].normalized());
        }
    }
    Ok(Some(pivots))
}

/// The normal forms of a row, without their denominators and what they all share with `unit`.
fn reduced<R: Ground>(
    row: &[Polynomial<R>],
    unit: &Polynomial<R>,
    prime: &Basis<R>,
    budget: &Budget,
) -> Result<Vec<Polynomial<R>>> {
    let row = cleared(&prime.normal_forms(row, budget)?, budget)?;
    let common = row.iter().try_fold(unit.clone(), |gcd, f| gcd.gcd(f, budget))?;
    row.iter().map(|f| f.div_known(&common, budget)).collect()
}
