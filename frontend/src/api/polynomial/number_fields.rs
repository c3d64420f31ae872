//! Norms, traces, minimal polynomials, primitive elements and splitting fields.

use bombelli_arith::{Integers, WideField, WordField};
use bombelli_engine::{Budget, Error, Integer, Result, Term};
use bombelli_polynomial::{Coefficients as Algebra, Fraction, Generators, Polynomial, Tower};
use bombelli_real::Algebraic;

use crate::coefficient_ring::{CoefficientRing, integral, with_ring};
use crate::{Coefficients, Expr, Query, print};

/// A number field as `Q[t]/(minpoly)`, with some of its elements.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NumberField {
    /// The primitive minimal polynomial of `t`.
    pub minpoly: Expr,
    /// The roots that were asked for, as polynomials in `t`.
    pub roots: Vec<Expr>,
}

impl NumberField {
    fn of(tower: &Tower, variable: &Expr) -> Result<Self> {
        let t = Term::variable(variable.name()?.clone());
        let (polynomials, elements) = (Generators::new(vec![t.clone()]), Generators::new(Vec::new()).adjoining(&t));
        Ok(Self {
            minpoly: Expr::wrap(polynomials.term(&Polynomial::from_dense(tower.field.minimal_polynomial(), 1, 0))),
            roots: Expr::wrap_all(
                tower.roots.iter().map(|root| elements.term(&Polynomial::constant(&tower.field, 0, root.clone()))),
            ),
        })
    }
}

/// The product of the conjugates of an element of the extension, or of a polynomial over it.
pub fn norm(term: &Expr) -> Query<'_, Expr, Coefficients> {
    over_conjugates(term, true)
}

/// The sum of the conjugates of an element of the extension, or of a polynomial over it.
pub fn trace(term: &Expr) -> Query<'_, Expr, Coefficients> {
    over_conjugates(term, false)
}

fn over_conjugates(term: &Expr, multiply: bool) -> Query<'_, Expr, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, term) = (CoefficientRing::new(&options, budget)?, term.term()?);
        if chosen.root().is_none() {
            return Err(Error::domain("norms and traces need an extension"));
        }
        let generators = chosen.generators([term]);
        with_ring!(chosen, ring => {
            let f = generators.scaled_polynomial(ring, term, budget)?;
            let (numerator, denominator) = if multiply { f.numerator().norm(budget)? } else { f.numerator().trace(budget)? };
            let denominator = Polynomial::constant(&Integers, generators.count(), denominator);
            Ok(Expr::wrap(generators.fraction_term(&Fraction::new(&numerator.reduce(ring), &denominator.reduce(ring), budget)?)))
        })
    })
}

/// The minimal polynomial of a number built from radicals and `root`, or of an element of the extension. It is
/// primitive over Q, and monic over a finite field.
pub fn minpoly<'a>(number: &'a Expr, variable: &'a Expr) -> Query<'a, Expr, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, number) = (CoefficientRing::new(&options, budget)?, number.term()?);
        let x = Generators::new(vec![Term::variable(variable.name()?.clone())]);
        if matches!(chosen, CoefficientRing::Rational) {
            let not_algebraic =
                || Error::domain(format!("{} is not built from numbers, radicals and `root`", print::quoted(number)));
            let minimal = Algebraic::from_term(number, budget)?.ok_or_else(not_algebraic)?.minimal_polynomial();
            return Ok(Expr::wrap(x.term(&Polynomial::from_dense(&minimal, 1, 0))));
        }
        let (characteristic, p) =
            with_ring!(chosen, ring => characteristic_polynomial(ring, &chosen.generators([]), number, budget)?);
        Ok(Expr::wrap(match p.to_u64() {
            Some(0) => radical(&x, &characteristic, budget)?,
            Some(word) => radical(&x, &characteristic.reduce(&WordField::new(word)), budget)?,
            None => radical(&x, &characteristic.reduce(&WideField::prime(&p)), budget)?,
        }))
    })
}

/// A multiple of the norm of `x - element`, and the characteristic of the field.
fn characteristic_polynomial<R: Algebra>(
    ring: &R,
    none: &Generators,
    element: &Term,
    budget: &Budget,
) -> Result<(Polynomial<Integers>, Integer)> {
    let element = Polynomial::constant(ring, 1, none.polynomial(ring, element, budget)?.leading_coefficient());
    Ok(((&Polynomial::variable(ring, 1, 0) - &element).norm(budget)?.0, ring.characteristic()))
}

/// The irreducible polynomial of which `power` is a power.
fn radical<R: Algebra>(x: &Generators, power: &Polynomial<R>, budget: &Budget) -> Result<Term> {
    Ok(x.term(&power.squarefree(budget)?.factors[0].0))
}

/// A field with one root of each polynomial, in order. Each brings one new variable, and may use the earlier ones.
pub fn primitive_element<'a>(polynomials: &'a [Expr], variable: &'a Expr) -> Query<'a, NumberField> {
    Query::new(move |(), budget| {
        let (mut tower, mut names) = (Tower::default(), Vec::<Term>::new());
        for m in &Expr::terms(polynomials)? {
            let generators = Generators::starting_with(&names, [m]);
            let Some([new]) =
                generators.terms().get(names.len()..).filter(|new| new.iter().all(|term| term.as_variable().is_some()))
            else {
                return Err(Error::domain(format!(
                    "each polynomial must bring exactly one new variable, and {} does not",
                    print::quoted(m)
                )));
            };
            let values: Vec<_> = tower.roots.iter().cloned().enumerate().collect();
            let f = generators
                .scaled_polynomial(&Integers, m, budget)?
                .numerator()
                .reduce(&tower.field)
                .evaluate(&values, budget)?;
            if f.is_constant() {
                return Err(Error::domain(format!(
                    "{} is constant at the earlier roots, so it defines no root",
                    print::quoted(m)
                )));
            }
            tower.adjoin(&f.to_dense(names.len(), budget)?, budget)?;
            names.push(new.clone());
        }
        NumberField::of(&tower, variable)
    })
}

/// The least field over which a polynomial in `x` that is not 0 splits, with its distinct roots.
pub fn splitting_field<'a>(f: &'a Expr, x: &'a Expr, variable: &'a Expr) -> Query<'a, NumberField> {
    Query::new(move |(), budget| match integral(f.term()?, &Term::variable(x.name()?.clone()), budget)? {
        f if f.is_zero() => Err(Error::domain("the polynomial 0 has no splitting field")),
        f => NumberField::of(&Tower::splitting(&f, budget)?, variable),
    })
}
