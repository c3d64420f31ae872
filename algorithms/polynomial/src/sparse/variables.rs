//! Operations that single out variables: renaming, derivatives, evaluation, and views as a polynomial in one.

use std::collections::BTreeMap;

use bombelli_arith::{Dense, Ring};
use bombelli_engine::{Budget, HashMap, Result};

use super::{Builder, Polynomial, Terms};

impl<R: Ring> Polynomial<R> {
    /// The polynomial in `variables` variables whose exponents `change` writes, over zeros, from the old ones.
    #[must_use]
    pub fn map_exponents(&self, variables: usize, mut change: impl FnMut(&[u64], &mut [u64])) -> Self {
        let (mut builder, mut new) = (Builder::new(&self.ring, variables), vec![0; variables]);
        for (old, c) in self.terms() {
            new.fill(0);
            change(&old, &mut new);
            builder.push(&new, c.clone());
        }
        builder.finish()
    }

    /// The same polynomial among `variables` variables, with variable `k` at `positions[k]`. The positions of the
    /// variables that occur are distinct, and those of the others do not matter.
    #[must_use]
    #[inline(never)]
    pub fn renamed(&self, variables: usize, positions: &[usize]) -> Self {
        if variables == self.variables() && positions.iter().copied().eq(0..variables) {
            return self.clone();
        }
        let occurring = self.occurring();
        self.map_exponents(variables, |old, new| occurring.iter().for_each(|&k| new[positions[k]] = old[k]))
    }

    /// The same polynomial in the variables `kept` alone, in that order. The others must not occur.
    #[must_use]
    #[inline(never)]
    pub fn restricted(&self, kept: &[usize]) -> Self {
        let mut positions = vec![0; self.variables()];
        kept.iter().enumerate().for_each(|(position, &variable)| positions[variable] = position);
        self.renamed(kept.len(), &positions)
    }

    /// The partial derivative.
    #[must_use]
    #[inline(never)]
    pub fn derivative(&self, variable: usize) -> Self {
        let mut builder = Builder::new(&self.ring, self.variables());
        for (mut exponents, c) in self.terms().filter(|(exponents, _)| exponents[variable] > 0) {
            let c = self.ring.mul(c, &self.ring.integer(&exponents[variable].into()));
            exponents[variable] -= 1;
            builder.push(&exponents, c);
        }
        builder.finish()
    }

    /// Puts values in the place of some variables. The number of variables stays.
    #[inline(never)]
    pub fn evaluate(&self, values: &[(usize, R::Element)], budget: &Budget) -> Result<Self> {
        let (ring, mut builder) = (&self.ring, Builder::new(&self.ring, self.variables()));
        let mut powers: HashMap<(usize, u64), R::Element> = HashMap::default();
        for (mut exponents, c) in self.terms() {
            let mut c = c.clone();
            for (variable, value) in values {
                let exponent = std::mem::take(&mut exponents[*variable]);
                if exponent > 0 {
                    if !powers.contains_key(&(*variable, exponent)) {
                        powers.insert((*variable, exponent), ring.checked_pow(value, &exponent.into(), budget)?);
                    }
                    c = ring.mul(&c, &powers[&(*variable, exponent)]);
                }
            }
            budget.spend(16 + 4 * values.len() as u64 * ring.weight(&c))?;
            builder.push(&exponents, c);
        }
        Ok(builder.finish())
    }

    /// The powers of `variable` that occur, falling, each with its coefficient, in which that variable is absent.
    #[inline(never)]
    pub fn collected(&self, variable: usize) -> Vec<(u64, Self)> {
        let mut groups: BTreeMap<u64, Terms<R::Element>> = BTreeMap::new();
        let (word, shift) = self.layout.place(variable);
        for (term, c) in self.coefficients.iter().enumerate() {
            let exponent = self.exponent(term, variable);
            let group = groups.entry(exponent).or_default();
            let start = group.monomials.len();
            group.monomials.extend_from_slice(self.packed(term));
            group.monomials[start + word] -= exponent << shift;
            group.coefficients.push(c.clone());
        }
        let finish = |(exponent, terms)| (exponent, Self::from_sorted(&self.ring, self.layout, terms));
        groups.into_iter().rev().map(finish).collect()
    }

    /// The coefficient of the highest power of `variable`, which is 0 for 0.
    #[must_use]
    pub fn leading_in(&self, variable: usize) -> Self {
        self.collected(variable).into_iter().next().map_or_else(|| self.clone(), |(_, leading)| leading)
    }

    /// The coefficient of each power of `variable`, from the 0th to the highest. For 0 there is none.
    #[inline(never)]
    pub fn coefficients_in(&self, variable: usize, budget: &Budget) -> Result<Vec<Self>> {
        let mut list = vec![Self::zero(&self.ring, self.variables()); self.dense_length::<Self>(variable, budget)?];
        self.collected(variable).into_iter().for_each(|(exponent, c)| list[exponent as usize] = c);
        Ok(list)
    }

    /// The inverse of [`coefficients_in`](Self::coefficients_in).
    #[inline(never)]
    pub fn from_coefficients_in(ring: &R, variables: usize, variable: usize, coefficients: &[Self]) -> Self {
        let mut builder = Builder::new(ring, variables);
        for (exponent, coefficient) in coefficients.iter().enumerate().rev() {
            for (mut exponents, c) in coefficient.terms() {
                exponents[variable] += exponent as u64;
                builder.push(&exponents, c.clone());
            }
        }
        builder.finish()
    }

    /// The dense form of a polynomial in which only `variable` occurs.
    #[inline(never)]
    pub fn to_dense(&self, variable: usize, budget: &Budget) -> Result<Dense<R>> {
        let mut list = vec![self.ring.zero(); self.dense_length::<R::Element>(variable, budget)?];
        for (term, c) in self.coefficients.iter().enumerate() {
            list[self.exponent(term, variable) as usize] = c.clone();
        }
        Ok(Dense::new(&self.ring, list))
    }

    /// A dense polynomial as one in `variable`, among `variables` variables.
    pub fn from_dense(f: &Dense<R>, variables: usize, variable: usize) -> Self {
        let (mut builder, mut exponents) = (Builder::new(f.ring(), variables), vec![0; variables]);
        for (exponent, c) in f.coefficients().iter().enumerate().rev() {
            exponents[variable] = exponent as u64;
            builder.push(&exponents, c.clone());
        }
        builder.finish()
    }

    /// The length of a dense list of `T` in `variable`, if algorithms can hold a few such lists.
    fn dense_length<T>(&self, variable: usize, budget: &Budget) -> Result<usize> {
        let length = if self.is_zero() { 0 } else { self.degree(variable) + 1 };
        budget.reserve(4.0 * length as f64 * size_of::<T>() as f64, "a dense polynomial of this degree")?;
        budget.spend(length)?;
        Ok(length as usize)
    }
}
