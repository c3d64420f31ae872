//! A product is computed in disjoint ranges of its monomials, which threads share and which need no merging.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bombelli_engine::{Budget, Random, Result, sort_by_key};

use crate::sparse::layout::Key;

/// The products of terms in one task for a thread, about a millisecond of work.
pub const TASK_PRODUCTS: u64 = 1 << 18;
/// The most tasks for one product.
pub const MAX_TASKS: u64 = 64;
/// The products that are sampled for each range.
const SAMPLES: usize = 8;

/// The monomials of a factor, and its coefficients.
pub type Row<'a, K, I> = (&'a [K], &'a [I]);

/// The monomials between ranges that each hold about as many products of terms.
pub struct Cuts<K>(Vec<K>);

impl<K: Key> Cuts<K> {
    pub fn new(a: &[K], b: &[K], ranges: usize) -> Self {
        let mut random = Random::seeded_by(&(a.len(), b.len()));
        let mut pick = |keys: &[K]| keys[random.below(keys.len() as u64) as usize].clone();
        let mut sample: Vec<K> = (0..SAMPLES * ranges).map(|_| pick(a).times(&pick(b))).collect();
        sort_by_key(&mut sample, K::clone);
        Self(sample.into_iter().step_by(SAMPLES).skip(1).rev().collect())
    }

    /// The least monomial above a range. There is none for the first, nor past the last.
    pub fn above(&self, range: usize) -> Option<&K> {
        self.0.get(range.checked_sub(1)?)
    }
}

/// Watches a result whose size cannot be foreseen.
pub struct Output<'a> {
    pub budget: &'a Budget,
    term_bytes: f64,
    terms: AtomicUsize,
}

impl<'a> Output<'a> {
    pub fn new(term_bytes: f64, budget: &'a Budget) -> Self {
        Self { budget, term_bytes, terms: AtomicUsize::new(0) }
    }

    /// Accounts for more terms. They count twice, for growing vectors and for joining the parts.
    pub fn grow(&self, terms: usize) -> Result<()> {
        let total = self.terms.fetch_add(terms, Relaxed) + terms;
        self.budget.reserve(2.0 * total as f64 * self.term_bytes, "a polynomial that is being computed")
    }
}
