//! The rings of constants, and the way by which each reaches a field that is quick to work in.

use bombelli_arith::{Integers, WideField, WordField};
use bombelli_engine::{Budget, Integer, Result};
use bombelli_polynomial::{Coefficients, Polynomial};

use crate::f4::{self, RowField, Task};
use crate::modular;

/// A field, or Z in the place of Q.
pub trait Ground: Coefficients {
    /// The reduced basis of one or more nonzero `generators` without parameters, by rising leading monomial. Members
    /// are monic over a field, and over Z primitive with a positive leading coefficient.
    #[doc(hidden)]
    fn f4(generators: &[Polynomial<Self>], task: Task, budget: &Budget) -> Result<Vec<Polynomial<Self>>>;

    /// Runs `job` on the polynomials with these coefficients, the leading one first.
    #[doc(hidden)]
    fn run<J: Job>(
        &self,
        job: &J,
        polynomials: &[&[Self::Element]],
        budget: &Budget,
    ) -> Result<Outcome<J::Shape, Self::Element>>;
}

/// Linear algebra that works over any field, and over Q through its images modulo primes.
pub trait Job: Sync {
    /// What is discrete about the outcome. All primes but a few give the same shape as Q.
    type Shape: PartialEq + Send + Sync;

    /// The shape and the vectors that come of monic polynomials with these `tails`.
    fn run<F: RowField + Coefficients>(
        &self,
        field: &F,
        tails: Vec<Vec<F::Element>>,
        budget: &Budget,
    ) -> Result<Found<Self::Shape, F::Element>>;
}

/// What a [`Job`] finds in a field.
pub type Found<S, E> = (S, Vec<Vec<E>>);
/// What a [`Job`] finds in a [`Ground`] ring.
pub type Outcome<S, E> = (S, Vec<Scaled<E>>);

/// A vector of fractions over their least common denominator, which is positive, and 1 over a field.
#[derive(Clone, Debug, PartialEq)]
pub struct Scaled<E> {
    pub numerators: Vec<E>,
    pub denominator: E,
}

impl Ground for Integers {
    fn f4(generators: &[Polynomial<Self>], task: Task, budget: &Budget) -> Result<Vec<Polynomial<Self>>> {
        if task.certify {
            return modular::proved_basis(generators, task, budget);
        }
        modular::basis(generators, task, &mut modular::primes_for(generators), budget)
    }

    fn run<J: Job>(&self, job: &J, polynomials: &[&[Integer]], budget: &Budget) -> Result<Outcome<J::Shape, Integer>> {
        modular::run(job, polynomials, budget)
    }
}

impl RowField for WideField {}

fn run_in_field<F: RowField + Coefficients, J: Job>(
    field: &F,
    job: &J,
    polynomials: &[&[F::Element]],
    budget: &Budget,
) -> Result<Outcome<J::Shape, F::Element>> {
    let (shape, vectors) = job.run(field, polynomials.iter().map(|f| f4::monic_tail(field, f)).collect(), budget)?;
    Ok((shape, vectors.into_iter().map(|numerators| Scaled { numerators, denominator: field.one() }).collect()))
}

macro_rules! finite_field {
    ($($Field:ty),*) => {$(
        impl Ground for $Field {
            fn f4(generators: &[Polynomial<Self>], task: Task, budget: &Budget) -> Result<Vec<Polynomial<Self>>> {
                f4::basis(generators[0].ring(), generators, task, budget)
            }

            fn run<J: Job>(&self, job: &J, polynomials: &[&[Self::Element]], budget: &Budget) -> Result<Outcome<J::Shape, Self::Element>> {
                run_in_field(self, job, polynomials, budget)
            }
        }
    )*};
}

finite_field!(WordField, WideField);
