//! Small finite fields by their tables of logarithms (Jacobi; Huber, "Some comments on Zech's logarithms", 1990).
//!
//! A product is a sum of exponents and a sum is one lookup, whatever the degree. The table costs O(q log q).

use std::sync::Arc;

use bombelli_engine::{Budget, Integer, Random, Result};

use crate::{Dense, Field, FiniteField, Ring, WordField};

/// A field of at most [`MAX_ORDER`](Self::MAX_ORDER) elements. The element `k > 0` is the `k`-th power of a generator,
/// so 1 is `q - 1`, and 0 stands for itself.
#[derive(Clone, Debug, PartialEq)]
pub struct ZechField {
    /// `q - 1`.
    units: u32,
    prime: WordField,
    /// The images of the residues modulo p.
    residues: Arc<[u32]>,
    /// Entry `k` is 1 plus the `k`-th power of the generator.
    successors: Arc<[u32]>,
}

impl ZechField {
    /// A larger table would not stay in the caches.
    pub const MAX_ORDER: u64 = 1 << 20;

    /// The field of `p^degree` elements, which must be no more than [`MAX_ORDER`](Self::MAX_ORDER).
    pub fn new(prime: &WordField, degree: usize, budget: &Budget) -> Result<Self> {
        let (p, mut random) = (prime.modulus() as usize, Random::seeded_by(&(prime.modulus(), degree)));
        let order = p.pow(degree as u32);
        let powers = loop {
            let modulus = &Dense::monomial(prime, degree) + &Dense::random(prime, degree, &mut random);
            if modulus.coefficient(0) != 0 && modulus.is_irreducible(budget)? {
                budget.spend((order * degree) as u64)?;
                let powers = powers_of_root(&modulus);
                if powers.len() == order - 1 {
                    break powers;
                }
            }
        };
        let mut elements = vec![0; order];
        powers.iter().zip(1..).for_each(|(&numeral, exponent)| elements[numeral] = exponent);
        let successor = |numeral: usize| elements[if numeral % p == p - 1 { numeral + 1 - p } else { numeral + 1 }];
        let successors = [1].iter().chain(&powers[..order - 2]).map(|&numeral| successor(numeral)).collect();
        Ok(Self { units: order as u32 - 1, prime: *prime, residues: elements[..p].into(), successors })
    }

    /// The units of the subfield with so many elements.
    pub fn units_of_subfield(&self, order: u32) -> impl Iterator<Item = u32> + use<> {
        let stride = self.units / (order - 1);
        (1..order).map(move |k| k * stride)
    }
}

/// The first, second, ... powers of the root up to 1, each with its coefficients as the digits of a number in base p.
fn powers_of_root(modulus: &Dense<WordField>) -> Vec<usize> {
    let (field, degree) = (modulus.ring(), modulus.degree());
    let (mut digits, mut powers) = (vec![0; degree], Vec::new());
    digits[0] = 1;
    while powers.last() != Some(&1) {
        digits.rotate_right(1);
        let top = std::mem::take(&mut digits[0]);
        if top != 0 {
            field.add_scaled(&mut digits, modulus.coefficients(), &field.neg(&top));
        }
        powers.push(digits.iter().rfold(0, |numeral, digit| numeral * field.modulus() + digit) as usize);
    }
    powers
}

impl Ring for ZechField {
    type Element = u32;
    type Sum = u32;

    #[inline]
    fn zero(&self) -> u32 {
        0
    }
    #[inline]
    fn one(&self) -> u32 {
        self.units
    }
    fn integer(&self, n: &Integer) -> u32 {
        self.residues[self.prime.integer(n) as usize]
    }
    fn characteristic(&self) -> Integer {
        self.prime.characteristic()
    }
    #[inline]
    fn is_zero(&self, a: &u32) -> bool {
        *a == 0
    }
    #[inline]
    fn add(&self, &a: &u32, &b: &u32) -> u32 {
        if a == 0 || b == 0 {
            return a | b;
        }
        let difference = b.wrapping_sub(a);
        self.mul(&a, &self.successors[difference.min(difference.wrapping_add(self.units)) as usize])
    }
    #[inline]
    fn sub(&self, a: &u32, b: &u32) -> u32 {
        self.add(a, &self.mul(b, &self.residues[self.residues.len() - 1]))
    }
    #[inline]
    fn mul(&self, &a: &u32, &b: &u32) -> u32 {
        if a == 0 || b == 0 {
            return 0;
        }
        let less_one = a + b - 1;
        less_one.min(less_one.wrapping_sub(self.units)) + 1
    }
    fn divide(&self, a: &u32, &b: &u32) -> Option<u32> {
        (b != 0).then(|| self.mul(a, &if b == self.units { b } else { self.units - b }))
    }
    #[inline]
    fn accumulate(&self, sum: &mut u32, a: &u32, b: &u32) {
        *sum = self.add(sum, &self.mul(a, b));
    }
    #[inline]
    fn settle(&self, sum: &mut u32) -> u32 {
        std::mem::take(sum)
    }
    #[inline]
    fn weight(&self, _: &u32) -> u64 {
        1
    }
}

impl Field for ZechField {}

impl FiniteField for ZechField {
    fn order(&self) -> Integer {
        (self.units + 1).into()
    }

    fn random(&self, random: &mut Random) -> u32 {
        random.below(u64::from(self.units) + 1) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::tests::check_ring;

    #[test]
    fn tables_make_fields() {
        let mut random = Random::seeded_by("zech");
        for (p, degree) in [(2, 1), (2, 2), (2, 9), (3, 1), (3, 5), (101, 2)] {
            let field = ZechField::new(&WordField::new(p), degree, &Budget::default()).unwrap();
            check_ring(&field, || field.random(&mut random));
            assert!(field.units_of_subfield(p as u32).all(|a| field.pow(&a, &p.into()) == a));
        }
    }
}
