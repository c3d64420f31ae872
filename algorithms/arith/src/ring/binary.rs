//! Extensions of the field of two elements, with 64 coefficients in a word.
//!
//! A product of `w` words takes `w²` carry-less products, and Barrett's reduction `2w` more if the modulus is sparse.

use bombelli_engine::{Budget, Integer, Random, Result};

use super::wide_field::Limbs;
use super::{Field, FiniteField, Ring, WordField, schoolbook};
use crate::Dense;
use crate::carryless::{Bits, add_product, add_shifted, add_words, bit, length, pack};

/// The field `F_2[a]/(m)`. Bit `k` of an element is its coefficient of `a^k`.
#[derive(Clone, Debug, PartialEq)]
pub struct Binary {
    pub modulus: Dense<WordField>,
    /// `m` and the quotient of `a^(2d)` by it, each without its leading term and without high words that are 0.
    tails: [Bits; 2],
}

impl Binary {
    pub fn new(modulus: &Dense<WordField>) -> Self {
        let (d, packed) = (modulus.degree(), pack(modulus.coefficients()));
        let (mut rest, mut quotient) = (Bits::from_elem(0, d / 32 + 2), vec![0; d]);
        add_shifted(&mut rest, &packed, d);
        for k in (0..d).rev() {
            if bit(&rest, d + k) == 1 {
                add_shifted(&mut rest, &packed, k);
                quotient[k] = 1;
            }
        }
        let tail = |bits: &[u64]| pack(&bits[..bits.iter().rposition(|&bit| bit == 1).map_or(0, |top| top + 1)]);
        Self { modulus: modulus.clone(), tails: [tail(&modulus.coefficients()[..d]), tail(&quotient)] }
    }

    pub fn root(&self) -> Limbs {
        self.reduce(Bits::from_slice(&[2]))
    }

    pub fn coefficients<'a>(&self, a: &'a [u64]) -> impl Iterator<Item = u64> + use<'a> {
        (0..self.modulus.degree()).map(|k| bit(a, k))
    }

    fn words(&self) -> usize {
        self.modulus.degree().div_ceil(64)
    }

    /// The remainder of a polynomial of degree below `2d`.
    fn reduce(&self, mut long: Bits) -> Limbs {
        let (d, words) = (self.modulus.degree(), self.words());
        long.resize(2 * words + 1, 0);
        let high = |long: &[u64], k: usize| {
            ((u128::from(long[d / 64 + k + 1]) << 64 | u128::from(long[d / 64 + k])) >> (d % 64)) as u64
        };
        let (mut quotient, mut excess): (Bits, _) =
            ((0..words).map(|k| high(&long, k)).collect(), Bits::from_elem(0, 2 * words + 1));
        self.add_product(&mut excess, &self.tails[1], &quotient);
        quotient.iter_mut().enumerate().for_each(|(k, word)| *word ^= high(&excess, k));
        self.add_product(&mut long, &self.tails[0], &quotient);
        long[words - 1] &= u64::MAX >> (64 * words - d);
        Limbs::from_slice(&long[..words])
    }

    fn add_product(&self, target: &mut [u64], a: &[u64], b: &[u64]) {
        add_product(target, a, b, self.modulus.ring().isa());
    }
}

impl Ring for Binary {
    type Element = Limbs;
    type Sum = Bits;

    fn zero(&self) -> Limbs {
        Limbs::from_elem(0, self.words())
    }
    fn one(&self) -> Limbs {
        self.integer(&Integer::ONE)
    }
    fn integer(&self, n: &Integer) -> Limbs {
        let mut element = self.zero();
        element[0] = u64::from(!n.is_even());
        element
    }
    fn characteristic(&self) -> Integer {
        2.into()
    }
    fn is_zero(&self, a: &Limbs) -> bool {
        a.iter().all(|&word| word == 0)
    }
    fn add_assign(&self, a: &mut Limbs, b: &Limbs) {
        add_words(a, b);
    }
    fn sub(&self, a: &Limbs, b: &Limbs) -> Limbs {
        self.add(a, b)
    }
    fn weight(&self, a: &Limbs) -> u64 {
        a.len() as u64 + 2
    }

    fn add(&self, a: &Limbs, b: &Limbs) -> Limbs {
        let mut sum = Limbs::from_slice(a);
        add_words(&mut sum, b);
        sum
    }

    fn mul(&self, a: &Limbs, b: &Limbs) -> Limbs {
        let mut sum = Bits::new();
        self.accumulate(&mut sum, a, b);
        self.reduce(sum)
    }

    fn divide(&self, a: &Limbs, b: &Limbs) -> Option<Limbs> {
        // Euclid's algorithm, one term of a quotient at a time. Each remainder is its cofactor times b.
        let (mut long, mut short) =
            ((pack(self.modulus.coefficients()), self.zero()), (Bits::from_slice(b), self.one()));
        let (mut long, mut short) = (&mut long, &mut short);
        while length(&short.0) > 1 {
            while let Some(shift) = length(&long.0).checked_sub(length(&short.0)) {
                add_shifted(&mut long.0, &short.0, shift);
                add_shifted(&mut long.1, &short.1, shift);
            }
            (long, short) = (short, long);
        }
        (length(&short.0) == 1).then(|| self.mul(a, &short.1))
    }

    fn accumulate(&self, sum: &mut Bits, a: &Limbs, b: &Limbs) {
        sum.resize(2 * a.len() + 1, 0);
        self.add_product(sum, a, b);
    }

    fn settle(&self, sum: &mut Bits) -> Limbs {
        self.reduce(std::mem::take(sum))
    }

    fn convolve(&self, a: &[Limbs], b: &[Limbs], budget: &Budget) -> Result<Vec<Limbs>> {
        // One polynomial over the base has a word for each bit, so it pays only at a length that grows with the degree.
        let slot = 2 * self.modulus.degree() - 1;
        if a.len().min(b.len()) < 16 + 2 * slot.min(300) {
            return schoolbook(self, a, b, budget);
        }
        budget.reserve(16.0 * slot as f64 * (a.len() + b.len()) as f64, "a product of polynomials")?;
        let spread = |elements: &[Limbs]| {
            let padded = |a| self.coefficients(a).chain(std::iter::repeat_n(0, slot / 2));
            elements.iter().flat_map(|a| padded(a)).collect::<Vec<u64>>()
        };
        let product = self.modulus.ring().convolve(&spread(a), &spread(b), budget)?;
        Ok(product.chunks(slot).take(a.len() + b.len() - 1).map(|bits| self.reduce(pack(bits))).collect())
    }
}

impl Field for Binary {}

impl FiniteField for Binary {
    fn order(&self) -> Integer {
        Integer::ONE << self.modulus.degree() as u64
    }

    fn random(&self, random: &mut Random) -> Limbs {
        let mut element: Limbs = (0..self.words()).map(|_| random.word()).collect();
        element[self.words() - 1] >>= 64 * self.words() - self.modulus.degree();
        element
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::simd::Isa;

    use super::*;

    #[test]
    fn arithmetic_is_that_of_remainders_with_every_instruction_set() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("binary"));
        for (d, tail) in [(1, 1), (2, 2), (63, 63), (64, 5), (64, 64), (65, 65), (128, 128), (163, 8), (600, 600)] {
            for base in Isa::available().into_iter().map(|isa| WordField::new(2).with_isa(isa)) {
                let modulus = &Dense::monomial(&base, d) + &Dense::random(&base, tail, &mut random);
                let ring = Binary::new(&modulus);
                let dense = |a: &Limbs| Dense::new(&base, ring.coefficients(a).collect());
                assert_eq!(Ok(dense(&ring.root())), Dense::monomial(&base, 1).rem(&modulus, &budget));
                for _ in 0..8 {
                    let [a, b] = [(); 2].map(|()| ring.random(&mut random));
                    assert_eq!(
                        Ok(dense(&ring.mul(&a, &b))),
                        dense(&a).mul(&dense(&b), &budget).unwrap().rem(&modulus, &budget)
                    );
                    let inverse = ring.divide(&ring.one(), &a).map(|inverse| dense(&inverse));
                    assert_eq!(Ok(inverse), dense(&a).inverse_mod(&modulus, &budget));
                }
            }
        }
    }
}
