//! Lenstra's elliptic curve method, on Montgomery curves with Suyama's parameters and a second stage of baby and giant
//! steps (Montgomery, "Speeding the Pollard and elliptic curve methods of factorization", 1987).
//!
//! It finds a prime factor `p` in an expected exp(√(2 ln p ln ln p)) products.

use bombelli_engine::number::gcd_word;
use bombelli_engine::{Budget, Integer, Random, Result, parallel};

use super::{Common, common, cost};
use crate::PrimeField;
use crate::prime::primes_below;

/// The curves of one round, which threads share.
const CURVES: usize = 8;
/// The second stage covers primes up to this multiple of the first stage's bound.
const SECOND_STAGE: u64 = 60;
/// The length of a giant step.
const STRIDE: u64 = 2 * 3 * 5 * 7;

/// A proper factor of the modulus, if a curve of this round finds one. The bounds grow with the rounds, about as the
/// best bound does with the number of curves that failed.
pub fn split<R: PrimeField>(ring: &R, round: u64, random: &mut Random, budget: &Budget) -> Result<Option<Integer>> {
    // A modulus of few bits needs a small bound, or every curve would find all its primes at once.
    let bound =
        ((400.0 * (round as f64 + 1.0).powf(1.35)) as u64).min(1 << (ring.characteristic().bits() / 6).clamp(3, 40));
    let primes = primes_below(SECOND_STAGE * bound, budget)?;
    let seeds: Vec<R::Element> = (0..CURVES).map(|_| ring.random(random)).collect();
    let outcomes = parallel::try_map(&seeds, true, |seed| try_curve(ring, seed, bound, &primes, budget))?;
    Ok(outcomes.into_iter().find_map(|outcome| if let Common::Factor(factor) = outcome { Some(factor) } else { None }))
}

/// The projective x-coordinate `[X, Z]`.
type Point<E> = [E; 2];

struct Curve<'a, R: PrimeField> {
    ring: &'a R,
    /// `(A + 2)/4`.
    quarter: R::Element,
}

impl<R: PrimeField> Curve<'_, R> {
    fn double(&self, [x, z]: &Point<R::Element>) -> Point<R::Element> {
        let r = self.ring;
        let [sum, difference] = [r.add(x, z), r.sub(x, z)].map(|a| r.mul(&a, &a));
        let gap = r.sub(&sum, &difference);
        [r.mul(&sum, &difference), r.mul(&gap, &r.add(&difference, &r.mul(&self.quarter, &gap)))]
    }

    /// `p + q`, given `p - q`.
    fn add(&self, p: &Point<R::Element>, q: &Point<R::Element>, [x, z]: &Point<R::Element>) -> Point<R::Element> {
        let r = self.ring;
        let u = r.mul(&r.sub(&p[0], &p[1]), &r.add(&q[0], &q[1]));
        let v = r.mul(&r.add(&p[0], &p[1]), &r.sub(&q[0], &q[1]));
        let [sum, difference] = [r.add(&u, &v), r.sub(&u, &v)].map(|a| r.mul(&a, &a));
        [r.mul(z, &sum), r.mul(x, &difference)]
    }

    /// `[n*p, (n + 1)*p]` for `n >= 1`, by Montgomery's ladder.
    fn ladder(&self, p: &Point<R::Element>, n: u64) -> [Point<R::Element>; 2] {
        (0..n.ilog2()).rev().fold([p.clone(), self.double(p)], |[low, high], bit| {
            let between = self.add(&high, &low, p);
            if n >> bit & 1 == 1 { [between, self.double(&high)] } else { [self.double(&low), between] }
        })
    }
}

fn try_curve<R: PrimeField>(r: &R, sigma: &R::Element, bound: u64, primes: &[u64], budget: &Budget) -> Result<Common> {
    let (times, cube) =
        (|n: i64, a: &R::Element| r.mul(&r.integer(&n.into()), a), |a: &R::Element| r.pow(a, &3.into()));
    let (u, v) = (r.sub(&r.mul(sigma, sigma), &times(5, &r.one())), times(4, sigma));
    let (top, bottom) = (r.mul(&cube(&r.sub(&v, &u)), &r.add(&times(3, &u), &v)), times(16, &r.mul(&cube(&u), &v)));
    let Some(quarter) = r.divide(&top, &bottom) else { return Ok(common(r, &bottom)) };
    let (curve, mut point) = (Curve { ring: r, quarter }, [cube(&u), cube(&v)]);
    let (first, second) = primes.split_at(primes.partition_point(|&p| p <= bound));
    for &p in first {
        budget.spend(cost(r, 11 * u64::from(bound.ilog2())))?;
        [point, _] = curve.ladder(&point, p.pow(bound.ilog(p)));
    }
    match common(r, &point[1]) {
        Common::Nothing => {}
        found => return Ok(found),
    }

    // For a prime k*STRIDE ± j, the multiples k*STRIDE and j of the point have one x-coordinate.
    let baby = |j: u64| (gcd_word(j, STRIDE) == 1).then(|| curve.ladder(&point, j)[0].clone());
    let babies: Vec<Option<Point<R::Element>>> = (0..=STRIDE / 2).map(baby).collect();
    let ([stride, _], mut k) = (curve.ladder(&point, STRIDE), (bound / STRIDE).max(1));
    let ([mut giant, mut next], mut product) = (curve.ladder(&stride, k), r.one());
    for &p in second {
        while p > k * STRIDE + STRIDE / 2 {
            budget.spend(cost(r, STRIDE / 3))?;
            (next, giant, k) = (curve.add(&next, &stride, &giant), next, k + 1);
        }
        if let Some(Some([x, z])) = babies.get(p.abs_diff(k * STRIDE) as usize) {
            product = r.mul(&product, &r.sub(&r.mul(&giant[0], z), &r.mul(x, &giant[1])));
        }
    }
    Ok(common(r, &product))
}
