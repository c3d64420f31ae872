//! The period lattice of a curve over Q and its Weierstrass function, with proved error bounds.

mod periods;
mod weierstrass;

use bombelli_arith::ball::{ComplexBall, Precision};
use bombelli_engine::{Budget, Rational, Result};

/// The periods of `dx/2y` on the smooth curve `y² = x³ + a*x + b`.
#[derive(Clone, Debug)]
pub struct Lattice {
    a: Rational,
    b: Rational,
}

impl Lattice {
    pub(crate) fn new(a: Rational, b: Rational) -> Self {
        Self { a, b }
    }

    /// A basis to a relative error of `2^-bits` in each part: the least positive real period, and one above the real axis.
    pub fn periods(&self, bits: u64, budget: &Budget) -> Result<[ComplexBall; 2]> {
        refine(bits, budget, |at| {
            let Some(shape) = periods::shape(&self.a, &self.b, at)? else { return Ok(None) };
            let is_accurate = shape.width.accuracy().min(shape.height.accuracy()) >= bits as i64;
            Ok(is_accurate.then(|| [shape.width.clone().into(), shape.second_period()]))
        })
    }

    /// The Weierstrass function to a relative error of `2^-bits`, at a point that is neither a zero nor a pole. `z` gives
    /// that point to as many bits as it is asked for. A part that is not as accurate on its own is below that error.
    pub fn weierstrass_p(
        &self,
        z: &dyn Fn(u64) -> Result<ComplexBall>,
        bits: u64,
        budget: &Budget,
    ) -> Result<ComplexBall> {
        refine(bits, budget, |at| {
            let Some(shape) = periods::shape(&self.a, &self.b, at)? else { return Ok(None) };
            let is_settled = |value: &ComplexBall| {
                let error = value.middle().magnitude() - bits as i64 - 2;
                let parts = [&value.re, &value.im];
                value.accuracy() >= bits as i64
                    && parts.iter().all(|x| x.accuracy() >= bits as i64 || x.magnitude() < error)
            };
            Ok(weierstrass::value(&shape, &z(at.bits())?, at, budget)?.filter(is_settled))
        })
    }
}

/// The first answer that `attempt` gives at ever higher precision above `bits`.
fn refine<T>(bits: u64, budget: &Budget, attempt: impl Fn(Precision<'_>) -> Result<Option<T>>) -> Result<T> {
    let mut extra = 64 + bits / 64;
    loop {
        if let Some(answer) = attempt(Precision::new(bits.saturating_add(extra), budget)?)? {
            return Ok(answer);
        }
        extra *= 3;
    }
}

#[cfg(test)]
mod tests {
    use bombelli_arith::ball::Ball;
    use bombelli_engine::Random;
    use bombelli_engine::number::RationalExt;

    use super::*;

    #[test]
    fn the_function_is_periodic_and_doubles_as_points_do() {
        let (budget, mut random) = (&Budget::default(), Random::seeded_by("lattice"));
        let at = Precision::new(400, budget).unwrap();
        let (add, mul) = (|a: &_, b: &_| at.complex_add(a, b).unwrap(), |a: &_, b: &_| at.complex_mul(a, b).unwrap());
        let is_near = |a: &ComplexBall, b: &_| at.complex_sub(a, b).unwrap().magnitude() < a.magnitude() - 70;
        for (a, b) in
            [(-1, 0), (1, 0), (0, 1), (0, -5), (-300, 1999), (-300, -1999), (-300, 2001), (-300, -2001), (7, 3)]
        {
            let lattice = Lattice::new(Rational::whole(a), Rational::whole(b));
            let value = |z: &ComplexBall| lattice.weierstrass_p(&|_| Ok(z.clone()), 100, budget).unwrap();
            let z =
                ComplexBall { re: Ball::dyadic(random.integer(30), -27), im: Ball::dyadic(random.integer(30), -27) };
            let (x, polynomial) = (value(&z), |c: &[i64], x| {
                at.complex_polynomial(&c.iter().map(|&c| c.into()).collect::<Vec<_>>(), x).unwrap()
            });
            for period in lattice.periods(300, budget).unwrap() {
                assert!(is_near(&x, &value(&add(&z, &period))));
            }
            let double = mul(&value(&z.scaled(1)), &polynomial(&[4 * b, 4 * a, 0, 4], &x));
            assert!(is_near(&double, &polynomial(&[a * a, -8 * b, -2 * a, 0, 1], &x)), "{a} {b}");
        }
    }
}
