//! The rational univariate representation (Rouillier, "Solving zero-dimensional systems through the rational univariate
//! representation", 1999).
//!
//! A linear form whose minimal polynomial has the degree of the quotient generates it, which proves that it separates
//! the solutions. Over Q the representation itself is lifted from its images: its numbers are about as long as those of
//! the minimal polynomial, while those of a lexicographic basis are longer by a factor of the degree.

use bombelli_arith::dense::Modulus;
use bombelli_arith::{Dense, Field};
use bombelli_engine::{Budget, Error, Random, Result};
use bombelli_polynomial::{Coefficients, Fraction, Polynomial};

use super::{Solutions, textbook};
use crate::Ground;
use crate::f4::RowField;
use crate::ground::{Found, Job, Scaled};
use crate::quotient::krylov::Form;
use crate::quotient::staircase::Staircase;
use crate::quotient::{random_element, squarefree_part};

/// So many forms are tried before multiple solutions are suspected.
const FORMS_BEFORE_RADICAL: u32 = 5;
/// So many forms are tried in a finite field, where none may separate.
const FORMS_IN_FINITE_FIELD: u32 = 200;

/// The distinct solutions of a system, one for each root of a polynomial in a new variable.
///
/// The polynomials have that variable first, and then the parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Rur<R: Ground> {
    /// The coefficients of the linear form whose value is the new variable.
    pub form: Vec<R::Element>,
    /// It is square-free and [normalized](Polynomial::normalized).
    pub minimal: Polynomial<R>,
    /// Each coordinate times the [denominator](Self::denominator).
    pub numerators: Vec<Fraction<R>>,
}

impl<R: Ground> Rur<R> {
    /// The derivative of the minimal polynomial, or 1 if there is no solution.
    pub fn denominator(&self) -> Polynomial<R> {
        if self.minimal.degree(0) == 0 { self.minimal.clone() } else { self.minimal.derivative(0) }
    }

    /// The linear form, as a polynomial in so many variables.
    pub fn linear_form(&self, variables: usize) -> Polynomial<R> {
        linear(self.minimal.ring(), variables, &self.form)
    }

    /// A polynomial in the variables of a system without parameters, at the solutions, times the denominator to the power
    /// of its degree, and times a positive constant.
    pub fn substituted(&self, f: &Polynomial<R>, budget: &Budget) -> Result<Polynomial<R>> {
        let (ring, degree, denominator) = (f.ring(), f.total_degree(), self.denominator());
        let mut terms = Vec::with_capacity(f.term_count());
        for (exponents, c) in f.terms() {
            let mut term = Fraction::from(denominator.pow(degree - exponents.iter().sum::<u64>(), budget)?.scaled(c));
            for (numerator, &exponent) in self.numerators.iter().zip(&exponents).filter(|(_, e)| **e > 0) {
                term = term.mul(&numerator.pow(&exponent.into(), budget)?, budget)?;
            }
            terms.push(term);
        }
        Ok(Fraction::sum(ring, 1, &terms, budget)?.numerator().clone())
    }
}

impl<R: Ground> Solutions<R> {
    /// The representation of the distinct solutions. In a small field no linear form may tell them apart, which is a
    /// `domain` error.
    pub fn rur(&self, budget: &Budget) -> Result<Rur<R>> {
        self.rur_within(FORMS_IN_FINITE_FIELD, budget)?.ok_or_else(|| {
            Error::domain(format!(
                "none of {FORMS_IN_FINITE_FIELD} linear forms separates the solutions in so small a field; `ext=` enlarges it"
            ))
        })
    }

    /// The representation, unless the field is finite and so many `forms` fail to separate the solutions.
    pub(super) fn rur_within(&self, forms: u32, budget: &Budget) -> Result<Option<Rur<R>>> {
        for attempt in (0..FORMS_BEFORE_RADICAL).filter(|_| self.is_modular()) {
            if let Some(rur) = by_duality(self, &self.form(attempt), budget)? {
                return Ok(Some(rur));
            }
        }
        let (simple, is_finite) = (self.simple(budget)?, !self.ring().characteristic().is_zero());
        for attempt in (0..).take_while(|&attempt| !is_finite || attempt < forms) {
            let by = if simple.is_modular() { by_duality } else { textbook::rur };
            if let Some(rur) = by(&simple, &self.form(attempt), budget)? {
                return Ok(Some(rur));
            }
        }
        Ok(None)
    }

    /// First the last variable, and then random forms with growing coefficients.
    pub(super) fn form(&self, attempt: u32) -> Vec<R::Element> {
        let (ring, variables, bound) = (self.ring(), self.variables(), 1 << (2 * attempt).min(60));
        let mut random = Random::seeded_by(&attempt);
        let coefficient = |variable| match attempt {
            0 => ring.integer(&u8::from(variable + 1 == variables).into()),
            _ => random_element(ring, bound, &mut random),
        };
        (0..variables).map(coefficient).collect()
    }

    /// Whether the representation has as many roots as there are solutions, and each root gives another solution.
    fn proves(&self, rur: &Rur<R>, budget: &Budget) -> Result<bool> {
        let vanishes = |f: &Polynomial<R>| Ok(f.div_exact(&rur.minimal, budget)?.is_some());
        let terms = rur
            .numerators
            .iter()
            .zip(&rur.form)
            .map(|(f, c)| Fraction::new(&f.numerator().scaled(c), f.denominator(), budget));
        let form = Fraction::sum(self.ring(), 1, &terms.collect::<Result<Vec<_>>>()?, budget)?;
        let variable = Fraction::from(rur.denominator().shifted_up(&[1])?);
        let mut is_proved =
            self.count == rur.minimal.degree(0).into() && vanishes(form.add(&variable.negated(), budget)?.numerator())?;
        for f in self.ideal.generators() {
            is_proved = is_proved && vanishes(&rur.substituted(f, budget)?)?;
        }
        Ok(is_proved)
    }
}

/// The linear form with these coefficients in the first variables.
pub fn linear<R: Ground>(ring: &R, variables: usize, form: &[R::Element]) -> Polynomial<R> {
    let terms: Vec<_> =
        form.iter().enumerate().map(|(k, c)| Polynomial::variable(ring, variables, k).scaled(c)).collect();
    Polynomial::sum(ring, variables, &terms)
}

/// The representation by `form`, if that is found to generate the quotient.
pub fn by_duality<R: Ground>(solutions: &Solutions<R>, form: &[R::Element], budget: &Budget) -> Result<Option<Rur<R>>> {
    let (ring, basis) = (solutions.ring(), &solutions.basis);
    let occurring: Vec<usize> = (0..form.len()).filter(|&k| !ring.is_zero(&form[k])).collect();
    let factor: Vec<R::Element> =
        std::iter::once(ring.one()).chain(occurring.iter().map(|&k| form[k].clone())).collect();
    let (_, vectors) = Staircase::of(&basis.members, &basis.order, budget, |staircase, coefficients| {
        let job = Represent { form: Form::new(staircase, &occurring, budget)?, variables: form.len() };
        ring.run(&job, &[coefficients, &[&factor]].concat(), budget)
    })?;
    let mut fractions = vectors.into_iter().map(|Scaled { mut numerators, denominator }| {
        numerators.reverse();
        (Polynomial::from_dense(&Dense::new(ring, numerators), 1, 0), Polynomial::constant(ring, 1, denominator))
    });
    let Some((minimal, leading)) = fractions.next() else { return Ok(None) };
    let leading = Fraction::from(leading);
    let numerators = fractions.map(|(f, denominator)| Fraction::new(&f, &denominator, budget)?.mul(&leading, budget));
    let rur = Rur { form: form.to_vec(), numerators: numerators.collect::<Result<_>>()?, minimal };
    Ok((!solutions.needs_proof() || solutions.proves(&rur, budget)?).then_some(rur))
}

/// The values of the variables modulo a factor of the minimal polynomial.
pub struct Residues<F: Field> {
    pub modulus: Modulus<F>,
    pub coordinates: Vec<Dense<F>>,
}

impl<F: Field> Residues<F> {
    /// From the coefficients of the monic factor, of the denominator and of each numerator, from the lowest power up.
    /// It is `None` if the denominator has no inverse.
    pub fn new(field: &F, lists: Vec<Vec<F::Element>>, budget: &Budget) -> Result<Option<Self>> {
        let polynomials: Vec<Dense<F>> = lists.into_iter().map(|list| Dense::new(field, list)).collect();
        let modulus = Modulus::new(&polynomials[0], budget)?;
        let Some(inverse) = modulus.reduce(&polynomials[1], budget)?.inverse_mod(&polynomials[0], budget)? else {
            return Ok(None);
        };
        let value = |numerator: &Dense<F>| modulus.reduce(&numerator.mul(&inverse, budget)?, budget);
        Ok(Some(Self { coordinates: polynomials[2..].iter().map(value).collect::<Result<_>>()?, modulus }))
    }
}

/// Gives the monic minimal polynomial and each numerator, from the highest power down: that way their denominators grow
/// by small factors.
struct Represent {
    form: Form,
    variables: usize,
}

impl Job for Represent {
    /// The number of distinct solutions, if the form generates the quotient.
    type Shape = Option<usize>;

    fn run<F: RowField + Coefficients>(
        &self,
        field: &F,
        tails: Vec<Vec<F::Element>>,
        budget: &Budget,
    ) -> Result<Found<Self::Shape, F::Element>> {
        let Some(found) = self.form.generator(field, tails, 0..self.variables, budget)? else {
            return Ok((None, Vec::new()));
        };
        let minimal = squarefree_part(&found.minimal, budget)?;
        let (modulus, degree) = (Modulus::new(&minimal, budget)?, minimal.degree());
        let scale = modulus.reduce(&found.reciprocal.mul(&minimal.derivative(), budget)?, budget)?;
        let falling = |f: &Dense<F>, length: usize| (0..length).rev().map(|k| f.coefficient(k)).collect();
        let mut vectors = vec![falling(&minimal, degree + 1)];
        for numerator in &found.numerators {
            vectors.push(falling(&modulus.reduce(&numerator.mul(&scale, budget)?, budget)?, degree));
        }
        Ok((Some(degree), vectors))
    }
}
