//! Arithmetic modulo a number below 2^50 on floats that hold integers, which vectorizes where 64-bit products do not.
//!
//! A fused multiply-add gives the rounding error of a product, so every result is exact (van der Hoeven, Lecerf and
//! Quintin, "Modular SIMD arithmetic in Mathemagix", 2016).

/// Adding and subtracting this rounds a float below 2^51 to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// A float whose low bits count ones.
const TWO_52: f64 = (1u64 << 52) as f64;

/// A modulus `p < 2^50`. Residues are signed, and each operation says how far from 0 they may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FloatModulus {
    p: f64,
    reciprocal: f64,
}

impl FloatModulus {
    /// The moduli below this are allowed.
    pub const BOUND: u64 = 1 << 50;

    /// The modulus `p`.
    pub fn new(p: u64) -> Self {
        Self { p: p as f64, reciprocal: 1.0 / p as f64 }
    }

    /// A residue within `p/2 + 1` of 0, for `|a| <= 2^52`.
    #[inline(always)]
    pub fn reduce(self, a: f64) -> f64 {
        (ROUNDER - a.mul_add(self.reciprocal, ROUNDER)).mul_add(self.p, a)
    }

    /// A residue of the product strictly within `p` of 0, for `|a*b| < 2*p^2`.
    #[inline(always)]
    pub fn mul(self, a: f64, b: f64) -> f64 {
        let high = a * b;
        (ROUNDER - high.mul_add(self.reciprocal, ROUNDER)).mul_add(self.p, high) + a.mul_add(b, -high)
    }

    /// The residue in `0..p`, for `|a| < p`.
    #[inline(always)]
    pub fn positive(self, a: f64) -> f64 {
        if a < 0.0 { a + self.p } else { a }
    }

    /// The power, reduced.
    pub fn pow(self, base: f64, exponent: u64) -> f64 {
        (0..64 - exponent.leading_zeros()).rev().fold(1.0, |power, bit| {
            let square = self.mul(power, power);
            self.reduce(if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square })
        })
    }

    /// A word below 2^52 as a float. Unlike a cast, this vectorizes on every instruction set.
    #[inline(always)]
    pub fn from_word(word: u64) -> f64 {
        f64::from_bits(word | TWO_52.to_bits()) - TWO_52
    }

    /// The inverse of [`from_word`](Self::from_word).
    #[inline(always)]
    pub fn to_word(a: f64) -> u64 {
        (a + TWO_52).to_bits() ^ TWO_52.to_bits()
    }
}
