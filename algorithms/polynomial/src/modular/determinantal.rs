//! Resultants and determinants by evaluation and interpolation modulo primes (Collins, "The calculation of multivariate
//! polynomial resultants", 1971).
//!
//! Degrees and coefficients are bounded beforehand, so the result is proved. All variables become powers of one, and
//! the cost is that of one scalar problem for each monomial within the degrees and each prime.

use bombelli_arith::prime::RandomPrimes;
use bombelli_arith::{Crt, Dense, FiniteField, Integers, Ring, WordField};
use bombelli_engine::{Budget, HashMap, Integer, Random, Result, parallel};

use super::monomial_values;
use crate::{Builder, Polynomial};

/// The points that are solved together, on vectors.
const BLOCK: usize = 256;
/// What interpolating and lifting cost for each point and prime.
const POINT_STEPS: f64 = 300.0;
/// With fewer steps than this in all, threads cost more than they save.
const PARALLEL_STEPS: f64 = 2e5;

/// From this many entries, the methods that exploit sparsity are not tried on a dense problem.
const DENSE_ENTRIES: usize = 12;

/// Solves the scalar problems for the values of each entry at some points.
pub type Kernel = Box<dyn Fn(&WordField, Vec<Vec<u64>>, &Budget) -> Result<Vec<u64>> + Sync>;

/// An integer polynomial that is a polynomial function of some entries.
pub struct Determinantal {
    pub entries: Vec<Polynomial<Integers>>,
    /// A bound on its degree in each variable.
    pub degrees: Vec<u64>,
    /// A bound on the bits of its coefficients.
    pub bits: f64,
    /// If not 0, it is needed only modulo this prime.
    pub characteristic: Integer,
    pub kernel: Kernel,
    /// What the kernel costs for each point.
    pub kernel_steps: f64,
}

impl Determinantal {
    /// Hadamard's bound, in bits, on the share of a row with these entries in the coefficients of a determinant.
    pub fn row_bits(row: &[Polynomial<Integers>]) -> f64 {
        let norms: Vec<Integer> = row.iter().map(|f| f.coefficients().iter().map(Integer::abs).sum()).collect();
        Integers.dot(&norms, &norms).log2().max(0.0) / 2.0 + 1e-6
    }

    fn points(&self) -> f64 {
        self.degrees.iter().map(|&degree| degree as f64 + 1.0).product()
    }

    /// The characteristic, if it has enough points of its own.
    fn own_prime(&self) -> Option<WordField> {
        self.characteristic.to_u64().filter(|&p| p as f64 > self.points() + 2.0).map(WordField::new)
    }

    fn prime_count(&self) -> f64 {
        self.own_prime().map_or(((self.bits + 2.0) / f64::from(RandomPrimes::VECTOR_BITS - 1)).ceil(), |_| 1.0)
    }

    /// The estimated steps.
    pub fn cost(&self) -> f64 {
        let terms: usize = self.entries.iter().map(Polynomial::term_count).sum();
        self.prime_count()
            * (self.points() * (self.kernel_steps + terms as f64 / 2.0 + POINT_STEPS) + 20_000.0 + 100.0 * terms as f64)
    }

    /// Whether the points fit in memory.
    pub fn fits(&self, budget: &Budget) -> bool {
        budget.reserve(self.points() * (16.0 * self.prime_count() + 400.0), "interpolation").is_ok()
    }

    /// Whether there are many entries, most of them not 0, in at most one variable. Then nothing else is faster.
    pub fn is_dense(&self) -> bool {
        let terms: usize = self.entries.iter().map(Polynomial::term_count).sum();
        self.degrees.iter().filter(|&&degree| degree > 0).count() <= 1
            && self.entries.len() >= DENSE_ENTRIES
            && 2 * terms >= self.entries.len()
            && self.points() <= 4.0 * (terms * self.entries.len()) as f64
    }

    pub fn solve(&self, budget: &Budget) -> Result<Polynomial<Integers>> {
        let primes: Vec<WordField> = match self.own_prime() {
            Some(prime) => vec![prime],
            None => {
                let supply = RandomPrimes::new(RandomPrimes::VECTOR_BITS, Random::seeded_by(&self.degrees));
                supply
                    .take(self.prime_count() as usize)
                    .map(|prime| budget.spend(10_000).map(|()| prime))
                    .collect::<Result<_>>()?
            }
        };
        let threaded = self.cost() >= PARALLEL_STEPS;
        let images = parallel::try_map(&primes, threaded, |prime| self.image(prime, threaded, budget))?;
        let (crt, mut builder, mut exponents) =
            (Crt::new(&primes), Builder::new(&Integers, self.degrees.len()), self.degrees.clone());
        for slot in
            (0..self.points() as usize).rev().filter(|&slot| images.iter().any(|image| image.coefficient(slot) != 0))
        {
            budget.spend(64 + (primes.len() as u64).pow(2))?;
            let mut rest = slot as u64;
            for (exponent, degree) in exponents.iter_mut().zip(&self.degrees).rev() {
                (*exponent, rest) = (rest % (degree + 1), rest / (degree + 1));
            }
            builder.push(&exponents, crt.lift_symmetric(images.iter().map(|image| image.coefficient(slot))));
        }
        Ok(builder.finish())
    }

    fn image(&self, field: &WordField, threaded: bool, budget: &Budget) -> Result<Dense<WordField>> {
        let (count, mut random) = (self.points() as usize, Random::seeded_by(&field.modulus()));
        budget.spend(self.entries.iter().flat_map(Polynomial::coefficients).map(|c| 4 * Integers.weight(c)).sum())?;
        if count == 1 {
            let values = self.entries.iter().map(|entry| vec![field.integer(&entry.leading_coefficient())]);
            return Ok(Dense::new(field, (self.kernel)(field, values.collect(), budget)?));
        }
        let ratio = loop {
            budget.spend(4 * count as u64)?;
            let ratio = field.random_unit(&mut random);
            if !field.powers(&ratio, count + 1)[1..].contains(&1) {
                break ratio;
            }
        };
        let mut point = vec![ratio; self.degrees.len()];
        for k in (1..point.len()).rev() {
            point[k - 1] = field.pow(&point[k], &(self.degrees[k] + 1).into());
        }
        // Each term is a coefficient and the value of its monomial. Equal monomials share their powers.
        let (mut terms, mut powers) = (Vec::new(), HashMap::default());
        for entry in &self.entries {
            let nodes = monomial_values(entry, field, &point, budget)?;
            nodes
                .iter()
                .for_each(|&node| _ = powers.entry(node).or_insert_with(|| field.powers(&node, BLOCK.min(count))));
            terms.push(entry.coefficients().iter().map(|c| field.integer(c)).zip(nodes).collect::<Vec<_>>());
        }
        let block = |first: usize| {
            let offsets: HashMap<u64, u64> =
                powers.keys().map(|node| (*node, field.pow(node, &first.into()))).collect();
            let values = |terms: &Vec<(u64, u64)>| {
                let mut values = vec![0; BLOCK.min(count - first)];
                budget.spend((terms.len() * (16 + values.len() / 2)) as u64)?;
                terms
                    .iter()
                    .for_each(|(c, node)| field.add_scaled(&mut values, &powers[node], &field.mul(c, &offsets[node])));
                Ok(values)
            };
            (self.kernel)(field, terms.iter().map(values).collect::<Result<_>>()?, budget)
        };
        let blocks = parallel::try_map((0..count).step_by(BLOCK), threaded, block)?;
        Dense::interpolate_geometric(field, &ratio, &blocks.concat(), budget)
    }
}
