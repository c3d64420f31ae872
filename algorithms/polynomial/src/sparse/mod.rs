//! The sparse polynomial type: its representation, and what can be read off it.

mod builder;
pub(crate) mod layout;
mod linear;
mod variables;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use bombelli_arith::Ring;
use bombelli_engine::interrupt::tick;

pub use builder::Builder;
pub use layout::Exponents;
use layout::{Key, Layout};

/// A polynomial in a fixed number of variables, which are known by their positions. Clones share their terms.
///
/// Terms fall in lexicographic order with variable 0 the greatest, and no coefficient is 0. Exponents are packed, and
/// widen as needed up to 2^63 - 1. The operands of an operation have the same ring and number of variables.
#[derive(Clone)]
pub struct Polynomial<R: Ring> {
    ring: R,
    layout: Layout,
    monomials: Arc<Vec<u64>>,
    coefficients: Arc<Vec<R::Element>>,
}

/// Packed terms in falling order, on their way to being a polynomial.
pub(crate) struct Terms<E> {
    pub monomials: Vec<u64>,
    pub coefficients: Vec<E>,
}

impl<E> Default for Terms<E> {
    fn default() -> Self {
        Self { monomials: Vec::new(), coefficients: Vec::new() }
    }
}

impl<E> Terms<E> {
    /// The terms of all parts, in their order.
    pub fn concatenate(parts: Vec<Self>) -> Self {
        let (words, count) =
            parts.iter().skip(1).fold((0, 0), |(w, c), p| (w + p.monomials.len(), c + p.coefficients.len()));
        let mut parts = parts.into_iter();
        let mut all = parts.next().unwrap_or_default();
        all.monomials.reserve_exact(words);
        all.coefficients.reserve_exact(count);
        for mut part in parts {
            all.monomials.append(&mut part.monomials);
            all.coefficients.append(&mut part.coefficients);
        }
        all
    }
}

impl<R: Ring> Polynomial<R> {
    pub(crate) fn from_sorted(ring: &R, layout: Layout, terms: Terms<R::Element>) -> Self {
        tick(8 * terms.monomials.len() as u64);
        debug_assert!(terms.monomials.chunks(layout.words).is_sorted_by(|a, b| a > b));
        Self { ring: ring.clone(), layout, monomials: terms.monomials.into(), coefficients: terms.coefficients.into() }
    }

    /// The polynomial 0.
    pub fn zero(ring: &R, variables: usize) -> Self {
        Self::from_sorted(ring, Layout::new(variables, 0), Terms::default())
    }

    /// The polynomial 1.
    pub fn one(ring: &R, variables: usize) -> Self {
        Self::constant(ring, variables, ring.one())
    }

    /// A constant.
    pub fn constant(ring: &R, variables: usize, value: R::Element) -> Self {
        Self::monomial(ring, &layout::zeros(variables), value)
    }

    /// The variable at position `index`.
    pub fn variable(ring: &R, variables: usize, index: usize) -> Self {
        let exponents: Exponents = (0..variables).map(|k| u64::from(k == index)).collect();
        Self::monomial(ring, &exponents, ring.one())
    }

    /// One term, with an exponent below 2^63 for each variable.
    pub fn monomial(ring: &R, exponents: &[u64], coefficient: R::Element) -> Self {
        let mut builder = Builder::new(ring, exponents.len());
        builder.push(exponents, coefficient);
        builder.finish()
    }

    /// The ring of the coefficients.
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The number of variables, whether they occur or not.
    pub fn variables(&self) -> usize {
        self.layout.variables
    }

    /// The number of terms.
    pub fn term_count(&self) -> usize {
        self.coefficients.len()
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// Whether this is 1.
    pub fn is_one(&self) -> bool {
        self.is_constant() && self.coefficients.first().is_some_and(|c| self.ring.is_one(c))
    }

    /// Whether no variable occurs, which holds for 0 too.
    pub fn is_constant(&self) -> bool {
        self.monomials.iter().all(|&word| word == 0)
    }

    /// The coefficient of the lexicographically first term, which is the value of a constant, and 0 for 0.
    pub fn leading_coefficient(&self) -> R::Element {
        self.coefficients.first().cloned().unwrap_or_else(|| self.ring.zero())
    }

    /// The coefficient of the term that is first by total degree and then lexicographically, as it prints; 0 for 0.
    pub fn printed_leading_coefficient(&self) -> R::Element {
        let first = (0..self.term_count()).rev().max_by_key(|&term| self.term_degree(term));
        first.map_or_else(|| self.ring.zero(), |term| self.coefficients[term].clone())
    }

    /// The coefficients, one for each term.
    pub fn coefficients(&self) -> &[R::Element] {
        &self.coefficients
    }

    /// The exponent of a variable in the term at position `term`.
    #[inline]
    pub fn exponent(&self, term: usize, variable: usize) -> u64 {
        self.layout.get(self.packed(term), variable)
    }

    /// The exponent of a variable in each term.
    #[inline]
    pub(crate) fn exponents_of(&self, variable: usize) -> impl Iterator<Item = u64> {
        let ((word, shift), mask) = (self.layout.place(variable), self.layout.max_exponent());
        self.monomials.chunks_exact(self.layout.words).map(move |monomial| monomial[word] >> shift & mask)
    }

    /// The exponents of the term at position `term`.
    #[inline]
    pub fn exponents(&self, term: usize) -> Exponents {
        self.unpacked(self.packed(term))
    }

    /// The terms, in falling lexicographic order.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (Exponents, &R::Element)> + ExactSizeIterator {
        self.coefficients.iter().enumerate().map(|(term, c)| (self.exponents(term), c))
    }

    /// The degree in one variable, which is 0 for 0.
    pub fn degree(&self, variable: usize) -> u64 {
        let candidates = if variable == 0 { self.term_count().min(1) } else { self.term_count() };
        self.exponents_of(variable).take(candidates).max().unwrap_or(0)
    }

    /// The degree in each variable.
    pub fn degrees(&self) -> Exponents {
        let guards = self.layout.guards();
        self.fold_monomials(|a, b| self.layout.max(guards, a, b))
    }

    /// The least exponent of each variable: the largest monomial that divides every term.
    pub fn low_degrees(&self) -> Exponents {
        let guards = self.layout.guards();
        self.fold_monomials(|a, b| a ^ b ^ self.layout.max(guards, a, b))
    }

    /// The total degree, which is 0 for 0. It saturates.
    pub fn total_degree(&self) -> u64 {
        (0..self.term_count()).map(|term| self.term_degree(term)).max().map_or(0, |d| d.try_into().unwrap_or(u64::MAX))
    }

    /// The variables that occur, rising.
    pub fn occurring(&self) -> Vec<usize> {
        self.degrees().iter().enumerate().filter(|(_, degree)| **degree > 0).map(|(variable, _)| variable).collect()
    }

    pub(crate) fn term_degree(&self, term: usize) -> u128 {
        self.layout.degree(self.packed(term))
    }

    fn fold_monomials(&self, combine: impl Fn(u64, u64) -> u64) -> Exponents {
        // Many monomials at a time make independent chains, which vectorize.
        let (words, mut rest) = (self.layout.words, &self.monomials[..]);
        let mut folded: Exponents = rest.split_off(..words * self.term_count().min(8)).unwrap_or_default().into();
        for chunk in rest.chunks(8 * words) {
            folded.iter_mut().zip(chunk).for_each(|(folded, &word)| *folded = combine(*folded, word));
        }
        let column = |k: usize| folded.iter().skip(k).step_by(words).copied().reduce(&combine).unwrap_or(0);
        self.unpacked(&(0..words).map(column).collect::<Exponents>())
    }

    #[inline]
    fn unpacked(&self, monomial: &[u64]) -> Exponents {
        let mut exponents = layout::zeros(self.variables());
        self.layout.unpack(monomial, &mut exponents);
        exponents
    }

    pub(crate) fn layout(&self) -> Layout {
        self.layout
    }

    #[inline]
    pub(crate) fn packed(&self, term: usize) -> &[u64] {
        &self.monomials[term * self.layout.words..][..self.layout.words]
    }

    pub(crate) fn keys<K: Key>(&self) -> Vec<K> {
        self.monomials.chunks_exact(self.layout.words).map(K::read).collect()
    }

    /// The same polynomial in a layout that holds its exponents.
    #[inline(never)]
    pub(crate) fn repacked(&self, layout: Layout) -> Self {
        if layout == self.layout {
            return self.clone();
        }
        let mut monomials = Vec::with_capacity(self.term_count() * layout.words);
        (0..self.term_count()).for_each(|term| layout.pack(&self.exponents(term), &mut monomials));
        Self { layout, monomials: monomials.into(), ..self.clone() }
    }
}

impl<R: Ring> PartialEq for Polynomial<R> {
    fn eq(&self, other: &Self) -> bool {
        let layout = self.layout.wider(other.layout);
        self.variables() == other.variables()
            && self.coefficients == other.coefficients
            && self.repacked(layout).monomials == other.repacked(layout).monomials
    }
}

impl<R: Ring> Eq for Polynomial<R> {}

impl<R: Ring> Hash for Polynomial<R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.coefficients.hash(state);
        // Unpacking is slow, and a few monomials tell nearly all polynomials with equal coefficients apart.
        let stride = self.term_count() / 16 + 1;
        (0..self.term_count()).step_by(stride).for_each(|term| self.exponents(term).hash(state));
    }
}

impl<R: Ring> std::fmt::Debug for Polynomial<R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let term = |(exponents, c): (Exponents, _)| format!("{c:?}*x^{exponents:?}");
        write!(f, "({})", self.terms().map(term).collect::<Vec<_>>().join(" + "))
    }
}
