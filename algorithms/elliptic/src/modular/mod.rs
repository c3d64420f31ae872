//! Modular polynomials, computed from q-expansions in the ring where they are needed.

pub mod canonical;
mod classical;

use bombelli_arith::{Dense, Integers, Ring};
use bombelli_engine::{Budget, Integer, Result};

pub use classical::classical;

/// `(1 - q)(1 - q²)(1 - q³)...` to a power modulo `q^length`, from Euler's pentagonal numbers.
fn euler_power<R: Ring>(ring: &R, exponent: u64, length: usize, budget: &Budget) -> Result<Dense<R>> {
    let mut coefficients = vec![Integer::ZERO; length];
    for (degree, is_negative) in pentagonal_numbers().take_while(|&(degree, _)| degree < length) {
        coefficients[degree] = Integer::from(if is_negative { -1 } else { 1 });
    }
    Ok(Dense::new(&Integers, coefficients).pow_truncated(exponent, length, budget)?.reduce(ring))
}

/// The degrees of the terms of Euler's product, rising from 0, and whether each has the coefficient -1 and not 1.
pub fn pentagonal_numbers() -> impl Iterator<Item = (usize, bool)> {
    (0..).flat_map(|k: usize| [(k * (3 * k + 1) / 2, k % 2 == 1), ((k + 1) * (3 * k + 2) / 2, k.is_multiple_of(2))])
}

/// `[E4, E6, Δ]` modulo `q^length`.
fn modular_forms<R: Ring>(ring: &R, length: usize, budget: &Budget) -> Result<[Dense<R>; 3]> {
    let eisenstein = |power: u32, factor: i128| {
        let mut coefficients = vec![0; length];
        for divisor in 1..length {
            coefficients[divisor..]
                .iter_mut()
                .step_by(divisor)
                .for_each(|c| *c += factor * (divisor as i128).pow(power));
        }
        coefficients[0] = 1;
        Dense::new(ring, coefficients.into_iter().map(|c| ring.integer(&c.into())).collect())
    };
    Ok([eisenstein(3, 240), eisenstein(5, -504), euler_power(ring, 24, length - 1, budget)?.shifted_up(1)])
}
