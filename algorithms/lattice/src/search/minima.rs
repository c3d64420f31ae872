//! The successive minima, in one enumeration.
//!
//! Independent sets of vectors form a matroid, so the shortest one is reached by exchanges: a new vector replaces the
//! longest member that it depends on. Each exchange updates a dual basis, in O(n²) operations on integers.

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Integer, Result};

use super::exact::Goal;
use crate::rows::{Row, dot, product_steps, subtract_multiple};

/// The shortest independent vectors so far. A vector ends with its coordinates in the basis.
pub struct Minima {
    pub lengths: Vec<Integer>,
    /// For each member, a linear form in the coordinates that vanishes on all the others.
    duals: Vec<Row>,
    /// For each row, the longest of the members that span the rows up to it.
    limits: Vec<Integer>,
}

impl Minima {
    /// Starts from the rows of the basis, which have these squared lengths, and from the identity matrix.
    pub fn new(lengths: Vec<Integer>, identity: Vec<Row>) -> Self {
        let mut minima = Self { lengths, duals: identity, limits: Vec::new() };
        minima.update_limits();
        minima
    }

    fn update_limits(&mut self) {
        let mut longest = &Integer::ZERO;
        let limit = |row: usize| {
            let needed = self.lengths.iter().zip(&self.duals).filter(|(_, dual)| !dual[row].is_zero());
            longest = needed.map(|(length, _)| length).fold(longest, Ord::max);
            longest.clone()
        };
        self.limits = (0..self.lengths.len()).map(limit).collect();
    }
}

impl Goal for Minima {
    fn limit(&self) -> &Integer {
        &self.limits[self.limits.len() - 1]
    }

    fn limit_in_coset(&self, row: usize) -> &Integer {
        &self.limits[row]
    }

    fn offer(&mut self, vector: Row, length: &Integer, budget: &Budget) -> Result<()> {
        let n = self.lengths.len();
        let values = self.duals.iter().map(|dual| dot(dual, &vector[vector.len() - n..], budget));
        let values: Row = values.collect::<Result<_>>()?;
        let longest = (0..n).filter(|&k| !values[k].is_zero()).max_by_key(|&k| &self.lengths[k]);
        let Some(leaving) = longest.filter(|&k| self.lengths[k] > *length) else { return Ok(()) };
        let pivot = self.duals[leaving].clone();
        for (k, dual) in self.duals.iter_mut().enumerate().filter(|&(k, _)| k != leaving && !values[k].is_zero()) {
            budget.spend(product_steps(8 * n, values[leaving].bits(), Integers::max_bits(dual)))?;
            dual.iter_mut().for_each(|entry| *entry *= &values[leaving]);
            subtract_multiple(dual, &pivot, &values[k], budget)?;
            let content = Integers::content(dual);
            dual.iter_mut().for_each(|entry| *entry /= &content);
        }
        self.lengths[leaving] = length.clone();
        self.update_limits();
        Ok(())
    }
}
