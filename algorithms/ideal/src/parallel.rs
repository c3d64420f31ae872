//! Threads, for work that is worth them.

use bombelli_engine::{Result, parallel};

/// Fewer steps than this take less time than waking a thread.
const THREADED_STEPS: u64 = 1 << 15;

/// The value of `work` at each index below `count`, in order. All of it costs about `steps`.
pub fn map<T: Send>(count: usize, steps: u64, work: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    parallel::map(0..count, steps >= THREADED_STEPS, work)
}

/// Like [`map`], for work that may fail.
pub fn try_map<T: Send>(count: usize, steps: u64, work: &(dyn Fn(usize) -> Result<T> + Sync)) -> Result<Vec<T>> {
    parallel::try_map(0..count, steps >= THREADED_STEPS, work)
}

/// Changes each of `items`, which costs about `steps` in all.
pub fn for_each<T: Send>(items: &mut [T], steps: u64, work: &(dyn Fn(&mut T) + Sync)) {
    parallel::map(items, steps >= THREADED_STEPS, work);
}
