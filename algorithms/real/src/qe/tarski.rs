//! The Tarski–Seidenberg procedure (Basu, Pollack and Roy, "Algorithms in real algebraic geometry", 2.3).
//!
//! One variable goes at a time. The signs that the polynomials take together along its line follow from Sturm sequences
//! and sign determination, and those depend on the other variables only through the signs of leading coefficients. The
//! procedure branches on each such sign, and skips the branches that no point reaches. Its cost is not elementary.

use std::collections::BTreeSet;

use bombelli_arith::Integers;
use bombelli_engine::term::Quantifier;
use bombelli_engine::{Budget, Result};

use super::shorten::shorten;
use crate::count::{SignTable, cauchy_index};
use crate::formula::{Connective, Formula, Kind, Poly, Signs, Sparse, Table, pseudo_remainder};
use crate::point::Point;
use crate::satisfy::satisfy;

/// An equivalent formula without quantifiers.
pub(super) fn eliminate(table: &Table, formula: &Formula, budget: &Budget) -> Result<Formula> {
    match &formula.kind {
        Kind::Junction(connective, members) if formula.has_quantifier => {
            table.join_images(*connective, members, |member| eliminate(table, member, budget), budget)
        }
        Kind::Quantified(Quantifier::Forall, ..) => {
            table.not(&eliminate(table, &table.not(formula, budget)?, budget)?, budget)
        }
        Kind::Quantified(Quantifier::Exists, bound, body) => {
            let (mut body, mut bound) = (eliminate(table, body, budget)?, bound.clone());
            loop {
                let polys = body.polys();
                bound.sort_by_key(|&variable| std::cmp::Reverse(polys.iter().map(|poly| poly.degree(variable)).max()));
                let Some(variable) = bound.pop() else { return Ok(body) };
                body = shorten(table, &project(table, &body, variable, budget)?, &table.truth(true), budget)?;
            }
        }
        _ => Ok(formula.clone()),
    }
}

/// Where some value of `variable` makes `formula` true.
fn project(table: &Table, formula: &Formula, variable: usize, budget: &Budget) -> Result<Formula> {
    let mut polys = formula.polys();
    polys.retain(|poly| poly.degree(variable) > 0);
    let conjuncts = formula.members(Connective::And).iter().filter_map(Formula::as_atom);
    let equations: Vec<&Poly> = conjuncts.filter(|&(_, signs)| signs == Signs::ZERO).map(|(poly, _)| poly).collect();
    let (mut cases, mut pending) = (Vec::new(), vec![Vec::new()]);
    while let Some(path) = pending.pop() {
        let Some(point) = satisfy(table, &cube(table, &path, budget)?, budget)? else { continue };
        let known = path.len();
        let mut branch = Branch { table, variable, point, path, budget };
        let vectors = branch.sign_vectors(&polys, &equations)?;
        let substitute = |signs: &Vec<i8>| {
            let image = |poly: &Poly, wanted: Signs| {
                let position = |factor: &Poly| polys.binary_search(factor).ok();
                let sign: i8 = poly.factors().iter().filter_map(position).map(|k| signs[k]).product();
                let rest = poly.factors().iter().filter(|factor| position(factor).is_none()).cloned().collect();
                if sign == 0 {
                    Ok(table.truth(wanted.contains(0)))
                } else {
                    table.factored_atom(rest, wanted.times(sign), budget)
                }
            };
            table.map_atoms(formula, variable, image, budget)
        };
        let holds = table.join_images(Connective::Or, &vectors, substitute, budget)?;
        cases.push(table.all([cube(table, &branch.path, budget)?, holds], budget)?);
        for (k, (poly, taken)) in branch.path.iter().enumerate().skip(known) {
            let others = (-1..=1).filter(|sign| sign != taken);
            pending.extend(others.map(|sign| [&branch.path[..k], &[(poly.clone(), sign)]].concat()));
        }
    }
    table.any(cases, budget)
}

fn cube(table: &Table, path: &[(Poly, i8)], budget: &Budget) -> Result<Formula> {
    table.all(path.iter().map(|(poly, sign)| table.poly_atom(poly, Signs::of(*sign))), budget)
}

/// One run of the procedure, which takes the signs that it asks for from a point and records them.
struct Branch<'a> {
    table: &'a Table,
    variable: usize,
    point: Point,
    path: Vec<(Poly, i8)>,
    budget: &'a Budget,
}

impl Branch<'_> {
    /// The sign vectors of `polys` along the line, or at least those where one of the `equations` holds.
    fn sign_vectors(&mut self, polys: &[Poly], equations: &[&Poly]) -> Result<BTreeSet<Vec<i8>>> {
        let trimmed = polys.iter().map(|poly| self.trim(&poly.sparse)).collect::<Result<Vec<_>>>()?;
        let mut vectors = BTreeSet::new();
        if let Some(k) = (0..polys.len()).find(|&k| equations.contains(&&polys[k]) && !trimmed[k].is_zero()) {
            self.around_roots(&trimmed[k], &trimmed, false, &mut vectors)?;
            return Ok(vectors);
        }
        let variable = self.variable;
        let at_start =
            |f: &Sparse| Ok(self.sign(&f.leading_in(variable))? * if f.degree(variable) % 2 == 1 { -1 } else { 1 });
        vectors.insert(trimmed.iter().map(at_start).collect::<Result<_>>()?);
        for f in trimmed.iter().filter(|f| f.degree(variable) > 0) {
            self.around_roots(f, &trimmed, true, &mut vectors)?;
        }
        Ok(vectors)
    }

    /// Adds the sign vectors of `polys` at the roots of `f` and, if it `looks_past`, just after them.
    fn around_roots(
        &mut self,
        f: &Sparse,
        polys: &[Sparse],
        looks_past: bool,
        vectors: &mut BTreeSet<Vec<i8>>,
    ) -> Result<()> {
        let (one, budget) = (self.table.constant(1), self.budget);
        let mut signs = SignTable::new(self.query(&one, f)?.unsigned_abs());
        let (mut family, mut ranges) = (Vec::new(), Vec::new());
        for poly in polys {
            // Just after a root, the sign is that of the first derivative that is not 0 at it.
            let (start, mut derivative) = (family.len(), poly.clone());
            loop {
                family.push(derivative.clone());
                let query = |exponents: &[u8]| {
                    let mut factors = family.iter().zip(exponents).flat_map(|(g, &e)| std::iter::repeat_n(g, e.into()));
                    let product =
                        factors.try_fold(one.clone(), |product, g| self.remainder(&product.mul(g, budget)?, f))?;
                    self.query(&product, f)
                };
                signs.add(query, budget)?;
                derivative = derivative.derivative(self.variable);
                let is_flat = |(signs, _): &(Vec<i8>, u64)| signs[start..].iter().all(|&sign| sign == 0);
                if !looks_past || derivative.is_zero() || !signs.conditions.iter().any(is_flat) {
                    break;
                }
            }
            ranges.push(start..family.len());
        }
        for (signs, _) in &signs.conditions {
            let past = |range: &std::ops::Range<usize>| {
                signs[range.clone()].iter().copied().find(|&sign| sign != 0).unwrap_or(0)
            };
            vectors.insert(ranges.iter().map(|range| signs[range.start]).collect());
            vectors.insert(ranges.iter().map(past).collect());
        }
        Ok(())
    }

    /// The sum of the signs of `g` over the real roots of a trimmed `f`.
    fn query(&mut self, g: &Sparse, f: &Sparse) -> Result<i64> {
        let (variable, mut members) = (self.variable, Vec::new());
        let (mut a, mut b) = (f.clone(), self.remainder(&f.derivative(variable).mul(g, self.budget)?, f)?);
        loop {
            members.push((a.degree(variable), self.sign(&a.leading_in(variable))?));
            b = self.trim(&b)?;
            if b.is_zero() {
                return Ok(cauchy_index(&members));
            }
            let content = b.content_in(variable, self.budget)?;
            b = b.div_known(&content, self.budget)?.scaled(&self.sign(&content)?.into());
            (b, a) = (-&self.remainder(&a, &b)?, b);
        }
    }

    /// A positive multiple of the remainder by a trimmed `divisor`.
    fn remainder(&mut self, f: &Sparse, divisor: &Sparse) -> Result<Sparse> {
        let (variable, budget) = (self.variable, self.budget);
        let divisor = divisor.scaled(&self.sign(&divisor.leading_in(variable))?.into());
        pseudo_remainder(f, &divisor, variable, budget)
    }

    /// `f` without the leading terms that are 0 in this branch.
    fn trim(&mut self, f: &Sparse) -> Result<Sparse> {
        let mut coefficients = f.coefficients_in(self.variable, self.budget)?;
        while let Some(leading) = coefficients.last()
            && self.sign(leading)? == 0
        {
            coefficients.pop();
        }
        Ok(Sparse::from_coefficients_in(&Integers, f.variables(), self.variable, &coefficients))
    }

    fn sign(&mut self, f: &Sparse) -> Result<i8> {
        let mut sign = f.leading_coefficient().sign();
        for (factor, multiplicity) in self.table.polys.factor(f, self.budget)? {
            if !self.path.iter().any(|(known, _)| *known == factor) {
                self.point.complete(factor.variables(), self.budget)?;
                self.path.push((factor.clone(), self.point.sign(&factor, self.budget)?));
            }
            let own = self.path.iter().find(|(known, _)| *known == factor).map_or(0, |&(_, sign)| sign);
            sign *= if multiplicity % 2 == 0 { own * own } else { own };
        }
        Ok(sign)
    }
}
