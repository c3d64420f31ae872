//! Sums and multiples: what costs one pass over the terms.

use std::cmp::Ordering;
use std::ops::{Add, Neg, Sub};

use bombelli_arith::{Integers, Rationals, Ring};
use bombelli_engine::{Integer, Rational, Result};

use super::layout::{Layout, checked_exponent};
use super::{Builder, Polynomial, Terms};

impl<R: Ring> Polynomial<R> {
    /// The sum of any number of polynomials.
    pub fn sum<'a>(ring: &R, variables: usize, members: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut builder = Builder::new(ring, variables);
        members.into_iter().for_each(|member| builder.extend(member));
        builder.finish()
    }

    /// The polynomial with the same monomials and these coefficients, one for each term.
    pub fn with_coefficients<S: Ring>(&self, ring: &S, mut coefficients: Vec<S::Element>) -> Polynomial<S> {
        let mut monomials = self.monomials.clone();
        if coefficients.iter().any(|c| ring.is_zero(c)) {
            let kept = (0..self.term_count()).filter(|&term| !ring.is_zero(&coefficients[term]));
            monomials = kept.flat_map(|term| self.packed(term)).copied().collect::<Vec<_>>().into();
            coefficients.retain(|c| !ring.is_zero(c));
        }
        Polynomial { ring: ring.clone(), layout: self.layout, monomials, coefficients: coefficients.into() }
    }

    /// The polynomial over another ring whose coefficients are the images of these.
    pub fn map<S: Ring>(&self, ring: &S, image: impl FnMut(&R::Element) -> S::Element) -> Polynomial<S> {
        self.with_coefficients(ring, self.coefficients.iter().map(image).collect())
    }

    /// The product with a constant.
    #[must_use]
    pub fn scaled(&self, factor: &R::Element) -> Self {
        if self.ring.is_one(factor) { self.clone() } else { self.map(&self.ring, |c| self.ring.mul(c, factor)) }
    }

    /// The quotient by a constant, if it divides every coefficient.
    pub fn divided(&self, divisor: &R::Element) -> Option<Self> {
        if let Some(inverse) = self.ring.divide(&self.ring.one(), divisor) {
            return Some(self.scaled(&inverse));
        }
        let quotients = self.coefficients.iter().map(|c| self.ring.divide(c, divisor)).collect::<Option<_>>()?;
        Some(self.with_coefficients(&self.ring, quotients))
    }

    /// The product with a monomial.
    #[inline(never)]
    pub fn shifted_up(&self, exponents: &[u64]) -> Result<Self> {
        let top = self.degrees().iter().zip(exponents).map(|(a, b)| a.saturating_add(*b)).max();
        let layout = self.layout.wider(Layout::new(self.variables(), checked_exponent(top.or(Some(0)))?));
        Ok(self.repacked(layout).shifted(exponents, u64::wrapping_add))
    }

    /// The quotient by a monomial that divides every term.
    #[must_use]
    pub fn shifted_down(&self, exponents: &[u64]) -> Self {
        self.shifted(exponents, u64::wrapping_sub)
    }

    fn shifted(&self, exponents: &[u64], operation: impl Fn(u64, u64) -> u64) -> Self {
        if exponents.iter().all(|&exponent| exponent == 0) {
            return self.clone();
        }
        let mut shift = Vec::new();
        self.layout.pack(exponents, &mut shift);
        let monomials: Vec<u64> =
            self.monomials.iter().zip(shift.iter().cycle()).map(|(&a, &b)| operation(a, b)).collect();
        Self { monomials: monomials.into(), ..self.clone() }
    }

    #[inline(never)]
    fn merge(&self, other: &Self, subtract: bool) -> Self {
        let (ring, layout) = (&self.ring, self.layout.wider(other.layout));
        let (a, b) = (self.repacked(layout), other.repacked(layout));
        let count = a.term_count() + b.term_count();
        let mut terms =
            Terms { monomials: Vec::with_capacity(count * layout.words), coefficients: Vec::with_capacity(count) };
        let (mut i, mut j) = (0, 0);
        while i + j < count {
            let order = match (i < a.term_count(), j < b.term_count()) {
                (true, true) => a.packed(i).cmp(b.packed(j)),
                (more_in_a, more_in_b) => more_in_a.cmp(&more_in_b),
            };
            let (monomial, c) = match order {
                Ordering::Greater => (a.packed(i), a.coefficients[i].clone()),
                Ordering::Less if subtract => (b.packed(j), ring.neg(&b.coefficients[j])),
                Ordering::Less => (b.packed(j), b.coefficients[j].clone()),
                Ordering::Equal if subtract => (a.packed(i), ring.sub(&a.coefficients[i], &b.coefficients[j])),
                Ordering::Equal => (a.packed(i), ring.add(&a.coefficients[i], &b.coefficients[j])),
            };
            if !ring.is_zero(&c) {
                terms.monomials.extend(monomial.iter().copied());
                terms.coefficients.push(c);
            }
            (i, j) = (i + usize::from(order.is_ge()), j + usize::from(order.is_le()));
        }
        Self::from_sorted(ring, layout, terms)
    }
}

impl Polynomial<Integers> {
    /// The image in another ring.
    pub fn reduce<S: Ring>(&self, ring: &S) -> Polynomial<S> {
        self.map(ring, |c| ring.integer(c))
    }

    /// This over a denominator that is not 0.
    pub fn over(&self, denominator: &Integer) -> Polynomial<Rationals> {
        self.map(&Rationals, |c| Rational::new(c.clone(), denominator.clone()))
    }

    /// The bits of the largest coefficient.
    pub fn bits(&self) -> u64 {
        Integers::max_bits(&self.coefficients)
    }
}

impl Polynomial<Rationals> {
    /// The numerator over the least common denominator, and that denominator.
    pub fn clear_denominators(&self) -> (Polynomial<Integers>, Integer) {
        let (numerators, denominator) = Rationals::clear_denominators(&self.coefficients);
        (self.with_coefficients(&Integers, numerators), denominator)
    }
}

impl<R: Ring> Add for &Polynomial<R> {
    type Output = Polynomial<R>;
    fn add(self, other: Self) -> Polynomial<R> {
        self.merge(other, false)
    }
}

impl<R: Ring> Sub for &Polynomial<R> {
    type Output = Polynomial<R>;
    fn sub(self, other: Self) -> Polynomial<R> {
        self.merge(other, true)
    }
}

impl<R: Ring> Neg for &Polynomial<R> {
    type Output = Polynomial<R>;
    fn neg(self) -> Polynomial<R> {
        self.map(&self.ring, |c| self.ring.neg(c))
    }
}
