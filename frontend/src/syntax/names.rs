//! What names mean: constants, functions and their other spellings.

use std::borrow::Cow;

use bombelli_engine::term::{Function as Elementary, Quantifier};
use bombelli_engine::{Error, Name, Op, Result};

use super::Callee;
use super::lexer::{Lexer, Token, subscript};
use crate::language::Function;
use crate::{Expr, Value};

/// The name with lowered digits made plain: `x₁` is `x1`.
pub(super) fn plain(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.chars().map(|c| subscript(c).unwrap_or(c)).collect() }
}

/// The value of a reserved name.
pub(super) fn constant(name: &str) -> Option<Value> {
    Some(match name {
        "pi" => Expr::pi().into(),
        "true" => true.into(),
        "false" => false.into(),
        "infinity" => Value::infinity(false),
        "unknown" => Value::unknown(),
        _ => return None,
    })
}

/// A built-in real function, in any case and under any of its usual names.
pub(super) fn elementary(name: &str) -> Option<Callee> {
    let lower = name.to_ascii_lowercase();
    let inverse = lower.strip_prefix("arc").or_else(|| lower.strip_prefix("ar").filter(|rest| rest.ends_with('h')));
    let function = match (lower.as_str(), inverse) {
        ("sec", _) => return Some(Callee::Quotient(None, Elementary::Cos)),
        ("csc", _) => return Some(Callee::Quotient(None, Elementary::Sin)),
        ("cot", _) => return Some(Callee::Quotient(Some(Elementary::Cos), Elementary::Sin)),
        ("ln", _) => Elementary::Log,
        ("ceiling", _) => Elementary::Ceil,
        (_, Some(rest)) => {
            *Elementary::ALL.iter().find(|f| rest != "bs" && f.name().strip_prefix('a') == Some(rest))?
        }
        (name, None) => *Elementary::ALL.iter().find(|f| f.name() == name)?,
    };
    Some(Callee::Operator(Op::Function(function)))
}

/// What a call of this name does. Any name that the language does not know is an uninterpreted function.
pub(super) fn callee(name: &str) -> Callee {
    match name {
        "exists" => Callee::Quantifier(Quantifier::Exists),
        "forall" => Callee::Quantifier(Quantifier::Forall),
        _ => match Function::named(name) {
            Some(function) => Callee::Function(function),
            None => elementary(name).unwrap_or_else(|| Callee::Operator(Op::Call(name.into()))),
        },
    }
}

/// The known function that `name` is probably a slip for.
pub(super) fn near_function(name: &str) -> Option<&'static str> {
    near_miss(name, Elementary::ALL.iter().map(|f| f.name()).chain(["exists", "forall"]).chain(Function::names()))
}

/// The one of the `known` names that `name` is probably a slip for.
pub(crate) fn near_miss(name: &str, known: impl Iterator<Item = &'static str>) -> Option<&'static str> {
    let lower = name.to_lowercase();
    let slips = match lower.len() {
        ..3 => return None,
        3..8 => 1,
        _ => 2,
    };
    known
        .filter(|known| known.len().abs_diff(lower.len()) <= slips)
        .map(|known| (strsim::osa_distance(known, &lower), known))
        .filter(|&(distance, _)| distance <= slips)
        .min()
        .map(|(_, known)| known)
}

/// The name, if its text reads back as a variable.
pub(crate) fn check_name(name: &str) -> Result<Name> {
    let whole = Lexer::new(name, 0..name.len()).next() == (Token::Name, 0..name.len());
    if whole && constant(name).is_none() {
        return Ok(Name::new(&plain(name)));
    }
    Err(Error::domain(format!("{name:?} is no name: a name is letters, digits and `_`, and is not reserved")))
}

/// The name, if a call of it reads back as that of an uninterpreted function.
pub(crate) fn check_function_name(name: &str) -> Result<Name> {
    match callee(check_name(name)?.as_str()) {
        Callee::Operator(Op::Call(name)) if !name.as_str().starts_with('?') => Ok(name),
        _ => Err(Error::domain(format!("`{name}` is reserved, and cannot name an uninterpreted function"))),
    }
}
