//! Lattices: reduction, shortest and closest vectors, normal forms of integer matrices, and lattice ideals.
//!
//! A lattice is given by integer rows of one length, which may be dependent. Results have no zero rows. Nothing here
//! runs in constant time, so it must not handle secrets. Determinants are [`polynomial::det`](crate::polynomial::det).
//!
//! ```
//! use bombelli::Expr;
//! use bombelli::lattice::{closest_vector, lll};
//!
//! let basis = [[201, 37], [1648, 297]].map(|row| row.map(Expr::from).to_vec());
//! assert_eq!(format!("{:?}", lll(&basis).run()?), "[[1, 32], [40, 1]]");
//! assert_eq!(closest_vector(&basis, &[45.into(), 30.into()]).run()?, [41.into(), 33.into()]);
//! # Ok::<(), bombelli::Error>(())
//! ```

mod options;

use bombelli_arith::{Rationals, Ring};
use bombelli_engine::{Budget, Error, Integer, Rational, Result, Term};
use bombelli_lattice::{self as algorithms, Row};
use bombelli_polynomial::Generators;

pub use options::{ClosestMethod, ClosestOptions, LatticeIdealOptions, LllOptions};

use crate::coefficient_ring::CoefficientRing;
use crate::{Expr, Query};

/// The rows of a matrix, checked.
fn integer_rows(rows: &[Vec<Expr>], budget: &Budget) -> Result<Vec<Row>> {
    let width = rows.first().map_or(0, Vec::len);
    budget.reserve(rows.len() as f64 * width as f64 * size_of::<Integer>() as f64, "a matrix")?;
    let read = |(k, row): (usize, &Vec<Expr>)| {
        if row.len() != width {
            let found = row.len();
            return Err(Error::domain(format!(
                "the rows must have one length, but row 0 has {width} entries and row {k} has {found}"
            )));
        }
        budget.spend(4 * width as u64)?;
        row.iter().map(|entry| entry.integer().cloned()).collect()
    };
    rows.iter().enumerate().map(read).collect()
}

/// Fails unless there is one of `what` for each column.
fn check_width(rows: &[Row], count: usize, what: &str) -> Result<()> {
    match rows.first().map(Vec::len) {
        Some(width) if width != count => {
            Err(Error::domain(format!("the rows have {width} entries, but the number of {what} is {count}")))
        }
        _ => Ok(()),
    }
}

fn vector(row: Row) -> Vec<Expr> {
    Expr::wrap_all(row.into_iter().map(Term::integer))
}

fn matrix(rows: Vec<Row>, budget: &Budget) -> Result<Vec<Vec<Expr>>> {
    rows.into_iter().map(|row| budget.spend(16 * row.len() as u64).map(|()| vector(row))).collect()
}

/// A basis that is proved LLL-reduced: `|mu| <= 51/100`, and Lovász's condition holds for [`delta`](Query::delta).
pub fn lll(basis: &[Vec<Expr>]) -> Query<'_, Vec<Vec<Expr>>, LllOptions> {
    Query::new(move |options: LllOptions, budget| {
        matrix(algorithms::lll(integer_rows(basis, budget)?, &options.lovasz_constant()?, budget)?, budget)
    })
}

/// The answer of [`lll_with_transform`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reduction {
    /// The basis that [`lll`] gives.
    pub basis: Vec<Vec<Expr>>,
    /// For each of its rows, the integer factors by which the given rows add up to it.
    pub transform: Vec<Vec<Expr>>,
}

/// Like [`lll`], with the transformation: `transform=true` in the language.
pub fn lll_with_transform(basis: &[Vec<Expr>]) -> Query<'_, Reduction, LllOptions> {
    Query::new(move |options: LllOptions, budget| {
        let (basis, transform) =
            algorithms::lll_with_transform(&integer_rows(basis, budget)?, &options.lovasz_constant()?, budget)?;
        Ok(Reduction { basis: matrix(basis, budget)?, transform: matrix(transform, budget)? })
    })
}

/// The Gram–Schmidt vectors of the rows, exact and not normalized.
pub fn gram_schmidt(basis: &[Vec<Expr>]) -> Query<'_, Vec<Vec<Expr>>> {
    Query::new(move |(), budget| {
        let vectors = algorithms::gram_schmidt(&integer_rows(basis, budget)?, budget)?;
        Ok(vectors.into_iter().map(|vector| Expr::wrap_all(vector.into_iter().map(Term::number))).collect())
    })
}

/// The Hermite normal form: the basis in echelon form with positive pivots, and entries above a pivot in `[0, pivot)`.
pub fn hnf(basis: &[Vec<Expr>]) -> Query<'_, Vec<Vec<Expr>>> {
    Query::new(move |(), budget| matrix(algorithms::hermite_form(&integer_rows(basis, budget)?, budget)?, budget))
}

/// The nonzero entries of the Smith normal form, ones included. Each divides the next.
pub fn snf(basis: &[Vec<Expr>]) -> Query<'_, Vec<Expr>> {
    Query::new(move |(), budget| algorithms::invariant_factors(integer_rows(basis, budget)?, budget).map(vector))
}

/// A shortest vector that is not zero, with a positive first nonzero entry. The zero lattice is a `domain` error.
pub fn shortest_vector(basis: &[Vec<Expr>]) -> Query<'_, Vec<Expr>> {
    Query::new(move |(), budget| algorithms::shortest_vector(integer_rows(basis, budget)?, budget).map(vector))
}

/// A lattice vector at the least distance from a rational target.
pub fn closest_vector<'a>(basis: &'a [Vec<Expr>], target: &'a [Expr]) -> Query<'a, Vec<Expr>, ClosestOptions> {
    Query::new(move |options: ClosestOptions, budget| {
        let rows = integer_rows(basis, budget)?;
        check_width(&rows, target.len(), "the target's coordinates")?;
        let target: Vec<Rational> = target.iter().map(|entry| entry.rational().cloned()).collect::<Result<_>>()?;
        match options.method {
            ClosestMethod::Exact => algorithms::closest_vector(rows, &target, budget).map(vector),
            ClosestMethod::Babai => algorithms::nearest_plane(&rows, &target, budget).map(vector),
        }
    })
}

/// The squares of the successive minima, rising: for each k, the least squared length of k independent vectors.
pub fn successive_minima(basis: &[Vec<Expr>]) -> Query<'_, Vec<Expr>> {
    Query::new(move |(), budget| algorithms::successive_minima(integer_rows(basis, budget)?, budget).map(vector))
}

/// The reduced Gröbner basis, by rising leading monomial, of the binomials `x^u - x^v` with `u - v` in the lattice.
pub fn lattice_ideal<'a>(basis: &'a [Vec<Expr>], variables: &'a [Expr]) -> Query<'a, Vec<Expr>, LatticeIdealOptions> {
    Query::new(move |options: LatticeIdealOptions, budget| {
        let (rows, names) = (integer_rows(basis, budget)?, Expr::names(variables)?);
        check_width(&rows, names.len(), "variables")?;
        let binomials = bombelli_ideal::toric::lattice_ideal(rows, &options.order.on(names.len(), budget)?, budget)?;
        let generators = Generators::new(names.into_iter().map(Term::variable).collect());
        let write = |binomial| {
            budget.spend(64 * variables.len() as u64)?;
            Ok(Expr::wrap(generators.term(binomial)))
        };
        binomials.iter().map(write).collect()
    })
}

/// The determinant of a square matrix of plain numbers, over Q or modulo a word prime. Otherwise there is none.
pub(crate) fn numeric_determinant(rows: &[Vec<Expr>], ring: &CoefficientRing, budget: &Budget) -> Result<Option<Expr>> {
    let (mut cleared, mut denominators) = (Vec::new(), Vec::new());
    for row in rows {
        let number = |entry: &Expr| entry.node().ok()?.as_number().cloned();
        let Some(numbers) = row.iter().map(number).collect::<Option<Vec<_>>>() else { return Ok(None) };
        let (numerators, denominator) = Rationals::clear_denominators(&numbers);
        budget.spend(row.len() as u64 * (16 + denominator.bits()))?;
        cleared.push(numerators);
        denominators.push(denominator);
    }
    let denominator: Integer = denominators.into_iter().product();
    let value = match ring {
        CoefficientRing::Rational => {
            Some(Term::number(Rational::new(algorithms::determinant(&cleared, budget)?, denominator)))
        }
        CoefficientRing::Word(field) => field
            .divide(&algorithms::determinant_modulo(&cleared, field, budget)?, &field.integer(&denominator))
            .map(Term::integer),
        _ => None,
    };
    Ok(value.map(Expr::wrap))
}
