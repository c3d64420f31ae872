//! Whether a polynomial takes both signs.
//!
//! A product of distinct irreducible polynomials keeps its sign exactly when each of them does, and an irreducible one
//! does exactly when its real zeros have codimension 2 or more. So only open cells matter, and all samples are rational.

mod open_cells;
#[cfg(test)]
mod tests;

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Result};

use crate::count_real_roots;
use crate::formula::{Poly, Signs, Sparse, Table};
use crate::satisfy::satisfy;
use crate::turns::Turns;
use open_cells::Search;

/// The allowance of the first turn of the decomposition.
const FIRST_STEPS: u64 = 1 << 26;
/// The general solver gets this fraction of each allowance.
const SOLVER_SHARE: u64 = 8;

/// Whether `f` is at least 0 at every real point.
pub fn is_nonnegative(f: &Sparse, budget: &Budget) -> Result<bool> {
    if f.leading_coefficient().is_negative() {
        return Ok(false);
    }
    if f.is_constant() {
        return Ok(true);
    }
    if let [variable] = f.occurring()[..] {
        return Ok(!changes_sign_on_line(f, variable, false, budget)?);
    }
    let table = Table::new(f.variables());
    for (factor, multiplicity) in table.polys.factor(f, budget)? {
        if multiplicity % 2 == 1 && takes_both_signs(&table, &factor, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The product of the distinct irreducible factors that take both signs, up to its sign. It is 0 for 0.
pub fn real_part(f: &Sparse, budget: &Budget) -> Result<Sparse> {
    if f.is_zero() {
        return Ok(f.clone());
    }
    let (table, mut kept) = (Table::new(f.variables()), Vec::new());
    for factor in table.polys.distinct_factors(f, budget)? {
        if takes_both_signs(&table, &factor, budget)? {
            kept.push(factor);
        }
    }
    Sparse::product(&Integers, f.variables(), kept.iter().map(|factor| &factor.sparse), budget)
}

/// For an irreducible `g`. Where the decomposition is slow, descent or intervals may settle the question sooner.
fn takes_both_signs(table: &Table, g: &Poly, budget: &Budget) -> Result<bool> {
    let (mut search, everywhere) = (Search::new(table), vec![false; table.variables]);
    // Its leading coefficient is positive, and so are some of its values.
    let is_negative = table.poly_atom(g, Signs::NEGATIVE);
    for steps in Turns::starting_at(FIRST_STEPS).filter(|_| g.degrees.len() > 2) {
        if let Some(answer) = budget.attempt(steps, |budget| search.takes_both_signs(g, &everywhere, budget))? {
            return Ok(answer);
        }
        if let Some(point) = budget.attempt(steps / SOLVER_SHARE, |budget| satisfy(table, &is_negative, budget))? {
            return Ok(point.is_some());
        }
    }
    search.takes_both_signs(g, &everywhere, budget)
}

/// Whether a polynomial in `variable` alone has a root of odd multiplicity, or a positive one if `is_positive`.
fn changes_sign_on_line(f: &Sparse, variable: usize, is_positive: bool, budget: &Budget) -> Result<bool> {
    let has_root = |f: &Sparse| -> Result<bool> {
        let f = if is_positive { f.shifted_down(&f.low_degrees()) } else { f.clone() };
        let dense = f.to_dense(variable, budget)?;
        Ok(count_real_roots(&if is_positive { dense.inflated(2) } else { dense }, budget)? > 0)
    };
    if f.is_constant() {
        return Ok(false);
    }
    if !is_positive && f.degree(variable) % 2 == 1 {
        return Ok(true);
    }
    for (part, multiplicity) in f.squarefree(budget)?.factors {
        if multiplicity % 2 == 1 && has_root(&part)? {
            return Ok(true);
        }
    }
    Ok(false)
}
