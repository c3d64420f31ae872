//! Exponent vectors packed into words.
//!
//! Variable 0 takes the highest field of the first word, so comparing words compares monomials lexicographically, and
//! adding words multiplies them. The top bit of each field is kept clear: a subtraction that borrows sets it.

use bombelli_engine::{Error, Limit, Result};
use smallvec::SmallVec;

/// An unpacked exponent vector.
pub type Exponents = SmallVec<[u64; INLINE_EXPONENTS]>;

const INLINE_EXPONENTS: usize = 12;

/// The exponents of 1. Unlike `from_elem`, this takes no call.
#[inline(always)]
pub fn zeros(variables: usize) -> Exponents {
    match variables {
        ..=INLINE_EXPONENTS => Exponents::from_buf_and_len([0; INLINE_EXPONENTS], variables),
        _ => vec![0; variables].into(),
    }
}

/// The largest exponent.
pub const MAX_EXPONENT: u64 = i64::MAX as u64;

/// An exponent, or the error for one that is too large.
pub fn checked_exponent(exponent: Option<u64>) -> Result<u64> {
    let fitting = exponent.filter(|&exponent| exponent <= MAX_EXPONENT);
    fitting.ok_or_else(|| Error::limit(Limit::Size, "an exponent in a polynomial would pass 2^63 - 1"))
}

/// How the exponents of one polynomial are packed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub variables: usize,
    pub words: usize,
    bits: u32,
    per_word: usize,
}

impl Layout {
    /// The widest fields among the layouts with the fewest words that hold `max_exponent`.
    pub fn new(variables: usize, max_exponent: u64) -> Self {
        let needed = (65 - max_exponent.clamp(1, MAX_EXPONENT).leading_zeros()) as usize;
        let words = variables.div_ceil(64 / needed).max(1);
        let per_word = variables.div_ceil(words).max(1);
        Self { variables, words, bits: (64 / per_word) as u32, per_word }
    }

    #[inline]
    pub fn max_exponent(self) -> u64 {
        u64::MAX >> (64 - self.bits) >> 1
    }

    pub fn wider(self, other: Self) -> Self {
        if self.bits >= other.bits { self } else { other }
    }

    /// The word and the shift of a variable's field.
    #[inline]
    pub fn place(self, variable: usize) -> (usize, u32) {
        let (word, slot) =
            if self.words == 1 { (0, variable) } else { (variable / self.per_word, variable % self.per_word) };
        (word, (self.per_word - 1 - slot) as u32 * self.bits)
    }

    #[inline]
    pub fn get(self, monomial: &[u64], variable: usize) -> u64 {
        let (word, shift) = self.place(variable);
        monomial[word] >> shift & self.max_exponent()
    }

    #[inline]
    pub fn unpack(self, monomial: &[u64], exponents: &mut [u64]) {
        let (top, mask) = ((self.per_word as u32 - 1) * self.bits, self.max_exponent());
        let (mut word, mut shift) = (0, top);
        for exponent in exponents {
            *exponent = monomial[word] >> shift & mask;
            (word, shift) = if shift == 0 { (word + 1, top) } else { (word, shift - self.bits) };
        }
    }

    /// The sum of the exponents.
    #[inline]
    pub fn degree(self, monomial: &[u64]) -> u128 {
        let fields = |word: u64| (0..self.per_word as u32).map(move |k| word >> (k * self.bits) & self.max_exponent());
        monomial.iter().map(|&word| u128::from(fields(word).sum::<u64>())).sum()
    }

    /// Appends the packed form of `exponents`, which must fit.
    #[inline]
    pub fn pack(self, exponents: &[u64], monomials: &mut Vec<u64>) {
        let (top, end) = ((self.per_word as u32 - 1) * self.bits, monomials.len() + self.words);
        let (mut word, mut shift) = (0, top);
        for &exponent in exponents {
            word |= exponent << shift;
            if shift == 0 {
                monomials.push(std::mem::take(&mut word));
            }
            shift = if shift == 0 { top } else { shift - self.bits };
        }
        while monomials.len() < end {
            monomials.push(std::mem::take(&mut word));
        }
    }

    /// The top bit of every field of a word.
    pub fn guards(self) -> u64 {
        (1..=self.per_word as u32).map(|field| 1 << (field * self.bits - 1)).sum()
    }

    /// The fieldwise maximum of two words.
    #[inline]
    pub fn max(self, guards: u64, a: u64, b: u64) -> u64 {
        let at_least = ((a | guards) - b) & guards;
        let keep = at_least - (at_least >> (self.bits - 1));
        a & keep | b & !keep
    }
}

/// A packed monomial as a value, for heaps and tables. One or two words stay in registers.
pub trait Key: Clone + Ord + std::hash::Hash + Send + Sync {
    fn read(words: &[u64]) -> Self;
    fn write(&self, monomials: &mut Vec<u64>);
    fn times(&self, other: &Self) -> Self;
    /// The quotient, if `other` divides this.
    fn over(&self, other: &Self, guards: u64) -> Option<Self>;
}

impl Key for u64 {
    #[inline]
    fn read(words: &[u64]) -> Self {
        words[0]
    }
    #[inline]
    fn write(&self, monomials: &mut Vec<u64>) {
        monomials.push(*self);
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        self + other
    }
    #[inline]
    fn over(&self, other: &Self, guards: u64) -> Option<Self> {
        self.checked_sub(*other).filter(|quotient| quotient & guards == 0)
    }
}

impl Key for u128 {
    #[inline]
    fn read(words: &[u64]) -> Self {
        Self::from(words[0]) << 64 | Self::from(words[1])
    }
    #[inline]
    fn write(&self, monomials: &mut Vec<u64>) {
        monomials.extend([(self >> 64) as u64, *self as u64]);
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        self + other
    }
    #[inline]
    fn over(&self, other: &Self, guards: u64) -> Option<Self> {
        self.checked_sub(*other).filter(|quotient| quotient & Self::read(&[guards, guards]) == 0)
    }
}

impl Key for Exponents {
    fn read(words: &[u64]) -> Self {
        Self::from_slice(words)
    }
    fn write(&self, monomials: &mut Vec<u64>) {
        monomials.extend_from_slice(self);
    }
    fn times(&self, other: &Self) -> Self {
        self.iter().zip(other).map(|(a, b)| a + b).collect()
    }
    fn over(&self, other: &Self, guards: u64) -> Option<Self> {
        self.iter().zip(other).map(|(a, b)| a.over(b, guards)).collect()
    }
}

/// Runs `$body` with `$K` as the [`Key`] type for a layout.
macro_rules! with_key {
    ($layout:expr, $K:ident => $body:expr) => {
        match $layout.words {
            1 => {
                type $K = u64;
                $body
            }
            2 => {
                type $K = u128;
                $body
            }
            _ => {
                type $K = $crate::Exponents;
                $body
            }
        }
    };
}
pub(crate) use with_key;
