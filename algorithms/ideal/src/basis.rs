//! A reduced Gröbner basis, and what can be read off it.

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Exponents, Fraction, Polynomial};

use crate::divide::divide_all;
use crate::monomial::Layout;
use crate::strategy::Race;
use crate::{Ground, Order, collected, hilbert, parallel};

/// From this degree on, repeated squaring may reach a normal form before division does.
const SQUARING_DEGREE: u64 = 32;

/// The reduced Gröbner basis of an ideal or a module.
#[derive(Clone, Debug, PartialEq)]
pub struct Basis<R: Ground> {
    /// It tells the ring and the number of variables, even where there is no member.
    pub(crate) zero: Polynomial<R>,
    pub(crate) order: Order,
    pub(crate) members: Vec<Polynomial<R>>,
}

impl<R: Ground> Basis<R> {
    /// The members by rising leading monomial, free of denominators. Over a field without parameters they are monic.
    /// Otherwise they are primitive, and over Z their leading coefficients are positive.
    pub fn members(&self) -> &[Polynomial<R>] {
        &self.members
    }

    /// The order.
    pub fn order(&self) -> &Order {
        &self.order
    }

    /// The members, each divided by its leading coefficient.
    pub fn monic(&self, budget: &Budget) -> Result<Vec<Fraction<R>>> {
        if !self.has_parameters() && !self.zero.ring().characteristic().is_zero() {
            return Ok(self.members.iter().cloned().map(Fraction::from).collect());
        }
        let (leads, variables) = (self.leading_monomials(budget)?, self.order.variables());
        let steps = 64 * self.members.iter().map(|f| f.term_count() as u64).sum::<u64>();
        parallel::try_map(leads.len(), steps, &|k| {
            let (f, mut shift) = (&self.members[k], leads[k].clone());
            shift.resize(f.variables(), 0);
            let is_leading = |term: usize| (0..variables).all(|variable| f.exponent(term, variable) == shift[variable]);
            let keep = |(term, c): (usize, &R::Element)| if is_leading(term) { c.clone() } else { f.ring().zero() };
            let leading = f.with_coefficients(f.ring(), f.coefficients().iter().enumerate().map(keep).collect());
            Fraction::new(f, &leading.shifted_down(&shift), budget)
        })
    }

    /// The exponents of the order's variables in each leading monomial.
    pub fn leading_monomials(&self, budget: &Budget) -> Result<Vec<Exponents>> {
        leading_monomials(&self.members, &self.order, budget)
    }

    /// The remainder of `f`, which depends only on its class modulo the ideal.
    pub fn normal_form(&self, f: &Polynomial<R>, budget: &Budget) -> Result<Fraction<R>> {
        let mut by_division = |budget: &Budget| self.remainder(&f.clone().into(), budget);
        if f.total_degree() < SQUARING_DEGREE {
            return by_division(budget);
        }
        Race::EVEN.run(&mut by_division, &mut |budget| self.by_squaring(f, budget), budget)
    }

    /// The normal form of a fraction whose denominator holds only parameters, by division.
    pub(crate) fn remainder(&self, f: &Fraction<R>, budget: &Budget) -> Result<Fraction<R>> {
        let remainder = self.normal_forms(std::slice::from_ref(f.numerator()), budget)?.swap_remove(0);
        remainder.mul(&Fraction::from(f.denominator().clone()).reciprocal()?, budget)
    }

    /// Division passes through every monomial below a high power, while squaring takes one bit of it at a time.
    pub(crate) fn by_squaring(&self, f: &Polynomial<R>, budget: &Budget) -> Result<Fraction<R>> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in collected(f, self.order.variables()) {
            let mut power = Fraction::from(Polynomial::one(f.ring(), f.variables()));
            for bit in (0..=monomial.iter().fold(1, |bits, exponent| bits | exponent).ilog2()).rev() {
                let digits: Exponents = monomial.iter().map(|exponent| exponent >> bit & 1).collect();
                let factor = Polynomial::monomial(f.ring(), &digits, f.ring().one());
                power = self.remainder(&power.pow(&2.into(), budget)?.mul(&factor.into(), budget)?, budget)?;
            }
            terms.push(power.mul(&coefficient.into(), budget)?);
        }
        Fraction::sum(f.ring(), f.variables(), &terms, budget)
    }

    /// The [normal form](Self::normal_form) of each of `polynomials`, by division.
    pub fn normal_forms(&self, polynomials: &[Polynomial<R>], budget: &Budget) -> Result<Vec<Fraction<R>>> {
        let divisions = divide_all(polynomials, &self.members, &self.order, false, budget)?;
        Ok(divisions.into_iter().map(|division| division.remainder).collect())
    }

    /// Whether `f` lies in the ideal.
    pub fn contains(&self, f: &Polynomial<R>, budget: &Budget) -> Result<bool> {
        Ok(self.normal_form(f, budget)?.is_zero())
    }

    /// The Krull dimension of the quotient by the ideal or the module, or `None` if that quotient is 0.
    pub fn dimension(&self, budget: &Budget) -> Result<Option<usize>> {
        let dimension = |leads: &Vec<Exponents>| hilbert::dimension(leads, self.order.ring_variables(), budget);
        self.leads_by_component(budget)?.iter().try_fold(None, |largest, leads| Ok(dimension(leads)?.max(largest)))
    }

    /// The leading monomials in each component, without its unit vector. An ideal has one component.
    pub(crate) fn leads_by_component(&self, budget: &Budget) -> Result<Vec<Vec<Exponents>>> {
        let (variables, rank) = (self.order.ring_variables(), self.order.positions().len());
        let mut components = vec![Vec::new(); rank.max(1)];
        for lead in self.leading_monomials(budget)? {
            components[lead[variables..].iter().position(|&e| e > 0).unwrap_or(0)].push(lead[..variables].into());
        }
        Ok(components)
    }

    pub(crate) fn has_parameters(&self) -> bool {
        self.zero.variables() > self.order.variables()
    }
}

/// The exponents of the order's variables in the leading monomial of each of some nonzero polynomials.
pub(crate) fn leading_monomials<R: Ground>(
    polynomials: &[Polynomial<R>],
    order: &Order,
    budget: &Budget,
) -> Result<Vec<Exponents>> {
    let steps = polynomials.iter().map(|f| (f.term_count() * (16 + 2 * f.variables())) as u64).sum();
    budget.spend(steps)?;
    Layout::widening(order, polynomials, |layout| {
        parallel::try_map(polynomials.len(), steps, &|k| {
            let mut lead = layout.pack(&polynomials[k].exponents(0))?;
            for (exponents, _) in polynomials[k].terms() {
                lead = std::cmp::max_by(lead, layout.pack(&exponents)?, |a, b| layout.compare(a, b));
            }
            Ok(layout.unpack(&lead))
        })
    })
}
