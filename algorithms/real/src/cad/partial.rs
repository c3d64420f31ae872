//! Quantifier elimination by partial cylindrical algebraic decomposition (Collins and Hong, 1991).
//!
//! Only the space of the free variables is decomposed in full, and no cell is lifted once its truth is known. The
//! projection is made on demand: the search above a sample names the polynomials that its answer rests on, and the
//! decomposition is refined by them until no cell asks for more.

use bombelli_engine::term::Quantifier;
use bombelli_engine::{Budget, Result};

use super::basis::{Basis, Slice};
use super::separate;
use super::solution::solution_formula;
use crate::covering::{Covering, Order, Reason};
use crate::formula::{Formula, Poly, Signs, Sparse, Table};
use crate::point::{Fibre, Point};

/// The cylinder above a cell.
pub(super) enum Cylinder {
    /// The formula has this truth value throughout.
    Decided(bool),
    /// The assumption is false throughout.
    Excluded,
    /// The decomposition is still too coarse to tell.
    Open,
    Stack(Stack),
}

pub(super) struct Stack {
    pub cells: Vec<(Slice, Cylinder)>,
    /// For each polynomial of this level that is 0 on the whole stack, its position and its residue.
    pub residues: Vec<(usize, Sparse)>,
}

/// A formula in prenex form.
pub(crate) struct Prenex {
    /// The blocks of quantifiers, the outermost first.
    pub blocks: Vec<(Quantifier, Vec<usize>)>,
    pub matrix: Formula,
}

impl Prenex {
    /// A truth value that, at any point, stays when the free `variable` moves a little: a witness for strict atoms does.
    fn spreading_truth(&self, variable: usize) -> Option<bool> {
        let mut blocks = self.blocks.iter().filter(|(_, block)| !block.is_empty());
        let truth = blocks.next()?.0 == Quantifier::Exists;
        let is_stable = |&(poly, signs): &(&Poly, Signs)| poly.degree(variable) == 0 || signs.contains(0) != truth;
        (blocks.next().is_none() && self.matrix.atoms().iter().all(is_stable)).then_some(truth)
    }

    /// The search above `base`, with the `free` variables first, in the order of the heuristic with this number.
    pub fn covering<'a>(
        &self,
        table: &'a Table,
        free: &[usize],
        heuristic: usize,
        base: Point,
        budget: &'a Budget,
    ) -> Result<Covering<'a>> {
        let blocks: Vec<&[usize]> = [free].into_iter().chain(self.blocks.iter().map(|(_, block)| &block[..])).collect();
        budget.spend(self.matrix.polys().iter().map(Poly::steps).sum::<u64>() * (1 + table.variables as u64 / 8))?;
        let order = Order::choose(&blocks, &self.matrix, heuristic, table.variables);
        let bound = self.blocks.iter().flat_map(|(quantifier, block)| block.iter().map(|_| *quantifier));
        let quantifiers = free.iter().map(|_| Quantifier::Exists).chain(bound).collect();
        Covering::new(table, &self.matrix, order, quantifiers, base, budget)
    }
}

/// A short formula without quantifiers that is equivalent to `prenex` where `assumption` holds.
///
/// `free` lists the free variables of both, and is not empty.
pub(crate) fn eliminate(
    table: &Table,
    prenex: &Prenex,
    assumption: &Formula,
    free: &[usize],
    heuristic: usize,
    budget: &Budget,
) -> Result<Formula> {
    let mut search = prenex.covering(table, free, heuristic, Point::new(table.variables), budget)?;
    let assumed = search.circuit.add(assumption, &search.order, budget)?;
    let order = Order::new(search.order.variables[..free.len()].to_vec(), table.variables);
    let (basis, wanted, base) = (Basis::new(table, order.clone()), Vec::new(), Vec::new());
    let spreading = prenex
        .spreading_truth(order.variables[free.len() - 1])
        .filter(|_| !assumption.mentions(order.variables[free.len() - 1]));
    let mut lifting = Lifting { search, assumed, spreading, basis, wanted, base, budget };
    let mut tree = Cylinder::Open;
    loop {
        tree = lifting.lift(0, Some(&tree))?;
        if lifting.wanted.is_empty() {
            lifting.wanted = separate::missing(table, &lifting.basis, &order, &tree, budget)?;
        }
        if lifting.wanted.is_empty() {
            return solution_formula(table, &lifting.basis, &tree, &prenex.matrix, budget);
        }
        lifting.basis.extend(std::mem::take(&mut lifting.wanted), budget)?;
        budget.report("cad", &[("polynomials", lifting.basis.levels.iter().map(Vec::len).sum::<usize>() as u64)]);
    }
}

struct Lifting<'a> {
    search: Covering<'a>,
    /// The gate of the assumption.
    assumed: usize,
    /// The truth value that passes from a section of the last level to the sectors next to it.
    spreading: Option<bool>,
    basis: Basis<'a>,
    /// The polynomials that some cell needs, and that the basis lacks.
    wanted: Vec<Poly>,
    /// The fibres of the first level, which are the same in every round.
    base: Vec<Fibre>,
    budget: &'a Budget,
}

impl Lifting<'_> {
    /// The cylinder above the present point, which lies in `coarse` of the last round.
    fn lift(&mut self, depth: usize, coarse: Option<&Cylinder>) -> Result<Cylinder> {
        let coarse = match coarse {
            Some(Cylinder::Decided(truth)) => return Ok(Cylinder::Decided(*truth)),
            Some(Cylinder::Excluded) => return Ok(Cylinder::Excluded),
            Some(Cylinder::Stack(stack)) => Some(stack),
            _ => None,
        };
        if let Some(leaf) = self.decide(depth)? {
            return Ok(leaf);
        }
        let budget = self.budget;
        let fibres = if depth == 0 {
            self.base.extend(self.basis.fibres(&self.search.point, self.base.len(), budget)?);
            self.base.clone()
        } else {
            self.basis.fibres(&self.search.point, 0, budget)?
        };
        let slices = self.basis.stack(&mut self.search.point, &fibres, budget)?;
        // The old polynomials come first, so their roots show which old cell holds each new one.
        let old_count = coarse.map_or(0, |stack| stack.cells[0].0.signs.len());
        let is_old_section = |slice: &Slice| slice.roots_of.first().is_some_and(|&k| k < old_count);
        let mut position = 0;
        let mut cells: Vec<(Slice, Cylinder)> = Vec::new();
        let mut holders = Vec::new();
        for slice in slices {
            holders.push(coarse.map(|stack| &stack.cells[position + usize::from(is_old_section(&slice))].1));
            position += 2 * usize::from(is_old_section(&slice));
            cells.push((slice, Cylinder::Open));
        }
        // Sectors are cheap and ask for most of what is needed, so sections wait for a round that wants nothing.
        for k in (0..cells.len()).step_by(2).chain((1..cells.len()).step_by(2)) {
            // A section next to a sector without the truth value that spreads cannot have it, and needs no search.
            let is_last_section = k % 2 == 1 && depth + 1 == self.basis.levels.len();
            if let Some(truth) = self.spreading.filter(|_| is_last_section)
                && [k - 1, k + 1].iter().any(|&next| matches!(cells[next].1, Cylinder::Decided(own) if own != truth))
            {
                cells[k].1 = Cylinder::Decided(!truth);
                continue;
            }
            let (slice, cylinder) = &mut cells[k];
            let is_settled = matches!(holders[k], Some(Cylinder::Decided(_) | Cylinder::Excluded));
            if is_settled {
                *cylinder = self.lift(depth + 1, holders[k])?;
            } else if k % 2 == 0 || self.wanted.is_empty() || matches!(holders[k], Some(Cylinder::Stack(_))) {
                self.search.enter(depth, slice.sample.clone())?;
                self.basis.levels[depth]
                    .iter()
                    .zip(&slice.signs)
                    .for_each(|(p, &sign)| self.search.circuit.learn(p, sign));
                *cylinder = self.lift(depth + 1, holders[k])?;
                self.search.point.pop();
            }
        }
        let residues = fibres.into_iter().enumerate().filter_map(|(k, fibre)| Some((k, fibre.residue?))).collect();
        Ok(Cylinder::Stack(Stack { cells, residues }))
    }

    /// The cylinder above the present point, if it needs no lifting in the free variables.
    fn decide(&mut self, depth: usize) -> Result<Option<Cylinder>> {
        let (search, mut reason) = (&mut self.search, Reason::default());
        let leaf = match search.evaluate(self.assumed, depth, &mut reason)? {
            None => return Ok(None),
            Some(false) => Cylinder::Excluded,
            Some(true) => Cylinder::Decided(match search.evaluate(search.matrix, depth, &mut reason)? {
                Some(truth) => truth,
                None if depth < self.basis.levels.len() => return Ok(None),
                None => {
                    let (truth, found) = search.search(depth, true)?;
                    reason.extend(&found);
                    truth
                }
            }),
        };
        let known = self.wanted.len();
        self.wanted.extend(reason.polys().filter(|poly| !self.basis.contains(poly)).cloned());
        Ok(Some(if self.wanted.len() == known { leaf } else { Cylinder::Open }))
    }
}
