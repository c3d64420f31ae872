//! Complex multiplication: quadratic forms, class polynomials, and curves with a given number of points.

mod class_polynomial;
mod construction;
mod forms;
mod norm_equation;
mod singular_moduli;

use bombelli_arith::Ring;
use bombelli_engine::{Error, Integer, Result};

pub use class_polynomial::{Invariant, class_polynomial};
pub use construction::{Construction, curve_with_order};
pub use forms::{Form, reduced_forms};
pub use norm_equation::cornacchia;

/// The discriminants of class number 1 whose only units are ±1, each with its j-invariant.
const RATIONAL_MODULI: [(i64, i64); 11] = [
    (-7, -3375),
    (-8, 8000),
    (-11, -32_768),
    (-12, 54_000),
    (-16, 287_496),
    (-19, -884_736),
    (-27, -12_288_000),
    (-28, 16_581_375),
    (-43, -884_736_000),
    (-67, -147_197_952_000),
    (-163, -262_537_412_640_768_000),
];

/// The discriminant of a curve over Q with complex multiplication whose good reduction has this j-invariant, which is
/// neither 0 nor 1728. By Deuring, the reduction is ordinary just if the characteristic splits.
pub(crate) fn rational_discriminant<R: Ring>(ring: &R, j: &R::Element) -> Option<Integer> {
    let known = RATIONAL_MODULI.iter().find(|(_, modulus)| ring.integer(&(*modulus).into()) == *j)?;
    Some(known.0.into()).filter(|d: &Integer| ring.characteristic() > d.abs())
}

fn check_discriminant(d: &Integer) -> Result<()> {
    if d.is_negative() && d.mod_floor(&4.into()) < 2.into() {
        return Ok(());
    }
    Err(Error::domain("a discriminant must be negative, and 0 or 1 modulo 4"))
}

#[cfg(test)]
mod tests {
    use bombelli_arith::{Dense, Integers, WordField};
    use bombelli_engine::Budget;

    use super::*;
    use crate::CountMethod;
    use crate::curve::Curve;

    #[test]
    fn the_rational_moduli_are_roots_of_class_polynomials_and_give_their_counts() {
        let budget = &Budget::default();
        for (d, j) in RATIONAL_MODULI {
            assert_eq!(
                class_polynomial(&d.into(), Invariant::J, budget),
                Ok(Dense::from_integers(&Integers, &[-j, 1]))
            );
            for field in bombelli_arith::prime::primes_from(1 << 40).take(6).map(WordField::new) {
                let count = |method| Curve::with_j_invariant(&field, &field.integer(&j.into())).count(method, budget);
                assert_eq!(count(None), count(Some(CountMethod::Generic)));
            }
        }
    }
}
