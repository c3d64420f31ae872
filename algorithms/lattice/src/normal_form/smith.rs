//! The Smith normal form, by Hermite forms of the matrix and of its transpose in turn (Kannan and Bachem, "Polynomial
//! algorithms for computing the Smith and Hermite normal forms of an integer matrix", 1979).
//!
//! A pivot that divides its row and has zeros above it splits off. The first form leaves few others, so it is most of
//! the cost.

use bombelli_arith::{Integers, Matrix};
use bombelli_engine::{Budget, Integer, Result};

use super::hermite_form;
use super::minor::{complement, select};
use crate::rows::{Row, product_steps};

/// The nonzero invariant factors, each of which divides the next.
pub fn invariant_factors(mut rows: Vec<Row>, budget: &Budget) -> Result<Vec<Integer>> {
    let mut diagonal = Vec::new();
    while let Some(width) = rows.first().map(Vec::len) {
        // The form of a tall matrix has the shorter entries.
        let tall =
            if width >= rows.len() { Matrix::new(&Integers, width, rows).transposed().into_rows() } else { rows };
        let form = hermite_form(&tall, budget)?;
        let (mut split_rows, mut split_columns) = (Vec::new(), Vec::new());
        for (k, row) in form.iter().enumerate() {
            budget.spend(product_steps(row.len() + k, 0, Integers::max_bits(row)))?;
            let Some(j) = row.iter().position(|entry| !entry.is_zero()) else { continue };
            if form[..k].iter().all(|above| above[j].is_zero()) && row.iter().all(|entry| (entry % &row[j]).is_zero()) {
                diagonal.push(row[j].clone());
                split_rows.push(k);
                split_columns.push(j);
            }
        }
        let width = form.first().map_or(0, Vec::len);
        rows = select(&form, &complement(&split_rows, form.len()), &complement(&split_columns, width));
    }
    diagonal.sort();
    for k in 0..diagonal.len() {
        for j in k + 1..diagonal.len() {
            if diagonal[k].is_one() {
                break;
            }
            budget.spend(product_steps(8, diagonal[k].bits(), diagonal[j].bits()))?;
            let gcd = diagonal[k].gcd(&diagonal[j]);
            diagonal[j] = &diagonal[k] / &gcd * &diagonal[j];
            diagonal[k] = gcd;
        }
    }
    Ok(diagonal)
}
