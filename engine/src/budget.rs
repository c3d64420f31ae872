//! Limits on time, memory and steps, with cancellation and progress.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::interrupt::tick;
use crate::{Error, Limit, Result};

/// The clock and the cancellation flag are read once in this many steps, which is well under a millisecond.
const POLL_INTERVAL: u64 = 1 << 15;
/// Measuring memory may take a system call, so it happens at most this often.
const GAUGE_INTERVAL: Duration = Duration::from_millis(5);
/// The memory limit where none is given.
const DEFAULT_MEMORY: u64 = 8 << 30;

/// A flag by which another thread stops a computation. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// A flag that is not yet raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every computation that watches this flag.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// How far a long computation has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The algorithm at work, such as `"f4"`.
    pub stage: &'a str,
    /// Its named counts, such as `("degree", 7)`.
    pub figures: &'a [(&'a str, u64)],
}

type Observer = dyn Fn(Progress<'_>) + Send + Sync;

/// The terms of a [`Budget`]. By default there is no timeout, and nothing foreseen to need over 8 GiB is begun.
#[derive(Clone, Default)]
#[must_use]
pub struct Limits {
    timeout: Option<Duration>,
    start: Option<Instant>,
    memory: Option<u64>,
    steps: Option<u64>,
    cancellation: Option<Cancellation>,
    gauge: Option<Arc<dyn Fn() -> u64 + Send + Sync>>,
    observer: Option<Arc<Observer>>,
}

impl Limits {
    /// The default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops work that takes longer than this.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Counts the timeout from this instant and not from the start of each computation, so that several share it.
    pub fn counted_from(self, start: Instant) -> Self {
        Self { start: Some(start), ..self }
    }

    /// Refuses work that is foreseen to need more bytes than this, and stops it when the gauge reads more.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Stops after this many steps of a few nanoseconds each. Unlike a timeout, this is the same on every machine.
    pub fn steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// Stops when the flag is raised.
    pub fn cancellation(self, flag: Cancellation) -> Self {
        Self { cancellation: Some(flag), ..self }
    }

    /// Says how to measure the bytes in use, which only the owner of the process can know.
    pub fn memory_gauge(self, gauge: impl Fn() -> u64 + Send + Sync + 'static) -> Self {
        Self { gauge: Some(Arc::new(gauge)), ..self }
    }

    /// Calls `observer`, from any thread, as long computations advance.
    pub fn on_progress(self, observer: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits")
            .field("timeout", &self.timeout)
            .field("memory", &self.memory)
            .field("steps", &self.steps)
            .finish_non_exhaustive()
    }
}

/// The running account of one computation against its [`Limits`]. Every long operation takes one.
#[derive(Debug)]
pub struct Budget {
    meter: Arc<Meter>,
    spent: AtomicU64,
    allowed: u64,
}

/// What a budget shares with its attempts: all but the steps.
#[derive(Debug)]
pub(crate) struct Meter {
    limits: Limits,
    start: Instant,
    next_gauge_micros: AtomicU64,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(Limits::new())
    }
}

impl Budget {
    /// Starts the clock.
    pub fn new(limits: Limits) -> Self {
        let allowed = limits.steps.unwrap_or(u64::MAX);
        let meter =
            Meter { start: limits.start.unwrap_or_else(Instant::now), limits, next_gauge_micros: AtomicU64::new(0) };
        Self { meter: Arc::new(meter), spent: AtomicU64::new(0), allowed }
    }

    /// Accounts for work that is about to be done. A step is about one operation on machine words.
    ///
    /// This is an atomic addition, so inner loops spend once for a whole row. The count must depend on the input
    /// alone: never on threads, the processor or the clock.
    #[inline]
    pub fn spend(&self, steps: u64) -> Result<()> {
        // The cap keeps a wild estimate from wrapping the counter.
        let steps = steps.min(1 << 48);
        let before = self.spent.fetch_add(steps, Relaxed);
        let after = before.saturating_add(steps);
        if after > self.allowed || before / POLL_INTERVAL != after / POLL_INTERVAL { self.poll() } else { Ok(()) }
    }

    /// Fails if any limit is reached.
    #[cold]
    pub fn poll(&self) -> Result<()> {
        if self.spent() > self.allowed {
            return Err(Error::limit(Limit::Steps, "the allowed number of steps is spent"));
        }
        // An operator has no budget to pass on and makes one without limits, which must not hide those enforced.
        if let Limits { timeout: None, cancellation: None, gauge: None, .. } = self.meter.limits {
            tick(u64::MAX);
        }
        self.meter.check()
    }

    /// Fails if `what`, foreseen to take `bytes`, cannot fit in memory. Call it before allocating.
    pub fn reserve(&self, bytes: f64, what: &str) -> Result<()> {
        self.meter.reserve(bytes, what)
    }

    /// Runs optional `work` within `steps`, and gives `None` if it needs more, or is too large to be done at all.
    ///
    /// The outcome is the same on every machine. The other limits of this budget still end the whole computation.
    pub fn attempt<T>(&self, steps: u64, work: impl FnOnce(&Budget) -> Result<T>) -> Result<Option<T>> {
        let allowed = steps.min(self.allowed.saturating_sub(self.spent()));
        let part = Self { meter: Arc::clone(&self.meter), spent: AtomicU64::new(0), allowed };
        match work(&part) {
            // Threads overshoot by an amount that varies, so a failure costs exactly what it was allowed.
            Err(error) if matches!(error.limit_reached(), Some(Limit::Steps | Limit::Size | Limit::Memory)) => {
                self.spend(allowed.saturating_add(1))?;
                self.poll().map(|()| None)
            }
            outcome => self.spend(part.spent()).and(outcome).map(Some),
        }
    }

    /// The steps spent so far.
    pub fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    /// Tells the host how far `stage` has come.
    pub fn report(&self, stage: &str, figures: &[(&str, u64)]) {
        if let Some(observer) = &self.meter.limits.observer {
            observer(Progress { stage, figures });
        }
    }

    pub(crate) fn meter(&self) -> Arc<Meter> {
        Arc::clone(&self.meter)
    }
}

impl Meter {
    /// Fails on cancellation, or when the time or the memory is used up.
    pub fn check(&self) -> Result<()> {
        let Self { limits, start, next_gauge_micros } = self;
        if limits.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            return Err(Error::limit(Limit::Cancelled, "the computation was cancelled"));
        }
        let elapsed = start.elapsed();
        if let Some(timeout) = limits.timeout.filter(|&timeout| elapsed > timeout) {
            return Err(Error::limit(Limit::Time, format!("the time limit of {} s is reached", timeout.as_secs_f64())));
        }
        if let Some(gauge) = &limits.gauge
            && elapsed.as_micros() as u64 >= next_gauge_micros.load(Relaxed)
        {
            if gauge() > self.memory() {
                let message = format!("the memory limit of {} MB is reached", self.memory() >> 20);
                return Err(Error::limit(Limit::Memory, message));
            }
            next_gauge_micros.store((elapsed + GAUGE_INTERVAL).as_micros() as u64, Relaxed);
        }
        Ok(())
    }

    pub fn reserve(&self, bytes: f64, what: &str) -> Result<()> {
        if bytes <= self.memory() as f64 {
            return Ok(());
        }
        let megabytes = (bytes / f64::from(1 << 20)).ceil();
        let need = match megabytes {
            ..1e9 => format!("about {megabytes} MB"),
            _ => "more than a petabyte".to_owned(),
        };
        Err(Error::limit(Limit::Memory, format!("{what} needs {need}, and the limit is {} MB", self.memory() >> 20)))
    }

    fn memory(&self) -> u64 {
        self.limits.memory.unwrap_or(DEFAULT_MEMORY)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn endless(budget: &Budget) -> Result<()> {
        loop {
            budget.spend(100)?;
        }
    }

    fn stop(limits: Limits) -> Option<Limit> {
        endless(&Budget::new(limits)).unwrap_err().limit_reached()
    }

    #[test]
    fn each_limit_stops_endless_work() {
        let flag = Cancellation::new();
        flag.cancel();
        assert_eq!(stop(Limits::new().cancellation(flag)), Some(Limit::Cancelled));
        assert_eq!(stop(Limits::new().timeout(Duration::ZERO)), Some(Limit::Time));
        assert_eq!(stop(Limits::new().steps(1000)), Some(Limit::Steps));
        assert_eq!(stop(Limits::new().memory(10).memory_gauge(|| 11)), Some(Limit::Memory));
    }

    #[test]
    fn an_attempt_gives_up_alone() {
        let budget = Budget::new(Limits::new().steps(10_000));
        assert_eq!(budget.attempt(1000, endless), Ok(None));
        assert_eq!(budget.attempt(1000, |part| part.spend(5)), Ok(Some(())));
        assert_eq!(budget.attempt(1000, |part| part.reserve(1e30, "it")), Ok(None));
        assert_eq!(budget.attempt(50_000, endless).unwrap_err().limit_reached(), Some(Limit::Steps));
    }
}
