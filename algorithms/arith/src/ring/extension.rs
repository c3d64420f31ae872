//! Finite fields as simple extensions of smaller ones. A product costs 2d² operations of the base, for degree `d`.

use std::sync::Arc;

use bombelli_engine::{Budget, Integer, Random, Result};

use super::{Field, FiniteField, Ring, schoolbook};
use crate::Dense;

/// From this length of the shorter factor, polynomials are multiplied as one polynomial over the base.
const KRONECKER_LENGTH: usize = 8;

/// The field `F[a]/(m)`. An element lists the `deg m` coefficients of its remainder, the constant one first.
#[derive(Clone, Debug, PartialEq)]
pub struct Extension<F: FiniteField>(Arc<Inner<F>>);

#[derive(Debug, PartialEq)]
struct Inner<F: FiniteField> {
    modulus: Dense<F>,
    /// Entry `[j][k]` is the coefficient of `a^j` in `a^(d + k)`.
    overflow: Vec<Vec<F::Element>>,
}

impl<F: FiniteField> Extension<F> {
    /// Adjoins a root of `modulus`, which the caller knows to be irreducible.
    pub fn new(modulus: &Dense<F>) -> Self {
        let (modulus, d) = (modulus.monic(), modulus.degree());
        let (mut overflow, mut power) = (vec![Vec::new(); d], Dense::monomial(modulus.ring(), d - 1));
        for _ in 1..d {
            power = &power.shifted_up(1) - &modulus.scaled(&power.coefficient(d - 1));
            overflow.iter_mut().enumerate().for_each(|(j, row)| row.push(power.coefficient(j)));
        }
        Self(Arc::new(Inner { modulus, overflow }))
    }

    /// An extension of this degree, by a random irreducible polynomial.
    pub fn of_degree(base: &F, degree: usize, random: &mut Random, budget: &Budget) -> Result<Self> {
        loop {
            let candidate = &Dense::monomial(base, degree) + &Dense::random(base, degree, random);
            if candidate.is_irreducible(budget)? {
                return Ok(Self::new(&candidate));
            }
        }
    }

    /// The smaller field.
    pub fn base(&self) -> &F {
        self.0.modulus.ring()
    }

    /// The monic minimal polynomial of the root.
    pub fn modulus(&self) -> &Dense<F> {
        &self.0.modulus
    }

    /// The degree over the base.
    pub fn degree(&self) -> usize {
        self.0.modulus.degree()
    }

    /// The adjoined root.
    pub fn root(&self) -> Vec<F::Element> {
        let x = Dense::monomial(self.base(), 1);
        self.element(&if self.degree() == 1 { &x - self.modulus() } else { x })
    }

    /// The value at the root of a polynomial of degree below that of the field.
    pub fn element(&self, f: &Dense<F>) -> Vec<F::Element> {
        (0..self.degree()).map(|k| f.coefficient(k)).collect()
    }

    /// An element of the base, in this field.
    pub fn embed(&self, a: &F::Element) -> Vec<F::Element> {
        let mut element = self.zero();
        element[0] = a.clone();
        element
    }

    /// An element in the base, if it lies there.
    pub fn project(&self, a: &[F::Element]) -> Option<F::Element> {
        a[1..].iter().all(|c| self.base().is_zero(c)).then(|| a[0].clone())
    }

    /// The element for `2d - 1` coefficients.
    fn fold(&self, long: &[F::Element]) -> Vec<F::Element> {
        let (base, (low, high)) = (self.base(), long.split_at(self.degree()));
        low.iter().zip(&self.0.overflow).map(|(c, row)| base.add(c, &base.dot(row, high))).collect()
    }
}

impl<F: FiniteField> Ring for Extension<F> {
    type Element = Vec<F::Element>;
    type Sum = Vec<F::Sum>;

    fn zero(&self) -> Self::Element {
        vec![self.base().zero(); self.degree()]
    }
    fn one(&self) -> Self::Element {
        self.embed(&self.base().one())
    }
    fn integer(&self, n: &Integer) -> Self::Element {
        self.embed(&self.base().integer(n))
    }
    fn characteristic(&self) -> Integer {
        self.base().characteristic()
    }
    fn is_zero(&self, a: &Self::Element) -> bool {
        a.iter().all(|c| self.base().is_zero(c))
    }
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        a.iter().zip(b).map(|(a, b)| self.base().add(a, b)).collect()
    }
    fn add_assign(&self, a: &mut Self::Element, b: &Self::Element) {
        a.iter_mut().zip(b).for_each(|(a, b)| self.base().add_assign(a, b));
    }
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        a.iter().zip(b).map(|(a, b)| self.base().sub(a, b)).collect()
    }
    fn weight(&self, a: &Self::Element) -> u64 {
        (self.degree() as u64 + 4) * self.base().weight(&a[0])
    }

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let mut sum = Vec::new();
        self.accumulate(&mut sum, a, b);
        self.settle(&mut sum)
    }

    fn divide(&self, a: &Self::Element, b: &Self::Element) -> Option<Self::Element> {
        // One inversion costs no more than a few products, so it runs under no limit.
        let inverse = Dense::new(self.base(), b.clone()).inverse_mod(self.modulus(), &Budget::default()).ok()??;
        Some(self.mul(a, &self.element(&inverse)))
    }

    fn accumulate(&self, sum: &mut Self::Sum, a: &Self::Element, b: &Self::Element) {
        let base = self.base();
        sum.resize(2 * self.degree() - 1, F::Sum::default());
        for (k, a) in a.iter().enumerate().filter(|(_, a)| !base.is_zero(a)) {
            sum[k..].iter_mut().zip(b).for_each(|(sum, b)| base.accumulate(sum, a, b));
        }
    }

    fn settle(&self, sum: &mut Self::Sum) -> Self::Element {
        if sum.is_empty() {
            return self.zero();
        }
        let long: Vec<F::Element> = sum.iter_mut().map(|sum| self.base().settle(sum)).collect();
        sum.clear();
        self.fold(&long)
    }

    fn convolve(&self, a: &[Self::Element], b: &[Self::Element], budget: &Budget) -> Result<Vec<Self::Element>> {
        if a.len().min(b.len()) < KRONECKER_LENGTH {
            return schoolbook(self, a, b, budget);
        }
        let (gap, stride) = (vec![self.base().zero(); self.degree() - 1], 2 * self.degree() - 1);
        let product = self.base().convolve(&a.join(&gap[..]), &b.join(&gap[..]), budget)?;
        budget.spend((product.len() * self.degree()) as u64)?;
        Ok(product.chunks(stride).map(|long| self.fold(long)).collect())
    }
}

impl<F: FiniteField> Field for Extension<F> {}

impl<F: FiniteField> FiniteField for Extension<F> {
    fn order(&self) -> Integer {
        self.base().order().pow(self.degree() as u64)
    }

    fn random(&self, random: &mut Random) -> Self::Element {
        (0..self.degree()).map(|_| self.base().random(random)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::WordField;
    use crate::ring::tests::check_ring;

    #[test]
    fn extensions_and_towers_are_fields() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("extension"));
        for (p, degree) in [(2, 1), (2, 5), (101, 3)] {
            let field = Extension::of_degree(&WordField::new(p), degree, &mut random, &budget).unwrap();
            check_ring(&field, || field.random(&mut random));
            assert_eq!(field.pow(&field.root(), &field.order()), field.root());
            let tower = Extension::of_degree(&field, 2, &mut random, &budget).unwrap();
            check_ring(&tower, || tower.random(&mut random));
        }
    }
}
