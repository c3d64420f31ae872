//! Modular gcds: over a finite field from univariate images, and in characteristic 0 from images modulo primes (Brown,
//! 1971; for number fields Encarnación, "Computing GCDs of polynomials over algebraic number fields", 1995).
//!
//! After a [`Grading`], the first input has a monomial as its leading coefficient in variable 0. Then no image of the
//! gcd has a lower degree than the gcd itself, so a common divisor of that degree is proved to be the greatest. Bad
//! luck costs another round, never a wrong answer.

use bombelli_arith::prime::RandomPrimes;
use bombelli_arith::{FiniteField, Flat, Integers, Ring};
use bombelli_engine::{Budget, Random, Result, parallel};

use super::{Gcd, PARALLEL_TERMS, brown, sparse};
use crate::modular::{Embedding, Enlarged, Grading, Lift, Preference, Reducible, extension_degree, keeps_leading_term};
use crate::{Coefficients, Polynomial};

/// Brown's method is taken when at least one in so many monomials within the degrees occurs.
const DENSITY: f64 = 8.0;
/// The first extension field is chosen for no more terms than this.
const HOPEFUL_TERMS: f64 = 4000.0;

/// Which of the three unknown polynomials an image is of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Gcd,
    Cofactor(usize),
}

/// The gcd or a cofactor, up to a constant and a monomial.
pub struct Image<R: Ring> {
    pub target: Target,
    /// The degree of the gcd in variable 0.
    pub degree: usize,
    pub polynomial: Polynomial<R>,
}

impl<R: Ring> Image<R> {
    fn with<S: Ring>(&self, polynomial: Polynomial<S>) -> Image<S> {
        Image { target: self.target, degree: self.degree, polynomial }
    }
}

pub fn is_dense<R: Ring>(f: &&Polynomial<R>) -> bool {
    f.degrees().iter().map(|&degree| degree as f64 + 1.0).product::<f64>() <= DENSITY * f.term_count() as f64 + 100.0
}

/// A monic image, or `None` for bad luck. `earlier` is one at another prime, whose monomials are likely the same.
fn image<F: FiniteField>(
    inputs: [&Polynomial<F>; 2],
    earlier: Option<&Image<F>>,
    random: &mut Random,
    budget: &Budget,
) -> Result<Option<Image<F>>> {
    let found = match earlier {
        _ if inputs[0].variables() == 1 => brown::image(inputs, random, budget)?,
        Some(earlier) if earlier.target != Target::Gcd || !inputs.iter().all(is_dense) => {
            sparse::image_like(inputs, earlier, random, budget)?
        }
        _ if inputs.iter().all(is_dense) => brown::image(inputs, random, budget)?,
        _ => sparse::image(inputs, random, budget)?,
    };
    Ok(found.and_then(|image| Some(image.with(image.polynomial.divided(&image.polynomial.leading_coefficient())?))))
}

/// Two inputs, and the same after the grading, with the one that it was made for first.
struct Problem<'a, R: Ring> {
    inputs: [&'a Polynomial<R>; 2],
    graded: [Polynomial<R>; 2],
    first: usize,
    grading: Grading,
}

impl<'a, R: Coefficients> Problem<'a, R> {
    fn new(a: &'a Polynomial<R>, b: &'a Polynomial<R>, budget: &Budget) -> Result<Self> {
        let (grading, first) = Grading::find(&[a, b], Preference::High, false, budget)?;
        let threaded = a.term_count().min(b.term_count()) >= PARALLEL_TERMS;
        let graded = parallel::try_map([first, 1 - first], threaded, |k| grading.forward([a, b][k]))?;
        let graded = [graded[0].clone(), graded[1].clone()];
        Ok(Self { inputs: [a, b], graded, first, grading })
    }

    /// The gcd with its cofactors, if `image` leads to a common divisor of the degree that it claims.
    fn confirm(&self, image: &Image<R>, budget: &Budget) -> Result<Option<Gcd<R>>> {
        let ([a, b], found) = (self.inputs, self.grading.backward(&image.polynomial)?.normalized());
        let degree = image.polynomial.degree(0) - image.polynomial.low_degrees()[0];
        match image.target {
            Target::Gcd if degree == image.degree as u64 => Gcd::confirm(found, a, b, budget),
            Target::Cofactor(k) if degree + image.degree as u64 == self.graded[k].degree(0) => {
                let own = k ^ self.first;
                let Some(gcd) = self.inputs[own].div_exact(&found, budget)? else { return Ok(None) };
                let Some(other) = self.inputs[1 - own].div_exact(&gcd, budget)? else { return Ok(None) };
                Ok(Some(Gcd { gcd, cofactors: if own == 0 { [found, other] } else { [other, found] } }))
            }
            _ => Ok(None),
        }
    }
}

/// Like [`image`], in an extension.
fn in_extension<F: Ring, E: FiniteField>(
    inputs: [&Polynomial<F>; 2],
    embedding: &Embedding<F, E>,
    random: &mut Random,
    budget: &Budget,
) -> Result<Option<Image<F>>> {
    let found = image(inputs.map(|f| embedding.embed(f)).each_ref(), None, random, budget)?;
    Ok(found.and_then(|found| Some(found.with(embedding.project(&found.polynomial)?))))
}

pub fn over_finite_field<F: Flat + Coefficients>(
    a: &Polynomial<F>,
    b: &Polynomial<F>,
    budget: &Budget,
) -> Result<Gcd<F>> {
    let (problem, mut random, mut round) = (Problem::new(a, b, budget)?, Random::seeded_by(&(a, b)), 0);
    let (inputs, highest) = (problem.graded.each_ref(), a.degrees().into_iter().chain(b.degrees()).max().unwrap_or(0));
    let (points, terms) = (highest as f64, a.term_count().min(b.term_count()) as f64);
    loop {
        // Sparse interpolation wants its monomials to have distinct values. They often do in a smaller field than is
        // safe, and a try there is cheap if it spares an extension, or lets a table serve as one.
        let is_hopeful = round == 0 && extension_degree(a.ring(), 16.0 * points, 0) == 1;
        let terms = if round == 0 { terms.min(HOPEFUL_TERMS) } else { terms };
        let draws = if is_hopeful || inputs.iter().all(is_dense) { points } else { terms + 16.0 * points };
        let field = match a.variables() {
            1 => Enlarged::Itself,
            _ => Enlarged::new(inputs[0], extension_degree(a.ring(), draws, round), &mut random, budget)?,
        };
        let found = match field {
            Enlarged::Itself => image(inputs, None, &mut random, budget)?,
            Enlarged::Table(embedding) => in_extension(inputs, &embedding, &mut random, budget)?,
            Enlarged::Wide(embedding) => in_extension(inputs, &embedding, &mut random, budget)?,
        };
        if let Some(gcd) = found.map(|image| problem.confirm(&image, budget)).transpose()?.flatten() {
            return Ok(gcd);
        }
        round += 1;
    }
}

pub fn over_integers(a: &Polynomial<Integers>, b: &Polynomial<Integers>, budget: &Budget) -> Result<Gcd<Integers>> {
    if a.variables() > 1 {
        return by_primes(a, b, budget);
    }
    let (gcd, cofactors) = a.to_dense(0, budget)?.gcd_with_cofactors(&b.to_dense(0, budget)?, budget)?;
    let sparse = |f| Polynomial::from_dense(f, 1, 0);
    Ok(Gcd { gcd: sparse(&gcd), cofactors: cofactors.each_ref().map(sparse) })
}

pub fn by_primes<R: Reducible>(a: &Polynomial<R>, b: &Polynomial<R>, budget: &Budget) -> Result<Gcd<R>> {
    let (problem, mut random) = (Problem::new(a, b, budget)?, Random::seeded_by(&(a, b)));
    let written = problem.graded.each_ref().map(|f| R::written(f).0);
    let leading = written.each_ref().map(Polynomial::leading_coefficient);
    let mut primes = RandomPrimes::new(RandomPrimes::VECTOR_BITS, random.clone());
    let (mut lift, mut earlier) = (Lift::default(), None::<Image<R::Residue>>);
    'primes: loop {
        let (prime, mut images) = (primes.draw(), Vec::new());
        for field in a.ring().residue_fields(&prime, budget)? {
            let [x, y] = [field.read(&written[0], budget)?, field.read(&written[1], budget)?];
            if !keeps_leading_term(&x, &problem.graded[0]) || !keeps_leading_term(&y, &problem.graded[1]) {
                continue 'primes;
            }
            let like_earlier = |image: &Image<R::Residue>| {
                earlier.as_ref().is_none_or(|e| (e.target, e.degree) == (image.target, image.degree))
            };
            let Some(found) = image([&x, &y], earlier.as_ref(), &mut random, budget)?.filter(like_earlier) else {
                (lift, earlier) = (Lift::default(), None);
                continue 'primes;
            };
            if found.degree == 0 {
                return Ok(Gcd::coprime(a, b));
            }
            images.push(found.polynomial.clone());
            earlier = Some(found);
        }
        let Some(shape) = earlier.as_ref().filter(|_| !images.is_empty()) else { continue };
        let scale = match shape.target {
            Target::Gcd => leading[0].gcd(&leading[1]),
            Target::Cofactor(k) => leading[k].clone(),
        };
        if let Some(guess) = lift.push(prime, R::join(&prime, &images, budget)?, &scale, budget)? {
            if let Some(gcd) = problem.confirm(&shape.with(a.ring().read(&guess, budget)?), budget)? {
                return Ok(gcd);
            }
            if lift.is_stuck() {
                (lift, earlier) = (Lift::default(), None);
            }
        }
    }
}
