//! Each method alone against the covering, since in a race the first to finish hides the others.

use bombelli_engine::{Random, Term};

use super::*;
use crate::formula::read;
use crate::testing::{formula, names};

const STEPS: u64 = 1 << 20;

fn problem(term: &Term, variables: &[&str], budget: &Budget) -> Option<(Table, Formula)> {
    let (table, formulas) = read(&[term], &names(variables), budget).unwrap();
    let formula = Knowledge::new(&table).simplify(&formulas[0], budget).unwrap();
    formula.as_truth().is_none().then_some((table, formula))
}

#[test]
fn no_method_contradicts_the_covering() {
    let (budget, mut random, variables) = (&Budget::default(), Random::seeded_by("methods"), ["x", "y", "z"]);
    let mut verdicts = [0; METHODS.len()];
    for _ in 0..120 {
        let Some((table, formula)) = problem(&formula(&mut random, &variables, 6, 2), &variables, budget) else {
            continue;
        };
        let is_satisfiable = cover(&table, &formula, 0, budget).unwrap().is_some();
        let mut race = Race::new(&table, &formula, 0);
        for (method, count) in METHODS.into_iter().zip(&mut verdicts) {
            match budget.attempt(STEPS, |budget| race.run(method, 1, STEPS, budget)).unwrap() {
                Some(Verdict::Solution(point)) => _ = extend(&table, &formula, point, None, budget).unwrap(),
                Some(Verdict::Refuted) => assert!(!is_satisfiable, "{method:?}"),
                _ => continue,
            }
            *count += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 5), "{verdicts:?}");
}

#[test]
fn the_simplex_agrees_with_the_covering() {
    let (budget, mut random, variables) = (&Budget::default(), Random::seeded_by("linear"), ["w", "x", "y", "z"]);
    for _ in 0..200 {
        let Some((table, formula)) = problem(&formula(&mut random, &variables, 10, 1), &variables, budget) else {
            continue;
        };
        let found = linear::decide(&table, &formula, budget).unwrap();
        assert_eq!(found.is_some(), cover(&table, &formula, 0, budget).unwrap().is_some());
        found.into_iter().for_each(|point| _ = extend(&table, &formula, point, None, budget).unwrap());
    }
}
