//! A line on a terminal's standard error that says how far a long statement has come.

use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use bombelli::{Limits, Progress};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Quicker statements show nothing.
const DELAY: Duration = Duration::from_millis(700);

/// The line is wiped when this is dropped.
#[derive(Default)]
pub struct ProgressLine {
    latest: Arc<Mutex<String>>,
    bar: Option<ProgressBar>,
}

impl ProgressLine {
    /// The same limits, which also report to this line if anyone can see it.
    pub fn attach(&self, limits: Limits) -> Limits {
        if !io::stderr().is_terminal() {
            return limits;
        }
        let latest = Arc::clone(&self.latest);
        limits.on_progress(move |progress| *latest.lock().unwrap_or_else(PoisonError::into_inner) = describe(progress))
    }

    pub fn show(&mut self, elapsed: Duration) {
        if elapsed < DELAY {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{msg}").unwrap_or_else(|_| ProgressStyle::default_spinner());
            ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear)
        });
        let latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        bar.set_message(format!("working, {:.0} s{latest}", elapsed.as_secs_f64()));
    }
}

fn describe(Progress { stage, figures, .. }: Progress<'_>) -> String {
    figures.iter().fold(format!(": {stage}"), |text, (name, count)| format!("{text}, {name} {count}"))
}
