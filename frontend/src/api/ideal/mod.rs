//! Ideals and modules: their Gröbner bases, decompositions and resolutions, and systems of polynomial equations.
//!
//! Variables are listed with the greatest first, and any other name is a parameter in the field of coefficients. A
//! generator may be an equation. Where an operation is generic in [`Element`], vectors generate a module.
//!
//! ```
//! use bombelli::Expr;
//! use bombelli::ideal::{Order, groebner, member};
//!
//! let variables = ["x", "y"].map(Expr::variable);
//! let system: [Expr; 2] = ["x^2 + y^2 = 1".parse()?, "x = y".parse()?];
//! let basis = groebner(&system, &variables).order(Order::Lex).run()?;
//! assert_eq!(format!("{basis:?}"), "[y^2 - 1/2, x - y]");
//! assert!(member(&"2*x*y - 1".parse()?, &system, &variables).certify(true).run()?);
//! # Ok::<(), bombelli::Error>(())
//! ```

mod decomposition;
mod modules;
mod operations;
mod options;
mod solving;
pub(crate) mod space;

use std::iter::once;

use bombelli_engine::term::Relation;
use bombelli_engine::{Budget, Error, Op, Result, Term};
use bombelli_ideal::Ideal;
use bombelli_polynomial::Fraction;

pub use decomposition::{
    PrimaryComponent, PrimaryMethod, PrimaryOptions, equidimensional, minimal_primes, primary_decomposition, radical,
    singular_locus,
};
pub use modules::{
    Betti, LinearSolution, SparseMatrix, betti, hilbert_series, minimal_generators, resolution, solve_linear, syzygies,
};
pub use operations::{intersect, invert, module_quotient, quotient, saturate};
pub use options::{BasisMethod, BasisOptions, ModuleOrder, Order, RingOptions};
pub use solving::{
    ComplexOptions, CountOptions, MultiplicationMatrix, Representation, Solution, SolutionCount, SolveOptions,
    SystemOptions, count_solutions, multiplication_matrix, rur, solve, solve_complex,
};
pub use space::Element;
use space::{Input, Space, in_space};

use crate::coefficient_ring::{CoefficientRing, with_ring};
use crate::{Expr, Query, print};

fn elements<T: Element>(lists: Vec<Vec<Expr>>) -> Vec<T> {
    lists.into_iter().map(T::of_components).collect()
}

/// The reduced, monic Gröbner basis, by rising leading monomial. That of the zero ideal is empty.
pub fn groebner<'a, T: Element>(generators: &'a [T], variables: &'a [Expr]) -> Query<'a, Vec<T>, BasisOptions> {
    eliminate(generators, &[], variables)
}

/// The basis of the members in which only the variables `keep` occur, and none of `drop`. The order is on `keep`.
pub fn eliminate<'a, T: Element>(
    generators: &'a [T],
    drop: &'a [Expr],
    keep: &'a [Expr],
) -> Query<'a, Vec<T>, BasisOptions> {
    fn work(input: &Input, dropped: usize, options: &BasisOptions, budget: &Budget) -> Result<Vec<Vec<Expr>>> {
        in_space!(input, options.ring.coefficients, budget, space => {
            let kept = space.with_variables(&input.variables[dropped..]);
            kept.write_basis(&space.ideal(0).eliminate(dropped, &kept.order(&options.ring)?, options.strategy(), budget)?)
        })
    }
    Query::new(move |options, budget| {
        work(&Input::new(generators, &[drop, keep].concat())?, drop.len(), &options, budget).map(elements)
    })
}

/// The basis of the polynomials that vanish on the image of a rational map, which equations such as `x = t^2/(1 + t)`
/// give. The variables on the left are ordered as they are listed.
pub fn implicitize<'a>(equations: &'a [Expr], parameters: &'a [Expr]) -> Query<'a, Vec<Expr>, BasisOptions> {
    Query::new(move |options: BasisOptions, budget| {
        let sides = |equation: &Expr| match equation.node()? {
            node if *node.op() == Op::Relation(Relation::Equal) && node.args()[0].as_variable().is_some() => {
                Ok((Expr::wrap(node.args()[0].clone()), Expr::wrap(node.args()[1].clone())))
            }
            node => Err(Error::domain(format!("an equation such as `x = t^2` is needed, not {}", print::quoted(node)))),
        };
        let (targets, values): (Vec<Expr>, Vec<Expr>) = equations.iter().map(sides).collect::<Result<_>>()?;
        let (input, sources) = (&Input::new(&values, &[parameters, &targets].concat())?, parameters.len());
        let chosen = CoefficientRing::new(&options.ring.coefficients, budget)?;
        with_ring!(chosen, ring => {
            let space = Space::empty(ring, input.generators(chosen.root()), input, budget)?;
            let read = |value: &Vec<Term>| space.generators.fraction(ring, &value[0], budget);
            let map: Vec<Fraction<_>> = input.elements.iter().map(read).collect::<Result<_>>()?;
            let mut occurring = map.iter().flat_map(|f| [f.numerator().occurring(), f.denominator().occurring()]).flatten();
            if let Some(target) = occurring.find(|variable| (sources..space.variables).contains(variable)) {
                let target = print::quoted(&input.variables[target]);
                return Err(Error::domain(format!("{target} is a coordinate of the image, and stands on a right side")));
            }
            let (graph, dropped) = Ideal::of_graph(ring, space.generators.count(), sources, &map, budget)?;
            let kept = space.with_variables(&input.variables[sources..]);
            kept.write_basis(&graph.eliminate(dropped, &kept.order(&options.ring)?, options.strategy(), budget)?).map(elements)
        })
    })
}

/// The greatest term with its coefficient, or 0 for 0.
pub fn leading_term<'a, T: Element>(f: &'a T, variables: &'a [Expr]) -> Query<'a, T, RingOptions> {
    fn work(input: &Input, options: &RingOptions, budget: &Budget) -> Result<Vec<Expr>> {
        in_space!(input, options.coefficients, budget, space => {
            let term = bombelli_ideal::leading_term(space.elements[0].numerator(), &space.order(options)?, budget)?;
            space.write_components(&space.over_first(&term.into())?)
        })
    }
    Query::new(move |options, budget| work(&Input::new([f], variables)?, &options, budget).map(T::of_components))
}

/// The difference of the monic multiples of `f` and `g` whose leading monomial is the lcm of theirs. Neither may be 0.
pub fn s_polynomial<'a, T: Element>(f: &'a T, g: &'a T, variables: &'a [Expr]) -> Query<'a, T, RingOptions> {
    fn work(input: &Input, options: &RingOptions, budget: &Budget) -> Result<Vec<Expr>> {
        in_space!(input, options.coefficients, budget, space => {
            let [f, g] = [0, 1].map(|k| space.elements[k].numerator());
            space.write_components(&bombelli_ideal::s_polynomial(f, g, &space.order(options)?, budget)?)
        })
    }
    Query::new(move |options, budget| work(&Input::new([f, g], variables)?, &options, budget).map(T::of_components))
}

/// The answer of [`divide`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Division<T = Expr> {
    /// One for each divisor.
    pub quotients: Vec<Expr>,
    /// No leading monomial of a divisor divides one of its terms.
    pub remainder: T,
}

/// The textbook division: each term is cancelled by the first of `divisors` that can. None of them may be 0.
pub fn divide<'a, T: Element>(
    f: &'a T,
    divisors: &'a [T],
    variables: &'a [Expr],
) -> Query<'a, Division<T>, RingOptions> {
    fn work(input: &Input, options: &RingOptions, budget: &Budget) -> Result<[Vec<Expr>; 2]> {
        in_space!(input, options.coefficients, budget, space => {
            let (f, divisors) = (space.elements[0].numerator(), space.ideal(1));
            let division = bombelli_ideal::divide(f, divisors.generators(), &space.order(options)?, budget)?;
            Ok([space.write_factors(&division.quotients)?, space.write_components(&space.over_first(&division.remainder)?)?])
        })
    }
    Query::new(move |options, budget| {
        let [quotients, remainder] = work(&Input::new(once(f).chain(divisors), variables)?, &options, budget)?;
        Ok(Division { quotients, remainder: T::of_components(remainder) })
    })
}

/// The remainder of `f` by the Gröbner basis of `generators`, which depends only on its class.
pub fn normal_form<'a, T: Element>(f: &'a T, generators: &'a [T], variables: &'a [Expr]) -> Query<'a, T, BasisOptions> {
    Query::new(move |options, budget| {
        remainder(&Input::new(once(f).chain(generators), variables)?, &options, budget).map(T::of_components)
    })
}

/// Whether `f` is a combination of `generators`.
pub fn member<'a, T: Element>(f: &'a T, generators: &'a [T], variables: &'a [Expr]) -> Query<'a, bool, BasisOptions> {
    Query::new(move |options, budget| {
        let remainder = remainder(&Input::new(once(f).chain(generators), variables)?, &options, budget)?;
        Ok(Expr::terms(&remainder)?.iter().all(Term::is_zero))
    })
}

fn remainder(input: &Input, options: &BasisOptions, budget: &Budget) -> Result<Vec<Expr>> {
    in_space!(input, options.ring.coefficients, budget, space => {
        let basis = space.ideal(1).basis(&space.order(&options.ring)?, options.strategy(), budget)?;
        space.write_components(&space.over_first(&basis.normal_form(space.elements[0].numerator(), budget)?)?)
    })
}

/// A cofactor for each of `generators`, by which they add up to `f`, if there are any.
pub fn lift<'a, T: Element>(
    f: &'a T,
    generators: &'a [T],
    variables: &'a [Expr],
) -> Query<'a, Option<Vec<Expr>>, BasisOptions> {
    fn work(input: &Input, options: &BasisOptions, budget: &Budget) -> Result<Option<Vec<Expr>>> {
        in_space!(input, options.ring.coefficients, budget, space => {
            let (f, order) = (space.elements[0].numerator(), space.order(&options.ring)?);
            let cofactors = space.ideal(1).lift(f, &order, options.strategy(), budget)?;
            cofactors.map(|cofactors| space.write_factors(&cofactors)).transpose()
        })
    }
    Query::new(move |options, budget| work(&Input::new(once(f).chain(generators), variables)?, &options, budget))
}

/// The Krull dimension of the quotient by `generators`, or `None` if that is 0, as for a system with no solution.
pub fn dimension<'a, T: Element>(generators: &'a [T], variables: &'a [Expr]) -> Query<'a, Option<usize>, BasisOptions> {
    fn work(input: &Input, options: &BasisOptions, budget: &Budget) -> Result<Option<usize>> {
        in_space!(input, options.ring.coefficients, budget, space => {
            space.ideal(0).basis(&space.order(&options.ring)?, options.strategy(), budget)?.dimension(budget)
        })
    }
    Query::new(move |options, budget| work(&Input::new(generators, variables)?, &options, budget))
}
