//! Integers and congruences. Gcds and factors of integers are those of [`polynomial`](crate::polynomial).
//!
//! ```
//! use bombelli::Expr;
//! use bombelli::integer::{crt, is_prime};
//!
//! assert!(is_prime(&(Expr::from(2).pow(127) - 1)).run()?);
//! assert_eq!(crt(&[2.into(), 3.into()], &[3.into(), 5.into()]).run()?, Some(8.into()));
//! # Ok::<(), bombelli::Error>(())
//! ```

use bombelli_arith::dense::HenselTree;
use bombelli_arith::integer_factor::{self, factor_integer};
use bombelli_arith::{Dense, Integers, Residues, Ring, prime, roots_modulo, solve_congruences};
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Error, Integer, Rational, Result, Term};
use bombelli_polynomial::{Generators, Polynomial};

use crate::polynomial::Bezout;
use crate::{Expr, Query, coefficient_ring, print};

fn wrap(n: Integer) -> Expr {
    Expr::wrap(Term::integer(n))
}

fn positive<'a>(n: &'a Expr, role: &str) -> Result<&'a Integer> {
    match n.integer()? {
        value if value.is_positive() => Ok(value),
        _ => Err(Error::domain(format!("{role} must be positive, and it is {}", print::quoted(n.term()?)))),
    }
}

/// The greatest common divisor of two integers, with the smallest cofactors.
pub fn xgcd<'a>(a: &'a Expr, b: &'a Expr) -> Query<'a, Bezout> {
    Query::new(move |(), budget| {
        budget.spend(16 * (a.integer()?.bits() + b.integer()?.bits()))?;
        let found = a.integer()?.xgcd(b.integer()?);
        Ok(Bezout { gcd: wrap(found.gcd), s: wrap(found.s), t: wrap(found.t) })
    })
}

/// The least solution from 0 up of congruences with any positive moduli, if there is one.
pub fn crt<'a>(residues: &'a [Expr], moduli: &'a [Expr]) -> Query<'a, Option<Expr>> {
    Query::new(move |(), budget| {
        if residues.len() != moduli.len() {
            return Err(Error::domain(format!(
                "each residue needs a modulus, but there are {} and {}",
                residues.len(),
                moduli.len()
            )));
        }
        let congruence = |(residue, modulus): (&Expr, &Expr)| {
            Ok((residue.integer()?.clone(), positive(modulus, "a modulus")?.clone()))
        };
        Ok(solve_congruences(&residues.iter().zip(moduli).map(congruence).collect::<Result<Vec<_>>>()?, budget)?
            .map(wrap))
    })
}

/// The fraction `n/d` congruent to `residue` with `|n|` and `d` at most `sqrt((modulus - 1)/2)`, if there is one.
pub fn rational_reconstruct<'a>(residue: &'a Expr, modulus: &'a Expr) -> Query<'a, Option<Expr>> {
    Query::new(move |(), budget| {
        let modulus = positive(modulus, "the modulus")?;
        budget.spend(16 * modulus.bits())?;
        let bound = ((modulus - Integer::ONE) >> 1).root_floor(2);
        let found = residue.integer()?.rational_reconstruct(modulus, &bound, &bound);
        Ok(found.map(|(n, d)| Expr::wrap(Term::number(Rational::new(n, d)))))
    })
}

/// Whether an integer is prime. Above 2^64 this rests on the Baillie–PSW test, which no known composite passes.
pub fn is_prime(n: &Expr) -> Query<'_, bool> {
    Query::new(move |(), budget| prime::is_prime(n.integer()?, budget))
}

/// The Möbius function of a positive integer: 0 if a square divides it, else -1 to the number of its primes.
pub fn moebius(n: &Expr) -> Query<'_, i8> {
    Query::new(move |(), budget| {
        let factors = factor_integer(positive(n, "the argument of the Möbius function")?, None, budget)?;
        Ok(factors.iter().map(|(_, exponent)| if *exponent == 1 { -1 } else { 0 }).product())
    })
}

/// The remainder of a number in `[0, modulus)`: `mod` in the language.
pub fn modulo<'a>(a: &'a Expr, modulus: &'a Expr) -> Query<'a, Expr> {
    Query::new(move |(), budget| {
        let (a, modulus) = (a.rational()?, positive(modulus, "the modulus")?);
        budget.spend(a.bits())?;
        Ok(Expr::wrap(Term::number(Rational::new(a.numer().mod_floor(&(modulus * a.denom())), a.denom().clone()))))
    })
}

/// The number of monic irreducible polynomials of a positive degree over the field with `order` elements.
pub fn count_irreducible<'a>(degree: &'a Expr, order: &'a Expr) -> Query<'a, Expr> {
    Query::new(move |(), budget| {
        let (n, q) = (positive(degree, "the degree")?, order.integer()?);
        if !integer_factor::is_prime_power(q, budget)? {
            return Err(Error::domain(format!(
                "no field has {} elements: that is no prime power",
                print::quoted(order.term()?)
            )));
        }
        Integer::check_size(n.to_f64() * q.log2(), budget)?;
        // Gauss's formula, over the square-free divisors with their Möbius signs.
        let mut terms = vec![(n.clone(), Integer::ONE)];
        for (prime, _) in factor_integer(n, None, budget)? {
            terms.extend(terms.clone().into_iter().map(|(exponent, sign)| (exponent / &prime, -sign)));
        }
        let total: Integer =
            terms.iter().map(|(exponent, sign)| Ok(q.checked_pow(exponent, budget)? * sign)).sum::<Result<_>>()?;
        Ok(wrap(total / n))
    })
}

/// A polynomial over Q in one variable, with its denominator inverted modulo the modulus of `ring`.
fn reduced(f: &Expr, variable: &Generators, ring: &Residues, budget: &Budget) -> Result<Dense<Residues>> {
    let fraction = variable.fraction_in(&Integers, f.term()?, 0, budget)?;
    let inverse = fraction.denominator().leading_coefficient().inverse_mod(ring.modulus());
    let inverse = inverse.ok_or_else(|| Error::domain("a denominator has no inverse for this modulus"))?;
    Ok(fraction.numerator().to_dense(0, budget)?.scaled(&inverse).reduce(ring))
}

fn only(variable: &Expr) -> Result<Generators> {
    Ok(Generators::new(vec![Term::variable(variable.name()?.clone())]))
}

/// All roots of a polynomial modulo a positive integer, rising.
pub fn roots_mod<'a>(f: &'a Expr, variable: &'a Expr, modulus: &'a Expr) -> Query<'a, Vec<Expr>> {
    Query::new(move |(), budget| {
        let ring = Residues::new(positive(modulus, "the modulus")?.clone());
        let f = reduced(f, &only(variable)?, &ring, budget)?.reduce(&Integers);
        Ok(roots_modulo(&f, ring.modulus(), budget)?.into_iter().map(wrap).collect())
    })
}

/// Lifts coprime factors of `f` modulo a prime to monic ones modulo `prime^exponent`, whose product is `f` over its
/// leading coefficient.
pub fn hensel_lift<'a>(
    f: &'a Expr,
    factors: &'a [Expr],
    variable: &'a Expr,
    prime: &'a Expr,
    exponent: &'a Expr,
) -> Query<'a, Vec<Expr>> {
    Query::new(move |(), budget| {
        let (x, p, exponent) =
            (only(variable)?, coefficient_ring::prime(prime, budget)?, positive(exponent, "the exponent")?);
        let (field, ring) = (Residues::new(p.clone()), Residues::new(p.checked_pow(exponent, budget)?));
        let whole = reduced(f, &x, &ring, budget)?;
        let factors = factors
            .iter()
            .map(|factor| Ok(reduced(factor, &x, &field, budget)?.monic()))
            .collect::<Result<Vec<_>>>()?;
        let degree = x.fraction_in(&Integers, f.term()?, 0, budget)?.numerator().degree(0);
        if field.integer(&whole.coefficient(degree as usize)).is_zero() {
            return Err(Error::domain("the prime divides the leading coefficient of the polynomial"));
        } else if Dense::product(&field, &factors, budget)? != whole.reduce(&field).monic() {
            return Err(Error::domain("the product of the factors is not the polynomial modulo the prime"));
        } else if factors.is_empty() {
            return Ok(Vec::new());
        }
        let mut tree = HenselTree::new(&factors, budget)?
            .ok_or_else(|| Error::domain("the factors are not coprime modulo the prime"))?;
        tree.lift(&whole.reduce(&Integers), exponent.to_f64() as u64, budget)?;
        Ok(Expr::wrap_all(
            tree.factors().iter().map(|factor| x.term(&Polynomial::from_dense(&factor.reduce(&Integers), 1, 0))),
        ))
    })
}
