//! The resultant as a problem for interpolation. Euclid's algorithm runs on many points at once, so its steps are
//! operations on vectors and its inversions are shared: O(mn) for each point.

use bombelli_arith::{Dense, Field, Integers, Ring, WordField};
use bombelli_engine::{Budget, Integer, Result};

use crate::Polynomial;
use crate::modular::Determinantal;

/// With fewer points than this, each is solved by itself.
const VECTOR_POINTS: usize = 8;

/// For two polynomials of positive degree in `variable`.
pub fn problem(
    f: &Polynomial<Integers>,
    g: &Polynomial<Integers>,
    variable: usize,
    characteristic: Integer,
    budget: &Budget,
) -> Result<Determinantal> {
    let (a, b) = (f.coefficients_in(variable, budget)?, g.coefficients_in(variable, budget)?);
    let (m, n) = (a.len() as u64 - 1, b.len() as u64 - 1);
    // Bézout's bound holds for each pair of variables.
    let pair_degree = |h: &Polynomial<Integers>, k: usize| {
        (0..h.term_count()).map(|term| h.exponent(term, variable) + h.exponent(term, k)).max().unwrap_or(0)
    };
    let degree = |k: usize| {
        let weighted = |x: u64, y: u64| x.saturating_mul(n).saturating_add(y.saturating_mul(m));
        if k == variable {
            0
        } else {
            weighted(f.degree(k), g.degree(k)).min(weighted(pair_degree(f, k), pair_degree(g, k)) - m.saturating_mul(n))
        }
    };
    let bits = n as f64 * Determinantal::row_bits(&a) + m as f64 * Determinantal::row_bits(&b);
    let kernel = move |field: &WordField, mut values: Vec<Vec<u64>>, budget: &Budget| {
        let second = values.split_off(m as usize + 1);
        resultants(field, values, second, budget)
    };
    Ok(Determinantal {
        degrees: (0..f.variables()).map(degree).collect(),
        entries: [a, b].concat(),
        bits,
        characteristic,
        kernel: Box::new(kernel),
        kernel_steps: m as f64 * n as f64 / 2.0 + 30.0 * m.min(n) as f64,
    })
}

/// The resultant at each point. `a[k]` and `b[k]` hold the coefficients of `x^k` at all points.
fn resultants(field: &WordField, mut a: Vec<Vec<u64>>, mut b: Vec<Vec<u64>>, budget: &Budget) -> Result<Vec<u64>> {
    let count = a[0].len();
    let (mut results, mut finished) = (vec![1; count], vec![None; count]);
    let times = |x: &[u64], y: &[u64]| {
        let mut product = vec![0; count];
        field.add_products(&mut product, x, y);
        product
    };
    let mut negated = false;
    if a.len() < b.len() {
        negated = (a.len() - 1) * (b.len() - 1) % 2 == 1;
        std::mem::swap(&mut a, &mut b);
    }
    loop {
        let (m, n) = (a.len() - 1, b.len() - 1);
        // A point whose degrees differ from those of the others goes on alone, and leaves a harmless 1 behind.
        for point in 0..count {
            if finished[point].is_none() && (b[n][point] == 0 || count < VECTOR_POINTS) {
                let [f, g] = [&a, &b].map(|h| Dense::new(field, h.iter().map(|row| row[point]).collect()));
                let value = field.mul(&results[point], &with_formal_degrees(&f, m, &g, n, budget)?);
                finished[point] = Some(if negated { field.neg(&value) } else { value });
            }
            if finished[point].is_some() {
                b[n][point] = 1;
            }
        }
        if !finished.contains(&None) {
            return Ok(finished.into_iter().flatten().collect());
        }
        budget.spend((count * ((m - n + 1) * (n + 2) / 2 + 12)) as u64)?;
        let mut inverses: Vec<u64> = b[n].iter().map(|leading| field.neg(leading)).collect();
        field.invert_all(&mut inverses);
        while a.len() > n {
            let factors = times(&a.pop().expect("it is longer than b"), &inverses);
            let shift = a.len() - n;
            a[shift..].iter_mut().zip(&b).for_each(|(target, row)| field.add_products(target, row, &factors));
        }
        let vanishes =
            |row: &mut Vec<u64>| row.iter().zip(&finished).all(|(&c, finished)| c == 0 || finished.is_some());
        while a.len() > 1 && a.pop_if(vanishes).is_some() {}
        results = (a.len().saturating_sub(1)..m).fold(results, |results, _| times(&results, &b[n]));
        negated ^= m * n % 2 == 1;
        if n == 0 {
            let signed = |value: u64| if negated { field.neg(&value) } else { value };
            return Ok(finished
                .into_iter()
                .zip(results)
                .map(|(finished, value)| finished.unwrap_or(signed(value)))
                .collect());
        }
        std::mem::swap(&mut a, &mut b);
    }
}

/// The determinant of Sylvester's matrix for the degrees `m >= n`, which may be above the true ones.
fn with_formal_degrees(f: &Dense<WordField>, m: usize, g: &Dense<WordField>, n: usize, budget: &Budget) -> Result<u64> {
    let field = f.ring();
    let (lost, scale) = match (m - f.degree(), n - g.degree()) {
        _ if n == 0 => return Ok(field.pow(&g.leading(), &m.into())),
        (0, lost) => (lost, f.leading()),
        (lost, 0) => (lost, if n % 2 == 1 { field.neg(&g.leading()) } else { g.leading() }),
        _ => return Ok(0),
    };
    Ok(field.mul(&f.resultant(g, budget)?, &field.pow(&scale, &lost.into())))
}
