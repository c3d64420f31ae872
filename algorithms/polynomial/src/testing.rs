//! Random inputs for the property tests.

use bombelli_arith::Integers;
use bombelli_engine::Random;

use crate::{Builder, Polynomial};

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
