//! Chinese remaindering.
//!
//! [`Crt`] lifts many residue vectors for one list of word primes, up a product tree (von zur Gathen and Gerhard,
//! "Modern Computer Algebra", 10.3). Each lift costs O(M(k) log k) for `k` primes.

use bombelli_engine::number::limbs;
use bombelli_engine::{Budget, Integer, Result};
use smallvec::SmallVec;

use crate::{Field, Ring, WordField};

/// Up to this many primes are combined by one flat sum of limbs.
const LEAF_PRIMES: usize = 48;

/// A plan for lifting residues modulo distinct word primes.
#[derive(Debug)]
pub struct Crt {
    fields: Vec<WordField>,
    /// For each prime p, the inverse of `modulus/p` modulo p.
    inverses: Vec<u64>,
    tree: Tree,
}

#[derive(Debug)]
struct Tree {
    product: Integer,
    below: Below,
}

#[derive(Debug)]
enum Below {
    /// The limbs of `product/p` for each prime p, and those of `-product` in two's complement with a limb to spare.
    Leaf {
        cofactors: Vec<Vec<u64>>,
        negated: Vec<u64>,
    },
    Halves(Box<[Tree; 2]>),
}

impl Crt {
    /// Prepares for these primes.
    pub fn new(fields: &[WordField]) -> Self {
        let tree = Tree::new(fields);
        let mut inverses = Vec::with_capacity(fields.len());
        tree.invert_cofactors(&Integer::ONE, fields, &mut inverses);
        Self { fields: fields.to_vec(), inverses, tree }
    }

    /// The product of the primes.
    pub fn modulus(&self) -> &Integer {
        &self.tree.product
    }

    /// The integer from 0 to `modulus - 1` with these residues, one for each prime.
    pub fn lift(&self, residues: impl IntoIterator<Item = u64>) -> Integer {
        let near_zero = self.lift_near_zero(residues);
        if near_zero.is_negative() { near_zero + self.modulus() } else { near_zero }
    }

    /// An integer with these residues that is hardly above half the modulus in absolute value. Floats give the multiple
    /// of the modulus to take away, which spares a long division.
    fn lift_near_zero(&self, residues: impl IntoIterator<Item = u64>) -> Integer {
        let scale = |((residue, inverse), field): ((u64, &u64), &WordField)| field.mul(&residue, inverse);
        let scaled: SmallVec<[u64; LEAF_PRIMES]> =
            residues.into_iter().zip(&self.inverses).zip(&self.fields).map(scale).collect();
        let multiple: f64 = scaled.iter().zip(&self.fields).map(|(&s, field)| s as f64 / field.modulus() as f64).sum();
        self.tree.combine(&scaled, (multiple + 0.5) as u64)
    }

    /// The integer of least absolute value with these residues.
    pub fn lift_symmetric(&self, residues: impl IntoIterator<Item = u64>) -> Integer {
        if let [field] = self.fields[..] {
            return field.symmetric(residues.into_iter().next().unwrap_or(0));
        }
        let near_zero = self.lift_near_zero(residues);
        if near_zero.bits() + 1 < self.modulus().bits() { near_zero } else { near_zero.mod_symmetric(self.modulus()) }
    }
}

impl Tree {
    fn new(fields: &[WordField]) -> Self {
        if fields.len() > LEAF_PRIMES {
            let (left, right) = fields.split_at(fields.len() / 2);
            let halves = [Self::new(left), Self::new(right)];
            return Self { product: &halves[0].product * &halves[1].product, below: Below::Halves(Box::new(halves)) };
        }
        let product: Integer = fields.iter().map(Ring::characteristic).product();
        let cofactors = fields.iter().map(|field| (&product / field.characteristic()).limbs().collect()).collect();
        let mut negated: Vec<u64> = product.limbs().chain([0]).collect();
        limbs::negate(&mut negated);
        Self { product, below: Below::Leaf { cofactors, negated } }
    }

    /// `outside` is congruent, modulo this product, to the product of all other primes.
    fn invert_cofactors(&self, outside: &Integer, fields: &[WordField], inverses: &mut Vec<u64>) {
        match &self.below {
            Below::Leaf { cofactors, .. } => inverses.extend(fields.iter().zip(cofactors).map(|(field, cofactor)| {
                let cofactor = field.integer(&Integer::from_limbs(false, cofactor));
                field.inverse(&field.mul(&field.integer(outside), &cofactor))
            })),
            Below::Halves(halves) => {
                let (left, right) = fields.split_at(fields.len() / 2);
                halves[0].invert_cofactors(&(outside * &halves[1].product % &halves[0].product), left, inverses);
                halves[1].invert_cofactors(&(outside * &halves[0].product % &halves[1].product), right, inverses);
            }
        }
    }

    /// The sum of `scaled[k]*product/p[k]`, less a multiple of the product.
    fn combine(&self, scaled: &[u64], multiple: u64) -> Integer {
        match &self.below {
            Below::Leaf { cofactors, negated } => {
                let sum = &mut [0; LEAF_PRIMES + 1][..negated.len()];
                limbs::add_product(sum, negated, multiple);
                for (&factor, cofactor) in scaled.iter().zip(cofactors) {
                    let carry = limbs::add_product(sum, cofactor, factor);
                    limbs::add_word(&mut sum[cofactor.len()..], carry);
                }
                let is_negative = sum[sum.len() - 1] >> 63 == 1;
                if is_negative {
                    limbs::negate(sum);
                }
                Integer::from_limbs(is_negative, sum)
            }
            Below::Halves(halves) => {
                let (left, right) = scaled.split_at(scaled.len() / 2);
                halves[0].combine(left, multiple) * &halves[1].product
                    + halves[1].combine(right, 0) * &halves[0].product
            }
        }
    }
}

/// The least `x >= 0` that has each residue modulo its positive modulus, if there is one. The moduli may share factors.
pub fn solve_congruences(congruences: &[(Integer, Integer)], budget: &Budget) -> Result<Option<Integer>> {
    let (mut x, mut period) = (Integer::ZERO, Integer::ONE);
    for (residue, modulus) in congruences {
        budget.spend(period.bits() + modulus.bits())?;
        let bezout = period.xgcd(modulus);
        let Some(gap) = (residue - &x).div_exact(&bezout.gcd) else { return Ok(None) };
        let growth = modulus / &bezout.gcd;
        x += (gap * bezout.s).mod_floor(&growth) * &period;
        period *= growth;
    }
    Ok(Some(x))
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;
    use crate::prime::RandomPrimes;

    #[test]
    fn residues_lift_to_their_number() {
        let mut random = Random::seeded_by("crt");
        for count in [1, 2, LEAF_PRIMES, LEAF_PRIMES + 1, 5 * LEAF_PRIMES] {
            let fields: Vec<WordField> = RandomPrimes::new(64, random.clone()).take(count).collect();
            let n = random.integer(63 * count as u64 - 1);
            let crt = Crt::new(&fields);
            assert_eq!(crt.lift_symmetric(fields.iter().map(|field| field.integer(&n))), n);
            let congruences: Vec<_> = fields.iter().map(|field| (n.clone(), field.characteristic())).collect();
            assert_eq!(solve_congruences(&congruences, &Budget::default()), Ok(Some(n.mod_floor(crt.modulus()))));
        }
    }
}
