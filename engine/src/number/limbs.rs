//! Natural numbers as slices of 64-bit digits, the least significant first, for loops that must not allocate.

/// Adds `source*factor` to the start of `target`, and returns the carry out of `source.len()` limbs.
#[inline(always)]
pub fn add_product(target: &mut [u64], source: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (t, &s) in target.iter_mut().zip(source) {
        let sum = u128::from(s) * u128::from(factor) + u128::from(*t) + u128::from(carry);
        (*t, carry) = (sum as u64, (sum >> 64) as u64);
    }
    carry
}

/// Adds `a*b` to `target`, which must have room for the result.
#[inline(always)]
pub fn add_long_product(target: &mut [u64], a: &[u64], b: &[u64]) {
    for (k, &factor) in a.iter().enumerate() {
        let carry = add_product(&mut target[k..], b, factor);
        add_word(&mut target[k + b.len()..], carry);
    }
}

/// Replaces `target` by `target*factor + addend`, and returns the carry.
#[inline(always)]
pub fn scale(target: &mut [u64], factor: u64, addend: u64) -> u64 {
    target.iter_mut().fold(addend, |carry, t| {
        let sum = u128::from(*t) * u128::from(factor) + u128::from(carry);
        *t = sum as u64;
        (sum >> 64) as u64
    })
}

/// Adds a word, and says whether that overflowed.
#[inline(always)]
pub fn add_word(target: &mut [u64], mut word: u64) -> bool {
    for t in target {
        let (sum, overflow) = t.overflowing_add(word);
        *t = sum;
        if !overflow {
            return false;
        }
        word = 1;
    }
    word != 0
}

/// Adds `source` to as many limbs of `target`, and returns the carry.
#[inline(always)]
pub fn add(target: &mut [u64], source: &[u64]) -> bool {
    target.iter_mut().zip(source).fold(false, |carry, (t, &s)| {
        let sum = u128::from(*t) + u128::from(s) + u128::from(carry);
        *t = sum as u64;
        sum >> 64 != 0
    })
}

/// Subtracts `source` from as many limbs of `target`, and returns the borrow.
#[inline(always)]
pub fn subtract(target: &mut [u64], source: &[u64]) -> bool {
    target.iter_mut().zip(source).fold(false, |borrow, (t, &s)| {
        let difference = u128::from(*t).wrapping_sub(u128::from(s) + u128::from(borrow));
        *t = difference as u64;
        difference >> 64 != 0
    })
}

/// Replaces `target` by its two's complement.
#[inline(always)]
pub fn negate(target: &mut [u64]) {
    target.iter_mut().for_each(|t| *t = !*t);
    add_word(target, 1);
}

/// Whether `a < b`, for slices of one length.
#[inline(always)]
pub fn is_less(a: &[u64], b: &[u64]) -> bool {
    a.iter().rev().lt(b.iter().rev())
}

/// The `width < 64` bits from position `start` on. Bits past the end are 0.
#[inline(always)]
pub fn field(limbs: &[u64], start: u64, width: u64) -> u64 {
    let limb = |k: u64| limbs.get(k as usize).map_or(0, |&limb| u128::from(limb));
    ((limb(start / 64) | limb(start / 64 + 1) << 64) >> (start % 64)) as u64 & ((1 << width) - 1)
}

/// Adds `source*2^shift` to `target`, which must have room for the result and for `source` with one more limb.
#[inline]
pub fn add_shifted(target: &mut [u64], source: &[u64], shift: u64) {
    let target = &mut target[(shift / 64) as usize..];
    let carry = add_product(target, source, 1 << (shift % 64));
    add_word(&mut target[source.len()..], carry);
}
