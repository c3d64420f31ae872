//! Isolating intervals by Descartes' rule of signs.
//!
//! Roots beyond 1 are found as roots of the reversed polynomial, so every search runs inside the unit interval. It
//! subdivides in the Bernstein basis in floating point, at n² operations a step, and returns to exact Taylor shifts
//! only where the floats cannot tell a sign (compare Rouillier and Zimmermann, 2004). There, Newton steps cross a
//! cluster of roots with quadratic convergence (Sagraloff, "When Newton meets Descartes", 2012).
//!
//! The coefficients may be balls, which is how roots are found above an algebraic point.

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Integer, Rational, Result};

use super::bernstein::Bernstein;
use super::shift::{taylor_shift, truncated_shift};
use super::{Bracket, Isolated};
use crate::dyadic::{Ball, Dyadic};

/// The first Newton step narrows an interval by this many bits.
const NEWTON_BITS: i64 = 16;
/// In intervals narrower than 2 to minus this, shifts are tried in fixed point.
const CLUSTER_DEPTH: u64 = 24;
/// The right bits that such a shift must leave in each coefficient.
const GUARD_BITS: u64 = 64;

/// Gives the exact sign of a polynomial at a point where its balls do not.
pub(crate) type Oracle<'a> = &'a mut dyn FnMut(&Rational) -> Result<i8>;

/// A polynomial that is not 0 at 0. Its radii are absent if it is exact, and leave the signs of the end terms known.
#[derive(Clone)]
pub(super) struct Coefficients {
    pub centres: Vec<Integer>,
    pub radii: Vec<Integer>,
}

impl Coefficients {
    fn reversed(&self) -> Self {
        let reverse = |list: &[Integer]| list.iter().rev().cloned().collect();
        Self { centres: reverse(&self.centres), radii: reverse(&self.radii) }
    }

    /// `f(-x)`.
    pub fn mirrored(&self) -> Self {
        let centres = self.centres.iter().enumerate().map(|(k, c)| if k % 2 == 0 { c.clone() } else { -c }).collect();
        Self { centres, radii: self.radii.clone() }
    }

    fn ball(&self, k: usize) -> Ball {
        let radius = self.radii.get(k).cloned().unwrap_or_default();
        Ball { centre: Dyadic::new(self.centres[k].clone(), 0), radius: Dyadic::new(radius, 0) }
    }

    /// A `k` such that all positive roots are below `2^k` (Kioustelidis, 1986), or `None` if there can be none.
    fn root_bound(&self) -> Option<i64> {
        let degree = self.centres.len() - 1;
        let leading = self.ball(degree);
        let least = (&leading.centre.abs() - &leading.radius).magnitude() - 1;
        let bound = |k: usize| {
            let c = self.ball(k);
            let opposed = c.sign().is_none_or(|sign| sign == -leading.centre.sign());
            let ratio = (&c.centre.abs() + &c.radius).magnitude() - least;
            opposed.then(|| 1 - (-ratio).div_euclid((degree - k) as i64))
        };
        (0..degree).filter_map(bound).max()
    }

    fn has_one_variation(&self) -> bool {
        let signs: Option<Vec<i8>> = (0..self.centres.len()).map(|k| self.ball(k).sign()).collect();
        signs.is_some_and(|signs| super::variations(signs) == 1)
    }
}

/// The search for the positive roots of one polynomial.
pub(super) struct Search<'a, 'b> {
    pub f: &'a Coefficients,
    pub oracle: Oracle<'b>,
    /// How many more Taylor shifts may be spent. Balls that are too wide, or a multiple root, would take no end of them.
    pub patience: usize,
    pub budget: &'a Budget,
}

/// The interval from `low` to `low + 2^scale`.
struct Node {
    low: Dyadic,
    scale: i64,
    ends: [i8; 2],
    coefficients: Bernstein,
    /// Whether the coefficients come straight from an exact shift.
    fresh: bool,
    /// The variations at the last exact shift above this node, and the bits that the next Newton step should gain.
    cluster: (usize, i64),
}

impl Search<'_, '_> {
    /// The positive roots, rising, or `None` if patience runs out.
    pub fn positive_roots(&mut self) -> Result<Option<Vec<Isolated>>> {
        let (f, reversed) = (self.f, self.f.reversed());
        self.budget.spend(100 * f.centres.len() as u64)?;
        let (Some(upper), Some(lower)) = (f.root_bound(), reversed.root_bound()) else { return Ok(Some(Vec::new())) };
        if f.has_one_variation() {
            let (low, high, rising) = (Dyadic::new(1, -lower), Dyadic::new(1, upper), f.centres[0].is_negative());
            return Ok(Some(vec![Isolated::Between(Bracket::new(low, high, rising))]));
        }
        let mut roots = Vec::new();
        if lower > 0 {
            let Some(small) = self.unit_roots(f, false, upper.min(0))? else { return Ok(None) };
            roots = small;
        }
        if lower > 0 && upper > 0 && self.sign(f, false, &Dyadic::new(1, 0))? == 0 {
            roots.push(Isolated::Exact(Rational::whole(1)));
        }
        if upper > 0 {
            let Some(large) = self.unit_roots(&reversed, true, lower.min(0))? else { return Ok(None) };
            for root in large.into_iter().rev() {
                roots.push(match root {
                    Isolated::Exact(value) => Isolated::Exact(value.recip()),
                    Isolated::Between(bracket) => self.reciprocal(bracket, upper)?,
                });
            }
        }
        Ok(Some(roots))
    }

    /// The sign at `x >= 0` of `f`, which is the polynomial of this search or its reverse.
    fn sign(&mut self, f: &Coefficients, reversed: bool, x: &Dyadic) -> Result<i8> {
        self.budget.spend(x.evaluation_steps(&f.centres))?;
        match (Ball { centre: x.evaluate(&f.centres), radius: x.evaluate(&f.radii) }).sign() {
            Some(sign) => Ok(sign),
            None => (self.oracle)(&if reversed { x.to_rational().recip() } else { x.to_rational() }),
        }
    }

    /// The root, below `2^upper`, whose reciprocal lies in `bracket`. Its ends are rounded inward until they hold it.
    fn reciprocal(&mut self, bracket: Bracket, upper: i64) -> Result<Isolated> {
        let near = if bracket.low.sign() == 0 { Dyadic::new(1, -upper) } else { bracket.low };
        let coarsest = (&bracket.high - &near).magnitude() - bracket.high.magnitude() - near.magnitude();
        let below = if bracket.rising { 1 } else { -1 };
        let mut ends = Vec::new();
        for (end, direction) in [(bracket.high, 1), (near, -1)] {
            let Dyadic { mantissa, exponent } = end.reduced();
            if mantissa.is_one() {
                ends.push(Dyadic::new(1, -exponent));
                continue;
            }
            let mut extra = 6;
            ends.push(loop {
                let (one, exponent) = (Integer::from(direction), coarsest - extra);
                let outer = Dyadic::quotient(&one, &end.mantissa, exponent + end.exponent).mantissa;
                let inner = Dyadic::new((outer + Integer::ONE) * one, exponent);
                match self.sign(self.f, false, &inner)? {
                    0 => return Ok(Isolated::Exact(inner.to_rational())),
                    sign if sign == below * direction => break inner,
                    _ => extra *= 2,
                }
            });
        }
        let (high, low) = (ends.swap_remove(1), ends.swap_remove(0));
        Ok(Isolated::Between(Bracket::new(low, high, !bracket.rising)))
    }

    /// The roots strictly between 0 and `2^scale`, rising.
    fn unit_roots(&mut self, f: &Coefficients, reversed: bool, scale: i64) -> Result<Option<Vec<Isolated>>> {
        let degree = f.centres.len() - 1;
        let steps = 100 + (degree * degree / 4) as u64;
        self.budget.spend(2 * steps)?;
        let coefficients = Bernstein::from_powers(&f.centres, &f.radii, scale);
        let last = coefficients.sign(degree).map_or_else(|| self.sign(f, reversed, &Dyadic::new(1, scale)), Ok)?;
        let (ends, cluster) = ([f.centres[0].sign(), last], (0, NEWTON_BITS));
        let mut pending = vec![Node { low: Dyadic::default(), scale, ends, coefficients, fresh: false, cluster }];
        let mut roots = Vec::new();
        while let Some(node) = pending.pop() {
            let variations = node.coefficients.variations(node.ends);
            let settled = variations.least == variations.most;
            if !settled && !node.fresh {
                let Some(patience) = self.patience.checked_sub(1) else { return Ok(None) };
                self.patience = patience;
                pending.push(self.refreshed(f, node)?);
            } else if variations.most > 1 || !settled {
                self.budget.spend(steps)?;
                let (scale, (left, right)) = (node.scale - 1, node.coefficients.split());
                let middle = &node.low + &Dyadic::new(1, scale);
                let sign = right.sign(0).map_or_else(|| self.sign(f, reversed, &middle), Ok)?;
                let half = |low, ends, coefficients| Node { low, scale, ends, coefficients, fresh: false, ..node };
                pending.push(half(middle, [sign, node.ends[1]], right));
                pending.push(half(node.low.clone(), [node.ends[0], sign], left));
            } else {
                if node.ends[0] == 0 {
                    roots.push(Isolated::Exact(node.low.to_rational()));
                }
                if variations.most == 1 {
                    let high = &node.low + &Dyadic::new(1, node.scale);
                    roots.push(Isolated::Between(Bracket::new(node.low, high, variations.first_sign < 0)));
                }
            }
        }
        Ok(Some(roots))
    }

    /// The node with coefficients from an exact shift, narrowed to its cluster of roots if it has one.
    fn refreshed(&self, f: &Coefficients, node: Node) -> Result<Node> {
        let Node { mut low, mut scale, mut ends, cluster: (inherited, mut gain), .. } = node;
        let (mut powers, mut scaled) = self.restrict(&f.centres, &low, scale)?;
        let count = super::variations(scaled.iter().map(Integer::sign));
        while f.radii.is_empty() && count > 1 && count == inherited && !ends.contains(&0) && !powers[1].is_zero() {
            let target = Dyadic::quotient(&-(&powers[0] * Integer::from(count)), &powers[1], -gain).mantissa;
            let last = (Integer::ONE << gain as u64) - Integer::from(4);
            let offset = Dyadic::new((target - Integer::from(2)).clamp(Integer::ZERO, last), scale - gain);
            let narrow = (&low + &offset, scale - gain + 2);
            let restricted = self.restrict(&f.centres, &narrow.0, narrow.1)?;
            // Variations are subadditive, so a part that has them all has all the roots.
            if super::variations(restricted.1.iter().map(Integer::sign)) != count {
                gain = NEWTON_BITS.max(gain / 4);
                break;
            }
            ((low, scale), (powers, scaled), gain) = (narrow, restricted, 2 * gain - 4);
            ends = [scaled[0].sign(), scaled[scaled.len() - 1].sign()];
        }
        let radii = if f.radii.is_empty() { Vec::new() } else { self.restrict(&f.radii, &low, scale)?.1 };
        let coefficients = Bernstein::from_scaled(&scaled, &radii);
        Ok(Node { low, scale, ends, coefficients, fresh: true, cluster: (count, gain) })
    }

    /// A multiple of `f(low + 2^scale x)`: its coefficients, and its Bernstein coefficients times the binomials.
    /// The latter have the right signs, and more right bits than a float holds.
    fn restrict(&self, f: &[Integer], low: &Dyadic, scale: i64) -> Result<(Vec<Integer>, Vec<Integer>)> {
        let (unit, count) = (low.reduced().exponent.min(scale), f.len() as u64);
        // Deep inside a cluster the exact numbers are far longer than the cancellation, so fixed point is tried first.
        let (depth, error_bits) = (scale.unsigned_abs(), 2 * count + 4);
        let precisions = std::iter::successors(Some(3 * depth + error_bits + 2 * GUARD_BITS), |bits| Some(2 * bits));
        for precision in precisions.take_while(|&bits| 4 * bits < count * depth && depth >= CLUSTER_DEPTH) {
            let powers = truncated_shift(f, low, depth, precision, self.budget)?;
            let scaled = self.scaled_bernstein(&powers)?;
            if scaled.iter().all(|c| c.bits() > error_bits + GUARD_BITS) {
                return Ok((powers, scaled));
            }
        }
        let stretched = f.iter().zip((0..count).rev()).map(|(c, k)| c << (k * unit.unsigned_abs()));
        let moved = taylor_shift(&stretched.collect::<Vec<_>>(), &low.floor_at(unit), self.budget)?;
        let powers: Vec<Integer> = moved.iter().zip(0..).map(|(c, k)| c << (k * scale.abs_diff(unit))).collect();
        self.scaled_bernstein(&powers).map(|scaled| (powers, scaled))
    }

    fn scaled_bernstein(&self, powers: &[Integer]) -> Result<Vec<Integer>> {
        let mut scaled = taylor_shift(&powers.iter().rev().cloned().collect::<Vec<_>>(), &Integer::ONE, self.budget)?;
        scaled.reverse();
        Ok(scaled)
    }
}
