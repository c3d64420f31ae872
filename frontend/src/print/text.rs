//! The query language's own notation. [`Term::size`] counts the leaves and operators of exactly this text.

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Op, Result, Term};

use super::writer::{Layout, Notation, Role};
use crate::Value;
use crate::language::{Kind, Shape};

pub(super) struct Text;

/// How tightly the text of a term holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    /// `iff` and `implies`.
    Conditional,
    /// `and` and `or`, which are bracketed inside each other for the reader's sake.
    Junction,
    Comparison,
    Not,
    Sum,
    /// Products, quotients, and whatever starts with a sign.
    Product,
    Power,
    Atom,
}

pub(super) fn binding(term: &Term) -> Binding {
    match term.op() {
        Op::Iff | Op::Implies => Binding::Conditional,
        Op::And | Op::Or => Binding::Junction,
        Op::Relation(_) => Binding::Comparison,
        Op::Not => Binding::Not,
        Op::Add => Binding::Sum,
        Op::Mul | Op::Div | Op::Neg => Binding::Product,
        Op::Number(value) if value.sign() < 0 || !value.is_integer() => Binding::Product,
        Op::Pow => Binding::Power,
        _ => Binding::Atom,
    }
}

/// The first factor of a product or quotient, however deep, or else the term itself.
pub(super) fn first_factor(mut term: &Term) -> &Term {
    while matches!(term.op(), Op::Mul | Op::Div) {
        term = &term.args()[0];
    }
    term
}

/// Whether the text of a term that is no sum starts with a minus.
pub(super) fn is_signed(term: &Term) -> bool {
    let first = first_factor(term);
    *first.op() == Op::Neg || first.as_number().is_some_and(|value| value.sign() < 0)
}

/// Lays out a term, in brackets unless it is `bare`.
pub(super) fn part<'a, 'b>(out: &'b mut Layout<'a>, term: &'a Term, role: Role, bare: bool) -> &'b mut Layout<'a> {
    if bare { out.term_as(term, role) } else { out.text("(").term(term).text(")") }
}

pub(super) fn operand<'a, 'b>(out: &'b mut Layout<'a>, term: &'a Term, least: Binding) -> &'b mut Layout<'a> {
    part(out, term, Role::Whole, binding(term) >= least)
}

impl Notation for Text {
    fn term<'a>(&self, term: &'a Term, role: Role, out: &mut Layout<'a>) -> Result<()> {
        let args = term.args();
        match term.op() {
            _ if role == Role::Addend && is_signed(term) => out.text(" - ").term_as(term, Role::Unsigned),
            _ if role == Role::Addend => out.text(" + ").term(term),
            Op::Number(value) if role == Role::Unsigned => out.text((-value).to_string()),
            Op::Number(value) => out.text(value.to_string()),
            Op::Variable(name) => out.text(name.as_str()),
            Op::Pi | Op::Truth(_) => out.text(term.op().to_string()),
            Op::Root(root) => {
                let polynomial = crate::Expr::wrap(root.polynomial());
                out.text(format!("root({polynomial}, {}, {})", root.variable, root.index))
            }
            Op::Add => out.term_as(term, role),
            Op::Neg => {
                let bare = binding(&args[0]) > Binding::Sum && !is_signed(&args[0]);
                part(out.text(if role == Role::Unsigned { "" } else { "-" }), &args[0], Role::Whole, bare)
            }
            Op::Mul => {
                part(out, &args[0], role, binding(&args[0]) > Binding::Sum);
                args[1..].iter().fold(out, |out, factor| {
                    let bare = binding(factor) > Binding::Sum && binding(first_factor(factor)) != Binding::Product;
                    part(out.text("*"), factor, Role::Whole, bare)
                })
            }
            Op::Div => {
                part(out, &args[0], role, binding(&args[0]) > Binding::Sum);
                operand(out.text("/"), &args[1], Binding::Power)
            }
            Op::Pow => operand(operand(out, &args[0], Binding::Atom).text("^"), &args[1], Binding::Power),
            Op::Function(function) => out.text(function.name()).text("(").join(args, ", ", Layout::term).text(")"),
            Op::Call(name) => out.text(name.as_str()).text("(").join(args, ", ", Layout::term).text(")"),
            Op::Derivative => out.text("diff(").join(args, ", ", Layout::term).text(")"),
            Op::Relation(relation) => out.term(&args[0]).text(" ").text(relation.symbol()).text(" ").term(&args[1]),
            Op::Not => operand(out.text("not "), &args[0], Binding::Not),
            op @ (Op::And | Op::Or) => out.join(args, if *op == Op::And { " and " } else { " or " }, |out, member| {
                part(out, member, Role::Whole, member.op() == op || binding(member) > Binding::Junction)
            }),
            op @ (Op::Implies | Op::Iff) => {
                let word = if *op == Op::Iff { " iff " } else { " implies " };
                out.join(args, word, |out, side| operand(out, side, Binding::Junction))
            }
            op @ Op::Quantified(_, names) => {
                let (open, close) = if names.len() == 1 { ("(", ", ") } else { ("([", "], ") };
                out.text(op.to_string()).text(open).join(names.iter(), ", ", |out, name| out.text(name.as_str()));
                out.text(close).term(&args[0]).text(")")
            }
        };
        Ok(())
    }

    fn value<'a>(&self, value: &'a Value, out: &mut Layout<'a>) -> Result<()> {
        match &value.0 {
            Kind::Expr(expr) => out.term(expr.node()?),
            Kind::Decimal(decimal) => out.text(decimal.to_string()),
            Kind::Text(text) => out.text("\"").text(&**text).text("\""),
            Kind::Infinity { negative } => out.text(if *negative { "-infinity" } else { "infinity" }),
            Kind::Unknown => out.text("unknown"),
            Kind::Compound(compound) => match (&compound.shape, compound.members()) {
                (Shape::List, members) => out.text("[").join(members, ", ", Layout::value).text("]"),
                (Shape::Record(keys), members) => {
                    let fields = keys.iter().zip(members);
                    out.text("{")
                        .join(fields, ", ", |out, (key, value)| out.text(key.as_str()).text(": ").value(value))
                        .text("}")
                }
                (Shape::Object { function, options, .. }, members) => {
                    let (arguments, values) = members.split_at(members.len() - options.len());
                    out.text(*function).text("(").join(arguments, ", ", Layout::value);
                    let option =
                        |out: &mut Layout<'a>, key: &'a str, value| _ = out.text(", ").text(key).text("=").value(value);
                    options.iter().zip(values).for_each(|(key, value)| option(out, key, value));
                    out.text(")")
                }
            },
        };
        Ok(())
    }
}
