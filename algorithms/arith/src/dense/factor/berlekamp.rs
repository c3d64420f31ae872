//! Factors a monic square-free polynomial over F_q by linear algebra (Berlekamp, "Factoring polynomials over large
//! finite fields", 1970), in O(n³ + M(n) log q log n).
//!
//! The polynomials with `g^q = g` are those that are constant modulo each factor. They form a space with one dimension
//! for each factor, and random members of it separate the factors.

use bombelli_engine::{Budget, Random, Result};

use super::equal_degree::separate;
use crate::dense::Modulus;
use crate::{Dense, FiniteField, Matrix};

pub fn factor<F: FiniteField>(f: &Dense<F>, budget: &Budget) -> Result<Vec<Dense<F>>> {
    let (field, n, modulus) = (f.ring(), f.degree(), Modulus::new(f, budget)?);
    budget.reserve(2.0 * (n as f64).powi(2) * size_of::<F::Element>() as f64, "Berlekamp's matrix")?;
    let frobenius = modulus.pow(&Dense::monomial(field, 1), &field.order(), budget)?;
    let (mut rows, mut power) = (Vec::new(), Dense::one(field));
    for k in 0..n {
        let row = &power - &Dense::monomial(field, k);
        rows.push((0..n).map(|j| row.coefficient(j)).collect());
        power = modulus.mul(&power, &frobenius, budget)?;
    }
    let fixed = Matrix::new(field, n, rows).transposed().kernel(budget)?;
    let (mut factors, mut random) = (vec![f.clone()], Random::seeded_by(f));
    while factors.len() < fixed.len() {
        let mut member = vec![field.zero(); n];
        fixed.iter().for_each(|vector| field.add_scaled(&mut member, vector, &field.random(&mut random)));
        let half = separate(&modulus, &Dense::new(field, member), budget)?;
        for factor in std::mem::take(&mut factors) {
            let common = factor.gcd(&half, budget)?;
            factors.extend([factor.div(&common, budget)?, common].into_iter().filter(|part| part.degree() > 0));
        }
    }
    Ok(factors)
}
