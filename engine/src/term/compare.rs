//! Structural hashing, equality and order of terms.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHasher;
use smallvec::{SmallVec, smallvec};

use super::{Op, Term};
use crate::HashSet;
use crate::number::RationalExt;

impl Term {
    /// The hash of the structure. It is computed once for each node, and is never 0.
    fn structural_hash(&self) -> u64 {
        let cached = |term: &Term| term.0.hash.load(Relaxed);
        let mut pending: SmallVec<[&Term; 16]> = smallvec![self];
        while let Some(&term) = pending.last() {
            if cached(term) != 0 {
                pending.pop();
                continue;
            }
            let waiting = pending.len();
            pending.extend(term.args().iter().filter(|arg| cached(arg) == 0));
            if pending.len() == waiting {
                let mut hasher = FxHasher::default();
                term.op().hash(&mut hasher);
                term.args().iter().for_each(|arg| hasher.write_u64(cached(arg)));
                // The fold makes the hash nonlinear, so that regrouping the same leaves changes it.
                let product = u128::from(hasher.finish() ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
                term.0.hash.store(((product >> 64) as u64 ^ product as u64).max(1), Relaxed);
            }
        }
        cached(self)
    }
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.structural_hash());
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        let mut compared = HashSet::default();
        let mut pending: SmallVec<[(&Term, &Term); 16]> = smallvec![(self, other)];
        let mut steps = 0;
        while let Some((a, b)) = pending.pop() {
            steps += 1;
            // Small terms are compared before remembering pairs would pay.
            if a.identity() == b.identity() || steps > 64 && !compared.insert((a.identity(), b.identity())) {
                continue;
            }
            if a.op() != b.op() || a.structural_hash() != b.structural_hash() || a.args().len() != b.args().len() {
                return false;
            }
            pending.extend(a.args().iter().zip(b.args()));
        }
        true
    }
}

impl Eq for Term {}

/// The canonical order: numbers by value, variables in natural order, constants, calls by name, then the rest. Equal
/// operators are ordered by their first differing argument.
impl Ord for Term {
    fn cmp(&self, other: &Self) -> Ordering {
        let (mut a, mut b) = (self, other);
        loop {
            let order = compare_ops(a.op(), b.op());
            if order.is_ne() || a.identity() == b.identity() {
                return order;
            }
            match a.args().iter().zip(b.args()).find(|(x, y)| x != y) {
                Some(differing) => (a, b) = differing,
                None => return a.args().len().cmp(&b.args().len()),
            }
        }
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

fn compare_ops(a: &Op, b: &Op) -> Ordering {
    match (a, b) {
        (Op::Number(a), Op::Number(b)) => a.compare(b),
        (Op::Variable(a), Op::Variable(b)) | (Op::Call(a), Op::Call(b)) => a.cmp(b),
        (Op::Root(a), Op::Root(b)) => a.cmp(b),
        (Op::Function(a), Op::Function(b)) => a.name().cmp(b.name()),
        (Op::Truth(a), Op::Truth(b)) => a.cmp(b),
        (Op::Relation(a), Op::Relation(b)) => a.cmp(b),
        (Op::Quantified(p, x), Op::Quantified(q, y)) => (p, x).cmp(&(q, y)),
        _ => rank(a).cmp(&rank(b)),
    }
}

fn rank(op: &Op) -> u8 {
    match op {
        Op::Number(_) => 0,
        Op::Variable(_) => 1,
        Op::Pi => 2,
        Op::Root(_) => 3,
        Op::Function(_) => 4,
        Op::Call(_) => 5,
        Op::Derivative => 6,
        Op::Pow => 7,
        Op::Mul => 8,
        Op::Div => 9,
        Op::Neg => 10,
        Op::Add => 11,
        Op::Truth(_) => 12,
        Op::Relation(_) => 13,
        Op::Not => 14,
        Op::And => 15,
        Op::Or => 16,
        Op::Implies => 17,
        Op::Iff => 18,
        Op::Quantified(..) => 19,
    }
}

impl Ord for Op {
    fn cmp(&self, other: &Self) -> Ordering {
        compare_ops(self, other)
    }
}

impl PartialOrd for Op {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

// Written out because `Ratio` compares and hashes by its continued fraction, recursing on each partial quotient.
impl PartialEq for Op {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            (Self::Variable(a), Self::Variable(b)) => a == b,
            _ => compare_ops(self, other).is_eq(),
        }
    }
}

impl Eq for Op {}

impl Hash for Op {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u8(rank(self));
        match self {
            Self::Number(value) => (value.numer(), value.denom()).hash(state),
            Self::Variable(name) | Self::Call(name) => name.hash(state),
            Self::Root(root) => root.hash(state),
            Self::Function(function) => function.hash(state),
            Self::Truth(value) => value.hash(state),
            Self::Relation(relation) => relation.hash(state),
            Self::Quantified(quantifier, names) => (quantifier, names).hash(state),
            _ => {}
        }
    }
}
