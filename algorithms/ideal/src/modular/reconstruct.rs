//! Vectors of fractions from their residues modulo more and more primes.
//!
//! The entries of a vector share a denominator, and neighbouring vectors share most of theirs. So the denominator
//! found so far is multiplied into the residues, after which nearly every entry is a small integer that needs only
//! Chinese remaindering. Rational reconstruction (Wang, 1981) runs where the denominator has to grow.

use bombelli_arith::prime::RandomPrimes;
use bombelli_arith::{Crt, Ring, WordField};
use bombelli_engine::{Budget, Integer, Result};

use crate::ground::Scaled;
use crate::parallel;

/// A fraction is believed when it leaves this many bits of the modulus unused.
const MARGIN_BITS: u64 = 28;
/// Entries are lifted in runs that grow to this length, so that a failure is seen early.
const LONGEST_RUN: usize = 1024;

/// Vectors modulo one prime.
pub type Image = Vec<Vec<u64>>;

/// The vectors whose residues `image` gives, starting from a `known` image. `image` gives `None` for an unlucky prime.
///
/// The result agrees with `witness`, which has no other part in it. It is `None` if it cannot, or if most primes are
/// refused: then the images at hand are the unlucky ones.
pub fn reconstruct(
    known: (WordField, Image),
    witness: (WordField, Image),
    primes: &mut RandomPrimes,
    image: &(dyn Fn(&WordField) -> Result<Option<Image>> + Sync),
    budget: &Budget,
) -> Result<Option<Vec<Scaled<Integer>>>> {
    let mut residues = Residues { fields: Vec::new(), vectors: vec![Vec::new(); known.1.len()] };
    residues.push(known.0, &known.1, 0);
    let entries: usize = known.1.iter().map(Vec::len).sum();
    let (mut lifted, mut refused, mut image_steps): (Vec<Scaled<Integer>>, _, _) = (Vec::new(), 0, 0);
    while lifted.len() < known.1.len() {
        let count = residues.fields.len();
        budget.report("primes", &[("primes", count as u64), ("lifted", lifted.len() as u64)]);
        budget.reserve(8.0 * entries as f64 * count as f64, "a result over Q")?;
        let fields: Vec<WordField> = primes.take((count / 16 * 2).max(2)).collect();
        // Images are gathered a few at a time, since they take more room than their stored form.
        for fields in fields.chunks(64) {
            let before = budget.spent();
            let images = parallel::try_map(fields.len(), image_steps * fields.len() as u64, &|k| image(&fields[k]))?;
            image_steps = (budget.spent() - before) / fields.len() as u64;
            for (field, image) in fields.iter().zip(images) {
                image.map_or_else(|| refused += 1, |image| residues.push(*field, &image, lifted.len()));
            }
        }
        if refused > residues.fields.len() {
            return Ok(None);
        }
        let lifter = Lifter::new(&residues.fields, budget)?;
        while let Some(vector) = residues.vectors.get_mut(lifted.len()) {
            let Some(scaled) = lifter.lift(vector, lifted.last().map(|previous| &previous.denominator))? else { break };
            let (field, expected) = (&witness.0, &witness.1[lifted.len()]);
            let denominator = field.integer(&scaled.denominator);
            if scaled.numerators.iter().zip(expected).any(|(n, c)| field.integer(n) != field.mul(c, &denominator)) {
                return Ok(None);
            }
            *vector = Vec::new();
            lifted.push(scaled);
        }
    }
    Ok(Some(lifted))
}

struct Residues {
    fields: Vec<WordField>,
    /// For each vector that is still to be lifted, its image modulo each prime.
    vectors: Vec<Vec<Vec<u32>>>,
}

impl Residues {
    fn push(&mut self, field: WordField, image: &Image, lifted: usize) {
        self.fields.push(field);
        for (vector, residues) in self.vectors.iter_mut().zip(image).skip(lifted) {
            vector.push(residues.iter().map(|&residue| residue as u32).collect());
        }
    }
}

struct Lifter<'a> {
    fields: &'a [WordField],
    crt: Crt,
    /// The bits that a numerator and its denominator may have together.
    room: u64,
    /// The steps for one product of numbers as long as the modulus.
    product_steps: u64,
    budget: &'a Budget,
}

impl<'a> Lifter<'a> {
    fn new(fields: &'a [WordField], budget: &'a Budget) -> Result<Self> {
        let count = fields.len() as u64;
        let product_steps = 128 + count * (8 + count.min(512) / 2);
        budget.spend(8 * product_steps + 256 * count)?;
        let crt = Crt::new(fields);
        Ok(Self { fields, room: crt.modulus().bits() - MARGIN_BITS - 1, crt, product_steps, budget })
    }

    /// The vector with these images, if the primes suffice. Its denominator may have much in common with `hint`.
    fn lift(&self, images: &[Vec<u32>], hint: Option<&Integer>) -> Result<Option<Scaled<Integer>>> {
        if let Some(hint) = hint.filter(|hint| !hint.is_one())
            && let Some(scaled) = self.lift_over(images, hint.clone())?
        {
            return Ok(Some(scaled));
        }
        self.lift_over(images, Integer::ONE)
    }

    fn lift_over(&self, images: &[Vec<u32>], mut denominator: Integer) -> Result<Option<Scaled<Integer>>> {
        let (length, modulus) = (images[0].len(), self.crt.modulus());
        let mut numerators: Vec<Integer> = Vec::with_capacity(length);
        // Where the denominator grew, and by which factor.
        let mut growth: Vec<(usize, Integer)> = Vec::new();
        let residues = |n: &Integer| self.fields.iter().map(|field| field.integer(n)).collect::<Vec<u64>>();
        let mut factors = residues(&denominator);
        while numerators.len() < length {
            let first = numerators.len();
            let run = first.clamp(1, LONGEST_RUN).min(length - first);
            let values = parallel::try_map(run, run as u64 * self.product_steps, &|k| {
                self.budget.spend(self.product_steps)?;
                let scaled = self.fields.iter().zip(images).zip(&factors);
                Ok(self.crt.lift_symmetric(scaled.map(|((field, image), d)| field.mul(&image[first + k].into(), d))))
            })?;
            let mut extra = Integer::ONE;
            for mut value in values {
                if !extra.is_one() {
                    value = (value * &extra).mod_symmetric(modulus);
                }
                if value.bits() > self.room {
                    let Some((numerator, factor)) = self.fraction(&value)? else { return Ok(None) };
                    extra *= &factor;
                    growth.push((numerators.len(), factor));
                    value = numerator;
                }
                numerators.push(value);
            }
            if !extra.is_one() {
                self.fields.iter().zip(&mut factors).for_each(|(field, d)| *d = field.mul(d, &field.integer(&extra)));
                denominator *= extra;
            }
        }
        let mut factor = Integer::ONE;
        for (position, numerator) in numerators.iter_mut().enumerate().rev() {
            if !factor.is_one() {
                *numerator *= &factor;
            }
            if let Some((_, grown)) = growth.pop_if(|(at, _)| *at == position) {
                factor *= grown;
            }
        }
        self.in_lowest_terms(numerators, denominator).map(Some)
    }

    /// A short fraction with this residue. Small denominators are the likeliest, and the quickest to rule out.
    fn fraction(&self, residue: &Integer) -> Result<Option<(Integer, Integer)>> {
        for share in [16, 4, 2] {
            self.budget.spend(32 * self.product_steps / share)?;
            let bits = self.room / share;
            let [numerators, denominators] = [self.room - bits, bits].map(|bits| Integer::ONE << bits);
            if let Some(fraction) = residue.rational_reconstruct(self.crt.modulus(), &numerators, &denominators) {
                return Ok(Some(fraction));
            }
        }
        Ok(None)
    }

    fn in_lowest_terms(&self, mut numerators: Vec<Integer>, denominator: Integer) -> Result<Scaled<Integer>> {
        let steps = self.product_steps * numerators.len() as u64 / 2;
        self.budget.spend(steps + 16 * self.product_steps)?;
        // The last entries tend to need the whole denominator, so the gcd soon falls to its final value.
        let shrink = |content: Integer, n| if content.is_one() { content } else { content.gcd(n) };
        let content = numerators.iter().rev().fold(denominator.clone(), shrink);
        if !content.is_one() {
            parallel::for_each(&mut numerators, steps, &|n| *n = &*n / &content);
        }
        Ok(Scaled { numerators, denominator: denominator / content })
    }
}
