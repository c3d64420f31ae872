//! Terms as sums: of monomials, of multiples of the powers of one generator, or of partial fractions.

use bombelli_engine::{Budget, Integer, Name, Op, Rational, Result, Term, sort_by_key};

use super::{Generators, NormalForm, operands, product_term};
use crate::{Coefficients, Exponents, Fraction, Polynomial};

/// The name of a call that keeps a denominator whole. No user can write it.
const SEALED: &str = "/";

impl Generators {
    /// The sum of monomials for a term in these generators. A denominator that is a sum is expanded in itself, and
    /// then counts as one more generator: `(x + 1)/(y + 1)` gives `x/(y + 1) + 1/(y + 1)`.
    pub fn expand<R: Coefficients>(&self, ring: &R, term: &Term, budget: &Budget) -> Result<Term> {
        let children = |term| if NormalForm::of(term).is_some() { &[] } else { operands(term) };
        let sealed = term.fold_over(children, budget, |term, mut args: Vec<Term>| {
            let is_negative_power =
                *term.op() == Op::Pow && term.args()[1].as_integer().is_some_and(|n| n.is_negative());
            if let Some(denominator) = args.last_mut().filter(|_| *term.op() == Op::Div || is_negative_power) {
                *denominator = self.sealed(ring, denominator, budget)?;
            }
            if args.is_empty() {
                return Ok(term.clone());
            }
            args.extend_from_slice(&term.args()[args.len()..]);
            Ok(term.with_args(args))
        })?;
        self.distribute(ring, &sealed, budget)
    }

    /// A denominator in which each factor that is a sum is sealed.
    fn sealed<R: Coefficients>(&self, ring: &R, denominator: &Term, budget: &Budget) -> Result<Term> {
        let factors = |term| if *Term::op(term) == Op::Add { &[] } else { operands(term) };
        denominator.fold_over(factors, budget, |term, mut args: Vec<Term>| {
            if *term.op() != Op::Add {
                args.extend_from_slice(&term.args()[args.len()..]);
                return Ok(term.with_args(args));
            }
            let expanded = self.distribute(ring, term, budget)?;
            let is_constant = Self::of([&expanded]).terms.iter().all(|generator| self.root.as_ref() == Some(generator));
            Ok(if *expanded.op() != Op::Add || is_constant {
                term.clone()
            } else {
                Term::node(Op::Call(Name::new(SEALED)), [expanded])
            })
        })
    }

    /// The sum of monomials for a term whose denominators are monomials, sealed sums included.
    fn distribute<R: Coefficients>(&self, ring: &R, term: &Term, budget: &Budget) -> Result<Term> {
        let mut generators = Self::of([term]);
        if let Some(root) = &self.root {
            generators = generators.adjoining(root);
        }
        let fraction = generators.fraction(ring, term, budget)?;
        let is_sealed = |term: &Term| matches!(term.op(), Op::Call(name) if name.as_str() == SEALED);
        if fraction.denominator().is_constant() && !generators.terms.iter().any(is_sealed) {
            return Ok(generators.fraction_term(&fraction));
        }
        let opened =
            generators.terms.iter().chain(&self.root).map(|term| if is_sealed(term) { &term.args()[0] } else { term });
        let opened: Vec<&Term> = opened.collect();
        let ((numerator, scale), (denominator, _)) =
            (R::written(fraction.numerator()), R::written(fraction.denominator()));
        let (below, scale) = (denominator.exponents(0), scale * denominator.leading_coefficient());
        budget.spend(200 * numerator.term_count() as u64)?;
        let mut order: Vec<usize> = (0..numerator.term_count()).collect();
        sort_by_key(&mut order, |&term| std::cmp::Reverse(numerator.term_degree(term)));
        let member = |term: usize| {
            let powers = |a: &Exponents, b: &Exponents| {
                let present = opened.iter().zip(a.iter().zip(b)).filter(|(_, (a, b))| a > b);
                present.map(|(&generator, (a, b))| generator.clone().power(Term::integer(a - b))).collect::<Vec<_>>()
            };
            let (above, coefficient) =
                (numerator.exponents(term), Rational::new(numerator.coefficients()[term].clone(), scale.clone()));
            super::quotient(&coefficient, powers(&above, &below), powers(&below, &above))
        };
        Ok(Term::sum(order.into_iter().map(member)))
    }

    /// The coefficient of each power of a generator that occurs, falling. It must not stand in the denominator.
    pub fn collected<R: Coefficients>(
        &self,
        f: &Fraction<R>,
        variable: usize,
        budget: &Budget,
    ) -> Result<Vec<(u64, Term)>> {
        if f.denominator().degree(variable) > 0 {
            return Err(self.in_denominator(variable));
        }
        if self.count() == 1 && self.root.is_none() {
            // A long list of plain numbers is the common case, and needs no polynomial for each.
            let (numerator, denominator) =
                (R::written(f.numerator()).0, R::written(f.denominator()).0.leading_coefficient());
            let number = |c: &Integer| Term::number(Rational::new(c.clone(), denominator.clone()));
            return Ok(numerator.terms().map(|(exponents, c)| (exponents[0], number(c))).collect());
        }
        let coefficient = |(exponent, c): (u64, Polynomial<R>)| {
            Ok((exponent, self.fraction_term(&Fraction::new(&c, f.denominator(), budget)?)))
        };
        f.numerator().collected(variable).into_iter().map(coefficient).collect()
    }

    /// The sum of the partial fractions in a generator.
    pub fn apart<R: Coefficients>(&self, f: &Fraction<R>, variable: usize, budget: &Budget) -> Result<Term> {
        let found = f.apart(variable, budget)?;
        let polynomial = self.collect(&found.polynomial, variable, budget)?;
        let mut members = if *polynomial.op() == Op::Add { polynomial.args().to_vec() } else { vec![polynomial] };
        for (c, factor, exponent) in &found.parts {
            let ((top, above), (bottom, below)) = (c.numerator().split_unit(), c.denominator().split_unit());
            let [top, bottom] = [top, bottom].map(|unit| Polynomial::constant(factor.ring(), self.count(), unit));
            let factors = [(self.term(&above), 1), (self.term(&below), -1), (self.term(factor), -(*exponent as i64))];
            members.push(product_term(&self.fraction_term(&Fraction::new(&top, &bottom, budget)?), &factors));
        }
        Ok(Term::sum(members))
    }

    /// A fraction with its numerator and its denominator each written by falling powers of a generator.
    pub fn collect<R: Coefficients>(&self, f: &Fraction<R>, variable: usize, budget: &Budget) -> Result<Term> {
        let by_powers = |f: &Fraction<R>| {
            let member = |(exponent, c): (u64, Term)| {
                let power = self.terms[variable].clone().power(Term::integer(exponent));
                match (exponent, c.op()) {
                    (0, Op::Add) => c.args().to_vec(),
                    (0, _) => vec![c],
                    (_, Op::Number(number)) => vec![Term::monomial(number.clone(), [power])],
                    (_, Op::Neg) => vec![Term::product([c.negated(), power]).negated()],
                    _ => vec![Term::product([c, power])],
                }
            };
            Ok(Term::sum(self.collected(f, variable, budget)?.into_iter().flat_map(member)))
        };
        if f.denominator().degree(variable) == 0 {
            return by_powers(f);
        }
        Ok(by_powers(&f.numerator().clone().into())?.over(by_powers(&f.denominator().clone().into())?))
    }
}
