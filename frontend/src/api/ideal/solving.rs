//! Systems with finitely many complex solutions. Each operation here refuses any other with a `domain` error.

use std::f64::consts::LOG2_10;

use bombelli_arith::Integers;
use bombelli_arith::ball::{Ball, ComplexBall};
use bombelli_engine::{Budget, Error, Integer, Limit, Rational, Result, Term};
use bombelli_ideal::{Ground, Options, Parametrization, Solutions};
use bombelli_polynomial::{Fraction, Polynomial};
use bombelli_rules::calculus::numeric;

use super::BasisOptions;
use super::space::{Input, Space, in_space};
use crate::query::HasCoefficients;
use crate::real::CountMethod;
use crate::{Coefficients, Complex, Decimal, Expr, Query, print};

/// A part of a complex coordinate is rounded to this many bits beyond its digits, so that equal parts print alike.
const GUARD_BITS: u64 = 24;

/// The options `certify`, `modulus` and `extension`.
#[derive(Clone, Debug, Default)]
pub struct SystemOptions {
    pub(crate) coefficients: Coefficients,
    pub(crate) certify: bool,
}

impl SystemOptions {
    pub(crate) fn is_rational(&self) -> bool {
        self.coefficients.modulus.is_none() && self.coefficients.extension.is_none()
    }
}

/// Gives the queries with these options the [`SystemOptions`] that lie at a path of fields in them.
macro_rules! system_options {
    ($($Options:ty $(: $field:ident)?),*) => {$(
        impl HasCoefficients for $Options {
            fn coefficients(&mut self) -> &mut Coefficients {
                &mut self$(.$field)?.coefficients
            }
        }

        impl<T> Query<'_, T, $Options> {
            /// Proves the result. By default it may rest on random primes and random combinations of rows.
            pub fn certify(mut self, certify: bool) -> Self {
                self.options$(.$field)?.certify = certify;
                self
            }
        }
    )*};
}

system_options!(SystemOptions, CountOptions: system, SolveOptions: system);

impl<R: Ground> Space<'_, R> {
    fn solutions(&self, certify: bool) -> Result<Solutions<R>> {
        Solutions::new(self.ideal(0), self.variables, Options { method: None, certify }, self.budget)
    }

    fn without_parameters(self) -> Result<Self> {
        match self.generators.terms().get(self.variables).map(print::quoted) {
            Some(other) => Err(Error::domain(format!(
                "points need numbers as coefficients, and {other} is not among the variables"
            ))),
            None => Ok(self),
        }
    }
}

fn word(count: &Integer) -> Result<u64> {
    count.to_u64().ok_or_else(|| Error::limit(Limit::Size, "the system has more than 2^64 solutions"))
}

/// The options of [`count_solutions`].
#[derive(Clone, Debug, Default)]
pub struct CountOptions {
    pub(crate) system: SystemOptions,
    pub(crate) condition: Option<Expr>,
    pub(crate) method: Option<CountMethod>,
}

impl<T> Query<'_, T, CountOptions> {
    /// Counts as real only the solutions at which a formula holds: `where=` in the language.
    pub fn satisfying(mut self, formula: impl Into<Expr>) -> Self {
        self.options.condition = Some(formula.into());
        self
    }

    /// Names the algorithm that counts the real solutions.
    pub fn method(mut self, method: CountMethod) -> Self {
        self.options.method = Some(method);
        self
    }
}

/// The answer of [`count_solutions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SolutionCount {
    /// The solutions in the algebraic closure, with their multiplicities.
    pub complex: u64,
    /// The same, each counted once.
    pub distinct: u64,
    /// The distinct real solutions, if the coefficients are rational numbers.
    pub real: Option<u64>,
}

/// The numbers of complex, distinct and real solutions.
pub fn count_solutions<'a>(system: &'a [Expr], variables: &'a [Expr]) -> Query<'a, SolutionCount, CountOptions> {
    Query::new(move |CountOptions { system: options, condition, method }, budget| {
        let input = &Input::new(system, variables)?;
        let generators = input.generators(None);
        if options.is_rational() && generators.count() == variables.len() {
            let condition =
                condition.as_ref().map_or_else(|| Ok(Term::truth(true)), |formula| formula.formula().cloned())?;
            let solutions = Space::new(&Integers, generators, input, budget)?.solutions(options.certify)?;
            let (rur, method) = (solutions.rur(budget)?, CountMethod::counting(method));
            let real = bombelli_real::count_real_solutions(&rur, &Expr::names(variables)?, &condition, method, budget)?;
            return Ok(SolutionCount {
                complex: word(solutions.count())?,
                distinct: rur.minimal.degree(0),
                real: Some(real),
            });
        } else if condition.is_some() || method.is_some() {
            return Err(Error::domain(
                "`where=` and `method=` are for real solutions, which need rational coefficients",
            ));
        }
        in_space!(input, options.coefficients, budget, space => {
            let solutions = space.solutions(options.certify)?;
            Ok(SolutionCount { complex: word(solutions.count())?, distinct: word(&solutions.distinct(budget)?)?, real: None })
        })
    })
}

/// The answer of [`rur`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Representation {
    /// The linear form in the variables that equals the new one.
    pub form: Expr,
    /// The square-free polynomial whose roots are the values of the form.
    pub minpoly: Expr,
    /// The denominator of every coordinate. It is not 0 at any root.
    pub denominator: Expr,
    /// The numerator of each coordinate.
    pub numerators: Vec<Expr>,
}

/// The rational univariate representation of the distinct solutions, in the new variable `t`.
///
/// In a small finite field no linear form may tell the solutions apart, which is a `domain` error.
pub fn rur<'a>(system: &'a [Expr], variables: &'a [Expr], t: &'a Expr) -> Query<'a, Representation, SystemOptions> {
    Query::new(move |options: SystemOptions, budget| {
        let (input, t) = (&Input::new(system, variables)?, Term::variable(t.name()?.clone()));
        let extension = options.coefficients.extension.iter().map(Expr::term).collect::<Result<Vec<_>>>()?;
        if input
            .variables
            .iter()
            .chain(input.elements.iter().flatten())
            .chain(extension)
            .any(|term| term.contains(|part| *part == t))
        {
            return Err(Error::domain(format!("the new variable {} occurs in the system", print::quoted(&t))));
        }
        in_space!(input, options.coefficients, budget, space => {
            let (rur, line) = (space.solutions(options.certify)?.rur(budget)?, space.with_variables(std::slice::from_ref(&t)));
            Ok(Representation {
                form: space.write(&rur.linear_form(space.generators.count()).into())?,
                minpoly: line.write(&rur.minimal.clone().into())?,
                denominator: line.write(&rur.denominator().into())?,
                numerators: rur.numerators.iter().map(|f| line.write(f)).collect::<Result<_>>()?,
            })
        })
    })
}

/// The answer of [`multiplication_matrix`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MultiplicationMatrix {
    /// The standard monomials, rising.
    pub basis: Vec<Expr>,
    /// The rows. Column `j` holds the product with `basis[j]`.
    pub matrix: Vec<Vec<Expr>>,
}

/// The matrix of multiplication by `f` in the quotient by the ideal of `system`.
pub fn multiplication_matrix<'a>(
    f: &'a Expr,
    system: &'a [Expr],
    variables: &'a [Expr],
) -> Query<'a, MultiplicationMatrix, BasisOptions> {
    Query::new(move |options: BasisOptions, budget| {
        let input = &Input::new(std::iter::once(f).chain(system), variables)?;
        in_space!(input, options.ring.coefficients, budget, space => {
            let basis = space.ideal(1).basis(&space.order(&options.ring)?, options.strategy(), budget)?;
            let found = basis.multiplication(&space.elements[0], budget)?;
            let write = |row: &Vec<Fraction<_>>| row.iter().map(|entry| space.write(entry)).collect();
            Ok(MultiplicationMatrix {
                basis: write(&found.monomials.into_iter().map(Fraction::from).collect())?,
                matrix: found.rows.iter().map(write).collect::<Result<_>>()?,
            })
        })
    })
}

/// One solution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution<T = Expr> {
    /// The value of each variable.
    pub point: Vec<T>,
    /// Its multiplicity, if those were asked for.
    pub multiplicity: Option<u64>,
}

/// The options of [`solve`].
#[derive(Clone, Debug, Default)]
pub struct SolveOptions {
    pub(crate) system: SystemOptions,
    pub(crate) multiplicities: bool,
}

impl<T> Query<'_, T, SolveOptions> {
    /// Gives the multiplicity of each solution too.
    pub fn multiplicities(mut self, multiplicities: bool) -> Self {
        self.options.multiplicities = multiplicities;
        self
    }
}

/// The distinct real solutions as exact numbers, in lexicographic order. The system has no parameters.
///
/// With a modulus or an extension, these are the solutions in that field instead.
pub fn solve<'a>(system: &'a [Expr], variables: &'a [Expr]) -> Query<'a, Vec<Solution>, SolveOptions> {
    Query::new(move |SolveOptions { system: options, multiplicities }, budget| {
        let input = &Input::new(system, variables)?;
        if !options.is_rational() {
            return in_space!(input, options.coefficients, budget, space => {
                points_in_field(&space.without_parameters()?, options.certify, multiplicities)
            });
        }
        let (solved, multiplicities) = parametrize(input, options.certify, multiplicities, budget)?;
        let names = Expr::names(variables)?;
        let solutions = bombelli_real::real_solutions(&solved, budget)?.into_iter().map(|(point, orbit)| Solution {
            point: Expr::wrap_all(point.iter().zip(&names).map(|(value, name)| value.to_term(name))),
            multiplicity: multiplicities.get(orbit).copied(),
        });
        Ok(solutions.collect())
    })
}

/// The solutions over Q, and the multiplicity in each orbit if those are wanted.
fn parametrize(
    input: &Input,
    certify: bool,
    multiplicities: bool,
    budget: &Budget,
) -> Result<(Parametrization, Vec<u64>)> {
    let solutions =
        Space::new(&Integers, input.generators(None), input, budget)?.without_parameters()?.solutions(certify)?;
    let solved = solutions.parametrization(budget)?;
    let counts = if multiplicities { solutions.multiplicities(&solved, budget)? } else { Vec::new() };
    Ok((solved, counts.iter().map(word).collect::<Result<_>>()?))
}

fn points_in_field<R: Ground>(space: &Space<R>, certify: bool, multiplicities: bool) -> Result<Vec<Solution>> {
    let (solutions, budget) = (space.solutions(certify)?, space.budget);
    let are_simple = multiplicities && solutions.distinct(budget)? == *solutions.count();
    let constant = |value: &R::Element| Polynomial::constant(space.ring, space.variables, value.clone());
    // An element of an extension sorts by its coefficients, from the highest power of the root down.
    let key = |value: &R::Element| {
        let (f, denominator) = R::written(&constant(value));
        f.terms().map(|(exponents, c)| (exponents, Rational::new(c.clone(), denominator.clone()))).collect::<Vec<_>>()
    };
    let mut points = solutions.points(budget)?;
    points.sort_by_cached_key(|point| point.iter().map(key).collect::<Vec<_>>());
    let solution = |point: &Vec<R::Element>| {
        let multiplicity = || if are_simple { Ok(1) } else { word(&solutions.multiplicity(point, budget)?) };
        Ok(Solution {
            point: point.iter().map(|value| space.write(&constant(value).into())).collect::<Result<_>>()?,
            multiplicity: multiplicities.then(multiplicity).transpose()?,
        })
    };
    points.iter().map(solution).collect()
}

/// The options of [`solve_complex`].
#[derive(Clone, Debug)]
pub struct ComplexOptions {
    pub(crate) digits: usize,
    pub(crate) multiplicities: bool,
    pub(crate) certify: bool,
}

impl Default for ComplexOptions {
    fn default() -> Self {
        Self { digits: crate::calculus::Digits::default().0, multiplicities: false, certify: false }
    }
}

impl<T> Query<'_, T, ComplexOptions> {
    /// Sets the number of significant digits, which is 20 by default.
    pub fn digits(mut self, digits: usize) -> Self {
        self.options.digits = digits;
        self
    }

    /// Gives the multiplicity of each solution too.
    pub fn multiplicities(mut self, multiplicities: bool) -> Self {
        self.options.multiplicities = multiplicities;
        self
    }

    /// Proves the representation that the solutions come from. By default it may rest on random primes.
    pub fn certify(mut self, certify: bool) -> Self {
        self.options.certify = certify;
        self
    }
}

/// The distinct complex solutions of a system over Q, in lexicographic order. Each coordinate z is within
/// 10^(1 - digits) |z| of its value, and a part that is smaller than that may be given as 0.
pub fn solve_complex<'a>(
    system: &'a [Expr],
    variables: &'a [Expr],
) -> Query<'a, Vec<Solution<Complex>>, ComplexOptions> {
    Query::new(move |ComplexOptions { digits, multiplicities, certify }, budget| {
        if digits == 0 {
            return Err(Error::domain("the number of digits must be at least 1"));
        }
        let bits = ((digits as f64 * LOG2_10) as u64).saturating_add(GUARD_BITS);
        Integer::check_size(16.0 * bits as f64, budget)?;
        let (solved, multiplicities) = parametrize(&Input::new(system, variables)?, certify, multiplicities, budget)?;
        // A part without so many certain bits is below the last digit of the other one.
        let part = |ball: &Ball| -> Result<(Rational, Decimal)> {
            let is_known = ball.accuracy() >= (bits + GUARD_BITS) as i64;
            let unit = ball.magnitude() - bits as i64;
            let value = if is_known { Ball::dyadic(ball.scaled(-unit).round(budget)?, unit) } else { Ball::integer(0) };
            let (digits, exponent) = numeric(&Term::number(value.to_rational(budget)?), digits as u64, budget)?;
            let decimal = Decimal::new(digits, exponent);
            Ok((decimal.to_rational(budget)?, decimal))
        };
        let mut solutions = Vec::new();
        for (point, orbit) in bombelli_real::complex_solutions(&solved, 2 * bits + GUARD_BITS, budget)? {
            let parts = point.iter().flat_map(|ComplexBall { re, im }| [re, im]).map(part);
            let (key, parts): (Vec<Rational>, Vec<Decimal>) = parts.collect::<Result<_>>()?;
            let point = parts.chunks(2).map(|parts| Complex { re: parts[0].clone(), im: parts[1].clone() }).collect();
            solutions.push((key, Solution { point, multiplicity: multiplicities.get(orbit).copied() }));
        }
        solutions.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(solutions.into_iter().map(|(_, solution)| solution).collect())
    })
}
