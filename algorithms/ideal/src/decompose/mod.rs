//! Radicals, minimal primes, primary decompositions and singular loci, over the field of the coefficients.

mod frobenius;
mod gianni_trager_zacharias;
mod jacobian;
mod localization;
mod monomial;
mod primes;
mod section;
mod shimoyama_yokoyama;
mod singular;
#[cfg(test)]
mod tests;
mod unmixed;
mod variety;

use std::cmp::Reverse;

use bombelli_engine::{Budget, Result, sort_by_key};
use bombelli_polynomial::Polynomial;

use crate::operations::distinct_factors;
use crate::quotient::without_repeats;
use crate::strategy::Context;
use crate::{Basis, Ground, Ideal, Options, Order, Solutions, parallel};
use variety::Variety;

/// A primary ideal with its radical.
#[derive(Clone, Debug, PartialEq)]
pub struct Component<R: Ground> {
    /// The primary ideal.
    pub primary: Basis<R>,
    /// Its radical, an associated prime of the ideal that was decomposed.
    pub prime: Basis<R>,
}

/// An algorithm for primary decomposition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrimaryMethod {
    /// By reduction to dimension 0.
    GianniTragerZacharias,
    /// By localization at the minimal primes.
    ShimoyamaYokoyama,
}

/// Primary ideals, each with its prime.
type Components<R> = Vec<(Basis<R>, Variety<R>)>;

impl<R: Ground> Ideal<R> {
    /// The radical.
    pub fn radical(&self, order: &Order, options: Options, budget: &Budget) -> Result<Basis<R>> {
        let cx = Context { options, budget };
        radical(&self.shell(order), self.generators(), cx)?.in_order(order, cx)
    }

    /// The minimal primes, by falling dimension. The unit ideal has none.
    pub fn minimal_primes(&self, order: &Order, options: Options, budget: &Budget) -> Result<Vec<Basis<R>>> {
        let cx = Context { options, budget };
        let primes = primes::minimal(&self.shell(order), self.generators(), cx)?;
        parallel::try_map(primes.len(), u64::MAX, &|k| primes[k].basis.clone().in_order(order, cx))
    }

    /// The intersections of the minimal primes of each dimension that has any, by rising dimension.
    pub fn equidimensional(&self, order: &Order, options: Options, budget: &Budget) -> Result<Vec<Basis<R>>> {
        let (cx, shell) = (Context { options, budget }, self.shell(order));
        let primes = primes::minimal(&shell, self.generators(), cx)?;
        if primes.first().is_some_and(|first| primes.iter().all(|prime| prime.dimension == first.dimension)) {
            let shortcut = quick_radical(&shell, self.generators(), cx)?;
            return Ok(vec![shortcut.map_or_else(|_| intersection(&shell, &primes, cx), Ok)?.in_order(order, cx)?]);
        }
        let parts = primes.chunk_by(|a, b| a.dimension == b.dimension).rev();
        parts.map(|part| intersection(&shell, part, cx)?.in_order(order, cx)).collect()
    }

    /// An irredundant primary decomposition, by falling dimension. The unit ideal has no component.
    pub fn primary_decomposition(
        &self,
        method: Option<PrimaryMethod>,
        order: &Order,
        options: Options,
        budget: &Budget,
    ) -> Result<Vec<Component<R>>> {
        let cx = Context { options, budget };
        let Some(whole) = Variety::new(self.standard(order, cx)?, budget)? else { return Ok(Vec::new()) };
        let mut components = match method {
            None if whole.basis.is_monomial() => monomial::components(&whole.basis, cx)?,
            None if whole.basis.members.len() == 1 => powers_of_factors(&whole.basis, cx)?,
            None if whole.dimension == 0 => gianni_trager_zacharias::components(&whole, cx)?,
            Some(PrimaryMethod::GianniTragerZacharias) => gianni_trager_zacharias::components(&whole, cx)?,
            Some(PrimaryMethod::ShimoyamaYokoyama) | None => {
                shimoyama_yokoyama::components(&whole, self.generators(), cx)?
            }
        };
        sort_by_key(&mut components, |(_, prime)| canonical_key(prime));
        parallel::try_map(components.len(), u64::MAX, &|k| {
            let (primary, prime) = (&components[k].0, &components[k].1.basis);
            let converted = prime.clone().in_order(order, cx)?;
            let primary = if primary == prime { converted.clone() } else { primary.clone().in_order(order, cx)? };
            Ok(Component { primary, prime: converted })
        })
    }

    /// The radical ideal of the points at which the reduced variety is not smooth.
    pub fn singular_locus(&self, order: &Order, options: Options, budget: &Budget) -> Result<Basis<R>> {
        let cx = Context { options, budget };
        singular::locus(&self.shell(order), self.generators(), cx)?.in_order(order, cx)
    }
}

/// What primes are listed by, whatever found them: falling dimension, and then their members.
fn canonical_key<R: Ground>(prime: &Variety<R>) -> impl Ord + use<R> {
    let terms = |f| R::written(f).0.terms().map(|(exponents, c)| (Reverse(exponents), c.clone())).collect::<Vec<_>>();
    let members = &prime.basis.members;
    let degrees: Vec<u64> = members.iter().rev().map(Polynomial::total_degree).collect();
    (Reverse(prime.dimension), degrees, members.iter().map(terms).collect::<Vec<_>>())
}

fn intersection<R: Ground>(shell: &Basis<R>, primes: &[Variety<R>], cx: Context) -> Result<Basis<R>> {
    shell.intersection(primes.iter().map(|prime| prime.basis.clone()).collect(), cx)
}

fn radical<R: Ground>(shell: &Basis<R>, generators: &[Polynomial<R>], cx: Context) -> Result<Basis<R>> {
    quick_radical(shell, generators, cx)?.or_else(|larger| {
        let height = generators.len().min(larger.members.len());
        intersection(shell, &primes::minimal_above(&larger.members, height, shell, cx)?, cx)
    })
}

/// The radical where it needs no decomposition, and else an ideal with the same radical.
///
/// Repeated factors are taken out of the members until there are none. Square-free leading monomials prove the result.
fn quick_radical<R: Ground>(
    shell: &Basis<R>,
    generators: &[Polynomial<R>],
    cx: Context,
) -> Result<Result<Basis<R>, Basis<R>>> {
    let (order, budget) = (&shell.order, cx.budget);
    let simplify = |members: &[Polynomial<R>]| -> Result<Vec<Polynomial<R>>> {
        let nonzero = members.iter().filter(|f| !f.is_zero()).enumerate();
        let simple = |(k, f): (usize, &Polynomial<R>)| {
            let factors = distinct_factors(f, order.variables(), primes::effort(k, f), budget)?;
            Polynomial::product(f.ring(), f.variables(), &factors, budget)
        };
        nonzero.map(simple).collect()
    };
    let mut basis = shell.generated(&simplify(generators)?, cx)?;
    loop {
        if basis.leading_monomials(budget)?.iter().flatten().all(|&exponent| exponent <= 1) {
            return Ok(Ok(basis));
        } else if let [f] = &basis.members[..] {
            return basis.generated(&[without_repeats(f, budget)?], cx).map(Ok);
        }
        let simple = simplify(&basis.members)?;
        if simple.iter().zip(&basis.members).all(|(f, g)| order.degree(f) == order.degree(g)) {
            break;
        }
        basis = basis.generated(&simple, cx)?;
    }
    let is_perfect = !basis.has_parameters() || basis.zero.ring().characteristic().is_zero();
    if is_perfect && basis.dimension(budget)? == Some(0) {
        return Solutions::of_basis(&basis, cx.options, budget)?.radical(budget).map(Ok);
    }
    Ok(Err(basis))
}

/// The components of a principal ideal.
fn powers_of_factors<R: Ground>(basis: &Basis<R>, cx: Context) -> Result<Components<R>> {
    let mut components = Vec::new();
    for (factor, multiplicity) in basis.members[0].factor(cx.budget)?.factors {
        let primary = basis.generated(&[factor.pow(multiplicity, cx.budget)?], cx)?;
        components.extend(Variety::new(basis.generated(&[factor], cx)?, cx.budget)?.map(|prime| (primary, prime)));
    }
    Ok(components)
}
