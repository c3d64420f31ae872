//! Ways to write a quotient of polynomials: as one fraction, as a sum of fractions, or through hyperbolic functions.

use std::collections::BTreeMap;

use bombelli_arith::Integers;
use bombelli_engine::egraph::Form;
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Rational, Result};
use bombelli_polynomial::{Builder, Exponents, Fraction};

use super::angles::hyperbolic;
use super::collect::{absorb_coefficient, collect};
use super::compress::{Compressor, DEPTH, MOST_PRODUCTS, compress_form, expanded_length};
use crate::algebra::{Poly, Ratio};
use crate::context::Context;

/// Partial fractions are sought for polynomials of at most this many terms, within this many steps.
const MOST_FOR_FRACTIONS: usize = 40;
const FRACTION_STEPS: u64 = 500_000;
/// A numerator is split by its parameters into at most this many fractions.
const MOST_GROUPS: usize = 6;

impl Compressor<'_> {
    /// Ways to write a ratio in lowest terms.
    pub fn ratio(&mut self, cx: &mut Context<'_>, ratio: &Ratio) -> Result<Vec<Form>> {
        let (denominator, ring) = (ratio.denominator(), self.ring);
        let numerator = ratio.times(&denominator)?;
        let (above, below) = (self.product(cx, &numerator)?, self.product(cx, &denominator)?);
        let quotient = cx.forms.divide(above, below);
        let mut found = vec![absorb_coefficient(cx, quotient)];
        let length = |side: &Ratio| expanded_length(side.factors.iter().map(|(f, n)| (f.term_count(), *n)));
        if length(&numerator).max(length(&denominator)) > MOST_PRODUCTS || ratio.factors.is_empty() {
            return Ok(found);
        }
        let (top, bottom) = (ring.numerator(&numerator, cx.budget)?, ring.numerator(&denominator, cx.budget)?);
        if !denominator.is_number() {
            found.extend(self.mixed_fraction(cx, &top, &bottom, below)?);
            found.extend(self.partial_fractions(cx, &top, &bottom, &denominator)?);
            if self.depth == 0 {
                self.depth += 1;
                found.extend(self.by_parameters(cx, &top, &bottom, &denominator)?);
                self.depth -= 1;
            }
        }
        if !ring.exponentials.is_empty() {
            found.extend(self.through_hyperbolic(cx, ratio)?);
            found.extend(
                self.through_hyperbolic(cx, &Ratio::new(&top).times(&Ratio::new(&bottom).raised(-1, cx.budget)?)?)?,
            );
        }
        Ok(found)
    }

    fn through_hyperbolic(&mut self, cx: &mut Context<'_>, ratio: &Ratio) -> Result<Option<Form>> {
        let mut factors = vec![self.ring.monomial_form(cx.forms, &ratio.unit, ratio.monomial.iter().copied())];
        let mut changed = false;
        for (f, n) in &ratio.factors {
            let parts = match hyperbolic(cx, self.ring, f) {
                Some((centre, sum)) => {
                    changed = true;
                    [centre, compress_form(cx, sum, self.depth + DEPTH / 2)?]
                }
                None => [Form::ONE, self.polynomial(cx, f)?],
            };
            factors.extend(parts.map(|part| cx.forms.raise(part, Rational::whole(*n))));
        }
        Ok(changed.then(|| cx.forms.product(&factors)))
    }

    /// The sum of one fraction for each monomial in the generators that only the numerator has, where each may cancel.
    fn by_parameters(
        &mut self,
        cx: &mut Context<'_>,
        top: &Poly,
        bottom: &Poly,
        denominator: &Ratio,
    ) -> Result<Option<Form>> {
        let (ring, mut is_parameter): (_, Vec<bool>) =
            (self.ring, bottom.degrees().iter().map(|&degree| degree == 0).collect());
        let waves = ring.waves.iter().flat_map(|wave| [wave.sine, wave.cosine]);
        waves.chain(ring.exponentials.iter().map(|own| own.0)).for_each(|variable| is_parameter[variable] = false);
        if top.term_count() > MOST_FOR_FRACTIONS || denominator.factors.is_empty() && ring.exponentials.is_empty() {
            return Ok(None);
        }
        let mut groups: BTreeMap<Exponents, Builder<Integers>> = BTreeMap::new();
        for (exponents, c) in top.terms() {
            let key =
                exponents.iter().zip(&is_parameter).map(|(&n, &is_parameter)| n * u64::from(is_parameter)).collect();
            groups.entry(key).or_insert_with(|| Builder::new(&Integers, ring.len())).push(&exponents, c.clone());
        }
        if !(2..=MOST_GROUPS).contains(&groups.len()) {
            return Ok(None);
        }
        let (reciprocal, mut members) = (denominator.raised(-1, cx.budget)?, Vec::new());
        for group in groups.into_values() {
            let lowest = ring.lowest_terms(&Ratio::new(&group.finish()).times(&reciprocal)?, cx.budget)?;
            members.extend(self.ratio(cx, &lowest)?.into_iter().reduce(|a, b| cx.shorter(a, b)));
        }
        let sum = cx.forms.sum(&members);
        collect(cx, sum).map(Some)
    }

    /// The partial fractions in each of a few variables, where they bring no new denominator, which might be 0.
    fn partial_fractions(
        &mut self,
        cx: &mut Context<'_>,
        top: &Poly,
        bottom: &Poly,
        known: &Ratio,
    ) -> Result<Vec<Form>> {
        let splits = |&variable: &usize| {
            let powers = known.factors.iter().filter(|(f, _)| f.degree(variable) > 0).map(|(_, n)| *n).sum::<i64>();
            powers > 0 && (powers + known.monomial[variable] > 1 || top.degree(variable) >= bottom.degree(variable))
        };
        let is_known = |ratio: &Ratio| {
            ratio.monomial.iter().zip(&known.monomial).all(|(&own, &other)| own == 0 || other > 0)
                && ratio.factors.iter().all(|(f, _)| known.factors.iter().any(|(other, _)| other == f))
        };
        let (ring, mut found) = (self.ring, Vec::new());
        let worthwhile =
            (2..=MOST_FOR_FRACTIONS).contains(&top.term_count()) && bottom.term_count() <= MOST_FOR_FRACTIONS;
        'variables: for variable in (0..ring.len()).filter(|_| worthwhile).filter(splits).take(2) {
            let apart =
                cx.budget.attempt(FRACTION_STEPS, |part| Fraction::new(top, bottom, part)?.apart(variable, part))?;
            let Some(apart) = apart else { break };
            let mut members = Vec::new();
            for (coefficient, f, n) in apart.parts.into_iter().chain([(apart.polynomial, bottom.clone(), 0)]) {
                let below = ring.factor(coefficient.denominator(), cx.budget)?;
                if !is_known(&below) || coefficient.numerator().term_count() >= top.term_count() {
                    continue 'variables;
                }
                let below = below.times(&Ratio::new(&f).raised(n as i64, cx.budget)?)?;
                let (above, below) = (self.polynomial(cx, coefficient.numerator())?, self.product(cx, &below)?);
                members.push(cx.forms.divide(above, below));
            }
            let sum = cx.forms.sum(&members);
            found.push(collect(cx, sum)?);
        }
        Ok(found)
    }

    /// The quotient as a sum: term by term over a monomial, and otherwise a polynomial and a remainder over `below`.
    fn mixed_fraction(&mut self, cx: &mut Context<'_>, top: &Poly, bottom: &Poly, below: Form) -> Result<Option<Form>> {
        if top.term_count() > 64 || top.is_zero() || bottom.is_zero() {
            return Ok(None);
        }
        if bottom.term_count() == 1 {
            let (sum, below) = (self.ring.polynomial_form(cx.forms, top), self.ring.polynomial_form(cx.forms, bottom));
            let members: Vec<Form> =
                cx.forms.members(sum).iter().map(|&member| cx.forms.divide(member, below)).collect();
            let sum = cx.forms.sum(&members);
            return collect(cx, sum).map(Some);
        }
        // Any term of the denominator may lead the division, and a step is kept if it shortens the remainder.
        let (mut quotient, mut rest) = (Poly::zero(&Integers, top.variables()), top.clone());
        'shorten: while rest.term_count() > 1 && rest.term_count() * bottom.term_count() <= 256 {
            for (exponents, c) in rest.clone().terms() {
                for (own, d) in [0, bottom.term_count() - 1].map(|k| (bottom.exponents(k), &bottom.coefficients()[k])) {
                    let shift: Option<Exponents> = exponents.iter().zip(&own).map(|(a, b)| a.checked_sub(*b)).collect();
                    let Some(step) = shift.zip(c.div_exact(d)).map(|(shift, c)| Poly::monomial(&Integers, &shift, c))
                    else {
                        continue;
                    };
                    let shorter = &rest - &step.mul(bottom, cx.budget)?;
                    if shorter.term_count() < rest.term_count() {
                        (quotient, rest) = (&quotient + &step, shorter);
                        continue 'shorten;
                    }
                }
            }
            break;
        }
        if quotient.is_zero() {
            return Ok(None);
        }
        let (whole, rest) = (self.polynomial(cx, &quotient)?, self.polynomial(cx, &rest)?);
        let fraction = cx.forms.divide(rest, below);
        Ok(Some(cx.forms.add(whole, fraction)))
    }
}
