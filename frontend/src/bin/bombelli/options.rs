//! The command line.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use bombelli::{Format, Limits};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, Command, value_parser};

use crate::input::Source;

const FORMATS: &[(&str, Format)] = &[
    ("text", Format::Text),
    ("latex", Format::Latex),
    ("smt2", Format::Smt2),
    ("python", Format::Python),
    ("c", Format::C),
    ("rust", Format::Rust),
];
const MAX_THREADS: i64 = 1024;

pub struct Options {
    /// In the order given. They share one session.
    pub sources: Vec<Source>,
    pub json: bool,
    pub smt2: bool,
    pub format: Format,
    pub timeout: Option<Duration>,
    pub megabytes: Option<u64>,
    pub threads: Option<usize>,
}

impl Options {
    /// Reads the arguments. Bad usage ends the process with status 2.
    pub fn from_command_line() -> Self {
        let matches = command().get_matches();
        let places = |name| matches.indices_of(name).into_iter().flatten();
        let texts = matches.get_many::<String>("text").into_iter().flatten().cloned().map(Source::Text);
        let files = matches.get_many::<PathBuf>("file").into_iter().flatten().cloned();
        let files = files.map(|path| if path.as_os_str() == "-" { Source::Stdin } else { Source::File(path) });
        let mut placed: Vec<_> = places("text").zip(texts).chain(places("file").zip(files)).collect();
        placed.sort_by_key(|&(place, _)| place);
        if placed.is_empty() {
            placed.push((0, Source::Stdin));
        }
        Self {
            sources: placed.into_iter().map(|(_, source)| source).collect(),
            json: matches.get_flag("json"),
            smt2: matches.get_flag("smt2"),
            format: matches.get_one("format").copied().unwrap_or_default(),
            timeout: matches.get_one("timeout").copied(),
            megabytes: matches.get_one("memory").copied(),
            threads: matches.get_one::<u16>("threads").copied().map(usize::from),
        }
    }

    /// Whether standard input is read as a dialogue.
    pub fn converses(&self) -> bool {
        let reads_input = self.sources.iter().any(|source| matches!(source, Source::Stdin));
        reads_input && io::stdin().is_terminal() && !self.smt2 && !self.json
    }

    /// The limits of one statement. Its memory is what the process gains from the first reading on, so that what
    /// earlier statements bound, or left with the allocator, does not count against it.
    pub fn limits(&self) -> Limits {
        let lowest = Arc::new(AtomicU64::new(u64::MAX));
        let mut limits = Limits::new().memory_gauge(move || {
            let resident = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
            resident.saturating_sub(lowest.fetch_min(resident, Relaxed))
        });
        if let Some(timeout) = self.timeout {
            limits = limits.timeout(timeout);
        }
        if let Some(megabytes) = self.megabytes {
            limits = limits.memory(megabytes.saturating_mul(1 << 20));
        }
        limits
    }
}

fn command() -> Command {
    let flag = |name| Arg::new(name).long(name).action(ArgAction::SetTrue);
    let option = |name, value| Arg::new(name).long(name).value_name(value).allow_negative_numbers(true);
    let format = PossibleValuesParser::new(FORMATS.iter().map(|&(name, _)| name))
        .map(|chosen| FORMATS.iter().find(|&&(name, _)| name == chosen).map_or(Format::Text, |&(_, format)| format));
    Command::new("bombelli")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .args_override_self(true)
        .args([
            Arg::new("file")
                .value_name("FILE")
                .action(ArgAction::Append)
                .value_parser(value_parser!(PathBuf))
                .help("A script to run, or `-` for standard input, which is the default: a REPL on a terminal"),
            Arg::new("text")
                .short('e')
                .value_name("TEXT")
                .action(ArgAction::Append)
                .allow_hyphen_values(true)
                .help("Run this text as a script"),
            flag("json").help("Write a JSON object for each result or error, and go on after errors"),
            flag("smt2").help("Read SMT-LIB 2, as for a file that ends in .smt2"),
            option("format", "FORMAT").value_parser(format).help("How to write results"),
            option("timeout", "SECONDS").value_parser(seconds).help("Stop a statement that takes longer"),
            option("memory", "MB")
                .value_parser(value_parser!(u64).range(1..))
                .help("Stop a statement that needs more memory [default: 8192]"),
            option("threads", "N")
                .value_parser(value_parser!(u16).range(1..=MAX_THREADS))
                .help("How many threads to use, which changes no answer [default: all cores]"),
        ])
        .after_help(
            "Examples:\n  bombelli -e 'factor(x^4 - 1)'\n  bombelli -e 'help(factor)'\n\n\
             Exit status: 0 done, 1 a bad query or file, 2 bad usage, 3 a limit was reached.",
        )
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0).ok_or("expected a positive number")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
