//! A largest regular square submatrix, and linear systems with it.

use bombelli_arith::{Integers, Matrix};
use bombelli_engine::{Budget, Integer, Random, Result, parallel};

use super::dixon::{Dixon, image, random_prime};
use crate::float::integer_log2;
use crate::rows::{Row, dot};

/// Up to this size, fraction-free elimination beats the modular methods.
pub const BAREISS_SIZE: usize = 8;

/// A square submatrix that is proved regular. It is largest, and its columns come first, modulo a random prime only.
pub struct Minor {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    pub entries: Vec<Row>,
    /// The determinant has at most so many bits.
    pub bound: u64,
    /// What solves systems, unless the minor is small.
    pub dixon: Option<Dixon>,
}

impl Minor {
    pub fn new(matrix: &[Row], random: &mut Random, budget: &Budget) -> Result<Self> {
        let (n, width) = (matrix.len(), matrix[0].len());
        let field = random_prime(n.min(width), random);
        let prepare = |square: &[Row]| match square.len() {
            ..=BAREISS_SIZE => Ok(None),
            _ => Dixon::new(square, &field, budget),
        };
        let (mut rows, mut columns): (Vec<usize>, Vec<usize>) = ((0..n).collect(), (0..width).collect());
        let dixon = if n == width { prepare(matrix)? } else { None };
        if dixon.is_none() {
            columns = image(matrix, &field, budget)?.pivots(budget)?;
            if columns.len() < n {
                rows = image(&select(matrix, &rows, &columns), &field, budget)?.transposed().pivots(budget)?;
            }
        }
        let entries = select(matrix, &rows, &columns);
        let dixon = if dixon.is_none() { prepare(&entries)? } else { dixon };
        Ok(Self { bound: hadamard_bits(&entries, budget)?, rows, columns, entries, dixon })
    }

    /// A positive denominator and the numerators of the `x` for which `entries*x` is `right`.
    pub fn solve(&self, right: &Row, budget: &Budget) -> Result<(Integer, Row)> {
        if let Some(dixon) = &self.dixon {
            return dixon.solve(right, self.cramer_bound(right), budget);
        }
        let (determinant, numerators) = bareiss(&self.entries, right, budget)?.expect("the minor is regular");
        let common = Integers::content(&numerators).gcd(&determinant) * Integer::from(determinant.sign());
        Ok((determinant / &common, numerators.into_iter().map(|numerator| numerator / &common).collect()))
    }

    /// The determinant has at most so many bits, also with `right` for one of its columns.
    pub fn cramer_bound(&self, right: &Row) -> u64 {
        self.bound + Integers::max_bits(right) + u64::from(right.len().ilog2()) + 1
    }

    /// For each of some other columns of `matrix`, its entries in the minor's rows, [solved](Self::solve) for.
    pub fn express(&self, matrix: &[Row], columns: &[usize], budget: &Budget) -> Result<Vec<(Integer, Row)>> {
        let solve = |&j: &usize| self.solve(&self.rows.iter().map(|&k| matrix[k][j].clone()).collect(), budget);
        parallel::try_map(columns, self.dixon.is_some(), solve)
    }

    /// Whether a relation that [`express`](Self::express) found for `column` holds in all rows.
    pub fn holds(&self, matrix: &[Row], column: usize, relation: &(Integer, Row), budget: &Budget) -> Result<bool> {
        for k in complement(&self.rows, matrix.len()) {
            if dot(&select(matrix, &[k], &self.columns)[0], &relation.1, budget)? != &matrix[k][column] * &relation.0 {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The determinant and that multiple of the solution, unless the matrix is singular.
pub fn bareiss(square: &[Row], right: &Row, budget: &Budget) -> Result<Option<(Integer, Row)>> {
    let equations = square.iter().zip(right).map(|(row, entry)| row.iter().chain([entry]).cloned().collect());
    Matrix::new(&Integers, square.len() + 1, equations.collect()).solve_fraction_free(budget)
}

pub fn select(matrix: &[Row], rows: &[usize], columns: &[usize]) -> Vec<Row> {
    rows.iter().map(|&k| columns.iter().map(|&j| matrix[k][j].clone()).collect()).collect()
}

/// The positions below `count` that are not among the rising `positions`.
pub fn complement(positions: &[usize], count: usize) -> Vec<usize> {
    (0..count).filter(|k| positions.binary_search(k).is_err()).collect()
}

/// Hadamard's bound in bits on the minors of a square matrix, by rows or by columns.
fn hadamard_bits(square: &[Row], budget: &Budget) -> Result<u64> {
    let bits = |line: &Row| Ok(integer_log2(&dot(line, line, budget)?.max(Integer::ONE)) / 2.0 + 1e-4);
    let by_rows: f64 = square.iter().map(bits).sum::<Result<_>>()?;
    let column = |j: usize| square.iter().map(|row| row[j].clone()).collect();
    let by_columns: f64 = (0..square.len()).map(|j| bits(&column(j))).sum::<Result<_>>()?;
    Ok(by_rows.min(by_columns) as u64 + 1)
}
