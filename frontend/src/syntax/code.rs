//! A parsed statement, as instructions for a stack machine.

use std::ops::Range;

use bombelli_engine::term::{Function as Elementary, Quantifier, Relation};
use bombelli_engine::{Name, Op};

use crate::Value;
use crate::language::Function;

/// A range of bytes in the source.
pub(crate) type Span = Range<usize>;

#[derive(Default)]
pub(crate) struct Code {
    /// The name before `:=`.
    pub target: Option<Name>,
    /// Each with the text of the whole subexpression that it completes.
    pub instructions: Vec<(Instruction, Span)>,
    /// The distinct names that stand for values.
    pub names: Vec<Name>,
    /// The distinct uninterpreted functions, each with the place of its first call.
    pub uninterpreted: Vec<(Name, Span)>,
    pub warnings: Vec<String>,
}

/// Each instruction pops its operands and pushes one value.
pub(crate) enum Instruction {
    Constant(Value),
    /// The binding of, or else the variable with, one of [`Code::names`].
    Load(usize),
    /// An operator on so many operands.
    Apply(Op, usize),
    /// Comparisons between consecutive operands.
    Chain(Vec<Relation>),
    /// A list of variables and a formula.
    Quantify(Quantifier),
    /// `sec`, `csc` or `cot`, as this function or 1, over that function.
    Quotient(Option<Elementary>, Elementary),
    Call(&'static Function, Vec<Argument>),
    List(usize),
    Record(Vec<Name>),
    Index,
    Field(Name),
}

/// What a name before `(` stands for.
#[derive(Clone)]
pub(crate) enum Callee {
    Operator(Op),
    Quantifier(Quantifier),
    Quotient(Option<Elementary>, Elementary),
    Function(&'static Function),
}

/// How an argument of a [`Function`] was written.
pub(crate) struct Argument {
    /// The key of an option.
    pub option: Option<&'static str>,
    /// The name, if the argument is one. `method=rho` means the word, whatever `rho` is bound to.
    pub word: Option<Name>,
    pub span: Span,
}
