//! The Weil pairing, by Miller's algorithm ("The Weil pairing, and its efficient calculation", 2004): about 55
//! products for each bit of `n`, on two threads.

use bombelli_arith::Field;
use bombelli_engine::{Budget, Error, Integer, Result, parallel};

use crate::curve::{Affine, Curve, Jacobian, Line, Point, signed_digits};

/// From this many bits in `n` times the squared weight of an element, the two functions are worth a thread each.
const PARALLEL_WORK: u64 = 1000;

impl<F: Field> Curve<F> {
    /// `(-1)^n f_P(Q)/f_Q(P)`, for a positive `n`. It is an error unless `n` kills both points.
    pub fn weil_pairing(&self, p: &Point<F>, q: &Point<F>, n: &Integer, budget: &Budget) -> Result<F::Element> {
        let f = &self.field;
        let value = |(p, q): (&Point<F>, &Point<F>)| match p {
            Some(p) => self.miller(p, q.as_ref().unwrap_or(p), n, budget)?.ok_or_else(not_killed),
            None => Ok([f.zero(), f.zero()]),
        };
        let threaded = n.bits() * f.max_weight(&self.a).pow(2) >= PARALLEL_WORK;
        let values = parallel::try_map([(p, q), (q, p)], threaded, value)?;
        let (top, bottom) = (f.mul(&values[0][0], &values[1][1]), f.mul(&values[0][1], &values[1][0]));
        // A line through multiples of one point vanishes at the other only if that is a multiple too.
        if f.is_zero(&top) || f.is_zero(&bottom) {
            return Ok(f.one());
        }
        let ratio = f.mul(&top, &f.checked_inverse(&bottom, budget)?);
        Ok(if n.is_even() { ratio } else { f.neg(&ratio) })
    }

    /// The value at `at` of the monic function with the divisor `n(p) - n(O)`, as a numerator and a denominator, if
    /// there is such a function. Either may be 0 where `at` is a multiple of `p`.
    pub fn miller(
        &self,
        p: &Affine<F>,
        at: &Affine<F>,
        n: &Integer,
        budget: &Budget,
    ) -> Result<Option<[F::Element; 2]>> {
        let (f, opposite) = (&self.field, self.opposite(p));
        let (mut sum, mut value) = (Jacobian::infinity(f), [f.one(), f.one()]);
        for digit in signed_digits(n) {
            self.pay(30, at, budget)?;
            value = value.each_ref().map(|part| f.mul(part, part));
            let line = self.double_in_place(&mut sum);
            self.absorb(&mut value, &line, &sum, at);
            if digit != 0 {
                let line = self.add_in_place(&mut sum, if digit > 0 { p } else { &opposite });
                self.absorb(&mut value, &line, &sum, at);
            }
            if digit < 0 {
                value[1] = f.mul(&value[1], &f.sub(&at[0], &p[0]));
            }
        }
        Ok(f.is_zero(&sum.z).then_some(value))
    }

    /// Multiplies `value` by the line over the vertical through the sum.
    fn absorb(&self, value: &mut [F::Element; 2], line: &Line<F>, sum: &Jacobian<F>, [x, y]: &Affine<F>) {
        let f = &self.field;
        let vertical = |t: &Jacobian<F>| f.sub(&f.mul(x, &t.square), &t.x);
        let [top, bottom] = match line {
            Line::None => return,
            Line::Vertical(t) => [vertical(t), t.square.clone()],
            Line::Slanted { rise, depth } => {
                let (run, height) = (vertical(sum), f.add(&f.mul(y, &f.mul(&sum.square, &sum.z)), depth));
                [f.sub(&height, &f.mul(rise, &run)), f.mul(&run, &sum.z)]
            }
        };
        *value = [f.mul(&value[0], &top), f.mul(&value[1], &bottom)];
    }
}

pub fn not_killed() -> Error {
    Error::domain("the Weil pairing needs a number n with n*P = n*Q = infinity")
}

#[cfg(test)]
mod tests {
    use bombelli_arith::{Ring, WordField};
    use bombelli_engine::Random;

    use super::*;
    use crate::group::Group;
    use crate::testing::extension;

    #[test]
    fn the_pairing_is_bilinear_alternating_and_not_degenerate() {
        let (budget, random) = (&Budget::default(), &mut Random::seeded_by("pairing"));
        // Each of these is supersingular, with the group (Z/n)².
        for (field, a, n) in [(extension(83, 2), [0, 0, 0, 1, 0], 84), (extension(2, 8), [0, 0, 1, 0, 0], 15)] {
            let (curve, n) = (Curve::new(&field, a.map(|c| field.integer(&c.into()))), Integer::from(n));
            let pairing = |p: &_, q: &_| curve.weil_pairing(p, q, &n, budget).unwrap();
            let mut values = bombelli_engine::HashSet::default();
            for _ in 0..40 {
                let [p, q, r] = [(); 3].map(|()| Some(curve.random_point(random, budget).unwrap()));
                let sum = curve.add(&p, &q, budget).unwrap();
                assert_eq!(pairing(&sum, &r), field.mul(&pairing(&p, &r), &pairing(&q, &r)));
                assert!(field.is_one(&field.mul(&pairing(&p, &q), &pairing(&q, &p))));
                assert!(field.is_one(&pairing(&p, &curve.multiple(&random.integer(6), &p, budget).unwrap())));
                values.insert(pairing(&p, &q));
            }
            assert!(values.len() > 10);
        }
    }

    #[test]
    fn the_order_of_the_arguments_is_the_textbook_one() {
        let (curve, budget) = (Curve::short(&WordField::new(631), 30, 34), &Budget::default());
        let (p, q) = (Some([36, 60]), Some([121, 387]));
        assert_eq!(curve.weil_pairing(&p, &q, &5.into(), budget), Ok(242));
        assert_eq!(curve.weil_pairing(&None, &q, &3.into(), budget), Err(not_killed()));
    }
}
