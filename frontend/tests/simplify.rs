//! The simplifier as a host program uses it.

use std::thread;

use bombelli::simplify::{Cost, Effort, Rule, Simplifier, equal, explain, simplify};
use bombelli::{Cancellation, ErrorKind, Expr, Limit, Limits};

fn expr(text: &str) -> Expr {
    text.parse().unwrap()
}

fn simplified(simplifier: &Simplifier, text: &str) -> String {
    simplifier.simplify(&expr(text)).run().unwrap().finished().unwrap().to_string()
}

#[test]
fn one_simplifier_serves_many_threads() {
    let simplifier = Simplifier::new().assume(expr("x > 0")).rule(Rule::new(&expr("f(f(?a))"), &expr("?a")).unwrap());
    thread::scope(|scope| {
        for k in 2..6 {
            let simplifier = &simplifier;
            scope.spawn(move || assert_eq!(simplified(simplifier, &format!("f(f({k}*abs(x)))")), format!("{k}*x")));
        }
    });
}

#[test]
fn a_host_function_sees_simplified_arguments() {
    let select = |args: &[Expr]| match args {
        [condition, then, _] if *condition == Expr::from(1) => Some(then.clone()),
        _ => None,
    };
    let simplifier = Simplifier::new().function("select", select);
    assert_eq!(simplified(&simplifier, "select(sin(t)^2 + cos(t)^2, a, b) - a"), "0");
    assert_eq!(simplified(&simplifier, "select(t, a, b)"), "select(t, a, b)");
}

#[test]
fn a_host_cost_picks_among_equal_terms() {
    let without_tangents = |terms: &[Expr]| {
        let text = terms[0].to_string();
        (text.len() + 100 * text.matches("tan").count()) as u64
    };
    assert_eq!(simplified(&Simplifier::new(), "sin(x)/cos(x) + y - y"), "tan(x)");
    assert_eq!(
        simplified(&Simplifier::new().cost_function(without_tangents), "sin(x)/cos(x) + y - y"),
        "sin(x)/cos(x)"
    );
}

#[test]
fn members_of_a_list_share_operations_and_keep_their_domains() {
    let list = ["sin(x)*a", "cos(x)*b", "sin(x)*cos(x)", "sqrt(y)^2", "abs(y)"].map(expr);
    let best = Simplifier::new().cost(Cost::Ops).simplify_all(&list).run().unwrap().value;
    assert_eq!(best[2..], ["sin(x)*cos(x)", "y", "abs(y)"].map(expr));
}

#[test]
fn every_effort_cancels_a_fraction() {
    for effort in [Effort::Low, Effort::Normal, Effort::High] {
        assert_eq!(simplified(&Simplifier::new().effort(effort), "(x^2 - y^2)/(x - y)"), "x + y");
    }
}

#[test]
fn cancelling_leaves_a_right_term_and_the_reason() {
    let (flag, term) = (Cancellation::new(), expr("(x + y + z)^8 - (x - y - z)^8 + sin(3*x)/sin(x)"));
    flag.cancel();
    let limits = Limits::new().cancellation(flag);
    let best = Simplifier::new().simplify(&term).limits(&limits).run().unwrap();
    assert_eq!(best.stopped.unwrap().limit_reached(), Some(Limit::Cancelled));
    assert_eq!(equal(&term, &best.value).run(), Ok(Some(true)));
    assert_eq!(simplify(&term).limits(&limits).run().unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn an_explanation_ends_at_its_goal() {
    let (from, to) = (expr("exp(log(x)) + min(x, y) + max(x, y)"), expr("y + 2*x"));
    let steps = explain(&from, &to).run().unwrap();
    assert_eq!(steps.last().unwrap().term, to);
    assert!(steps.iter().all(|step| equal(&from, &step.term).run() == Ok(Some(true))));
}

#[test]
fn a_term_is_no_assumption() {
    assert_eq!(Simplifier::new().assume(expr("x")).simplify(&expr("x")).run().unwrap_err().kind(), ErrorKind::Domain);
}
