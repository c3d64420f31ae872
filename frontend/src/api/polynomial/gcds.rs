//! Greatest common divisors and least common multiples.

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{self as algebra, Generators, Polynomial};

use crate::coefficient_ring::{CoefficientRing, with_ring};
use crate::query::HasCoefficients;
use crate::{Coefficients, Expr, Query};

/// An algorithm for [`gcd`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GcdMethod {
    /// Images modulo primes and at points, interpolated densely or sparsely.
    Modular,
    /// One gcd of large integers. It needs rational coefficients.
    Heuristic,
    /// The subresultant remainder sequence.
    Subresultant,
}

/// The options of [`gcd`].
#[derive(Clone, Debug, Default)]
pub struct GcdOptions {
    pub(crate) method: Option<GcdMethod>,
    pub(crate) coefficients: Coefficients,
}

impl HasCoefficients for GcdOptions {
    fn coefficients(&mut self) -> &mut Coefficients {
        &mut self.coefficients
    }
}

impl<T> Query<'_, T, GcdOptions> {
    /// Uses this algorithm, and not the one that is likely to be fastest.
    pub fn method(mut self, method: GcdMethod) -> Self {
        self.options.method = Some(method);
        self
    }
}

/// `gcd = s*a + t*b`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bezout {
    /// The greatest common divisor.
    pub gcd: Expr,
    /// The cofactor of the first argument.
    pub s: Expr,
    /// The cofactor of the second argument.
    pub t: Expr,
}

/// The greatest common divisor of two polynomials or integers. For integer coefficients it includes that of the contents.
pub fn gcd<'a>(f: &'a Expr, g: &'a Expr) -> Query<'a, Expr, GcdOptions> {
    Query::new(move |options: GcdOptions, budget| {
        let (chosen, terms) = (CoefficientRing::new(&options.coefficients, budget)?, [f.term()?, g.term()?]);
        let generators = chosen.generators(terms);
        let method = options.method.map(|method| match method {
            GcdMethod::Modular => algebra::GcdMethod::Modular,
            GcdMethod::Heuristic => algebra::GcdMethod::Heuristic,
            GcdMethod::Subresultant => algebra::GcdMethod::Subresultant,
        });
        match (&chosen, method) {
            (CoefficientRing::Rational, Some(method)) => {
                up_to_unit(&Integers, &generators, [f, g], |f, g| f.integer_gcd_using(g, method, budget), budget)
            }
            (_, Some(method)) => {
                with_ring!(chosen, ring => up_to_unit(ring, &generators, [f, g], |f, g| f.gcd_using(g, method, budget), budget))
            }
            (_, None) => {
                with_ring!(chosen, ring => up_to_unit(ring, &generators, [f, g], |f, g| f.gcd(g, budget), budget))
            }
        }
    })
}

/// The least common multiple of two polynomials or integers. For integer coefficients it includes that of the contents.
pub fn lcm<'a>(f: &'a Expr, g: &'a Expr) -> Query<'a, Expr, Coefficients> {
    Query::new(move |options, budget| {
        let chosen = CoefficientRing::new(&options, budget)?;
        let generators = chosen.generators([f.term()?, g.term()?]);
        with_ring!(chosen, ring => up_to_unit(ring, &generators, [f, g], |f, g| f.lcm(g, budget), budget))
    })
}

/// Applies `operation` to the numerators. Where a coefficient is a fraction, contents mean nothing and are dropped.
fn up_to_unit<R: algebra::Coefficients>(
    ring: &R,
    generators: &Generators,
    [f, g]: [&Expr; 2],
    operation: impl Fn(&Polynomial<R>, &Polynomial<R>) -> Result<Polynomial<R>>,
    budget: &Budget,
) -> Result<Expr> {
    let (f, g) = (
        generators.scaled_polynomial(ring, f.term()?, budget)?,
        generators.scaled_polynomial(ring, g.term()?, budget)?,
    );
    let result = operation(f.numerator(), g.numerator())?;
    let is_integral = f.denominator().is_one() && g.denominator().is_one();
    Ok(Expr::wrap(generators.term(&if is_integral { result } else { result.normalized() })))
}

/// The monic greatest common divisor in a variable, with the cofactors of least degree. Other variables are parameters.
pub fn xgcd<'a>(f: &'a Expr, g: &'a Expr, variable: &'a Expr) -> Query<'a, Bezout, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, f, g) = (CoefficientRing::new(&options, budget)?, f.term()?, g.term()?);
        let (generators, x) = chosen.generators_with(variable, [f, g])?;
        let [gcd, s, t] = with_ring!(chosen, ring => {
            let (f, g) = (generators.fraction_in(ring, f, x, budget)?, generators.fraction_in(ring, g, x, budget)?);
            f.xgcd_in(&g, x, budget)?.map(|part| Expr::wrap(generators.fraction_term(&part)))
        });
        Ok(Bezout { gcd, s, t })
    })
}
