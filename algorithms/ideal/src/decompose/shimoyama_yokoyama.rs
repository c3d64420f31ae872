//! Primary decomposition by localization at known primes (Shimoyama and Yokoyama, "Localization and primary
//! decomposition of polynomial ideals", 1996).
//!
//! Saturating by separators, which lie in the other minimal primes, leaves one of them, and a contraction then extracts
//! its component. For the intersection Q of the components so far, the minimal primes of `I : Q` are the next associated
//! primes, so no redundant component arises (Kawazoe and Noro, "Algorithms for computing a primary ideal decomposition
//! without producing intermediate redundant components", 2011).

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::Polynomial;

use super::localization::contraction;
use super::{Components, Variety, jacobian, primes};
use crate::strategy::Context;
use crate::{Basis, Ground, parallel};

/// The steps for showing that a component is its prime, by the rank of the Jacobian matrix.
const JACOBIAN_STEPS: u64 = 1 << 22;

/// The components of `whole`, which has these `generators` too.
pub fn components<R: Ground>(whole: &Variety<R>, generators: &[Polynomial<R>], cx: Context) -> Result<Components<R>> {
    let basis = &whole.basis;
    let generators = if generators.len() < basis.members.len() { generators } else { &basis.members };
    let primes = primes::minimal(basis, generators, cx)?;
    let is_reduced = whole.is_generically_reduced(&primes, cx.budget)?;
    // A complete intersection has no embedded prime.
    let is_unmixed = generators.len() == whole.codimension();
    let matrix = jacobian::of(generators, basis.order.variables(), cx.budget)?;
    let is_smooth_along = |prime: &Variety<R>| {
        let pivots = |budget: &Budget| jacobian::pivots(&matrix, prime.codimension(), &prime.basis, budget);
        cx.budget.attempt(JACOBIAN_STEPS, pivots).map(|found| found.flatten().is_some())
    };
    let primaries = parallel::try_map(primes.len(), u64::MAX, &|k| match primes[k].dimension == whole.dimension {
        true if is_reduced => Ok(primes[k].basis.clone()),
        true if is_unmixed && primes.len() == 1 => Ok(basis.clone()),
        _ if is_smooth_along(&primes[k])? => Ok(primes[k].basis.clone()),
        _ => localized(basis, k, &primes, cx),
    })?;
    let mut covered = if is_unmixed { basis.clone() } else { basis.intersection(primaries.clone(), cx)? };
    let mut components: Components<R> = primaries.into_iter().zip(primes).collect();
    while covered != *basis {
        let primes = primes::minimal(basis, &basis.quotient(&covered.members, cx)?.members, cx)?;
        for (k, prime) in primes.iter().enumerate() {
            let (primary, smaller) = embedded(&localized(basis, k, &primes, cx)?, prime, &covered, cx)?;
            components.push((primary, prime.clone()));
            covered = smaller;
        }
    }
    Ok(components)
}

/// An ideal that equals `basis` at one of `primes`, and has no component above another one or strictly above that one.
fn localized<R: Ground>(basis: &Basis<R>, chosen: usize, primes: &[Variety<R>], cx: Context) -> Result<Basis<R>> {
    let (prime, mut local, mut separators) = (&primes[chosen], basis.clone(), Vec::new());
    for other in primes[..chosen].iter().chain(&primes[chosen + 1..]) {
        if local != prime.basis && !other.basis.contains_any(&separators, cx.budget)? {
            let separator = prime.basis.first_outside(&other.basis.members, cx.budget)?.expect("both are minimal");
            local = local.saturated_at_once(separator, cx)?;
            separators.push(separator.clone());
        }
    }
    if local == prime.basis { Ok(local) } else { contraction(&local, &prime.dependent_variables(cx.budget)?, cx) }
}

/// A `prime`-primary ideal above `local` whose intersection with `covered` lies in `local`, and that intersection. By
/// the lemma of Artin and Rees, high powers of the members of the prime give one.
fn embedded<R: Ground>(
    local: &Basis<R>,
    prime: &Variety<R>,
    covered: &Basis<R>,
    cx: Context,
) -> Result<(Basis<R>, Basis<R>)> {
    let (dependent, mut exponent) = (prime.dependent_variables(cx.budget)?, 2);
    loop {
        let powers: Vec<_> = prime.basis.members.iter().map(|f| f.pow(exponent, cx.budget)).collect::<Result<_>>()?;
        let primary = contraction(&local.plus(&powers, cx)?, &dependent, cx)?;
        let smaller = covered.meet(&primary, cx)?;
        if local.contains_all(&smaller.members, cx.budget)? {
            return Ok((primary, smaller));
        }
        exponent += exponent.div_ceil(3);
    }
}
