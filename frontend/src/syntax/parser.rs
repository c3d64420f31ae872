//! Parses one statement into postfix code by Dijkstra's shunting-yard method, in linear time and without recursion.

use bombelli_engine::term::{Function as Elementary, Relation};
use bombelli_engine::{Budget, Error, HashMap, Integer, Limit, Name, Op, Result, Term};

use super::lexer::{Bracket, Lexer, Token, superscript};
use super::{Argument, Callee, Code, Instruction, Span, names};
use crate::{Expr, Value, decimal};

/// How deep brackets may nest.
const MAX_DEPTH: usize = 10_000;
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

/// An open bracket.
struct Group {
    kind: GroupKind,
    bracket: Bracket,
    opening: Span,
    /// Where the text of the group's value starts: at the function's name, or at the indexed list.
    start: usize,
    /// How many operators were pending outside.
    floor: usize,
    members: usize,
}

enum GroupKind {
    Parentheses,
    List,
    Index,
    Record(Vec<Name>),
    Call { callee: Callee, arguments: Vec<Argument>, option: Option<&'static str> },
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

/// Brackets.
impl Parser<'_> {
    fn open(&mut self, kind: GroupKind, start: usize) -> Result<()> {
        if self.groups.len() == MAX_DEPTH {
            let message = format!("brackets nest more than {MAX_DEPTH} deep");
            return Err(Error::limit(Limit::Size, message).at(self.span.clone()));
        }
        let bracket = match kind {
            GroupKind::Parentheses | GroupKind::Call { .. } => Bracket::Round,
            GroupKind::List | GroupKind::Index => Bracket::Square,
            GroupKind::Record(_) => Bracket::Curly,
        };
        let (opening, floor) = (self.span.clone(), self.pending.len());
        self.groups.push(Group { kind, bracket, opening, start, floor, members: 0 });
        self.advance();
        self.begin_member()
    }

    fn may_close_without_member(&self) -> bool {
        matches!(self.previous.0, Token::Open(_) | Token::Comma) && self.groups.last().is_some_and(Group::takes_commas)
    }

    /// Reads the `key:` of a field or the `key=` of an option.
    fn begin_member(&mut self) -> Result<()> {
        let Some(mut group) = self.groups.pop() else { return Ok(()) };
        match &mut group.kind {
            _ if matches!(self.token, Token::Close(_) | Token::End) => {}
            GroupKind::Record(keys) => {
                keys.push(self.key()?);
                if self.token != Token::Colon {
                    return Err(self.unexpected("`:` after the name of a field"));
                }
                self.advance();
            }
            GroupKind::Call { callee: Callee::Function(function), arguments, option } => {
                let is_key = self.token == Token::Name && &self.source[self.peek().1] == "=";
                let in_place = group.members >= *function.arity().start();
                *option = function.options().find(|&key| is_key && in_place && key == self.text());
                if option.is_none() && !is_key && arguments.iter().any(|argument| argument.option.is_some()) {
                    return Err(self.error("options come after the other arguments"));
                }
                if option.is_some() {
                    self.advance();
                    self.advance();
                }
            }
            _ => {}
        }
        self.groups.push(group);
        Ok(())
    }

    fn end_member(&mut self) -> Result<()> {
        self.reduce(None);
        let Some(group) = self.groups.last_mut() else {
            return Err(self.error(format!("this `{}` closes nothing", self.text())));
        };
        group.members += 1;
        if let GroupKind::Call { callee: Callee::Function(_), arguments, option } = &mut group.kind {
            let word = match self.code.instructions.last() {
                Some(&(Instruction::Load(number), _)) => Some(self.code.names[number].clone()),
                _ => None,
            };
            arguments.push(Argument { option: option.take(), word, span: self.operand.clone() });
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let Some(Group { kind, bracket, opening, start, members, .. }) = self.groups.pop() else { return Ok(()) };
        if self.token != Token::Close(bracket) {
            return Err(self.error(format!("this `{}` does not close `{}`", self.text(), &self.source[opening])));
        }
        self.advance();
        let span = start..self.previous.1.end;
        let wrong_count = |wanted: &str| {
            let name = self.source[start..opening.start].trim_end();
            Err(Error::domain(format!("`{name}` takes {wanted}, not {members}")).at(span.clone()))
        };
        let instruction = match kind {
            GroupKind::Parentheses => {
                self.operand = span;
                return Ok(());
            }
            GroupKind::List => Instruction::List(members),
            GroupKind::Index => Instruction::Index,
            GroupKind::Record(keys) => {
                let mut sorted: Vec<&Name> = keys.iter().collect();
                sorted.sort();
                if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
                    return Err(Error::syntax(format!("the field `{}` is given twice", pair[0]), span));
                }
                Instruction::Record(keys)
            }
            GroupKind::Call { callee, arguments, .. } => match callee {
                Callee::Operator(op) => Instruction::Apply(op, members),
                Callee::Function(function) => Instruction::Call(function, arguments),
                Callee::Quantifier(quantifier) if members == 2 => Instruction::Quantify(quantifier),
                Callee::Quantifier(_) => return wrong_count("2 arguments, the variables and a formula"),
                Callee::Quotient(top, bottom) if members == 1 => Instruction::Quotient(top, bottom),
                Callee::Quotient(..) => return wrong_count("1 argument"),
            },
        };
        self.emit(instruction, start);
        Ok(())
    }
}

/// Tokens.
impl<'a> Parser<'a> {
    fn name(&mut self) -> Result<Instruction> {
        let text = self.text();
        if text.len() > 1 && matches!(self.peek().0, Token::Power | Token::Superscript) && is_power_of_function(text) {
            return Err(self.error(format!("a power of `{text}` is ambiguous: write `{text}(x)^2`")));
        }
        if let Some(value) = names::constant(text) {
            return Ok(Instruction::Constant(value));
        }
        Ok(Instruction::Load(*self.name_numbers.entry(text).or_insert_with(|| {
            self.code.names.push(Name::new(&names::plain(text)));
            self.code.names.len() - 1
        })))
    }

    fn callee(&mut self) -> Result<Callee> {
        let text = self.text();
        if let Some(callee) = self.callees.get(text) {
            return Ok(callee.clone());
        }
        if names::constant(text).is_some() || text.starts_with('?') {
            return Err(self.error(format!("`{text}` is no function, so this is ambiguous: write `{text}*(...)`")));
        }
        let callee = names::callee(&names::plain(text)).map_err(|error| error.at(self.span.clone()))?;
        if let Callee::Operator(Op::Call(name)) = &callee {
            self.code.uninterpreted.push((name.clone(), self.span.clone()));
            let warning = |known| format!("`{name}` is no known function, and stays as it is; did you mean `{known}`?");
            self.code.warnings.extend(names::near_miss(text).map(warning));
        }
        self.callees.insert(text, callee.clone());
        Ok(callee)
    }

    fn key(&mut self) -> Result<Name> {
        if self.token != Token::Name {
            return Err(self.unexpected("the name of a field"));
        }
        let key = Name::new(&names::plain(self.text()));
        self.advance();
        Ok(key)
    }

    fn number(&self, text: &str) -> Result<Value> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (digits, places) = match mantissa.split_once('.') {
            Some((whole, fraction)) => ([whole, fraction].concat().parse()?, fraction.len()),
            None => (mantissa.parse()?, 0),
        };
        let value = decimal::scaled(digits, &(exponent.parse::<Integer>()? - Integer::from(places)), self.budget);
        Ok(Expr::wrap(Term::number(value.map_err(|error| error.at(self.span.clone()))?)).into())
    }

    fn text(&self) -> &'a str {
        &self.source[self.span.clone()]
    }

    fn peek(&self) -> (Token, Span) {
        significant(&mut self.lexer.clone())
    }

    fn advance(&mut self) {
        let (token, span) = significant(&mut self.lexer);
        self.previous = (std::mem::replace(&mut self.token, token), std::mem::replace(&mut self.span, span));
    }

    fn error(&self, message: impl Into<String>) -> Error {
        Error::syntax(message, self.span.clone())
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let text = self.text();
        let shown: String = text.chars().take(20).collect();
        self.error(match (self.token, text) {
            _ if text.contains(char::REPLACEMENT_CHARACTER) => "this is not UTF-8 or UTF-16: save it as UTF-8".into(),
            (Token::End, _) => format!("expected {wanted}, but the statement ends"),
            (Token::OpenText, _) => "this string is not closed on its line".into(),
            (Token::Bind, _) => "`:=` binds a name, at the start of a statement".into(),
            (Token::Invalid, "|") => "`|` has no meaning here: write `abs(x)` or `or`".into(),
            (Token::Invalid, "&") => "`&` has no meaning here: write `and`".into(),
            (Token::Invalid, "%") => "`%` has no meaning here: write `mod(a, n)`".into(),
            (Token::Invalid, _) => format!("`{}` has no meaning here", text.escape_debug()),
            _ => format!("expected {wanted}, found `{shown}`"),
        })
    }
}

impl Group {
    fn takes_commas(&self) -> bool {
        !matches!(self.kind, GroupKind::Parentheses | GroupKind::Index)
    }
}

/// The next token but a line end: those inside a statement only continue it.
fn significant(lexer: &mut Lexer<'_>) -> (Token, Span) {
    loop {
        match lexer.next() {
            (Token::LineEnd, _) => {}
            found => return found,
        }
    }
}

/// Whether the power whose text starts here has a number or `e` as its base.
fn is_exponential(text: &str) -> bool {
    let (token, span) = Lexer::new(text, 0..text.len()).next();
    token == Token::Number || matches!(&text[span], "e" | "E")
}

/// Whether `name^2` is more likely the start of `name^2(x)` than the square of a variable.
fn is_power_of_function(name: &str) -> bool {
    names::elementary(name).is_some() && !["min", "max", "sign"].iter().any(|word| word.eq_ignore_ascii_case(name))
}
