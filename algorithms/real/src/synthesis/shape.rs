//! The search for a small tree of `and` and `or` over atoms that are known only by the rows on which they hold.

use bombelli_engine::{Budget, HashSet, Result};

use super::rows::{Rows, cheap_cover};
use crate::formula::Connective;

/// How many branches a search for a cover may take beyond the greedy one.
const COVER_EFFORT: usize = 60;
/// How many implicants are grown from one row, each from another first atom.
const STARTS: usize = 6;
/// A part with more atoms than this is not made again as a whole.
const MAX_REMADE: usize = 24;

/// Rows by truth value: the false ones, then the true ones.
type Sides = [Rows; 2];

/// The rows on which an atom is surely false, and those on which it is surely true.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Atom(pub Sides);

/// A junction without members is a truth value.
#[derive(Clone, PartialEq)]
pub(super) enum Shape {
    Atom(usize),
    Junction(Connective, Vec<Shape>),
}

impl Shape {
    fn join(connective: Connective, members: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for member in members {
            match member {
                Self::Junction(inner, members) if inner == connective => flat.extend(members),
                other => flat.push(other),
            }
        }
        if flat.len() == 1 { flat.swap_remove(0) } else { Self::Junction(connective, flat) }
    }

    fn size(&self) -> usize {
        match self {
            Self::Atom(_) => 1,
            Self::Junction(_, members) => members.iter().map(Self::size).sum(),
        }
    }

    /// Fewer atoms are better, and then earlier ones.
    fn cost(&self) -> (usize, usize) {
        match self {
            Self::Atom(atom) => (1, *atom),
            Self::Junction(_, members) => members.iter().map(Self::cost).fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1)),
        }
    }
}

/// The side that one member of the junction decides, and the side that takes all members.
fn sides(connective: Connective) -> (usize, usize) {
    (usize::from(connective.decisive()), usize::from(!connective.decisive()))
}

pub(super) struct Synthesis<'a> {
    pub atoms: &'a [Atom],
    pub budget: &'a Budget,
}

impl Synthesis<'_> {
    /// A small shape with the `wanted` truth values.
    pub fn shortest(&self, wanted: &Sides) -> Result<Shape> {
        let mut best: Option<Shape> = None;
        for first in [Connective::And, Connective::Or] {
            for mut shape in [self.make(wanted, first)?, self.cover(wanted, first.dual())?] {
                loop {
                    let better = self.improve(shape.clone(), wanted, true)?;
                    if better.cost() >= shape.cost() {
                        break;
                    }
                    shape = better;
                }
                best = best.into_iter().chain([shape]).min_by_key(Shape::cost);
                // Peeling finds every shape of one or two atoms.
                if let Some(shape) = best.take_if(|shape| shape.size() <= 2) {
                    return Ok(shape);
                }
            }
        }
        Ok(best.expect("there were candidates"))
    }

    /// Those of the `rows` on which `shape` surely has the truth value of `side`.
    fn settles(&self, shape: &Shape, side: usize, rows: &Rows) -> Rows {
        match shape {
            Shape::Atom(atom) => rows & &self.atoms[*atom].0[side],
            Shape::Junction(connective, members) if sides(*connective).0 == side => {
                rows - &members.iter().fold(rows.clone(), |rest, member| &rest - &self.settles(member, side, &rest))
            }
            Shape::Junction(_, members) => {
                members.iter().fold(rows.clone(), |rest, member| self.settles(member, side, &rest))
            }
        }
    }

    /// A shape with the `wanted` truth values, which starts with the `first` connective if atoms can be peeled off.
    fn make(&self, wanted: &Sides, first: Connective) -> Result<Shape> {
        self.budget.spend(100 + 3 * self.atoms.len() as u64 * wanted[0].steps())?;
        for connective in [first, first.dual()] {
            let (some, all) = sides(connective);
            let helps = |atom: &Atom| wanted[all].is_within(&atom.0[all]) && atom.0[some].shared(&wanted[some]) > 0;
            let peeled: Vec<usize> = (0..self.atoms.len()).filter(|&k| helps(&self.atoms[k])).collect();
            if peeled.is_empty() && !wanted[some].is_empty() {
                continue;
            }
            let mut rest = wanted.clone();
            peeled.iter().for_each(|&k| rest[some] = &rest[some] - &self.atoms[k].0[some]);
            let inner = if rest[some].is_empty() { None } else { Some(self.make(&rest, connective.dual())?) };
            let done = inner.as_ref().map(|inner| self.settles(inner, some, &wanted[some]));
            let left = done.map_or_else(|| wanted[some].clone(), |done| &wanted[some] - &done);
            let chosen =
                self.choose(&left, &peeled.iter().map(|&k| (&self.atoms[k].0[some], 1)).collect::<Vec<_>>())?;
            return Ok(Shape::join(connective, chosen.into_iter().map(|k| Shape::Atom(peeled[k])).chain(inner)));
        }
        let covers = [self.cover(wanted, Connective::Or)?, self.cover(wanted, Connective::And)?];
        Ok(covers.into_iter().min_by_key(Shape::cost).expect("there are two"))
    }

    fn choose(&self, target: &Rows, sets: &[(&Rows, usize)]) -> Result<Vec<usize>> {
        let branches = COVER_EFFORT.min(sets.len() * sets.len()) as u64;
        self.budget.spend(sets.len() as u64 * (u64::from(target.count()) + branches * target.steps()))?;
        Ok(cheap_cover(target, sets, COVER_EFFORT))
    }

    /// A junction of junctions of atoms, with common atoms factored out.
    fn cover(&self, wanted: &Sides, connective: Connective) -> Result<Shape> {
        let (some, all) = sides(connective);
        let (mut implicants, mut seen) = (Vec::<(Vec<usize>, Rows)>::new(), HashSet::default());
        let mut rest = wanted[some].clone();
        while let Some(seed) = { rest.members().next() } {
            let mut usable: Vec<usize> =
                (0..self.atoms.len()).filter(|&k| self.atoms[k].0[some].contains(seed)).collect();
            self.budget.spend(2 * usable.len() as u64 * rest.steps())?;
            usable.sort_by_cached_key(|&k| std::cmp::Reverse(self.merit(k, some, &wanted[some], &wanted[all])));
            let mut widest = rest.clone();
            for (start, &first) in usable.iter().enumerate().take(STARTS) {
                let aim = if start % 2 == 0 { &rest } else { &wanted[some] };
                let atoms = self.implicant(first, &usable, some, aim, &wanted[all])?;
                let rows = atoms.iter().fold(wanted[some].clone(), |rows, &k| &rows & &self.atoms[k].0[some]);
                widest = [widest, &rest - &rows].into_iter().min_by_key(Rows::count).expect("there are two");
                if seen.insert(atoms.clone()) {
                    implicants.push((atoms, rows));
                }
            }
            rest = widest;
        }
        let sets: Vec<_> = implicants.iter().map(|(atoms, rows)| (rows, atoms.len().max(1))).collect();
        let chosen = self.choose(&wanted[some], &sets)?;
        Ok(factored(connective, chosen.into_iter().map(|k| implicants[k].0.clone()).collect()))
    }

    /// How well an atom keeps the rows of `aim` on `side`, and puts those of `others` on the other one.
    fn merit(&self, atom: usize, side: usize, aim: &Rows, others: &Rows) -> u64 {
        let rows = &self.atoms[atom].0;
        u64::from(rows[side].shared(aim)) * u64::from(rows[1 - side].shared(others))
    }

    /// Some of the `usable` atoms, none of them needless, that together put all `others` off `side`.
    fn implicant(&self, first: usize, usable: &[usize], side: usize, aim: &Rows, others: &Rows) -> Result<Vec<usize>> {
        let (mut chosen, mut aim, mut rest) = (vec![first], aim.clone(), others.clone());
        loop {
            let last = &self.atoms[chosen[chosen.len() - 1]].0;
            (aim, rest) = (&aim & &last[side], &rest - &last[1 - side]);
            if rest.is_empty() {
                break;
            }
            self.budget.spend(2 * usable.len() as u64 * rest.steps())?;
            let best = usable.iter().map(|&k| (self.merit(k, side, &aim, &rest), std::cmp::Reverse(k))).max();
            let (_, std::cmp::Reverse(next)) =
                best.filter(|&(merit, _)| merit > 0).expect("the signs tell the rows apart");
            chosen.push(next);
        }
        chosen.sort_unstable();
        for k in (0..chosen.len()).rev() {
            let without = chosen.iter().filter(|&&other| other != chosen[k]);
            if without.fold(others.clone(), |rest, &other| &rest - &self.atoms[other].0[1 - side]).is_empty() {
                chosen.remove(k);
            }
        }
        Ok(chosen)
    }

    /// Makes each part again for the rows that its siblings leave to it.
    fn improve(&self, shape: Shape, wanted: &Sides, is_top: bool) -> Result<Shape> {
        let mut best = shape;
        if let Shape::Junction(connective, mut members) = best {
            let (some, _) = sides(connective);
            members.sort_by_key(Shape::cost);
            for k in (0..members.len()).rev() {
                let member = members.remove(k);
                let mut own = wanted.clone();
                self.budget.spend(members.iter().map(Shape::size).sum::<usize>() as u64 * 4 * own[0].steps())?;
                members.iter().for_each(|other| own[some] = &own[some] - &self.settles(other, some, &own[some]));
                if !own[some].is_empty() {
                    members.insert(k, self.improve(member, &own, false)?);
                }
            }
            best = Shape::join(connective, members);
        }
        if !is_top && best.size() <= MAX_REMADE {
            for first in [Connective::And, Connective::Or].into_iter().take(best.size().min(2)) {
                best = [best, self.make(wanted, first)?].into_iter().min_by_key(Shape::cost).expect("there are two");
            }
        }
        Ok(best)
    }
}

/// The junction of `parts`, each of which is the dual junction of its atoms, with common atoms written once.
fn factored(connective: Connective, mut parts: Vec<Vec<usize>>) -> Shape {
    let mut members = Vec::new();
    loop {
        let mut atoms: Vec<usize> = parts.concat();
        atoms.sort_unstable();
        let Some(&[common, _, ..]) = atoms.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len()) else { break };
        let (mut with, without): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| part.contains(&common));
        with.iter_mut().for_each(|part| part.retain(|&atom| atom != common));
        members.push(Shape::join(connective.dual(), [Shape::Atom(common), factored(connective, with)]));
        parts = without;
    }
    members.extend(parts.into_iter().map(|part| Shape::join(connective.dual(), part.into_iter().map(Shape::Atom))));
    Shape::join(connective, members)
}
