//! The maximal ideals above an ideal of dimension 0, over any field of coefficients.
//!
//! The factors of the minimal polynomial of an element split the ideal. An irreducible one whose degree is the length
//! proves that the quotient is a field. The variables are tried first, which removes all nilpotent elements if their
//! polynomials are separable, and then random elements (Gianni, Trager and Zacharias, 1988). Without parameters, the
//! univariate representation does all this by linear algebra.

use bombelli_engine::{Integer, Random, Result};
use bombelli_polynomial::{Builder, Fraction, Polynomial};

use super::frobenius;
use super::localization::leading_coefficients;
use crate::operations::{Effort, distinct_factors, widened};
use crate::quotient::random_element;
use crate::strategy::Context;
use crate::{Basis, Ground, Ideal, Order, Solutions};

/// The fibres that are looked at in characteristic 0, where nearly all are irreducible if the generic one is.
const FIBRES_OF_NUMBERS: u32 = 2;
/// The same over a finite field, where only the degrees of their factors tell.
const FIBRES_OF_RESIDUES: u32 = 10;
/// No fibre with more points is looked at.
const LARGEST_FIBRE: u64 = 1 << 12;

/// The maximal ideals above a basis for grevlex of dimension 0.
pub fn ideals<R: Ground>(basis: &Basis<R>, cx: Context) -> Result<Vec<Basis<R>>> {
    let (mut open, mut found) = (vec![basis.clone()], Vec::new());
    while let Some(basis) = open.pop() {
        let solutions = Solutions::of_basis(&basis, cx.options, cx.budget)?;
        if solutions.count().is_one() {
            found.push(basis);
        } else if let Some(primes) = solutions.maximal_ideals(cx.budget)? {
            found.extend(primes);
        } else {
            match split(&basis, solutions.count(), cx)? {
                Parts::Maximal(parts) => found.extend(parts),
                Parts::Larger(parts) => open.extend(parts),
            }
        }
    }
    Ok(found)
}

/// Pairwise comaximal ideals whose zeros are those of a given one.
enum Parts<R: Ground> {
    Maximal(Vec<Basis<R>>),
    Larger(Vec<Basis<R>>),
}

fn split<R: Ground>(basis: &Basis<R>, length: &Integer, cx: Context) -> Result<Parts<R>> {
    let (variables, budget) = (basis.order.variables(), cx.budget);
    if basis.has_parameters()
        && has_irreducible_fibres(&basis.members, &leading_coefficients(basis, budget)?, &basis.order, cx)?
    {
        return Ok(Parts::Maximal(vec![basis.clone()]));
    }
    let (mut random, mut powers) = (Random::seeded_by(&basis.members), vec![1; variables]);
    for round in 0.. {
        let element = match variables.checked_sub(round + 1) {
            Some(variable) => basis.variable(variable),
            None if powers.iter().any(|&power| power > 1) => break,
            None => random_polynomial(basis, (round - variables) as u64, &mut random),
        };
        let minimal = minimal_polynomial(basis, &element, cx)?;
        let factors = distinct_factors(&minimal, 1, Effort::Complete, budget)?;
        let (generates, is_irreducible) =
            (*length == minimal.degree(0).into(), factors[0].degree(0) == minimal.degree(0));
        if generates && is_irreducible {
            return Ok(Parts::Maximal(vec![basis.clone()]));
        } else if !is_irreducible {
            let part = |factor| basis.plus(&[value(factor, &element, basis, cx)?], cx);
            let parts = factors.iter().map(part).collect::<Result<_>>()?;
            return Ok(if generates { Parts::Maximal(parts) } else { Parts::Larger(parts) });
        } else if round < variables {
            powers[variables - 1 - round] = frobenius::inseparable_degree(&minimal);
        }
    }
    // These powers of the variables generate a separable algebra with as many maximal ideals.
    let separable = ideals(&frobenius::preimage(basis, &powers, cx)?, cx)?;
    let above = |prime: &Basis<R>| frobenius::radical(&basis.plus(&frobenius::image(prime, &powers), cx)?, cx);
    separable.iter().map(above).collect::<Result<_>>().map(Parts::Maximal)
}

/// A linear form. A small field may have no good one, so there later rounds add terms of growing degree.
fn random_polynomial<R: Ground>(basis: &Basis<R>, round: u64, random: &mut Random) -> Polynomial<R> {
    let (ring, all, bound) = (basis.zero.ring(), basis.zero.variables(), 2 << round.min(40));
    let mut builder = Builder::new(ring, all);
    for variable in 0..basis.order.variables() {
        builder.extend(&basis.variable(variable).scaled(&random_element(ring, bound, random)));
    }
    for _ in (2..round).filter(|_| !ring.characteristic().is_zero()) {
        let mut exponents = vec![0; all];
        (0..2 + random.below(round / 2)).for_each(|_| exponents[random.below(all as u64) as usize] += 1);
        builder.push(&exponents, random_element(ring, bound, random));
    }
    builder.finish()
}

/// The minimal polynomial of `element`. Its variable comes first, and then the parameters.
fn minimal_polynomial<R: Ground>(basis: &Basis<R>, element: &Polynomial<R>, cx: Context) -> Result<Polynomial<R>> {
    let (ring, all, variables) = (basis.zero.ring(), basis.zero.variables(), basis.order.variables());
    let (graph, dropped) = match (0..variables).find(|&k| *element == basis.variable(k)) {
        Some(variable) => {
            let mut places: Vec<usize> = (0..all).collect();
            places[variable..variables].rotate_left(1);
            (Ideal::new(ring, all, basis.members.iter().map(|f| f.restricted(&places)).collect()), variables - 1)
        }
        None => {
            let definition = &Polynomial::variable(ring, all + 1, variables) - &widened(element, variables, 1);
            let members = basis.members.iter().map(|f| widened(f, variables, 1));
            (Ideal::new(ring, all + 1, members.chain([definition]).collect()), variables)
        }
    };
    Ok(graph.eliminate(dropped, &Order::lex(1), cx.options, cx.budget)?.members.swap_remove(0))
}

/// The normal form, up to a unit, of a factor of a [minimal polynomial](minimal_polynomial) at `element`.
fn value<R: Ground>(
    f: &Polynomial<R>,
    element: &Polynomial<R>,
    basis: &Basis<R>,
    cx: Context,
) -> Result<Polynomial<R>> {
    let (budget, element, mut sum) = (cx.budget, Fraction::from(element.clone()), Fraction::from(basis.zero.clone()));
    for c in widened(f, 1, basis.order.variables() - 1).coefficients_in(0, budget)?.into_iter().rev() {
        sum = basis.remainder(&sum.mul(&element, budget)?.add(&c.into(), budget)?, budget)?;
    }
    Ok(sum.numerator().clone())
}

/// Whether values for the parameters show that the quotient by `generators` is a field. That quotient must be free and
/// finite wherever none of `coefficients` vanishes.
///
/// A factor of the generic characteristic polynomial of a form gives one of the same degree in each such fibre. So it
/// is enough that no degree is a sum of degrees of factors in all the fibres.
pub fn has_irreducible_fibres<R: Ground>(
    generators: &[Polynomial<R>],
    coefficients: &[Polynomial<R>],
    order: &Order,
    cx: Context,
) -> Result<bool> {
    let (ring, variables, budget) = (generators[0].ring(), order.variables(), cx.budget);
    let (mut random, kept) = (Random::seeded_by(generators), (0..variables).collect::<Vec<_>>());
    let (fibres, bound) = match ring.characteristic().is_zero() {
        true => (FIBRES_OF_NUMBERS, 40),
        false => (FIBRES_OF_RESIDUES, 1 << 30),
    };
    let mut possible: Option<Vec<bool>> = None;
    for fibre in 0..fibres {
        let point: Vec<_> =
            (variables..generators[0].variables()).map(|k| (k, random_element(ring, bound, &mut random))).collect();
        let at_point = |polynomials: &[Polynomial<R>]| -> Result<Vec<_>> {
            polynomials.iter().map(|f| Ok(f.evaluate(&point, budget)?.restricted(&kept))).collect()
        };
        if at_point(coefficients)?.iter().any(Polynomial::is_zero) {
            continue;
        }
        let solutions =
            Solutions::new(Ideal::new(ring, variables, at_point(generators)?), variables, cx.options, budget)?;
        let Some(length) = solutions.count().to_u64().filter(|&length| length <= LARGEST_FIBRE) else { break };
        let Some(degrees) = solutions.factor_degrees(2 + fibre, budget)? else { continue };
        let mut sums: Vec<bool> = (0..length).map(|sum| sum == 0).collect();
        for degree in degrees.into_iter().map(|degree| degree as usize) {
            (degree..sums.len()).rev().for_each(|sum| sums[sum] |= sums[sum - degree]);
        }
        sums.iter_mut().zip(possible.iter().flatten()).for_each(|(sum, before)| *sum &= before);
        if !possible.insert(sums)[1..].contains(&true) {
            return Ok(true);
        }
    }
    Ok(false)
}
