//! A curve over a prime field with `N` points (Bröker and Stevenhagen, "Efficient CM-constructions of elliptic curves
//! over finite fields", 2007).
//!
//! If `4N = x² - D*v²` and `p = N + 1 - x` is prime, a root of the class polynomial of `D` modulo `p` is the j-invariant
//! of such a curve. The least `|D|` is expected to be O(log² N), unless `N` has many prime factors.

use bombelli_arith::integer_factor::factor_integer;
use bombelli_arith::prime::{is_prime, jacobi};
use bombelli_arith::{Dense, Flat, Integers};
use bombelli_engine::{Budget, Error, Integer, Random, Result};

use super::norm_equation::solutions;
use super::{Invariant, class_polynomial};
use crate::curve::Curve;
use crate::subfield::with_prime_field;

/// The curve `y² = x³ + a4*x + a6` modulo a prime.
#[derive(Clone, Debug)]
pub struct Construction {
    /// The prime.
    pub p: Integer,
    /// The discriminant of the field that the curve has complex multiplication by.
    pub discriminant: Integer,
    /// `[a4, a6]`.
    pub coefficients: [Integer; 2],
}

/// A curve with `n` points.
pub fn curve_with_order(n: &Integer, budget: &Budget) -> Result<Construction> {
    if !n.is_positive() {
        return Err(Error::domain("the number of points must be positive"));
    }
    let factors = factor_integer(n, None, budget)?;
    for d in (3u64..).filter(|d| d % 4 % 3 == 0).map(|d| -Integer::from(d)).take_while(|d| -d <= n << 2) {
        budget.spend(20 * n.bits())?;
        if factors.iter().any(|(prime, _)| !prime.is_even() && jacobi(&d, prime) < 0) {
            continue;
        }
        for x in solutions(&d, &factors, budget)?.iter().flat_map(|[x, v]| traces_of_associates(&d, x, v)) {
            // The curve must be ordinary and have a short form, but for the one curve with a single point.
            let p = n + Integer::ONE - &x;
            let is_usable = p > 3.into() && p != n - Integer::ONE || n.is_one() && p == 3.into();
            if is_usable && is_prime(&p, budget)? {
                let discriminant = fundamental(&d, budget)?;
                let polynomial = class_polynomial(&discriminant, Invariant::J, budget)?;
                let coefficients = with_prime_field!(p, field => curve_at_root(field, &polynomial, n, budget))?;
                return Ok(Construction { p, discriminant, coefficients });
            }
        }
    }
    Err(Error::domain("no prime field has an ordinary curve with that many points"))
}

/// The traces of `(x + v√D)/2` times each unit, unless it is rational.
fn traces_of_associates(d: &Integer, x: &Integer, v: &Integer) -> Vec<Integer> {
    let triple = v * Integer::from(3);
    let traces = match d.to_i64() {
        _ if v.is_zero() => vec![],
        Some(-3) => vec![x.clone(), (x + &triple) >> 1, (x - &triple) >> 1],
        Some(-4) => vec![x.clone(), v << 1],
        _ => vec![x.clone()],
    };
    traces.into_iter().flat_map(|x| [-&x, x]).collect()
}

/// The discriminant of the field.
fn fundamental(d: &Integer, budget: &Budget) -> Result<Integer> {
    let odd_powers = factor_integer(d, None, budget)?.into_iter().filter(|(_, exponent)| exponent % 2 == 1);
    let kernel = -odd_powers.map(|(prime, _)| prime).product::<Integer>();
    Ok(if kernel.mod_floor(&4.into()).is_one() { kernel } else { kernel << 2 })
}

/// The twist with `n` points of the curve whose j-invariant is the least root of the class polynomial.
fn curve_at_root<F: Flat>(
    field: &F,
    polynomial: &Dense<Integers>,
    n: &Integer,
    budget: &Budget,
) -> Result<[Integer; 2]> {
    let residue = |a: &F::Element| field.coordinates(a).swap_remove(0);
    let roots = polynomial.reduce(field).roots(budget)?;
    let j = roots
        .into_iter()
        .min_by_key(residue)
        .ok_or_else(|| Error::domain("a number that passed for a prime is none"))?;
    let (trace, mut random) = (field.order() + Integer::ONE - n, Random::seeded_by(n));
    let is_1728 = j == field.integer(&1728.into());
    let curve = if field.is_zero(&j) || is_1728 {
        // These have up to six twists, which are counted at once. Modulo 3 they are one j-invariant.
        let mut coefficient = |is_used: bool| if is_used { field.random(&mut random) } else { field.zero() };
        loop {
            let curve = Curve::short(field, coefficient(is_1728), coefficient(field.is_zero(&j)));
            if !curve.discriminant().is_zero() && curve.count(None, budget)? == *n {
                break curve;
            }
        }
    } else {
        let curve = Curve::with_j_invariant(field, &j).shortened();
        if curve.trace_among(vec![-&trace, trace.clone()], budget)? == trace { curve } else { curve.twist(budget)? }
    };
    Ok([residue(&curve.a[3]), residue(&curve.a[4])])
}

#[cfg(test)]
mod tests {
    use bombelli_arith::{Ring, WordField};

    use super::*;

    #[test]
    fn curves_have_the_wanted_number_of_points() {
        let budget = &Budget::default();
        for n in (1..400u64).chain([1 << 40, 3u64.pow(25), 30030 * 30030, 999_999_999_989]).map(Integer::from) {
            let Construction { p, discriminant, coefficients: [a, b] } = curve_with_order(&n, budget).unwrap();
            let (field, trace) = (WordField::new(p.to_u64().unwrap()), &p + Integer::ONE - &n);
            assert_eq!(Curve::short(&field, field.integer(&a), field.integer(&b)).count(None, budget), Ok(n));
            assert!((&trace * &trace - (p << 2)).div_exact(&discriminant).unwrap().root_exact(2).is_some());
        }
    }
}
