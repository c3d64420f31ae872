//! Greatest common divisors, Bézout cofactors and rational reconstruction.
//!
//! All three rest on one reduction: subtract multiples of the smaller number from the larger while both stay above
//! a floor. A matrix found for the leading bits is then valid for the whole numbers, with no quotient to repair
//! (Möller, "On Schönhage's algorithm and subquadratic integer gcd computation", 2008). Leading parts of 128 bits
//! give Lehmer's algorithm, O(n²/64²) for n bits; longer parts give the half-gcd, O(M(n) log n).

use std::mem::swap;

use super::Integer;
use crate::interrupt::tick;

/// Reductions by more bits than this recurse on leading parts. Below it, Lehmer steps are faster.
const HALF_GCD_BITS: u64 = 12_000;

/// `gcd = s*a + t*b`, with the smallest such cofactors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bezout {
    /// The greatest common divisor, which is not negative.
    pub gcd: Integer,
    /// The cofactor of the first number.
    pub s: Integer,
    /// The cofactor of the second number.
    pub t: Integer,
}

/// The greatest common divisor of two words.
#[inline]
pub fn gcd_word(a: u64, b: u64) -> u64 {
    if a == 1 || b == 1 { 1 } else { num_integer::gcd(a, b) }
}

impl Integer {
    /// The greatest common divisor, which is not negative.
    #[must_use]
    pub fn gcd(&self, other: &Self) -> Self {
        if let (Some(a), Some(b)) = (self.to_i64(), other.to_i64()) {
            return gcd_word(a.unsigned_abs(), b.unsigned_abs()).into();
        }
        let mut pair = [self.abs(), other.abs()];
        loop {
            pair.sort();
            let [small, large] = &mut pair;
            match small.to_u64() {
                Some(0) => return large.clone(),
                Some(1) => return Self::ONE,
                Some(word) => return gcd_word(word, (&*large % &*small).limbs().next().unwrap_or(0)).into(),
                None => *large %= &*small,
            }
            reduce(&mut pair, 64, None);
        }
    }

    /// The least common multiple, which is not negative.
    #[must_use]
    pub fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() { Self::ZERO } else { (self / self.gcd(other) * other).abs() }
    }

    /// The greatest common divisor with its cofactors.
    pub fn xgcd(&self, other: &Self) -> Bezout {
        if other.is_zero() {
            return Bezout { gcd: self.abs(), s: self.sign().into(), t: Self::ZERO };
        }
        let (gcd, cofactor) = first_remainder_within(&other.abs(), &self.mod_floor(&other.abs()), None);
        let mut s = cofactor.mod_symmetric(&(other.abs() / &gcd));
        if self.is_negative() && s.is_positive() && &s << 1 == other.abs() / &gcd {
            s = -s;
        }
        Bezout { t: (&gcd - &s * self) / other, gcd, s }
    }

    /// The inverse in `0..modulus`, if there is one. Panics unless `modulus` is positive.
    pub fn inverse_mod(&self, modulus: &Self) -> Option<Self> {
        let (gcd, cofactor) = first_remainder_within(modulus, &self.mod_floor(modulus), None);
        gcd.is_one().then(|| cofactor.mod_floor(modulus))
    }

    /// The coprime `(n, d)` with `n = d*self` modulo `modulus`, `|n| <= numerator_bound` and
    /// `0 < d <= denominator_bound`. It is unique, and found if it exists, when twice the product of the bounds is
    /// below the modulus. Panics unless `modulus` is positive.
    pub fn rational_reconstruct(
        &self,
        modulus: &Self,
        numerator_bound: &Self,
        denominator_bound: &Self,
    ) -> Option<(Self, Self)> {
        let (n, d) = first_remainder_within(modulus, &self.mod_floor(modulus), Some(numerator_bound));
        let found = !d.is_zero() && d.abs() <= *denominator_bound && n.gcd(&d).is_one();
        found.then(|| if d.is_negative() { (-n, -d) } else { (n, d) })
    }
}

/// The first remainder `r <= bound` of Euclid's algorithm on `m > a >= 0`, or with no bound the last that is not
/// zero, and the `t` with `r = t*a` modulo `m`.
fn first_remainder_within(m: &Integer, a: &Integer, bound: Option<&Integer>) -> (Integer, Integer) {
    let mut pair = [m.clone(), a.clone()];
    let mut rows = [[Integer::ONE, Integer::ZERO]];
    reduce(&mut pair, bound.map_or(0, Integer::bits).max(62), Some(&mut rows));
    let ([mut r0, mut r1], [[mut t1, t0]]) = (pair, rows);
    let mut t0 = -t0;
    if r0 < r1 {
        swap(&mut r0, &mut r1);
        swap(&mut t0, &mut t1);
    }
    while r1 > *bound.unwrap_or(&Integer::ZERO) {
        let (quotient, remainder) = r0.div_rem(&r1);
        t0 -= quotient * &t1;
        (r0, r1) = (r1, remainder);
        swap(&mut t0, &mut t1);
    }
    if bound.is_some() { (r1, t1) } else { (r0, t0) }
}

/// Reduces `pair` as far as both members can stay at or above `2^floor`.
///
/// The old pair is `M` times the new one, for a matrix `M` of determinant 1 with no negative entry. Each of `rows`
/// is multiplied by `M` on the right.
fn reduce(pair: &mut [Integer; 2], floor: u64, rows: Option<&mut [[Integer; 2]]>) {
    let rows = rows.unwrap_or_default();
    while pair[0].bits().min(pair[1].bits()) > floor {
        let bits = pair[0].bits().max(pair[1].bits());
        if bits - floor > HALF_GCD_BITS {
            reduce_leading_part(pair, (2 * (bits - floor)).min(2 * bits / 3), rows);
        } else {
            lehmer_steps(pair, floor, rows);
        }
        let large = usize::from(pair[1] > pair[0]);
        let quotient = (&pair[large] - (Integer::ONE << floor)) / &pair[1 - large];
        if quotient.is_zero() {
            return;
        }
        pair[large] -= &quotient * &pair[1 - large];
        for row in rows.iter_mut() {
            row[1 - large] += &quotient * &row[large];
        }
    }
}

/// Halves the leading `length` bits of `pair`, and carries the matrix over to the rest.
fn reduce_leading_part(pair: &mut [Integer; 2], length: u64, rows: &mut [[Integer; 2]]) {
    let shift = pair[0].bits().max(pair[1].bits()) - length;
    let mut high = [&pair[0] >> shift, &pair[1] >> shift];
    let low = [0, 1].map(|k| &pair[k] - (&high[k] << shift));
    let mut m = [[Integer::ONE, Integer::ZERO], [Integer::ZERO, Integer::ONE]];
    reduce(&mut high, length / 2 + 2, Some(&mut m));
    pair[0] = (&high[0] << shift) + &m[1][1] * &low[0] - &m[0][1] * &low[1];
    pair[1] = (&high[1] << shift) + &m[0][0] * &low[1] - &m[1][0] * &low[0];
    for row in rows {
        *row = [0, 1].map(|k| &row[0] * &m[0][k] + &row[1] * &m[1][k]);
    }
}

/// Applies matrices of words, in place on the limbs, until the leading 128 bits give no more.
fn lehmer_steps(pair: &mut [Integer; 2], floor: u64, rows: &mut [[Integer; 2]]) {
    let unpack = |pair: &[Integer; 2]| {
        let length = pair[0].bits().max(pair[1].bits()).div_ceil(64) as usize;
        pair.each_ref().map(|n| n.limbs().chain(std::iter::repeat(0)).take(length).collect::<Vec<u64>>())
    };
    let [mut a, mut b] = unpack(pair);
    let mut limb_rows: Vec<[Vec<u64>; 2]> = rows.iter().map(unpack).collect();
    loop {
        while a.last() == Some(&0) && b.last() == Some(&0) {
            a.pop();
            b.pop();
        }
        let zeros = (a[a.len() - 1] | b[b.len() - 1]).leading_zeros();
        let shift = 64 * a.len() as i64 - i64::from(zeros) - 128;
        let Some(m) = word_matrix([leading(&a, zeros), leading(&b, zeros)], (floor as i64 - shift + 1).max(65)) else {
            break;
        };
        tick(4 * a.len() as u64);
        let wide = |x: u64, y: u64| (u128::from(x) * u128::from(y)) as i128;
        let mut carries = [0i128; 2];
        for (x, y) in a.iter_mut().zip(&mut b) {
            carries[0] += wide(m[1][1], *x) - wide(m[0][1], *y);
            carries[1] += wide(m[0][0], *y) - wide(m[1][0], *x);
            (*x, *y) = (carries[0] as u64, carries[1] as u64);
            carries = carries.map(|carry| carry >> 64);
        }
        for [u, v] in &mut limb_rows {
            let mut carries = [0u128; 2];
            for (x, y) in u.iter_mut().zip(v.iter_mut()) {
                carries = [0, 1].map(|k| carries[k] + wide(m[0][k], *x) as u128 + wide(m[1][k], *y) as u128);
                (*x, *y) = (carries[0] as u64, carries[1] as u64);
                carries = carries.map(|carry| carry >> 64);
            }
            if carries != [0, 0] {
                u.push(carries[0] as u64);
                v.push(carries[1] as u64);
            }
        }
    }
    let pack = |limbs: [Vec<u64>; 2]| limbs.map(|n| Integer::from_limbs(false, &n));
    *pair = pack([a, b]);
    for (row, limbs) in rows.iter_mut().zip(limb_rows) {
        *row = pack(limbs);
    }
}

/// The 128 bits that follow the first `zeros`.
fn leading(limbs: &[u64], zeros: u32) -> u128 {
    let limb = |depth: usize| limbs.len().checked_sub(depth).map_or(0, |k| u128::from(limbs[k]));
    (limb(1) << 64 | limb(2)) << zeros | limb(3) >> (64 - zeros)
}

/// The matrix that reduces a pair while it stays above `2^floor >= 2^65`, so that entries stay below `2^63`.
fn word_matrix([mut a, mut b]: [u128; 2], floor: i64) -> Option<[[u64; 2]; 2]> {
    let floor = (floor < 128).then(|| 1u128 << floor).filter(|&floor| a.min(b) >= floor)?;
    // A quotient that is too small only postpones work, so leading words are enough to estimate it.
    let quotient = |excess: u128, divisor: u128| ((excess >> 64) as u64 / ((divisor >> 64) as u64 + 1)).max(1);
    let mut m = [[1, 0], [0, 1]];
    loop {
        if a - floor >= b {
            let q = quotient(a - floor, b);
            a -= u128::from(q) * b;
            m[0][1] += q * m[0][0];
            m[1][1] += q * m[1][0];
        } else if b - floor >= a {
            let q = quotient(b - floor, a);
            b -= u128::from(q) * a;
            m[0][0] += q * m[0][1];
            m[1][0] += q * m[1][1];
        } else {
            return (m[0][1] | m[1][0] != 0).then_some(m);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn gcds_divide_and_are_combinations() {
        let mut random = Random::seeded_by("gcd");
        let sizes = [0, 3, 40, 63, 64, 65, 127, 128, 129, 200, 1000, 3 * HALF_GCD_BITS];
        for (a_bits, b_bits) in sizes.into_iter().flat_map(|a| sizes.map(|b| (a, b))) {
            for common_bits in [1, 70, 900] {
                let common = random.natural(common_bits) + Integer::ONE;
                let (a, b) = (random.integer(a_bits) * &common, random.integer(b_bits) * &common);
                let Bezout { gcd, s, t } = a.xgcd(&b);
                assert_eq!(gcd, a.gcd(&b));
                assert_eq!(&s * &a + &t * &b, gcd);
                if !gcd.is_zero() {
                    assert!(a.div_exact(&gcd).is_some() && b.div_exact(&gcd).is_some());
                    assert!(b.is_zero() || (s.abs() * &gcd) << 1 <= b.abs());
                }
            }
        }
    }

    #[test]
    fn fractions_are_reconstructed() {
        let mut random = Random::seeded_by("reconstruct");
        for bits in [2, 30, 61, 62, 64, 100, 700, 2 * HALF_GCD_BITS] {
            let bound = Integer::ONE << bits;
            let modulus = Integer::from(3).pow(2 * bits);
            for (top, bottom) in [(bits, bits - 2), (1, bits - 2), (bits, 0), (bits / 2, bits / 2 - 1)] {
                let n = random.integer(top);
                let d = random.natural(bottom) * Integer::from(3) + Integer::ONE;
                let (n, d) = (&n / n.gcd(&d), &d / n.gcd(&d));
                let residue = &n * d.inverse_mod(&modulus).unwrap();
                assert_eq!(residue.rational_reconstruct(&modulus, &bound, &bound), Some((n, d)));
            }
        }
    }
}
