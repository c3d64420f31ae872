//! Contents and gcds of dense polynomials over the integers.
//!
//! The gcd is Brown's ("On Euclid's algorithm and the computation of polynomial greatest common divisors", 1971): gcds
//! modulo word primes are lifted until the lift divides both inputs. Coprime inputs cost one gcd modulo a prime.

use bombelli_engine::{Budget, Integer, Random, Result, parallel};

use super::Dense;
use crate::prime::RandomPrimes;
use crate::{Crt, Integers, Ring, WordField};

/// A lift is tried when its coefficients are this many bits below the modulus.
const SETTLED_BITS: u64 = 8;
/// From this many steps for one prime, threads share the primes.
const PARALLEL_STEPS: u64 = 1 << 14;

impl Dense<Integers> {
    /// The gcd of the coefficients, with the sign of the leading one.
    pub fn content(&self) -> Integer {
        Integers::content(&self.coefficients) * Integer::from(self.leading().sign())
    }

    /// The quotient by the [content](Self::content).
    #[must_use]
    pub fn primitive(&self) -> Self {
        let content = self.content();
        if content.is_one() { self.clone() } else { self.map(&Integers, |c| c / &content) }
    }

    /// The bits of the largest coefficient.
    pub fn bits(&self) -> u64 {
        Integers::max_bits(&self.coefficients)
    }

    /// An upper bound on the binary logarithm of the Euclidean norm.
    pub fn norm_bits(&self) -> f64 {
        let squares: Integer = Integers.dot(&self.coefficients, &self.coefficients);
        squares.log2().max(0.0) / 2.0 + 1e-6
    }

    /// The primitive greatest common divisor with a positive leading coefficient, or 0.
    pub fn primitive_gcd(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let (a, b) = (self.primitive(), other.primitive());
        if a.is_zero() || b.is_zero() { Ok(&a + &b) } else { Ok(a.gcd_with_cofactors(&b, budget)?.0) }
    }

    /// The same for two primitive polynomials, with their quotients by it.
    pub fn gcd_with_cofactors(&self, other: &Self, budget: &Budget) -> Result<(Self, [Self; 2])> {
        let (inputs, scale) = ([self, other], self.leading().gcd(&other.leading()));
        let steps = (self.length() + other.length()) as u64 * (1 + self.bits().max(other.bits()) / 32);
        let threaded = steps + (self.length() * other.length()) as u64 / 8 >= PARALLEL_STEPS;
        let (mut fields, mut images) = (Vec::new(), Vec::<Dense<_>>::new());
        let mut primes = RandomPrimes::new(RandomPrimes::VECTOR_BITS, Random::seeded_by(&inputs))
            .filter(|field| field.integer(&scale) != 0);
        let image = |field: WordField| {
            budget.spend(steps)?;
            Ok(self.reduce(&field).gcd(&other.reduce(&field), budget)?.scaled(&field.integer(&scale)))
        };
        loop {
            let count = if fields.len() < 2 { 1 } else { (fields.len() / 4 + 1).next_multiple_of(2) };
            for image in parallel::try_map(primes.by_ref().take(count), threaded, image)? {
                // No image has a lower degree than the gcd, so a higher one than another is unlucky.
                match images.first().map(Dense::degree) {
                    _ if image.degree() == 0 => return Ok((Self::one(&Integers), inputs.map(Self::clone))),
                    Some(degree) if image.degree() > degree => continue,
                    Some(degree) if image.degree() < degree => (fields, images) = (Vec::new(), Vec::new()),
                    _ => {}
                }
                fields.push(*image.ring());
                images.push(image);
            }
            let crt = Crt::new(&fields);
            let lift = |k| crt.lift_symmetric(images.iter().map(|image| image.coefficient(k)));
            let settled = |k| Some(lift(k)).filter(|c| c.bits() + SETTLED_BITS < crt.modulus().bits());
            if let Some(coefficients) = (0..images[0].length()).map(settled).collect() {
                let candidate = Self::new(&Integers, coefficients).primitive();
                let quotients = parallel::try_map(inputs, threaded, |f| f.div_exact(&candidate, budget))?;
                if let Ok([Some(a), Some(b)]) = <[_; 2]>::try_from(quotients) {
                    return Ok((candidate, [a, b]));
                }
            }
        }
    }

    /// `(s, r)` with `s*self = r` modulo a coprime `modulus` of positive degree, where `r` is their resultant. Both come
    /// from their images modulo as many primes as Hadamard's bound asks.
    pub fn scaled_inverse(&self, modulus: &Self, budget: &Budget) -> Result<(Self, Integer)> {
        if self.degree() == 0 {
            return Ok((Self::one(&Integers), self.leading()));
        }
        let bits = self.norm_bits() * modulus.degree() as f64 + modulus.norm_bits() * self.degree() as f64 + 2.0;
        budget.reserve(bits * modulus.length() as f64 / 3.0, "an inverse in a number field")?;
        let words = self.coefficients.iter().chain(&modulus.coefficients).map(|c| 1 + c.bits() / 32).sum();
        let (mut fields, mut images) = (Vec::new(), Vec::new());
        let mut primes = RandomPrimes::new(RandomPrimes::VECTOR_BITS, Random::seeded_by(self));
        while (fields.len() as f64) * f64::from(RandomPrimes::VECTOR_BITS - 1) < bits {
            budget.spend(words)?;
            let field = primes.draw();
            let (f, m) = (self.reduce(&field), modulus.reduce(&field));
            if f.length() + m.length() == self.length() + modulus.length()
                && let Some(inverse) = f.inverse_mod(&m, budget)?
            {
                let resultant = m.resultant(&f, budget)?;
                images.push((inverse.scaled(&resultant), resultant));
                fields.push(field);
            }
        }
        let crt = Crt::new(&fields);
        let coefficient = |k| {
            budget.spend(bits as u64)?;
            Ok(crt.lift_symmetric(images.iter().map(|(s, _)| s.coefficient(k))))
        };
        Ok((
            Self::new(&Integers, (0..modulus.degree()).map(coefficient).collect::<Result<_>>()?),
            crt.lift_symmetric(images.iter().map(|(_, r)| *r)),
        ))
    }

    /// The primitive product of the distinct irreducible factors.
    pub fn squarefree_part(&self, budget: &Budget) -> Result<Self> {
        if self.degree() == 0 {
            return Ok(self.primitive());
        }
        let (_, [part, _]) = self.primitive().gcd_with_cofactors(&self.derivative().primitive(), budget)?;
        Ok(part)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_planted_gcd_is_found() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("planted"));
        for bits in [4, 45, 400] {
            let mut draw = |length| Dense::new(&Integers, (0..length).map(|_| random.integer(bits)).collect());
            let (common, a) = (draw(9), draw(12));
            let b = &a + &Dense::one(&Integers);
            let [a, b] = [a, b].map(|f| f.mul(&common, &budget).unwrap());
            assert_eq!(a.primitive_gcd(&b, &budget), Ok(common.primitive()));
        }
    }
}
