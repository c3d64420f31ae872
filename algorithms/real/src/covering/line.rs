//! The line above a point, the parts of it that are ruled out, and the choice of the next sample.

use std::ops::RangeInclusive;

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, HashMap, Rational, Result};

use super::span::{Mark, Span};
use crate::formula::Poly;
use crate::interval::Interval;
use crate::point::{Fibre, Point, Value};

/// Cell `2k + 1` is mark `k`, and the even cells are the open intervals around the marks.
pub(super) struct Line {
    pub variable: usize,
    /// Whether the marks need no covering, because the set that is sought is open.
    skips_marks: bool,
    marks: Vec<Mark>,
    covered: Vec<bool>,
    spans: Vec<Span>,
    fibres: HashMap<Poly, Fibre>,
}

/// A value to try, with the polynomial that it is a root of if it is a mark.
pub(super) struct Sample {
    pub value: Value,
    pub root_of: Option<Poly>,
}

/// Where to look first.
#[derive(Clone, Default)]
pub(crate) struct Hint {
    pub value: Option<Rational>,
    /// Whether a solution is thought to be near, so that the nearest cell is better than the simplest.
    pub is_close: bool,
}

impl Line {
    pub fn new(variable: usize, skips_marks: bool) -> Self {
        Self {
            variable,
            skips_marks,
            marks: Vec::new(),
            covered: vec![false],
            spans: Vec::new(),
            fibres: HashMap::default(),
        }
    }

    pub fn fibre(&mut self, poly: &Poly, point: &Point, budget: &Budget) -> Result<&Fibre> {
        if !self.fibres.contains_key(poly) {
            self.fibres.insert(poly.clone(), point.fibre(poly, self.variable, budget)?);
        }
        Ok(&self.fibres[poly])
    }

    fn is_wanted(&self, cell: usize) -> bool {
        !(self.covered[cell] || self.skips_marks && cell % 2 == 1)
    }

    /// A value that is not ruled out, if there is one.
    pub fn sample(&self, hint: &Hint, point: &Point, budget: &Budget) -> Result<Option<Sample>> {
        budget.spend(50 + 4 * self.covered.len() as u64)?;
        let target = hint.value.clone().unwrap_or_else(|| Rational::whole(0));
        let aim = Interval::rational(&target).middle();
        let home = self.locate(&target.clone().into(), point, budget)?;
        let distance = |cell: usize| match cell.cmp(&home) {
            std::cmp::Ordering::Less => aim - self.marks[cell / 2].value.range().middle(),
            std::cmp::Ordering::Equal => 0.0,
            std::cmp::Ordering::Greater => self.marks[(cell - 1) / 2].value.range().middle() - aim,
        };
        // Open intervals come before marks, since they rule out more and have rational samples.
        let cost = |cell: usize| match cell % 2 {
            0 => 0,
            _ if hint.is_close => 0,
            _ => 1 + u8::from(self.marks[cell / 2].value.as_rational().is_none()),
        };
        let key = |cell: usize| (cell != home, cost(cell), distance(cell), cell % 2, usize::MAX - cell);
        let wanted = (0..self.covered.len()).filter(|&cell| self.is_wanted(cell)).map(|cell| (key(cell), cell));
        let Some((_, cell)) = wanted.reduce(|best, next| if next.0 < best.0 { next } else { best }) else {
            return Ok(None);
        };
        if cell % 2 == 1 {
            let Mark { value, poly } = self.marks[cell / 2].clone();
            return Ok(Some(Sample { value, root_of: Some(poly) }));
        }
        let ends = [(cell / 2).checked_sub(1), Some(cell / 2)].map(|k| Some(&self.marks.get(k?)?.value));
        let value = match ends[usize::from(cell < home)] {
            _ if cell == home => target,
            Some(near) if hint.is_close => {
                let reach = Value::from(beyond(near, aim, cell > home, point, budget)?);
                let far = ends[usize::from(cell > home)];
                let is_inside = far.map_or(Ok(true), |far| {
                    point.compare(&reach, far, self.variable, budget).map(|order| order.is_lt() == (cell > home))
                })?;
                let far = if is_inside { Some(&reach) } else { far };
                if cell > home {
                    point.between(Some(near), far, budget)?
                } else {
                    point.between(far, Some(near), budget)?
                }
            }
            _ => point.between(ends[0], ends[1], budget)?,
        };
        Ok(Some(Sample { value: value.into(), root_of: None }))
    }

    fn locate(&self, value: &Value, point: &Point, budget: &Budget) -> Result<usize> {
        if let Some(k) = self.marks.iter().position(|mark| mark.value.is(value)) {
            return Ok(2 * k + 1);
        }
        let (mut low, mut high) = (0, self.marks.len());
        while low < high {
            let middle = low.midpoint(high);
            match point.compare(value, &self.marks[middle].value, self.variable, budget)? {
                std::cmp::Ordering::Less => high = middle,
                std::cmp::Ordering::Equal => return Ok(2 * middle + 1),
                std::cmp::Ordering::Greater => low = middle + 1,
            }
        }
        Ok(2 * low)
    }

    /// Rules out a span.
    pub fn cover(&mut self, mut span: Span, point: &Point, budget: &Budget) -> Result<()> {
        for end in span.ends.iter_mut().flatten() {
            let cell = self.locate(&end.value, point, budget)?;
            if cell % 2 == 0 {
                self.marks.insert(cell / 2, end.clone());
                self.covered.splice(cell..cell, [self.covered[cell]; 2]);
            }
            end.value = self.marks[cell / 2].value.clone();
        }
        let cells = self.cells(&span);
        self.covered[cells].fill(true);
        self.spans.push(span);
        Ok(())
    }

    fn cells(&self, span: &Span) -> RangeInclusive<usize> {
        let cell = |end: &Mark| Some(2 * self.marks.iter().position(|mark| mark.value.is(&end.value))? + 1);
        let ([low, high], inset) = (span.ends.each_ref().map(|end| cell(end.as_ref()?)), usize::from(!span.is_section));
        low.map_or(0, |cell| cell + inset)..=high.map_or(self.covered.len() - 1, |cell| cell - inset)
    }

    /// The fewest spans that cover the line, rising, once no sample is left.
    pub fn chain(&self) -> Vec<&Span> {
        let ranges: Vec<_> = self.spans.iter().map(|span| self.cells(span)).collect();
        let (mut chain, mut next) = (Vec::new(), 0);
        while next < self.covered.len() {
            let reaching = (0..ranges.len()).rev().filter(|&k| ranges[k].contains(&next));
            let best = reaching.max_by_key(|&k| ranges[k].end()).expect("the line is covered");
            chain.push(&self.spans[best]);
            next = ranges[best].end() + 1 + usize::from(self.skips_marks);
        }
        chain
    }
}

/// A fraction on the far side of `near` from `aim`, and about as far from it.
fn beyond(near: &Value, aim: f64, upward: bool, point: &Point, budget: &Budget) -> Result<Rational> {
    point.refine(near, 24, budget)?;
    let (low, high) = near.bounds();
    let gap = (near.range().middle() - aim).abs().max(aim.abs() / 1024.0).clamp(1e-6, 1e6);
    let step = crate::dyadic::Dyadic::from_float(gap).to_rational();
    Ok(if upward { high + step } else { low - step })
}
