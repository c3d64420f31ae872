//! Checks each rule's promise at many points, among them 0, negative numbers and multiples of π/2.

use std::f64::consts::{FRAC_PI_2, PI};

use bombelli_engine::term::Function::*;
use bombelli_engine::{Budget, HashMap, Name, Op, Random, Term};

use super::{RULES, compiled, read};

/// Rounding must not hide an exact integer from the test of a domain.
fn snapped(x: f64) -> Option<f64> {
    x.is_finite().then(|| if (x - x.round()).abs() < 1e-13 { x.round() + 0.0 } else { x })
}

/// The value, with 1 and 0 for `true` and `false`, or `None` where the term is undefined.
fn value(term: &Term, point: &HashMap<Name, f64>) -> Option<f64> {
    let visit = |term: &Term, args: Vec<Option<f64>>| {
        let Some(args) = args.into_iter().collect::<Option<Vec<f64>>>() else {
            return Ok(term.is_formula().then_some(0.0));
        };
        let (x, y) = (args.first().copied().unwrap_or(0.0), args.last().copied().unwrap_or(0.0));
        Ok(snapped(match term.op() {
            Op::Number(value) => value.numer().to_f64() / value.denom().to_f64(),
            Op::Variable(name) => point[name],
            Op::Pi => PI,
            Op::Truth(value) => f64::from(*value),
            Op::Add => args.iter().sum(),
            Op::Mul | Op::And => args.iter().product(),
            Op::Or => x.max(y),
            Op::Neg => -x,
            Op::Div => x / y,
            Op::Pow => x.powf(y),
            Op::Relation(relation) => {
                f64::from(relation.holds(snapped(x - y).and_then(|gap| gap.partial_cmp(&0.0)).unwrap() as i8))
            }
            Op::Function(function) => match function {
                Sqrt => x.sqrt(),
                Cbrt => x.cbrt(),
                Exp => x.exp(),
                Log => x.ln(),
                Sin => x.sin(),
                Cos => x.cos(),
                Tan => x.sin() / snapped(x.cos()).unwrap(),
                Asin => x.asin(),
                Acos => x.acos(),
                Atan => x.atan(),
                Atan2 => x.atan2(y) * (x.hypot(y) / x.hypot(y)),
                Sinh => x.sinh(),
                Cosh => x.cosh(),
                Tanh => x.tanh(),
                Asinh => x.asinh(),
                Acosh => x.acosh(),
                Atanh => x.atanh(),
                Abs => x.abs(),
                Sign => f64::from(x > 0.0) - f64::from(x < 0.0),
                Min => x.min(y),
                Max => x.max(y),
                Floor => x.floor(),
                Ceil => x.ceil(),
            },
            op => unreachable!("no rule has `{op}`"),
        }))
    };
    term.fold(&Budget::default(), visit).unwrap()
}

/// A point at which the rule breaks its promise. It must apply at some point.
fn counterexample(text: &str) -> Option<HashMap<Name, f64>> {
    let [left, right, when] = read::rule(text);
    let (mut random, mut applied) = (Random::seeded_by(text), 0);
    for _ in 0..3000 {
        let mut coordinate = || match random.below(4) {
            0 => random.between(-3, 3) as f64,
            1 => random.between(-5, 5) as f64 / 2.0,
            2 => random.between(-3, 3) as f64 * FRAC_PI_2,
            _ => random.between(-300, 300) as f64 / 97.0,
        };
        let point: HashMap<Name, f64> = left.free_variables().into_iter().map(|name| (name, coordinate())).collect();
        if let Some(expected) = value(&left, &point).filter(|_| value(&when, &point) == Some(1.0)) {
            applied += 1;
            if !value(&right, &point).is_some_and(|found| (found - expected).abs() <= 1e-7 * expected.abs().max(1.0)) {
                return Some(point);
            }
        }
    }
    assert!(applied > 0, "`{text}` is never tested");
    None
}

#[test]
fn every_rule_keeps_its_promise() {
    for (_, text) in RULES {
        assert_eq!(counterexample(text), None, "{text}");
    }
}

#[test]
fn tempting_rules_are_caught() {
    let tempting = [
        "sqrt(?a^2) -> ?a",
        "cos(?a)/sin(?a) -> 1/tan(?a)",
        "sign(?a)^2 -> 1",
        "log(?a*?b) -> log(?a) + log(?b)",
        "sqrt(?a^2*?b) -> abs(?a)*sqrt(?b)",
    ];
    for text in tempting {
        assert!(counterexample(text).is_some(), "{text}");
    }
}

#[test]
fn no_left_side_is_lost_to_the_canonical_form() {
    let everything = bombelli_engine::egraph::Symbols::of(bombelli_engine::term::Function::ALL);
    for ((_, rule), (_, text)) in compiled().iter().zip(RULES) {
        assert!(rule.concerns(everything), "{text}");
    }
}
