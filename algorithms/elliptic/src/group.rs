//! Finite abelian groups, written additively, as far as searches in them need.

use std::hash::Hash;

use bombelli_engine::{Budget, Integer, Random, Result};

/// A finite abelian group.
pub trait Group: Sync {
    /// An element. Equal ones have equal representations.
    type Member: Clone + Eq + Hash + Send + Sync;

    fn identity(&self) -> Self::Member;

    /// `n*a`, for `n >= 0`.
    fn multiple(&self, n: &Integer, a: &Self::Member, budget: &Budget) -> Result<Self::Member>;

    /// Adds to each member the addend at its place. On a curve all of them share one inversion.
    fn add_each(&self, members: &mut [Self::Member], addends: &[&Self::Member], budget: &Budget) -> Result<()>;

    /// Each of `members` plus `addend`.
    fn translates(
        &self,
        members: &[Self::Member],
        addend: &Self::Member,
        budget: &Budget,
    ) -> Result<Vec<Self::Member>> {
        let mut sums = members.to_vec();
        self.add_each(&mut sums, &vec![addend; members.len()], budget)?;
        Ok(sums)
    }

    /// The first `count` multiples of `step`, from the identity on.
    fn progression(&self, step: &Self::Member, count: usize, budget: &Budget) -> Result<Vec<Self::Member>> {
        let mut members = vec![self.identity(), step.clone()];
        while members.len() < count {
            let last = members.len() - 1;
            let next =
                self.translates(&members[1..=last.min(count - members.len()).min(BATCH)], &members[last], budget);
            members.extend(next?);
        }
        members.truncate(count);
        Ok(members)
    }
}

/// So many sums at a time make the cost of their inversion vanish, and still stay in the cache.
pub const BATCH: usize = 1 << 11;

/// A well-mixed hash, which is the same in every run.
pub fn fingerprint(value: &impl Hash) -> u64 {
    Random::seeded_by(value).word()
}
