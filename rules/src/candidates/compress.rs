//! The shortest way that a small search finds to write a rational function.
//!
//! A polynomial is factored, split into parts with no variable in common, split by a frequent variable, or completed to
//! a power, and the parts are treated likewise. Each way is measured as it would print.

use bombelli_arith::{Integers, Rationals};
use bombelli_engine::egraph::{Form, Head};
use bombelli_engine::number::RationalExt;
use bombelli_engine::{HashMap, Integer, Rational, Result};
use bombelli_polynomial::{Builder, Exponents};

use super::angles::{contract, fourier, hyperbolic};
use super::collect::{absorb_coefficient, collect};
use crate::algebra::{Poly, Ratio, Ring, Wave};
use crate::context::Context;

/// A polynomial with up to so many terms is split by so many variables in turn. A longer one is only collected.
const BRANCHING: [(usize, usize); 3] = [(8, 3), (24, 2), (400, 1)];
/// Powers are completed up to this one, and a stray term is looked for among at most this many.
const MOST_COMPLETED: u64 = 32;
const MOST_FOR_STRAYS: usize = 10;
/// The search goes no deeper than this, which bounds the recursion.
const DEPTH: u32 = 24;
/// Factors are multiplied together on trial while their terms make at most this many products.
const MOST_PRODUCTS: f64 = 3000.0;

pub(super) struct Compressor<'a> {
    ring: &'a Ring,
    known: HashMap<Poly, Form>,
    depth: u32,
}

/// The terms of `f` that `keep` accepts by their positions.
fn part(f: &Poly, keep: impl Fn(usize) -> bool) -> Poly {
    let coefficient = |(term, c): (usize, &Integer)| if keep(term) { c.clone() } else { Integer::ZERO };
    f.with_coefficients(&Integers, f.coefficients().iter().enumerate().map(coefficient).collect())
}

/// A bound on the terms of a product of powers: the number of ways to choose them.
pub(super) fn expanded_length(powers: impl Iterator<Item = (usize, i64)>) -> f64 {
    let choices =
        |terms: usize, n: i64| (1..terms.min(64)).fold(1.0, |count, k| count * (n as f64 + k as f64) / k as f64);
    powers.map(|(terms, n)| if n == 1 { terms as f64 } else { choices(terms, n) }).product()
}

impl<'a> Compressor<'a> {
    pub fn new(ring: &'a Ring) -> Self {
        Self { ring, known: HashMap::default(), depth: 0 }
    }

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

    /// A product of powers of irreducible polynomials, with some or all of them multiplied out where that is shorter.
    fn product(&mut self, cx: &mut Context<'_>, product: &Ratio) -> Result<Form> {
        let ring = self.ring;
        let mut factors = Vec::new();
        for (f, n) in &product.factors {
            factors.push((f.clone(), *n, self.unfactored(cx, f)?));
        }
        let assemble = |cx: &mut Context<'_>, factors: &[(Poly, i64, Form)]| {
            let mut powers: Vec<Form> =
                factors.iter().map(|(_, n, form)| cx.forms.raise(*form, Rational::whole(*n))).collect();
            powers.push(ring.monomial_form(cx.forms, &product.unit, product.monomial.iter().copied()));
            let product = cx.forms.product(&powers);
            absorb_coefficient(cx, product)
        };
        let mut best = assemble(cx, &factors);
        while factors.len() > 1 && factors.len() <= 8 && self.merge_pair(cx, &mut factors)? {
            let merged = assemble(cx, &factors);
            best = cx.shorter(best, merged);
        }
        let has_monomial = product.monomial.iter().any(|&n| n != 0);
        let pieces = product.factors.iter().map(|(_, n)| n).sum::<i64>() + i64::from(has_monomial);
        let related = !ring.waves.is_empty() && product.monomial.iter().sum::<i64>() > 1;
        let length = expanded_length(product.factors.iter().map(|(f, n)| (f.term_count(), *n)));
        if (pieces > 1 || related) && length <= MOST_PRODUCTS {
            let whole = ring.numerator(product, cx.budget)?;
            if 2 * whole.term_count() as u64 <= cx.forms.size(best) + 4 {
                let expanded = self.unfactored(cx, &whole)?;
                best = cx.shorter(best, expanded);
            }
        }
        Ok(best)
    }

    /// Multiplies out two factors with one exponent whose product is shorter than the two, if there are any.
    fn merge_pair(&mut self, cx: &mut Context<'_>, factors: &mut Vec<(Poly, i64, Form)>) -> Result<bool> {
        for (i, j) in (0..factors.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let ((f, m, a), (g, n, b)) = (&factors[i], &factors[j]);
            if m != n || (f.term_count() * g.term_count()) as f64 > MOST_PRODUCTS {
                continue;
            }
            let product = self.ring.reduce(f.mul(g, cx.budget)?, cx.budget)?;
            if product.term_count() < f.term_count() + g.term_count() {
                let form = self.unfactored(cx, &product)?;
                if cx.forms.unsigned_size(form) <= cx.forms.unsigned_size(*a).saturating_add(cx.forms.unsigned_size(*b))
                {
                    factors[i] = (product, *m, form);
                    factors.remove(j);
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// A short form of any polynomial.
    pub fn polynomial(&mut self, cx: &mut Context<'_>, f: &Poly) -> Result<Form> {
        if f.term_count() <= 1 {
            return Ok(self.ring.polynomial_form(cx.forms, f));
        }
        let factored = self.ring.factor(f, cx.budget)?;
        self.product(cx, &factored)
    }

    /// A short form of a polynomial that is not a product of its own factors.
    fn unfactored(&mut self, cx: &mut Context<'_>, f: &Poly) -> Result<Form> {
        if let Some(&form) = self.known.get(f) {
            return Ok(form);
        }
        cx.budget.spend(512 + f.term_count() as u64 * (64 + 4 * self.ring.len() as u64))?;
        let expanded = self.ring.polynomial_form(cx.forms, f);
        let mut best = collect(cx, expanded)?;
        // A part of the search that comes back to this polynomial finds the plain form.
        self.known.insert(f.clone(), best);
        if self.depth < DEPTH && f.total_degree() > 1 {
            self.depth += 1;
            let found = self.search(cx, f, expanded);
            self.depth -= 1;
            best = found?.into_iter().fold(best, |best, form| cx.shorter(best, form));
            self.known.insert(f.clone(), best);
        }
        Ok(best)
    }

    fn search(&mut self, cx: &mut Context<'_>, f: &Poly, expanded: Form) -> Result<Vec<Form>> {
        let degrees = f.degrees();
        let waves: Vec<Wave> =
            self.ring.waves.iter().filter(|wave| degrees[wave.sine] + degrees[wave.cosine] > 0).copied().collect();
        let mut found = self.through_angles(cx, f, expanded, &waves)?;
        let Some(&(_, branches)) = BRANCHING.iter().find(|(terms, _)| f.term_count() <= *terms) else {
            return Ok(found);
        };
        if f.term_count() < 3 {
            return Ok(found);
        }
        let parts = self.independent_parts(f);
        let is_split = parts.is_some();
        if let Some(parts) = parts {
            found.extend(self.sums_of_parts(cx, f, parts)?);
        }
        let uses = |variable: usize| (0..f.term_count()).filter(|&term| f.exponent(term, variable) > 0).count();
        let is_wave = |variable: usize| waves.iter().any(|wave| wave.sine == variable || wave.cosine == variable);
        let mut variables: Vec<(usize, usize)> = f
            .occurring()
            .into_iter()
            .map(|v| (uses(v), v))
            .filter(|&(count, _)| count > 1 && count < f.term_count())
            .collect();
        // The other generators go first, which leaves the trigonometric coefficients whole.
        variables.sort_by_key(|&(count, variable)| (is_wave(variable), std::cmp::Reverse(count)));
        let branches = if self.depth > 2 { 1 } else { branches };
        for &(_, variable) in variables.iter().take(if is_split { 0 } else { branches }) {
            let with = part(f, |term| f.exponent(term, variable) > 0);
            found.push(self.sum(cx, &[f - &with, with])?);
            if degrees[variable] > 1 {
                let powers: Vec<u64> = f.collected(variable).iter().map(|(n, _)| *n).collect();
                let parts: Vec<Poly> =
                    powers.iter().map(|&n| part(f, |term| f.exponent(term, variable) == n)).collect();
                found.push(self.sum(cx, &parts)?);
            }
        }
        for variable in variables.iter().map(|&(_, variable)| variable).filter(|&v| degrees[v] > 1).take(branches + 1) {
            for root in (2..=degrees[variable].min(MOST_COMPLETED)).filter(|root| degrees[variable] % root == 0) {
                found.extend(self.completed_power(cx, f, variable, root)?);
            }
        }
        // All terms but one may have a factor in common.
        let (ring, has_strays) =
            (self.ring, self.depth == 1 && !is_split && (4..=MOST_FOR_STRAYS).contains(&f.term_count()));
        for stray in (0..f.term_count()).filter(|_| has_strays) {
            let rest = part(f, |term| term != stray);
            if ring.factor(&rest, cx.budget)?.factors.iter().map(|(_, n)| n).sum::<i64>() > 1 {
                found.push(self.sum(cx, &[f - &rest, rest])?);
            }
        }
        Ok(found)
    }

    fn sum(&mut self, cx: &mut Context<'_>, parts: &[Poly]) -> Result<Form> {
        let members = parts.iter().map(|part| self.polynomial(cx, part)).collect::<Result<Vec<Form>>>()?;
        let sum = cx.forms.sum(&members);
        collect(cx, sum)
    }

    /// The parts, without the constant, if there are several that share no generator or angle.
    fn independent_parts(&self, f: &Poly) -> Option<Vec<Poly>> {
        let mut owner: Vec<usize> = (0..self.ring.len()).collect();
        self.ring.waves.iter().for_each(|wave| owner[wave.sine] = wave.cosine);
        let mut leaders = Vec::new();
        for (exponents, _) in f.terms() {
            let mut variables = (0..owner.len()).filter(|&variable| exponents[variable] > 0);
            let leader = variables.next();
            for variable in variables {
                let (from, to) = (owner[variable], owner[leader?]);
                owner.iter_mut().filter(|own| **own == from && from != to).for_each(|own| *own = to);
            }
            leaders.push(leader);
        }
        let group = |term: usize| leaders[term].map(|leader| owner[leader]);
        let mut groups: Vec<usize> = (0..f.term_count()).filter_map(group).collect();
        groups.sort_unstable();
        groups.dedup();
        (groups.len() > 1).then(|| groups.iter().map(|&own| part(f, |term| group(term) == Some(own))).collect())
    }

    /// The sum of the parts, with the constant alone, or joined to one of them.
    fn sums_of_parts(&mut self, cx: &mut Context<'_>, f: &Poly, mut parts: Vec<Poly>) -> Result<Vec<Form>> {
        let constant = parts.iter().fold(f.clone(), |rest, part| &rest - part);
        let mut found = Vec::new();
        for k in (0..parts.len().min(6)).filter(|_| !constant.is_zero()) {
            if parts[k].total_degree() > 1 {
                let mut joined = parts.clone();
                joined[k] = &parts[k] + &constant;
                found.push(self.sum(cx, &joined)?);
            }
        }
        parts.push(constant);
        found.push(self.sum(cx, &parts)?);
        Ok(found)
    }

    /// `lead*base^root + rest`, where the base is the approximate root in `variable`, if the rest is much shorter.
    fn completed_power(&mut self, cx: &mut Context<'_>, f: &Poly, variable: usize, root: u64) -> Result<Option<Form>> {
        let (count, degree, lead) = (f.variables(), f.degree(variable), f.leading_in(variable));
        let power = |n: u64| Poly::variable(&Integers, count, variable).pow(n, cx.budget).map(|f| f.reduce(&Rationals));
        let (whole, leading, step) = (f.reduce(&Rationals), lead.reduce(&Rationals), degree / root);
        let mut base = power(step)?;
        let mut rest = &whole - &leading.mul(&power(degree)?, cx.budget)?;
        while !rest.is_zero() && rest.degree(variable) + step >= degree {
            let Some(shift) = rest.leading_in(variable).div_exact(&leading, cx.budget)? else { break };
            let shift = shift.mul(&power(rest.degree(variable) + step - degree)?, cx.budget)?;
            base = &base + &shift.scaled(&Rational::ratio(1, root));
            if expanded_length([(base.term_count(), root as i64)].into_iter()) > (8 * f.term_count()) as f64 {
                return Ok(None);
            }
            rest = &whole - &leading.mul(&base.pow(root, cx.budget)?, cx.budget)?;
        }
        if base.term_count() == 1 || rest.term_count() + 1 >= f.term_count() {
            return Ok(None);
        }
        let ((base, scale), (rest, denominator)) = (base.clear_denominators(), rest.clear_denominators());
        let [lead, base, rest] =
            [self.polynomial(cx, &lead)?, self.polynomial(cx, &base)?, self.polynomial(cx, &rest)?];
        let factors =
            [cx.forms.number(Rational::ratio(1, scale.pow(root))), lead, cx.forms.raise(base, Rational::whole(root))];
        let power = cx.forms.product(&factors);
        let (power, rest) = (absorb_coefficient(cx, power), cx.forms.scale(&Rational::ratio(1, denominator), rest));
        Ok(Some(cx.forms.add(power, rest)))
    }

    fn through_angles(&mut self, cx: &mut Context<'_>, f: &Poly, expanded: Form, waves: &[Wave]) -> Result<Vec<Form>> {
        let (mut found, mut sparsest) = (Vec::new(), f.clone());
        for wave in waves.iter().filter(|wave| f.degree(wave.cosine) > 1 && f.degree(wave.cosine) <= 32) {
            let other = self.in_sines(cx, &sparsest, wave)?;
            sparsest = if other.term_count() < sparsest.term_count() { other } else { sparsest };
        }
        if sparsest != *f {
            found.push(self.polynomial(cx, &sparsest)?);
        }
        if waves.len() > 1 {
            let contracted = contract(cx, expanded)?;
            if contracted != expanded {
                found.push(compress_form(cx, contracted, self.depth)?);
            }
        }
        for kind in [false, true] {
            let alike: Vec<Wave> = waves.iter().filter(|wave| wave.hyperbolic == kind).copied().collect();
            let degree = |exponents: Exponents| {
                alike.iter().map(|wave| exponents[wave.sine] + exponents[wave.cosine]).sum::<u64>()
            };
            if f.terms().any(|(exponents, _)| degree(exponents) > 1)
                && let Some(series) = fourier(cx, self.ring, f, &alike, f.term_count() + 1)?
            {
                found.push(collect(cx, series)?);
            }
        }
        Ok(found)
    }

    /// The polynomial with each square of a cosine written through the sine.
    fn in_sines(&self, cx: &mut Context<'_>, f: &Poly, wave: &Wave) -> Result<Poly> {
        let count = f.variables();
        let square = Poly::variable(&Integers, count, wave.sine).pow(2, cx.budget)?;
        let one = Poly::one(&Integers, count);
        let value = if wave.hyperbolic { &one + &square } else { &one - &square };
        let mut builder = Builder::new(&Integers, count);
        for (n, coefficient) in f.collected(wave.cosine) {
            let odd = Poly::variable(&Integers, count, wave.cosine).pow(n % 2, cx.budget)?;
            builder.extend(&coefficient.mul(&odd, cx.budget)?.mul(&value.pow(n / 2, cx.budget)?, cx.budget)?);
        }
        Ok(builder.finish())
    }
}

/// A short form of a sum of monomials, in its own generators.
fn compress_form(cx: &mut Context<'_>, sum: Form, depth: u32) -> Result<Form> {
    if *cx.forms.head(sum) != Head::Sum {
        return Ok(sum);
    }
    let (ring, values) = Ring::new(cx, &[sum])?;
    let lowest = ring.lowest_terms(&values[0], cx.budget)?;
    let mut best = collect(cx, sum)?;
    for form in (Compressor { depth, ..Compressor::new(&ring) }).ratio(cx, &lowest)? {
        best = cx.shorter(best, form);
    }
    Ok(best)
}
