//! Intervals of floats, rounded outward: the cheap first try before exact arithmetic.

use std::ops::{Add, Mul, Neg, Sub};

use bombelli_engine::{Integer, Rational};

use crate::dyadic::{Ball, Dyadic, float_power};

/// The reals from `low` to `high`. An infinite end means that there is no bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    pub const ZERO: Self = Self::point(0.0);
    pub const ONE: Self = Self::point(1.0);

    pub const fn point(x: f64) -> Self {
        Self { low: x, high: x }
    }

    pub fn integer(n: &Integer) -> Self {
        let x = n.to_f64();
        if n.bits() <= 53 { Self::point(x) } else { Self { low: x.next_down(), high: x.next_up() } }
    }

    pub fn rational(x: &Rational) -> Self {
        if x.is_integer() {
            return Self::integer(x.numer());
        }
        if x.numer().bits().max(x.denom().bits()) <= 53 {
            let quotient = x.numer().to_f64() / x.denom().to_f64();
            let is_exact = x.denom().to_u64().is_some_and(u64::is_power_of_two);
            return if is_exact {
                Self::point(quotient)
            } else {
                Self { low: quotient.next_down(), high: quotient.next_up() }
            };
        }
        let exponent = x.numer().bits() as i64 - x.denom().bits() as i64 - 60;
        let low = Dyadic::quotient(x.numer(), x.denom(), exponent);
        Self::between(&low, &(&low + &Dyadic::new(1, exponent)))
    }

    pub fn between(low: &Dyadic, high: &Dyadic) -> Self {
        let floor = |x: &Dyadic| match x.magnitude() - 52 {
            ..-1000 => f64::from(x.sign().min(0)) * float_power(-940),
            exponent @ -1000..960 => x.floor_at(exponent).to_f64() * float_power(exponent),
            _ if x.sign() > 0 => float_power(1000),
            _ => f64::NEG_INFINITY,
        };
        Self { low: floor(low), high: -floor(&-high) }
    }

    /// The same interval as a ball, if it is bounded.
    pub fn ball(self) -> Option<Ball> {
        self.width().is_finite().then(|| Ball::between(&Dyadic::from_float(self.low), &Dyadic::from_float(self.high)))
    }

    /// The sign, if all members share it.
    pub fn sign(self) -> Option<i8> {
        match self {
            Self::ZERO => Some(0),
            _ if self.low > 0.0 => Some(1),
            _ => (self.high < 0.0).then_some(-1),
        }
    }

    pub fn middle(self) -> f64 {
        self.low / 2.0 + self.high / 2.0
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn meet(self, other: Self) -> Option<Self> {
        Some(Self { low: self.low.max(other.low), high: self.high.min(other.high) }).filter(|x| x.low <= x.high)
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The reciprocals, unless 0 is a member.
    pub fn reciprocal(self) -> Option<Self> {
        let down = |x: f64| if x.is_infinite() || x.abs() == 1.0 { 1.0 / x } else { (1.0 / x).next_down() };
        (self.low > 0.0 || self.high < 0.0).then(|| Self { low: down(self.high), high: -down(-self.low) })
    }

    /// Encloses the members whose power lies in `range`, if there may be any.
    pub fn with_power_in(self, exponent: u32, range: Self) -> Option<Self> {
        if exponent == 1 {
            return self.meet(range);
        }
        let roots = |range: Self| {
            let Self { low, high } = range.meet(Self { low: 0.0, high: f64::INFINITY })?;
            Some(Self { low: root_bound(low, exponent, false), high: root_bound(high, exponent, true) })
        };
        let negative = roots(if exponent.is_multiple_of(2) { range } else { -range }).map(Neg::neg);
        [roots(range), negative].into_iter().filter_map(|part| self.meet(part?)).reduce(Self::hull)
    }

    pub fn pow(self, exponent: u32) -> Self {
        let magnitude = |x: f64| {
            let base = Self::point(x.abs().min(f64::MAX));
            let step = |power: Self, bit| if exponent >> bit & 1 == 1 { power * power * base } else { power * power };
            let power = (0..exponent.ilog2()).rev().fold(base, step);
            Self { low: power.low.max(0.0), high: if x.is_finite() { power.high } else { f64::INFINITY } }
        };
        if exponent < 2 {
            return if exponent == 0 { Self::ONE } else { self };
        }
        let (a, b) = (magnitude(self.low), magnitude(self.high));
        match (self.low >= 0.0, self.high <= 0.0, exponent.is_multiple_of(2)) {
            (true, _, _) => Self { low: a.low, high: b.high },
            (_, true, true) => Self { low: b.low, high: a.high },
            (_, true, false) => Self { low: -a.high, high: -b.low },
            (_, _, true) => Self { low: 0.0, high: a.high.max(b.high) },
            (_, _, false) => Self { low: -a.high, high: b.high },
        }
    }
}

/// Whether `x` has at most 26 significant bits. The product of two such floats is exact, if it is normal.
fn has_short_mantissa(x: f64) -> bool {
    x.to_bits().trailing_zeros() >= 27
}

/// A float whose power is at least `x >= 0`, or at most `x` unless `is_upper`, and that is near the root.
fn root_bound(x: f64, exponent: u32, is_upper: bool) -> f64 {
    let is_beyond = |root: f64| {
        let power = Interval::point(root).pow(exponent);
        if is_upper { power.low >= x } else { power.high > x }
    };
    if x == 0.0 || x.is_infinite() {
        return x;
    }
    // Positive floats are ordered as their bits are. The leading half of those is found by bisection.
    let float = |bits: u64| f64::from_bits(bits << 32);
    let (mut low, mut high) = (0, f64::INFINITY.to_bits() >> 32);
    if exponent == 2 {
        let near = x.sqrt().to_bits() >> 32;
        (low, high) = (near.saturating_sub(1), near + 2);
    }
    while high - low > 1 {
        let middle = low.midpoint(high);
        if is_beyond(float(middle)) { high = middle } else { low = middle }
    }
    float(if is_upper { high } else { low })
}

impl Add for Interval {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        // Knuth's two-sum gives the rounding error, or NaN at infinity, so exact sums stay exact.
        let down = |a: f64, b: f64| {
            let (sum, part) = (a + b, a + b - a);
            if (a - (sum - part)) + (b - part) >= 0.0 { sum } else { sum.next_down() }
        };
        Self { low: down(self.low, other.low), high: -down(-self.high, -other.high) }
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Sub for Interval {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        if self == Self::ZERO || other == Self::ZERO {
            return Self::ZERO;
        }
        // `min` and `max` skip the NaN of 0 times infinity. Where that product is the bound, the signs restore it.
        let products = [self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high];
        let is_short = [self.low, self.high, other.low, other.high].into_iter().all(has_short_mantissa);
        let down = |x: f64| if is_short && x.is_normal() && x.abs() > f64::MIN_POSITIVE { x } else { x.next_down() };
        let low = down(products.into_iter().fold(f64::INFINITY, f64::min));
        let high = -down(-products.into_iter().fold(f64::NEG_INFINITY, f64::max));
        let side = |x: Self| i8::from(x.low >= 0.0) - i8::from(x.high <= 0.0);
        match side(self) * side(other) {
            1 => Self { low: low.max(0.0), high },
            -1 => Self { low, high: high.min(0.0) },
            _ => Self { low, high },
        }
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;
    use bombelli_engine::number::RationalExt;

    use super::*;

    fn holds(range: Interval, x: &Rational) -> bool {
        (range.low == f64::NEG_INFINITY || Dyadic::from_float(range.low).compare_rational(x).is_le())
            && (range.high == f64::INFINITY || Dyadic::from_float(range.high).compare_rational(x).is_ge())
    }

    #[test]
    fn operations_enclose_the_exact_result() {
        let mut random = Random::seeded_by("interval");
        let mut draw = || {
            let [top, bottom] = [(); 2].map(|()| [0, 2, 30, 60, 700, 1100][random.below(6) as usize]);
            Rational::ratio(random.integer(top), random.natural(bottom) + Integer::ONE)
        };
        for _ in 0..1500 {
            let (a, b, c) = (draw(), draw(), draw());
            let (x, y) = (Interval::rational(&a).hull(Interval::rational(&c)), Interval::rational(&b));
            assert!(holds(x, &a) && holds(x + y, &(&a + &b)) && holds(x * y, &(&a * &b)));
            assert!(y.reciprocal().is_none_or(|reciprocal| holds(reciprocal, &b.recip())));
            for exponent in 2..5 {
                let power = Rational::new_raw(a.numer().pow(exponent.into()), a.denom().pow(exponent.into()));
                assert!(holds(x.pow(exponent), &power));
                assert!(holds(x.with_power_in(exponent, Interval::rational(&power)).unwrap(), &a));
            }
        }
    }
}
