//! Discrete logarithms on curves over finite fields.
//!
//! The Weil pairing decides whether there is one. Pohlig and Hellman ("An improved algorithm for computing logarithms
//! over GF(p)", 1978) reduce it to groups of prime order, and the answer is checked.

mod anomalous;
mod generic;
mod mov;

use bombelli_arith::{Flat, solve_congruences};
use bombelli_engine::{Budget, Error, Integer, Result};

use crate::curve::{Curve, Point};
use crate::group::Group;
use crate::torsion::expand;

/// An algorithm for logarithms in a subgroup of prime order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LogMethod {
    /// Pollard's rho on the curve.
    Generic,
    /// Pollard's rho in the finite field that a pairing maps the subgroup into.
    Mov,
}

/// The logarithm of a multiple of one point of prime order.
type Solver<'a, F> = Box<dyn Fn(&Point<F>) -> Result<Integer> + 'a>;

impl<F: Flat> Curve<F> {
    /// The least `k >= 0` with `q = k*p`, if there is one.
    pub fn log(
        &self,
        p: &Point<F>,
        q: &Point<F>,
        method: Option<LogMethod>,
        budget: &Budget,
    ) -> Result<Option<Integer>> {
        let factors = self.factored_order_of(p, budget)?;
        let (order, times) = (expand(&factors), |n: &Integer, p: &Point<F>| self.multiple(n, p, budget));
        if times(&order, q)?.is_some() || !self.field.is_one(&self.weil_pairing(p, q, &order, budget)?) {
            return Ok(None);
        }
        let mut congruences = Vec::new();
        // The largest prime is the likeliest to be refused, so it comes first.
        for (prime, exponent) in factors.iter().rev() {
            let solve = self.solver(times(&(&order / prime), p)?, prime, method, budget)?;
            let (mut known, mut modulus) = (Integer::ZERO, Integer::ONE);
            for _ in 0..*exponent {
                let rest = self.add(q, &times(&-&known, p)?, budget)?;
                known += solve(&times(&(&order / &modulus / prime), &rest)?)? * &modulus;
                modulus *= prime;
            }
            congruences.push((known, modulus));
        }
        match solve_congruences(&congruences, budget)? {
            Some(k) if times(&k, p)? == *q => Ok(Some(k)),
            _ => Err(Error::domain("the logarithm fails its check, so a number that passed for a prime is none")),
        }
    }

    fn solver<'a>(
        &'a self,
        base: Point<F>,
        prime: &'a Integer,
        method: Option<LogMethod>,
        budget: &'a Budget,
    ) -> Result<Solver<'a, F>> {
        match method {
            Some(LogMethod::Mov) => mov::solver(self, base, prime, budget),
            None if *prime == self.field.characteristic() && *prime > 3.into() => anomalous::solver(self, base, budget),
            _ => Ok(Box::new(move |target| generic::log(self, &base, target, prime, budget))),
        }
    }
}

#[cfg(test)]
mod tests {
    use bombelli_arith::WordField;
    use bombelli_engine::{ErrorKind, Random};

    use super::*;
    use crate::testing::{for_each_field, random_curve};

    fn check<F: Flat>(field: &F, random: &mut Random) {
        let (budget, curve) = (&Budget::default(), random_curve(field, random));
        let [p, q] = [(); 2].map(|()| Some(curve.random_point(random, budget).unwrap()));
        let multiples = curve.progression(&p, 1100, budget).unwrap();
        for q in [q, multiples[random.below(1100) as usize].clone()] {
            let expected = Ok(multiples.iter().position(|multiple| *multiple == q).map(Integer::from));
            assert_eq!(curve.log(&p, &q, None, budget), expected);
            assert_eq!(curve.log(&p, &q, Some(LogMethod::Generic), budget), expected);
        }
    }

    #[test]
    fn logarithms_are_places_among_the_multiples() {
        for_each_field!(check);
    }

    #[test]
    fn each_method_finds_a_planted_logarithm_where_it_applies() {
        let (budget, random) = (&Budget::default(), &mut Random::seeded_by("planted"));
        // The first has 4*16777331 points and the embedding degree 2. The second has as many points as its field.
        for (modulus, a, b, embeds) in [(67_109_323, 1, 0, true), (189_493_153, 37_193_789, 156_985_858, false)] {
            let curve = Curve::short(&WordField::new(modulus), a, b);
            let (p, k) = (Some(curve.random_point(random, budget).unwrap()), random.natural(23));
            let log = |method| {
                curve.log(&p, &curve.multiple(&k, &p, budget).unwrap(), method, budget).map_err(|error| error.kind())
            };
            assert_eq!([log(None), log(Some(LogMethod::Generic))], [Ok(Some(k.clone())), Ok(Some(k.clone()))]);
            assert_eq!(log(Some(LogMethod::Mov)), if embeds { Ok(Some(k.clone())) } else { Err(ErrorKind::Domain) });
        }
    }
}
