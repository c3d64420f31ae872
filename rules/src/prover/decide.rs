//! Hands a claim to quantifier elimination.
//!
//! Each part that is not semialgebraic becomes a new variable, with its range and a few axioms. That loses
//! information and adds none, so what is impossible there is impossible on D.

use bombelli_engine::egraph::{Form, Forms, Head, Signs};
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Function::{self, *};

use bombelli_engine::term::Relation::{self, *};
use bombelli_engine::{Budget, ErrorKind, HashMap, HashSet, Op, Rational, Result, Term};

use super::hypothesis::Hypothesis;
use crate::context::Context;

/// What one elimination may cost.
const STEPS: u64 = 10_000_000;
/// Larger problems are not begun.
const MOST_PARTS: usize = 400;
const MOST_HYPOTHESES: usize = 96;
const MOST_DEGREE_BITS: u64 = 7;

/// An equivalent formula without quantifiers, if the formula is semialgebraic and a small effort finds one.
pub(crate) fn eliminate(formula: &Term, assumption: &Term, budget: &Budget) -> Result<Option<Term>> {
    if_semialgebraic(budget.attempt(STEPS, |part| bombelli_real::eliminate(formula, assumption, None, part)))
}

/// Whether the formula holds somewhere, if it is semialgebraic and a small effort decides that.
pub(crate) fn is_satisfiable(formula: &Term, budget: &Budget) -> Result<Option<bool>> {
    if_semialgebraic(budget.attempt(STEPS, |part| bombelli_real::is_satisfiable(formula, part)))
}

fn if_semialgebraic<T>(outcome: Result<Option<T>>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Domain => Ok(None),
        outcome => outcome,
    }
}

fn is_semialgebraic(forms: &Forms, form: Form) -> bool {
    match forms.head(form) {
        Head::Leaf(term) => matches!(term.op(), Op::Number(_)),
        Head::Power => forms.as_number(forms.args(form)[1]).is_some_and(|exponent| exponent.bits() <= MOST_DEGREE_BITS),
        Head::Function(function) => matches!(function, Abs | Sign | Min | Max | Cbrt),
        Head::Call(_) => false,
        Head::Sum | Head::Scale | Head::Product => true,
    }
}

/// Whether the axioms of a function speak of its argument.
fn has_axioms(forms: &Forms, form: Form) -> bool {
    matches!(forms.head(form), Head::Function(Floor | Ceil | Exp | Log | Atan | Sinh | Tanh | Asin))
        && !forms.is_constant(form)
}

fn parts(forms: &Forms, roots: &[Form]) -> Vec<Form> {
    forms.below(roots, |form| is_semialgebraic(forms, form) || has_axioms(forms, form))
}

/// The facts and hypotheses that are linked to the claim through unknowns.
fn relevant(cx: &Context<'_>, claim: Option<Form>) -> Vec<Hypothesis> {
    let facts = cx.forms.facts().iter().map(|&(form, signs)| Hypothesis::Atom(form, signs));
    let all = facts.chain(cx.knowledge.hypotheses.iter().cloned()).take(MOST_HYPOTHESES);
    let Some(claim) = claim else { return all.collect() };
    let unknowns = |roots: &[Form]| {
        let parts = parts(cx.forms, roots)
            .into_iter()
            .filter(|&part| !is_semialgebraic(cx.forms, part) && !cx.forms.is_constant(part));
        // A sine and a cosine of one angle are linked.
        let link = |part| {
            [Sin, Cos]
                .iter()
                .find_map(|&function| cx.forms.argument_of(function, part))
                .map_or((part, false), |x| (x, true))
        };
        parts.map(link).collect::<HashSet<_>>()
    };
    let with_unknowns = |hypothesis: Hypothesis| {
        let mut atoms = Vec::new();
        hypothesis.atoms(&mut atoms);
        (hypothesis, unknowns(&atoms))
    };
    let (mut waiting, mut linked, mut found): (Vec<_>, _, _) =
        (all.map(with_unknowns).collect(), unknowns(&[claim]), Vec::new());
    while let Some(place) = waiting.iter().position(|(_, own)| !own.is_disjoint(&linked)) {
        let (hypothesis, own) = waiting.remove(place);
        linked.extend(own);
        found.push(hypothesis);
    }
    found
}

/// Whether it is proved that D has no point at which a form has one of some signs, or without a claim, no point at all.
pub(super) fn is_impossible(cx: &mut Context<'_>, claim: Option<(Form, Signs)>) -> Result<bool> {
    let mut hypotheses = relevant(cx, claim.map(|(form, _)| form));
    hypotheses.extend(claim.map(|(form, signs)| Hypothesis::Atom(form, signs)));
    let (problem, mut atoms) = (Hypothesis::All(hypotheses), Vec::new());
    problem.atoms(&mut atoms);
    let parts = parts(cx.forms, &atoms);
    cx.budget.spend(4096 + 256 * parts.len() as u64)?;
    Ok(parts.len() <= MOST_PARTS && decide(cx, &problem, &parts)? == Some(false))
}

fn decide(cx: &mut Context<'_>, problem: &Hypothesis, parts: &[Form]) -> Result<Option<bool>> {
    let (mut terms, mut unknowns) = (HashMap::<Form, Term>::default(), Vec::new());
    for &form in parts {
        let args = || cx.forms.args(form).iter().map(|arg| terms[arg].clone());
        let term = match cx.forms.head(form) {
            _ if !is_semialgebraic(cx.forms, form) => {
                unknowns.push(form);
                Term::variable(format!("v{}", unknowns.len()).as_str())
            }
            Head::Leaf(term) => term.clone(),
            Head::Sum => Term::sum(args()),
            Head::Power => Term::node(Op::Pow, args()),
            Head::Function(function) => Term::node(Op::Function(*function), args()),
            _ => Term::product(args()),
        };
        terms.insert(form, term);
    }
    let mut members = vec![formula(problem, &terms)];
    for (k, &unknown) in unknowns.iter().enumerate() {
        if matches!(cx.forms.head(unknown), Head::Leaf(term) if term.as_variable().is_some()) {
            continue;
        }
        let signs = cx.signs_by_shape(unknown)?;
        members.push(formula(&Hypothesis::Atom(unknown, signs & cx.forms.range(unknown).signs()), &terms));
        members.extend(bounds(cx.forms, unknown, &terms[&unknown]));
        members.extend(axioms(cx.forms, unknown, &unknowns[..k], &terms));
    }
    is_satisfiable(&Term::all(members), cx.budget)
}

fn formula(hypothesis: &Hypothesis, terms: &HashMap<Form, Term>) -> Term {
    match hypothesis {
        Hypothesis::Atom(form, signs) => match signs.relation() {
            Some(relation) => Term::atom(terms[form].clone(), relation, Term::integer(0)),
            None => Term::truth(*signs == Signs::ANY),
        },
        Hypothesis::All(parts) => Term::all(parts.iter().map(|part| formula(part, terms))),
        Hypothesis::Any(parts) => Term::any(parts.iter().map(|part| formula(part, terms))),
    }
}

/// The range, rounded outward to short fractions.
fn bounds(forms: &Forms, form: Form, term: &Term) -> Vec<Term> {
    const GRID: f64 = 4096.0;
    let range = forms.range(form);
    let bound = |(value, attained): (f64, bool), round: fn(f64) -> f64, relations: [Relation; 2]| {
        let number = || Term::number(Rational::ratio(round(value * GRID) as i64, GRID as i64));
        (value.abs() < 1e9 && value != 0.0)
            .then(|| Term::atom(term.clone(), relations[usize::from(attained)], number()))
    };
    [bound(range.low(), f64::floor, [Greater, GreaterEqual]), bound(range.high(), f64::ceil, [Less, LessEqual])]
        .into_iter()
        .flatten()
        .collect()
}

/// What ties a call to its argument, and to the calls before it.
fn axioms(forms: &Forms, form: Form, earlier: &[Form], terms: &HashMap<Form, Term>) -> Vec<Term> {
    let Head::Function(function) = *forms.head(form) else { return Vec::new() };
    let (argument, value) = (forms.args(form)[0], || terms[&form].clone());
    let shifted = |term: Term, n: i64| Term::sum([term, Term::integer(n)]);
    let calls = |function: Function| {
        earlier.iter().filter_map(move |&other| Some((other, forms.argument_of(function, other)?)))
    };
    if let Some(partner) = [(Sin, Cos), (Cos, Sin)].iter().find(|pair| pair.0 == function) {
        let squares =
            |other: Form| Term::sum([value(), terms[&other].clone()].map(|term| term.power(Term::integer(2))));
        let partners = calls(partner.1).filter(|&(_, own)| own == argument);
        return partners.map(|(other, _)| Term::atom(squares(other), Equal, Term::integer(1))).collect();
    }
    if !has_axioms(forms, form) {
        return Vec::new();
    }
    let x = || terms[&argument].clone();
    let mut axioms = match function {
        Floor => vec![Term::atom(value(), LessEqual, x()), Term::atom(shifted(value(), 1), Greater, x())],
        Ceil => vec![Term::atom(value(), GreaterEqual, x()), Term::atom(shifted(value(), -1), Less, x())],
        Exp => vec![Term::atom(value(), GreaterEqual, shifted(x(), 1))],
        Log => vec![Term::atom(value(), LessEqual, shifted(x(), -1))],
        _ => Vec::new(),
    };
    // Each of these functions rises, and all but the roundings strictly.
    let order = if matches!(function, Floor | Ceil) { LessEqual } else { Less };
    for (other, y) in calls(function).filter(|&(other, _)| has_axioms(forms, other)).take(3) {
        for (before, after) in [(order, order), (order.mirrored(), order.mirrored()), (Equal, Equal)] {
            let premise = Term::atom(x(), before.negated(), terms[&y].clone());
            axioms.push(Term::any([premise, Term::atom(value(), after, terms[&other].clone())]));
        }
    }
    axioms
}
