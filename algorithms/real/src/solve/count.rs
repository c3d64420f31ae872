//! The number of real solutions at which a condition holds.
//!
//! The univariate representation turns each atom into a sign condition on the roots of one polynomial. Those are
//! counted by isolation, or by the signatures of Hermite's quadratic forms.

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Error, Name, Op, Result, Term};
use bombelli_ideal::Rur;
use bombelli_polynomial::Generators;

use crate::{Counting, count_roots_where, eliminate};

/// The number of distinct real solutions that satisfy `condition`, a formula in the `variables` of the system.
pub fn count_real_solutions(
    rur: &Rur<Integers>,
    variables: &[Name],
    condition: &Term,
    method: Counting,
    budget: &Budget,
) -> Result<u64> {
    if let Some(other) = condition.free_variables().iter().find(|name| !variables.contains(name)) {
        return Err(Error::domain(format!("`{other}` is free in the condition, and is no variable of the system")));
    }
    let is_polynomial = |term: &Term| match term.op() {
        Op::Div => term.args()[1].as_number().is_some(),
        Op::Pow => term.args()[1].as_integer().is_some_and(|exponent| !exponent.is_negative()),
        op => matches!(
            op,
            Op::Number(_)
                | Op::Variable(_)
                | Op::Add
                | Op::Mul
                | Op::Neg
                | Op::Truth(_)
                | Op::Relation(_)
                | Op::And
                | Op::Or
                | Op::Not
        ),
    };
    let condition = match condition.contains(|term| !is_polynomial(term)) {
        true => eliminate(condition, &Term::truth(true), None, budget)?,
        false => condition.clone(),
    };
    let (system, name) = (Generators::new(variables.iter().cloned().map(Term::variable).collect()), Name::new("t"));
    let line = Generators::new(vec![Term::variable(name.clone())]);
    let children = |term| if Term::op(term).takes_formulas() { Term::args(term) } else { &[] };
    let condition = condition.fold_over(children, budget, |term, members: Vec<Term>| {
        let Op::Relation(_) = term.op() else { return Ok(Term::node(term.op().clone(), members)) };
        let difference = Term::sum([term.args()[0].clone(), term.args()[1].clone().negated()]);
        let f = system.fraction(&Integers, &difference, budget)?;
        let mut value = rur.substituted(f.numerator(), budget)?;
        // An even power of the denominator keeps the sign.
        if f.numerator().total_degree() % 2 == 1 {
            value = value.mul(&rur.denominator(), budget)?;
        }
        Ok(Term::node(term.op().clone(), [line.term(&value), Term::integer(0)]))
    })?;
    count_roots_where(&rur.minimal.to_dense(0, budget)?, &name, &condition, method, budget)
}
