//! Products of polynomials that are dense within a total degree, from their values at the integer points of a simplex
//! (van der Hoeven and Schost, "Multi-point evaluation in higher dimensions", 2013).
//!
//! Between monomials, falling factorials and values, each change of basis is triangular in one variable at a time, so
//! it stays within the simplex. With N monomials up to degree D, a product costs about 4 D N operations on vectors for
//! each prime. Kronecker substitution would fill the whole cube, which in n variables is nearly n! times as large.

use std::ops::Range;

use bombelli_arith::prime::RandomPrimes;
use bombelli_arith::{Crt, Field, Integers, Ring, WordField};
use bombelli_engine::interrupt::tick;
use bombelli_engine::number::ntt::FloatModulus;
use bombelli_engine::{Budget, Integer, Random, Result, parallel};

use crate::Polynomial;
use crate::sparse::Terms;
use crate::sparse::layout::Layout;

/// What one operation costs on vectors, and on primes that are too large for them.
const OPERATION_STEPS: [f64; 2] = [0.2, 0.8];
/// What each monomial costs for each variable and prime, in moves.
const MOVE_STEPS: f64 = 8.0;
/// What each monomial costs once, to be numbered, lifted and written.
const MONOMIAL_STEPS: f64 = 80.0;
/// The coefficients that one task lifts.
const LIFTED_AT_ONCE: usize = 1 << 12;

/// The product over a prime field, if that has enough points and it takes fewer steps than `rival`.
pub fn in_field(
    factors: [&Polynomial<WordField>; 2],
    rival: f64,
    budget: &Budget,
) -> Result<Option<Polynomial<WordField>>> {
    let (field, shape) = (factors[0].ring(), Shape::of(factors));
    let cost = shape.cost(1, OPERATION_STEPS[usize::from(field.modulus() >= FloatModulus::BOUND)], budget);
    if field.modulus() <= shape.degree() || cost >= rival {
        return Ok(None);
    }
    let plan = Plan::new(shape, factors, budget)?;
    let product = plan.product(field, factors.map(|f| f.coefficients().to_vec()), budget)?;
    Ok(Some(plan.polynomial(field, factors[0].variables(), product)))
}

/// The product over Z, whose coefficients have fewer than `bits` bits, if it takes fewer steps than `rival`.
pub fn in_integers(
    factors: [&Polynomial<Integers>; 2],
    bits: u64,
    rival: f64,
    budget: &Budget,
) -> Result<Option<Polynomial<Integers>>> {
    let (shape, count) = (Shape::of(factors), (bits + 1).div_ceil(u64::from(RandomPrimes::VECTOR_BITS) - 1));
    if shape.cost(count, OPERATION_STEPS[0], budget) >= rival {
        return Ok(None);
    }
    let primes: Vec<_> =
        RandomPrimes::new(RandomPrimes::VECTOR_BITS, Random::seeded_by(&bits)).take(count as usize).collect();
    let (plan, crt) = (Plan::new(shape, factors, budget)?, Crt::new(&primes));
    let image = |field: &WordField| {
        budget.spend(factors.iter().map(|f| f.term_count() as u64 * count).sum())?;
        plan.product(field, factors.map(|f| f.coefficients().iter().map(|c| field.integer(c)).collect()), budget)
    };
    let images = parallel::try_map(&primes, true, image)?;
    let lift = |first: usize| {
        budget.spend(LIFTED_AT_ONCE as u64 * (32 + count * count))?;
        let slots = first..images[0].len().min(first + LIFTED_AT_ONCE);
        Ok(slots.map(|slot| crt.lift_symmetric(images.iter().map(|image| image[slot]))).collect::<Vec<Integer>>())
    };
    let lifted = parallel::try_map((0..images[0].len()).step_by(LIFTED_AT_ONCE), true, lift)?;
    Ok(Some(plan.polynomial(&Integers, factors[0].variables(), lifted.into_iter().flatten().collect())))
}

/// The variables that occur in two factors, and the total degree of each.
struct Shape {
    variables: Vec<usize>,
    degrees: [u64; 2],
}

impl Shape {
    fn of<R: Ring>(factors: [&Polynomial<R>; 2]) -> Self {
        let [m, n] = factors.map(Polynomial::degrees);
        let variables = (0..m.len()).filter(|&k| m[k] > 0 || n[k] > 0).collect();
        Self { variables, degrees: factors.map(Polynomial::total_degree) }
    }

    fn degree(&self) -> u64 {
        self.degrees[0].saturating_add(self.degrees[1])
    }

    fn cost(&self, primes: u64, operation_steps: f64, budget: &Budget) -> f64 {
        let (n, degree, primes) = (self.variables.len() as f64, self.degree() as f64, primes as f64);
        let monomials: f64 = (1..=self.variables.len()).map(|k| 1.0 + degree / k as f64).product();
        if n < 2.0
            || monomials > f64::from(u32::MAX)
            || budget.reserve(monomials * (200.0 + 32.0 * primes), "").is_err()
        {
            return f64::INFINITY;
        }
        // Each operation on a slice also costs a call.
        let each_prime =
            monomials * (4.0 * degree * operation_steps + n * MOVE_STEPS + primes) + 10.0 * n * degree * degree;
        primes * (each_prime + 20_000.0) + monomials * MONOMIAL_STEPS
    }
}

/// A numbering of the monomials up to a total degree, in slices by the exponent of the first variable. Within a slice
/// the others go by rising total degree, so each slice has the monomials of a prefix of the one before.
struct Simplex {
    variables: usize,
    degree: usize,
    /// `below[m][d]` counts the monomials in `m` variables of a degree below `d`.
    below: Vec<Vec<u32>>,
    /// Where each slice starts, and where the last ends.
    starts: Vec<usize>,
    /// For each monomial, the one that it becomes when the first variable goes to the end.
    rotation: Vec<u32>,
}

impl Simplex {
    fn new(variables: usize, degree: usize) -> Self {
        let mut below = vec![(0..=degree + 1).map(|d| u32::from(d > 0)).collect::<Vec<_>>()];
        for m in 1..variables {
            below.push(
                below[m - 1]
                    .iter()
                    .scan(0, |sum, count| {
                        *sum += count;
                        Some(*sum)
                    })
                    .collect(),
            );
        }
        let mut starts = vec![0];
        (0..=degree).for_each(|k| starts.push(starts[k] + below[variables - 1][degree + 1 - k] as usize));
        let mut simplex = Self { variables, degree, below, starts, rotation: Vec::new() };
        let mut rotation = vec![0; simplex.size()];
        simplex.for_each(|e| {
            rotation[simplex.position(e)] = simplex.slot(e[1], e[2..].iter().chain(&e[..1])) as u32;
        });
        simplex.rotation = rotation;
        simplex
    }

    fn size(&self) -> usize {
        self.starts[self.degree + 1]
    }

    fn position(&self, exponents: &[u64]) -> usize {
        self.slot(exponents[0], exponents[1..].iter())
    }

    fn slot<'a>(&self, first: u64, others: impl DoubleEndedIterator<Item = &'a u64>) -> usize {
        let (mut degree, mut slot) = (0, self.starts[first as usize]);
        for (&exponent, below) in others.rev().zip(&self.below[1..]) {
            degree += exponent as usize;
            slot += below[degree] as usize;
        }
        slot
    }

    /// Visits the exponents of each monomial, in falling lexicographic order.
    fn for_each(&self, mut visit: impl FnMut(&[u64])) {
        let (mut exponents, mut spare) = (vec![0; self.variables], 0);
        exponents[0] = self.degree as u64;
        loop {
            tick(8 * self.variables as u64);
            visit(&exponents);
            let Some(last) = exponents.iter().rposition(|&exponent| exponent > 0) else { return };
            (exponents[last], spare) = (exponents[last] - 1, spare + 1);
            if let Some(next) = exponents.get_mut(last + 1) {
                *next = std::mem::take(&mut spare);
            }
        }
    }

    fn slice(&self, exponent: usize) -> Range<usize> {
        self.starts[exponent]..self.starts[exponent + 1]
    }

    /// Changes the slices for each variable in turn.
    fn for_each_variable(&self, values: &mut Vec<u64>, change: &dyn Fn(&mut [u64]) -> Result<()>) -> Result<()> {
        let mut moved = vec![0; values.len()];
        for _ in 0..self.variables {
            change(values)?;
            values.iter().zip(&self.rotation).for_each(|(&value, &slot)| moved[slot as usize] = value);
            std::mem::swap(values, &mut moved);
        }
        Ok(())
    }

    /// Adds to each slice `i` the slices `j < i` times `matrix[i][j]`, as far as that row goes.
    fn add_earlier(&self, field: &WordField, values: &mut [u64], matrix: &[Vec<u64>], budget: &Budget) -> Result<()> {
        for (i, row) in matrix.iter().enumerate().rev() {
            let (earlier, target) = values[..self.starts[i + 1]].split_at_mut(self.starts[i]);
            budget.spend((row.len() * (8 + target.len() / 4)) as u64)?;
            for (first, factors) in (0..).step_by(4).zip(row.chunks(4)) {
                let sources = std::array::from_fn(|k| &earlier[self.starts[first + k.min(factors.len() - 1)]..]);
                field.add_four_scaled(target, sources, std::array::from_fn(|k| factors.get(k).copied().unwrap_or(0)));
            }
        }
        Ok(())
    }

    /// Adds to each slice `i` the slices `j > i` times `matrix[j][i]`.
    fn add_later(&self, field: &WordField, values: &mut [u64], matrix: &[Vec<u64>], budget: &Budget) -> Result<()> {
        // Nothing comes to slice 0, since every power and every falling factorial but 1 vanishes at 0.
        for i in 1..self.degree {
            let (target, later) = values[self.starts[i]..].split_at_mut(self.slice(i).len());
            budget.spend((8 * self.degree + later.len() / 4) as u64)?;
            let source = |j: usize| &later[self.starts[j] - self.starts[i + 1]..][..self.slice(j).len()];
            for first in (i + 1..=self.degree).step_by(4) {
                let (group, mut shared) = (first..self.degree.min(first + 3) + 1, 0);
                if group.len() == 4 {
                    let group = std::array::from_fn(|k| first + k);
                    shared = source(first + 3).len();
                    field.add_four_scaled(&mut target[..shared], group.map(source), group.map(|j| matrix[j][i]));
                }
                group.for_each(|j| field.add_scaled(&mut target[shared..], &source(j)[shared..], &matrix[j][i]));
            }
        }
        Ok(())
    }
}

/// Stirling's numbers: row `j` writes `x^j` in falling factorials, or the other way round.
fn stirling(field: &WordField, degree: usize, to_factorials: bool) -> Vec<Vec<u64>> {
    let mut rows = vec![vec![1]];
    for j in 0..degree {
        let weight = |i: usize| if to_factorials { i as u64 } else { field.neg(&(j as u64)) };
        let mut row = [&[0], &rows[j][..]].concat();
        (0..=j).for_each(|i| row[i] = field.add(&row[i], &field.mul(&weight(i), &rows[j][i])));
        rows.push(row);
    }
    rows
}

/// The product with a series that starts with 1, of one that ends at `filled`.
fn toeplitz(series: &[u64], filled: usize) -> Vec<Vec<u64>> {
    (0..series.len()).map(|i| (0..i.min(filled + 1)).map(|j| series[i - j]).collect()).collect()
}

/// What the products modulo all primes share.
struct Plan {
    variables: Vec<usize>,
    whole: Simplex,
    /// The simplex of each factor, and the position in it of each term.
    parts: [(Simplex, Vec<usize>); 2],
}

impl Plan {
    fn new<R: Ring>(shape: Shape, factors: [&Polynomial<R>; 2], budget: &Budget) -> Result<Self> {
        let (n, degree) = (shape.variables.len(), shape.degree() as usize);
        let parts = [0, 1].map(|k| {
            let (simplex, f) = (Simplex::new(n, shape.degrees[k] as usize), factors[k].restricted(&shape.variables));
            let positions = f.terms().map(|(exponents, _)| simplex.position(&exponents)).collect();
            (simplex, positions)
        });
        let whole = Simplex::new(n, degree);
        budget.spend(whole.size() as u64 * 8 * n as u64)?;
        Ok(Self { variables: shape.variables, whole, parts })
    }

    /// The coefficients of the product, by their positions in the whole simplex.
    fn product(&self, field: &WordField, coefficients: [Vec<u64>; 2], budget: &Budget) -> Result<Vec<u64>> {
        let (whole, degree, mut factorials) = (&self.whole, self.whole.degree, vec![1]);
        (1..=degree).for_each(|k| factorials.push(field.mul(&factorials[k - 1], &(k as u64))));
        let mut over_factorials = factorials.clone();
        field.invert_all(&mut over_factorials);
        let evaluate = |((part, positions), coefficients): (&(Simplex, Vec<usize>), Vec<u64>)| {
            let (mut own, mut spread) = (vec![0; part.size()], vec![0; whole.size()]);
            positions.iter().zip(coefficients).for_each(|(&position, c)| own[position] = c);
            let matrix = stirling(field, part.degree, true);
            part.for_each_variable(&mut own, &|values| part.add_later(field, values, &matrix, budget))?;
            for (span, &start) in part.starts.windows(2).zip(&whole.starts) {
                spread[start..][..span[1] - span[0]].copy_from_slice(&own[span[0]..span[1]]);
            }
            // A product with the series of exp gives the value at each k over k!.
            let matrix = toeplitz(&over_factorials, part.degree);
            whole.for_each_variable(&mut spread, &|values| whole.add_earlier(field, values, &matrix, budget))?;
            Ok(spread)
        };
        let values = parallel::try_map(self.parts.iter().zip(coefficients), true, evaluate)?;
        let mut product = vec![0; whole.size()];
        field.add_products(&mut product, &values[0], &values[1]);
        // Both values were over k!, and their product must be so only once. Then exp(-x) undoes exp(x).
        let signed = |(k, c): (usize, &u64)| if k % 2 == 1 { field.neg(c) } else { *c };
        let matrix = toeplitz(&over_factorials.iter().enumerate().map(signed).collect::<Vec<_>>(), degree);
        whole.for_each_variable(&mut product, &|values| {
            for (k, factorial) in factorials.iter().enumerate().skip(2) {
                let slice = values[whole.slice(k)].to_vec();
                field.add_scaled(&mut values[whole.slice(k)], &slice, &field.sub(factorial, &1));
            }
            Ok(())
        })?;
        whole.for_each_variable(&mut product, &|values| whole.add_earlier(field, values, &matrix, budget))?;
        let matrix = stirling(field, degree, false);
        whole.for_each_variable(&mut product, &|values| whole.add_later(field, values, &matrix, budget))?;
        Ok(product)
    }

    /// The polynomial in so many variables with these coefficients in the whole simplex.
    fn polynomial<R: Ring>(&self, ring: &R, variables: usize, mut coefficients: Vec<R::Element>) -> Polynomial<R> {
        let (layout, mut terms) = (Layout::new(variables, self.whole.degree as u64), Terms::default());
        let mut all = vec![0; variables];
        self.whole.for_each(|exponents| {
            let c = std::mem::replace(&mut coefficients[self.whole.position(exponents)], ring.zero());
            if !ring.is_zero(&c) {
                self.variables.iter().zip(exponents).for_each(|(&k, &exponent)| all[k] = exponent);
                layout.pack(&all, &mut terms.monomials);
                terms.coefficients.push(c);
            }
        });
        Polynomial::from_sorted(ring, layout, terms)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random_polynomial;

    #[test]
    fn products_agree_with_the_other_methods() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("simplex"));
        for (variables, degree, terms, bits) in [(2, 1, 4, 3), (2, 9, 40, 9), (3, 3, 30, 70), (5, 1, 12, 200)] {
            let positions: Vec<usize> = (1..=variables).collect();
            let [a, b] = [degree, degree + 1].map(|degree| {
                random_polynomial(variables, degree, terms, bits, &mut random).renamed(variables + 2, &positions)
            });
            let expected = a.mul(&b, &budget).unwrap();
            assert_eq!(in_integers([&a, &b], 2 * bits + 8, f64::MAX, &budget), Ok(Some(expected.clone())));
            for field in [41, (1 << 61) - 1].map(WordField::new) {
                let found = in_field([&a.reduce(&field), &b.reduce(&field)], f64::MAX, &budget);
                assert_eq!(found, Ok(Some(expected.reduce(&field))));
            }
        }
    }
}
