//! Sets of rows of a table, as bits.

use std::ops::{BitAnd, BitOr, Sub};

use smallvec::SmallVec;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Rows(SmallVec<[u64; 4]>);

impl Rows {
    /// The rows below `count` that pass `test`.
    pub fn select(count: usize, test: impl Fn(usize) -> bool) -> Self {
        let word =
            |first: usize| (first..count.min(first + 64)).fold(0, |w, row| w | u64::from(test(row)) << (row - first));
        Self((0..count).step_by(64).map(word).collect())
    }

    /// What one operation on sets of this size costs in steps.
    pub fn steps(&self) -> u64 {
        3 + self.0.len() as u64
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn contains(&self, row: usize) -> bool {
        self.0[row / 64] >> (row % 64) & 1 == 1
    }

    pub fn members(&self) -> impl Iterator<Item = usize> + '_ {
        let bits = |word: u64| {
            std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1))).take_while(|&r| r != 0)
        };
        self.0
            .iter()
            .enumerate()
            .flat_map(move |(k, &word)| bits(word).map(move |rest| 64 * k + rest.trailing_zeros() as usize))
    }

    pub fn is_within(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a & !b == 0)
    }

    /// The size of the intersection.
    pub fn shared(&self, other: &Self) -> u32 {
        self.0.iter().zip(&other.0).map(|(a, b)| (a & b).count_ones()).sum()
    }

    fn combine(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(&a, &b)| operation(a, b)).collect())
    }
}

impl BitAnd for &Rows {
    type Output = Rows;
    fn bitand(self, other: Self) -> Rows {
        self.combine(other, |a, b| a & b)
    }
}

impl BitOr for &Rows {
    type Output = Rows;
    fn bitor(self, other: Self) -> Rows {
        self.combine(other, |a, b| a | b)
    }
}

impl Sub for &Rows {
    type Output = Rows;
    fn sub(self, other: Self) -> Rows {
        self.combine(other, |a, b| a & !b)
    }
}

/// The positions of a few of the `sets`, of low total cost, whose union holds `target`. All of them together must.
///
/// The search is by branch and bound on the row that the fewest sets hold. Its first descent is the greedy cover, and
/// it stops after `effort` further branches.
pub(super) fn cheap_cover(target: &Rows, sets: &[(&Rows, usize)], effort: usize) -> Vec<usize> {
    let mut rows: Vec<usize> = target.members().collect();
    rows.sort_by_cached_key(|&row| sets.iter().filter(|(set, _)| set.contains(row)).count());
    let mut search = Search { sets, rows, chosen: Vec::new(), best: (usize::MAX, Vec::new()), effort };
    search.branch(target, 0);
    let mut best = search.best.1;
    for k in (0..best.len()).rev() {
        let others = best.iter().filter(|&&other| other != best[k]);
        if others.fold(target.clone(), |rest, &other| &rest - sets[other].0).is_empty() {
            best.remove(k);
        }
    }
    best
}

struct Search<'a> {
    sets: &'a [(&'a Rows, usize)],
    rows: Vec<usize>,
    chosen: Vec<usize>,
    best: (usize, Vec<usize>),
    effort: usize,
}

impl Search<'_> {
    fn branch(&mut self, rest: &Rows, cost: usize) {
        let Some(&row) = self.rows.iter().find(|&&row| rest.contains(row)) else {
            self.best = (cost, self.chosen.clone());
            return;
        };
        let mut options: Vec<usize> = (0..self.sets.len()).filter(|&k| self.sets[k].0.contains(row)).collect();
        options.sort_by_cached_key(|&k| std::cmp::Reverse(self.sets[k].0.shared(rest) as usize * 720 / self.sets[k].1));
        for k in options {
            let (set, price) = self.sets[k];
            if self.best.0 < usize::MAX {
                let least = cost + price + usize::from(!rest.is_within(set));
                if least >= self.best.0 || self.effort == 0 {
                    continue;
                }
                self.effort -= 1;
            }
            self.chosen.push(k);
            self.branch(&(rest - set), cost + price);
            self.chosen.pop();
        }
    }
}
