//! What the modular algorithms share: images at primes and at points, and the way back from them.

mod determinantal;
mod grading;
mod lift;
mod progression;
mod prony;

use bombelli_arith::{FiniteField, Integers, Ring, WordField};
use bombelli_engine::{Budget, Random, Result};

pub use determinantal::Determinantal;
pub use grading::{Grading, Preference};
pub use lift::Lift;
pub use progression::{Progression, Support, monomial_values};
pub use prony::Kronecker;

use crate::{Coefficients, Polynomial};

/// A ring of characteristic 0 whose problems are solved modulo primes.
pub trait Reducible: Coefficients {
    type Residue: FiniteField + Coefficients;

    /// The fields whose product is this ring modulo a prime, or none if the prime is unfit.
    fn residue_fields(&self, prime: &WordField, budget: &Budget) -> Result<Vec<Self::Residue>>;

    /// The residues of the [written](Coefficients::written) polynomial that has these images, one in each field.
    fn join(prime: &WordField, images: &[Polynomial<Self::Residue>], budget: &Budget) -> Result<Polynomial<Integers>>;
}

/// The degree of the extension to evaluate in, so that about `draws` random choices are all likely to be good. Each
/// failed round asks for a larger field, so no algorithm fails for ever.
pub fn extension_degree<F: FiniteField>(field: &F, draws: f64, round: u32) -> usize {
    ((draws.log2() + 3.0 + 4.0 * f64::from(round)) / field.order().log2()).ceil() as usize
}

/// Whether the leading term of `f` survives in its image.
pub fn keeps_leading_term<R: Ring, S: Ring>(image: &Polynomial<S>, f: &Polynomial<R>) -> bool {
    !image.is_zero() && image.exponents(0) == f.exponents(0)
}

/// A point whose first `kept` coordinates are 1, and whose others are random and not 0.
pub fn random_point<F: FiniteField>(field: &F, variables: usize, kept: usize, random: &mut Random) -> Vec<F::Element> {
    (0..variables).map(|k| if k < kept { field.one() } else { field.random_unit(random) }).collect()
}
