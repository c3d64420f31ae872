//! What is given about D, and how it bounds the forms: upward by interval arithmetic, and downward as in HC4
//! (Benhamou, Goualard, Granvilliers and Puget, 1999).

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::FxBuildHasher;

use super::{Form, Forms, Head, Range, Signs};
use crate::interrupt::pace;
use crate::number::RationalExt;
use crate::term::Function;
use crate::{HashMap, Op, Rational};

/// A fact is pushed down through this many levels, and into sums and products of at most this many parts.
const DEPTH: u32 = 5;
const WIDTH: usize = 6;
/// Each round carries bounds one link further along a chain such as a < b < c.
const ROUNDS: usize = 3;

#[derive(Default)]
pub(super) struct Facts {
    given: Vec<(Form, Signs)>,
    /// The facts on sums, by the members that are not numbers, so that a fact on x - y serves 2*y - 2*x + 1.
    by_direction: HashMap<u64, Vec<(Form, Signs)>>,
}

impl Forms {
    /// Shrinks D to the points where `form` has one of these signs.
    pub fn assume(&mut self, form: Form, signs: Signs) {
        if self.has(form, signs) {
            return;
        }
        self.facts.given.push((form, signs));
        self.push_down(form, Range::of_signs(signs), DEPTH);
    }

    /// The facts that were assumed and did not follow from the ranges.
    pub fn facts(&self) -> &[(Form, Signs)] {
        &self.facts.given
    }

    /// Lets the facts reach the forms that were made before them.
    pub fn propagate(&mut self) {
        let bounds = self.facts.given.iter().filter(|(_, signs)| *signs != Signs::NONZERO).count();
        for _ in 0..(self.facts.given.len().min(1) + bounds).min(ROUNDS) {
            for (done, (form, signs)) in self.facts.given.clone().into_iter().enumerate() {
                pace(done);
                self.push_down(form, Range::of_signs(signs), DEPTH);
            }
            for form in self.all() {
                pace(form.index());
                self.narrow(form, self.derived_range(form));
            }
        }
    }

    fn push_down(&mut self, form: Form, range: Range, depth: u32) {
        if *self.head(form) == Head::Sum && range.signs() != Signs::ANY {
            let (direction, fact) = (self.direction(form), (form, range.signs()));
            let parallel = self.facts.by_direction.entry(direction).or_default();
            if parallel.len() < 4 * WIDTH && !parallel.contains(&fact) {
                parallel.push(fact);
            }
        }
        self.narrow(form, range);
        let (range, count) = (self.range(form), self.args(form).len());
        if depth == 0 || count > WIDTH && *self.head(form) == Head::Sum {
            return;
        }
        for k in 0..count.min(4 * WIDTH) {
            let arg = self.args(form)[k];
            let bound = self.preimage(form, k, range);
            if self.as_number(arg).is_none() && self.range(arg).meet(bound) != self.range(arg) {
                self.push_down(arg, bound, depth - 1);
            }
        }
    }

    /// Where the `k`-th argument lies, if the form lies in `range`.
    fn preimage(&self, form: Form, k: usize, range: Range) -> Range {
        let args = self.args(form);
        let others = args.iter().enumerate().filter(|&(j, _)| j != k).map(|(_, &arg)| self.range(arg));
        let either_sign = |magnitude: Range| {
            let signs = if range.signs().within(Signs::NONZERO) { Signs::NONZERO } else { Signs::ANY };
            let capped = magnitude.plus(Range::of_signs(Signs::NONPOSITIVE));
            capped.meet(capped.negated()).with_signs(signs)
        };
        match self.head(form) {
            Head::Sum => others.fold(range, |rest, other| rest.plus(other.negated())),
            Head::Scale | Head::Product => match others.reduce(Range::times) {
                Some(rest) if rest.signs().within(Signs::NONZERO) || range.signs().within(Signs::NONZERO) => {
                    range.times(rest.reciprocal())
                }
                _ => Range::ALL,
            },
            Head::Power if k == 0 => match self.as_number(args[1]) {
                Some(n) if !n.is_integer() => range.raised(&n.recip()),
                Some(n) if n.numer().is_even() => either_sign(range.raised(&n.recip())),
                Some(_) => Range::of_signs(range.signs()),
                None => Range::ALL,
            },
            Head::Function(Function::Abs) => either_sign(range),
            Head::Function(Function::Exp) => range.apply(Function::Log),
            Head::Function(Function::Log) => range.apply(Function::Exp),
            Head::Function(Function::Cbrt | Function::Sign | Function::Atan | Function::Sinh | Function::Tanh) => {
                Range::of_signs(range.signs())
            }
            _ => Range::ALL,
        }
    }

    /// The range that follows from those of the arguments, and from the facts on parallel sums.
    pub(super) fn derived_range(&self, form: Form) -> Range {
        let range = self.range_from(form, self.args(form).iter().map(|&arg| self.range(arg)));
        if *self.head(form) != Head::Sum || self.facts.by_direction.is_empty() {
            return range;
        }
        let parallel = self.facts.by_direction.get(&self.direction(form)).into_iter().flatten();
        parallel.fold(range, |range, &(fact, signs)| match self.affine_in(form, fact) {
            Some((_, offset)) if signs == Signs::NONZERO && offset.sign() != 0 => range,
            Some((slope, offset)) => {
                let scaled = Range::of_signs(signs * Signs::of(slope.sign()));
                range.meet(if offset.sign() == 0 { scaled } else { scaled.plus(Range::of_number(&offset)) })
            }
            None => range,
        })
    }

    /// The range of the form when its arguments have these ranges.
    pub(super) fn range_from(&self, form: Form, mut args: impl Iterator<Item = Range>) -> Range {
        let first = args.next().unwrap_or(Range::ALL);
        match self.head(form) {
            Head::Leaf(term) => match term.op() {
                Op::Number(value) => Range::of_number(value),
                Op::Pi => Range::PI,
                _ => Range::ALL,
            },
            Head::Sum => args.fold(first, Range::plus),
            Head::Scale | Head::Product => args.fold(first, Range::times),
            Head::Power => match self.as_number(self.args(form)[1]) {
                Some(exponent) => first.raised(exponent),
                None => args.fold(first, Range::power),
            },
            Head::Function(Function::Max) => args.fold(first, Range::max),
            Head::Function(Function::Min) => args.map(Range::negated).fold(first.negated(), Range::max).negated(),
            Head::Function(function) => first.apply(*function),
            Head::Call(_) => Range::ALL,
        }
    }

    /// The constant of a sum, and its other members.
    fn constant_and_rest(&self, sum: Form) -> (Rational, &[Form]) {
        let members = self.args(sum);
        self.as_number(members[0]).map_or((Rational::whole(0), members), |constant| (constant.clone(), &members[1..]))
    }

    fn direction(&self, sum: Form) -> u64 {
        let mut hasher = FxBuildHasher.build_hasher();
        let cores = self.args(sum).iter().map(|&member| self.split(member).1);
        cores.filter(|&core| core != Form::ONE).for_each(|core| core.hash(&mut hasher));
        hasher.finish()
    }

    /// The numbers with `sum = slope*other + offset`, if there are any.
    fn affine_in(&self, sum: Form, other: Form) -> Option<(Rational, Rational)> {
        if sum == other {
            return Some((Rational::whole(1), Rational::whole(0)));
        }
        let ((a, left), (b, right)) = (self.constant_and_rest(sum), self.constant_and_rest(other));
        let slope = self.split(left[0]).0 / self.split(right[0]).0;
        let proportional = |(&l, &r): (&Form, &Form)| {
            let ((p, x), (q, y)) = (self.split(l), self.split(r));
            x == y && p.compare(&(&slope * q)).is_eq()
        };
        (left.len() == right.len() && left.iter().zip(right).all(proportional)).then(|| (slope.clone(), a - slope * b))
    }
}
