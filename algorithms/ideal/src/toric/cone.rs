//! The cone of the lattice vectors that are not negative at some variables, and the variables that are bounded on it.
//!
//! The simplex method decides that in exact integers. Every step on a cone is degenerate, so it follows Bland's rule
//! ("New finite pivoting rules for the simplex method", 1977).

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Integer, Result};
use bombelli_lattice::{Row, subtract_multiple, with_identity};

/// Why a variable can be positive on the cone, or why not.
pub enum Bound {
    /// A lattice vector in the cone at which it is positive.
    Ray(Row),
    /// Weights that are orthogonal to the lattice, approximately. They are positive at the variable, not negative at
    /// those of the cone, and zero at the others.
    Grading(Vec<f64>),
}

pub struct Cone {
    /// Lattice vectors, each followed by its coordinates in the basis. Each is positive at its own pivot, and zero at
    /// the others.
    rows: Vec<Row>,
    pivots: Vec<usize>,
    /// For each variable, whether it must not be negative.
    is_restricted: Vec<bool>,
}

impl Cone {
    /// The cone of the first variables on which a basis is regular.
    pub fn new(basis: &[Row], budget: &Budget) -> Result<Self> {
        let n = basis[0].len();
        let mut cone = Self { rows: with_identity(basis, budget)?, pivots: Vec::new(), is_restricted: vec![false; n] };
        for variable in 0..n {
            let rank = cone.pivots.len();
            if let Some(found) = (rank..basis.len()).find(|&k| !cone.rows[k][variable].is_zero()) {
                cone.rows.swap(rank, found);
                cone.pivots.push(variable);
                cone.pivot(rank, variable, budget)?;
                cone.restrict(variable);
            }
        }
        Ok(cone)
    }

    pub fn has(&self, variable: usize) -> bool {
        self.is_restricted[variable]
    }

    pub fn variables(&self) -> Vec<usize> {
        (0..self.is_restricted.len()).filter(|&variable| self.has(variable)).collect()
    }

    pub fn restrict(&mut self, variable: usize) {
        self.is_restricted[variable] = true;
    }

    /// A short lattice vector that is positive at all pivots, found by rounding ever larger multiples of (1, ..., 1).
    pub fn positive_vector(&self, basis: &[Row], budget: &Budget) -> Result<Row> {
        let n = self.is_restricted.len();
        let denominator = self.rows.iter().zip(&self.pivots).fold(Integer::ONE, |lcm, (row, &j)| lcm.lcm(&row[j]));
        let mut coordinates = vec![Integer::ZERO; basis.len()];
        for (row, &pivot) in self.rows.iter().zip(&self.pivots) {
            subtract_multiple(&mut coordinates, &row[n..], &(&denominator / &row[pivot]), budget)?;
        }
        loop {
            let mut vector = vec![Integer::ZERO; n];
            for (row, coordinate) in basis.iter().zip(&mut coordinates) {
                subtract_multiple(
                    &mut vector,
                    row,
                    &(&*coordinate + (&denominator >> 1)).div_floor(&denominator),
                    budget,
                )?;
                *coordinate = &*coordinate << 1;
            }
            if self.pivots.iter().all(|&pivot| vector[pivot].is_positive()) {
                return Ok(vector);
            }
        }
    }

    /// Maximizes a variable on the cone.
    pub fn bound(&mut self, variable: usize, budget: &Budget) -> Result<Bound> {
        let n = self.is_restricted.len();
        loop {
            budget.spend(n as u64)?;
            let improving = (0..self.rows.len()).filter(|&k| self.rows[k][variable].is_positive());
            let Some(k) = improving.min_by_key(|&k| self.pivots[k]) else { break };
            match (0..n).find(|&j| self.has(j) && self.rows[k][j].is_negative()) {
                Some(blocking) => self.pivot(k, blocking, budget)?,
                None => return Ok(Bound::Ray(self.rows[k][..n].to_vec())),
            }
        }
        let mut weights = vec![0.0; n];
        weights[variable] = 1.0;
        for (row, &pivot) in self.rows.iter().zip(&self.pivots).filter(|(row, _)| !row[variable].is_zero()) {
            // Weights only order the work, so it is enough that the right ones are positive.
            let leading = |entry: &Integer| (entry.abs() >> row[pivot].bits().saturating_sub(62)).to_f64();
            weights[pivot] = (leading(&row[variable]) / leading(&row[pivot])).clamp(1e-100, 1e100);
        }
        Ok(Bound::Grading(weights))
    }

    /// Adds to a grading, until it is positive at every restricted variable that no vector of the cone is positive at.
    pub fn extend_grading(&mut self, grading: &mut [f64], budget: &Budget) -> Result<()> {
        let mut is_unbounded = vec![false; grading.len()];
        for variable in self.variables() {
            if grading[variable] == 0.0 && !is_unbounded[variable] {
                match self.bound(variable, budget)? {
                    Bound::Ray(ray) => is_unbounded.iter_mut().zip(ray).for_each(|(flag, u)| *flag |= u.is_positive()),
                    Bound::Grading(weights) => grading.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight),
                }
            }
        }
        Ok(())
    }

    /// Makes `variable` the pivot of row `k`.
    fn pivot(&mut self, k: usize, variable: usize, budget: &Budget) -> Result<()> {
        let sign = Integer::from(self.rows[k][variable].sign());
        let pivot: Row = self.rows[k].iter().map(|entry| entry * &sign).collect();
        self.rows[k].fill(Integer::ZERO);
        for row in self.rows.iter_mut().filter(|row| !row[variable].is_zero()) {
            budget.spend(row.len() as u64 * (8 + pivot[variable].bits() / 8).pow(2) / 4)?;
            let factor = row[variable].clone();
            row.iter_mut().for_each(|entry| *entry *= &pivot[variable]);
            subtract_multiple(row, &pivot, &factor, budget)?;
            let content = Integers::content(row);
            row.iter_mut().for_each(|entry| *entry /= &content);
        }
        (self.rows[k], self.pivots[k]) = (pivot, variable);
        Ok(())
    }
}
