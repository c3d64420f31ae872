//! Tokens, with every spelling that people type or paste.

use bombelli_engine::term::Relation;

use super::Span;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const QUOTES: [char; 3] = ['"', '“', '”'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Number,
    Name,
    /// `π`, which unlike a letter may touch a name: `2πr`.
    Pi,
    Infinity,
    Text,
    /// A raised integer, such as `²` or `⁻¹`.
    Superscript,
    Radical,
    Plus,
    Minus,
    Times,
    Over,
    Power,
    Relation(Relation),
    Not,
    And,
    Or,
    Implies,
    Iff,
    Open(Bracket),
    Close(Bracket),
    Comma,
    Colon,
    Dot,
    Bind,
    Semicolon,
    LineEnd,
    /// A string that reaches the end of its line.
    OpenText,
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
}

impl Token {
    /// Whether a statement goes on past a line end that follows this token.
    pub(super) fn awaits_operand(self) -> bool {
        use Token::*;
        matches!(
            self,
            Radical | Plus | Minus | Times | Over | Power | Relation(_) | Not | And | Or | Implies | Iff | Bind
        )
    }
}

/// Cuts a text into tokens. What it cannot read is a token too, so that the next statement can still be found.
#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, range: Span) -> Self {
        Self { text: &text[..range.end], at: range.start }
    }

    pub(super) fn next(&mut self) -> (Token, Span) {
        self.skip(is_blank);
        if self.take("#") {
            self.skip(|c| !is_line_end(c));
        }
        let start = self.at;
        let Some(first) = self.rest().chars().next() else { return (Token::End, start..start) };
        self.at += first.len_utf8();
        (self.token(first, start), start..self.at)
    }

    fn token(&mut self, first: char, start: usize) -> Token {
        match first {
            '0'..='9' => self.number(false),
            '.' if self.rest().starts_with(|c: char| c.is_ascii_digit()) => self.number(true),
            'π' => Token::Pi,
            '?' if self.rest().starts_with(starts_name) => self.word(start),
            _ if starts_name(first) => self.word(start),
            '+' => Token::Plus,
            '-' | '−' | '–' | '‐' | '‑' => Token::Minus,
            '*' if self.take("*") => Token::Power,
            '*' | '×' | '·' | '⋅' | '∗' => Token::Times,
            '/' | '÷' | '∕' => Token::Over,
            '^' => Token::Power,
            '(' => Token::Open(Bracket::Round),
            '[' => Token::Open(Bracket::Square),
            '{' => Token::Open(Bracket::Curly),
            ')' => Token::Close(Bracket::Round),
            ']' => Token::Close(Bracket::Square),
            '}' => Token::Close(Bracket::Curly),
            ',' => Token::Comma,
            '.' => Token::Dot,
            ';' => Token::Semicolon,
            ':' if self.take("=") => Token::Bind,
            ':' => Token::Colon,
            '=' => {
                self.take("=");
                Token::Relation(Relation::Equal)
            }
            '!' if self.take("=") => Token::Relation(Relation::NotEqual),
            '<' if self.take(">") => Token::Relation(Relation::NotEqual),
            '<' if self.take("=") => Token::Relation(Relation::LessEqual),
            '>' if self.take("=") => Token::Relation(Relation::GreaterEqual),
            '<' => Token::Relation(Relation::Less),
            '>' => Token::Relation(Relation::Greater),
            '≠' => Token::Relation(Relation::NotEqual),
            '≤' | '⩽' => Token::Relation(Relation::LessEqual),
            '≥' | '⩾' => Token::Relation(Relation::GreaterEqual),
            '!' | '¬' => Token::Not,
            '&' if self.take("&") => Token::And,
            '|' if self.take("|") => Token::Or,
            '∧' => Token::And,
            '∨' => Token::Or,
            '⇒' => Token::Implies,
            '⇔' => Token::Iff,
            '√' => Token::Radical,
            '∞' => Token::Infinity,
            _ if is_line_end(first) => Token::LineEnd,
            _ if QUOTES.contains(&first) => self.string(),
            _ if SUPERSCRIPTS.contains(&first) || first == '⁻' && self.rest().starts_with(SUPERSCRIPTS) => {
                self.skip(|c| SUPERSCRIPTS.contains(&c));
                Token::Superscript
            }
            _ => Token::Invalid,
        }
    }

    fn number(&mut self, after_point: bool) -> Token {
        self.skip(|c| c.is_ascii_digit());
        if !after_point && self.take(".") {
            self.skip(|c| c.is_ascii_digit());
        }
        if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] | [b'e' | b'E', b'0'..=b'9', ..] = self.rest().as_bytes() {
            self.at += 2;
            self.skip(|c| c.is_ascii_digit());
        }
        Token::Number
    }

    fn word(&mut self, start: usize) -> Token {
        self.skip(|c| starts_name(c) || c.is_ascii_digit() || subscript(c).is_some());
        match &self.text[start..self.at] {
            "not" => Token::Not,
            "and" => Token::And,
            "or" => Token::Or,
            "implies" => Token::Implies,
            "iff" => Token::Iff,
            _ => Token::Name,
        }
    }

    fn string(&mut self) -> Token {
        self.skip(|c| !QUOTES.contains(&c) && !is_line_end(c));
        let Some(quote) = self.rest().chars().next().filter(|c| QUOTES.contains(c)) else { return Token::OpenText };
        self.at += quote.len_utf8();
        Token::Text
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn skip(&mut self, wanted: impl Fn(char) -> bool) {
        self.at += self.rest().find(|c| !wanted(c)).unwrap_or(self.rest().len());
    }
}

pub(super) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// White space within a line, with the byte-order mark, the zero-width spaces and the end-of-file mark of DOS.
fn is_blank(c: char) -> bool {
    c.is_whitespace() && !is_line_end(c) || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{1a}')
}

fn starts_name(c: char) -> bool {
    // Raised letters, as in `xⁿ`, count as alphabetic, and must not pass for a part of the name.
    let raised = matches!(c, 'ª' | 'º' | 'ʰ'..='ˤ' | 'ᴬ'..='ᵡ' | 'ᶛ'..='ᶿ' | 'ⁱ' | 'ⁿ');
    c == '_' || c.is_alphabetic() && c != 'π' && !raised
}

/// The plain digit for a lowered one.
pub(super) fn subscript(c: char) -> Option<char> {
    char::from_digit(u32::from(c).wrapping_sub(u32::from('₀')), 10)
}

/// The plain digit or sign for a raised one.
pub(super) fn superscript(c: char) -> char {
    SUPERSCRIPTS.iter().position(|&raised| raised == c).map_or('-', |digit| char::from(b'0' + digit as u8))
}
