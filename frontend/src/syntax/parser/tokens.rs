//! Single tokens: names, numbers, and the errors for those that are out of place.

use bombelli_engine::{Error, Integer, Name, Op, Result, Term};

use super::Parser;
use crate::syntax::lexer::{Lexer, Token};
use crate::syntax::{Callee, Instruction, Span, names};
use crate::{Expr, Value, decimal};

impl<'a> Parser<'a> {
    pub(super) fn name(&mut self) -> Result<Instruction> {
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

    pub(super) fn callee(&mut self) -> Result<Callee> {
        let text = self.text();
        if let Some(callee) = self.callees.get(text) {
            return Ok(callee.clone());
        }
        if names::constant(text).is_some() || text.starts_with('?') {
            return Err(self.error(format!("`{text}` is no function, so this is ambiguous: write `{text}*(...)`")));
        }
        let callee = names::callee(&names::plain(text));
        if let Callee::Operator(Op::Call(name)) = &callee {
            self.code.uninterpreted.push((name.clone(), self.span.clone()));
            let warning = |known| format!("`{name}` is no known function, and stays as it is; did you mean `{known}`?");
            self.code.warnings.extend(names::near_function(text).map(warning));
        }
        self.callees.insert(text, callee.clone());
        Ok(callee)
    }

    pub(super) fn key(&mut self) -> Result<Name> {
        if self.token != Token::Name {
            return Err(self.unexpected("the name of a field"));
        }
        let key = Name::new(&names::plain(self.text()));
        self.advance();
        Ok(key)
    }

    pub(super) fn number(&self, text: &str) -> Result<Value> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (digits, places) = match mantissa.split_once('.') {
            Some((whole, fraction)) => ([whole, fraction].concat().parse()?, fraction.len()),
            None => (mantissa.parse()?, 0),
        };
        let value = decimal::scaled(digits, &(exponent.parse::<Integer>()? - Integer::from(places)), self.budget);
        Ok(Expr::wrap(Term::number(value.map_err(|error| error.at(self.span.clone()))?)).into())
    }

    pub(super) fn text(&self) -> &'a str {
        &self.source[self.span.clone()]
    }

    pub(super) fn peek(&self) -> (Token, Span) {
        significant(&mut self.lexer.clone())
    }

    pub(super) fn advance(&mut self) {
        let (token, span) = significant(&mut self.lexer);
        self.previous = (std::mem::replace(&mut self.token, token), std::mem::replace(&mut self.span, span));
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        Error::syntax(message, self.span.clone())
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Error {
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

/// The next token but a line end: those inside a statement only continue it.
fn significant(lexer: &mut Lexer<'_>) -> (Token, Span) {
    loop {
        match lexer.next() {
            (Token::LineEnd, _) => {}
            found => return found,
        }
    }
}

/// Whether `name^2` is more likely the start of `name^2(x)` than the square of a variable.
fn is_power_of_function(name: &str) -> bool {
    names::elementary(name).is_some() && !["min", "max", "sign"].iter().any(|word| word.eq_ignore_ascii_case(name))
}
