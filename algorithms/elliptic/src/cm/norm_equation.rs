//! Solutions of `4n = t² - D*v²`, by Euclid's algorithm on a square root of `D` modulo `4n` (Cornacchia; Cohen, "A Course
//! in Computational Algebraic Number Theory", 1.5.3).

use bombelli_arith::{Dense, Integers, roots_modulo_factored};
use bombelli_engine::{Budget, Integer, Result};

use super::check_discriminant;
use crate::torsion::expand;

/// `[t, v]`, both from 0 up, with `4p = t² - D*v²` for a prime `p`, if there are any.
pub fn cornacchia(discriminant: &Integer, p: &Integer, budget: &Budget) -> Result<Option<[Integer; 2]>> {
    check_discriminant(discriminant)?;
    Ok(solutions(discriminant, &[(p.clone(), 1)], budget)?.into_iter().next())
}

/// The solutions that the square roots lead to, for the number with these prime factors.
pub(super) fn solutions(d: &Integer, factors: &[(Integer, u64)], budget: &Budget) -> Result<Vec<[Integer; 2]>> {
    let (n, mut quadruple) = (expand(factors), factors.to_vec());
    match quadruple.first_mut() {
        Some((prime, exponent)) if prime.is_even() => *exponent += 2,
        _ => quadruple.insert(0, (2.into(), 2)),
    }
    let (equation, target) = (Dense::new(&Integers, vec![-d, Integer::ZERO, Integer::ONE]), &n << 2);
    let (bound, mut found) = (target.root_floor(2), Vec::new());
    // A root matters up to its sign and modulo 2n.
    for root in roots_modulo_factored(&equation, &quadruple, budget)?.into_iter().take_while(|root| *root <= n) {
        let (mut larger, mut t) = (&n << 1, root);
        while t > bound {
            budget.spend(40 + t.bits() / 16)?;
            (t, larger) = (larger % &t, t);
        }
        let v = (&t * &t - &target).div_exact(d).and_then(|square| square.root_exact(2));
        found.extend(v.map(|v| [t, v]));
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use bombelli_arith::prime::primes_from;

    use super::*;

    #[test]
    fn a_solution_is_found_whenever_there_is_one() {
        for (d, p) in
            (3..250i64).filter(|d| d % 4 % 3 == 0).flat_map(|d| primes_from(2).take(25).map(move |p| (d, p as i64)))
        {
            let exists = (0..20).any(|t| (0..12).any(|v| t * t + d * v * v == 4 * p));
            let found = cornacchia(&(-d).into(), &p.into(), &Budget::default()).unwrap();
            assert_eq!(
                found.map(|[t, v]| &t * &t + &v * &v * Integer::from(d)),
                exists.then(|| (4 * p).into()),
                "{d} {p}"
            );
        }
    }
}
