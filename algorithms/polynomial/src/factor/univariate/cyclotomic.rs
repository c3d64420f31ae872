//! Takes the cyclotomic factors out of a polynomial, since they split into very many factors modulo every prime.
//!
//! The `d`-th one can divide only if the polynomial vanishes at an element of order `d` modulo a prime. For degree `n`
//! there are O(n) such `d`, so this costs O(n²) word operations, and one gcd where there is nothing to find.

use bombelli_arith::prime::is_word_prime;
use bombelli_arith::{Dense, Integers, Ring, WordField};
use bombelli_engine::{Budget, Integer, Result};

/// Below this degree, lifting is cheap whatever the factors are.
const MIN_DEGREE: usize = 12;
/// `d/φ(d)` is below this for every `d` under 2*10^8. A factor that is missed here is found by lifting.
const ORDER_RATIO: usize = 6;
/// The primes to test with start here, so that few polynomials vanish by chance.
const FIRST_PRIME: u64 = 1 << 14;

/// Cyclotomic factors of a square-free polynomial, and the quotient by them.
pub fn split_off(f: &Dense<Integers>, budget: &Budget) -> Result<(Vec<Dense<Integers>>, Dense<Integers>)> {
    let (mut factors, mut rest) = (Vec::new(), f.clone());
    if f.degree() < MIN_DEGREE {
        return Ok((factors, rest));
    }
    // The inverse of a root of unity is a root too.
    let image = f.reduce(&WordField::new((1 << 31) - 1));
    let mut room = image.gcd(&image.reversed(f.length()), budget)?.degree();
    let mut order = 1;
    while order <= ORDER_RATIO * room {
        let primes = prime_divisors(order);
        let degree = primes.iter().fold(order, |degree, p| degree / p * (p - 1));
        if degree <= room && vanishes_at_order(f, order, &primes, budget)? {
            let factor = cyclotomic(order, degree, &primes);
            if let Some(quotient) = rest.div_exact(&factor, budget)? {
                (rest, room) = (quotient, room - degree);
                factors.push(factor);
            }
        }
        order += 1;
    }
    Ok((factors, rest))
}

fn prime_divisors(mut n: usize) -> Vec<usize> {
    let mut primes = Vec::new();
    while n > 1 {
        let p = (2..=n.isqrt()).find(|&p| n.is_multiple_of(p)).unwrap_or(n);
        primes.extend((primes.last() != Some(&p)).then_some(p));
        n /= p;
    }
    primes
}

fn vanishes_at_order(f: &Dense<Integers>, order: usize, primes: &[usize], budget: &Budget) -> Result<bool> {
    budget.spend(2000 + f.length() as u64 * (1 + f.bits() / 32))?;
    let order = order as u64;
    let cofactor =
        (FIRST_PRIME / order + 1..).find(|k| is_word_prime(k * order + 1)).expect("Dirichlet's theorem gives a prime");
    let field = WordField::new(cofactor * order + 1);
    let has_order = |root: &u64| primes.iter().all(|&p| field.pow(root, &(order / p as u64).into()) != 1);
    let root = (2..).map(|base| field.pow(&base, &cofactor.into())).find(has_order).expect("the group is cyclic");
    // Horner's rule, leaping over the gaps of a sparse polynomial.
    let terms = f.coefficients().iter().enumerate().rev().filter(|(_, c)| !c.is_zero());
    let (value, _) = terms.fold((0, f.degree()), |(value, above), (degree, c)| {
        let leap = if above == degree + 1 { root } else { field.pow(&root, &(above - degree).into()) };
        (field.add(&field.mul(&value, &leap), &field.integer(c)), degree)
    });
    Ok(value == 0)
}

/// The product of `(1 - x^(order/k))^μ(k)` over the square-free divisors `k`, as a series up to its degree.
fn cyclotomic(order: usize, degree: usize, primes: &[usize]) -> Dense<Integers> {
    let mut series = vec![Integer::ZERO; degree + 1];
    series[0] = Integer::ONE;
    for subset in 0..1u32 << primes.len() {
        let step = (0..primes.len()).filter(|k| subset >> k & 1 == 1).fold(order, |step, k| step / primes[k]);
        if subset.count_ones().is_multiple_of(2) {
            (step..=degree).rev().for_each(|k| series[k] = &series[k] - &series[k - step]);
        } else {
            (step..=degree).for_each(|k| series[k] = &series[k] + &series[k - step]);
        }
    }
    Dense::new(&Integers, series).primitive()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn x_to_the_n_minus_1_has_one_factor_for_each_divisor() {
        let (budget, other) = (Budget::default(), Dense::from_integers(&Integers, &[1, 3, 1]));
        let f = (&Dense::monomial(&Integers, 210) - &Dense::one(&Integers)).mul(&other, &budget).unwrap();
        let (factors, rest) = split_off(&f, &budget).unwrap();
        assert_eq!((factors.len(), rest), (16, other));
    }
}
