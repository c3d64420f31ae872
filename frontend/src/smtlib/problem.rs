//! Satisfiability and models, with division as SMT-LIB has it: `(/ t 0)` is an unspecified function of `t`.
//!
//! Each numerator gets a variable for that value, and equal numerators get equal values (Ackermann, 1954).

use bombelli_engine::term::Relation;
use bombelli_engine::{Budget, Error, HashMap, Name, Op, Result, Term};
use bombelli_real::{self as real, Algebraic, Witness, if_then_else};

use super::terms::is_bound;

fn equation(a: &Term, b: &Term) -> Term {
    Term::atom(a.clone(), Relation::Equal, b.clone())
}

fn may_divide_by_zero(term: &Term) -> bool {
    *term.op() == Op::Div && (term.args()[1].as_number().is_none() || term.args()[1].is_zero())
}

/// The term with a case for each denominator that may be 0, whose value is the `quotient` of the numerator.
fn totalize(term: &Term, mut quotient: impl FnMut(&Term) -> Term, budget: &Budget) -> Result<Term> {
    term.fold(budget, |term, args| {
        let term = term.with_args(args);
        let ([numerator, denominator], true) = (term.args(), may_divide_by_zero(&term)) else { return Ok(term) };
        Ok(if_then_else(equation(denominator, &Term::integer(0)), quotient(numerator), term.clone()))
    })
}

/// The values of division by 0.
struct Quotients {
    /// Each numerator, with the variable for its quotient.
    variables: Vec<(Term, Term)>,
    /// Whether every such quotient is taken to be 0, because a numerator has a bound variable.
    are_zero: bool,
}

impl Quotients {
    fn complete(&mut self, term: &Term, budget: &Budget) -> Result<Term> {
        totalize(term, |numerator| if self.are_zero { Term::integer(0) } else { self.variable(numerator) }, budget)
    }

    fn variable(&mut self, numerator: &Term) -> Term {
        let position = self.variables.iter().position(|(known, _)| known == numerator).unwrap_or_else(|| {
            self.variables.push((numerator.clone(), Term::variable(format!("\\{}", self.variables.len()).as_str())));
            self.variables.len() - 1
        });
        self.variables[position].1.clone()
    }

    /// That the quotients are a function of the numerators.
    fn congruence(&self, budget: &Budget) -> Result<Term> {
        budget.spend(100 * (self.variables.len() as u64).pow(2))?;
        let pairs =
            self.variables.iter().enumerate().flat_map(|(k, a)| self.variables[..k].iter().map(move |b| (a, b)));
        Ok(Term::all(pairs.map(|(a, b)| Term::any([equation(&a.0, &b.0).negated(), equation(&a.1, &b.1)]))))
    }
}

/// The answer to `check-sat`.
pub(super) enum Status {
    Sat(Box<Model>),
    Unsat,
    /// There is no model in which each division by 0 gives 0.
    Incomplete,
}

pub(super) fn check(formula: &Term, budget: &Budget) -> Result<Status> {
    let is_parametric =
        |term: &Term| may_divide_by_zero(term) && term.args()[0].contains(|t| t.as_variable().is_some_and(is_bound));
    let mut quotients = Quotients { variables: Vec::new(), are_zero: formula.contains(is_parametric) };
    let formula = Term::all([quotients.complete(formula, budget)?, quotients.congruence(budget)?]);
    let names = formula.free_variables();
    Ok(match real::witness(&formula, &names, budget)? {
        Some(witness) => Status::Sat(Box::new(Model { names, witness, quotients, values: None })),
        None if quotients.are_zero => Status::Incomplete,
        None => Status::Unsat,
    })
}

/// An equivalent formula without quantifiers.
pub(super) fn eliminate(formula: &Term, budget: &Budget) -> Result<Term> {
    if formula.contains(may_divide_by_zero) {
        return Err(Error::domain(
            "`get-qe` takes only divisions by numerals other than 0, since `(/ t 0)` is unspecified",
        ));
    }
    real::eliminate(formula, &Term::truth(true), None, budget)
}

pub(super) struct Model {
    names: Vec<Name>,
    witness: Witness,
    quotients: Quotients,
    values: Option<HashMap<Name, Algebraic>>,
}

/// The value of a term in a model.
pub(super) enum Constant {
    Truth(bool),
    Real(Algebraic),
}

impl Model {
    /// A variable that no assertion holds is 0, or false.
    pub fn evaluate(&mut self, term: &Term, budget: &Budget) -> Result<Constant> {
        if self.values.is_none() {
            self.values = Some(self.names.iter().cloned().zip(self.witness.values(budget)?).collect());
        }
        let value =
            |name: &Name| self.values.as_ref().and_then(|values| values.get(name)).cloned().unwrap_or_else(|| 0.into());
        if let Some(name) = term.as_variable() {
            return Ok(Constant::Real(value(name)));
        }
        // A new numerator has the quotient of an old one with the same value, or else 0.
        let quotient = |numerator: &Term| {
            let cases = self.quotients.variables.iter();
            cases.fold(Term::integer(0), |rest, (known, variable)| {
                if_then_else(equation(numerator, known), variable.clone(), rest)
            })
        };
        let closed = totalize(term, quotient, budget)?.fold(budget, |term, args| match term.as_variable() {
            Some(name) if !is_bound(name) => Ok(value(name).to_term(name)),
            _ => Ok(term.with_args(args)),
        })?;
        if closed.is_formula() {
            return real::is_satisfiable(&closed, budget).map(Constant::Truth);
        }
        let name = Name::new("value");
        let found = real::find(&equation(&Term::variable(name.clone()), &closed), &[name], budget)?;
        Ok(Constant::Real(found.and_then(|mut values| values.pop()).expect("every term of SMT-LIB is defined")))
    }
}
