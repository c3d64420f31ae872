//! What each coefficient ring brings to polynomial algebra: its normal forms, and its choice among the algorithms.

use bombelli_arith::{BigField, Integers, PrimeField, Rationals, Ring, WordField};
use bombelli_engine::{Budget, Integer, Rational, Result};

use crate::gcd::{self, Gcd};
use crate::{Polynomial, multiply};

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

    /// A numerator and a positive denominator that stand for `f`. An adjoined root is one more variable, the last.
    fn written(f: &Polynomial<Self>) -> (Polynomial<Integers>, Integer);

    /// About how many bits each further power of `f` adds to the coefficients.
    fn bits_for_each_power(_f: &Polynomial<Self>) -> f64 {
        0.0
    }

    /// The product, for `a` with at least two terms and no more than `b`.
    fn multiply(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Polynomial<Self>>;

    /// The exact quotient, for `b` with at least two terms. `degrees` are those that it must have.
    fn quotient(
        a: &Polynomial<Self>,
        b: &Polynomial<Self>,
        degrees: &[u64],
        budget: &Budget,
    ) -> Result<Option<Polynomial<Self>>>;

    /// The gcd, up to a unit, of two normalized polynomials that no variable divides and in which each occurs.
    fn gcd(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Gcd<Self>>;
}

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

    fn bits_for_each_power(f: &Polynomial<Self>) -> f64 {
        f.coefficients().iter().map(Integer::abs).sum::<Integer>().log2()
    }

    fn multiply(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Polynomial<Self>> {
        multiply::in_integers(a, b, budget)
    }

    fn quotient(
        a: &Polynomial<Self>,
        b: &Polynomial<Self>,
        degrees: &[u64],
        budget: &Budget,
    ) -> Result<Option<Polynomial<Self>>> {
        multiply::quotient(a, b, degrees, budget)
    }

    fn gcd(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Gcd<Self>> {
        gcd::subresultant::gcd(a, b, budget)
    }
}

/// Everything over Q is done over Z.
impl Coefficients for Rationals {
    fn unit(&self, coefficients: &[Rational], leading: Rational) -> Rational {
        let (numerators, denominator) = Self::clear_denominators(coefficients);
        Rational::new(Integers.unit(&numerators, leading.numer().clone()), denominator)
    }

    fn written(f: &Polynomial<Self>) -> (Polynomial<Integers>, Integer) {
        f.clear_denominators()
    }

    fn bits_for_each_power(f: &Polynomial<Self>) -> f64 {
        let (numerator, denominator) = f.clear_denominators();
        Integers::bits_for_each_power(&numerator) + denominator.log2()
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

    fn gcd(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Gcd<Self>> {
        Ok(Integers::gcd(&a.clear_denominators().0, &b.clear_denominators().0, budget)?.map(|f| f.reduce(&Self)))
    }
}

macro_rules! prime_field {
    ($($Field:ty)*) => {$(
        impl Coefficients for $Field {
            fn written(f: &Polynomial<Self>) -> (Polynomial<Integers>, Integer) {
                (f.map(&Integers, |c| f.ring().residue(c)), Integer::ONE)
            }

            fn multiply(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Polynomial<Self>> {
                let bits = 2 * a.ring().characteristic().bits() + u64::from(a.term_count().ilog2());
                multiply::in_ring(a, b, Some(bits), budget)
            }

            fn quotient(a: &Polynomial<Self>, b: &Polynomial<Self>, degrees: &[u64], budget: &Budget) -> Result<Option<Polynomial<Self>>> {
                multiply::quotient(a, b, degrees, budget)
            }

            fn gcd(a: &Polynomial<Self>, b: &Polynomial<Self>, budget: &Budget) -> Result<Gcd<Self>> {
                gcd::subresultant::gcd(a, b, budget)
            }
        }
    )*};
}

prime_field!(WordField BigField);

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
