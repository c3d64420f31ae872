//! What the modular algorithms share: images at primes and at points, and the way back from them.

mod determinantal;
mod enlarge;
mod grading;
mod lift;
mod progression;
mod prony;

use bombelli_arith::{FiniteField, Integers, Ring, WordField};
use bombelli_engine::{Budget, Random, Result};

pub use determinantal::Determinantal;
pub use enlarge::{Embedding, Enlarged, extension_degree};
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

/// Whether the leading term of `f` survives in its image.
pub fn keeps_leading_term<R: Ring, S: Ring>(image: &Polynomial<S>, f: &Polynomial<R>) -> bool {
    !image.is_zero() && image.exponents(0) == f.exponents(0)
}

/// A point whose first `kept` coordinates are 1, and whose others are random and not 0.
pub fn random_point<F: FiniteField>(field: &F, variables: usize, kept: usize, random: &mut Random) -> Vec<F::Element> {
    (0..variables).map(|k| if k < kept { field.one() } else { field.random_unit(random) }).collect()
}
