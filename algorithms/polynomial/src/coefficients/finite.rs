//! Polynomials over finite fields.

use bombelli_arith::{Dense, FiniteField, Flat, Integers, Ring, WideField, WordField};
use bombelli_engine::{Budget, Integer, Result};

use super::{Coefficients, inverse_in_field, with_root};
use crate::{FactorMethod, Gcd, Polynomial, factor, gcd, multiply};

/// The algorithms that all finite fields share.
macro_rules! algorithms {
    () => {
        fn transform_bits(f: &Polynomial<Self>) -> Option<u64> {
            Some(multiply::sum_bits(f))
        }

        fn scaled_inverse(f: &Dense<Self>, m: &Dense<Self>, budget: &Budget) -> Result<(Dense<Self>, Self::Element)> {
            inverse_in_field(f, m, budget)
        }

        fn gcd(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Gcd<Self>> {
            gcd::modular::over_finite_field(a, b, budget)
        }

        fn irreducible_factors(
            f: &Polynomial<Self>,
            method: Option<FactorMethod>,
            budget: &Budget,
        ) -> Result<Vec<Polynomial<Self>>> {
            factor::finite::factors(f, method, budget)
        }
    };
}

impl Coefficients for WordField {
    fn written(f: &Polynomial<Self>) -> (Polynomial<Integers>, Integer) {
        (f.map(&Integers, |&c| c.into()), Integer::ONE)
    }

    fn multiply(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Polynomial<Self>> {
        multiply::in_word_field(a, b, budget)
    }

    algorithms!();
}

impl Coefficients for WideField {
    fn adjoined(&self) -> Option<Self::Element> {
        self.root()
    }

    fn defining_polynomial(&self) -> Option<Dense<Integers>> {
        self.minimal_polynomial()
    }

    fn characteristic_root(&self, a: &Self::Element) -> Self::Element {
        self.pow(a, &(self.order() / self.characteristic()))
    }

    fn written(f: &Polynomial<Self>) -> (Polynomial<Integers>, Integer) {
        let spell = |c: &Self::Element| f.ring().coordinates(c);
        let is_extension = f.ring().root().is_some();
        (if is_extension { with_root(f, spell) } else { f.map(&Integers, |c| spell(c).swap_remove(0)) }, Integer::ONE)
    }

    fn multiply(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Polynomial<Self>> {
        multiply::in_finite_field(a, b, budget)
    }

    algorithms!();
}
