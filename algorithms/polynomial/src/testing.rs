//! Random inputs for the property tests.

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Random};

use crate::{Builder, Coefficients, Polynomial};

/// At most `terms` terms, of at most `degree` in each variable.
pub fn random_polynomial(
    variables: usize,
    degree: u64,
    terms: usize,
    bits: u64,
    random: &mut Random,
) -> Polynomial<Integers> {
    let mut builder = Builder::new(&Integers, variables);
    for _ in 0..terms {
        let exponents: Vec<u64> = (0..variables).map(|_| random.below(degree + 1)).collect();
        builder.push(&exponents, random.integer(bits));
    }
    builder.finish()
}

/// The same over any ring, with small coefficients that involve an adjoined root.
pub fn random_over<R: Coefficients>(
    ring: &R,
    variables: usize,
    degree: u64,
    terms: usize,
    random: &mut Random,
) -> Polynomial<R> {
    let extended = variables + usize::from(ring.adjoined().is_some());
    ring.read(&random_polynomial(extended, degree, terms, 5, random), &Budget::default()).unwrap()
}
