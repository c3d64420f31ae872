//! Dense polynomials in one variable.

mod divide;
mod factor;
mod gcd;
mod hensel;
mod integer;
mod modulus;
mod points;
mod recurrence;
mod series;

use std::borrow::Cow;
use std::ops::{Add, Neg, Sub};

use bombelli_engine::number::ntt::Product;
use bombelli_engine::{Budget, Integer, Random, Result};

pub use factor::Splitting;
pub use gcd::Bezout;
pub use hensel::HenselTree;
pub use modulus::{Composer, Modulus};
pub use points::Points;
pub use recurrence::Recurrence;
pub use series::Multiplier;

use crate::{Field, FiniteField, Ring};

/// A polynomial as the list of its coefficients, from the constant one up to a leading one that is not 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Dense<R: Ring> {
    ring: R,
    coefficients: Vec<R::Element>,
}

impl<R: Ring> Eq for Dense<R> {}

impl<R: Ring> std::hash::Hash for Dense<R> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.coefficients.hash(state);
    }
}

impl<R: Ring> Dense<R> {
    /// The polynomial with these coefficients, the constant one first.
    pub fn new(ring: &R, mut coefficients: Vec<R::Element>) -> Self {
        while coefficients.pop_if(|c| ring.is_zero(c)).is_some() {}
        Self { ring: ring.clone(), coefficients }
    }

    /// The polynomial with the images of these integers as coefficients, the constant one first.
    pub fn from_integers(ring: &R, coefficients: &[i64]) -> Self {
        Self::new(ring, coefficients.iter().map(|&c| ring.integer(&c.into())).collect())
    }

    /// The polynomial 0.
    pub fn zero(ring: &R) -> Self {
        Self::new(ring, Vec::new())
    }

    /// The polynomial 1.
    pub fn one(ring: &R) -> Self {
        Self::new(ring, vec![ring.one()])
    }

    /// `x^degree`.
    pub fn monomial(ring: &R, degree: usize) -> Self {
        Self::one(ring).shifted_up(degree)
    }

    /// The ring of the coefficients.
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The coefficients, the constant one first.
    pub fn coefficients(&self) -> &[R::Element] {
        &self.coefficients
    }

    /// The coefficients, the constant one first.
    pub fn into_coefficients(self) -> Vec<R::Element> {
        self.coefficients
    }

    /// The coefficient of `x^degree`.
    pub fn coefficient(&self, degree: usize) -> R::Element {
        self.coefficients.get(degree).cloned().unwrap_or_else(|| self.ring.zero())
    }

    /// The leading coefficient, which is 0 for 0.
    pub fn leading(&self) -> R::Element {
        self.coefficient(self.degree())
    }

    /// The degree, which is 0 for every constant, 0 included.
    pub fn degree(&self) -> usize {
        self.length().saturating_sub(1)
    }

    /// The number of coefficients: one more than the degree, and 0 for 0.
    pub fn length(&self) -> usize {
        self.coefficients.len()
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// Whether this is 1.
    pub fn is_one(&self) -> bool {
        self.length() == 1 && self.ring.is_one(&self.coefficients[0])
    }

    /// The polynomial over another ring whose coefficients are the images of these.
    pub fn map<S: Ring>(&self, ring: &S, image: impl FnMut(&R::Element) -> S::Element) -> Dense<S> {
        Dense::new(ring, self.coefficients.iter().map(image).collect())
    }

    /// The product with a constant.
    #[must_use]
    pub fn scaled(&self, factor: &R::Element) -> Self {
        self.map(&self.ring, |c| self.ring.mul(c, factor))
    }

    /// The product with `x^count`.
    #[must_use]
    pub fn shifted_up(&self, count: usize) -> Self {
        Self::new(
            &self.ring,
            std::iter::repeat_n(self.ring.zero(), count).chain(self.coefficients.iter().cloned()).collect(),
        )
    }

    /// The quotient by `x^count`.
    #[must_use]
    pub fn shifted_down(&self, count: usize) -> Self {
        Self::new(&self.ring, self.coefficients[count.min(self.length())..].to_vec())
    }

    /// The remainder modulo `x^length`.
    #[must_use]
    pub fn truncated(&self, length: usize) -> Self {
        Self::new(&self.ring, self.coefficients[..length.min(self.length())].to_vec())
    }

    /// The polynomial whose coefficients are the first `length` of these, backwards.
    #[must_use]
    pub fn reversed(&self, length: usize) -> Self {
        Self::new(&self.ring, (0..length).rev().map(|k| self.coefficient(k)).collect())
    }

    /// The derivative.
    #[must_use]
    pub fn derivative(&self) -> Self {
        let term = |(k, c): (usize, &R::Element)| self.ring.mul(c, &self.ring.integer(&k.into()));
        Self::new(&self.ring, self.coefficients.iter().enumerate().skip(1).map(term).collect())
    }

    /// The value at `x`, by Horner's rule.
    pub fn evaluate(&self, x: &R::Element) -> R::Element {
        self.coefficients.iter().rfold(self.ring.zero(), |value, c| self.ring.add(&self.ring.mul(&value, x), c))
    }

    /// `self(x + shift)`, in O(n²).
    pub fn translated(&self, shift: &R::Element, budget: &Budget) -> Result<Self> {
        let (mut result, mut previous) = (Vec::with_capacity(self.length()), Vec::new());
        for c in self.coefficients.iter().rev() {
            budget.spend(result.len() as u64 * self.ring.weight(c) * self.ring.weight(shift))?;
            previous.clone_from(&result);
            result.insert(0, c.clone());
            self.ring.add_scaled(&mut result, &previous, shift);
        }
        Ok(Self::new(&self.ring, result))
    }

    /// The product.
    pub fn mul(&self, other: &Self, budget: &Budget) -> Result<Self> {
        if self.is_zero() || other.is_zero() {
            return Ok(Self::zero(&self.ring));
        }
        Ok(Self::new(&self.ring, self.ring.convolve(&self.coefficients, &other.coefficients, budget)?))
    }

    /// The product modulo `x^length`.
    pub fn mul_truncated(&self, other: &Self, length: usize, budget: &Budget) -> Result<Self> {
        let mut product = self.truncated(length).mul(&other.truncated(length), budget)?.coefficients;
        product.truncate(length);
        Ok(Self::new(&self.ring, product))
    }

    /// The product of any number of polynomials, in a balanced tree.
    pub fn product(ring: &R, factors: &[Self], budget: &Budget) -> Result<Self> {
        match factors {
            [] => Ok(Self::one(ring)),
            [factor] => Ok(factor.clone()),
            _ => {
                let (left, right) = factors.split_at(factors.len() / 2);
                Self::product(ring, left, budget)?.mul(&Self::product(ring, right, budget)?, budget)
            }
        }
    }

    /// The power.
    pub fn pow(&self, exponent: u64, budget: &Budget) -> Result<Self> {
        (0..64 - exponent.leading_zeros()).rev().try_fold(Self::one(&self.ring), |power, bit| {
            let square = power.mul(&power, budget)?;
            if exponent >> bit & 1 == 1 { square.mul(self, budget) } else { Ok(square) }
        })
    }

    /// The largest `k` for which this is a polynomial in `x^k`, or 0 for a constant.
    pub fn stride(&self) -> usize {
        let degrees = (0..self.length()).filter(|&k| !self.ring.is_zero(&self.coefficients[k]));
        degrees.fold(0, |gcd, k| bombelli_engine::number::gcd_word(gcd, k as u64)) as usize
    }

    /// `self(x^(1/stride))`, for a positive divisor of [`stride`](Self::stride).
    #[must_use]
    pub fn deflated(&self, stride: usize) -> Self {
        Self::new(&self.ring, self.coefficients.iter().step_by(stride).cloned().collect())
    }

    /// `self(x^stride)`.
    #[must_use]
    pub fn inflated(&self, stride: usize) -> Self {
        let coefficient =
            |k: usize| if k.is_multiple_of(stride) { self.coefficient(k / stride) } else { self.ring.zero() };
        Self::new(&self.ring, (0..=self.degree() * stride).map(coefficient).collect())
    }

    /// The coefficients modulo `x^period - 1`.
    fn wrapped(&self, period: usize) -> Cow<'_, [R::Element]> {
        if self.length() <= period {
            return Cow::Borrowed(&self.coefficients);
        }
        let mut sum = self.coefficients[..period].to_vec();
        for turn in self.coefficients[period..].chunks(period) {
            sum.iter_mut().zip(turn).for_each(|(a, b)| self.ring.add_assign(a, b));
        }
        Cow::Owned(sum)
    }

    /// The product modulo `x^period - 1`, and that period, which is at least `length`.
    fn mul_wrapped(&self, other: &Self, length: usize, budget: &Budget) -> Result<(Self, usize)> {
        let shorter = self.length().min(other.length());
        let Some(spectral) = self.ring.spectral().filter(|spectral| 2 * shorter >= spectral.transform_length()) else {
            return Ok((self.mul(other, budget)?, usize::MAX));
        };
        let plan = spectral.plan(length, shorter, budget)?;
        let [a, b] = [self, other].map(|f| plan.forward(&spectral.digits(&f.wrapped(plan.length()))));
        Ok((Self::new(&self.ring, spectral.recover(&plan, Product::Of(a, &b), 0..plan.length())), plan.length()))
    }

    fn combine(&self, other: &Self, operation: impl Fn(&R::Element, &R::Element) -> R::Element) -> Self {
        let zero = self.ring.zero();
        let at = |k| operation(self.coefficients.get(k).unwrap_or(&zero), other.coefficients.get(k).unwrap_or(&zero));
        Self::new(&self.ring, (0..self.length().max(other.length())).map(at).collect())
    }
}

impl<F: Field> Dense<F> {
    /// The multiple with leading coefficient 1, or 0.
    #[must_use]
    pub fn monic(&self) -> Self {
        match self.coefficients.last() {
            Some(leading) if !self.ring.is_one(leading) => self.scaled(&self.ring.inverse(leading)),
            _ => self.clone(),
        }
    }

    /// Like [`monic`](Self::monic), for a field whose inversions can be long.
    pub fn checked_monic(&self, budget: &Budget) -> Result<Self> {
        match self.coefficients.last() {
            Some(leading) if !self.ring.is_one(leading) => {
                Ok(self.scaled(&self.ring.checked_inverse(leading, budget)?))
            }
            _ => Ok(self.clone()),
        }
    }
}

impl<F: FiniteField> Dense<F> {
    /// A uniform polynomial of degree below `length`.
    pub fn random(field: &F, length: usize, random: &mut Random) -> Self {
        Self::new(field, (0..length).map(|_| field.random(random)).collect())
    }
}

impl<R: Ring<Element = Integer>> Dense<R> {
    /// The image in another ring.
    pub fn reduce<S: Ring>(&self, ring: &S) -> Dense<S> {
        self.map(ring, |c| ring.integer(c))
    }
}

impl<R: Ring> Add for &Dense<R> {
    type Output = Dense<R>;
    fn add(self, other: Self) -> Dense<R> {
        self.combine(other, |a, b| self.ring.add(a, b))
    }
}

impl<R: Ring> Sub for &Dense<R> {
    type Output = Dense<R>;
    fn sub(self, other: Self) -> Dense<R> {
        self.combine(other, |a, b| self.ring.sub(a, b))
    }
}

impl<R: Ring> Neg for &Dense<R> {
    type Output = Dense<R>;
    fn neg(self) -> Dense<R> {
        self.map(&self.ring, |c| self.ring.neg(c))
    }
}
