//! Simplifies one atom.
//!
//! An atom is false where a side is undefined, so its domain is part of its meaning. It is rewritten on that domain,
//! and then each condition of the domain that no longer follows is written out beside it.

use bombelli_engine::egraph::{Condition, Form, Head, Signs, conditions};
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Function::*;

use bombelli_engine::{Budget, ErrorKind, HashSet, Op, Rational, Result, Term};
use num_traits::Signed;

use super::Simplifier;
use super::scope::{Literal, Scope};
use crate::algebra::factored;
use crate::context::Context;

/// Factors are dropped and functions undone this many times over.
const REDUCTIONS: usize = 4;
/// That is begun from this many forms of the difference of the sides.
const STARTS: usize = 4;
const FACTOR_STEPS: u64 = 2_000_000;

/// Which relation to write where several are equivalent in the context.
#[derive(Clone, Copy)]
pub(super) enum Preference {
    Same,
    /// The one that says most, which may make other members of a conjunction redundant.
    Strong,
    /// The one that says least, which does so in a disjunction.
    Weak,
}

/// The outcome of work in a scope, or `None` if that scope proved to be empty.
fn unless_empty<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Domain => Ok(None),
        outcome => outcome.map(Some),
    }
}

fn domain_conditions(formula: &Term) -> Vec<Condition> {
    let mut seen = HashSet::default();
    Term::post_order([formula], Term::args)
        .into_iter()
        .flat_map(conditions)
        .filter(|own| seen.insert(own.clone()))
        .collect()
}

impl Simplifier {
    /// A formula that is equivalent to `atom` wherever the context holds.
    pub(super) fn atom(
        &self,
        atom: &Term,
        context: &[Literal],
        preference: Preference,
        budget: &Budget,
    ) -> Result<Term> {
        let Some(rewritten) = unless_empty(self.on_domain(atom, context, preference, budget))? else {
            return Ok(Term::truth(false));
        };
        let whole = match unless_empty(self.with_domain(atom, rewritten, context, budget))? {
            Some(whole) => whole.filter(|whole| whole.size() <= atom.size()),
            None => Some(Term::truth(false)),
        };
        Ok(whole.unwrap_or_else(|| atom.clone()))
    }

    /// The rewritten atom with the conditions that it lacks, unless one of them cannot be written.
    fn with_domain(&self, atom: &Term, rewritten: Term, context: &[Literal], budget: &Budget) -> Result<Option<Term>> {
        let (needed, kept) = (domain_conditions(atom), domain_conditions(&rewritten));
        let mut members = vec![rewritten];
        let mut scope = None;
        for condition in needed.iter().filter(|condition| !kept.contains(condition)) {
            let literals = || {
                context.iter().cloned().chain(members.iter().map(|member| (member.clone(), true))).collect::<Vec<_>>()
            };
            let mut own = match scope.take() {
                Some(scope) => scope,
                None => Scope::new(&literals(), &[], budget)?.0,
            };
            if own.context(budget).proves_condition(condition, &|_| None)? {
                scope = Some(own);
                continue;
            }
            let Condition::Signs(term, signs) = condition else { return Ok(None) };
            let Some(relation) = signs.relation().filter(|_| members.len() < 4) else { return Ok(None) };
            // The conditions come from the inside out, so the members so far make this one defined.
            let condition = Term::atom(term.clone(), relation, Term::integer(0));
            members.push(self.on_domain(&condition, &literals(), Preference::Same, budget)?);
            if !domain_conditions(&condition).is_empty() {
                *members.last_mut().expect("it was just pushed") = condition;
            }
        }
        Ok(Some(Term::all(members)))
    }

    /// An atom or a truth value that is equivalent to `atom` wherever that is defined and the context holds.
    fn on_domain(&self, atom: &Term, context: &[Literal], preference: Preference, budget: &Budget) -> Result<Term> {
        let Op::Relation(relation) = *atom.op() else { return Ok(atom.clone()) };
        let (mut scope, mut roots) = Scope::new(context, atom.args(), budget)?;
        roots.push(scope.graph.forms_mut().subtract(roots[0], roots[1]));
        let wanted = Signs::satisfying(relation);
        if let Some(value) = truth(&mut scope.context(budget), roots[2], wanted)? {
            return Ok(Term::truth(value));
        }
        self.search(&mut scope, &roots, budget)?;
        let [left, right, difference] = [0, 1, 2].map(|k| scope.graph.best(roots[k]));
        let mut starts: Vec<Form> =
            [difference].into_iter().chain(scope.graph.shapes(difference)).take(STARTS).collect();
        starts.push(roots[2]);
        starts.sort_unstable();
        starts.dedup();
        let mut cx = scope.context(budget);
        if let Some(value) = truth(&mut cx, difference, wanted)? {
            return Ok(Term::truth(value));
        }
        let possible = cx.signs(roots[2])? & cx.forms.range(difference).signs();
        let wanted = match preference {
            Preference::Same => wanted,
            Preference::Strong => wanted & possible,
            Preference::Weak => wanted | !possible,
        };
        let mut options = vec![(left, right, wanted)];
        for mut form in starts {
            let mut wanted = wanted;
            for _ in 0..REDUCTIONS {
                options.extend(sides(&mut cx, form, wanted));
                // For a form that keeps to one side, all that can matter is whether it is 0.
                let possible = cx.signs(form)?;
                if (possible & Signs::NONZERO) != Signs::NONZERO && Signs::ZERO.within(possible) {
                    wanted = (wanted & possible) | -(wanted & possible);
                }
                let reduced = drop_factors(&mut cx, form, wanted)?;
                options.extend(sides(&mut cx, reduced, wanted));
                match undo_function(&mut cx, reduced)? {
                    Some(inner) => form = inner,
                    None => break,
                }
            }
        }
        let length = |&(left, right, _): &(Form, Form, Signs)| cx.forms.size(left).saturating_add(cx.forms.size(right));
        let (left, right, wanted) = options.into_iter().min_by_key(length).expect("the sides are an option");
        self.search(&mut scope, &[left, right], budget)?;
        let best = [left, right].map(|side| scope.graph.best(side));
        let relation = wanted.relation();
        let sides = scope.graph.forms_mut().export(&best);
        Ok(relation.map_or(Term::truth(wanted == Signs::ANY), |relation| Term::node(Op::Relation(relation), sides)))
    }
}

fn truth(cx: &mut Context<'_>, form: Form, wanted: Signs) -> Result<Option<bool>> {
    Ok(if cx.proves(form, wanted)? { Some(true) } else { cx.proves(form, !wanted)?.then_some(false) })
}

/// Ways to spread a form over two sides, each with the signs that left minus right must have.
fn sides(cx: &mut Context<'_>, form: Form, wanted: Signs) -> Vec<(Form, Form, Signs)> {
    let members = cx.forms.members(form);
    let coefficients = members.iter().map(|&member| cx.forms.split(member)).filter(|(_, core)| *core != Form::ONE);
    let mut scales: Vec<Rational> = coefficients.take(4).map(|(coefficient, _)| coefficient.abs().recip()).collect();
    scales.insert(0, Rational::whole(1));
    let mut found = Vec::new();
    for scale in scales {
        let flip =
            members.iter().all(|&member| cx.forms.split(member).0.sign() < 0 || cx.forms.as_number(member).is_some());
        let scaled = cx.forms.scale(&if flip { -scale } else { scale }, form);
        let mut left = cx.forms.members(scaled);
        let has_negative =
            left.iter().any(|&member| cx.forms.as_number(member).is_none() && cx.forms.split(member).0.sign() < 0);
        left.retain(|member| {
            cx.forms.split(*member).0.sign() > 0 && (has_negative || cx.forms.as_number(*member).is_none())
        });
        let left = cx.forms.sum(&left);
        found.push((left, cx.forms.subtract(left, scaled), if flip { -wanted } else { wanted }));
    }
    found
}

/// A form whose sign is among `wanted` at the same points, without the factors and exponents that do not matter.
fn drop_factors(cx: &mut Context<'_>, form: Form, wanted: Signs) -> Result<Form> {
    let product = cx.attempt(FACTOR_STEPS, |cx| factored(cx, form))?.unwrap_or(form);
    let only_zeros_matter = wanted == -wanted;
    let mut kept = vec![cx.forms.integer(i64::from(cx.forms.split(product).0.sign()))];
    for factor in cx.forms.factors(product) {
        let (base, exponent) = cx.forms.as_power(factor);
        let base = cx.forms.argument_of(Abs, base).filter(|_| only_zeros_matter).unwrap_or(base);
        let exponent = cx.forms.as_number(exponent).map(|n| n.is_integer() && !n.numer().is_even());
        kept.push(match (cx.signs(factor)?, exponent) {
            (Signs::POSITIVE, _) => Form::ONE,
            (Signs::NEGATIVE, _) => Form::MINUS_ONE,
            (signs, _) if only_zeros_matter && signs.within(Signs::NONZERO) => Form::ONE,
            (_, Some(is_odd)) if is_odd || only_zeros_matter => base,
            _ => factor,
        });
    }
    Ok(cx.forms.product(&kept))
}

/// A form with the same sign, where the form compares a rising function with itself or with something in its range.
fn undo_function(cx: &mut Context<'_>, form: Form) -> Result<Option<Form>> {
    let members = cx.forms.members(form);
    for &member in members.iter().filter(|_| members.len() <= 4) {
        let (coefficient, call) = cx.forms.split(member);
        let (scale, side) = (-coefficient.recip(), Rational::whole(coefficient.sign()));
        let rest = cx.forms.subtract(form, member);
        let (other, head) = (cx.forms.scale(&scale, rest), cx.forms.head(call).clone());
        let args = cx.forms.args(call).to_vec();
        let exponent = args.get(1).and_then(|&exponent| cx.forms.as_number(exponent)).filter(|n| n.sign() > 0).cloned();
        let is_even = exponent.as_ref().is_some_and(|n| n.is_integer() && n.numer().is_even());
        let alike = *cx.forms.head(other) == head && cx.forms.args(other).get(1) == args.get(1);
        let inverse = match (&head, exponent) {
            (Head::Function(Exp | Log | Cbrt | Asin | Atan | Sinh | Tanh | Asinh | Atanh), _) if alike => {
                cx.forms.args(other)[0]
            }
            (Head::Power, Some(_)) if alike && !is_even => cx.forms.args(other)[0],
            (Head::Function(Cbrt | Asin | Atan | Sinh | Tanh | Asinh | Atanh | Sign), _) if other == Form::ZERO => {
                other
            }
            (Head::Function(Cbrt), _) => cx.forms.raise(other, Rational::whole(3)),
            (Head::Function(Log), _) => cx.forms.call(Exp, other),
            (Head::Function(Exp), _) if cx.proves(other, Signs::POSITIVE)? => cx.forms.call(Log, other),
            (Head::Power, Some(n)) if cx.proves(other, Signs::NONNEGATIVE)? => {
                let (root, base) =
                    (cx.forms.raise(other, n.recip()), if is_even { cx.forms.call(Abs, args[0]) } else { args[0] });
                let difference = cx.forms.subtract(base, root);
                return Ok(Some(cx.forms.scale(&side, difference)));
            }
            _ => continue,
        };
        let difference = cx.forms.subtract(args[0], inverse);
        return Ok(Some(cx.forms.scale(&side, difference)));
    }
    Ok(None)
}
