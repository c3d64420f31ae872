//! Enumeration of the lattice points in a ball, depth first and nearest first (Fincke and Pohst, 1985; Schnorr and
//! Euchner, "Lattice basis reduction", 1994), in floats. On a reduced basis it visits 2^O(n²) nodes, each in O(n).
//!
//! A walk can pause and be split, so its owner shares it among threads and decides all else between two advances.

use bombelli_engine::simd::Isa;

use super::probe::Probe;
use crate::float::{Table, padded, round, subtract_into};

/// About the steps that a node takes.
pub const NODE_STEPS: u64 = 3;

/// The Gram–Schmidt data of some rows. Level `k` of the tree chooses the factor of row `k`, from the last row down.
pub struct Tree {
    pub mu: Table,
    pub squares: Vec<f64>,
    /// The share of the squared radius that the levels from each one up may use.
    pub shares: Vec<f64>,
}

impl Tree {
    /// With `is_pruned`, the search is much faster and misses many points (Schnorr and Hörner, 1995).
    pub fn new(squares: Vec<f64>, mu: impl Fn(usize, usize) -> f64, is_pruned: bool) -> Self {
        let n = squares.len();
        let mut table = Table::zeros(n, n);
        (0..n).for_each(|k| (0..k).for_each(|j| table.row_mut(k)[j] = mu(k, j)));

        let share = |k: usize| if is_pruned { ((n - k + 3) as f64 / n as f64).min(1.0) } else { 1.0 };
        Self { mu: table, squares, shares: (0..n).map(share).collect() }
    }
}

/// Why a walk paused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// It is at a point within the bounds.
    Point,
    /// It has visited as many nodes as it was allowed.
    Tired,
    /// It has visited all its nodes.
    Done,
}

/// The present node of a level.
#[derive(Clone, Copy, Default)]
struct Level {
    factor: f64,
    center: f64,
    /// What takes the factor to the next one in its zigzag around the center.
    step: f64,
    /// The squared distance that the levels above add up to.
    above: f64,
    /// The squared radius. A level takes it from the one above, whenever the factor there changes.
    bound: f64,
}

/// A place in the search, with the part of the tree that is left to it.
#[derive(Clone)]
pub struct Walk {
    levels: Vec<Level>,
    /// Row `k` holds the centers of the levels up to `k`, as far as the levels above `k` fix them.
    centers: Table,
    /// The level whose present node is to be tested next.
    level: usize,
    /// The factors from this level up are fixed.
    pub ceiling: usize,
    /// Whether the center is the origin, so that of two opposite points one is enough.
    is_symmetric: bool,
    /// Whether the present node is dealt with.
    is_spent: bool,
    /// Whether parts of the tree are probed before they are entered, which pays in a long search.
    pub is_probing: bool,
    /// The largest absolute value of a factor that has gone into a center.
    pub reach: f64,
}

impl Walk {
    /// Starts a search around the point with these Gram–Schmidt coefficients, or else around the origin.
    pub fn new(tree: &Tree, target: Option<&[f64]>, bound: f64) -> Self {
        let n = tree.squares.len();
        let (mut levels, mut centers) = (vec![Level { bound, ..Level::default() }; n], Table::zeros(n, n));
        if let Some(target) = target {
            centers.row_mut(n - 1)[..n].copy_from_slice(target);
        }
        levels[n - 1] = Level::around(centers.row(n - 1)[n - 1], 0.0, bound);
        Self {
            levels,
            centers,
            level: n - 1,
            ceiling: n,
            is_symmetric: target.is_none(),
            is_spent: false,
            is_probing: false,
            reach: 0.0,
        }
    }

    pub fn factors(&self) -> Vec<f64> {
        self.levels.iter().map(|level| level.factor).collect()
    }

    /// The squared distance of the present point.
    pub fn distance(&self, tree: &Tree) -> f64 {
        self.levels[0].distance(tree.squares[0])
    }

    /// Lowers the squared radius of each level to `bound` of it, until the factors above that level change.
    pub fn tighten(&mut self, bound: impl Fn(usize) -> f64) {
        let mut least = f64::INFINITY;
        for (k, level) in self.levels.iter_mut().enumerate().rev() {
            least = least.min(bound(k));
            level.bound = level.bound.min(least);
        }
    }

    /// Hands over all but the present node of the highest free level, unless the walk is at that level.
    pub fn split(&mut self) -> Option<Self> {
        (self.level + 1 < self.ceiling).then(|| {
            let rest = Self { level: self.ceiling - 1, is_spent: true, ..self.clone() };
            self.ceiling -= 1;
            rest
        })
    }

    /// Goes on to the next point, for at most about `allowed` nodes. Returns the number of nodes too.
    pub fn advance(&mut self, tree: &Tree, allowed: u64) -> (Pause, u64) {
        let mut probe = None;
        Isa::best().run(
            #[inline(always)]
            || {
                let (levels, is_symmetric) = (&mut self.levels[..self.ceiling], self.is_symmetric);
                let (squares, shares) = (&tree.squares[..levels.len()], &tree.shares[..levels.len()]);
                let (mut k, mut nodes, mut reach) = (self.level, 0, self.reach);
                let mut here = levels[k];
                if self.is_spent {
                    here.move_on(is_symmetric);
                }
                let pause = loop {
                    let distance = here.distance(squares[k]);
                    if distance <= here.bound * shares[k] {
                        levels[k] = here;
                        if k == 0 || nodes >= allowed {
                            break if k == 0 { Pause::Point } else { Pause::Tired };
                        }
                        let ((below, centers), mu) = (self.centers.pair(k - 1, k), tree.mu.row(k));
                        reach = if here.factor.abs() > reach { here.factor.abs() } else { reach };
                        if self.is_probing && distance > 0.0 {
                            let probe = probe.get_or_insert_with(|| Probe::new(tree));
                            let is_empty = probe.rules_out(tree, k, centers, here.factor, distance, here.bound);
                            (nodes, reach) = (nodes + 1 + std::mem::take(&mut probe.visited), reach.max(probe.reach));
                            if is_empty {
                                here.move_on(is_symmetric);
                                continue;
                            }
                        }
                        let center = centers[k - 1] - here.factor * mu[k - 1];
                        subtract_into(&mut below[..padded(k - 1)], centers, mu, here.factor);
                        (here, k, nodes) = (Level::around(center, distance, here.bound), k - 1, nodes + 1);
                    } else {
                        k += 1;
                        let Some(&above) = levels.get(k) else { break Pause::Done };
                        here = above;
                        here.move_on(is_symmetric);
                    }
                };
                (self.level, self.reach, self.is_spent) = (k, reach, pause == Pause::Point);
                (pause, nodes + 1)
            },
        )
    }
}

impl Level {
    #[inline(always)]
    fn around(center: f64, above: f64, bound: f64) -> Self {
        let factor = round(center);
        Self { factor, center, step: 1f64.copysign(center - factor), above, bound }
    }

    #[inline(always)]
    fn distance(&self, square: f64) -> f64 {
        let offset = self.factor - self.center;
        self.above + offset * offset * square
    }

    #[inline(always)]
    fn move_on(&mut self, is_symmetric: bool) {
        if is_symmetric && self.above == 0.0 {
            self.factor += 1.0;
        } else {
            self.factor += self.step;
            self.step = -self.step - 1f64.copysign(self.step);
        }
    }
}
