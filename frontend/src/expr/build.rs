//! Constructors beyond the operators: functions, comparisons, connectives and quantifiers.

use bombelli_engine::term::Quantifier;
use bombelli_engine::{Op, Term};

use super::{Expr, Function, Relation};
use crate::syntax;

macro_rules! methods {
    ($($method:ident $function:ident,)*) => {$(
        #[doc = concat!("The term `", stringify!($method), "(self)`.")]
        #[must_use]
        pub fn $method(&self) -> Self {
            Self::function(Function::$function, [self])
        }
    )*};
}

impl Expr {
    /// A real variable. Its name is one that the language reads as a variable, such as `x`, `x_1` or `θ`.
    pub fn variable(name: &str) -> Self {
        Self(syntax::check_name(name).map(Term::variable))
    }

    /// The constant π.
    pub fn pi() -> Self {
        Self::wrap(Term::node(Op::Pi, []))
    }

    /// This to the power of `exponent`.
    #[must_use]
    pub fn pow(&self, exponent: impl Into<Self>) -> Self {
        Self::apply(Op::Pow, [self.clone(), exponent.into()])
    }

    /// A call of a built-in function.
    pub fn function(function: Function, arguments: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::apply(Op::Function(function.into_engine()), arguments.into_iter().map(Into::into))
    }

    /// A call of an uninterpreted function, whose name is none that the language knows.
    pub fn call(name: &str, arguments: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        match syntax::check_function_name(name) {
            Ok(name) => Self::apply(Op::Call(name), arguments.into_iter().map(Into::into)),
            Err(error) => Self(Err(error)),
        }
    }

    methods!(sqrt Sqrt, exp Exp, log Log, sin Sin, cos Cos, tan Tan, abs Abs,);

    /// The atom `self relation other`.
    #[must_use]
    pub fn compare(&self, relation: Relation, other: impl Into<Self>) -> Self {
        Self::apply(Op::Relation(relation.into_engine()), [self.clone(), other.into()])
    }

    /// The conjunction of any number of formulas.
    pub fn all(formulas: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::variadic(Op::And, formulas, true.into())
    }

    /// The disjunction of any number of formulas.
    pub fn any(formulas: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::variadic(Op::Or, formulas, false.into())
    }

    /// The formula `self implies other`.
    #[must_use]
    pub fn implies(&self, other: impl Into<Self>) -> Self {
        Self::apply(Op::Implies, [self.clone(), other.into()])
    }

    /// The formula `self iff other`.
    #[must_use]
    pub fn iff(&self, other: impl Into<Self>) -> Self {
        Self::apply(Op::Iff, [self.clone(), other.into()])
    }

    /// The formula that `body` holds for some values of the variables.
    pub fn exists(variables: &[Self], body: impl Into<Self>) -> Self {
        Self::quantified(Quantifier::Exists, variables, body.into())
    }

    /// The formula that `body` holds for all values of the variables.
    pub fn forall(variables: &[Self], body: impl Into<Self>) -> Self {
        Self::quantified(Quantifier::Forall, variables, body.into())
    }

    fn quantified(quantifier: Quantifier, variables: &[Self], body: Self) -> Self {
        match Self::names(variables) {
            Ok(names) => Self::apply(Op::Quantified(quantifier, names.into()), [body]),
            Err(error) => Self(Err(error)),
        }
    }
}
