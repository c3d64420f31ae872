//! Random terms and formulas with partial functions and assumptions, checked against ball arithmetic.
//!
//! `BOMBELLI_ROUNDS` multiplies the number of cases.

use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Function::{self, *};
use bombelli_engine::term::Relation;
use bombelli_engine::{Budget, ErrorKind, Limit, Limits, Name, Op, Random, Rational, Term};

use super::equal::{Point, holds};
use super::{Cost, Simplifier};
use crate::calculus::{Enclosure, enclose};
use crate::catalog::read::term;

const VARIABLES: [&str; 3] = ["x", "y", "z"];

fn cases(count: u64) -> impl Iterator<Item = Generator> {
    let rounds = std::env::var("BOMBELLI_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    (0..count * rounds).map(move |seed| Generator::new(Random::seeded_by(&(count, seed))))
}

/// Draws on a few functions and reuses its own subterms, so that there is something to simplify.
struct Generator {
    random: Random,
    functions: Vec<Function>,
    made: Vec<Term>,
}

impl Generator {
    fn new(mut random: Random) -> Self {
        let families: [&[Function]; 6] = [
            &[Sqrt, Abs, Cbrt, Sign],
            &[Exp, Log, Sqrt, Abs],
            &[Sin, Cos, Tan, Sqrt],
            &[Sin, Cos, Tan, Asin, Acos, Atan],
            &[Min, Max, Abs, Floor, Ceil, Sign],
            Function::ALL,
        ];
        Self { functions: families[random.below(6) as usize].to_vec(), random, made: Vec::new() }
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.below(choices.len() as u64) as usize].clone()
    }

    fn term(&mut self, depth: u32) -> Term {
        let made = match self.random.below(if depth == 0 { 3 } else { 14 }) {
            0 => term(self.pick(&["1", "2", "3", "-1", "1/2", "-2", "pi", "pi/2", "0"])),
            1 if !self.made.is_empty() => return self.pick(&self.made.clone()),
            1 | 2 => Term::variable(self.pick(&["x", "x", "y", "y", "z"])),
            3 => Term::node(
                Op::Pow,
                [self.term(depth - 1), term(self.pick(&["2", "2", "3", "-1", "-2", "1/2", "3/2", "1/3", "y"]))],
            ),
            4 => Term::node(Op::Add, [self.term(depth - 1), self.term(depth - 1).negated()]),
            5..=9 => Term::node(
                self.pick(&[Op::Add, Op::Add, Op::Mul, Op::Mul, Op::Div]),
                [self.term(depth - 1), self.term(depth - 1)],
            ),
            _ => {
                let function = self.pick(&self.functions.clone());
                let count = if matches!(function, Min | Max | Atan2) { 2 } else { 1 };
                Term::node(Op::Function(function), (0..count).map(|_| self.term(depth - 1)).collect::<Vec<_>>())
            }
        };
        self.made.push(made.clone());
        made
    }

    fn formula(&mut self, depth: u32) -> Term {
        use Relation::*;
        match self.random.below(if depth == 0 { 1 } else { 4 }) {
            0 => Term::atom(
                self.term(2),
                self.pick(&[Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual]),
                self.term(1),
            ),
            1 => Term::node(Op::Not, [self.formula(depth - 1)]),
            _ => Term::node(
                self.pick(&[Op::And, Op::And, Op::Or, Op::Or, Op::Implies, Op::Iff]),
                [self.formula(depth - 1), self.formula(depth - 1)],
            ),
        }
    }

    fn simplifier(&mut self) -> Simplifier {
        let assumptions =
            ["x > 0", "x <= 0", "x >= 0 and y < 0", "x < y", "x*y > 0", "x^2 + y^2 <= 1", "x = 2*y", "x < -1 or x > 1"];
        let assumption = match self.random.below(6) {
            0 | 1 => term(self.pick(&assumptions)),
            2 => self.formula(1),
            _ => Term::truth(true),
        };
        Simplifier {
            assumption,
            cost: self.pick(&[Cost::Size, Cost::Size, Cost::Size, Cost::Ops]),
            ..Simplifier::default()
        }
    }

    /// Points at which the assumption is certified. Most coordinates are small, and exact in binary.
    fn points(&mut self, assumption: &Term) -> Vec<Point> {
        let mut point = |k: usize| {
            let (reach, denominator) = [(2, 1), (6, 2), (200, 64), (64, 64)][k % 4];
            VARIABLES
                .into_iter()
                .map(|name| (Name::new(name), Rational::ratio(self.random.between(-reach, reach), denominator)))
                .collect()
        };
        (0..32).map(&mut point).filter(|point| truth(assumption, point) == Some(true)).collect()
    }
}

fn brief() -> Budget {
    Budget::new(Limits::new().steps(10_000_000))
}

fn truth(formula: &Term, point: &Point) -> Option<bool> {
    holds(formula, point, &brief()).ok().flatten()
}

fn value(term: &Term, point: &Point) -> Enclosure {
    enclose(term, point, 128, &brief()).unwrap_or(Enclosure::Unknown)
}

#[test]
fn terms_stay_defined_and_equal() {
    for mut generator in cases(600) {
        let (input, simplifier) = (generator.term(4), generator.simplifier());
        let outcome = simplifier.simplify(std::slice::from_ref(&input), &Budget::default());
        for point in generator.points(&simplifier.assumption) {
            if matches!(value(&input, &point), Enclosure::Within(_)) {
                let report = || format!("{input:?} under {simplifier:?} gave {outcome:?} at {point:?}");
                let output = outcome.as_ref().unwrap_or_else(|_| panic!("{}", report())).terms[0].clone();
                match value(&input.clone().minus(output), &point) {
                    Enclosure::Within(difference) => assert!(difference.sign().unwrap_or(0) == 0, "{}", report()),
                    other => assert!(matches!(other, Enclosure::Unknown), "{}", report()),
                }
            }
        }
    }
}

#[test]
fn formulas_stay_equivalent() {
    for mut generator in cases(120) {
        let (input, simplifier) = (generator.formula(2), generator.simplifier());
        let outcome = simplifier.simplify(std::slice::from_ref(&input), &Budget::default());
        for point in generator.points(&simplifier.assumption) {
            let output = outcome.as_ref().unwrap_or_else(|error| panic!("{input:?} under {simplifier:?}: {error}"));
            if let Some((before, after)) = truth(&input, &point).zip(truth(&output.terms[0], &point)) {
                assert_eq!(before, after, "{input:?} under {simplifier:?} gave {output:?} at {point:?}");
            }
        }
    }
}

#[test]
fn a_term_is_never_found_to_differ_from_its_result() {
    for mut generator in cases(150) {
        let (input, simplifier) = (generator.term(3), generator.simplifier());
        if let Ok(output) = simplifier.simplify(std::slice::from_ref(&input), &Budget::default()) {
            let verdict = simplifier.equal(&input, &output.terms[0], &Budget::default());
            assert_ne!(verdict, Ok(Some(false)), "{input:?} under {simplifier:?} gave {output:?}");
        }
    }
}

#[test]
fn a_limit_leaves_a_right_answer_and_the_reason() {
    let input = term("(x^2 - 1)/(x - 1) + sin(y)^2 + cos(y)^2 + sqrt(z^4)");
    let mut sizes = Vec::new();
    for steps in (4..24).map(|bits| 1 << bits) {
        let best = Simplifier::default()
            .simplify(std::slice::from_ref(&input), &Budget::new(Limits::new().steps(steps)))
            .unwrap();
        assert_eq!(Simplifier::default().equal(&input, &best.terms[0], &Budget::default()), Ok(Some(true)));
        sizes.push((best.terms[0].size(), best.stopped.and_then(|error| error.limit_reached())));
    }
    assert_eq!((sizes[0], sizes[sizes.len() - 1]), ((input.size(), Some(Limit::Steps)), (7, None)));
}

#[test]
fn an_empty_domain_is_an_error() {
    for text in
        ["(x - x)/(x - x)", "0*log(-x^2)", "sqrt(x - 2) + sqrt(1 - x)", "x/(sin(x)^2 + cos(x)^2 - 1)", "sqrt(3 - pi)"]
    {
        let outcome = Simplifier::default().simplify(&[term(text)], &Budget::default());
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Domain, "{text}");
    }
}

#[test]
fn deep_terms_need_no_stack() {
    for wrap in [
        |t| Term::call(Sin, t),
        |t| Term::call(Abs, Term::sum([t, term("-y")])),
        |t| Term::sum([term("1").over(t), term("y")]),
    ] {
        let input = (0..5000).fold(term("x"), |inner, _| wrap(inner));
        let square = |function| Term::call(function, input.clone()).power(term("2"));
        let best =
            Simplifier::default().simplify(&[Term::sum([square(Sin), square(Cos)])], &Budget::default()).unwrap();
        assert_eq!(best.terms, [term("1")]);
    }
}
