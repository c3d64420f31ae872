//! A proved LLL reduction: L² (Nguyen and Stehlé, "An LLL algorithm with quadratic complexity", 2009) in fixed point,
//! which raises its precision whenever the basis calls for it. A basis that is reduced already costs O(n³) products.
//!
//! # The error bound
//!
//! Cholesky's method on the exact Gram matrix G, with a unit u in the last place, gives a unit triangular M and a
//! diagonal d. While |M| <= 1, each entry (k, j) of `G - M d Mᵀ` with j <= k is at most `u*S_j`, where
//! `S_j = 1 + d_0 + ... + d_j`. Let A bound the absolute row sums of M⁻¹, let `S_j <= ρ*d_j` for all j, and put
//! `φ = u*A²*ρ`. Then `G = M (d + F) Mᵀ` with `|F_kj| <= φ*min(d_k, d_j)`, and if 8nφ <= 1, eliminating `d + F` no more
//! than doubles that bound. So each coefficient is within 4nφ of the true one, and so is each squared length, relatively.
//! For one more vector, whatever its length, the same holds with its squared distance from the span measured against
//! the last d.

use bombelli_arith::Integers;
use bombelli_engine::number::ProductSum;
use bombelli_engine::{Budget, Integer, Rational, Result};

use crate::float::{log2, scaled};
use crate::rows::{PackedRow, Row, combination, dot, is_zero, product_steps, reserve_square};

/// Size reduction leaves a coefficient alone up to this, which is safely below 51/100.
const ETA: f64 = 0.505;
/// Errors are below `2^-ACCURACY_BITS`, so the floats made from coefficients and lengths are as good as floats can be.
const ACCURACY_BITS: u64 = 56;
/// A pass of size reduction gains about as many bits as the precision has, which is chosen to need at most so many.
const PASSES: u64 = 16;
/// Beyond this, longer numbers gain nothing over more passes.
const MAX_PASS_BITS: u64 = 4096;

/// A vector as the first rows of a basis see it. Fixed-point numbers are integers in units of `2^-precision`.
pub struct Projection {
    /// The exact scalar products with those rows, and then with itself.
    products: Vec<Integer>,
    /// The coefficients on their Gram–Schmidt vectors, in fixed point.
    pub mu: Vec<Integer>,
    packed_mu: PackedRow,
    /// The squared distance from their span, in fixed point.
    pub square: Integer,
}

/// An LLL-reduced basis with accurate Gram–Schmidt data.
pub struct ReducedBasis {
    /// The rows. Only their first `width` columns count, and the others follow.
    pub rows: Vec<Row>,
    pub width: usize,
    /// That of each row on the rows before it.
    pub projections: Vec<Projection>,
    pub precision: u64,
    accuracy: u64,
    /// For each row, a bound on the absolute row sum of the inverse of the matrix of coefficients.
    growth: Vec<f64>,
}

impl ReducedBasis {
    /// Reduces rows, which may be dependent, for `3/4 <= delta < 1`.
    pub fn new(mut pending: Vec<Row>, width: usize, delta: &Rational, budget: &Budget) -> Result<Self> {
        // Swaps go by a constant that is above `delta` and below 1 by more than all errors.
        let places = (delta.denom() / (delta.denom() - delta.numer())).bits().max(ACCURACY_BITS - 8) + 4;
        let threshold = (delta.numer() << places) / delta.denom() + Integer::from(2);
        let accuracy = places + 4;
        let sizes = || pending.iter().map(|row| Integers::max_bits(&row[..width]));
        let spread = sizes().max().unwrap_or(0) - sizes().min().unwrap_or(0);
        let expected = accuracy + 32 + pending.len().min(width) as u64 * 3 / 4;
        let precision = expected.next_multiple_of(64) - 1;
        let mut basis =
            Self { rows: Vec::new(), width, projections: Vec::new(), precision, accuracy, growth: Vec::new() };
        basis.allow_for(spread, budget)?;
        pending.reverse();
        while let Some(mut row) = pending.pop() {
            let mut projection = basis.size_reduce(&mut row, basis.rows.len(), budget)?;
            if is_zero(&row[..width]) {
                continue;
            }
            // A row that moves up stays size-reduced, so it goes as far as it can at once.
            while let (Some(mu), Some(above)) = (projection.mu.last(), basis.projections.last()) {
                budget.spend(product_steps(3, basis.precision, above.square.bits()))?;
                let square = &projection.square + ((mu * mu * &above.square) >> (2 * basis.precision));
                if &square << places >= &threshold * &above.square {
                    break;
                }
                pending.extend(basis.rows.pop());
                basis.projections.pop();
                basis.growth.pop();
                // `square` is accurate only beside the row that left, which may be far longer than the next one.
                projection.products.remove(basis.rows.len());
                projection = basis.project(projection.products, budget)?;
            }
            basis.push(row, projection, budget)?;
        }
        Ok(basis)
    }

    /// Raises the precision, so that size reduction takes few passes on coefficients of so many bits.
    pub fn allow_for(&mut self, bits: u64, budget: &Budget) -> Result<()> {
        let wanted = (bits / PASSES).min(MAX_PASS_BITS);
        if wanted > self.precision { self.set_precision(wanted.next_multiple_of(64) - 1, budget) } else { Ok(()) }
    }

    /// Subtracts multiples of the first `count` rows from `vector` until its coefficients on them are about 1/2 at most.
    pub fn size_reduce(&self, vector: &mut Row, count: usize, budget: &Budget) -> Result<Projection> {
        let product = |row: &Row| dot(&row[..self.width], &vector[..self.width], budget);
        let mut products: Row = self.rows[..count].iter().map(product).collect::<Result<_>>()?;
        loop {
            let part = self.coefficients(&products, budget)?;
            let multiples = self.multiples(&part.mu, budget)?;
            if multiples.is_empty() {
                products.push(dot(&vector[..self.width], &vector[..self.width], budget)?);
                return Ok(self.completed(part, products));
            }
            let terms = multiples.iter().map(|(j, factor)| (factor, &self.rows[*j]));
            *vector = combination(&terms.chain([(&Integer::ONE, &*vector)]).collect::<Vec<_>>(), vector.len(), budget)?;
            let mut sum = ProductSum::default();
            for (i, product) in products.iter_mut().enumerate() {
                for (j, factor) in &multiples {
                    sum.add_product(factor, &self.projections[i.max(*j)].products[i.min(*j)]);
                }
                budget.spend(product_steps(multiples.len(), multiples[0].1.bits(), product.bits()))?;
                *product += sum.take();
            }
        }
    }

    fn project(&self, products: Row, budget: &Budget) -> Result<Projection> {
        let count = products.len() - 1;
        Ok(self.completed(self.coefficients(&products[..count], budget)?, products))
    }

    fn completed(&self, part: Projection, products: Row) -> Projection {
        Projection { square: (&products[part.mu.len()] << self.precision) + part.square, products, ..part }
    }

    /// The projection of the vector with these scalar products, before its own squared length is added.
    fn coefficients(&self, products: &[Integer], budget: &Budget) -> Result<Projection> {
        let (mut mu, mut packed_mu, mut unscaled) = (Vec::new(), PackedRow::default(), PackedRow::default());
        for (product, row) in products.iter().zip(&self.projections) {
            let entry = (product << self.precision) - (row.packed_mu.dot(&unscaled, budget)? >> self.precision);
            budget.spend(product_steps(4, entry.bits(), row.square.bits()))?;
            mu.push((&entry << self.precision) / &row.square);
            packed_mu.push(&mu[mu.len() - 1]);
            unscaled.push(&entry);
        }
        let square = -(packed_mu.dot(&unscaled, budget)? >> self.precision);
        Ok(Projection { products: Vec::new(), mu, packed_mu, square })
    }

    /// The rows to add, with their factors, by the nearest plane method.
    fn multiples(&self, mu: &[Integer], budget: &Budget) -> Result<Vec<(usize, Integer)>> {
        let (mut multiples, mut sum) = (Vec::<(usize, Integer)>::new(), ProductSum::default());
        for j in (0..mu.len()).rev() {
            budget.spend(product_steps(multiples.len() + 1, mu[j].bits(), self.precision))?;
            multiples.iter().for_each(|(i, factor)| sum.add_product(factor, &self.projections[*i].mu[j]));
            let coefficient = sum.take() + &mu[j];
            if self.float(&coefficient).abs() > ETA {
                multiples.push((j, -(((coefficient >> (self.precision - 1)) + Integer::ONE) >> 1)));
            }
        }
        Ok(multiples)
    }

    /// A number in fixed point as a float.
    pub fn float(&self, number: &Integer) -> f64 {
        scaled(number, self.precision as i64)
    }

    /// Appends a row, and raises the precision to what the error bound needs for it and for one more vector.
    fn push(&mut self, row: Row, projection: Projection, budget: &Budget) -> Result<()> {
        let n = self.rows.len() + 1;
        let terms = projection.mu.iter().zip(&self.growth).map(|(mu, growth)| (self.float(mu).abs() + 1e-9) * growth);
        self.growth.push(1.0 + terms.sum::<f64>());
        self.rows.push(row);
        self.projections.push(projection);
        // Where floats overflow, 1.51^n still bounds the growth.
        let growth_bits = match 1.0 + self.growth.iter().sum::<f64>() {
            growth if growth.is_finite() => log2(growth) as u64 + 2,
            _ => n as u64,
        };
        let (mut longest, mut drop_bits) = (self.precision + 1, 0);
        for row in &self.projections {
            longest = longest.max(row.square.bits());
            drop_bits = drop_bits.max(longest - row.square.bits() + 1);
        }
        let needed = self.accuracy + 2 * growth_bits + drop_bits + 2 * u64::from(n.ilog2() + 1) + 4;
        if needed > self.precision {
            self.set_precision((needed + needed / 4).next_multiple_of(64) - 1, budget)?;
        }
        reserve_square(n, self.precision, budget)
    }

    fn set_precision(&mut self, precision: u64, budget: &Budget) -> Result<()> {
        reserve_square(self.rows.len(), precision, budget)?;
        self.precision = precision;
        for k in 0..self.rows.len() {
            self.projections[k] = self.project(self.projections[k].products.clone(), budget)?;
        }
        Ok(())
    }
}
