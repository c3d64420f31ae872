//! Real roots of polynomials in one variable: isolating and counting them.

mod bernstein;
mod bracket;
mod descartes;
mod floats;
mod shift;

use bombelli_arith::{Dense, Integers, Ring};
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Error, Integer, Rational, Result};

pub(crate) use bracket::{Bracket, POLISHED_BITS};
use descartes::{Coefficients, Oracle, Search};
pub(crate) use floats::solve_in_floats;

use crate::dyadic::Ball;
use crate::interval::Interval;

/// A real root, set apart from the others of its polynomial.
#[derive(Clone, Debug)]
pub(crate) enum Isolated {
    Exact(Rational),
    Between(Bracket),
}

impl Isolated {
    fn mirrored(&self) -> Self {
        match self {
            Self::Exact(value) => Self::Exact(-value),
            Self::Between(bracket) => Self::Between(bracket.mirrored()),
        }
    }
}

/// The number of distinct real roots. The zero polynomial is a `domain` error.
pub fn count_real_roots(f: &Dense<Integers>, budget: &Budget) -> Result<usize> {
    check_nonzero(f)?;
    let zeros = f.coefficients().iter().take_while(|c| c.is_zero()).count();
    let f = f.shifted_down(zeros);
    let stride = f.stride().max(1);
    let exact = |f: &Dense<Integers>| Coefficients { centres: f.coefficients().to_vec(), radii: Vec::new() };
    // With at most one change of sign a root is simple, so sparse polynomials often need no gcd.
    let count = |f: Coefficients| match variations(f.centres.iter().map(Integer::sign)) {
        few @ (0 | 1) => Ok(few),
        _ => {
            Ok(exact_positive_roots(&exact(&Dense::new(&Integers, f.centres).squarefree_part(budget)?), budget)?.len())
        }
    };
    let deflated = exact(&f.deflated(stride));
    let nonzero = if stride.is_multiple_of(2) {
        2 * count(deflated)?
    } else {
        bombelli_engine::parallel::try_map([deflated.mirrored(), deflated], true, count)?.into_iter().sum()
    };
    Ok(nonzero + usize::from(zeros > 0))
}

pub(crate) fn check_nonzero<R: Ring>(f: &Dense<R>) -> Result<()> {
    if f.is_zero() { Err(Error::domain("every number is a root of the zero polynomial")) } else { Ok(()) }
}

/// The changes of sign in a sequence, where zeros are skipped.
pub(crate) fn variations(signs: impl IntoIterator<Item = i8>) -> usize {
    let mut last = 0;
    signs.into_iter().filter(|&sign| sign != 0 && std::mem::replace(&mut last, sign) == -sign).count()
}

/// The sign of `f` at `x`.
pub(crate) fn sign_at(f: &Dense<Integers>, x: &Rational, budget: &Budget) -> Result<i8> {
    let length = f.length() as u64;
    budget.spend(length * (40 + (f.bits() + length * x.bits()) / 64 * (1 + x.bits() / 64)))?;
    let (mut value, mut scale) = (Integer::ZERO, Integer::ONE);
    for c in f.coefficients().iter().rev() {
        value = value * x.numer() + c * &scale;
        scale *= x.denom();
    }
    Ok(value.sign())
}

/// The real roots, rising, of a square-free polynomial that is not 0 at 0.
pub(crate) fn isolate(f: &Dense<Integers>, budget: &Budget) -> Result<Vec<Isolated>> {
    if f.degree() == 1 {
        return Ok(vec![Isolated::Exact(Rational::ratio(-f.coefficient(0), f.leading()))]);
    }
    if f.degree() == 2
        && let Some(brackets) = solve_in_floats(&f.coefficients().iter().map(Interval::integer).collect::<Vec<_>>())
    {
        return Ok(brackets.into_iter().map(Isolated::Between).collect());
    }
    let coefficients = Coefficients { centres: f.coefficients().to_vec(), radii: Vec::new() };
    let positive = exact_positive_roots(&coefficients, budget)?;
    let is_even = f.stride().is_multiple_of(2);
    let negative = if is_even { positive.clone() } else { exact_positive_roots(&coefficients.mirrored(), budget)? };
    Ok(negative.iter().rev().map(Isolated::mirrored).chain(positive).collect())
}

/// The real roots, rising, of the polynomial whose coefficients lie in `balls`, and which is not 0 at 0.
///
/// Gives `None` if the first or the last ball holds 0, or if it takes more than `patience` Taylor shifts, as it does when
/// a root is multiple.
pub(crate) fn isolate_approximately(
    balls: &[Ball],
    oracle: Oracle<'_>,
    patience: usize,
    budget: &Budget,
) -> Result<Option<Vec<Isolated>>> {
    if [balls.first(), balls.last()].into_iter().flatten().any(|ball| ball.sign().is_none()) {
        return Ok(None);
    }
    let parts = balls.iter().flat_map(|ball| [&ball.centre, &ball.radius]);
    let unit = parts.filter(|part| part.sign() != 0).map(|part| part.exponent).min().unwrap_or(0);
    let (centres, radii) = balls.iter().map(|ball| (ball.centre.floor_at(unit), ball.radius.floor_at(unit))).unzip();
    let f = Coefficients { centres, radii };
    let Some(positive) = Search { f: &f, oracle, patience, budget }.positive_roots()? else { return Ok(None) };
    let negative = Search { f: &f.mirrored(), oracle: &mut |x| oracle(&-x), patience, budget }.positive_roots()?;
    Ok(negative.map(|negative| negative.iter().rev().map(Isolated::mirrored).chain(positive).collect()))
}

fn exact_positive_roots(f: &Coefficients, budget: &Budget) -> Result<Vec<Isolated>> {
    let oracle = &mut |x: &Rational| sign_at(&Dense::new(&Integers, f.centres.clone()), x, budget);
    let roots = Search { f, oracle, patience: usize::MAX, budget }.positive_roots()?;
    Ok(roots.expect("the budget ends before the patience"))
}
