//! Products of coefficient sequences: by the schoolbook in O(n²), or through the transform in O(n log n).

use std::ops::Range;

use bombelli_engine::number::ntt::{Convolution, Digits, Product};
use bombelli_engine::simd::Isa;
use bombelli_engine::{Budget, Result};

use super::Ring;

/// The defaults of [`Spectral`], for elements that are multiplied one at a time.
pub const NEWTON_LENGTH: usize = 120;
pub const EUCLID_DEGREE: usize = 200;

/// A ring whose elements are integers of a bounded size, as far as products go.
pub trait Spectral<E>: Sync {
    /// The bits of such an integer.
    fn element_bits(&self) -> u64;

    /// From this length of the shorter factor, the transform beats the schoolbook.
    fn transform_length(&self) -> usize;

    /// From this length of both the quotient and the divisor, Newton's division beats the schoolbook.
    fn newton_length(&self) -> usize {
        NEWTON_LENGTH
    }

    /// Below this degree, Euclid's algorithm beats one more level of the half-gcd.
    fn euclid_degree(&self) -> usize {
        EUCLID_DEGREE
    }

    /// The elements as input to the transform.
    fn digits(&self, elements: &[E]) -> Digits;

    /// The members in `range` of a product of transformed sequences.
    fn recover(&self, plan: &Convolution, product: Product<'_>, range: Range<usize>) -> Vec<E>;

    /// A plan of at least this period, in which each member is a sum of at most `summands` products.
    fn plan(&self, length: usize, summands: usize, budget: &Budget) -> Result<Convolution> {
        planned(length, 2 * self.element_bits() + u64::from(summands.next_power_of_two().ilog2()), budget)
    }
}

/// A plan, paid for.
pub(super) fn planned(length: usize, bits: u64, budget: &Budget) -> Result<Convolution> {
    let (steps, bytes) = Convolution::cost(length, bits);
    budget.reserve(bytes, "a product of polynomials")?;
    budget.spend(steps)?;
    Ok(Convolution::new(length, bits, Isa::best()))
}

pub(super) fn in_ring<R: Ring>(
    ring: &R,
    a: &[R::Element],
    b: &[R::Element],
    budget: &Budget,
) -> Result<Vec<R::Element>> {
    let (shorter, length) = (a.len().min(b.len()), a.len() + b.len() - 1);
    let Some(spectral) = ring.spectral().filter(|spectral| shorter >= spectral.transform_length()) else {
        return schoolbook(ring, a, b, budget);
    };
    let plan = spectral.plan(length, shorter, budget)?;
    let other = (!std::ptr::eq(a, b)).then(|| plan.forward(&spectral.digits(b)));
    Ok(spectral.recover(&plan, Product::new(plan.forward(&spectral.digits(a)), other.as_ref()), 0..length))
}

/// The product of two sequences, neither of them empty, with one reduction for each coefficient.
pub fn schoolbook<R: Ring>(ring: &R, a: &[R::Element], b: &[R::Element], budget: &Budget) -> Result<Vec<R::Element>> {
    let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let reversed: Vec<R::Element> = a.iter().rev().cloned().collect();
    let steps = a.len() as u64 * ring.max_weight(a) * ring.max_weight(b);
    let mut product = Vec::with_capacity(a.len() + b.len() - 1);
    for k in 0..a.len() + b.len() - 1 {
        if k % 16 == 0 {
            budget.spend(16 * steps)?;
        }
        product.push(ring.dot(&reversed[(a.len() - 1).saturating_sub(k)..], &b[(k + 1).saturating_sub(a.len())..]));
    }
    Ok(product)
}
