//! Dense matrices: Gaussian elimination over a field and Bareiss's over a domain, both in O(n³) operations.

use bombelli_engine::{Budget, Result};

use crate::{Field, Ring};

/// A common denominator, and a vector of numerators.
type Scaled<E> = (E, Vec<E>);

/// A matrix, as rows of one length.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix<R: Ring> {
    ring: R,
    columns: usize,
    rows: Vec<Vec<R::Element>>,
}

impl<R: Ring> Matrix<R> {
    /// The matrix with these rows, each of `columns` entries.
    pub fn new(ring: &R, columns: usize, rows: Vec<Vec<R::Element>>) -> Self {
        debug_assert!(rows.iter().all(|row| row.len() == columns));
        Self { ring: ring.clone(), columns, rows }
    }

    /// The rows.
    pub fn rows(&self) -> &[Vec<R::Element>] {
        &self.rows
    }

    /// The rows.
    pub fn into_rows(self) -> Vec<Vec<R::Element>> {
        self.rows
    }

    /// The transpose.
    #[must_use]
    pub fn transposed(&self) -> Self {
        let column = |j: usize| self.rows.iter().map(|row| row[j].clone()).collect();
        Self::new(&self.ring, self.rows.len(), (0..self.columns).map(column).collect())
    }

    /// For `n` rows `[A | b]` over a domain, `d = det A` and the solution of `A x = d b`, unless `A` is singular.
    pub fn solve_fraction_free(mut self, budget: &Budget) -> Result<Option<Scaled<R::Element>>> {
        let (ring, n) = (&self.ring, self.rows.len());
        let exact = |a: R::Element, b: &R::Element| ring.divide(&a, b).expect("minors divide exactly");
        let mut previous = ring.one();
        for k in 0..n {
            let Some(found) = (k..n).find(|&i| !ring.is_zero(&self.rows[i][k])) else { return Ok(None) };
            if found != k {
                self.rows.swap(k, found);
                self.rows[k].iter_mut().for_each(|entry| *entry = ring.neg(entry));
            }
            let (done, below) = self.rows.split_at_mut(k + 1);
            for row in below {
                let steps = 3 * ring.max_weight(&done[k]).pow(2);
                for j in k + 1..=n {
                    budget.spend(steps)?;
                    row[j] =
                        exact(ring.sub(&ring.mul(&row[j], &done[k][k]), &ring.mul(&row[k], &done[k][j])), &previous);
                }
            }
            previous = done[k][k].clone();
        }
        let mut x = vec![ring.zero(); n];
        for (k, row) in self.rows.iter().enumerate().rev() {
            budget.spend((n - k) as u64 * ring.weight(&previous).pow(2))?;
            x[k] = exact(ring.sub(&ring.mul(&row[n], &previous), &ring.dot(&row[k + 1..], &x[k + 1..])), &row[k]);
        }
        Ok(Some((previous, x)))
    }
}

impl<F: Field> Matrix<F> {
    /// Brings the matrix to reduced row echelon form, drops the rows of zeros, and returns each row's pivot column.
    pub fn reduce(&mut self, budget: &Budget) -> Result<Vec<usize>> {
        Ok(self.eliminate(true, budget)?.0)
    }

    /// The columns that the earlier ones do not span.
    pub fn pivots(mut self, budget: &Budget) -> Result<Vec<usize>> {
        Ok(self.eliminate(false, budget)?.0)
    }

    /// The inverse of a square matrix, unless it is singular.
    pub fn inverse(mut self, budget: &Budget) -> Result<Option<Self>> {
        let n = self.columns;
        for (k, row) in self.rows.iter_mut().enumerate() {
            budget.spend(n as u64)?;
            row.extend((0..n).map(|j| if j == k { self.ring.one() } else { self.ring.zero() }));
        }
        self.columns = 2 * n;
        let is_regular = self.reduce(budget)?.last().is_none_or(|&pivot| pivot < n);
        Ok(is_regular.then(|| Self::new(&self.ring, n, self.rows.iter_mut().map(|row| row.split_off(n)).collect())))
    }

    /// A basis, in reduced form from the last column backward, of the `x` with `self*x = 0`.
    pub fn kernel(mut self, budget: &Budget) -> Result<Vec<Vec<F::Element>>> {
        let pivots = self.reduce(budget)?;
        let vector = |free: usize| {
            let mut x = vec![self.ring.zero(); self.columns];
            x[free] = self.ring.one();
            pivots.iter().zip(&self.rows).for_each(|(&pivot, row)| x[pivot] = self.ring.neg(&row[free]));
            x
        };
        Ok((0..self.columns).filter(|column| pivots.binary_search(column).is_err()).map(vector).collect())
    }

    /// The determinant of a square matrix.
    pub fn determinant(mut self, budget: &Budget) -> Result<F::Element> {
        let (pivots, product) = self.eliminate(false, budget)?;
        Ok(if pivots.len() == self.columns { product } else { self.ring.zero() })
    }

    /// The pivot columns, and the signed product of the pivots.
    fn eliminate(&mut self, upward: bool, budget: &Budget) -> Result<(Vec<usize>, F::Element)> {
        let (field, mut pivots, mut product) = (&self.ring, Vec::new(), self.ring.one());
        for column in 0..self.columns {
            let rank = pivots.len();
            budget.spend(self.rows.len() as u64)?;
            let Some(found) = (rank..self.rows.len()).find(|&i| !field.is_zero(&self.rows[i][column])) else {
                continue;
            };
            self.rows.swap(rank, found);
            let mut pivot = std::mem::take(&mut self.rows[rank]);
            product = field.mul(&if found == rank { product } else { field.neg(&product) }, &pivot[column]);
            let inverse = field.inverse(&pivot[column]);
            pivot[column..].iter_mut().for_each(|entry| *entry = field.mul(entry, &inverse));
            let end = pivot.iter().rposition(|entry| !field.is_zero(entry)).map_or(column, |last| last + 1);
            let steps = (end - column) as u64 * field.max_weight(&pivot).pow(2);
            for row in &mut self.rows[if upward { 0 } else { rank }..] {
                if let Some(factor) =
                    row.get(column).filter(|entry| !field.is_zero(entry)).map(|entry| field.neg(entry))
                {
                    budget.spend(steps)?;
                    field.add_scaled(&mut row[column..], &pivot[column..end], &factor);
                }
            }
            self.rows[rank] = pivot;
            pivots.push(column);
        }
        self.rows.truncate(pivots.len());
        Ok((pivots, product))
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::{Integer, Random};

    use super::*;
    use crate::{FiniteField, Integers, WordField};

    #[test]
    fn the_kernel_has_the_complementary_dimension() {
        let (field, budget, mut random) = (WordField::new(3), Budget::default(), Random::seeded_by("kernel"));
        for (height, width) in [(0, 2), (3, 3), (4, 12), (12, 9), (10, 10)] {
            let rows = (0..height).map(|_| (0..width).map(|_| field.random(&mut random)).collect()).collect();
            let matrix = Matrix::new(&field, width, rows);
            let kernel = matrix.clone().kernel(&budget).unwrap();
            assert!(kernel.iter().all(|x| matrix.rows().iter().all(|row| field.dot(row, x) == 0)));
            assert_eq!(kernel.len() + matrix.transposed().reduce(&budget).unwrap().len(), width);
        }
    }

    #[test]
    fn both_eliminations_agree() {
        let (field, budget, mut random) = (WordField::new(10_007), Budget::default(), Random::seeded_by("solve"));
        let rows: Vec<Vec<Integer>> = (0..7).map(|_| (0..8).map(|_| random.integer(2)).collect()).collect();
        let (d, x) = Matrix::new(&Integers, 8, rows.clone()).solve_fraction_free(&budget).unwrap().unwrap();
        assert!(rows.iter().all(|row| Integers.dot(row, &x) == &d * &row[7]));
        let square = rows.iter().map(|row| row[..7].iter().map(|n| field.integer(n)).collect()).collect();
        let square = Matrix::new(&field, 7, square);
        assert_eq!(square.clone().determinant(&budget), Ok(field.integer(&d)));
        let inverse = square.clone().inverse(&budget).unwrap().unwrap().transposed();
        assert!((0..49).all(|k| field.dot(&square.rows()[k / 7], &inverse.rows()[k % 7]) == u64::from(k / 7 == k % 7)));
    }
}
