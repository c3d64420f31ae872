//! Work on threads, behind one small interface.
//!
//! Each use of a parallel iterator compiles into tens of kilobytes, again for each ring that it is used with. Tasks
//! here are coarse, so they pass through a trait object and the scheduler is compiled once.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::Result;
use crate::interrupt::Watch;

#[inline(never)]
fn run(count: usize, threaded: bool, task: &(dyn Fn(usize) + Sync)) {
    if !threaded {
        return (0..count).for_each(task);
    }
    // While this thread waits it may take up unrelated work of the pool, which these limits must not stop.
    let pause = Watch::new(None);
    (0..count).into_par_iter().for_each(|k| {
        let _watch = Watch::new(pause.earlier.clone());
        task(k);
    });
}

/// The result of `work` on each item, in order. It runs on threads if `threaded`, which callers set where that pays.
pub fn map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    threaded: bool,
    work: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    let slots: Vec<Mutex<(Option<I>, Option<T>)>> =
        items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    run(slots.len(), threaded && slots.len() > 1, &|k| {
        let mut slot = slots[k].lock().unwrap_or_else(PoisonError::into_inner);
        slot.1 = slot.0.take().map(&work);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

/// Like [`map`], for work that can fail. The error is that of the first item to fail in order, whatever the threads
/// did, and later items are skipped once it is known.
pub fn try_map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    threaded: bool,
    work: impl Fn(I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let failed = AtomicUsize::new(usize::MAX);
    let attempt =
        |(k, item)| (k < failed.load(Relaxed)).then(|| work(item).inspect_err(|_| _ = failed.fetch_min(k, Relaxed)));
    map(items.into_iter().enumerate(), threaded, attempt).into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    #[test]
    fn results_and_errors_keep_their_order() {
        for threaded in [false, true] {
            assert_eq!(try_map(0..99, threaded, |k| Ok(2 * k)), Ok((0..198).step_by(2).collect()));
            let outcome =
                try_map(0..99, threaded, |k| if k % 40 == 39 { Err(Error::domain(k.to_string())) } else { Ok(k) });
            assert_eq!(outcome, Err(Error::domain("39")));
        }
    }
}
