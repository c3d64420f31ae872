//! Quotients of huge integers, in blocks, through a reciprocal from Newton's iteration (Brent and Zimmermann, "Modern
//! Computer Arithmetic", 2.4 and 3.4). With the transform's products that takes about 4 M(n) for n bits.

use num_bigint::BigInt;
use num_traits::Signed;

use super::Integer;
use crate::interrupt::tick;

/// Up to this many bits in the quotient or in the divisor, `num_bigint` is as fast.
const NEWTON_BITS: u64 = 24_000;
/// `num_bigint` gets no longer quotient by a divisor of several words, so that a limit is noticed in time.
const UNBROKEN_BITS: u64 = 1 << 20;
/// The bits beyond those of a quotient to which the numbers that estimate it are kept.
const GUARD_BITS: u64 = 32;

/// The truncated quotient and its remainder. Panics if `b` is 0.
pub fn div_rem(a: &BigInt, b: &BigInt) -> (Integer, Integer) {
    if is_direct(a, b) {
        let (quotient, remainder) = num_integer::Integer::div_rem(a, b);
        return (quotient.into(), remainder.into());
    }
    let (quotient, remainder) = of_positive(a.abs().into(), &b.abs().into());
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
        short <= NEWTON_BITS && long <= UNBROKEN_BITS
    };
    if is_direct {
        tick((quotient / 64 + 1) * (divisor / 64 + 1));
    }
    is_direct
}

fn of_positive(a: Integer, b: &Integer) -> (Integer, Integer) {
    let mut block = a.bits() - b.bits();
    while block > b.bits() / 4 * 3 + GUARD_BITS {
        block = block.div_ceil(2);
    }
    let precision = block + 2 * GUARD_BITS;
    let inverse = (b.bits() > NEWTON_BITS).then(|| reciprocal(&leading(b, precision)));
    in_blocks(a, b, inverse.as_ref(), precision)
}

/// `n` times the power of 2 that gives it so many bits.
fn leading(n: &Integer, bits: u64) -> Integer {
    if n.bits() > bits { n >> (n.bits() - bits) } else { n << (bits - n.bits()) }
}

/// `4^n/b` for `b` of `n` bits, within a few units.
fn reciprocal(b: &Integer) -> Integer {
    let (n, half) = (b.bits(), b.bits() / 2 + GUARD_BITS);
    if n <= NEWTON_BITS / 2 {
        return (Integer::ONE << (2 * n)) / b;
    }
    let rough = reciprocal(&leading(b, half));
    let error = (Integer::ONE << (n + half)) - b * &rough;
    (&rough << (n - half)) + ((rough * (error >> (half - GUARD_BITS))) >> (half + GUARD_BITS))
}

/// Halves the quotient until `inverse`, the reciprocal of so many leading bits of `b`, gives it. A short divisor has no
/// inverse, and its halves go to `num_bigint`.
fn in_blocks(a: Integer, b: &Integer, inverse: Option<&Integer>, precision: u64) -> (Integer, Integer) {
    let quotient_bits = a.bits().saturating_sub(b.bits());
    match inverse {
        None if quotient_bits <= UNBROKEN_BITS => a.div_rem(b),
        Some(inverse) if quotient_bits + GUARD_BITS <= precision => {
            let estimate = ((&a >> (b.bits() - GUARD_BITS)) * inverse) >> (precision + GUARD_BITS);
            let rest = a - &estimate * b;
            let correction = rest.div_floor(b);
            (estimate + &correction, rest - correction * b)
        }
        _ => {
            let half = quotient_bits / 2;
            let high = &a >> half;
            let low = a - (&high << half);
            let (upper, carried) = in_blocks(high, b, inverse, precision);
            let (lower, remainder) = in_blocks((carried << half) + low, b, inverse, precision);
            ((upper << half) + lower, remainder)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn long_quotients_agree_with_num_bigint() {
        let mut random = Random::seeded_by("quotients");
        let sizes = [70, NEWTON_BITS - 9, NEWTON_BITS + 9, 3 * NEWTON_BITS];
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
