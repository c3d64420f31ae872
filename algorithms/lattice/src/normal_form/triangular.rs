//! Hermite forms of lattices of full rank: modulo a number, and cut down by a congruence.

use bombelli_arith::{Integers, Residues, Ring, WordField};
use bombelli_engine::number::Bezout;
use bombelli_engine::{Budget, Integer, Result};

use crate::rows::{Row, combination, dot, product_steps, reserve_square, subtract_multiple};

/// A square Hermite form that grows from its last row upward.
struct Builder {
    /// The rows so far, the last one first.
    rows: Vec<Row>,
    /// Their pivot columns where the pivot is not 1, falling. Only there can a row have other entries than its pivot.
    wide: Vec<usize>,
}

impl Builder {
    fn new() -> Self {
        Self { rows: Vec::new(), wide: Vec::new() }
    }

    /// Brings the entries above the pivots so far into their ranges.
    fn reduce(&self, row: &mut Row, budget: &Budget) -> Result<()> {
        budget.spend(self.rows.len() as u64)?;
        for (lower, j) in self.rows.iter().rev().zip(row.len() - self.rows.len()..) {
            if row[j].is_negative() || row[j] >= lower[j] {
                let (factor, mut steps) = (row[j].div_floor(&lower[j]), 0);
                for &column in self.wide.iter().take_while(|&&column| column > j).chain([&j]) {
                    row[column] -= &factor * &lower[column];
                    steps += product_steps(2, factor.bits(), lower[column].bits());
                }
                budget.spend(steps)?;
            }
        }
        Ok(())
    }

    /// Adds the next row, whose pivot is positive.
    fn push(&mut self, mut row: Row, budget: &Budget) -> Result<()> {
        self.reduce(&mut row, budget)?;
        let pivot = row.len() - self.rows.len() - 1;
        self.wide.extend((!row[pivot].is_one()).then_some(pivot));
        self.rows.push(row);
        Ok(())
    }

    fn finish(mut self) -> Vec<Row> {
        self.rows.reverse();
        self.rows
    }
}

/// The product of the pivots of a square Hermite form.
pub fn index(form: &[Row]) -> Integer {
    form.iter().enumerate().map(|(k, row)| row[k].clone()).product()
}

/// The Hermite form of the lattice of `rows` and of all multiples of `modulus` (Domich, Kannan and Trotter, "Hermite
/// normal form computation using modulo determinant arithmetic", 1987), in O(n²) modular operations for each row.
pub fn hermite_modulo(rows: &[Row], modulus: &Integer, budget: &Budget) -> Result<Vec<Row>> {
    reserve_square(rows[0].len(), modulus.bits(), budget)?;
    let triangle = match modulus.to_u64() {
        Some(1) => crate::rows::with_identity(&vec![Row::new(); rows[0].len()], budget)?,
        Some(word) => eliminate(&WordField::new(word), |&residue| residue.into(), rows, budget)?,
        None => eliminate(&Residues::new(modulus.clone()), Integer::clone, rows, budget)?,
    };
    let mut builder = Builder::new();
    triangle.into_iter().rev().try_for_each(|row| builder.push(row, budget))?;
    Ok(builder.finish())
}

/// A triangular basis. Each pivot row starts as the modulus times a unit vector, and takes in the other rows.
fn eliminate<R: Ring>(ring: &R, lift: fn(&R::Element) -> Integer, rows: &[Row], budget: &Budget) -> Result<Vec<Row>> {
    let (n, weight) = (rows[0].len(), ring.weight(&ring.one()));
    let image = |row: &Row| {
        budget.spend(product_steps(n, 64 * weight, Integers::max_bits(row)))?;
        Ok(row.iter().map(|entry| ring.integer(entry)).collect())
    };
    let mut rest: Vec<Vec<R::Element>> = rows.iter().map(image).collect::<Result<_>>()?;
    let mut triangle = Vec::with_capacity(n);
    for j in 0..n {
        let (mut pivot, mut tail) = (ring.characteristic(), vec![ring.zero(); n - j - 1]);
        budget.spend((n + rest.len()) as u64)?;
        for row in rest.iter_mut().filter(|row| !ring.is_zero(&row[j])) {
            budget.spend(product_steps(n - j, 64 * weight - 1, 64 * weight - 1))?;
            let (entry, row) = (lift(&row[j]), &mut row[j + 1..]);
            if let Some(factor) = entry.div_exact(&pivot) {
                ring.add_scaled(row, &tail, &ring.integer(&-factor));
                continue;
            }
            let Bezout { gcd, s, t } = pivot.xgcd(&entry);
            let [s, t, u, v] = [s, t, -entry / &gcd, &pivot / &gcd].map(|factor| ring.integer(&factor));
            for (a, b) in tail.iter_mut().zip(row) {
                let mix = |x, y| ring.add(&ring.mul(a, x), &ring.mul(b, y));
                (*a, *b) = (mix(&s, &t), mix(&u, &v));
            }
            pivot = gcd;
        }
        triangle.push(std::iter::repeat_n(Integer::ZERO, j).chain([pivot]).chain(tail.iter().map(lift)).collect());
    }
    Ok(triangle)
}

/// The Hermite form of the vectors in the lattice of `form` whose product with `weights` is a multiple of `modulus`.
pub fn restrict(form: Vec<Row>, weights: &Row, modulus: &Integer, budget: &Budget) -> Result<Vec<Row>> {
    // Among the combinations of the later rows, `carrier` has the least positive value, which is `least`.
    let (mut least, mut carrier, mut builder) = (modulus.clone(), vec![Integer::ZERO; form.len()], Builder::new());
    for row in form.into_iter().rev() {
        let value = dot(&row, weights, budget)?.mod_floor(modulus);
        let mut next = row;
        if let Some(factor) = value.div_exact(&least) {
            subtract_multiple(&mut next, &carrier, &factor, budget)?;
            builder.push(next, budget)?;
            continue;
        }
        budget.spend(product_steps(16, least.bits(), value.bits()))?;
        let Bezout { gcd, s, t } = least.xgcd(&value);
        let mix = |x: &Integer, y: &Integer| combination(&[(x, &carrier), (y, &next)], next.len(), budget);
        builder.push(mix(&(-value / &gcd), &(&least / &gcd))?, budget)?;
        (carrier, least) = (mix(&s, &t)?, gcd);
        builder.reduce(&mut carrier, budget)?;
    }
    Ok(builder.finish())
}
