//! Products of integer matrices, in O(n³) products of entries.
//!
//! Entries are cut into digits so short that floats add their products exactly. A row is then one flat vector of floats,
//! place after place, and zero digits of the factors cost nothing. Columns of very different sizes go separately.

use bombelli_engine::number::limbs;
use bombelli_engine::simd::Isa;
use bombelli_engine::{Budget, Integer, Result, parallel};

use crate::float::{LANES, keep_loop_plain};
use crate::rows::{LONG_STEPS, Row, combination, max_bits, product_steps};

/// Where both factors have longer entries than this, subquadratic products of integers beat digits.
const DIGIT_PRODUCT_BITS: u64 = 12_000;
/// Fewer rows than this do not repay their conversion to digits.
const DIGIT_PRODUCT_ROWS: usize = 4;
/// The sums that stay in registers while all their terms pass.
const TILE: usize = 4 * LANES;
/// The rows of the product that share one pass over the digits.
const BLOCK_ROWS: usize = 16;

/// The matrix product. `right` has a row.
pub fn multiply(left: &[Row], right: &[Row], budget: &Budget) -> Result<Vec<Row>> {
    let (width, left_bits, right_bits) = (right[0].len(), max_bits(left), max_bits(right));
    let steps = product_steps(left.len() * right.len() * width, left_bits, right_bits);
    let uses_digits =
        left.len().min(right.len()) >= DIGIT_PRODUCT_ROWS && left_bits.min(right_bits) < DIGIT_PRODUCT_BITS;
    let digits = uses_digits.then(|| Digits::new(right, left_bits, right_bits, budget)).transpose()?;
    let block = |left: &[Row]| {
        let (mut rows, mut dense) = (Vec::new(), Vec::new());
        for factors in left {
            let terms: Vec<_> = factors.iter().zip(right).filter(|(factor, _)| !factor.is_zero()).collect();
            rows.push(match (&terms[..], &digits) {
                ([(factor, row)], _) if factor.is_one() => (*row).clone(),
                ([_, _, ..], Some(digits)) => {
                    dense.push((rows.len(), digits.terms(factors)));
                    vec![Integer::ZERO; width]
                }
                _ => combination(&terms, width, budget)?,
            });
        }
        digits.iter().try_for_each(|digits| digits.combine(&dense, &mut rows, budget))?;
        Ok(rows)
    };
    let size = if uses_digits { BLOCK_ROWS.min(left.len().div_ceil(4)) } else { 1 };
    Ok(parallel::try_map(left.chunks(size), steps >= 4 * LONG_STEPS, block)?.into_iter().flatten().collect())
}

/// A row of the right factor, a place, and the digit that multiplies the row there.
type Term = (usize, usize, f64);

/// A matrix whose entries are cut into digits.
struct Digits {
    groups: Vec<Group>,
    bits: u64,
    /// The bits in a digit of a factor. They are `bits`, unless every factor is a single digit.
    factor_bits: u64,
}

/// Some columns of similar sizes.
struct Group {
    columns: Vec<usize>,
    /// The digits of all rows, with a tile of zeros before and after each.
    digits: Vec<f64>,
    /// Where each row starts, and its length.
    rows: Vec<(usize, usize)>,
}

impl Digits {
    fn new(rows: &[Row], left_bits: u64, right_bits: u64, budget: &Budget) -> Result<Self> {
        let room = |terms: u64| u64::from(f64::MANTISSA_DIGITS - terms.next_power_of_two().ilog2());
        let (n, overlap) = (rows.len() as u64, left_bits.min(right_bits) / 12 + 1);
        let (factor_bits, bits) = match room(n) {
            room if left_bits <= room / 2 => (left_bits.max(1), room - left_bits.max(1)),
            _ => (room(n * overlap) / 2, room(n * overlap) / 2),
        };
        let mut classes = vec![Vec::new(); 32];
        for j in 0..rows[0].len() {
            let longest = rows.iter().map(|row| row[j].bits()).max().unwrap_or(0);
            classes[(longest.max(left_bits) / bits + 1).ilog2() as usize / 2].push(j);
        }
        let (mut groups, mut magnitude) = (Vec::new(), Vec::new());
        for columns in classes.into_iter().filter(|columns| !columns.is_empty()) {
            let mut group = Group { columns, digits: vec![0.0; TILE], rows: Vec::new() };
            for row in rows {
                let longest = group.columns.iter().map(|&j| row[j].bits()).max().unwrap_or(0);
                let (start, width) = (group.digits.len(), group.columns.len());
                let length = longest.div_ceil(bits) as usize * width;
                budget.reserve(16.0 * (start + length) as f64, "a product of matrices")?;
                budget.spend(length as u64)?;
                group.digits.resize(start + length + TILE, 0.0);
                for (c, &j) in group.columns.iter().enumerate() {
                    cut(&row[j], bits, &mut magnitude, |place, digit| group.digits[start + place * width + c] = digit);
                }
                group.rows.push((start, length));
            }
            groups.push(group);
        }
        Ok(Self { groups, bits, factor_bits })
    }

    fn terms(&self, factors: &[Integer]) -> Vec<Term> {
        let (mut terms, mut magnitude) = (Vec::new(), Vec::new());
        for (k, factor) in factors.iter().enumerate() {
            cut(factor, self.factor_bits, &mut magnitude, |place, digit| terms.push((k, place, digit)));
        }
        terms
    }

    /// Sets some of `rows`, which are zero, to the sums of their terms.
    fn combine(&self, wanted: &[(usize, Vec<Term>)], rows: &mut [Row], budget: &Budget) -> Result<()> {
        let mut magnitude = Vec::new();
        for group in &self.groups {
            for (sums, &(k, _)) in group.sums(wanted, budget)?.iter().zip(wanted) {
                budget.spend(sums.len() as u64)?;
                for (c, &j) in group.columns.iter().enumerate().take(sums.len()) {
                    rows[k][j] = join(&sums[c..], group.columns.len(), self.bits, &mut magnitude);
                }
            }
        }
        Ok(())
    }
}

impl Group {
    /// For each list of terms, the digits of its sum, which have any sign and size.
    fn sums(&self, wanted: &[(usize, Vec<Term>)], budget: &Budget) -> Result<Vec<Vec<f64>>> {
        let placed = |&(k, place, digit): &Term| (place * self.columns.len(), self.rows[k], digit);
        let lists: Vec<Vec<_>> = wanted.iter().map(|(_, terms)| terms.iter().map(placed).collect()).collect();
        let ends = lists.iter().map(|terms| terms.iter().map(|&(shift, (_, length), _)| shift + length).max());
        let mut sums: Vec<Vec<f64>> = ends.map(|end| vec![0.0; end.unwrap_or(0)]).collect();
        let steps = lists.iter().map(|terms| terms.len() as u64).sum();
        for first in (0..sums.iter().map(Vec::len).max().unwrap_or(0)).step_by(TILE) {
            budget.spend(steps)?;
            Isa::best().run(
                #[inline(always)]
                || {
                    for (terms, sums) in lists.iter().zip(&mut sums) {
                        let Some(tile) = sums.get_mut(first..) else { continue };
                        let mut sum = [0.0; TILE];
                        for &(shift, (start, length), digit) in terms {
                            if (first + TILE).wrapping_sub(shift) < length + TILE {
                                let source = &self.digits[start + first - shift..][..TILE];
                                for l in 0..TILE {
                                    sum[l] += digit * source[l];
                                }
                            }
                            keep_loop_plain();
                        }
                        match tile.first_chunk_mut() {
                            Some(whole) => *whole = sum,
                            None => tile.copy_from_slice(&{ sum }[..tile.len()]),
                        }
                    }
                },
            );
        }
        Ok(sums)
    }
}

/// Visits the nonzero digits of `n`, which have its sign, with their places.
#[inline]
fn cut(n: &Integer, bits: u64, magnitude: &mut Vec<u64>, mut visit: impl FnMut(usize, f64)) {
    magnitude.clear();
    n.limbs().for_each(|limb| magnitude.push(limb));
    let (sign, length, mut place) = (i64::from(n.sign()), n.bits(), 0);
    while place * bits < length {
        let digit = limbs::field(magnitude, place * bits, bits) as i64;
        if digit != 0 {
            visit(place as usize, (sign * digit) as f64);
        }
        place += 1;
    }
}

/// The number whose digits in base `2^bits` are `stride` apart.
fn join(digits: &[f64], stride: usize, bits: u64, magnitude: &mut Vec<u64>) -> Integer {
    magnitude.clear();
    let (mut pending, mut position) = (0i128, 0);
    for &digit in digits.iter().step_by(stride) {
        if position >= 64 {
            magnitude.push(pending as u64);
            (pending, position) = (pending >> 64, position - 64);
        }
        (pending, position) = (pending + i128::from(digit as i64) * i128::from(1u64 << position), position + bits);
    }
    if magnitude.is_empty() {
        return pending.into();
    }
    magnitude.extend([pending as u64, (pending >> 64) as u64]);
    if pending < 0 {
        limbs::negate(magnitude);
    }
    Integer::from_limbs(pending < 0, magnitude)
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;
    use crate::testing::dense;

    #[test]
    fn products_agree_with_their_definition() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("product"));
        for (left_bits, right_bits) in
            [(0, 9), (1, 0), (1, 60), (24, 25), (25, 300), (70, 64), (3000, 3000), (12_100, 12_100)]
        {
            for n in [1, DIGIT_PRODUCT_ROWS, 16] {
                let largest = |bits: u64| vec![vec![(Integer::ONE << bits) - Integer::ONE; n]; 4];
                let left = [dense(2, n, left_bits, &mut random), largest(left_bits)].concat();
                let mut right = dense(n, 3, right_bits, &mut random);
                right.iter_mut().for_each(|row| row.push(largest(right_bits)[0][0].clone()));
                let entry = |row: &Row, j: usize| row.iter().zip(&right).map(|(a, other)| a * &other[j]).sum();
                let expected: Vec<Row> = left.iter().map(|row| (0..4).map(|j| entry(row, j)).collect()).collect();
                assert_eq!(multiply(&left, &right, &budget), Ok(expected));
            }
        }
    }
}
