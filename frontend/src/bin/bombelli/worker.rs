//! Runs statements on another thread, so that the command can show progress meanwhile, and can leave one behind.
//!
//! Past a deadline the library stops by itself, but it may then have gigabytes to free. The command answers on time
//! all the same, and gives the next statement a new thread while the old one winds up.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::Duration;

use bombelli::{Error, Result};

/// How often a running job is looked at.
const INTERVAL: Duration = Duration::from_millis(20);
/// How many looks a job gets to stop by itself, once it should.
const GRACE: usize = 4;
/// As much as a main thread usually has.
const STACK_BYTES: usize = 8 << 20;

type Job = Box<dyn FnOnce() + Send>;

/// A thread that takes jobs, unless the last one was left behind.
pub struct Worker(Option<Sender<Job>>);

impl Worker {
    /// A worker, and the jobs that the calling thread is to run for it.
    pub fn on_caller() -> (Self, Receiver<Job>) {
        let (sender, jobs) = channel();
        (Self(Some(sender)), jobs)
    }

    fn spawn() -> Result<Sender<Job>> {
        let (sender, jobs) = channel::<Job>();
        let spawned = thread::Builder::new().stack_size(STACK_BYTES).spawn(|| jobs.into_iter().for_each(|job| job()));
        spawned.map(|_| sender).map_err(|error| Error::io(format!("cannot start a thread: {error}")))
    }

    /// The result of `work`. `look` is called meanwhile, and its error is the answer if the work outlasts it.
    pub fn run<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
        mut look: impl FnMut() -> Result<()>,
    ) -> Result<T> {
        let jobs = self.0.take().map_or_else(Self::spawn, Ok)?;
        let (sender, results) = channel();
        _ = jobs.send(Box::new(move || _ = sender.send(work())));
        let mut overdue = 0;
        loop {
            match results.recv_timeout(INTERVAL) {
                Ok(result) => {
                    self.0 = Some(jobs);
                    return Ok(result);
                }
                Err(RecvTimeoutError::Disconnected) => return Err(Error::io("the thread of the statement has died")),
                Err(RecvTimeoutError::Timeout) => match look() {
                    Err(error) if overdue == GRACE => return Err(error),
                    verdict => overdue += usize::from(verdict.is_err()),
                },
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_does_not_stop_is_left_behind() {
        let (mut worker, (release, held)) = (Worker(None), channel::<()>());
        assert_eq!(worker.run(move || held.recv(), || Err(Error::io("late"))), Err(Error::io("late")));
        assert_eq!(worker.run(|| 2, || Ok(())), Ok(2));
        drop(release);
    }
}
