//! The trace modulo small primes, from `π² + q = tπ` on the points of order `l` (Schoof, "Elliptic curves over finite
//! fields and the computation of square roots mod p", 1985). It works in every characteristic.
//!
//! Only abscissas are used, which give `t` up to its sign. A prime takes O(log q + l) products of degree `l²/2`.

use bombelli_arith::dense::Modulus;
use bombelli_arith::prime::primes_from;
use bombelli_arith::{Dense, FiniteField, Ring, WordField};
use bombelli_engine::{Budget, Integer, Result, parallel};

use super::clues::Clue;
use crate::curve::Curve;
use crate::division::Division;

/// Clues for primes whose product is above the length of Hasse's interval.
pub fn clues<F: FiniteField>(curve: &Curve<F>, budget: &Budget) -> Result<Vec<Clue>> {
    let (mut primes, mut product) = (Vec::new(), Integer::ONE);
    for prime in primes_from(2).filter(|&prime| prime == 2 || curve.field.characteristic() != prime.into()) {
        if &product * &product > curve.field.order() << 4 {
            break;
        }
        product *= Integer::from(prime);
        primes.push(prime);
    }
    parallel::try_map(primes.into_iter().rev(), true, |prime| clue(curve, prime, budget))
}

/// The clue for 2, or for a prime that is not the characteristic.
pub fn clue<F: FiniteField>(curve: &Curve<F>, prime: u64, budget: &Budget) -> Result<Clue> {
    let (q, x) = (curve.field.order(), Dense::monomial(&curve.field, 1));
    if prime == 2 {
        return Ok(Clue { prime, residues: vec![u64::from(has_two_torsion(curve, budget)? == q.is_even())] });
    }
    let modulus = Modulus::new(&curve.division_polynomial(&prime.into(), budget)?, budget)?;
    let mul = |a: &Dense<F>, b: &Dense<F>| modulus.mul(a, b, budget);
    // The abscissa of a multiple, as a numerator and a denominator.
    let multiple = |division: &mut Division<F>, x: &Dense<F>, n: u64| {
        let [gap, denominator] = division.gap(n)?;
        Ok([&mul(x, &denominator)? - &gap, denominator])
    };
    let once = modulus.pow(&x, &q, budget)?;
    let twice = modulus.composer(&once, 1, budget)?.compose(&once, budget)?;
    let residue = WordField::new(prime).integer(&q);
    let [top, bottom] =
        multiple(&mut Division::new(curve, &x, Some(&modulus), budget)?, &x, residue.min(prime - residue))?;

    // The abscissas of π²P ± qP are the roots of a quadratic, in the sum, product and difference of those of its terms.
    let (scaled, [b2, b4, b6, b8]) = (mul(&twice, &bottom)?, curve.b_invariants().map(|b| b.value));
    let (sum, product, difference) = (&scaled + &top, mul(&twice, &top)?, &scaled - &top);
    let [by_sum, by_product, by_one] = [mul(&sum, &bottom)?, mul(&product, &bottom)?, mul(&bottom, &bottom)?];
    let leading = mul(&difference, &difference)?;
    let linear =
        &(&mul(&(&product + &product), &sum)? + &by_product.scaled(&b2)) + &(&by_sum.scaled(&b4) + &by_one.scaled(&b6));
    let constant =
        &(&mul(&product, &product)? - &by_product.scaled(&b4)) - &(&by_sum.scaled(&b6) + &by_one.scaled(&b8));

    let (mut division, mut residues) = (Division::new(curve, &once, Some(&modulus), budget)?, Vec::new());
    residues.extend(leading.is_zero().then_some(0));
    for t in 1..=prime / 2 {
        let [top, bottom] = multiple(&mut division, &once, t)?;
        let head = mul(&(&mul(&leading, &top)? - &mul(&linear, &bottom)?), &top)?;
        residues.extend((&head + &mul(&mul(&constant, &bottom)?, &bottom)?).is_zero().then_some(t));
    }
    Ok(Clue::up_to_sign(prime, residues))
}

fn has_two_torsion<F: FiniteField>(curve: &Curve<F>, budget: &Budget) -> Result<bool> {
    let (q, cubic, x) = (curve.field.order(), curve.two_torsion_polynomial(), Dense::monomial(&curve.field, 1));
    if q.is_even() {
        return Ok(cubic.degree() > 0);
    }
    Ok(cubic.gcd(&(&Modulus::new(&cubic, budget)?.pow(&x, &q, budget)? - &x), budget)?.degree() > 0)
}
