//! Constructors for algorithms. They leave out neutral members, and never change a value or a domain.

use super::{Function, Name, Op, Relation, Term};
use crate::number::RationalExt;
use crate::{Integer, Rational};

impl Term {
    /// A plain number.
    pub fn number(value: Rational) -> Self {
        Self::node(Op::Number(value), [])
    }

    /// A plain integer.
    pub fn integer(value: impl Into<Integer>) -> Self {
        Self::number(Rational::whole(value))
    }

    /// A variable.
    pub fn variable(name: impl Into<Name>) -> Self {
        Self::node(Op::Variable(name.into()), [])
    }

    /// `true` or `false`.
    pub fn truth(value: bool) -> Self {
        Self::node(Op::Truth(value), [])
    }

    /// A built-in function of one argument.
    pub fn call(function: Function, argument: Self) -> Self {
        Self::node(Op::Function(function), [argument])
    }

    /// The atom `left relation right`.
    pub fn atom(left: Self, relation: Relation, right: Self) -> Self {
        Self::node(Op::Relation(relation), [left, right])
    }

    /// The sum of any number of members.
    pub fn sum(members: impl IntoIterator<Item = Self>) -> Self {
        Self::variadic(Op::Add, members.into_iter().filter(|t| !t.is_zero()).collect(), || Self::integer(0))
    }

    /// The product of any number of factors.
    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        Self::variadic(Op::Mul, factors.into_iter().filter(|t| !t.is_one()).collect(), || Self::integer(1))
    }

    /// The conjunction of any number of formulas.
    pub fn all(formulas: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(Op::And, true, formulas)
    }

    /// The disjunction of any number of formulas.
    pub fn any(formulas: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(Op::Or, false, formulas)
    }

    /// `coefficient` times `factors`, as one product in which the coefficients 1 and -1 do not show.
    pub fn monomial(coefficient: Rational, factors: impl IntoIterator<Item = Self>) -> Self {
        if coefficient.as_integer().and_then(Integer::to_i64) == Some(-1) {
            return Self::product(factors).negated();
        }
        Self::product(std::iter::once(Self::number(coefficient)).chain(factors))
    }

    /// The negative of a term, or the negation of a formula.
    #[must_use]
    pub fn negated(self) -> Self {
        match self.op() {
            Op::Number(value) => Self::number(-value),
            Op::Truth(value) => Self::truth(!value),
            Op::Neg | Op::Not => self.args()[0].clone(),
            op => Self::node(if op.is_formula() { Op::Not } else { Op::Neg }, [self]),
        }
    }

    /// This minus `other`.
    #[must_use]
    pub fn minus(self, other: Self) -> Self {
        Self::sum([self, other.negated()])
    }

    /// This over `denominator`.
    #[must_use]
    pub fn over(self, denominator: Self) -> Self {
        match (self.as_number(), denominator.as_number()) {
            _ if denominator.is_one() => self,
            (Some(a), Some(b)) if !denominator.is_zero() => Self::number(a / b),
            _ => Self::node(Op::Div, [self, denominator]),
        }
    }

    /// This to the power of `exponent`.
    #[must_use]
    pub fn power(self, exponent: Self) -> Self {
        if exponent.is_one() { self } else { Self::node(Op::Pow, [self, exponent]) }
    }

    /// The same operator on other arguments. If they are the same nodes, so is the result.
    #[must_use]
    pub fn with_args(&self, args: Vec<Self>) -> Self {
        let unchanged = args.iter().map(Self::identity).eq(self.args().iter().map(Self::identity));
        if unchanged { self.clone() } else { Self::node(self.op().clone(), args) }
    }

    fn junction(op: Op, neutral: bool, formulas: impl IntoIterator<Item = Self>) -> Self {
        let members: Vec<Self> = formulas.into_iter().filter(|f| f.as_truth() != Some(neutral)).collect();
        if members.iter().any(|f| f.as_truth().is_some()) {
            return Self::truth(!neutral);
        }
        Self::variadic(op, members, || Self::truth(neutral))
    }

    pub(super) fn variadic(op: Op, mut members: Vec<Self>, empty: impl FnOnce() -> Self) -> Self {
        if members.len() < 2 { members.pop().unwrap_or_else(empty) } else { Self::node(op, members) }
    }
}
