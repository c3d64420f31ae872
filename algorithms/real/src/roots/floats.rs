//! Brackets from floats alone, for polynomials whose coefficients lie in intervals. Each is proved by interval arithmetic.

use super::Bracket;
use crate::dyadic::Dyadic;
use crate::interval::Interval;

const MAX_ITERATIONS: usize = 80;
/// The relative distances from Newton's estimate at which a change of sign is looked for.
const DISTANCES: [f64; 5] = [1e-15, 1e-14, 1e-12, 1e-10, 1e-8];

/// The bracket around an interval that does not hold 0.
fn around(range: Interval, rising: bool) -> Option<Bracket> {
    let (low, high) = (range.low.next_down(), range.high.next_up());
    let is_clear = low.is_normal() && high.is_normal() && (low > 0.0 || high < 0.0);
    is_clear.then(|| Bracket::new(Dyadic::from_float(low), Dyadic::from_float(high), rising))
}

/// The real roots, rising, of a polynomial of degree 1 or 2, if floats show that they are simple and not 0.
pub(crate) fn solve_in_floats(coefficients: &[Interval]) -> Option<Vec<Bracket>> {
    match *coefficients {
        [b, a] => Some(vec![around(-b * a.reciprocal()?, a.low > 0.0)?]),
        [c, b, a] => {
            let discriminant = b.pow(2) - Interval::point(4.0) * a * c;
            if discriminant.sign()? < 0 {
                return Some(Vec::new());
            }
            // The slope at a root is the square root in its formula. The sign that avoids cancellation comes first.
            let root = Interval { low: discriminant.low.sqrt().next_down(), high: discriminant.high.sqrt().next_up() };
            let rising = b.middle() < 0.0;
            let half = (if rising { root } else { -root } - b) * Interval::point(0.5);
            let mut pair = vec![around(half * a.reciprocal()?, rising)?, around(c * half.reciprocal()?, !rising)?];
            if pair[0].compare(&pair[1])?.is_gt() {
                pair.swap(0, 1);
            }
            Some(pair)
        }
        _ => None,
    }
}

impl Bracket {
    /// Narrows the bracket by Newton's method, as far as floats can prove.
    pub fn polish(&mut self, coefficients: &[Interval]) {
        let Interval { mut low, mut high } = Interval::between(&self.low, &self.high);
        let halve = |low: f64, high: f64| match low * high {
            product if product > 0.0 => product.sqrt().copysign(low),
            _ => low.midpoint(high),
        };
        let mut x = halve(low, high);
        for _ in 0..MAX_ITERATIONS {
            let (value, slope) = coefficients.iter().rfold((0.0, 0.0), |(v, s), c| (v * x + c.middle(), s * x + v));
            if (value < 0.0) == self.rising {
                low = x
            } else {
                high = x
            }
            let (last, next) = (x, x - value / slope);
            x = if low <= next && next <= high && (high - low) < x.abs() { next } else { halve(low, high) };
            if (x - last).abs() <= x.abs() * DISTANCES[0] || x.is_nan() {
                break;
            }
        }
        let sign =
            |x: f64| coefficients.iter().rfold(Interval::ZERO, |value, &c| value * Interval::point(x) + c).sign();
        let above = if self.rising { 1 } else { -1 };
        let ends = DISTANCES.iter().map(|distance| (x - x.abs() * distance, x + x.abs() * distance));
        let mut ends = ends.filter(|(low, high)| low.is_normal() && high.is_normal());
        if let Some((low, high)) = ends.find(|&(low, high)| sign(low) == Some(-above) && sign(high) == Some(above)) {
            let (low, high) = (Dyadic::from_float(low), Dyadic::from_float(high));
            if self.low.compare(&low).is_le() && high.compare(&self.high).is_le() {
                *self = Self::new(low, high, self.rising);
            }
        }
    }
}
