//! An ideal with some of its variables taken as parameters, and the way back (Gianni, Trager and Zacharias, "Gröbner
//! bases and primary decomposition of polynomial ideals", 1988).
//!
//! A basis for a block order stays one when the lesser variables become parameters. The polynomials in the extended
//! ideal are then the saturation by the leading coefficients.

use bombelli_engine::{Budget, Integer, Result, sort_by_key};
use bombelli_polynomial::{Exponents, Polynomial};

use crate::basis::leading_monomials;
use crate::operations::{Effort, distinct_factors};
use crate::strategy::{self, Context};
use crate::{Basis, Ground, Order, collected, hilbert};

/// What a basis in the dependent variables, over the field of fractions in the others, tells of an ideal.
pub struct Localization<R: Ground> {
    /// The number of dependent variables.
    count: usize,
    leads: Vec<Exponents>,
    /// The polynomials by which to saturate the ideal to get its contraction, the simplest first.
    pub denominators: Vec<Polynomial<R>>,
}

impl<R: Ground> Localization<R> {
    pub fn new(basis: &Basis<R>, dependent: &[usize], cx: Context) -> Result<Self> {
        let (count, variables, all) = (dependent.len(), basis.order.variables(), basis.zero.variables());
        let places: Vec<usize> = dependent.iter().copied().chain((0..all).filter(|k| !dependent.contains(k))).collect();
        let (mut local, leads) =
            (Self { count, leads: Vec::new(), denominators: Vec::new() }, basis.leading_monomials(cx.budget)?);
        if leads.iter().all(|lead| places[count..variables].iter().all(|&k| lead[k] == 0)) {
            // The quotient is free over the other variables already.
            local.leads = leads.iter().map(|lead| dependent.iter().map(|&k| lead[k]).collect()).collect();
            return Ok(local);
        }
        let (order, moved) = (Order::grevlex(count), basis.members.iter().map(|f| f.restricted(&places)));
        let blocks = order.then(&Order::grevlex(variables - count));
        let members = strategy::reduced_basis(&moved.collect::<Vec<_>>(), &blocks, 0, cx.options, cx.budget)?;
        for (f, lead) in members.iter().zip(leading_monomials(&members, &order, cx.budget)?) {
            cx.budget.spend(16 + 4 * local.leads.len() as u64)?;
            if local.leads.iter().any(|own| own.iter().zip(&lead).all(|(a, b)| a <= b)) {
                continue;
            }
            let coefficient = coefficient_of(f, &lead).renamed(all, &places);
            for factor in distinct_factors(&coefficient, variables, Effort::Quick, cx.budget)? {
                if !local.denominators.contains(&factor) {
                    local.denominators.push(factor);
                }
            }
            local.leads.push(lead);
        }
        sort_by_key(&mut local.denominators, |f| (f.total_degree(), f.term_count()));
        Ok(local)
    }

    /// The dimension of the quotient over the field of fractions, which must be finite.
    pub fn length(&self, budget: &Budget) -> Result<Integer> {
        let series = hilbert::numerator(self.leads.clone(), budget)?;
        Ok(hilbert::length(&series, self.count, budget)?.expect("the independent set is a largest one"))
    }
}

/// The intersection of the primary components of `basis` on which all but the `dependent` variables are independent.
pub fn contraction<R: Ground>(basis: &Basis<R>, dependent: &[usize], cx: Context) -> Result<Basis<R>> {
    let denominators = Localization::new(basis, dependent, cx)?.denominators;
    denominators.iter().try_fold(basis.clone(), |ideal, h| ideal.saturated_at_once(h, cx))
}

/// The coefficient in `f` of a monomial in the first variables.
pub fn coefficient_of<R: Ground>(f: &Polynomial<R>, monomial: &[u64]) -> Polynomial<R> {
    let found = collected(f, monomial.len()).into_iter().find(|(own, _)| own.starts_with(monomial));
    found.map_or_else(|| Polynomial::zero(f.ring(), f.variables()), |(_, coefficient)| coefficient)
}
