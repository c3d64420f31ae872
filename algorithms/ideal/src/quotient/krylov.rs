//! Minimal polynomials from the values of a random functional on powers (Wiedemann, "Solving sparse linear equations
//! over finite fields", 1986), in about twice as many products with the matrix as their degree.
//!
//! The same products write every variable as a polynomial in the element, if that generates the quotient (Bostan, Salvy
//! and Schost, "Fast algorithms for zero-dimensional polynomial systems using duality", 2003).

use std::ops::Range;

use bombelli_arith::dense::Recurrence;
use bombelli_arith::{Dense, Field};
use bombelli_engine::{Budget, Random, Result};
use bombelli_polynomial::Coefficients;

use super::operator::{Operator, sparse_dot};
use super::random_element;
use super::staircase::{Plan, Staircase};
use crate::f4::{Reduced, RowField};

/// A recurrence that predicts this many further values is taken to be complete.
const CONFIRMATIONS: usize = 24;

fn random_functional<F: Field + Coefficients>(operator: &Operator<F>, random: &mut Random) -> Vec<F::Element> {
    (0..operator.dimension()).map(|_| random_element(operator.field, 1 << 30, random)).collect()
}

/// The recurrence of `value` on the functionals that `operator` pulls back from a random one.
fn recurrence<F: Field + Coefficients>(
    operator: &Operator<F>,
    mut value: impl FnMut(&[F::Element]) -> F::Element,
    random: &mut Random,
    budget: &Budget,
) -> Result<Recurrence<F>> {
    let (mut recurrence, mut functional) = (Recurrence::new(operator.field), random_functional(operator, random));
    while recurrence.members().len() < 2 * operator.dimension() && recurrence.confirmations() < CONFIRMATIONS {
        recurrence.push(value(&functional), budget)?;
        functional = operator.pull_back(&functional, budget)?;
    }
    Ok(recurrence)
}

/// A polynomial that vanishes at the element. It is the minimal one, unless a recurrence was confirmed by chance.
pub fn minimal_polynomial<F: Field + Coefficients>(operator: &Operator<F>, budget: &Budget) -> Result<Dense<F>> {
    let (field, mut random) = (operator.field, operator.random.clone());
    let (mut minimal, mut rest) = (Dense::one(field), operator.one());
    while rest.iter().any(|c| !field.is_zero(c)) {
        let recurrence = recurrence(operator, |functional| field.dot(functional, &rest), &mut random, budget)?;
        let factor = recurrence.polynomial();
        (minimal, rest) = (minimal.mul(&factor, budget)?, operator.apply_polynomial(&factor, &rest, budget)?);
    }
    Ok(minimal)
}

/// An element whose powers span the quotient, and other elements in terms of it.
pub struct Generator<F: Field> {
    pub minimal: Dense<F>,
    /// Each element is its numerator times `reciprocal`, modulo the minimal polynomial.
    pub numerators: Vec<Dense<F>>,
    pub reciprocal: Dense<F>,
}

/// The plans for a linear form that may generate the quotient, and for the variables.
pub struct Form {
    multiplication: Plan,
    variables: Plan,
}

impl Form {
    pub fn new(staircase: &Staircase, occurring: &[usize], budget: &Budget) -> Result<Self> {
        Ok(Self {
            multiplication: staircase.multiplication(occurring, budget)?,
            variables: staircase.variables(budget)?,
        })
    }

    /// The [`generator`] with the `wanted` variables. `tails` holds those of the monic basis, and then the coefficients
    /// of the form.
    pub fn generator<F: RowField + Coefficients>(
        &self,
        field: &F,
        mut tails: Vec<Vec<F::Element>>,
        wanted: Range<usize>,
        budget: &Budget,
    ) -> Result<Option<Generator<F>>> {
        let operator = Operator::new(field, self.multiplication.evaluate(field, &tails, budget)?);
        *tails.last_mut().expect("the form is there") = vec![field.one()];
        generator(&operator, &self.variables.evaluate(field, &tails, budget)?[wanted], budget)
    }
}

/// The minimal polynomial of the element and `elements` in terms of it, if its degree is the dimension.
///
/// A result is proved. A generator is missed with a chance of about the dimension over the size of the field.
fn generator<F: Field + Coefficients>(
    operator: &Operator<F>,
    elements: &[Reduced<F::Element>],
    budget: &Budget,
) -> Result<Option<Generator<F>>> {
    let (field, dimension) = (operator.field, operator.dimension());
    let mut sequences = vec![Vec::with_capacity(dimension); elements.len()];
    let at_one = |functional: &[F::Element]| {
        for (sequence, element) in sequences.iter_mut().zip(elements).filter(|(values, _)| values.len() < dimension) {
            sequence.push(sparse_dot(field, element, functional));
        }
        functional[0].clone()
    };
    let recurrence = recurrence(operator, at_one, &mut operator.random.clone(), budget)?;
    let minimal = recurrence.polynomial();
    if minimal.degree() < dimension {
        return Ok(None);
    }
    // The series of the values over powers of 1/t is this numerator over the minimal polynomial.
    let numerator = |values: &[F::Element]| -> Result<Dense<F>> {
        let series = Dense::new(field, values[..dimension].iter().rev().cloned().collect());
        Ok(series.mul(&minimal, budget)?.shifted_down(dimension))
    };
    let reciprocal = numerator(recurrence.members())?.inverse_mod(&minimal, budget)?;
    let numerators = sequences.iter().map(|values| numerator(values)).collect::<Result<_>>()?;
    Ok(reciprocal.map(|reciprocal| Generator { minimal, numerators, reciprocal }))
}
