//! Terms to polynomials and fractions, and back.

mod expand;
mod factored;
mod normal_form;

use std::sync::Arc;

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Error, HashMap, HashSet, Integer, Op, Rational, Result, Term};

pub use factored::{Factored, product_term};
pub use normal_form::NormalForm;

use crate::{Coefficients, Fraction, Polynomial};

/// The terms that play the variables of polynomials: variables proper, and subterms such as `sin(x)` or `x^(1/2)`.
#[derive(Clone, Debug)]
pub struct Generators {
    terms: Arc<[Term]>,
    positions: HashMap<Term, usize>,
    /// The variable that names the root that the coefficient ring adjoins.
    root: Option<Term>,
}

/// The operands of a rational operation, and nothing for a number or a generator.
fn operands(term: &Term) -> &[Term] {
    match term.op() {
        Op::Add | Op::Mul | Op::Neg | Op::Div => term.constituents(),
        Op::Pow if term.args()[1].as_integer().is_some() => &term.args()[..1],
        _ => &[],
    }
}

impl Generators {
    /// Exactly these distinct generators, in this order.
    pub fn new(terms: Vec<Term>) -> Self {
        Self { positions: terms.iter().cloned().zip(0..).collect(), terms: terms.into(), root: None }
    }

    /// The generators that occur in `terms`, in canonical order.
    pub fn of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Self {
        Self::starting_with(&[], terms)
    }

    /// The distinct generators `first`, then in canonical order the others that occur in `terms`.
    pub fn starting_with<'a>(first: &[Term], terms: impl IntoIterator<Item = &'a Term>) -> Self {
        let mut seen: HashSet<&Term> = first.iter().collect();
        let leaves = Term::post_order(terms, operands).into_iter().filter(|term| Self::is_generator(term));
        let mut others: Vec<Term> = leaves.filter(|term| seen.insert(term)).cloned().collect();
        others.sort();
        Self::new(first.iter().cloned().chain(others).collect())
    }

    /// Whether `term` is no number, and not made by a rational operation.
    pub fn is_generator(term: &Term) -> bool {
        operands(term).is_empty() && term.as_number().is_none()
    }

    /// The same without `root`, which from now on stands for the element that the coefficient ring adjoins.
    #[must_use]
    pub fn adjoining(&self, root: &Term) -> Self {
        Self {
            root: Some(root.clone()),
            ..Self::new(self.terms.iter().filter(|term| *term != root).cloned().collect())
        }
    }

    /// Exactly these distinct generators, with the same adjoined root.
    #[must_use]
    pub fn with_terms(&self, terms: Vec<Term>) -> Self {
        Self { root: self.root.clone(), ..Self::new(terms) }
    }

    /// The generators. Each one's position is its variable in polynomials.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The number of generators.
    pub fn count(&self) -> usize {
        self.terms.len()
    }

    /// The position of a generator.
    pub fn position(&self, term: &Term) -> Option<usize> {
        self.positions.get(term).copied()
    }

    /// The rational function that `term` stands for. Over Q, the fastest ring to ask for is Z.
    ///
    /// A formula, a subterm that is no generator here, and a denominator that is 0 in `ring` are `domain` errors.
    pub fn fraction<R: Coefficients>(&self, ring: &R, term: &Term, budget: &Budget) -> Result<Fraction<R>> {
        let n = self.count();
        let constant = |value| Polynomial::constant(ring, n, value);
        let children = |term| if NormalForm::of(term).is_some() { &[] } else { operands(term) };
        let mut linear: Vec<Polynomial<R>> = Vec::new();
        term.fold_over(children, budget, |term, values: Vec<Fraction<R>>| {
            if matches!(term.op(), Op::Mul | Op::Pow) {
                values.iter().for_each(|value| value.note_if_linear(&mut linear));
            }
            budget.spend(200 + 4 * n as u64)?;
            if let Some(form) = NormalForm::of(term) {
                return form.fraction(self, ring, budget);
            }
            match (term.op(), &values[..]) {
                (Op::Number(q), _) if q.is_integer() => Ok(constant(ring.integer(q.numer())).into()),
                (Op::Number(q), _) => {
                    Fraction::new(&constant(ring.integer(q.numer())), &constant(ring.integer(q.denom())), budget)
                }
                (Op::Add, _) => Fraction::sum_knowing(ring, n, &values, &linear, budget),
                (Op::Mul, _) => Fraction::product(ring, n, &values, budget),
                (Op::Neg, [a]) => Ok(a.negated()),
                (Op::Div, [a, b]) => a.mul(&b.reciprocal()?, budget),
                (Op::Pow, [a]) => {
                    a.pow(term.args()[1].as_integer().expect("only integer powers have an operand"), budget)
                }
                _ => Ok(self.generator(ring, term)?.into()),
            }
        })
    }

    /// The [fraction](Self::fraction) for a polynomial in one generator, which must not stand in the denominator.
    pub fn fraction_in<R: Coefficients>(
        &self,
        ring: &R,
        term: &Term,
        variable: usize,
        budget: &Budget,
    ) -> Result<Fraction<R>> {
        let fraction = self.fraction(ring, term, budget)?;
        if fraction.denominator().degree(variable) == 0 { Ok(fraction) } else { Err(self.in_denominator(variable)) }
    }

    /// The [fraction](Self::fraction) for a polynomial: its denominator is a constant, and 1 over a field.
    pub fn scaled_polynomial<R: Coefficients>(&self, ring: &R, term: &Term, budget: &Budget) -> Result<Fraction<R>> {
        let fraction = self.fraction(ring, term, budget)?;
        fraction
            .denominator()
            .occurring()
            .first()
            .map_or_else(|| Ok(fraction.clone()), |&variable| Err(self.in_denominator(variable)))
    }

    /// The polynomial that `term` stands for. A denominator that is left is a `domain` error.
    pub fn polynomial<R: Coefficients>(&self, ring: &R, term: &Term, budget: &Budget) -> Result<Polynomial<R>> {
        match self.scaled_polynomial(ring, term, budget)? {
            fraction if fraction.denominator().is_one() => Ok(fraction.numerator().clone()),
            _ => Err(Error::domain("a polynomial with integer coefficients is needed, and this one has fractions")),
        }
    }

    /// The error for a generator that stands in a denominator.
    pub fn in_denominator(&self, variable: usize) -> Error {
        Error::domain(format!(
            "a polynomial is needed, but {} stands in a denominator",
            describe(&self.terms[variable])
        ))
    }

    fn generator<R: Coefficients>(&self, ring: &R, term: &Term) -> Result<Polynomial<R>> {
        match (self.position(term), ring.adjoined().filter(|_| self.root.as_ref() == Some(term))) {
            _ if term.is_formula() => Err(Error::domain("a polynomial is needed, and this is a formula")),
            (Some(position), _) => Ok(Polynomial::variable(ring, self.count(), position)),
            (None, Some(root)) => Ok(Polynomial::constant(ring, self.count(), root)),
            (None, None) => {
                Err(Error::domain(format!("{} is not among the variables of the polynomial", describe(term))))
            }
        }
    }

    /// The expanded term for a polynomial. It stays packed, and prints in canonical order whatever the order here.
    pub fn term<R: Coefficients>(&self, f: &Polynomial<R>) -> Term {
        let (numerator, denominator) = R::written(f);
        NormalForm::term(self.terms.iter().chain(&self.root), &numerator, denominator)
    }

    /// The expanded term for an integer polynomial over a positive denominator.
    pub fn term_over(&self, numerator: &Polynomial<Integers>, denominator: &Integer) -> Term {
        NormalForm::term(self.terms.iter(), numerator, denominator.clone())
    }

    /// The term for a fraction: one expanded polynomial where the denominator is a number, else a quotient of two.
    pub fn fraction_term<R: Coefficients>(&self, f: &Fraction<R>) -> Term {
        let (numerator, denominator) = (self.term(f.numerator()), self.term(f.denominator()));
        match denominator.as_integer() {
            Some(integer) if !integer.is_one() => {
                NormalForm::term(self.terms.iter(), &R::written(f.numerator()).0, integer.clone())
            }
            _ => numerator.over(denominator),
        }
    }
}

/// `coefficient*above/below`. Where there is a denominator anyway, the coefficient's goes there too.
fn quotient(coefficient: &Rational, above: Vec<Term>, below: Vec<Term>) -> Term {
    if below.is_empty() {
        return Term::monomial(coefficient.clone(), above);
    }
    let numerator = Term::monomial(coefficient.numer().abs().into(), above);
    let quotient = Term::node(Op::Div, [numerator, Term::monomial(coefficient.denom().clone().into(), below)]);
    if coefficient.numer().is_negative() { quotient.negated() } else { quotient }
}

/// A generator's name for messages, with its arguments left out.
fn describe(term: &Term) -> String {
    match term.op() {
        Op::Pow => "a power with an exponent that is no integer".to_owned(),
        op if term.args().is_empty() => format!("`{op}`"),
        op => format!("`{op}(...)`"),
    }
}

#[cfg(test)]
mod tests {
    use bombelli_arith::{Integers, Rationals};
    use bombelli_engine::{Integer, Random};

    use super::*;
    use crate::testing::random_polynomial;

    #[test]
    fn terms_read_back_packed_and_unfolded() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("convert"));
        let generators = Generators::new(["z", "x10", "x2"].map(Term::variable).into());
        for terms in [0, 1, 2, 30] {
            let f = random_polynomial(3, 3, terms, 4, &mut random).over(&Integer::from(6));
            let packed = generators.term(&f);
            let unfolded = Term::node(packed.op().clone(), packed.args().to_vec());
            assert_eq!(packed, unfolded);
            for term in [packed, unfolded] {
                assert_eq!(generators.polynomial(&Rationals, &term, &budget), Ok(f.clone()));
                assert_eq!(generators.fraction_term(&generators.fraction(&Integers, &term, &budget).unwrap()), term);
            }
        }
    }
}
