//! Random polynomials and formulas, and their evaluation by plain algebraic arithmetic.

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Name, Op, Random, Term};
use bombelli_polynomial::{Builder, Generators};

use crate::Algebraic;
use crate::formula::{Signs, Sparse};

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

/// The term for a text of integers, letters, brackets and `+ - * ^`, in which a sum may start with a minus.
pub fn term(text: &str) -> Term {
    let (text, mut depth) = (text.trim(), 0);
    let outer = text.char_indices().filter(|&(_, c)| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    });
    let operators: Vec<(usize, char)> = outer.collect();
    let last = |wanted: &str| operators.iter().rev().copied().find(|&(_, c)| wanted.contains(c));
    let Some((at, operator)) = last("+-").or_else(|| last("*")).or_else(|| last("^")) else {
        return match text.strip_prefix('(') {
            Some(inner) => term(&inner[..inner.len() - 1]),
            None if text.is_empty() => Term::integer(0),
            None => text.parse::<i64>().map_or_else(|_| Term::variable(text), Term::integer),
        };
    };
    let (left, right) = (term(&text[..at]), term(&text[at + 1..]));
    match operator {
        '+' => Term::sum([left, right]),
        '-' => Term::sum([left, right.negated()]),
        '*' => Term::product([left, right]),
        _ => Term::node(Op::Pow, [left, right]),
    }
}

/// The polynomial for such a text, in the first so many of x, y, z and w.
pub fn sparse(text: &str, variables: usize) -> Sparse {
    let generators =
        Generators::new(["x", "y", "z", "w"][..variables].iter().map(|&name| Term::variable(name)).collect());
    generators.polynomial(&Integers, &term(text), &Budget::default()).unwrap()
}

/// A polynomial with all terms up to a total degree, and coefficients up to `bound`.
pub fn dense(random: &mut Random, variables: u32, degree: u64, bound: i64) -> Sparse {
    let mut builder = Builder::new(&Integers, variables as usize);
    for code in 0..(degree + 1).pow(variables) {
        let exponents: Vec<u64> = (0..variables).map(|k| code / (degree + 1).pow(k) % (degree + 1)).collect();
        if exponents.iter().sum::<u64>() <= degree {
            builder.push(&exponents, random.between(-bound, bound).into());
        }
    }
    builder.finish()
}
