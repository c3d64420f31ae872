//! Refutation by intervals: boxes are narrowed by each atom, and halved until none is left (Benhamou and Granvilliers,
//! "Continuous and interval constraints", 2006).
//!
//! All rounding is outward, so a refutation is a proof. It succeeds where the formula fails by a margin on a bounded set,
//! at a cost that depends on the margin and hardly on the degree.

use bombelli_engine::{Budget, Result};

use super::Verdict;
use crate::formula::{Connective, Formula, Kind, Poly, Signs};
use crate::interval::Interval;

/// The search gives up at a box that lies beyond this, or is narrower than its reciprocal.
const HORIZON: f64 = 1e7;
/// A box is narrowed again while some side shrinks to less than this part of its width.
const PROGRESS: f64 = 0.8;
const MAX_SWEEPS: usize = 8;

/// The boxes that are left. The search can be stopped and taken up again.
pub(super) struct Boxes(Vec<Vec<Interval>>);

impl Boxes {
    pub fn new(variables: usize) -> Self {
        Self(vec![vec![Interval::ALL; variables]])
    }

    pub fn refute(&mut self, formula: &Formula, budget: &Budget) -> Result<Verdict> {
        while let Some(mut sides) = self.0.last().cloned() {
            if !narrow_fully(formula, &mut sides, budget)? {
                self.0.pop();
                continue;
            }
            let widest =
                formula.variables.iter().rev().max_by(|&&a, &&b| sides[a].width().total_cmp(&sides[b].width()));
            let variable = *widest.expect("the formula is no truth value");
            let Interval { low, high } = sides[variable];
            let cut = match (low.is_finite(), high.is_finite()) {
                (true, true) => sides[variable].middle(),
                _ if low < 0.0 && high > 0.0 => 0.0,
                (true, false) => 1.0 + 4.0 * low,
                _ => 4.0 * high - 1.0,
            };
            if cut.abs() > HORIZON || high - low < 1.0 / HORIZON {
                return Ok(Verdict::Unknown);
            }
            self.0.pop();
            // The unbounded half goes first, so that a search that cannot end finds out soon.
            let mut halves = [Interval { low, high: cut }, Interval { low: cut, high }];
            halves.sort_by(|a, b| a.width().total_cmp(&b.width()));
            for half in halves {
                sides[variable] = half;
                self.0.push(sides.clone());
            }
        }
        Ok(Verdict::Refuted)
    }
}

fn narrow_fully(formula: &Formula, sides: &mut [Interval], budget: &Budget) -> Result<bool> {
    for _ in 0..MAX_SWEEPS {
        let before = sides.to_vec();
        if !narrow(formula, sides, budget)? {
            return Ok(false);
        }
        let has_shrunk = |(old, new): (&Interval, &Interval)| {
            new.width() < PROGRESS * old.width()
                || new.low.is_finite() != old.low.is_finite()
                || new.high.is_finite() != old.high.is_finite()
        };
        if !before.iter().zip(&*sides).any(has_shrunk) {
            break;
        }
    }
    Ok(true)
}

/// Shrinks the box around its solutions, and says whether it may have any.
fn narrow(formula: &Formula, sides: &mut [Interval], budget: &Budget) -> Result<bool> {
    match &formula.kind {
        Kind::Atom(poly, signs) => {
            budget.spend(50 + 4 * poly.steps())?;
            Ok(narrow_atom(poly, *signs, sides).is_some())
        }
        Kind::Junction(Connective::And, members) => {
            members.iter().try_fold(true, |is_open, member| Ok(is_open && narrow(member, sides, budget)?))
        }
        Kind::Junction(Connective::Or, members) => {
            let mut hull: Option<Vec<Interval>> = None;
            for member in members {
                budget.spend(20 + sides.len() as u64)?;
                let mut own = sides.to_vec();
                if narrow(member, &mut own, budget)? {
                    hull.iter().flatten().zip(&mut own).for_each(|(other, side)| *side = side.hull(*other));
                    hull = Some(own);
                }
            }
            Ok(hull.map(|hull| sides.copy_from_slice(&hull)).is_some())
        }
        _ => Ok(formula.as_truth() != Some(false)),
    }
}

fn narrow_atom(poly: &Poly, signs: Signs, sides: &mut [Interval]) -> Option<()> {
    let admits = |range: Interval| {
        let possible = [range.low < 0.0, range.low <= 0.0 && range.high >= 0.0, range.high > 0.0];
        (-1..=1).zip(possible).any(|(sign, is_possible)| is_possible && signs.contains(sign)).then_some(())
    };
    let values: Vec<Interval> = poly.terms.iter().map(|term| term.enclose(sides, None)).collect();
    let mut tails = vec![Interval::ZERO; values.len() + 1];
    (0..values.len()).rev().for_each(|k| tails[k] = tails[k + 1] + values[k]);
    admits(tails[0])?;
    let end = |sign: i8| if signs.contains(sign) { f64::from(sign) * f64::INFINITY } else { 0.0 };
    let mut rest = Interval { low: end(-1), high: end(1) };
    if rest.meet(tails[0]) == Some(tails[0]) {
        return Some(());
    }
    if poly.terms.len() > 2
        && poly.total_degree > 1
        && poly.variables().all(|variable| sides[variable].width().is_finite())
    {
        admits(mean_value(poly, sides))?;
    }
    for (k, term) in poly.terms.iter().enumerate() {
        let allowed = rest - tails[k + 1];
        rest = rest - values[k];
        if allowed.meet(values[k])? == values[k] {
            continue;
        }
        for &(variable, exponent) in &term.powers {
            if let Some(reciprocal) = term.enclose(sides, Some(variable)).reciprocal() {
                sides[variable] = sides[variable].with_power_in(exponent, allowed * reciprocal)?;
            }
        }
    }
    Some(())
}

/// The value at the centre, plus the slopes times the distances from it. Its excess falls with the square of the width.
fn mean_value(poly: &Poly, sides: &[Interval]) -> Interval {
    let centre: Vec<Interval> = sides.iter().map(|side| Interval::point(side.middle())).collect();
    let mut slopes = vec![Interval::ZERO; sides.len()];
    for term in &poly.terms {
        for &(variable, exponent) in &term.powers {
            let own = Interval::point(exponent.into()) * sides[variable].pow(exponent - 1);
            slopes[variable] = slopes[variable] + term.enclose(sides, Some(variable)) * own;
        }
    }
    poly.variables().fold(poly.enclose(&centre), |sum, k| sum + slopes[k] * (sides[k] - centre[k]))
}
