//! The function with a given divisor, as a product of lines (Miller, "Short programs for functions on curves", 1986).
//!
//! Verticals are split off first, so that the rest has no poles but at infinity and every division is exact. Degree
//! `n` takes O(log n) products of polynomials for each point.

use bombelli_arith::{Dense, Field};
use bombelli_engine::{Budget, HashMap, Integer, Result};

use crate::curve::{Affine, Curve, Point};
use crate::ground::Ground;

/// `(u + v*y)/denominator` for the numerator `[u, v]`, with polynomials in `x` that have no common factor.
pub struct Function<F: Field> {
    pub numerator: [Dense<F>; 2],
    pub denominator: Dense<F>,
}

/// A divisor without poles that has this sum, and the function `u + v*y` whose zeros are it and the opposite of the sum.
#[derive(Clone)]
struct Part<F: Field> {
    sum: Point<F>,
    function: [Dense<F>; 2],
}

impl<F: Ground> Curve<F> {
    /// The function with these orders, if there is one.
    pub fn function_of(&self, divisor: &[(Point<F>, Integer)], budget: &Budget) -> Result<Option<Function<F>>> {
        if !divisor.iter().map(|(_, n)| n.clone()).sum::<Integer>().is_zero() {
            return Ok(None);
        }
        let (f, columns) = (&self.field, self.columns(divisor));
        let add = |sum, (p, _, n): &(Affine<F>, _, _)| {
            self.add(&sum, &F::multiple(self, n, &Some(p.clone()), budget)?, budget)
        };
        if columns.iter().try_fold(None, add)?.is_some() {
            return Ok(None);
        }
        let degree: f64 = columns.iter().map(|(_, verticals, n)| verticals.to_f64().abs() + n.to_f64()).sum();
        budget.reserve(200.0 * degree * f.max_weight(&self.a) as f64, "the function")?;
        let (empty, mut verticals) = (Part { sum: None, function: [Dense::one(f), Dense::zero(f)] }, [vec![], vec![]]);
        let mut whole = empty.clone();
        for (p, power, n) in columns {
            let single = Part { function: [self.vertical(&p), Dense::zero(f)], sum: Some(p) };
            let part = (0..n.bits()).rev().try_fold(empty.clone(), |part, bit| {
                let double = self.join(&part, &part, budget)?;
                if n.bit(bit) { self.join(&double, &single, budget) } else { Ok(double) }
            })?;
            whole = self.join(&whole, &part, budget)?;
            verticals[usize::from(power.is_negative())]
                .push(single.function[0].pow(power.abs().to_f64() as u64, budget)?);
        }
        let ([u, v], above) = (whole.function, Dense::product(f, &verticals[0], budget)?);
        let numerator = [u.mul(&above, budget)?, v.mul(&above, budget)?];
        Ok(Some(Function { numerator, denominator: Dense::product(f, &verticals[1], budget)? }))
    }

    /// For each abscissa in the divisor: a point, the power of its vertical, and the order at it that is left, from 0 up.
    fn columns(&self, divisor: &[(Point<F>, Integer)]) -> Vec<(Affine<F>, Integer, Integer)> {
        let (mut places, mut orders) = (HashMap::default(), Vec::<(&Affine<F>, [Integer; 2])>::new());
        for (p, n) in divisor.iter().filter_map(|(p, n)| Some((p.as_ref()?, n))) {
            let place = *places.entry(&p[0]).or_insert_with(|| {
                orders.push((p, Default::default()));
                orders.len() - 1
            });
            let (first, orders) = &mut orders[place];
            orders[usize::from(p != *first)] += n;
        }
        let column = |(p, [own, other]): (&Affine<F>, [Integer; 2])| match self.opposite(p) {
            opposite if opposite == *p => (opposite, &own >> 1, own.mod_floor(&2.into())),
            opposite if other > own => (opposite, own.clone(), other - own),
            _ => (p.clone(), other.clone(), own - other),
        };
        orders.into_iter().map(column).collect()
    }

    fn vertical(&self, [x, _]: &Affine<F>) -> Dense<F> {
        Dense::new(&self.field, vec![self.field.neg(x), self.field.one()])
    }

    fn join(&self, a: &Part<F>, b: &Part<F>, budget: &Budget) -> Result<Part<F>> {
        let (f, mut function) = (&self.field, self.function_product(&a.function, &b.function, budget)?);
        let (Some(p), Some(q)) = (&a.sum, &b.sum) else {
            return Ok(Part { sum: a.sum.clone().or_else(|| b.sum.clone()), function });
        };
        let (slope, mut verticals) = (self.slope(p, q, budget)?, self.vertical(p));
        if let Some(slope) = &slope {
            let line = [Dense::new(f, vec![f.sub(&f.mul(slope, &p[0]), &p[1]), f.neg(slope)]), Dense::one(f)];
            function = self.function_product(&function, &line, budget)?;
            verticals = verticals.mul(&self.vertical(q), budget)?;
        }
        let function = [function[0].div(&verticals, budget)?, function[1].div(&verticals, budget)?];
        Ok(Part { sum: slope.map(|slope| self.sum_along(p, &q[0], &slope)), function })
    }

    fn function_product(
        &self,
        [a, b]: &[Dense<F>; 2],
        [c, d]: &[Dense<F>; 2],
        budget: &Budget,
    ) -> Result<[Dense<F>; 2]> {
        let ([linear, cubic], top) = (self.sides(), b.mul(d, budget)?);
        let mixed = &a.mul(d, budget)? + &b.mul(c, budget)?;
        Ok([&a.mul(c, budget)? + &top.mul(&cubic, budget)?, &mixed - &top.mul(&linear, budget)?])
    }
}

#[cfg(test)]
mod tests {
    use bombelli_arith::FiniteField;
    use bombelli_engine::Random;

    use super::*;
    use crate::group::Group;
    use crate::testing::{for_each_field, random_curve};

    /// The norm of the function has the right verticals, and the function vanishes on the right side of each.
    fn check<F: FiniteField + Ground>(f: &F, random: &mut Random) {
        let (budget, curve) = (&Budget::default(), random_curve(f, random));
        let mut divisor: Vec<_> =
            (0..4).map(|_| (Some(curve.random_point(random, budget).unwrap()), random.integer(3))).collect();
        let terms = divisor.iter().map(|(p, n)| curve.multiple(n, p, budget).unwrap());
        divisor.push((terms.fold(None, |sum, term| curve.add(&sum, &term, budget).unwrap()), (-1).into()));
        divisor.push((None, -divisor.iter().map(|(_, n)| n.clone()).sum::<Integer>()));
        let Function { numerator: [u, v], denominator } = curve.function_of(&divisor, budget).unwrap().unwrap();
        let conjugate = [&u - &v.mul(&curve.sides()[0], budget).unwrap(), -&v];
        let [norm, _] = curve.function_product(&[u.clone(), v.clone()], &conjugate, budget).unwrap();
        let mut sides = [denominator.pow(2, budget).unwrap(), norm.monic()];
        for (p, n) in divisor.iter().filter_map(|(p, n)| Some((p.as_ref()?, n.to_i64()?))) {
            let side = &mut sides[usize::from(n < 0)];
            *side = side.mul(&curve.vertical(p).pow(n.unsigned_abs(), budget).unwrap(), budget).unwrap();
        }
        assert_eq!(sides[0], sides[1]);
        for ([x, y], _, _) in curve.columns(&divisor).iter().filter(|(_, _, n)| n.is_positive()) {
            assert!(f.is_zero(&f.add(&u.evaluate(x), &f.mul(&v.evaluate(x), y))));
        }
        divisor.extend([(Some(curve.random_point(random, budget).unwrap()), 1.into()), (None, (-1).into())]);
        assert!(curve.function_of(&divisor, budget).unwrap().is_none());
    }

    #[test]
    fn functions_have_their_divisors() {
        for_each_field!(check);
    }
}
