//! A run of F4 that can be replayed modulo other primes (Traverso, "Gröbner trace algorithms", 1988).
//!
//! Only the rows that gave a new member are kept, with the reducers that they reach. A replay has no pairs, no monomials
//! and no row that reduces to 0. It is the image of one fixed computation over Q, or else it fails.

use bombelli_arith::WordField;
use bombelli_engine::{Budget, Result};

use super::{Goal, Matrix, Reduced, RowField, Sampling};

/// The matrices of a run, and the shape of what each gave.
#[derive(Debug, Default)]
pub struct Trace {
    steps: Vec<Step>,
}

#[derive(Debug)]
struct Step {
    matrix: Matrix,
    goal: Goal,
    /// The leading column and the other columns of each result.
    shapes: Vec<(u32, Vec<u32>)>,
}

impl Trace {
    /// Records an echelon form, each row of which has an origin.
    pub(super) fn record_step<E>(&mut self, matrix: Matrix, rows: &[Reduced<E>]) {
        let mut useful: Vec<usize> = rows.iter().filter_map(|row| row.origin).collect();
        useful.sort_unstable();
        if !rows.is_empty() {
            let goal = Goal::Echelon { sampling: Sampling::Exact, rank: rows.len() };
            self.record(matrix.restricted(&useful), goal, rows);
        }
    }

    /// Records the reduction of the tails of the final basis.
    pub(super) fn record_end<E>(&mut self, matrix: Matrix, rows: &[Reduced<E>]) {
        self.record(matrix, Goal::Remainders, rows);
    }

    fn record<E>(&mut self, matrix: Matrix, goal: Goal, rows: &[Reduced<E>]) {
        self.steps.push(Step {
            matrix,
            goal,
            shapes: rows.iter().map(|row| (row.lead, row.columns.clone())).collect(),
        });
    }

    /// The tails of the reduced basis from the monic `tails` of the generators, or `None` if this prime goes another
    /// way than the recorded one.
    pub fn replay(
        &self,
        field: &WordField,
        mut tails: Vec<Vec<u64>>,
        budget: &Budget,
    ) -> Result<Option<Vec<Vec<u64>>>> {
        let mut last = 0;
        for step in &self.steps {
            let rows = field.reduce_rows(&step.matrix, &tails, step.goal, budget)?;
            if rows.len() != step.shapes.len() {
                return Ok(None);
            }
            last = tails.len();
            for (row, (lead, columns)) in rows.into_iter().zip(&step.shapes) {
                let Some(tail) = (row.lead == *lead).then(|| spread(row, columns)).flatten() else { return Ok(None) };
                tails.push(tail);
            }
        }
        Ok(Some(tails.split_off(last)))
    }
}

/// The coefficients of `row` in `columns`, if it has none elsewhere.
fn spread(row: Reduced<u64>, columns: &[u32]) -> Option<Vec<u64>> {
    if row.columns == columns {
        return Some(row.coefficients);
    }
    let mut entries = row.columns.iter().zip(row.coefficients).peekable();
    let at = |column| entries.next_if(|(own, _)| *own == column).map_or(0, |(_, coefficient)| coefficient);
    let spread = columns.iter().map(at).collect();
    entries.next().is_none().then_some(spread)
}
