//! Reads the notation of the built-in rules: `left -> right`, or `left -> right if condition`.
//!
//! The text is the crate's own and is checked by its tests, so a fault in it is a bug and panics.

use bombelli_engine::term::{Function, Relation};
use bombelli_engine::{Budget, Op, Term};

/// The binary operators, from the loosest to the tightest.
const LEVELS: [&[&str]; 5] = [&["or"], &["and"], &["=", "!=", "<", "<=", ">", ">="], &["+", "-"], &["*", "/"]];

/// The left side, the right side and the condition.
pub(super) fn rule(text: &str) -> [Term; 3] {
    let (left, rest) = text.split_once(" -> ").expect("a rule has an arrow");
    let (right, when) = rest.split_once(" if ").unwrap_or((rest, "true"));
    [left, right, when].map(term)
}

pub(crate) fn term(text: &str) -> Term {
    let mut reader = Reader(text);
    let term = reader.binary(0);
    assert!(reader.0.is_empty(), "`{text}` is not read to its end");
    term
}

/// The text that remains.
struct Reader<'a>(&'a str);

fn apply(op: Op, args: Vec<Term>) -> Term {
    Term::apply(op, args, &Budget::default()).expect("the text is well formed")
}

impl<'a> Reader<'a> {
    fn peek(&self) -> &'a str {
        let text = self.0.trim_start();
        let word = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '?').unwrap_or(text.len());
        let symbol = if text.get(1..2) == Some("=") { 2 } else { text.len().min(1) };
        &text[..if word > 0 { word } else { symbol }]
    }

    fn next(&mut self) -> &'a str {
        let token = self.peek();
        self.0 = &self.0.trim_start()[token.len()..];
        token
    }

    fn take(&mut self, token: &str) -> bool {
        self.peek() == token && self.next() == token
    }

    fn binary(&mut self, level: usize) -> Term {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        let mut left = self.binary(level + 1);
        while operators.contains(&self.peek()) {
            let (operator, right) = (self.next(), self.binary(level + 1));
            use Relation::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
            let relations = [Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual].map(Op::Relation);
            let mut ops = [Op::Or, Op::And, Op::Add, Op::Mul, Op::Div].into_iter().chain(relations);
            left = match ops.find(|op| op.to_string() == operator) {
                Some(op) => apply(op, vec![left, right]),
                None => apply(Op::Add, vec![left, right.negated()]),
            };
        }
        left
    }

    fn unary(&mut self) -> Term {
        if self.take("-") {
            return self.unary().negated();
        }
        let base = self.primary();
        if self.take("^") { apply(Op::Pow, vec![base, self.unary()]) } else { base }
    }

    fn arguments(&mut self) -> Vec<Term> {
        let mut args = vec![self.binary(0)];
        while self.take(",") {
            args.push(self.binary(0));
        }
        assert!(self.take(")"), "a bracket is not closed");
        args
    }

    fn primary(&mut self) -> Term {
        match self.next() {
            "(" => self.arguments().remove(0),
            "pi" => Term::node(Op::Pi, []),
            "true" => Term::truth(true),
            name if self.take("(") => {
                let mut args = self.arguments();
                match Function::ALL.iter().find(|function| function.name() == name) {
                    Some(function) => apply(Op::Function(*function), args),
                    None if name == "integer" => {
                        Term::atom(Term::call(Function::Floor, args[0].clone()), Relation::Equal, args.remove(0))
                    }
                    None => apply(Op::Call(name.into()), args),
                }
            }
            word => word.parse::<i64>().map_or_else(|_| Term::variable(word), Term::integer),
        }
    }
}
