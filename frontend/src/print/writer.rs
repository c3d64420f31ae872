//! Writes a value in any [`Notation`], without recursion and without unfolding packed sums.

use std::borrow::Cow;
use std::f64::consts::LOG10_2;

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Op, Result, Term};

use crate::Value;
use crate::language::Kind;

/// The budget is consulted whenever the text has grown by this many bytes.
const CHUNK: usize = 1 << 12;

/// How a term is to be written where it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Whole,
    /// Without its leading minus, which the sum around it has written.
    Unsigned,
    /// As a later member of a sum, with the operator before it.
    Addend,
}

pub(super) enum Piece<'a> {
    Text(Cow<'a, str>),
    Term(&'a Term, Role),
    Value(&'a Value),
}

/// The pieces of one node, in order.
#[derive(Default)]
pub(super) struct Layout<'a>(Vec<Piece<'a>>);

impl<'a> Layout<'a> {
    pub fn text(&mut self, text: impl Into<Cow<'a, str>>) -> &mut Self {
        self.0.push(Piece::Text(text.into()));
        self
    }

    pub fn term(&mut self, term: &'a Term) -> &mut Self {
        self.term_as(term, Role::Whole)
    }

    pub fn term_as(&mut self, term: &'a Term, role: Role) -> &mut Self {
        self.0.push(Piece::Term(term, role));
        self
    }

    pub fn value(&mut self, value: &'a Value) -> &mut Self {
        self.0.push(Piece::Value(value));
        self
    }

    /// Lays out each item, with `separator` between them.
    pub fn join<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &'a str,
        mut lay_out: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        for (k, item) in items.into_iter().enumerate() {
            if k > 0 {
                self.text(separator);
            }
            lay_out(self, item);
        }
        self
    }
}

/// A way to write values, given one node at a time.
pub(super) trait Notation {
    /// What opens and what closes every sum.
    const SUM: [&str; 2] = ["", ""];

    /// Lays out a term. A sum is its first member and then the others as [`Role::Addend`], which the writer does
    /// itself.
    fn term<'a>(&self, term: &'a Term, role: Role, out: &mut Layout<'a>) -> Result<()>;

    /// Lays out a value that is no expression.
    fn value<'a>(&self, value: &'a Value, out: &mut Layout<'a>) -> Result<()>;
}

pub(super) fn write(notation: &impl Notation, value: &Value, budget: &Budget) -> Result<String> {
    let mut length = 0.0;
    for leaf in value.leaves(budget)? {
        length += leaf.as_expr().map_or(Ok(1.0), |expr| least_length(expr.node()?, budget))?;
    }
    budget.reserve(length, "the text of the result")?;
    let mut writer = Writer { notation, budget, text: String::new(), accounted: 0 };
    writer.write(Piece::Value(value), true)?;
    Ok(writer.text)
}

/// A lower bound on the length of the text, at the cost of the graph.
fn least_length(term: &Term, budget: &Budget) -> Result<f64> {
    term.fold_over(Term::constituents, budget, |term, below: Vec<f64>| {
        let own = match term.op() {
            Op::Number(value) => (value.bits() as f64 * LOG10_2 - 1.0).max(1.0),
            Op::Variable(name) => name.as_str().len() as f64,
            Op::Call(name) => name.as_str().len() as f64 + 2.0,
            Op::Function(function) => function.name().len() as f64 + 2.0,
            Op::Add => 3.0 * (term.as_packed().map_or(below.len(), |sum| sum.member_count()) - 1) as f64,
            Op::Neg => 0.0,
            _ => 1.0,
        };
        Ok(own + below.iter().sum::<f64>())
    })
}

struct Writer<'a, N> {
    notation: &'a N,
    budget: &'a Budget,
    text: String,
    accounted: usize,
}

impl<N: Notation> Writer<'_, N> {
    /// Only the outermost packed sums are streamed, which bounds the depth of this recursion by two.
    fn write(&mut self, piece: Piece<'_>, streams: bool) -> Result<()> {
        let mut pending = Layout(vec![piece]);
        while let Some(piece) = pending.0.pop() {
            let waiting = pending.0.len();
            match piece {
                Piece::Text(text) => self.push(&text)?,
                Piece::Value(Value(Kind::Expr(expr))) => _ = pending.term(expr.node()?),
                Piece::Value(value) => self.notation.value(value, &mut pending)?,
                Piece::Term(sum, role) if *sum.op() == Op::Add => {
                    let roles = std::iter::once(role).chain(std::iter::repeat(Role::Addend));
                    self.push(N::SUM[0])?;
                    match sum.as_packed().filter(|_| streams) {
                        Some(packed) => {
                            for (member, role) in packed.members().zip(roles) {
                                self.write(Piece::Term(&member, role), false)?;
                            }
                        }
                        None => pending.0.extend(sum.args().iter().zip(roles).map(|(t, role)| Piece::Term(t, role))),
                    }
                    pending.text(N::SUM[1]);
                }
                Piece::Term(term, role) => self.notation.term(term, role, &mut pending)?,
            }
            pending.0[waiting..].reverse();
        }
        Ok(())
    }

    fn push(&mut self, text: &str) -> Result<()> {
        self.text.push_str(text);
        if self.text.len() >= self.accounted + CHUNK {
            self.budget.spend(8 * (self.text.len() - self.accounted) as u64)?;
            self.budget.reserve(self.text.len() as f64, "the text of the result")?;
            self.accounted = self.text.len();
        }
        Ok(())
    }
}
