//! Results over Q from their images modulo word primes.

mod basis;
mod certify;
mod reconstruct;

use std::hash::Hash;

use bombelli_arith::prime::RandomPrimes;
use bombelli_arith::{Integers, Ring, WordField};
use bombelli_engine::{Budget, Integer, Random, Result};
use bombelli_polynomial::{Coefficients, Polynomial};

pub use basis::basis;
pub use certify::{homogenized, proved_basis};
pub use reconstruct::{Image, reconstruct};

use crate::f4::{self, Narrow};
use crate::ground::{Job, Outcome};
use crate::parallel;
use crate::quotient::random_element;

/// The primes for the vector kernel, drawn at random by `input`.
pub fn primes_for(input: &(impl Hash + ?Sized)) -> RandomPrimes {
    RandomPrimes::new(Narrow::BITS, Random::seeded_by(input))
}

/// Polynomials of characteristic 0 modulo a prime, unless an adjoined root has no value there.
pub fn image<R: Coefficients>(
    members: &[Polynomial<R>],
    field: &WordField,
    budget: &Budget,
) -> Result<Option<Vec<Polynomial<WordField>>>> {
    let (all, mut root) = (members[0].variables(), Vec::new());
    if let Some(minimal) = members[0].ring().defining_polynomial() {
        let Some(&value) = minimal.reduce(field).roots(budget)?.first() else { return Ok(None) };
        root.push((all, value));
    }
    let kept: Vec<usize> = (0..all).collect();
    let reduce = |f: Polynomial<Integers>| Ok(f.reduce(field).evaluate(&root, budget)?.restricted(&kept));
    members.iter().map(|f| reduce(R::written(f).0)).collect::<Result<_>>().map(Some)
}

/// The polynomials in so many first variables alone, with random values for the others.
pub fn specialized<R: Coefficients>(
    polynomials: &[Polynomial<R>],
    variables: usize,
    random: &mut Random,
    budget: &Budget,
) -> Result<Vec<Polynomial<R>>> {
    let (ring, kept) = (polynomials[0].ring(), (0..variables).collect::<Vec<_>>());
    let point: Vec<_> =
        (variables..polynomials[0].variables()).map(|k| (k, random_element(ring, 1 << 30, random))).collect();
    polynomials.iter().map(|f| Ok(f.evaluate(&point, budget)?.restricted(&kept))).collect()
}

/// The tails of the monic images of these lists of coefficients, unless the prime divides a leading coefficient.
pub fn monic_tails(polynomials: &[&[Integer]], field: &WordField, budget: &Budget) -> Result<Option<Image>> {
    let mut tails = Vec::with_capacity(polynomials.len());
    for f in polynomials {
        budget.spend(256 + f.iter().map(|c| 8 + c.bits() / 16).sum::<u64>())?;
        let residues: Vec<u64> = f.iter().map(|c| field.integer(c)).collect();
        if residues[0] == 0 {
            return Ok(None);
        }
        tails.push(f4::monic_tail(field, &residues));
    }
    Ok(Some(tails))
}

/// The outcome of `job` over Q. Two primes must agree on its shape, and a prime that gives another one is dropped.
pub fn run<J: Job>(job: &J, polynomials: &[&[Integer]], budget: &Budget) -> Result<Outcome<J::Shape, Integer>> {
    let mut primes = primes_for(polynomials);
    let image = |field: &WordField| {
        monic_tails(polynomials, field, budget)?.map(|tails| job.run(field, tails, budget)).transpose()
    };
    loop {
        let fields = [primes.draw(), primes.draw()];
        let steps = polynomials.iter().map(|f| 64 * f.len() as u64).sum();
        let mut images = parallel::try_map(2, steps, &|k| image(&fields[k]))?.into_iter().flatten();
        let (Some((shape, known)), Some((other, witness))) = (images.next(), images.next()) else { continue };
        let same_shape = |field: &WordField| Ok(image(field)?.filter(|(own, _)| *own == shape).map(|(_, image)| image));
        if shape == other
            && let Some(vectors) =
                reconstruct((fields[0], known), (fields[1], witness), &mut primes, &same_shape, budget)?
        {
            return Ok((shape, vectors));
        }
    }
}
