//! Splits a product of irreducible polynomials of one degree `d` over F_q (Cantor and Zassenhaus, "A new algorithm for
//! factoring polynomials over finite fields", 1981).
//!
//! The trace of a random polynomial is a random constant modulo each factor, and half of the constants are squares.
//! Traces come from O(log d) compositions (von zur Gathen and Shoup, 1992), and O(log r) rounds separate `r` factors.

use bombelli_engine::{Budget, Integer, Random, Result, parallel};

use crate::dense::Modulus;
use crate::dense::modulus::PARALLEL_DEGREE;
use crate::{Dense, FiniteField};

/// While `d log q` is below this, repeated q-th powers give the trace faster than compositions do.
const POWERING_BITS: u64 = 200;

/// `frobenius` is `x^q` modulo a multiple of `f`, if that is known.
pub fn split<F: FiniteField>(
    f: &Dense<F>,
    degree: usize,
    frobenius: Option<&Dense<F>>,
    mut random: Random,
    budget: &Budget,
) -> Result<Vec<Dense<F>>> {
    if f.degree() <= degree {
        return Ok(if f.degree() == 0 { Vec::new() } else { vec![f.clone()] });
    }
    let (field, modulus, q) = (f.ring(), Modulus::new(f, budget)?, f.ring().order());
    let frobenius = match frobenius {
        _ if (degree as u64 - 1) * q.bits() < POWERING_BITS => None,
        Some(known) => Some(modulus.reduce(known, budget)?),
        None => Some(modulus.pow(&Dense::monomial(field, 1), &q, budget)?),
    };
    loop {
        let a = Dense::random(field, if degree == 1 { 2 } else { f.degree() }, &mut random);
        let trace = match &frobenius {
            Some(frobenius) => trace_by_composition(&modulus, &a, frobenius, degree, budget)?,
            None => (1..degree).try_fold(a.clone(), |sum, _| Ok(&modulus.pow(&sum, &q, budget)? + &a))?,
        };
        let factor = separate(&modulus, &trace, budget)?;
        if (1..f.degree()).contains(&factor.degree()) {
            let halves = [(f.div(&factor, budget)?, random.word()), (factor, random.word())];
            let half = |(part, seed)| split(&part, degree, frobenius.as_ref(), Random::seeded_by(&seed), budget);
            return Ok(parallel::try_map(halves, f.degree() >= PARALLEL_DEGREE, half)?.concat());
        }
    }
}

/// For `constants`, which is a constant modulo each irreducible factor, the product of those factors where that
/// constant lies in one half of the field.
pub fn separate<F: FiniteField>(modulus: &Modulus<F>, constants: &Dense<F>, budget: &Budget) -> Result<Dense<F>> {
    let q = constants.ring().order();
    let test = if q.is_even() {
        (2..q.bits()).try_fold(constants.clone(), |sum, _| Ok(&modulus.mul(&sum, &sum, budget)? + constants))?
    } else {
        &modulus.pow(constants, &((q - Integer::ONE) >> 1), budget)? - &Dense::one(constants.ring())
    };
    modulus.polynomial().gcd(&test, budget)
}

/// `a + a^q + ... + a^(q^(count - 1))`.
fn trace_by_composition<F: FiniteField>(
    modulus: &Modulus<F>,
    a: &Dense<F>,
    frobenius: &Dense<F>,
    count: usize,
    budget: &Budget,
) -> Result<Dense<F>> {
    let step = modulus.composer(frobenius, 2 * count.count_ones() as usize, budget)?;
    let (mut sum, mut power) = (a.clone(), frobenius.clone());
    for bit in (0..count.ilog2()).rev() {
        let leap = modulus.composer(&power, 2, budget)?;
        (sum, power) = (&leap.compose(&sum, budget)? + &sum, leap.compose(&power, budget)?);
        if count >> bit & 1 == 1 {
            (sum, power) = (&step.compose(&sum, budget)? + a, step.compose(&power, budget)?);
        }
    }
    Ok(sum)
}
