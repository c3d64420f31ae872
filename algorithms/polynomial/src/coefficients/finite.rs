//! Polynomials over prime fields and their extensions.

use bombelli_arith::{BigField, Dense, Extension, FiniteField, Integers, PrimeField, Ring, WordField};
use bombelli_engine::{Budget, Integer, Result};

use super::{Coefficients, inverse_in_field, with_root};
use crate::{FactorMethod, Gcd, Polynomial, factor, gcd, multiply};

/// The algorithms that all finite fields share. Only a field over a word prime can be too small to evaluate in, so
/// only there is the code for working in an extension compiled.
macro_rules! algorithms {
    ($gcd_in_extension:expr, $factors_in_extension:expr) => {
        fn multiply(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Polynomial<Self>> {
            multiply::in_finite_field(a, b, budget)
        }

        fn scaled_inverse(
            f: &Dense<Self>,
            modulus: &Dense<Self>,
            budget: &Budget,
        ) -> Result<(Dense<Self>, Self::Element)> {
            inverse_in_field(f, modulus, budget)
        }

        fn gcd(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Gcd<Self>> {
            gcd::modular::over_finite_field(a, b, $gcd_in_extension, budget)
        }

        fn irreducible_factors(
            f: &Polynomial<Self>,
            method: Option<FactorMethod>,
            budget: &Budget,
        ) -> Result<Vec<Polynomial<Self>>> {
            factor::finite::factors(f, method, $factors_in_extension, budget)
        }
    };
}

macro_rules! prime_field {
    ($Field:ty, $gcd_in_extension:expr, $factors_in_extension:expr) => {
        impl Coefficients for $Field {
            fn written(f: &Polynomial<Self>) -> (Polynomial<Integers>, Integer) {
                (f.map(&Integers, |c| f.ring().residue(c)), Integer::ONE)
            }

            algorithms!($gcd_in_extension, $factors_in_extension);
        }

        impl Coefficients for Extension<$Field> {
            fn adjoined(&self) -> Option<Self::Element> {
                Some(self.root())
            }

            fn defining_polynomial(&self) -> Option<Dense<Integers>> {
                Some(self.modulus().map(&Integers, |c| self.base().residue(c)))
            }

            fn characteristic_root(&self, a: &Self::Element) -> Self::Element {
                self.pow(a, &(self.order() / self.characteristic()))
            }

            fn written(f: &Polynomial<Self>) -> (Polynomial<Integers>, Integer) {
                (with_root(f, |c| c.iter().map(|c| f.ring().base().residue(c)).collect()), Integer::ONE)
            }

            algorithms!($gcd_in_extension, $factors_in_extension);
        }
    };
}

prime_field!(WordField, Some(gcd::modular::in_extension), Some(factor::finite::in_extension));
prime_field!(BigField, None, None);
