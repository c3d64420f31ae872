//! Factors over a number field through the norm (Trager, "Algebraic factoring and rational function integration",
//! 1976). Once a shift makes the norm square-free, each of its factors over Q is the norm of one factor.
//!
//! The norm has the product of both degrees as its degree, and many factors modulo every prime.

use bombelli_arith::{Dense, NumberField, Ring};
use bombelli_engine::{Budget, Result};

use super::over_integers;
use crate::number_field::separating_shift;
use crate::{FactorMethod, Polynomial};

pub fn factors(
    f: &Dense<NumberField>,
    method: Option<FactorMethod>,
    budget: &Budget,
) -> Result<Vec<Dense<NumberField>>> {
    let (field, (multiple, norm)) = (f.ring(), separating_shift(f, budget)?);
    let (shift, mut parts) =
        (field.mul(&field.root(), &field.integer(&multiple)), over_integers(&norm, method, budget)?);
    parts.pop();
    let (mut factors, mut rest) =
        (Vec::new(), Polynomial::from_dense(&f.translated(&field.neg(&shift), budget)?, 1, 0));
    for part in parts {
        let found = rest.gcd_with_cofactors(&Polynomial::from_dense(&part.reduce(field), 1, 0), budget)?;
        factors.push(found.gcd);
        [rest, _] = found.cofactors;
    }
    factors.iter().chain([&rest]).map(|factor| factor.to_dense(0, budget)?.translated(&shift, budget)).collect()
}
