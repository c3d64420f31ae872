//! What each kind of field brings to its curves: its choice among the algorithms.

use bombelli_arith::{Dense, Field, Integers, NumberField, Rationals, Ring, WideField, WordField};
use bombelli_engine::{Budget, Error, Integer, Rational, Result};
use bombelli_polynomial::{Coefficients, Polynomial, factor_dense};

use crate::curve::{Curve, Point};
use crate::group::Group;
use crate::torsion::expand;
use crate::{CountMethod, LogMethod};

/// A field that curves can be over. What needs a finite field is an error by default.
pub trait Ground: Field + Coefficients {
    /// The distinct roots of a polynomial that is not 0.
    fn roots(f: &Dense<Self>, budget: &Budget) -> Result<Vec<Self::Element>>;

    fn multiple(curve: &Curve<Self>, n: &Integer, p: &Point<Self>, budget: &Budget) -> Result<Point<Self>>;

    /// The order of a point, if it is finite.
    fn order_of(curve: &Curve<Self>, p: &Point<Self>, budget: &Budget) -> Result<Option<Integer>>;

    fn pairing(curve: &Curve<Self>, points: &[Point<Self>; 2], n: &Integer, budget: &Budget) -> Result<Self::Element>;

    fn count(_: &Curve<Self>, _: Option<CountMethod>, _: &Budget) -> Result<Integer> {
        Err(infinite("counting points"))
    }

    fn log(_: &Curve<Self>, _: &[Point<Self>; 2], _: Option<LogMethod>, _: &Budget) -> Result<Option<Integer>> {
        Err(infinite("a logarithm"))
    }

    fn twist(_: &Curve<Self>, _: &Budget) -> Result<Curve<Self>> {
        Err(infinite("the quadratic twist"))
    }

    fn is_supersingular(_: &Curve<Self>, _: &Budget) -> Result<bool> {
        Err(infinite("the test for a supersingular curve"))
    }
}

fn infinite(operation: &str) -> Error {
    Error::domain(format!("{operation} needs a finite field, and this curve has no modulus"))
}

macro_rules! finite {
    ($($Field:ty)*) => {$(
        impl Ground for $Field {
            fn roots(f: &Dense<Self>, budget: &Budget) -> Result<Vec<Self::Element>> {
                f.roots(budget)
            }
            fn multiple(curve: &Curve<Self>, n: &Integer, p: &Point<Self>, budget: &Budget) -> Result<Point<Self>> {
                curve.multiple(n, p, budget)
            }
            fn order_of(curve: &Curve<Self>, p: &Point<Self>, budget: &Budget) -> Result<Option<Integer>> {
                Ok(Some(expand(&curve.factored_order_of(p, budget)?)))
            }
            fn pairing(curve: &Curve<Self>, [p, q]: &[Point<Self>; 2], n: &Integer, budget: &Budget) -> Result<Self::Element> {
                curve.weil_pairing(p, q, n, budget)
            }
            fn count(curve: &Curve<Self>, method: Option<CountMethod>, budget: &Budget) -> Result<Integer> {
                curve.count(method, budget)
            }
            fn log(
                curve: &Curve<Self>,
                [p, q]: &[Point<Self>; 2],
                method: Option<LogMethod>,
                budget: &Budget,
            ) -> Result<Option<Integer>> {
                curve.log(p, q, method, budget)
            }
            fn twist(curve: &Curve<Self>, budget: &Budget) -> Result<Curve<Self>> {
                curve.twist(budget)
            }
            fn is_supersingular(curve: &Curve<Self>, budget: &Budget) -> Result<bool> {
                curve.is_supersingular(budget)
            }
        }
    )*};
}

finite!(WordField WideField);

macro_rules! global {
    ($($Field:ty: $roots:ident)*) => {$(
        impl Ground for $Field {
            fn roots(f: &Dense<Self>, budget: &Budget) -> Result<Vec<Self::Element>> {
                $roots(f, budget)
            }
            fn multiple(curve: &Curve<Self>, n: &Integer, p: &Point<Self>, budget: &Budget) -> Result<Point<Self>> {
                curve.global_multiple(n, p, budget)
            }
            fn order_of(curve: &Curve<Self>, p: &Point<Self>, budget: &Budget) -> Result<Option<Integer>> {
                curve.torsion_order(p, budget)
            }
            fn pairing(curve: &Curve<Self>, [p, q]: &[Point<Self>; 2], n: &Integer, budget: &Budget) -> Result<Self::Element> {
                curve.global_pairing(p, q, n, budget)
            }
        }
    )*};
}

global!(Rationals: rational_roots NumberField: algebraic_roots);

fn rational_roots(f: &Dense<Rationals>, budget: &Budget) -> Result<Vec<Rational>> {
    let factors = factor_dense(&Dense::new(&Integers, Rationals::clear_denominators(f.coefficients()).0), budget)?;
    let linear = factors.iter().filter(|(factor, _)| factor.degree() == 1);
    Ok(linear.map(|(factor, _)| Rational::new(-factor.coefficient(0), factor.leading())).collect())
}

fn algebraic_roots(f: &Dense<NumberField>, budget: &Budget) -> Result<Vec<<NumberField as Ring>::Element>> {
    let factors = Polynomial::from_dense(f, 1, 0).factor(budget)?.factors;
    let root =
        |factor: &Polynomial<_>| Ok(f.ring().neg(&factor.to_dense(0, budget)?.checked_monic(budget)?.coefficient(0)));
    factors.iter().map(|(factor, _)| factor).filter(|factor| factor.degree(0) == 1).map(root).collect()
}
