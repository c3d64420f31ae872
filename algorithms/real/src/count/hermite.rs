//! Hermite's quadratic form, whose signature is the Tarski query (Hermite, 1856).
//!
//! Its entries are the coefficients of the series of f'g/f at infinity. The signature costs n³ operations.

use bombelli_arith::{Dense, Integers, Rationals, Ring};
use bombelli_engine::{Budget, Integer, Rational, Result};

/// The matrix whose entry (i, j) is the sum of `g(a)*a^(i + j)` over the complex roots of `f`, with multiplicity.
pub fn hermite_matrix(g: &Dense<Rationals>, f: &Dense<Rationals>, budget: &Budget) -> Result<Vec<Vec<Rational>>> {
    crate::roots::check_nonzero(f)?;
    let size = f.degree();
    if size == 0 {
        return Ok(Vec::new());
    }
    budget.reserve(64.0 * size as f64 * size as f64, "the Hermite matrix")?;
    let numerator = f.derivative().mul(g, budget)?.rem(f, budget)?.reversed(size);
    let sums = numerator.mul_truncated(&f.reversed(size + 1).reciprocal(2 * size, budget)?, 2 * size, budget)?;
    Ok((0..size).map(|i| (0..size).map(|j| sums.coefficient(i + j)).collect()).collect())
}

pub(super) fn query(g: &Dense<Integers>, f: &Dense<Integers>, budget: &Budget) -> Result<i64> {
    let matrix = hermite_matrix(&g.reduce(&Rationals), &f.reduce(&Rationals), budget)?;
    let edge = matrix.first().into_iter().chain(matrix.last()).flatten();
    let scale = edge.fold(Integer::ONE, |scale, entry| scale.lcm(entry.denom()));
    signature(matrix.iter().map(|row| row.iter().map(|x| x.numer() * (&scale / x.denom())).collect()).collect(), budget)
}

/// The positive eigenvalues less the negative ones of a symmetric matrix, by Bareiss's elimination on both sides.
fn signature(mut rows: Vec<Vec<Integer>>, budget: &Budget) -> Result<i64> {
    let (mut total, mut previous) = (0, Integer::ONE);
    loop {
        let size = rows.len();
        let Some(pivot) = (0..size).find(|&k| !rows[k][k].is_zero()) else {
            // Adding a row and its column to another puts twice their common entry on the diagonal.
            let mut places = (0..size).flat_map(|i| (0..i).map(move |j| (i, j)));
            let Some((i, j)) = places.find(|&(i, j)| !rows[i][j].is_zero()) else { return Ok(total) };
            rows[i] = rows[i].iter().zip(&rows[j]).map(|(a, b)| a + b).collect();
            rows.iter_mut().for_each(|row| row[i] = &row[i] + &row[j]);
            continue;
        };
        let mut top = rows.remove(pivot);
        let lead = top.remove(pivot);
        for row in &mut rows {
            budget.spend(size as u64 * (40 + 3 * Integers.weight(&lead).pow(2)))?;
            let factor = row.remove(pivot);
            row.iter_mut()
                .zip(&top)
                .for_each(|(entry, above)| *entry = (&*entry * &lead - &factor * above) / &previous);
        }
        total += i64::from(lead.sign() * previous.sign());
        previous = lead;
    }
}
