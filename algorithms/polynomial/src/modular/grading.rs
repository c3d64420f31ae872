//! A change of variables after which a polynomial has a monomial as its leading coefficient.
//!
//! Give the variables weights under which one term of `f` outweighs all others, and let a new main variable count the
//! weight. Then every divisor of `f` has a monomial as its leading coefficient too, so images can simply be made monic:
//! there is no content to remove and no leading coefficient to distribute (Huang and Monagan, "A new sparse polynomial
//! GCD by separating terms", 2024). One weight is ±1, so its variable can make way for the new one.

use bombelli_arith::Ring;
use bombelli_engine::{Budget, Random, Result, sort_by_key};

use crate::Polynomial;
use crate::sparse::layout::checked_exponent;

/// Which degree in the main variable is better, where there is a choice.
#[derive(Clone, Copy, PartialEq)]
pub enum Preference {
    Low,
    High,
}

#[derive(Clone, Debug)]
pub struct Grading {
    /// The variables with their weights, if not 0. The first is the one that makes way, of weight ±1.
    weights: Vec<(usize, i64)>,
}

impl Grading {
    /// A grading for one of `candidates`, with the position of that one. No variable divides them, and none is a
    /// constant. With `separable`, the derivative in the main variable is not 0, so they must be no p-th powers.
    pub fn find<R: Ring>(
        candidates: &[&Polynomial<R>],
        preference: Preference,
        separable: bool,
        budget: &Budget,
    ) -> Result<(Self, usize)> {
        let degrees: Vec<_> = candidates.iter().map(|f| f.degrees()).collect();
        let mut variables: Vec<usize> = (0..candidates[0].variables()).collect();
        sort_by_key(&mut variables, |&k| degrees.iter().map(|degrees| degrees[k]).min());
        if preference == Preference::High {
            variables.reverse();
        }
        let (mut random, n) = (Random::seeded_by(&degrees), variables.len());
        for attempt in 0.. {
            // Single variables, then the total degree, then random weights from a growing range.
            let mut weights = vec![(variables[attempt % n], 1)];
            if attempt >= n {
                let range = 1 + (attempt - n) as u64 * (attempt - n) as u64 / 64;
                let others = variables.iter().filter(|&&k| k != variables[attempt % n]);
                let weight = |&k| (k, if attempt == n { 1 } else { random.below(range + 2) as i64 });
                weights.extend(others.map(weight).filter(|&(_, weight)| weight != 0));
            }
            let grading = Self { weights };
            for (position, f) in candidates.iter().enumerate() {
                budget.spend((f.term_count() * grading.weights.len()) as u64 + 64)?;
                if let Some(found) = grading.oriented_for(f, separable) {
                    return Ok((found, position));
                }
            }
        }
        unreachable!("the attempts have no end")
    }

    /// This grading or its negative, if one of them leaves a single heaviest term.
    fn oriented_for<R: Ring>(&self, f: &Polynomial<R>, separable: bool) -> Option<Self> {
        let mut weights = vec![0; f.term_count()];
        for &(k, weight) in &self.weights {
            weights.iter_mut().zip(f.exponents_of(k)).for_each(|(sum, e)| *sum += i128::from(weight) * i128::from(e));
        }
        let is_alone = |extreme: Option<&i128>| weights.iter().filter(|&weight| Some(weight) == extreme).count() == 1;
        let sign = if is_alone(weights.iter().max()) { 1 } else { is_alone(weights.iter().min()).then_some(-1)? };
        let differs = |weight: &i128| !f.ring().is_zero(&f.ring().integer(&(weight - weights[0]).into()));
        let signed = self.weights.iter().map(|&(k, weight)| (k, sign * weight));
        (!separable || weights.iter().any(differs)).then(|| Self { weights: signed.collect() })
    }

    fn weight(&self, exponent: impl Fn(usize) -> u64) -> i128 {
        self.weights.iter().map(|&(k, weight)| i128::from(weight) * i128::from(exponent(k))).sum()
    }

    /// `f` in the new variables, with the main one first. No variable divides it, if none divided `f`.
    pub fn forward<R: Ring>(&self, f: &Polynomial<R>) -> Result<Polynomial<R>> {
        if self.weights == [(0, 1)] {
            return Ok(f.clone());
        }
        let replaced = self.weights[0].0;
        rewrite(f, |exponents| {
            let weight = self.weight(|k| exponents[k]);
            exponents[..=replaced].rotate_right(1);
            (0, weight)
        })
    }

    /// The polynomial in the old variables that no variable divides, and that `forward` takes to `f` over a monomial.
    pub fn backward<R: Ring>(&self, f: &Polynomial<R>) -> Result<Polynomial<R>> {
        let (f, (replaced, sign)) = (f.shifted_down(&f.low_degrees()), self.weights[0]);
        if self.weights == [(0, 1)] {
            return Ok(f);
        }
        rewrite(&f, |exponents| {
            let weight = i128::from(std::mem::take(&mut exponents[0]));
            exponents[..=replaced].rotate_left(1);
            (replaced, i128::from(sign) * (weight - self.weight(|k| exponents[k])))
        })
    }
}

/// `change` edits the exponents, and names one variable with its exponent, which is then shifted to start at 0.
fn rewrite<R: Ring>(f: &Polynomial<R>, change: impl Fn(&mut [u64]) -> (usize, i128)) -> Result<Polynomial<R>> {
    let named = f.terms().map(|(mut exponents, _)| change(&mut exponents).1);
    let (low, high) =
        named.fold((i128::MAX, i128::MIN), |(low, high), exponent| (low.min(exponent), high.max(exponent)));
    checked_exponent(high.saturating_sub(low).max(0).try_into().ok())?;
    Ok(f.map_exponents(f.variables(), |old, new| {
        new.copy_from_slice(old);
        let (variable, exponent) = change(new);
        new[variable] = (exponent - low) as u64;
    }))
}
