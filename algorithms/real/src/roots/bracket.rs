//! Isolating intervals, and their refinement by Abbott's method ("Quadratic interval refinement for real roots", 2006).

use std::cmp::Ordering;

use bombelli_engine::{Budget, Integer, Rational, Result};

use crate::dyadic::{Ball, Dyadic};
use crate::interval::Interval;

/// Floats are tried on brackets that are less accurate than this.
pub(crate) const POLISHED_BITS: i64 = 24;

/// An open interval in which a function has one root, and changes sign. If the ends are equal, they are the root.
#[derive(Clone, Debug)]
pub(crate) struct Bracket {
    pub low: Dyadic,
    pub high: Dyadic,
    /// Whether the function is negative below the root.
    pub rising: bool,
    /// The bits that the next secant step should gain.
    gain: i64,
}

impl Bracket {
    pub fn new(low: Dyadic, high: Dyadic, rising: bool) -> Self {
        Self { low, high, rising, gain: 2 }
    }

    /// The bracket for `f(-x)`.
    pub fn mirrored(&self) -> Self {
        Self::new(-&self.high, -&self.low, !self.rising)
    }

    pub fn ball(&self) -> Ball {
        Ball::between(&self.low, &self.high)
    }

    pub fn is_point(&self) -> bool {
        self.low.compare(&self.high).is_eq()
    }

    /// About how many leading bits the ends share.
    pub fn accuracy(&self) -> i64 {
        if self.is_point() {
            return i64::MAX;
        }
        self.low.magnitude().max(self.high.magnitude()) - (&self.high - &self.low).magnitude()
    }

    /// The order of the roots, if the intervals show it.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self.high.compare(&other.low).is_le(), other.high.compare(&self.low).is_le()) {
            (true, true) => Some(Ordering::Equal),
            (true, false) => Some(Ordering::Less),
            (false, true) => Some(Ordering::Greater),
            (false, false) => None,
        }
    }

    /// Compares the root with `x`. `sign` gives the sign of the function at `x`, and is asked only inside.
    pub fn compare_rational(&self, x: &Rational, sign: impl FnOnce() -> Result<i8>) -> Result<Ordering> {
        Ok(match (self.high.compare_rational(x).is_le(), self.low.compare_rational(x).is_ge()) {
            (true, true) => Ordering::Equal,
            (true, false) => Ordering::Less,
            (false, true) => Ordering::Greater,
            (false, false) => (if self.rising { -sign()? } else { sign()? }).cmp(&0),
        })
    }

    /// Narrows the bracket of a root of the polynomial with these coefficients to an accuracy of `bits`.
    pub fn refine(&mut self, coefficients: &[Integer], bits: i64, budget: &Budget) -> Result<()> {
        if self.accuracy() < bits.min(POLISHED_BITS) {
            budget.spend(300 + 60 * coefficients.len() as u64)?;
            self.polish(&coefficients.iter().map(Interval::integer).collect::<Vec<_>>());
        }
        // The bits that cancel near the root, as far as they are known.
        let mut loss = 32;
        self.refine_by(bits, |x| {
            let length = x.mantissa.bits();
            // The exact value grows by the length of x with each coefficient.
            while x.sign() != 0 && 4 * (loss + 2 * length) < length * coefficients.len() as u64 {
                let value = Ball::exact(x.clone()).evaluate_integral(coefficients, loss + 2 * length, budget)?;
                match value.accuracy() {
                    accuracy if accuracy > length as i64 + 8 => return Ok(value.centre),
                    accuracy if accuracy > 0 => loss += length + 32 - accuracy as u64,
                    _ => loss *= 2,
                }
            }
            budget.spend(x.evaluation_steps(coefficients)).map(|()| x.evaluate(coefficients))
        })
    }

    /// Narrows to an accuracy of `bits`. `value` gives the function with the right sign, and roughly the right size.
    pub fn refine_by(&mut self, bits: i64, mut value: impl FnMut(&Dyadic) -> Result<Dyadic>) -> Result<()> {
        if self.accuracy() >= bits {
            return Ok(());
        }
        let mut values = [value(&self.low)?, value(&self.high)?];
        while self.accuracy() < bits {
            if let Some(middle) = self.geometric_middle() {
                self.cut(middle, &mut values, &mut value)?;
                continue;
            }
            let width = &self.high - &self.low;
            let gain = self.gain.min(bits - self.accuracy() + 1);
            // The grid is made of round numbers, so that the ends are no longer than their accuracy needs.
            let unit = width.magnitude() - 1 - gain;
            let (near, total) = (values[0].abs(), &values[0].abs() + &values[1].abs());
            let fraction = if gain == 1 || values.iter().any(|value| value.sign() == 0) {
                Dyadic::new(1, -1)
            } else {
                let scale = total.magnitude() - gain - 8;
                Dyadic::quotient(&near.floor_at(scale), &total.floor_at(scale), -gain - 4)
            };
            let secant = (&self.low + &(&width * &fraction)).floor_at(unit - 1);
            let (first, last) = (self.low.floor_at(unit) + Integer::ONE, self.high.ceil_at(unit) - Integer::ONE);
            let guess = ((secant + Integer::ONE) >> 1).clamp(first, last);
            let direction = self.cut(Dyadic::new(guess.clone(), unit), &mut values, &mut value)?;
            let neighbour = Dyadic::new(guess + Integer::from(direction), unit);
            let inside = self.low.compare(&neighbour).is_lt() && neighbour.compare(&self.high).is_lt();
            let hit = !inside || self.cut(neighbour, &mut values, &mut value)? != direction;
            self.gain = if hit { self.gain.max(2 * gain) } else { (gain / 2).max(1) };
        }
        Ok(())
    }

    /// A power of 2 halfway between ends of very different sizes.
    fn geometric_middle(&self) -> Option<Dyadic> {
        let (sign, sizes) = (self.low.sign(), [self.low.magnitude(), self.high.magnitude()]);
        (sign == self.high.sign() && sizes[0].abs_diff(sizes[1]) > 2)
            .then(|| Dyadic::new(sign, (sizes[0] + sizes[1]).div_euclid(2) - 1))
    }

    /// Moves one end to the inner point `x`, and gives the side of `x` on which the root lies.
    fn cut(
        &mut self,
        x: Dyadic,
        values: &mut [Dyadic; 2],
        value: &mut impl FnMut(&Dyadic) -> Result<Dyadic>,
    ) -> Result<i8> {
        let found = value(&x)?;
        let side = if self.rising { -found.sign() } else { found.sign() };
        match side {
            0 => (self.low, self.high) = (x.clone(), x),
            1 => (self.low, values[0]) = (x, found),
            _ => (self.high, values[1]) = (x, found),
        }
        Ok(side)
    }
}
