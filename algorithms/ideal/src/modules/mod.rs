//! Relations among generators: cofactors, syzygies, linear systems and minimal generators.

mod minimal;
mod tagged;
#[cfg(test)]
mod tests;

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Coefficients, Fraction, Polynomial};

pub use minimal::irredundant;
pub use tagged::LinearSolution;

/// The products of `fractions` with their least common denominator.
pub fn cleared<R: Coefficients>(fractions: &[Fraction<R>], budget: &Budget) -> Result<Vec<Polynomial<R>>> {
    let Some(first) = fractions.first() else { return Ok(Vec::new()) };
    let common = fractions.iter().try_fold(first.denominator().clone(), |lcm, f| lcm.lcm(f.denominator(), budget))?;
    fractions.iter().map(|f| f.numerator().mul(&common.div_known(f.denominator(), budget)?, budget)).collect()
}
