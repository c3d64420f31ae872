//! Monomials packed for one order (Bachmann and Schönemann, "Monomial representations for Gröbner bases computations",
//! 1998).
//!
//! Each key of the order has a field, the first key in the highest bits of the first word. So a product is a sum of
//! words, and a comparison is one of words once the reversed fields are flipped. The top bit of each field is a guard:
//! it stays 0, shows an overflow, and catches the borrow that tells whether one monomial divides another.

use std::cmp::Ordering;

use bombelli_arith::Ring;
use bombelli_engine::{Error, Limit, Result};
use bombelli_polynomial::{Exponents, Polynomial};
use smallvec::{SmallVec, smallvec};

use crate::order::{Key, Order, weigh};

/// One packed monomial.
pub type Monomial = SmallVec<[u64; 4]>;

/// Fields have at least this many bits, since degrees grow on the way to a basis.
const LEAST_BITS: u32 = 7;

/// Where each key of an order lies in a packed monomial.
#[derive(Clone, Debug)]
pub struct Layout {
    order: Order,
    bits: u32,
    guards: u64,
    /// The word and the shift of each key.
    keys: Vec<(usize, u32)>,
    /// The word and the shift of each variable.
    variables: Vec<(usize, u32)>,
    reversed_fields: Monomial,
    exponent_fields: Monomial,
    position_fields: Monomial,
}

impl Layout {
    /// Runs `work` on a layout that holds `polynomials`, and again on wider ones for as long as a field overflows.
    pub fn widening<'a, R: Ring, T>(
        order: &Order,
        polynomials: impl IntoIterator<Item = &'a Polynomial<R>>,
        mut work: impl FnMut(&Self) -> Result<T>,
    ) -> Result<T> {
        let exponent = polynomials.into_iter().flat_map(|f| f.degrees().into_iter().take(order.variables())).max();
        let mut layout = Self::new(order, exponent.unwrap_or(0).checked_ilog2().unwrap_or(0) + 4);
        loop {
            match work(&layout) {
                Err(error) if layout.bits < 64 && error == overflow() => layout = Self::new(order, 2 * layout.bits),
                outcome => return outcome,
            }
        }
    }

    /// The layout with the fewest words for fields of `bits` bits, and then with the widest fields.
    fn new(order: &Order, bits: u32) -> Self {
        let fields = order.keys().len().max(1);
        let words = fields.div_ceil(64 / bits.clamp(LEAST_BITS, 64) as usize);
        let in_word = fields.div_ceil(words);
        let bits = 64 / in_word as u32;
        let place = |field: usize| (field / in_word, (in_word - 1 - field % in_word) as u32 * bits);
        let mut layout = Self {
            order: order.clone(),
            bits,
            guards: (0..in_word).map(|field| 1 << (place(field).1 + bits - 1)).sum(),
            keys: (0..order.keys().len()).map(place).collect(),
            variables: vec![(0, 0); order.variables()],
            reversed_fields: smallvec![0; words],
            exponent_fields: smallvec![0; words],
            position_fields: smallvec![0; words],
        };
        for (field, key) in order.keys().iter().enumerate() {
            let Key::Exponent { variable, reversed } = *key else { continue };
            let (word, shift) = place(field);
            let ones = layout.largest() << shift;
            layout.variables[variable] = (word, shift);
            layout.exponent_fields[word] |= ones;
            layout.reversed_fields[word] |= if reversed { ones } else { 0 };
            layout.position_fields[word] |= if order.positions().contains(&variable) { ones } else { 0 };
        }
        layout
    }

    pub fn order(&self) -> &Order {
        &self.order
    }

    /// The length of a monomial.
    #[inline]
    pub fn words(&self) -> usize {
        self.exponent_fields.len()
    }

    /// The largest value of a field.
    #[inline]
    fn largest(&self) -> u64 {
        (1 << (self.bits - 1)) - 1
    }

    pub fn one(&self) -> Monomial {
        smallvec![0; self.words()]
    }

    pub fn variable(&self, index: usize) -> Result<Monomial> {
        self.pack(&(0..self.variables.len()).map(|k| u64::from(k == index)).collect::<Exponents>())
    }

    /// Packs the exponents of the order's variables, and ignores any further ones.
    pub fn pack(&self, exponents: &[u64]) -> Result<Monomial> {
        let mut monomial = self.one();
        for (key, &(word, shift)) in self.order.keys().iter().zip(&self.keys) {
            let value = match key {
                Key::Exponent { variable, .. } => exponents[*variable],
                Key::Weighted(weights) => weigh(weights, exponents.iter().copied()),
            };
            if value > self.largest() {
                return Err(overflow());
            }
            monomial[word] |= value << shift;
        }
        Ok(monomial)
    }

    #[inline]
    pub fn exponents(&self, monomial: &[u64]) -> impl Iterator<Item = u64> {
        self.variables.iter().map(|&(word, shift)| monomial[word] >> shift & self.largest())
    }

    pub fn unpack(&self, monomial: &[u64]) -> Exponents {
        self.exponents(monomial).collect()
    }

    /// The degree in the order's grading. It saturates.
    pub fn degree(&self, monomial: &[u64]) -> u64 {
        weigh(self.order.grading(), self.exponents(monomial))
    }

    #[inline]
    pub fn compare(&self, a: &[u64], b: &[u64]) -> Ordering {
        let difference = a.iter().zip(b).zip(&self.reversed_fields).find(|((a, b), _)| a != b);
        difference.map_or(Ordering::Equal, |((a, b), flip)| (a ^ flip).cmp(&(b ^ flip)))
    }

    /// Words that compare as the monomial does.
    #[inline]
    pub fn sort_key(&self, monomial: &[u64]) -> Monomial {
        monomial.iter().zip(&self.reversed_fields).map(|(word, flip)| word ^ flip).collect()
    }

    /// These positions in a list of distinct `monomials`, from that of the greatest down.
    pub fn falling(&self, monomials: &[u64], positions: impl IntoIterator<Item = u32>) -> Vec<u32> {
        let words = self.words();
        let monomial = |position: u32| &monomials[position as usize * words..][..words];
        let word = |position, k: usize| monomial(position).get(k).map_or(0, |word| !(word ^ self.reversed_fields[k]));
        // Two words settle nearly all comparisons.
        let mut keyed: Vec<(u64, u64, u32)> = positions.into_iter().map(|k| (word(k, 0), word(k, 1), k)).collect();
        keyed.sort_unstable_by_key(|&(first, second, _)| u128::from(first) << 64 | u128::from(second));
        for tied in keyed.chunk_by_mut(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|tied| tied.len() > 1) {
            tied.sort_unstable_by(|a, b| self.compare(monomial(b.2), monomial(a.2)));
        }
        keyed.into_iter().map(|(.., position)| position).collect()
    }

    /// Fails if a field has overflowed in one of these sums of two monomials.
    #[inline]
    pub fn check(&self, product: &[u64]) -> Result<()> {
        if product.iter().any(|word| word & self.guards != 0) { Err(overflow()) } else { Ok(()) }
    }

    #[inline]
    pub fn product(&self, a: &[u64], b: &[u64]) -> Result<Monomial> {
        let product: Monomial = a.iter().zip(b).map(|(a, b)| a + b).collect();
        self.check(&product).map(|()| product)
    }

    /// `a/b`, where `b` divides `a`.
    #[inline]
    pub fn quotient(&self, a: &[u64], b: &[u64]) -> Monomial {
        a.iter().zip(b).map(|(a, b)| a - b).collect()
    }

    #[inline]
    pub fn divides(&self, a: &[u64], b: &[u64]) -> bool {
        a.iter().zip(b).all(|(a, b)| ((b | self.guards) - a) & self.guards == self.guards)
    }

    /// A bit for each variable whose exponent is higher in `a` than in `b`. Variables may share a bit.
    #[inline]
    pub fn excess(&self, a: &[u64], b: &[u64]) -> u64 {
        let higher = |(k, guards): (usize, u64)| (!((b[k] | self.guards) - a[k]) & guards).rotate_right(k as u32);
        self.exponent_guards().enumerate().map(higher).fold(0, |mask, bits| mask | bits)
    }

    /// Whether `a` divides the lcm of `b` and `c`.
    #[inline]
    pub fn divides_lcm(&self, a: &[u64], b: &[u64], c: &[u64]) -> bool {
        self.exponent_guards()
            .enumerate()
            .all(|(k, guards)| (((b[k] | self.guards) - a[k]) | ((c[k] | self.guards) - a[k])) & guards == guards)
    }

    /// For each word, the guard bits of the fields that hold exponents.
    #[inline]
    fn exponent_guards(&self) -> impl Iterator<Item = u64> {
        self.exponent_fields.iter().map(|fields| fields << 1 & self.guards)
    }

    /// `monomials` with 1 for the last variable, which must have no weight in any key.
    pub fn without_last(&self, monomials: &[u64]) -> Vec<u64> {
        let (mut monomials, (word, shift)) = (monomials.to_vec(), self.variables[self.variables.len() - 1]);
        monomials.chunks_exact_mut(self.words()).for_each(|monomial| monomial[word] &= !(self.largest() << shift));
        monomials
    }

    pub fn lcm(&self, a: &[u64], b: &[u64]) -> Result<Monomial> {
        let larger = |((a, b), fields): ((&u64, &u64), &u64)| {
            let at_least = ((a | self.guards) - b) & self.guards;
            let keep = at_least - (at_least >> (self.bits - 1));
            (a & keep | b & !keep) & fields
        };
        let mut lcm: Monomial = a.iter().zip(b).zip(&self.exponent_fields).map(larger).collect();
        for (key, &(word, shift)) in self.order.keys().iter().zip(&self.keys) {
            let Key::Weighted(weights) = key else { continue };
            let value = weigh(weights, self.exponents(&lcm));
            if value > self.largest() {
                return Err(overflow());
            }
            lcm[word] |= value << shift;
        }
        Ok(lcm)
    }

    #[inline]
    pub fn are_coprime(&self, a: &[u64], b: &[u64]) -> bool {
        // Adding the largest value carries into the guard bit exactly where an exponent is not 0.
        let occurring = |word: u64, fields: u64| ((word & fields) + fields) & self.guards;
        self.exponent_fields
            .iter()
            .enumerate()
            .all(|(k, &fields)| occurring(a[k], fields) & occurring(b[k], fields) == 0)
    }

    /// Whether two terms lie in the same component of a vector, as all terms of polynomials do.
    #[inline]
    pub fn share_position(&self, a: &[u64], b: &[u64]) -> bool {
        a.iter().zip(b).zip(&self.position_fields).all(|((a, b), fields)| (a ^ b) & fields == 0)
    }

    /// A divisor mask: that of a divisor has no bit that this one lacks. Exponents are written in unary, so the mask of
    /// an lcm is the union.
    pub fn mask(&self, monomial: &[u64]) -> u64 {
        let width = (64 / self.variables.len().max(1)).clamp(1, 32);
        let unary =
            |(variable, exponent): (usize, u64)| ((1 << exponent.min(width as u64)) - 1) << (variable * width % 64);
        self.exponents(monomial).enumerate().map(unary).fold(0, |mask, bits: u64| mask | bits)
    }
}

#[cold]
fn overflow() -> Error {
    Error::limit(Limit::Size, "the degree of a monomial must stay below 2^63")
}
