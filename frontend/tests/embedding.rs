//! What a host does with expressions: builds, inspects, evaluates and stores them.

mod common;

use bombelli::calculus::{evaluate_f64, evaluate_rational, numeric, subs};
use bombelli::{Cancellation, Error, Expr, Function, Limit, Limits, Query, Relation, Session, Value, View};
use common::{FUNCTIONS, terms};
use num_rational::BigRational;

fn parse(text: &str) -> Expr {
    text.parse().unwrap()
}

#[test]
fn constructors_build_what_the_parser_reads() {
    let (x, y) = (Expr::variable("x"), Expr::variable("y"));
    let bounded = (2 * x.sin() - Expr::call("f", [&y]) / 3).compare(Relation::LessEqual, Expr::pi());
    let formula = Expr::forall(&[x], !bounded.implies(Expr::any([true])) | Expr::all([bounded.iff(false)]));
    let atom = "2*sin(x) - f(y)/3 <= pi";
    assert_eq!(formula, parse(&format!("forall(x, not ({atom} implies true) or ({atom} iff false))")));
    assert_eq!(formula.free_variables(), [y]);
    assert!(matches!(formula.view(), Ok(View::Forall(names, body)) if names == ["x"] && body.is_formula()));
}

#[test]
fn a_slip_is_kept_until_it_is_asked_for() {
    let x = Expr::variable("x");
    for slip in [
        &x + true,
        !&x,
        Expr::call("sin", [&x]),
        Expr::function(Function::Atan2, [&x]),
        Expr::exists(&[1.into()], true),
    ] {
        let error = slip.clone().check().unwrap_err();
        assert_eq!(numeric(&(slip.exp() * 2)).run().unwrap_err(), error);
    }
}

#[test]
fn folding_views_rebuilds_the_expression() {
    let rebuild = |view: View<'_>| {
        Ok::<_, Error>(match view {
            View::Number(value) => value.into(),
            View::Variable(name) => Expr::variable(name),
            View::Pi => Expr::pi(),
            View::Sum(members) => members.into_iter().sum(),
            View::Product(factors) => factors.into_iter().product(),
            View::Negation(term) => -term,
            View::Quotient(a, b) => a / b,
            View::Power(a, b) => a.pow(b),
            View::Function(function, arguments) => Expr::function(function, arguments),
            other => unreachable!("{other:?}"),
        })
    };
    let tower = (0..50_000).fold(Expr::variable("x"), |a, _| a.sin() * a);
    for term in terms("fold", 200, 4, FUNCTIONS).into_iter().chain([tower]) {
        assert!(term.fold(rebuild).unwrap() == term);
    }
}

/// Counts the leaves and operators in the text of a term, where a signed fraction is one leaf.
fn size_of_text(text: &str) -> u64 {
    let spaced: String = text.chars().map(|c| if c.is_alphanumeric() { c.into() } else { format!(" {c} ") }).collect();
    let tokens: Vec<&str> = spaced.split_whitespace().collect();
    let at = |k: usize| tokens.get(k).copied().unwrap_or("(");
    let is_literal = |k: usize| at(k).starts_with(|c: char| c.is_ascii_digit()) && at(k + 1) != "^";
    let (mut size, mut starts_with_number) = (0, false);
    for (k, &token) in tokens.iter().enumerate() {
        let before = at(k.wrapping_sub(1));
        match token {
            "(" | ")" | "," => {}
            "-" if matches!(before, "(" | ",") && is_literal(k + 1) => {}
            "/" if starts_with_number && is_literal(k + 1) => size -= 1,
            _ => size += 1,
        }
        starts_with_number = is_literal(k) && matches!(before, "(" | "," | "+" | "-");
    }
    size
}

#[test]
fn the_size_is_that_of_the_text() {
    for term in terms("size", 3000, 4, FUNCTIONS) {
        assert_eq!(term.size(), size_of_text(&term.to_string()), "{term}");
    }
}

#[test]
fn floats_and_fractions_agree_with_certified_digits() {
    let (x, y, mut exact) = (Expr::variable("x"), Expr::variable("y"), 0);
    let fractions =
        [(x.clone(), BigRational::new(5.into(), 8.into())), (y.clone(), BigRational::from_integer(4.into()))];
    let (floats, values) = ([(x, 0.625), (y, 4.0)], fractions.clone().map(|(name, value)| (name, Expr::from(value))));
    for term in terms("evaluate", 500, 2, FUNCTIONS) {
        let Ok(float) = evaluate_f64(&term, &floats).run() else { continue };
        let constant = subs(&term, &values).run().unwrap();
        let Ok(digits) = numeric(&(&constant + 1)).limits(&Limits::new().steps(1 << 18)).run() else { continue };
        assert!((digits.to_f64() - 1.0 - float).abs() <= 1e-9 * float.abs().max(1.0), "{term}");
        if let Ok(value) = evaluate_rational(&term, &fractions).run() {
            assert_eq!(numeric(&(Expr::from(value) + 1)).run(), Ok(digits), "{term}");
            exact += 1;
        }
    }
    assert!(exact > 100);
    assert!(
        evaluate_f64(&parse("1/(1/(y - 4))"), &floats).run().is_err()
            && evaluate_f64(&parse("z"), &floats).run().is_err()
    );
    assert!(evaluate_rational(&parse("sqrt(x)"), &fractions).run().is_err());
}

#[test]
fn work_moves_between_threads_and_can_be_cancelled() {
    fn is_shareable<T: Send + Sync>() {}
    fn is_movable<T: Send>() {}
    let _ = (is_shareable::<(Expr, Value, Session, Limits, Error)>, is_movable::<Query<'_, Expr>>);
    let (flag, pi) = (Cancellation::new(), Expr::pi());
    let query = numeric(&pi).digits(10_000_000).limits(&Limits::new().cancellation(flag.clone()));
    let outcome = std::thread::scope(|scope| {
        let worker = scope.spawn(|| query.run());
        flag.cancel();
        worker.join().unwrap()
    });
    assert_eq!(outcome.unwrap_err().limit_reached(), Some(Limit::Cancelled));
}

#[cfg(feature = "serde")]
#[test]
fn storing_keeps_shape_and_sharing() {
    let stored = r#"{"version":1,"nodes":[[{"variable":"x"},[]],[{"function":"sin"},[0]],["product",[1,1]]]}"#;
    assert_eq!(serde_json::to_string(&parse("sin(x)*sin(x)")).unwrap(), stored);
    let tower = (0..5000).fold(Expr::variable("x"), |a, _| a.sin() * a);
    let formula = parse("exists([x, y], not diff(f(x), x) >= root(t^3 - 2, t, 1) implies true iff x != -2/3)");
    for expr in terms("serde", 100, 4, FUNCTIONS).into_iter().chain([tower, formula]) {
        assert!(serde_json::from_str::<Expr>(&serde_json::to_string(&expr).unwrap()).unwrap() == expr);
    }
    let root = r#"{"root":{"coefficients":["1","0","1"],"variable":"x","index":1}}"#;
    let slips = [
        (":1,", ":2,"),
        ("[0]", "[2]"),
        ("[1,1]", "[1]"),
        ("\"x\"", "\"x y\""),
        ("\"product\"", "\"and\""),
        (r#"{"variable":"x"}"#, root),
    ];
    for (right, wrong) in slips {
        assert!(serde_json::from_str::<Expr>(&stored.replace(right, wrong)).is_err(), "{wrong}");
    }
}
