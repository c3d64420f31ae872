//! Products of huge integers, as convolutions of their pieces (Pollard, 1971): O(n log n) word operations.

use num_bigint::BigInt;

use super::{Convolution, Digits, Product};
use crate::Integer;
use crate::interrupt::tick;
use crate::number::limbs;
use crate::simd::Isa;

/// From this many bits in the shorter factor, the transform beats `num_bigint`'s Karatsuba and Toom products.
const TRANSFORM_BITS: u64 = 12_000;
/// `num_bigint` cannot be stopped, so it gets no more word operations than this.
const UNBROKEN_PRODUCT: u64 = 1 << 25;
/// With a factor this short, a product is only a few passes over the other.
const THIN_BITS: u64 = 512;
/// The most limbs that a member of the convolution has, with up to six primes.
const MEMBER_LIMBS: usize = 5;
/// About what it takes to cut out a piece or to add one in.
const PIECE_OPERATIONS: u64 = 16;

/// The product, by the faster method for its size.
pub fn multiply(a: &BigInt, b: &BigInt) -> Integer {
    let (short, long) = if a.bits() < b.bits() { (a, b) } else { (b, a) };
    let operations = (short.bits() / 64 + 1) * (long.bits() / 64 + 1);
    if short.bits() < TRANSFORM_BITS && (operations <= UNBROKEN_PRODUCT || short.bits() <= THIN_BITS) {
        tick(operations);
        return (a * b).into();
    }
    let (piece, plan) = plan(a.bits(), b.bits());
    let transform = |n: &BigInt| {
        let (magnitude, count) = (n.magnitude().to_u64_digits(), n.bits().div_ceil(piece));
        let mut digits = Digits::zeros(count as usize, piece);
        for k in 0..count {
            tick(PIECE_OPERATIONS);
            digits.set(k as usize, false, &magnitude, k * piece..(k + 1) * piece);
        }
        plan.forward(&digits)
    };
    let other = (!std::ptr::eq(a, b)).then(|| transform(b));
    let count = a.bits().div_ceil(piece) + b.bits().div_ceil(piece) - 1;
    let members = plan.inverse(Product::new(transform(a), other.as_ref()), 0..count as usize, |digits, _| {
        let mut member = [0; MEMBER_LIMBS];
        for (&digit, radix) in digits.iter().zip(plan.primes()).rev() {
            limbs::scale(&mut member, radix, digit);
        }
        member
    });
    let mut product = vec![0; (count * piece / 64) as usize + MEMBER_LIMBS + 2];
    for (member, shift) in members.iter().zip((0..).step_by(piece as usize)) {
        tick(PIECE_OPERATIONS);
        limbs::add_shifted(&mut product, member, shift);
    }
    Integer::from_limbs(a.sign() != b.sign(), &product)
}

/// The bits in a piece, and the plan. Varying the number of primes fills the power-of-two length well.
fn plan(a_bits: u64, b_bits: u64) -> (u64, Convolution) {
    let headroom = u64::from((a_bits.min(b_bits) / 48).ilog2()) + 1;
    let choices = (3..=6).map(|primes| {
        let piece = (50 * primes - 2 - headroom) / 2;
        (piece, (a_bits.div_ceil(piece) + b_bits.div_ceil(piece)) as usize, 2 * piece + headroom)
    });
    let (piece, length, bits) =
        choices.min_by_key(|&(_, length, bits)| Convolution::cost(length, bits).0).expect("there are choices");
    (piece, Convolution::new(length, bits, Isa::best()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn products_agree_with_num_bigint() {
        let mut random = Random::seeded_by("products");
        for bits in [TRANSFORM_BITS - 9, TRANSFORM_BITS + 9, 33_000, 47_000, 400_000] {
            let ones = (BigInt::from(1) << bits) - 1;
            let (a, b) = (BigInt::from(random.integer(bits)), BigInt::from(random.integer(2 * bits)));
            assert_eq!(multiply(&a, &b), Integer::from(&a * &b));
            assert_eq!(multiply(&ones, &ones), Integer::from(&ones * &ones));
        }
    }
}
