//! An ideal or a module, as its generators give it.

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Fraction, Polynomial};

use crate::{Basis, Ground, Options, Order, strategy};

/// From this degree on, a generator is first reduced by those of far lower degree.
const HIGH_DEGREE: u64 = 1 << 10;
/// The steps that this may take for each unit of its degree. Division takes at least about as many.
const STEPS_FOR_DEGREE: u64 = 1 << 12;

/// Generators of an ideal. For an order [on vectors](Order::on_vectors), they generate a module.
#[derive(Clone, Debug)]
pub struct Ideal<R: Ground> {
    pub(crate) zero: Polynomial<R>,
    generators: Vec<Polynomial<R>>,
}

impl<R: Ground> Ideal<R> {
    /// The ideal of polynomials in so many variables, parameters included.
    pub fn new(ring: &R, variables: usize, generators: Vec<Polynomial<R>>) -> Self {
        Self { zero: Polynomial::zero(ring, variables), generators }
    }

    /// The generators.
    pub fn generators(&self) -> &[Polynomial<R>] {
        &self.generators
    }

    /// The ideal whose generators are these and `more`.
    #[must_use]
    pub fn with(&self, more: impl IntoIterator<Item = Polynomial<R>>) -> Self {
        Self { zero: self.zero.clone(), generators: self.generators.iter().cloned().chain(more).collect() }
    }

    /// The reduced Gröbner basis.
    pub fn basis(&self, order: &Order, options: Options, budget: &Budget) -> Result<Basis<R>> {
        let members = strategy::reduced_basis(&self.lowered(order, options, budget)?, order, 0, options, budget)?;
        Ok(Basis { zero: self.zero.clone(), order: order.clone(), members })
    }

    /// The basis of the polynomials in the ideal that are free of the first `count` variables, which it does not have.
    /// `order` is on the variables that follow them.
    pub fn eliminate(&self, count: usize, order: &Order, options: Options, budget: &Budget) -> Result<Basis<R>> {
        let blocks = if count == 0 { order.clone() } else { Order::grevlex(count).then(order) };
        let kept: Vec<usize> = (count..self.zero.variables()).collect();
        let members =
            strategy::reduced_basis(&self.lowered(&blocks, options, budget)?, &blocks, count, options, budget)?;
        let members = members.iter().map(|f| f.restricted(&kept)).collect();
        Ok(Basis { zero: self.zero.restricted(&kept), order: order.clone(), members })
    }

    /// The generators, with high powers such as those in `x^p - x` reduced by repeated squaring where that is quick.
    fn lowered(&self, order: &Order, options: Options, budget: &Budget) -> Result<Vec<Polynomial<R>>> {
        let degree = |f: &Polynomial<R>| f.degrees().into_iter().take(order.variables()).max().unwrap_or(0);
        let highest = self.generators.iter().map(degree).max().unwrap_or(0);
        if highest < HIGH_DEGREE || !order.positions().is_empty() || options.method.is_some() {
            return Ok(self.generators.clone());
        }
        let (high, low): (Vec<_>, Vec<_>) = self.generators.iter().cloned().partition(|f| degree(f) > highest / 32);
        if low.is_empty() {
            return Ok(high);
        }
        let reduced = budget.attempt(highest.min(1 << 22) * STEPS_FOR_DEGREE, |budget| {
            let basis = Self { zero: self.zero.clone(), generators: low }.basis(&order.standard(), options, budget)?;
            let remainders = high.iter().map(|f| Ok(basis.normal_form(f, budget)?.numerator().clone()));
            let remainders: Vec<_> = remainders.collect::<Result<_>>()?;
            Ok(remainders.iter().all(|f| degree(f) <= highest / 2).then(|| [basis.members, remainders].concat()))
        })?;
        Ok(reduced.flatten().unwrap_or_else(|| self.generators.clone()))
    }

    /// The ideal of the closure of the image of a rational map, and the number of first variables to
    /// [eliminate](Self::eliminate) from it. The map takes the first `sources` variables to the next ones, one for each
    /// of `map`.
    pub fn of_graph(
        ring: &R,
        variables: usize,
        sources: usize,
        map: &[Fraction<R>],
        budget: &Budget,
    ) -> Result<(Self, usize)> {
        let (mut poles, mut generators) = (Polynomial::one(ring, variables), Vec::new());
        for (target, fraction) in (sources..).zip(map) {
            let cleared = fraction.denominator().mul(&Polynomial::variable(ring, variables, target), budget)?;
            generators.push(&cleared - fraction.numerator());
            poles = poles.lcm(fraction.denominator(), budget)?;
        }
        if poles.degrees()[..sources].iter().all(|&degree| degree == 0) {
            return Ok((Self::new(ring, variables, generators), sources));
        }
        // One more variable, the inverse of the denominators, keeps the graph away from their zeros.
        let shifted = |f: &Polynomial<R>| f.renamed(variables + 1, &(1..=variables).collect::<Vec<_>>());
        let unit = shifted(&poles).mul(&Polynomial::variable(ring, variables + 1, 0), budget)?;
        let generators = generators.iter().map(shifted).chain([&unit - &Polynomial::one(ring, variables + 1)]);
        Ok((Self::new(ring, variables + 1, generators.collect()), sources + 1))
    }
}

impl<R: Ground> From<&Basis<R>> for Ideal<R> {
    fn from(basis: &Basis<R>) -> Self {
        Self { zero: basis.zero.clone(), generators: basis.members.clone() }
    }
}
