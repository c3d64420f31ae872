//! Factoring into irreducible polynomials.
//!
//! Constants, monomials and repeated factors are taken out here. What is left is factored as a polynomial in one
//! variable, at a point, and those factors are lifted to all variables.

mod bivariate;
pub(crate) mod by_primes;
pub(crate) mod finite;
mod sparse_hensel;
mod squarefree;
pub(crate) mod univariate;

use std::cmp::Reverse;

use bombelli_arith::{Dense, Integers, Ring};
use bombelli_engine::{Budget, Error, Result, sort_by_key};

use crate::{Coefficients, Polynomial};

/// A polynomial as a constant times powers of [normalized](Polynomial::normalized), pairwise coprime factors.
#[derive(Clone, Debug, PartialEq)]
pub struct Factorization<R: Ring> {
    /// The constant, which over Z holds the whole content. It is 0 for 0.
    pub unit: R::Element,
    /// The factors with their multiplicities, in a canonical order.
    pub factors: Vec<(Polynomial<R>, u64)>,
}

/// An algorithm for the univariate step of factoring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FactorMethod {
    /// Over a finite field: linear algebra.
    Berlekamp,
    /// Over a finite field: distinct degrees, then random splitting.
    CantorZassenhaus,
    /// In characteristic 0: try the subsets of the factors modulo a prime power.
    Zassenhaus,
    /// In characteristic 0: find the right subsets by lattice reduction.
    Lll,
}

impl<R: Coefficients> Polynomial<R> {
    /// The irreducible factors, by rising total degree.
    pub fn factor(&self, budget: &Budget) -> Result<Factorization<R>> {
        self.factor_by(None, budget)
    }

    /// The irreducible factors, by a given method. One for another characteristic is a `domain` error.
    #[inline(never)]
    pub fn factor_by(&self, method: Option<FactorMethod>, budget: &Budget) -> Result<Factorization<R>> {
        match (method, self.ring().characteristic().is_zero()) {
            (Some(FactorMethod::Berlekamp | FactorMethod::CantorZassenhaus), true) => {
                return Err(Error::domain("this method factors over finite fields, so it needs a modulus"));
            }
            (Some(FactorMethod::Zassenhaus | FactorMethod::Lll), false) => {
                return Err(Error::domain("this method factors in characteristic 0, so it takes no modulus"));
            }
            _ => {}
        }
        let (unit, parts) = squarefree::parts(self, budget)?;
        let mut factors = Vec::new();
        for (part, multiplicity) in parts {
            let occurring = part.occurring();
            let irreducible = match part.total_degree() {
                1 => vec![part.restricted(&occurring)],
                _ => R::irreducible_factors(&part.restricted(&occurring), method, budget)?,
            };
            factors.extend(
                irreducible.iter().map(|f| (f.renamed(self.variables(), &occurring).normalized(), multiplicity)),
            );
        }
        sort_by_key(&mut factors, |(f, _)| f.canonical_key());
        Ok(Factorization { unit, factors })
    }

    /// What factors are sorted by: degree, length, and then the terms.
    pub(crate) fn canonical_key(&self) -> impl Ord + use<R> {
        let terms: Vec<_> =
            R::written(self).0.terms().map(|(exponents, c)| (Reverse(exponents), c.abs(), c.sign())).collect();
        (self.total_degree(), self.term_count(), terms)
    }

    /// One square-free factor for each multiplicity, by rising multiplicity.
    pub fn squarefree(&self, budget: &Budget) -> Result<Factorization<R>> {
        let (unit, mut parts) = squarefree::parts(self, budget)?;
        sort_by_key(&mut parts, |(_, multiplicity)| *multiplicity);
        let merge = |like: &[(Self, u64)]| {
            Ok((Self::product(self.ring(), self.variables(), like.iter().map(|(f, _)| f), budget)?, like[0].1))
        };
        Ok(Factorization { unit, factors: parts.chunk_by(|a, b| a.1 == b.1).map(merge).collect::<Result<_>>()? })
    }
}

/// The primitive irreducible factors of a dense polynomial over Z with their multiplicities, by rising degree.
pub fn factor_dense(f: &Dense<Integers>, budget: &Budget) -> Result<Vec<(Dense<Integers>, u64)>> {
    let factors = Polynomial::from_dense(f, 1, 0).factor(budget)?.factors;
    factors.into_iter().map(|(factor, multiplicity)| Ok((factor.to_dense(0, budget)?, multiplicity))).collect()
}

#[cfg(test)]
mod tests {
    use bombelli_arith::{Flat, NumberField, WideField, WordField};
    use bombelli_engine::{HashSet, Integer, Random};

    use super::*;
    use crate::testing::random_over;

    /// A product factors into the factors of its parts, which multiply back to it.
    fn check<R: Coefficients>(ring: &R, shapes: &[(usize, u64, usize)]) {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("factor"));
        for &(variables, degree, terms) in shapes.iter().flat_map(|shape| [shape; 3]) {
            let [a, b, c] = [terms, terms, 3].map(|terms| random_over(ring, variables, degree, terms, &mut random));
            let f = Polynomial::product(ring, variables, [&a, &b, &c, &c], &budget).unwrap();
            for Factorization { unit, factors } in [f.factor(&budget).unwrap(), f.squarefree(&budget).unwrap()] {
                let powers: Vec<_> =
                    factors.iter().map(|(g, multiplicity)| g.pow(*multiplicity, &budget).unwrap()).collect();
                assert_eq!(Polynomial::product(ring, variables, &powers, &budget).unwrap().scaled(&unit), f);
            }
            let irreducible = |f: &Polynomial<R>| f.factor(&budget).unwrap().factors.into_iter().map(|(g, _)| g);
            if !f.is_zero() {
                assert_eq!(irreducible(&f).collect::<HashSet<_>>(), [a, b, c].iter().flat_map(irreducible).collect());
            }
        }
    }

    #[test]
    fn products_over_the_integers_come_apart() {
        check(&Integers, &[(1, 9, 6), (1, 40, 30), (2, 4, 12), (3, 2, 20), (4, 3, 5), (9, 2, 6)]);
    }

    #[test]
    fn products_over_finite_fields_come_apart() {
        let shapes = [(1, 12, 8), (2, 3, 7), (4, 2, 5)];
        for p in [2, 3, 251, 1031, 32003] {
            check(&WordField::new(p), &shapes);
        }
        check(&WideField::prime(&((Integer::ONE << 89) - Integer::ONE)), &shapes);
        check(&WordField::extended(&Dense::from_integers(&WordField::new(2), &[1, 1, 1])), &shapes[..2]);
    }

    #[test]
    fn products_over_number_fields_come_apart() {
        check(
            &NumberField::new(&Dense::from_integers(&Integers, &[5, -1, 0, 3])),
            &[(1, 3, 6), (1, 14, 20), (3, 2, 5)],
        );
    }
}
