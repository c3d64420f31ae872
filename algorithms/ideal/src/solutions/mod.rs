//! Systems with finitely many solutions.

mod coordinates;
mod points;
mod primes;
mod rur;
#[cfg(test)]
mod tests;
mod textbook;

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Integer, Result};
use bombelli_polynomial::Polynomial;

pub use coordinates::{Orbit, Parametrization};
pub use rur::Rur;

use crate::quotient::{radical, staircase};
use crate::strategy::{Context, is_number_field};
use crate::{Basis, Ground, Ideal, Options, Order, hilbert};

/// The solutions of a system in the algebraic closure of its field, of which there are finitely many.
#[derive(Clone, Debug)]
pub struct Solutions<R: Ground> {
    ideal: Ideal<R>,
    /// For grevlex.
    basis: Basis<R>,
    count: Integer,
    options: Options,
}

impl<R: Ground> Solutions<R> {
    /// The solutions for so many first variables. Infinitely many are a `domain` error.
    pub fn new(ideal: Ideal<R>, variables: usize, options: Options, budget: &Budget) -> Result<Self> {
        let basis = ideal.basis(&Order::grevlex(variables), options, budget)?;
        Self::with_basis(ideal, basis, options, budget)
    }

    /// The solutions of a basis for grevlex.
    pub(crate) fn of_basis(basis: &Basis<R>, options: Options, budget: &Budget) -> Result<Self> {
        Self::with_basis(Ideal::from(basis), basis.clone(), options, budget)
    }

    /// The basis of the radical. With parameters, inseparable solutions are a `domain` error.
    pub(crate) fn radical(&self, budget: &Budget) -> Result<Basis<R>> {
        Ok(self.simple(budget)?.basis)
    }

    fn with_basis(ideal: Ideal<R>, basis: Basis<R>, options: Options, budget: &Budget) -> Result<Self> {
        let series = hilbert::numerator(basis.leading_monomials(budget)?, budget)?;
        let count = hilbert::length(&series, basis.order.variables(), budget)?.ok_or_else(staircase::infinite)?;
        Ok(Self { ideal, basis, count, options })
    }

    /// The number of solutions, with their multiplicities.
    pub fn count(&self) -> &Integer {
        &self.count
    }

    /// The number of distinct solutions.
    pub fn distinct(&self, budget: &Budget) -> Result<Integer> {
        if self.is_modular()
            && !is_number_field(self.ring())
            && let Some(rur) = rur::by_duality(self, &self.form(0), budget)?
        {
            return Ok(rur.minimal.degree(0).into());
        }
        Ok(self.simple(budget)?.count)
    }

    fn ring(&self) -> &R {
        self.basis.zero.ring()
    }

    fn variables(&self) -> usize {
        self.basis.order.variables()
    }

    /// Whether linear algebra over a field applies: there is no parameter, and something to solve.
    fn is_modular(&self) -> bool {
        !self.basis.has_parameters() && self.variables() > 0 && !self.count.is_zero()
    }

    /// Whether results must not rest on random primes.
    fn needs_proof(&self) -> bool {
        self.options.certify && self.ring().characteristic().is_zero()
    }

    /// The same quotient over Q with the root as one more variable, for a number field without parameters. There
    /// primes keep the numbers in linear algebra from swelling.
    fn over_rationals(&self, budget: &Budget) -> Result<Option<Solutions<Integers>>> {
        let minimal = self.ring().defining_polynomial().filter(|_| self.is_modular() && is_number_field(self.ring()));
        let (Some(minimal), root) = (minimal, self.variables()) else { return Ok(None) };
        let written = self.basis.members.iter().map(|f| R::written(f).0);
        let generators = written.chain([Polynomial::from_dense(&minimal, root + 1, root)]).collect();
        Solutions::new(Ideal::new(&Integers, root + 1, generators), root + 1, self.options, budget).map(Some)
    }

    /// The ideal that one in the ring of [`over_rationals`](Self::over_rationals) stands for.
    fn read(&self, flat: &Basis<Integers>, budget: &Budget) -> Result<Basis<R>> {
        let members: Vec<_> = flat.members.iter().map(|f| self.ring().read(f, budget)).collect::<Result<_>>()?;
        self.basis.generated(&members, Context { options: self.options, budget })
    }

    /// The same solutions, each with multiplicity 1.
    fn simple(&self, budget: &Budget) -> Result<Self> {
        let basis = if let Some(flat) = self.over_rationals(budget)? {
            self.read(&flat.radical(budget)?, budget)?
        } else if self.is_modular() && !self.needs_proof() {
            Basis { members: radical::basis(&self.basis.members, &self.basis.order, budget)?, ..self.basis.clone() }
        } else {
            textbook::radical(&self.basis, self.options, budget)?
        };
        Self::of_basis(&basis, self.options, budget)
    }

    /// The number of solutions, with their multiplicities, at which all of `conditions` vanish.
    fn count_where(&self, mut conditions: Vec<Polynomial<R>>, budget: &Budget) -> Result<Integer> {
        // Once higher powers cut out no more, they are 0 in the local ring of each such solution.
        let mut count = None;
        loop {
            let part = Ideal::from(&self.basis).with(conditions.iter().cloned());
            let found = Self::new(part, self.variables(), self.options, budget)?.count;
            if count.replace(found.clone()).is_some_and(|before| before == found) {
                return Ok(found);
            }
            for f in &mut conditions {
                *f = self.basis.normal_form(&f.mul(f, budget)?, budget)?.numerator().normalized();
            }
        }
    }
}
