//! Sparse gcds from univariate images along a geometric progression.
//!
//! The first image finds the monomials of the gcd or of a cofactor, whichever has the fewest (Hu and Monagan, "A fast
//! parallel sparse polynomial GCD algorithm", 2016). Images at further primes assume the same monomials (Zippel,
//! "Probabilistic algorithms for sparse polynomials", 1979). With at most `t` of them for each power of variable 0,
//! the cost is O(t) passes over the inputs, whatever the number of variables.

use bombelli_arith::dense::Recurrence;
use bombelli_arith::{Dense, FiniteField};
use bombelli_engine::{Budget, Random, Result, parallel};

use super::PARALLEL_TERMS;
use super::modular::{Image, Target};
use crate::modular::{Kronecker, Progression, Support, random_point};
use crate::{Builder, Polynomial};

const TARGETS: [Target; 3] = [Target::Gcd, Target::Cofactor(0), Target::Cofactor(1)];
/// A recurrence is trusted when it has predicted this many values.
const CONFIRMATIONS: usize = 2;
/// From this many univariate gcds, threads share them.
const PARALLEL_IMAGES: usize = 32;

/// The images of both inputs, turned into images of targets.
struct Sampler<F: FiniteField> {
    field: F,
    progressions: Vec<Progression<F>>,
    degree: Option<usize>,
}

impl<F: FiniteField> Sampler<F> {
    fn new(
        [a, b]: [&Polynomial<F>; 2],
        points: [&[F::Element]; 2],
        degree: Option<usize>,
        budget: &Budget,
    ) -> Result<Self> {
        let threaded = a.term_count().min(b.term_count()) >= PARALLEL_TERMS;
        let progressions = parallel::try_map([a, b], threaded, |f| Progression::new(f, &[0], points, budget))?;
        Ok(Self { field: a.ring().clone(), progressions, degree })
    }

    /// The coefficients of each target at each of the next points, unless the degree of the gcd varies.
    #[allow(clippy::type_complexity)]
    fn take(&mut self, targets: &[Target], count: usize, budget: &Budget) -> Result<Option<Vec<Vec<Vec<F::Element>>>>> {
        let pairs: Vec<_> = self.progressions[0]
            .take(count, budget)?
            .into_iter()
            .zip(self.progressions[1].take(count, budget)?)
            .collect();
        let solve = |(a, b)| {
            let inputs = [a, b].map(|values| Dense::new(&self.field, values));
            let gcd = inputs[0].gcd(&inputs[1], budget)?;
            let target = |target: &Target| match *target {
                Target::Gcd => Ok(gcd.scaled(&inputs[0].leading()).into_coefficients()),
                Target::Cofactor(k) => inputs[k].div(&gcd, budget).map(Dense::into_coefficients),
            };
            Ok((gcd.degree(), targets.iter().map(target).collect::<Result<Vec<_>>>()?))
        };
        let solved = parallel::try_map(pairs, count >= PARALLEL_IMAGES, solve)?;
        let mut by_target = vec![Vec::new(); targets.len()];
        for (degree, images) in solved {
            if *self.degree.get_or_insert(degree) != degree {
                return Ok(None);
            }
            by_target.iter_mut().zip(images).for_each(|(list, image)| list.push(image));
        }
        Ok(Some(by_target))
    }
}

/// The images of one target so far, and the recurrences of its coefficients, which are worked on one at a time.
struct Candidate<F: FiniteField> {
    images: Vec<Vec<F::Element>>,
    finished: Vec<(usize, Recurrence<F>)>,
    current: (usize, Recurrence<F>),
}

impl<F: FiniteField> Candidate<F> {
    /// Feeds the recurrences, and says whether all are finished.
    fn advance(&mut self, field: &F, budget: &Budget) -> Result<bool> {
        while self.current.0 < self.images[0].len() {
            let (degree, recurrence) = &mut self.current;
            while recurrence.confirmations() < CONFIRMATIONS {
                let Some(image) = self.images.get(recurrence.members().len()) else { return Ok(false) };
                recurrence.push(image.get(*degree).cloned().unwrap_or_else(|| field.zero()), budget)?;
            }
            let (is_zero, next) = (recurrence.members().len() == CONFIRMATIONS, (*degree + 1, Recurrence::new(field)));
            self.finished.extend(Some(std::mem::replace(&mut self.current, next)).filter(|_| !is_zero));
        }
        Ok(true)
    }
}

pub fn image<F: FiniteField>(
    inputs: [&Polynomial<F>; 2],
    random: &mut Random,
    budget: &Budget,
) -> Result<Option<Image<F>>> {
    let ([a, b], field) = (inputs, inputs[0].ring());
    // The second cofactor comes with the gcd's leading monomial, which divides that of the first input.
    let bounds: Vec<u64> =
        a.degrees().iter().zip(b.degrees()).zip(a.exponents(0)).map(|((&m, n), lead)| m.max(n + lead)).collect();
    let kronecker = Kronecker::new(field, &bounds, random);
    let mut sampler = Sampler::new(inputs, [&kronecker.start, &kronecker.ratio], None, budget)?;
    let mut candidates =
        TARGETS.map(|_| Candidate { images: Vec::new(), finished: Vec::new(), current: (0, Recurrence::new(field)) });
    let winner = 'sampling: loop {
        let taken = candidates[0].images.len();
        let Some(images) = sampler.take(&TARGETS, if taken == 0 { 1 } else { 3 + taken / 8 }, budget)? else {
            return Ok(None);
        };
        if sampler.degree == Some(0) {
            return Ok(Some(Image {
                target: Target::Gcd,
                degree: 0,
                polynomial: Polynomial::one(field, a.variables()),
            }));
        }
        for (position, (candidate, images)) in candidates.iter_mut().zip(images).enumerate() {
            candidate.images.extend(images);
            if candidate.advance(field, budget)? {
                break 'sampling position;
            }
        }
    };
    let (target, degree) = (TARGETS[winner], sampler.degree);
    let rerun = |start: &[F::Element], count| {
        let images = Sampler::new(inputs, [start, &kronecker.ratio], degree, budget)?.take(&[target], count, budget)?;
        Ok(images.and_then(|mut images| images.pop()))
    };
    let Some(terms) = kronecker.terms(&candidates[winner].finished, rerun, budget)? else { return Ok(None) };
    let mut builder = Builder::new(field, a.variables());
    terms.into_iter().for_each(|(exponents, c)| builder.push(&exponents, c));
    Ok(degree.map(|degree| Image { target, degree, polynomial: builder.finish() }))
}

/// The image with the monomials of an earlier one, unless one more point shows that they are not all.
pub fn image_like<F: FiniteField>(
    inputs: [&Polynomial<F>; 2],
    earlier: &Image<F>,
    random: &mut Random,
    budget: &Budget,
) -> Result<Option<Image<F>>> {
    let (field, n) = (inputs[0].ring(), inputs[0].variables());
    let [start, ratio] = [(); 2].map(|()| random_point(field, n, 1, random));
    let Some(supports) = Support::all(&earlier.polynomial, field, [&start, &ratio], budget)? else { return Ok(None) };
    let count = supports.iter().map(|support| support.monomials.len()).max().unwrap_or(0) + 1;
    let mut sampler = Sampler::new(inputs, [&start, &ratio], Some(earlier.degree), budget)?;
    let Some(images) = sampler.take(&[earlier.target], count, budget)?.and_then(|mut images| images.pop()) else {
        return Ok(None);
    };
    let mut builder = Builder::new(field, n);
    for support in &supports {
        let at = |image: &Vec<F::Element>| image.get(support.degree()).cloned().unwrap_or_else(|| field.zero());
        let coefficients = support.solve(&images.iter().map(at).collect::<Vec<_>>(), budget)?;
        support.monomials.iter().zip(coefficients).for_each(|(exponents, c)| builder.push(exponents, c));
    }
    let polynomial = builder.finish();
    let last: Vec<_> = start
        .iter()
        .zip(&ratio)
        .map(|(s, r)| field.mul(s, &field.pow(r, &(count - 1).into())))
        .enumerate()
        .skip(1)
        .collect();
    let holds = polynomial.evaluate(&last, budget)?.to_dense(0, budget)?.coefficients() == images[count - 1];
    Ok(holds.then_some(Image { target: earlier.target, degree: earlier.degree, polynomial }))
}
