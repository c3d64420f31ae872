//! Writes results, errors and warnings, and keeps the exit status.

use std::io::{self, Write};
use std::time::Duration;

use bombelli::smtlib::Reply;
use bombelli::{Error, ErrorKind, Location};

/// Of a long line, an error shows this many characters before its place, and twice as many from there on.
const CONTEXT: usize = 40;

/// Why nothing more of a script is run.
pub enum Stop {
    Failed,
    OutputClosed,
}

pub struct Reporter {
    json: bool,
    /// The status that the first failure calls for.
    failure: Option<u8>,
}

impl Reporter {
    pub fn new(json: bool) -> Self {
        Self { json, failure: None }
    }

    /// Lets the errors so far leave the status alone, as suits a dialogue.
    pub fn forgive(&mut self) {
        self.failure = None;
    }

    pub fn status(&self) -> u8 {
        self.failure.unwrap_or(0)
    }

    pub fn result(&mut self, text: &str, elapsed: Duration) -> Result<(), Stop> {
        if !self.json {
            return self.line(text);
        }
        self.write(|out| {
            out.write_all(b"{\"result\": ")?;
            serde_json::to_writer(&mut *out, text)?;
            write!(out, ", \"seconds\": {:.9}}}", elapsed.as_secs_f64())
        })
    }

    /// Writes a response of SMT-LIB, which goes on after an error.
    pub fn reply(&mut self, reply: &Reply) -> Result<(), Stop> {
        reply.error.iter().for_each(|error| self.fail(error));
        self.line(&reply.text)
    }

    fn fail(&mut self, error: &Error) {
        self.failure.get_or_insert(if error.kind() == ErrorKind::Limit { 3 } else { 1 });
    }

    /// Reports an error, at a place in the named source. A script goes on after one only with JSON output.
    pub fn error(&mut self, error: &Error, place: Option<(&str, Location<'_>)>) -> Result<(), Stop> {
        self.fail(error);
        if !self.json {
            let excerpt = place.map(|(source, location)| excerpt(source, location)).unwrap_or_default();
            note(&format!("{} error: {error}{excerpt}", error.kind()));
            return Err(Stop::Failed);
        }
        self.write(|out| {
            write!(out, "{{\"error\": {{\"kind\": \"{}\", \"message\": ", error.kind())?;
            serde_json::to_writer(&mut *out, error.message())?;
            if let Some((_, Location { line, column, .. })) = place {
                write!(out, ", \"line\": {line}, \"column\": {column}")?;
            }
            out.write_all(b"}}")
        })
    }

    /// Writes a line to standard output as it is.
    fn line(&mut self, text: &str) -> Result<(), Stop> {
        self.write(|out| out.write_all(text.as_bytes()))
    }

    fn write(&mut self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Stop> {
        let mut out = io::stdout().lock();
        let written = content(&mut out).and_then(|()| out.write_all(b"\n")).and_then(|()| out.flush());
        written.map_err(|error| {
            // A reader that has had enough, such as `head`, is no failure.
            if error.kind() != io::ErrorKind::BrokenPipe {
                note(&format!("io error: cannot write the output: {error}"));
                self.failure.get_or_insert(1);
            }
            Stop::OutputClosed
        })
    }
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn note(text: &str) {
    _ = writeln!(io::stderr(), "{text}");
}

/// The place, and its line with carets under it.
fn excerpt(source: &str, Location { line, column, width, text, .. }: Location<'_>) -> String {
    let skipped = (column - 1).saturating_sub(CONTEXT);
    let skipped = if text.chars().nth(3 * CONTEXT).is_some() { skipped } else { 0 };
    let mut rest = text.chars().skip(skipped).map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = rest.by_ref().take(3 * CONTEXT).collect();
    let (before, after) = (if skipped > 0 { "…" } else { "" }, if rest.next().is_some() { "…" } else { "" });
    let offset = column - 1 - skipped;
    let indent = " ".repeat(offset + before.chars().count());
    let carets = "^".repeat(width.min((3 * CONTEXT).saturating_sub(offset)).max(1));
    let margin = " ".repeat(line.to_string().len());
    format!("\n{margin}--> {source}:{line}:{column}\n{line} | {before}{shown}{after}\n{margin} | {indent}{carets}")
}
