//! Change of order for an ideal with finitely many solutions (Faugère, Gianni, Lazard and Mora, "Efficient computation
//! of zero-dimensional Gröbner bases by change of ordering", 1993).
//!
//! Monomials are taken in the new order, and each whose normal form depends on the earlier ones leads a new member. That
//! costs O(n D³) for D standard monomials. Where the last variable generates the quotient, the lexicographic basis comes
//! from a [`Form`] in O(t D²), for t dense columns.

use std::collections::BTreeMap;

use bombelli_arith::dense::Modulus;
use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Builder, Coefficients, Exponents, Polynomial};

use super::echelon::Echelon;
use super::krylov::Form;
use super::operator::Operator;
use super::staircase::{Plan, Staircase, power};
use crate::f4::RowField;
use crate::ground::{Found, Job, Outcome};
use crate::monomial::{Layout, Leads};
use crate::{Ground, Order};

/// The monomials of a reduced basis. Each member's vector holds the coefficients of the first standard monomials,
/// from the greatest of them down.
#[derive(PartialEq)]
pub struct Shape {
    leads: Vec<Exponents>,
    standard: Vec<Exponents>,
}

/// The basis for the order `target`, without the first `eliminated` variables, from a `basis` for `order` that is not 1.
pub fn convert<R: Ground>(
    basis: &[Polynomial<R>],
    order: &Order,
    target: &Order,
    eliminated: usize,
    budget: &Budget,
) -> Result<Vec<Polynomial<R>>> {
    let (ring, variables) = (basis[0].ring(), order.variables());
    Staircase::of(basis, order, budget, |staircase, coefficients| {
        if eliminated < variables && target.is_lex_from(eliminated) {
            let job = InShape { last: Form::new(staircase, &[variables - 1], budget)?, variables, eliminated };
            if let (Some(shape), vectors) = ring.run(&job, coefficients, budget)? {
                return Ok(members(ring, (shape, vectors)));
            }
        }
        let plans: Vec<Plan> =
            (eliminated..variables).map(|k| staircase.multiplication(&[k], budget)).collect::<Result<_>>()?;
        Layout::widening(target, basis, |layout| {
            let job = Classical { plans: &plans, layout, dimension: staircase.dimension() };
            Ok(members(ring, ring.run(&job, coefficients, budget)?))
        })
    })
}

/// The polynomials of a [`Shape`].
pub fn members<R: Ground>(ring: &R, (shape, vectors): Outcome<Shape, R::Element>) -> Vec<Polynomial<R>> {
    let members = shape.leads.iter().zip(vectors).map(|(lead, tail)| {
        let mut builder = Builder::new(ring, lead.len());
        builder.push(lead, tail.denominator);
        let monomials = shape.standard[..tail.numerators.len()].iter().rev();
        monomials.zip(tail.numerators).for_each(|(monomial, c)| builder.push(monomial, c));
        builder.finish()
    });
    members.collect()
}

/// The lexicographic basis, if it writes each variable as a polynomial in the last.
struct InShape {
    last: Form,
    variables: usize,
    eliminated: usize,
}

impl Job for InShape {
    type Shape = Option<Shape>;

    fn run<F: RowField + Coefficients>(
        &self,
        field: &F,
        mut tails: Vec<Vec<F::Element>>,
        budget: &Budget,
    ) -> Result<Found<Self::Shape, F::Element>> {
        tails.push(vec![field.one()]);
        let (variables, last) = (self.variables, self.variables - 1);
        let Some(found) = self.last.generator(field, tails, self.eliminated..last, budget)? else {
            return Ok((None, Vec::new()));
        };
        let dimension = found.minimal.degree();
        let others = (self.eliminated..last).rev().map(|variable| power(variables, variable, 1));
        let leads = std::iter::once(power(variables, last, dimension)).chain(others).collect();
        let standard = (0..dimension).map(|exponent| power(variables, last, exponent)).collect();
        let (modulus, scale) = (Modulus::new(&found.minimal, budget)?, -&found.reciprocal);
        let others = found.numerators.iter().rev().map(|numerator| modulus.mul(numerator, &scale, budget));
        let members: Vec<_> = std::iter::once(Ok(found.minimal.clone())).chain(others).collect::<Result<_>>()?;
        let tails = members.iter().map(|f| (0..dimension).rev().map(|k| f.coefficient(k)).collect());
        Ok((Some(Shape { leads, standard }), tails.collect()))
    }
}

struct Classical<'a> {
    /// One for each of the last variables.
    plans: &'a [Plan],
    layout: &'a Layout,
    dimension: usize,
}

impl Job for Classical<'_> {
    type Shape = Shape;

    fn run<F: RowField + Coefficients>(
        &self,
        field: &F,
        tails: Vec<Vec<F::Element>>,
        budget: &Budget,
    ) -> Result<Found<Shape, F::Element>> {
        let operators = operators(self.plans, field, tails, budget)?;
        relations(field, &operators, Echelon::new(field, self.dimension), self.dimension, self.layout, budget)
    }
}

/// The matrix of the variable of each plan.
pub fn operators<'a, F: RowField>(
    plans: &[Plan],
    field: &'a F,
    mut tails: Vec<Vec<F::Element>>,
    budget: &Budget,
) -> Result<Vec<Operator<'a, F>>> {
    tails.push(vec![field.one()]);
    plans.iter().map(|plan| Ok(Operator::new(field, plan.evaluate(field, &tails, budget)?))).collect()
}

/// The reduced basis of the relations among the last variables, which have these `operators`, modulo `echelon`.
pub fn relations<F: RowField>(
    field: &F,
    operators: &[Operator<F>],
    mut echelon: Echelon<F>,
    dimension: usize,
    layout: &Layout,
    budget: &Budget,
) -> Result<Found<Shape, F::Element>> {
    let variables = layout.order().variables();
    let steps: Vec<_> = (variables - operators.len()..variables).map(|k| layout.variable(k)).collect::<Result<_>>()?;
    let (mut shape, mut tails) = (Shape { leads: Vec::new(), standard: Vec::new() }, Vec::new());
    let (mut leads, mut normal_forms) = (Leads::new(layout, []), Vec::<Vec<F::Element>>::new());
    // Each candidate but 1 is a variable times a standard monomial.
    let mut candidates = BTreeMap::from([(layout.sort_key(&layout.one()), (layout.one(), None::<(usize, usize)>))]);
    while let Some((_, (monomial, origin))) = candidates.pop_first() {
        budget.spend(leads.search_cost() + 256)?;
        if leads.divisor(&monomial).is_some() {
            continue;
        }
        let vector = match origin {
            Some((variable, standard)) => operators[variable].apply(&normal_forms[standard], budget)?,
            None => (0..dimension).map(|k| if k == 0 { field.one() } else { field.zero() }).collect(),
        };
        if let Some(tail) = echelon.insert(&vector, budget)? {
            leads.push(&monomial);
            shape.leads.push(layout.unpack(&monomial));
            tails.push(tail.into_iter().rev().collect());
            continue;
        }
        for (variable, step) in steps.iter().enumerate() {
            let multiple = layout.product(&monomial, step)?;
            candidates.entry(layout.sort_key(&multiple)).or_insert((multiple, Some((variable, normal_forms.len()))));
        }
        shape.standard.push(layout.unpack(&monomial));
        normal_forms.push(vector);
    }
    Ok((shape, tails))
}
