//! Proves the signs of forms on D, by the cheapest means that works.
//!
//! The ranges come first. Then sample points may refute the claim, which saves the search for a proof and is never
//! taken for one. Then come the shape of the form, its factors, and last quantifier elimination under a small budget.

mod constant;
mod decide;
mod hypothesis;
mod sample;

use bombelli_engine::egraph::{Condition, Form, Head, Range, Signs, conditions};
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Function::{self, *};
use bombelli_engine::{HashSet, Op, Rational, Result, Term};

pub(crate) use decide::{eliminate, is_satisfiable};
use hypothesis::Hypothesis;
pub(crate) use hypothesis::is_total;
use sample::Samples;

use crate::algebra::{factored, vanishes};
use crate::context::Context;

/// One proof may call for others down to this depth.
const DEPTH: u32 = 6;
/// What a normal form may cost in a proof.
const ALGEBRA_STEPS: u64 = 1_000_000;
/// When failed proofs have cost this much, only the ranges are consulted.
const MOST_WASTED_STEPS: u64 = 40_000_000;
/// A condition of a rule nests no deeper than this.
const CONDITION_DEPTH: u32 = 32;

/// What the prover knows of D beyond the facts in the forms.
#[derive(Default)]
pub(crate) struct Knowledge {
    /// The parts of the assumption that are no single fact.
    hypotheses: Vec<Hypothesis>,
    samples: Option<Samples>,
    /// The claims that were put to the prover. One that was proved shows in the form's range.
    asked: HashSet<(Form, Signs)>,
    depth: u32,
    /// The steps that were spent on proofs that failed.
    wasted_steps: u64,
}

impl Context<'_> {
    /// Whether the form is proved to have only these signs on D.
    pub fn proves(&mut self, form: Form, wanted: Signs) -> Result<bool> {
        let known = self.forms.range(form).signs();
        if known.within(wanted) || known & wanted == Signs::NONE || self.knowledge.depth >= DEPTH {
            return Ok(known.within(wanted));
        }
        let is_constant = self.forms.is_constant(form);
        if !self.knowledge.asked.insert((form, if is_constant { Signs::ANY } else { wanted })) {
            return Ok(false);
        }
        if !is_constant && !self.witnessed_signs(form).within(wanted) {
            return Ok(false);
        }
        if self.knowledge.wasted_steps >= MOST_WASTED_STEPS {
            return Ok(false);
        }
        let (before, wasted) = (self.budget.spent(), self.knowledge.wasted_steps);
        self.knowledge.depth += 1;
        let signs = if is_constant { constant::signs(self, form) } else { self.search_proof(form, wanted) };
        self.knowledge.depth -= 1;
        let signs = signs?;
        self.forms.narrow(form, Range::of_signs(signs));
        self.check()?;
        if !signs.within(wanted) {
            self.knowledge.wasted_steps = wasted + (self.budget.spent() - before);
        }
        Ok(self.forms.has(form, wanted))
    }

    /// The signs that cannot be ruled out. Zero is ruled out only for a form that keeps to one side.
    pub fn signs(&mut self, form: Form) -> Result<Signs> {
        if self.proves(form, Signs::NONNEGATIVE)? {
            self.proves(form, Signs::POSITIVE)?;
        } else if self.proves(form, Signs::NONPOSITIVE)? {
            self.proves(form, Signs::NEGATIVE)?;
        }
        Ok(self.forms.range(form).signs())
    }

    fn search_proof(&mut self, form: Form, wanted: Signs) -> Result<Signs> {
        let mut signs = self.forms.range(form).signs() & self.signs_by_shape(form)?;
        if signs.within(wanted) {
            return Ok(signs);
        }
        // A form that changes sign is nearly sure to pass through 0, unless a fact keeps it from that.
        let unconstrained = self.forms.facts().is_empty() && self.knowledge.hypotheses.is_empty();
        let witnessed = self.witnessed_signs(form);
        if unconstrained && Signs::NONZERO.within(witnessed) {
            return Ok(signs);
        }
        if witnessed.within(Signs::ZERO) && self.attempt(ALGEBRA_STEPS, |cx| vanishes(cx, form))? == Some(true) {
            return Ok(Signs::ZERO);
        }
        if *self.forms.head(form) == Head::Sum && wanted != Signs::ZERO {
            let product = self.attempt(ALGEBRA_STEPS, |cx| factored(cx, form))?.unwrap_or(form);
            signs = signs & self.forms.range(product).signs() & self.signs_by_shape(product)?;
        }
        Ok(if !signs.within(wanted) && decide::is_impossible(self, Some((form, signs & !wanted)))? {
            wanted & signs
        } else {
            signs
        })
    }

    /// The signs that follow from those of the arguments.
    fn signs_by_shape(&mut self, form: Form) -> Result<Signs> {
        let args = self.forms.args(form).to_vec();
        Ok(match self.forms.head(form) {
            Head::Scale | Head::Product => {
                args.iter().try_fold(Signs::POSITIVE, |product, &factor| Ok(product * self.signs(factor)?))?
            }
            Head::Power => match (self.forms.as_integer(args[1]).map(|n| n.is_even()), self.signs(args[0])?) {
                (Some(true), signs) => signs.squared(),
                (Some(false), signs) | (None, signs @ Signs::POSITIVE) => signs,
                (None, _) => Signs::ANY,
            },
            Head::Function(Cbrt | Sign | Asin | Atan | Sinh | Tanh | Asinh | Atanh) => self.signs(args[0])?,
            Head::Function(Abs) => self.signs(args[0])?.squared(),
            Head::Function(Log) => {
                let excess = self.forms.add(args[0], Form::MINUS_ONE);
                self.signs(excess)?
            }
            Head::Function(Tan) => self.wave_signs(Sin, args[0])? * (self.wave_signs(Cos, args[0])? & Signs::NONZERO),
            Head::Function(function @ (Sin | Cos)) => self.wave_signs(*function, args[0])?,
            _ => Signs::ANY,
        })
    }

    /// The signs of a sine or cosine whose angle is proved to stay between two neighbouring zeros.
    fn wave_signs(&mut self, function: Function, angle: Form) -> Result<Signs> {
        let Some(typical) = self.typical_value(angle).filter(|value| value.abs() < 1e6) else { return Ok(Signs::ANY) };
        let offset = i64::from(function == Cos);
        let arch = (typical / std::f64::consts::PI + offset as f64 / 2.0).floor() as i64;
        let [start, end] = [arch, arch + 1].map(|n| self.forms.scale(&Rational::ratio(2 * n - offset, 2), Form::PI));
        let mut signs = Signs::of(if arch % 2 == 0 { 1 } else { -1 });
        for gap in [self.forms.subtract(angle, start), self.forms.subtract(end, angle)] {
            if !self.proves(gap, Signs::NONNEGATIVE)? {
                return Ok(Signs::ANY);
            }
            if !self.proves(gap, Signs::POSITIVE)? {
                signs = signs | Signs::ZERO;
            }
        }
        Ok(signs)
    }

    /// Whether a formula is proved to hold on D, once each leaf has the value that `bound` may give it.
    pub fn proves_formula(&mut self, formula: &Term, bound: &dyn Fn(&Term) -> Option<Form>) -> Result<bool> {
        self.proves_literal(formula, true, bound, CONDITION_DEPTH)
    }

    fn proves_literal(
        &mut self,
        formula: &Term,
        holds: bool,
        bound: &dyn Fn(&Term) -> Option<Form>,
        depth: u32,
    ) -> Result<bool> {
        self.budget.spend(64)?;
        let args = formula.args();
        match formula.op() {
            _ if depth == 0 => Ok(false),
            Op::Truth(value) => Ok(*value == holds),
            Op::Not => self.proves_literal(&args[0], !holds, bound, depth - 1),
            op @ (Op::And | Op::Or | Op::Implies) => {
                let needs_all = (*op == Op::And) == holds;
                for (k, arg) in args.iter().enumerate() {
                    if self.proves_literal(arg, holds != (*op == Op::Implies && k == 0), bound, depth - 1)? != needs_all
                    {
                        return Ok(!needs_all);
                    }
                }
                Ok(needs_all)
            }
            Op::Relation(relation) => {
                for condition in Term::post_order(args, Term::args).into_iter().flat_map(conditions) {
                    if !self.proves_condition(&condition, bound)? {
                        return Ok(false);
                    }
                }
                let left = self.forms.instantiate(&args[0], bound, self.budget)?;
                let right = self.forms.instantiate(&args[1], bound, self.budget)?;
                let (difference, signs) = (self.forms.subtract(left, right), Signs::satisfying(*relation));
                self.proves(difference, if holds { signs } else { !signs })
            }
            _ => Ok(false),
        }
    }

    /// Whether a condition on terms that are defined on D is proved to hold there.
    pub fn proves_condition(&mut self, condition: &Condition, bound: &dyn Fn(&Term) -> Option<Form>) -> Result<bool> {
        let (term, signs) = match condition {
            Condition::Signs(term, signs) => (term, *signs),
            Condition::Power(base, _) => (base, Signs::POSITIVE),
        };
        let form = self.forms.instantiate(term, bound, self.budget)?;
        self.proves(form, signs)
    }

    /// Fails with a `domain` error if D is proved to be empty. That is looked into only if no sample lies in it.
    pub fn require_points(&mut self) -> Result<()> {
        let stop = self.budget.spent() + 4 * ALGEBRA_STEPS;
        for (form, signs) in self.forms.facts().to_vec() {
            let is_constant = self.forms.is_constant(form);
            if self.budget.spent() > stop || !is_constant && self.has_samples() {
                continue;
            }
            let found = match is_constant {
                true => constant::signs(self, form)?,
                false
                    if !Signs::ZERO.within(signs)
                        && self.attempt(ALGEBRA_STEPS, |cx| vanishes(cx, form))? == Some(true) =>
                {
                    Signs::ZERO
                }
                false => Signs::ANY,
            };
            self.forms.narrow(form, Range::of_signs(found));
            self.check()?;
        }
        let constrained = !self.forms.facts().is_empty() || !self.knowledge.hypotheses.is_empty();
        if constrained && !self.has_samples() && decide::is_impossible(self, None)? {
            self.forms.nowhere("its conditions contradict each other or the assumption");
        }
        self.check()
    }
}
