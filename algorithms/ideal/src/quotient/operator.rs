//! Multiplication by one element of the quotient, as a matrix.
//!
//! For a variable, most standard monomials go to another standard monomial, so only a few columns are dense
//! (Faugère and Mou, "Sparse FGLM algorithms", 2017).

use bombelli_arith::{Dense, Field};
use bombelli_engine::{Budget, Random, Result};

use crate::f4::Reduced;
use crate::parallel;

/// A column with more than one entry in this many is stored dense.
const SPARSITY: usize = 16;
/// A thread takes columns with about this many entries at once.
const SHARE: u64 = 1 << 16;

enum Column<E> {
    Unit(usize),
    Sparse(Reduced<E>),
    /// Without the zeros at its end.
    Dense(Vec<E>),
}

/// A square matrix whose column `j` is a product with standard monomial `j`.
pub struct Operator<'a, F: Field> {
    pub field: &'a F,
    /// It is seeded by the matrix, so that no functional is unlucky for every element.
    pub random: Random,
    columns: Vec<Column<F::Element>>,
    entries: u64,
}

/// The first `length` entries of a row.
fn dense<F: Field>(field: &F, row: Reduced<F::Element>, length: usize) -> Vec<F::Element> {
    let mut vector = vec![field.zero(); length];
    row.columns.iter().zip(row.coefficients).for_each(|(&column, c)| vector[column as usize] = c);
    vector
}

impl<'a, F: Field> Operator<'a, F> {
    pub fn new(field: &'a F, normal_forms: Vec<Reduced<F::Element>>) -> Self {
        let entries = normal_forms.iter().map(|row| 8 + row.columns.len() as u64).sum();
        let ends =
            [normal_forms.first(), normal_forms.last()].map(|row| row.map(|row| (&row.columns, &row.coefficients)));
        let random = Random::seeded_by(&ends);
        let column = |row: Reduced<F::Element>| {
            let length = row.columns.iter().max().map_or(0, |&last| last as usize + 1);
            match &row.coefficients[..] {
                [c] if field.is_one(c) => Column::Unit(length - 1),
                entries if SPARSITY * entries.len() < length => Column::Sparse(row),
                _ => Column::Dense(dense(field, row, length)),
            }
        };
        Self { field, random, columns: normal_forms.into_iter().map(column).collect(), entries }
    }

    pub fn dimension(&self) -> usize {
        self.columns.len()
    }

    /// The coordinates of 1.
    pub fn one(&self) -> Vec<F::Element> {
        (0..self.dimension()).map(|k| if k == 0 { self.field.one() } else { self.field.zero() }).collect()
    }

    fn pay(&self, vector: &[F::Element], budget: &Budget) -> Result<()> {
        budget.spend(self.entries * self.field.max_weight(vector).pow(2) / 2)
    }

    /// The product of the element with `vector`.
    pub fn apply(&self, vector: &[F::Element], budget: &Budget) -> Result<Vec<F::Element>> {
        self.pay(vector, budget)?;
        let (field, mut product) = (self.field, vec![self.field.zero(); self.dimension()]);
        for (column, factor) in self.columns.iter().zip(vector).filter(|(_, factor)| !field.is_zero(factor)) {
            match column {
                Column::Unit(k) => field.add_assign(&mut product[*k], factor),
                Column::Dense(entries) => field.add_scaled(&mut product, entries, factor),
                Column::Sparse(row) => {
                    for (&k, c) in row.columns.iter().zip(&row.coefficients) {
                        field.add_assign(&mut product[k as usize], &field.mul(c, factor));
                    }
                }
            }
        }
        Ok(product)
    }

    /// The product of `f` at the element with `vector`.
    pub fn apply_polynomial(&self, f: &Dense<F>, vector: &[F::Element], budget: &Budget) -> Result<Vec<F::Element>> {
        f.coefficients().iter().rev().try_fold(vec![self.field.zero(); vector.len()], |sum, c| {
            let mut sum = self.apply(&sum, budget)?;
            self.field.add_scaled(&mut sum, vector, c);
            Ok(sum)
        })
    }

    /// The linear functional that multiplies by the element, and then applies `functional`.
    pub fn pull_back(&self, functional: &[F::Element], budget: &Budget) -> Result<Vec<F::Element>> {
        self.pay(functional, budget)?;
        let value = |column: &Column<F::Element>| match column {
            Column::Unit(k) => functional[*k].clone(),
            Column::Dense(entries) => self.field.dot(entries, functional),
            Column::Sparse(row) => sparse_dot(self.field, row, functional),
        };
        let shares = (self.entries / SHARE) as usize;
        if shares < 2 {
            return Ok(self.columns.iter().map(value).collect());
        }
        // The dense columns lie together, so each share takes columns from all over.
        let share = |k: usize| self.columns.iter().skip(k).step_by(shares).map(value).collect::<Vec<_>>();
        let values = parallel::map(shares, self.entries, &share);
        Ok((0..self.dimension()).map(|k| values[k % shares][k / shares].clone()).collect())
    }
}

pub fn sparse_dot<F: Field>(field: &F, row: &Reduced<F::Element>, vector: &[F::Element]) -> F::Element {
    let mut sum = F::Sum::default();
    row.columns.iter().zip(&row.coefficients).for_each(|(&k, c)| field.accumulate(&mut sum, c, &vector[k as usize]));
    field.settle(&mut sum)
}
