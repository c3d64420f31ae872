//! Factors and roots of dense polynomials over finite fields.

mod berlekamp;
mod binary;
mod distinct_degree;
mod equal_degree;

use bombelli_engine::{Budget, Random, Result};

use super::{Dense, Modulus};
use crate::FiniteField;

/// An algorithm that factors over a finite field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Splitting {
    /// The kernel of the Frobenius map minus the identity.
    Berlekamp,
    /// One gcd for each degree, then random splitting.
    CantorZassenhaus,
    /// One gcd for each interval of degrees, then random splitting.
    #[default]
    Intervals,
}

impl<F: FiniteField> Dense<F> {
    /// The monic irreducible factors of a square-free polynomial that is not 0.
    pub fn factor_squarefree(&self, method: Splitting, budget: &Budget) -> Result<Vec<Self>> {
        let parts = match method {
            _ if self.degree() == 0 => Vec::new(),
            Splitting::Berlekamp => return berlekamp::factor(&self.monic(), budget),
            Splitting::CantorZassenhaus => distinct_degree::one_by_one(&self.monic(), budget)?,
            Splitting::Intervals if self.ring().order() == 2.into() => return binary::factor(self, budget),
            Splitting::Intervals => self.distinct_degree(budget)?,
        };
        let factors =
            parts.iter().map(|(part, degree)| part.equal_degree(*degree, budget)).collect::<Result<Vec<_>>>()?;
        Ok(factors.concat())
    }

    /// For a square-free polynomial, the monic product of its irreducible factors of each degree, by rising degree.
    pub fn distinct_degree(&self, budget: &Budget) -> Result<Vec<(Self, usize)>> {
        match self.degree() {
            0 => Ok(Vec::new()),
            1 => Ok(vec![(self.monic(), 1)]),
            _ => distinct_degree::by_intervals(&self.monic(), false, budget),
        }
    }

    /// The factors of a monic product of distinct irreducible polynomials of this degree.
    pub fn equal_degree(&self, degree: usize, budget: &Budget) -> Result<Vec<Self>> {
        equal_degree::split(self, degree, None, Random::seeded_by(self), budget)
    }

    /// Whether no square of positive degree divides this.
    pub fn is_squarefree(&self, budget: &Budget) -> Result<bool> {
        Ok(self.gcd(&self.derivative(), budget)?.is_one())
    }

    /// Whether this has positive degree and no proper factor.
    pub fn is_irreducible(&self, budget: &Budget) -> Result<bool> {
        if self.degree() < 2 {
            return Ok(self.degree() == 1);
        }
        Ok(self.is_squarefree(budget)?
            && distinct_degree::by_intervals(&self.monic(), true, budget)?[0].1 == self.degree())
    }

    /// The distinct roots in the field of a polynomial that is not 0, in no particular order.
    pub fn roots(&self, budget: &Budget) -> Result<Vec<F::Element>> {
        let (field, x) = (self.ring(), Self::monomial(self.ring(), 1));
        let linear = match self.degree() {
            0 | 1 => self.monic(),
            2 if !field.order().is_even() => return self.monic().quadratic_roots(budget),
            _ => self.gcd(&(&Modulus::new(self, budget)?.pow(&x, &field.order(), budget)? - &x), budget)?,
        };
        Ok(linear.equal_degree(1, budget)?.iter().map(|factor| field.neg(&factor.coefficient(0))).collect())
    }

    /// The roots of a monic quadratic in odd characteristic.
    fn quadratic_roots(&self, budget: &Budget) -> Result<Vec<F::Element>> {
        let field = self.ring();
        let middle = field.mul(&self.coefficient(1), &field.integer(&(field.characteristic() >> 1)));
        Ok(match field.square_root(&field.sub(&field.mul(&middle, &middle), &self.coefficient(0)), budget)? {
            None => Vec::new(),
            Some(offset) if field.is_zero(&offset) => vec![middle],
            Some(offset) => vec![field.add(&middle, &offset), field.sub(&middle, &offset)],
        })
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::{HashSet, Integer};

    use super::*;
    use crate::{Flat, WideField, WordField};

    fn check<F: FiniteField>(field: &F, degrees: &[usize]) {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("factor"));
        for &degree in degrees {
            let draws = std::iter::repeat_with(|| Dense::random(field, degree + 1, &mut random).monic());
            let f = draws.into_iter().find(|f| f.is_squarefree(&budget).unwrap()).unwrap();
            let [a, b, c] = [Splitting::Berlekamp, Splitting::CantorZassenhaus, Splitting::Intervals]
                .map(|method| f.factor_squarefree(method, &budget).unwrap());
            assert_eq!(Dense::product(field, &a, &budget), Ok(f.clone()));
            assert!(a.iter().all(|factor| factor.is_irreducible(&budget).unwrap()));
            assert_eq!(f.is_irreducible(&budget), Ok(a.len() == 1));
            assert_eq!(f.roots(&budget).unwrap().len(), a.iter().filter(|factor| factor.degree() == 1).count());
            let [a, b, c] = [a, b, c].map(HashSet::from_iter);
            assert!(a == b && b == c);
        }
    }

    #[test]
    fn three_methods_find_the_same_irreducible_factors() {
        check(&WordField::new(2), &[1, 2, 5, 30, 31, 150]);
        check(&WordField::new(7), &[3, 4, 8, 40]);
        check(&WordField::new((1 << 61) - 1), &[2, 20, 110]);
        check(&WideField::prime(&((Integer::ONE << 89) - Integer::ONE)), &[12]);
        check(&WordField::extended(&Dense::from_integers(&WordField::new(2), &[1, 1, 0, 1])), &[9, 25]);
    }

    #[test]
    fn factors_of_one_large_degree_are_split() {
        let (field, budget, mut random) =
            (WordField::new((1 << 61) - 1), Budget::default(), Random::seeded_by("equal"));
        let factors: Vec<_> = (0..3)
            .map(|_| {
                field.random_extension(11, &mut random, &budget).unwrap().minimal_polynomial().unwrap().reduce(&field)
            })
            .collect();
        let found = Dense::product(&field, &factors, &budget).unwrap().equal_degree(11, &budget).unwrap();
        assert_eq!(HashSet::from_iter(found), HashSet::from_iter(factors));
    }

    #[test]
    fn factors_of_equal_degree_over_two_elements_are_split() {
        let (field, budget) = (WordField::new(2), Budget::default());
        // The factors of x^(2^8) - x are the irreducible polynomials of the degrees 1, 2, 4 and 8.
        let f = &Dense::monomial(&field, 256) + &Dense::monomial(&field, 1);
        let factors = f.factor_squarefree(Splitting::default(), &budget).unwrap();
        assert_eq!((factors.len(), Dense::product(&field, &factors, &budget)), (2 + 1 + 3 + 30, Ok(f)));
    }
}
