//! Square roots in a finite field of `q` elements.
//!
//! With `2^s` the power of two in `q - 1`, Tonelli and Shanks take O(log q + s²) products, and Cipolla takes O(log q)
//! with a larger constant (Crandall and Pomerance, "Prime Numbers", 2.3).

use bombelli_engine::{Budget, Integer, Random, Result};

use super::FiniteField;

/// Cipolla's method is used where `s²` is above this multiple of the bits of `q`.
const CIPOLLA_RATIO: u64 = 16;

pub(super) fn find<F: FiniteField>(field: &F, a: &F::Element, budget: &Budget) -> Result<Option<F::Element>> {
    let q = field.order();
    if q.is_even() || field.is_zero(a) {
        return field.checked_pow(a, &(q >> 1), budget).map(Some);
    }
    let twos = (&q - Integer::ONE).trailing_zeros().unwrap_or(0);
    if twos * twos <= CIPOLLA_RATIO * q.bits() {
        return tonelli_shanks(field, a, twos, budget);
    }
    field.is_square(a, budget)?.then(|| cipolla(field, a, budget)).transpose()
}

fn tonelli_shanks<F: FiniteField>(f: &F, a: &F::Element, twos: u64, budget: &Budget) -> Result<Option<F::Element>> {
    let log_order = |b: &F::Element| {
        budget.spend(twos * f.weight(b).pow(2))?;
        let squares = std::iter::successors(Some(b.clone()), |b| Some(f.mul(b, b)));
        Ok(squares.take(twos as usize).take_while(|b| !f.is_one(b)).count() as u64)
    };
    let odd = f.order() >> twos;
    let half = f.checked_pow(a, &(&odd >> 1), budget)?;
    // root² = a*error throughout, and the order of the error is a falling power of two.
    let mut root = f.mul(a, &half);
    let mut error = f.mul(&root, &half);
    match log_order(&error)? {
        0 => return Ok(Some(root)),
        full if full == twos => return Ok(None),
        _ => {}
    }
    let (mut random, mut unit, mut level) = (Random::seeded_by(a), f.one(), twos);
    while log_order(&unit)? < twos {
        unit = f.checked_pow(&f.random_unit(&mut random), &odd, budget)?;
    }
    while let lower @ 1.. = log_order(&error)? {
        let correction = (lower + 1..level).fold(unit, |unit, _| f.mul(&unit, &unit));
        (unit, level) = (f.mul(&correction, &correction), lower);
        (root, error) = (f.mul(&root, &correction), f.mul(&error, &unit));
    }
    Ok(Some(root))
}

/// `(t + w)^((q + 1)/2)` for a square `a`, where `w² = t² - a` is no square.
fn cipolla<F: FiniteField>(f: &F, a: &F::Element, budget: &Budget) -> Result<F::Element> {
    let mut random = Random::seeded_by(a);
    let (t, square) = loop {
        let t = f.random(&mut random);
        let square = f.sub(&f.mul(&t, &t), a);
        if !f.is_square(&square, budget)? {
            break (t, square);
        }
    };
    let (exponent, mut u, mut v) = ((f.order() + Integer::ONE) >> 1, f.one(), f.zero());
    for bit in (0..exponent.bits()).rev() {
        budget.spend(6 * f.weight(a).pow(2))?;
        (u, v) = (f.add(&f.mul(&u, &u), &f.mul(&f.mul(&v, &v), &square)), f.mul(&f.add(&u, &u), &v));
        if exponent.bit(bit) {
            (u, v) = (f.add(&f.mul(&u, &t), &f.mul(&v, &square)), f.add(&u, &f.mul(&v, &t)));
        }
    }
    Ok(u)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Flat, WordField};

    fn check<F: FiniteField>(field: &F) {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("square roots"));
        for a in std::iter::repeat_with(|| field.random(&mut random)).take(30).chain([field.zero()]) {
            let square = field.square_root(&a, &budget).unwrap().map(|root| field.mul(&root, &root));
            assert_eq!(square, field.is_square(&a, &budget).unwrap().then_some(a));
        }
    }

    #[test]
    fn exactly_the_squares_have_roots() {
        for p in [2, 3, 5, 17, 1_000_003, 65537, 3 * (1 << 30) + 1, 27 * (1 << 56) + 1] {
            check(&WordField::new(p));
        }
        for (p, degree) in [(2, 9), (3, 4), (8191, 2)] {
            check(&WordField::new(p).random_extension(degree, &mut Random::seeded_by(&p), &Budget::default()).unwrap());
        }
    }
}
