//! Every finite field whose elements take more than a word, as one type.
//!
//! An operation in such a field costs far more than choosing among its kinds does. So algorithms are compiled
//! for two finite fields, this and [`WordField`], and towers of extensions need no type of their own.

use std::sync::Arc;

use bombelli_engine::{Budget, Integer, Random, Result};
use smallvec::SmallVec;

use super::binary::Binary;
use super::dyadic::Dyadic;
use super::extension::{Base, Extension};
use super::{BigField, Field, FiniteField, Integers, PrimeField, Ring, Spectral, WordField};
use crate::Dense;
use crate::carryless::add_words;

/// An element of a [`WideField`]. Those of one field have one length, and 0 is all zeros.
pub type Limbs = SmallVec<[u64; 8]>;

/// A finite field that can be extended: its elements are limbs, which an extension strings together.
pub trait Flat: FiniteField {
    /// The limbs of an element.
    fn limbs(a: &Self::Element) -> &[u64];
    /// The element with these limbs.
    fn from_limbs(limbs: &[u64]) -> Self::Element;
    /// The coordinates of an element over the prime field, as residues.
    fn coordinates(&self, a: &Self::Element) -> Vec<Integer>;
    /// Adjoins a root of `modulus`, which the caller knows to be irreducible, or else uses the result as a ring only.
    fn extended(modulus: &Dense<Self>) -> WideField;

    /// An extension of this degree, by a random irreducible polynomial.
    fn random_extension(&self, degree: usize, random: &mut Random, budget: &Budget) -> Result<WideField> {
        loop {
            let candidate = &Dense::monomial(self, degree) + &Dense::random(self, degree, random);
            if candidate.is_irreducible(budget)? {
                return Ok(Self::extended(&candidate));
            }
        }
    }

    /// An element of this field, in an extension of it.
    fn embed(&self, a: &Self::Element, extension: &WideField) -> Limbs {
        extension.padded(Self::limbs(a))
    }

    /// An element of an extension, if it lies in this field.
    fn project(&self, a: &Limbs) -> Option<Self::Element> {
        let (own, rest) = a.split_at(Self::limbs(&self.zero()).len());
        rest.iter().all(|&limb| limb == 0).then(|| Self::from_limbs(own))
    }
}

/// The field of a prime above 2^64, or an extension of any finite field.
#[derive(Clone, Debug, PartialEq)]
pub struct WideField(Arc<Kind>);

#[derive(Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "a field holds one, behind a pointer")]
enum Kind {
    Prime(BigField),
    Dyadic(Dyadic),
    Binary(Binary),
    OverWord(Extension<WordField>),
    OverWide(Extension<WideField>),
}

/// A sum of products, in the part for the kind of its field.
#[derive(Clone, Debug, Default)]
pub struct WideSum {
    limbs: <BigField as Ring>::Sum,
    over_word: Vec<<WordField as Ring>::Sum>,
    over_wide: Vec<WideSum>,
}

/// Methods that each kind answers for itself.
macro_rules! delegate {
    ($(fn $name:ident($($argument:ident: $Type:ty),*) $(-> $Output:ty)?;)*) => {$(
        fn $name(&self, $($argument: $Type),*) $(-> $Output)? {
            match &*self.0 {
                Kind::Prime(field) => field.$name($($argument),*),
                Kind::Dyadic(field) => field.$name($($argument),*),
                Kind::Binary(field) => field.$name($($argument),*),
                Kind::OverWord(field) => field.$name($($argument),*),
                Kind::OverWide(field) => field.$name($($argument),*),
            }
        }
    )*};
}

impl WideField {
    /// The integers modulo an odd prime.
    pub fn prime(p: &Integer) -> Self {
        Self(Arc::new(Kind::Prime(BigField::new(p))))
    }

    /// The integers modulo a power of a prime, as a ring only: just its units may be inverted.
    pub fn prime_power(p: &Integer, exponent: u64) -> Self {
        if p.is_even() {
            Self(Arc::new(Kind::Dyadic(Dyadic { bits: exponent })))
        } else {
            Self::prime(&p.pow(exponent))
        }
    }

    /// The root that an extension adjoins.
    pub fn root(&self) -> Option<Limbs> {
        match &*self.0 {
            Kind::Prime(_) | Kind::Dyadic(_) => None,
            Kind::Binary(field) => Some(field.root()),
            Kind::OverWord(field) => Some(field.root()),
            Kind::OverWide(field) => Some(field.root()),
        }
    }

    /// For an extension of a prime field, the residues of the monic minimal polynomial of the root.
    pub fn minimal_polynomial(&self) -> Option<Dense<Integers>> {
        match &*self.0 {
            Kind::Prime(_) | Kind::Dyadic(_) => None,
            Kind::Binary(field) => Some(field.modulus.map(&Integers, |&c| c.into())),
            Kind::OverWord(field) => Some(field.modulus.map(&Integers, |&c| c.into())),
            Kind::OverWide(field) => Some(field.modulus.map(&Integers, |c| field.base().coordinates(c).swap_remove(0))),
        }
    }

    /// The element that starts with these limbs, and goes on with zeros. In characteristic 2, a limb holds 64 coefficients.
    pub fn padded(&self, limbs: &[u64]) -> Limbs {
        let mut element = self.zero();
        element[..limbs.len()].copy_from_slice(limbs);
        element
    }
}

impl Ring for WideField {
    type Element = Limbs;
    type Sum = WideSum;

    delegate! {
        fn zero() -> Limbs;
        fn one() -> Limbs;
        fn integer(n: &Integer) -> Limbs;
        fn characteristic() -> Integer;
        fn is_zero(a: &Limbs) -> bool;
        fn add(a: &Limbs, b: &Limbs) -> Limbs;
        fn add_assign(a: &mut Limbs, b: &Limbs);
        fn sub(a: &Limbs, b: &Limbs) -> Limbs;
        fn mul(a: &Limbs, b: &Limbs) -> Limbs;
        fn divide(a: &Limbs, b: &Limbs) -> Option<Limbs>;
        fn weight(a: &Limbs) -> u64;
        fn dot(a: &[Limbs], b: &[Limbs]) -> Limbs;
        fn convolve(a: &[Limbs], b: &[Limbs], budget: &Budget) -> Result<Vec<Limbs>>;
        fn spectral() -> Option<&dyn Spectral<Limbs>>;
    }

    fn exact_quotient(a: &Dense<Self>, b: &Dense<Self>, budget: &Budget) -> Result<Option<Dense<Self>>> {
        a.quotient_in_field(b, budget)
    }

    fn accumulate(&self, sum: &mut WideSum, a: &Limbs, b: &Limbs) {
        match &*self.0 {
            Kind::Prime(field) => field.accumulate(&mut sum.limbs, a, b),
            Kind::Dyadic(field) => field.accumulate(&mut sum.limbs, a, b),
            Kind::Binary(field) => field.accumulate(&mut sum.limbs, a, b),
            Kind::OverWord(field) => field.accumulate(&mut sum.over_word, a, b),
            Kind::OverWide(field) => field.accumulate(&mut sum.over_wide, a, b),
        }
    }

    fn settle(&self, sum: &mut WideSum) -> Limbs {
        match &*self.0 {
            Kind::Prime(field) => field.settle(&mut sum.limbs),
            Kind::Dyadic(field) => field.settle(&mut sum.limbs),
            Kind::Binary(field) => field.settle(&mut sum.limbs),
            Kind::OverWord(field) => field.settle(&mut sum.over_word),
            Kind::OverWide(field) => field.settle(&mut sum.over_wide),
        }
    }
}

impl Field for WideField {}

impl FiniteField for WideField {
    delegate! {
        fn order() -> Integer;
        fn random(random: &mut Random) -> Limbs;
    }
}

impl Flat for WideField {
    fn limbs(a: &Limbs) -> &[u64] {
        a
    }

    fn from_limbs(limbs: &[u64]) -> Limbs {
        Limbs::from_slice(limbs)
    }

    fn coordinates(&self, a: &Limbs) -> Vec<Integer> {
        match &*self.0 {
            Kind::Prime(field) => vec![field.residue(a)],
            Kind::Dyadic(_) => vec![Integer::from_limbs(false, a)],
            Kind::Binary(field) => field.coefficients(a).map(Integer::from).collect(),
            Kind::OverWord(_) => a.iter().map(|&c| c.into()).collect(),
            Kind::OverWide(field) => field.coefficients(a).flat_map(|c| field.base().coordinates(&c)).collect(),
        }
    }

    fn extended(modulus: &Dense<Self>) -> WideField {
        Self(Arc::new(Kind::OverWide(Extension::new(modulus))))
    }
}

impl Base for WideField {
    fn add_strung(&self, a: &mut [u64], b: &[u64]) {
        match &*self.0 {
            Kind::Prime(field) => field.add_each(a, b),
            Kind::Dyadic(_) => change_each(self, a, b, Self::add),
            Kind::Binary(_) => add_words(a, b),
            Kind::OverWord(field) => field.base().add_strung(a, b),
            Kind::OverWide(field) => field.base().add_strung(a, b),
        }
    }

    fn sub_strung(&self, a: &mut [u64], b: &[u64]) {
        match &*self.0 {
            Kind::Prime(field) => field.sub_each(a, b),
            Kind::Dyadic(_) => change_each(self, a, b, Self::sub),
            Kind::Binary(_) => add_words(a, b),
            Kind::OverWord(field) => field.base().sub_strung(a, b),
            Kind::OverWide(field) => field.base().sub_strung(a, b),
        }
    }

    fn dot_strung(extension: &Extension<Self>, a: &[Limbs], b: &[Limbs]) -> Limbs {
        if let Kind::Prime(prime) = &*extension.base().0 {
            return match (a, b) {
                ([a], [b]) if extension.modulus.degree() == 2 => extension.quadratic_product(prime, a, b),
                _ => extension.dot_over_prime(prime, a, b),
            };
        }
        let mut sum = Vec::new();
        a.iter().zip(b).for_each(|(a, b)| extension.accumulate(&mut sum, a, b));
        extension.settle(&mut sum)
    }
}

/// Replaces each element in `a` by `change` of it and of the one at its place in `b`.
fn change_each(field: &WideField, a: &mut [u64], b: &[u64], change: fn(&WideField, &Limbs, &Limbs) -> Limbs) {
    let width = field.zero().len();
    for (a, b) in a.chunks_exact_mut(width).zip(b.chunks_exact(width)) {
        a.copy_from_slice(&change(field, &Limbs::from_slice(a), &Limbs::from_slice(b)));
    }
}

impl Flat for WordField {
    #[inline]
    fn limbs(a: &u64) -> &[u64] {
        std::slice::from_ref(a)
    }

    #[inline]
    fn from_limbs(limbs: &[u64]) -> u64 {
        limbs[0]
    }

    fn coordinates(&self, a: &u64) -> Vec<Integer> {
        vec![(*a).into()]
    }

    fn extended(modulus: &Dense<Self>) -> WideField {
        WideField(Arc::new(match modulus.ring().modulus() {
            2 => Kind::Binary(Binary::new(modulus)),
            _ => Kind::OverWord(Extension::new(modulus)),
        }))
    }

    fn project(&self, a: &Limbs) -> Option<u64> {
        // Over the field of two elements, the first limb holds higher coefficients too.
        (a[0] < self.modulus() && a[1..].iter().all(|&limb| limb == 0)).then_some(a[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::tests::check_ring;

    #[test]
    fn extensions_and_towers_are_fields() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("extension"));
        let small = [(2, 1), (2, 5), (101, 3), (5, 9)]
            .map(|(p, d)| WordField::new(p).random_extension(d, &mut random, &budget).unwrap());
        let large = WideField::prime(&((Integer::ONE << 89) - Integer::ONE));
        let gaussian = WideField::extended(&Dense::from_integers(&large, &[1, 0, 1]));
        let (mut k, root) = (0, gaussian.root().unwrap());
        check_ring(&gaussian, || {
            k += 1;
            let real = large.embed(&large.random(&mut random), &gaussian);
            [gaussian.mul(&real, &root), real, gaussian.random(&mut random)][k % 7 % 3].clone()
        });
        for field in small.into_iter().chain([large.random_extension(3, &mut random, &budget).unwrap(), large]) {
            check_ring(&field, || field.random(&mut random));
            let (tower, a) = (field.random_extension(2, &mut random, &budget).unwrap(), field.random(&mut random));
            check_ring(&tower, || tower.random(&mut random));
            assert_eq!(field.project(&tower.pow(&field.embed(&a, &tower), &field.order())), Some(a));
        }
    }
}
