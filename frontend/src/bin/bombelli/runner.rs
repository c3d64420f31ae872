//! Runs the statements of each source as they arrive.

use std::io::{self, IsTerminal};

use bombelli::smtlib::Solver;
use bombelli::{Script, Session, Statement};

use crate::input::Source;
use crate::options::Options;
use crate::repl;
use crate::report::{Reporter, Stop, note};
use crate::watchdog::Watchdog;

pub struct Runner<'a> {
    options: &'a Options,
    session: Session,
    watchdog: Option<Watchdog>,
    pub reporter: Reporter,
}

impl<'a> Runner<'a> {
    pub fn new(options: &'a Options) -> Self {
        let watchdog = options.timeout.map(|timeout| Watchdog::start(timeout, options.json));
        Self { options, session: Session::new(), watchdog, reporter: Reporter::new(options.json) }
    }

    pub fn run_source(&mut self, source: &Source) -> Result<(), Stop> {
        if matches!(source, Source::Stdin) && io::stdin().is_terminal() && !self.options.smt2 && !self.options.json {
            return self.converse();
        }
        let lines = match source.lines() {
            Ok(lines) => lines,
            Err(error) => return self.reporter.error(&error, None),
        };
        if self.options.smt2 || source.is_smt2() {
            return self.run_smtlib(lines);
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

    fn converse(&mut self) -> Result<(), Stop> {
        self.reporter.forgive_errors();
        repl::greet();
        let (name, mut script, mut lines) = (Source::Stdin.name(), Script::new(), io::stdin().lines());
        loop {
            repl::prompt(script.is_unfinished());
            match lines.next() {
                Some(Ok(line)) if repl::is_farewell(&line) => return Ok(()),
                Some(Ok(line)) => match repl::help(&line).filter(|_| !script.is_unfinished()) {
                    Some(help) => self.reporter.line(&help)?,
                    None => script.push_line(&line).iter().try_for_each(|statement| self.run(statement, &name))?,
                },
                Some(Err(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    note("io error: the line is not UTF-8")
                }
                Some(Err(_)) | None => break,
            }
        }
        note("");
        script.finish().map_or(Ok(()), |statement| self.run(&statement, &name))
    }

    fn run_smtlib(&mut self, lines: impl Iterator<Item = bombelli::Result<String>>) -> Result<(), Stop> {
        let mut solver = Solver::new().limits(&self.options.limits());
        for line in lines.map(Some).chain([None]) {
            match line {
                Some(Ok(line)) => solver.push(&line),
                Some(Err(error)) => return self.reporter.error(&error, None),
                None => solver.finish(),
            }
            solver.replies().try_for_each(|reply| self.reporter.reply(&reply))?;
            if solver.has_exited() {
                break;
            }
        }
        Ok(())
    }

    fn run(&mut self, statement: &Statement, source: &str) -> Result<(), Stop> {
        let limits = self.options.limits();
        self.session = std::mem::take(&mut self.session).limits(&limits);
        let print = |value: bombelli::Value| value.format(self.options.format).limits(&limits).run();
        let mut answer = || {
            let outcome = self.session.run(statement);
            (outcome.result.and_then(|value| value.map(print).transpose()), outcome.elapsed, outcome.warnings)
        };
        let (text, elapsed, warnings) = match &self.watchdog {
            Some(watchdog) => watchdog.watch(answer),
            None => answer(),
        };
        warnings.iter().for_each(|warning| note(&format!("warning: {warning}")));
        match text {
            Ok(Some(text)) => self.reporter.result(&text, elapsed),
            Ok(None) => Ok(()),
            Err(error) => self.reporter.error(&error, Some((source, statement.locate(&error)))),
        }
    }
}
