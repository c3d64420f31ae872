//! Periods and the Weierstrass function, to certified digits.

use std::f64::consts::LOG2_10;

use bombelli_arith::ball::{Ball, ComplexBall, Precision};
use bombelli_engine::{Budget, Error, Integer, Result, Term};
use bombelli_rules::calculus::numeric;

use super::Curve;
use crate::calculus::Digits;
use crate::{Complex, Decimal, Expr, Query, decimal};

/// The bits beyond the last digit.
const GUARD_BITS: u64 = 8;

impl Curve {
    /// A basis of the periods of `dx/(2y + a1*x + a3)` for a curve over Q. The first is the least positive real period,
    /// and the second lies above the real axis.
    pub fn periods(&self) -> Query<'_, [Complex; 2], Digits> {
        Query::new(move |Digits(digits), budget| {
            let [first, second] = self.inner.lattice()?.periods(bits(digits)?, budget)?;
            Ok([rounded(&first, digits, budget)?, rounded(&second, digits, budget)?])
        })
    }

    /// The Weierstrass function of the [`periods`](Self::periods), which is `x + b2/12`, at the point whose parts are these
    /// constant terms. A part of the value that is below the last digit of the other may be given as 0.
    pub fn weierstrass_p<'a>(&'a self, re: &'a Expr, im: &'a Expr) -> Query<'a, Complex, Digits> {
        Query::new(move |Digits(digits), budget| {
            let (lattice, re, im) = (self.inner.lattice()?, re.term()?, im.term()?);
            // The other poles are periods, which are transcendental and no values of elementary terms.
            let z = |bits| match (ComplexBall { re: enclosed(re, bits, budget)?, im: enclosed(im, bits, budget)? }) {
                z if z.is_zero() => Err(Error::domain("the Weierstrass function has a pole at 0")),
                z => Ok(z),
            };
            rounded(&lattice.weierstrass_p(&z, bits(digits)?, budget)?, digits, budget)
        })
    }
}

fn bits(digits: usize) -> Result<u64> {
    match digits {
        0 => Err(Error::domain("the number of digits must be at least 1")),
        _ => Ok(((digits as f64 * LOG2_10) as u64).saturating_add(GUARD_BITS)),
    }
}

/// A ball around a constant term, which is a single point if that is 0.
fn enclosed(term: &Term, bits: u64, budget: &Budget) -> Result<Ball> {
    let at = Precision::new(bits, budget)?;
    if let Some(number) = term.as_number() {
        return at.rational(number);
    }
    let (digits, exponent) = numeric(term, bits / 3, budget)?;
    let unit = Integer::from(digits.sign());
    let end = |digits| at.rational(&decimal::scaled(digits, &exponent.into(), budget)?);
    at.hull(&end(&digits - &unit)?, &end(digits + unit)?)
}

/// A part without so many certain digits is below the last digit of the other one.
fn rounded(z: &ComplexBall, digits: usize, budget: &Budget) -> Result<Complex> {
    let part = |ball: &Ball| {
        let value = if ball.accuracy() >= bits(digits)? as i64 { ball.middle() } else { Ball::integer(0) };
        let (digits, exponent) = numeric(&Term::number(value.to_rational(budget)?), digits as u64, budget)?;
        Ok(Decimal::new(digits, exponent))
    };
    Ok(Complex { re: part(&z.re)?, im: part(&z.im)? })
}
