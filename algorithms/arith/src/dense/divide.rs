//! Division of dense polynomials: by the schoolbook in O(n²), or through Newton's iteration for the reciprocal series
//! in O(M(n)) (von zur Gathen and Gerhard, "Modern Computer Algebra", 9.1). An exact quotient over Z is one of two long
//! integers, by Kronecker substitution.

use bombelli_engine::{Budget, Result};

use super::Dense;
use crate::ring::NEWTON_LENGTH;
use crate::{Field, Integers, Ring};

/// Over Z, packing is faster when both are this long.
const PACKING_LENGTH: usize = 1500;
/// The same for coefficients of several words.
const LONG_PACKING_LENGTH: usize = 50;
/// The room in a packed coefficient for a quotient that is larger than the dividend suggests.
const SPARE_BITS: u64 = 8;

impl<R: Ring> Dense<R> {
    /// The quotient, if `divisor` divides this.
    pub fn div_exact(&self, divisor: &Self, budget: &Budget) -> Result<Option<Self>> {
        if divisor.is_zero() || self.length() < divisor.length() {
            return Ok((self.is_zero() && !divisor.is_zero()).then(|| self.clone()));
        }
        // Most false divisors fail on the constant coefficient, before any coefficient can grow.
        if let (Some(a), Some(b)) = (self.coefficients.first(), divisor.coefficients.first())
            && !self.ring.is_zero(a)
            && self.ring.divide(a, b).is_none()
        {
            return Ok(None);
        }
        R::exact_quotient(self, divisor, budget)
    }

    pub(crate) fn quotient_by_terms(&self, divisor: &Self, budget: &Budget) -> Result<Option<Self>> {
        let leading = divisor.leading();
        Ok(self.schoolbook_div_rem(divisor, |c| self.ring.divide(c, &leading), budget)?.and_then(if_exact))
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

fn if_exact<R: Ring>((quotient, remainder): (Dense<R>, Dense<R>)) -> Option<Dense<R>> {
    remainder.is_zero().then_some(quotient)
}

impl Dense<Integers> {
    /// The digits of the quotient of two values are the quotient, if they are so small that its product with the
    /// divisor has no carries.
    pub(crate) fn quotient_by_packing(&self, divisor: &Self, budget: &Budget) -> Result<Option<Self>> {
        let (shorter, divisor_bits) = (divisor.length().min(self.length() - divisor.degree()), divisor.bits());
        let (bits, carries) = (self.bits().max(divisor_bits), u64::from(shorter.ilog2()) + 2);
        // Packing pads the divisor to the size of the dividend.
        let padding = (bits / (divisor_bits + 64)).max(1) as usize;
        if shorter
            >= padding * if divisor_bits.max(bits - divisor_bits) < 64 { PACKING_LENGTH } else { LONG_PACKING_LENGTH }
        {
            for width in [bits, 2 * bits].map(|bits| bits + carries + SPARE_BITS) {
                budget.reserve(3.0 * self.length() as f64 * width as f64, "a quotient of polynomials")?;
                budget.spend(self.length() as u64 * width)?;
                let [a, b] = [self, divisor].map(|f| Integers::pack(&f.coefficients, width));
                let Some(quotient) = a.div_exact(&b) else { return Ok(None) };
                let quotient = Self::new(&Integers, Integers::unpack(&quotient, width));
                if quotient.bits() + divisor_bits + carries <= width {
                    return Ok(Some(quotient));
                }
            }
        }
        self.quotient_by_terms(divisor, budget)
    }
}

impl<F: Field> Dense<F> {
    pub(crate) fn quotient_in_field(&self, divisor: &Self, budget: &Budget) -> Result<Option<Self>> {
        self.div_rem(divisor, budget).map(if_exact)
    }

    /// The quotient and the remainder. Panics if `divisor` is 0.
    pub fn div_rem(&self, divisor: &Self, budget: &Budget) -> Result<(Self, Self)> {
        let (field, count) = (&self.ring, (self.length() + 1).saturating_sub(divisor.length()));
        let threshold = field.spectral().map_or(NEWTON_LENGTH, |spectral| spectral.newton_length());
        // In characteristic 0 the reciprocal has far longer coefficients than the quotient.
        if count.min(divisor.length()) < threshold || field.characteristic().is_zero() {
            let leading = divisor.leading();
            let inverse = if field.is_one(&leading) { leading } else { field.checked_inverse(&leading, budget)? };
            let division = self.schoolbook_div_rem(divisor, |c| Some(field.mul(c, &inverse)), budget)?;
            return Ok(division.expect("division in a field is exact"));
        }
        // Two blocks or more share one short reciprocal.
        let (n, block) = (divisor.degree(), count.div_ceil(count.div_ceil(divisor.length()).max(2)));
        let reciprocal = divisor.reversed(n + 1).reciprocal(block, budget)?;
        let (mut quotient, mut rest) = (vec![field.zero(); count], self.shifted_down(count));
        for start in (0..count).step_by(block).rev() {
            let length = block.min(count - start);
            let window = Self::new(field, [&self.coefficients[start..start + length], &rest.coefficients].concat());
            let part =
                window.shifted_down(n).reversed(length).mul_truncated(&reciprocal, length, budget)?.reversed(length);
            let (multiple, period) = part.mul_wrapped(divisor, n, budget)?;
            rest = &Self::new(field, window.wrapped(period).into_owned()) - &multiple;
            quotient[start..][..part.length()].clone_from_slice(&part.coefficients);
        }
        Ok((Self::new(field, quotient), rest))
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
        // What wraps around lands in the half that is known.
        let error = self.truncated(length).mul_wrapped(&known, length, budget)?.0.truncated(length).shifted_down(half);
        Ok(&known - &known.mul_truncated(&error, length - half, budget)?.shifted_up(half))
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;
    use crate::WordField;
    use crate::ring::Spectral;

    #[test]
    fn division_restores_the_dividend() {
        let (field, budget, mut random) =
            (WordField::new((1 << 61) - 1), Budget::default(), Random::seeded_by("divide"));
        let newton = field.newton_length();
        for (m, n) in
            [(0, 1), (3, 9), (9, 1), (50, 20), (2 * newton - 9, newton), (1500, newton + 1), (1024, 513), (1900, 1500)]
        {
            let (a, b) = (Dense::random(&field, m, &mut random), Dense::random(&field, n, &mut random));
            let (quotient, remainder) = a.div_rem(&b, &budget).unwrap();
            assert!(remainder.length() < b.length());
            assert_eq!(&quotient.mul(&b, &budget).unwrap() + &remainder, a);
        }
    }

    #[test]
    fn exact_quotients_over_the_integers_agree_with_the_schoolbook() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("packing"));
        let power = |constant: i64| Dense::from_integers(&Integers, &[constant, 1]).pow(200, &budget).unwrap();
        // The product of the last pair is far smaller than its factors suggest.
        let mut pairs = vec![[power(1), power(-1)]];
        for (length, bits) in [(PACKING_LENGTH - 1, 9), (PACKING_LENGTH + 1, 9), (LONG_PACKING_LENGTH + 1, 300)] {
            pairs.push([(); 2].map(|()| Dense::new(&Integers, (0..length).map(|_| random.integer(bits)).collect())));
        }
        for [a, b] in pairs {
            let product = a.mul(&b, &budget).unwrap();
            assert_eq!(product.div_exact(&b, &budget), Ok(Some(a)));
            assert_eq!((&product + &Dense::monomial(&Integers, 7)).div_exact(&b, &budget), Ok(None));
            // Here each packed value divides, and the polynomial does not.
            let even = product.mul(&Dense::from_integers(&Integers, &[2, 1]), &budget).unwrap();
            let doubled = b.scaled(&2.into());
            assert_eq!(even.div_exact(&doubled, &budget), even.quotient_by_terms(&doubled, &budget));
        }
    }
}
