//! Monomial orders.

use std::ops::Range;

use bombelli_arith::{Matrix, Rationals, Ring};
use bombelli_engine::{Budget, Error, Integer, Limit, Result};
use bombelli_polynomial::Polynomial;

/// A monomial order on some variables, which are known by their positions.
///
/// A polynomial may have more variables than its order. The others, which come last, are parameters: they belong to the
/// field of coefficients.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Order {
    /// Compared in turn. Each variable has exactly one [`Key::Exponent`].
    keys: Vec<Key>,
    /// The weight of each variable in the degree by which pairs are selected.
    grading: Vec<u64>,
    /// In a module, the variables that stand for the unit vectors. Every term holds exactly one of them, once.
    positions: Range<usize>,
}

/// A quantity by which monomials are compared. It is additive, and never negative.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Weighted(Vec<u64>),
    /// If `reversed`, the smaller exponent makes the greater monomial.
    Exponent {
        variable: usize,
        reversed: bool,
    },
}

/// How the terms of vectors are compared. The first component is the greatest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ModuleOrder {
    /// By position, then by monomial.
    #[default]
    PositionFirst,
    /// By monomial, then by position.
    TermFirst,
}

impl Order {
    fn new(weights: Vec<Vec<u64>>, variables: usize, reversed: bool) -> Self {
        let exponent = |k| Key::Exponent { variable: if reversed { variables - 1 - k } else { k }, reversed };
        let keys = weights.into_iter().map(Key::Weighted).chain((0..variables).map(exponent)).collect();
        Self { keys, grading: vec![1; variables], positions: 0..0 }
    }

    /// The lexicographic order.
    pub fn lex(variables: usize) -> Self {
        Self::new(Vec::new(), variables, false)
    }

    /// By total degree, then lexicographically.
    pub fn grlex(variables: usize) -> Self {
        Self::new(vec![vec![1; variables]], variables, false)
    }

    /// By total degree, then by the smaller exponent of the last variable that differs.
    pub fn grevlex(variables: usize) -> Self {
        Self::new(vec![vec![1; variables]], variables, true)
    }

    /// By the degree in positive `weights`, then as [`grevlex`](Self::grevlex).
    pub(crate) fn weighted_revlex(weights: Vec<u64>) -> Self {
        Self { grading: weights.clone(), ..Self::new(vec![weights.clone()], weights.len(), true) }
    }

    /// The order that compares the products with these rows in turn. A matrix that gives no monomial order is a
    /// `domain` error.
    pub fn of_matrix(rows: &[Vec<Integer>], variables: usize, budget: &Budget) -> Result<Self> {
        if let Some(row) = rows.iter().find(|row| row.len() != variables) {
            let found = row.len();
            return Err(Error::domain(format!(
                "a weight matrix needs a column for each of the {variables} variables, and a row has {found} entries"
            )));
        }
        let mut deciding = Vec::with_capacity(variables);
        for column in 0..variables {
            let first = rows.iter().position(|row| !row[column].is_zero());
            deciding.push(first.filter(|&row| rows[row][column].is_positive()).ok_or_else(|| {
                let column = column + 1;
                Error::domain(format!("the first nonzero entry in column {column} of a weight matrix must be positive"))
            })?);
        }
        let fractions = rows.iter().map(|row| row.iter().map(|weight| Rationals.integer(weight)).collect()).collect();
        if Matrix::new(&Rationals, variables, fractions).reduce(budget)?.len() < variables {
            return Err(Error::domain("a weight matrix needs full column rank, or else distinct monomials tie"));
        }
        // Adding earlier rows changes no comparison, and clears the negative entries.
        let mut cleared: Vec<Vec<Integer>> = Vec::with_capacity(rows.len());
        for row in rows {
            let mut row = row.clone();
            for (column, &earlier) in deciding.iter().enumerate() {
                if row[column].is_negative() {
                    budget.spend(8 * variables as u64)?;
                    let factor = -row[column].div_floor(&cleared[earlier][column]);
                    row.iter_mut().zip(&cleared[earlier]).for_each(|(entry, weight)| entry.add_mul(&factor, weight));
                }
            }
            cleared.push(row);
        }
        let too_large = || Error::limit(Limit::Size, "the weights of a monomial order must stay below 2^62");
        let word = |weight: &Integer| weight.to_u64().filter(|weight| weight >> 62 == 0).ok_or_else(too_large);
        let weights: Vec<Vec<u64>> = cleared.iter().map(|row| row.iter().map(word).collect()).collect::<Result<_>>()?;
        let positive = weights.first().filter(|row| !row.contains(&0)).cloned();
        Ok(Self { grading: positive.unwrap_or_else(|| vec![1; variables]), ..Self::new(weights, variables, false) })
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.grading.len()
    }

    /// The block order on the variables of both, in which this one's come first and decide first. At most one
    /// of them is on vectors.
    #[must_use]
    pub fn then(&self, other: &Self) -> Self {
        let (offset, variables) = (self.variables(), self.variables() + other.variables());
        let keys = self.placed(0, variables).chain(other.placed(offset, variables)).collect();
        let moved = other.positions.start + offset..other.positions.end + offset;
        let positions = if moved.is_empty() { self.positions() } else { moved };
        Self { keys, grading: [&self.grading[..], &other.grading].concat(), positions }
    }

    /// The order on vectors with `rank` components, whose unit vectors are that many more variables.
    #[must_use]
    pub fn on_vectors(&self, rank: usize, module_order: ModuleOrder) -> Self {
        let mut order = self.then(&Self::lex(rank).weightless());
        order.positions = self.variables()..order.variables();
        if module_order == ModuleOrder::PositionFirst {
            order.keys.rotate_right(rank);
        }
        order
    }

    /// The number of variables that are no unit vectors.
    pub(crate) fn ring_variables(&self) -> usize {
        self.variables() - self.positions.len()
    }

    /// This order on polynomials, for the vectors of `other` if that is on vectors. Terms decide first.
    #[must_use]
    pub(crate) fn on_vectors_of(self, other: &Self) -> Self {
        if other.positions.is_empty() { self } else { self.on_vectors(other.positions.len(), ModuleOrder::TermFirst) }
    }

    /// The order on the same polynomials or vectors in which bases are found soonest.
    #[must_use]
    pub(crate) fn standard(&self) -> Self {
        Self::grevlex(self.ring_variables()).on_vectors_of(self)
    }

    /// The same order, with these degrees for the last unit vectors when pairs are selected.
    #[must_use]
    pub(crate) fn with_shifts(mut self, shifts: &[u64]) -> Self {
        self.grading[self.positions.end - shifts.len()..self.positions.end].copy_from_slice(shifts);
        self
    }

    /// The least and the greatest degree of a term in the [grading](Self::grading). They saturate, and are 0 for 0.
    pub(crate) fn degrees<R: Ring>(&self, f: &Polynomial<R>) -> (u64, u64) {
        let degrees = f.terms().map(|(exponents, _)| weigh(&self.grading, exponents.into_iter()));
        degrees.map(|degree| (degree, degree)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
    }

    pub(crate) fn degree<R: Ring>(&self, f: &Polynomial<R>) -> u64 {
        self.degrees(f).1
    }

    pub(crate) fn is_homogeneous<R: Ring>(&self, f: &Polynomial<R>) -> bool {
        let (least, greatest) = self.degrees(f);
        least == greatest
    }

    /// The order on vectors with `count` more components, whose terms are less than all those of the present ones.
    #[must_use]
    pub(crate) fn with_lesser_components(&self, count: usize) -> Self {
        let mut order = self.then(&Self::lex(count).weightless());
        let is_present = (0..order.variables()).map(|variable| u64::from(self.positions.contains(&variable)));
        order.keys.insert(0, Key::Weighted(is_present.collect()));
        order.positions.end = order.variables();
        order
    }

    /// The same order, with variables that do not count when pairs are selected.
    #[must_use]
    pub(crate) fn weightless(self) -> Self {
        Self { grading: vec![0; self.variables()], ..self }
    }

    /// The order with one more variable, for polynomials that it makes homogeneous in the total degree.
    #[must_use]
    pub(crate) fn homogenized(&self) -> Self {
        let mut order = self.then(&Self::lex(1));
        order.grading =
            (0..order.variables()).map(|variable| u64::from(!order.positions.contains(&variable))).collect();
        order
    }

    fn placed(&self, offset: usize, variables: usize) -> impl Iterator<Item = Key> {
        self.keys.iter().map(move |key| match *key {
            Key::Exponent { variable, reversed } => Key::Exponent { variable: variable + offset, reversed },
            Key::Weighted(ref weights) => {
                let mut padded = vec![0; variables];
                padded[offset..][..weights.len()].copy_from_slice(weights);
                Key::Weighted(padded)
            }
        })
    }

    pub(crate) fn keys(&self) -> &[Key] {
        &self.keys
    }

    pub(crate) fn grading(&self) -> &[u64] {
        &self.grading
    }

    pub(crate) fn positions(&self) -> Range<usize> {
        self.positions.clone()
    }

    /// Whether the degree of the [grading](Self::grading) decides first.
    pub(crate) fn is_graded(&self) -> bool {
        matches!(self.keys.first(), Some(Key::Weighted(weights)) if *weights == self.grading)
    }

    /// Whether the monomials in the variables from `first` on are in lexicographic order.
    pub(crate) fn is_lex_from(&self, first: usize) -> bool {
        let matters = |key: &&Key| match key {
            Key::Weighted(weights) => weights[first..].iter().any(|&weight| weight > 0),
            Key::Exponent { variable, .. } => *variable >= first,
        };
        let lex = (first..self.variables()).map(|variable| Key::Exponent { variable, reversed: false });
        first + 1 == self.variables() || self.keys.iter().filter(matters).cloned().eq(lex)
    }

    /// Whether the total degree decides first. F4 is at its best in such an order.
    pub(crate) fn is_by_total_degree(&self) -> bool {
        self.is_graded() && self.grading.iter().all(|&weight| weight <= 1)
    }
}

/// The weighted degree of a monomial. It saturates.
#[inline]
pub(crate) fn weigh(weights: &[u64], exponents: impl Iterator<Item = u64>) -> u64 {
    weights.iter().zip(exponents).fold(0, |sum, (weight, exponent)| sum.saturating_add(weight.saturating_mul(exponent)))
}
