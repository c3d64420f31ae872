//! Buchberger's algorithm on the vectors of binomials (Sturmfels, "Gröbner bases and convex polytopes", 1996).
//!
//! Of the pairs of a new member only those with a minimal lcm count (Gebauer and Möller, 1988). The input generates a
//! saturated ideal, so a pair is also dropped if its tails share a variable of positive degree: its S-binomial is then
//! that variable times a member of lower degree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bombelli_engine::{Budget, Error, Integer, Limit, Result};

use super::trie::{Excess, Power, Trie};

/// The exponents of the leading monomial of a binomial, minus those of its tail.
pub type Vector = Vec<i64>;

/// Exponents stay below 2 to this power, so that degrees fit a word and weighted ones two.
const EXPONENT_BITS: u32 = 48;
/// The same holds for up to so many variables.
const MAX_VARIABLES: usize = 1 << 14;

fn too_large() -> Error {
    Error::limit(Limit::Size, format!("a lattice ideal needs an exponent above 2^{EXPONENT_BITS} on the way"))
}

pub fn narrowed(row: &[Integer]) -> Result<Vector> {
    if row.len() > MAX_VARIABLES {
        return Err(Error::limit(Limit::Size, format!("a lattice ideal may have at most {MAX_VARIABLES} variables")));
    }
    row.iter()
        .map(|entry| entry.to_i64().filter(|_| entry.bits() <= EXPONENT_BITS.into()).ok_or_else(too_large))
        .collect()
}

/// The polynomial ring of one completion.
pub struct Stage {
    /// Its variables. The other entries of a vector only follow.
    pub variables: Vec<usize>,
    /// The linear forms by which monomials are compared in turn, as variables with their weights.
    pub weights: Vec<Vec<(usize, i64)>>,
    /// Degrees of the variables, from 0 up, for which every binomial is homogeneous.
    pub grading: Vec<f64>,
}

impl Stage {
    pub fn products(&self, vector: &[i64]) -> impl Iterator<Item = i128> {
        let product = |&(variable, weight): &(usize, i64)| i128::from(weight) * i128::from(vector[variable]);
        self.weights.iter().map(move |form| form.iter().map(product).sum())
    }

    /// Turns the vector so that its leading monomial is the positive part. Returns the sign that it had.
    pub fn orient(&self, vector: &mut [i64]) -> i128 {
        let deciding = self.products(vector).find(|&product| product != 0).unwrap_or(0);
        if deciding < 0 {
            vector.iter_mut().for_each(|entry| *entry = -*entry);
        }
        deciding.signum()
    }

    /// The place of the lcm of two leading monomials in the order of the work.
    fn priority(&self, a: &[i64], b: &[i64]) -> (u64, i64) {
        let lcm = self.variables.iter().map(|&variable| (self.grading[variable], a[variable].max(b[variable]).max(0)));
        let (graded, total) =
            lcm.fold((0.0, 0), |(graded, total), (weight, e)| (graded + weight * e as f64, total + e));
        // Degrees that differ by rounding alone should tie.
        (u64::from((graded as f32).to_bits()), total)
    }
}

struct Member {
    vector: Vector,
    lead: Vec<Power>,
    /// The variables of positive degree in the tail.
    graded_tail: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Generator(usize),
    Pair(usize, usize),
}

struct Completion<'a> {
    stage: &'a Stage,
    members: Vec<Member>,
    /// The members whose leading monomials are minimal, each with a bit for the variables in it, modulo 64.
    minimal: Vec<(usize, u64)>,
    trie: Trie,
    queue: BinaryHeap<Reverse<((u64, i64), Task)>>,
    budget: &'a Budget,
}

/// The reduced Gröbner basis of a lattice ideal, from generators of it.
pub fn complete(mut generators: Vec<Vector>, stage: &Stage, budget: &Budget) -> Result<Vec<Vector>> {
    let mut queue = BinaryHeap::new();
    for (k, vector) in generators.iter_mut().enumerate() {
        budget.spend(4 * vector.len() as u64)?;
        stage.orient(vector);
        queue.push(Reverse((stage.priority(vector, vector), Task::Generator(k))));
    }
    let mut state = Completion { stage, members: Vec::new(), minimal: Vec::new(), trie: Trie::new(), queue, budget };
    while let Some(Reverse((_, task))) = state.queue.pop() {
        let mut vector = match task {
            Task::Generator(k) => std::mem::take(&mut generators[k]),
            Task::Pair(a, b) => {
                let mut difference = state.members[a].vector.clone();
                subtract(&mut difference, &state.members[b].vector, 1)?;
                difference
            }
        };
        while stage.orient(&mut vector) != 0 {
            if !state.reduce(&mut vector, 1)? {
                while state.reduce(&mut vector, -1)? {}
                state.insert(vector)?;
                break;
            }
        }
    }
    let minimal = std::mem::take(&mut state.minimal);
    let reduced = |(k, _): (usize, u64)| {
        let mut vector = state.members[k].vector.clone();
        while state.reduce(&mut vector, -1)? {}
        Ok(vector)
    };
    minimal.into_iter().map(reduced).collect()
}

fn subtract(vector: &mut [i64], other: &[i64], factor: i64) -> Result<()> {
    let mut bits = 0;
    for (entry, &other) in vector.iter_mut().zip(other) {
        *entry = entry.saturating_sub(factor.saturating_mul(other));
        bits |= entry.unsigned_abs();
    }
    if bits >> EXPONENT_BITS == 0 { Ok(()) } else { Err(too_large()) }
}

impl Completion<'_> {
    /// Rewrites the positive part of `sign*vector` by one member, as often as it can. Returns whether it could.
    fn reduce(&mut self, vector: &mut [i64], sign: i64) -> Result<bool> {
        let divisor = self.trie.divisor(vector, sign);
        self.budget.spend(std::mem::take(&mut self.trie.steps) + 2 * vector.len() as u64)?;
        let Some(member) = divisor.map(|k| &self.members[k]) else { return Ok(false) };
        let times =
            member.lead.iter().map(|&(variable, exponent)| sign * vector[variable] / exponent).min().unwrap_or(1);
        subtract(vector, &member.vector, sign * times).map(|()| true)
    }

    fn insert(&mut self, vector: Vector) -> Result<()> {
        let (Stage { variables, grading, .. }, new) = (self.stage, self.members.len());
        for partner in self.partners(&vector)? {
            let priority = self.stage.priority(&vector, &self.members[partner].vector);
            self.queue.push(Reverse((priority, Task::Pair(new, partner))));
        }
        let lead: Vec<Power> =
            variables.iter().map(|&j| (j, vector[j])).filter(|&(_, exponent)| exponent > 0).collect();
        let mask = lead.iter().fold(0, |mask, &(variable, _)| mask | 1 << (variable % 64));
        self.budget.spend(self.minimal.len() as u64)?;
        self.minimal.retain(|&(k, other)| {
            let is_multiple = mask & !other == 0 && lead.iter().all(|&(j, e)| e <= self.members[k].vector[j]);
            if is_multiple {
                self.trie.set(&self.members[k].lead, None);
            }
            !is_multiple
        });
        self.minimal.push((new, mask));
        self.trie.set(&lead, Some(new));
        self.budget.reserve((new * (16 * vector.len() + 256) + 40 * self.queue.len()) as f64, "a lattice ideal")?;
        self.budget
            .report("lattice ideal", &[("basis", self.minimal.len() as u64), ("pairs", self.queue.len() as u64)]);
        let graded_tail = variables.iter().copied().filter(|&j| vector[j] < 0 && grading[j] > 0.0).collect();
        self.members.push(Member { vector, lead, graded_tail });
        Ok(())
    }

    /// The members whose pairs with a new vector must be reduced.
    fn partners(&mut self, vector: &[i64]) -> Result<Vec<usize>> {
        // An excess that is a power of one variable rules out most others, so those come first.
        let mut caps = vec![i64::MAX; vector.len()];
        let mut candidates = self.trie.near_divisors(vector, 1, &caps);
        candidates.iter().for_each(|(_, excess)| caps[excess.last] = caps[excess.last].min(excess.degree));
        candidates.retain(|(_, excess)| excess.degree == caps[excess.last]);
        candidates.extend(self.trie.near_divisors(vector, usize::MAX, &caps));
        self.budget.spend(std::mem::take(&mut self.trie.steps) + 16 * candidates.len() as u64)?;
        let is_needed = |member: &Member| {
            member.lead.iter().any(|&(j, _)| vector[j] > 0) && member.graded_tail.iter().all(|&j| vector[j] >= 0)
        };
        // Of pairs with one lcm, one that needs no work is preferred.
        let rank = |(k, Excess { degree, mask, .. }): (usize, Excess)| (degree, is_needed(&self.members[k]), k, mask);
        let mut candidates: Vec<_> = candidates.into_iter().map(rank).collect();
        candidates.sort_unstable();
        candidates.truncate(candidates.iter().rposition(|candidate| candidate.1).map_or(0, |last| last + 1));
        let (mut kept, mut partners) = (Vec::<(u64, &Member)>::new(), Vec::new());
        for (_, is_needed, k, mask) in candidates {
            self.budget.spend(kept.len() as u64)?;
            let member = &self.members[k];
            let divides = |other: &Member| other.lead.iter().all(|&(j, e)| e <= vector[j].max(member.vector[j]));
            if !kept.iter().any(|&(other_mask, other)| other_mask & !mask == 0 && divides(other)) {
                kept.push((mask, member));
                partners.extend(is_needed.then_some(k));
            }
        }
        Ok(partners)
    }
}
