//! A proper ideal, with what its leading monomials tell of its zeros.

use bombelli_engine::{Budget, Integer, Result};
use bombelli_polynomial::Exponents;

use crate::{Basis, Ground, hilbert};

/// A basis for grevlex that is not 1.
#[derive(Clone, Debug)]
pub struct Variety<R: Ground> {
    pub basis: Basis<R>,
    pub leads: Vec<Exponents>,
    pub dimension: usize,
}

impl<R: Ground> Basis<R> {
    /// The variables, rising, outside a largest set that is independent modulo the ideal. The unit ideal has none.
    pub fn dependent_variables(&self, budget: &Budget) -> Result<Vec<usize>> {
        Variety::new(self.clone(), budget)?.map_or(Ok(Vec::new()), |variety| variety.dependent_variables(budget))
    }
}

impl<R: Ground> Variety<R> {
    /// `None` for the unit ideal.
    pub fn new(basis: Basis<R>, budget: &Budget) -> Result<Option<Self>> {
        let leads = basis.leading_monomials(budget)?;
        let dimension = hilbert::dimension(&leads, basis.order.variables(), budget)?;
        Ok(dimension.map(|dimension| Self { basis, leads, dimension }))
    }

    pub fn codimension(&self) -> usize {
        self.basis.order.variables() - self.dimension
    }

    /// The sum over the components of the top dimension of their degrees times their multiplicities.
    pub fn degree(&self, budget: &Budget) -> Result<Integer> {
        let series = hilbert::numerator(self.leads.clone(), budget)?;
        Ok(hilbert::leading_part(series, budget)?.map_or(Integer::ZERO, |(_, degree)| degree))
    }

    /// Whether the ideal is reduced along its components of the top dimension, which are all among `primes`.
    pub fn is_generically_reduced(&self, primes: &[Self], budget: &Budget) -> Result<bool> {
        let top = primes.iter().filter(|prime| prime.dimension == self.dimension);
        Ok(top.map(|prime| prime.degree(budget)).sum::<Result<Integer>>()? == self.degree(budget)?)
    }

    /// Whether this ideal holds the other one.
    pub fn lies_in(&self, other: &Self, budget: &Budget) -> Result<bool> {
        if self.dimension > other.dimension {
            return Ok(false);
        }
        for lead in &other.leads {
            budget.spend(16 + 4 * self.leads.len() as u64)?;
            if !self.leads.iter().any(|own| own.iter().zip(lead).all(|(a, b)| a <= b)) {
                return Ok(false);
            }
        }
        self.basis.contains_all(&other.basis.members, budget)
    }

    /// As few variables as meet every leading monomial, rising. The others are a largest independent set.
    ///
    /// The search branches on the shortest monomial that is not yet met, and takes early variables first.
    pub fn dependent_variables(&self, budget: &Budget) -> Result<Vec<usize>> {
        let variables = self.basis.order.variables();
        let support = |lead: &Exponents| (0..variables).filter(|&k| lead[k] > 0).collect();
        let mut open: Vec<(Vec<usize>, Vec<Vec<usize>>)> = vec![(Vec::new(), self.leads.iter().map(support).collect())];
        loop {
            let (mut chosen, unmet) = open.pop().expect("the codimension is the size of a cover");
            let Some(shortest) = unmet.iter().min_by_key(|support| support.len()) else {
                chosen.sort_unstable();
                return Ok(chosen);
            };
            budget.spend(((1 + shortest.len()) * (variables + 64 * unmet.len())) as u64)?;
            // Monomials that share no variable need one each.
            let mut taken = vec![false; variables];
            let is_disjoint = |support: &&Vec<usize>| {
                let is_free = support.iter().all(|&k| !taken[k]);
                support.iter().for_each(|&k| taken[k] |= is_free);
                is_free
            };
            if chosen.len() + unmet.iter().filter(is_disjoint).count() > self.codimension() {
                continue;
            }
            for (position, variable) in shortest.iter().enumerate().rev() {
                let allowed = |support: &Vec<usize>| {
                    support.iter().copied().filter(|k| !shortest[..position].contains(k)).collect()
                };
                let rest = unmet.iter().filter(|support| !support.contains(variable)).map(allowed).collect();
                open.push(([&chosen[..], &[*variable]].concat(), rest));
            }
        }
    }
}
