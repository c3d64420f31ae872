//! Finds smooth values of the polynomials `((a*x + b)^2 - n)/a` that share one `a`.
//!
//! With `s` primes in `a` there are `2^(s - 1)` choices of `b`. In Gray's order each differs from the last in one term,
//! so the roots modulo each prime move by one addition.

use bombelli_engine::simd::Isa;
use bombelli_engine::{Budget, Integer, Result};

use super::base::Base;
use crate::{Field, Ring, WordField};

/// Smaller primes are not sieved: they take the most time and tell the least.
const SIEVED_FROM: u32 = 40;
/// A value may keep one prime up to this multiple of the largest in the base.
const LARGE_PRIME_FACTOR: u64 = 64;
/// The bits that the primes which are not sieved, and values below the largest, are allowed to account for.
const SLACK_BITS: f64 = 13.0;

/// `root^2` is, modulo the number, a product of primes of the base and of `large_prime`, or of its square in a pair.
#[derive(Debug)]
pub struct Relation {
    pub root: Integer,
    pub negative: bool,
    /// Positions in the base, with repeats.
    pub factors: Vec<u32>,
    pub large_prime: u64,
}

impl Relation {
    /// The product with a relation that has the same large prime.
    pub fn paired(mut self, other: &Self) -> Self {
        self.factors.extend(&other.factors);
        Self { root: self.root * &other.root, negative: self.negative != other.negative, ..self }
    }
}

/// One polynomial of a family.
struct Polynomial<'a> {
    base: &'a Base,
    family: &'a [usize],
    a: Integer,
    b: Integer,
    /// The first two places in the interval where each prime divides the value.
    places: [Vec<u32>; 2],
}

pub fn find(base: &Base, family: &[usize], budget: &Budget) -> Result<Vec<Relation>> {
    let a: Integer = family.iter().map(|&k| Integer::from(base.primes[k])).product();
    let term = |&k: &usize| {
        let (field, others) = (WordField::new(base.primes[k].into()), &a / Integer::from(base.primes[k]));
        &others * Integer::from(field.mul(&base.roots[k].into(), &field.inverse(&field.integer(&others))))
    };
    let terms: Vec<Integer> = family.iter().map(term).collect();
    let (mut places, mut moves) = ([Vec::new(), Vec::new()], vec![Vec::new(); terms.len()]);
    budget.spend(base.primes.len() as u64 * (64 + 16 * terms.len() as u64))?;
    for (&p, &root) in base.primes.iter().zip(&base.roots) {
        let field = WordField::new(p.into());
        // For a prime of `a` the places mean nothing, and they only add a little noise.
        let (inverse, mut center) = (field.divide(&1, &field.integer(&a)).unwrap_or(0), u64::from(base.radius % p));
        for (term, moves) in terms.iter().zip(&mut moves) {
            let share = field.mul(&field.integer(term), &inverse);
            center = field.sub(&center, &share);
            moves.push(field.add(&share, &share) as u32);
        }
        let offset = field.mul(&root.into(), &inverse);
        places[0].push(field.add(&center, &offset) as u32);
        places[1].push(field.sub(&center, &offset) as u32);
    }
    let mut polynomial = Polynomial { base, family, b: terms.iter().cloned().sum(), a, places };
    let (mut sums, mut relations) = (vec![0; 2 * base.radius as usize + 1], Vec::new());
    for count in 0..1usize << (terms.len() - 1) {
        if count > 0 {
            let k = count.trailing_zeros() as usize;
            polynomial.flip(&terms[k], &moves[k], count >> (k + 1) & 1 == 0);
        }
        budget.spend(sums.len() as u64 + 4 * base.primes.len() as u64)?;
        polynomial.sieve(&mut sums);
        for (block, sums) in sums.as_chunks::<64>().0.iter().enumerate() {
            if sums.iter().fold(0, |any, sum| any | sum) >= 128 {
                let candidates = (0..64).filter(|&k| sums[k] >= 128);
                relations.extend(candidates.filter_map(|k| polynomial.relation((64 * block + k) as u32)));
            }
        }
    }
    Ok(relations)
}

impl Polynomial<'_> {
    /// Changes the sign of one term of `b`, which `was_added`.
    fn flip(&mut self, term: &Integer, moves: &[u32], was_added: bool) {
        self.b += term * Integer::from(if was_added { -2 } else { 2 });
        for places in &mut self.places {
            for ((place, &step), &p) in places.iter_mut().zip(moves).zip(&self.base.primes) {
                let moved = *place + if was_added { step } else { p - step };
                *place = moved.min(moved.wrapping_sub(p));
            }
        }
    }

    fn large_prime_bound(&self) -> u64 {
        LARGE_PRIME_FACTOR * u64::from(self.base.primes[self.base.primes.len() - 1])
    }

    /// Sums the logarithms of the primes that divide each value, from a start that brings a candidate to 128. The last
    /// sum takes what falls outside, which spares a branch that cannot be predicted.
    fn sieve(&self, sums: &mut [u8]) {
        let (Base { multiple, primes, radius, .. }, length) = (self.base, sums.len() - 1);
        let largest = (multiple.log2() - 1.0) / 2.0 + f64::from(*radius).log2();
        sums.fill(128u8.saturating_sub((largest - (self.large_prime_bound() as f64).log2() - SLACK_BITS) as u8));
        let first = primes.partition_point(|&p| p < SIEVED_FROM);
        for ((&p, &x), &y) in primes[first..].iter().zip(&self.places[0][first..]).zip(&self.places[1][first..]) {
            let (logarithm, step) = ((p + p / 2).ilog2() as u8, p as usize);
            let (mut low, mut high) = (x.min(y) as usize, x.max(y) as usize);
            for _ in 0..length as u32 / p + 1 {
                for place in [&mut low, &mut high] {
                    let sum = &mut sums[(*place).min(length)];
                    (*sum, *place) = (sum.wrapping_add(logarithm), *place + step);
                }
            }
        }
    }

    /// The relation at a place of the interval, if the value there is smooth.
    fn relation(&self, place: u32) -> Option<Relation> {
        let Base { multiple, primes, radius, .. } = self.base;
        let root = &self.a * Integer::from(i64::from(place) - i64::from(*radius)) + &self.b;
        let value = (&root * &root - multiple) / &self.a;
        let mut hits = vec![false; primes.len()];
        let (x, y) = (&self.places[0][..primes.len()], &self.places[1][..primes.len()]);
        // Floats hold these numbers exactly, and their quotients vectorize.
        Isa::best().run(
            #[inline(always)]
            || {
                for k in 0..primes.len() {
                    let [p, x, y] = [primes[k] as i32 as f32, x[k] as i32 as f32, y[k] as i32 as f32];
                    let residue = place as f32 - (place as f32 / p).floor() * p;
                    hits[k] = (residue == x) | (residue == y);
                }
            },
        );
        self.family.iter().chain(&[0]).for_each(|&k| hits[k] = true);
        let (mut rest, mut factors) = (value.abs(), self.family.iter().map(|&k| k as u32).collect::<Vec<_>>());
        for k in (0..primes.len()).filter(|&k| hits[k] && !value.is_zero()) {
            while let Some(quotient) = rest.div_exact(&primes[k].into()) {
                rest = quotient;
                factors.push(k as u32);
            }
        }
        let large_prime = rest.to_u64().filter(|rest| (1..self.large_prime_bound()).contains(rest))?;
        Some(Relation { root, negative: value.is_negative(), factors, large_prime })
    }
}
