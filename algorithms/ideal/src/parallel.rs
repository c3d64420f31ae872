//! Threads, for work that is worth them.

use bombelli_engine::Result;
use rayon::prelude::*;

/// Fewer steps than this take less time than waking a thread.
const THREADED_STEPS: u64 = 1 << 15;

/// The value of `work` at each index below `count`, in order. All of it costs about `steps`.
pub fn map<T: Send>(count: usize, steps: u64, work: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    if count < 2 || steps < THREADED_STEPS {
        return (0..count).map(work).collect();
    }
    (0..count).into_par_iter().map(work).collect()
}

/// Like [`map`], for work that may fail.
pub fn try_map<T: Send>(count: usize, steps: u64, work: &(dyn Fn(usize) -> Result<T> + Sync)) -> Result<Vec<T>> {
    if count < 2 || steps < THREADED_STEPS {
        return (0..count).map(work).collect();
    }
    (0..count).into_par_iter().map(work).collect()
}

/// Changes each of `items`, which costs about `steps` in all.
pub fn for_each<T: Send>(items: &mut [T], steps: u64, work: &(dyn Fn(&mut T) + Sync)) {
    if steps < THREADED_STEPS { items.iter_mut().for_each(work) } else { items.par_iter_mut().for_each(work) }
}
