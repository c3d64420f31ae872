//! Division by several polynomials (Cox, Little and O'Shea, "Ideals, Varieties, and Algorithms", 2.3).
//!
//! The dividend is scaled wherever a leading coefficient does not divide, so no fraction arises. Its terms wait in a
//! hash table under a heap, and a step that does not scale costs only the length of its divisor.

use std::collections::BinaryHeap;

use bombelli_engine::{Budget, Result};

use super::Domain;
use crate::monomial::{Layout, Leads, Monomial, Ordered, Table};

/// The steps for finding a term's place, beyond those for its coefficient.
const TERM_STEPS: u64 = 24;

/// `scale*dividend` is the remainder plus the sum of each quotient times its divisor.
pub struct Divided<E> {
    pub scale: E,
    /// Empty unless they were asked for.
    pub quotients: Vec<Ordered<E>>,
    pub remainder: Ordered<E>,
}

/// A polynomial on its way through a division.
pub struct Dividend<'a, D: Domain> {
    domain: &'a D,
    layout: &'a Layout,
    budget: &'a Budget,
    monomials: Table,
    coefficients: Vec<D::Element>,
    /// The sort keys and the numbers of the terms that are left.
    waiting: BinaryHeap<(Monomial, u32)>,
}

impl<'a, D: Domain> Dividend<'a, D> {
    fn zero(domain: &'a D, layout: &'a Layout, budget: &'a Budget) -> Self {
        let monomials = Table::new(layout.words());
        Self { domain, layout, budget, monomials, coefficients: Vec::new(), waiting: BinaryHeap::new() }
    }

    pub fn new(f: &Ordered<D::Element>, domain: &'a D, layout: &'a Layout, budget: &'a Budget) -> Result<Self> {
        let mut dividend = Self::zero(domain, layout, budget);
        dividend.add(&domain.one(), &layout.one(), &f.monomials, &f.coefficients)?;
        Ok(dividend)
    }

    /// A multiple of the S-polynomial, and the leading coefficient that each half had before they cancelled.
    pub fn s_polynomial(
        [f, g]: [&Ordered<D::Element>; 2],
        domain: &'a D,
        layout: &'a Layout,
        budget: &'a Budget,
    ) -> Result<(Self, D::Element)> {
        let (mut dividend, lcm) = (Self::zero(domain, layout, budget), layout.lcm(f.lead(), g.lead())?);
        let [a, b] = domain.cofactors(&f.coefficients[0], &g.coefficients[0], budget)?;
        dividend.add(&b, &layout.quotient(&lcm, f.lead()), f.tail(), &f.coefficients[1..])?;
        dividend.add(&domain.neg(&a), &layout.quotient(&lcm, g.lead()), g.tail(), &g.coefficients[1..])?;
        Ok((dividend, domain.mul(&b, &f.coefficients[0], budget)?))
    }

    /// Adds a term times a polynomial.
    fn add(
        &mut self,
        factor: &D::Element,
        shift: &[u64],
        monomials: &[u64],
        coefficients: &[D::Element],
    ) -> Result<()> {
        let (domain, layout) = (self.domain, self.layout);
        let weight: u64 = coefficients.iter().map(|c| domain.weight(c)).sum();
        self.budget.spend(TERM_STEPS * coefficients.len() as u64 + 2 * weight * domain.weight(factor))?;
        self.budget.reserve(3.0 * self.monomials.bytes() as f64, "a division")?;
        for (monomial, c) in monomials.chunks_exact(layout.words()).zip(coefficients) {
            let product = domain.mul(factor, c, self.budget)?;
            let (number, is_new) = self.monomials.insert_product(shift, monomial);
            if is_new {
                layout.check(self.monomials.get(number))?;
                self.waiting.push((layout.sort_key(self.monomials.get(number)), number));
                self.coefficients.push(product);
            } else {
                domain.add_assign(&mut self.coefficients[number as usize], &product);
            }
        }
        Ok(())
    }

    /// Cancels each term by the first active one of `divisors` whose leading monomial divides it.
    pub fn divide(
        mut self,
        divisors: &[Ordered<D::Element>],
        leads: &Leads,
        with_quotients: bool,
    ) -> Result<Divided<D::Element>> {
        let (domain, budget, one) = (self.domain, self.budget, self.domain.one());
        let quotients = vec![Ordered::default(); if with_quotients { divisors.len() } else { 0 }];
        let mut result = Divided { scale: one.clone(), quotients, remainder: Ordered::default() };
        while let Some((_, number)) = self.waiting.pop() {
            budget.spend(4 * TERM_STEPS + leads.search_cost())?;
            let coefficient = std::mem::replace(&mut self.coefficients[number as usize], domain.zero());
            if domain.is_zero(&coefficient) {
                continue;
            }
            let monomial = self.monomials.get(number);
            let Some(k) = leads.divisor(monomial) else {
                result.remainder.push(monomial, coefficient);
                continue;
            };
            let (divisor, shift) = (&divisors[k], self.layout.quotient(monomial, leads.get(k)));
            let [factor, scale] = domain.cofactors(&coefficient, &divisor.coefficients[0], budget)?;
            if scale != one {
                self.scale(&mut result, &scale)?;
            }
            self.add(&domain.neg(&factor), &shift, divisor.tail(), &divisor.coefficients[1..])?;
            if with_quotients {
                result.quotients[k].push(&shift, factor);
            }
        }
        Ok(result)
    }

    /// The terms in order, with no division.
    pub fn finish(self) -> Result<Ordered<D::Element>> {
        let none = Leads::new(self.layout, []);
        Ok(self.divide(&[], &none, false)?.remainder)
    }

    fn scale(&mut self, so_far: &mut Divided<D::Element>, factor: &D::Element) -> Result<()> {
        let (domain, budget) = (self.domain, self.budget);
        let scale = |c: &mut D::Element| {
            budget.spend(TERM_STEPS + domain.weight(c) * domain.weight(factor))?;
            domain.mul(c, factor, budget).map(|product| *c = product)
        };
        self.waiting.iter().try_for_each(|&(_, number)| scale(&mut self.coefficients[number as usize]))?;
        let done = so_far.quotients.iter_mut().chain([&mut so_far.remainder]).flat_map(|f| &mut f.coefficients);
        done.chain([&mut so_far.scale]).try_for_each(scale)
    }
}
