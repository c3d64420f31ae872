//! The interval analysis: bounds in floating point, rounded outward, that know whether they are attained.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::Signs;
use crate::number::RationalExt;
use crate::term::Function;
use crate::{Integer, Rational};

/// The relative error allowed to the platform's elementary functions: some fifty thousand units in the last place.
const SLACK: f64 = 1e-11;
/// Below this, a product or quotient may have underflowed, so its rounding error cannot be recovered.
const TINY: f64 = 1e-280;
/// Beyond this, the phase of an angle is not worked out.
const LARGE_ANGLE: f64 = 1e4;

/// A superset of the values of a term.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// The upper bound of the negated value, so that one rounding direction serves both ends.
    below: Bound,
    above: Bound,
    nonzero: bool,
    integer: bool,
}

/// An upper bound. The derived order puts the tighter bound first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct Bound {
    value: f64,
    attained: bool,
}

impl Bound {
    const NONE: Self = Self::open(f64::INFINITY);

    const fn closed(value: f64) -> Self {
        Self { value, attained: true }
    }

    const fn open(value: f64) -> Self {
        Self { value, attained: false }
    }

    /// A bound for a rounded `value` that fell short by `error`, which is NaN if it is unknown.
    fn rounded(value: f64, error: f64, attained: bool) -> Self {
        match value {
            _ if value.is_nan() || value == f64::INFINITY => Self::NONE,
            _ if error == 0.0 => Self { value, attained },
            _ if error < 0.0 && value.is_finite() => Self::open(value),
            _ => Self::open(value.next_up()),
        }
    }

    /// A bound for a value that an elementary function gave.
    fn padded(value: f64) -> Self {
        let value = value.max(f64::MIN);
        Self::rounded(value + value.abs() * SLACK + TINY, f64::NAN, false)
    }

    fn negated(self) -> Self {
        Self { value: -self.value, ..self }
    }

    fn add(self, other: Self) -> Self {
        let (a, b) = (self.value, other.value);
        let sum = a + b;
        let part = sum - a;
        Self::rounded(sum, (a - (sum - part)) + (b - part), self.attained && other.attained)
    }

    fn mul(self, other: Self) -> Self {
        let (a, b) = (self.value, other.value);
        if a == 0.0 || b == 0.0 {
            return Self { value: 0.0, attained: a == 0.0 && self.attained || b == 0.0 && other.attained };
        }
        let product = a * b;
        let reliable = product.is_finite() && product.abs() > TINY;
        let error = if reliable { a.mul_add(b, -product) } else { f64::NAN };
        Self::rounded(product, error, self.attained && other.attained)
    }

    /// A bound for the reciprocal of this value, which is not 0.
    fn reciprocal(self) -> Self {
        let (a, quotient) = (self.value, 1.0 / self.value);
        let error =
            if (TINY..1.0 / TINY).contains(&a.abs()) { (-quotient).mul_add(a, 1.0) * a.signum() } else { f64::NAN };
        if a.is_infinite() { Self::open(0.0) } else { Self::rounded(quotient, error, self.attained) }
    }

    fn floor(self) -> Self {
        let value = self.value.floor();
        let excluded = value == self.value && !self.attained && value.abs() < 1e15;
        if value.is_finite() { Self::closed(value - f64::from(excluded)) } else { self }
    }

    fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }
}

impl Range {
    /// Every real number.
    pub const ALL: Self = Self::new(Bound::NONE, Bound::NONE);
    /// Every integer.
    pub const INTEGERS: Self = Self { integer: true, ..Self::ALL };
    /// The number π.
    pub const PI: Self = Self::new(Bound::open(-PI), Bound::open(PI.next_up()));

    const fn new(below: Bound, above: Bound) -> Self {
        Self { below, above, nonzero: false, integer: false }
    }

    /// The closed interval with these ends.
    pub const fn between(low: f64, high: f64) -> Self {
        Self::new(Bound::closed(-low), Bound::closed(high))
    }

    /// A range that holds one number.
    pub fn of_number(number: &Rational) -> Self {
        let whole = |n: &Integer| match n.to_f64() {
            value if n.bits() <= 53 => Self::between(value, value),
            value => Self::new(Bound::padded(-value), Bound::padded(value)),
        };
        match number.as_integer() {
            Some(n) => Self { integer: true, ..whole(n) },
            None => whole(number.numer()).times(whole(number.denom()).reciprocal()),
        }
    }

    /// The numbers with these signs.
    pub fn of_signs(signs: Signs) -> Self {
        let zero = Signs::ZERO.within(signs);
        let end = |side: Signs| if side.within(signs) { Bound::NONE } else { Bound { value: 0.0, attained: zero } };
        Self { nonzero: !zero, ..Self::new(end(Signs::NEGATIVE), end(Signs::POSITIVE)) }
    }

    /// The lower bound, which may be infinite, and whether the value may equal it.
    pub fn low(self) -> (f64, bool) {
        (-self.below.value, self.below.attained)
    }

    /// The upper bound, which may be infinite, and whether the value may equal it.
    pub fn high(self) -> (f64, bool) {
        (self.above.value, self.above.attained)
    }

    /// Whether every value is an integer.
    pub fn is_integer(self) -> bool {
        self.integer
    }

    /// The only value, if that is a small integer.
    pub fn as_integer(self) -> Option<i64> {
        let value = self.above.value;
        (value == -self.below.value && value.abs() < 1e15 && value.fract() == 0.0).then_some(value as i64)
    }

    /// The signs of the values. There are none if the range is empty.
    pub fn signs(self) -> Signs {
        let (low, high) = (-self.below.value, self.above.value);
        if low > high || low == high && !(self.below.attained && self.above.attained) {
            return Signs::NONE;
        }
        let zero = !self.nonzero && self.below >= Bound::closed(0.0) && self.above >= Bound::closed(0.0);
        let sign = |possible: bool, sign: Signs| if possible { sign } else { Signs::NONE };
        sign(low < 0.0, Signs::NEGATIVE) | sign(zero, Signs::ZERO) | sign(high > 0.0, Signs::POSITIVE)
    }

    /// The values in both ranges.
    #[must_use]
    pub fn meet(self, other: Self) -> Self {
        let (nonzero, integer) = (self.nonzero || other.nonzero, self.integer || other.integer);
        let tighten = |bound: Bound| {
            let bound = if nonzero && bound.value == 0.0 { Bound::open(0.0) } else { bound };
            if integer { bound.floor() } else { bound }
        };
        Self {
            below: tighten(self.below.min(other.below)),
            above: tighten(self.above.min(other.above)),
            nonzero,
            integer,
        }
    }

    /// The values with these signs.
    #[must_use]
    pub fn with_signs(self, signs: Signs) -> Self {
        self.meet(Self::of_signs(signs))
    }

    /// The range of the negated value.
    #[must_use]
    pub fn negated(self) -> Self {
        Self { below: self.above, above: self.below, ..self }
    }

    /// The range of a sum.
    #[must_use]
    pub fn plus(self, other: Self) -> Self {
        Self {
            integer: self.integer && other.integer,
            ..Self::new(self.below.add(other.below), self.above.add(other.above))
        }
    }

    /// The range of a product.
    #[must_use]
    pub fn times(self, other: Self) -> Self {
        if (self == Self::ALL || other == Self::ALL) && self.as_integer().or(other.as_integer()) != Some(0) {
            return Self::ALL;
        }
        let top = |a: Self, b: Self| {
            let (low_a, low_b) = (a.below.negated(), b.below.negated());
            a.above.mul(b.above).max(a.above.mul(low_b)).max(low_a.mul(b.above)).max(low_a.mul(low_b))
        };
        let hull = Self::new(top(self.negated(), other), top(self, other));
        Self { integer: self.integer && other.integer, ..hull }.with_signs(self.signs() * other.signs())
    }

    /// The range of the reciprocal, where there is one.
    #[must_use]
    pub fn reciprocal(self) -> Self {
        let of_positive = |range: Self| {
            let above = if range.below.value < 0.0 { range.below.negated().reciprocal() } else { Bound::NONE };
            Self::new(range.above.negated().reciprocal(), above).with_signs(Signs::POSITIVE)
        };
        match self.signs() & Signs::NONZERO {
            Signs::POSITIVE => of_positive(self),
            Signs::NEGATIVE => of_positive(self.negated()).negated(),
            signs => Self::of_signs(signs),
        }
    }

    /// The range of a power with a plain exponent, where it is defined.
    #[must_use]
    pub fn raised(self, exponent: &Rational) -> Self {
        if exponent.sign() < 0 {
            return self.raised(&-exponent).reciprocal();
        }
        if !exponent.is_integer() {
            return self.with_signs(Signs::NONNEGATIVE).rising_power(exponent);
        }
        let base = if exponent.numer().is_even() { self.abs() } else { self };
        Self { integer: self.integer, ..base.rising_power(exponent) }
    }

    /// The range of sign(x)*abs(x)^exponent, for a positive exponent.
    fn rising_power(self, exponent: &Rational) -> Self {
        let (p, q) = (exponent.numer().to_f64(), exponent.denom().to_f64());
        let end = |bound: Bound| match bound.value.abs() {
            x if x == 0.0 || x == 1.0 || x.is_infinite() => bound,
            _ if exponent.bits() > 53 => Bound::NONE,
            x => {
                // Small whole powers and roots are recognized, so that bounds such as x^2 <= 4 stay sharp.
                let (value, small) = (x.powf(p / q), x.fract() == 0.0 && x < 1e4 && p <= 3.0 && q <= 3.0);
                let whole = |n: f64, k: f64| (n as u128).checked_pow(k as u32);
                match small && whole(value.round(), q) == whole(x, p) {
                    true => Bound { value: value.round().copysign(bound.value), ..bound },
                    false => Bound::padded(value.copysign(bound.value)),
                }
            }
        };
        Self::new(end(self.below), end(self.above)).with_signs(self.signs())
    }

    /// The range of a power, where it is defined.
    #[must_use]
    pub fn power(self, exponent: Self) -> Self {
        match self.signs() {
            Signs::POSITIVE => exponent.times(self.apply(Function::Log)).apply(Function::Exp),
            signs if signs.within(Signs::NONNEGATIVE) => Self::of_signs(Signs::NONNEGATIVE),
            signs if signs.within(Signs::NONZERO) => Self::of_signs(Signs::NONZERO),
            _ => Self::ALL,
        }
    }

    /// The range of the greater of two values.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        let (nonzero, integer) = (self.nonzero && other.nonzero, self.integer && other.integer);
        Self { below: self.below.min(other.below), above: self.above.max(other.above), nonzero, integer }
    }

    fn abs(self) -> Self {
        let below = self.below.min(self.above).min(Bound::closed(0.0));
        Self { below, above: self.above.max(self.below), ..self }.with_signs(self.signs().squared())
    }

    /// The range of a function of one argument, where it is defined.
    #[must_use]
    pub fn apply(self, function: Function) -> Self {
        let signs = self.signs();
        let odd = |f: fn(f64) -> f64| self.rising(f, (0.0, 0.0)).with_signs(signs);
        let inside = |limit: f64| Self::new(Bound::open(limit), Bound::open(limit));
        let unit = Self::between(-1.0, 1.0);
        match function {
            Function::Sqrt => self.raised(&Rational::ratio(1, 2)),
            Function::Cbrt => self.rising_power(&Rational::ratio(1, 3)),
            Function::Exp => self.rising(f64::exp, (0.0, 1.0)).with_signs(Signs::POSITIVE),
            Function::Log => self.with_signs(Signs::POSITIVE).rising(f64::ln, (1.0, 0.0)),
            Function::Sin if self.abs().above.value < 3.0 => self.wave(f64::sin, FRAC_PI_2).with_signs(signs),
            Function::Sin => self.wave(f64::sin, FRAC_PI_2),
            Function::Cos => self.wave(f64::cos, 0.0),
            Function::Tan => self.apply(Function::Sin).times(self.apply(Function::Cos).reciprocal()),
            Function::Asin => self.meet(unit).rising(f64::asin, (0.0, 0.0)).with_signs(signs),
            Function::Acos => {
                self.meet(unit).negated().rising(|x| (-x).acos(), (-1.0, 0.0)).with_signs(Signs::NONNEGATIVE)
            }
            Function::Atan => odd(f64::atan),
            Function::Atan2 => inside(PI.next_up()),
            Function::Sinh => odd(f64::sinh),
            Function::Cosh => {
                self.abs().rising(f64::cosh, (0.0, 1.0)).meet(Self::new(Bound::closed(-1.0), Bound::NONE))
            }
            Function::Tanh => odd(f64::tanh).meet(inside(1.0)),
            Function::Asinh | Function::Atanh => Self::of_signs(signs),
            Function::Acosh => Self::of_signs(Signs::NONNEGATIVE),
            Function::Abs => self.abs(),
            Function::Sign => unit.meet(Self::INTEGERS).with_signs(signs),
            Function::Min | Function::Max => self,
            Function::Floor => {
                let low = (-self.below.value).floor();
                let below = if low.is_finite() { Bound::closed(-low) } else { Bound::NONE };
                Self { integer: true, ..Self::new(below, self.above.floor()) }
            }
            Function::Ceil => self.negated().apply(Function::Floor).negated(),
        }
    }

    /// The image under a rising function, of which one point is known exactly.
    fn rising(self, f: fn(f64) -> f64, (x, y): (f64, f64)) -> Self {
        let end = |bound: Bound, side: f64| match bound.value * side {
            at if at == x => Bound { value: y * side, ..bound },
            at if f(at).is_nan() => Bound::NONE,
            at => Bound::padded(f(at) * side),
        };
        Self::new(end(self.below, -1.0), end(self.above, 1.0))
    }

    /// The image under a sine wave that has a crest at `crest`.
    fn wave(self, f: fn(f64) -> f64, crest: f64) -> Self {
        let (low, high, unit) = (-self.below.value, self.above.value, Self::between(-1.0, 1.0));
        if !(low > -LARGE_ANGLE && high < LARGE_ANGLE) {
            return unit;
        }
        let passes = |at: f64| ((low - at) / TAU - SLACK).ceil() <= (high - at) / TAU + SLACK;
        let end = |side: f64, at: f64| match passes(at) {
            true => Bound::NONE,
            false => Bound::open((f(low) * side).max(f(high) * side) + SLACK),
        };
        Self::new(end(-1.0, crest + PI), end(1.0, crest)).meet(unit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    fn holds(range: Range, x: f64) -> bool {
        range.meet(Range::between(x, x)).signs() != Signs::NONE
    }

    /// A range, and a value in it. Eighths are exact in floating point, and so are their sums and products.
    fn sample(random: &mut Random) -> (Range, f64) {
        let x = random.between(-40, 40) as f64 / 8.0;
        let mut end = |at: f64| match random.below(4) {
            0 => Bound::NONE,
            1 => Bound::closed(at),
            _ => Bound { value: at + random.between(1, 24) as f64 / 8.0, attained: random.below(2) == 0 },
        };
        (Range::new(end(-x), end(x)), x)
    }

    #[test]
    fn every_operation_encloses_its_value() {
        use Function::*;
        type Real = fn(f64) -> f64;
        let functions: [(Function, Real); 15] = [
            (Sqrt, f64::sqrt),
            (Exp, f64::exp),
            (Log, f64::ln),
            (Sin, f64::sin),
            (Cos, f64::cos),
            (Tan, f64::tan),
            (Asin, f64::asin),
            (Acos, f64::acos),
            (Atan, f64::atan),
            (Sinh, f64::sinh),
            (Cosh, f64::cosh),
            (Tanh, f64::tanh),
            (Abs, f64::abs),
            (Floor, f64::floor),
            (Ceil, f64::ceil),
        ];
        let mut random = Random::seeded_by("ranges");
        for _ in 0..20_000 {
            let ((a, x), (b, y)) = (sample(&mut random), sample(&mut random));
            assert!(holds(a.plus(b), x + y) && holds(a.times(b), x * y) && holds(a.max(b), x.max(y)), "{a:?} {b:?}");
            assert!(holds(a.raised(&Rational::whole(2)), x * x) && holds(a.raised(&Rational::whole(3)), x * x * x));
            for (function, f) in functions.into_iter().filter(|(_, f)| f(x).is_finite()) {
                assert!(holds(a.apply(function), f(x)), "{function:?} of {x} in {a:?}");
            }
        }
    }

    #[test]
    fn open_ends_stay_open() {
        let between = Range::new(Bound::open(-2.0), Bound::open(3.0));
        assert_eq!(between.apply(Function::Floor).as_integer(), Some(2));
        assert_eq!(between.apply(Function::Ceil).as_integer(), Some(3));
        assert_eq!(between.plus(Range::between(-3.0, -3.0)).signs(), Signs::NEGATIVE);
        let third = Range::of_number(&Rational::ratio(1, 3));
        assert_eq!(third.plus(third.negated()).signs(), Signs::ANY);
    }
}
