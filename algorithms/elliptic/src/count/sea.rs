//! The algorithm of Schoof, Elkies and Atkin (Schoof, "Counting points on elliptic curves over finite fields", 1995).
//!
//! Frobenius permutes the roots of `Φ(X, j)` as it does the subgroups of order `l`. If it fixes two, its eigenvalue on one
//! gives the trace; if none, its order leaves few traces. Primes are taken cheapest first, until the next would cost
//! more than it is expected to save in the final search.

use bombelli_arith::dense::Modulus;
use bombelli_arith::prime::primes_below;
use bombelli_arith::{Dense, FiniteField, Ring, WordField};
use bombelli_engine::{Budget, Result, parallel, sort_by_key};

use super::clues::{self, Clue};
use super::{atkin, elkies, schoof, search};
use crate::curve::Curve;
use crate::modular::canonical::{self, Canonical};

/// The cost of a step of the search, in products of the field.
const SEARCH_STEP: f64 = 7.0;
/// A prime is taken while the search costs this many times as much.
const BREAK_EVEN: f64 = 2.5;
/// A hopeful guess at the part of the bits of a prime by which it cuts the candidates.
const YIELD: f64 = 0.8;
/// The most primes that are worked on at a time.
const MAX_BATCH: usize = 24;
/// From this cost of a prime, primes are shared among threads.
const PARALLEL_COST: f64 = 2e4;

/// Clues for a short curve whose j-invariant is neither 0 nor 1728.
pub fn clues<F: FiniteField>(curve: &Curve<F>, budget: &Budget) -> Result<Vec<Clue>> {
    let (p, q, j) = (curve.field.characteristic(), curve.field.order(), curve.j_invariant(budget)?);
    // Elkies's formulas divide by the numbers up to l + 4. Past that, Schoof's own step remains.
    let is_modular = |prime: u64| prime > 2 && p > (prime + 4).into();
    let cost =
        |prime: u64| if is_modular(prime) { modular_cost(prime, q.bits()) } else { schoof_cost(prime, q.bits()) };
    let mut primes = primes_below(2 * q.bits() + 20, budget)?;
    primes.retain(|&prime| prime == 2 || p != prime.into());
    sort_by_key(&mut primes, |&prime| (cost(prime) / (prime as f64).log2()) as u64);

    let (mut clues, mut primes) = (Vec::new(), primes.into_iter().peekable());
    loop {
        // A batch holds what is all but sure to be needed, and at least enough for two threads.
        let (mut size, mut batch) = (clues::best(&clues, &q).1, Vec::new());
        let is_worth = |size: f64, prime: u64| {
            size > search::MAX_CANDIDATES || SEARCH_STEP * (2.0 * size).sqrt() > BREAK_EVEN * cost(prime)
        };
        let least = if clues.is_empty() || primes.peek().is_some_and(|&prime| is_worth(size, prime)) { 2 } else { 0 };
        while let Some(prime) =
            primes.next_if(|&prime| batch.len() < least || batch.len() < MAX_BATCH && is_worth(size, prime))
        {
            size /= (prime as f64).powf(YIELD);
            batch.push(prime);
        }
        let Some(&dearest) = batch.last() else { return Ok(clues) };
        let clue = |prime| match is_modular(prime) {
            true => modular_clue(curve, &j, prime, budget),
            false => schoof::clue(curve, prime, budget).map(Some),
        };
        let threaded = cost(dearest) * curve.field.weight(&j) as f64 >= PARALLEL_COST;
        clues.extend(parallel::try_map(batch.into_iter().rev(), threaded, clue)?.into_iter().flatten());
        budget.report("sea", &[("prime", dearest), ("bits left", clues::best(&clues, &q).1.log2() as u64)]);
    }
}

/// The products of the field that one product modulo a polynomial of this degree is worth.
fn product_cost(degree: f64) -> f64 {
    60.0 + degree * (0.7 * degree).min(28.0)
}

fn modular_cost(prime: u64, bits: u64) -> f64 {
    let (degree, (length, babies)) = (prime as f64 + 1.0, canonical::shape(prime));
    let series = (2 * babies + 4) as f64 * (5 * length + 7 * length.next_power_of_two()) as f64;
    series
        + 0.3 * degree * length as f64
        + 1.2 * bits as f64 * (product_cost(degree) + product_cost(degree / 2.0) / 2.0)
}

fn schoof_cost(prime: u64, bits: u64) -> f64 {
    (bits + 8 * prime) as f64 * product_cost((prime * prime / 2) as f64)
}

/// There is no clue in the rare case that the roots do not tell the subgroups apart.
fn modular_clue<F: FiniteField>(curve: &Curve<F>, j: &F::Element, prime: u64, budget: &Budget) -> Result<Option<Clue>> {
    let (q, x, residues) = (curve.field.order(), Dense::monomial(&curve.field, 1), WordField::new(prime));
    let modular = Canonical::new(&curve.field, prime, j, budget)?;
    if !modular.polynomial.is_squarefree(budget)? {
        return Ok(None);
    }
    let modulus = Modulus::new(&modular.polynomial, budget)?;
    let frobenius = modulus.pow(&x, &q, budget)?;
    let fixed = modular.polynomial.gcd(&(&frobenius - &x), budget)?;
    match fixed.degree() {
        0 => atkin::clue(&modulus, &frobenius, prime, budget).map(Some),
        2 => elkies::clue(curve, &modular, &fixed.roots(budget)?[0], prime, budget),
        _ => {
            let eigenvalue = residues.square_root(&residues.integer(&q), budget)?;
            Ok(eigenvalue.map(|eigenvalue| Clue::up_to_sign(prime, [2 * eigenvalue % prime])))
        }
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::{Integer, Random};

    use super::*;
    use crate::testing::random_curve;

    #[test]
    fn every_clue_holds_the_trace() {
        let (budget, random, mut exact) = (&Budget::default(), &mut Random::seeded_by("sea"), 0);
        for p in [67, 1009, 1_000_003].repeat(6) {
            let curve = random_curve(&WordField::new(p), random).shortened();
            let (j, trace) =
                (curve.j_invariant(budget).unwrap(), Integer::from(p + 1) - curve.count(None, budget).unwrap());
            for prime in primes_below(62, budget).unwrap().into_iter().skip(1).filter(|_| j != 0 && j != 1728 % p) {
                let schoof = (prime < 12).then(|| schoof::clue(&curve, prime, budget).unwrap());
                for clue in modular_clue(&curve, &j, prime, budget).unwrap().into_iter().chain(schoof) {
                    assert!(clue.residues.contains(&WordField::new(prime).integer(&trace)), "{clue:?} {curve:?}");
                    exact += usize::from(clue.residues.len() == 1);
                }
            }
        }
        assert!(exact > 40);
    }
}
