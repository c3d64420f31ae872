//! Jacobian matrices: their minors, and their rank along a prime by elimination free of fractions.

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::Polynomial;

use crate::{Basis, Ground, cleared};

type Rows<T> = Vec<Vec<T>>;

/// The derivatives of each polynomial by those of the first `variables` that occur in any.
pub fn of<R: Ground>(polynomials: &[Polynomial<R>], variables: usize, budget: &Budget) -> Result<Rows<Polynomial<R>>> {
    let degrees: Vec<_> = polynomials.iter().map(Polynomial::degrees).collect();
    let occurring: Vec<usize> = (0..variables).filter(|&k| degrees.iter().any(|degrees| degrees[k] > 0)).collect();
    let row = |f: &Polynomial<R>| {
        budget.spend((occurring.len() * f.term_count() * (32 + variables)) as u64)?;
        Ok(occurring.iter().map(|&k| f.derivative(k)).collect())
    };
    polynomials.iter().map(row).collect()
}

/// The determinants of all square parts of one size.
pub fn minors<R: Ground>(matrix: &Rows<Polynomial<R>>, size: usize, budget: &Budget) -> Result<Vec<Polynomial<R>>> {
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
///
/// The matrix has at least that rank at each point of the prime where no pivot vanishes.
pub fn pivots<R: Ground>(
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
