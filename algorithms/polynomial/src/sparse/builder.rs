//! Polynomials from terms in any order.

use bombelli_arith::Ring;

use super::layout::{Key, Layout, with_key};
use super::{Polynomial, Terms};

/// Collects terms in any order, with repeats and zeros. Terms that arrive in falling order need no sorting.
pub struct Builder<R: Ring> {
    ring: R,
    layout: Layout,
    terms: Terms<R::Element>,
}

impl<R: Ring> Builder<R> {
    /// No terms yet.
    pub fn new(ring: &R, variables: usize) -> Self {
        Self { ring: ring.clone(), layout: Layout::new(variables, 0), terms: Terms::default() }
    }

    /// Adds a term, with an exponent below 2^63 for each variable.
    #[inline]
    pub fn push(&mut self, exponents: &[u64], coefficient: R::Element) {
        debug_assert_eq!(exponents.len(), self.layout.variables);
        if self.ring.is_zero(&coefficient) {
            return;
        }
        let bits = exponents.iter().fold(0, |bits, exponent| bits | exponent);
        if bits > self.layout.max_exponent() {
            self.widen(Layout::new(self.layout.variables, bits));
        }
        self.layout.pack(exponents, &mut self.terms.monomials);
        self.terms.coefficients.push(coefficient);
    }

    /// Adds all terms of a polynomial.
    pub fn extend(&mut self, f: &Polynomial<R>) {
        self.widen(self.layout.wider(f.layout));
        self.terms.monomials.extend_from_slice(&f.repacked(self.layout).monomials);
        self.terms.coefficients.extend_from_slice(&f.coefficients);
    }

    #[inline(never)]
    fn widen(&mut self, layout: Layout) {
        if layout != self.layout {
            let mut exponents = vec![0; layout.variables];
            for monomial in std::mem::take(&mut self.terms.monomials).chunks_exact(self.layout.words) {
                self.layout.unpack(monomial, &mut exponents);
                layout.pack(&exponents, &mut self.terms.monomials);
            }
            self.layout = layout;
        }
    }

    /// The sum of the terms.
    #[inline(never)]
    pub fn finish(self) -> Polynomial<R> {
        let Self { ring, layout, mut terms } = self;
        if !terms.monomials.chunks_exact(layout.words).is_sorted_by(|a, b| a > b) {
            terms = with_key!(layout, K => sorted::<R, K>(&ring, layout, terms));
        }
        Polynomial::from_sorted(&ring, layout, terms)
    }
}

fn sorted<R: Ring, K: Key>(ring: &R, layout: Layout, mut terms: Terms<R::Element>) -> Terms<R::Element> {
    let mut order: Vec<(K, usize)> = terms.monomials.chunks_exact(layout.words).map(K::read).zip(0..).collect();
    sort_falling(&mut order);
    let mut result = Terms::default();
    for like in order.chunk_by(|a, b| a.0 == b.0) {
        let mut sum = std::mem::replace(&mut terms.coefficients[like[0].1], ring.zero());
        like[1..].iter().for_each(|(_, term)| ring.add_assign(&mut sum, &terms.coefficients[*term]));
        if !ring.is_zero(&sum) {
            like[0].0.write(&mut result.monomials);
            result.coefficients.push(sum);
        }
    }
    result
}

/// The stable sort merges runs, so a sum of sorted polynomials is cheap. It is compiled once for all rings.
fn sort_falling<K: Key>(order: &mut [(K, usize)]) {
    order.sort_by(|a, b| b.0.cmp(&a.0));
}
