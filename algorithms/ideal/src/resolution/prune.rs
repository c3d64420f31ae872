//! The minimal resolution inside a free one (Eisenbud, "Commutative Algebra", 20.1).
//!
//! A constant entry of a map pairs a generator of its source with one of its target, and both drop out. The echelon
//! forms of the constant parts find all pairs, which gives the Betti numbers. The minimal maps are Schur complements.

use bombelli_engine::{Budget, Result, sort_by_key};

use super::frame::Frame;
use super::vectors::{Reduction, Role, Rules, Vectors, is_constant, parts, term};
use crate::f4::{Goal, RowField, Sampling};
use crate::monomial::Monomial;
use crate::parallel;

const ECHELON: Goal = Goal::Echelon { sampling: Sampling::Exact, rank: usize::MAX };

/// What becomes of a generator.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Survives,
    /// It is paired with one in the module before.
    Source,
    /// It is paired with one in the next module.
    Target,
}

/// The terms of a column of a minimal map by rising row, and their coefficients.
type Column<E> = (Vec<Monomial>, Vec<E>);

pub struct Pairing<'a> {
    frame: &'a Frame<'a>,
    fates: Vec<Vec<Fate>>,
    /// The generators of each module of the minimal resolution, by rising degree.
    pub survivors: Vec<Vec<usize>>,
}

impl<'a> Pairing<'a> {
    /// `maps` holds the images of the generators of each module but the first.
    pub fn new<F: RowField>(
        field: &F,
        frame: &'a Frame,
        maps: &[Vectors<F::Element>],
        budget: &Budget,
    ) -> Result<Self> {
        let mut fates: Vec<Vec<Fate>> = frame.levels.iter().map(|level| vec![Fate::Survives; level.len()]).collect();
        for level in (2..fates.len()).rev() {
            budget.spend(maps[level - 1].list.iter().map(|vector| 64 + 2 * vector.terms.len() as u64).sum())?;
            let constants = maps[level - 1].filtered(is_constant);
            // The constant parts form a complex, so the columns of targets depend on the others.
            let groups =
                frame.parts(level, &|k| fates[level][k] == Fate::Survives && !constants.list[k].terms.is_empty());
            let pairs = parallel::try_map(groups.len(), 256 * fates[level].len() as u64, &|k| {
                let columns = groups[k].iter().map(|&k| (None, k));
                let found = Reduction::new(field, &constants, columns, Rules::of(&|_| Role::Kept), budget)?
                    .reach(Goal::Pivots)?;
                let pairs =
                    found.rows.iter().filter_map(|row| Some((groups[k][row.origin?], parts(found.term(row.lead)).1)));
                Ok(pairs.collect::<Vec<_>>())
            })?;
            for (source, target) in pairs.into_iter().flatten() {
                (fates[level][source], fates[level - 1][target]) = (Fate::Source, Fate::Target);
            }
        }
        let kept = |level: usize| {
            let mut kept: Vec<usize> = (0..fates[level].len()).filter(|&k| fates[level][k] == Fate::Survives).collect();
            sort_by_key(&mut kept, |&k| frame.levels[level][k].degree);
            kept
        };
        let levels = 0..fates.len().min(frame.layout.order().variables() + 1);
        Ok(Self { frame, survivors: levels.map(kept).take_while(|kept| !kept.is_empty()).collect(), fates })
    }

    /// The columns of the minimal map from module `level`, from those of the `map` on the whole frame.
    pub fn prune<F: RowField>(
        &self,
        field: &F,
        level: usize,
        mut map: Vectors<F::Element>,
        budget: &Budget,
    ) -> Result<Vec<Column<F::Element>>> {
        let (generators, fates) = (&self.frame.levels[level], &self.fates[level]);
        let highest = self.survivors[level].last().map_or(0, |&k| generators[k].degree);
        let start = |fate: &Fate| if *fate == Fate::Source { Role::Dropped } else { Role::Kept };
        let mut roles: Vec<Role> = self.fates[level - 1].iter().map(start).collect();
        for group in self.frame.parts(level, &|k| fates[k] == Fate::Source && generators[k].degree <= highest) {
            let (role, columns) = (|term: &[u64]| roles[parts(term).1], group.iter().map(|&k| (None, k)));
            let found = Reduction::new(field, &map, columns, Rules::of(&role), budget)?.reach(ECHELON)?;
            let leads: Vec<Monomial> = found.rows.iter().map(|row| found.term(row.lead).into()).collect();
            for ((&source, lead), vector) in
                group.iter().zip(&leads).zip(found.led_by(&leads, &field.one(), &mut map.terms))
            {
                (map.list[source], roles[parts(lead).1]) = (vector, Role::CancelledBy(source));
            }
        }
        let places = |level: usize| {
            let mut places = vec![0; self.fates[level].len()];
            self.survivors[level].iter().enumerate().for_each(|(place, &k)| places[k] = place);
            places
        };
        let (rows, places, role) = (places(level - 1), places(level), |term: &[u64]| roles[parts(term).1]);
        let mut columns = vec![Column::default(); self.survivors[level].len()];
        for group in self.frame.parts(level, &|k| fates[k] == Fate::Survives) {
            let found = Reduction::new(field, &map, group.iter().map(|&k| (None, k)), Rules::of(&role), budget)?
                .reach(Goal::Remainders)?;
            for (&k, row) in group.iter().zip(&found.rows) {
                budget.spend(32 * row.columns.len() as u64)?;
                // The columns of the reduction go by component, and the rows of the map by degree first.
                let mut entries: Vec<_> =
                    row.columns.iter().map(|&column| parts(found.term(column))).zip(&row.coefficients).collect();
                sort_by_key(&mut entries, |((monomial, component), _)| (rows[*component], *monomial));
                columns[places[k]] = entries
                    .into_iter()
                    .map(|((monomial, component), c)| (term(monomial, rows[component]), c.clone()))
                    .unzip();
            }
        }
        Ok(columns)
    }
}
