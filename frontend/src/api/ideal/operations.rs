//! Intersections, quotients, saturations and inverses.

use std::iter::once;

use bombelli_engine::{Budget, Error, Result};
use bombelli_ideal::Ideal;
use bombelli_polynomial::Fraction;

use super::space::{Input, Space, in_space};
use super::{BasisOptions, Element, elements};
use crate::{Expr, Query, print};

/// The basis of the intersection of two ideals or modules.
pub fn intersect<'a, T: Element>(
    first: &'a [T],
    second: &'a [T],
    variables: &'a [Expr],
) -> Query<'a, Vec<T>, BasisOptions> {
    fn work(input: &Input, count: usize, options: &BasisOptions, budget: &Budget) -> Result<Vec<Vec<Expr>>> {
        in_space!(input, options.ring.coefficients, budget, space => {
            let ((first, second), order) = (space.split(count), space.order(&options.ring)?);
            space.write_basis(&first.intersect(&[space.generated(second)], &order, options.strategy(), budget)?)
        })
    }
    Query::new(move |options, budget| {
        work(&Input::new(first.iter().chain(second), variables)?, first.len(), &options, budget).map(elements)
    })
}

/// The basis of the elements whose products with each of the polynomials `by` are combinations of `generators`.
pub fn quotient<'a, T: Element>(
    generators: &'a [T],
    by: &'a [Expr],
    variables: &'a [Expr],
) -> Query<'a, Vec<T>, BasisOptions> {
    Query::new(move |options, budget| {
        colon(Input::new(generators, variables)?, by, false, &options, budget).map(elements)
    })
}

/// Like [`quotient`], for some power of each of the polynomials `by`. It removes the components on which all vanish.
pub fn saturate<'a, T: Element>(
    generators: &'a [T],
    by: &'a [Expr],
    variables: &'a [Expr],
) -> Query<'a, Vec<T>, BasisOptions> {
    Query::new(move |options, budget| {
        colon(Input::new(generators, variables)?, by, true, &options, budget).map(elements)
    })
}

fn colon(
    input: Input,
    by: &[Expr],
    saturates: bool,
    options: &BasisOptions,
    budget: &Budget,
) -> Result<Vec<Vec<Expr>>> {
    let (count, input) = (input.elements.len(), &input.with_polynomials(by)?);
    in_space!(input, options.ring.coefficients, budget, space => {
        let ((ideal, by), operation) = (space.split(count), if saturates { Ideal::saturate } else { Ideal::quotient });
        let by: Vec<_> = by.iter().map(|f| space.first_component(f)).collect();
        space.write_basis(&operation(&ideal, &by, &space.order(&options.ring)?, options.strategy(), budget)?)
    })
}

/// The basis of the ideal of the polynomials whose products with each of the vectors `by` are combinations of
/// `generators`.
pub fn module_quotient<'a>(
    generators: &'a [Vec<Expr>],
    by: &'a [Vec<Expr>],
    variables: &'a [Expr],
) -> Query<'a, Vec<Expr>, BasisOptions> {
    Query::new(move |options: BasisOptions, budget| {
        let input = &Input::new(generators.iter().chain(by), variables)?;
        in_space!(input, options.ring.coefficients, budget, space => {
            let ((module, by), ring) = (space.split(generators.len()), space.with_rank(None));
            let (order, target) = (space.order(&options.ring)?, ring.order(&options.ring)?);
            ring.write_basis(&module.annihilator(&by, &order, &target, options.strategy(), budget)?).map(elements)
        })
    })
}

/// The normal form of the inverse of `f` modulo the ideal of `generators`. It is a `domain` error if there is none.
pub fn invert<'a>(f: &'a Expr, generators: &'a [Expr], variables: &'a [Expr]) -> Query<'a, Expr, BasisOptions> {
    Query::new(move |options: BasisOptions, budget| {
        let input = &Input::new(once(f).chain(generators), variables)?;
        in_space!(input, options.ring.coefficients, budget, space => {
            let (f, order) = (&space.elements[0], space.order(&options.ring)?);
            let Some(inverse) = space.ideal(1).invert(f.numerator(), &order, options.strategy(), budget)? else {
                let f = print::quoted(&input.elements[0][0]);
                return Err(Error::domain(format!("{f} has no inverse: it shares a zero with the ideal")));
            };
            space.write(&inverse.mul(&Fraction::from(f.denominator().clone()), budget)?)
        })
    })
}
