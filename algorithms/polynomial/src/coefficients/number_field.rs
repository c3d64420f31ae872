//! Polynomials over number fields.

use bombelli_arith::dense::Splitting;
use bombelli_arith::ring::FieldElement;
use bombelli_arith::{Dense, Field, Flat, Integers, NumberField, Ring, WideField, WordField};
use bombelli_engine::{Budget, Integer, Result};

use super::{Coefficients, inverse_in_field, with_root};
use crate::modular::Reducible;
use crate::{FactorMethod, Gcd, Polynomial, factor, gcd};

impl Coefficients for NumberField {
    fn adjoined(&self) -> Option<FieldElement> {
        Some(self.root())
    }

    fn defining_polynomial(&self) -> Option<Dense<Integers>> {
        Some(self.minimal_polynomial().clone())
    }

    fn written(f: &Polynomial<Self>) -> (Polynomial<Integers>, Integer) {
        let denominator = f.coefficients().iter().fold(Integer::ONE, |lcm, c| lcm.lcm(c.denominator()));
        let spell = |c: &FieldElement| {
            f.ring().numerator_in_root(c).scaled(&(&denominator / c.denominator())).into_coefficients()
        };
        (with_root(f, spell), denominator)
    }

    /// The product over Z, with the root as a variable, so that each coefficient is reduced once.
    fn multiply(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Polynomial<Self>> {
        let (field, (a, c), (b, d)) = (a.ring(), Self::written(a), Self::written(b));
        Ok(field.read(&a.mul(&b, budget)?, budget)?.scaled(&field.inverse(&field.integer(&(c * d)))))
    }

    fn scaled_inverse(f: &Dense<Self>, modulus: &Dense<Self>, budget: &Budget) -> Result<(Dense<Self>, Self::Element)> {
        inverse_in_field(f, modulus, budget)
    }

    fn gcd(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Gcd<Self>> {
        gcd::modular::by_primes(a, b, budget)
    }

    fn irreducible_factors(
        f: &Polynomial<Self>,
        method: Option<FactorMethod>,
        budget: &Budget,
    ) -> Result<Vec<Polynomial<Self>>> {
        factor::by_primes::factors(f, &|f| factor::univariate::over_number_field(f, method, budget), budget)
    }
}

impl Reducible for NumberField {
    type Residue = WideField;

    fn residue_fields(&self, prime: &WordField, budget: &Budget) -> Result<Vec<Self::Residue>> {
        let minimal = self.minimal_polynomial().reduce(prime);
        if minimal.degree() < self.degree() || !minimal.is_squarefree(budget)? {
            return Ok(Vec::new());
        }
        Ok(minimal.factor_squarefree(Splitting::default(), budget)?.iter().map(WordField::extended).collect())
    }

    fn join(prime: &WordField, images: &[Polynomial<WideField>], budget: &Budget) -> Result<Polynomial<Integers>> {
        let modulus = |image: &Polynomial<WideField>| Some(image.ring().minimal_polynomial()?.reduce(prime));
        let moduli: Vec<Dense<WordField>> = images.iter().filter_map(modulus).collect();
        let product = Dense::product(prime, &moduli, budget)?;
        // This is no field, and only its sums and products are used.
        let whole = WordField::extended(&product);
        let mut sum = Polynomial::zero(&whole, images[0].variables());
        for (image, modulus) in images.iter().zip(&moduli) {
            let others = product.div(modulus, budget)?;
            let inverse = others.inverse_mod(modulus, budget)?.expect("distinct irreducible polynomials are coprime");
            let idempotent = whole.padded(others.mul(&inverse, budget)?.coefficients());
            sum = &sum + &image.map(&whole, |c| whole.mul(&whole.padded(c), &idempotent));
        }
        Ok(WideField::written(&sum).0)
    }
}
