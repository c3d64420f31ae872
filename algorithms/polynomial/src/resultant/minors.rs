//! Determinants by expansion, with each minor computed once (Gentleman and Johnson, "Analysis of algorithms, a case
//! study: determinants of matrices with polynomial entries", 1976), and resultants as those of Bézout's matrix.
//!
//! That is up to n*2^(n-1) products, but one factor is always an entry and nothing is divided. With many variables it
//! is far cheaper than elimination, whose intermediate products dwarf the result.

use std::collections::BTreeMap;

use bombelli_engine::{Budget, Result, parallel};

use crate::{Coefficients, Polynomial};

/// With fewer terms than this in the minors of one size, threads cost more than they save.
const PARALLEL_TERMS: usize = 2000;

/// The determinant of a square matrix of 1 to 64 rows.
pub fn determinant<R: Coefficients>(rows: &[Vec<Polynomial<R>>], budget: &Budget) -> Result<Polynomial<R>> {
    let (ring, variables) = (rows[0][0].ring(), rows[0][0].variables());
    // The minors on the rows so far, by their sets of columns.
    let mut minors = vec![(0u64, Polynomial::one(ring, variables))];
    for row in rows {
        let negated: Vec<Polynomial<R>> = row.iter().map(|entry| -entry).collect();
        let mut products: BTreeMap<u64, Vec<[&Polynomial<R>; 2]>> = BTreeMap::new();
        for (columns, minor) in &minors {
            budget.spend(64 * row.len() as u64)?;
            for j in (0..row.len()).filter(|&j| columns >> j & 1 == 0 && !row[j].is_zero()) {
                let entry = if (columns >> j).count_ones() % 2 == 0 { &row[j] } else { &negated[j] };
                products.entry(columns | 1 << j).or_default().push([entry, minor]);
            }
        }
        let terms: usize = minors.iter().map(|(_, minor)| minor.term_count()).sum();
        budget.reserve(200.0 * terms as f64, "the minors of a matrix")?;
        let expand = |(columns, pairs): (u64, Vec<[&Polynomial<R>; 2]>)| {
            Ok((columns, Polynomial::sum_of_products(&pairs, budget)?))
        };
        minors = parallel::try_map(products, terms >= PARALLEL_TERMS, expand)?;
        minors.retain(|(_, minor)| !minor.is_zero());
    }
    Ok(minors.pop().map_or_else(|| Polynomial::zero(ring, variables), |(_, determinant)| determinant))
}

/// The resultant of two polynomials of degrees from 1 to 64, given by their coefficients.
pub fn resultant<R: Coefficients>(f: &[Polynomial<R>], g: &[Polynomial<R>], budget: &Budget) -> Result<Polynomial<R>> {
    let (m, n) = (f.len() - 1, g.len() - 1);
    if m < n {
        return resultant(g, f, budget).map(|resultant| if m * n % 2 == 1 { -&resultant } else { resultant });
    }
    let zero = Polynomial::zero(f[0].ring(), f[0].variables());
    let shifted = |shift: usize, k: usize| k.checked_sub(shift).and_then(|k| g.get(k)).unwrap_or(&zero);
    // The rows are x^k*g for k below m - n, then the n combinations of f and x^(m-n)*g whose leading terms cancel.
    let mut rows: Vec<Vec<Polynomial<R>>> =
        (0..m - n).map(|shift| (0..m).map(|k| shifted(shift, k).clone()).collect()).collect();
    let mut previous = vec![zero.clone(); m];
    for top in (m - n + 1..=m).rev() {
        let entry = |k: usize| {
            let difference = &f[top].mul(shifted(m - n, k), budget)? - &shifted(m - n, top).mul(&f[k], budget)?;
            Ok(k.checked_sub(1).map_or_else(|| difference.clone(), |below| &difference + &previous[below]))
        };
        previous = (0..m).map(entry).collect::<Result<_>>()?;
        rows.push(previous.clone());
    }
    determinant(&rows, budget)
}
