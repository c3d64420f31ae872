//! The real and the complex solutions of a system over Q with finitely many, from its univariate representation.
//!
//! Each root of each irreducible factor is one solution, so none can be lost. A real coordinate is the root of its
//! minimal polynomial that its enclosure singles out.

mod complex_roots;
mod count;
mod float;

use std::cmp::Ordering;

use bombelli_arith::ball::{Ball as Enclosure, ComplexBall, Precision};
use bombelli_arith::{Dense, Integers};
use bombelli_engine::{Budget, Integer, Rational, Result, parallel};
use bombelli_ideal::{Orbit, Parametrization};

pub use count::count_real_solutions;

use crate::Algebraic;
use crate::dyadic::Ball;

use complex_roots::complex_roots;

/// A real coordinate keeps an interval of so many bits. They cost little beside those that cancel, and spare sorting and
/// most numerical use any further work on its polynomial.
const KEPT_BITS: i64 = 192;

/// A solution, and the position of its orbit in the [`Parametrization`].
pub type Solution<T> = (Vec<T>, usize);

/// The real solutions, in lexicographic order.
pub fn real_solutions(solved: &Parametrization, budget: &Budget) -> Result<Vec<Solution<Algebraic>>> {
    let in_orbit =
        |(position, orbit)| Ok(real_in_orbit(solved, orbit, budget)?.into_iter().map(move |point| (point, position)));
    let orbits: Vec<_> = parallel::try_map(solved.orbits.iter().enumerate(), true, in_orbit)?;
    sorted(orbits.into_iter().flatten().collect(), budget)
}

/// A merge sort, since comparisons may fail.
fn sorted(mut solutions: Vec<Solution<Algebraic>>, budget: &Budget) -> Result<Vec<Solution<Algebraic>>> {
    if solutions.len() < 2 {
        return Ok(solutions);
    }
    let mut later = sorted(solutions.split_off(solutions.len() / 2), budget)?.into_iter().peekable();
    let mut merged = Vec::new();
    for solution in sorted(solutions, budget)? {
        while let Some(next) = later.peek()
            && compare(&next.0, &solution.0, budget)?.is_lt()
        {
            merged.extend(later.next());
        }
        merged.push(solution);
    }
    Ok(merged.into_iter().chain(later).collect())
}

fn compare(a: &[Algebraic], b: &[Algebraic], budget: &Budget) -> Result<Ordering> {
    let mut orders = a.iter().zip(b).map(|(a, b)| a.compare(b, budget));
    orders.find(|order| *order != Ok(Ordering::Equal)).unwrap_or(Ok(Ordering::Equal))
}

fn real_in_orbit(solved: &Parametrization, orbit: &Orbit, budget: &Budget) -> Result<Vec<Vec<Algebraic>>> {
    let roots = Algebraic::roots_of_irreducible(orbit, budget)?;
    if roots.is_empty() {
        return Ok(Vec::new());
    }
    let isolate =
        |f: &Dense<Integers>| if f == orbit { Ok(roots.clone()) } else { Algebraic::roots_of_irreducible(f, budget) };
    let candidates: Vec<_> = parallel::try_map(&solved.minimal_polynomials(orbit, budget)?, true, isolate)?;
    // The first root tells the others about how many bits cancel.
    let first_bits = KEPT_BITS as u64 + 64 + orbit.degree() as u64;
    let (first, bits) = real_point(solved, roots[0].clone(), &candidates, first_bits, budget)?;
    let others =
        parallel::try_map(&roots[1..], true, |root| Ok(real_point(solved, root.clone(), &candidates, bits, budget)?.0));
    Ok([vec![first], others?].concat())
}

/// The solution for one root, among the `candidates` for each coordinate, and the bits of the root that it took.
fn real_point(
    solved: &Parametrization,
    mut root: Algebraic,
    candidates: &[Vec<Algebraic>],
    mut bits: u64,
    budget: &Budget,
) -> Result<(Vec<Algebraic>, u64)> {
    let mut point: Vec<Option<Algebraic>> =
        candidates.iter().map(|roots| roots[0].as_rational().map(|_| roots[0].clone())).collect();
    while point.iter().any(Option::is_none) {
        let argument = root.ball(bits, budget)?;
        let denominator = argument.evaluate_integral(solved.denominator.coefficients(), bits, budget)?;
        let mut accuracy = denominator.accuracy();
        if let Some(reciprocal) = (accuracy > KEPT_BITS).then(|| denominator.reciprocal(bits)).flatten() {
            for (k, (numerator, constant)) in solved.coordinates.iter().enumerate() {
                if point[k].is_none() {
                    let scale = Ball::rational(&Rational::new_raw(Integer::ONE, constant.clone()), bits);
                    let value = argument
                        .evaluate_integral(numerator.coefficients(), bits, budget)?
                        .mul(&reciprocal, bits)
                        .mul(&scale, bits);
                    let mut fitting: Vec<Algebraic> =
                        candidates[k].iter().filter_map(|root| root.within(&value)).collect();
                    point[k] = fitting.pop().filter(|_| fitting.is_empty() && value.accuracy() > KEPT_BITS);
                    accuracy = accuracy.min(value.accuracy());
                }
            }
        }
        if point.iter().any(Option::is_none) {
            bits += if (1..=KEPT_BITS).contains(&accuracy) { (KEPT_BITS + 64 - accuracy) as u64 } else { bits / 2 };
        }
    }
    Ok((point.into_iter().flatten().collect(), bits))
}

/// All solutions, in no particular order. Each coordinate is exactly 0, or has an [accuracy](ComplexBall::accuracy) of
/// `bits`.
pub fn complex_solutions(solved: &Parametrization, bits: u64, budget: &Budget) -> Result<Vec<Solution<ComplexBall>>> {
    let mut solutions = Vec::new();
    for (position, orbit) in solved.orbits.iter().enumerate() {
        let vanishes = |(numerator, _): &(Dense<Integers>, _)| Ok(numerator.div_exact(orbit, budget)?.is_some());
        let is_zero: Vec<bool> = solved.coordinates.iter().map(vanishes).collect::<Result<_>>()?;
        let point = |root: &mut dyn FnMut(u64) -> Result<ComplexBall>| {
            Ok((complex_point(solved, root, &is_zero, bits, budget)?, position))
        };
        if let [constant, leading] = orbit.coefficients() {
            let root = Rational::new(-constant, leading.clone());
            solutions.push(point(&mut |bits| Ok(Precision::new(bits, budget)?.rational(&root)?.into()))?);
        } else {
            let points = parallel::try_map(complex_roots(orbit, budget)?, true, |mut root| {
                point(&mut |bits| root.ball(orbit, bits, budget))
            });
            solutions.append(&mut points?);
        }
    }
    Ok(solutions)
}

/// The solution for the root that `root` encloses to any number of bits.
fn complex_point(
    solved: &Parametrization,
    root: &mut dyn FnMut(u64) -> Result<ComplexBall>,
    is_zero: &[bool],
    bits: u64,
    budget: &Budget,
) -> Result<Vec<ComplexBall>> {
    let mut point: Vec<Option<ComplexBall>> =
        is_zero.iter().map(|&is_zero| is_zero.then(|| Enclosure::integer(0).into())).collect();
    let mut extra = 32 + 2 * solved.denominator.degree() as u64;
    while point.contains(&None) {
        let at = Precision::new(bits.saturating_add(extra), budget)?;
        let argument = root(bits + extra)?;
        let denominator = at.complex_polynomial(solved.denominator.coefficients(), &argument)?;
        for (coordinate, (numerator, constant)) in point.iter_mut().zip(&solved.coordinates) {
            if coordinate.is_none() && denominator.accuracy() >= bits as i64 {
                let denominator = at.complex_mul(&denominator, &Enclosure::integer(constant.clone()).into())?;
                let value =
                    at.complex_div(&at.complex_polynomial(numerator.coefficients(), &argument)?, &denominator)?;
                *coordinate = value.filter(|value| value.accuracy() >= bits as i64);
            }
        }
        extra *= 2;
    }
    Ok(point.into_iter().flatten().collect())
}
