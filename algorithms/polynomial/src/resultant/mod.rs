//! Resultants, discriminants, subresultants and determinants.
//!
//! Evaluation and interpolation has a cost that is known beforehand, and the methods that exploit sparsity have not.
//! So those get a share of that cost to try, and no input meets a cliff.

mod determinant;
pub(crate) mod ducos;
mod minors;
mod modular;

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Integer, Result};

use crate::modular::Determinantal;
use crate::{Coefficients, Polynomial};

/// The share of the cost of interpolation that a sparse method may spend first.
const SPARSE_SHARE: f64 = 0.25;
/// Up to this size, a matrix is expanded by minors when it has several variables.
const MINORS_SIZE: u64 = 14;
/// From this many variables, minors beat methods that divide.
const MINORS_VARIABLES: usize = 3;

impl<R: Coefficients> Polynomial<R> {
    /// The resultant in `variable`, with Sylvester's sign. It is 0 if either polynomial is.
    #[inline(never)]
    pub fn resultant(&self, other: &Self, variable: usize, budget: &Budget) -> Result<Self> {
        let (m, n) = match (self.degree(variable), other.degree(variable)) {
            _ if self.is_zero() || other.is_zero() => return Ok(Self::zero(self.ring(), self.variables())),
            (0, n) => return self.pow(n, budget),
            (m, 0) => return other.pow(m, budget),
            degrees => degrees,
        };
        let ((f, c), (g, d)) = (R::written(self), R::written(other));
        let dense = modular::problem(&f, &g, variable, self.ring().characteristic(), budget)?;
        let sparse = |budget: &Budget| {
            if m.max(n) <= MINORS_SIZE
                && m.min(n) > 2
                && dense.degrees.iter().filter(|&&degree| degree > 0).count() >= MINORS_VARIABLES
            {
                return minors::resultant(
                    &self.coefficients_in(variable, budget)?,
                    &other.coefficients_in(variable, budget)?,
                    budget,
                );
            }
            Ok(ducos::subresultants(self, other, variable, budget)?.swap_remove(0))
        };
        let denominator = c.checked_pow(&n.into(), budget)? * d.checked_pow(&m.into(), budget)?;
        cheaper(self.ring(), sparse, &dense, &denominator, budget)
    }

    /// `(-1)^(n(n-1)/2) res(f, f')/lc(f)` in `variable`, with `f'` taken at degree `n - 1`. It is 0 for degree 0.
    #[inline(never)]
    pub fn discriminant(&self, variable: usize, budget: &Budget) -> Result<Self> {
        let (ring, n, derivative, leading) =
            (self.ring(), self.degree(variable), self.derivative(variable), self.leading_in(variable));
        if derivative.is_zero() || n == 1 {
            return Ok(if n == 1 { Self::one(ring, self.variables()) } else { derivative });
        }
        let times_n = ring.integer(&n.into());
        let unsigned = if ring.is_zero(&times_n) {
            self.resultant(&derivative, variable, budget)?
                .mul(&leading.pow(n - 2 - derivative.degree(variable), budget)?, budget)?
        } else {
            // The two partial derivatives of the homogeneous form give a smaller matrix, and no factor to divide out.
            let other =
                &self.scaled(&times_n) - &derivative.mul(&Self::variable(ring, self.variables(), variable), budget)?;
            let lost = leading.scaled(&times_n).pow(n - 1 - other.degree(variable), budget)?;
            let resultant = derivative.resultant(&other, variable, budget)?.mul(&lost, budget)?;
            resultant
                .divided(&ring.checked_pow(&times_n, &(n - 2).into(), budget)?)
                .expect("Euler's identity makes this exact")
        };
        Ok(if n % 4 >= 2 { -&unsigned } else { unsigned })
    }

    /// The subresultants `S_0`, `S_1`, ... in `variable`, below the smaller degree.
    #[inline(never)]
    pub fn subresultants(&self, other: &Self, variable: usize, budget: &Budget) -> Result<Vec<Self>> {
        ducos::subresultants(self, other, variable, budget)
    }

    /// The determinant of a square matrix that is not empty.
    #[inline(never)]
    pub fn determinant(rows: &[Vec<Self>], budget: &Budget) -> Result<Self> {
        let (mut entries, mut denominator) = (Vec::new(), Integer::ONE);
        for row in rows {
            let written: Vec<(Polynomial<Integers>, Integer)> = row.iter().map(R::written).collect();
            let common = written.iter().fold(Integer::ONE, |lcm, (_, denominator)| lcm.lcm(denominator));
            entries.extend(written.iter().map(|(numerator, denominator)| numerator.scaled(&(&common / denominator))));
            denominator *= common;
        }
        let ring = rows[0][0].ring();
        let dense = determinant::problem(entries, ring.characteristic());
        let sparse = |budget: &Budget| match dense.degrees.iter().filter(|&&degree| degree > 0).count() {
            variables
                if variables >= MINORS_VARIABLES && rows.len() as u64 <= MINORS_SIZE.max(variables as u64).min(64) =>
            {
                minors::determinant(rows, budget)
            }
            _ => determinant::bareiss(rows.to_vec(), budget),
        };
        cheaper(ring, sparse, &dense, &denominator, budget)
    }
}

/// The result of `sparse` if it comes soon enough, and otherwise that of `dense` over `denominator`.
fn cheaper<R: Coefficients>(
    ring: &R,
    sparse: impl Fn(&Budget) -> Result<Polynomial<R>>,
    dense: &Determinantal,
    denominator: &Integer,
    budget: &Budget,
) -> Result<Polynomial<R>> {
    if !dense.fits(budget) {
        return sparse(budget);
    }
    if !dense.is_dense()
        && let Some(result) = budget.attempt((SPARSE_SHARE * dense.cost()) as u64, sparse)?
    {
        return Ok(result);
    }
    Ok(ring
        .read(&dense.solve(budget)?, budget)?
        .divided(&ring.integer(denominator))
        .expect("only fields have denominators"))
}

#[cfg(test)]
mod tests {
    use bombelli_arith::{Dense, NumberField, WordField};
    use bombelli_engine::Random;

    use super::*;
    use crate::testing::random_over;

    /// The determinant polynomial of the shifted rows of both polynomials, by its definition.
    fn subresultant<R: Coefficients>(f: &[Polynomial<R>], g: &[Polynomial<R>], j: usize) -> Polynomial<R> {
        let (zero, m, n) = (Polynomial::zero(f[0].ring(), f[0].variables()), f.len() - 1, g.len() - 1);
        let shifts = (0..n - j).rev().map(|shift| (f, shift)).chain((0..m - j).rev().map(|shift| (g, shift)));
        let minor = |power: usize| {
            let columns = (j + 1..m + n - j).rev().chain([power]);
            let entry = |(h, shift): (&[Polynomial<R>], usize), k: usize| {
                k.checked_sub(shift).and_then(|k| h.get(k)).unwrap_or(&zero).clone()
            };
            let rows = shifts.clone().map(|row| columns.clone().map(|k| entry(row, k)).collect()).collect();
            determinant::bareiss(rows, &Budget::default()).unwrap()
        };
        Polynomial::from_coefficients_in(zero.ring(), zero.variables(), 0, &(0..=j).map(minor).collect::<Vec<_>>())
    }

    fn check<R: Coefficients>(ring: &R, shapes: &[(usize, u64, usize)]) {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("resultant"));
        for &(variables, degree, terms) in shapes.iter().flat_map(|shape| [shape; 6]) {
            let [f, g] = [(); 2].map(|()| random_over(ring, variables, degree, terms, &mut random));
            let [a, b] = [&f, &g].map(|h| h.coefficients_in(0, &budget).unwrap());
            if a.len().min(b.len()) < 2 {
                continue;
            }
            let chain: Vec<_> = (0..a.len().min(b.len()) - 1).map(|j| subresultant(&a, &b, j)).collect();
            assert_eq!(f.subresultants(&g, 0, &budget).unwrap(), chain);
            assert_eq!(minors::resultant(&a, &b, &budget).unwrap(), chain[0]);
            assert_eq!(f.resultant(&g, 0, &budget).unwrap(), chain[0]);
            let dense =
                modular::problem(&R::written(&f).0, &R::written(&g).0, 0, ring.characteristic(), &budget).unwrap();
            assert_eq!(ring.read(&dense.solve(&budget).unwrap(), &budget).unwrap().normalized(), chain[0].normalized());
            let [x, y, both] = [&f, &g, &f.mul(&g, &budget).unwrap()].map(|h| h.discriminant(0, &budget).unwrap());
            assert_eq!(Polynomial::product(ring, variables, [&x, &y, &chain[0], &chain[0]], &budget).unwrap(), both);
        }
    }

    #[test]
    fn every_method_agrees_with_the_definition() {
        let shapes = [(1, 9, 4), (1, 7, 12), (2, 5, 4), (2, 3, 12), (4, 2, 4)];
        check(&Integers, &shapes);
        check(&WordField::new(3), &shapes);
        check(&WordField::new(101), &shapes[..4]);
        check(&NumberField::new(&Dense::from_integers(&Integers, &[1, 1, 2])), &shapes[..1]);
    }

    #[test]
    fn three_determinants_agree() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("determinant"));
        for (n, variables, terms) in [(1, 1, 2), (6, 0, 1), (5, 1, 3), (4, 3, 1)] {
            let rows: Vec<Vec<_>> = (0..n)
                .map(|_| (0..n).map(|_| random_over(&Integers, variables, 2, terms, &mut random)).collect())
                .collect();
            let expected = determinant::bareiss(rows.clone(), &budget);
            assert_eq!(minors::determinant(&rows, &budget), expected);
            assert_eq!(determinant::problem(rows.concat(), Integer::ZERO).solve(&budget), expected);
            assert_eq!(Polynomial::determinant(&rows, &budget), expected);
        }
    }
}
