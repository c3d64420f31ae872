//! Stops arithmetic that has no way to return an error.
//!
//! `a * b` takes no [`Budget`], yet on numbers of a billion bits it runs for seconds. So [`Budget::enforce`] leaves its
//! limits with the thread, long arithmetic looks at them through [`tick`], and when one is reached the stack unwinds
//! back to `enforce`, which returns the error. No panic hook runs and nothing is printed. Steps are not counted here,
//! so an answer never depends on this. In a program built with `panic = "abort"`, such an operation runs to its end.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use crate::budget::Meter;
use crate::{Budget, Error, Result};

/// The limits are read after so many operations on words, which is under a millisecond.
const CHECK_INTERVAL: u64 = 1 << 18;

/// A pass over a term graph reads them after so many nodes, which is some milliseconds.
const PASS_INTERVAL: usize = 1 << 13;

thread_local! {
    static WATCHED: Cell<Option<Arc<Meter>>> = const { Cell::new(None) };
    static UNCHECKED: Cell<u64> = const { Cell::new(0) };
}

/// What the stack unwinds with.
struct Interruption(Error);

/// Holds the thread to some limits or to none. Dropping it brings back the earlier ones.
pub(crate) struct Watch {
    pub earlier: Option<Arc<Meter>>,
}

impl Watch {
    pub fn new(meter: Option<Arc<Meter>>) -> Self {
        Self { earlier: WATCHED.try_with(|watched| watched.replace(meter)).unwrap_or(None) }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        _ = WATCHED.try_with(|watched| watched.set(self.earlier.take()));
    }
}

impl Budget {
    /// Runs `work`, and holds even its operators on numbers to the time, memory and cancellation of this budget.
    pub fn enforce<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let _watch = Watch::new(Some(self.meter()));
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| match payload.downcast::<Interruption>() {
            Ok(interruption) => Err(interruption.0),
            Err(panic) => resume_unwind(panic),
        })
    }
}

/// Notes work of so many operations on words, and leaves for [`Budget::enforce`] if one of its limits is reached.
#[inline]
pub fn tick(operations: u64) {
    let unchecked = UNCHECKED.get().saturating_add(operations);
    UNCHECKED.set(if unchecked < CHECK_INTERVAL { unchecked } else { 0 });
    if unchecked >= CHECK_INTERVAL {
        obey(&Meter::check);
    }
}

/// Like [`tick`], for a pass that has `done` nodes behind it. A short pass is never left, so the simplifier can still
/// write out its best term after a limit, unless that would take long.
#[inline]
pub fn pace(done: usize) {
    if done % PASS_INTERVAL == PASS_INTERVAL - 1 {
        obey(&Meter::check);
    }
}

/// Leaves for [`Budget::enforce`] if `what`, foreseen to take `bytes`, cannot fit in its memory.
pub fn foresee(bytes: f64, what: &str) {
    obey(&|meter| meter.reserve(bytes, what));
}

#[cold]
fn obey(verdict: &dyn Fn(&Meter) -> Result<()>) {
    // The host's gauge runs unwatched.
    let pause = Watch::new(None);
    if let Some(Err(error)) = pause.earlier.as_deref().map(verdict)
        && cfg!(panic = "unwind")
        && !std::thread::panicking()
    {
        resume_unwind(Box::new(Interruption(error)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::egraph::Forms;
    use crate::{Cancellation, Integer, Limit, Limits, Random, Term, parallel};

    #[test]
    fn operators_stop_inside_a_budget_and_only_there() {
        let mut random = Random::seeded_by("interrupt");
        let (a, b) = (random.natural(400_000), random.natural(200_000));
        let flag = Cancellation::new();
        flag.cancel();
        let budget = Budget::new(Limits::new().cancellation(flag));
        let operations: [&(dyn Fn() + Sync); 7] = [
            &|| _ = &a * &b,
            &|| _ = &a / &b,
            &|| _ = a.gcd(&b),
            &|| _ = a.to_string(),
            &|| _ = Budget::default().spend(1 << 20),
            &|| _ = a.root_floor(5000),
            &|| _ = Integer::from(3).pow_mod(&(&b >> 199_900), &(&a >> 340_000)),
        ];
        for operation in operations {
            let stopped = budget.enforce(|| Ok(parallel::map(0..4, true, |_| operation())));
            assert_eq!(stopped.unwrap_err().limit_reached(), Some(Limit::Cancelled));
            operation();
        }
    }

    #[test]
    fn a_product_foresees_its_memory() {
        let n = (Integer::ONE << 4_000_000) - Integer::ONE;
        let refused = Budget::new(Limits::new().memory(1 << 20)).enforce(|| Ok(&n * &n));
        assert_eq!(refused.unwrap_err().limit_reached(), Some(Limit::Memory));
    }

    #[test]
    fn only_long_passes_over_forms_stop() {
        let late = Budget::new(Limits::new().timeout(std::time::Duration::ZERO));
        for (count, expected) in [(100, None), (PASS_INTERVAL, Some(Limit::Time))] {
            let sum = Term::sum((0..count).map(|k| Term::variable(format!("x{k}").as_str())));
            let mut forms = Forms::default();
            let root = forms.import(&[sum], &Budget::default()).unwrap()[0];
            let outcomes = [late.enforce(|| Ok(forms.size(root))).err(), late.enforce(|| Ok(forms.term(root))).err()];
            assert_eq!(outcomes.map(|error| error?.limit_reached()), [expected; 2]);
        }
    }
}
