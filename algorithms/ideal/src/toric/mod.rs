//! Lattice ideals by project and lift (Hemmecke and Malkin, "Computing generating sets of lattice ideals and Markov
//! bases of lattices", 2009).
//!
//! A binomial is the vector of its exponents. Once enough variables are set to 1, the others are units, and the ideal
//! needs no saturation. The variables then come back one by one: for free if a lattice vector shows that the variable is
//! a unit too, and otherwise by a Gröbner basis for an order that has it in the tails only.

mod completion;
mod cone;
#[cfg(test)]
mod tests;
mod trie;

use bombelli_arith::Integers;
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Integer, Rational, Result};
use bombelli_lattice::{Row, hermite_form, lll, subtract_multiple};
use bombelli_polynomial::Polynomial;

use crate::Order;
use crate::order::Key;
use completion::{Stage, Vector, complete, narrowed};
use cone::{Bound, Cone};

/// The reduced Gröbner basis of the binomials `x^u - x^v` for which `u - v` is in the lattice of `rows`, by rising
/// leading monomial. Each row has an entry for each variable of `order`.
pub fn lattice_ideal(rows: Vec<Row>, order: &Order, budget: &Budget) -> Result<Vec<Polynomial<Integers>>> {
    let (n, basis) = (order.variables(), lll(rows, &Rational::ratio(99, 100), budget)?);
    let vectors = match basis.len() {
        0 => Vec::new(),
        rank if rank == n && order.is_lex_from(0) => lex_basis(&basis, budget)?,
        _ => project_and_lift(&basis, order, budget)?,
    };
    let binomial = |vector: &Vector| {
        budget.spend(16 * n as u64)?;
        let side = |sign: i64| vector.iter().map(|&entry| (sign * entry).max(0).unsigned_abs()).collect::<Vec<_>>();
        let [lead, tail] = [1, -1].map(|sign| Polynomial::monomial(&Integers, &side(sign), Integer::ONE));
        Ok(&lead - &tail)
    };
    vectors.iter().map(binomial).collect()
}

/// For a lattice of full rank, the lexicographic basis is the Hermite form with the other signs above the pivots.
fn lex_basis(basis: &[Row], budget: &Budget) -> Result<Vec<Vector>> {
    let form = hermite_form(basis, budget)?;
    let vector = |k: usize| {
        let mut row = form[k].clone();
        for (j, lower) in form.iter().enumerate().skip(k + 1) {
            let factor = -(-&row[j]).div_floor(&lower[j]);
            subtract_multiple(&mut row, lower, &factor, budget)?;
        }
        narrowed(&row)
    };
    (0..form.len()).rev().map(vector).collect()
}

fn project_and_lift(basis: &[Row], order: &Order, budget: &Budget) -> Result<Vec<Vector>> {
    let n = order.variables();
    let mut cone = Cone::new(basis, budget)?;
    let mut vectors: Vec<Vector> = basis.iter().map(|row| narrowed(row)).collect::<Result<_>>()?;
    vectors.push(narrowed(&cone.positive_vector(basis, budget)?)?);
    let mut stage = Stage { variables: cone.variables(), weights: Vec::new(), grading: vec![0.0; n] };
    let mut is_basis = false;
    while stage.variables.len() < n {
        let mut bounded = None;
        for variable in 0..n {
            if !cone.has(variable) {
                match cone.bound(variable, budget)? {
                    Bound::Ray(ray) => {
                        vectors.push(narrowed(&ray)?);
                        cone.restrict(variable);
                    }
                    Bound::Grading(_) => _ = bounded.get_or_insert(variable),
                }
            }
        }
        (stage.variables, is_basis) = (cone.variables(), bounded.is_some());
        if let Some(variable) = bounded {
            cone.extend_grading(&mut stage.grading, budget)?;
            let degree = stage.variables.iter().map(|&variable| (variable, 1)).collect();
            let reversed = stage.variables.iter().rev().map(|&variable| vec![(variable, -1)]);
            stage.weights = [vec![(variable, -1)], degree].into_iter().chain(reversed).collect();
            vectors = complete(vectors, &stage, budget)?;
            cone.restrict(variable);
            stage.variables = cone.variables();
        }
    }
    cone.extend_grading(&mut stage.grading, budget)?;
    stage.weights = order.keys().iter().map(weights).collect();
    // A basis for one order is one for any other that gives it the same leading monomials.
    if !is_basis || vectors.iter_mut().any(|vector| stage.orient(vector) < 0) {
        vectors = complete(vectors, &stage, budget)?;
    }

    let lead = |vector: &Vector| vector.iter().map(|&entry| entry.max(0)).collect::<Vector>();
    bombelli_engine::sort_by_key(&mut vectors, |vector| stage.products(&lead(vector)).collect::<Vec<_>>());
    Ok(vectors)
}

fn weights(key: &Key) -> Vec<(usize, i64)> {
    match *key {
        Key::Weighted(ref weights) => weights.iter().map(|&weight| weight as i64).enumerate().collect(),
        Key::Exponent { variable, reversed } => vec![(variable, if reversed { -1 } else { 1 })],
    }
}
