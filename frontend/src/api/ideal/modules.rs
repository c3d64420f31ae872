//! Relations among generators, and the invariants of graded modules.

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Error, Result, Term, parallel};
use bombelli_ideal::{Ground, Map, Series, cleared};
use bombelli_polynomial::{Generators, Polynomial};

use super::space::{Input, Space, in_space};
use super::{BasisOptions, Element, elements};
use crate::{Expr, Query, Value};

/// The basis of the module of the vectors whose products with `generators` add up to 0.
pub fn syzygies<'a, T: Element>(generators: &'a [T], variables: &'a [Expr]) -> Query<'a, Vec<Vec<Expr>>, BasisOptions> {
    fn work(input: &Input, options: &BasisOptions, budget: &Budget) -> Result<Vec<Vec<Expr>>> {
        in_space!(input, options.ring.coefficients, budget, space => {
            let (ideal, factors) = (space.generated(cleared(&space.elements, budget)?), space.with_rank(Some(input.elements.len())));
            let (order, target) = (space.order(&options.ring)?, factors.order(&options.ring)?);
            factors.write_basis(&ideal.syzygies(&order, &target, options.strategy(), budget)?)
        })
    }
    Query::new(move |options, budget| work(&Input::new(generators, variables)?, &options, budget))
}

/// Some of `generators`, expanded and in their order, that generate the same and of which none can be dropped. If they
/// are homogeneous, no fewer elements do.
pub fn minimal_generators<'a, T: Element>(
    generators: &'a [T],
    variables: &'a [Expr],
) -> Query<'a, Vec<T>, BasisOptions> {
    fn work(input: &Input, options: &BasisOptions, budget: &Budget) -> Result<Vec<Vec<Expr>>> {
        in_space!(input, options.ring.coefficients, budget, space => {
            let kept = space.ideal(0).minimal_generators(&space.order(&options.ring)?, options.strategy(), budget)?;
            kept.into_iter().map(|k| space.write_components(&space.elements[k])).collect()
        })
    }
    Query::new(move |options, budget| work(&Input::new(generators, variables)?, &options, budget).map(elements))
}

/// The answer of [`solve_linear`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinearSolution {
    /// One solution.
    pub solution: Vec<Expr>,
    /// The basis of the module of the differences of solutions.
    pub kernel: Vec<Vec<Expr>>,
}

/// The vectors of polynomials whose product with the matrix of these `rows` is `right`, if there are any.
pub fn solve_linear<'a>(
    rows: &'a [Vec<Expr>],
    right: &'a [Expr],
    variables: &'a [Expr],
) -> Query<'a, Option<LinearSolution>, BasisOptions> {
    Query::new(move |options: BasisOptions, budget| {
        let width = rows.first().map_or(0, Vec::len);
        if let Some(other) = rows.iter().map(Vec::len).find(|&length| length != width) {
            return Err(Error::domain(format!("the rows must have one length, and they have {width} and {other}")));
        } else if rows.len() != right.len() {
            let (rows, right) = (rows.len(), right.len());
            return Err(Error::domain(format!(
                "the right side needs an entry for each of {rows} rows, and it has {right}"
            )));
        }
        let mut columns: Vec<Vec<Expr>> = (0..width).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect();
        columns.push(if rows.is_empty() { vec![Expr::from(0)] } else { right.to_vec() });
        let input = &Input::new(&columns, variables)?;
        in_space!(input, options.ring.coefficients, budget, space => {
            let (mut columns, ring, factors) = (cleared(&space.elements, budget)?, space.with_rank(None), space.with_rank(Some(width)));
            let (right, order, target) = (columns.remove(width), space.order(&options.ring)?, factors.order(&options.ring)?);
            let found = space.generated(columns).solve_linear(&right, &order, &target, options.strategy(), budget)?;
            let Some(found) = found else { return Ok(None) };
            let solution = found.factors.iter().map(|f| ring.write(f)).collect::<Result<_>>()?;
            Ok(Some(LinearSolution { solution, kernel: factors.write_basis(&found.kernel)? }))
        })
    })
}

/// The Hilbert series in `t` of the quotient by homogeneous `generators`, in lowest terms over a power of `1 - t`. Unit
/// vectors have degree 0.
pub fn hilbert_series<'a, T: Element>(
    generators: &'a [T],
    variables: &'a [Expr],
    t: &'a Expr,
) -> Query<'a, Expr, BasisOptions> {
    fn work(input: &Input, t: &Expr, options: &BasisOptions, budget: &Budget) -> Result<Expr> {
        let t = Term::variable(t.name()?.clone());
        let Series { numerator, dimension } = in_space!(input, options.ring.coefficients, budget, space => {
            space.ideal(0).hilbert_series(&space.order(&options.ring)?, options.strategy(), budget)?
        });
        let write = |f: &Polynomial<Integers>| Generators::new(vec![t.clone()]).term(f);
        let factor = Term::sum([Term::integer(1), t.clone().negated()]);
        Ok(Expr::wrap(match dimension {
            0 => write(&numerator),
            _ => write(&numerator).over(factor.power(Term::integer(dimension))),
        }))
    }
    Query::new(move |options, budget| work(&Input::new(generators, variables)?, t, &options, budget))
}

/// A matrix that keeps only the entries other than 0. The maps of a [`resolution`] are large and nearly all zeros.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SparseMatrix {
    width: usize,
    rows: Vec<Vec<(usize, Expr)>>,
}

impl SparseMatrix {
    /// The number of rows.
    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// For each row, the entries other than 0 with their columns, rising.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[(usize, Expr)]> {
        self.rows.iter().map(Vec::as_slice)
    }

    /// The rows, with their zeros.
    pub fn to_dense(&self) -> Vec<Vec<Expr>> {
        let mut dense = vec![vec![Expr::from(0); self.width]; self.height()];
        for (full, row) in dense.iter_mut().zip(&self.rows) {
            row.iter().for_each(|(column, entry)| full[*column] = entry.clone());
        }
        dense
    }
}

/// The list of the rows.
impl From<SparseMatrix> for Value {
    fn from(matrix: SparseMatrix) -> Self {
        Self::list(matrix.rows.into_iter().map(|row| Self::sparse_list(matrix.width, row)))
    }
}

/// The maps of the minimal free resolution of the quotient by homogeneous `generators`. The product of each with the
/// next is 0, and columns rise by degree.
///
/// The columns of the first map generate the ideal or the module. If that holds constant vectors, the components that
/// they lead in are left out.
pub fn resolution<'a, T: Element>(
    generators: &'a [T],
    variables: &'a [Expr],
) -> Query<'a, Vec<SparseMatrix>, BasisOptions> {
    fn work(input: &Input, options: &BasisOptions, budget: &Budget) -> Result<Vec<SparseMatrix>> {
        in_space!(input, options.ring.coefficients, budget, space => {
            let found = space.ideal(0).resolution(&space.order(&options.ring)?, options.strategy(), budget)?;
            let ring = space.with_rank(None);
            parallel::try_map(found.maps.iter().zip(&found.degrees), true, |(map, target)| ring.write_map(map, target.len()))
        })
    }
    Query::new(move |options, budget| work(&Input::new(generators, variables)?, &options, budget))
}

impl<R: Ground> Space<'_, R> {
    fn write_map(&self, map: &Map<R>, height: usize) -> Result<SparseMatrix> {
        let write = |f| self.budget.spend(1024).and_then(|()| self.write(f));
        let entries: Vec<Expr> = map.entries.iter().map(write).collect::<Result<_>>()?;
        let mut rows = vec![Vec::new(); height];
        for (j, column) in map.columns.iter().enumerate() {
            self.budget.spend(16 * column.len() as u64)?;
            column.iter().for_each(|&(i, entry)| rows[i].push((j, entries[entry].clone())));
        }
        Ok(SparseMatrix { width: map.columns.len(), rows })
    }
}

/// The answer of [`betti`]. Both lists are empty if the quotient is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Betti {
    /// The rank of each module of the minimal free resolution.
    pub totals: Vec<usize>,
    /// `table[j][i]` counts the generators of degree `i + j` in module `i`.
    pub table: Vec<Vec<usize>>,
}

/// The graded Betti numbers of the quotient by homogeneous `generators`. They take less work than the [`resolution`].
pub fn betti<'a, T: Element>(generators: &'a [T], variables: &'a [Expr]) -> Query<'a, Betti, BasisOptions> {
    fn work(input: &Input, options: &BasisOptions, budget: &Budget) -> Result<Betti> {
        let degrees = in_space!(input, options.ring.coefficients, budget, space => {
            space.ideal(0).betti_degrees(&space.order(&options.ring)?, options.strategy(), budget)?
        });
        let places =
            || degrees.iter().enumerate().flat_map(|(i, own)| own.iter().map(move |&degree| (degree - i as u64, i)));
        let height = places().map(|(j, _)| j + 1).max().unwrap_or(0);
        budget.reserve(height as f64 * (128 + 128 * degrees.len()) as f64, "a Betti table of this regularity")?;
        let zeros = |_| budget.spend(64).map(|()| vec![0; degrees.len()]);
        let mut table: Vec<Vec<usize>> = (0..height).map(zeros).collect::<Result<_>>()?;
        places().for_each(|(j, i)| table[j as usize][i] += 1);
        Ok(Betti { totals: degrees.iter().map(Vec::len).collect(), table })
    }
    Query::new(move |options, budget| work(&Input::new(generators, variables)?, &options, budget))
}
