//! Symbolic preprocessing: which multiples of which polynomials make up a matrix, whatever their coefficients.
//!
//! Members that come out of one matrix often have the same monomials after their leading one. Such a tail is stored
//! once, and its product with a multiplier is looked up once for all the rows that share it.

use std::hash::BuildHasher;

use bombelli_engine::{Budget, HashMap, Result};
use smallvec::SmallVec;

use crate::monomial::{Layout, Leads, Monomial, Table};
use crate::parallel;

/// Threads look up about this many products before the new ones among them are entered.
const BATCH_TERMS: usize = 1 << 16;
/// The steps for looking up one word of a product.
const LOOKUP_STEPS: u64 = 3;
/// The column of the leading term of a row that has none.
pub const NO_COLUMN: u32 = u32::MAX;

/// The monomials of a list of monic polynomials.
#[derive(Clone, Debug)]
pub struct Supports<'a> {
    layout: &'a Layout,
    /// Each polynomial's leading monomial, and the number of its tail.
    polynomials: Vec<(Monomial, usize)>,
    tails: Vec<Vec<u64>>,
    tail_by_hash: HashMap<u64, usize>,
}

impl<'a> Supports<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self { layout, polynomials: Vec::new(), tails: Vec::new(), tail_by_hash: HashMap::default() }
    }

    pub fn push(&mut self, lead: &[u64], tail: &[u64]) {
        let hash = self.tail_by_hash.hasher().hash_one(tail);
        let number = self.tail_by_hash.entry(hash).or_insert(self.tails.len());
        if self.tails.get(*number).is_none_or(|known| known != tail) {
            *number = self.tails.len();
            self.tails.push(tail.to_vec());
        }
        self.polynomials.push((lead.into(), *number));
    }

    pub fn count(&self) -> usize {
        self.polynomials.len()
    }

    pub fn lead(&self, polynomial: usize) -> &[u64] {
        &self.polynomials[polynomial].0
    }

    pub fn tail(&self, polynomial: usize) -> &[u64] {
        &self.tails[self.polynomials[polynomial].1]
    }
}

/// A monomial times a polynomial.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub polynomial: u32,
    /// The column of the leading term, whose coefficient is 1.
    pub lead: u32,
    /// The number of the list that holds the columns of the tail.
    pub pattern: u32,
}

/// Rows to reduce, and the reducers that they need.
///
/// The columns that have a reducer come first, and then the free ones. In each part the monomials fall.
#[derive(Debug)]
pub struct Matrix {
    /// One for each of the first columns.
    pub reducers: Vec<Row>,
    pub rows: Vec<Row>,
    pub patterns: Vec<Vec<u32>>,
    pub columns: usize,
}

impl Matrix {
    pub fn pattern(&self, row: &Row) -> &[u32] {
        &self.patterns[row.pattern as usize]
    }

    /// The number of terms in `rows`.
    pub fn terms(&self, rows: &[Row]) -> u64 {
        rows.iter().map(|row| 1 + self.pattern(row).len() as u64).sum()
    }

    /// The matrix with only these rows, and only the reducers that they can reach. The free columns stay as they are.
    pub fn restricted(mut self, rows: &[usize]) -> Self {
        let rows: Vec<Row> = rows.iter().map(|&row| self.rows[row]).collect();
        let (mut reached, mut used) = (vec![false; self.columns], vec![false; self.patterns.len()]);
        let mut visit = |row: &Row, reached: &mut [bool]| {
            if let Some(lead) = reached.get_mut(row.lead as usize) {
                *lead = true;
            }
            if !std::mem::replace(&mut used[row.pattern as usize], true) {
                self.patterns[row.pattern as usize].iter().for_each(|&column| reached[column as usize] = true);
            }
        };
        rows.iter().for_each(|row| visit(row, &mut reached));
        let (mut reducers, mut renumbered) = (Vec::new(), vec![NO_COLUMN; self.columns]);
        for (column, reducer) in self.reducers.iter().enumerate() {
            if reached[column] {
                visit(reducer, &mut reached);
                renumbered[column] = reducers.len() as u32;
                reducers.push(*reducer);
            }
        }
        renumbered[self.reducers.len()..].iter_mut().zip(reducers.len() as u32..).for_each(|(slot, new)| *slot = new);
        self.patterns.iter_mut().zip(used).filter(|(_, used)| !used).for_each(|(pattern, _)| *pattern = Vec::new());
        let columns = self.columns - self.reducers.len() + reducers.len();
        (self.reducers, self.rows, self.columns) = (reducers, rows, columns);
        self.renumber(&renumbered);
        self
    }

    fn renumber(&mut self, new: &[u32]) {
        for row in self.rows.iter_mut().chain(&mut self.reducers).filter(|row| row.lead != NO_COLUMN) {
            row.lead = new[row.lead as usize];
        }
        let terms = self.patterns.iter().map(|pattern| pattern.len() as u64).sum();
        let change = |pattern: &mut Vec<u32>| pattern.iter_mut().for_each(|column| *column = new[*column as usize]);
        parallel::for_each(&mut self.patterns, terms, &change);
    }
}

/// A matrix under construction. Until the end, its columns are numbered as they were met.
pub struct MatrixBuilder<'a> {
    supports: &'a Supports<'a>,
    monomials: Table,
    /// The reducer of each column that has one so far.
    reducers: Vec<Option<Row>>,
    rows: Vec<Row>,
    /// For each pattern, its multiplier followed by the number of its tail.
    products: Table,
    patterns: Vec<Vec<u32>>,
    terms: usize,
}

impl<'a> MatrixBuilder<'a> {
    pub fn new(supports: &'a Supports<'a>) -> Self {
        let words = supports.layout.words();
        let (monomials, products) = (Table::new(words), Table::new(words + 1));
        Self { supports, monomials, reducers: Vec::new(), rows: Vec::new(), products, patterns: Vec::new(), terms: 0 }
    }

    /// Adds the multiple of a polynomial that has the leading monomial `lead`.
    pub fn add_row(&mut self, polynomial: usize, lead: &[u64]) {
        let row = self.multiple(polynomial, lead);
        self.rows.push(row);
    }

    /// Like [`add_row`](Self::add_row), for a member of the basis: the first row at each column is its reducer.
    pub fn add_member(&mut self, polynomial: usize, lead: &[u64]) {
        let row = self.multiple(polynomial, lead);
        match &mut self.reducers[row.lead as usize] {
            Some(_) => self.rows.push(row),
            vacant => *vacant = Some(row),
        }
    }

    /// Adds a multiple of the tail of a polynomial.
    pub fn add_tail(&mut self, polynomial: usize, multiplier: &[u64]) {
        let pattern = self.pattern(polynomial, multiplier);
        self.rows.push(Row { polynomial: polynomial as u32, lead: NO_COLUMN, pattern });
    }

    fn multiple(&mut self, polynomial: usize, lead: &[u64]) -> Row {
        let multiplier = self.supports.layout.quotient(lead, self.supports.lead(polynomial));
        Row { polynomial: polynomial as u32, lead: self.column(lead), pattern: self.pattern(polynomial, &multiplier) }
    }

    fn pattern(&mut self, polynomial: usize, multiplier: &[u64]) -> u32 {
        let tail = self.supports.polynomials[polynomial].1 as u64;
        self.products.insert(&multiplier.iter().copied().chain([tail]).collect::<SmallVec<[u64; 8]>>()).0
    }

    fn column(&mut self, monomial: &[u64]) -> u32 {
        let (column, is_new) = self.monomials.insert(monomial);
        if is_new {
            self.reducers.push(None);
        }
        column
    }

    /// Finds a reducer for every monomial that one of `leads` divides. Returns the matrix, and the monomials of its
    /// free columns. Lead `k` belongs to polynomial `members[k]`.
    pub fn finish(mut self, leads: &Leads, members: &[usize], budget: &Budget) -> Result<(Matrix, Vec<u64>)> {
        let mut searched = 0;
        while self.patterns.len() < self.products.count() || searched < self.monomials.count() {
            self.multiply_batch(budget)?;
            let count = self.monomials.count() - searched;
            let steps = count as u64 * (leads.search_cost() + 128);
            budget.spend(steps)?;
            let divisors = parallel::map(count, steps / 4, &|k| match self.reducers[searched + k] {
                Some(_) => None,
                None => leads.divisors(self.monomials.get((searched + k) as u32)).next_back(),
            });
            for (column, divisor) in (searched..).zip(divisors) {
                if let Some(divisor) = divisor {
                    self.add_member(members[divisor], &Monomial::from(self.monomials.get(column as u32)));
                }
            }
            searched += count;
            // The sums of the row reduction, for each thread, outweigh all else that a column takes.
            budget.reserve((4 * self.terms + 256 * searched + self.monomials.bytes()) as f64, "a matrix of F4")?;
        }
        Ok(self.sorted())
    }

    /// The multiplier and the tail of a pattern.
    fn factors(&self, pattern: usize) -> (&[u64], &'a [u64]) {
        let (tail, multiplier) = self.products.get(pattern as u32).split_last().expect("the key ends in the tail");
        (multiplier, &self.supports.tails[*tail as usize])
    }

    /// Finds the columns of the next few patterns.
    fn multiply_batch(&mut self, budget: &Budget) -> Result<()> {
        let (layout, first) = (self.supports.layout, self.patterns.len());
        // While the table is young most products are new, and threads would look them up in vain.
        let (mut count, mut words, limit) = (0, 0, BATCH_TERMS.min(self.terms / 4 + 1) * layout.words());
        while first + count < self.products.count() && words < limit {
            words += self.factors(first + count).1.len();
            count += 1;
        }
        let steps = LOOKUP_STEPS * words as u64;
        budget.spend(steps + 64 * count as u64)?;
        let found = parallel::map(count, steps, &|k| {
            let (multiplier, tail) = self.factors(first + k);
            let pattern = self.monomials.find_products(multiplier, tail);
            (pattern.contains(&Table::ABSENT), pattern)
        });
        for (has_gaps, mut pattern) in found {
            if has_gaps {
                let (multiplier, tail) = self.factors(self.patterns.len());
                let multiplier = Monomial::from(multiplier);
                for (column, monomial) in pattern.iter_mut().zip(tail.chunks_exact(layout.words())) {
                    if *column == Table::ABSENT {
                        *column = self.column(&layout.product(&multiplier, monomial)?);
                    }
                }
            }
            self.terms += pattern.len();
            self.patterns.push(pattern);
        }
        Ok(())
    }

    fn sorted(self) -> (Matrix, Vec<u64>) {
        let Self { supports, monomials, reducers, rows, patterns, .. } = self;
        let layout = supports.layout;
        // The first word settles most comparisons.
        let key =
            |column: u32| (reducers[column as usize].is_none(), !layout.sort_key(monomials.get(column))[0], column);
        let mut order: Vec<(bool, u64, u32)> = (0..monomials.count() as u32).map(key).collect();
        order.sort_unstable_by(|a, b| {
            (a.0, a.1).cmp(&(b.0, b.1)).then_with(|| layout.compare(monomials.get(b.2), monomials.get(a.2)))
        });
        let mut renumbered = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&(.., old), new)| renumbered[old as usize] = new);
        let reducers: Vec<Row> = order.iter().map_while(|&(.., old)| reducers[old as usize]).collect();
        let free = order[reducers.len()..].iter().flat_map(|&(.., old)| monomials.get(old)).copied().collect();
        let mut matrix = Matrix { reducers, rows, patterns, columns: order.len() };
        matrix.renumber(&renumbered);
        (matrix, free)
    }
}
