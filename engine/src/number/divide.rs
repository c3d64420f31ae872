//! Quotients of huge integers, by halving the quotient and cutting the divisor to its length.
//!
//! This is the recursion of Burnikel and Ziegler ("Fast recursive division", 1998) on top of the transform's
//! products: O(M(n) log n) for n bits.

use num_bigint::BigInt;
use num_traits::Signed;

use super::Integer;
use crate::interrupt::tick;

/// Up to this many bits in the quotient or in the divisor, `num_bigint` is as fast.
const RECURSIVE_BITS: u64 = 40_000;
/// `num_bigint` gets no longer quotient by a divisor of several words, so that a limit is noticed in time.
const UNBROKEN_BITS: u64 = 1 << 20;
/// With a divisor cut to this many bits more than the quotient has, the quotient is too large by at most 1.
const GUARD_BITS: u64 = 32;

/// The truncated quotient and its remainder. Panics if `b` is 0.
pub fn div_rem(a: &BigInt, b: &BigInt) -> (Integer, Integer) {
    if is_direct(a, b) {
        let (quotient, remainder) = num_integer::Integer::div_rem(a, b);
        return (quotient.into(), remainder.into());
    }
    let (quotient, remainder) = recursive(a.abs().into(), b.abs().into());
    let signed = |n: Integer, negative: bool| if negative { -n } else { n };
    (signed(quotient, a.sign() != b.sign()), signed(remainder, a.is_negative()))
}

pub fn quotient(a: &BigInt, b: &BigInt) -> Integer {
    if is_direct(a, b) { (a / b).into() } else { div_rem(a, b).0 }
}

pub fn remainder(a: &BigInt, b: &BigInt) -> Integer {
    if is_direct(a, b) { (a % b).into() } else { div_rem(a, b).1 }
}

/// Whether to leave the division to `num_bigint`, in which case its work is noted.
fn is_direct(a: &BigInt, b: &BigInt) -> bool {
    let (quotient, divisor) = (a.bits().saturating_sub(b.bits()), b.bits());
    let is_direct = divisor <= 64 || quotient <= 64 || {
        let (short, long) = (quotient.min(divisor), quotient.max(divisor));
        short <= RECURSIVE_BITS && long <= UNBROKEN_BITS
    };
    if is_direct {
        tick((quotient / 64 + 1) * (divisor / 64 + 1));
    }
    is_direct
}

/// For positive numbers.
fn recursive(a: Integer, b: Integer) -> (Integer, Integer) {
    let quotient_bits = a.bits() - b.bits();
    if b.bits() > quotient_bits + 2 * GUARD_BITS {
        let cut = b.bits() - quotient_bits - GUARD_BITS;
        let ((a_high, a_low), (b_high, b_low)) = (split(&a, cut), split(&b, cut));
        let (quotient, remainder) = a_high.div_rem(&b_high);
        let remainder = (remainder << cut) + a_low - &quotient * b_low;
        return if remainder.is_negative() { (quotient - Integer::ONE, remainder + b) } else { (quotient, remainder) };
    }
    let half = quotient_bits / 2;
    let (high, low) = split(&a, half);
    let (upper, carried) = high.div_rem(&b);
    let (lower, remainder) = ((carried << half) + low).div_rem(&b);
    ((upper << half) + lower, remainder)
}

/// The part of `n` above `2^bits`, and the rest.
fn split(n: &Integer, bits: u64) -> (Integer, Integer) {
    let high = n >> bits;
    let low = n - (&high << bits);
    (high, low)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn long_quotients_agree_with_num_bigint() {
        let mut random = Random::seeded_by("quotients");
        let sizes = [70, RECURSIVE_BITS - 9, RECURSIVE_BITS + 9, 3 * RECURSIVE_BITS];
        let shapes = sizes.into_iter().flat_map(|q| sizes.map(|d| (q, d)));
        for (quotient, divisor) in shapes.chain([(UNBROKEN_BITS + 9, 200), (200, UNBROKEN_BITS + 9)]) {
            let b = random.integer(divisor);
            let multiple = random.integer(quotient) * &b;
            for a in [random.integer(quotient + divisor), &multiple - Integer::ONE, multiple] {
                let (q, r) = num_integer::Integer::div_rem(&BigInt::from(&a), &BigInt::from(&b));
                assert!((&a / &b, &a % &b) == (q.into(), r.into()), "{quotient} by {divisor} bits");
            }
        }
    }
}
