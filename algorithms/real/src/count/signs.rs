//! Sign determination (Ben-Or, Kozen and Reif, 1986, in the adaptive form of Basu, Pollack and Roy, "Algorithms in real
//! algebraic geometry", 10.3): the signs that some polynomials take together on a finite set, from Tarski queries alone.
//!
//! With r points, each polynomial costs at most 2r queries and linear systems of size r.

use bombelli_arith::{Matrix, PrimeField, Ring, WordField};
use bombelli_engine::{Budget, Result};

/// The systems have small integer solutions, so they are solved modulo this prime, 2^61 - 1.
const PRIME: u64 = (1 << 61) - 1;

/// The sign vectors of the polynomials added so far.
pub(crate) struct SignTable {
    /// Each vector that occurs, with the number of points that have it.
    pub conditions: Vec<(Vec<i8>, u64)>,
    /// As many vectors of exponents, whose products of signs make an invertible matrix.
    exponents: Vec<Vec<u8>>,
}

fn entry(field: &WordField, exponents: &[u8], signs: &[i8]) -> u64 {
    field.integer(&signs.iter().zip(exponents).map(|(sign, &e)| sign.pow(e.into())).product::<i8>().into())
}

impl SignTable {
    /// No polynomials yet, on so many points.
    pub fn new(points: u64) -> Self {
        let count = usize::from(points > 0);
        Self { conditions: vec![(Vec::new(), points); count], exponents: vec![Vec::new(); count] }
    }

    /// Adds a polynomial. `query` gives the sum over the points of the sign of the product with some exponents.
    pub fn add(&mut self, mut query: impl FnMut(&[u8]) -> Result<i64>, budget: &Budget) -> Result<()> {
        let (field, size) = (WordField::new(PRIME), self.conditions.len());
        let extended = |exponents: &[u8], last| [exponents, &[last]].concat();
        budget.spend((size * size) as u64 * 10 * self.exponents.first().map_or(1, Vec::len) as u64)?;
        let mut rows = Vec::new();
        for exponents in &self.exponents {
            let mut row: Vec<u64> = self.conditions.iter().map(|(signs, _)| entry(&field, exponents, signs)).collect();
            for last in [1, 2] {
                row.push(field.integer(&query(&extended(exponents, last))?.into()));
            }
            rows.push(row);
        }
        let mut system = Matrix::new(&field, size + 2, rows);
        system.reduce(budget)?;
        let mut conditions = Vec::new();
        for ((signs, count), row) in self.conditions.iter().zip(system.rows()) {
            // The solutions are the positive points less the negative ones, and the two together.
            let small = |x: u64| field.residue(&x).to_u64().unwrap_or(0);
            let (nonzero, positive) = (small(row[size + 1]), small(field.add(&row[size], &row[size + 1])) / 2);
            let parts = [(0, count - nonzero), (1, positive), (-1, nonzero - positive)];
            conditions
                .extend(parts.iter().filter(|part| part.1 > 0).map(|&(sign, n)| ([&signs[..], &[sign]].concat(), n)));
        }
        let candidates: Vec<Vec<u8>> =
            (0..3).flat_map(|last| self.exponents.iter().map(move |e| extended(e, last))).collect();
        let row =
            |(signs, _): &(Vec<i8>, u64)| candidates.iter().map(|exponents| entry(&field, exponents, signs)).collect();
        let pivots = Matrix::new(&field, candidates.len(), conditions.iter().map(row).collect()).reduce(budget)?;
        *self = Self { conditions, exponents: pivots.into_iter().map(|k| candidates[k].clone()).collect() };
        Ok(())
    }
}
