//! The radical of an ideal with finitely many solutions, over a perfect field.
//!
//! The square-free parts of the minimal polynomials of the variables generate the nilpotent elements of the quotient
//! (Seidenberg, "Constructions in algebra", 1974). FGLM modulo those gives the basis, in O(n D³). An ideal that is
//! radical already costs only the minimal polynomials.

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Coefficients, Polynomial};

use super::echelon::Echelon;
use super::fglm::{self, Shape};
use super::staircase::{Plan, Staircase};
use super::{krylov, squarefree_part};
use crate::f4::RowField;
use crate::ground::{Found, Job};
use crate::monomial::Layout;
use crate::{Ground, Order};

/// The reduced basis of the radical, from a reduced `basis` without parameters that is neither empty nor 1.
pub fn basis<R: Ground>(basis: &[Polynomial<R>], order: &Order, budget: &Budget) -> Result<Vec<Polynomial<R>>> {
    let ring = basis[0].ring();
    Staircase::of(basis, order, budget, |staircase, coefficients| {
        let plans = (0..order.variables()).map(|variable| staircase.multiplication(&[variable], budget));
        let job = Radical { plans: plans.collect::<Result<_>>()?, layout: staircase.layout };
        Ok(match ring.run(&job, coefficients, budget)? {
            (Some(shape), vectors) => fglm::members(ring, (shape, vectors)),
            (None, _) => basis.to_vec(),
        })
    })
}

struct Radical<'a> {
    plans: Vec<Plan>,
    layout: &'a Layout,
}

impl Job for Radical<'_> {
    /// `None` for an ideal that is radical.
    type Shape = Option<Shape>;

    fn run<F: RowField + Coefficients>(
        &self,
        field: &F,
        tails: Vec<Vec<F::Element>>,
        budget: &Budget,
    ) -> Result<Found<Self::Shape, F::Element>> {
        let operators = fglm::operators(&self.plans, field, tails, budget)?;
        let (dimension, mut nilpotent) = (operators[0].dimension(), Vec::new());
        for operator in &operators {
            let minimal = krylov::minimal_polynomial(operator, budget)?;
            let squarefree = squarefree_part(&minimal, budget)?;
            if squarefree.degree() < minimal.degree() {
                nilpotent.push(operator.apply_polynomial(&squarefree, &operator.one(), budget)?);
            }
        }
        if nilpotent.is_empty() {
            return Ok((None, Vec::new()));
        }
        let mut nilradical = Echelon::new(field, dimension);
        while let Some(element) = nilpotent.pop() {
            if nilradical.insert(&element, budget)?.is_none() {
                nilradical.factor_out();
                operators.iter().try_for_each(|x| x.apply(&element, budget).map(|product| nilpotent.push(product)))?;
            }
        }
        let (shape, vectors) = fglm::relations(field, &operators, nilradical, dimension, self.layout, budget)?;
        Ok((Some(shape), vectors))
    }
}
