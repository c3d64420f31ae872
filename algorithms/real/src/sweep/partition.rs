//! Disjoint sets, with path halving.

/// A partition of the numbers below a bound.
pub(crate) struct Partition(Vec<usize>);

impl Partition {
    /// Each number by itself.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The least member of the class of `member`.
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }

    /// Whether `member` is the least of its class.
    pub fn is_first(&self, member: usize) -> bool {
        self.0[member] == member
    }
}
