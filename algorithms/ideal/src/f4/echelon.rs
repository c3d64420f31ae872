//! Row reduction of the matrices of F4.
//!
//! Threads reduce blocks of rows by the pivots known so far. What is left of each block then gives new pivots, in a
//! fixed order, so that neither the result nor the count of steps depends on the threads.
//!
//! Most rows reduce to 0. Once rows stop paying, random combinations of all that remain take their place, and only
//! about as many are reduced as the rank (Monagan and Pearce, "A compact parallel implementation of F4", 2015).

use std::sync::Mutex;

use bombelli_arith::{Field, WordField};
use bombelli_engine::simd::Isa;
use bombelli_engine::{Budget, Random, Result};

use super::kernel::{Generic, Kernel, Narrow, Wide, listed};
use super::matrix::{Matrix, NO_COLUMN, Row, terms};
use crate::parallel;

/// Random combinations miss a pivot with a chance below 2 to the minus this.
const CONFIDENCE_BITS: f64 = 64.0;
/// The most blocks that are reduced between two searches for new pivots.
const LARGEST_ROUND: usize = 32;
/// A block pays for its work once this many steps are due.
const PAYMENT: u64 = 1 << 16;

/// Which rows are reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sampling {
    /// Every row.
    Exact,
    /// Random combinations, where they are cheaper.
    Random,
    /// Rows alone give pivots, so that each pivot has an origin. Combinations only tell when none is left.
    Learning,
}

/// What a row reduction returns.
#[derive(Clone, Copy, Debug)]
pub enum Goal {
    /// What is left of each row.
    Remainders,
    /// An echelon form of the remainders that is not reduced. Each row has an origin.
    Pivots,
    /// The reduced echelon form of the remainders, whose rank is at most `rank`.
    Echelon { sampling: Sampling, rank: usize },
}

/// A row in the free columns, which are counted from 0.
#[derive(Clone, Debug)]
pub struct Reduced<E> {
    /// In an echelon form, the column of the leading 1, which is not among `columns`.
    pub lead: u32,
    pub columns: Vec<u32>,
    pub coefficients: Vec<E>,
    /// The row of the matrix that it came from, unless that was a combination.
    pub origin: Option<usize>,
}

/// A field, with its choice of kernel.
pub trait RowField: Field {
    /// Reduces the rows of `matrix`. The coefficients of the tail of polynomial `k` are `tails[k]`.
    fn reduce_rows(
        &self,
        matrix: &Matrix,
        tails: &[Vec<Self::Element>],
        goal: Goal,
        budget: &Budget,
    ) -> Result<Vec<Reduced<Self::Element>>> {
        Reduction::new(self, Generic(self), matrix, tails, budget).reach(goal)
    }
}

impl RowField for WordField {
    fn reduce_rows(
        &self,
        matrix: &Matrix,
        tails: &[Vec<u64>],
        goal: Goal,
        budget: &Budget,
    ) -> Result<Vec<Reduced<u64>>> {
        match Narrow::new(self, Isa::best()) {
            Some(kernel) => Reduction::new(self, kernel, matrix, tails, budget).reach(goal),
            None => Reduction::new(self, Wide(*self), matrix, tails, budget).reach(goal),
        }
    }
}

/// What is left of a block: the negatives of its nonzero free columns.
struct Residue<V> {
    columns: Vec<(u32, V)>,
    steps: u64,
}

struct Reduction<'a, F: Field, K: Kernel<F>> {
    field: &'a F,
    kernel: K,
    matrix: &'a Matrix,
    tails: &'a [Vec<F::Element>],
    budget: &'a Budget,
    /// The steps for one term.
    weight: u64,
    pivots: Vec<Reduced<F::Element>>,
    /// For each free column, its position in `pivots`, or a position past the end.
    pivot_at: Vec<u32>,
    /// Blocks that hold 0, for reuse.
    spare: Mutex<Vec<Vec<K::Sums>>>,
}

impl<'a, F: Field, K: Kernel<F>> Reduction<'a, F, K> {
    fn new(field: &'a F, kernel: K, matrix: &'a Matrix, tails: &'a [Vec<F::Element>], budget: &'a Budget) -> Self {
        let weight = match field.weight(&field.neg(&field.one())) {
            _ if K::LANES > 1 => 1,
            words => 16 + words * words,
        };
        let pivot_at = vec![u32::MAX; matrix.columns - matrix.reducers.len()];
        Self { field, kernel, matrix, tails, budget, weight, pivots: Vec::new(), pivot_at, spare: Mutex::default() }
    }

    fn reach(mut self, goal: Goal) -> Result<Vec<Reduced<F::Element>>> {
        match goal {
            Goal::Remainders => self.remainders(),
            Goal::Pivots => self.find_pivots(Sampling::Exact, self.pivot_at.len()).map(|()| self.pivots),
            Goal::Echelon { sampling, rank } => {
                self.find_pivots(sampling, rank.min(self.pivot_at.len()))?;
                self.substitute_back()
            }
        }
    }

    fn remainders(&self) -> Result<Vec<Reduced<F::Element>>> {
        let blocks: Vec<&[Row]> = self.matrix.rows.chunks(K::LANES).collect();
        let steps = terms(&self.matrix.rows) + blocks.len() as u64 * terms(&self.matrix.reducers);
        let rows = parallel::try_map(blocks.len(), steps * self.weight, &|k| {
            Ok(self.split(&self.reduce_block(blocks[k], None)?, blocks[k].len()))
        })?;
        Ok(rows.into_iter().flatten().collect())
    }

    fn find_pivots(&mut self, sampling: Sampling, rank: usize) -> Result<()> {
        let (matrix, rows) = (self.matrix, &self.matrix.rows[..]);
        let reducer_terms = terms(&matrix.reducers);
        let mut block_steps = (reducer_terms + matrix.columns as u64) * self.weight;
        let (mut next, mut wasted) = (0, 0);
        while next < rows.len() && self.pivots.len() < rank {
            let blocks: Vec<&[Row]> = rows[next..].chunks(K::LANES).take(round_length(next / K::LANES)).collect();
            let steps = blocks.len() as u64 * block_steps;
            let residues = parallel::try_map(blocks.len(), steps, &|k| self.reduce_block(blocks[k], None))?;
            let (steps, before) = (residues.iter().map(|residue| residue.steps).sum::<u64>(), self.pivots.len());
            for (residue, block) in residues.iter().zip(&blocks) {
                self.absorb(residue, Some(next))?;
                next += block.len();
            }
            block_steps = steps / blocks.len() as u64;
            if sampling == Sampling::Exact {
                continue;
            }
            // A block of combinations meets every row and every pivot, and each of its lanes finds a pivot.
            let (rest, found) = (&rows[next..], (self.pivots.len() - before) as u64);
            let dense_terms = (self.pivots.len() * self.pivot_at.len()) as u64;
            let combined_steps = (reducer_terms + terms(rest) + dense_terms) * self.weight;
            let proof_steps = combined_steps * self.dependent_draws().div_ceil(K::LANES) as u64;
            wasted = (wasted + steps).saturating_sub(found * combined_steps / K::LANES as u64);
            if wasted < proof_steps / 2 || (rest.len() / K::LANES) as u64 * block_steps < 2 * proof_steps {
                continue;
            }
            if sampling == Sampling::Random {
                return self.combine(rest, rank, combined_steps);
            } else if found == 0 && self.are_dependent(rest)? {
                break;
            }
            wasted = 0;
        }
        Ok(())
    }

    /// So many random combinations must reduce to 0 before the search ends.
    fn dependent_draws(&self) -> usize {
        let characteristic = self.field.characteristic();
        let bits = if characteristic.is_zero() { 63.0 } else { characteristic.log2().min(63.0) };
        ((CONFIDENCE_BITS + 2.0) / bits).ceil() as usize
    }

    /// Finds the pivots that `rows` still hold, from random combinations of them.
    fn combine(&mut self, rows: &[Row], rank: usize, block_steps: u64) -> Result<()> {
        let (mut drawn, mut dependent) = (0, 0);
        while dependent < self.dependent_draws() && self.pivots.len() < rank {
            let (blocks, before) = (round_length(drawn / 2), self.pivots.len());
            let steps = blocks as u64 * block_steps;
            for residue in parallel::try_map(blocks, steps, &|k| self.reduce_block(rows, Some(drawn + k)))? {
                self.absorb(&residue, None)?;
            }
            drawn += blocks;
            dependent += blocks * K::LANES - (self.pivots.len() - before);
        }
        Ok(())
    }

    fn are_dependent(&self, rows: &[Row]) -> Result<bool> {
        for draw in 0..self.dependent_draws().div_ceil(K::LANES) {
            if !self.reduce_block(rows, Some(draw))?.columns.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Runs `work` on a block that holds 0, which it must leave so.
    fn with_block<T>(&self, work: impl FnOnce(&mut [K::Sums]) -> Result<T>) -> Result<T> {
        let spare = || self.spare.lock().expect("no thread panics while it holds the lock");
        let reused = spare().pop();
        let mut block = reused.unwrap_or_else(|| vec![K::Sums::default(); self.matrix.columns]);
        let result = work(&mut block)?;
        spare().push(block);
        Ok(result)
    }

    fn unit(&self, lane: usize) -> K::Values {
        self.kernel.values(|other| if other == lane { self.field.one() } else { self.field.zero() })
    }

    /// Reduces one of `rows` in each lane, or with a `draw`, a random combination of them all.
    fn reduce_block(&self, rows: &[Row], draw: Option<usize>) -> Result<Residue<K::Values>> {
        let (field, kernel, matrix) = (self.field, &self.kernel, self.matrix);
        let sample = rows.first().map(|row| &self.tails[row.polynomial as usize]);
        let mut random = draw.map(|draw| Random::seeded_by(&(draw, rows.len(), matrix.columns, sample)));
        self.with_block(|block| {
            let (mut meter, mut first, one) = (Meter::new(self.budget, self.weight), matrix.columns, [field.one()]);
            for (lane, row) in rows.iter().enumerate() {
                let factors = match &mut random {
                    Some(random) => kernel.values(|_| field.integer(&((random.word() >> 1) as i64).into())),
                    None => self.unit(lane),
                };
                if row.lead != NO_COLUMN {
                    kernel.add_row(block, listed(&[row.lead]), &one, &factors);
                }
                kernel.add_row(block, matrix.columns_of(row), &self.tails[row.polynomial as usize], &factors);
                first = first.min(if (row.lead as usize) < matrix.reducers.len() { row.lead as usize } else { 0 });
                meter.add(row.length() + 8 * K::LANES)?;
            }
            kernel.run(
                #[inline(always)]
                || {
                    for (column, reducer) in matrix.reducers.iter().enumerate().skip(first) {
                        if let Some(factors) = kernel.take_negated(&mut block[column]) {
                            let tail = &self.tails[reducer.polynomial as usize];
                            kernel.add_row(block, matrix.columns_of(reducer), tail, &factors);
                            meter.add(reducer.length() + 16)?;
                        }
                    }
                    meter.add(matrix.reducers.len().saturating_sub(first))
                },
            )?;
            self.reduce_free(&mut block[matrix.reducers.len()..], 0, meter)
        })
    }

    /// Reduces the free columns from `first` on by the new pivots, and clears them.
    fn reduce_free(&self, block: &mut [K::Sums], first: usize, mut meter: Meter) -> Result<Residue<K::Values>> {
        let mut columns = Vec::new();
        self.kernel.run(
            #[inline(always)]
            || {
                for (column, &pivot) in self.pivot_at.iter().enumerate().skip(first) {
                    let Some(factors) = self.kernel.take_negated(&mut block[column]) else { continue };
                    if let Some(pivot) = self.pivots.get(pivot as usize) {
                        self.kernel.add_row(block, listed(&pivot.columns), &pivot.coefficients, &factors);
                        meter.add(pivot.columns.len() + 16)?;
                    } else {
                        columns.push((column as u32, factors));
                    }
                }
                meter.add(self.pivot_at.len() - first + 16 * columns.len())
            },
        )?;
        Ok(Residue { columns, steps: meter.finish()? })
    }

    /// Makes pivots of the lanes that are independent. They hold the rows from `first_row` on, if any.
    fn absorb(&mut self, residue: &Residue<K::Values>, first_row: Option<usize>) -> Result<()> {
        let Some(&(first, _)) = residue.columns.first() else { return Ok(()) };
        let (field, kernel, one) = (self.field, &self.kernel, [self.field.one()]);
        let found = self.with_block(|block| {
            let (mut found, mut meter) = (Vec::new(), Meter::new(self.budget, self.weight));
            let block = &mut block[..self.pivot_at.len()];
            kernel.run(
                #[inline(always)]
                || {
                    residue
                        .columns
                        .iter()
                        .for_each(|(column, values)| kernel.add_row(block, listed(&[*column]), &one, values));
                    for column in first as usize..block.len() {
                        let Some(factors) = kernel.take_negated(&mut block[column]) else { continue };
                        let pivot = match self.pivots.get(self.pivot_at[column] as usize) {
                            Some(pivot) => pivot,
                            None => {
                                let mut lanes = factors.as_ref().iter().enumerate();
                                let (lane, factor) = lanes.find(|(_, a)| !field.is_zero(a)).expect("a lane is not 0");
                                let pivot = self.monic_lane(block, column, lane, &field.neg(factor));
                                meter.add(block.len() - column + 4 * pivot.columns.len() + 256)?;
                                found.push(Reduced { origin: first_row.map(|row| row + lane), ..pivot });
                                &found[found.len() - 1]
                            }
                        };
                        kernel.add_row(block, listed(&pivot.columns), &pivot.coefficients, &factors);
                        meter.add(pivot.columns.len() + 16)?;
                    }
                    meter.add(block.len() - first as usize)
                },
            )?;
            meter.finish().map(|_| found)
        })?;
        for pivot in found {
            self.pivot_at[pivot.lead as usize] = self.pivots.len() as u32;
            self.pivots.push(pivot);
        }
        Ok(())
    }

    /// The row in one lane, divided by its `leading` coefficient, which stood in column `lead`.
    #[inline(always)]
    fn monic_lane(&self, block: &[K::Sums], lead: usize, lane: usize, leading: &F::Element) -> Reduced<F::Element> {
        let room = block.len() - lead;
        let (mut columns, mut values) = (Vec::with_capacity(room), Vec::with_capacity(room));
        for (column, sums) in block.iter().enumerate().skip(lead + 1) {
            let value = self.kernel.peek(sums, lane);
            if !self.field.is_zero(&value) {
                columns.push(column as u32);
                values.push(value);
            }
        }
        columns.shrink_to_fit();
        let mut coefficients = vec![self.field.zero(); values.len()];
        self.field.add_scaled(&mut coefficients, &values, &self.field.inverse(leading));
        Reduced { lead: lead as u32, columns, coefficients, origin: None }
    }

    /// The pivots from left to right, each reduced by the others.
    fn substitute_back(&self) -> Result<Vec<Reduced<F::Element>>> {
        let pivots: Vec<_> = self.pivot_at.iter().filter_map(|&pivot| self.pivots.get(pivot as usize)).collect();
        let blocks: Vec<_> = pivots.chunks(K::LANES).collect();
        let terms: usize = pivots.iter().map(|pivot| pivot.columns.len()).sum();
        let rows = parallel::try_map(blocks.len(), (blocks.len() * terms) as u64 * self.weight, &|k| {
            let residue = self.with_block(|block| {
                for (lane, pivot) in blocks[k].iter().enumerate() {
                    self.kernel.add_row(block, listed(&pivot.columns), &pivot.coefficients, &self.unit(lane));
                }
                self.reduce_free(block, blocks[k][0].lead as usize, Meter::new(self.budget, self.weight))
            })?;
            Ok(self.split(&residue, blocks[k].len()))
        })?;
        let rows = rows.into_iter().flatten().zip(pivots);
        Ok(rows.map(|(row, pivot)| Reduced { lead: pivot.lead, origin: pivot.origin, ..row }).collect())
    }

    /// The rows in the first lanes of a residue.
    fn split(&self, residue: &Residue<K::Values>, lanes: usize) -> Vec<Reduced<F::Element>> {
        let row = |lane: usize| {
            let entries = residue.columns.iter().map(|(column, values)| (*column, &values.as_ref()[lane]));
            let entries = entries.filter(|(_, value)| !self.field.is_zero(value));
            let count = entries.clone().count();
            let (mut columns, mut coefficients) = (Vec::with_capacity(count), Vec::with_capacity(count));
            for (column, value) in entries {
                columns.push(column);
                coefficients.push(self.field.neg(value));
            }
            Reduced { lead: NO_COLUMN, columns, coefficients, origin: None }
        };
        (0..lanes).map(row).collect()
    }
}

/// The blocks in the next round. It grows with those done, so the work that a round may waste stays a small share.
fn round_length(done: usize) -> usize {
    (done / 8 * 2).clamp(2, LARGEST_ROUND)
}

/// Counts the terms that one block handles, and pays for them now and then.
struct Meter<'a> {
    budget: &'a Budget,
    weight: u64,
    paid: u64,
    due: u64,
}

impl<'a> Meter<'a> {
    fn new(budget: &'a Budget, weight: u64) -> Self {
        Self { budget, weight, paid: 0, due: 0 }
    }

    #[inline(always)]
    fn add(&mut self, terms: usize) -> Result<()> {
        self.due += terms as u64 * self.weight;
        if self.due < PAYMENT {
            return Ok(());
        }
        self.paid += self.due;
        self.budget.spend(std::mem::take(&mut self.due))
    }

    /// Pays the rest, and returns all the steps.
    fn finish(self) -> Result<u64> {
        self.budget.spend(self.due).map(|()| self.paid + self.due)
    }
}
