//! The real and the complex solutions of a system over Q with finitely many, from its univariate representation.
//!
//! Each root of each irreducible factor is one solution, so none can be lost. A real coordinate is the root of its
//! minimal polynomial that its enclosure singles out.

mod complex_roots;
mod count;
mod float;

use std::cmp::Ordering;
use std::sync::Arc;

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
    let mut roots = Algebraic::roots_of_irreducible(orbit, budget)?;
    if roots.is_empty() {
        return Ok(Vec::new());
    }
    let (minimal, mut accuracy) = (solved.minimal_polynomials(orbit, budget)?, KEPT_BITS);
    let irrational: Vec<usize> = (0..minimal.len()).filter(|&k| minimal[k].degree() > 1).collect();
    loop {
        // The first root tells the others about how many bits cancel.
        let first_bits = accuracy as u64 + 64 + orbit.degree() as u64;
        let bits = enclose(solved, &mut roots[0], &irrational, accuracy, first_bits, budget)?.1;
        let balls = parallel::try_map(&mut roots, true, |root| {
            Ok(enclose(solved, root, &irrational, accuracy, bits, budget)?.0)
        })?;
        let columns =
            parallel::try_map(minimal.iter().enumerate(), true, |(k, f)| match irrational.binary_search(&k) {
                Ok(column) => identify(f, orbit, &balls.iter().map(|point| &point[column]).collect::<Vec<_>>(), budget),
                Err(_) => Ok(Some(vec![Algebraic::roots_of_irreducible(f, budget)?.swap_remove(0); balls.len()])),
            })?;
        if let Some(columns) = columns.into_iter().collect::<Option<Vec<_>>>() {
            return Ok((0..roots.len())
                .map(|row| columns.iter().map(|column| column[row].clone()).collect())
                .collect());
        }
        accuracy *= 2;
    }
}

/// Balls of this accuracy around some nonzero coordinates at a root, and the bits of the root that they took.
fn enclose(
    solved: &Parametrization,
    root: &mut Algebraic,
    coordinates: &[usize],
    accuracy: i64,
    mut bits: u64,
    budget: &Budget,
) -> Result<(Vec<Ball>, u64)> {
    let mut balls = Vec::new();
    while balls.len() < coordinates.len() {
        let argument = root.ball(bits, budget)?;
        let denominator = argument.evaluate_integral(solved.denominator.coefficients(), bits, budget)?;
        let mut reached = denominator.accuracy();
        let (kept, mut rest) = (2 * accuracy as u64, coordinates[balls.len()..].iter());
        let reciprocal = (reached > accuracy).then(|| denominator.reciprocal(kept)).flatten();
        while let Some((reciprocal, &k)) = reciprocal.as_ref().zip(rest.next()).filter(|_| reached > accuracy) {
            let (numerator, constant) = &solved.coordinates[k];
            let scale = Ball::rational(&Rational::new_raw(Integer::ONE, constant.clone()), kept).mul(reciprocal, kept);
            let ball = argument.evaluate_integral(numerator.coefficients(), bits, budget)?.mul(&scale, kept);
            reached = ball.accuracy();
            balls.extend((reached > accuracy).then_some(ball));
        }
        if reached <= accuracy {
            bits += if reached > 0 { (accuracy + 64 - reached) as u64 } else { bits / 2 };
        }
    }
    Ok((balls, bits))
}

/// The root of the irreducible `f` in each of `balls`, which hold one coordinate at all real roots of `orbit`, unless
/// they are too wide to tell.
fn identify(f: &Dense<Integers>, orbit: &Orbit, balls: &[&Ball], budget: &Budget) -> Result<Option<Vec<Algebraic>>> {
    if f.degree() < orbit.degree() {
        let candidates = Algebraic::roots_of_irreducible(f, budget)?;
        budget.spend((256 * balls.len() * candidates.len()) as u64)?;
        let only = |ball: &&Ball| {
            <[_; 1]>::try_from(candidates.iter().filter_map(|root| root.within(ball)).collect::<Vec<_>>())
        };
        return Ok(balls.iter().map(|ball| only(ball).ok().map(|[root]| root)).collect());
    }
    // The coordinate generates the same field, so these are all its real conjugates, and no search is needed.
    let (polynomial, mut rising) = (Arc::new(f.clone()), (0..balls.len()).collect::<Vec<usize>>());
    rising.sort_by(|&a, &b| balls[a].centre.compare(&balls[b].centre));
    if rising.windows(2).any(|pair| balls[pair[0]].high().compare(&balls[pair[1]].low()).is_ge()) {
        return Ok(None);
    }
    let mut indices = vec![0; balls.len()];
    rising.into_iter().zip(1..).for_each(|(position, index)| indices[position] = index);
    let root = |(ball, index): (&&Ball, usize)| Algebraic::between(polynomial.clone(), index, ball.low(), ball.high());
    Ok(Some(balls.iter().zip(indices).map(root).collect()))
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

#[cfg(test)]
mod tests {
    use bombelli_engine::{Name, Random};
    use bombelli_ideal::{Ideal, Options, Solutions};
    use bombelli_polynomial::Polynomial;

    use super::*;

    /// The solutions of f(x) = g(y) = 0 are the pairs of roots, however close those are.
    #[test]
    fn solutions_are_the_pairs_of_roots() {
        let (mut random, budget) = (Random::seeded_by("solve"), &Budget::default());
        let close = &Dense::monomial(&Integers, 20) - &Dense::from_integers(&Integers, &[2, -(1 << 32), 1 << 61]);
        for case in 0..12 {
            let mut draw = || {
                let lower: Vec<i64> = (0..random.between(1, 4)).map(|_| random.between(-5, 5)).collect();
                Dense::from_integers(&Integers, &[lower, vec![2]].concat())
            };
            let [f, g] =
                if case == 0 { [close.clone(), Dense::from_integers(&Integers, &[-1, 1])] } else { [draw(), draw()] };
            let ideal =
                Ideal::new(&Integers, 2, vec![Polynomial::from_dense(&f, 2, 0), Polynomial::from_dense(&g, 2, 1)]);
            let solved = Solutions::new(ideal, 2, Options::default(), budget).unwrap().parametrization(budget).unwrap();
            let [xs, ys] = [&f, &g].map(|f| Algebraic::real_roots(f, budget).unwrap());
            let expected: Vec<Vec<Algebraic>> =
                xs.iter().flat_map(|x| ys.iter().map(|y| vec![x.clone(), y.clone()])).collect();
            let found: Vec<_> = real_solutions(&solved, budget).unwrap().into_iter().map(|(point, _)| point).collect();
            assert_eq!(found, expected);
            for (value, exact) in found.iter().flatten().zip(expected.iter().flatten()) {
                let term = value.to_term(&Name::new("x"));
                let (low, high) = Algebraic::from_term(&term, budget).unwrap().unwrap().bounds(1000, budget).unwrap();
                assert!(
                    exact.compare_rational(&low, budget).unwrap().is_ge()
                        && exact.compare_rational(&high, budget).unwrap().is_le()
                );
            }
            let distinct = [f, g].map(|f| f.squarefree_part(budget).unwrap().degree());
            assert_eq!(complex_solutions(&solved, 40, budget).unwrap().len(), distinct[0] * distinct[1]);
        }
    }
}
