//! Symbolic preprocessing: which multiples of which polynomials make up a matrix, whatever their coefficients.
//!
//! The tails of a basis draw on few monomials, and a matrix has far fewer multipliers than rows. So a multiplier that
//! is much used gets a map from the numbers of those monomials to columns. Its rows then store nothing of their own, and
//! each product is hashed once.

use std::sync::Arc;

use bombelli_engine::{Budget, Result};

use super::kernel::Columns;
use crate::monomial::{Layout, Leads, Monomial, Table};
use crate::parallel;

/// A multiplier gets a map once that takes at most this many entries for each term in its rows.
pub const MAP_ENTRIES_PER_TERM: usize = 4;
/// The column of a product that is not in the matrix, and of the leading term of a row that has none.
pub const NO_COLUMN: u32 = u32::MAX;

/// The monomials of a list of monic polynomials.
#[derive(Clone, Debug)]
pub struct Supports<'a> {
    layout: &'a Layout,
    /// All that occur in a tail.
    monomials: Table,
    polynomials: Vec<Support>,
}

#[derive(Clone, Debug)]
struct Support {
    lead: Monomial,
    /// The numbers of the other monomials, all below `bound`.
    tail: Arc<[u32]>,
    bound: usize,
}

impl<'a> Supports<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self { layout, monomials: Table::new(layout.words()), polynomials: Vec::new() }
    }

    pub fn push(&mut self, lead: &[u64], tail: &[u64]) {
        let tail = tail.chunks_exact(self.layout.words()).map(|monomial| self.monomials.insert(monomial).0).collect();
        self.push_numbered(lead, tail);
    }

    /// Adds polynomials by their leading column and their other columns, which have these `monomials`.
    pub fn extend<'r>(&mut self, rows: impl Iterator<Item = (u32, &'r [u32])>, monomials: &[u64]) {
        let words = self.layout.words();
        let monomial = |column: u32| &monomials[column as usize * words..][..words];
        let mut numbers = vec![Table::ABSENT; monomials.len() / words];
        for (lead, columns) in rows {
            let number = |&column: &u32| {
                if numbers[column as usize] == Table::ABSENT {
                    numbers[column as usize] = self.monomials.insert(monomial(column)).0;
                }
                numbers[column as usize]
            };
            let tail = columns.iter().map(number).collect();
            self.push_numbered(monomial(lead), tail);
        }
    }

    fn push_numbered(&mut self, lead: &[u64], tail: Arc<[u32]>) {
        let bound = tail.iter().copied().max().map_or(0, |largest| largest as usize + 1);
        self.polynomials.push(Support { lead: lead.into(), tail, bound });
    }

    pub fn count(&self) -> usize {
        self.polynomials.len()
    }

    pub fn lead(&self, polynomial: usize) -> &[u64] {
        &self.polynomials[polynomial].lead
    }

    /// The number of terms after the leading one.
    pub fn length(&self, polynomial: usize) -> usize {
        self.polynomials[polynomial].tail.len()
    }

    pub fn tail(&self, polynomial: usize) -> Vec<u64> {
        self.polynomials[polynomial].tail.iter().flat_map(|&number| self.monomials.get(number)).copied().collect()
    }
}

/// A monomial times a polynomial.
#[derive(Clone, Debug)]
pub struct Row {
    pub polynomial: u32,
    /// The column of the leading term, whose coefficient is 1.
    pub lead: u32,
    /// The map that takes each of `tail` to a column.
    map: u32,
    tail: Arc<[u32]>,
}

impl Row {
    /// The number of terms after the leading one.
    pub fn length(&self) -> usize {
        self.tail.len()
    }
}

/// The number of terms in `rows`.
pub fn terms(rows: &[Row]) -> u64 {
    rows.iter().map(|row| 1 + row.length() as u64).sum()
}

/// Rows to reduce, and the reducers that they need.
///
/// The columns that have a reducer come first, and then the free ones. In each part the monomials fall.
#[derive(Debug)]
pub struct Matrix {
    /// One for each of the first columns.
    pub reducers: Vec<Row>,
    pub rows: Vec<Row>,
    pub columns: usize,
    maps: Vec<Vec<u32>>,
}

impl Matrix {
    /// The matrix of polynomials that list their columns: first the tails of so many `reducers`, and then whole rows.
    pub fn listing(lists: impl Iterator<Item = Arc<[u32]>>, reducers: usize, columns: usize) -> Self {
        let lead = |k: u32| if (k as usize) < reducers { k } else { NO_COLUMN };
        let mut all: Vec<Row> =
            (0..).zip(lists).map(|(k, tail)| Row { polynomial: k, lead: lead(k), map: 0, tail }).collect();
        let rows = all.split_off(reducers);
        Self { reducers: all, rows, columns, maps: vec![(0..columns as u32).collect()] }
    }

    /// The columns of the tail of a row.
    #[inline(always)]
    pub fn columns_of<'a>(&'a self, row: &'a Row) -> Columns<'a, impl Fn(u32) -> u32> {
        let map = &self.maps[row.map as usize][..];
        Columns(&row.tail, move |entry| map[entry as usize])
    }

    /// The matrix with only these rows, and only the reducers that they can reach. The free columns stay as they are.
    pub fn restricted(mut self, rows: &[usize]) -> Self {
        self.rows = rows.iter().map(|&row| self.rows[row].clone()).collect();
        let (mut reached, mut used) = (vec![false; self.columns], vec![false; self.maps.len()]);
        let mut visit = |row: &Row, reached: &mut [bool]| {
            used[row.map as usize] = true;
            reached[row.lead as usize] = true;
            let map = &self.maps[row.map as usize];
            row.tail.iter().for_each(|&entry| reached[map[entry as usize] as usize] = true);
        };
        self.rows.iter().for_each(|row| visit(row, &mut reached));
        let (mut reducers, mut renumbered) = (Vec::new(), vec![NO_COLUMN; self.columns]);
        for (column, reducer) in self.reducers.iter().enumerate() {
            if reached[column] {
                visit(reducer, &mut reached);
                renumbered[column] = reducers.len() as u32;
                reducers.push(reducer.clone());
            }
        }
        renumbered[self.reducers.len()..].iter_mut().zip(reducers.len() as u32..).for_each(|(slot, new)| *slot = new);
        self.maps.iter_mut().zip(used).filter(|(_, used)| !used).for_each(|(map, _)| *map = Vec::new());
        self.columns -= self.reducers.len() - reducers.len();
        self.reducers = reducers;
        self.renumber(&renumbered);
        self
    }

    fn renumber(&mut self, new: &[u32]) {
        let change = |column: &mut u32| *column = *new.get(*column as usize).unwrap_or(&NO_COLUMN);
        self.rows.iter_mut().chain(&mut self.reducers).for_each(|row| change(&mut row.lead));
        let entries = self.maps.iter().map(|map| map.len() as u64).sum::<u64>();
        parallel::for_each(&mut self.maps, entries / 2, &|map| map.iter_mut().for_each(change));
    }
}

/// The polynomials that may serve as reducers. The shortest that fits is taken, which keeps matrices sparse.
pub struct Reducers<'a> {
    members: Vec<usize>,
    leads: Leads<'a>,
}

impl<'a> Reducers<'a> {
    pub fn new(supports: &Supports<'a>, members: impl Iterator<Item = usize>, budget: &Budget) -> Result<Self> {
        let mut members: Vec<usize> = members.collect();
        budget.spend(64 * members.len() as u64)?;
        members.sort_by_key(|&member| supports.length(member));
        Ok(Self { leads: Leads::new(supports.layout, members.iter().map(|&member| supports.lead(member))), members })
    }
}

/// A matrix under construction. Until the end, its columns are numbered as they were met.
pub struct MatrixBuilder<'a> {
    supports: &'a Supports<'a>,
    budget: &'a Budget,
    monomials: Table,
    /// The reducer of each column that has one so far.
    reducers: Vec<Option<Row>>,
    rows: Vec<Row>,
    multipliers: Table,
    /// For each multiplier, the number of terms in its rows, and its map.
    maps: Vec<(usize, Vec<u32>)>,
    /// How many column numbers are stored, in maps and in rows.
    entries: usize,
}

impl<'a> MatrixBuilder<'a> {
    pub fn new(supports: &'a Supports<'a>, budget: &'a Budget) -> Self {
        let table = Table::new(supports.layout.words());
        let (reducers, rows, maps) = Default::default();
        Self { supports, budget, monomials: table.clone(), reducers, rows, multipliers: table, maps, entries: 0 }
    }

    /// Adds a polynomial as a row to reduce.
    pub fn add_row(&mut self, polynomial: usize) -> Result<()> {
        let lead = self.monomials.insert(self.supports.lead(polynomial)).0;
        let row = self.multiple(polynomial, &self.supports.layout.one())?;
        self.rows.push(Row { lead, ..row });
        Ok(())
    }

    /// Adds the multiple of a member of the basis that leads with `lead`. The first at each column is its reducer.
    pub fn add_member(&mut self, polynomial: usize, lead: &[u64]) -> Result<()> {
        let multiplier = self.supports.layout.quotient(lead, self.supports.lead(polynomial));
        let row = Row { lead: self.monomials.insert(lead).0, ..self.multiple(polynomial, &multiplier)? };
        self.reducers.resize(self.monomials.count(), None);
        match &mut self.reducers[row.lead as usize] {
            Some(_) => self.rows.push(row),
            vacant => *vacant = Some(row),
        }
        Ok(())
    }

    /// Adds a multiple of the tail of a polynomial as a row to reduce.
    pub fn add_tail(&mut self, polynomial: usize, multiplier: &[u64]) -> Result<()> {
        self.multiple(polynomial, multiplier).map(|row| self.rows.push(row))
    }

    /// The row of a multiple, without its leading term. Map 0 is for rows that list their own columns.
    fn multiple(&mut self, polynomial: usize, multiplier: &[u64]) -> Result<Row> {
        let (Support { tail, bound, .. }, known) = (&self.supports.polynomials[polynomial], self.monomials.count());
        let (number, is_new) = self.multipliers.insert(multiplier);
        if is_new {
            self.maps.push((0, Vec::new()));
        }
        let ((terms, map), mut hashed) = (&mut self.maps[number as usize], 0);
        let mut column = |factor: u32| {
            hashed += 1;
            self.monomials.insert_product(multiplier, self.supports.monomials.get(factor)).0
        };
        *terms += tail.len();
        let (map, tail) = if MAP_ENTRIES_PER_TERM * *terms < *bound {
            self.entries += tail.len();
            (0, tail.iter().map(|&factor| column(factor)).collect())
        } else {
            self.entries += bound.saturating_sub(map.len());
            map.resize(map.len().max(*bound), NO_COLUMN);
            for &factor in &tail[..] {
                if map[factor as usize] == NO_COLUMN {
                    map[factor as usize] = column(factor);
                }
            }
            (number + 1, Arc::clone(tail))
        };
        self.supports.layout.check(self.monomials.keys_from(known))?;
        self.budget.spend((128 + tail.len() + (4 + 2 * multiplier.len()) * hashed) as u64)?;
        Ok(Row { polynomial: polynomial as u32, lead: NO_COLUMN, map, tail })
    }

    /// Finds a reducer for each monomial that has one. Returns the matrix, and the monomials of its free columns.
    pub fn finish(mut self, Reducers { members, leads }: &Reducers) -> Result<(Matrix, Vec<u64>)> {
        let mut searched = 0;
        while searched < self.monomials.count() {
            self.reducers.resize(self.monomials.count(), None);
            let count = (self.monomials.count() - searched).min(1 << 14);
            let steps = count as u64 * (leads.search_cost() / 2 + 128);
            self.budget.spend(steps)?;
            let divisors = parallel::map(count, steps / 4, &|k| match self.reducers[searched + k] {
                Some(_) => None,
                None => leads.divisor(self.monomials.get((searched + k) as u32)),
            });
            for (column, divisor) in (searched as u32..).zip(divisors) {
                if let Some(divisor) = divisor {
                    self.add_member(members[divisor], &Monomial::from(self.monomials.get(column)))?;
                }
            }
            searched += count;
            // A column takes its reducer, and a cache line of sums for each thread.
            self.budget
                .reserve((4 * self.entries + 256 * searched + self.monomials.bytes()) as f64, "a matrix of F4")?;
        }
        Ok(self.sorted())
    }

    fn sorted(self) -> (Matrix, Vec<u64>) {
        let Self { supports, monomials, mut reducers, rows, maps, .. } = self;
        let (layout, columns) = (supports.layout, 0..monomials.count() as u32);
        let (with_reducer, free): (Vec<u32>, Vec<u32>) = columns.clone().partition(|&k| reducers[k as usize].is_some());
        let (with_reducer, free) =
            (layout.falling(monomials.keys_from(0), with_reducer), layout.falling(monomials.keys_from(0), free));
        let mut renumbered = vec![0; columns.len()];
        with_reducer.iter().chain(&free).zip(0..).for_each(|(&old, new)| renumbered[old as usize] = new);
        let mut matrix = Matrix {
            reducers: with_reducer.iter().filter_map(|&old| reducers[old as usize].take()).collect(),
            rows,
            columns: columns.len(),
            maps: std::iter::once(columns.collect()).chain(maps.into_iter().map(|(_, map)| map)).collect(),
        };
        matrix.renumber(&renumbered);
        (matrix, free.iter().flat_map(|&old| monomials.get(old)).copied().collect())
    }
}
