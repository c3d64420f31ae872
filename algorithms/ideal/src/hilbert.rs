//! Hilbert series of monomial ideals, by pivots (Bigatti, "Computation of Hilbert-Poincaré series", 1997).
//!
//! The series of R/I in n variables is a numerator over (1 - t)^n. For a monomial p, the numerator of I is that of
//! I + (p), plus t^deg(p) times that of I : p. The cost is exponential at worst, and small beside a Gröbner basis.

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Error, Integer, Limit, Result};
use bombelli_polynomial::{Exponents, Polynomial};

/// The numerator of a Hilbert series, in one variable.
pub type Numerator = Polynomial<Integers>;

/// Pivots nest at most this deep, which keeps the stack small.
const DEEPEST: usize = 1000;

/// The numerator for the ideal of these monomials.
pub fn numerator(monomials: Vec<Exponents>, budget: &Budget) -> Result<Numerator> {
    by_components(monomials, 0, budget)
}

/// The Krull dimension of the quotient by these monomials, or `None` if that is the zero ring.
pub fn dimension(monomials: &[Exponents], variables: usize, budget: &Budget) -> Result<Option<usize>> {
    let radical = monomials.iter().map(|monomial| monomial.iter().map(|&e| e.min(1)).collect()).collect();
    Ok(leading_part(numerator(radical, budget)?, budget)?.map(|(codimension, _)| variables - codimension))
}

/// The number of monomials outside the ideal with this numerator, if that is finite.
pub fn length(numerator: &Numerator, variables: usize, budget: &Budget) -> Result<Option<Integer>> {
    Ok(match leading_part(numerator.clone(), budget)? {
        None => Some(Integer::ZERO),
        Some((codimension, degree)) => (codimension == variables).then_some(degree),
    })
}

/// The codimension and the degree: the first term of the numerator in powers of 1 - t, unless it is 0.
pub fn leading_part(mut numerator: Numerator, budget: &Budget) -> Result<Option<(usize, Integer)>> {
    let mut codimension = 0;
    while !numerator.is_zero() {
        budget.spend((64 + numerator.bits()) * numerator.term_count() as u64)?;
        let value: Integer = numerator.coefficients().iter().cloned().sum();
        if !value.is_zero() {
            return Ok(Some((codimension, value)));
        }
        codimension += 1;
        numerator = numerator.derivative(0).divided(&-Integer::from(codimension)).expect("binomials are integers");
    }
    Ok(None)
}

/// The product over the groups of generators that share no variable with each other.
fn by_components(monomials: Vec<Exponents>, depth: usize, budget: &Budget) -> Result<Numerator> {
    if depth > DEEPEST {
        return Err(Error::limit(Limit::Size, format!("a Hilbert series needs more than {DEEPEST} nested pivots")));
    }
    let (mut rest, mut product) = (minimal(monomials, budget)?, Numerator::one(&Integers, 1));
    while let Some(seed) = rest.pop() {
        let mut support = seed.clone();
        let mut component = vec![seed];
        loop {
            budget.spend(64 + (rest.len() * support.len()) as u64)?;
            let known = component.len();
            component.extend(rest.extract_if(.., |m| m.iter().zip(&support).any(|(&a, &b)| a > 0 && b > 0)));
            if component.len() == known {
                break;
            }
            component[known..].iter().for_each(|m| support.iter_mut().zip(m).for_each(|(own, e)| *own |= e));
        }
        product = product.mul(&by_pivot(component, depth, budget)?, budget)?;
    }
    Ok(product)
}

/// For minimal generators that are connected by their variables.
fn by_pivot(mut monomials: Vec<Exponents>, depth: usize, budget: &Budget) -> Result<Numerator> {
    let one = Numerator::one(&Integers, 1);
    if let [monomial] = &monomials[..] {
        return Ok(&one - &one.shifted_up(&[degree(monomial)])?);
    }
    let variables = monomials[0].len();
    let frequency = |variable: usize| monomials.iter().filter(|m| m[variable] > 0).count();
    // Among equals the middle one splits a chain in half.
    let centrality = |variable: usize| variable.min(variables - variable);
    let variable = (0..variables).max_by_key(|&v| (frequency(v), centrality(v))).expect("the generators share one");
    let mut exponents: Vec<u64> = monomials.iter().map(|m| m[variable]).filter(|&e| e > 0).collect();
    // A pure power has the largest exponent, so the lower median is never in the ideal.
    let middle = (exponents.len() - 1) / 2;
    let pivot = *exponents.select_nth_unstable(middle).1;
    let mut colon = monomials.clone();
    colon.iter_mut().for_each(|m| m[variable] = m[variable].saturating_sub(pivot));
    monomials.retain(|m| m[variable] < pivot);
    monomials.push((0..variables).map(|v| if v == variable { pivot } else { 0 }).collect());
    Ok(&by_components(monomials, depth + 1, budget)?
        + &by_components(colon, depth + 1, budget)?.shifted_up(&[pivot])?)
}

fn degree(monomial: &[u64]) -> u64 {
    monomial.iter().fold(0, |sum: u64, &e| sum.saturating_add(e))
}

/// A bit for each variable that occurs. Variables share the bits if there are many.
pub fn support_mask(exponents: &[u64]) -> u64 {
    exponents.iter().enumerate().fold(0, |mask, (k, &exponent)| mask | u64::from(exponent > 0) << (k % 64))
}

/// The monomials that no other one divides.
pub fn minimal(mut monomials: Vec<Exponents>, budget: &Budget) -> Result<Vec<Exponents>> {
    monomials.sort_by_cached_key(|monomial| degree(monomial));
    let (mut minimal, mut masks): (Vec<Exponents>, Vec<u64>) = Default::default();
    for monomial in monomials {
        budget.spend(64 + 2 * (minimal.len() + 2 * monomial.len()) as u64)?;
        let mask = support_mask(&monomial);
        let divides =
            |(divisor, own): (&Exponents, &u64)| own & !mask == 0 && divisor.iter().zip(&monomial).all(|(a, b)| a <= b);
        if !minimal.iter().zip(&masks).any(divides) {
            minimal.push(monomial);
            masks.push(mask);
        }
    }
    Ok(minimal)
}

/// How far the leading monomials of a homogeneous ideal are from its known series (Traverso, "Hilbert functions and
/// the Buchberger algorithm", 1996).
pub struct Progress {
    leads: Vec<Exponents>,
    /// The numerator for `leads`, less the known one.
    gap: Numerator,
}

impl Progress {
    pub fn toward(target: &Numerator) -> Self {
        Self { leads: Vec::new(), gap: &Numerator::one(&Integers, 1) - target }
    }

    pub fn add(&mut self, lead: Exponents, budget: &Budget) -> Result<()> {
        let colon = self.leads.iter().map(|m| m.iter().zip(&lead).map(|(a, b)| a.saturating_sub(*b)).collect());
        self.gap = &self.gap - &numerator(colon.collect(), budget)?.shifted_up(&[degree(&lead)])?;
        self.leads.push(lead);
        Ok(())
    }

    /// An upper bound on the leading monomials that are missing in `degree`. It is exact if none is missing below.
    pub fn missing(&self, degree: u64) -> usize {
        match self.gap.terms().next_back() {
            Some((lowest, count)) if lowest[0] == degree => count.to_u64().map_or(usize::MAX, |count| count as usize),
            Some((lowest, _)) if lowest[0] < degree => usize::MAX,
            _ => 0,
        }
    }
}
