//! The factors of a polynomial modulo powers of a well-chosen prime, and true factors as products of them (Zassenhaus,
//! "On Hensel factorization", 1969). Trying all subsets of `r` local factors costs 2^r, which the knapsack avoids.

use bombelli_arith::dense::HenselTree;
use bombelli_arith::prime::primes_from;
use bombelli_arith::{Dense, Integers, Residues, Ring, WordField};
use bombelli_engine::{Budget, Result, sort_by_key};

use super::embedding::{Embedding, SPARE_BITS};

/// The search for a prime starts here: high enough that few primes are unfit, low enough for cheap powers.
const FIRST_PRIME: u64 = 1000;
/// The primes whose patterns of degrees are compared.
const TRIED_PRIMES: usize = 3;

pub struct LocalFactors<E: Embedding> {
    /// Square-free, with integral coefficients and an integer as the leading one.
    pub f: Dense<E::Ring>,
    pub embedding: E,
    prime: WordField,
    tree: HenselTree,
    pub factors: Vec<Dense<Residues>>,
}

impl<E: Embedding> LocalFactors<E> {
    /// The factors at the best of a few primes, or `None` if their degrees prove that `f` is irreducible.
    pub fn new(f: &Dense<E::Ring>, budget: &Budget) -> Result<Option<Self>> {
        let (n, mut tried) = (f.degree(), Vec::new());
        let mut possible = vec![true; n + 1];
        for prime in primes_from(FIRST_PRIME).map(WordField::new) {
            if !possible[1..n.max(1)].contains(&true) {
                return Ok(None);
            } else if tried.len() == TRIED_PRIMES {
                break;
            }
            budget.spend(f.coefficients().iter().map(|c| 4 * f.ring().weight(c)).sum())?;
            let Some(embedding) = E::at(f.ring(), &prime, budget)? else { continue };
            let image = f.map(&prime, |c| prime.integer(&embedding.image(c)));
            if image.degree() < n || !image.is_squarefree(budget)? {
                continue;
            }
            let parts = image.distinct_degree(budget)?;
            let degrees: Vec<usize> =
                parts.iter().flat_map(|(part, degree)| vec![*degree; part.degree() / degree]).collect();
            let mut sums: Vec<bool> = (0..=n).map(|sum| sum == 0).collect();
            degrees.iter().for_each(|&degree| (degree..=n).rev().for_each(|sum| sums[sum] |= sums[sum - degree]));
            possible.iter_mut().zip(sums).for_each(|(possible, sum)| *possible &= sum);
            tried.push((degrees.len(), prime, embedding, parts));
        }
        let (_, prime, embedding, parts) =
            tried.into_iter().min_by_key(|(count, ..)| *count).expect("some primes were tried");
        let (ring, mut factors) = (Residues::new(prime.characteristic()), Vec::new());
        for (part, degree) in parts {
            factors.extend(part.equal_degree(degree, budget)?.iter().map(|factor| factor.map(&ring, |&c| c.into())));
        }
        let tree = HenselTree::new(&factors, budget)?.expect("the image is square-free");
        Ok(Some(Self { f: f.clone(), embedding, prime, tree, factors }))
    }

    pub fn count(&self) -> usize {
        self.factors.len()
    }

    pub fn ring(&self) -> &Residues {
        self.tree.ring()
    }

    /// Lifts to a modulus of at least so many bits.
    pub fn lift(&mut self, bits: f64, budget: &Budget) -> Result<()> {
        let exponent = (bits / (self.prime.modulus() as f64).log2()).ceil() as u64;
        self.embedding
            .raise(&Residues::new(self.prime.characteristic().checked_pow(&exponent.into(), budget)?), budget)?;
        self.tree.lift(&self.f.map(&Integers, |c| self.embedding.image(c)), exponent, budget)?;
        self.factors = self.tree.factors();
        Ok(())
    }

    /// The true factor that these local ones make up, and the quotient of `rest` by it, if the precision shows them.
    #[allow(clippy::type_complexity)]
    fn try_subset(
        &self,
        subset: &[usize],
        rest: &Dense<E::Ring>,
        budget: &Budget,
    ) -> Result<Option<[Dense<E::Ring>; 2]>> {
        let (ring, members) = (self.ring(), subset.iter().map(|&k| &self.factors[k]));
        let leading = ring.integer(&self.embedding.image(&self.f.leading()));
        budget.spend(8 * subset.len() as u64 * ring.weight(&leading).pow(2))?;
        // Nearly every false subset fails on its constant or its second coefficient.
        let constant = members.clone().fold(leading.clone(), |product, g| ring.mul(&product, &g.coefficient(0)));
        let second = members.clone().fold(ring.zero(), |sum, g| ring.add(&sum, &g.coefficient(g.degree() - 1)));
        if self.embedding.preimage(&ring.mul(&second, &leading)).is_none()
            || self.embedding.preimage(&constant).is_none()
        {
            return Ok(None);
        }
        let product = Dense::product(ring, &members.cloned().collect::<Vec<_>>(), budget)?.scaled(&leading);
        let Some(coefficients) = product.coefficients().iter().map(|c| self.embedding.preimage(c)).collect() else {
            return Ok(None);
        };
        let factor = E::normalized(&Dense::new(rest.ring(), coefficients));
        Ok(rest.div_exact(&factor, budget)?.map(|quotient| [factor, quotient]))
    }

    /// The true factors, if each class makes up one. The largest is a quotient, so it needs no precision.
    pub fn try_partition(&self, mut classes: Vec<Vec<usize>>, budget: &Budget) -> Result<Option<Vec<Dense<E::Ring>>>> {
        sort_by_key(&mut classes, |class| class.iter().map(|&k| self.factors[k].degree()).sum::<usize>());
        let (mut factors, mut rest) = (Vec::new(), self.f.clone());
        for class in &classes[..classes.len() - 1] {
            let Some([factor, quotient]) = self.try_subset(class, &rest, budget)? else { return Ok(None) };
            factors.push(factor);
            rest = quotient;
        }
        factors.push(rest);
        Ok(Some(factors))
    }

    /// The true factors, from all subsets by rising size. No factor's coefficient has more than `bits` bits.
    pub fn by_subsets(&mut self, bits: f64, budget: &Budget) -> Result<Vec<Dense<E::Ring>>> {
        self.lift(bits + 2.0 * SPARE_BITS as f64, budget)?;
        let (mut factors, mut rest, mut unused) = (Vec::new(), self.f.clone(), (0..self.count()).collect::<Vec<_>>());
        let mut chosen = vec![0];
        while 2 * chosen.len() <= unused.len() {
            let subset: Vec<usize> = chosen.iter().map(|&position| unused[position]).collect();
            let size = subset.len();
            if let Some([factor, quotient]) = self.try_subset(&subset, &rest, budget)? {
                factors.push(factor);
                unused.retain(|k| !subset.contains(k));
                (rest, chosen) = (quotient, (0..size).collect());
            } else if let Some(place) = (0..size).rfind(|&place| chosen[place] + size - place < unused.len()) {
                let next = chosen[place] + 1;
                chosen.splice(place.., next..next + size - place);
            } else {
                chosen = (0..=size).collect();
            }
        }
        factors.push(rest);
        Ok(factors)
    }
}
