//! Short formulas from tables of signs (after Hong, "Simple solution formula construction in cylindrical algebraic
//! decomposition based quantifier elimination", 1992).
//!
//! Atoms that all true rows share, or all false rows, are peeled off first. What is left gets a cheap cover by prime
//! implicants, of the formula or of its negation, whose common atoms are factored out. Then each part is made again for
//! just the rows that depend on it. The result is short, and need not be the shortest.

mod rows;
mod shape;

use bombelli_engine::{Budget, HashMap, HashSet, Result};

use crate::formula::{Formula, Poly, Signs, Table};
use rows::Rows;
use shape::{Atom, Shape, Synthesis};

/// Products of two polynomials are tried as atoms only among this many of the simplest.
const MAX_PAIRED: usize = 12;

/// The signs that irreducible polynomials may have on some sets, and the truth value wanted on each set.
pub(crate) struct Examples {
    pub polys: Vec<Poly>,
    /// A true and a false row have no sign in common for some polynomial.
    pub rows: Vec<(Vec<Signs>, bool)>,
}

impl Examples {
    /// A formula with the wanted truth values. Its atoms may also be the products that are atoms of `source`.
    pub fn formula(&self, table: &Table, source: &Formula, budget: &Budget) -> Result<Formula> {
        let count = self.rows.len();
        let wanted = [false, true].map(|truth| Rows::select(count, |row| self.rows[row].1 == truth));
        if wanted.iter().any(Rows::is_empty) {
            return Ok(table.truth(wanted[0].is_empty() && count > 0));
        }
        let (mut atoms, mut meanings, mut seen) = (Vec::new(), Vec::new(), HashSet::default());
        let columns = self.columns(source);
        for factors in &columns {
            budget.spend(count as u64 * (20 + 4 * factors.len() as u64))?;
            let product =
                |(row, _): &(Vec<Signs>, bool)| factors.iter().fold(Signs::POSITIVE, |signs, &k| signs * row[k]);
            let column: Vec<Signs> = self.rows.iter().map(product).collect();
            for (signs, _) in Signs::RELATIONS.into_iter().filter(|(signs, _)| factors.len() == 1 || *signs != -*signs)
            {
                let atom = Atom([!signs, signs].map(|set| Rows::select(count, |row| column[row].within(set))));
                if atom.0.iter().all(|rows| !rows.is_empty()) && seen.insert(atom.clone()) {
                    atoms.push(atom);
                    meanings.push((factors, signs));
                }
            }
        }
        let shape = Synthesis { atoms: &atoms, budget }.shortest(&wanted)?;
        self.write(&shape, &meanings, table, budget)
    }

    /// The factors of each polynomial that an atom may have, the simplest first.
    fn columns(&self, source: &Formula) -> Vec<Vec<usize>> {
        let mut simple: Vec<usize> = (0..self.polys.len()).collect();
        simple.sort_by_key(|&k| self.polys[k].weight());
        let positions: HashMap<&Poly, usize> = self.polys.iter().zip(0..).collect();
        let given = source.atoms().into_iter().filter(|(poly, _)| poly.factors().len() > 1);
        let given = given.filter_map(|(poly, _)| poly.factors().iter().map(|f| positions.get(f).copied()).collect());
        // A product is offered where it is no longer than its factors, but two bounds on a variable read better.
        let is_bound = |k: usize| self.polys[k].total_degree == 1 && self.polys[k].degrees.len() == 1;
        let is_short = |&(a, b): &(usize, usize)| {
            let (f, g) = (&self.polys[a], &self.polys[b]);
            f.terms.len() * g.terms.len() <= f.terms.len() + g.terms.len()
                && !(is_bound(a) && is_bound(b) && f.degrees == g.degrees)
        };
        let few = &simple[..simple.len().min(MAX_PAIRED)];
        let pairs = few.iter().enumerate().flat_map(|(k, &a)| few[..k].iter().map(move |&b| (a, b))).filter(is_short);
        simple.iter().map(|&k| vec![k]).chain(given).chain(pairs.map(|(a, b)| vec![a, b])).collect()
    }

    fn write(
        &self,
        shape: &Shape,
        meanings: &[(&Vec<usize>, Signs)],
        table: &Table,
        budget: &Budget,
    ) -> Result<Formula> {
        match shape {
            Shape::Atom(atom) => {
                let (factors, signs) = meanings[*atom];
                table.factored_atom(factors.iter().map(|&k| self.polys[k].clone()).collect(), signs, budget)
            }
            Shape::Junction(connective, members) => {
                table.join_images(*connective, members, |member| self.write(member, meanings, table, budget), budget)
            }
        }
    }
}
