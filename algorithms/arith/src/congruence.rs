//! The roots of a polynomial modulo any number.
//!
//! Modulo a prime power, a simple root modulo the prime lifts by Newton's iteration, and a multiple one is refined one
//! digit at a time (Berthomieu, Lecerf and Quintin, "Polynomial root finding over local rings", 2013). Apart from
//! factoring the modulus and listing the roots, that takes polynomial time.

use bombelli_engine::{Budget, Integer, Result};

use crate::integer_factor::{factor_integer, remove_factor};
use crate::{Dense, Field, Flat, Integers, Residues, Ring, WideField, WordField};

/// The roots from 0 to `modulus - 1`, rising, for a positive modulus.
pub fn roots_modulo(f: &Dense<Integers>, modulus: &Integer, budget: &Budget) -> Result<Vec<Integer>> {
    roots_modulo_factored(f, &factor_integer(modulus, None, budget)?, budget)
}

/// Like [`roots_modulo`], for a modulus that is given as distinct primes with their exponents.
pub fn roots_modulo_factored(f: &Dense<Integers>, factors: &[(Integer, u64)], budget: &Budget) -> Result<Vec<Integer>> {
    let mut local = Vec::new();
    for (prime, exponent) in factors {
        local.push((prime.pow(*exponent), root_classes(f, prime, *exponent, budget)?));
    }
    let modulus = &local.iter().map(|(power, _)| power.clone()).product::<Integer>();
    let count =
        |(power, classes): &(Integer, Vec<Class>)| classes.iter().map(|class| power / &class.step).sum::<Integer>();
    let total: Integer = local.iter().map(count).product();
    if total.is_zero() {
        return Ok(Vec::new());
    }
    budget.reserve(total.to_f64() * (200.0 + modulus.bits() as f64 / 4.0), "the list of roots")?;
    let mut roots = vec![Integer::ZERO];
    for (power, classes) in local {
        let others = modulus / &power;
        let idempotent = others.inverse_mod(&power).expect("prime powers are coprime") * others;
        let mut combined = Vec::new();
        for Class { mut first, step } in classes {
            while first < power {
                budget.spend(32 * roots.len() as u64 * Integers.weight(modulus))?;
                let part = &first * &idempotent;
                combined.extend(roots.iter().map(|root| (root + &part) % modulus));
                first += &step;
            }
        }
        roots = combined;
    }
    roots.sort();
    Ok(roots)
}

/// The numbers `first + k*step`.
struct Class {
    first: Integer,
    step: Integer,
}

fn root_classes(f: &Dense<Integers>, prime: &Integer, exponent: u64, budget: &Budget) -> Result<Vec<Class>> {
    // Each task is a class, the polynomial in its `k` that must vanish, and modulo which power.
    let (mut classes, mut pending) =
        (Vec::new(), vec![(Class { first: Integer::ZERO, step: Integer::ONE }, f.clone(), exponent)]);
    while let Some((class, g, exponent)) = pending.pop() {
        let g = g.reduce(&Residues::new(prime.pow(exponent))).reduce(&Integers);
        if g.is_zero() {
            classes.push(class);
            continue;
        }
        let common = remove_factor(&mut g.content(), prime, budget)?;
        let (ring, divisor) = (Residues::new(prime.pow(exponent - common)), prime.pow(common));
        let g = g.map(&ring, |c| c / &divisor);
        let digits = match prime.to_u64() {
            Some(word) => roots_in(&WordField::new(word), &g, budget)?,
            None => roots_in(&WideField::prime(prime), &g, budget)?,
        };
        for digit in digits {
            if (g.derivative().evaluate(&digit) % prime).is_zero() {
                let shifted = g.translated(&digit, budget)?;
                let scaled =
                    shifted.coefficients().iter().zip(ring.powers(prime, g.length())).map(|(c, power)| c * power);
                let finer = Class { first: &class.first + &class.step * digit, step: &class.step * prime };
                pending.push((finer, Dense::new(&Integers, scaled.collect()), exponent - common));
            } else {
                let first = &class.first + &class.step * g.lift_root(digit, budget)?;
                classes.push(Class { first, step: &class.step * ring.modulus() });
            }
        }
    }
    Ok(classes)
}

fn roots_in<F: Flat>(field: &F, f: &Dense<Residues>, budget: &Budget) -> Result<Vec<Integer>> {
    Ok(f.reduce(field).roots(budget)?.iter().flat_map(|root| field.coordinates(root)).collect())
}

impl Dense<Residues> {
    /// The root modulo a prime power that is congruent to a simple root modulo the prime, by Newton's iteration.
    pub fn lift_root(&self, mut root: Integer, budget: &Budget) -> Result<Integer> {
        let (ring, derivative) = (self.ring(), self.derivative());
        loop {
            budget.spend(4 * self.length() as u64 * ring.weight(&root).pow(2))?;
            match self.evaluate(&root) {
                value if value.is_zero() => return Ok(root),
                value => root = ring.sub(&root, &ring.mul(&value, &ring.inverse(&derivative.evaluate(&root)))),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;

    #[test]
    fn roots_agree_with_trying_every_residue() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("roots"));
        for n in (1..130).chain([243, 256, 720]).map(Integer::from) {
            let mut draw = |length| Dense::new(&Integers, (0..length).map(|_| random.integer(3)).collect());
            let f = draw(2).pow(2, &budget).unwrap().mul(&draw(3), &budget).unwrap();
            let residues = (0..n.to_i64().unwrap()).map(Integer::from);
            assert_eq!(
                roots_modulo(&f, &n, &budget),
                Ok(residues.filter(|x| (f.evaluate(x) % &n).is_zero()).collect())
            );
        }
    }
}
