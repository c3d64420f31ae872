//! Division of dense polynomials: by the schoolbook in O(n²), or through Newton's iteration for the reciprocal series
//! in O(M(n)) (von zur Gathen and Gerhard, "Modern Computer Algebra", 9.1).

use bombelli_engine::{Budget, Result};

use super::Dense;
use crate::{Field, Ring};

/// Newton's division is faster when both the quotient and the divisor are this long.
const NEWTON_LENGTH: usize = 400;
/// The same for coefficients of several words.
const LONG_NEWTON_LENGTH: usize = 100;

impl<R: Ring> Dense<R> {
    /// The quotient and the remainder, if each leading coefficient on the way is a multiple of that of `divisor`.
    pub fn checked_div_rem(&self, divisor: &Self, budget: &Budget) -> Result<Option<(Self, Self)>> {
        let (ring, leading) = (&self.ring, divisor.leading());
        if divisor.is_zero() {
            return Ok(None);
        }
        self.schoolbook_div_rem(divisor, |c| ring.divide(c, &leading), budget)
    }

    /// The quotient, if `divisor` divides this.
    pub fn div_exact(&self, divisor: &Self, budget: &Budget) -> Result<Option<Self>> {
        // Most false divisors fail on the constant coefficient, before any coefficient can grow.
        if let (Some(a), Some(b)) = (self.coefficients.first(), divisor.coefficients.first())
            && !self.ring.is_zero(a)
            && self.ring.divide(a, b).is_none()
        {
            return Ok(None);
        }
        Ok(self
            .checked_div_rem(divisor, budget)?
            .and_then(|(quotient, remainder)| remainder.is_zero().then_some(quotient)))
    }

    /// Each coefficient is one dot product, so it is reduced once.
    fn schoolbook_div_rem(
        &self,
        divisor: &Self,
        over_leading: impl Fn(&R::Element) -> Option<R::Element>,
        budget: &Budget,
    ) -> Result<Option<(Self, Self)>> {
        let (ring, n) = (&self.ring, divisor.degree());
        let count = self.length().saturating_sub(n);
        let reversed: Vec<R::Element> = divisor.coefficients[..n].iter().rev().cloned().collect();
        let steps = n.min(count) as u64 * ring.max_weight(&reversed) + 4;
        let mut quotient = vec![ring.zero(); count];
        for k in (0..count).rev() {
            let rest = ring.sub(&self.coefficients[k + n], &ring.dot(&reversed, &quotient[k + 1..]));
            let Some(c) = over_leading(&rest) else { return Ok(None) };
            budget.spend(2 * steps * ring.weight(&c))?;
            quotient[k] = c;
        }
        let rest = |k: usize| ring.sub(&self.coefficients[k], &ring.dot(&reversed[n - 1 - k..], &quotient));
        let remainder = (0..n.min(self.length())).map(rest).collect();
        Ok(Some((Self::new(ring, quotient), Self::new(ring, remainder))))
    }
}

impl<F: Field> Dense<F> {
    /// The quotient and the remainder. Panics if `divisor` is 0.
    pub fn div_rem(&self, divisor: &Self, budget: &Budget) -> Result<(Self, Self)> {
        let (field, count) = (&self.ring, (self.length() + 1).saturating_sub(divisor.length()));
        let threshold = if field.weight(&divisor.leading()) == 1 { NEWTON_LENGTH } else { LONG_NEWTON_LENGTH };
        // In characteristic 0 the reciprocal has far longer coefficients than the quotient.
        if count.min(divisor.length()) < threshold || field.characteristic().is_zero() {
            let leading = divisor.leading();
            let inverse = if field.is_one(&leading) { leading } else { field.checked_inverse(&leading, budget)? };
            let division = self.schoolbook_div_rem(divisor, |c| Some(field.mul(c, &inverse)), budget)?;
            return Ok(division.expect("division in a field is exact"));
        }
        let reciprocal = divisor.reversed(divisor.length()).reciprocal(count, budget)?;
        let quotient = self.reversed(self.length()).mul_truncated(&reciprocal, count, budget)?.reversed(count);
        let remainder =
            &self.truncated(divisor.degree()) - &quotient.mul_truncated(divisor, divisor.degree(), budget)?;
        Ok((quotient, remainder))
    }

    /// The quotient. Panics if `divisor` is 0.
    pub fn div(&self, divisor: &Self, budget: &Budget) -> Result<Self> {
        Ok(self.div_rem(divisor, budget)?.0)
    }

    /// The remainder. Panics if `divisor` is 0.
    pub fn rem(&self, divisor: &Self, budget: &Budget) -> Result<Self> {
        Ok(self.div_rem(divisor, budget)?.1)
    }

    /// The series `1/self` modulo `x^length`. Panics if the constant coefficient is 0.
    pub fn reciprocal(&self, length: usize, budget: &Budget) -> Result<Self> {
        if length <= 1 {
            let inverse = self.ring.checked_inverse(&self.coefficient(0), budget)?;
            return Ok(Self::new(&self.ring, vec![inverse]).truncated(length));
        }
        let half = length.div_ceil(2);
        let known = self.reciprocal(half, budget)?;
        let error = self.mul_truncated(&known, length, budget)?.shifted_down(half);
        Ok(&known - &known.mul_truncated(&error, length - half, budget)?.shifted_up(half))
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;
    use crate::WordField;

    #[test]
    fn division_restores_the_dividend() {
        let (field, budget, mut random) = (WordField::new(1_000_003), Budget::default(), Random::seeded_by("divide"));
        for (m, n) in
            [(0, 1), (3, 9), (9, 1), (50, 20), (2 * NEWTON_LENGTH - 9, NEWTON_LENGTH), (1500, NEWTON_LENGTH + 1)]
        {
            let (a, b) = (Dense::random(&field, m, &mut random), Dense::random(&field, n, &mut random));
            let (quotient, remainder) = a.div_rem(&b, &budget).unwrap();
            assert!(remainder.length() < b.length());
            assert_eq!(&quotient.mul(&b, &budget).unwrap() + &remainder, a);
        }
    }
}
