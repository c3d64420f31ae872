//! An ideal with some of its variables taken as parameters, and the way back (Gianni, Trager and Zacharias, "Gröbner
//! bases and primary decomposition of polynomial ideals", 1988).
//!
//! A basis for a block order stays one when the lesser variables become parameters. The polynomials in the extended
//! ideal are then the saturation by the leading coefficients.

use bombelli_engine::{Budget, Integer, Result};
use bombelli_polynomial::{Exponents, Polynomial};

use super::maximal;
use crate::basis::leading_monomials;
use crate::operations::{Effort, distinct_factors};
use crate::strategy::{self, Context};
use crate::{Basis, Ground, Order, collected, hilbert};

/// An ideal in its dependent variables, over the field of fractions in the others.
pub struct Localization<R: Ground> {
    /// The basis of 0 in the ring that it came from.
    shell: Basis<R>,
    /// The variable of that ring in each place here. The dependent ones come first.
    places: Vec<usize>,
    /// On the dependent variables.
    order: Order,
    /// Members of the ideal. Where none of `coefficients` vanishes, their quotient is a free module on the monomials
    /// outside `leads`.
    generators: Vec<Polynomial<R>>,
    leads: Vec<Exponents>,
    coefficients: Vec<Polynomial<R>>,
}

impl<R: Ground> Localization<R> {
    pub fn new(basis: &Basis<R>, dependent: &[usize], cx: Context) -> Result<Self> {
        let (count, variables) = (dependent.len(), basis.order.variables());
        let free = (0..basis.zero.variables()).filter(|k| !dependent.contains(k));
        let places: Vec<usize> = dependent.iter().copied().chain(free).collect();
        let moved: Vec<_> = basis.members.iter().map(|f| f.restricted(&places)).collect();
        let mut local = Self {
            shell: basis.with_members(Vec::new()),
            places,
            order: Order::grevlex(count),
            generators: Vec::new(),
            leads: Vec::new(),
            coefficients: Vec::new(),
        };
        let leads = basis.leading_monomials(cx.budget)?;
        if leads.iter().all(|lead| local.places[count..variables].iter().all(|&k| lead[k] == 0)) {
            // The quotient is free over the other variables already.
            let coefficient = |(f, lead): (_, &Exponents)| coefficient_of(f, lead).restricted(&local.places);
            local.coefficients = basis.members.iter().zip(&leads).map(coefficient).collect();
            local.leads = leads.iter().map(|lead| dependent.iter().map(|&k| lead[k]).collect()).collect();
            return Ok(Self { generators: moved, ..local });
        }
        let blocks = local.order.then(&Order::grevlex(variables - count));
        let members = strategy::reduced_basis(&moved, &blocks, 0, cx.options, cx.budget)?;
        for (f, lead) in members.iter().zip(leading_monomials(&members, &local.order, cx.budget)?) {
            cx.budget.spend(16 + 4 * local.leads.len() as u64)?;
            if !local.leads.iter().any(|own| own.iter().zip(&lead).all(|(a, b)| a <= b)) {
                local.coefficients.push(coefficient_of(f, &lead));
                local.generators.push(f.clone());
                local.leads.push(lead);
            }
        }
        Ok(local)
    }

    /// The polynomials by which to saturate the ideal to get its contraction, the simplest first.
    pub fn denominators(&self, budget: &Budget) -> Result<Vec<Polynomial<R>>> {
        self.factors(&self.coefficients, budget)
    }

    fn factors(&self, coefficients: &[Polynomial<R>], budget: &Budget) -> Result<Vec<Polynomial<R>>> {
        let mut factors = Vec::new();
        for c in coefficients {
            for factor in distinct_factors(&self.restored(c), self.shell.order.variables(), Effort::Quick, budget)? {
                if !factors.contains(&factor) {
                    factors.push(factor);
                }
            }
        }
        bombelli_engine::sort_by_key(&mut factors, |f| (f.total_degree(), f.term_count()));
        Ok(factors)
    }

    fn restored(&self, f: &Polynomial<R>) -> Polynomial<R> {
        f.renamed(self.places.len(), &self.places)
    }

    /// The minimal primes of the `contraction`, where the ideal has dimension 0 here.
    pub fn primes(&self, contraction: &Basis<R>, cx: Context) -> Result<Vec<Basis<R>>> {
        let series = hilbert::numerator(self.leads.clone(), cx.budget)?;
        let length = hilbert::length(&series, self.order.variables(), cx.budget)?.unwrap_or(Integer::ZERO);
        if length.is_one() || maximal::has_irreducible_fibres(&self.generators, &self.coefficients, &self.order, cx)? {
            return Ok(vec![contraction.clone()]);
        }
        let basis = Basis { order: self.order.clone(), ..self.shell.clone() }.generated(&self.generators, cx)?;
        let contract = |prime: &Basis<R>| {
            if *prime == basis {
                return Ok(contraction.clone());
            }
            let members: Vec<_> = prime.members.iter().map(|f| self.restored(f)).collect();
            let denominators = self.factors(&leading_coefficients(prime, cx.budget)?, cx.budget)?;
            denominators.iter().try_fold(contraction.plus(&members, cx)?, |ideal, h| ideal.saturated_at_once(h, cx))
        };
        maximal::ideals(&basis, cx)?.iter().map(contract).collect()
    }
}

/// The intersection of the primary components of `basis` on which all but the `dependent` variables are independent.
pub fn contraction<R: Ground>(basis: &Basis<R>, dependent: &[usize], cx: Context) -> Result<Basis<R>> {
    let denominators = Localization::new(basis, dependent, cx)?.denominators(cx.budget)?;
    denominators.iter().try_fold(basis.clone(), |ideal, h| ideal.saturated_at_once(h, cx))
}

/// The leading coefficient of each member, a polynomial in the parameters.
pub fn leading_coefficients<R: Ground>(basis: &Basis<R>, budget: &Budget) -> Result<Vec<Polynomial<R>>> {
    Ok(basis.members.iter().zip(basis.leading_monomials(budget)?).map(|(f, lead)| coefficient_of(f, &lead)).collect())
}

/// The coefficient of a monomial in the first variables that occurs in `f`.
fn coefficient_of<R: Ground>(f: &Polynomial<R>, monomial: &[u64]) -> Polynomial<R> {
    let mut terms = collected(f, monomial.len()).into_iter();
    terms.find(|(own, _)| own.starts_with(monomial)).expect("the monomial occurs").1
}
