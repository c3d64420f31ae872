//! The one shape of every operation: a question that takes options and limits, and is then run.

use std::fmt;

use bombelli_engine::{Budget, Limits, Result};

use crate::Expr;

type Work<'a, T, O> = Box<dyn FnOnce(O, &Budget) -> Result<T> + Send + 'a>;

/// A computation that has not started. It gives a `T`, and `O` says which options it takes.
#[must_use = "a query does nothing until it is run"]
pub struct Query<'a, T, O = ()> {
    pub(crate) options: O,
    limits: Limits,
    work: Work<'a, T, O>,
}

impl<'a, T, O> Query<'a, T, O> {
    pub(crate) fn new(work: impl FnOnce(O, &Budget) -> Result<T> + Send + 'a) -> Self
    where
        O: Default,
    {
        Self { options: O::default(), limits: Limits::new(), work: Box::new(work) }
    }

    /// Sets all the options at once.
    pub(crate) fn with(self, options: O) -> Self {
        Self { options, ..self }
    }

    /// Bounds the time and memory of this query, or lets another thread cancel it. The clock starts at
    /// [`run`](Self::run), so one value serves any number of queries.
    pub fn limits(self, limits: &Limits) -> Self {
        Self { limits: limits.clone(), ..self }
    }

    /// Computes the answer.
    pub fn run(self) -> Result<T> {
        let budget = Budget::new(self.limits);
        budget.enforce(|| (self.work)(self.options, &budget))
    }

    /// Computes the answer as a part of a larger computation.
    pub(crate) fn run_within(self, budget: &Budget) -> Result<T> {
        (self.work)(self.options, budget)
    }
}

impl<T, O: fmt::Debug> fmt::Debug for Query<'_, T, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query").field("options", &self.options).field("limits", &self.limits).finish_non_exhaustive()
    }
}

/// The options [`modulus`](Query::modulus) and [`extension`](Query::extension). With neither, coefficients are rational.
#[derive(Clone, Debug, Default)]
pub struct Coefficients {
    pub(crate) modulus: Option<Expr>,
    pub(crate) extension: Option<Expr>,
}

/// Options that include [`Coefficients`]. The trait is not exported, so only this crate implements it.
pub trait HasCoefficients {
    /// The part of the options that names the field.
    fn coefficients(&mut self) -> &mut Coefficients;
}

impl HasCoefficients for Coefficients {
    fn coefficients(&mut self) -> &mut Coefficients {
        self
    }
}

impl<T, O: HasCoefficients> Query<'_, T, O> {
    /// Takes coefficients modulo a prime of any size: `mod=` in the language.
    pub fn modulus(mut self, prime: impl Into<Expr>) -> Self {
        self.options.coefficients().modulus = Some(prime.into());
        self
    }

    /// Adjoins a root of an irreducible polynomial, named by its variable: `ext=` in the language.
    pub fn extension(mut self, minimal_polynomial: impl Into<Expr>) -> Self {
        self.options.coefficients().extension = Some(minimal_polynomial.into());
        self
    }
}
