//! The shortest way that a small search finds to write a polynomial.
//!
//! A polynomial is factored, split into parts with no variable in common, split by a frequent variable, or completed to
//! a power, and the parts are treated likewise. Each way is measured as it would print.

use bombelli_arith::{Integers, Rationals};
use bombelli_engine::egraph::{Form, Head};
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, HashMap, Integer, Rational, Result};
use bombelli_polynomial::Builder;

use super::angles::contract;
use super::collect::{absorb_coefficient, collect};
use super::series::Series;
use crate::algebra::{Poly, Ratio, Ring, Wave};
use crate::context::Context;

/// A polynomial with up to so many terms is split by so many variables in turn. A longer one is only collected.
const BRANCHING: [(usize, usize); 3] = [(8, 3), (24, 2), (400, 1)];
/// Powers are completed up to this one, and a stray term is looked for among at most this many.
const MOST_COMPLETED: u64 = 32;
const MOST_FOR_STRAYS: usize = 10;
/// After this many steps the search only collects.
const SEARCH_STEPS: u64 = 2_500_000;
/// The search goes no deeper than this, which bounds the recursion.
pub(super) const DEPTH: u32 = 24;
/// Factors are multiplied together on trial while their terms make at most this many products.
pub(super) const MOST_PRODUCTS: f64 = 3000.0;

pub(super) struct Compressor<'a> {
    pub ring: &'a Ring,
    known: HashMap<Poly, Form>,
    pub depth: u32,
    /// What the budget will have spent when the search stops branching, so that it still ends with a result.
    stop: u64,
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
    pub fn new(ring: &'a Ring, budget: &Budget) -> Self {
        Self { ring, known: HashMap::default(), depth: 0, stop: budget.spent() + SEARCH_STEPS }
    }

    /// A product of powers of irreducible polynomials, with some or all of them multiplied out where that is shorter.
    pub(super) fn product(&mut self, cx: &mut Context<'_>, product: &Ratio) -> Result<Form> {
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
            } else if !ring.waves.is_empty() && self.depth == 0 {
                best = self.through_series(cx, &whole)?.into_iter().fold(best, |best, form| cx.shorter(best, form));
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
        let factored = if cx.budget.spent() < self.stop { self.ring.factor(f, cx.budget)? } else { Ratio::new(f) };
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
        if self.depth < DEPTH && f.total_degree() > 1 && (self.depth == 0 || cx.budget.spent() < self.stop) {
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
        let mut found = self.through_series(cx, f)?;
        // Nothing that keeps the terms apart can beat a form with fewer leaves than there are terms.
        if found.iter().any(|&form| cx.forms.size(form) < 2 * f.term_count() as u64) && f.term_count() > MOST_FOR_STRAYS
        {
            return Ok(found);
        }
        found.extend(self.through_angles(cx, f, expanded, &waves)?);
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
            for root in
                (2..=degrees[variable].min(MOST_COMPLETED)).filter(|root| degrees[variable].is_multiple_of(*root))
            {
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
        Ok(found)
    }

    fn through_series(&mut self, cx: &mut Context<'_>, f: &Poly) -> Result<Vec<Form>> {
        let (mut found, degrees) = (Vec::new(), f.degrees());
        for kind in [false, true] {
            let occurs = |wave: &&Wave| wave.hyperbolic == kind && degrees[wave.sine] + degrees[wave.cosine] > 0;
            let waves: Vec<Wave> = self.ring.waves.iter().filter(occurs).copied().collect();
            let Some(mut series) = Series::new(f, &waves, cx.budget)? else { continue };
            if series.length() <= f.term_count() + 1 {
                let sum = series.sum(cx.forms, self.ring);
                found.push(collect(cx, sum)?);
            }
            let mut factors = if self.depth <= 2 { series.take_factors(cx.forms, cx.budget)? } else { Vec::new() };
            if !factors.is_empty() {
                let sum = series.sum(cx.forms, self.ring);
                factors.push(collect(cx, sum)?);
                let product = cx.forms.product(&factors);
                found.push(absorb_coefficient(cx, product));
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
pub(super) fn compress_form(cx: &mut Context<'_>, sum: Form, depth: u32) -> Result<Form> {
    if *cx.forms.head(sum) != Head::Sum {
        return Ok(sum);
    }
    let (ring, values) = Ring::new(cx, &[sum])?;
    let lowest = ring.lowest_terms(&values[0], cx.budget)?;
    let mut best = collect(cx, sum)?;
    for form in (Compressor { depth, ..Compressor::new(&ring, cx.budget) }).ratio(cx, &lowest)? {
        best = cx.shorter(best, form);
    }
    Ok(best)
}
