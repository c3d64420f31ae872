//! Reproducible randomness: SplitMix64 (Steele, Lea and Flood, 2014), seeded by the input of an algorithm.

use std::hash::{BuildHasher, Hash};

use crate::Integer;

/// A generator whose stream depends on its seed alone. It is not fit to guard secrets.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    /// The stream that belongs to `input`. Seeding by the input means that no fixed choice is unlucky for ever.
    pub fn seeded_by(input: &(impl Hash + ?Sized)) -> Self {
        Self(rustc_hash::FxBuildHasher.hash_one(input))
    }

    /// A uniform word.
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// A word in `0..bound`.
    pub fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.word()) * u128::from(bound)) >> 64) as u64
    }

    /// A number in `low..=high`.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low.wrapping_add_unsigned(self.below(high.abs_diff(low) + 1))
    }

    /// An integer in `0..2^bits`.
    pub fn natural(&mut self, bits: u64) -> Integer {
        let limbs: Vec<u64> = (0..bits.div_ceil(64)).map(|_| self.word()).collect();
        Integer::from_limbs(false, &limbs) >> (64 * limbs.len() as u64 - bits)
    }

    /// An integer of either sign with at most `bits` bits.
    pub fn integer(&mut self, bits: u64) -> Integer {
        let magnitude = self.natural(bits);
        if self.word() & 1 == 0 { magnitude } else { -magnitude }
    }
}
