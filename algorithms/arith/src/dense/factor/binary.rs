//! The irreducible factors of a square-free polynomial over the field of two elements, on packed coefficients.
//!
//! It is Cantor and Zassenhaus's method with one gcd for each block of degrees (von zur Gathen and Gerhard, "Polynomial
//! factorization over F_2", 2002). It costs O(n) products of `n/64` words.

use bombelli_engine::{Budget, Random, Result};

use crate::carryless::{self, Bits, bit, pack};
use crate::{Dense, FiniteField, Flat, Ring, WideField, WordField};

/// The degrees that share one gcd.
const BLOCK: usize = 32;

/// `f` has positive degree, and its field has two elements.
pub fn factor<F: FiniteField>(f: &Dense<F>, budget: &Budget) -> Result<Vec<Dense<F>>> {
    let field = f.ring();
    let packed = pack(&f.coefficients().iter().map(|c| u64::from(!field.is_zero(c))).collect::<Vec<_>>());
    let (mut pending, mut random, mut factors) = (distinct_degree(packed, budget)?, Random::seeded_by(f), Vec::new());
    while let Some((part, each)) = pending.pop() {
        if degree(&part) == each {
            factors.push(unpacked(field, &part));
        } else {
            let factor = proper_factor(&part, each, &mut random, budget)?;
            pending.extend([(carryless::quotient(&part, &factor), each), (factor, each)]);
        }
    }
    Ok(factors)
}

fn degree(f: &[u64]) -> usize {
    carryless::length(f).saturating_sub(1)
}

fn unpacked<F: Ring>(field: &F, f: &[u64]) -> Dense<F> {
    Dense::new(field, (0..=degree(f)).map(|k| if bit(f, k) == 1 { field.one() } else { field.zero() }).collect())
}

/// The remainders modulo a polynomial of positive degree.
struct Remainders {
    ring: WideField,
    modulus: Bits,
}

impl Remainders {
    fn new(modulus: &Bits) -> Self {
        Self { ring: WordField::extended(&unpacked(&WordField::new(2), modulus)), modulus: modulus.clone() }
    }

    fn reduce(&self, f: &[u64]) -> <WideField as Ring>::Element {
        let mut rest = Bits::from_slice(f);
        carryless::divide(&mut rest, &self.modulus, |_| {});
        self.ring.padded(&rest[..carryless::length(&rest).div_ceil(64)])
    }

    /// What a product costs.
    fn steps(&self) -> u64 {
        16 + 3 * (degree(&self.modulus) as u64 / 64 + 1).pow(2)
    }
}

/// The product of the irreducible factors of each degree that occurs.
fn distinct_degree(mut rest: Bits, budget: &Budget) -> Result<Vec<(Bits, usize)>> {
    let (mut parts, mut remainders, mut covered) = (Vec::new(), Remainders::new(&rest), 0);
    let mut power = remainders.reduce(&[2]);
    while 2 * (covered + 1) <= degree(&rest) {
        if degree(&rest) < degree(&remainders.modulus) {
            remainders = Remainders::new(&rest);
            power = remainders.reduce(&power);
        }
        let (ring, x) = (&remainders.ring, remainders.reduce(&[2]));
        let (mut differences, mut product) = (Vec::new(), ring.one());
        for _ in 0..BLOCK.min(degree(&rest) / 2 - covered) {
            budget.spend(3 * remainders.steps())?;
            power = ring.mul(&power, &power);
            differences.push(ring.add(&power, &x));
            product = ring.mul(&product, &differences[differences.len() - 1]);
        }
        let mut found = carryless::gcd(&rest, &product);
        rest = carryless::quotient(&rest, &found);
        for difference in differences {
            covered += 1;
            if degree(&found) > 0 {
                let part = carryless::gcd(&found, &difference);
                found = carryless::quotient(&found, &part);
                parts.extend((degree(&part) > 0).then_some((part, covered)));
            }
        }
    }
    let last = degree(&rest);
    parts.extend((last > 0).then_some((rest, last)));
    Ok(parts)
}

/// For a product of several irreducible polynomials of degree `each`. A trace is 0 modulo about half of them.
fn proper_factor(f: &Bits, each: usize, random: &mut Random, budget: &Budget) -> Result<Bits> {
    let remainders = Remainders::new(f);
    let ring = &remainders.ring;
    loop {
        let a = ring.random(random);
        let step = |sum, _| budget.spend(remainders.steps()).map(|()| ring.add(&ring.mul(&sum, &sum), &a));
        budget.spend(16 * remainders.steps())?;
        let factor = carryless::gcd(f, &(1..each).try_fold(a.clone(), step)?);
        if (1..degree(f)).contains(&degree(&factor)) {
            return Ok(factor);
        }
    }
}
