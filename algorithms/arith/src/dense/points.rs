//! Evaluation at many points, and interpolation.
//!
//! Arbitrary points go through a tree of products, O(M(n) log n) (Borodin and Moenck, "Fast modular transforms", 1974).
//! Points in geometric progression take O(M(n)) (Bostan and Schost, "Polynomial evaluation and interpolation on special
//! sets of points", 2005).

use bombelli_engine::{Budget, Result};

use super::Dense;
use crate::Field;

/// Up to this many points, quadratic work on vectors beats a deeper tree.
const LEAF_POINTS: usize = 128;

/// Points, with the products of `x - point` over halves of them, quarters, and so on.
#[derive(Debug)]
pub struct Points<F: Field> {
    product: Dense<F>,
    below: Below<F>,
}

#[derive(Debug)]
enum Below<F: Field> {
    Leaf(Vec<F::Element>),
    Halves(Box<[Points<F>; 2]>),
}

impl<F: Field> Points<F> {
    /// Builds the tree.
    pub fn new(field: &F, points: &[F::Element], budget: &Budget) -> Result<Self> {
        if points.len() > LEAF_POINTS {
            let (left, right) = points.split_at(points.len() / 2);
            let halves = [Self::new(field, left, budget)?, Self::new(field, right, budget)?];
            return Ok(Self {
                product: halves[0].product.mul(&halves[1].product, budget)?,
                below: Below::Halves(Box::new(halves)),
            });
        }
        let mut product = vec![field.one()];
        for point in points {
            budget.spend(product.len() as u64 * field.max_weight(&product) * field.weight(point))?;
            let previous = product.clone();
            product.insert(0, field.zero());
            field.add_scaled(&mut product, &previous, &field.neg(point));
        }
        Ok(Self { product: Dense::new(field, product), below: Below::Leaf(points.to_vec()) })
    }

    /// The product of `x - point` over all points.
    pub fn product(&self) -> &Dense<F> {
        &self.product
    }

    /// The value of `f` at each point.
    pub fn evaluate(&self, f: &Dense<F>, budget: &Budget) -> Result<Vec<F::Element>> {
        let (field, rest) = (f.ring(), f.rem(&self.product, budget)?);
        match &self.below {
            Below::Halves(halves) => {
                Ok([halves[0].evaluate(&rest, budget)?, halves[1].evaluate(&rest, budget)?].concat())
            }
            Below::Leaf(points) => Ok(rest.coefficients.iter().rfold(vec![field.zero(); points.len()], |values, c| {
                let mut next = vec![c.clone(); points.len()];
                field.add_products(&mut next, &values, points);
                next
            })),
        }
    }

    /// For each point, the inverse of the product of its differences from the others, unless two points are equal.
    pub fn weights(&self, budget: &Budget) -> Result<Option<Vec<F::Element>>> {
        let (field, mut weights) = (self.product.ring(), self.evaluate(&self.product.derivative(), budget)?);
        Ok(weights.iter().all(|weight| !field.is_zero(weight)).then(|| {
            field.invert_all(&mut weights);
            weights
        }))
    }

    /// The polynomial of least degree with these values, given the [weights](Self::weights).
    pub fn interpolate(&self, values: &[F::Element], weights: &[F::Element], budget: &Budget) -> Result<Dense<F>> {
        let field = self.product.ring();
        match &self.below {
            Below::Halves(halves) => {
                let ([left, right], middle) = (&**halves, values.len() / 2);
                let first = left.interpolate(&values[..middle], &weights[..middle], budget)?;
                let second = right.interpolate(&values[middle..], &weights[middle..], budget)?;
                Ok(&first.mul(&right.product, budget)? + &second.mul(&left.product, budget)?)
            }
            Below::Leaf(points) => {
                let mut terms: Vec<F::Element> = values.iter().zip(weights).map(|(v, w)| field.mul(v, w)).collect();
                let sums = points.iter().map(|_| field.sum_and_advance(&mut terms, points)).collect();
                self.numerator(sums, budget)
            }
        }
    }

    /// The `c` with `sum_j c[j]*point[j]^k = sums[k]` for each `k` below the number of points, given the
    /// [weights](Self::weights): a transposed Vandermonde system.
    pub fn solve_power_sums(
        &self,
        sums: &[F::Element],
        weights: &[F::Element],
        budget: &Budget,
    ) -> Result<Vec<F::Element>> {
        let values = self.evaluate(&self.numerator(sums[..weights.len()].to_vec(), budget)?, budget)?;
        Ok(values.iter().zip(weights).map(|(value, weight)| self.product.ring().mul(value, weight)).collect())
    }

    fn numerator(&self, sums: Vec<F::Element>, budget: &Budget) -> Result<Dense<F>> {
        numerator(&self.product, sums, budget)
    }
}

/// The numerator over `product` of `sum_j c[j]/(x - point[j])`, from the power sums `sum_j c[j]*point[j]^k`.
fn numerator<F: Field>(product: &Dense<F>, sums: Vec<F::Element>, budget: &Budget) -> Result<Dense<F>> {
    let n = product.degree();
    Ok(Dense::new(product.ring(), sums).mul_truncated(&product.reversed(n + 1), n, budget)?.reversed(n))
}

impl<F: Field> Dense<F> {
    /// The polynomial of least degree with `values[k]` at `ratio^k`. The order of `ratio` must exceed their number.
    pub fn interpolate_geometric(
        field: &F,
        ratio: &F::Element,
        values: &[F::Element],
        budget: &Budget,
    ) -> Result<Self> {
        let n = values.len();
        let running = |factors: &mut dyn Iterator<Item = F::Element>| {
            let mut products = vec![field.one()];
            factors.for_each(|factor| products.push(field.mul(&products[products.len() - 1], &factor)));
            products
        };
        let powers = field.powers(ratio, 2 * n + 1);
        // chirp[k] = ratio^(k(k-1)/2), and factorial[k] is the product of ratio^j - 1 for j from 1 to k.
        let chirp = running(&mut powers[..2 * n].iter().cloned());
        let factorial = running(&mut powers[1..=n].iter().map(|power| field.sub(power, &field.one())));
        let mut inverses = [&chirp[..=n], &factorial[..]].concat();
        field.invert_all(&mut inverses);
        let (over_chirp, over_factorial) = inverses.split_at(n + 1);
        let signed_product = |flips: usize, factors: &[&F::Element]| {
            let product = factors[1..].iter().fold(factors[0].clone(), |product, factor| field.mul(&product, factor));
            if flips % 2 == 1 { field.neg(&product) } else { product }
        };
        // Gauss's binomial theorem gives the product of all x - ratio^k.
        let coefficient =
            |k: usize| signed_product(k, &[&chirp[k], &factorial[n], &over_factorial[k], &over_factorial[n - k]]);
        let product = Self::new(field, (0..=n).rev().map(coefficient).collect());
        // Each value times its weight and 1/chirp; then ratio^(jk) = chirp[j + k]/(chirp[j]*chirp[k]) makes a product.
        let scaled = |j: usize| {
            let m = n - 1 - j;
            signed_product(
                m,
                &[&values[j], &over_factorial[j], &over_factorial[m], &over_chirp[n - 1], &chirp[m], &over_chirp[j]],
            )
        };
        let reversed: Vec<F::Element> = (0..n).rev().map(scaled).collect();
        let middle = if n == 0 { Vec::new() } else { field.convolve(&reversed, &chirp[..2 * n - 1], budget)? };
        numerator(&product, (0..n).map(|k| field.mul(&middle[n - 1 + k], &over_chirp[k])).collect(), budget)
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;
    use crate::{Ring, WordField};

    #[test]
    fn evaluation_and_interpolation_are_inverse() {
        let (field, budget, mut random) = (WordField::new(1_000_003), Budget::default(), Random::seeded_by("points"));
        for n in [0, 1, 2, 7, LEAF_POINTS, LEAF_POINTS + 1, 300] {
            let (f, nodes) = (Dense::random(&field, n, &mut random), field.powers(&2, n));
            let points = Points::new(&field, &nodes, &budget).unwrap();
            let (values, weights) = (points.evaluate(&f, &budget).unwrap(), points.weights(&budget).unwrap().unwrap());
            assert!(nodes.iter().zip(&values).all(|(x, value)| f.evaluate(x) == *value));
            assert_eq!(points.interpolate(&values, &weights, &budget), Ok(f.clone()));
            assert_eq!(Dense::interpolate_geometric(&field, &2, &values, &budget), Ok(f.clone()));
            // On a geometric progression the Vandermonde matrix is symmetric.
            assert_eq!(points.solve_power_sums(&values, &weights, &budget), Ok(f.into_coefficients()));
        }
    }
}
