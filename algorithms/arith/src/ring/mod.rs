//! Coefficient rings. A ring is a value that does the arithmetic, so its elements stay as small as their data.

mod big_field;
mod binary;
mod convolve;
mod dyadic;
mod extension;
mod integers;
mod narrow;
mod number_field;
mod rationals;
mod residues;
mod square_root;
mod wide_field;
mod word_field;

use std::fmt::Debug;
use std::hash::Hash;

use bombelli_engine::{Budget, Integer, Random, Result};

use crate::Dense;

pub use big_field::BigField;
pub(crate) use convolve::NEWTON_LENGTH;
pub use convolve::{Spectral, schoolbook};
pub use integers::Integers;
pub use number_field::{FieldElement, NumberField};
pub use rationals::Rationals;
pub use residues::Residues;
pub use wide_field::{Flat, WideField};
pub use word_field::WordField;

/// A commutative ring with 1. It is cheap to clone, and equal elements have equal representations.
pub trait Ring: Clone + Debug + PartialEq + Send + Sync + 'static {
    /// An element.
    type Element: Clone + Debug + Eq + Hash + Send + Sync + 'static;
    /// A sum of products whose reduction is put off. The default is 0.
    type Sum: Clone + Default + Send;

    /// The element 0.
    fn zero(&self) -> Self::Element;
    /// The element 1.
    fn one(&self) -> Self::Element;
    /// The image of an integer.
    fn integer(&self, n: &Integer) -> Self::Element;
    /// The least positive integer whose image is 0, or else 0.
    fn characteristic(&self) -> Integer;
    /// Whether `a` is 0.
    fn is_zero(&self, a: &Self::Element) -> bool;
    /// `a + b`.
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `a - b`.
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `a*b`.
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `a/b`, if `b` is not 0 and divides `a`.
    fn divide(&self, a: &Self::Element, b: &Self::Element) -> Option<Self::Element>;
    /// Adds `a*b` to a sum.
    fn accumulate(&self, sum: &mut Self::Sum, a: &Self::Element, b: &Self::Element);
    /// Returns the value of a sum, and resets it to 0.
    fn settle(&self, sum: &mut Self::Sum) -> Self::Element;
    /// About how many words `a` takes, and at least 1. A product costs about the product of the weights in steps.
    fn weight(&self, a: &Self::Element) -> u64;

    /// Whether `a` is 1.
    fn is_one(&self, a: &Self::Element) -> bool {
        *a == self.one()
    }

    /// `-a`.
    fn neg(&self, a: &Self::Element) -> Self::Element {
        self.sub(&self.zero(), a)
    }

    /// Adds `b` to `a`.
    fn add_assign(&self, a: &mut Self::Element, b: &Self::Element) {
        *a = self.add(a, b);
    }

    /// The power by the absolute value of `exponent`. In an infinite ring the caller sees to it that this fits.
    fn pow(&self, a: &Self::Element, exponent: &Integer) -> Self::Element {
        (0..exponent.bits()).rev().fold(self.one(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent.bit(bit) { self.mul(&square, a) } else { square }
        })
    }

    /// The power by the absolute value of `exponent`, or a `limit` error if that is too large.
    fn checked_pow(&self, a: &Self::Element, exponent: &Integer, budget: &Budget) -> Result<Self::Element> {
        (0..exponent.bits()).rev().try_fold(self.one(), |power, bit| {
            budget.spend(self.weight(&power).saturating_pow(2))?;
            budget.reserve(64.0 * self.weight(&power) as f64, "a power")?;
            let square = self.mul(&power, &power);
            Ok(if exponent.bit(bit) { self.mul(&square, a) } else { square })
        })
    }

    /// The first `count` powers of `a`, from 1 on.
    fn powers(&self, a: &Self::Element, count: usize) -> Vec<Self::Element> {
        std::iter::successors(Some(self.one()), |power| Some(self.mul(power, a))).take(count).collect()
    }

    /// The sum of `a[k]*b[k]` over the shorter length.
    fn dot(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        let mut sum = Self::Sum::default();
        a.iter().zip(b).for_each(|(a, b)| self.accumulate(&mut sum, a, b));
        self.settle(&mut sum)
    }

    /// Adds `factor*source[k]` to `target[k]` over the shorter length.
    fn add_scaled(&self, target: &mut [Self::Element], source: &[Self::Element], factor: &Self::Element) {
        target.iter_mut().zip(source).for_each(|(t, s)| self.add_assign(t, &self.mul(s, factor)));
    }

    /// Adds `a[k]*b[k]` to `target[k]` over the shortest length.
    fn add_products(&self, target: &mut [Self::Element], a: &[Self::Element], b: &[Self::Element]) {
        target.iter_mut().zip(a).zip(b).for_each(|((t, a), b)| self.add_assign(t, &self.mul(a, b)));
    }

    /// Returns the sum of `values`, and multiplies each by its ratio: one step along geometric progressions.
    fn sum_and_advance(&self, values: &mut [Self::Element], ratios: &[Self::Element]) -> Self::Element {
        let mut sum = self.zero();
        for (value, ratio) in values.iter_mut().zip(ratios) {
            self.add_assign(&mut sum, value);
            *value = self.mul(value, ratio);
        }
        sum
    }

    /// The coefficients of the product of two polynomials, neither of them empty.
    fn convolve(&self, a: &[Self::Element], b: &[Self::Element], budget: &Budget) -> Result<Vec<Self::Element>> {
        convolve::in_ring(self, a, b, budget)
    }

    /// The quotient of two polynomials, neither of them 0, if it is exact.
    fn exact_quotient(a: &Dense<Self>, b: &Dense<Self>, budget: &Budget) -> Result<Option<Dense<Self>>> {
        a.quotient_by_terms(b, budget)
    }

    /// How elements pass through the number-theoretic transform, if they do at a fixed size.
    fn spectral(&self) -> Option<&dyn Spectral<Self::Element>> {
        None
    }

    /// The largest weight among `elements`.
    fn max_weight(&self, elements: &[Self::Element]) -> u64 {
        elements.iter().map(|a| self.weight(a)).max().unwrap_or(1)
    }
}

/// A ring in which every element but 0 is a unit.
pub trait Field: Ring {
    /// `1/a`. Panics if `a` is 0.
    fn inverse(&self, a: &Self::Element) -> Self::Element {
        self.divide(&self.one(), a).expect("only 0 has no inverse")
    }

    /// Like [`inverse`](Self::inverse), and stops at a limit. One inversion in a number field can take minutes.
    fn checked_inverse(&self, a: &Self::Element, _budget: &Budget) -> Result<Self::Element> {
        Ok(self.inverse(a))
    }

    /// Inverts elements that are not 0, with one inversion and three products for each (Montgomery, 1987).
    fn invert_all(&self, elements: &mut [Self::Element]) {
        let mut product = self.one();
        let step = |a| {
            let next = self.mul(&product, a);
            std::mem::replace(&mut product, next)
        };
        let prefixes: Vec<Self::Element> = elements.iter().map(step).collect();
        let mut inverse = self.inverse(&product);
        for (a, prefix) in elements.iter_mut().zip(prefixes).rev() {
            (*a, inverse) = (self.mul(&inverse, &prefix), self.mul(&inverse, a));
        }
    }
}

/// A field with finitely many elements.
pub trait FiniteField: Field {
    /// The number of elements.
    fn order(&self) -> Integer;

    /// A uniform element.
    fn random(&self, random: &mut Random) -> Self::Element;

    /// A uniform element other than 0.
    fn random_unit(&self, random: &mut Random) -> Self::Element {
        loop {
            let a = self.random(random);
            if !self.is_zero(&a) {
                return a;
            }
        }
    }

    /// Whether `a` is a square, by Euler's criterion.
    fn is_square(&self, a: &Self::Element, budget: &Budget) -> Result<bool> {
        let q = self.order();
        Ok(q.is_even() || self.is_zero(a) || self.is_one(&self.checked_pow(a, &(q >> 1), budget)?))
    }

    /// One square root of `a`, if it has any.
    fn square_root(&self, a: &Self::Element, budget: &Budget) -> Result<Option<Self::Element>> {
        square_root::find(self, a, budget)
    }
}

/// The integers modulo a prime.
pub trait PrimeField: FiniteField {
    /// The residue, from 0 to p - 1.
    fn residue(&self, a: &Self::Element) -> Integer;
}

#[cfg(test)]
pub(crate) mod tests {
    use bombelli_engine::Rational;
    use bombelli_engine::number::RationalExt;

    use super::*;

    /// The ring axioms, and each fast method against its definition.
    pub fn check_ring<R: Ring>(r: &R, mut draw: impl FnMut() -> R::Element) {
        let mut elements = vec![r.zero(), r.one(), r.neg(&r.one())];
        elements.extend((0..150).map(|_| draw()));
        for triple in elements.windows(3) {
            let [a, b, c] = triple else { unreachable!() };
            assert_eq!(r.mul(a, &r.add(b, c)), r.add(&r.mul(a, b), &r.mul(c, a)));
            assert_eq!(r.mul(&r.mul(a, b), c), r.mul(a, &r.mul(b, c)));
            assert_eq!(r.add(&r.sub(a, b), b), *a);
            assert_eq!(r.divide(&r.mul(a, b), b), (!r.is_zero(b)).then(|| a.clone()));
            assert_eq!(r.mul(a, &r.integer(&Integer::from(-2))), r.neg(&r.add(a, a)));
        }
        let others: Vec<R::Element> = elements.iter().map(|_| draw()).collect();
        let total = |terms: &[R::Element]| terms.iter().fold(r.zero(), |sum, term| r.add(&sum, term));
        let products: Vec<R::Element> = elements.iter().zip(&others).map(|(a, b)| r.mul(a, b)).collect();
        assert_eq!(r.dot(&elements, &others), total(&products));
        let mut advanced = elements.clone();
        assert_eq!(r.sum_and_advance(&mut advanced, &others), total(&elements));
        assert_eq!(advanced, products);
        r.add_scaled(&mut advanced, &elements, &others[9]);
        assert!((0..others.len()).all(|k| advanced[k] == r.mul(&elements[k], &r.add(&others[k], &others[9]))));
        let mut doubled = products.clone();
        r.add_products(&mut doubled, &elements, &others);
        assert!(doubled.iter().zip(&products).all(|(doubled, product)| *doubled == r.add(product, product)));
        let budget = Budget::default();
        for length in [1, 5, 40, elements.len()] {
            let a = &elements[..length];
            assert_eq!(r.convolve(a, &others, &budget), schoolbook(r, a, &others, &budget));
            assert_eq!(r.convolve(a, a, &budget), schoolbook(r, a, a, &budget));
        }
    }

    #[test]
    fn integers_and_rationals_are_rings() {
        let mut random = Random::seeded_by("rings");
        for bits in [3, 63, 64, 300, 2000] {
            check_ring(&Integers, || random.integer(bits));
        }
        check_ring(&Rationals, || Rational::ratio(random.integer(70), 1 + random.below(12)));
    }

    #[test]
    fn prime_fields_are_rings() {
        let (mut random, budget) = (Random::seeded_by("fields"), Budget::default());
        for p in [2, 3, 32003, (1 << 32) - 5, (1 << 32) + 15, (1 << 50) - 27, (1 << 61) - 1, u64::MAX - 58] {
            for isa in bombelli_engine::simd::Isa::available() {
                let field = WordField::new(p).with_isa(isa);
                check_ring(&field, || field.random(&mut random));
                check_ring(&field, || p - 1);
                let rows = [(); 5].map(|()| (0..99).map(|_| field.random(&mut random)).collect::<Vec<_>>());
                let (factors, mut expected, mut found) =
                    ([p / 2, p - 1, rows[0][0], p / 2], rows[4].clone(), rows[4].clone());
                rows.iter().zip(&factors).for_each(|(row, factor)| field.add_scaled(&mut expected, row, factor));
                field.add_four_scaled(&mut found, [0, 1, 2, 3].map(|k| &rows[k][..]), factors);
                assert_eq!(found, expected);
            }
        }
        for (bits, offset) in [(64, -13), (127, 1), (128, 159), (256, 189), (521, 1)] {
            let p = (Integer::ONE << bits) - Integer::from(offset);
            assert_eq!(crate::prime::is_prime(&p, &budget), Ok(true));
            let field = BigField::new(&p);
            check_ring(&field, || field.random(&mut random));
            assert_eq!(field.residue(&field.integer(&Integer::from(-1))), p - Integer::ONE);
        }
    }
}
