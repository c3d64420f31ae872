//! The radical and the rational univariate representation by elimination alone (Cox, Little and O'Shea, "Using
//! Algebraic Geometry", 2.2 and 2.4).
//!
//! This is slow, but it works with parameters, and it is proved wherever the bases are.

use bombelli_engine::{Budget, Error, Result};
use bombelli_polynomial::{Fraction, Polynomial};

use super::{Rur, Solutions};
use crate::quotient::without_repeats;
use crate::{Basis, Ground, Ideal, Options, Order};

/// The basis of the radical: the ideal with the square-free part of its polynomial in each single variable.
pub fn radical<R: Ground>(basis: &Basis<R>, options: Options, budget: &Budget) -> Result<Basis<R>> {
    let (ring, all, variables) = (basis.zero.ring(), basis.zero.variables(), basis.order.variables());
    let mut parts = Vec::new();
    for variable in 0..variables {
        let mut places: Vec<usize> = (0..all).collect();
        places.swap(variable, variables - 1);
        let swapped = Ideal::new(ring, all, basis.members.iter().map(|f| f.renamed(all, &places)).collect());
        let minimal = &swapped.eliminate(variables - 1, &Order::lex(1), options, budget)?.members[0];
        let part = without_repeats(minimal, budget)?;
        if part.gcd(&part.derivative(0), budget)?.degree(0) > 0 {
            return Err(Error::domain("the solutions are inseparable over the field of the parameters"));
        } else if part.degree(0) < minimal.degree(0) {
            parts.push(part.renamed(all, &places[variables - 1..]));
        }
    }
    if parts.is_empty() {
        Ok(basis.clone())
    } else {
        Ideal::from(basis).with(parts).basis(&basis.order, options, budget)
    }
}

/// The representation of solutions without multiplicities by `form`, if that separates them.
pub fn rur<R: Ground>(solutions: &Solutions<R>, form: &[R::Element], budget: &Budget) -> Result<Option<Rur<R>>> {
    let (ring, variables, all) = (solutions.ring(), solutions.variables(), solutions.basis.zero.variables() + 1);
    let places: Vec<usize> = (0..all).filter(|&place| place != variables).collect();
    let definition = &Polynomial::variable(ring, all, variables) - &super::rur::linear(ring, all, form);
    let graph = Ideal::new(ring, all, solutions.basis.members.iter().map(|f| f.renamed(all, &places)).collect());
    let basis = graph.with([definition]).basis(&Order::lex(variables + 1), solutions.options, budget)?;
    let minimal = basis.members[0].normalized();
    if solutions.count != minimal.degree(variables).into() {
        return Ok(None);
    }
    let (derivative, kept) = (minimal.derivative(variables), (variables..all).collect::<Vec<_>>());
    let numerator = |variable| {
        let f = basis.normal_form(&derivative.mul(&Polynomial::variable(ring, all, variable), budget)?, budget)?;
        Fraction::new(&f.numerator().restricted(&kept), &f.denominator().restricted(&kept), budget)
    };
    let numerators = (0..variables).map(numerator).collect::<Result<_>>()?;
    Ok(Some(Rur { form: form.to_vec(), minimal: minimal.restricted(&kept), numerators }))
}
