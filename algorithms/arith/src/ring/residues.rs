//! The integers modulo any number.

use bombelli_engine::number::ProductSum;
use bombelli_engine::{Budget, Integer, Result};

use super::{Field, Integers, Ring};

/// The ring Z/mZ, for Hensel lifting modulo a prime power. An element is its residue, from 0 to m - 1.
///
/// It passes for a [`Field`] so that polynomials can be divided by monic ones. Only units may be inverted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Residues(Integer);

impl Residues {
    /// The integers modulo `modulus >= 2`.
    pub fn new(modulus: Integer) -> Self {
        Self(modulus)
    }

    /// The modulus.
    pub fn modulus(&self) -> &Integer {
        &self.0
    }
}

impl Ring for Residues {
    type Element = Integer;
    type Sum = ProductSum;

    fn zero(&self) -> Integer {
        Integer::ZERO
    }
    fn one(&self) -> Integer {
        Integer::ONE
    }
    fn integer(&self, n: &Integer) -> Integer {
        if n.is_negative() || *n >= self.0 { n.mod_floor(&self.0) } else { n.clone() }
    }
    fn characteristic(&self) -> Integer {
        self.0.clone()
    }
    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }
    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        let sum = a + b;
        if sum >= self.0 { sum - &self.0 } else { sum }
    }
    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        let difference = a - b;
        if difference.is_negative() { difference + &self.0 } else { difference }
    }
    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        if b.is_one() { a.clone() } else { a * b % &self.0 }
    }
    fn divide(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        Some(self.mul(a, &b.inverse_mod(&self.0)?))
    }
    fn accumulate(&self, sum: &mut ProductSum, a: &Integer, b: &Integer) {
        sum.add_product(a, b);
    }
    fn settle(&self, sum: &mut ProductSum) -> Integer {
        sum.take() % &self.0
    }
    fn weight(&self, _: &Integer) -> u64 {
        Integers.weight(&self.0) + 1
    }
    fn convolve(&self, a: &[Integer], b: &[Integer], budget: &Budget) -> Result<Vec<Integer>> {
        Ok(Integers.convolve(a, b, budget)?.into_iter().map(|n| n % &self.0).collect())
    }
}

impl Field for Residues {}
