//! Parses one statement into postfix code by Dijkstra's shunting-yard method, in linear time and without recursion.

mod brackets;
mod tokens;

use bombelli_engine::term::{Function as Elementary, Relation};
use bombelli_engine::{Budget, Error, HashMap, Integer, Op, Result, Term};

use super::lexer::{Bracket, Lexer, Token, superscript};
use super::{Callee, Code, Instruction, Span, names};
use crate::{Expr, Value};
use brackets::{Group, GroupKind};

/// What one token costs, in steps of a [`Budget`].
const TOKEN_STEPS: u64 = 32;

/// The operators, by rising precedence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Iff,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    /// The sign of a subtracted member, which covers a whole product.
    Subtraction,
    Product,
    Negation,
    Power,
    Radical,
}

/// An operator that waits for its last operand.
struct Pending {
    level: Level,
    instruction: Instruction,
    start: usize,
}

struct Parser<'a> {
    source: &'a str,
    lexer: Lexer<'a>,
    budget: &'a Budget,
    /// The next token, which is not yet taken.
    token: Token,
    span: Span,
    previous: (Token, Span),
    /// The text of the operand that was last completed.
    operand: Span,
    pending: Vec<Pending>,
    groups: Vec<Group>,
    name_numbers: HashMap<&'a str, usize>,
    callees: HashMap<&'a str, Callee>,
    code: Code,
}

/// Parses the statement at `range` of `source`.
pub(crate) fn parse(source: &str, range: Span, budget: &Budget) -> Result<Code> {
    let start = range.start..range.start;
    let mut parser = Parser {
        source,
        lexer: Lexer::new(source, range),
        budget,
        token: Token::End,
        span: start.clone(),
        previous: (Token::End, start.clone()),
        operand: start,
        pending: Vec::new(),
        groups: Vec::new(),
        name_numbers: HashMap::default(),
        callees: HashMap::default(),
        code: Code::default(),
    };
    parser.advance();
    parser.target()?;
    loop {
        parser.operand()?;
        if !parser.operator()? {
            return Ok(parser.code);
        }
    }
}

impl<'a> Parser<'a> {
    fn target(&mut self) -> Result<()> {
        if self.token == Token::Name && self.peek().0 == Token::Bind {
            let name = names::check_name(self.text());
            self.code.target = Some(name.map_err(|_| self.error(format!("`{}` is reserved", self.text())))?);
            self.advance();
            self.advance();
        }
        Ok(())
    }

    /// Reads prefixes and opening brackets up to, and with, an operand.
    fn operand(&mut self) -> Result<()> {
        loop {
            self.budget.spend(TOKEN_STEPS)?;
            let (start, text) = (self.span.start, self.text());
            match self.token {
                Token::Plus => self.advance(),
                Token::Minus => self.prefix(Level::Negation, Op::Neg),
                Token::Not => self.prefix(Level::Not, Op::Not),
                Token::Radical => self.prefix(Level::Radical, Op::Function(Elementary::Sqrt)),
                Token::Open(Bracket::Round) => self.open(GroupKind::Parentheses, start)?,
                Token::Open(Bracket::Square) => self.open(GroupKind::List, start)?,
                Token::Open(Bracket::Curly) => self.open(GroupKind::Record(Vec::new()), start)?,
                Token::Close(_) if self.may_close_without_member() => return self.close(),
                Token::Name if self.peek().0 == Token::Open(Bracket::Round) => {
                    let callee = self.callee()?;
                    self.advance();
                    self.open(GroupKind::Call { callee, arguments: Vec::new(), option: None }, start)?;
                }
                token => {
                    let instruction = match token {
                        Token::Name => self.name()?,
                        Token::Number => Instruction::Constant(self.number(text)?),
                        Token::Pi => Instruction::Constant(Expr::pi().into()),
                        Token::Infinity => Instruction::Constant(Value::infinity(false)),
                        Token::Text if !text.contains(char::REPLACEMENT_CHARACTER) => {
                            Instruction::Constant(Value::text(text.trim_matches(['"', '“', '”'])))
                        }
                        _ => return Err(self.unexpected("a value")),
                    };
                    self.advance();
                    self.emit(instruction, start);
                    return Ok(());
                }
            }
        }
    }

    /// Reads what follows an operand, up to where the next one starts. Gives `false` at the end of the statement.
    fn operator(&mut self) -> Result<bool> {
        loop {
            match self.token {
                Token::Close(_) => {
                    self.end_member()?;
                    self.close()?;
                }
                Token::Dot => {
                    self.advance();
                    let key = self.key()?;
                    self.emit(Instruction::Field(key), self.operand.start);
                }
                Token::Superscript => self.raised_exponent()?,
                _ => break,
            }
        }
        match self.token {
            Token::Plus => self.infix(Level::Sum, Op::Add),
            Token::Minus => {
                self.infix(Level::Sum, Op::Add);
                let instruction = Instruction::Apply(Op::Neg, 1);
                self.pending.push(Pending { level: Level::Subtraction, instruction, start: self.span.start });
            }
            Token::Times => self.infix(Level::Product, Op::Mul),
            Token::Over => self.infix(Level::Product, Op::Div),
            Token::Power => self.power()?,
            Token::Relation(relation) => self.comparison(relation),
            Token::And => self.infix(Level::And, Op::And),
            Token::Or => self.infix(Level::Or, Op::Or),
            Token::Implies => self.infix(Level::Implies, Op::Implies),
            Token::Iff => self.infix(Level::Iff, Op::Iff),
            Token::Open(Bracket::Square) => return self.open(GroupKind::Index, self.operand.start).map(|()| true),
            Token::Comma if self.groups.last().is_some_and(Group::takes_commas) => {
                self.end_member()?;
                self.advance();
                return self.begin_member().map(|()| true);
            }
            Token::Name | Token::Pi | Token::Radical | Token::Open(Bracket::Round) => {
                return self.juxtaposition().map(|()| true);
            }
            Token::End => {
                if let Some(Group { opening, .. }) = self.groups.last() {
                    let message = format!("this `{}` is never closed", &self.source[opening.clone()]);
                    return Err(Error::syntax(message, opening.clone()));
                }
                self.reduce(None);
                return Ok(false);
            }
            _ => return Err(self.unexpected("an operator")),
        }
        self.advance();
        Ok(true)
    }

    fn prefix(&mut self, level: Level, op: Op) {
        self.pending.push(Pending { level, instruction: Instruction::Apply(op, 1), start: self.span.start });
        self.advance();
    }

    fn infix(&mut self, level: Level, op: Op) {
        self.reduce(Some(level));
        match self.top() {
            Some(Pending { instruction: Instruction::Apply(same, count), .. })
                if *same == op && op.arity().contains(&3) =>
            {
                *count += 1;
                return;
            }
            // `*` and `/` group to the left; the other binary operators to the right.
            Some(Pending { level: Level::Product, .. }) if level == Level::Product => self.complete_top(),
            _ => {}
        }
        self.pending.push(Pending { level, instruction: Instruction::Apply(op, 2), start: self.operand.start });
    }

    fn comparison(&mut self, relation: Relation) {
        self.reduce(Some(Level::Comparison));
        if let Some(Pending { instruction: Instruction::Chain(relations), .. }) = self.top() {
            return relations.push(relation);
        }
        let instruction = Instruction::Chain(vec![relation]);
        self.pending.push(Pending { level: Level::Comparison, instruction, start: self.operand.start });
    }

    fn power(&mut self) -> Result<()> {
        if self.top().is_some_and(|top| top.level == Level::Radical) {
            return Err(self.error("a power under `√` is ambiguous: write `sqrt(x^2)` or `sqrt(x)^2`"));
        }
        self.infix(Level::Power, Op::Pow);
        Ok(())
    }

    fn raised_exponent(&mut self) -> Result<()> {
        self.power()?;
        let exponent: Integer = self.text().chars().map(superscript).collect::<String>().parse()?;
        self.advance();
        if self.token == Token::Power {
            return Err(self.error("a power of a raised exponent is ambiguous: add brackets"));
        }
        self.emit(Instruction::Constant(Expr::wrap(Term::integer(exponent)).into()), self.previous.1.start);
        self.complete_top();
        Ok(())
    }

    /// A product that is written without its `*`.
    fn juxtaposition(&mut self) -> Result<()> {
        let previous = self.previous.0;
        if matches!((previous, self.token), (Token::Name, Token::Name) | (Token::Text, _)) {
            return Err(self.unexpected("an operator such as `*`"));
        }
        let source = self.source;
        let bracketed = previous == Token::Close(Bracket::Round);
        while self.top().is_some_and(|top| top.level == Level::Negation) {
            self.complete_top();
        }
        match self.top() {
            Some(Pending { level: Level::Radical, .. }) if !bracketed => {
                return Err(self.error("a product after `√` is ambiguous: write `sqrt(2*x)` or `sqrt(2)*x`"));
            }
            // `x^2y` is a monomial, but `e^2x` and `2^3x` are as likely to be exponentials.
            Some(&mut Pending { level: Level::Power, start, .. }) if !bracketed && is_exponential(&source[start..]) => {
                return Err(self.error("a product in an exponent is ambiguous: write `a^(2*x)` or `a^2*x`"));
            }
            _ => self.reduce(Some(Level::Product)),
        }
        if let Some(Pending { instruction: Instruction::Apply(Op::Div, _), .. }) = self.top() {
            return Err(self.error("a product after `/` is ambiguous: write `1/(2*x)` or `1/2*x`"));
        }
        self.infix(Level::Product, Op::Mul);
        Ok(())
    }

    /// The innermost pending operator within the current brackets.
    fn top(&mut self) -> Option<&mut Pending> {
        let floor = self.groups.last().map_or(0, |group| group.floor);
        self.pending[floor..].last_mut()
    }

    /// Completes the pending operators that bind tighter than `level`, or all those in the current brackets.
    fn reduce(&mut self, level: Option<Level>) {
        while self.top().is_some_and(|top| Some(top.level) > level) {
            self.complete_top();
        }
    }

    fn complete_top(&mut self) {
        if let Some(Pending { instruction, start, .. }) = self.pending.pop() {
            self.emit(instruction, start);
        }
    }

    fn emit(&mut self, instruction: Instruction, start: usize) {
        self.operand = start..self.previous.1.end;
        self.code.instructions.push((instruction, self.operand.clone()));
    }
}

/// Whether the power whose text starts here has a number or `e` as its base.
fn is_exponential(text: &str) -> bool {
    let (token, span) = Lexer::new(text, 0..text.len()).next();
    token == Token::Number || matches!(&text[span], "e" | "E")
}
