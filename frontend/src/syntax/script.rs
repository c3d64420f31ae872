//! Splits text into statements as it arrives, and finds the line of a place in one.

use std::sync::Arc;

use super::Span;
use super::lexer::{Lexer, Token, is_line_end};

/// Finds the ends of statements. It can stop at a line end and go on from there.
#[derive(Clone, Debug, Default)]
struct Splitter {
    /// The text of the unfinished statement so far.
    open: Option<Span>,
    depth: usize,
    awaits_operand: bool,
}

impl Splitter {
    /// The statements that end in `text[from..]`, whose own end counts as that of a line.
    fn scan(&mut self, text: &str, from: usize) -> Vec<Span> {
        let (mut lexer, mut complete) = (Lexer::new(text, from..text.len()), Vec::new());
        loop {
            let (token, span) = lexer.next();
            match token {
                Token::LineEnd | Token::End if self.depth > 0 || self.awaits_operand => {}
                // A `;` ends even an unclosed bracket, so that one slip does not swallow the rest of the script.
                Token::LineEnd | Token::End | Token::Semicolon => complete.extend(std::mem::take(self).open),
                _ => {
                    self.open.get_or_insert(span.clone()).end = span.end;
                    self.awaits_operand = token.awaits_operand();
                    match token {
                        Token::Open(_) => self.depth += 1,
                        Token::Close(_) => self.depth = self.depth.saturating_sub(1),
                        Token::OpenText => self.depth = 0,
                        _ => {}
                    }
                }
            }
            if token == Token::End {
                return complete;
            }
        }
    }
}

/// The statements of a whole text.
pub(crate) fn split(text: &str) -> Vec<Span> {
    let mut splitter = Splitter::default();
    let mut statements = splitter.scan(text, 0);
    statements.extend(splitter.open);
    statements
}

/// Cuts input into [`Statement`]s line by line, so that each can be answered as soon as it is complete.
///
/// ```
/// let mut script = bombelli::Script::new();
/// assert_eq!(script.push_line("a := 2; a +").len(), 1);
/// assert_eq!(script.push_line("3")[0].text(), "a +\n3");
/// assert!(script.finish().is_none());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Script {
    /// The lines that the unfinished statement touches.
    lines: String,
    lines_before: usize,
    splitter: Splitter,
}

impl Script {
    /// A script with no text yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds one or more whole lines, and returns the statements that they complete. The last line end is optional.
    pub fn push_line(&mut self, line: &str) -> Vec<Statement> {
        let from = self.lines.len();
        self.lines.push_str(line);
        if !line.ends_with(is_line_end) {
            self.lines.push('\n');
        }
        let complete = self.splitter.scan(&self.lines, from);
        if complete.is_empty() && self.is_unfinished() {
            return Vec::new();
        }
        let (source, lines_before) = (Arc::<str>::from(self.lines.as_str()), self.lines_before);
        let done = self.splitter.open.as_ref().map_or(source.len(), |open| line_start(&source, open.start));
        self.splitter.open = self.splitter.open.take().map(|open| open.start - done..open.end - done);
        self.lines_before += count_lines(&source[..done]);
        self.lines = source[done..].to_owned();
        complete.into_iter().map(|range| Statement { source: Arc::clone(&source), range, lines_before }).collect()
    }

    /// Whether a statement has begun and waits for more lines.
    pub fn is_unfinished(&self) -> bool {
        self.splitter.open.is_some()
    }

    /// Ends the input, and returns the statement that it cuts short. Running that gives the syntax error.
    pub fn finish(self) -> Option<Statement> {
        Some(Statement { range: self.splitter.open?, source: self.lines.into(), lines_before: self.lines_before })
    }
}

/// One statement of a [`Script`], with the lines that it stands on.
#[derive(Clone, Debug)]
pub struct Statement {
    pub(crate) source: Arc<str>,
    pub(crate) range: Span,
    lines_before: usize,
}

/// A place in a [`Script`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location<'a> {
    /// The number of the line, from 1.
    pub line: usize,
    /// The number of the character in the line, from 1.
    pub column: usize,
    /// How many characters of the line are meant.
    pub width: usize,
    /// The whole line, without its end.
    pub text: &'a str,
}

impl Statement {
    /// The text of the statement.
    pub fn text(&self) -> &str {
        &self.source[self.range.clone()]
    }

    /// Where an error from this statement lies. One that has no place of its own lies at the whole statement.
    pub fn locate(&self, error: &crate::Error) -> Location<'_> {
        let span = error.span().filter(|span| self.source.get(span.clone()).is_some()).unwrap_or(self.range.clone());
        let start = line_start(&self.source, span.start);
        let end = self.source[span.start..].find(is_line_end).map_or(self.source.len(), |length| span.start + length);
        Location {
            line: self.lines_before + count_lines(&self.source[..start]) + 1,
            column: self.source[start..span.start].trim_start_matches('\u{feff}').chars().count() + 1,
            width: self.source[span.start..span.end.min(end)].chars().count(),
            text: self.source[start..end].trim_start_matches('\u{feff}'),
        }
    }
}

fn line_start(text: &str, at: usize) -> usize {
    text[..at].trim_end_matches(|c| !is_line_end(c)).len()
}

fn count_lines(text: &str) -> usize {
    text.matches(is_line_end).count() - text.matches("\r\n").count()
}
