//! Bernstein coefficients in floating point, each with a proved bound on its error.
//!
//! De Casteljau's algorithm only takes means, so the same recurrence carries the errors. A rounding costs a value at
//! most `EPSILON/2` of its size, which is charged to the errors beforehand.

use bombelli_engine::Integer;
use bombelli_engine::interrupt::tick;

use crate::dyadic::{Dyadic, float_power};

/// The largest value is scaled to `2^RANGE`, and no error is below `2^-RANGE`, which absorbs all underflow.
const RANGE: i64 = 900;

/// A polynomial on an interval, up to a positive factor, as pairs of a coefficient and its error.
pub(super) struct Bernstein(Vec<[f64; 2]>);

/// What the coefficients say about the number of changes of sign.
pub(super) struct Variations {
    pub least: usize,
    pub most: usize,
    /// The first sign that is known and not 0.
    pub first_sign: i8,
}

/// A float with its own binary exponent.
type Wide = (f64, i64);

fn wide(n: &Integer, exponent: i64) -> Wide {
    let shift = n.bits() as i64 - 62;
    (Dyadic::new(n.clone(), 0).floor_at(shift).to_f64() * float_power(-62), exponent + shift + 62)
}

impl Bernstein {
    /// From the coefficients of f and their radii, which may be absent, on the interval from 0 to `2^scale`.
    pub fn from_powers(centres: &[Integer], radii: &[Integer], scale: i64) -> Self {
        let convert = |list: &[Integer]| list.iter().zip(0..).map(|(c, k)| wide(c, k * scale)).collect::<Vec<_>>();
        let powers = Self::normalized(&convert(centres), &convert(radii)).0;
        // Horner's rule, where a product with x raises the degree. The newest coefficient is the last.
        let mut reversed: Vec<[f64; 2]> = Vec::with_capacity(powers.len());
        for &[value, error] in powers.iter().rev() {
            tick(reversed.len() as u64);
            let degree = reversed.len() as i32;
            let step = 1.0 / f64::from(degree.max(1));
            for (pair, k) in reversed.iter_mut().zip(0..) {
                let weight = f64::from(degree - k) * step;
                *pair = [pair[0] * weight + value, pair[1] * weight + error];
            }
            reversed.push([value, error]);
        }
        reversed.reverse();
        Self(reversed)
    }

    /// From the Bernstein coefficients times the binomials, and their radii, which may be absent.
    pub fn from_scaled(centres: &[Integer], radii: &[Integer]) -> Self {
        let convert = |list: &[Integer]| {
            let (mut reciprocal, mut exponent) = (1.0, 0);
            let divide = |(k, c): (usize, &Integer)| {
                let (value, shift) = wide(c, exponent);
                let quotient = (value * reciprocal, shift);
                reciprocal *= (k + 1) as f64 / (list.len() - 1 - k).max(1) as f64;
                let excess = (reciprocal.to_bits() >> 52) as i64 - 1023;
                (reciprocal, exponent) = (reciprocal * float_power(-excess), exponent + excess);
                quotient
            };
            list.iter().enumerate().map(divide).collect::<Vec<_>>()
        };
        Self::normalized(&convert(centres), &convert(radii))
    }

    /// Scales values below 2 in their own exponents. The errors allow for four roundings for each coefficient.
    fn normalized(centres: &[Wide], radii: &[Wide]) -> Self {
        let top = centres.iter().chain(radii).filter(|(value, _)| *value != 0.0).map(|&(_, e)| e).max().unwrap_or(0);
        let float = |&(value, exponent): &Wide| match exponent - top + RANGE {
            exponent if value != 0.0 && exponent >= -RANGE - 1 => value * float_power(exponent),
            _ => 0.0,
        };
        let slack = 2.0 * (centres.len() + 2) as f64 * f64::EPSILON;
        let pair = |(k, centre)| {
            let (value, radius) = (float(centre), radii.get(k).map_or(0.0, float));
            [value, value.abs() * slack + radius * (1.0 + 2.0 * slack) + float_power(1 - RANGE)]
        };
        Self(centres.iter().enumerate().map(pair).collect())
    }

    /// The polynomial on the two halves of its interval.
    pub fn split(self) -> (Self, Self) {
        let mut right = self.0;
        let slack = (right.len() + 2) as f64 * f64::EPSILON / 2.0;
        for [value, error] in &mut right {
            *error = *error * (1.0 + 4.0 * slack) + value.abs() * slack;
        }
        let mut left = Vec::with_capacity(right.len());
        for length in (1..=right.len()).rev() {
            tick(length as u64);
            left.push(right[0]);
            let row = right[..length].as_flattened_mut();
            for k in 0..row.len() - 2 {
                row[k] = (row[k] + row[k + 2]) * 0.5;
            }
        }
        (Self(left), Self(right))
    }

    /// The sign of a coefficient, if it is known. The first and the last are the values at the ends.
    pub fn sign(&self, index: usize) -> Option<i8> {
        let [value, error] = self.0[index];
        (value.abs() > error).then_some(if value > 0.0 { 1 } else { -1 })
    }

    /// Counts the changes of sign, given the exact signs at the ends.
    pub fn variations(&self, ends: [i8; 2]) -> Variations {
        let inner = (1..self.0.len() - 1).map(|k| self.sign(k));
        let mut found = Variations { least: 0, most: 0, first_sign: 0 };
        let (mut last, mut unknown) = (0, 0);
        for sign in [Some(ends[0])].into_iter().chain(inner).chain([Some(ends[1])]).filter(|&sign| sign != Some(0)) {
            let Some(sign) = sign else {
                unknown += 1;
                continue;
            };
            if last == 0 {
                (found.first_sign, found.most) = (sign, unknown);
            } else {
                let change = usize::from(sign != last);
                found.least += change;
                found.most += unknown + (unknown + change) % 2;
            }
            (last, unknown) = (sign, 0);
        }
        found.most += unknown;
        found
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::{Budget, Limit, Limits};

    use super::*;

    #[test]
    fn the_quadratic_steps_obey_the_limits() {
        let late = Budget::new(Limits::new().timeout(std::time::Duration::ZERO));
        let convert = || Bernstein::from_powers(&vec![Integer::ONE; 1000], &[], 0);
        let converted = convert();
        let outcomes = [late.enforce(|| Ok(convert())), late.enforce(|| Ok(converted.split().0))];
        assert_eq!(outcomes.map(|outcome| outcome.err()?.limit_reached()), [Some(Limit::Time); 2]);
    }
}
