//! The `bombelli` command.

mod help;
mod input;
mod options;
mod progress;
mod repl;
mod report;
mod runner;
mod worker;

use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::{process, thread};

use bombelli::Error;

use options::Options;
use report::Reporter;
use runner::Runner;
use worker::Worker;

fn main() -> ExitCode {
    let options = Options::from_command_line();
    let mut reporter = Reporter::new(options.json);
    if let Some(threads) = options.threads
        && let Err(error) = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()
    {
        _ = reporter.error(&Error::io(format!("cannot start {threads} threads: {error}")), None);
        return reporter.status().into();
    }
    if options.timeout.is_none() && !io::stderr().is_terminal() && !options.converses() {
        finish(Runner::new(&options, None));
    }
    // The main thread does the work, since allocators serve it best, and another one watches over it.
    let (worker, jobs) = Worker::on_caller();
    let watcher = thread::spawn(move || finish(Runner::new(&options, Some(worker))));
    jobs.into_iter().for_each(|job| job());
    _ = watcher.join();
    ExitCode::FAILURE
}

/// Runs everything, and ends the process without freeing the bindings or waiting for work that was given up.
fn finish(mut runner: Runner<'_>) -> ! {
    process::exit(runner.run_all().into())
}
