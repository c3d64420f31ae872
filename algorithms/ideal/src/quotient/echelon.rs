//! A subspace that grows by one vector at a time, and tells how each further vector depends on the earlier ones.

use bombelli_arith::Field;
use bombelli_engine::{Budget, Result};

/// Vectors in echelon form.
pub struct Echelon<'a, F: Field> {
    field: &'a F,
    dimension: usize,
    /// The pivot of each row, and the row: a vector with 1 there, and then its combination of the counted vectors.
    rows: Vec<(usize, Vec<F::Element>)>,
    counted: usize,
}

impl<'a, F: Field> Echelon<'a, F> {
    pub fn new(field: &'a F, dimension: usize) -> Self {
        Self { field, dimension, rows: Vec::new(), counted: 0 }
    }

    /// From now on, relations hold modulo all the vectors so far.
    pub fn factor_out(&mut self) {
        self.rows.iter_mut().for_each(|(_, row)| row.truncate(self.dimension));
        self.counted = 0;
    }

    /// Adds a vector that is independent. For any other, returns the factors by which the independent vectors since
    /// the last [`factor_out`](Self::factor_out) add up to its negative.
    pub fn insert(&mut self, vector: &[F::Element], budget: &Budget) -> Result<Option<Vec<F::Element>>> {
        let (field, length) = (self.field, self.dimension + self.counted);
        budget.reserve(8.0 * self.rows.len() as f64 * length as f64, "a matrix on the quotient ring")?;
        let mut rest = vector.to_vec();
        rest.resize(length, field.zero());
        budget.spend(2 * length as u64)?;
        for (pivot, row) in &self.rows {
            if !field.is_zero(&rest[*pivot]) {
                let factor = field.neg(&rest[*pivot]);
                budget.spend((row.len() - pivot) as u64 * field.weight(&factor).pow(2) / 2)?;
                field.add_scaled(&mut rest[*pivot..], &row[*pivot..], &factor);
            }
        }
        let Some(pivot) = rest[..self.dimension].iter().position(|c| !field.is_zero(c)) else {
            return Ok(Some(rest.split_off(self.dimension)));
        };
        rest.push(field.one());
        let mut row = vec![field.zero(); rest.len()];
        field.add_scaled(&mut row, &rest, &field.inverse(&rest[pivot]));
        self.rows.push((pivot, row));
        self.counted += 1;
        Ok(None)
    }
}
