//! The operators of terms and formulas.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Name, Term};
use crate::{Integer, Rational};

/// What stands at a node of a [`Term`].
#[derive(Clone, Debug)]
pub enum Op {
    /// A plain number.
    Number(Rational),
    /// A real variable. In a rule, a name that starts with `?` is a pattern variable.
    Variable(Name),
    /// The constant π.
    Pi,
    /// A real root of a polynomial.
    Root(Arc<Root>),
    /// A sum of two or more members. A difference is a sum with a [`Neg`](Self::Neg) member.
    Add,
    /// A product of two or more factors.
    Mul,
    /// The negative of the argument.
    Neg,
    /// The first argument over the second.
    Div,
    /// The first argument to the power of the second.
    Pow,
    /// A built-in function.
    Function(Function),
    /// An uninterpreted function.
    Call(Name),
    /// The derivative of the first argument, an uninterpreted call or such a derivative, by the second, a variable.
    Derivative,
    /// `true` or `false`.
    Truth(bool),
    /// An atom that compares two terms. It is false where either is undefined.
    Relation(Relation),
    /// The negation of a formula.
    Not,
    /// A conjunction of two or more formulas.
    And,
    /// A disjunction of two or more formulas.
    Or,
    /// The first formula implies the second.
    Implies,
    /// The two formulas are equivalent.
    Iff,
    /// A formula under a quantifier that binds these names.
    Quantified(Quantifier, Arc<[Name]>),
}

/// The `index`-th distinct real root of a polynomial. Its variable is bound, so it is a constant.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Root {
    /// The coefficients, from the constant one up to a leading one that is not zero.
    pub coefficients: Vec<Integer>,
    /// The rank of the root, from 1 upward. Whoever makes a `Root` has checked that it exists.
    pub index: usize,
    /// The name that the variable prints with.
    pub variable: Name,
    /// What spares whoever reads the root the search for it.
    pub isolation: Isolation,
}

/// The ends `mantissa*2^exponent` of an open interval that holds one root of an irreducible, primitive polynomial, and
/// not 0, if those are known. They are no part of the value: all isolations are equal.
#[derive(Clone, Debug, Default)]
pub struct Isolation(pub Option<[(Integer, i64); 2]>);

impl PartialEq for Isolation {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Isolation {}

impl PartialOrd for Isolation {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Isolation {
    fn cmp(&self, _: &Self) -> std::cmp::Ordering {
        std::cmp::Ordering::Equal
    }
}

impl std::hash::Hash for Isolation {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

impl Root {
    /// The polynomial as a term in the root's variable, by falling degree.
    pub fn polynomial(&self) -> Term {
        let variable = Term::variable(self.variable.clone());
        let members = self.coefficients.iter().enumerate().rev().filter(|(_, coefficient)| !coefficient.is_zero());
        Term::sum(members.map(|(degree, coefficient)| {
            let power = (degree > 0).then(|| variable.clone().power(Term::integer(degree)));
            Term::monomial(Rational::from_integer(coefficient.clone()), power)
        }))
    }
}

/// `exists` or `forall`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Quantifier {
    /// For some value.
    Exists,
    /// For every value.
    Forall,
}

impl Quantifier {
    /// The quantifier that a negation turns this one into.
    #[must_use]
    pub fn dual(self) -> Self {
        match self {
            Self::Exists => Self::Forall,
            Self::Forall => Self::Exists,
        }
    }
}

/// How an atom compares its left side with its right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterEqual,
}

impl Relation {
    /// Whether the relation holds when left minus right has this sign.
    pub fn holds(self, sign: i8) -> bool {
        match self {
            Self::Equal => sign == 0,
            Self::NotEqual => sign != 0,
            Self::Less => sign < 0,
            Self::LessEqual => sign <= 0,
            Self::Greater => sign > 0,
            Self::GreaterEqual => sign >= 0,
        }
    }

    /// The relation that holds exactly when this one does not, for sides that are defined.
    #[must_use]
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Greater => Self::LessEqual,
            Self::GreaterEqual => Self::Less,
        }
    }

    /// The same statement with its sides exchanged, or both negated.
    #[must_use]
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::Greater => Self::Less,
            Self::GreaterEqual => Self::LessEqual,
        }
    }

    /// How the relation is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
        }
    }
}

macro_rules! functions {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        /// The built-in real functions.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Function {
            $($(#[$doc])* $variant,)*
        }

        impl Function {
            /// Every function.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that the function prints with.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

functions! {
    /// The square root of x >= 0.
    Sqrt "sqrt",
    /// The real cube root.
    Cbrt "cbrt",
    /// The exponential.
    Exp "exp",
    /// The natural logarithm of x > 0.
    Log "log",
    /// The sine.
    Sin "sin",
    /// The cosine.
    Cos "cos",
    /// The tangent, where the cosine is not 0.
    Tan "tan",
    /// The inverse sine of -1 <= x <= 1.
    Asin "asin",
    /// The inverse cosine of -1 <= x <= 1.
    Acos "acos",
    /// The inverse tangent.
    Atan "atan",
    /// `atan2(y, x)` is the angle in (-π, π] of a point (x, y) other than the origin.
    Atan2 "atan2",
    /// The hyperbolic sine.
    Sinh "sinh",
    /// The hyperbolic cosine.
    Cosh "cosh",
    /// The hyperbolic tangent.
    Tanh "tanh",
    /// The inverse hyperbolic sine.
    Asinh "asinh",
    /// The inverse hyperbolic cosine of x >= 1.
    Acosh "acosh",
    /// The inverse hyperbolic tangent of -1 < x < 1.
    Atanh "atanh",
    /// The absolute value.
    Abs "abs",
    /// -1, 0 or 1.
    Sign "sign",
    /// The least of one or more arguments.
    Min "min",
    /// The greatest of one or more arguments.
    Max "max",
    /// The greatest integer that is not above x.
    Floor "floor",
    /// The least integer that is not below x.
    Ceil "ceil",
}

impl Op {
    /// Whether a node with this operator has a truth value.
    pub fn is_formula(&self) -> bool {
        matches!(self, Self::Truth(_) | Self::Relation(_)) || self.takes_formulas()
    }

    /// Whether the arguments are formulas.
    pub fn takes_formulas(&self) -> bool {
        matches!(self, Self::Not | Self::And | Self::Or | Self::Implies | Self::Iff | Self::Quantified(..))
    }

    /// How many arguments the operator takes.
    pub fn arity(&self) -> RangeInclusive<usize> {
        match self {
            Self::Number(_) | Self::Variable(_) | Self::Pi | Self::Root(_) | Self::Truth(_) => 0..=0,
            Self::Add | Self::Mul | Self::And | Self::Or => 2..=usize::MAX,
            Self::Function(Function::Min | Function::Max) => 1..=usize::MAX,
            Self::Call(_) => 0..=usize::MAX,
            Self::Div | Self::Pow | Self::Function(Function::Atan2) | Self::Derivative => 2..=2,
            Self::Relation(_) | Self::Implies | Self::Iff => 2..=2,
            Self::Neg | Self::Function(_) | Self::Not | Self::Quantified(..) => 1..=1,
        }
    }
}

impl fmt::Display for Op {
    /// The operator's symbol or name, for messages.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Number(value) => return value.fmt(f),
            Self::Truth(value) => return value.fmt(f),
            Self::Variable(name) | Self::Call(name) => name.as_str(),
            Self::Function(function) => function.name(),
            Self::Relation(relation) => relation.symbol(),
            Self::Pi => "pi",
            Self::Root(_) => "root",
            Self::Add => "+",
            Self::Mul => "*",
            Self::Neg => "-",
            Self::Div => "/",
            Self::Pow => "^",
            Self::Derivative => "diff",
            Self::Not => "not",
            Self::And => "and",
            Self::Or => "or",
            Self::Implies => "implies",
            Self::Iff => "iff",
            Self::Quantified(Quantifier::Exists, _) => "exists",
            Self::Quantified(Quantifier::Forall, _) => "forall",
        })
    }
}
