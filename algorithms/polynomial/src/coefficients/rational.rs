//! Polynomials over Z, and over Q, where everything is done over Z.

use bombelli_arith::{Dense, Integers, Rationals, WordField};
use bombelli_engine::{Budget, Integer, Rational, Result};

use super::{Coefficients, inverse_in_field};
use crate::modular::Reducible;
use crate::{FactorMethod, Gcd, Polynomial, factor, gcd, multiply};

impl Coefficients for Integers {
    fn unit(&self, coefficients: &[Integer], leading: Integer) -> Integer {
        Self::content(coefficients) * Integer::from(leading.sign())
    }

    fn common_factor(&self, a: &Integer, b: &Integer) -> Integer {
        a.gcd(b)
    }

    fn written(f: &Polynomial<Self>) -> (Polynomial<Integers>, Integer) {
        (f.clone(), Integer::ONE)
    }

    fn read(&self, numerator: &Polynomial<Integers>, _: &Budget) -> Result<Polynomial<Self>> {
        Ok(numerator.clone())
    }

    fn multiply(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Polynomial<Self>> {
        multiply::in_integers(a, b, budget)
    }

    /// Long integers divide more slowly than they multiply, which counts as more bits.
    fn transform_bits(f: &Polynomial<Self>) -> Option<u64> {
        Some(3 * (f.bits() + u64::from(f.term_count().ilog2())))
    }

    fn scaled_inverse(f: &Dense<Self>, modulus: &Dense<Self>, budget: &Budget) -> Result<(Dense<Self>, Self::Element)> {
        f.scaled_inverse(modulus, budget)
    }

    fn gcd(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Gcd<Self>> {
        if gcd::heuristic::pays(a, b) {
            gcd::heuristic::gcd(a, b, budget)
        } else {
            gcd::modular::over_integers(a, b, budget)
        }
    }

    fn irreducible_factors(
        f: &Polynomial<Self>,
        method: Option<FactorMethod>,
        budget: &Budget,
    ) -> Result<Vec<Polynomial<Self>>> {
        factor::by_primes::factors(f, &|f| factor::univariate::over_integers(f, method, budget), budget)
    }
}

impl Reducible for Integers {
    type Residue = WordField;

    fn residue_fields(&self, prime: &WordField, _: &Budget) -> Result<Vec<WordField>> {
        Ok(vec![*prime])
    }

    fn join(_: &WordField, images: &[Polynomial<WordField>], _: &Budget) -> Result<Polynomial<Integers>> {
        Ok(WordField::written(&images[0]).0)
    }
}

impl Coefficients for Rationals {
    fn unit(&self, coefficients: &[Rational], leading: Rational) -> Rational {
        let (numerators, denominator) = Self::clear_denominators(coefficients);
        Rational::new(Integers.unit(&numerators, leading.numer().clone()), denominator)
    }

    fn written(f: &Polynomial<Self>) -> (Polynomial<Integers>, Integer) {
        f.clear_denominators()
    }

    fn multiply(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Polynomial<Self>> {
        let ((a, c), (b, d)) = (a.clear_denominators(), b.clear_denominators());
        Ok(a.mul(&b, budget)?.over(&(c * d)))
    }

    fn quotient(
        a: &Polynomial<Self>,
        b: &Polynomial<Self>,
        _: &[u64],
        budget: &Budget,
    ) -> Result<Option<Polynomial<Self>>> {
        let ((a, denominator), (unit, b)) = (a.clear_denominators(), b.split_unit());
        let quotient = a.div_exact(&b.clear_denominators().0, budget)?;
        Ok(quotient.map(|quotient| quotient.scaled(unit.denom()).over(&(denominator * unit.numer()))))
    }

    fn scaled_inverse(f: &Dense<Self>, modulus: &Dense<Self>, budget: &Budget) -> Result<(Dense<Self>, Self::Element)> {
        inverse_in_field(f, modulus, budget)
    }

    fn gcd(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Gcd<Self>> {
        Ok(Integers::gcd(&a.clear_denominators().0, &b.clear_denominators().0, budget)?.map(|f| f.reduce(&Self)))
    }

    fn irreducible_factors(
        f: &Polynomial<Self>,
        method: Option<FactorMethod>,
        budget: &Budget,
    ) -> Result<Vec<Polynomial<Self>>> {
        let factors = Integers::irreducible_factors(&f.clear_denominators().0, method, budget)?;
        Ok(factors.iter().map(|factor| factor.reduce(&Self)).collect())
    }
}
