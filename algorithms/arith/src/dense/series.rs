//! Power series, as polynomials modulo a power of `x`.

use bombelli_engine::number::ntt::{Convolution, Product, Spectrum};
use bombelli_engine::{Budget, Result};

use super::Dense;
use crate::Ring;

/// A series that is prepared as a factor of many products, each of which then takes two transforms in place of three.
#[derive(Debug)]
pub struct Multiplier<R: Ring> {
    factor: Dense<R>,
    length: usize,
    spectrum: Option<(Convolution, Spectrum)>,
}

impl<R: Ring> Multiplier<R> {
    /// Prepares for products modulo `x^length`.
    pub fn new(factor: &Dense<R>, length: usize, budget: &Budget) -> Result<Self> {
        let (factor, mut spectrum) = (factor.truncated(length), None);
        if let Some(spectral) = factor.ring.spectral().filter(|s| factor.length() >= s.transform_length()) {
            let plan = spectral.plan(length + factor.degree(), length, budget)?;
            let transformed = plan.forward(&spectral.digits(&factor.coefficients));
            spectrum = Some((plan, transformed));
        }
        Ok(Self { factor, length, spectrum })
    }

    /// The product with `f`.
    pub fn times(&self, f: &Dense<R>, budget: &Budget) -> Result<Dense<R>> {
        let (Some((plan, factor)), Some(spectral)) = (&self.spectrum, f.ring.spectral()) else {
            return self.factor.mul_truncated(f, self.length, budget);
        };
        budget.spend(Convolution::cost(plan.length(), 2 * spectral.element_bits()).0)?;
        let other = plan.forward(&spectral.digits(&f.coefficients[..f.length().min(self.length)]));
        Ok(Dense::new(&f.ring, spectral.recover(plan, Product::Of(other, factor), 0..self.length)))
    }
}

impl<R: Ring> Dense<R> {
    /// The power modulo `x^length`.
    pub fn pow_truncated(&self, exponent: u64, length: usize, budget: &Budget) -> Result<Self> {
        (0..64 - exponent.leading_zeros()).rev().try_fold(Self::one(&self.ring).truncated(length), |power, bit| {
            let square = power.mul_truncated(&power, length, budget)?;
            if exponent >> bit & 1 == 1 { square.mul_truncated(self, length, budget) } else { Ok(square) }
        })
    }

    /// The product of `1 - r*x` over numbers `r` whose powers, from the first on, have these sums, to as many terms as
    /// they determine. Newton's identities give it in O(n²), with `divide(c, k)` for `c/k`.
    pub fn from_power_sums(
        ring: &R,
        sums: &[R::Element],
        divide: &dyn Fn(&R::Element, usize) -> R::Element,
        budget: &Budget,
    ) -> Result<Self> {
        let (reversed, mut coefficients) = (sums.iter().rev().cloned().collect::<Vec<_>>(), vec![ring.one()]);
        for k in 1..=sums.len() {
            budget.spend(k as u64 * ring.weight(&sums[k - 1]).pow(2))?;
            coefficients.push(ring.neg(&divide(&ring.dot(&coefficients, &reversed[sums.len() - k..]), k)));
        }
        Ok(Self::new(ring, coefficients))
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;
    use crate::{Field, WordField};

    #[test]
    fn series_agree_with_polynomials() {
        let (field, budget, mut random) = (WordField::new(1_000_003), Budget::default(), Random::seeded_by("series"));
        for (m, n, length) in [(5, 9, 7), (64, 64, 64), (65, 200, 65), (50, 0, 300), (300, 70, 129)] {
            let [f, g] = [m, n].map(|length| Dense::random(&field, length, &mut random));
            let multiplier = Multiplier::new(&f, length, &budget).unwrap();
            assert_eq!(multiplier.times(&g, &budget), f.mul_truncated(&g, length, &budget));
            assert_eq!(f.pow_truncated(5, length, &budget).unwrap(), f.pow(5, &budget).unwrap().truncated(length));
        }
        let divide = |c: &u64, k: usize| field.mul(c, &field.inverse(&(k as u64)));
        let product = Dense::from_power_sums(&field, &[5, 13, 35], &divide, &budget);
        assert_eq!(product, Ok(Dense::from_integers(&field, &[1, -5, 6])));
    }
}
