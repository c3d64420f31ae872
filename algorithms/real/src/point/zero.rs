//! The exact test for 0, and the gcds above a point that it rests on.
//!
//! The gcd of two polynomials above a point is their first subresultant whose principal coefficient is not 0 there.
//! That asks for signs at a shorter point, so nothing is ever inverted in a number field.

use std::rc::Rc;

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Result};

use super::value::{Definition, State};
use super::{FLOAT_BITS, Point, Value, substitute};
use crate::formula::{Sparse, primitive, pseudo_remainder, steps};

/// Division by a minimal polynomial of a higher degree than this lengthens the numbers more than it helps.
const REDUCING_DEGREE: usize = 6;

impl Point {
    /// Whether `f` is 0 where `variable` is `value`, and the earlier variables have their coordinates.
    pub(super) fn vanishes_at(&self, f: &Sparse, variable: usize, value: &Value, budget: &Budget) -> Result<bool> {
        self.minimize(value, budget)?;
        let f = self.reduce(f, variable, budget)?;
        let definition = match value.state() {
            State::Rational(x) => return Ok(self.sign_of(&substitute(&f, &[(variable, x)], budget)?, budget)? == 0),
            State::Root(definition, _) => definition,
        };
        let defining = self.specialize(&self.polynomial(&definition, variable), Some(variable), budget)?;
        if let Definition::Absolute { f: minimal, .. } = &definition
            && f.occurring() == [variable]
        {
            return Ok(f.to_dense(variable, budget)?.div_exact(minimal, budget)?.is_some());
        }
        let mut rest = f;
        if rest.degree(variable) >= defining.degree(variable)
            && (defining.degree(variable) <= 2 || defining.leading_in(variable).is_constant())
        {
            rest = self.reduce(&pseudo_remainder(&rest, &defining, variable, budget)?, variable, budget)?;
        }
        let rest = self.trim(&rest, variable, budget)?;
        if rest.degree(variable) == 0 {
            return Ok(rest.is_zero());
        }
        let common = self.gcd(&defining, &rest, variable, budget)?;
        if common.degree(variable) == 0 {
            return Ok(false);
        }
        // The bracket holds no other root of the gcd, and this one is simple. An end may be a root until it moves.
        let mut bits = FLOAT_BITS;
        loop {
            let (low, high) = value.bounds();
            let signs =
                [self.sign_above(&common, variable, &low, budget)?, self.sign_above(&common, variable, &high, budget)?];
            if low == high || !signs.contains(&0) {
                return Ok(signs[0] * signs[1] <= 0);
            }
            self.refine(value, bits, budget)?;
            bits *= 2;
        }
    }

    /// A polynomial that is a multiple of `f` by a number other than 0 at the coordinates before `kept`. It holds none
    /// that is rational, and has a lower degree in the others than their minimal polynomials, where those are short.
    pub(super) fn reduce(&self, f: &Sparse, kept: usize, budget: &Budget) -> Result<Sparse> {
        let earlier: Vec<usize> = f.occurring().into_iter().filter(|&variable| variable != kept).collect();
        earlier.iter().try_for_each(|&variable| self.minimize(self.coordinate(variable), budget))?;
        let mut f = self.specialize(f, Some(kept), budget)?;
        for variable in earlier {
            if let State::Root(Definition::Absolute { f: minimal, .. }, _) = self.coordinate(variable).state()
                && f.degree(variable) >= minimal.degree() as u64
                && minimal.degree() <= REDUCING_DEGREE
            {
                f = pseudo_remainder(&f, &Sparse::from_dense(&minimal, f.variables(), variable), variable, budget)?;
            }
        }
        Ok(f)
    }

    /// `f` without the leading terms in `variable` that are 0 at this point.
    pub(super) fn trim(&self, f: &Sparse, variable: usize, budget: &Budget) -> Result<Sparse> {
        let mut coefficients = f.coefficients_in(variable, budget)?;
        let length = coefficients.len();
        while let Some(leading) = coefficients.last()
            && self.sign_of(leading, budget)? == 0
        {
            coefficients.pop();
        }
        let is_whole = coefficients.len() == length;
        Ok(if is_whole {
            f.clone()
        } else {
            Sparse::from_coefficients_in(&Integers, f.variables(), variable, &coefficients)
        })
    }

    /// A gcd above this point of trimmed polynomials in `variable`. It is trimmed.
    pub(super) fn gcd(&self, f: &Sparse, g: &Sparse, variable: usize, budget: &Budget) -> Result<Sparse> {
        let (f, g) = if f.degree(variable) < g.degree(variable) { (g, f) } else { (f, g) };
        let key = (f.clone(), g.clone(), variable);
        budget.spend(steps(f) + steps(g))?;
        let known = self.memo.borrow().subresultants.get(&key).cloned();
        let chain: Rc<[Sparse]> = match known {
            Some(chain) => chain,
            None => f.subresultants(g, variable, budget)?.iter().map(primitive).collect(),
        };
        self.memo.borrow_mut().subresultants.insert(key, chain.clone());
        for (subresultant, degree) in chain.iter().zip(0..) {
            if subresultant.degree(variable) == degree && self.sign_of(&subresultant.leading_in(variable), budget)? != 0
            {
                return Ok(subresultant.clone());
            }
        }
        Ok(g.clone())
    }
}
