//! The constructor for users' input. It checks its arguments, carries out what is plain, and rewrites nothing else.

use super::{Op, Term};
use crate::number::RationalExt;
use crate::{Budget, Error, Integer, Rational, Result};

impl Term {
    /// Applies `op`, and carries out arithmetic and comparisons on plain numbers and connectives of truth values.
    ///
    /// A wrong number or sort of arguments is a `domain` error, and so is undefined arithmetic on plain numbers.
    pub fn apply(op: Op, args: Vec<Self>, budget: &Budget) -> Result<Self> {
        check_arguments(&op, &args)?;
        if op.takes_formulas() {
            return Ok(connect(&op, &args).map_or_else(|| Self::node(op, args), Self::truth));
        }
        if matches!(op, Op::Add | Op::Mul) {
            return gather_numbers(op, args, budget);
        }
        let number = |k: usize| args.get(k).and_then(Self::as_number);
        let value = match (&op, number(0), number(1)) {
            (Op::Neg, Some(a), _) => Some(-a),
            (Op::Div, Some(_), Some(b)) if b.sign() == 0 => return Err(Error::domain("division by zero")),
            (Op::Div, Some(a), Some(b)) => Some(combine(&Op::Mul, a, &b.recip(), budget)?),
            (Op::Pow, Some(a), Some(b)) => rational_power(a, b, budget)?,
            (Op::Relation(relation), Some(a), Some(b)) => return Ok(Self::truth(relation.holds(a.compare(b) as i8))),
            _ => None,
        };
        Ok(value.map_or_else(|| Self::node(op, args), Self::number))
    }
}

fn check_arguments(op: &Op, args: &[Term]) -> Result<()> {
    let arity = op.arity();
    if !arity.contains(&args.len()) {
        let bound = if arity.start() == arity.end() { "" } else { "at least " };
        let (wanted, plural) = (arity.start(), if *arity.start() == 1 { "" } else { "s" });
        return Err(Error::domain(format!("`{op}` takes {bound}{wanted} argument{plural}, not {}", args.len())));
    }
    match args.iter().find(|arg| arg.is_formula() != op.takes_formulas()) {
        None => Ok(()),
        Some(arg) if arg.is_formula() => Err(Error::domain(format!("`{op}` takes terms, and was given a formula"))),
        Some(_) => Err(Error::domain(format!("`{op}` takes formulas, and was given a term"))),
    }
}

/// The value of a connective whose arguments are all truth values.
fn connect(op: &Op, args: &[Term]) -> Option<bool> {
    let values: Vec<bool> = args.iter().map(Term::as_truth).collect::<Option<_>>()?;
    match op {
        Op::Not => Some(!values[0]),
        Op::And => Some(!values.contains(&false)),
        Op::Or => Some(values.contains(&true)),
        Op::Implies => Some(!values[0] || values[1]),
        Op::Iff => Some(values[0] == values[1]),
        _ => None,
    }
}

/// Combines the plain numbers of a sum or product, in the place of the first.
fn gather_numbers(op: Op, args: Vec<Term>, budget: &Budget) -> Result<Term> {
    let mut members: Vec<Term> = Vec::with_capacity(args.len());
    let mut place: Option<usize> = None;
    for arg in args {
        match (arg.as_number(), place.and_then(|k| Some((k, members[k].as_number()?)))) {
            (Some(number), Some((k, total))) => members[k] = Term::number(combine(&op, total, number, budget)?),
            (number, _) => {
                place = place.or(number.map(|_| members.len()));
                members.push(arg);
            }
        }
    }
    Ok(Term::variadic(op, members, || Term::integer(0)))
}

fn combine(op: &Op, a: &Rational, b: &Rational, budget: &Budget) -> Result<Rational> {
    budget.spend(a.bits() + b.bits())?;
    if *op == Op::Add && a.is_integer() && b.is_integer() {
        return Ok(Rational::whole(a.numer() + b.numer()));
    }
    Integer::check_size((a.bits() + b.bits()) as f64, budget)?;
    Ok(if *op == Op::Add { a + b } else { a * b })
}

/// The power, if it is rational.
fn rational_power(base: &Rational, exponent: &Rational, budget: &Budget) -> Result<Option<Rational>> {
    if exponent.is_integer() {
        return base.checked_pow(exponent.numer(), budget).map(Some);
    }
    if base.sign() < 0 {
        return Err(Error::domain("a negative number has no fractional power; `cbrt` gives the real cube root"));
    }
    let root = base.root_exact(exponent.denom().to_u64().unwrap_or(u64::MAX));
    root.map(|root| root.checked_pow(exponent.numer(), budget)).transpose()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    fn apply<const N: usize>(op: Op, args: [Term; N]) -> Result<Term> {
        Term::apply(op, args.into(), &Budget::default())
    }

    #[test]
    fn only_plain_numbers_are_combined() {
        let (x, n) = (Term::variable("x"), |n: i64| Term::integer(n));
        let third = Term::number(Rational::ratio(1, 3));
        assert_eq!(apply(Op::Add, [x.clone(), n(1), x.clone(), n(2)]), Ok(Term::sum([x.clone(), n(3), x.clone()])));
        assert_eq!(apply(Op::Mul, [n(0), x.clone()]), Ok(Term::node(Op::Mul, [n(0), x])));
        assert_eq!(apply(Op::Pow, [n(8), third.clone()]), Ok(n(2)));
        assert_eq!(apply(Op::Pow, [n(2), third.clone()]), Ok(n(2).power(third.clone())));
        assert_eq!(apply(Op::Pow, [n(-8), third]).unwrap_err().kind(), ErrorKind::Domain);
        assert_eq!(apply(Op::Add, [Term::truth(true), n(1)]).unwrap_err().kind(), ErrorKind::Domain);
    }
}
