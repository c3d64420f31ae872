//! Intersections, quotients, saturations and inverses.
//!
//! All work is done on bases for the standard order, which is grevlex with terms first. Only a result is converted to
//! the order that was asked for.

mod colon;
mod factors;
mod intersect;
mod invert;
#[cfg(test)]
mod tests;

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::Polynomial;

pub use factors::{Effort, distinct_factors};

use crate::divide::find_remainder;
use crate::strategy::Context;
use crate::{Basis, Ground, Ideal, Options, Order};

impl<R: Ground> Ideal<R> {
    /// The intersection with each of `others`.
    pub fn intersect(&self, others: &[Self], order: &Order, options: Options, budget: &Budget) -> Result<Basis<R>> {
        let cx = Context { options, budget };
        let bases = std::iter::once(self).chain(others).map(|ideal| ideal.standard(order, cx));
        self.shell(order).intersection(bases.collect::<Result<_>>()?, cx)?.in_order(order, cx)
    }

    /// The elements whose products with each of the polynomials `by` lie in this ideal or module.
    pub fn quotient(&self, by: &[Polynomial<R>], order: &Order, options: Options, budget: &Budget) -> Result<Basis<R>> {
        let cx = Context { options, budget };
        self.standard(order, cx)?.quotient(by, cx)?.in_order(order, cx)
    }

    /// The elements whose products with some power of each of the polynomials `by` lie in this ideal or module.
    pub fn saturate(&self, by: &[Polynomial<R>], order: &Order, options: Options, budget: &Budget) -> Result<Basis<R>> {
        let cx = Context { options, budget };
        self.standard(order, cx)?.saturation(by, cx)?.in_order(order, cx)
    }

    /// The basis for the standard order on the variables of `order`.
    pub(crate) fn standard(&self, order: &Order, cx: Context) -> Result<Basis<R>> {
        self.basis(&order.standard(), cx.options, cx.budget)
    }

    /// The [standard](Self::standard) basis of 0 in the same ring.
    pub(crate) fn shell(&self, order: &Order) -> Basis<R> {
        Basis { zero: self.zero.clone(), order: order.standard(), members: Vec::new() }
    }
}

impl<R: Ground> Basis<R> {
    /// Another reduced basis for the same ring and order.
    pub(crate) fn with_members(&self, members: Vec<Polynomial<R>>) -> Self {
        Self { zero: self.zero.clone(), order: self.order.clone(), members }
    }

    /// The basis of other generators, for the same ring and order.
    pub(crate) fn generated(&self, generators: &[Polynomial<R>], cx: Context) -> Result<Self> {
        Ideal::new(self.zero.ring(), self.zero.variables(), generators.to_vec()).basis(
            &self.order,
            cx.options,
            cx.budget,
        )
    }

    /// The basis of the sum with `more`.
    pub(crate) fn plus(&self, more: &[Polynomial<R>], cx: Context) -> Result<Self> {
        self.generated(&[&self.members, more].concat(), cx)
    }

    pub(crate) fn in_order(self, order: &Order, cx: Context) -> Result<Self> {
        if self.order == *order { Ok(self) } else { Ideal::from(&self).basis(order, cx.options, cx.budget) }
    }

    /// The basis of the whole ring or free module.
    pub(crate) fn whole(&self) -> Self {
        self.with_members(match self.order.positions() {
            positions if positions.is_empty() => vec![Polynomial::one(self.zero.ring(), self.zero.variables())],
            positions => positions.rev().map(|position| self.variable(position)).collect(),
        })
    }

    pub(crate) fn variable(&self, index: usize) -> Polynomial<R> {
        Polynomial::variable(self.zero.ring(), self.zero.variables(), index)
    }

    /// Whether this is the ideal of 1.
    pub fn is_unit(&self) -> bool {
        self.members.first().is_some_and(Polynomial::is_constant)
    }

    pub(crate) fn is_homogeneous(&self) -> bool {
        self.members.iter().all(|f| self.order.is_homogeneous(f))
    }

    pub(crate) fn is_monomial(&self) -> bool {
        self.members.iter().all(|f| f.term_count() == 1)
    }

    /// The first of `elements` that is no member.
    pub(crate) fn first_outside<'a>(
        &self,
        elements: &'a [Polynomial<R>],
        budget: &Budget,
    ) -> Result<Option<&'a Polynomial<R>>> {
        Ok(find_remainder(elements, &self.members, &self.order, false, budget)?.map(|k| &elements[k]))
    }

    /// Whether each of `elements` is a member.
    pub fn contains_all(&self, elements: &[Polynomial<R>], budget: &Budget) -> Result<bool> {
        Ok(self.first_outside(elements, budget)?.is_none())
    }

    /// Whether one of `elements` is a member.
    pub(crate) fn contains_any(&self, elements: &[Polynomial<R>], budget: &Budget) -> Result<bool> {
        Ok(find_remainder(elements, &self.members, &self.order, true, budget)?.is_some())
    }

    /// The normal forms that are not 0, up to units.
    pub(crate) fn remainders(&self, elements: &[Polynomial<R>], budget: &Budget) -> Result<Vec<Polynomial<R>>> {
        let forms = self.normal_forms(elements, budget)?;
        Ok(forms.iter().filter(|f| !f.is_zero()).map(|f| f.numerator().normalized()).collect())
    }
}

/// `f` with `count` new variables, the first of which has the position `at`.
pub fn widened<R: Ground>(f: &Polynomial<R>, at: usize, count: usize) -> Polynomial<R> {
    let variables = f.variables() + count;
    f.renamed(variables, &(0..at).chain(at + count..variables).collect::<Vec<_>>())
}

/// The inverse of [`widened`], where those variables do not occur.
pub fn narrowed<R: Ground>(f: &Polynomial<R>, at: usize, count: usize) -> Polynomial<R> {
    f.restricted(&(0..at).chain(at + count..f.variables()).collect::<Vec<_>>())
}

/// The product of each of `elements` with `factor`.
pub fn multiples<R: Ground>(
    elements: &[Polynomial<R>],
    factor: &Polynomial<R>,
    budget: &Budget,
) -> Result<Vec<Polynomial<R>>> {
    elements.iter().map(|f| f.mul(factor, budget)).collect()
}
