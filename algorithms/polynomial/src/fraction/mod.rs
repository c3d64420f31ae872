//! Quotients of polynomials in lowest terms.
//!
//! Sums and products take gcds of the smallest operands that decide the matter (Henrici, "A subroutine for computations
//! with rational numbers", 1956).

mod linear_factors;

use bombelli_engine::{Budget, Error, HashMap, Integer, Result};

use crate::sparse::layout::checked_exponent;
use crate::{Coefficients, Polynomial};

/// A rational function. Its two parts are coprime, contents included. The denominator's printed leading coefficient is
/// positive over Z, and the denominator is [normalized](Polynomial::normalized) over a field.
#[derive(Clone, Debug, PartialEq)]
pub struct Fraction<R: Coefficients> {
    numerator: Polynomial<R>,
    denominator: Polynomial<R>,
}

impl<R: Coefficients> Eq for Fraction<R> {}

impl<R: Coefficients> std::hash::Hash for Fraction<R> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (&self.numerator, &self.denominator).hash(state);
    }
}

impl<R: Coefficients> From<Polynomial<R>> for Fraction<R> {
    fn from(numerator: Polynomial<R>) -> Self {
        Self { denominator: Polynomial::one(numerator.ring(), numerator.variables()), numerator }
    }
}

impl<R: Coefficients> Fraction<R> {
    /// The quotient in lowest terms, or a `domain` error for a denominator of 0.
    pub fn new(numerator: &Polynomial<R>, denominator: &Polynomial<R>, budget: &Budget) -> Result<Self> {
        let [numerator, denominator] = numerator.gcd_with_cofactors(denominator, budget)?.cofactors;
        Self::of_coprime(numerator, denominator)
    }

    #[inline(never)]
    fn of_coprime(numerator: Polynomial<R>, denominator: Polynomial<R>) -> Result<Self> {
        let ring = numerator.ring();
        if denominator.is_zero() {
            let p = ring.characteristic();
            let modulo = if p.is_zero() { String::new() } else { format!(" modulo {p}") };
            return Err(Error::domain(format!("division by zero: a denominator is 0{modulo}")));
        }
        // Over Z only the sign is a unit, and `common_factor` gives the rest.
        let unit = ring.unit(denominator.coefficients(), denominator.printed_leading_coefficient());
        let scale = ring.divide(&ring.common_factor(&unit, &unit), &unit).expect("what remains is a unit");
        Ok(Self { numerator: numerator.scaled(&scale), denominator: denominator.scaled(&scale) })
    }

    /// The numerator.
    pub fn numerator(&self) -> &Polynomial<R> {
        &self.numerator
    }

    /// The denominator.
    pub fn denominator(&self) -> &Polynomial<R> {
        &self.denominator
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    /// The negative.
    #[must_use]
    pub fn negated(&self) -> Self {
        Self { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }

    /// The reciprocal, or a `domain` error for 0.
    pub fn reciprocal(&self) -> Result<Self> {
        Self::of_coprime(self.denominator.clone(), self.numerator.clone())
    }

    /// The sum.
    #[inline(never)]
    pub fn add(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let common = self.denominator.gcd_with_cofactors(&other.denominator, budget)?;
        let [b, d] = &common.cofactors;
        let numerator = &self.numerator.mul(d, budget)? + &other.numerator.mul(b, budget)?;
        if numerator.is_zero() {
            return Ok(numerator.into());
        }
        let [numerator, shared] = numerator.gcd_with_cofactors(&common.gcd, budget)?.cofactors;
        let denominator = Polynomial::product(b.ring(), b.variables(), [b, d, &shared], budget)?;
        Self::of_coprime(numerator, denominator)
    }

    /// The sum of any number of fractions.
    #[inline(never)]
    pub fn sum(ring: &R, variables: usize, members: &[Self], budget: &Budget) -> Result<Self> {
        let mut groups: Vec<(&Polynomial<R>, Vec<&Polynomial<R>>)> = Vec::new();
        let mut positions: HashMap<&Polynomial<R>, usize> = HashMap::default();
        for Self { numerator, denominator } in members {
            budget.spend(16 * numerator.term_count() as u64 * numerator.layout().words as u64)?;
            let position = *positions.entry(denominator).or_insert_with(|| {
                groups.push((denominator, Vec::new()));
                groups.len() - 1
            });
            groups[position].1.push(numerator);
        }
        let total = |(denominator, numerators): (&Polynomial<R>, Vec<&Polynomial<R>>)| match numerators[..] {
            [numerator] => Ok(Self { numerator: numerator.clone(), denominator: denominator.clone() }),
            _ => Self::new(&Polynomial::sum(ring, variables, numerators), denominator, budget),
        };
        let mut sums: Vec<Self> = groups.into_iter().map(total).collect::<Result<_>>()?;
        while sums.len() > 1 {
            let pair =
                |pair: &[Self]| pair.get(1).map_or_else(|| Ok(pair[0].clone()), |next| pair[0].add(next, budget));
            sums = sums.chunks(2).map(pair).collect::<Result<_>>()?;
        }
        Ok(sums.pop().unwrap_or_else(|| Polynomial::zero(ring, variables).into()))
    }

    /// The product.
    #[inline(never)]
    pub fn mul(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let [a, d] = self.numerator.gcd_with_cofactors(&other.denominator, budget)?.cofactors;
        let [c, b] = other.numerator.gcd_with_cofactors(&self.denominator, budget)?.cofactors;
        Self::of_coprime(a.mul(&c, budget)?, b.mul(&d, budget)?)
    }

    /// The product of any number of fractions.
    #[inline(never)]
    pub fn product(ring: &R, variables: usize, factors: &[Self], budget: &Budget) -> Result<Self> {
        let (whole, proper): (Vec<&Self>, Vec<&Self>) = factors.iter().partition(|f| f.denominator.is_one());
        if proper.iter().any(|f| !f.denominator.is_constant()) {
            // Each factor cancels on its own, before it is multiplied out.
            let one = Polynomial::one(ring, variables).into();
            return proper.into_iter().chain(whole).try_fold(one, |product: Self, factor| product.mul(factor, budget));
        }
        let product = Polynomial::product(ring, variables, whole.iter().map(|f| &f.numerator), budget)?;
        proper.into_iter().try_fold(product.into(), |product: Self, factor| product.mul(factor, budget))
    }

    /// The power. `0^0` is 1.
    pub fn pow(&self, exponent: &Integer, budget: &Budget) -> Result<Self> {
        let base = if exponent.is_negative() { &self.reciprocal()? } else { self };
        let power = |f: &Polynomial<R>| match f.ring() {
            ring if f.is_constant() => Ok(Polynomial::constant(
                ring,
                f.variables(),
                ring.checked_pow(&f.leading_coefficient(), exponent, budget)?,
            )),
            _ => f.pow(checked_exponent(exponent.abs().to_u64())?, budget),
        };
        Ok(Self { numerator: power(&base.numerator)?, denominator: power(&base.denominator)? })
    }
}
