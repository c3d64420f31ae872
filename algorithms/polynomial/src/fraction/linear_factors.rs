//! Sums of fractions whose denominators share known linear factors.
//!
//! In several variables a product of `k` linear forms has exponentially many terms. So those factors are kept as
//! exponents, and multiplied in or divided out one at a time. They are irreducible, so a division settles each gcd.

use bombelli_engine::{Budget, Result};

use super::Fraction;
use crate::{Coefficients, Polynomial};

/// With fewer variables products stay small, and are multiplied faster whole.
const MIN_VARIABLES: usize = 3;
/// With fewer terms in every denominator, there is nothing to gain.
const MIN_TERMS: usize = 16;
/// Each denominator is tried with each factor, so there must be no more factors than this.
const MAX_FACTORS: usize = 200;

/// A fraction whose denominator none of the factors divides, over a product of their powers, in lowest terms.
struct Split<R: Coefficients> {
    rest: Fraction<R>,
    exponents: Vec<u64>,
}

impl<R: Coefficients> Fraction<R> {
    /// Adds the normalized numerator to a list of distinct ones, if it is a sum of degree 1 and the list has room.
    pub(crate) fn note_if_linear(&self, linear: &mut Vec<Polynomial<R>>) {
        let (f, has_room) = (&self.numerator, linear.len() < MAX_FACTORS);
        if has_room
            && f.variables() >= MIN_VARIABLES
            && (2..=f.variables() + 1).contains(&f.term_count())
            && f.total_degree() == 1
        {
            linear.extend(Some(f.normalized()).filter(|f| !linear.contains(f)));
        }
    }

    /// The [sum](Self::sum), where the denominators may have factors on [such a list](Self::note_if_linear).
    pub(crate) fn sum_knowing(
        ring: &R,
        variables: usize,
        members: &[Self],
        linear: &[Polynomial<R>],
        budget: &Budget,
    ) -> Result<Self> {
        let long = members.iter().filter(|member| member.denominator.term_count() >= MIN_TERMS).count();
        if long < 2 || linear.is_empty() {
            return Self::sum(ring, variables, members, budget);
        }
        let mut sums: Vec<Split<R>> =
            members.iter().map(|member| Split::new(member, linear, budget)).collect::<Result<_>>()?;
        while sums.len() > 1 {
            let mut rest = std::mem::take(&mut sums).into_iter();
            while let Some(first) = rest.next() {
                sums.push(rest.by_ref().take(1).try_fold(first, |first, second| first.add(second, linear, budget))?);
            }
        }
        let Split { rest: Self { numerator, denominator }, exponents } = sums.swap_remove(0);
        Self::of_coprime(numerator, times(denominator, linear, &exponents, budget)?)
    }
}

impl<R: Coefficients> Split<R> {
    fn new(fraction: &Fraction<R>, linear: &[Polynomial<R>], budget: &Budget) -> Result<Self> {
        let mut denominator = fraction.denominator.clone();
        let exponents =
            linear.iter().map(|factor| remove(&mut denominator, factor, u64::MAX, budget)).collect::<Result<_>>()?;
        Ok(Self { rest: Fraction::of_coprime(fraction.numerator.clone(), denominator)?, exponents })
    }

    fn add(self, other: Self, linear: &[Polynomial<R>], budget: &Budget) -> Result<Self> {
        let mut exponents: Vec<u64> = self.exponents.iter().zip(&other.exponents).map(|(a, b)| *a.max(b)).collect();
        let widened = |Self { rest, exponents: own }: &Self| {
            let missing: Vec<u64> = exponents.iter().zip(own).map(|(common, own)| common - own).collect();
            let numerator = times(rest.numerator.clone(), linear, &missing, budget)?;
            Ok(Fraction { numerator, denominator: rest.denominator.clone() })
        };
        let mut rest = widened(&self)?.add(&widened(&other)?, budget)?;
        // A factor can cancel only if both denominators had it equally often.
        for k in (0..linear.len()).filter(|&k| self.exponents[k] == other.exponents[k]) {
            exponents[k] -= remove(&mut rest.numerator, &linear[k], exponents[k], budget)?;
        }
        Ok(Self { rest, exponents })
    }
}

/// Divides `f` by `factor` as often as it can, up to `most`, and says how often.
fn remove<R: Coefficients>(f: &mut Polynomial<R>, factor: &Polynomial<R>, most: u64, budget: &Budget) -> Result<u64> {
    for count in 0..most {
        match f.div_exact(factor, budget)? {
            Some(quotient) => *f = quotient,
            None => return Ok(count),
        }
    }
    Ok(most)
}

fn times<R: Coefficients>(
    f: Polynomial<R>,
    linear: &[Polynomial<R>],
    exponents: &[u64],
    budget: &Budget,
) -> Result<Polynomial<R>> {
    linear.iter().zip(exponents).try_fold(f, |f, (factor, &exponent)| f.mul(&factor.pow(exponent, budget)?, budget))
}

#[cfg(test)]
mod tests {
    use bombelli_arith::{Integers, WordField};
    use bombelli_engine::Random;

    use super::*;
    use crate::testing::random_over;

    fn check<R: Coefficients>(ring: &R) {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("linear factors"));
        let x = |k| Polynomial::variable(ring, 4, k);
        let one = Polynomial::one(ring, 4);
        let linear = [(0, 1), (1, 2), (2, 3), (0, 3)].map(|(j, k)| (&(&x(j) - &x(k)) + &one).normalized());
        for _ in 0..4 {
            let mut member = || {
                let [above, below] =
                    [3, 2].map(|terms| &random_over(ring, 4, 1, terms, &mut random) + &x(0).pow(2, &budget).unwrap());
                let exponents = [(); 4].map(|()| 1 + random.below(2));
                Fraction::new(&above, &times(below, &linear, &exponents, &budget).unwrap(), &budget).unwrap()
            };
            let (a, b) = (member(), member());
            let sum = a.add(&b, &budget).unwrap();
            assert_eq!(Fraction::sum_knowing(ring, 4, &[a.clone(), b.clone()], &linear, &budget), Ok(sum.clone()));
            assert_eq!(Fraction::sum_knowing(ring, 4, &[sum.clone(), a.negated()], &linear, &budget), Ok(b.clone()));
            assert!(
                Fraction::sum_knowing(ring, 4, &[a, b, sum.negated()], &linear, &budget)
                    .unwrap()
                    .denominator()
                    .is_one()
            );
        }
    }

    #[test]
    fn sums_agree_with_those_by_gcds() {
        check(&Integers);
        check(&WordField::new(32003));
    }
}
