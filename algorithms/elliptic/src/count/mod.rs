//! The number of points over a field of `q` elements, which is `q + 1 - t` for the trace `t` of Frobenius.
//!
//! Each algorithm proves that `t` is among some candidates. Points of the curve and of its twist then refute all the
//! others, which is possible for `q > 49` (Cremona and Sutherland, "On a theorem of Mestre and Schoof", 2010).

mod atkin;
mod clues;
mod elkies;
mod lift;
mod schoof;
mod sea;
mod search;
mod special;

use bombelli_arith::Flat;
use bombelli_engine::{Budget, Error, HashSet, Integer, Random, Result};

use crate::curve::Curve;
use crate::group::Group;
use crate::{cm, subfield};

/// Up to this many elements, points cannot tell all traces apart, and each pair of coordinates is tried.
const MAX_ENUMERATED: u64 = 49;
/// Up to this many bits in `q`, the search alone is faster than any preparation for it.
const SEARCH_BITS: u64 = 36;

/// An algorithm that counts points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CountMethod {
    /// Baby and giant steps in the interval of Hasse.
    Generic,
    /// The action of Frobenius on all points of each small prime order.
    Schoof,
    /// Its action on the subgroups of each small prime order.
    Sea,
}

impl<F: Flat> Curve<F> {
    /// The number of points. Without a method it is kept for later calls.
    pub fn count(&self, method: Option<CountMethod>, budget: &Budget) -> Result<Integer> {
        if let (None, Some(known)) = (method, self.order.get()) {
            return Ok(known.clone());
        }
        let count = self.field.order() + Integer::ONE - self.shortened().trace(method, budget)?;
        Ok(self.order.get_or_init(|| count).clone())
    }

    fn trace(&self, method: Option<CountMethod>, budget: &Budget) -> Result<Integer> {
        let (p, q) = (self.field.characteristic(), self.field.order());
        let (j, degree) = (self.scalar(&self.j_invariant(budget)?), subfield::degree(&self.field));
        let candidates = match method {
            _ if q <= MAX_ENUMERATED.into() => Vec::new(),
            Some(CountMethod::Generic) => search::traces(self, &[], budget)?,
            Some(CountMethod::Schoof) => search::traces(self, &schoof::clues(self, budget)?, budget)?,
            None if q.bits() <= SEARCH_BITS => search::traces(self, &[], budget)?,
            _ if j.is_zero() || (&j - 1728).is_zero() => special::with_automorphisms(&p, degree, j.is_zero(), budget)?,
            Some(CountMethod::Sea) => search::traces(self, &sea::clues(self, budget)?, budget)?,
            None => self.fastest_traces(&j.value, degree, budget)?,
        };
        self.trace_among(candidates, budget)
    }

    /// Candidates for the trace over a large field of this degree, for a j-invariant that is neither 0 nor 1728.
    fn fastest_traces(&self, j: &F::Element, degree: usize, budget: &Budget) -> Result<Vec<Integer>> {
        let (p, q) = (self.field.characteristic(), self.field.order());
        if let Some(discriminant) = cm::rational_discriminant(&self.field, j) {
            return special::with_discriminant(&p, degree, &discriminant, budget);
        }
        Ok(match subfield::minimal_polynomial(&self.field, j, budget)? {
            minimal if minimal.degree() < degree => special::from_subfield(&p, degree, &minimal, budget)?,
            minimal if lift::is_faster(&p, degree) => lift::traces(&p, &minimal, budget)?,
            _ if q.bits() > 64 && self.is_supersingular(budget)? => special::supersingular(&p, &q),
            _ => search::traces(self, &sea::clues(self, budget)?, budget)?,
        })
    }

    /// The trace, which is one of the candidates.
    pub fn trace_among(&self, mut candidates: Vec<Integer>, budget: &Budget) -> Result<Integer> {
        let (q, mut random) = (self.field.order(), Random::seeded_by(&self.a));
        if q <= MAX_ENUMERATED.into() {
            return Ok(q - Integer::from(self.affine_points()));
        }
        candidates.retain(|t| t * t <= &q << 2);
        candidates.sort();
        candidates.dedup();
        let mut twist = None;
        for round in 0u64.. {
            if round == 1 {
                twist = Some(self.twist(budget)?);
            }
            let (curve, sign) = twist.as_ref().filter(|_| round % 2 == 1).map_or((self, 1), |twist| (twist, -1));
            let point = Some(curve.random_point(&mut random, budget)?);
            let image = curve.multiple(&((&q + Integer::ONE) * Integer::from(sign)), &point, budget)?;
            for t in std::mem::take(&mut candidates) {
                if curve.multiple(&t, &point, budget)? == image {
                    candidates.push(t);
                }
            }
            if candidates.len() <= 1 {
                break;
            }
        }
        candidates.pop().ok_or_else(|| Error::domain("no number of points fits the curve, so its modulus is no prime"))
    }

    fn affine_points(&self) -> usize {
        let (mut elements, mut random) = (HashSet::default(), Random::seeded_by("elements"));
        while Integer::from(elements.len()) < self.field.order() {
            elements.insert(self.field.random(&mut random));
        }
        let (f, [linear, cubic]) = (&self.field, self.sides());
        let above = |x| {
            let (linear, cubic) = (linear.evaluate(x), cubic.evaluate(x));
            elements.iter().filter(|y| f.mul(y, &f.add(y, &linear)) == cubic).count()
        };
        elements.iter().map(above).sum()
    }
}

#[cfg(test)]
mod tests {
    use bombelli_arith::prime::primes_from;
    use bombelli_arith::{FiniteField, Ring, WideField, WordField};

    use super::*;
    use crate::testing::{extension, for_each_field, random_curve};

    const METHODS: [Option<CountMethod>; 4] =
        [None, Some(CountMethod::Generic), Some(CountMethod::Schoof), Some(CountMethod::Sea)];

    fn trace<F: Flat>(curve: &Curve<F>, method: Option<CountMethod>) -> Integer {
        curve.shortened().trace(method, &Budget::default()).unwrap()
    }

    fn check<F: Flat>(field: &F, random: &mut Random) {
        let curve = random_curve(field, random);
        let expected = field.order() - Integer::from(curve.affine_points());
        METHODS.into_iter().for_each(|method| assert_eq!(trace(&curve, method), expected, "{method:?} {curve:?}"));
        assert_eq!(trace(&curve.twist(&Budget::default()).unwrap(), None), -expected);
    }

    #[test]
    fn every_method_agrees_with_trying_all_coordinates() {
        for_each_field!(check);
    }

    #[test]
    fn groups_that_are_far_from_cyclic_are_counted() {
        for p in [53, 101, 229, 241] {
            for curve in (1..13).flat_map(|c| [[c, 0], [0, c]]).map(|[a, b]| Curve::short(&WordField::new(p), a, b)) {
                let expected = Integer::from(p) - Integer::from(curve.affine_points());
                METHODS.into_iter().for_each(|method| assert_eq!(trace(&curve, method), expected));
            }
        }
    }

    #[test]
    fn the_fastest_method_agrees_with_the_search() {
        let random = &mut Random::seeded_by("fastest");
        for bits in [37, 45, 58] {
            let curve = random_curve(&WordField::new(primes_from(1 << bits).next().unwrap()), random);
            assert_eq!(trace(&curve, None), trace(&curve, Some(CountMethod::Generic)));
        }
        for (p, degree) in [(2, 41), (2, 42), (3, 25), (3, 26), (5, 18), (13, 11), (1009, 4), (1_000_003, 2)] {
            let field = extension(p, degree);
            let (a, zero, q) = (field.random_unit(random), field.zero(), field.order());
            let mut curves = vec![random_curve(&field, random).a];
            for used in [[2, 3], [3, 3], [4, 4]] {
                curves.push(std::array::from_fn(|k| if used.contains(&k) { a.clone() } else { zero.clone() }));
            }
            // The norm to the subfield of index 2.
            let j = q.root_exact(2).map(|root| field.pow(&a, &(root + Integer::ONE)));
            curves.extend(j.map(|j| Curve::with_j_invariant(&field, &j).a));
            for curve in curves.into_iter().flat_map(|a| Curve::checked(&field, a, &Budget::default())) {
                assert_eq!(trace(&curve, None), trace(&curve, Some(CountMethod::Generic)), "{curve:?}");
            }
        }
    }

    #[test]
    fn a_standard_curve_has_its_published_order() {
        let number = |text: &str| text.parse::<Integer>().unwrap();
        let field = WideField::prime(&number("4451685225093714772084598273548427"));
        let [a, b] = ["-3", "2061118396808653202902996166388514"].map(|text| field.integer(&number(text)));
        let count = Curve::short(&field, a, b).count(None, &Budget::default());
        assert_eq!(count, Ok(number("4451685225093714776491891542548933")));
    }
}
