//! The formula for where a term is defined.

use bombelli_engine::number::RationalExt;
use bombelli_engine::term::{Function, Relation};
use bombelli_engine::{Budget, HashSet, Op, Result, Term};

use super::sign;
use crate::Simplifier;

/// Every condition is spelled out while the formula stays within this multiple of the size of the term.
const SPELLED_OUT: u64 = 4;
/// What the simplifier may spend on the formula, in steps of a [`Budget`].
const TIDYING_STEPS: u64 = 1 << 25;

/// A formula that holds exactly where `term` is defined.
pub fn domain(term: &Term, budget: &Budget) -> Result<Term> {
    let formula = conditions(term, budget)?;
    let tidy = budget.attempt(TIDYING_STEPS, |budget| {
        let mut simplified = Simplifier::default().simplify(std::slice::from_ref(&formula), budget)?;
        simplified.stopped.map_or_else(|| Ok(simplified.terms.swap_remove(0)), Err)
    })?;
    Ok(tidy.unwrap_or(formula))
}

fn conditions(term: &Term, budget: &Budget) -> Result<Term> {
    let spelled_out = conjunction(Term::post_order([term], Term::constituents), budget)?;
    if spelled_out.args().len() < 2 || spelled_out.size() <= term.size().saturating_mul(SPELLED_OUT) {
        return Ok(spelled_out);
    }
    // An atom is false where a term in it is undefined, so a condition implies those of the operand that it is about.
    let unmentioned = |term| match (Term::op(term), condition(term)) {
        (Op::Div, _) => &Term::args(term)[..1],
        (Op::Pow, Some(_)) => &term.args()[1..],
        (Op::Function(function), Some(_)) if *function != Function::Atan2 => &[],
        _ => term.constituents(),
    };
    conjunction(Term::post_order([term], unmentioned), budget)
}

/// The same formula for a reader to whom an atom with an undefined term need not be false: each atom comes after the
/// conditions for its terms, and each condition after those that it needs itself.
pub fn guarded(formula: &Term, budget: &Budget) -> Result<Term> {
    let connected = |node| if Term::op(node).takes_formulas() { Term::args(node) } else { &[] };
    formula.fold_over(connected, budget, |node, members| match node.op() {
        Op::Relation(_) => {
            let conditions = conjunction(Term::post_order(node.args(), Term::constituents), budget)?;
            Ok(Term::all([conditions, node.clone()]))
        }
        op if op.takes_formulas() => Ok(node.with_args(members)),
        _ => Ok(node.clone()),
    })
}

fn conjunction(subterms: Vec<&Term>, budget: &Budget) -> Result<Term> {
    budget.spend(32 * subterms.len() as u64)?;
    let (mut seen, mut conditions) = (HashSet::default(), Vec::new());
    for condition in subterms.into_iter().filter_map(condition) {
        let members = if *condition.op() == Op::And { condition.args() } else { std::slice::from_ref(&condition) };
        for member in members.iter().filter(|&member| seen.insert(member.clone())) {
            conditions.push(decided(member, budget)?);
        }
    }
    Ok(Term::all(conditions))
}

/// What the operation at the top asks of its operands.
fn condition(term: &Term) -> Option<Term> {
    use Relation::*;
    let compare = |side: &Term, relation, bound: i64| Term::atom(side.clone(), relation, Term::integer(bound));
    Some(match (term.op(), term.constituents()) {
        (Op::Div, [_, denominator]) => compare(denominator, NotEqual, 0),
        (Op::Pow, [base, exponent]) => match exponent.as_number() {
            Some(power) if power.is_integer() && power.sign() >= 0 => return None,
            Some(power) if power.is_integer() => compare(base, NotEqual, 0),
            Some(power) => compare(base, if power.sign() > 0 { GreaterEqual } else { Greater }, 0),
            None => {
                let is_integer = Term::atom(exponent.clone(), Equal, Term::call(Function::Floor, exponent.clone()));
                let at_zero = Term::all([compare(base, Equal, 0), compare(exponent, GreaterEqual, 0)]);
                Term::any([compare(base, Greater, 0), at_zero, Term::all([compare(base, Less, 0), is_integer])])
            }
        },
        (Op::Function(Function::Atan2), [y, x]) => Term::any([compare(x, NotEqual, 0), compare(y, NotEqual, 0)]),
        (Op::Function(function), [x]) => match function {
            Function::Sqrt => compare(x, GreaterEqual, 0),
            Function::Log => compare(x, Greater, 0),
            Function::Tan => compare(&Term::call(Function::Cos, x.clone()), NotEqual, 0),
            Function::Asin | Function::Acos => Term::all([compare(x, GreaterEqual, -1), compare(x, LessEqual, 1)]),
            Function::Atanh => Term::all([compare(x, Greater, -1), compare(x, Less, 1)]),
            Function::Acosh => compare(x, GreaterEqual, 1),
            _ => return None,
        },
        _ => return None,
    })
}

/// The condition with its atoms about small constants decided.
fn decided(condition: &Term, budget: &Budget) -> Result<Term> {
    budget.spend(256)?;
    let members = || condition.args().iter().map(|member| decided(member, budget)).collect::<Result<Vec<_>>>();
    Ok(match (condition.op(), condition.args()) {
        (Op::And, _) => Term::all(members()?),
        (Op::Or, _) => Term::any(members()?),
        (Op::Relation(relation), [left, right]) if is_small_constant(left) => {
            let gap = budget.attempt(1 << 20, |budget| sign(&left.clone().minus(right.clone()), budget))?.flatten();
            gap.map_or_else(|| condition.clone(), |gap| Term::truth(relation.holds(gap)))
        }
        _ => condition.clone(),
    })
}

/// Looks at a bounded number of nodes, so that the conditions of a deep term do not cost its square.
fn is_small_constant(term: &Term) -> bool {
    let mut pending = vec![term];
    for _ in 0..64 {
        match pending.pop() {
            None => return true,
            Some(term) if matches!(term.op(), Op::Variable(_) | Op::Call(_)) => return false,
            Some(term) => pending.extend(term.constituents()),
        }
    }
    false
}
