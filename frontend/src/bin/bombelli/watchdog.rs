//! Ends the process if a statement runs far past its timeout.
//!
//! The library looks at the clock between operations, and one operation on numbers of a billion bits takes minutes.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use bombelli::{Error, Limit};

use crate::report::Reporter;

/// What a statement gets beyond its timeout for evaluating, and as much again for printing.
const GRACE: Duration = Duration::from_secs(2);

/// Messages say in turn that a statement starts and that it ends.
pub struct Watchdog(Sender<()>);

impl Watchdog {
    pub fn start(timeout: Duration, json: bool) -> Self {
        let (sender, receiver) = channel();
        std::thread::spawn(move || {
            while receiver.recv().is_ok() {
                if receiver.recv_timeout(timeout.saturating_mul(2).saturating_add(GRACE))
                    == Err(RecvTimeoutError::Timeout)
                {
                    let message = format!(
                        "the time limit of {} s is reached, in a step that only ending the run can stop",
                        timeout.as_secs_f64()
                    );
                    _ = Reporter::new(json).error(&Error::limit(Limit::Time, message), None);
                    std::process::exit(3);
                }
            }
        });
        Self(sender)
    }

    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        _ = self.0.send(());
        let result = work();
        _ = self.0.send(());
        result
    }
}
