//! Terms of SMT-LIB 2. Each atom is guarded by its domain, since a quotient by 0 has some value there.
//!
//! Beyond the standard, it uses `^`, `root-obj`, `real.pi` and the names of the transcendental functions, as solvers do.

use bombelli_engine::number::{RationalExt, Signed};
use bombelli_engine::term::{Function, Relation};
use bombelli_engine::{Budget, Error, Integer, Op, Rational, Result, Term};
use bombelli_rules::calculus::guarded;

use super::identifiers::Identifiers;
use super::program::{Program, terms_of};
use super::writer::{self, Layout, Notation, Role};
use crate::Value;
use crate::language::{Kind, Shape};

const WORDS: &str = "as let match par BINARY DECIMAL HEXADECIMAL NUMERAL STRING lambda assert echo exit pop push reset \
    ite distinct xor div mod rem to_real to_int is_int Real Int Bool euler exists forall";
/// A higher power is written with `^`, which not every solver reads, and not as a product.
const LONGEST_PRODUCT: u64 = 64;

pub(super) fn write(value: &Value, budget: &Budget) -> Result<String> {
    let terms = terms_of(value, budget)?.iter().map(|term| guarded(term, budget)).collect::<Result<_>>()?;
    let is_reserved =
        |name: &str| WORDS.split(' ').chain(Function::ALL.iter().map(|f| f.name())).any(|word| word == name);
    let program = Program::new(value, terms, true, is_reserved, budget)?;
    let notation = Smt2 { identifiers: &program.identifiers, budget };
    let bindings = program.write_bindings(&notation, budget, |name, _, text| format!("(let (({name} {text})) "))?;
    Ok(bindings + &writer::write(&notation, &program.result, budget)? + &")".repeat(program.bindings.len()))
}

struct Smt2<'a> {
    identifiers: &'a Identifiers,
    budget: &'a Budget,
}

impl Notation for Smt2<'_> {
    const SUM: [&'static str; 2] = ["(+ ", ")"];

    fn term<'a, 'b>(&self, term: &'a Term, role: Role, out: &'b mut Layout<'a>) -> Result<()> {
        let args = term.args();
        let call = |out: &'b mut Layout<'a>, head: String| match args {
            [] => out.text(head),
            _ => out.text("(").text(head).text(" ").join(args, " ", Layout::term).text(")"),
        };
        match term.op() {
            _ if role == Role::Addend => out.text(" ").term(term),
            Op::Number(value) => out.text(number(value)),
            Op::Variable(_) | Op::Call(_) => call(out, self.identifiers.of(term.op())),
            Op::Pi => out.text("real.pi"),
            Op::Root(root) => {
                let terms =
                    root.coefficients.iter().enumerate().rev().filter(|(_, coefficient)| !coefficient.is_zero());
                let terms: Vec<String> = terms.map(|(degree, coefficient)| root_term(coefficient, degree)).collect();
                out.text(format!("(root-obj (+ {}) {})", terms.join(" "), root.index))
            }
            Op::Pow => {
                match args[1].as_integer().and_then(Integer::to_i64).filter(|n| n.unsigned_abs() <= LONGEST_PRODUCT) {
                    Some(exponent) => self.power(&args[0], exponent, out),
                    None => call(out, "^".into()),
                }
            }
            Op::Function(function @ (Function::Min | Function::Max)) => extremum(*function, args, out),
            Op::Function(function) => match definition(*function) {
                Some((open, close)) => out.text(open).term(&args[0]).text(close),
                None => call(out, function.name().into()),
            },
            Op::Derivative => return Err(Error::domain("`diff` cannot be written in SMT-LIB")),
            Op::Relation(Relation::NotEqual) => call(out, "distinct".into()),
            Op::Implies => call(out, "=>".into()),
            Op::Iff => call(out, "=".into()),
            Op::Quantified(_, names) if names.is_empty() => out.term(&args[0]),
            op @ Op::Quantified(_, names) => {
                let sorted: Vec<String> =
                    names.iter().map(|name| format!("({} Real)", self.identifiers.of_variable(name))).collect();
                call(out, format!("{op} ({})", sorted.join(" ")))
            }
            op => call(out, op.to_string()),
        };
        Ok(())
    }

    fn value<'a>(&self, value: &'a Value, out: &mut Layout<'a>) -> Result<()> {
        match (&value.0, value.as_compound().map(|compound| (&compound.shape, compound.members()))) {
            (Kind::Infinity { negative }, _) => out.text(if *negative { "(- oo)" } else { "oo" }),
            (Kind::Decimal(decimal), _) => out.text(number(&decimal.to_rational(self.budget)?)),
            (Kind::Unknown, _) => out.text("unknown"),
            (Kind::Text(text), _) => out.text(string(text)),
            (_, Some((Shape::List, members))) => out.text("(").join(members, " ", Layout::value).text(")"),
            (_, Some((Shape::Record(keys), members))) => {
                let fields = keys.iter().zip(members);
                out.text("(")
                    .join(fields, " ", |out, (key, value)| out.text(format!("(|{key}| ")).value(value).text(")"))
                    .text(")")
            }
            _ => return Err(Error::domain(format!("{} cannot be written in SMT-LIB", value.describe()))),
        };
        Ok(())
    }
}

impl Smt2<'_> {
    fn power<'a, 'b>(&self, base: &'a Term, exponent: i64, out: &'b mut Layout<'a>) -> &'b mut Layout<'a> {
        let variable = base.as_variable().map(|name| self.identifiers.of_variable(name));
        let factor = variable.clone().unwrap_or_else(|| "a".into());
        let product = match exponent.unsigned_abs() {
            0 => "1.0".into(),
            1 => factor,
            count => format!("(* {})", vec![factor; count as usize].join(" ")),
        };
        let power = if exponent < 0 { format!("(/ 1.0 {product})") } else { product };
        match variable {
            Some(_) => out.text(power),
            None => out.text("(let ((a ").term(base).text(")) ").text(power).text(")"),
        }
    }
}

/// The text around the argument of a function that SMT-LIB lacks. A `let` binds nothing in its own value, so the names
/// here capture none of the user's.
fn definition(function: Function) -> Option<(&'static str, &'static str)> {
    Some(match function {
        Function::Sqrt => ("(^ ", " 0.5)"),
        Function::Cbrt => ("(let ((a ", ")) (ite (< a 0.0) (- (^ (- a) (/ 1.0 3.0))) (^ a (/ 1.0 3.0))))"),
        Function::Abs => ("(let ((a ", ")) (ite (< a 0.0) (- a) a))"),
        Function::Sign => ("(let ((a ", ")) (ite (< a 0.0) (- 1.0) (ite (> a 0.0) 1.0 0.0)))"),
        Function::Floor => ("(to_real (to_int ", "))"),
        Function::Ceil => ("(- (to_real (to_int (- ", "))))"),
        _ => return None,
    })
}

fn extremum<'a, 'b>(function: Function, args: &'a [Term], out: &'b mut Layout<'a>) -> &'b mut Layout<'a> {
    let close = if function == Function::Min { ")) (ite (< a b) a b))" } else { ")) (ite (< a b) b a))" };
    out.text("(let ((a ".repeat(args.len() - 1)).term(&args[0]);
    args[1..].iter().fold(out, |out, arg| out.text(") (b ").term(arg).text(close))
}

fn number(value: &Rational) -> String {
    let size = value.abs();
    let text =
        if size.is_integer() { format!("{size}.0") } else { format!("(/ {}.0 {}.0)", size.numer(), size.denom()) };
    if value.sign() < 0 { format!("(- {text})") } else { text }
}

fn root_term(coefficient: &Integer, degree: usize) -> String {
    let coefficient =
        if coefficient.is_negative() { format!("(- {})", coefficient.abs()) } else { coefficient.to_string() };
    if degree == 0 { coefficient } else { format!("(* {coefficient} (^ x {degree}))") }
}

fn string(text: &str) -> String {
    let is_plain = |c: char| matches!(c, ' '..='~') && !matches!(c, '"' | '\\');
    let escape = |c: char| if is_plain(c) { c.to_string() } else { format!("\\u{{{:x}}}", u32::from(c)) };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
