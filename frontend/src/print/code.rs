//! Python, C and Rust. What is computed twice is bound once, and an atom with an undefined term is false here too.

use bombelli_engine::term::{Function, Relation};
use bombelli_engine::{Budget, Error, HashMap, Op, Rational, Result, Term};
use bombelli_rules::calculus::{evaluate_f64, guarded};

use super::identifiers::Identifiers;
use super::program::{Program, terms_of};
use super::text::{Binding, Text, binding, operand, part};
use super::writer::{self, Layout, Notation, Role};
use crate::language::{Kind, Shape};
use crate::{Expr, Value};
use Language::{C, Python, Rust};

const PYTHON_WORDS: &str = "False None True and as assert async await break class continue def del elif else except \
    finally for from global if import in is lambda nonlocal not or pass raise return try while with yield math abs min max";
const C_WORDS: &str = "alignas alignof asm auto bool break case char const constexpr continue default do double else enum \
    extern float for goto if inline int long nullptr register restrict return short signed sizeof static static_assert \
    struct switch thread_local typedef typeof typeof_unqual union unsigned void volatile while errno linux unix i386 \
    math_errhandling double_t float_t INFINITY NAN MAXFLOAT pow fabs fmin fmax result";
/// The starts of families of macros in `<math.h>`.
const C_PREFIXES: [&str; 5] = ["M_", "FP_", "HUGE", "MATH_", "SNAN"];
const RUST_WORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern final fn \
    for gen if impl in let loop macro match mod move mut override priv pub ref return self Self static struct super trait \
    try type typeof unsafe unsized use virtual where while yield None Some Ok Err";
const TOO_LARGE: &str = "a float above 1.8e308";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Language {
    Python,
    C,
    Rust,
}

impl Language {
    fn is_reserved(self, name: &str) -> bool {
        let among = |words: &str| words.split(' ').any(|word| word == name);
        match self {
            Python => among(PYTHON_WORDS),
            C => {
                let is_macro = !name.ends_with('_') && C_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
                is_macro || among(C_WORDS) || Function::ALL.iter().any(|function| function.name() == name)
            }
            Rust => among(RUST_WORDS),
        }
    }

    fn pick<T>(self, python: T, c: T, rust: T) -> T {
        match self {
            Python => python,
            C => c,
            Rust => rust,
        }
    }

    fn cannot(self, what: &str) -> Error {
        Error::domain(format!("{what} cannot be written in {self:?}"))
    }
}

pub(super) fn write(language: Language, value: &Value, budget: &Budget) -> Result<String> {
    let terms = terms_of(value, budget)?;
    let safe: Vec<Term> = terms.iter().map(|term| guarded(term, budget)).collect::<Result<_>>()?;
    // Python raises an error where the others go on with a NaN, so there nothing may be computed ahead of its guard.
    let shares = language != Python || safe.iter().map(Term::identity).eq(terms.iter().map(Term::identity));
    let lowered = lower(language, safe, budget)?;
    let program = Program::new(value, lowered, shares, |name| language.is_reserved(name), budget)?;
    let dimensions = if language == Python { String::new() } else { dimensions(language, value)? };
    let code = Code { language, identifiers: &program.identifiers, budget };
    let c_type = |is_formula| if is_formula { "int" } else { "double" };
    let bindings = program.write_bindings(&code, budget, |name, term, text| match language {
        Python => format!("{name} := {text}, "),
        C => format!("const {} {name} = {text}; ", c_type(term.is_formula())),
        Rust => format!("let {name} = {text}; "),
    })?;
    let result = writer::write(&code, &program.result, budget)?;
    Ok(match language {
        C => format!("{bindings}const {} result{dimensions} = {result};", c_type(terms.iter().any(Term::is_formula))),
        _ if bindings.is_empty() => result,
        Python => format!("({bindings}{result})[-1]"),
        Rust => format!("{{ {bindings}{result} }}"),
    })
}

/// Rewrites what the languages lack. `sign` gets its argument twice, as its code uses it, so that it is bound once.
fn lower(language: Language, terms: Vec<Term>, budget: &Budget) -> Result<Vec<Term>> {
    let all = Term::node(Op::Call("".into()), terms).fold(budget, |term, mut args: Vec<Term>| {
        Ok(match term.op() {
            Op::Function(Function::Sign) => Term::node(term.op().clone(), [args[0].clone(), args[0].clone()]),
            op @ Op::Function(Function::Min | Function::Max) if language != Python || args.len() == 1 => {
                let last = args.pop().expect("there is at least one argument");
                args.into_iter().rfold(last, |rest, arg| Term::node(op.clone(), [arg, rest]))
            }
            Op::Implies => Term::node(Op::Or, [args[0].clone().negated(), args[1].clone()]),
            _ => term.with_args(args),
        })
    })?;
    Ok(all.args().to_vec())
}

/// The lengths of an array, as C writes them. C and Rust take only full arrays of one type.
fn dimensions(language: Language, value: &Value) -> Result<String> {
    let (mut level, mut dimensions) = (vec![value], String::new());
    while let Some(length) = level.iter().find_map(|member| member.as_list()).map(<[Value]>::len) {
        let rows: Option<Vec<&[Value]>> =
            level.iter().map(|row| row.as_list().filter(|row| row.len() == length)).collect();
        level = rows
            .filter(|_| length > 0)
            .ok_or_else(|| language.cannot("an empty or ragged list"))?
            .into_iter()
            .flatten()
            .collect();
        dimensions += &format!("[{length}]");
    }
    let is_formula = |member: &Value| member.as_expr().is_some_and(Expr::is_formula);
    if level.iter().any(|member| is_formula(member) != is_formula(level[0])) {
        return Err(language.cannot("a list of both terms and formulas"));
    }
    Ok(dimensions)
}

struct Code<'a> {
    language: Language,
    identifiers: &'a Identifiers,
    budget: &'a Budget,
}

impl Code<'_> {
    /// Python's integers are exact and its `/` is true division. Elsewhere every number is a float.
    fn number(&self, value: &Rational) -> Result<String> {
        let is_short = |n: &bombelli_engine::Integer| n.bits() <= u64::from(f64::MANTISSA_DIGITS);
        Ok(match (value.numer(), value.denom()) {
            _ if self.language == Python => value.to_string(),
            (whole, _) if value.is_integer() && is_short(whole) => format!("{whole}.0"),
            (top, bottom) if is_short(top) && is_short(bottom) => format!("{top}.0/{bottom}.0"),
            _ => self.float(&Term::number(value.clone()))?,
        })
    }

    fn float(&self, constant: &Term) -> Result<String> {
        match evaluate_f64(constant, &HashMap::default(), self.budget) {
            Err(error) if error.limit_reached().is_none() => Err(self.language.cannot(TOO_LARGE)),
            value => Ok(format!("{:?}", value?)),
        }
    }

    fn function_name(&self, function: Function) -> String {
        use Function::*;
        match (self.language, function) {
            (Python, Abs | Min | Max) => function.name().into(),
            (Python, _) => format!("math.{}", function.name()),
            (C, Abs | Min | Max) => format!("f{}", function.name()),
            (C, _) => function.name().into(),
            (Rust, Log) => "f64::ln".into(),
            (Rust, _) => format!("f64::{}", function.name()),
        }
    }
}

impl Notation for Code<'_> {
    fn term<'a, 'b>(&self, term: &'a Term, role: Role, out: &'b mut Layout<'a>) -> Result<()> {
        let (language, args) = (self.language, term.args());
        let call =
            |out: &'b mut Layout<'a>, name: String| out.text(name).text("(").join(args, ", ", Layout::term).text(")");
        match term.op() {
            _ if role == Role::Addend => return Text.term(term, role, out),
            Op::Add | Op::Mul | Op::Neg | Op::Div => return Text.term(term, role, out),
            Op::Number(value) if role == Role::Unsigned => out.text(self.number(&-value)?),
            Op::Number(value) => out.text(self.number(value)?),
            Op::Variable(_) => out.text(self.identifiers.of(term.op())),
            Op::Pi => out.text(language.pick("math.pi", "3.141592653589793", "std::f64::consts::PI")),
            Op::Root(_) => out.text(format!("({})", self.float(term)?)),
            Op::Pow => match (language, args[1].as_integer().and_then(|n| i32::try_from(n.to_i64()?).ok())) {
                (Python, _) => operand(operand(out, &args[0], Binding::Atom).text("**"), &args[1], Binding::Power),
                (C, _) => call(out, "pow".into()),
                (Rust, Some(n)) => out.text("f64::powi(").term(&args[0]).text(format!(", {n})")),
                (Rust, None) => call(out, "f64::powf".into()),
            },
            Op::Function(Function::Sign) => {
                let [open, between, close] = language.pick(
                    ["((", " > 0) - (", " < 0))"],
                    ["(double)((", " > 0.0) - (", " < 0.0))"],
                    ["(f64::from(", " > 0.0) - f64::from(", " < 0.0))"],
                );
                out.text(open).term(&args[0]).text(between).term(&args[1]).text(close)
            }
            Op::Function(function) => call(out, self.function_name(*function)),
            Op::Call(_) => call(out, self.identifiers.of(term.op())),
            Op::Truth(true) => out.text(language.pick("True", "1", "true")),
            Op::Truth(false) => out.text(language.pick("False", "0", "false")),
            Op::Relation(Relation::Equal) => out.join(args, " == ", Layout::term),
            Op::Relation(_) => return Text.term(term, role, out),
            Op::Not => operand(out.text(language.pick("not ", "!", "!")), &args[0], Binding::Atom),
            op @ (Op::And | Op::Or) => {
                let word = if *op == Op::And {
                    language.pick(" and ", " && ", " && ")
                } else {
                    language.pick(" or ", " || ", " || ")
                };
                out.join(args, word, |out, member| {
                    part(out, member, Role::Whole, member.op() == op || binding(member) > Binding::Junction)
                })
            }
            Op::Iff => out.join(args, " == ", |out, side| operand(out, side, Binding::Atom)),
            op @ (Op::Derivative | Op::Quantified(..) | Op::Implies) => return Err(language.cannot(&format!("`{op}`"))),
        };
        Ok(())
    }

    fn value<'a>(&self, value: &'a Value, out: &mut Layout<'a>) -> Result<()> {
        let language = self.language;
        match (&value.0, value.as_compound().map(|compound| (&compound.shape, compound.members()))) {
            (Kind::Decimal(decimal), _) => match decimal.to_f64() {
                float if float.is_finite() => out.text(format!("{float:?}")),
                _ => return Err(language.cannot(TOO_LARGE)),
            },
            (Kind::Infinity { negative }, _) => {
                out.text(if *negative { "-" } else { "" }).text(language.pick("math.inf", "INFINITY", "f64::INFINITY"))
            }
            (_, Some((Shape::List, members))) => out
                .text(language.pick("[", "{", "["))
                .join(members, ", ", Layout::value)
                .text(language.pick("]", "}", "]")),
            (_, Some((Shape::Record(keys), members))) if language == Python => {
                let fields = keys.iter().zip(members);
                out.text("{").join(fields, ", ", |out, (key, value)| {
                    out.text(python_string(key.as_str())).text(": ").value(value)
                });
                out.text("}")
            }
            (Kind::Text(text), _) if language == Python => out.text(python_string(text)),
            (Kind::Unknown, _) if language == Python => out.text("None"),
            _ => return Err(language.cannot(&value.describe())),
        };
        Ok(())
    }
}

fn python_string(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() => format!("\\x{:02x}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
