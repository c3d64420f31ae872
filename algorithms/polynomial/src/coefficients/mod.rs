//! What each coefficient ring brings to polynomial algebra: its normal forms, and its choice among the algorithms.

mod finite;
mod number_field;
mod rational;

use bombelli_arith::{Dense, Field, Integers, Ring};
use bombelli_engine::{Budget, Integer, Result};

use crate::{FactorMethod, Gcd, Polynomial, multiply};

/// A ring over which polynomials have gcds and factors. Callers use the methods of [`Polynomial`], which deal with
/// the trivial cases first.
pub trait Coefficients: Ring {
    /// The constant to divide out of a polynomial with these coefficients and this leading one, not 0: the signed
    /// content over Z and Q, and the leading coefficient over other fields.
    fn unit(&self, _coefficients: &[Self::Element], leading: Self::Element) -> Self::Element {
        leading
    }

    /// The greatest common divisor of two constants that are not both 0. In a field it is 1.
    fn common_factor(&self, _a: &Self::Element, _b: &Self::Element) -> Self::Element {
        self.one()
    }

    /// The root that this ring adjoins, if it is an extension.
    fn adjoined(&self) -> Option<Self::Element> {
        None
    }

    /// The minimal polynomial of that root, with integers for residues.
    fn defining_polynomial(&self) -> Option<Dense<Integers>> {
        None
    }

    /// In characteristic p, the p-th root.
    fn characteristic_root(&self, a: &Self::Element) -> Self::Element {
        a.clone()
    }

    /// A numerator and a positive denominator that stand for `f`. An adjoined root is one more variable, the last.
    fn written(f: &Polynomial<Self>) -> (Polynomial<Integers>, Integer);

    /// The polynomial that a numerator [written](Self::written) for this ring stands for.
    fn read(&self, numerator: &Polynomial<Integers>, budget: &Budget) -> Result<Polynomial<Self>> {
        let Some(root) = self.adjoined() else { return Ok(numerator.reduce(self)) };
        let others: Vec<usize> = (0..numerator.variables() - 1).collect();
        Ok(numerator.reduce(self).evaluate(&[(others.len(), root)], budget)?.restricted(&others))
    }

    /// About how many bits each further power of `f` adds to the coefficients.
    fn bits_for_each_power(f: &Polynomial<Self>) -> f64 {
        if !f.ring().characteristic().is_zero() {
            return 0.0;
        }
        let (numerator, denominator) = Self::written(f);
        numerator.coefficients().iter().map(Integer::abs).sum::<Integer>().log2() + denominator.log2()
    }

    /// The product, for `a` with at least two terms and no more than `b`.
    fn multiply(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Polynomial<Self>>;

    /// The exact quotient, for `b` with at least two terms. `degrees` are those that it must have.
    fn quotient(
        a: &Polynomial<Self>,
        b: &Polynomial<Self>,
        degrees: &[u64],
        budget: &Budget,
    ) -> Result<Option<Polynomial<Self>>> {
        multiply::quotient(a, b, degrees, Self::transform_bits(a), budget)
    }

    /// The bits that a coefficient takes in a transform when `f` is divided, if this ring divides that way.
    fn transform_bits(_f: &Polynomial<Self>) -> Option<u64> {
        None
    }

    /// `(s, c)` with `s*f = c`, a constant that is not 0, modulo a coprime polynomial of positive degree.
    fn scaled_inverse(f: &Dense<Self>, modulus: &Dense<Self>, budget: &Budget) -> Result<(Dense<Self>, Self::Element)>;

    /// The gcd, up to a unit, of two normalized polynomials that no variable divides. Each variable occurs in one.
    fn gcd(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Gcd<Self>>;

    /// The irreducible factors, up to units, of a normalized square-free polynomial that no variable divides and in
    /// which each occurs. The method is one for this characteristic.
    fn irreducible_factors(
        f: &Polynomial<Self>,
        method: Option<FactorMethod>,
        budget: &Budget,
    ) -> Result<Vec<Polynomial<Self>>>;
}

impl<R: Coefficients> Polynomial<R> {
    /// A constant, and the quotient by it: primitive with a positive leading coefficient over Z and Q, and monic over
    /// other fields. The leading term is the one printed first. For 0 both are 0.
    pub fn split_unit(&self) -> (R::Element, Self) {
        if self.is_zero() {
            return (self.ring().zero(), self.clone());
        }
        let unit = self.ring().unit(self.coefficients(), self.printed_leading_coefficient());
        let normalized = self.divided(&unit).expect("the unit divides every coefficient");
        (unit, normalized)
    }

    /// The second part of [`split_unit`](Self::split_unit).
    #[must_use]
    pub fn normalized(&self) -> Self {
        self.split_unit().1
    }
}

/// [`Coefficients::scaled_inverse`] by Euclid's algorithm.
fn inverse_in_field<F: Field>(f: &Dense<F>, modulus: &Dense<F>, budget: &Budget) -> Result<(Dense<F>, F::Element)> {
    Ok((f.inverse_mod(modulus, budget)?.expect("they are coprime"), f.ring().one()))
}

/// `f` with each coefficient spelt out as a polynomial in one more variable.
fn with_root<R: Ring>(f: &Polynomial<R>, spell: impl Fn(&R::Element) -> Vec<Integer>) -> Polynomial<Integers> {
    let mut builder = crate::Builder::new(&Integers, f.variables() + 1);
    for (mut exponents, c) in f.terms() {
        exponents.push(0);
        for (power, integer) in spell(c).into_iter().enumerate().rev() {
            exponents[f.variables()] = power as u64;
            builder.push(&exponents, integer);
        }
    }
    builder.finish()
}
