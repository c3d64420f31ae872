//! The harness that locks Bombelli's canonical outputs and runs the examples in its manual.
//!
//! # Snapshots
//!
//! Each line of `cases/AREA.txt` is a script that runs in a session of its own; blank lines and lines that start with
//! `#` are copied. The transcript is compared with `cases/AREA.snap`. A new file needs no registration. The lines
//! of `cases/formats.cases` are written in every other format.
//!
//! ```text
//! cargo test -p bombelli-snapshots                         # compare
//! INSTA_UPDATE=always cargo test -p bombelli-snapshots     # rewrite; then read `git diff`
//! ```
//!
//! # Examples in README.md and docs/*.md
//!
//! A fenced block marked `bombelli` is a transcript of one session. A line that starts with `> ` is input, and the
//! lines below it are exactly what it prints. An error shows as `domain error: the message`.
//!
//! ```text
//! > f := x^2 - 1
//! > factor(f)
//! (x - 1)*(x + 1)
//! ```
//!
//! In a block marked `console`, a line that starts with `$ ` is a shell command, and the lines below it are its output
//! and errors; `frontend/tests/command.rs` runs those. Commands that no test should run go in a block marked `sh`.

pub mod oversized;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use bombelli::{Format, Limits, Script, Session};

/// No case may take more steps, so that a regression fails and does not hang.
const STEPS: u64 = 1 << 34;

/// A session for one case or example.
pub fn session() -> Session {
    Session::new().allow_files(true).limits(&Limits::new().steps(STEPS))
}

/// The line after `> `, then what each of its statements prints.
pub fn transcript(session: &mut Session, line: &str, format: Format) -> String {
    let (mut script, mut text) = (Script::new(), format!("> {line}\n"));
    for statement in script.push_line(line).into_iter().chain(script.finish()) {
        let outcome = session.run(&statement);
        outcome.warnings.iter().for_each(|warning| _ = writeln!(text, "warning: {warning}"));
        match outcome.result.and_then(|value| value.map(|value| value.format(format).run()).transpose()) {
            Ok(Some(result)) => _ = writeln!(text, "{result}"),
            Ok(None) => {}
            Err(error) => _ = writeln!(text, "{} error: {error}", error.kind()),
        }
    }
    text
}

/// The files with this extension in a folder of the project, sorted.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = root().join(folder).read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths
}

/// The root of the project.
pub fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// The manual's blocks of Rust run as doctests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/embedding.md")]
struct Manual;
