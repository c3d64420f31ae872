//! The leading terms of a free resolution, which those of a Gröbner basis determine (La Scala and Stillman, "Strategies
//! for computing minimal free resolutions", 1998).
//!
//! In Schreyer's order, the syzygies that lead in the component of a generator have as leading monomials the minimal
//! quotients by it of the earlier generators that lead in the same component as it does.

use std::ops::Range;

use bombelli_engine::{Budget, Result, sort_by_key};
use bombelli_polynomial::Exponents;

use super::vectors::ALWAYS;
use crate::f4::Grading;
use crate::hilbert;
use crate::monomial::{Layout, Monomial};

/// Grades share a matrix until it has this many rows.
const LEAST_ROWS: usize = 64;

/// A generator of a free module, by the leading term of its image.
pub struct Generator {
    pub monomial: Monomial,
    /// The component of that term.
    pub parent: usize,
    /// The leading term that it comes down to in the first module.
    total: Monomial,
    root: usize,
    pub degree: u64,
    grade: u64,
}

/// The generators of each free module. Those with one parent are neighbours.
pub struct Frame<'a> {
    /// On polynomials. It holds every monomial of the resolution.
    pub layout: &'a Layout,
    pub levels: Vec<Vec<Generator>>,
    /// For each generator, those in the next module whose parent it is.
    children: Vec<Vec<Range<usize>>>,
}

/// What the leading monomials in one component are sorted by. For a stable ideal it makes the frame minimal.
pub fn sibling_key(monomial: &[u64], layout: &Layout) -> impl Ord + use<> {
    (layout.degree(monomial), std::cmp::Reverse(layout.sort_key(monomial)))
}

impl<'a> Frame<'a> {
    /// The frame above the sorted `leads` in each component. `grading` is on vectors.
    ///
    /// It stops one module past the number of variables, beyond which nothing bears on a minimal resolution.
    pub fn new(leads: Vec<Vec<Monomial>>, grading: &Grading, layout: &'a Layout, budget: &Budget) -> Result<Self> {
        let (variables, rank) = (layout.order().variables(), leads.len());
        let unit =
            |root| Generator { monomial: layout.one(), parent: 0, total: layout.one(), root, degree: 0, grade: 0 };
        let mut frame = Self { layout, levels: vec![(0..rank).map(unit).collect()], children: Vec::new() };
        let mut leads = leads;
        while leads.iter().any(|own| !own.is_empty()) {
            let (parents, mut level, mut children) = (&frame.levels[frame.children.len()], Vec::new(), Vec::new());
            for (parent, own) in leads.into_iter().enumerate() {
                children.push(level.len()..level.len() + own.len());
                for monomial in own {
                    budget.spend(64 + 4 * (variables + rank) as u64)?;
                    let (total, root) = (layout.product(&monomial, &parents[parent].total)?, parents[parent].root);
                    let exponents: Exponents =
                        layout.exponents(&total).chain((0..rank).map(|k| (k == root).into())).collect();
                    let (degree, grade) = (layout.degree(&total), grading.grade(&exponents));
                    level.push(Generator { monomial, parent, total, root, degree, grade });
                }
            }
            leads = Vec::new();
            for siblings in children.iter().filter(|_| frame.levels.len() <= variables) {
                leads.extend(quotients(&level[siblings.clone()], layout, budget)?);
                budget.reserve(1024.0 * leads.len() as f64, "the frame of a resolution")?;
            }
            frame.levels.push(level);
            frame.children.push(children);
        }
        Ok(frame)
    }

    /// The first generator of module `level` whose leading term divides this term of the module before.
    #[inline]
    pub fn divisor(&self, level: usize, monomial: &[u64], component: usize) -> Option<usize> {
        let mut candidates = self.children[level - 1][component].clone();
        candidates.find(|&k| self.layout.divides(&self.levels[level][k].monomial, monomial))
    }

    /// The variables of which a multiplier needs one for this term to get a [divisor](Self::divisor).
    pub fn lacking(&self, level: usize, monomial: &[u64], component: usize) -> u64 {
        let candidates = &self.levels[level][self.children[level - 1][component].clone()];
        let lacking = |generator: &Generator| match self.layout.excess(&generator.monomial, monomial) {
            0 => ALWAYS,
            // Any one of them is needed, so the lowest bit will do.
            bits => bits & bits.wrapping_neg(),
        };
        candidates.iter().map(lacking).fold(0, |mask, bit| mask | bit)
    }

    /// The `wanted` generators of a module, in parts of one degree that share no grade, by rising degree.
    pub fn parts(&self, level: usize, wanted: &dyn Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let key = |&k: &usize| (self.levels[level][k].degree, self.levels[level][k].grade);
        let mut chosen: Vec<usize> = (0..self.levels[level].len()).filter(|&k| wanted(k)).collect();
        sort_by_key(&mut chosen, key);
        let mut parts: Vec<Vec<usize>> = Vec::new();
        for alike in chosen.chunk_by(|a, b| key(a) == key(b)) {
            match parts.last_mut() {
                Some(part) if key(&part[0]).0 == key(&alike[0]).0 && part.len() + alike.len() <= LEAST_ROWS => {
                    part.extend(alike);
                }
                _ => parts.push(alike.to_vec()),
            }
        }
        parts
    }
}

/// For each of `siblings`, the sorted minimal generators of the quotient by it of the earlier ones.
fn quotients(siblings: &[Generator], layout: &Layout, budget: &Budget) -> Result<Vec<Vec<Monomial>>> {
    let exponents: Vec<Exponents> = siblings.iter().map(|generator| layout.unpack(&generator.monomial)).collect();
    let quotient = |(k, own): (usize, &Exponents)| {
        let over = |earlier: &Exponents| earlier.iter().zip(own).map(|(a, b)| a.saturating_sub(*b)).collect();
        let minimal = hilbert::minimal(exponents[..k].iter().map(over).collect(), budget)?;
        let mut monomials: Vec<Monomial> = minimal.iter().map(|m| layout.pack(m)).collect::<Result<_>>()?;
        sort_by_key(&mut monomials, |monomial| sibling_key(monomial, layout));
        Ok(monomials)
    };
    exponents.iter().enumerate().map(quotient).collect()
}
