//! The `bombelli` command.

mod input;
mod options;
mod repl;
mod report;
mod runner;
mod watchdog;

use std::process::ExitCode;

use options::Options;
use report::Stop;
use runner::Runner;

fn main() -> ExitCode {
    let options = Options::from_command_line();
    let mut runner = Runner::new(&options);
    if let Some(threads) = options.threads
        && let Err(error) = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()
    {
        _ = runner.reporter.error(&bombelli::Error::io(format!("cannot start {threads} threads: {error}")), None);
        return runner.reporter.status();
    }
    let _: Result<(), Stop> = options.sources.iter().try_for_each(|source| runner.run_source(source));
    runner.reporter.status()
}
