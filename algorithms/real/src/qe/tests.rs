//! The methods against each other and against evaluation, on random formulas. Small coefficients put many of the test
//! points on boundaries.

use bombelli_engine::number::RationalExt;
use bombelli_engine::term::{Function, Quantifier, Relation};
use bombelli_engine::{Limit, Limits, Op, Random, Rational};

use super::*;
use crate::testing::{formula, holds, names};

fn quantified(quantifier: Quantifier, variable: &str, body: Term) -> Term {
    Term::node(Op::Quantified(quantifier, [Name::new(variable)].into()), [body])
}

fn at(term: &Term, point: &[(&str, Term)], budget: &Budget) -> Term {
    let value =
        |term: &Term| point.iter().find(|(name, _)| term.as_variable().is_some_and(|own| own.as_str() == *name));
    term.fold(budget, |term, args| Ok(value(term).map_or_else(|| term.with_args(args), |(_, value)| value.clone())))
        .unwrap()
}

#[test]
fn the_methods_agree_with_the_sentence_at_each_point() {
    let (budget, mut random) = (&Budget::default(), Random::seeded_by("methods"));
    for round in 0..60 {
        let (free, bound) = if round % 2 == 0 { (&["a", "b"][..], &["x"][..]) } else { (&["a"][..], &["y", "x"][..]) };
        let matrix = formula(&mut random, &[free, bound, bound].concat(), 1 + round % 3, 2);
        let quantify = |body, variable: &&str| {
            quantified(if random.below(3) == 0 { Quantifier::Forall } else { Quantifier::Exists }, variable, body)
        };
        let input = bound.iter().fold(matrix, quantify);
        let methods = [None, Some(Method::Cad), Some(Method::Virtual), Some(Method::Tarski)];
        let answers = methods.map(|method| eliminate(&input, &Term::truth(true), method, budget).unwrap());
        for answer in &answers[1..] {
            let differ = Term::node(Op::Iff, [answer.clone(), answers[0].clone()]).negated();
            assert!(!is_satisfiable(&differ, budget).unwrap(), "{input:?}");
        }
        for _ in 0..8 {
            let coordinate = |&name| (name, Term::number(Rational::ratio(random.between(-4, 4), random.between(1, 2))));
            let point: Vec<_> = free.iter().map(coordinate).collect();
            let expected = is_satisfiable(&at(&input, &point, budget), budget).unwrap();
            assert_eq!(holds(&at(&answers[0], &point, budget), budget), expected, "{input:?} at {point:?}");
        }
    }
}

#[test]
fn counterexamples_decide_what_a_covering_does() {
    let (budget, mut random, variables) = (&Budget::default(), Random::seeded_by("game"), ["a", "b", "x", "y"]);
    for _ in 0..100 {
        let clauses = (0..3).map(|_| formula(&mut random, &variables, 4, 1).negated());
        let (table, read) = crate::formula::read(&[&Term::all(clauses)], &names(&variables), budget).unwrap();
        let sentence = table.quantify(Quantifier::Forall, &[2, 3], &read[0]);
        let expected =
            Portfolio { table: &table, substitutes: false }.witness(&sentence, &Point::new(table.variables), budget);
        assert_eq!(
            refinement::solve(&table, &read[0], &[2, 3], budget).unwrap().is_some(),
            expected.unwrap().is_some()
        );
    }
}

#[test]
fn an_answer_holds_under_its_assumption() {
    let (budget, mut random) = (&Budget::default(), Random::seeded_by("assumption"));
    for _ in 0..30 {
        let input = quantified(Quantifier::Exists, "x", formula(&mut random, &["a", "b", "x", "x"], 2, 2));
        let assumption = formula(&mut random, &["a", "b"], 2, 1);
        let [plain, assumed] =
            [&Term::truth(true), &assumption].map(|given| eliminate(&input, given, None, budget).unwrap());
        let differ = Term::all([assumption, Term::node(Op::Iff, [plain, assumed]).negated()]);
        assert!(!is_satisfiable(&differ, budget).unwrap(), "{input:?}");
    }
}

#[test]
fn a_solution_satisfies_its_formula() {
    let (budget, mut random, variables) = (&Budget::default(), Random::seeded_by("find"), ["x", "y", "z"]);
    let mut solved = 0;
    for _ in 0..80 {
        let input = formula(&mut random, &variables, 4, 2);
        let Some(values) = find(&input, &names(&variables), budget).unwrap() else { continue };
        let point: Vec<_> =
            variables.iter().zip(&values).map(|(&name, value)| (name, value.to_term(&name.into()))).collect();
        assert!(holds(&at(&input, &point, budget), budget), "{input:?} at {point:?}");
        solved += 1;
    }
    assert!(solved > 40);
}

#[test]
fn nothing_lies_below_an_infimum() {
    let (budget, mut random, variables) = (&Budget::default(), Random::seeded_by("infimum"), ["x", "y"]);
    let objective = Term::sum([Term::variable("x"), Term::call(Function::Abs, Term::variable("y"))]);
    for _ in 0..30 {
        let constraint = formula(&mut random, &variables, 2, 2);
        let reaches = |relation, level: Term| {
            is_satisfiable(&Term::all([constraint.clone(), Term::atom(objective.clone(), relation, level)]), budget)
                .unwrap()
        };
        match infimum(&objective, &constraint, &names(&variables), budget).unwrap() {
            Optimum::Infeasible => assert!(!is_satisfiable(&constraint, budget).unwrap()),
            Optimum::Unbounded => assert!(reaches(Relation::Less, Term::integer(-1000))),
            ref optimum @ (Optimum::Approached(ref value) | Optimum::Attained(ref value, _)) => {
                let value = value.to_term(&"t".into());
                assert!(!reaches(Relation::Less, value.clone()));
                assert_eq!(reaches(Relation::Equal, value.clone()), matches!(optimum, Optimum::Attained(..)));
                assert!(reaches(Relation::Less, Term::sum([value, Term::number(Rational::ratio(1, 1000))])));
            }
        }
    }
}

#[test]
fn critical_points_agree_with_elimination() {
    let (budget, mut random, variables) = (&Budget::default(), Random::seeded_by("critical"), ["x", "y", "t"]);
    let [x, y, t] = variables.map(Term::variable);
    let square = |term: &Term| term.clone().power(Term::integer(2));
    let mut settled = 0;
    for _ in 0..40 {
        let mut weighted = |term: Term| Term::product([Term::integer(random.between(-3, 3)), term]);
        let objective = Term::sum([square(&x), weighted(square(&y)), weighted(x.clone()), weighted(y.clone())]);
        let disc = Term::atom(Term::sum([square(&x), square(&y)]), Relation::LessEqual, Term::integer(9));
        let constraint = Term::all(
            [formula(&mut random, &variables[..2], 2, 2)].into_iter().chain((random.below(3) > 0).then_some(disc)),
        );
        let graph = Term::all([constraint.clone(), Term::atom(objective.clone(), Relation::Equal, t.clone())]);
        let (table, read) = crate::formula::read(&[&graph], &names(&variables), budget).unwrap();
        if let Some(point) = super::critical::least_point(&table, &read[0], 2, budget).unwrap() {
            let by_elimination = super::optimize::by_elimination(&table, &read[0], 2, budget).unwrap();
            assert!(matches!(by_elimination, Optimum::Attained(value, _) if value == point[2]), "{graph:?}");
            settled += 1;
        }
    }
    assert!(settled >= 8, "{settled}");
}

#[test]
fn deep_formulas_are_answered_or_refused() {
    let nested = |depth: i64| {
        let bound = |k, relation| Term::atom(Term::variable("x").power(Term::integer(2)), relation, Term::integer(k));
        (0..depth).rev().fold(bound(-1, Relation::Less), |inner, k| match k % 2 {
            0 => Term::all([bound(k, Relation::Greater), inner]),
            _ => Term::any([bound(k - 2, Relation::Less), inner]),
        })
    };
    assert_eq!(is_satisfiable(&nested(1100), &Budget::default()), Ok(false));
    assert_eq!(is_satisfiable(&nested(9000), &Budget::default()).unwrap_err().limit_reached(), Some(Limit::Size));
}

#[test]
fn a_small_question_takes_few_steps() {
    let square = |name| Term::variable(name).power(Term::integer(2));
    let product = Term::product([Term::integer(3), Term::variable("x"), Term::variable("y")]);
    let claim = Term::atom(Term::sum([square("x"), square("y"), square("y"), square("x")]), Relation::Less, product);
    assert_eq!(is_satisfiable(&claim, &Budget::new(Limits::new().steps(100_000))), Ok(false));
}
