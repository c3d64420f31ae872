//! A polynomial over Q, up to a constant, from its images modulo more and more primes.
//!
//! Coefficients share one growing denominator, so nearly all of them need no rational reconstruction of their own.
//! What comes out is a guess, which the caller confirms.

use bombelli_arith::{Crt, Integers, Ring, WordField};
use bombelli_engine::{Budget, Integer, Result};

use crate::Polynomial;

/// A coefficient counts as found when it has this many bits fewer than the modulus.
const SETTLED_BITS: u64 = 10;

/// From this many primes on the oldest images are forgotten now and then, so that a bad one cannot stay for ever.
const FORGETTING_PRIMES: usize = 64;

#[derive(Default)]
pub struct Lift {
    primes: Vec<WordField>,
    images: Vec<Polynomial<Integers>>,
    taken: usize,
    /// The number of primes at the last guess, so that guesses take a fixed share of the time.
    guessed_at: usize,
    /// The last two guesses.
    guesses: [Option<Polynomial<Integers>>; 2],
}

impl Lift {
    /// Takes one more image, and now and then guesses. `scale` is a likely multiple of the denominators.
    pub fn push(
        &mut self,
        prime: WordField,
        image: Polynomial<Integers>,
        scale: &Integer,
        budget: &Budget,
    ) -> Result<Option<Polynomial<Integers>>> {
        self.primes.push(prime);
        self.images.push(image);
        self.taken += 1;
        if self.taken >= FORGETTING_PRIMES && self.taken.is_power_of_two() {
            let oldest = self.primes.len() / 8;
            self.primes.drain(..oldest);
            self.images.drain(..oldest);
        }
        if 4 * self.primes.len() <= 5 * self.guessed_at {
            return Ok(None);
        }
        self.guessed_at = self.primes.len();
        // A prime may divide a coefficient, so each image is spread over the terms of all. Residues are positive.
        let all = Polynomial::sum(&Integers, self.images[0].variables(), &self.images);
        let (crt, mut cursors) = (Crt::new(&self.primes), vec![0; self.images.len()]);
        let modulus = crt.modulus();
        let bound = Integer::ONE << ((modulus.bits() - SETTLED_BITS) / 2);
        let (mut denominator, mut fractions) = (scale.clone(), Vec::with_capacity(all.term_count()));
        for term in 0..all.term_count() {
            budget.spend(64 + 4 * Integers.weight(modulus).pow(2))?;
            let residue = |(image, cursor): (&Polynomial<Integers>, &mut usize)| {
                let present = image.term_count() == all.term_count()
                    || *cursor < image.term_count() && image.exponents(*cursor) == all.exponents(term);
                *cursor += usize::from(present);
                if present { image.coefficients()[*cursor - 1].to_u64().unwrap_or(0) } else { 0 }
            };
            let value = crt.lift(self.images.iter().zip(&mut cursors).map(residue));
            let mut numerator = (value * &denominator).mod_symmetric(modulus);
            if numerator.bits() + SETTLED_BITS >= modulus.bits() {
                let Some((n, d)) = numerator.rational_reconstruct(modulus, &bound, &bound) else { return Ok(None) };
                (numerator, denominator) = (n, denominator * d);
            }
            fractions.push((numerator, denominator.clone()));
        }
        let numerators = fractions.into_iter().map(|(n, d)| if d == denominator { n } else { n * (&denominator / d) });
        self.guesses = [Some(all.with_coefficients(&Integers, numerators.collect())), self.guesses[0].take()];
        Ok(self.guesses[0].clone())
    }

    /// Whether more primes did not change the guess. If it is wrong all the same, then so was an early image.
    pub fn is_stuck(&self) -> bool {
        self.guesses[0] == self.guesses[1]
    }
}
