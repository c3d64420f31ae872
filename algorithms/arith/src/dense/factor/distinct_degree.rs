//! Separates the irreducible factors of a monic square-free polynomial over F_q by their degrees.
//!
//! Those whose degree divides `i - j` are the common factors with `x^(q^i) - x^(q^j)`. Taking each degree in turn costs
//! O(n M(n) log q). Baby and giant steps cost O(n M(n) + n^2.5 + M(n) log q) (Kaltofen and Shoup, "Subquadratic-time
//! factoring of polynomials over finite fields", 1998).

use bombelli_engine::{Budget, Result, parallel};

use crate::dense::Modulus;
use crate::dense::modulus::PARALLEL_DEGREE;
use crate::{Dense, FiniteField};

/// Up to this many bits in q, a q-th power is cheaper than a composition.
const POWERING_BITS: u64 = 6;

pub fn one_by_one<F: FiniteField>(f: &Dense<F>, budget: &Budget) -> Result<Vec<(Dense<F>, usize)>> {
    let (x, q) = (Dense::monomial(f.ring(), 1), f.ring().order());
    let (mut parts, mut rest, mut power, mut degree) = (Vec::new(), f.clone(), x.clone(), 1);
    while 2 * degree <= rest.degree() {
        power = Modulus::new(&rest, budget)?.pow(&power, &q, budget)?;
        let part = rest.gcd(&(&power - &x), budget)?;
        take_out(&mut rest, part, degree, &mut parts, budget)?;
        degree += 1;
    }
    Ok(with_last(parts, rest))
}

/// For a degree of 2 or more. With `first_only` it may stop at the first part, and then the others are not valid.
pub fn by_intervals<F: FiniteField>(f: &Dense<F>, first_only: bool, budget: &Budget) -> Result<Vec<(Dense<F>, usize)>> {
    let (q, width, modulus) = (f.ring().order(), (f.degree() / 2).isqrt(), Modulus::new(f, budget)?);
    let x = Dense::monomial(f.ring(), 1);
    let mut babies = vec![modulus.pow(&x, &q, budget)?];
    let composer =
        (q.bits() > POWERING_BITS && width > 1).then(|| modulus.composer(&babies[0], width, budget)).transpose()?;
    babies.insert(0, x);
    for k in 1..width {
        babies.push(match &composer {
            Some(composer) => composer.compose(&babies[k], budget)?,
            None => modulus.pow(&babies[k], &q, budget)?,
        });
    }
    let (stride, mut composer) = (babies.remove(width), None);

    // Giant steps stay modulo f, where their table was made. The intervals shrink with what is left of it.
    let (mut parts, mut rest, mut giant, mut covered) = (Vec::new(), f.clone(), stride.clone(), 0);
    let mut smaller: Option<Modulus<F>> = None;
    while 2 * (covered + 1) <= rest.degree() && (parts.is_empty() || !first_only) {
        if covered > 0 {
            if composer.is_none() {
                composer = Some(modulus.composer(&stride, rest.degree() / (4 * width) + 1, budget)?);
            }
            giant = composer.as_ref().expect("it was just made").compose(&giant, budget)?;
        }
        if 8 * rest.degree() < 7 * smaller.as_ref().unwrap_or(&modulus).polynomial().degree() {
            let modulus = smaller.insert(Modulus::new(&rest, budget)?);
            babies = babies.iter().map(|baby| modulus.reduce(baby, budget)).collect::<Result<_>>()?;
        }
        let modulus = smaller.as_ref().unwrap_or(&modulus);
        let giant = modulus.reduce(&giant, budget)?;
        let mut found = rest.gcd(&interval(modulus, &giant, &babies, budget)?, budget)?;
        rest = rest.div(&found, budget)?;
        for (baby, degree) in babies.iter().rev().zip(covered + 1..) {
            if found.degree() < 2 * degree {
                break;
            }
            let part = found.gcd(&(&giant - baby), budget)?;
            take_out(&mut found, part, degree, &mut parts, budget)?;
        }
        parts = with_last(parts, found);
        covered += width;
    }
    Ok(with_last(parts, rest))
}

/// The product of `giant - baby` over the babies.
fn interval<F: FiniteField>(
    modulus: &Modulus<F>,
    giant: &Dense<F>,
    babies: &[Dense<F>],
    budget: &Budget,
) -> Result<Dense<F>> {
    if let [baby] = babies {
        return Ok(giant - baby);
    }
    let (left, right) = babies.split_at(babies.len() / 2);
    let threaded = modulus.polynomial().degree() >= PARALLEL_DEGREE;
    let halves = parallel::try_map([left, right], threaded, |half| interval(modulus, giant, half, budget))?;
    modulus.mul(&halves[0], &halves[1], budget)
}

fn take_out<F: FiniteField>(
    rest: &mut Dense<F>,
    part: Dense<F>,
    degree: usize,
    parts: &mut Vec<(Dense<F>, usize)>,
    budget: &Budget,
) -> Result<()> {
    if part.degree() > 0 {
        *rest = rest.div(&part, budget)?;
        parts.push((part, degree));
    }
    Ok(())
}

/// What is left with no factor up to half its degree is irreducible.
fn with_last<F: FiniteField>(mut parts: Vec<(Dense<F>, usize)>, rest: Dense<F>) -> Vec<(Dense<F>, usize)> {
    parts.extend(Some(rest.degree()).filter(|&degree| degree > 0).map(|degree| (rest, degree)));
    parts
}
