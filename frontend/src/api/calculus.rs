//! Derivatives, substitution, common subterms, domains and certified digits.
//!
//! ```
//! use bombelli::Expr;
//! use bombelli::calculus::{diff, numeric, subs};
//!
//! let (f, x): (Expr, _) = ("x^2*sin(x)".parse()?, Expr::variable("x"));
//! let slope = diff(&f, &x).run()?;
//! assert_eq!(slope.to_string(), "2*x*sin(x) + x^2*cos(x)");
//!
//! let at_one = subs(&slope, &[(x, 1.into())]).run()?;
//! assert_eq!(numeric(&at_one).digits(8).run()?.to_string(), "2.2232443");
//! # Ok::<(), bombelli::Error>(())
//! ```

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Name, Rational, Result, Term};
use bombelli_rules::calculus;
use num_rational::BigRational;

use crate::{Decimal, Expr, Query};

/// The derivative of a term. It is right wherever the term is defined nearby and each subterm is differentiable.
///
/// The derivative of an uninterpreted function stays as a `diff(...)` term.
pub fn diff<'a>(term: &'a Expr, variable: &'a Expr) -> Query<'a, Expr> {
    Query::new(move |(), budget| calculus::diff(term.term()?, variable.name()?, budget).map(Expr::wrap))
}

/// A term or formula with each value in the place of its variable, all at once.
///
/// Arithmetic on plain numbers is carried out. A quantified variable is left alone, or renamed if a value holds it.
pub fn subs<'a>(expr: &'a Expr, values: &'a [(Expr, Expr)]) -> Query<'a, Expr> {
    Query::new(move |(), budget| Ok(subs_all(std::slice::from_ref(expr), values).run_within(budget)?.swap_remove(0)))
}

/// Like [`subs`], for several expressions that share the work.
pub fn subs_all<'a>(exprs: &'a [Expr], values: &'a [(Expr, Expr)]) -> Query<'a, Vec<Expr>> {
    Query::new(move |(), budget| {
        calculus::subs(&Expr::nodes(exprs)?, &assignments(values)?, budget).map(Expr::wrap_all)
    })
}

fn assignments(values: &[(Expr, Expr)]) -> Result<Vec<(Name, Term)>> {
    let (variables, values): (Vec<Expr>, Vec<Expr>) = values.iter().cloned().unzip();
    Ok(Expr::names(&variables)?.into_iter().zip(Expr::terms(&values)?).collect())
}

/// The answer of [`cse`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CommonSubterms {
    /// Fresh variables, each with a term that uses only those before it. Each is used at least twice.
    pub bindings: Vec<(Expr, Expr)>,
    /// The given terms, written with those variables.
    pub results: Vec<Expr>,
}

/// Names every subterm that is computed more than once, up to the order of sums and products.
pub fn cse(terms: &[Expr]) -> Query<'_, CommonSubterms> {
    Query::new(move |(), budget| {
        let calculus::Shared { bindings, results } = calculus::cse(&Expr::terms(terms)?, budget)?;
        let bindings = bindings.into_iter().map(|(name, term)| (Expr::wrap(Term::variable(name)), Expr::wrap(term)));
        Ok(CommonSubterms { bindings: bindings.collect(), results: Expr::wrap_all(results) })
    })
}

/// The formula that holds exactly where a term is defined.
pub fn domain(term: &Expr) -> Query<'_, Expr> {
    Query::new(move |(), budget| calculus::domain(term.term()?, budget).map(Expr::wrap))
}

/// The option [`digits`](Query::digits).
#[derive(Clone, Debug)]
pub struct Digits(pub(crate) usize);

impl Default for Digits {
    fn default() -> Self {
        Self(20)
    }
}

impl<T> Query<'_, T, Digits> {
    /// Sets the number of significant digits, which is 20 by default.
    pub fn digits(self, digits: usize) -> Self {
        self.with(Digits(digits))
    }
}

/// A constant term as a decimal that is within one unit of its last digit, however much cancels. A proved zero is 0.
///
/// A term that may be 0, or may lie at a jump of `floor` or `sign`, and is not proved to, is a `limit` error.
pub fn numeric(term: &Expr) -> Query<'_, Decimal, Digits> {
    Query::new(move |Digits(digits), budget| {
        let (digits, exponent) = calculus::numeric(term.term()?, digits as u64, budget)?;
        Ok(Decimal::new(digits, exponent))
    })
}

/// The value of a term in floating point, with one rounding for each operation. [`numeric`] gives certified digits.
///
/// A variable without a value, and a subterm that comes out undefined or infinite, are `domain` errors.
pub fn evaluate_f64<'a>(term: &'a Expr, point: &'a [(Expr, f64)]) -> Query<'a, f64> {
    Query::new(move |(), budget| {
        let (variables, values): (Vec<Expr>, Vec<f64>) = point.iter().cloned().unzip();
        calculus::evaluate_f64(term.term()?, &Expr::names(&variables)?.into_iter().zip(values).collect(), budget)
    })
}

/// The exact value of a term at a rational point.
///
/// A variable without a value, and a subterm that is undefined or not seen to be rational, are `domain` errors.
pub fn evaluate_rational<'a>(term: &'a Expr, point: &'a [(Expr, BigRational)]) -> Query<'a, BigRational> {
    Query::new(move |(), budget| {
        let values: Vec<(Expr, Expr)> =
            point.iter().map(|(name, value)| (name.clone(), value.clone().into())).collect();
        let constant = subs(term, &values).run_within(budget)?;
        calculus::evaluate_rational(constant.term()?, budget).map(|value| Rational::to_big(&value))
    })
}
