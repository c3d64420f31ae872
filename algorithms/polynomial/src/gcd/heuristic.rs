//! The heuristic gcd (Char, Geddes and Gonnet, "GCDHEU", 1989): put a large power of 2 in the place of a variable, take
//! the gcd, and read its digits as coefficients. A result that divides both inputs is the gcd.
//!
//! It costs one gcd of integers as long as the dense form of the inputs, so it suits small ones. A spurious common
//! factor of the values divides a fixed resultant, so a large enough base always succeeds.

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Integer, Result};

use super::Gcd;
use crate::{Builder, Polynomial};

/// Bits in the base beyond what the theorem asks, which leave room for a small spurious factor.
const SPARE_BITS: u64 = 6;
/// Up to this many bits in the final integers, this is faster than the modular methods.
const MAX_BITS: f64 = 3000.0;

pub fn pays(a: &Polynomial<Integers>, b: &Polynomial<Integers>) -> bool {
    let slots: f64 = a.degrees().iter().zip(b.degrees()).map(|(&m, n)| m.max(n) as f64 + 1.0).product();
    slots * (a.bits().max(b.bits()) + 2 + SPARE_BITS) as f64 <= MAX_BITS
}

pub fn gcd(a: &Polynomial<Integers>, b: &Polynomial<Integers>, budget: &Budget) -> Result<Gcd<Integers>> {
    let (last, mut bits) = (a.variables() - 1, a.bits().min(b.bits()) + 2 + SPARE_BITS);
    loop {
        let value = |f: &Polynomial<Integers>| f.evaluate(&[(last, Integer::ONE << bits)], budget);
        let (x, y) = (value(a)?, value(b)?);
        budget.spend((x.bits().min(y.bits()) / 64).pow(2).min(64 * x.bits()))?;
        let mut builder = Builder::new(&Integers, a.variables());
        for (mut exponents, c) in x.gcd_by(&y, &gcd, budget)?.gcd.terms() {
            for (power, digit) in Integers::unpack(c, bits).into_iter().enumerate().rev() {
                exponents[last] = power as u64;
                builder.push(&exponents, digit);
            }
        }
        if let Some(found) = Gcd::confirm(builder.finish().normalized(), a, b, budget)? {
            return Ok(found);
        }
        bits += bits / 2 + 1;
    }
}
