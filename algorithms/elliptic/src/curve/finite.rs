//! Curves over finite fields: multiples, sums in batches, random points and the quadratic twist.

use bombelli_arith::{Dense, FiniteField};
use bombelli_engine::{Budget, Integer, Random, Result};

use super::affine::chord;
use super::{Affine, Curve, Jacobian, Point, signed_digits};
use crate::group::{Group, fingerprint};

impl<F: FiniteField> Group for Curve<F> {
    type Member = Point<F>;

    fn identity(&self) -> Point<F> {
        None
    }

    /// This takes a negative `n` too.
    fn multiple(&self, n: &Integer, p: &Point<F>, budget: &Budget) -> Result<Point<F>> {
        let Some(p) = p else { return Ok(None) };
        let (mut sum, opposite) = (Jacobian::infinity(&self.field), self.opposite(p));
        for digit in signed_digits(n) {
            self.double_in_place(&mut sum);
            if digit != 0 {
                self.pay(50, p, budget)?;
                self.add_in_place(&mut sum, if digit > 0 { p } else { &opposite });
            } else {
                self.pay(1, p, budget)?;
            }
        }
        Ok(sum.to_affine(&self.field))
    }

    fn add_each(&self, points: &mut [Point<F>], addends: &[&Point<F>], budget: &Budget) -> Result<()> {
        let f = &self.field;
        self.pay(8 * points.len(), &self.a, budget)?;
        let inverses = self.inverse_runs(points.iter().zip(addends.iter().copied()));
        for ((point, addend), inverse) in points.iter_mut().zip(addends).zip(&inverses) {
            *point = match chord::<F>(point, addend) {
                Some((p, q)) => Some(self.sum_along(p, &q[0], &f.mul(&f.sub(&q[1], &p[1]), inverse))),
                None => self.add(point, addend, budget)?,
            };
        }
        Ok(())
    }
}

impl<F: FiniteField> Curve<F> {
    /// Fingerprints of the abscissas of `center + q` and of `center - q` for each `q`, at 3.5 products each.
    pub fn fingerprints_around(
        &self,
        center: &Point<F>,
        others: &[Point<F>],
        budget: &Budget,
    ) -> Result<Vec<[u64; 2]>> {
        let (f, opposite) = (&self.field, self.negate(center));
        self.pay(9 * others.len(), &self.a, budget)?;
        let inverses = self.inverse_runs(others.iter().map(|q| (center, q)));
        let mut fingerprints = Vec::with_capacity(others.len());
        for (q, inverse) in others.iter().zip(&inverses) {
            let of_sum = |p| match chord::<F>(p, q) {
                Some((p, q)) => {
                    Ok(fingerprint(&self.third_abscissa(&p[0], &q[0], &f.mul(&f.sub(&q[1], &p[1]), inverse))))
                }
                None => self.add(p, q, budget).map(|sum| sum.map_or(0, |[x, _]| fingerprint(&x))),
            };
            fingerprints.push([of_sum(center)?, of_sum(&opposite)?]);
        }
        Ok(fingerprints)
    }

    /// A random affine point. There must be one, as there is over every field of more than four elements.
    pub fn random_point(&self, random: &mut Random, budget: &Budget) -> Result<Affine<F>> {
        let (f, [linear, cubic]) = (&self.field, self.sides());
        loop {
            let x = f.random(random);
            let mut roots =
                Dense::new(f, vec![f.neg(&cubic.evaluate(&x)), linear.evaluate(&x), f.one()]).roots(budget)?;
            if !roots.is_empty() {
                return Ok([x, roots.swap_remove(random.below(roots.len() as u64) as usize)]);
            }
        }
    }

    /// The quadratic twist, whose trace is the negative of this curve's.
    pub fn twist(&self, budget: &Budget) -> Result<Self> {
        let (f, d) = (&self.field, &self.scalar(&twisting_element(&self.field, budget)?));
        let [a1, a2, a3, a4, a6] = self.coefficients();
        if f.order().is_even() {
            let (a2, a6) = (a2 + d * &a1 * &a1, a6 + d * &a3 * &a3);
            return Ok(Self::new(f, [a1, a2, a3, a4, a6].map(|c| c.value)));
        }
        let [b2, b4, b6, _] = self.b_invariants();
        let [a2, a4, a6] = [d * b2 / 4, d.pow(2) * b4 / 2, d.pow(3) * b6 / 4].map(|c| c.value);
        Ok(Self::new(f, [f.zero(), a2, f.zero(), a4, a6]))
    }
}

/// An element that is no square, or in characteristic 2 one of trace 1. It is the least such integer if there is any.
pub fn twisting_element<F: FiniteField>(f: &F, budget: &Budget) -> Result<F::Element> {
    let (q, mut random) = (f.order(), Random::seeded_by("twist"));
    let is_odd_degree = q.root_exact(2).is_none();
    let mut d = f.zero();
    loop {
        d = if is_odd_degree { f.add(&d, &f.one()) } else { f.random(&mut random) };
        let twists = if q.is_even() {
            let step = |sum: F::Element, _| budget.spend(f.weight(&sum).pow(2)).map(|()| f.add(&f.mul(&sum, &sum), &d));
            f.is_one(&(1..q.bits()).try_fold(f.zero(), step)?)
        } else {
            !f.is_square(&d, budget)?
        };
        if twists {
            return Ok(d);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_each_field, random_curve};

    fn check<F: FiniteField>(field: &F, random: &mut Random) {
        let (budget, general) = (&Budget::default(), random_curve(field, random));
        for curve in [general.shortened(), general] {
            let [p, q, r] = [(); 3].map(|()| Some(curve.random_point(random, budget).unwrap()));
            let add = |p: &Point<F>, q: &Point<F>| curve.add(p, q, budget).unwrap();
            assert!(add(&p, &q).is_none_or(|sum| curve.contains(&sum)));
            assert_eq!(add(&add(&p, &q), &r), add(&p, &add(&q, &r)));
            for (k, multiple) in curve.progression(&p, 40, budget).unwrap().iter().enumerate() {
                assert_eq!(curve.multiple(&k.into(), &p, budget).as_ref(), Ok(multiple));
            }
            let n = random.integer(40);
            assert_eq!(curve.multiple(&n, &p, budget), curve.affine_multiple(&n, &p, budget));
        }
    }

    #[test]
    fn all_coordinates_give_one_group_law() {
        for_each_field!(check);
    }
}
