//! The finest grading in which all generators are homogeneous.
//!
//! Pairs of different grades share no monomial, so they go into separate matrices. Determinantal, toric and other
//! ideals with a torus action fall into many small ones that way.

use bombelli_arith::{Field, FiniteField, Ring, WordField};
use bombelli_engine::{Budget, Random, Result};

use super::Supports;
use crate::monomial::Layout;

/// With more variables, the search would take longer than it could save.
const MOST_VARIABLES: usize = 512;

/// One random weight vector that stands for all of them. Grades that collide only share a matrix.
pub struct Grading {
    field: WordField,
    weights: Vec<u64>,
}

impl Grading {
    /// The grading of the first `count` polynomials.
    pub fn of(supports: &Supports, count: usize, layout: &Layout, budget: &Budget) -> Result<Self> {
        let (field, variables) = (WordField::new((1 << 61) - 1), layout.order().variables());
        let (mut grading, mut random) = (Self { field, weights: Vec::new() }, Random::seeded_by(&variables));
        // A basis of the weight vectors that are left.
        let unit = |k| (0..variables).map(|j| u64::from(j == k)).collect();
        let mut space: Vec<Vec<u64>> = (0..variables).filter(|_| variables <= MOST_VARIABLES).map(unit).collect();
        grading.weights = space.iter().map(|_| field.random(&mut random)).collect();
        for polynomial in 0..count {
            for monomial in supports.tail(polynomial).chunks_exact(layout.words()) {
                if space.is_empty() {
                    return Ok(grading);
                }
                budget.spend(16 * variables as u64)?;
                let exponents = layout.exponents(monomial).zip(layout.exponents(supports.lead(polynomial)));
                let difference: Vec<u64> =
                    exponents.map(|(a, b)| field.integer(&(a as i64 - b as i64).into())).collect();
                if field.dot(&grading.weights, &difference) == 0 {
                    continue;
                }
                budget.spend(8 * (variables * space.len()) as u64)?;
                let position = space.iter().position(|weights| field.dot(weights, &difference) != 0);
                let pivot = space.swap_remove(position.expect("the weights are a combination of the basis"));
                let scale = field.neg(&field.inverse(&field.dot(&pivot, &difference)));
                for weights in space.iter_mut().chain([&mut grading.weights]) {
                    let factor = field.mul(&field.dot(weights, &difference), &scale);
                    field.add_scaled(weights, &pivot, &factor);
                }
            }
        }
        Ok(grading)
    }

    pub fn grade(&self, exponents: &[u64]) -> u64 {
        self.field.dot(&self.weights, exponents)
    }
}
