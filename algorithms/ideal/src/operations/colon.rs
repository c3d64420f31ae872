//! Quotients and saturations of an ideal or a module.
//!
//! In a reverse lexicographic order, the last variable divides a homogeneous element as often as it divides its leading
//! term, so dividing the members of one basis is enough (Bayer and Stillman, "A criterion for detecting m-regularity",
//! 1987). A form f becomes such a variable y by the relation `y - f`. Other input takes an elimination (Cox, Little and
//! O'Shea, "Ideals, Varieties, and Algorithms", 4.4).

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Fraction, Polynomial};

use super::{Effort, distinct_factors, multiples, narrowed, widened};
use crate::basis::leading_monomials;
use crate::f4::Task;
use crate::quotient::staircase::power;
use crate::strategy::{self, Context};
use crate::{Basis, Ground, Ideal, Order};

impl<R: Ground> Basis<R> {
    /// The quotient by the ideal of `divisors`.
    pub(crate) fn quotient(&self, divisors: &[Polynomial<R>], cx: Context) -> Result<Self> {
        self.over_each(divisors, &|f| self.divided(f, cx), cx)
    }

    /// The saturation by the ideal of `divisors`.
    pub(crate) fn saturation(&self, divisors: &[Polynomial<R>], cx: Context) -> Result<Self> {
        self.over_each(divisors, &|f| self.saturated(f, cx), cx)
    }

    /// The intersection of `colon` over the divisors. One that takes the result so far into this ideal changes nothing.
    fn over_each(
        &self,
        divisors: &[Polynomial<R>],
        colon: &dyn Fn(&Polynomial<R>) -> Result<Self>,
        cx: Context,
    ) -> Result<Self> {
        let mut result = self.whole();
        let mut surplus = result.members.clone();
        for f in divisors {
            if !self.contains_all(&multiples(&surplus, f, cx.budget)?, cx.budget)? {
                result = result.meet(&colon(f)?, cx)?;
                surplus = self.remainders(&result.members, cx.budget)?;
            }
        }
        Ok(result)
    }

    /// The quotient by one polynomial that is not 0.
    fn divided(&self, f: &Polynomial<R>, cx: Context) -> Result<Self> {
        if self.is_plainly_regular(f, cx.budget)? {
            return Ok(self.clone());
        } else if let (&[variable], 1, true) = (&f.occurring()[..], f.term_count(), self.is_homogeneous()) {
            return self.by_last_variable(variable, f.degree(variable), cx);
        } else if self.is_homogeneous() && self.order.is_homogeneous(f) {
            return self.by_new_variable(f, 1, cx);
        }
        let common = self.meet(&self.generated(&multiples(&self.whole().members, f, cx.budget)?, cx)?, cx)?;
        let divide = |g| Ok(Fraction::new(g, f, cx.budget)?.numerator().clone());
        let quotients: Vec<_> = common.members.iter().map(divide).collect::<Result<_>>()?;
        Ok(self.with_members(strategy::interreduced(&quotients, &self.order, cx.budget)?))
    }

    /// The saturation by one polynomial that is not 0.
    pub(crate) fn saturated(&self, f: &Polynomial<R>, cx: Context) -> Result<Self> {
        let factors = distinct_factors(f, self.order.variables(), Effort::Quick, cx.budget)?;
        factors.iter().try_fold(self.clone(), |basis, factor| basis.saturated_at_once(factor, cx))
    }

    /// Like [`saturated`](Self::saturated), with no search for factors.
    pub(crate) fn saturated_at_once(&self, f: &Polynomial<R>, cx: Context) -> Result<Self> {
        if self.is_plainly_regular(f, cx.budget)? {
            return Ok(self.clone());
        } else if let (&[variable], 1, true) = (&f.occurring()[..], f.term_count(), self.is_homogeneous()) {
            return self.by_last_variable(variable, u64::MAX, cx);
        } else if self.is_homogeneous() && self.order.is_homogeneous(f) {
            return self.by_new_variable(f, u64::MAX, cx);
        }
        let units = self.whole().members.iter().map(|unit| widened(unit, 0, 1)).collect::<Vec<_>>();
        let ideal = self.widened().with(multiples(&units, &inverse_relation(f)?, cx.budget)?);
        ideal.eliminate(1, &self.order, cx.options, cx.budget)
    }

    /// The same generators, with a new first variable.
    pub(crate) fn widened(&self) -> Ideal<R> {
        Ideal::new(self.zero.ring(), self.zero.variables() + 1, self.members.iter().map(|f| widened(f, 0, 1)).collect())
    }

    /// Whether the leading monomial of `f` is prime to those of the members, so that `f` divides no zero.
    fn is_plainly_regular(&self, f: &Polynomial<R>, budget: &Budget) -> Result<bool> {
        let own = leading_monomials(std::slice::from_ref(f), &self.order, budget)?.swap_remove(0);
        Ok(self.leading_monomials(budget)?.iter().all(|lead| lead.iter().zip(&own).all(|(&a, &b)| a == 0 || b == 0)))
    }

    /// The quotient by a power of a variable.
    fn by_last_variable(&self, variable: usize, exponent: u64, cx: Context) -> Result<Self> {
        let (all, last) = (self.zero.variables(), self.order.ring_variables() - 1);
        let mut places: Vec<usize> = (0..all).collect();
        places[variable..=last].rotate_left(1);
        let moved = match variable == last {
            true => self.clone(),
            false => self.generated(&self.members.iter().map(|f| f.restricted(&places)).collect::<Vec<_>>(), cx)?,
        };
        match lowered(&moved.members, last, exponent) {
            None => Ok(self.clone()),
            Some(members) => {
                let members = strategy::interreduced(&members, &self.order, cx.budget)?;
                if variable == last {
                    return Ok(self.with_members(members));
                }
                self.generated(&members.iter().map(|f| f.renamed(all, &places)).collect::<Vec<_>>(), cx)
            }
        }
    }

    /// The quotient by a power of a form.
    fn by_new_variable(&self, f: &Polynomial<R>, exponent: u64, cx: Context) -> Result<Self> {
        let new = self.order.ring_variables();
        let weights = std::iter::repeat_n(1, new).chain([self.order.degree(f)]).collect();
        let order = Order::weighted_revlex(weights).on_vectors_of(&self.order);
        let lifted = |members: &[Polynomial<R>]| members.iter().map(|g| widened(g, new, 1)).collect::<Vec<_>>();
        let f = widened(f, new, 1);
        let relation = &Polynomial::variable(f.ring(), f.variables(), new) - &f;
        let generators = [lifted(&self.members), multiples(&lifted(&self.whole().members), &relation, cx.budget)?];
        let task = Task { direct: true, ..Task::new(&order) };
        let mut members = strategy::basis_for(&generators.concat(), task, cx.options, cx.budget)?;
        members.retain(|g| g.low_degrees()[new] > 0);
        let Some(members) = lowered(&members, new, exponent) else { return Ok(self.clone()) };
        let substitute = |g: &Polynomial<R>| {
            let term = |(k, c): &(u64, Polynomial<R>)| c.mul(&f.pow(*k, cx.budget)?, cx.budget);
            let terms: Vec<_> = g.collected(new).iter().map(term).collect::<Result<_>>()?;
            Ok(narrowed(&Polynomial::sum(f.ring(), f.variables(), &terms), new, 1))
        };
        self.plus(&members.iter().map(substitute).collect::<Result<Vec<_>>>()?, cx)
    }
}

/// `t*f - 1`, for a new first variable t.
pub fn inverse_relation<R: Ground>(f: &Polynomial<R>) -> Result<Polynomial<R>> {
    let variables = f.variables() + 1;
    Ok(&widened(f, 0, 1).shifted_up(&power(variables, 0, 1))? - &Polynomial::one(f.ring(), variables))
}

/// The members over the highest powers of `variable` that divide them, up to `exponent`, unless it divides none.
fn lowered<R: Ground>(members: &[Polynomial<R>], variable: usize, exponent: u64) -> Option<Vec<Polynomial<R>>> {
    let lower = |f: &Polynomial<R>| {
        let mut shift = power(f.variables(), variable, 0);
        shift[variable] = f.low_degrees()[variable].min(exponent);
        f.shifted_down(&shift)
    };
    members.iter().any(|f| f.low_degrees()[variable] > 0).then(|| members.iter().map(lower).collect())
}
