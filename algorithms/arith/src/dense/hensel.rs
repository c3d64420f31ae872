//! Lifts a factorization modulo a prime to its powers (Zassenhaus, "On Hensel factorization", 1969).
//!
//! The factors are the leaves of a tree whose nodes keep Bézout cofactors, so each step doubles the precision in
//! O(M(n) log r) operations for `r` factors (von zur Gathen and Gerhard, "Modern Computer Algebra", 15.5).

use bombelli_engine::{Budget, Integer, Result, parallel};

use super::{Dense, Modulus};
use crate::{Integers, Residues, Ring};

/// From this many words in a node's product, its two subtrees are worth a task each.
const PARALLEL_WORDS: u64 = 200;

/// Monic factors modulo a power of a prime, whose precision can be raised at any time.
#[derive(Debug)]
pub struct HenselTree {
    prime: Integer,
    exponent: u64,
    /// The cofactors lag one step behind, since the last step never needs them.
    cofactor_exponent: u64,
    root: Node,
}

#[derive(Debug)]
struct Node {
    product: Dense<Residues>,
    /// Two children, each with the inverse of the other modulo itself.
    children: Vec<(Node, Dense<Residues>)>,
}

/// The moduli of one step: what is known, what is gained, and their product.
struct Step {
    known: Integer,
    gained: Residues,
    target: Residues,
    refresh_cofactors: bool,
}

impl HenselTree {
    /// Starts from one or more monic factors modulo a prime, or gives `None` unless they are pairwise coprime.
    pub fn new(factors: &[Dense<Residues>], budget: &Budget) -> Result<Option<Self>> {
        let prime = factors[0].ring().characteristic();
        Ok(Node::new(factors, budget)?.map(|root| Self { prime, exponent: 1, cofactor_exponent: 1, root }))
    }

    /// The ring of the present precision.
    pub fn ring(&self) -> &Residues {
        self.root.product.ring()
    }

    /// The factors, in the order given.
    pub fn factors(&self) -> Vec<Dense<Residues>> {
        let (mut factors, mut pending) = (Vec::new(), vec![&self.root]);
        while let Some(node) = pending.pop() {
            factors.extend(node.children.is_empty().then(|| node.product.clone()));
            pending.extend(node.children.iter().rev().map(|(child, _)| child));
        }
        factors
    }

    /// Lifts to `prime^exponent`, so that the product of the factors is `f` over its leading coefficient, a unit.
    pub fn lift(&mut self, f: &Dense<Integers>, exponent: u64, budget: &Budget) -> Result<()> {
        if exponent <= self.exponent {
            return Ok(());
        }
        let bits = exponent as f64 * self.prime.log2();
        Integer::check_size(bits, budget)?;
        budget.reserve(4.0 * bits * f.length() as f64, "the lifted factors")?;
        self.lift(f, exponent.div_ceil(2), budget)?;
        let gain = exponent - self.exponent;
        let (known, gained) = (self.ring().characteristic(), self.prime.pow(gain));
        let target = Residues::new(&known * &gained);
        // One Newton step doubles what the cofactors know, which must reach what the factors gain.
        while 2 * self.cofactor_exponent < gain {
            self.cofactor_exponent *= 2;
            self.root.refresh_all(&Residues::new(self.prime.pow(self.cofactor_exponent)), budget)?;
        }
        let step =
            Step { known, gained: Residues::new(gained), target, refresh_cofactors: self.cofactor_exponent < gain };
        self.root.lift(f.reduce(&step.target).monic(), &step, budget)?;
        (self.exponent, self.cofactor_exponent) = (exponent, self.cofactor_exponent.max(gain));
        Ok(())
    }
}

impl Node {
    fn new(factors: &[Dense<Residues>], budget: &Budget) -> Result<Option<Self>> {
        if let [factor] = factors {
            return Ok(Some(Self { product: factor.clone(), children: Vec::new() }));
        }
        let (left, right) = factors.split_at(factors.len() / 2);
        let (Some(left), Some(right)) = (Self::new(left, budget)?, Self::new(right, budget)?) else { return Ok(None) };
        let (bezout, product) = (left.product.xgcd(&right.product, budget)?, left.product.mul(&right.product, budget)?);
        Ok(bezout.gcd.is_one().then(|| Self { product, children: vec![(left, bezout.t), (right, bezout.s)] }))
    }

    fn refresh_all(&mut self, ring: &Residues, budget: &Budget) -> Result<()> {
        for side in 0..self.children.len() {
            let modulus = Modulus::new(&self.children[side].0.product.reduce(ring), budget)?;
            let other = self.children[1 - side].0.product.reduce(ring);
            let (child, inverse) = &mut self.children[side];
            *inverse = newton_step(&modulus, &other, &inverse.reduce(ring), budget)?;
            child.refresh_all(ring, budget)?;
        }
        Ok(())
    }

    fn lift(&mut self, product: Dense<Residues>, step: &Step, budget: &Budget) -> Result<()> {
        self.product = product;
        let [first, second] = &mut self.children[..] else { return Ok(()) };
        let factors = [&first.0, &second.0].map(|child| child.product.reduce(&step.target));
        let error = (&self.product - &factors[0].mul(&factors[1], budget)?).map(&step.gained, |c| c / &step.known);
        let correct = |(child, inverse): &mut (Self, Dense<Residues>), side: usize| {
            let modulus = Modulus::new(&factors[side].reduce(&step.gained), budget)?;
            let mut reduced = inverse.reduce(&step.gained);
            if step.refresh_cofactors {
                reduced = newton_step(&modulus, &factors[1 - side].reduce(&step.gained), &reduced, budget)?;
                *inverse = reduced.clone();
            }
            let correction = modulus.mul(&modulus.reduce(&error, budget)?, &reduced, budget)?;
            child.lift(&factors[side] + &correction.map(&step.target, |c| c * &step.known), step, budget)
        };
        let threaded = self.product.length() as u64 * step.target.weight(&Integer::ONE) >= PARALLEL_WORDS;
        parallel::try_map([(first, 0), (second, 1)], threaded, |(child, side)| correct(child, side)).map(drop)
    }
}

/// A twice as precise inverse of `a`.
fn newton_step(
    modulus: &Modulus<Residues>,
    a: &Dense<Residues>,
    inverse: &Dense<Residues>,
    budget: &Budget,
) -> Result<Dense<Residues>> {
    let error = &modulus.mul(&modulus.reduce(a, budget)?, inverse, budget)? - &Dense::one(a.ring());
    Ok(inverse - &modulus.mul(&error, inverse, budget)?)
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;

    #[test]
    fn lifted_factors_multiply_to_the_polynomial() {
        let (budget, mut random, ring) = (Budget::default(), Random::seeded_by("hensel"), Residues::new(2.into()));
        let factors = [&[0, 1][..], &[1, 1, 1], &[1, 1], &[1, 1, 0, 1]].map(|c| Dense::from_integers(&ring, c));
        let noise = Dense::new(&Integers, (0..8).map(|_| random.integer(40) << 1).collect());
        let f = &Dense::product(&ring, &factors, &budget).unwrap().reduce(&Integers) + &noise;
        let mut tree = HenselTree::new(&factors, &budget).unwrap().unwrap();
        for exponent in [1, 2, 3, 37, 38, 76, 300] {
            tree.lift(&f, exponent, &budget).unwrap();
            assert_eq!(*tree.ring().modulus(), Integer::ONE << exponent);
            assert_eq!(Dense::product(tree.ring(), &tree.factors(), &budget), Ok(f.reduce(tree.ring()).monic()));
            assert!(tree.factors().iter().map(|lifted| lifted.reduce(&ring)).eq(factors.clone()));
        }
    }
}
