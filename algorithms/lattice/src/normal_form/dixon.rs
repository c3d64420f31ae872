//! Rational solutions of a regular system by p-adic lifting (Dixon, "Exact solution of linear equations using p-adic
//! expansions", 1982). For n rows with entries of b bits it takes O(n³b²) word operations, and less if the solution is
//! short.
//!
//! The matrix and the residual are kept as digits in base p, so a step is a few products of word matrices and vectors.

use bombelli_arith::{Integers, Matrix, Ring, WordField};
use bombelli_engine::simd::Isa;
use bombelli_engine::{Budget, Integer, Random, Result};

use crate::float::{keep_loop_plain, log2};
use crate::rows::{Row, max_bits, product_steps, reserve_square};

/// The digits of the residual are carried once in so many steps.
const CARRY_INTERVAL: usize = 16;
/// The sums that stay in registers during a product of a matrix and a vector.
const STRIP: usize = 32;

/// A square matrix that is regular modulo a prime.
pub struct Dixon {
    n: usize,
    p: i64,
    inverse: Strips,
    /// The rows of the lowest digits, then those of the next ones, and so on.
    matrix: Strips,
    entry_bits: u64,
}

/// A prime for which the sums of products of digits in a system of `n` rows fit a word.
pub fn random_prime(n: usize, random: &mut Random) -> WordField {
    let bits = (64 - (n.max(1) * CARRY_INTERVAL).next_power_of_two().ilog2()) / 2;
    let start = (5 << (bits - 3)) + random.below(1 << (bits - 2));
    WordField::new(bombelli_arith::prime::primes_from(start).next().expect("primes do not end"))
}

/// The matrix modulo a prime.
pub fn image(rows: &[Row], field: &WordField, budget: &Budget) -> Result<Matrix<WordField>> {
    let reduce = |row: &Row| {
        budget.spend(product_steps(2 * row.len(), 0, Integers::max_bits(row)))?;
        let residue = |entry: &Integer| match entry.to_i64() {
            Some(word) if field.modulus() >> 63 == 0 => word.rem_euclid(field.modulus() as i64) as u64,
            _ => field.integer(entry),
        };
        Ok(row.iter().map(residue).collect())
    };
    Ok(Matrix::new(field, rows[0].len(), rows.iter().map(reduce).collect::<Result<_>>()?))
}

impl Dixon {
    /// Prepares a matrix, unless it is singular in `field`, which comes from [`random_prime`].
    pub fn new(rows: &[Row], field: &WordField, budget: &Budget) -> Result<Option<Self>> {
        let (n, p, entry_bits) = (rows.len(), field.modulus() as i64, max_bits(rows));
        reserve_square(n, 2 * entry_bits, budget)?;
        let Some(inverse) = image(rows, field, budget)?.inverse(budget)? else { return Ok(None) };
        let column = |j: usize| inverse.rows().iter().map(|row| divide(row[j] as i64, p).1).collect();
        let inverse = Strips::new(&(0..n).map(column).collect::<Vec<_>>());
        let columns = (0..n).map(|j| digits(rows.iter().map(|row| &row[j]), p, budget)).collect::<Result<Vec<_>>>()?;
        Ok(Some(Self { n, p, inverse, matrix: Strips::new(&columns), entry_bits }))
    }

    /// The least common denominator of the solution, and its numerators. `bound` is in bits, for both.
    pub fn solve(&self, right: &Row, bound: u64, budget: &Budget) -> Result<(Integer, Row)> {
        let (mut lifting, mut digits) = (Lifting::new(self, right, budget)?, vec![Vec::new(); self.n]);
        let margin = self.entry_bits.max(Integers::max_bits(right)) + u64::from(self.n.ilog2()) + 3;
        let (enough, mut length) = (self.digits_for((2 * bound).max(bound + margin)), self.digits_for(2 * margin));
        loop {
            budget.reserve(8.0 * self.n as f64 * length as f64, "the solution of a linear system")?;
            while digits[0].len() < length {
                digits.iter_mut().zip(lifting.step(budget)?).for_each(|(digits, digit)| digits.push(i64::from(digit)));
            }
            // Both sides of the system are congruent, so they are equal if they are short.
            let radix = Radix::new(self.p, length, budget)?;
            if let Some((denominator, numerators)) = radix.fractions(&digits, budget)?
                && denominator.bits().max(Integers::max_bits(&numerators)) + margin < radix.modulus.bits()
            {
                return Ok((denominator, numerators));
            }
            length = if length < enough && 4 * length > enough { enough } else { 2 * length };
        }
    }

    /// The denominator of the scalar product of `weights` and the solution. `bound` is in bits, for both its parts.
    pub fn denominator(&self, right: &Row, weights: &[i32], bound: u64, budget: &Budget) -> Result<Integer> {
        let (mut lifting, length) = (Lifting::new(self, right, budget)?, self.digits_for(2 * bound));
        let weigh = |digits: Vec<i32>| digits.iter().zip(weights).map(|(&d, &w)| i64::from(d) * i64::from(w)).sum();
        let digits = (0..length).map(|_| lifting.step(budget).map(weigh)).collect::<Result<_>>()?;
        Ok(Radix::new(self.p, length, budget)?.fractions(&[digits], budget)?.expect("the bound holds").0)
    }

    /// So many digits have more bits than `bits`, with some to spare.
    fn digits_for(&self, bits: u64) -> usize {
        (bits as f64 / (log2(self.p as f64) - 1e-4)) as usize + 2
    }
}

/// The quotient and the remainder of least absolute value.
fn divide(a: i64, p: i64) -> (i64, i32) {
    let quotient = (a + p / 2).div_euclid(p);
    (quotient, (a - quotient * p) as i32)
}

/// The digits of least absolute value in base `p`: the lowest one of each entry, then the next one, and so on.
fn digits<'a>(entries: impl ExactSizeIterator<Item = &'a Integer>, p: i64, budget: &Budget) -> Result<Vec<i32>> {
    let (n, mut digits) = (entries.len(), Vec::new());
    for (k, entry) in entries.enumerate() {
        let (mut rest, mut start) = (entry.clone(), 0);
        while !rest.is_zero() {
            budget.spend(product_steps(4, 0, rest.bits()))?;
            let (quotient, remainder) = rest.div_rem(&p.into());
            let (carry, digit) = divide(remainder.to_i64().unwrap_or(0), p);
            digits.resize(digits.len().max(start + n), 0);
            digits[start + k] = digit;
            (rest, start) = (quotient + Integer::from(carry), start + n);
        }
    }
    Ok(digits)
}

/// A matrix of digits, in strips of rows. Each strip holds one column after another.
struct Strips(Vec<Vec<[i32; STRIP]>>);

impl Strips {
    fn new(columns: &[Vec<i32>]) -> Self {
        let height = columns.iter().map(Vec::len).max().unwrap_or(0);
        let part =
            |column: &Vec<i32>, first: usize| std::array::from_fn(|l| column.get(first + l).copied().unwrap_or(0));
        Self(
            (0..height)
                .step_by(STRIP)
                .map(|first| columns.iter().map(|column| part(column, first)).collect())
                .collect(),
        )
    }

    fn height(&self) -> usize {
        self.0.len() * STRIP
    }

    /// Subtracts the product with `vector` from the start of `target`.
    fn subtract_product(&self, target: &mut [i64], vector: &[i32]) {
        Isa::best().run(
            #[inline(always)]
            || {
                for (target, strip) in target.as_chunks_mut::<STRIP>().0.iter_mut().zip(&self.0) {
                    let mut sums = *target;
                    for (column, &factor) in strip.iter().zip(vector) {
                        for l in 0..STRIP {
                            sums[l] -= i64::from(column[l]) * i64::from(factor);
                        }
                        keep_loop_plain();
                    }
                    *target = sums;
                }
            },
        );
    }
}

/// What is left of a right-hand side, over the power of p that is solved for.
struct Lifting<'a> {
    system: &'a Dixon,
    /// Its digits, place after place. They may be far larger than p.
    residual: Vec<i64>,
    steps: usize,
}

impl<'a> Lifting<'a> {
    fn new(system: &'a Dixon, right: &Row, budget: &Budget) -> Result<Self> {
        let mut residual: Vec<i64> = digits(right.iter(), system.p, budget)?.into_iter().map(i64::from).collect();
        residual.resize(residual.len().max(system.matrix.height()) + system.n, 0);
        Ok(Self { system, residual, steps: 0 })
    }

    /// The next digit of each unknown.
    fn step(&mut self, budget: &Budget) -> Result<Vec<i32>> {
        let (&Dixon { n, p, ref inverse, ref matrix, .. }, residual) = (self.system, &mut self.residual);
        budget.spend((residual.len() * (n / 16 + 1) + 8 * n) as u64)?;
        let lowest: Vec<i32> = residual[..n].iter().map(|&digit| divide(-digit, p).1).collect();
        let mut solution = vec![0; inverse.height()];
        inverse.subtract_product(&mut solution, &lowest);
        let solution: Vec<i32> = solution[..n].iter().map(|&entry| divide(entry, p).1).collect();
        matrix.subtract_product(residual, &solution);
        self.steps += 1;
        for k in 0..if self.steps.is_multiple_of(CARRY_INTERVAL) { matrix.height() } else { n } {
            let (carry, digit) = divide(residual[k], p);
            (residual[k], residual[k + n]) = (i64::from(digit), residual[k + n] + carry);
        }
        // The lowest place is zero now, and becomes the highest.
        residual.rotate_left(n);
        Ok(solution)
    }
}

/// Reads numbers of one length in base p.
struct Radix {
    p: i64,
    /// `p`, `p^2`, `p^4`, ...
    powers: Vec<Integer>,
    modulus: Integer,
}

impl Radix {
    fn new(p: i64, length: usize, budget: &Budget) -> Result<Self> {
        let modulus = Integer::from(p).checked_pow(&length.into(), budget)?;
        let mut powers = vec![Integer::from(p)];
        (0..length.ilog2() as usize).for_each(|k| powers.push(&powers[k] * &powers[k]));
        Ok(Self { p, powers, modulus })
    }

    fn value(&self, digits: &[i64]) -> Integer {
        match *digits {
            [digit] => return digit.into(),
            [low, high] => return (i128::from(high) * i128::from(self.p) + i128::from(low)).into(),
            _ => {}
        }
        let level = (digits.len() - 1).ilog2() as usize;
        let (low, high) = digits.split_at(1 << level);
        self.value(high) * &self.powers[level] + self.value(low)
    }

    /// A common denominator and numerators for these expansions, if all are below about the root of the modulus.
    fn fractions(&self, expansions: &[Vec<i64>], budget: &Budget) -> Result<Option<(Integer, Row)>> {
        let (bits, mut denominator, mut numerators) = (self.modulus.bits(), Integer::ONE, Row::new());
        let bound = Integer::ONE << (bits / 2 - 1);
        for digits in expansions {
            budget.spend(product_steps(3, bits, bits))?;
            let mut numerator = (self.value(digits) * &denominator).mod_symmetric(&self.modulus);
            if numerator.abs() > bound {
                let found = numerator.rational_reconstruct(&self.modulus, &bound, &(&bound / &denominator));
                let Some((top, factor)) = found else { return Ok(None) };
                budget.spend(product_steps(numerators.len(), bits, factor.bits()))?;
                numerators.iter_mut().for_each(|earlier| *earlier *= &factor);
                (numerator, denominator) = (top, denominator * factor);
            }
            numerators.push(numerator);
        }
        Ok(Some((denominator, numerators)))
    }
}
