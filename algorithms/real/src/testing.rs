//! Random formulas, and their evaluation by plain algebraic arithmetic.

use bombelli_engine::{Budget, Name, Op, Random, Term};

use crate::Algebraic;
use crate::formula::Signs;

pub fn names(variables: &[&str]) -> Vec<Name> {
    variables.iter().map(|name| Name::new(name)).collect()
}

/// A sum of up to three terms of at most this degree, with small coefficients.
pub fn polynomial(random: &mut Random, variables: &[&str], degree: i64) -> Term {
    let mut term = |least| {
        let (coefficient, count) = ([1, 1, -1, -1, 2, -3][random.below(6) as usize], random.between(least, degree));
        let factors = (0..count).map(|_| Term::variable(variables[random.below(variables.len() as u64) as usize]));
        Term::product(factors.chain([Term::integer(coefficient)]))
    };
    Term::sum([term(1), term(0), term(0)])
}

/// So many atoms under `and` and `or`.
pub fn formula(random: &mut Random, variables: &[&str], atoms: u64, degree: i64) -> Term {
    if atoms == 1 {
        let (_, relation) = Signs::RELATIONS[random.below(7) as usize % 6];
        return Term::atom(polynomial(random, variables, degree), relation, Term::integer(0));
    }
    let left = 1 + random.below(atoms - 1);
    let members = [left, atoms - left].map(|count| formula(random, variables, count, degree));
    if random.below(4) == 0 { Term::any(members) } else { Term::all(members) }
}

/// The truth of a formula without variables.
pub fn holds(formula: &Term, budget: &Budget) -> bool {
    let value = |k: usize| Algebraic::from_term(&formula.args()[k], budget).unwrap().unwrap();
    match formula.op() {
        Op::Truth(truth) => *truth,
        Op::And => formula.args().iter().all(|member| holds(member, budget)),
        Op::Or => formula.args().iter().any(|member| holds(member, budget)),
        Op::Relation(relation) => relation.holds(value(0).compare(&value(1), budget).unwrap() as i8),
        op => panic!("`{op}` is in no test formula"),
    }
}
