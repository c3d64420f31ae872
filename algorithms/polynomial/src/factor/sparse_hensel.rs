//! Lifts the factors at a point to all variables, one variable at a time (Chen and Monagan, "The complexity and
//! parallel implementation of two sparse multivariate Hensel lifting algorithms for polynomial factorization", 2020).
//!
//! Each stage lifts bivariate images along a geometric progression in the variables done so far, and interpolates on
//! the monomials known from them. With at most `t` monomials for each power of variable 0, a stage costs `t` passes
//! over the input and `t` bivariate lifts. The leading coefficient is a monomial, so nothing has to be distributed.

use bombelli_arith::{Dense, FiniteField};
use bombelli_engine::{Budget, Random, Result, parallel, sort_by_key};

use super::bivariate::Bivariate;
use crate::modular::{Progression, Support, monomial_values, random_point};
use crate::multiply::in_finite_field;
use crate::{Builder, Polynomial};

/// A monic factor, with the positions of the factors at the point that it is made of.
type Factor<F> = (Vec<usize>, Polynomial<F>);

/// The images that are evaluated, and then lifted by threads, at a time.
const BATCH: usize = 64;
/// With fewer terms than this, threads cost more than they save.
const PARALLEL_TERMS: usize = 300;

/// The factors of `f`, whose leading coefficient in variable 0 is a monomial, from its monic coprime factors at
/// `point`. They are irreducible if their product is `f`, which the caller checks. `None` is bad luck.
pub fn lift<F: FiniteField>(
    f: &Polynomial<F>,
    point: &[F::Element],
    starts: &[Dense<F>],
    random: &mut Random,
    budget: &Budget,
) -> Result<Option<Vec<Factor<F>>>> {
    let mut factors: Vec<Factor<F>> = starts
        .iter()
        .enumerate()
        .map(|(k, start)| (vec![k], Polynomial::from_dense(start, f.variables(), 0)))
        .collect();
    // Level k - 1 is f with the variables from 1 to k - 1 evaluated.
    let mut levels = vec![f.clone()];
    for variable in (1..f.variables() - 1).take_while(|_| starts.len() > 1) {
        levels.push(levels[variable - 1].evaluate(&[(variable, point[variable].clone())], budget)?);
    }
    while let Some(level) = levels.last().filter(|_| factors.len() > 1) {
        let variable = levels.len();
        match stage(level, variable, &point[variable], &factors, random, budget)? {
            Outcome::BadLuck => return Ok(None),
            Outcome::Merge(classes) => {
                let merge = |class: &Vec<usize>| {
                    let members = class.iter().flat_map(|&k| factors[k].0.clone()).collect();
                    Ok((members, product(class.iter().map(|&k| &factors[k].1), budget)?))
                };
                factors = classes.iter().map(merge).collect::<Result<_>>()?;
            }
            Outcome::Lifted(lifted) => {
                // The caller multiplies the final factors, so one value is enough to tell that it is worth its while.
                let holds = match variable {
                    1 => agrees_at_a_point(&lifted, level, random, budget)?,
                    _ => product(lifted.iter(), budget)? == monic(level),
                };
                if !holds {
                    return Ok(None);
                }
                factors.iter_mut().zip(lifted).for_each(|(factor, lifted)| factor.1 = lifted);
                levels.pop();
            }
        }
    }
    if let [(_, only)] = &mut factors[..] {
        *only = monic(f);
    }
    factors.iter_mut().for_each(|(members, _)| members.sort_unstable());
    sort_by_key(&mut factors, |(members, _)| members[0]);
    Ok(Some(factors))
}

fn monic<F: FiniteField>(f: &Polynomial<F>) -> Polynomial<F> {
    f.scaled(&f.ring().inverse(&f.leading_coefficient()))
}

fn product<'a, F: FiniteField>(
    mut factors: impl Iterator<Item = &'a Polynomial<F>>,
    budget: &Budget,
) -> Result<Polynomial<F>> {
    let first = factors.next().expect("there is a factor").clone();
    factors.try_fold(first, |product, factor| in_finite_field(factor, &product, budget))
}

fn agrees_at_a_point<F: FiniteField>(
    factors: &[Polynomial<F>],
    f: &Polynomial<F>,
    random: &mut Random,
    budget: &Budget,
) -> Result<bool> {
    let (field, point) = (f.ring(), random_point(f.ring(), f.variables(), 0, random));
    let value = |g: &Polynomial<F>| Ok(field.dot(g.coefficients(), &monomial_values(g, field, &point, budget)?));
    Ok(factors.iter().try_fold(f.leading_coefficient(), |product, g| Ok(field.mul(&product, &value(g)?)))? == value(f)?)
}

enum Outcome<F: FiniteField> {
    Lifted(Vec<Polynomial<F>>),
    /// The factors do not lift by themselves, but these products of them do.
    Merge(Vec<Vec<usize>>),
    BadLuck,
}

/// Lifts the factors of `f` at `variable = center`. The variables after that one occur in them, and those before not.
fn stage<F: FiniteField>(
    f: &Polynomial<F>,
    variable: usize,
    center: &F::Element,
    factors: &[Factor<F>],
    random: &mut Random,
    budget: &Budget,
) -> Result<Outcome<F>> {
    let field = f.ring();
    let [start, ratio] = [(); 2].map(|()| random_point(field, f.variables(), variable + 1, random));
    let points = [&start[..], &ratio];
    let supports =
        factors.iter().map(|(_, g)| Support::all(g, field, points, budget)).collect::<Result<Option<Vec<_>>>>()?;
    let Some(supports) = supports else { return Ok(Outcome::BadLuck) };
    let count = supports.iter().flatten().map(|support| support.monomials.len()).max().unwrap_or(0);
    let mut whole = Progression::new(f, &[0, variable], points, budget)?;
    let mut parts =
        factors.iter().map(|(_, g)| Progression::new(g, &[0], points, budget)).collect::<Result<Vec<_>>>()?;
    let (length, leading_power) = (f.degree(0) as usize + 1, f.exponent(0, variable) as usize);
    let threaded = f.term_count() >= PARALLEL_TERMS;

    // For each image, each factor, and each power of the variable, a polynomial in variable 0.
    let mut images: Vec<Vec<Vec<Dense<F>>>> = Vec::with_capacity(count);
    while images.len() < count {
        let batch = if images.is_empty() { 1 } else { BATCH.min(count - images.len()) };
        let starts = parts.iter_mut().map(|part| part.take(batch, budget)).collect::<Result<Vec<_>>>()?;
        let prepare = |k: usize, image: &[F::Element]| {
            let starts: Vec<Dense<F>> = starts.iter().map(|images| Dense::new(field, images[k].clone())).collect();
            Bivariate::new(image.chunks(length).map(<[_]>::to_vec).collect(), leading_power, center, &starts, budget)
        };
        let wholes = whole.take(batch, budget)?;
        if images.is_empty() {
            let Some(mut first) = prepare(0, &wholes[0])? else { return Ok(Outcome::BadLuck) };
            match first.partition(budget)? {
                None => return Ok(Outcome::BadLuck),
                Some(classes) if classes.len() < factors.len() => return Ok(Outcome::Merge(classes)),
                Some(_) => images.push(first.factors(budget)?),
            }
            continue;
        }
        let lift = |(k, image): (usize, &Vec<F::Element>)| {
            prepare(k, image)?.map(|mut image| image.factors(budget)).transpose()
        };
        let lifted = parallel::try_map(wholes.iter().enumerate(), threaded, lift)?;
        let Some(lifted) = lifted.into_iter().collect::<Option<Vec<_>>>() else { return Ok(Outcome::BadLuck) };
        images.extend(lifted);
    }

    let interpolate = |(k, supports): (usize, &Vec<Support<F>>)| {
        let mut builder = Builder::new(field, f.variables());
        for (support, power) in
            supports.iter().flat_map(|support| (0..images[0][k].len()).rev().map(move |power| (support, power)))
        {
            let values: Vec<_> = images[..support.monomials.len()]
                .iter()
                .map(|image| image[k][power].coefficient(support.degree()))
                .collect();
            if values.iter().any(|value| !field.is_zero(value)) {
                for (mut exponents, c) in support.monomials.iter().cloned().zip(support.solve(&values, budget)?) {
                    exponents[variable] = power as u64;
                    builder.push(&exponents, c);
                }
            }
        }
        let factor = builder.finish();
        Ok(monic(&factor.shifted_down(&factor.low_degrees())))
    };
    Ok(Outcome::Lifted(parallel::try_map(supports.iter().enumerate(), threaded, interpolate)?))
}
