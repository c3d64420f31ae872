//! Values and formulas in SMT-LIB, as z3 writes them.

use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Relation;
use bombelli_engine::{Budget, Integer, Name, Op, Rational, Result, Term};

use super::problem::Constant;

/// Symbols that only bars make into names.
const RESERVED: [&str; 8] = ["let", "exists", "forall", "match", "as", "par", "_", "!"];

pub(super) fn symbol(name: &str) -> String {
    let is_simple = name.chars().all(|c| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c));
    let is_plain = is_simple && name.starts_with(|c: char| !c.is_ascii_digit()) && !RESERVED.contains(&name);
    if is_plain { name.to_owned() } else { format!("|{name}|") }
}

pub(super) fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// The members in brackets.
pub(super) fn list(members: impl IntoIterator<Item = String>) -> String {
    format!("({})", members.into_iter().collect::<Vec<_>>().join(" "))
}

fn call(head: &str, mut args: Vec<String>) -> String {
    args.insert(0, head.to_owned());
    list(args)
}

fn signed(sign: i8, magnitude: String) -> String {
    if sign < 0 { format!("(- {magnitude})") } else { magnitude }
}

fn rational(x: &Rational) -> String {
    let numerator = format!("{}.0", x.numer().abs());
    signed(x.sign(), if x.is_integer() { numerator } else { format!("(/ {numerator} {}.0)", x.denom()) })
}

pub(super) fn constant(value: &Constant) -> String {
    let number = match value {
        Constant::Truth(truth) => return truth.to_string(),
        Constant::Real(number) => number,
    };
    let term = |(k, c): (usize, Integer)| {
        let (coefficient, power) =
            (signed(c.sign(), c.abs().to_string()), if k == 1 { "x".into() } else { format!("(^ x {k})") });
        match k {
            _ if c.is_zero() => None,
            0 => Some(coefficient),
            _ if c.is_one() => Some(power),
            _ => Some(format!("(* {coefficient} {power})")),
        }
    };
    let terms = number.minimal_polynomial().into_coefficients().into_iter().enumerate().rev().filter_map(term);
    number
        .as_rational()
        .map_or_else(|| format!("(root-obj {} {})", call("+", terms.collect()), number.index()), rational)
}

/// A result of quantifier elimination.
pub(super) fn formula(formula: &Term, is_boolean: impl Fn(&Name) -> bool, budget: &Budget) -> Result<String> {
    formula.fold(budget, |term, args: Vec<String>| {
        let length = args.iter().map(String::len).sum::<usize>();
        let exponent = term.args().get(1).filter(|_| *term.op() == Op::Pow).and_then(|e| e.as_integer()?.to_u64());
        budget.reserve(4.0 * length as f64 * exponent.unwrap_or(1) as f64, "the text of the formula")?;
        budget.spend(length as u64)?;
        let boolean = term.args().first().and_then(Term::as_variable).filter(|name| is_boolean(name));
        Ok(match (term.op(), boolean.zip(term.args().get(1).and_then(Term::as_number))) {
            (Op::Relation(relation), Some((name, level))) => {
                match [0, 1].map(|value| relation.holds(Rational::whole(value).compare(level) as i8)) {
                    [false, true] => symbol(name.as_str()),
                    [true, false] => format!("(not {})", symbol(name.as_str())),
                    [truth, _] => truth.to_string(),
                }
            }
            (Op::Relation(Relation::NotEqual), _) => format!("(not {})", call("=", args)),
            (Op::Variable(name), _) if is_boolean(name) => format!("(ite {} 1.0 0.0)", symbol(name.as_str())),
            (Op::Variable(name), _) => symbol(name.as_str()),
            (Op::Number(value), _) => rational(value),
            (Op::Truth(truth), _) => truth.to_string(),
            (Op::Pow, _) => call("*", vec![args[0].clone(); exponent.unwrap_or(1) as usize]),
            (op, _) => call(&op.to_string(), args),
        })
    })
}
