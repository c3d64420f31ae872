//! The reduced Gröbner basis over a field by F4 (Faugère, "A new efficient algorithm for computing Gröbner bases",
//! 1999).
//!
//! All pairs of the least degree become the rows of one sparse matrix, and its echelon form gives the new members.
//! Nearly all the time goes into row reduction: about the rank of each matrix times its number of terms.

mod echelon;
mod grading;
mod kernel;
mod matrix;
mod trace;

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::Polynomial;

pub use echelon::{Goal, Reduced, RowField, Sampling};
pub use grading::Grading;
pub use kernel::Narrow;
pub use matrix::{MAP_ENTRIES_PER_TERM, Matrix, MatrixBuilder, Reducers, Supports};
pub use trace::Trace;

use crate::hilbert::{self, Numerator};
use crate::monomial::{Layout, Leads, Ordered};
use crate::pairs::{Pair, Pairs};
use crate::{Order, parallel};

/// Grades share a matrix until it has this many pairs, enough to fill a few blocks.
const LEAST_PAIRS: usize = 32;

/// What F4 is to compute.
#[derive(Clone, Copy, Debug)]
pub struct Task<'a> {
    pub order: &'a Order,
    /// Whether nothing may be left to chance.
    pub certify: bool,
    /// The Hilbert numerator of the ideal, if that is known and the generators are homogeneous.
    pub series: Option<&'a Numerator>,
    /// Whether the last variable only makes the generators homogeneous, and is 1 in the result.
    pub dehomogenize: bool,
    /// The members in which one of this many first variables occurs are left out of the result.
    pub eliminated: usize,
    /// Whether the order suits the generators, so that no change of order is tried.
    pub direct: bool,
    /// For homogeneous generators: members of a higher degree may be left out.
    pub highest: u64,
}

impl<'a> Task<'a> {
    pub fn new(order: &'a Order) -> Self {
        Self {
            order,
            certify: false,
            series: None,
            dehomogenize: false,
            eliminated: 0,
            direct: false,
            highest: u64::MAX,
        }
    }
}

/// The reduced, monic basis of nonzero `generators`, by rising leading monomial.
pub fn basis<F: RowField>(
    field: &F,
    generators: &[Polynomial<F>],
    task: Task,
    budget: &Budget,
) -> Result<Vec<Polynomial<F>>> {
    Layout::widening(task.order, generators, |layout| {
        let generators: Vec<_> = generators.iter().map(|f| Ordered::read(f, layout, budget)).collect::<Result<_>>()?;
        let members = run(field, layout, &generators, task, None, budget)?;
        let steps = 64 * members.iter().map(|f| f.coefficients.len() as u64).sum::<u64>();
        budget.spend(steps)?;
        Ok(parallel::map(members.len(), steps, &|k| members[k].write(field, layout)))
    })
}

/// Like [`basis`], on packed generators, in which any coefficient but the leading one may be 0. Each step is recorded
/// in `trace`, if there is one.
pub fn run<F: RowField>(
    field: &F,
    layout: &Layout,
    generators: &[Ordered<F::Element>],
    task: Task,
    trace: Option<&mut Trace>,
    budget: &Budget,
) -> Result<Vec<Ordered<F::Element>>> {
    let mut supports = Supports::new(layout);
    generators.iter().for_each(|f| supports.push(f.lead(), f.tail()));
    let mut state = State {
        field,
        layout,
        task,
        budget,
        supports,
        tails: generators.iter().map(|f| monic_tail(field, &f.coefficients)).collect(),
        members: Vec::new(),
        pairs: Pairs::new(layout),
        trace,
        grading: None,
    };
    state.complete(generators.iter().map(|f| f.degree(layout)).zip(0..).collect())?;
    state.interreduce()
}

/// The coefficients after the first, divided by it.
pub fn monic_tail<F: RowField>(field: &F, coefficients: &[F::Element]) -> Vec<F::Element> {
    let mut tail = vec![field.zero(); coefficients.len() - 1];
    field.add_scaled(&mut tail, &coefficients[1..], &field.inverse(&coefficients[0]));
    tail
}

#[derive(Clone, Copy)]
enum Work<'a> {
    Generator(usize),
    Pair(&'a Pair),
}

struct State<'a, F: RowField> {
    field: &'a F,
    layout: &'a Layout,
    task: Task<'a>,
    budget: &'a Budget,
    /// The generators, and then the members of the basis as they are found.
    supports: Supports<'a>,
    tails: Vec<Vec<F::Element>>,
    /// The position of each member in `supports`.
    members: Vec<usize>,
    pairs: Pairs<'a>,
    trace: Option<&'a mut Trace>,
    /// It is found once a step is large enough to split.
    grading: Option<Grading>,
}

impl<F: RowField> State<'_, F> {
    /// Reduces all pairs, and the `waiting` generators, each of which joins the pairs of its degree.
    fn complete(&mut self, mut waiting: Vec<(u64, usize)>) -> Result<()> {
        let count = waiting.len();
        let mut progress = self.task.series.map(hilbert::Progress::toward);
        while let Some(degree) = waiting.iter().map(|&(degree, _)| degree).chain(self.pairs.least_sugar()).min() {
            if degree > self.task.highest {
                break;
            }
            self.budget.spend(4096 + 4 * (waiting.len() + self.pairs.count()) as u64)?;
            let pairs = self.pairs.take_all(degree);
            let generators: Vec<usize> = waiting.extract_if(.., |(own, _)| *own == degree).map(|(_, k)| k).collect();
            let rank = progress.as_ref().map_or(usize::MAX, |progress| progress.missing(degree));
            if rank == 0 {
                continue;
            }
            if self.grading.is_none() && pairs.len() > LEAST_PAIRS {
                self.grading = Some(Grading::of(&self.supports, count, self.layout, self.budget)?);
            }
            let found = self.step(degree, &pairs, &generators, rank)?;
            self.members.extend(&found);
            self.pairs.extend(found.iter().map(|&k| self.supports.lead(k)), degree, self.budget)?;
            for k in found {
                if *self.supports.lead(k) == *self.layout.one() {
                    return Ok(());
                } else if let Some(progress) = &mut progress {
                    progress.add(self.layout.unpack(self.supports.lead(k)), self.budget)?;
                }
            }
        }
        Ok(())
    }

    /// Reduces the pairs and the generators of one degree. Returns the new members, by falling leading monomial.
    fn step(&mut self, degree: u64, pairs: &[Pair], generators: &[usize], rank: usize) -> Result<Vec<usize>> {
        let reducers =
            Reducers::new(&self.supports, self.pairs.leads().active().map(|k| self.members[k]), self.budget)?;
        let sampling = match self.trace {
            _ if self.task.certify => Sampling::Exact,
            Some(_) => Sampling::Learning,
            None => Sampling::Random,
        };
        let parts = self.split(pairs, generators);
        let reduced = parallel::try_map(parts.len(), u64::MAX, &|k| {
            let (matrix, free) = self.matrix(&parts[k], &reducers)?;
            let figures = [
                ("degree", degree),
                ("rows", (matrix.rows.len() + matrix.reducers.len()) as u64),
                ("columns", matrix.columns as u64),
                ("members", self.members.len() as u64),
                ("pairs", self.pairs.count() as u64),
            ];
            self.budget.report("f4", &figures);
            let rows = self.field.reduce_rows(&matrix, &self.tails, Goal::Echelon { sampling, rank }, self.budget)?;
            Ok((self.trace.is_some().then_some(matrix), free, rows))
        })?;
        let first = self.supports.count();
        for (matrix, free, rows) in reduced {
            if let Some((trace, matrix)) = self.trace.as_mut().zip(matrix) {
                trace.record_step(matrix, &rows);
            }
            self.supports.extend(rows.iter().map(|row| (row.lead, &row.columns[..])), &free);
            self.tails.extend(rows.into_iter().map(|row| row.coefficients));
        }
        let mut found: Vec<usize> = (first..self.supports.count()).collect();
        found.sort_by(|&a, &b| self.layout.compare(self.supports.lead(b), self.supports.lead(a)));
        Ok(found)
    }

    /// The work of one degree, in parts that share no grade.
    fn split<'p>(&self, pairs: &'p [Pair], generators: &[usize]) -> Vec<Vec<Work<'p>>> {
        let grade =
            |monomial: &[u64]| self.grading.as_ref().map_or(0, |grading| grading.grade(&self.layout.unpack(monomial)));
        let mut graded: Vec<(u64, Work)> = pairs.iter().map(|pair| (grade(&pair.lcm), Work::Pair(pair))).collect();
        graded.extend(generators.iter().map(|&k| (grade(self.supports.lead(k)), Work::Generator(k))));
        graded.sort_by_key(|&(grade, _)| grade);
        let mut parts: Vec<Vec<Work>> = Vec::new();
        for alike in graded.chunk_by(|a, b| a.0 == b.0) {
            let work = alike.iter().map(|&(_, work)| work);
            match parts.last_mut() {
                Some(part) if part.len() + alike.len() <= LEAST_PAIRS => part.extend(work),
                _ => parts.push(work.collect()),
            }
        }
        parts
    }

    fn matrix(&self, part: &[Work], reducers: &Reducers) -> Result<(Matrix, Vec<u64>)> {
        let (mut builder, mut halves) = (MatrixBuilder::new(&self.supports, self.budget), Vec::new());
        for work in part {
            match *work {
                Work::Generator(k) => builder.add_row(k)?,
                Work::Pair(pair) => halves.extend(pair.members.map(|member| (&pair.lcm[..], self.members[member]))),
            }
        }
        let shortest_first = |k: usize| (self.supports.length(k), k);
        halves.sort_unstable_by(|a, b| {
            self.layout.compare(a.0, b.0).then_with(|| shortest_first(a.1).cmp(&shortest_first(b.1)))
        });
        halves.dedup();
        halves.into_iter().try_for_each(|(lcm, k)| builder.add_member(k, lcm))?;
        builder.finish(reducers)
    }

    /// The members with minimal leading monomials that the task asks for, by rising leading monomial.
    fn minimal_members(&mut self) -> Result<Vec<usize>> {
        let layout = self.layout;
        let mut members: Vec<usize> = self.pairs.leads().active().map(|k| self.members[k]).collect();
        members.retain(|&k| layout.exponents(self.supports.lead(k)).take(self.task.eliminated).all(|e| e == 0));
        if self.task.dehomogenize {
            let mut affine = Supports::new(layout);
            for k in 0..self.supports.count() {
                let tail = if members.contains(&k) { self.supports.tail(k) } else { Vec::new() };
                affine.push(&layout.without_last(self.supports.lead(k)), &layout.without_last(&tail));
            }
            self.supports = affine;
        }
        members.sort_by(|&a, &b| layout.compare(self.supports.lead(a), self.supports.lead(b)));
        let (mut leads, mut minimal) = (Leads::new(layout, []), Vec::new());
        for k in members {
            self.budget.spend(leads.search_cost())?;
            if leads.divisor(self.supports.lead(k)).is_none() {
                leads.push(self.supports.lead(k));
                minimal.push(k);
            }
        }
        Ok(minimal)
    }

    fn interreduce(mut self) -> Result<Vec<Ordered<F::Element>>> {
        let members = self.minimal_members()?;
        let mut builder = MatrixBuilder::new(&self.supports, self.budget);
        members.iter().try_for_each(|&k| builder.add_tail(k, &self.layout.one()))?;
        let (matrix, free) = builder.finish(&Reducers::new(&self.supports, members.iter().copied(), self.budget)?)?;
        let rows = self.field.reduce_rows(&matrix, &self.tails, Goal::Remainders, self.budget)?;
        if let Some(trace) = &mut self.trace {
            trace.record_end(matrix, &rows);
        }
        let words = self.layout.words();
        let member = |(row, &k): (Reduced<F::Element>, &usize)| {
            let mut monomials = Vec::with_capacity((1 + row.columns.len()) * words);
            monomials.extend_from_slice(self.supports.lead(k));
            row.columns
                .iter()
                .flat_map(|&column| &free[column as usize * words..][..words])
                .for_each(|&word| monomials.push(word));
            Ordered { monomials, coefficients: std::iter::once(self.field.one()).chain(row.coefficients).collect() }
        };
        Ok(rows.into_iter().zip(&members).map(member).collect())
    }
}
