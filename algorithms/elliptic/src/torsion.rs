//! Orders of points.
//!
//! Over a finite field the order divides the number of points, which is factored. In characteristic 0, torsion injects
//! into the reduction at an odd unramified prime of good reduction (Silverman, "The Arithmetic of Elliptic Curves",
//! VII.3), so two reductions leave one candidate or none.

use bombelli_arith::integer_factor::factor_integer;
use bombelli_arith::prime::RandomPrimes;
use bombelli_arith::{Dense, Field, Flat, Integers, NumberField, Rationals, Ring, WordField};
use bombelli_engine::{Budget, Integer, Random, Result};

use crate::curve::{Affine, Curve, Point};
use crate::division::Division;
use crate::group::Group;
use crate::pairing::not_killed;

/// The size of the primes to reduce at: points are counted at once, and orders agree by chance almost never.
const PRIME_BITS: u32 = 30;
/// Up to this many bits, a multiple is computed without asking how large it will be.
const SMALL_MULTIPLIER_BITS: u64 = 6;

impl<F: Flat> Curve<F> {
    /// The primes in the order of a point, with their exponents.
    pub fn factored_order_of(&self, p: &Point<F>, budget: &Budget) -> Result<Vec<(Integer, u64)>> {
        if p.is_none() {
            return Ok(Vec::new());
        }
        let (count, mut factors) = (self.count(None, budget)?, Vec::new());
        for (prime, most) in factor_integer(&count, None, budget)? {
            let (mut part, mut exponent) = (self.multiple(&(&count / prime.pow(most)), p, budget)?, 0);
            while part.is_some() && exponent < most {
                (part, exponent) = (self.multiple(&prime, &part, budget)?, exponent + 1);
            }
            factors.extend((exponent > 0).then_some((prime, exponent)));
        }
        Ok(factors)
    }
}

/// The number with these prime factors.
pub fn expand(factors: &[(Integer, u64)]) -> Integer {
    factors.iter().map(|(prime, exponent)| prime.pow(*exponent)).product()
}

/// Q or a number field.
pub trait Global: Field {
    /// The minimal polynomial of an integral generator.
    fn generator(&self) -> Dense<Integers>;
    /// An element as a polynomial in the generator and a denominator.
    fn fraction(a: &Self::Element) -> (Dense<Integers>, Integer);
}

impl Global for Rationals {
    fn generator(&self) -> Dense<Integers> {
        Dense::monomial(&Integers, 1)
    }

    fn fraction(a: &Self::Element) -> (Dense<Integers>, Integer) {
        (Dense::new(&Integers, vec![a.numer().clone()]), a.denom().clone())
    }
}

impl Global for NumberField {
    fn generator(&self) -> Dense<Integers> {
        self.integral_polynomial().clone()
    }

    fn fraction(a: &Self::Element) -> (Dense<Integers>, Integer) {
        (a.numerator().clone(), a.denominator().clone())
    }
}

impl<F: Global> Curve<F> {
    /// The order of a point, if it is finite.
    pub fn torsion_order(&self, p: &Point<F>, budget: &Budget) -> Result<Option<Integer>> {
        let Some(coordinates) = p else { return Ok(Some(Integer::ONE)) };
        let numbers: Vec<_> = self.a.iter().chain(coordinates).map(F::fraction).collect();
        let (mut primes, mut orders) = (RandomPrimes::new(PRIME_BITS, Random::seeded_by(&numbers)), Vec::new());
        while orders.len() < 2 {
            orders.extend(reduced_order(&primes.draw(), &self.field.generator(), &numbers, budget)?);
        }
        let is_torsion = orders[0] == orders[1] && self.affine_multiple(&orders[0], p, budget)?.is_none();
        Ok(orders.pop().filter(|_| is_torsion))
    }

    /// `n*p`, unless that is foreseen to be too large.
    pub fn global_multiple(&self, n: &Integer, p: &Point<F>, budget: &Budget) -> Result<Point<F>> {
        if n.bits() <= SMALL_MULTIPLIER_BITS {
            return self.affine_multiple(n, p, budget);
        } else if let Some(order) = self.torsion_order(p, budget)? {
            return self.affine_multiple(&(n % order), p, budget);
        }
        // Heights grow with the square of the multiplier.
        let sample = Integer::from(1 << (SMALL_MULTIPLIER_BITS - 1));
        for (numerator, _) in self.affine_multiple(&sample, p, budget)?.iter().flatten().map(F::fraction) {
            let bits = numerator.bits() as f64 * (n.to_f64() / sample.to_f64()).powi(2);
            Integer::check_size(bits, budget)?;
            budget.reserve(4.0 * bits * numerator.length() as f64, "the multiple of the point")?;
        }
        let p = if n.is_negative() { self.negate(p) } else { p.clone() };
        p.map(|p| self.multiple_by_division(n.abs().to_f64() as u64, &p, budget)).transpose()
    }

    /// `n*p` for a point of infinite order, from the division polynomials. On a model that is scaled to make all
    /// numbers integral, fractions arise only at the end.
    fn multiple_by_division(&self, n: u64, p: &Affine<F>, budget: &Budget) -> Result<Affine<F>> {
        let f = &self.field;
        let scaled = |c: &F::Element, scale: &Integer, weight: u64| f.mul(c, &f.integer(&scale.pow(weight)));
        let common = self.a.iter().fold(Integer::ONE, |lcm, c| lcm.lcm(&F::fraction(c).1));
        let denominator = F::fraction(&scaled(&p[0], &common, 2)).1;
        let scale = common * denominator.root_exact(2).unwrap_or(denominator);
        let model = Self::new(f, std::array::from_fn(|k| scaled(&self.a[k], &scale, [1, 2, 3, 4, 6][k])));
        let (x, y) = (&self.scalar(&scaled(&p[0], &scale, 2)), self.scalar(&scaled(&p[1], &scale, 3)));

        let mut division = Division::new(&model, &Dense::new(f, vec![x.value.clone()]), None, budget)?;
        let [gap, square] = &division.gap(n)?.map(|value| self.scalar(&value.coefficient(0)));
        let (a1, a3) = (&self.scalar(&model.a[0]), &self.scalar(&model.a[2]));
        // 2y + a1*x + a3 at the multiple is ψ(2n)/ψn⁴.
        let (abscissa, doubled) = (x * square - gap, self.scalar(&division.value(2 * n)?.coefficient(0)));
        let ordinate = (y * 2 + a1 * x + a3) * doubled - (a1 * &abscissa + a3 * square) * square;
        let quotient = |top: F::Element, bottom: F::Element, weight: u64| -> Result<F::Element> {
            self.pay(40, std::slice::from_ref(&top), budget)?;
            Ok(f.mul(&top, &f.checked_inverse(&scaled(&bottom, &scale, weight), budget)?))
        };
        Ok([
            quotient(abscissa.value, square.value.clone(), 2)?,
            quotient(ordinate.value, (square * square * 2).value, 3)?,
        ])
    }

    /// The Weil pairing, as a power of the one for the least `n` that kills both points.
    pub fn global_pairing(&self, p: &Point<F>, q: &Point<F>, n: &Integer, budget: &Budget) -> Result<F::Element> {
        let orders = self.torsion_order(p, budget)?.zip(self.torsion_order(q, budget)?);
        let least = orders.map(|(a, b)| a.lcm(&b)).filter(|least| (n % least).is_zero()).ok_or_else(not_killed)?;
        self.field.checked_pow(&self.weil_pairing(p, q, &least, budget)?, &(n / &least % &least), budget)
    }
}

/// The order of a point modulo a prime of degree 1 above `prime`, if there is a good one. `numbers` are the curve's five
/// coefficients and the point's coordinates.
fn reduced_order(
    prime: &WordField,
    generator: &Dense<Integers>,
    numbers: &[(Dense<Integers>, Integer)],
    budget: &Budget,
) -> Result<Option<Integer>> {
    let generator = generator.reduce(prime);
    let (true, Some(root)) = (generator.is_squarefree(budget)?, generator.roots(budget)?.pop()) else {
        return Ok(None);
    };
    let image =
        |(top, bottom): &(Dense<Integers>, _)| prime.divide(&top.reduce(prime).evaluate(&root), &prime.integer(bottom));
    let Some(&[a1, a2, a3, a4, a6, x, y]) = numbers.iter().map(image).collect::<Option<Vec<u64>>>().as_deref() else {
        return Ok(None);
    };
    let curve = Curve::new(prime, [a1, a2, a3, a4, a6]);
    (!curve.discriminant().is_zero()).then(|| Ok(expand(&curve.factored_order_of(&Some([x, y]), budget)?))).transpose()
}

#[cfg(test)]
mod tests {
    use bombelli_engine::{Limit, Rational};

    use super::*;
    use crate::testing::{for_each_field, random_curve};

    fn check<F: Flat>(field: &F, random: &mut Random) {
        let (budget, curve) = (&Budget::default(), random_curve(field, random));
        let p = Some(curve.random_point(random, budget).unwrap());
        let multiples = std::iter::successors(p.clone(), |sum| curve.add(&Some(sum.clone()), &p, budget).unwrap());
        assert_eq!(expand(&curve.factored_order_of(&p, budget).unwrap()), (multiples.count() + 1).into());
    }

    #[test]
    fn the_order_counts_the_multiples() {
        for_each_field!(check);
    }

    #[test]
    fn torsion_is_told_from_growth() {
        let (budget, number) = (&Budget::default(), |n: i64| Rational::from(Integer::from(n)));
        let (curve, huge) = (Curve::new(&Rationals, [1, -1, 1, -122, 1721].map(number)), Integer::from(12).pow(40));
        let p = Some([-9, 49].map(number));
        assert_eq!(curve.torsion_order(&p, budget), Ok(Some(12.into())));
        assert_eq!(curve.global_multiple(&(&huge + Integer::ONE), &p, budget), Ok(p));
        let (curve, p) = (Curve::new(&Rationals, [0, 0, 1, -1, 0].map(number)), Some([0, 0].map(number)));
        assert_eq!(curve.torsion_order(&p, budget), Ok(None));
        let other = Curve::new(&Rationals, [1, 2, 3, 4, -7].map(number));
        let start = other.affine_multiple(&2.into(), &Some([1, 0].map(number)), budget).unwrap();
        for n in [64, -65].map(Integer::from) {
            assert_eq!(other.global_multiple(&n, &start, budget), other.affine_multiple(&n, &start, budget));
        }
        assert_eq!(curve.global_multiple(&huge, &p, budget).unwrap_err().limit_reached(), Some(Limit::Size));
    }
}
