//! The group law by chords and tangents, with one inversion for each sum or for each batch of sums.

use bombelli_arith::Field;
use bombelli_engine::{Budget, Integer, Result};

use super::{Affine, Curve, Point};

impl<F: Field> Curve<F> {
    /// The other point with this abscissa.
    pub fn opposite(&self, [x, y]: &Affine<F>) -> Affine<F> {
        let (f, [a1, _, a3, ..]) = (&self.field, &self.a);
        [x.clone(), if self.is_short { f.neg(y) } else { f.neg(&f.add(&f.add(y, a3), &f.mul(a1, x))) }]
    }

    pub fn negate(&self, p: &Point<F>) -> Point<F> {
        p.as_ref().map(|p| self.opposite(p))
    }

    pub fn add(&self, p: &Point<F>, q: &Point<F>, budget: &Budget) -> Result<Point<F>> {
        let (Some(p), Some(q)) = (p, q) else { return Ok(p.clone().or_else(|| q.clone())) };
        Ok(self.slope(p, q, budget)?.map(|slope| self.sum_along(p, &q[0], &slope)))
    }

    /// The slope of the chord or the tangent, unless that is vertical.
    pub fn slope(&self, p: &Affine<F>, q: &Affine<F>, budget: &Budget) -> Result<Option<F::Element>> {
        let f = &self.field;
        self.pay(40, p, budget)?;
        let (rise, run) = if p == q {
            let ([a1, a2, a3, a4, _], [x, y]) = (&self.coefficients(), &p.each_ref().map(|c| self.scalar(c)));
            (((x * 3 + a2 * 2) * x + a4 - a1 * y).value, (y * 2 + a1 * x + a3).value)
        } else {
            (f.sub(&q[1], &p[1]), f.sub(&q[0], &p[0]))
        };
        (!f.is_zero(&run)).then(|| Ok(f.mul(&rise, &f.checked_inverse(&run, budget)?))).transpose()
    }

    /// The abscissa of the third point on a line of this slope through points with the abscissas `x1` and `x2`.
    #[inline]
    pub fn third_abscissa(&self, x1: &F::Element, x2: &F::Element, slope: &F::Element) -> F::Element {
        let (f, [a1, a2, ..]) = (&self.field, &self.a);
        let total = if self.is_short { f.mul(slope, slope) } else { f.sub(&f.mul(slope, &f.add(slope, a1)), a2) };
        f.sub(&total, &f.add(x1, x2))
    }

    /// The sum of `p` and of the point with the abscissa `other` on the line of this slope through it.
    #[inline]
    pub fn sum_along(&self, [x1, y1]: &Affine<F>, other: &F::Element, slope: &F::Element) -> Affine<F> {
        let (f, [a1, _, a3, ..]) = (&self.field, &self.a);
        let x = self.third_abscissa(x1, other, slope);
        let y = f.sub(&f.mul(slope, &f.sub(x1, &x)), y1);
        let y = if self.is_short { y } else { f.sub(&y, &f.add(&f.mul(a1, &x), a3)) };
        [x, y]
    }

    /// `n*p` by doubling and adding. In characteristic 0, affine coordinates keep the numbers in lowest terms.
    pub fn affine_multiple(&self, n: &Integer, p: &Point<F>, budget: &Budget) -> Result<Point<F>> {
        let p = if n.is_negative() { self.negate(p) } else { p.clone() };
        (0..n.bits()).rev().try_fold(None, |sum, bit| {
            let double = self.add(&sum, &sum, budget)?;
            if n.bit(bit) { self.add(&double, &p, budget) } else { Ok(double) }
        })
    }

    /// The inverse of the run from each point to the other, or of 1 where there is no chord that is not vertical.
    pub fn inverse_runs<'a>(&self, pairs: impl Iterator<Item = (&'a Point<F>, &'a Point<F>)>) -> Vec<F::Element> {
        let run = |(p, q)| chord::<F>(p, q).map_or_else(|| self.field.one(), |(p, q)| self.field.sub(&q[0], &p[0]));
        let mut runs: Vec<F::Element> = pairs.map(run).collect();
        self.field.invert_all(&mut runs);
        runs
    }
}

/// Both points, if they are affine and differ in their abscissas.
#[inline]
pub fn chord<'a, F: Field>(p: &'a Point<F>, q: &'a Point<F>) -> Option<(&'a Affine<F>, &'a Affine<F>)> {
    p.as_ref().zip(q.as_ref()).filter(|(p, q)| p[0] != q[0])
}
