//! Polynomials whose terms fall in a monomial order.

use bombelli_arith::Ring;
use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Builder, Exponents, Polynomial};
use smallvec::smallvec;

use super::Layout;

/// Terms that fall in the order of some [`Layout`].
#[derive(Clone, Debug, PartialEq)]
pub struct Ordered<E> {
    pub monomials: Vec<u64>,
    pub coefficients: Vec<E>,
}

impl<E> Default for Ordered<E> {
    fn default() -> Self {
        Self { monomials: Vec::new(), coefficients: Vec::new() }
    }
}

impl<E: Clone> Ordered<E> {
    /// The terms of a polynomial without parameters.
    pub fn read<R: Ring<Element = E>>(f: &Polynomial<R>, layout: &Layout, budget: &Budget) -> Result<Self> {
        Self::sorted(f.terms().map(|(exponents, c)| (exponents, c.clone())), layout, budget)
    }

    /// The sum of terms with distinct monomials.
    pub fn sorted(terms: impl Iterator<Item = (Exponents, E)>, layout: &Layout, budget: &Budget) -> Result<Self> {
        let mut unsorted = Self::default();
        for (exponents, coefficient) in terms {
            budget.spend(64 + 2 * exponents.len() as u64)?;
            unsorted.push(&layout.pack(&exponents)?, coefficient);
        }
        let mut sorted = Self::default();
        for term in layout.falling(&unsorted.monomials, 0..unsorted.coefficients.len() as u32) {
            let monomial = &unsorted.monomials[term as usize * layout.words()..][..layout.words()];
            sorted.push(monomial, unsorted.coefficients[term as usize].clone());
        }
        Ok(sorted)
    }

    /// The polynomial with these terms, in the variables of the layout.
    pub fn write<R: Ring<Element = E>>(&self, ring: &R, layout: &Layout) -> Polynomial<R> {
        let variables = layout.order().variables();
        let (mut builder, mut exponents): (_, Exponents) = (Builder::new(ring, variables), smallvec![0; variables]);
        for (monomial, coefficient) in self.terms() {
            exponents.iter_mut().zip(layout.exponents(monomial)).for_each(|(slot, exponent)| *slot = exponent);
            builder.push(&exponents, coefficient.clone());
        }
        builder.finish()
    }
}

impl<E> Ordered<E> {
    pub fn push(&mut self, monomial: &[u64], coefficient: E) {
        self.monomials.extend_from_slice(monomial);
        self.coefficients.push(coefficient);
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    fn words(&self) -> usize {
        self.monomials.len().checked_div(self.coefficients.len()).unwrap_or(1)
    }

    /// The leading monomial of a polynomial that is not 0.
    pub fn lead(&self) -> &[u64] {
        &self.monomials[..self.words()]
    }

    /// The other monomials.
    pub fn tail(&self) -> &[u64] {
        &self.monomials[self.words()..]
    }

    pub fn terms(&self) -> impl Iterator<Item = (&[u64], &E)> {
        self.monomials.chunks_exact(self.words()).zip(&self.coefficients)
    }

    /// The largest degree of a term, in the order's grading.
    pub fn degree(&self, layout: &Layout) -> u64 {
        self.terms().map(|(monomial, _)| layout.degree(monomial)).max().unwrap_or(0)
    }
}
