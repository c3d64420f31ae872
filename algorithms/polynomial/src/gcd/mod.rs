//! Greatest common divisors of sparse polynomials.

mod brown;
pub(crate) mod heuristic;
pub(crate) mod modular;
mod sparse;
mod subresultant;

use bombelli_arith::{Integers, Ring};
use bombelli_engine::number::gcd_word;
use bombelli_engine::{Budget, Error, Result, parallel, sort_by_key};

use crate::{Coefficients, Exponents, Polynomial};

/// A trial division gets so many steps for each word of the dividend, about what one image of a gcd takes.
const DIVISION_STEPS: u64 = 200;
/// From this many terms, each input is worth a thread.
const PARALLEL_TERMS: usize = 2000;

/// A greatest common divisor, with the quotients of both inputs by it.
#[derive(Clone, Debug, PartialEq)]
pub struct Gcd<R: Ring> {
    /// The gcd.
    pub gcd: Polynomial<R>,
    /// The first input over the gcd, and the second.
    pub cofactors: [Polynomial<R>; 2],
}

impl<R: Ring> Gcd<R> {
    pub(crate) fn map<S: Ring>(&self, change: impl Fn(&Polynomial<R>) -> Polynomial<S>) -> Gcd<S> {
        Gcd { gcd: change(&self.gcd), cofactors: self.cofactors.each_ref().map(change) }
    }

    pub(crate) fn coprime(a: &Polynomial<R>, b: &Polynomial<R>) -> Self {
        Self { gcd: Polynomial::one(a.ring(), a.variables()), cofactors: [a.clone(), b.clone()] }
    }
}

impl<R: Coefficients> Gcd<R> {
    /// The candidate with its cofactors, if it divides both inputs.
    pub(crate) fn confirm(
        gcd: Polynomial<R>,
        a: &Polynomial<R>,
        b: &Polynomial<R>,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let threaded = a.term_count().min(b.term_count()) >= PARALLEL_TERMS;
        let quotients = parallel::try_map([a, b], threaded, |f| f.div_exact(&gcd, budget))?;
        let Ok([Some(first), Some(second)]) = <[_; 2]>::try_from(quotients) else { return Ok(None) };
        Ok(Some(Self { gcd, cofactors: [first, second] }))
    }
}

/// An algorithm for gcds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GcdMethod {
    /// Images at primes and at points, interpolated densely or sparsely.
    Modular,
    /// One gcd of large integers. It is for integer coefficients.
    Heuristic,
    /// The subresultant remainder sequence.
    Subresultant,
}

impl Polynomial<Integers> {
    /// The [gcd](Self::gcd) by a given method, over the integers, where all three apply.
    pub fn integer_gcd_using(&self, other: &Self, method: GcdMethod, budget: &Budget) -> Result<Self> {
        let algorithm = match method {
            GcdMethod::Modular => modular::over_integers,
            GcdMethod::Heuristic => heuristic::gcd,
            GcdMethod::Subresultant => subresultant::gcd,
        };
        Ok(self.gcd_by(other, &algorithm, budget)?.gcd)
    }
}

/// An algorithm for the case that [`Coefficients::gcd`] describes.
type Algorithm<'a, R> = &'a dyn Fn(&Polynomial<R>, &Polynomial<R>, &Budget) -> Result<Gcd<R>>;

impl<R: Coefficients> Polynomial<R> {
    /// The greatest common divisor: [normalized](Self::normalized), and over Z times the gcd of the contents.
    pub fn gcd(&self, other: &Self, budget: &Budget) -> Result<Self> {
        Ok(self.gcd_with_cofactors(other, budget)?.gcd)
    }

    /// The [gcd](Self::gcd) with its cofactors. For two zeros all three are 0.
    #[inline(never)]
    pub fn gcd_with_cofactors(&self, other: &Self, budget: &Budget) -> Result<Gcd<R>> {
        let algorithm = |a: &Self, b: &Self, budget: &Budget| match by_division(a, b, budget)? {
            Some(found) => Ok(found),
            None => R::gcd(a, b, budget),
        };
        self.gcd_by(other, &algorithm, budget)
    }

    /// The [gcd](Self::gcd) by a given method, over a field. The heuristic one is a `domain` error.
    pub fn gcd_using(&self, other: &Self, method: GcdMethod, budget: &Budget) -> Result<Self> {
        match method {
            GcdMethod::Modular => Ok(self.gcd_by(other, &R::gcd, budget)?.gcd),
            GcdMethod::Heuristic => Err(Error::domain("the heuristic gcd is for rational coefficients only")),
            GcdMethod::Subresultant => Ok(self.gcd_by(other, &subresultant::gcd, budget)?.gcd),
        }
    }

    /// The least common multiple: [normalized](Self::normalized), and over Z times the lcm of the contents.
    pub fn lcm(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let multiple = self.mul(&self.gcd_with_cofactors(other, budget)?.cofactors[1], budget)?;
        multiple.gcd(&Self::zero(self.ring(), self.variables()), budget)
    }

    /// The gcd of the coefficients of the powers of `variable`.
    pub fn content_in(&self, variable: usize, budget: &Budget) -> Result<Self> {
        let mut coefficients: Vec<Self> = self.collected(variable).into_iter().map(|(_, c)| c).collect();
        sort_by_key(&mut coefficients, Self::term_count);
        coefficients.iter().try_fold(Self::zero(self.ring(), self.variables()), |gcd, c| gcd.gcd(c, budget))
    }

    /// Takes out constants and monomials, which need no algorithm.
    #[inline(never)]
    pub(crate) fn gcd_by(&self, other: &Self, algorithm: Algorithm<'_, R>, budget: &Budget) -> Result<Gcd<R>> {
        let (ring, inputs) = (self.ring(), [self, other]);
        if self.is_one() || other.is_one() {
            return Ok(Gcd::coprime(self, other));
        }
        budget
            .spend(inputs.iter().map(|f| 100 + 16 * f.term_count() as u64 * ring.max_weight(f.coefficients())).sum())?;
        let [(u, a), (v, b)] = inputs.map(Self::split_unit);
        let lows = [&a, &b].map(|f| if f.is_zero() { &a + &b } else { f.clone() }.low_degrees());
        let low: Exponents = lows[0].iter().zip(&lows[1]).map(|(a, b)| *a.min(b)).collect();
        let (a, b) = (a.shifted_down(&lows[0]), b.shifted_down(&lows[1]));
        let found = if a.is_zero() || b.is_zero() || a == b {
            let cofactor = |f: &Self| if f.is_zero() { f.clone() } else { Self::one(ring, f.variables()) };
            Gcd { cofactors: [cofactor(&a), cofactor(&b)], gcd: if a.is_zero() { b } else { a } }
        } else if a.is_constant() || b.is_constant() {
            Gcd::coprime(&a, &b)
        } else {
            in_fewest_variables(&a, &b, algorithm, budget)?
        };
        if found.gcd.is_zero() {
            return Ok(found);
        }
        let (unit, gcd) = found.gcd.split_unit();
        let content = ring.common_factor(&u, &v);
        let cofactor = |k: usize, constant: &R::Element| {
            let scale = ring.divide(&ring.mul(constant, &unit), &content).expect("the common factor divides");
            found.cofactors[k]
                .scaled(&scale)
                .shifted_up(&lows[k].iter().zip(&low).map(|(a, b)| a - b).collect::<Exponents>())
        };
        Ok(Gcd { gcd: gcd.scaled(&content).shifted_up(&low)?, cofactors: [cofactor(0, &u)?, cofactor(1, &v)?] })
    }
}

/// The gcd, if one input is sparse and soon turns out to be a multiple of the other. Where it is none, that shows within
/// the first few terms.
fn by_division<R: Coefficients>(a: &Polynomial<R>, b: &Polynomial<R>, budget: &Budget) -> Result<Option<Gcd<R>>> {
    let swapped = a.term_count() < b.term_count();
    let (long, short) = if swapped { (b, a) } else { (a, b) };
    let divides = |m: usize, n: usize| short.exponents(m).iter().zip(long.exponents(n)).all(|(&m, n)| m <= n);
    if !divides(0, 0) || !divides(short.term_count() - 1, long.term_count() - 1) || modular::is_dense(&long) {
        return Ok(None);
    }
    let steps = DIVISION_STEPS * long.term_count() as u64 * long.ring().max_weight(long.coefficients());
    Ok(budget.attempt(steps, |budget| long.div_exact(short, budget))?.flatten().map(|quotient| {
        let one = Polynomial::one(a.ring(), a.variables());
        Gcd { gcd: short.clone(), cofactors: if swapped { [one, quotient] } else { [quotient, one] } }
    }))
}

/// Leaves out the variables that do not occur, and divides the exponents of each other one by their gcd.
fn in_fewest_variables<R: Coefficients>(
    a: &Polynomial<R>,
    b: &Polynomial<R>,
    algorithm: Algorithm<'_, R>,
    budget: &Budget,
) -> Result<Gcd<R>> {
    let (in_a, in_b) = (a.occurring(), b.occurring());
    if !in_a.iter().any(|variable| in_b.binary_search(variable).is_ok()) {
        return Ok(Gcd::coprime(a, b));
    }
    let mut strides = vec![0; a.variables()];
    for (exponents, _) in a.terms().chain(b.terms()) {
        strides.iter_mut().zip(exponents).for_each(|(stride, exponent)| *stride = gcd_word(*stride, exponent));
        if strides.iter().all(|&stride| stride == 1) {
            return algorithm(a, b, budget);
        }
    }
    let kept: Vec<usize> = (0..strides.len()).filter(|&variable| strides[variable] > 0).collect();
    let deflate = |f: &Polynomial<R>| {
        f.map_exponents(kept.len(), |old, new| {
            new.iter_mut().zip(&kept).for_each(|(new, &k)| *new = old[k] / strides[k])
        })
    };
    let inflate = |f: &Polynomial<R>| {
        f.map_exponents(a.variables(), |old, new| old.iter().zip(&kept).for_each(|(old, &k)| new[k] = old * strides[k]))
    };
    Ok(algorithm(&deflate(a), &deflate(b), budget)?.map(inflate))
}

#[cfg(test)]
mod tests {
    use bombelli_arith::{Dense, Flat, NumberField, WideField, WordField};
    use bombelli_engine::{Integer, Random};

    use super::*;
    use crate::testing::{random_over, random_polynomial};

    /// The gcd of two multiples of `common` is `common` times the gcd of the multipliers, by subresultants if `small`.
    fn check<R: Coefficients>(ring: &R, shapes: &[(usize, u64, usize)], small: bool) {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("gcd"));
        for &(variables, degree, terms) in shapes {
            for sizes in [[terms, terms, terms], [2, terms, terms], [terms, 2, terms], [terms, terms, 2]] {
                let [x, y, common] = sizes.map(|terms| random_over(ring, variables, degree, terms, &mut random));
                let rest =
                    x.gcd_using(&y, if small { GcdMethod::Subresultant } else { GcdMethod::Modular }, &budget).unwrap();
                let [a, b, expected] = [x, y, rest].map(|f| f.mul(&common, &budget).unwrap());
                let Gcd { gcd, cofactors } = a.gcd_with_cofactors(&b, &budget).unwrap();
                assert_eq!(gcd.normalized(), expected.normalized());
                assert_eq!(cofactors.map(|f| f.mul(&gcd, &budget).unwrap()), [a, b]);
            }
        }
    }

    #[test]
    fn planted_gcds_are_found_over_every_ring() {
        let (small, large) = ([(1, 8, 6), (2, 3, 9), (3, 2, 4)], [(3, 4, 80), (5, 4, 25), (14, 9, 7)]);
        for (shapes, is_small) in [(&small, true), (&large, false)] {
            check(&Integers, shapes, is_small);
            check(&WordField::new(32003), shapes, is_small);
            check(&WideField::prime(&((Integer::ONE << 89) - Integer::ONE)), shapes, is_small);
        }
        for p in [2, 3, 1031] {
            check(&WordField::new(p), &[small, large].concat(), false);
        }
        check(&WordField::extended(&Dense::from_integers(&WordField::new(3), &[1, 0, 1])), &small, true);
        check(
            &NumberField::new(&Dense::from_integers(&Integers, &[5, -1, 0, 3])),
            &[small[0], small[1], (5, 3, 6)],
            false,
        );
    }

    #[test]
    fn the_three_methods_agree_over_the_integers() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("methods"));
        for (variables, degree, bits) in [(1, 6, 3), (1, 6, 200), (2, 3, 2), (2, 2, 90), (3, 1, 4)].repeat(4) {
            let [x, y, common] = [(); 3].map(|()| random_polynomial(variables, degree, 4, bits, &mut random));
            let [a, b] = [x, y].map(|f| f.mul(&common, &budget).unwrap());
            for method in [GcdMethod::Modular, GcdMethod::Heuristic, GcdMethod::Subresultant] {
                assert_eq!(a.integer_gcd_using(&b, method, &budget), a.gcd(&b, &budget), "{method:?}");
            }
        }
    }
}
