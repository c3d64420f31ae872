//! Finite fields as simple extensions of smaller ones. A product costs 2d² operations of the base, for degree `d`.

use bombelli_engine::simd::update;
use bombelli_engine::{Budget, Integer, Random, Result};
use smallvec::SmallVec;

use super::narrow::Narrow;
use super::wide_field::{Flat, Limbs, WideField};
use super::{BigField, Field, FiniteField, Ring, WordField, schoolbook};
use crate::Dense;

/// From this length of the shorter factor, polynomials are multiplied as one polynomial over the base.
const KRONECKER_LENGTH: usize = 8;

/// What a field does for its extensions, on elements that are strung together as limbs.
pub trait Base: Flat {
    /// Adds to each element in `a` the one at its place in `b`.
    fn add_strung(&self, a: &mut [u64], b: &[u64]);
    /// The same for differences.
    fn sub_strung(&self, a: &mut [u64], b: &[u64]);
    /// The sum of `a[k]*b[k]` in an extension, over the shorter length.
    fn dot_strung(extension: &Extension<Self>, a: &[Limbs], b: &[Limbs]) -> Limbs;

    /// The element of an extension for `2d - 1` coefficients.
    fn fold(extension: &Extension<Self>, long: &[Self::Element]) -> Limbs {
        extension.fold_by_rows(long)
    }

    /// A faster product for the extension with this overflow.
    fn narrow(&self, _overflow: &[Vec<Self::Element>]) -> Option<Narrow> {
        None
    }
}

impl Base for WordField {
    fn add_strung(&self, a: &mut [u64], b: &[u64]) {
        self.isa().run(
            #[inline(always)]
            || update(a, b, |a, b| self.add(&a, &b)),
        );
    }

    fn sub_strung(&self, a: &mut [u64], b: &[u64]) {
        self.isa().run(
            #[inline(always)]
            || update(a, b, |a, b| self.sub(&a, &b)),
        );
    }

    fn dot_strung(extension: &Extension<Self>, a: &[Limbs], b: &[Limbs]) -> Limbs {
        if let Some(narrow) = &extension.narrow {
            return narrow.dot(a, b);
        }
        let (base, d) = (extension.base(), extension.modulus.degree());
        let sum = |k| {
            let mut sum = Default::default();
            for (a, b) in a.iter().zip(b).map(|(a, b)| (&a[..d], &b[..d])) {
                for (i, j) in pairs(k, d) {
                    base.accumulate(&mut sum, &a[i], &b[j]);
                }
            }
            sum
        };
        let high: Limbs = (d..2 * d - 1).map(|k| base.settle(&mut sum(k))).collect();
        let low = extension.overflow.iter().enumerate().map(|(k, row)| {
            let mut sum = sum(k);
            row.iter().zip(&high).for_each(|(c, high)| base.accumulate(&mut sum, c, high));
            base.settle(&mut sum)
        });
        low.collect()
    }

    fn fold(extension: &Extension<Self>, long: &[u64]) -> Limbs {
        extension.narrow.as_ref().map_or_else(|| extension.fold_by_rows(long), |narrow| narrow.remainder(long))
    }

    fn narrow(&self, overflow: &[Vec<u64>]) -> Option<Narrow> {
        Narrow::new(self.modulus(), overflow, self.isa())
    }
}

/// The pairs of degrees below `d` whose sum is `k`.
fn pairs(k: usize, d: usize) -> impl Iterator<Item = (usize, usize)> {
    ((k + 1).saturating_sub(d)..d.min(k + 1)).map(move |i| (i, k - i))
}

/// The field `F[a]/(m)`. An element holds the limbs of the `deg m` coefficients of its remainder, the constant first.
#[derive(Clone, Debug, PartialEq)]
pub struct Extension<F: Flat> {
    pub modulus: Dense<F>,
    /// The limbs of an element of the base.
    width: usize,
    /// Entry `[j][k]` is the coefficient of `a^j` in `a^(d + k)`.
    overflow: Vec<Vec<F::Element>>,
    narrow: Option<Narrow>,
}

impl<F: Base> Extension<F> {
    pub fn new(modulus: &Dense<F>) -> Self {
        let (modulus, d) = (modulus.monic(), modulus.degree());
        let (mut overflow, mut power) = (vec![Vec::new(); d], Dense::monomial(modulus.ring(), d - 1));
        for _ in 1..d {
            power = &power.shifted_up(1) - &modulus.scaled(&power.coefficient(d - 1));
            overflow.iter_mut().enumerate().for_each(|(j, row)| row.push(power.coefficient(j)));
        }
        Self { width: F::limbs(&modulus.leading()).len(), narrow: modulus.ring().narrow(&overflow), modulus, overflow }
    }

    pub fn base(&self) -> &F {
        self.modulus.ring()
    }

    pub fn root(&self) -> Limbs {
        let x = Dense::monomial(self.base(), 1);
        self.pack(if self.modulus.degree() == 1 { &x - &self.modulus } else { x }.into_coefficients())
    }

    pub fn coefficients(&self, a: &[u64]) -> impl Iterator<Item = F::Element> {
        a.chunks_exact(self.width).map(F::from_limbs)
    }

    fn pack(&self, coefficients: impl IntoIterator<Item = F::Element>) -> Limbs {
        let mut element = self.zero();
        element.chunks_exact_mut(self.width).zip(coefficients).for_each(|(slot, c)| slot.copy_from_slice(F::limbs(&c)));
        element
    }

    /// The element for `2d - 1` coefficients.
    fn fold_by_rows(&self, long: &[F::Element]) -> Limbs {
        let (base, (low, high)) = (self.base(), long.split_at(self.modulus.degree()));
        self.pack(low.iter().zip(&self.overflow).map(|(c, row)| base.add(c, &base.dot(row, high))))
    }
}

/// Products over a base that is the prime field `prime`.
impl Extension<WideField> {
    /// The sum of `a[k]*b[k]`, with one reduction for each coefficient.
    pub fn dot_over_prime(&self, prime: &BigField, a: &[Limbs], b: &[Limbs]) -> Limbs {
        let (d, n) = (self.modulus.degree(), self.width);
        let mut sum = SmallVec::<[u64; 24]>::from_elem(0, 2 * n + 1);
        let add_products = |sum: &mut [u64], k| {
            for (a, b) in a.iter().zip(b) {
                pairs(k, d).for_each(|(i, j)| prime.add_wide(sum, &a[i * n..][..n], &b[j * n..][..n]));
            }
        };
        let (mut high, mut low) = (SmallVec::<[u64; 24]>::from_elem(0, (d - 1) * n), self.zero());
        for (target, k) in high.chunks_exact_mut(n).zip(d..) {
            add_products(&mut sum, k);
            prime.settle_wide(&mut sum, target);
        }
        for (k, (target, row)) in low.chunks_exact_mut(n).zip(&self.overflow).enumerate() {
            add_products(&mut sum, k);
            row.iter().zip(high.chunks_exact(n)).for_each(|(c, high)| prime.add_wide(&mut sum, c, high));
            prime.settle_wide(&mut sum, target);
        }
        low
    }

    /// Karatsuba's product in degree 2. Parts that are 0, and coefficients 0 and 1 in the modulus, cost nothing.
    pub fn quadratic_product(&self, prime: &BigField, a: &[u64], b: &[u64]) -> Limbs {
        let n = self.width;
        let ((a0, a1), (b0, b1)) = (a.split_at(n), b.split_at(n));
        let (mut product, mut scratch) = (Limbs::from_slice(a), SmallVec::<[u64; 24]>::from_elem(0, 3 * n));
        let ((low, middle), (high, sums)) = (product.split_at_mut(n), scratch.split_at_mut(n));
        let (left, right) = sums.split_at_mut(n);
        let is_full = prime.mul_into(low, a0, b0) & prime.mul_into(high, a1, b1);
        if is_full {
            for (sum, first, second) in [(&mut *left, a0, a1), (&mut *right, b0, b1)] {
                sum.copy_from_slice(first);
                prime.add_each(sum, second);
            }
            prime.mul_into(middle, left, right);
            prime.sub_each(middle, low);
            prime.sub_each(middle, high);
        } else if prime.mul_into(middle, a0, b1) | prime.mul_into(left, a1, b0) {
            prime.add_each(middle, left);
        }
        for (target, c) in [low, middle].into_iter().zip(self.modulus.coefficients()) {
            if prime.is_one(c) {
                prime.sub_each(target, high);
            } else if prime.mul_into(left, c, high) {
                prime.sub_each(target, left);
            }
        }
        product
    }
}

impl<F: Base> Ring for Extension<F> {
    type Element = Limbs;
    type Sum = Vec<F::Sum>;

    fn zero(&self) -> Limbs {
        Limbs::from_elem(0, self.width * self.modulus.degree())
    }
    fn one(&self) -> Limbs {
        self.pack([self.base().one()])
    }
    fn integer(&self, n: &Integer) -> Limbs {
        self.pack([self.base().integer(n)])
    }
    fn characteristic(&self) -> Integer {
        self.base().characteristic()
    }
    fn is_zero(&self, a: &Limbs) -> bool {
        a.iter().all(|&limb| limb == 0)
    }
    fn add(&self, a: &Limbs, b: &Limbs) -> Limbs {
        let mut sum = Limbs::from_slice(a);
        self.add_assign(&mut sum, b);
        sum
    }
    fn add_assign(&self, a: &mut Limbs, b: &Limbs) {
        self.base().add_strung(a, b);
    }
    fn sub(&self, a: &Limbs, b: &Limbs) -> Limbs {
        let mut difference = Limbs::from_slice(a);
        self.base().sub_strung(&mut difference, b);
        difference
    }
    fn weight(&self, a: &Limbs) -> u64 {
        a.len() as u64 + 6
    }

    fn mul(&self, a: &Limbs, b: &Limbs) -> Limbs {
        F::dot_strung(self, std::slice::from_ref(a), std::slice::from_ref(b))
    }

    fn dot(&self, a: &[Limbs], b: &[Limbs]) -> Limbs {
        F::dot_strung(self, a, b)
    }

    fn divide(&self, a: &Limbs, b: &Limbs) -> Option<Limbs> {
        // One inversion costs no more than a few products, so it runs under no limit.
        let divisor = Dense::new(self.base(), self.coefficients(b).collect());
        Some(self.mul(a, &self.pack(divisor.inverse_mod(&self.modulus, &Budget::default()).ok()??.into_coefficients())))
    }

    fn accumulate(&self, sum: &mut Self::Sum, a: &Limbs, b: &Limbs) {
        let base = self.base();
        sum.resize(2 * self.modulus.degree() - 1, F::Sum::default());
        for (k, a) in self.coefficients(a).enumerate().filter(|(_, a)| !base.is_zero(a)) {
            sum[k..].iter_mut().zip(self.coefficients(b)).for_each(|(sum, b)| base.accumulate(sum, &a, &b));
        }
    }

    fn settle(&self, sum: &mut Self::Sum) -> Limbs {
        if sum.is_empty() {
            return self.zero();
        }
        let long: Vec<F::Element> = sum.iter_mut().map(|sum| self.base().settle(sum)).collect();
        sum.clear();
        F::fold(self, &long)
    }

    fn convolve(&self, a: &[Limbs], b: &[Limbs], budget: &Budget) -> Result<Vec<Limbs>> {
        if a.len().min(b.len()) < KRONECKER_LENGTH {
            return schoolbook(self, a, b, budget);
        }
        let d = self.modulus.degree();
        let spread = |elements: &[Limbs]| {
            let mut slots = vec![self.base().zero(); (2 * d - 1) * (elements.len() - 1) + d];
            for (slot, element) in slots.chunks_mut(2 * d - 1).zip(elements) {
                slot.iter_mut().zip(self.coefficients(element)).for_each(|(slot, c)| *slot = c);
            }
            slots
        };
        let product = self.base().convolve(&spread(a), &spread(b), budget)?;
        budget.spend((product.len() * d) as u64)?;
        Ok(product.chunks(2 * d - 1).map(|long| F::fold(self, long)).collect())
    }
}

impl<F: Base> Field for Extension<F> {}

impl<F: Base> FiniteField for Extension<F> {
    fn order(&self) -> Integer {
        self.base().order().pow(self.modulus.degree() as u64)
    }

    fn random(&self, random: &mut Random) -> Limbs {
        self.pack(std::iter::repeat_with(|| self.base().random(random)))
    }
}
