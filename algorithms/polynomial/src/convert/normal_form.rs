//! An expanded polynomial as a term that stays packed.

use std::any::Any;
use std::cmp::Reverse;

use bombelli_arith::Integers;
use bombelli_engine::term::PackedSum;
use bombelli_engine::{Budget, HashMap, Integer, Rational, Result, Term, sort_by_key};

use super::Generators;
use crate::{Coefficients, Fraction, Polynomial};

/// A polynomial over Q of two or more terms, inside a [`Term`].
#[derive(Debug)]
pub struct NormalForm {
    /// In canonical order. Each of them occurs.
    generators: Vec<Term>,
    numerator: Polynomial<Integers>,
    denominator: Integer,
}

impl NormalForm {
    /// The packed form of a term, if it has one.
    pub fn of(term: &Term) -> Option<&Self> {
        (term.as_packed()? as &dyn Any).downcast_ref()
    }

    /// The polynomial times its denominator, in the [generators](PackedSum::generators).
    pub fn numerator(&self) -> &Polynomial<Integers> {
        &self.numerator
    }

    /// The common denominator, which is positive.
    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    pub(super) fn term<'a>(
        generators: impl Iterator<Item = &'a Term>,
        numerator: &Polynomial<Integers>,
        denominator: Integer,
    ) -> Term {
        let (generators, mut kept): (Vec<&Term>, _) = (generators.collect(), numerator.occurring());
        sort_by_key(&mut kept, |&variable| generators[variable]);
        let generators = kept.iter().map(|&variable| generators[variable].clone()).collect();
        let form = Self { generators, numerator: numerator.restricted(&kept), denominator };
        if form.member_count() < 2 { Term::sum(form.members()) } else { Term::packed(form) }
    }

    pub(super) fn fraction<R: Coefficients>(
        &self,
        target: &Generators,
        ring: &R,
        budget: &Budget,
    ) -> Result<Fraction<R>> {
        budget.spend(8 * self.member_count() as u64)?;
        let same = (&self.numerator as &dyn Any).downcast_ref::<Polynomial<R>>().cloned();
        let mut numerator = same.unwrap_or_else(|| self.numerator.reduce(ring));
        let mut positions = Vec::with_capacity(self.generators.len());
        for (variable, generator) in self.generators.iter().enumerate() {
            let position = target.position(generator);
            if position.is_none() {
                let root = target.generator(ring, generator)?.leading_coefficient();
                numerator = numerator.evaluate(&[(variable, root)], budget)?;
            }
            positions.push(position.unwrap_or(0));
        }
        let denominator = Polynomial::constant(ring, target.count(), ring.integer(&self.denominator));
        Fraction::new(&numerator.renamed(target.count(), &positions), &denominator, budget)
    }
}

impl PackedSum for NormalForm {
    fn member_count(&self) -> usize {
        self.numerator.term_count()
    }

    fn members(&self) -> Box<dyn Iterator<Item = Term> + '_> {
        let mut order: Vec<usize> = (0..self.member_count()).collect();
        order.sort_by_cached_key(|&term| Reverse(self.numerator.term_degree(term)));
        let mut powers: HashMap<(usize, u64), Term> = HashMap::default();
        Box::new(order.into_iter().map(move |term| {
            let factors = self.numerator.exponents(term).into_iter().enumerate().filter(|(_, exponent)| *exponent > 0);
            let power = |(variable, exponent): (usize, u64)| {
                let new = || self.generators[variable].clone().power(Term::integer(exponent));
                powers.entry((variable, exponent)).or_insert_with(new).clone()
            };
            let coefficient = Rational::new(self.numerator.coefficients()[term].clone(), self.denominator.clone());
            Term::monomial(coefficient, factors.map(power))
        }))
    }

    fn generators(&self) -> &[Term] {
        &self.generators
    }
}
