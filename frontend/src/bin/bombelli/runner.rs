//! Runs the statements of each source as they arrive.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bombelli::smtlib::Solver;
use bombelli::{Cancellation, Error, Limit, Outcome, Result, Script, Session, Statement};

use crate::help;
use crate::input::Source;
use crate::options::Options;
use crate::progress::ProgressLine;
use crate::repl::Repl;
use crate::report::{Reporter, Stop, note};
use crate::worker::Worker;

pub struct Runner<'a> {
    options: &'a Options,
    /// Shared with the statement that runs, and with any that was left behind.
    session: Arc<Session>,
    /// Without one, statements run on this thread.
    worker: Option<Worker>,
    reporter: Reporter,
}

impl<'a> Runner<'a> {
    pub fn new(options: &'a Options, worker: Option<Worker>) -> Self {
        Self {
            options,
            session: Arc::new(Session::new().allow_files(true)),
            worker,
            reporter: Reporter::new(options.json),
        }
    }

    /// Runs the sources in turn, and gives the exit status.
    pub fn run_all(&mut self) -> u8 {
        let _: Result<(), Stop> = self.options.sources.iter().try_for_each(|source| self.run_source(source));
        self.reporter.status()
    }

    fn run_source(&mut self, source: &Source) -> Result<(), Stop> {
        if matches!(source, Source::Stdin) && self.options.converses() {
            return self.converse().or_else(|error| self.reporter.error(&error, None));
        }
        let lines = match source.lines() {
            Ok(lines) => lines,
            Err(error) => return self.reporter.error(&error, None),
        };
        if self.options.smt2 || source.is_smt2() {
            return self.run_smtlib(lines);
        }
        let (name, mut script, never) = (source.name(), Script::new(), Cancellation::new());
        for line in lines {
            match line {
                Ok(line) => {
                    script.push_line(&line).iter().try_for_each(|statement| self.run(statement, &name, &never))?
                }
                Err(error) => return self.reporter.error(&error, None),
            }
        }
        script.finish().map_or(Ok(()), |statement| self.run(&statement, &name, &never))
    }

    /// In a dialogue an error ends only its entry, and leaves the exit status alone.
    fn converse(&mut self) -> Result<()> {
        let (mut repl, name) = (Repl::start()?, Source::Stdin.name());
        while let Some((entry, flag)) = repl.read(self.session.bindings().map(|(name, _)| name.to_owned()).collect())? {
            let mut script = Script::new();
            let mut statements = script.push_line(&entry).into_iter().chain(script.finish());
            if let Err(Stop::OutputClosed) = statements.try_for_each(|statement| self.run(&statement, &name, &flag)) {
                break;
            }
            self.reporter.forgive();
        }
        Ok(())
    }

    fn run_smtlib(&mut self, lines: impl Iterator<Item = Result<String>>) -> Result<(), Stop> {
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

    fn run(&mut self, statement: &Statement, source: &str, flag: &Cancellation) -> Result<(), Stop> {
        let answer = match help::answer(statement.text()).filter(|_| self.session.binding("help").is_none()) {
            Some(text) => text.map(|text| Some((text, Duration::ZERO))),
            None => self.answer(statement, flag),
        };
        match answer {
            Ok(Some((text, elapsed))) => self.reporter.result(&text, elapsed),
            Ok(None) => Ok(()),
            Err(error) => self.reporter.error(&error, Some((source, statement.locate(&error)))),
        }
    }

    /// What the statement prints, if anything, and how long its evaluation took.
    fn answer(&mut self, statement: &Statement, flag: &Cancellation) -> Result<Option<(String, Duration)>> {
        let (Outcome { binding, elapsed, warnings, .. }, text) = self.evaluate(statement, flag)?;
        warnings.iter().for_each(|warning| note(&format!("warning: {warning}")));
        if let Some((name, value)) = binding {
            Arc::make_mut(&mut self.session).bind(&name, value)?;
        }
        Ok(text?.map(|text| (text, elapsed)))
    }

    /// Evaluates and prints within one set of limits.
    fn evaluate(&mut self, statement: &Statement, flag: &Cancellation) -> Result<(Outcome, Result<Option<String>>)> {
        let (start, mut progress) = (Instant::now(), ProgressLine::default());
        let Options { timeout, format, .. } = *self.options;
        let limits = progress.attach(self.options.limits().cancellation(flag.clone()).counted_from(start));
        let session = Arc::make_mut(&mut self.session);
        *session = std::mem::take(session).limits(&limits);
        let (session, statement) = (Arc::clone(&self.session), statement.clone());
        let work = move || {
            let outcome = session.preview(&statement);
            let print = |value: bombelli::Value| value.format(format).limits(&limits).run();
            let text = outcome.result.clone().and_then(|value| value.map(print).transpose());
            (outcome, text)
        };
        let Some(worker) = &mut self.worker else { return Ok(work()) };
        worker.run(work, || {
            progress.show(start.elapsed());
            match timeout.filter(|&timeout| start.elapsed() > timeout).map(|timeout| timeout.as_secs_f64()) {
                Some(seconds) => Err(Error::limit(Limit::Time, format!("the time limit of {seconds} s is reached"))),
                None if flag.is_cancelled() => Err(Error::limit(Limit::Cancelled, "the computation was cancelled")),
                None => Ok(()),
            }
        })
    }
}
