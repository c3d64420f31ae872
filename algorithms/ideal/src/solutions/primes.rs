//! The maximal ideals of the solutions, from the factors of their univariate representation.
//!
//! Each irreducible factor f of degree d gives a field `K[t]/(f)`, in which the variables have known values. FGLM finds
//! the relations among those values in O(n d³).

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Coefficients, Polynomial};

use super::{Solutions, rur};
use crate::f4::{Reduced, RowField};
use crate::ground::{Found, Job};
use crate::monomial::Layout;
use crate::quotient::echelon::Echelon;
use crate::quotient::fglm::{self, Shape};
use crate::quotient::operator::Operator;
use crate::{Basis, Ground, parallel};

/// So many forms are tried on the radical in a finite field.
const FORMS: u32 = 4;

impl<R: Ground> Solutions<R> {
    /// The maximal ideals, unless there are parameters, a proof is needed, or no separating form is found.
    pub(crate) fn maximal_ideals(&self, budget: &Budget) -> Result<Option<Vec<Basis<R>>>> {
        if !self.is_modular() || self.needs_proof() {
            return Ok(None);
        } else if let Some(flat) = self.over_rationals(budget)? {
            let read = |primes: Vec<_>| primes.iter().map(|prime| self.read(prime, budget)).collect();
            return flat.maximal_ideals(budget)?.map(read).transpose();
        }
        let Some(rur) = self.rur_within(FORMS, budget)? else { return Ok(None) };
        let (ring, factors) = (self.ring(), rur.minimal.factor(budget)?.factors);
        if factors.len() == 1 && self.count == rur.minimal.degree(0).into() {
            return Ok(Some(vec![self.basis.clone()]));
        }
        // A job divides each list by its first member.
        let listed = |f: &Polynomial<R>, divisor: R::Element| -> Result<Vec<R::Element>> {
            Ok(std::iter::once(divisor).chain(f.to_dense(0, budget)?.into_coefficients()).collect())
        };
        let mut shared = vec![listed(&rur.denominator(), ring.one())?];
        for f in &rur.numerators {
            shared.push(listed(f.numerator(), f.denominator().leading_coefficient())?);
        }
        let steps = 1024 * rur.minimal.degree(0).pow(2);
        let primes = parallel::try_map(factors.len(), steps, &|k| {
            let factor = listed(&factors[k].0, factors[k].0.leading_coefficient())?;
            let lists: Vec<&[R::Element]> = std::iter::once(&factor).chain(&shared).map(Vec::as_slice).collect();
            Layout::widening(&self.basis.order, &self.basis.members, |layout| {
                let (shape, vectors) = ring.run(&Relations(layout), &lists, budget)?;
                Ok(shape.map(|shape| self.basis.with_members(fglm::members(ring, (shape, vectors)))))
            })
        })?;
        Ok(primes.into_iter().collect())
    }

    /// The degrees of the factors of the minimal polynomial of a random form, if that has a root for each solution.
    pub(crate) fn factor_degrees(&self, attempt: u32, budget: &Budget) -> Result<Option<Vec<u64>>> {
        match rur::by_duality(self, &self.form(attempt), budget)? {
            Some(rur) if self.count == rur.minimal.degree(0).into() => {
                Ok(Some(rur.minimal.factor(budget)?.factors.iter().map(|(f, _)| f.degree(0)).collect()))
            }
            _ => Ok(None),
        }
    }
}

/// Takes the lists of [`rur::Residues`].
struct Relations<'a>(&'a Layout);

impl Job for Relations<'_> {
    /// `None` if the denominator has no inverse.
    type Shape = Option<Shape>;

    fn run<F: RowField + Coefficients>(
        &self,
        field: &F,
        lists: Vec<Vec<F::Element>>,
        budget: &Budget,
    ) -> Result<Found<Self::Shape, F::Element>> {
        let Some(rur::Residues { modulus, coordinates }) = rur::Residues::new(field, lists, budget)? else {
            return Ok((None, Vec::new()));
        };
        let (factor, degree) = (modulus.polynomial(), modulus.polynomial().degree());
        budget.reserve(12.0 * (coordinates.len() * degree) as f64 * degree as f64, "the matrices of a field")?;
        let mut operators = Vec::new();
        for coordinate in coordinates {
            let mut column = coordinate.into_coefficients();
            column.resize(degree, field.zero());
            let mut columns = Vec::with_capacity(degree);
            for _ in 0..degree {
                budget.spend(64 + 4 * degree as u64 * field.max_weight(&column).pow(2))?;
                let entries = (0..).zip(column.iter().cloned()).filter(|(_, c)| !field.is_zero(c));
                let (rows, coefficients) = entries.unzip();
                columns.push(Reduced { lead: 0, columns: rows, coefficients, origin: None });
                column.insert(0, field.zero());
                let top = field.neg(&column.remove(degree));
                field.add_scaled(&mut column, factor.coefficients(), &top);
            }
            operators.push(Operator::new(field, columns));
        }
        let (shape, vectors) = fglm::relations(field, &operators, Echelon::new(field, degree), degree, self.0, budget)?;
        Ok((Some(shape), vectors))
    }
}
