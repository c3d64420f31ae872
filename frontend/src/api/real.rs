//! Real geometry: real roots, quantifier elimination, exact solutions and optima, and cell decompositions.
//!
//! Every answer is exact. An algebraic number is a fraction, `a + b*sqrt(d)`, or a [`root`] of its minimal polynomial.
//!
//! ```
//! use bombelli::Expr;
//! use bombelli::real::{Optimum, maximize, qe};
//!
//! let has_root: Expr = "exists(x, x^2 + b*x + c = 0)".parse()?;
//! assert_eq!(qe(&has_root).run()?.to_string(), "b^2 - 4*c >= 0");
//!
//! let (height, circle): (Expr, Expr) = ("x + 2*y".parse()?, "x^2 + y^2 = 1".parse()?);
//! let plane = [Expr::variable("x"), Expr::variable("y")];
//! let Optimum::Attained { value, .. } = maximize(&height, &circle, &plane).run()? else { panic!() };
//! assert_eq!(value.to_string(), "sqrt(5)");
//! # Ok::<(), bombelli::Error>(())
//! ```

use bombelli_arith::{Dense, Integers, Rationals};
use bombelli_engine::{Budget, Error, Name, Result, Term};
use bombelli_polynomial::{Generators, Polynomial};
use bombelli_real::{self as real, Algebraic};

use crate::{Expr, Query, print};

/// A polynomial over Q whose only variable is `variable`.
fn univariate(f: &Expr, variable: &Expr, budget: &Budget) -> Result<Polynomial<Rationals>> {
    let (f, x) = (f.term()?, Term::variable(variable.name()?.clone()));
    let generators = Generators::starting_with(&[x], [f]);
    let polynomial = generators.polynomial(&Rationals, f, budget)?;
    match polynomial.occurring().into_iter().find(|&k| k > 0) {
        None => Ok(polynomial.restricted(&[0])),
        Some(k) => {
            let other = print::quoted(&generators.terms()[k]);
            Err(Error::domain(format!(
                "the polynomial must have rational coefficients in `{variable}`, and holds {other}"
            )))
        }
    }
}

/// A positive multiple of [`univariate`].
fn integral(f: &Expr, variable: &Expr, budget: &Budget) -> Result<Dense<Integers>> {
    univariate(f, variable, budget)?.clear_denominators().0.to_dense(0, budget)
}

fn point(values: &[Algebraic], names: &[Name]) -> Vec<Expr> {
    Expr::wrap_all(values.iter().zip(names).map(|(value, name)| value.to_term(name)))
}

/// The `index`-th distinct real root of a polynomial, counted from 1 upward.
pub fn root<'a>(f: &'a Expr, variable: &'a Expr, index: usize) -> Query<'a, Expr> {
    Query::new(move |(), budget| {
        real::root_term(&integral(f, variable, budget)?, index, variable.name()?, budget).map(Expr::wrap)
    })
}

/// The distinct real roots of a polynomial, rising.
pub fn real_roots<'a>(f: &'a Expr, variable: &'a Expr) -> Query<'a, Vec<Expr>> {
    Query::new(move |(), budget| {
        real::root_terms(&integral(f, variable, budget)?, variable.name()?, budget).map(Expr::wrap_all)
    })
}

/// The algorithms of [`count_real_roots`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CountMethod {
    /// Isolation by Descartes' rule of signs.
    Descartes,
    /// Sturm sequences.
    Sturm,
    /// Signatures of Hermite's quadratic forms.
    Hermite,
}

impl CountMethod {
    pub(crate) fn counting(method: Option<Self>) -> real::Counting {
        match method {
            None | Some(Self::Descartes) => real::Counting::Descartes,
            Some(Self::Sturm) => real::Counting::Sturm,
            Some(Self::Hermite) => real::Counting::Hermite,
        }
    }
}

/// The options of [`count_real_roots`].
#[derive(Clone, Debug, Default)]
pub struct CountOptions {
    pub(crate) condition: Option<Expr>,
    pub(crate) method: Option<CountMethod>,
}

impl<T> Query<'_, T, CountOptions> {
    /// Counts only the roots at which a formula holds: `where=` in the language. It may be any that [`qe`] takes.
    pub fn satisfying(mut self, condition: impl Into<Expr>) -> Self {
        self.options.condition = Some(condition.into());
        self
    }

    /// Names the algorithm.
    pub fn method(mut self, method: CountMethod) -> Self {
        self.options.method = Some(method);
        self
    }
}

/// The number of distinct real roots of a polynomial.
pub fn count_real_roots<'a>(f: &'a Expr, variable: &'a Expr) -> Query<'a, usize, CountOptions> {
    Query::new(move |CountOptions { condition, method }, budget| {
        let method = CountMethod::counting(method);
        let (f, condition) = (integral(f, variable, budget)?, condition.unwrap_or_else(|| true.into()));
        Ok(real::count_roots_where(&f, variable.name()?, condition.formula()?, method, budget)? as usize)
    })
}

/// The Sturm sequence: `f`, its derivative, and each negated remainder, unscaled, up to the last that is not 0.
pub fn sturm<'a>(f: &'a Expr, variable: &'a Expr) -> Query<'a, Vec<Expr>> {
    Query::new(move |(), budget| {
        let sequence = real::sturm_sequence(&univariate(f, variable, budget)?.to_dense(0, budget)?, budget)?;
        let generators = Generators::new(vec![variable.term()?.clone()]);
        Ok(Expr::wrap_all(sequence.iter().map(|member| generators.term(&Polynomial::from_dense(member, 1, 0)))))
    })
}

/// The sum of the signs of `g` over the distinct real roots of `f`.
pub fn tarski_query<'a>(g: &'a Expr, f: &'a Expr, variable: &'a Expr) -> Query<'a, i64> {
    Query::new(move |(), budget| {
        real::tarski_query(&integral(g, variable, budget)?, &integral(f, variable, budget)?, budget)
    })
}

/// The matrix whose entry (i, j), from 0, is the sum of `g(a)*a^(i + j)` over the complex roots of `f`, with
/// multiplicity. Its signature is the [`tarski_query`].
pub fn hermite_matrix<'a>(g: &'a Expr, f: &'a Expr, variable: &'a Expr) -> Query<'a, Vec<Vec<Expr>>> {
    Query::new(move |(), budget| {
        let dense = |f| univariate(f, variable, budget)?.to_dense(0, budget);
        let rows = real::hermite_matrix(&dense(g)?, &dense(f)?, budget)?;
        Ok(rows.into_iter().map(|row| Expr::wrap_all(row.into_iter().map(Term::number))).collect())
    })
}

/// The algorithms of [`qe`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QeMethod {
    /// Partial cylindrical algebraic decomposition.
    Cad,
    /// Virtual substitution, and decomposition for the variables of degree above 2.
    Virtual,
    /// The Tarski–Seidenberg procedure, which is practical only for very small formulas.
    Tarski,
}

/// The options of [`qe`].
#[derive(Clone, Debug, Default)]
pub struct QeOptions {
    pub(crate) assumption: Option<Expr>,
    pub(crate) method: Option<QeMethod>,
}

impl<T> Query<'_, T, QeOptions> {
    /// Lets the answer be wrong wherever this formula in the free variables is false.
    pub fn assume(mut self, assumption: impl Into<Expr>) -> Self {
        self.options.assumption = Some(assumption.into());
        self
    }

    /// Names the algorithm.
    pub fn method(mut self, method: QeMethod) -> Self {
        self.options.method = Some(method);
        self
    }
}

/// A short equivalent formula of polynomial atoms, without quantifiers. It is `true` or `false` whenever that is right.
///
/// Terms may hold `/`, `abs`, `sign`, `min`, `max`, radicals and [`root`]. An atom with an undefined term is false.
pub fn qe(formula: &Expr) -> Query<'_, Expr, QeOptions> {
    Query::new(move |QeOptions { assumption, method }, budget| {
        let method = method.map(|method| match method {
            QeMethod::Cad => real::Method::Cad,
            QeMethod::Virtual => real::Method::Virtual,
            QeMethod::Tarski => real::Method::Tarski,
        });
        let assumption = assumption.unwrap_or_else(|| true.into());
        real::eliminate(formula.formula()?, assumption.formula()?, method, budget).map(Expr::wrap)
    })
}

/// Exact values for the `variables` that satisfy a formula, if there are any. It takes what [`qe`] takes.
pub fn find<'a>(formula: &'a Expr, variables: &'a [Expr]) -> Query<'a, Option<Vec<Expr>>> {
    Query::new(move |(), budget| {
        let names = Expr::names(variables)?;
        Ok(real::find(formula.formula()?, &names, budget)?.map(|values| point(&values, &names)))
    })
}

/// The answer of [`minimize`] and [`maximize`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimum {
    /// No point is feasible.
    Infeasible,
    /// The objective has no bound in the wanted direction.
    Unbounded,
    /// The objective comes as near to a value as one likes, and never takes it.
    #[non_exhaustive]
    Approached {
        /// The infimum or supremum.
        value: Expr,
    },
    /// The objective takes its best value.
    #[non_exhaustive]
    Attained {
        /// The minimum or maximum.
        value: Expr,
        /// A feasible point that has it, in the order of the variables.
        at: Vec<Expr>,
    },
}

/// The exact infimum of `objective` over the points where it is defined and `constraint` holds.
pub fn minimize<'a>(objective: &'a Expr, constraint: &'a Expr, variables: &'a [Expr]) -> Query<'a, Optimum> {
    Query::new(move |(), budget| optimize(objective.term()?.clone(), 1, constraint, variables, budget))
}

/// The exact supremum of `objective` over the points where it is defined and `constraint` holds.
pub fn maximize<'a>(objective: &'a Expr, constraint: &'a Expr, variables: &'a [Expr]) -> Query<'a, Optimum> {
    Query::new(move |(), budget| optimize(objective.term()?.clone().negated(), -1, constraint, variables, budget))
}

/// The infimum of `objective`, with its value times `sign`.
fn optimize(objective: Term, sign: i64, constraint: &Expr, variables: &[Expr], budget: &Budget) -> Result<Optimum> {
    let names = Expr::names(variables)?;
    let name = names.first().cloned().unwrap_or_else(|| "x".into());
    let written = |value: Algebraic| value.mul(&sign.into(), budget).map(|value| Expr::wrap(value.to_term(&name)));
    Ok(match real::infimum(&objective, constraint.formula()?, &names, budget)? {
        real::Optimum::Infeasible => Optimum::Infeasible,
        real::Optimum::Unbounded => Optimum::Unbounded,
        real::Optimum::Approached(value) => Optimum::Approached { value: written(value)? },
        real::Optimum::Attained(value, at) => Optimum::Attained { value: written(value)?, at: point(&at, &names) },
    })
}

/// A cell of a [`cad`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// The position in its stack for each variable, from 1: odd for a sector and even for a section.
    pub index: Vec<usize>,
    /// The number of odd positions.
    pub dimension: usize,
    /// A point of the cell, which extends the sample of the cell below.
    pub sample: Vec<Expr>,
    /// The sign of each polynomial on the cell: -1, 0 or 1.
    pub signs: Vec<i8>,
}

/// A cylindrical algebraic decomposition into cells on which each polynomial has a constant sign, by rising index.
///
/// The last of the `variables` is projected first.
pub fn cad<'a>(polynomials: &'a [Expr], variables: &'a [Expr]) -> Query<'a, Vec<Cell>> {
    Query::new(move |(), budget| {
        let names = Expr::names(variables)?;
        let cell = |real::Cell { index, sample, signs }| {
            budget.spend(2000 * names.len() as u64)?;
            Ok(Cell { dimension: index.iter().map(|k| k % 2).sum(), index, sample: point(&sample, &names), signs })
        };
        real::decompose(&Expr::terms(polynomials)?, &names, budget)?.into_iter().map(cell).collect()
    })
}
