//! Vectors with thousands of components, and their reduction by one another in the matrices of F4.
//!
//! A term is a packed monomial followed by one word, its component. No order on terms is needed: the reducers are sorted
//! by which of them brings in the leading term of which.

use bombelli_engine::{Budget, Result, sort_by_key};

use crate::f4::{Goal, MAP_ENTRIES_PER_TERM, Matrix, Reduced, RowField};
use crate::monomial::{Monomial, Table};

/// A product that has not been looked up yet.
const UNKNOWN: u32 = u32::MAX;
/// The column of a term that is dropped.
const DROPPED: u32 = u32::MAX - 1;

/// Numbers of terms or columns, with a coefficient for each.
#[derive(Clone)]
pub struct Vector<E> {
    pub terms: Vec<u32>,
    pub coefficients: Vec<E>,
}

/// Vectors in one free module.
#[derive(Clone)]
pub struct Vectors<E> {
    pub terms: Table,
    pub list: Vec<Vector<E>>,
}

/// What a reduction does with a term.
#[derive(Clone, Copy)]
pub enum Role {
    Dropped,
    Kept,
    /// It is cancelled by a multiple of this vector, whose first term divides it and has the coefficient 1.
    CancelledBy(usize),
}

/// The role of each term, and a quick way to know most of those that are dropped.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub role: &'a dyn Fn(&[u64]) -> Role,
    /// A mask for each term of the vectors, or none at all. A multiple is dropped unless the mask of its multiplier,
    /// with the bit [`ALWAYS`], meets that of the term.
    pub masks: &'a [u64],
    pub multiplier_mask: &'a dyn Fn(&[u64]) -> u64,
}

/// The bit that the mask of every multiplier has.
pub const ALWAYS: u64 = 1 << 63;

impl<'a> Rules<'a> {
    pub fn of(role: &'a dyn Fn(&[u64]) -> Role) -> Self {
        Self { role, masks: &[], multiplier_mask: &|_| 0 }
    }
}

/// The rows that a reduction gives, and the term in each of their columns.
pub struct Rows<E> {
    pub rows: Vec<Reduced<E>>,
    columns: Vec<Monomial>,
}

pub fn term(monomial: &[u64], component: usize) -> Monomial {
    monomial.iter().copied().chain([component as u64]).collect()
}

/// The monomial and the component of a term.
#[inline]
pub fn parts(term: &[u64]) -> (&[u64], usize) {
    (&term[..term.len() - 1], term[term.len() - 1] as usize)
}

pub fn is_constant(term: &[u64]) -> bool {
    parts(term).0.iter().all(|&word| word == 0)
}

impl<E: Clone> Vectors<E> {
    /// Only the terms that are `wanted`.
    pub fn filtered(&self, wanted: impl Fn(&[u64]) -> bool) -> Self {
        let mut terms = Table::new(self.terms.get(0).len());
        let all = (0..self.terms.count() as u32).map(|number| self.terms.get(number));
        let numbers: Vec<Option<u32>> = all.map(|term| wanted(term).then(|| terms.insert(term).0)).collect();
        let filter = |vector: &Vector<E>| {
            let entries = vector.terms.iter().zip(&vector.coefficients);
            let (terms, coefficients) =
                entries.filter_map(|(&term, c)| Some((numbers[term as usize]?, c.clone()))).unzip();
            Vector { terms, coefficients }
        };
        Self { list: self.list.iter().map(filter).collect(), terms }
    }
}

impl<E> Rows<E> {
    pub fn term(&self, column: u32) -> &[u64] {
        &self.columns[column as usize]
    }

    /// Each row as a vector that starts with 1 times its term in `leads`. Its terms are numbered by `terms`.
    pub fn led_by(self, leads: &[Monomial], one: &E, terms: &mut Table) -> Vec<Vector<E>>
    where
        E: Clone,
    {
        let mut numbers = vec![UNKNOWN; self.columns.len()];
        let vector = |(row, lead): (Reduced<E>, &Monomial)| {
            let first = terms.insert(lead).0;
            let number = |&column: &u32| {
                if numbers[column as usize] == UNKNOWN {
                    numbers[column as usize] = terms.insert(&self.columns[column as usize]).0;
                }
                numbers[column as usize]
            };
            Vector {
                terms: std::iter::once(first).chain(row.columns.iter().map(number)).collect(),
                coefficients: std::iter::once(one.clone()).chain(row.coefficients).collect(),
            }
        };
        self.rows.into_iter().zip(leads).map(vector).collect()
    }
}

/// A matrix under construction. Its columns are numbered as they were met.
pub struct Reduction<'a, F: RowField> {
    field: &'a F,
    vectors: &'a Vectors<F::Element>,
    rules: Rules<'a>,
    budget: &'a Budget,
    products: Table,
    /// The column of each of `products`.
    places: Vec<u32>,
    /// The product in each column, and the vector that cancels it.
    columns: Vec<(u32, Option<usize>)>,
    multipliers: Table,
    /// For each multiplier, its mask, the number of terms in its rows, and the column of its product with each term.
    maps: Vec<(u64, usize, Vec<u32>)>,
    rows: Vec<Vector<F::Element>>,
    bytes: usize,
}

impl<'a, F: RowField> Reduction<'a, F> {
    /// Starts with a row for each of `multiples`: a monomial, if not 1, times one of `vectors`.
    pub fn new<'m>(
        field: &'a F,
        vectors: &'a Vectors<F::Element>,
        multiples: impl Iterator<Item = (Option<&'m [u64]>, usize)>,
        rules: Rules<'a>,
        budget: &'a Budget,
    ) -> Result<Self> {
        let words = vectors.terms.get(0).len();
        let (products, one) = (Table::new(words), vec![0; words - 1]);
        let (multipliers, (places, columns, maps, rows)) = (products.clone(), Default::default());
        let mut this =
            Self { field, vectors, rules, budget, products, places, columns, multipliers, maps, rows, bytes: 0 };
        for (monomial, vector) in multiples {
            let row = this.multiple(&term(monomial.unwrap_or(&one), 0), vector, 0)?;
            this.rows.push(row);
        }
        Ok(this)
    }

    /// The columns of a multiple of a vector, from its term `first` on.
    fn multiple(&mut self, multiplier: &[u64], vector: usize, first: usize) -> Result<Vector<F::Element>> {
        let Vectors { terms, list } = self.vectors;
        let (factors, coefficients) = (&list[vector].terms[first..], &list[vector].coefficients[first..]);
        let (number, is_new) = self.multipliers.insert(multiplier);
        if is_new {
            self.maps.push(((self.rules.multiplier_mask)(multiplier) | ALWAYS, 0, Vec::new()));
        }
        let ((mask, used, map), mut hashed) = (&mut self.maps[number as usize], 0);
        *used += factors.len();
        if map.is_empty() && MAP_ENTRIES_PER_TERM * *used >= terms.count() {
            *map = vec![UNKNOWN; terms.count()];
        }
        let mut row =
            Vector { terms: Vec::with_capacity(factors.len()), coefficients: Vec::with_capacity(factors.len() + 1) };
        for (&factor, coefficient) in factors.iter().zip(coefficients) {
            let mut column = map.get(factor as usize).copied().unwrap_or(UNKNOWN);
            if column == UNKNOWN {
                if self.rules.masks.get(factor as usize).is_some_and(|own| own & *mask == 0) {
                    continue;
                }
                hashed += 1;
                let (product, is_new) = self.products.insert_product(multiplier, terms.get(factor));
                if is_new {
                    let role = (self.rules.role)(self.products.get(product));
                    self.places.push(if matches!(role, Role::Dropped) { DROPPED } else { self.columns.len() as u32 });
                    match role {
                        Role::Dropped => {}
                        Role::Kept => self.columns.push((product, None)),
                        Role::CancelledBy(reducer) => self.columns.push((product, Some(reducer))),
                    }
                }
                column = self.places[product as usize];
                map.get_mut(factor as usize).into_iter().for_each(|slot| *slot = column);
            }
            if column != DROPPED {
                row.terms.push(column);
                row.coefficients.push(coefficient.clone());
            }
        }
        self.bytes += 256 + factors.len() * (24 + size_of::<F::Element>());
        self.budget.reserve((self.bytes + self.products.bytes()) as f64, "a matrix of a resolution")?;
        self.budget.spend((128 + 4 * factors.len() + 32 * hashed) as u64).map(|()| row)
    }

    /// The remainders or their echelon form. The constant terms have the first columns, by rising component.
    pub fn reach(self, goal: Goal) -> Result<Rows<F::Element>> {
        self.finish(goal, false)
    }

    /// For each row, the negative of the combination of vectors that cancels its terms. None may be kept.
    pub fn quotients(self) -> Result<Rows<F::Element>> {
        self.finish(Goal::Remainders, true)
    }

    fn finish(mut self, goal: Goal, with_quotients: bool) -> Result<Rows<F::Element>> {
        // Each column's reducer, and the term for that multiple of it.
        let mut reducers: Vec<Option<(Vector<F::Element>, Monomial)>> = Vec::new();
        while let Some(&(product, reducer)) = self.columns.get(reducers.len()) {
            let row = |vector: usize| {
                let lead = self.vectors.terms.get(self.vectors.list[vector].terms[0]);
                let multiplier: Monomial = self.products.get(product).iter().zip(lead).map(|(a, b)| a - b).collect();
                Ok((self.multiple(&multiplier, vector, 1)?, term(parts(&multiplier).0, vector)))
            };
            reducers.push(reducer.map(row).transpose()?);
        }
        self.budget.spend(self.bytes as u64 / 8)?;
        let sorted = sorted(&reducers.iter().map(|row| row.as_ref().map(|row| &row.0.terms[..])).collect::<Vec<_>>());
        let term_in = |column: usize| self.products.get(self.columns[column].0);
        let mut kept: Vec<usize> = (0..reducers.len()).filter(|&column| reducers[column].is_none()).collect();
        sort_by_key(&mut kept, |&column| (!is_constant(term_in(column)), parts(term_in(column)).1));
        let mut renumbered = vec![0; reducers.len()];
        sorted.iter().chain(&kept).zip(0..).for_each(|(&old, new)| renumbered[old] = new);
        let mut columns: Vec<Monomial> = kept.iter().map(|&column| term_in(column).into()).collect();
        let (mut lists, mut tails) = (Vec::new(), Vec::new());
        let reducers = sorted.iter().filter_map(|&column| reducers[column].take()).map(|(row, tag)| (row, Some(tag)));
        for (Vector { terms, mut coefficients }, tag) in reducers.chain(self.rows.into_iter().map(|row| (row, None))) {
            // A column of its own records how often a reducer is subtracted.
            let own = tag.filter(|_| with_quotients).map(|tag| {
                columns.push(tag);
                coefficients.push(self.field.one());
                (sorted.len() + columns.len() - 1) as u32
            });
            lists.push(terms.iter().map(|&column| renumbered[column as usize]).chain(own).collect());
            tails.push(coefficients);
        }
        let matrix = Matrix::listing(lists.into_iter(), sorted.len(), sorted.len() + columns.len());
        Ok(Rows { rows: self.field.reduce_rows(&matrix, &tails, goal, self.budget)?, columns })
    }
}

/// The columns that have a reducer, each before those in its tail (Kahn, 1962).
fn sorted(tails: &[Option<&[u32]>]) -> Vec<usize> {
    let mut uses = vec![0u32; tails.len()];
    tails.iter().flatten().copied().flatten().for_each(|&column| uses[column as usize] += 1);
    let mut order: Vec<usize> =
        (0..tails.len()).filter(|&column| uses[column] == 0 && tails[column].is_some()).collect();
    let mut next = 0;
    while let Some(&column) = order.get(next) {
        for &later in tails[column].unwrap_or_default() {
            uses[later as usize] -= 1;
            if uses[later as usize] == 0 && tails[later as usize].is_some() {
                order.push(later as usize);
            }
        }
        next += 1;
    }
    order
}
