//! Runs the statements of each source as they arrive.

use bombelli::{Error, Script, Session, Statement};

use crate::input::Source;
use crate::options::Options;
use crate::report::{Reporter, Stop, note};

pub struct Runner<'a> {
    options: &'a Options,
    session: Session,
    pub reporter: Reporter,
}

impl<'a> Runner<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, session: Session::new(), reporter: Reporter::new(options.json) }
    }

    pub fn run_source(&mut self, source: &Source) -> Result<(), Stop> {
        let lines = match source.lines() {
            Ok(lines) => lines,
            Err(error) => return self.reporter.error(&error, None),
        };
        if self.options.smt2 || source.is_smt2() {
            return self.reporter.error(&Error::domain("SMT-LIB is not implemented yet"), None);
        }
        let (name, mut script) = (source.name(), Script::new());
        for line in lines {
            match line {
                Ok(line) => script.push_line(&line).iter().try_for_each(|statement| self.run(statement, &name))?,
                Err(error) => return self.reporter.error(&error, None),
            }
        }
        script.finish().map_or(Ok(()), |statement| self.run(&statement, &name))
    }

    fn run(&mut self, statement: &Statement, source: &str) -> Result<(), Stop> {
        let limits = self.options.limits();
        self.session = std::mem::take(&mut self.session).limits(&limits);
        let outcome = self.session.run(statement);
        outcome.warnings.iter().for_each(|warning| note(&format!("warning: {warning}")));
        let print = |value: bombelli::Value| value.format(self.options.format).limits(&limits).run();
        match outcome.result.and_then(|value| value.map(print).transpose()) {
            Ok(Some(text)) => self.reporter.result(&text, outcome.elapsed),
            Ok(None) => Ok(()),
            Err(error) => self.reporter.error(&error, Some((source, statement.locate(&error)))),
        }
    }
}
