//! Intervals on which a truth value is constant, and the projection that keeps them so when the point below moves.
//!
//! The projection is Lazard's, cut down to one cell. A trailing coefficient is needed only for a polynomial that
//! vanishes on a whole line (Brown and McCallum, "Enhancements to Lazard's method", 2020). Resultants are needed only
//! with the ends of the interval. On a section, the signs of the others need nothing but those resultants (McCallum, "On
//! projection in CAD-based quantifier elimination with equational constraint", 1999).

use std::collections::BTreeMap;

use bombelli_engine::Result;

use super::line::{Line, Sample};
use super::{Covering, Reason};
use crate::formula::{Poly, Sparse};
use crate::point::Value;

/// A root, with its polynomial.
#[derive(Clone)]
pub(super) struct Mark {
    pub value: Value,
    pub poly: Poly,
}

/// An open interval, or a section, whose two ends are the same.
pub(super) struct Span {
    /// An end that is absent is infinite.
    pub ends: [Option<Mark>; 2],
    pub is_section: bool,
    members: Vec<Member>,
    /// The part of the reason in which the variable of this line does not occur.
    below: Reason,
}

struct Member {
    poly: Poly,
    /// For each end of the span, whether the polynomial has a root that must not cross it.
    bounds: [bool; 2],
    /// Whether its valuation must be constant on a section where it is 0.
    is_tight: bool,
}

impl Covering<'_> {
    /// The span of a mark, which must be the last coordinate of the point.
    pub(super) fn section(&self, mark: Mark, reason: Reason) -> Result<Span> {
        let (level, mut members, mut below) = (self.order.level(&mark.poly), Vec::new(), BTreeMap::new());
        for (poly, is_valued) in reason.0 {
            if self.order.level(&poly) < level {
                below.insert(poly, is_valued);
            } else if poly != mark.poly {
                let is_tight = is_valued && self.point.sign(&poly, self.budget)? == 0;
                members.push(Member { poly, bounds: [true, false], is_tight });
            }
        }
        Ok(Span { ends: [Some(mark.clone()), Some(mark)], is_section: true, members, below: Reason(below) })
    }

    /// The widest span around a sample above the point, on which the polynomials of `reason` have no other root.
    pub(super) fn span(&self, line: &mut Line, sample: &Sample, reason: Reason) -> Result<Span> {
        let (point, variable, budget) = (&self.point, line.variable, self.budget);
        let (mut own, lower): (Vec<_>, Vec<_>) = reason.0.into_iter().partition(|(poly, _)| poly.degree(variable) > 0);
        own.sort_by_key(|(poly, _)| (poly.degree(variable), poly.weight()));
        let (mut below, mut members) = (Reason(lower.into_iter().collect()), Vec::new());
        let (mut ends, mut section): ([Option<Mark>; 2], _) = ([None, None], None);
        for (poly, is_valued) in own {
            let fibre = line.fibre(&poly, point, budget)?;
            if fibre.residue.is_some() && !is_valued {
                for coefficient in self.table.polys.coefficients(&poly, variable, budget)?.iter() {
                    self.table.polys.distinct_factors(coefficient, budget)?.iter().for_each(|f| below.keep_sign(f));
                }
                continue;
            }
            let orders = fibre.roots.iter().map(|root| point.compare(root, &sample.value, variable, budget));
            let orders = orders.collect::<Result<Vec<_>>>()?;
            let nearest =
                [orders.iter().rposition(|order| order.is_lt()), orders.iter().position(|order| order.is_gt())];
            for (side, k) in nearest.into_iter().enumerate() {
                let Some(value) = k.map(|k| fibre.roots[k].clone()) else { continue };
                let is_nearer = |end: &Mark| {
                    let order = point.compare(&value, &end.value, variable, budget)?;
                    Ok(if side == 0 { order.is_gt() } else { order.is_lt() })
                };
                if section.is_none() && ends[side].as_ref().map_or(Ok(true), is_nearer)? {
                    ends[side] = Some(Mark { value, poly: poly.clone() });
                }
            }
            let is_root = orders.iter().any(|order| order.is_eq());
            if is_root && section.is_none() {
                section = Some(Mark { value: sample.value.clone(), poly: poly.clone() });
            }
            let is_tight = is_valued && (is_root || fibre.residue.is_some());
            members.push(Member { poly, bounds: nearest.map(|k| k.is_some()), is_tight });
        }
        let Some(mark) = section else { return Ok(Span { ends, is_section: false, members, below }) };
        members.retain(|member| member.poly != mark.poly);
        members.iter_mut().for_each(|member| member.bounds = [true, false]);
        Ok(Span { ends: [Some(mark.clone()), Some(mark)], is_section: true, members, below })
    }

    /// The reason why each of the rising spans keeps its truth value, and no gap opens between neighbours.
    pub(super) fn project(&self, spans: &[&Span], variable: usize) -> Result<Reason> {
        let mut reason = Reason::default();
        let mut pairs: Vec<(&Poly, &Poly)> = Vec::new();
        let mut delineated: BTreeMap<Poly, bool> = BTreeMap::new();
        let mut delineate = |poly: &Poly, reason: &mut Reason| -> Result<bool> {
            if !delineated.contains_key(poly) {
                delineated.insert(poly.clone(), self.delineate(poly, variable, reason)?);
            }
            Ok(delineated[poly])
        };
        for (k, span) in spans.iter().enumerate() {
            reason.extend(&span.below);
            let ends = span.ends.each_ref().map(|end| end.as_ref().map(|mark| &mark.poly));
            let is_constraint = match ends[0] {
                Some(poly) if span.is_section => !delineate(poly, &mut reason)?,
                _ => false,
            };
            for member in &span.members {
                if !is_constraint || member.is_tight {
                    delineate(&member.poly, &mut reason)?;
                }
                pairs.extend(
                    (0..2).filter(|&side| member.bounds[side]).filter_map(|side| Some((&member.poly, ends[side]?))),
                );
            }
            pairs.extend(ends[0].zip(ends[1]));
            pairs.extend(ends[1].zip(spans.get(k + 1).and_then(|next| Some(&next.ends[0].as_ref()?.poly))));
        }
        for (f, g) in pairs.into_iter().filter(|(f, g)| f != g) {
            self.table.polys.resultant(f, g, variable, self.budget)?.iter().for_each(|f| reason.keep_valuation(f));
        }
        Ok(reason)
    }

    /// Adds what keeps the roots of `poly` apart and continuous, and says whether it is 0 on the whole line.
    fn delineate(&self, poly: &Poly, variable: usize, reason: &mut Reason) -> Result<bool> {
        let (polys, budget) = (&self.table.polys, self.budget);
        polys.resultant(poly, poly, variable, budget)?.iter().for_each(|factor| reason.keep_valuation(factor));
        let coefficients = polys.coefficients(poly, variable, budget)?;
        let mut keep = |coefficient: &Sparse| -> Result<bool> {
            let mut is_zero = false;
            for factor in polys.distinct_factors(coefficient, budget)? {
                is_zero = is_zero || self.point.sign(&factor, budget)? == 0;
                reason.keep_valuation(&factor);
            }
            Ok(is_zero)
        };
        let mut present = coefficients.iter().filter(|c| !c.is_zero());
        if !keep(&coefficients[coefficients.len() - 1])? || present.clone().any(Sparse::is_constant) {
            return Ok(false);
        }
        for coefficient in present.clone().rev() {
            if self.point.sign_of(coefficient, budget)? != 0 {
                return keep(coefficient);
            }
        }
        present.next().map_or(Ok(true), keep)
    }
}
