//! The reduced Gröbner basis over a field by F4 (Faugère, "A new efficient algorithm for computing Gröbner bases",
//! 1999).
//!
//! All pairs of the least degree become the rows of one sparse matrix, and its echelon form gives the new members.
//! Nearly all the time goes into row reduction: about the rank of each matrix times its number of terms.

mod echelon;
mod kernel;
mod matrix;
mod trace;

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::Polynomial;

pub use echelon::{Goal, Reduced, RowField, Sampling};
pub use kernel::Narrow;
pub use matrix::{Matrix, MatrixBuilder, Supports};
pub use trace::Trace;

use crate::hilbert::{self, Numerator};
use crate::monomial::{Layout, Leads, Ordered};
use crate::pairs::{Pair, Pairs};
use crate::{Order, parallel};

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
}

impl<'a> Task<'a> {
    pub fn new(order: &'a Order) -> Self {
        Self { order, certify: false, series: None, dehomogenize: false, eliminated: 0 }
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
}

impl<F: RowField> State<'_, F> {
    /// Reduces all pairs, and the `waiting` generators, each of which joins the pairs of its degree.
    fn complete(&mut self, mut waiting: Vec<(u64, usize)>) -> Result<()> {
        let mut progress = self.task.series.map(hilbert::Progress::toward);
        while let Some(degree) = waiting.iter().map(|&(degree, _)| degree).chain(self.pairs.least_sugar()).min() {
            self.budget.spend(4096 + 4 * (waiting.len() + self.pairs.count()) as u64)?;
            let pairs = self.pairs.take_all(degree);
            let generators: Vec<usize> = waiting.extract_if(.., |(own, _)| *own == degree).map(|(_, k)| k).collect();
            let rank = progress.as_ref().map_or(usize::MAX, |progress| progress.missing(degree));
            if rank == 0 {
                continue;
            }
            let first = self.supports.count();
            self.step(degree, pairs, &generators, rank)?;
            let found = first..self.supports.count();
            self.members.extend(found.clone());
            self.pairs.extend(found.clone().map(|k| self.supports.lead(k)), degree, self.budget)?;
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

    /// Reduces one matrix, and stores the new members by falling leading monomial.
    fn step(&mut self, degree: u64, pairs: Vec<Pair>, generators: &[usize], rank: usize) -> Result<()> {
        let mut builder = MatrixBuilder::new(&self.supports);
        generators.iter().for_each(|&k| builder.add_row(k, self.supports.lead(k)));
        let mut halves: Vec<(&[u64], usize)> =
            pairs.iter().flat_map(|pair| pair.members.map(|member| (&pair.lcm[..], member))).collect();
        halves.sort_unstable_by(|a, b| self.layout.compare(a.0, b.0).then(b.1.cmp(&a.1)));
        halves.dedup();
        halves.into_iter().for_each(|(lcm, member)| builder.add_member(self.members[member], lcm));
        let (matrix, free) = builder.finish(self.pairs.leads(), &self.members, self.budget)?;
        let figures = [
            ("degree", degree),
            ("rows", (matrix.rows.len() + matrix.reducers.len()) as u64),
            ("columns", matrix.columns as u64),
            ("members", self.members.len() as u64),
            ("pairs", self.pairs.count() as u64),
        ];
        self.budget.report("f4", &figures);
        let sampling = match self.trace {
            _ if self.task.certify => Sampling::Exact,
            Some(_) => Sampling::Learning,
            None => Sampling::Random,
        };
        let rows = self.field.reduce_rows(&matrix, &self.tails, Goal::Echelon { sampling, rank }, self.budget)?;
        if let Some(trace) = &mut self.trace {
            trace.record_step(matrix, &rows);
        }
        for row in rows {
            self.supports.push(&self.monomials(&free, &[row.lead]), &self.monomials(&free, &row.columns));
            self.tails.push(row.coefficients);
        }
        Ok(())
    }

    fn monomials(&self, free: &[u64], columns: &[u32]) -> Vec<u64> {
        let words = self.layout.words();
        let mut monomials = Vec::with_capacity(columns.len() * words);
        columns.iter().for_each(|&column| monomials.extend(free[column as usize * words..][..words].iter().copied()));
        monomials
    }

    /// The members with minimal leading monomials that the task asks for, by rising leading monomial.
    fn minimal_members(&mut self) -> Result<Vec<usize>> {
        let layout = self.layout;
        let mut members: Vec<usize> = self.pairs.leads().active().map(|k| self.members[k]).collect();
        members.retain(|&k| layout.exponents(self.supports.lead(k)).take(self.task.eliminated).all(|e| e == 0));
        if self.task.dehomogenize {
            let mut affine = Supports::new(layout);
            for k in 0..self.supports.count() {
                let tail = if members.contains(&k) { self.supports.tail(k) } else { &[] };
                affine.push(&layout.without_last(self.supports.lead(k)), &layout.without_last(tail));
            }
            self.supports = affine;
        }
        members.sort_by(|&a, &b| layout.compare(self.supports.lead(a), self.supports.lead(b)));
        let (mut leads, mut minimal) = (Leads::new(layout, []), Vec::new());
        for k in members {
            self.budget.spend(leads.search_cost())?;
            if leads.divisors(self.supports.lead(k)).next().is_none() {
                leads.push(self.supports.lead(k));
                minimal.push(k);
            }
        }
        Ok(minimal)
    }

    fn interreduce(mut self) -> Result<Vec<Ordered<F::Element>>> {
        let members = self.minimal_members()?;
        let leads = Leads::new(self.layout, members.iter().map(|&k| self.supports.lead(k)));
        let mut builder = MatrixBuilder::new(&self.supports);
        members.iter().for_each(|&k| builder.add_tail(k, &self.layout.one()));
        let (matrix, free) = builder.finish(&leads, &members, self.budget)?;
        let rows = self.field.reduce_rows(&matrix, &self.tails, Goal::Remainders, self.budget)?;
        if let Some(trace) = &mut self.trace {
            trace.record_end(matrix, &rows);
        }
        let member = |(row, &k): (Reduced<F::Element>, &usize)| Ordered {
            monomials: [self.supports.lead(k), &self.monomials(&free, &row.columns)].concat(),
            coefficients: std::iter::once(self.field.one()).chain(row.coefficients).collect(),
        };
        Ok(rows.into_iter().zip(&members).map(member).collect())
    }
}
