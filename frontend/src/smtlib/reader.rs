//! From text that arrives in pieces to S-expressions, without recursion.

use std::ops::Range;

use bombelli_engine::{Error, Result};

/// Splits text into commands, as soon as each is complete.
#[derive(Debug, Default)]
pub(super) struct Reader {
    text: String,
    /// Where the next command starts, how far it has been scanned, and the lines before it.
    start: usize,
    scanned: usize,
    lines: usize,
    depth: usize,
    /// The character that ends the comment, string or quoted symbol that is open.
    closer: Option<u8>,
    follows_return: bool,
}

impl Reader {
    pub fn push(&mut self, text: &str) {
        self.text.drain(..self.start);
        self.scanned -= std::mem::take(&mut self.start);
        // Every line end becomes one line feed, also where a piece ends between the two characters of one.
        let rest = text.strip_prefix('\n').filter(|_| self.follows_return).unwrap_or(text);
        self.text.push_str(&rest.replace("\r\n", "\n").replace('\r', "\n"));
        self.follows_return = text.ends_with('\r');
    }

    /// The next complete command, or whatever is left if the input `has_ended`.
    pub fn next(&mut self, has_ended: bool) -> Option<Command> {
        while let Some(&byte) = self.text.as_bytes().get(self.scanned) {
            self.scanned += 1;
            match (self.closer, byte) {
                (Some(closer), _) => self.closer = (byte != closer).then_some(closer),
                (None, b';') => self.closer = Some(b'\n'),
                (None, b'"' | b'|') => self.closer = Some(byte),
                (None, b'(') => self.depth += 1,
                (None, b')') if self.depth > 1 => self.depth -= 1,
                (None, b')') => return Some(self.take()),
                _ => {}
            }
        }
        has_ended.then(|| self.take()).filter(|rest| token(&rest.text, 0).is_some())
    }

    fn take(&mut self) -> Command {
        let command = Command { text: self.text[self.start..self.scanned].to_owned(), first_line: self.lines + 1 };
        self.lines += command.text.matches('\n').count();
        (self.start, self.depth, self.closer) = (self.scanned, 0, None);
        command
    }
}

/// The text of one command, with what came before it since the last.
pub(super) struct Command {
    text: String,
    first_line: usize,
}

/// The bytes of the next token from `position` on.
fn token(text: &str, mut position: usize) -> Option<Range<usize>> {
    let end_at = |from: usize, closer: char| text[from..].find(closer).map_or(text.len(), |k| from + k + 1);
    loop {
        position = text.len() - text[position..].trim_start().len();
        let end = match text[position..].chars().next()? {
            ';' => {
                position = end_at(position, '\n');
                continue;
            }
            '(' | ')' => position + 1,
            '|' => end_at(position + 1, '|'),
            '"' => {
                let mut end = end_at(position + 1, '"');
                while text[end..].starts_with('"') {
                    end = end_at(end + 1, '"');
                }
                end
            }
            _ => text[position..]
                .find(|c: char| c.is_whitespace() || "()|\";".contains(c))
                .map_or(text.len(), |k| position + k),
        };
        return Some(position..end);
    }
}

impl Command {
    pub fn parse(&self) -> Result<Tree<'_>> {
        let (mut nodes, mut open, mut position) = (Vec::new(), Vec::<(usize, Vec<usize>)>::new(), 0);
        while let Some(span) = token(&self.text, position) {
            position = span.end;
            let node = match (&self.text[span.clone()], open.is_empty()) {
                ("(", _) => {
                    open.push((span.start, Vec::new()));
                    continue;
                }
                (_, true) => return Err(Error::syntax("a command starts with `(`", span)),
                (")", _) => open.pop().map(|(start, members)| (start..span.end, Some(members))),
                _ => Some((span, None)),
            };
            nodes.extend(node);
            match open.last_mut() {
                Some((_, members)) => members.push(nodes.len() - 1),
                None => return Ok(Tree { text: &self.text, nodes }),
            }
        }
        let start = open.first().map_or(0, |&(start, _)| start);
        Err(Error::syntax("the input ends inside this command", start..start + 1))
    }

    /// The line on which an error of this command lies.
    pub fn line(&self, error: &Error) -> usize {
        let position = error.span().or_else(|| token(&self.text, 0)).map_or(0, |span| span.start);
        self.first_line + self.text[..position].matches('\n').count()
    }
}

/// A command as S-expressions: the bytes of each, and its members if it is a list. The whole comes last.
pub(super) struct Tree<'a> {
    text: &'a str,
    nodes: Vec<(Range<usize>, Option<Vec<usize>>)>,
}

impl Tree<'_> {
    pub fn root(&self) -> Sexpr<'_> {
        Sexpr { tree: self, index: self.nodes.len() - 1 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Sexpr<'a> {
    tree: &'a Tree<'a>,
    index: usize,
}

impl<'a> Sexpr<'a> {
    pub fn span(self) -> Range<usize> {
        self.tree.nodes[self.index].0.clone()
    }

    /// The text as it was written.
    pub fn text(self) -> &'a str {
        &self.tree.text[self.span()]
    }

    /// The text on one line, without comments.
    pub fn folded(self) -> String {
        let (text, mut folded) = (self.text(), String::new());
        for span in std::iter::successors(token(text, 0), |last| token(text, last.end)) {
            if !folded.is_empty() && !folded.ends_with('(') && &text[span.clone()] != ")" {
                folded.push(' ');
            }
            folded.push_str(&text[span]);
        }
        folded
    }

    pub fn as_list(self) -> Option<Vec<Self>> {
        Some(self.tree.nodes[self.index].1.as_ref()?.iter().map(|&index| Self { index, ..self }).collect())
    }

    pub fn list(self) -> Result<Vec<Self>> {
        self.as_list().ok_or_else(|| self.expected("a list"))
    }

    /// A symbol, without its bars.
    pub fn symbol(self) -> Result<&'a str> {
        match self.text().strip_prefix('|') {
            Some(rest) => Ok(rest.trim_end_matches('|')),
            None if self.text().starts_with(|c: char| c.is_ascii_digit() || "(\":#".contains(c)) => {
                Err(self.expected("a symbol"))
            }
            None => Ok(self.text()),
        }
    }

    /// A symbol and one more member, as in a binding.
    pub fn pair(self) -> Result<(&'a str, Self)> {
        match self.list()?[..] {
            [name, value] => Ok((name.symbol()?, value)),
            _ => Err(self.expected("a symbol and one more member, in brackets")),
        }
    }

    pub fn expected(self, wanted: &str) -> Error {
        Error::syntax(format!("expected {wanted}"), self.span())
    }

    pub fn error(self, message: impl Into<String>) -> Error {
        Error::domain(message).at(self.span())
    }
}
