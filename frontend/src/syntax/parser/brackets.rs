//! Brackets: groups, lists, indices, records, and calls with their options.

use bombelli_engine::{Error, Limit, Name, Result};

use super::Parser;
use crate::syntax::lexer::{Bracket, Token};
use crate::syntax::{Argument, Callee, Instruction, Span};

/// How deep brackets may nest.
const MAX_DEPTH: usize = 10_000;

/// An open bracket.
pub(super) struct Group {
    kind: GroupKind,
    bracket: Bracket,
    pub opening: Span,
    /// Where the text of the group's value starts: at the function's name, or at the indexed list.
    start: usize,
    /// How many operators were pending outside.
    pub floor: usize,
    members: usize,
}

pub(super) enum GroupKind {
    Parentheses,
    List,
    Index,
    Record(Vec<Name>),
    Call { callee: Callee, arguments: Vec<Argument>, option: Option<&'static str> },
}

impl Group {
    pub(super) fn takes_commas(&self) -> bool {
        !matches!(self.kind, GroupKind::Parentheses | GroupKind::Index)
    }
}

impl Parser<'_> {
    pub(super) fn open(&mut self, kind: GroupKind, start: usize) -> Result<()> {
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

    pub(super) fn may_close_without_member(&self) -> bool {
        matches!(self.previous.0, Token::Open(_) | Token::Comma) && self.groups.last().is_some_and(Group::takes_commas)
    }

    /// Reads the `key:` of a field or the `key=` of an option.
    pub(super) fn begin_member(&mut self) -> Result<()> {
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

    pub(super) fn end_member(&mut self) -> Result<()> {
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

    pub(super) fn close(&mut self) -> Result<()> {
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
