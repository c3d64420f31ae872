//! How the kernels of multiplication sum products of coefficients.

use bombelli_arith::Ring;
use bombelli_engine::Integer;

pub trait Accumulate: Sync {
    type Input: Sync;
    type Sum: Clone + Default + Send;
    type Output: Send;

    /// What one product costs.
    fn steps(&self) -> u64;
    fn add_product(&self, sum: &mut Self::Sum, a: &Self::Input, b: &Self::Input);
    /// The value of a sum unless it is 0. The sum starts again.
    fn take(&self, sum: &mut Self::Sum) -> Option<Self::Output>;
}

/// The ring's own delayed sums.
pub struct InRing<'a, R> {
    pub ring: &'a R,
    pub steps: u64,
}

impl<R: Ring> Accumulate for InRing<'_, R> {
    type Input = R::Element;
    type Sum = R::Sum;
    type Output = R::Element;

    fn steps(&self) -> u64 {
        self.steps
    }
    #[inline(always)]
    fn add_product(&self, sum: &mut R::Sum, a: &R::Element, b: &R::Element) {
        self.ring.accumulate(sum, a, b);
    }
    #[inline]
    fn take(&self, sum: &mut R::Sum) -> Option<R::Element> {
        Some(self.ring.settle(sum)).filter(|c| !self.ring.is_zero(c))
    }
}

/// Integers of one word whose sums of products are known to fit two.
pub struct InWords;

impl Accumulate for InWords {
    type Input = i64;
    type Sum = i128;
    type Output = Integer;

    fn steps(&self) -> u64 {
        1
    }
    #[inline(always)]
    fn add_product(&self, sum: &mut i128, a: &i64, b: &i64) {
        *sum += i128::from(*a) * i128::from(*b);
    }
    #[inline]
    fn take(&self, sum: &mut i128) -> Option<Integer> {
        (*sum != 0).then(|| std::mem::take(sum).into())
    }
}
