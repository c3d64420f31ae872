//! π, the exponential, the sine and the cosine from their series.
//!
//! Sums are exact, by binary splitting (Haible and Papanikolaou, 1998). An argument is cut into pieces of doubling
//! length, each with its own series: Brent's bit-burst method (1976). At p bits that costs O(M(p) log^2 p).

use std::ops::Range;

use bombelli_engine::{Integer, Result};

use super::{Ball, Precision};

/// The first piece of an argument has this many bits after the point.
const FIRST_PIECE: u64 = 16;

/// The series whose term `k` is `weight(k)` times the product of `top(j)/(bottom(j) * 2^shift)` for `j` in `1..=k`.
struct Series<'a> {
    top: &'a dyn Fn(u64) -> Integer,
    bottom: &'a dyn Fn(u64) -> Integer,
    weight: &'a dyn Fn(u64) -> Integer,
    shift: u64,
}

/// For a range of terms: the products of the tops and bottoms, and the sum times that denominator.
struct Block {
    top: Integer,
    bottom: Integer,
    sum: Integer,
}

impl Series<'_> {
    /// The sum of the terms `0..=last`, for `last >= 1`.
    fn sum(&self, last: u64, at: Precision<'_>) -> Result<Ball> {
        let Block { bottom, sum, .. } = self.block(1..last + 1, at)?;
        let (sum, bottom) = (Ball::dyadic(sum, -((self.shift * last) as i64)), Ball::integer(bottom));
        at.add(&Ball::integer((self.weight)(0)), &at.quotient(&at.rounded(sum)?, &at.rounded(bottom)?)?)
    }

    fn block(&self, terms: Range<u64>, at: Precision<'_>) -> Result<Block> {
        let Range { start, end } = terms;
        if end - start == 1 {
            let top = (self.top)(start);
            return Ok(Block { sum: &top * (self.weight)(start), top, bottom: (self.bottom)(start) });
        }
        let split = start.midpoint(end);
        let (left, right) = (self.block(start..split, at)?, self.block(split..end, at)?);
        at.budget.spend(60 + left.sum.bits() + right.sum.bits())?;
        let sum = ((left.sum * &right.bottom) << (self.shift * (end - split))) + &left.top * right.sum;
        Ok(Block { top: left.top * right.top, bottom: left.bottom * right.bottom, sum })
    }
}

impl Precision<'_> {
    /// π, by the Chudnovskys' series (1988).
    pub fn pi(self) -> Result<Ball> {
        let (at, n) = (self.raised(8)?, Integer::from);
        let series = Series {
            top: &|k| -(n(6 * k - 5) * n(2 * k - 1) * n(6 * k - 1)),
            bottom: &|k| n(k).pow(3) * n(640_320u64.pow(3) / 24),
            weight: &|k| n(13_591_409) + n(545_140_134) * n(k),
            shift: 0,
        };
        // The terms alternate, and term k is below 2^30 * (k + 1) * 2^(-47 k): the rest is less than 2^-bits.
        let sum = at.add(&series.sum(at.bits / 47 + 2, at)?, &at.unit_error())?;
        let scale = at.mul(&Ball::integer(426_880), &at.root(&Ball::integer(10_005), 2)?)?;
        self.quotient(&scale, &sum)
    }

    /// The exponential of a point with `|x| <= 1`.
    pub(super) fn small_exp(self, x: &Ball) -> Result<Ball> {
        let (pieces, rest) = self.pieces(x)?;
        let mut product = self.add(&Ball::integer(1), &rest.scaled(1))?;
        for (numerator, shift) in pieces {
            let series =
                Series { top: &|_| numerator.clone(), bottom: &Integer::from, weight: &|_| Integer::ONE, shift };
            let sum = series.sum(self.degree(&numerator, shift), self)?;
            product = self.mul(&product, &self.add(&sum, &self.unit_error())?)?;
        }
        Ok(product)
    }

    /// The sine and the cosine of a point with `|x| <= 1`.
    pub(super) fn small_sin_cos(self, x: &Ball) -> Result<(Ball, Ball)> {
        let (one, (pieces, rest)) = (Ball::integer(1), self.pieces(x)?);
        let (mut sin, mut cos) = (rest.clone(), self.add(&one, &rest)?);
        for (numerator, shift) in pieces {
            let square = -(&numerator * &numerator);
            let bottom = |k: u64| Integer::from(2 * k) * Integer::from(2 * k + 1);
            let series =
                Series { top: &|_| square.clone(), bottom: &bottom, weight: &|_| Integer::ONE, shift: 2 * shift };
            let ratio = series.sum(self.degree(&numerator, shift).div_ceil(2), self)?;
            let s = self.add(&self.mul(&ratio, &Ball::dyadic(numerator, -(shift as i64)))?, &self.unit_error())?;
            let c = self.root(&self.sub(&one, &self.mul(&s, &s)?)?, 2)?;
            (sin, cos) = (
                self.add(&self.mul(&sin, &c)?, &self.mul(&cos, &s)?)?,
                self.sub(&self.mul(&cos, &c)?, &self.mul(&sin, &s)?)?,
            );
        }
        Ok((sin, cos))
    }

    /// Fractions `numerator/2^shift` of the sign of `x`, none of them 0, and a ball around 0: together they hold `x`.
    fn pieces(self, x: &Ball) -> Result<(Vec<(Integer, u64)>, Ball)> {
        let (mut pieces, mut taken, mut shift) = (Vec::new(), Integer::ZERO, 0);
        while shift < self.bits {
            let next = (2 * shift).max(FIRST_PIECE).min(self.bits);
            let prefix = x.abs().scaled(next as i64).floor(self.budget)?;
            let numerator = (&prefix - (taken << (next - shift))) * Integer::from(x.middle.sign());
            pieces.extend((!numerator.is_zero()).then_some((numerator, next)));
            (taken, shift) = (prefix, next);
        }
        Ok((pieces, self.unit_error()))
    }

    /// A degree past which the series of `exp(|numerator|/2^shift)`, at most e, adds up to less than `2^-bits`.
    fn degree(self, numerator: &Integer, shift: u64) -> u64 {
        let (smallness, mut gained, mut degree) = (shift.saturating_sub(numerator.bits()), 0, 0u64);
        while gained <= self.bits {
            degree += 1;
            gained += smallness + u64::from(degree.ilog2());
        }
        degree
    }

    fn unit_error(self) -> Ball {
        Ball::dyadic(1, -(self.bits as i64)).as_error()
    }
}
