//! Arithmetic modulo a fixed polynomial of degree `n`.
//!
//! A product costs O(M(n)), by Barrett's reduction with the transforms of the modulus and its reciprocal kept. A
//! composition costs O(√n M(n) + n²) (Brent and Kung, "Fast algorithms for manipulating formal power series", 1978).

use bombelli_engine::number::ntt::{Convolution, Product, Spectrum};
use bombelli_engine::{Budget, Integer, Result, parallel};

use super::Dense;
use crate::Field;

/// From this degree, reducing by two products beats the schoolbook, in a field with no transform of its own.
const BARRETT_DEGREE: usize = 32;
/// The most coefficients in the table of powers for compositions.
const MAX_TABLE: usize = 1 << 23;
/// From this degree, products modulo the polynomial are worth a task each.
pub(super) const PARALLEL_DEGREE: usize = 100;

/// A polynomial of positive degree, prepared as a modulus. Operands are remainders.
#[derive(Debug)]
pub struct Modulus<F: Field> {
    polynomial: Dense<F>,
    /// The quotient of `x^(2n - 2)` by the polynomial, unless the schoolbook is faster.
    reciprocal: Option<Dense<F>>,
    /// The transforms of the reciprocal, and of the polynomial at half the period.
    spectra: Option<[(Convolution, Spectrum); 2]>,
}

impl<F: Field> Modulus<F> {
    /// Prepares the monic multiple of `polynomial`.
    pub fn new(polynomial: &Dense<F>, budget: &Budget) -> Result<Self> {
        let (polynomial, n) = (polynomial.checked_monic(budget)?, polynomial.degree());
        let field = polynomial.ring();
        if field.characteristic().is_zero() || n < field.spectral().map_or(BARRETT_DEGREE, |s| 2 * s.transform_length())
        {
            return Ok(Self { polynomial, reciprocal: None, spectra: None });
        }
        let reciprocal = polynomial.reversed(n + 1).reciprocal(n - 1, budget)?.reversed(n - 1);
        let mut spectra = None;
        if let Some(spectral) = field.spectral() {
            let prepare = |f: &Dense<F>, length: usize| {
                let plan = spectral.plan(length, n, budget)?;
                let spectrum = plan.forward(&spectral.digits(&f.wrapped(plan.length())));
                Ok((plan, spectrum))
            };
            spectra = Some([prepare(&reciprocal, 2 * n - 3)?, prepare(&polynomial, n)?]);
        }
        Ok(Self { polynomial, reciprocal: Some(reciprocal), spectra })
    }

    /// The monic polynomial.
    pub fn polynomial(&self) -> &Dense<F> {
        &self.polynomial
    }

    /// The remainder of any polynomial.
    pub fn reduce(&self, f: &Dense<F>, budget: &Budget) -> Result<Dense<F>> {
        let (field, n) = (f.ring(), self.polynomial.degree());
        let Some(reciprocal) = self.reciprocal.as_ref().filter(|_| (n + 16..2 * n).contains(&f.length())) else {
            return f.rem(&self.polynomial, budget);
        };
        let (Some([(long, reciprocal), (short, modulus)]), Some(spectral)) = (&self.spectra, field.spectral()) else {
            let quotient = f.shifted_down(n).mul(reciprocal, budget)?.shifted_down(n - 2);
            return Ok(&f.truncated(n) - &quotient.mul_truncated(&self.polynomial, n, budget)?);
        };
        budget.spend(Convolution::cost(long.length(), 2 * spectral.element_bits()).0)?;
        let high = long.forward(&spectral.digits(&f.coefficients[n..]));
        let quotient = spectral.recover(long, Product::Of(high, reciprocal), n - 2..f.length() - 2);
        // The remainder is shorter than the period, so it is its own image under wrapping.
        let multiple = spectral.recover(short, Product::Of(short.forward(&spectral.digits(&quotient)), modulus), 0..n);
        Ok(Dense::new(field, f.wrapped(short.length()).iter().zip(multiple).map(|(a, b)| field.sub(a, &b)).collect()))
    }

    /// The product.
    pub fn mul(&self, a: &Dense<F>, b: &Dense<F>, budget: &Budget) -> Result<Dense<F>> {
        self.reduce(&a.mul(b, budget)?, budget)
    }

    /// The power of any polynomial by the absolute value of `exponent`.
    pub fn pow(&self, base: &Dense<F>, exponent: &Integer, budget: &Budget) -> Result<Dense<F>> {
        let base = self.reduce(base, budget)?;
        (0..exponent.bits()).rev().try_fold(Dense::one(base.ring()), |power, bit| {
            let square = self.mul(&power, &power, budget)?;
            if exponent.bit(bit) { self.mul(&square, &base, budget) } else { Ok(square) }
        })
    }

    /// Prepares for about `uses` compositions with `inner`. More uses repay a longer table of its powers.
    pub fn composer(&self, inner: &Dense<F>, uses: usize, budget: &Budget) -> Result<Composer<'_, F>> {
        let n = self.polynomial.degree();
        let count = (n * uses).isqrt().min(n).min(MAX_TABLE / n).max(1);
        let mut powers = vec![Dense::one(inner.ring()), inner.clone()];
        while powers.len() <= count {
            let top = &powers[powers.len() - 1];
            let factors = &powers[1..powers.len().min(count + 2 - powers.len())];
            let higher = parallel::try_map(factors, n >= PARALLEL_DEGREE, |power| self.mul(top, power, budget))?;
            powers.extend(higher);
        }
        let mut table = Vec::with_capacity(n * count);
        for k in 0..n {
            budget.spend(4 * count as u64)?;
            table.extend(powers[..count].iter().map(|power| power.coefficient(k)));
        }
        Ok(Composer { modulus: self, count, table, giant: powers.swap_remove(count) })
    }
}

/// Substitutes one polynomial into others, modulo a third.
#[derive(Debug)]
pub struct Composer<'a, F: Field> {
    modulus: &'a Modulus<F>,
    count: usize,
    /// Row `k` holds the coefficients of `x^k` in the first `count` powers.
    table: Vec<F::Element>,
    /// The next power.
    giant: Dense<F>,
}

impl<F: Field> Composer<'_, F> {
    /// `outer(inner)`.
    pub fn compose(&self, outer: &Dense<F>, budget: &Budget) -> Result<Dense<F>> {
        let field = outer.ring();
        outer.coefficients.chunks(self.count).rev().try_fold(Dense::zero(field), |higher, block| {
            budget.spend(self.table.len() as u64 * field.weight(&block[0]).pow(2) / 2)?;
            let part = Dense::new(field, self.table.chunks(self.count).map(|row| field.dot(row, block)).collect());
            Ok(&self.modulus.mul(&higher, &self.giant, budget)? + &part)
        })
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;
    use crate::{FiniteField, Flat, WideField, WordField};

    fn check<F: FiniteField>(field: &F, degrees: &[usize]) {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("modulus"));
        for &n in degrees {
            let [f, a, b] = [n, n, n].map(|length| Dense::random(field, length, &mut random));
            let f = &f + &Dense::monomial(field, n);
            let modulus = Modulus::new(&f, &budget).unwrap();
            assert_eq!(modulus.mul(&a, &b, &budget), a.mul(&b, &budget).unwrap().rem(&f, &budget));
            let horner = a.coefficients().iter().rfold(Dense::zero(field), |value, c| {
                &modulus.mul(&value, &b, &budget).unwrap() + &Dense::new(field, vec![c.clone()])
            });
            assert_eq!(modulus.composer(&b, 2, &budget).unwrap().compose(&a, &budget), Ok(horner));
        }
    }

    #[test]
    fn products_and_compositions_agree_with_division() {
        check(&WordField::new((1 << 61) - 1), &[1, 2, 95, 96, 128, 129]);
        check(&WideField::prime(&((Integer::ONE << 127) - Integer::ONE)), &[3, 64]);
        check(&WordField::extended(&Dense::from_integers(&WordField::new(3), &[1, 0, 1])), &[BARRETT_DEGREE - 1, 40]);
    }
}
