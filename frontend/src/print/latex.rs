//! LaTeX for math mode, with `amsmath`.

use bombelli_engine::number::{RationalExt, Signed};
use bombelli_engine::term::{Function, Quantifier, Relation};
use bombelli_engine::{Op, Rational, Result, Term};

use super::identifiers::greek_name;
use super::text::{Binding, Text, binding, is_signed};
use super::writer::{Layout, Notation, Role};
use crate::Value;
use crate::language::{Kind, Shape};

/// The Greek letters that have a command. The other capitals look like Latin ones.
const GREEK_COMMANDS: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho varsigma sigma \
    tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega";

pub(super) struct Latex;

/// Lays out a term, in brackets unless it is `bare`.
fn part<'a, 'b>(out: &'b mut Layout<'a>, term: &'a Term, role: Role, bare: bool) -> &'b mut Layout<'a> {
    if bare { out.term_as(term, role) } else { out.text(r"\left(").term(term).text(r"\right)") }
}

impl Notation for Latex {
    fn term<'a>(&self, term: &'a Term, role: Role, out: &mut Layout<'a>) -> Result<()> {
        let args = term.args();
        let minus = if role == Role::Whole && is_signed(term) { "-" } else { "" };
        let is_factor = |term: &Term| binding(term) > Binding::Sum && !is_signed(term);
        match term.op() {
            _ if role == Role::Addend => return Text.term(term, role, out),
            Op::Number(value) => out.text(minus).text(number(&value.abs())),
            Op::Variable(name) => out.text(symbol(name.as_str(), r"\mathit")),
            Op::Pi => out.text(r"\pi"),
            Op::Root(root) => {
                let polynomial = crate::Expr::wrap(root.polynomial()).format(super::Format::Latex).run()?;
                out.text(format!(r"\operatorname{{root}}_{{{}}}\left({polynomial}\right)", root.index))
            }
            Op::Add => out.term_as(term, role),
            Op::Neg => part(out.text(minus), &args[0], Role::Whole, is_factor(&args[0])),
            Op::Mul => {
                part(out, &args[0], role, binding(&args[0]) > Binding::Sum);
                args[1..].iter().fold(out, |out, factor| {
                    let gap = if is_factor(factor) && starts_like_number(factor) { r" \cdot " } else { " " };
                    part(out.text(gap), factor, Role::Whole, is_factor(factor))
                })
            }
            Op::Div => {
                let top = if is_signed(term) { Role::Unsigned } else { Role::Whole };
                out.text(minus).text(r"\frac{").term_as(&args[0], top).text("}{").term(&args[1]).text("}")
            }
            Op::Pow => {
                let bare = binding(&args[0]) == Binding::Atom && *args[0].op() != Op::Derivative;
                part(out, &args[0], Role::Whole, bare).text("^{").term(&args[1]).text("}")
            }
            Op::Function(function) => {
                let (open, close) = delimiters(*function);
                out.text(open).join(args, ", ", Layout::term).text(close)
            }
            Op::Call(name) => out
                .text(symbol(name.as_str(), r"\operatorname"))
                .text(r"\left(")
                .join(args, ", ", Layout::term)
                .text(r"\right)"),
            Op::Derivative => out.text(r"\frac{\partial ").term(&args[0]).text(r"}{\partial ").term(&args[1]).text("}"),
            Op::Truth(value) => out.text(format!(r"\mathrm{{{value}}}")),
            Op::Relation(relation) => {
                let symbol = match relation {
                    Relation::NotEqual => r"\ne",
                    Relation::LessEqual => r"\le",
                    Relation::GreaterEqual => r"\ge",
                    plain => plain.symbol(),
                };
                out.term(&args[0]).text(" ").text(symbol).text(" ").term(&args[1])
            }
            Op::Not => part(out.text(r"\lnot "), &args[0], Role::Whole, binding(&args[0]) >= Binding::Not),
            op @ (Op::And | Op::Or) => {
                out.join(args, if *op == Op::And { r" \land " } else { r" \lor " }, |out, member| {
                    part(out, member, Role::Whole, member.op() == op || binding(member) > Binding::Junction)
                })
            }
            op @ (Op::Implies | Op::Iff) => {
                let arrow = if *op == Op::Iff { r" \Leftrightarrow " } else { r" \Rightarrow " };
                out.join(args, arrow, |out, side| part(out, side, Role::Whole, binding(side) >= Binding::Junction))
            }
            Op::Quantified(quantifier, names) => {
                let sign = if *quantifier == Quantifier::Exists { r"\exists " } else { r"\forall " };
                out.join(names.iter(), "", |out, name| {
                    out.text(sign).text(symbol(name.as_str(), r"\mathit")).text(r"\, ")
                });
                part(out, &args[0], Role::Whole, false)
            }
        };
        Ok(())
    }

    fn value<'a>(&self, value: &'a Value, out: &mut Layout<'a>) -> Result<()> {
        match &value.0 {
            Kind::Expr(expr) => out.term(expr.node()?),
            Kind::Decimal(decimal) => out.text(match decimal.to_string().split_once('e') {
                Some((digits, exponent)) => format!(r"{digits} \cdot 10^{{{exponent}}}"),
                None => decimal.to_string(),
            }),
            Kind::Text(text) => out.text(format!(r"\text{{{}}}", escaped(text))),
            Kind::Infinity { negative } => out.text(if *negative { r"-\infty" } else { r"\infty" }),
            Kind::Unknown => out.text(r"\mathrm{unknown}"),
            Kind::Compound(compound) => match (&compound.shape, compound.members()) {
                (Shape::List, members) => out.text(r"\left[").join(members, ", ", Layout::value).text(r"\right]"),
                (Shape::Record(keys), members) => {
                    out.text(r"\left\{").join(keys.iter().zip(members), ", ", |out, (key, value)| {
                        out.text(format!(r"\text{{{}}}: ", escaped(key.as_str()))).value(value)
                    });
                    out.text(r"\right\}")
                }
                (Shape::Object { function, options, .. }, members) => {
                    let keys = std::iter::repeat_n(None, members.len() - options.len()).chain(options.iter().map(Some));
                    out.text(symbol(function, r"\operatorname")).text(r"\left(").join(
                        keys.zip(members),
                        ", ",
                        |out, (key, value)| {
                            out.text(key.map_or_else(String::new, |key| format!(r"\text{{{}}} = ", escaped(key))))
                                .value(value)
                        },
                    );
                    out.text(r"\right)")
                }
            },
        };
        Ok(())
    }
}

/// Whether a factor would run into a number before it: `2 3^x`, or the mixed number `2 \frac{1}{3}`.
fn starts_like_number(mut term: &Term) -> bool {
    while matches!(term.op(), Op::Mul | Op::Pow) {
        term = &term.args()[0];
    }
    matches!(term.op(), Op::Number(_) | Op::Div)
}

fn number(value: &Rational) -> String {
    value.as_integer().map_or_else(|| format!(r"\frac{{{}}}{{{}}}", value.numer(), value.denom()), ToString::to_string)
}

fn delimiters(function: Function) -> (String, &'static str) {
    use Function::*;
    let name = function.name();
    match function {
        Sqrt => (r"\sqrt{".into(), "}"),
        Cbrt => (r"\sqrt[3]{".into(), "}"),
        Abs => (r"\left|".into(), r"\right|"),
        Floor => (r"\left\lfloor ".into(), r"\right\rfloor"),
        Ceil => (r"\left\lceil ".into(), r"\right\rceil"),
        Asin | Acos | Atan => (format!(r"\arc{}\left(", &name[1..]), r"\right)"),
        Atan2 | Asinh | Acosh | Atanh | Sign => (format!(r"\operatorname{{{name}}}\left("), r"\right)"),
        _ => (format!(r"\{name}\left("), r"\right)"),
    }
}

/// A name, with what follows its first `_`, or else its last digits, lowered. A stem that is a word is set in `font`.
fn symbol(name: &str, font: &str) -> String {
    let (stem, index) = match name.split_once('_') {
        Some((stem, index)) if !stem.is_empty() && !index.is_empty() => (stem, index),
        _ => name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len()),
    };
    let set = |word: &str, font: &str| {
        let is_command = |name: &str| GREEK_COMMANDS.split(' ').any(|command| command == name);
        let letter = |c: char| match greek_name(c).filter(|name| is_command(name)) {
            Some(name) => format!(r"{{\{name}}}"),
            None if c == '_' => r"\_".into(),
            None if c.is_ascii() => c.to_string(),
            None => format!(r"\text{{{c}}}"),
        };
        let letters: String = word.chars().map(letter).collect();
        match word.chars().count() {
            _ if is_command(word) => format!(r"\{word}"),
            1 => letters.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(&letters).to_owned(),
            _ if word.bytes().all(|byte| byte.is_ascii_digit()) => letters,
            _ => format!("{font}{{{letters}}}"),
        }
    };
    if index.is_empty() { set(stem, font) } else { format!("{}_{{{}}}", set(stem, font), set(index, r"\mathrm")) }
}

/// Text that means nothing to TeX.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!(r"\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        _ if c.is_control() => " ".into(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}
