//! Multivariate factors in characteristic 0.
//!
//! The polynomial is factored at an integer point, those factors are lifted to all variables modulo several primes, and
//! the results are confirmed by their product. Lifting only ever merges factors that belong together, so confirmed
//! factors are irreducible.

use bombelli_arith::prime::RandomPrimes;
use bombelli_arith::{Dense, Ring};
use bombelli_engine::{Budget, Integer, Random, Result};

use super::sparse_hensel;
use crate::Polynomial;
use crate::coefficients::Coefficients;
use crate::modular::{Grading, Lift, Preference, Reducible, keeps_leading_term};

/// Factors a normalized square-free polynomial in one variable.
type Univariate<'a, R> = &'a dyn Fn(&Dense<R>) -> Result<Vec<Dense<R>>>;

pub fn factors<R: Reducible>(
    f: &Polynomial<R>,
    univariate: Univariate<'_, R>,
    budget: &Budget,
) -> Result<Vec<Polynomial<R>>> {
    let (ring, n) = (f.ring(), f.variables());
    let factor_image = |image: &Polynomial<R>| -> Result<Vec<Polynomial<R>>> {
        Ok(univariate(&image.to_dense(0, budget)?)?.iter().map(|factor| Polynomial::from_dense(factor, 1, 0)).collect())
    };
    if n == 1 {
        return factor_image(f);
    }
    let (grading, _) = Grading::find(&[f], Preference::Low, false, budget)?;
    let (graded, mut random) = (grading.forward(f)?, Random::seeded_by(f));
    let mut range = 30 + 4 * n as u64;
    while graded.degree(0) > 1 {
        let point: Vec<Integer> = (0..n).map(|_| (2 + random.below(range)).into()).collect();
        range = range.saturating_mul(3).min(1 << 62);
        let values: Vec<_> = point.iter().map(|x| ring.integer(x)).enumerate().skip(1).collect();
        let image = graded.evaluate(&values, budget)?.restricted(&[0]).normalized();
        if image.low_degrees()[0] > 0 || !image.gcd(&image.derivative(0), budget)?.is_constant() {
            continue;
        }
        let starts = factor_image(&image)?;
        if starts.len() == 1 {
            break;
        }
        if let Some(found) = lift(&graded, &point, &starts, &mut random, budget)? {
            return found.iter().map(|factor| grading.backward(factor)).collect();
        }
    }
    Ok(vec![f.clone()])
}

/// The factors of `f`, from those at `point`. `None` is bad luck.
fn lift<R: Reducible>(
    f: &Polynomial<R>,
    point: &[Integer],
    starts: &[Polynomial<R>],
    random: &mut Random,
    budget: &Budget,
) -> Result<Option<Vec<Polynomial<R>>>> {
    let (ring, written) = (f.ring(), R::written(f).0);
    let mut primes = RandomPrimes::new(RandomPrimes::VECTOR_BITS, Random::seeded_by(&random.word()));
    let mut lifts: Vec<(Lift, Option<Polynomial<R>>)> = Vec::new();
    let mut partition = None;
    loop {
        let (prime, mut images) = (primes.draw(), Vec::new());
        for field in ring.residue_fields(&prime, budget)? {
            let image = field.read(&written, budget)?;
            let start = |start| Ok(field.read(&R::written(start).0, budget)?.to_dense(0, budget)?.monic());
            let (starts, point) = (
                starts.iter().map(start).collect::<Result<Vec<_>>>()?,
                point.iter().map(|x| field.integer(x)).collect::<Vec<_>>(),
            );
            let degree: usize = starts.iter().map(Dense::degree).sum();
            if !keeps_leading_term(&image, f) || degree as u64 != f.degree(0) {
                return Ok(None);
            }
            let Some(found) = sparse_hensel::lift(&image, &point, &starts, random, budget)? else { return Ok(None) };
            let (classes, factors): (Vec<Vec<usize>>, Vec<_>) = found.into_iter().unzip();
            if classes.len() == 1 {
                return Ok(Some(vec![f.clone()]));
            } else if *partition.get_or_insert_with(|| classes.clone()) != classes {
                return Ok(None);
            }
            images.push(factors);
        }
        let Some(count) = images.first().map(Vec::len) else { continue };
        lifts.resize_with(count, Default::default);
        for (k, (lift, guess)) in lifts.iter_mut().enumerate() {
            let joined = R::join(&prime, &images.iter().map(|factors| factors[k].clone()).collect::<Vec<_>>(), budget)?;
            let found = lift.push(prime, joined, &written.leading_coefficient(), budget)?;
            *guess = found.map(|found| ring.read(&found, budget)).transpose()?.map(|factor| factor.normalized());
        }
        if let Some(factors) = lifts.iter().map(|(_, guess)| guess.clone()).collect::<Option<Vec<_>>>() {
            if Polynomial::product(ring, f.variables(), &factors, budget)? == f.normalized() {
                return Ok(Some(factors));
            } else if lifts.iter().all(|(lift, _)| lift.is_stuck()) {
                return Ok(None);
            }
        }
    }
}
