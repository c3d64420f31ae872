//! Powers of sparse polynomials.
//!
//! Dense powers are squared. Sparse ones, where squaring would multiply two large halves, follow the binomial theorem
//! on the leading term and the rest (Fateman, "On the computation of powers of sparse polynomials", 1974), at about
//! `t` products for each term of the result of a base with `t` terms.

use bombelli_engine::{Budget, Integer, Result};

use crate::sparse::layout::checked_exponent;
use crate::{Builder, Coefficients, Exponents, Polynomial};

impl<R: Coefficients> Polynomial<R> {
    /// The power. `0^0` is 1.
    #[inline(never)]
    pub fn pow(&self, exponent: u64, budget: &Budget) -> Result<Self> {
        let ring = self.ring();
        let degrees =
            self.degrees().iter().map(|d| checked_exponent(d.checked_mul(exponent))).collect::<Result<Exponents>>()?;
        let prime = ring.characteristic().to_u64().filter(|&p| p != 0 && p <= exponent);
        match (exponent, self.term_count(), prime) {
            (0, ..) => Ok(Self::one(ring, self.variables())),
            (1, ..) | (_, 0, _) => Ok(self.clone()),
            (_, 1, _) => {
                Ok(Self::monomial(ring, &degrees, ring.checked_pow(&self.coefficients()[0], &exponent.into(), budget)?))
            }
            (2, ..) => self.mul(self, budget),
            (.., Some(p)) => {
                // The p-th power of a sum is the sum of the p-th powers.
                let root = self.pow(exponent / p, budget)?.map(ring, |c| ring.pow(c, &p.into()));
                let spread =
                    |old: &[u64], new: &mut [u64]| new.iter_mut().zip(old).for_each(|(new, old)| *new = old * p);
                root.map_exponents(self.variables(), spread).mul(&self.pow(exponent % p, budget)?, budget)
            }
            _ => {
                let slots: f64 = degrees.iter().map(|&degree| degree as f64 + 1.0).product();
                let variables = degrees.iter().filter(|&&degree| degree > 0).count();
                let distinct = multisets(self.term_count() - 1, exponent as f64);
                let terms = distinct.min(slots).min(multisets(variables, self.total_degree() as f64 * exponent as f64));
                let bits = R::bits_for_each_power(self) * exponent as f64;
                budget.reserve(
                    terms * (32.0 + 8.0 * self.layout().words as f64 + bits / 12.0),
                    "this power of a polynomial",
                )?;
                if distinct > 4.0 * terms && slots < terms * self.term_count() as f64 * exponent as f64 / 40.0 {
                    let half = self.pow(exponent / 2, budget)?;
                    return half.mul(&half, budget)?.mul(&self.pow(exponent % 2, budget)?, budget);
                }
                if distinct > 4.0 * terms {
                    return (1..exponent).try_fold(self.clone(), |power, _| power.mul(self, budget));
                }
                self.binomial_power(exponent, budget)
            }
        }
    }

    fn binomial_power(&self, exponent: u64, budget: &Budget) -> Result<Self> {
        let ring = self.ring();
        let first = Self::monomial(ring, &self.exponents(0), self.leading_coefficient());
        let rest = self - &first;
        let (mut sum, mut power, mut binomial) =
            (Builder::new(ring, self.variables()), Self::one(ring, self.variables()), Integer::ONE);
        for k in 0..=exponent {
            budget.spend(binomial.bits() / 16)?;
            sum.extend(&first.pow(exponent - k, budget)?.scaled(&ring.integer(&binomial)).mul(&power, budget)?);
            if k < exponent {
                power = power.mul(&rest, budget)?;
                binomial = binomial * Integer::from(exponent - k) / Integer::from(k + 1);
            }
        }
        Ok(sum.finish())
    }
}

/// The number of monomials of degree at most `degree` in `variables` variables.
fn multisets(variables: usize, degree: f64) -> f64 {
    (1..=variables).map(|k| 1.0 + degree / k as f64).product()
}

#[cfg(test)]
mod tests {
    use bombelli_arith::WordField;
    use bombelli_engine::Random;

    use super::*;
    use crate::testing::random_polynomial;

    fn check<R: Coefficients>(f: &Polynomial<R>, exponent: u64) {
        let budget = Budget::default();
        let repeated = Polynomial::product(f.ring(), f.variables(), vec![f; exponent as usize], &budget);
        assert_eq!(f.pow(exponent, &budget), repeated);
    }

    #[test]
    fn powers_are_repeated_products() {
        let mut random = Random::seeded_by("powers");
        for (variables, degree, terms, exponent) in [(1, 5, 6, 31), (2, 2, 9, 7), (4, 9, 4, 11), (3, 1, 1, 0)] {
            let f = random_polynomial(variables, degree, terms, 5, &mut random);
            check(&f, exponent);
            check(&f.reduce(&WordField::new(3)), exponent);
        }
    }
}
