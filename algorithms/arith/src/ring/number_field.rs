//! Number fields.
//!
//! An element is an integer polynomial in an integral generator over one denominator, so a sum of products takes one
//! gcd at its end (Cohen, "A Course in Computational Algebraic Number Theory", 4.2). Inverses are found modulo primes.

use std::sync::Arc;

use bombelli_engine::number::ProductSum;
use bombelli_engine::{Budget, Integer, Result};

use super::{Field, Integers, Ring};
use crate::Dense;

/// The field `Q[a]/(m)`. Inside, it works with `θ = lc(m)*a`, whose minimal polynomial is monic.
#[derive(Clone, Debug, PartialEq)]
pub struct NumberField(Arc<Inner>);

#[derive(Debug, PartialEq)]
struct Inner {
    minimal: Dense<Integers>,
    leading: Integer,
    integral: Dense<Integers>,
}

/// An element of a [`NumberField`], in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FieldElement {
    numerator: Dense<Integers>,
    denominator: Integer,
}

impl FieldElement {
    /// The numerator, a polynomial in the integral generator θ of degree below that of the field.
    pub fn numerator(&self) -> &Dense<Integers> {
        &self.numerator
    }

    /// The denominator, which is positive.
    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    fn in_lowest_terms(numerator: Dense<Integers>, denominator: Integer) -> Self {
        let common = numerator
            .coefficients()
            .iter()
            .fold(denominator.abs(), |gcd, c| if gcd.is_one() { gcd } else { gcd.gcd(c) });
        let common = common * Integer::from(denominator.sign());
        if common.is_one() {
            return Self { numerator, denominator };
        }
        Self { numerator: numerator.map(&Integers, |c| c / &common), denominator: denominator / common }
    }
}

/// A sum of products: those with the latest denominator, not yet reduced, and the rest.
#[derive(Clone, Debug, Default)]
pub struct FieldSum {
    pending: Vec<ProductSum>,
    denominator: Integer,
    rest: Option<FieldElement>,
}

impl NumberField {
    /// Adjoins a root of `minimal`, which the caller knows to be irreducible.
    pub fn new(minimal: &Dense<Integers>) -> Self {
        let minimal = minimal.primitive();
        let integral =
            scale_variable(&minimal.reversed(minimal.length()), &minimal.leading()).reversed(minimal.length());
        Self(Arc::new(Inner { leading: minimal.leading(), integral: integral.primitive(), minimal }))
    }

    /// The primitive minimal polynomial of the root.
    pub fn minimal_polynomial(&self) -> &Dense<Integers> {
        &self.0.minimal
    }

    /// The monic minimal polynomial of θ.
    pub fn integral_polynomial(&self) -> &Dense<Integers> {
        &self.0.integral
    }

    /// The degree over Q.
    pub fn degree(&self) -> usize {
        self.0.minimal.degree()
    }

    /// The adjoined root.
    pub fn root(&self) -> FieldElement {
        self.element(vec![Integer::ZERO, Integer::ONE], self.0.leading.clone())
    }

    /// The polynomial in θ with these coefficients, over a denominator that is not 0.
    pub fn element(&self, mut coefficients: Vec<Integer>, denominator: Integer) -> FieldElement {
        let (d, modulus) = (self.degree(), self.0.integral.coefficients());
        if coefficients.len() > d {
            // From the top down each coefficient becomes one of the quotient, and then of the remainder.
            let mut sum = ProductSum::default();
            for k in (0..coefficients.len()).rev() {
                for top in (k + 1).max(d)..coefficients.len().min(k + d + 1) {
                    sum.add_product(&coefficients[top], &modulus[k + d - top]);
                }
                coefficients[k] -= sum.take();
            }
            coefficients.truncate(d);
        }
        FieldElement::in_lowest_terms(Dense::new(&Integers, coefficients), denominator)
    }

    /// The numerator of an element as a polynomial in the root itself. Its denominator is the element's.
    pub fn numerator_in_root(&self, a: &FieldElement) -> Dense<Integers> {
        scale_variable(&a.numerator, &self.0.leading)
    }
}

/// `f(factor*x)`.
fn scale_variable(f: &Dense<Integers>, factor: &Integer) -> Dense<Integers> {
    Dense::new(
        &Integers,
        f.coefficients().iter().zip(Integers.powers(factor, f.length())).map(|(c, power)| c * power).collect(),
    )
}

impl Ring for NumberField {
    type Element = FieldElement;
    type Sum = FieldSum;

    fn zero(&self) -> FieldElement {
        self.integer(&Integer::ZERO)
    }
    fn one(&self) -> FieldElement {
        self.integer(&Integer::ONE)
    }
    fn integer(&self, n: &Integer) -> FieldElement {
        FieldElement { numerator: Dense::new(&Integers, vec![n.clone()]), denominator: Integer::ONE }
    }
    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }
    fn is_zero(&self, a: &FieldElement) -> bool {
        a.numerator.is_zero()
    }
    fn neg(&self, a: &FieldElement) -> FieldElement {
        FieldElement { numerator: -&a.numerator, denominator: a.denominator.clone() }
    }
    fn sub(&self, a: &FieldElement, b: &FieldElement) -> FieldElement {
        self.add(a, &self.neg(b))
    }
    fn weight(&self, a: &FieldElement) -> u64 {
        (a.numerator.length() as u64 + 4) * (1 + (a.numerator.bits() + a.denominator.bits()) / 64)
    }

    fn add(&self, a: &FieldElement, b: &FieldElement) -> FieldElement {
        let denominator = a.denominator.lcm(&b.denominator);
        let [a, b] = [a, b].map(|x| x.numerator.scaled(&(&denominator / &x.denominator)));
        FieldElement::in_lowest_terms(&a + &b, denominator)
    }

    fn mul(&self, a: &FieldElement, b: &FieldElement) -> FieldElement {
        let mut sum = FieldSum::default();
        self.accumulate(&mut sum, a, b);
        self.settle(&mut sum)
    }

    fn divide(&self, a: &FieldElement, b: &FieldElement) -> Option<FieldElement> {
        if self.is_zero(b) {
            return None;
        }
        Some(self.mul(a, &self.checked_inverse(b, &Budget::default()).ok()?))
    }

    fn accumulate(&self, sum: &mut FieldSum, a: &FieldElement, b: &FieldElement) {
        let denominator = &a.denominator * &b.denominator;
        if !sum.pending.is_empty() && denominator != sum.denominator {
            sum.rest = Some(self.settle(sum));
        }
        sum.denominator = denominator;
        sum.pending.resize(sum.pending.len().max(a.numerator.length() + b.numerator.degree()), ProductSum::default());
        for (k, a) in a.numerator.coefficients().iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            sum.pending[k..].iter_mut().zip(b.numerator.coefficients()).for_each(|(sum, b)| sum.add_product(a, b));
        }
    }

    fn settle(&self, sum: &mut FieldSum) -> FieldElement {
        let FieldSum { pending, denominator, rest } = std::mem::take(sum);
        let latest =
            self.element(pending.into_iter().map(|mut sum| sum.take()).collect(), denominator.max(Integer::ONE));
        match rest {
            Some(rest) => self.add(&rest, &latest),
            None => latest,
        }
    }
}

impl Field for NumberField {
    fn checked_inverse(&self, a: &FieldElement, budget: &Budget) -> Result<FieldElement> {
        assert!(!self.is_zero(a), "only 0 has no inverse");
        let (cofactor, integer) = a.numerator.scaled_inverse(&self.0.integral, budget)?;
        Ok(self.element(cofactor.scaled(&a.denominator).into_coefficients(), integer))
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::{Limits, Random};

    use super::*;
    use crate::ring::tests::check_ring;

    #[test]
    fn number_fields_are_fields_with_their_root() {
        let mut random = Random::seeded_by("number field");
        for minimal in [&[-9, 4][..], &[5, -1, 0, 3]] {
            let field = NumberField::new(&Dense::from_integers(&Integers, minimal));
            assert!(field.is_zero(&field.minimal_polynomial().reduce(&field).evaluate(&field.root())));
            check_ring(&field, || {
                field.element((0..4).map(|_| random.integer(9)).collect(), (1 + random.below(2)).into())
            });
        }
    }

    #[test]
    fn a_long_inversion_stops_at_a_limit() {
        let mut random = Random::seeded_by("inversion");
        let field = NumberField::new(&(&Dense::monomial(&Integers, 300) - &Dense::from_integers(&Integers, &[2])));
        let a = field.element((0..300).map(|_| random.integer(9000)).collect(), Integer::ONE);
        let budget = Budget::new(Limits::new().steps(1 << 20));
        assert!(field.checked_inverse(&a, &budget).is_err());
        assert!(Dense::new(&field, vec![a.clone(), a]).gcd(&Dense::zero(&field), &budget).is_err());
    }
}
