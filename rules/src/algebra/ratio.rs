//! Rational functions as products of powers, which are multiplied out only where a sum needs it.
//!
//! Machine-made input has few distinct denominators. Keeping them apart makes a common denominator a matter of
//! comparing exponents, and cancelling a matter of trial division, so no gcd is taken on the way.

use bombelli_arith::Integers;
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Error, Integer, Limit, Rational, Result};
use bombelli_polynomial::{Builder, Exponents};
use num_traits::{One, Signed};
use smallvec::{SmallVec, smallvec};

use super::ring::common_measure;
use super::{Poly, Ring};

/// A sum of more fractions than this is added in halves, so that each denominator is multiplied in few times.
const FRACTIONS_AT_ONCE: usize = 6;

/// `unit*monomial*factors`. What has a negative exponent is nowhere 0 on D.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ratio {
    pub unit: Rational,
    pub monomial: SmallVec<[i64; 8]>,
    /// Distinct primitive polynomials with positive leading coefficients, that no generator divides.
    pub factors: Vec<(Poly, i64)>,
}

fn checked(exponent: Option<i64>) -> Result<i64> {
    exponent.filter(|n| n.abs() < 1 << 40).ok_or_else(|| Error::limit(Limit::Size, "an exponent is too large"))
}

impl Ratio {
    /// A polynomial.
    pub fn new(f: &Poly) -> Self {
        if f.is_zero() {
            return Self { unit: Rational::whole(0), monomial: smallvec![0; f.variables()], factors: Vec::new() };
        }
        let low = f.low_degrees();
        let mut content = Integer::ZERO;
        for coefficient in f.coefficients() {
            content = content.gcd(coefficient);
            if content.is_one() {
                break;
            }
        }
        let content = if f.coefficients()[0].is_negative() { -content } else { content };
        let mut factors = Vec::new();
        if f.term_count() > 1 {
            let rest = f.shifted_down(&low);
            factors.push((if content.is_one() { rest } else { rest.map(&Integers, |c| c / &content) }, 1));
        }
        Self { unit: Rational::whole(content), monomial: low.iter().map(|&n| n as i64).collect(), factors }
    }

    pub fn is_zero(&self) -> bool {
        self.unit.sign() == 0
    }

    /// Whether this is a plain number.
    pub fn is_number(&self) -> bool {
        self.is_zero() || self.factors.is_empty() && self.monomial.iter().all(|&n| n == 0)
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        let mut product = self.clone();
        if !other.unit.is_one() {
            product.unit = if self.unit.is_one() { other.unit.clone() } else { &self.unit * &other.unit };
        }
        for (own, n) in product.monomial.iter_mut().zip(&other.monomial) {
            *own = checked(own.checked_add(*n))?;
        }
        for (f, n) in &other.factors {
            match product.factors.iter_mut().find(|(own, _)| own == f) {
                Some((_, own)) => *own = checked(own.checked_add(*n))?,
                None => product.factors.push((f.clone(), *n)),
            }
        }
        product.factors.retain(|(_, n)| *n != 0);
        Ok(product)
    }

    /// The power. It is a `domain` error to divide by 0.
    pub fn raised(&self, exponent: i64, budget: &Budget) -> Result<Self> {
        if self.is_zero() && exponent < 0 {
            return Err(Error::domain("the term is defined nowhere: it divides by zero"));
        }
        let mut power = self.clone();
        if !power.unit.is_one() {
            budget.spend(self.unit.bits().saturating_sub(2).saturating_mul(exponent.unsigned_abs()))?;
            power.unit = self.unit.checked_pow(&exponent.into(), budget)?;
        }
        for own in power.monomial.iter_mut().chain(power.factors.iter_mut().map(|(_, n)| n)) {
            *own = checked(own.checked_mul(exponent))?;
        }
        power.factors.retain(|(_, n)| *n != 0);
        Ok(power)
    }

    /// What has a negative exponent, with the exponent negated.
    pub fn denominator(&self) -> Self {
        Self {
            unit: Rational::whole(self.unit.denom().clone()),
            monomial: self.monomial.iter().map(|&n| (-n).max(0)).collect(),
            factors: self.factors.iter().filter(|(_, n)| *n < 0).map(|(f, n)| (f.clone(), -n)).collect(),
        }
    }

    fn exponent_of(&self, f: &Poly) -> i64 {
        self.factors.iter().find(|(own, _)| own == f).map_or(0, |(_, n)| *n)
    }
}

impl Ring {
    pub fn constant(&self, unit: Rational) -> Ratio {
        Ratio { unit, monomial: smallvec![0; self.len()], factors: Vec::new() }
    }

    pub fn monomial(&self, powers: &[(usize, i64)]) -> Ratio {
        let mut ratio = self.constant(Rational::whole(1));
        powers.iter().for_each(|&(variable, n)| ratio.monomial[variable] += n);
        ratio
    }

    /// The power. A denominator whose norm is a number gives way to its conjugate.
    pub(super) fn power(&self, base: &Ratio, exponent: i64, budget: &Budget) -> Result<Ratio> {
        if let ([(f, 1)], true) = (&base.factors[..], exponent < 0)
            && let Some((conjugate, norm)) = self.conjugate(f, budget)?
            && norm.is_constant()
            && !norm.is_zero()
        {
            let reciprocal = Ratio::new(&conjugate).times(&Ratio::new(&norm).raised(-1, budget)?)?;
            let rest = Ratio { factors: Vec::new(), ..base.clone() };
            return rest.raised(exponent, budget)?.times(&reciprocal.raised(-exponent, budget)?);
        }
        base.raised(exponent, budget)
    }

    /// The product of some powers, multiplied out. All but the last step are reduced.
    fn multiply_out<'a>(&self, powers: impl Iterator<Item = (&'a Poly, i64)>, budget: &Budget) -> Result<Option<Poly>> {
        let mut powers: SmallVec<[(&Poly, i64); 4]> = powers.filter(|(_, n)| *n > 0).collect();
        powers.sort_by_key(|(f, _)| f.term_count());
        let mut product: Option<Poly> = None;
        for (f, n) in powers {
            let stepwise = n > 2 && self.is_constrained(f);
            let power = if n == 1 || stepwise { f.clone() } else { f.pow(n as u64, budget)? };
            for _ in 0..if stepwise { n } else { 1 } {
                budget.spend(128)?;
                product = Some(match product {
                    Some(product) => self.reduce(product, budget)?.mul(&power, budget)?,
                    None => power.clone(),
                });
            }
        }
        Ok(product)
    }

    /// What has a positive exponent, multiplied out and reduced.
    pub fn numerator(&self, ratio: &Ratio, budget: &Budget) -> Result<Poly> {
        let exponents: Exponents = ratio.monomial.iter().map(|&n| n.max(0) as u64).collect();
        let product = match self.multiply_out(ratio.factors.iter().map(|(f, n)| (f, *n)), budget)? {
            Some(product) => product.shifted_up(&exponents)?.scaled(ratio.unit.numer()),
            None => Poly::monomial(&Integers, &exponents, ratio.unit.numer().clone()),
        };
        self.reduce(product, budget)
    }

    /// The sum, with what all members share kept as a factor.
    pub fn sum(&self, members: &[&Ratio], budget: &Budget) -> Result<Ratio> {
        let members: SmallVec<[&Ratio; 8]> = members.iter().copied().filter(|member| !member.is_zero()).collect();
        let [first, others @ ..] = &members[..] else { return Ok(self.constant(Rational::whole(0))) };
        if others.is_empty() {
            return Ok((*first).clone());
        }
        let mut common = Ratio { unit: first.unit.abs(), ..(*first).clone() };
        for member in others {
            budget.spend(64 + self.len() as u64 + 16 * (common.factors.len() * member.factors.len()) as u64)?;
            common.unit = common_measure(&common.unit, &member.unit);
            common.monomial.iter_mut().zip(&member.monomial).for_each(|(own, n)| *own = (*own).min(*n));
            common.factors.iter_mut().for_each(|(f, own)| *own = (*own).min(member.exponent_of(f)));
            common.factors.retain(|(_, n)| *n != 0);
            let new = member.factors.iter().filter(|(f, n)| *n < 0 && common.exponent_of(f) == 0).cloned();
            common.factors.extend(new.collect::<Vec<_>>());
            if members.len() > FRACTIONS_AT_ONCE
                && common.factors.iter().filter(|(_, n)| *n < 0).count() > FRACTIONS_AT_ONCE
            {
                let (left, right) = members.split_at(members.len() / 2);
                return self.sum(&[&self.sum(left, budget)?, &self.sum(right, budget)?], budget);
            }
        }
        let mut builder = Builder::new(&Integers, self.len());
        for member in &members {
            let coefficient = member.unit.numer() / common.unit.numer() * (common.unit.denom() / member.unit.denom());
            let exponents: Exponents =
                member.monomial.iter().zip(&common.monomial).map(|(n, low)| (n - low) as u64).collect();
            let own = member.factors.iter().map(|(f, n)| (f, n - common.exponent_of(f)));
            let missing = common.factors.iter().filter(|(f, _)| member.exponent_of(f) == 0).map(|(f, n)| (f, -n));
            match self.multiply_out(own.chain(missing), budget)? {
                Some(product) => {
                    budget.spend(
                        128 + product.term_count() as u64 * (32 + self.len() as u64 / 2 + product.bits() / 16),
                    )?;
                    builder.extend(&product.shifted_up(&exponents)?.scaled(&coefficient));
                }
                None => builder.push(&exponents, coefficient),
            }
        }
        let total = self.reduce(builder.finish(), budget)?;
        self.cancel(total, common, budget)
    }

    /// `f*rest`, with the denominators of `rest` divided out of `f` where they go.
    pub(super) fn cancel(&self, mut f: Poly, mut rest: Ratio, budget: &Budget) -> Result<Ratio> {
        if f.is_zero() {
            return Ok(Ratio::new(&f));
        }
        for (divisor, n) in &mut rest.factors {
            while *n < 0
                && let Some(quotient) = f.div_exact(divisor, budget)?
            {
                (f, *n) = (quotient, *n + 1);
            }
        }
        for relation in &self.relations {
            while rest.monomial[relation.variable] < 0
                && let Some(quotient) = self.over_generator(&f, relation, budget)?
            {
                f = quotient;
                rest.monomial[relation.variable] += 1;
            }
        }
        rest.factors.retain(|(_, n)| *n != 0);
        rest.times(&Ratio::new(&f))
    }

    /// The same value with one polynomial above the bar and one below, both reduced.
    pub fn expanded(&self, ratio: &Ratio, budget: &Budget) -> Result<Ratio> {
        let below = self.numerator(&ratio.denominator(), budget)?;
        self.cancel(self.numerator(ratio, budget)?, Ratio::new(&below).raised(-1, budget)?, budget)
    }
}
