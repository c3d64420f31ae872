//! Proves two terms equal, with the steps if they are wanted, or finds a point where they differ.

use bombelli_engine::egraph::{Condition, Form, Head, Signs, conditions};
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Function::{Abs, Ceil, Floor, Max, Min, Sign};
use bombelli_engine::term::Relation;
use bombelli_engine::{Budget, Error, HashMap, Integer, Name, Op, Rational, Result, Term};

use super::Simplifier;
use super::scope::Scope;
use crate::algebra::vanishes;
use crate::calculus::{Enclosure, enclose, subs};
use crate::candidates::proves_equal;
use crate::context::Context;
use crate::prover::is_satisfiable;

/// What the normal form of a difference may cost at normal effort. A decision is worth more than a shorter term.
const DECISION_STEPS: u64 = 500_000_000;
/// The precisions at which a point is tried, and what one try may cost.
const PRECISIONS: [u64; 2] = [128, 4096];
const POINT_STEPS: u64 = 20_000_000;
/// Terms longer than this are explained in one step, since each step is written out as a tree.
const EXPLAINED_SIZE: u64 = 500;

/// One step of an explanation.
#[derive(Clone, Debug)]
pub struct Step {
    /// The name of the rule or the algorithm.
    pub rule: &'static str,
    /// The whole term after the step.
    pub term: Term,
}

pub(super) type Point = HashMap<Name, Rational>;

impl Simplifier {
    /// Whether two terms are equal wherever both are defined and the assumption holds, or two formulas equivalent
    /// there, if either answer is proved.
    pub fn equal(&self, a: &Term, b: &Term, budget: &Budget) -> Result<Option<bool>> {
        if a.is_formula() != b.is_formula() {
            return Err(Error::domain("a term cannot be compared with a formula"));
        }
        if a.is_formula() {
            let differ = self.formula(&Term::node(Op::Iff, [a.clone(), b.clone()]).negated(), budget)?;
            return if differ.as_truth() == Some(false) { Ok(Some(true)) } else { self.is_never(differ, budget) };
        }
        let sides = [a.clone(), b.clone()];
        let (mut scope, roots) = Scope::new(&[(self.assumption.clone(), true)], &sides, budget)?;
        let difference = scope.graph.forms_mut().subtract(roots[0], roots[1]);
        // The user's rules may give a meaning to functions, but a certified value has no such function in it.
        if difference != Form::ZERO && self.differ_somewhere(&mut scope.context(budget), &sides, difference)? {
            return Ok(Some(false));
        }
        if self.prove(&mut scope, roots[0], roots[1], budget)? {
            return Ok(Some(true));
        }
        let simplified = scope.graph.best(difference);
        if simplified != difference && self.differ_somewhere(&mut scope.context(budget), &sides, simplified)? {
            return Ok(Some(false));
        }
        self.is_never(Term::atom(a.clone(), Relation::NotEqual, b.clone()), budget)
    }

    /// Named steps that lead from `a` to `b`, each defined wherever both are. It is a `domain` error if none are found.
    pub fn explain(&self, a: &Term, b: &Term, budget: &Budget) -> Result<Vec<Step>> {
        let (mut scope, roots) = Scope::new(&[(self.assumption.clone(), true)], &[a.clone(), b.clone()], budget)?;
        let is_short = a.size().max(b.size()) <= EXPLAINED_SIZE;
        if is_short {
            scope.graph = scope.graph.with_explanations();
        }
        roots.iter().for_each(|&root| scope.graph.add(root));
        self.search(&mut scope, &roots, budget)?;
        if !scope.graph.same(roots[0], roots[1]) {
            if self.equal(a, b, budget)? != Some(true) {
                return Err(Error::domain("no proof is found that the two terms are equal"));
            }
            let [from, to] = [0, 1].map(|k| scope.graph.best(roots[k]));
            scope.graph.merge(from, to, "zero-difference");
        }
        scope.graph.rebuild(budget)?;
        let path = if is_short { scope.graph.explain(roots[0], roots[1]) } else { None };
        let path =
            std::iter::once(("collect", roots[0])).chain(path.unwrap_or_else(|| vec![("normal-form", roots[1])]));
        let mut steps: Vec<Step> = Vec::new();
        for (rule, form) in path {
            let term = scope.graph.forms_mut().term(form);
            if term != *steps.last().map_or(a, |step| &step.term) {
                steps.push(Step { rule, term });
            }
        }
        match steps.last_mut() {
            Some(last) if last.term.size() == b.size() => last.term = b.clone(),
            _ => steps.push(Step { rule: "collect", term: b.clone() }),
        }
        Ok(steps)
    }

    fn prove(&self, scope: &mut Scope, a: Form, b: Form, budget: &Budget) -> Result<bool> {
        let difference = scope.graph.forms_mut().subtract(a, b);
        if scope.context(budget).attempt(self.effort.scale(DECISION_STEPS), |cx| vanishes(cx, difference))?
            == Some(true)
        {
            return Ok(true);
        }
        self.search(scope, &[a, b, difference], budget)?;
        let simplified = scope.graph.best(difference);
        Ok(scope.graph.same(a, b) || proves_equal(&mut scope.context(budget), simplified, Form::ZERO)?)
    }

    /// Whether a formula fails wherever the assumption holds, if quantifier elimination decides that.
    fn is_never(&self, formula: Term, budget: &Budget) -> Result<Option<bool>> {
        Ok(is_satisfiable(&Term::all([self.assumption.clone(), formula]), budget)?.map(|exists| !exists))
    }

    /// Whether some point is certified to meet the assumption and the conditions of both sides, with a nonzero difference.
    fn differ_somewhere(&self, cx: &mut Context<'_>, sides: &[Term; 2], difference: Form) -> Result<bool> {
        let mut claims =
            vec![Term::atom(cx.forms.term(difference), Relation::NotEqual, Term::integer(0)), self.assumption.clone()];
        for condition in Term::post_order(sides, Term::args).into_iter().flat_map(conditions) {
            claims.push(match condition {
                Condition::Signs(term, signs) => {
                    Term::atom(term, signs.relation().unwrap_or(Relation::Equal), Term::integer(0))
                }
                // An atom that holds has defined sides.
                Condition::Power(base, exponent) => Term::any([
                    Term::atom(base.clone(), Relation::Greater, Term::integer(0)),
                    Term::atom(base.power(exponent), Relation::NotEqual, Term::integer(0)),
                ]),
            });
        }
        let variables = Term::node(Op::And, claims.clone()).free_variables();
        let looks_zero = cx.constant_value(difference, 0).is_some_and(|value| value.abs() < 1e-7);
        let mut points = candidate_points(cx, &variables, difference);
        // Where floating point sees no difference, a few points at a high precision are all that is worth trying.
        let samples = points.iter().position(|(_, is_special)| *is_special).unwrap_or(points.len());
        points.drain(if looks_zero { samples.min(2)..samples } else { 0..0 });
        for (point, _) in points {
            let verdict = cx.budget.attempt(POINT_STEPS, |part| {
                claims.iter().try_fold(true, |all, claim| Ok(all && holds(claim, &point, part)? == Some(true)))
            })?;
            if verdict == Some(true) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The sample points, and then, marked as special, one of them moved to and past each zero of a linear part.
fn candidate_points(cx: &mut Context<'_>, variables: &[Name], form: Form) -> Vec<(Point, bool)> {
    let exact = |value: f64| Rational::new(Integer::from((value * f64::from(1 << 20)) as i64), Integer::ONE << 20);
    let point = |values: Vec<f64>| variables.iter().cloned().zip(values.into_iter().map(exact)).collect::<Point>();
    let mut points: Vec<(Point, bool)> =
        cx.sample_points(variables).into_iter().rev().map(|values| (point(values), false)).collect();
    let base = points.first().map_or_else(|| point(vec![1.0; variables.len()]), |(point, _)| point.clone());
    let linear = |part: Form| {
        let (constant, member) = match cx.forms.args(part) {
            &[constant, member] if *cx.forms.head(part) == Head::Sum => (cx.forms.as_number(constant)?.clone(), member),
            _ => (Rational::whole(0), part),
        };
        let (slope, core) = cx.forms.split(member);
        let Head::Leaf(leaf) = cx.forms.head(core) else { return None };
        Some((leaf.as_variable()?.clone(), -constant / slope))
    };
    let is_jump = |&part: &Form| matches!(cx.forms.head(part), Head::Function(Abs | Sign | Min | Max | Floor | Ceil));
    let jumps = cx.forms.below(&[form], |_| true).into_iter().filter(is_jump);
    for (variable, zero) in jumps.flat_map(|part| cx.forms.args(part).to_vec()).filter_map(linear).take(8) {
        for step in [0, 1, -1] {
            let mut point = base.clone();
            point.insert(variable.clone(), &zero + Rational::whole(step));
            points.push((point, true));
        }
    }
    points
}

/// The truth of a formula at a point, if ball arithmetic certifies it.
pub(super) fn holds(formula: &Term, point: &Point, budget: &Budget) -> Result<Option<bool>> {
    let members = |term: &'_ Term| term.op().takes_formulas() && !matches!(term.op(), Op::Quantified(..));
    formula.fold_over(
        |term| if members(term) { term.args() } else { &[] },
        budget,
        |term, values: Vec<Option<bool>>| {
            let any = |values: &[Option<bool>], wanted: bool| match values.contains(&Some(wanted)) {
                true => Some(wanted),
                false => (!values.contains(&None)).then_some(!wanted),
            };
            Ok(match term.op() {
                Op::Truth(value) => Some(*value),
                Op::Not => values[0].map(|value| !value),
                Op::And => any(&values, false),
                Op::Or => any(&values, true),
                Op::Implies => any(&[values[0].map(|value| !value), values[1]], true),
                Op::Iff => values[0].zip(values[1]).map(|(a, b)| a == b),
                Op::Relation(relation) => {
                    let difference = term.args()[0].clone().minus(term.args()[1].clone());
                    signs_at(&difference, point, budget)?
                        .map(|signs| signs & Signs::satisfying(*relation) != Signs::NONE)
                }
                _ => None,
            })
        },
    )
}

/// The sign of a term at a point, or no sign if it is undefined there, if ball arithmetic certifies either.
fn signs_at(term: &Term, point: &Point, budget: &Budget) -> Result<Option<Signs>> {
    let mut term = term.clone();
    for bits in PRECISIONS {
        match enclose(&term, point, bits, budget)? {
            Enclosure::Undefined => return Ok(Some(Signs::NONE)),
            Enclosure::Within(ball) if ball.sign().is_some() => return Ok(ball.sign().map(Signs::of)),
            _ => {}
        }
        // A ball around a fraction never shows a zero, and exact arithmetic may.
        let values: Vec<(Name, Term)> =
            point.iter().map(|(name, value)| (name.clone(), Term::number(value.clone()))).collect();
        term = subs(std::slice::from_ref(&term), &values, budget).map_or(term, |mut terms| terms.remove(0));
    }
    Ok(None)
}
