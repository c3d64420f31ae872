//! The rings of constants, and the way by which each reaches a field that is quick to work in.

use bombelli_arith::{Dense, Integers, NumberField, WideField, WordField};
use bombelli_engine::{Budget, Integer, Result};
use bombelli_polynomial::{Coefficients, Polynomial};

use crate::f4::{self, RowField, Task};
use crate::{Order, modular, strategy};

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

    /// The distinct roots in this ring of a polynomial that is not 0.
    #[doc(hidden)]
    fn roots(f: &Dense<Self>, budget: &Budget) -> Result<Vec<Self::Element>> {
        let mut roots = Vec::new();
        for (factor, _) in Polynomial::from_dense(f, 1, 0).factor(budget)?.factors {
            if let [constant, leading] = factor.to_dense(0, budget)?.coefficients() {
                roots.extend(f.ring().divide(&f.ring().neg(constant), leading));
            }
        }
        Ok(roots)
    }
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
impl RowField for NumberField {}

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

            fn roots(f: &Dense<Self>, budget: &Budget) -> Result<Vec<Self::Element>> {
                f.roots(budget)
            }
        }
    )*};
}

finite_field!(WordField, WideField);

impl Ground for NumberField {
    /// The root becomes the least variable and its minimal polynomial one more generator, so all the work is over Q.
    fn f4(generators: &[Polynomial<Self>], task: Task, budget: &Budget) -> Result<Vec<Polynomial<Self>>> {
        let (field, root) = (generators[0].ring(), task.order.variables());
        let order = task.order.then(&Order::lex(1).weightless());
        let minimal = Polynomial::from_dense(field.minimal_polynomial(), root + 1, root);
        let unit_vector = |position| Polynomial::variable(&Integers, root + 1, position).exponents(0);
        let mut written: Vec<_> = generators.iter().map(|f| Self::written(f).0).collect();
        match order.positions() {
            positions if positions.is_empty() => written.push(minimal),
            positions => {
                positions.into_iter().try_for_each(|k| minimal.shifted_up(&unit_vector(k)).map(|f| written.push(f)))?
            }
        }
        let flat_task = Task { order: &order, series: None, dehomogenize: false, ..task };
        let mut basis = Vec::new();
        for member in strategy::by_f4(&written, flat_task, budget)? {
            let member = member.reduce(field).evaluate(&[(root, field.root())], budget)?;
            if !member.is_zero() {
                let member = member.restricted(&(0..root).collect::<Vec<_>>());
                let leading = crate::leading_term(&member, task.order, budget)?.leading_coefficient();
                basis.push(member.divided(&leading).expect("a leading coefficient is a unit"));
            }
        }
        Ok(basis)
    }

    fn run<J: Job>(
        &self,
        job: &J,
        polynomials: &[&[Self::Element]],
        budget: &Budget,
    ) -> Result<Outcome<J::Shape, Self::Element>> {
        run_in_field(self, job, polynomials, budget)
    }
}
