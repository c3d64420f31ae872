//! The factors by which an ideal may be split. Most members of a basis have none, so that is what must be quick.

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Coefficients, Polynomial};

/// A search for factors that is optional gets this many steps, and as many again for each 16 terms.
const OPTIONAL_STEPS: u64 = 1 << 20;

/// How far a polynomial is factored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Only variables are split off.
    Variables,
    /// As far as is quick.
    Quick,
    /// Into irreducible factors.
    Complete,
}

/// Normalized factors with the same zeros as `f`, which is not 0. Those free of the first `variables` are left out.
pub fn distinct_factors<R: Coefficients>(
    f: &Polynomial<R>,
    variables: usize,
    effort: Effort,
    budget: &Budget,
) -> Result<Vec<Polynomial<R>>> {
    budget.spend((f.term_count() * (32 + 4 * f.variables())) as u64)?;
    let low = f.low_degrees();
    let rest = f.shifted_down(&low).normalized();
    let found = match effort {
        _ if rest.is_constant() || is_plainly_irreducible(&rest) => None,
        Effort::Variables => None,
        Effort::Quick => budget.attempt(OPTIONAL_STEPS * (1 + f.term_count() as u64 / 16), |part| rest.factor(part))?,
        Effort::Complete => Some(rest.factor(budget)?),
    };
    let others = found.map_or_else(|| vec![rest], |found| found.factors.into_iter().map(|(g, _)| g).collect());
    let single = (0..variables).filter(|&k| low[k] > 0).map(|k| Polynomial::variable(f.ring(), f.variables(), k));
    Ok(single.chain(others.into_iter().filter(|g| g.degrees()[..variables].iter().any(|&e| e > 0))).collect())
}

/// Whether `f`, which no variable divides, is `a*x + b` for a single term `a` or `b`.
fn is_plainly_irreducible<R: Coefficients>(f: &Polynomial<R>) -> bool {
    let terms_with = |variable| (0..f.term_count()).filter(|&term| f.exponent(term, variable) > 0).count();
    f.degrees().iter().enumerate().any(|(k, &degree)| degree == 1 && [1, f.term_count() - 1].contains(&terms_with(k)))
}
