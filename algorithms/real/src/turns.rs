//! The allowances of steps by which rival methods take turns.

/// Each round allows this many times the steps of the one before.
const GROWTH: u64 = 3;
/// No method that fails within so many steps, days of work, has failed for lack of steps.
const LAST_STEPS: u64 = 1 << 44;

/// The allowances, rising. After the last, a method should run without one, so that its own error is seen.
pub(crate) struct Turns(u64);

impl Turns {
    pub fn starting_at(steps: u64) -> Self {
        Self(steps)
    }
}

impl Iterator for Turns {
    type Item = u64;

    fn next(&mut self) -> Option<u64> {
        let steps = self.0;
        (steps <= LAST_STEPS).then(|| std::mem::replace(&mut self.0, steps * GROWTH))
    }
}
