//! Primary decomposition by reduction to dimension 0 (Gianni, Trager and Zacharias, "Gröbner bases and primary
//! decomposition of polynomial ideals", 1988).
//!
//! For a largest independent set, `I = (I : h) ∩ (I + h)` with some h in those variables. The first ideal has only
//! isolated components, and the second is decomposed in turn. Dimensions never rise on the way, so a component is needed
//! exactly if it cuts down the intersection of the earlier ones.

use bombelli_engine::Result;
use bombelli_polynomial::Polynomial;

use super::localization::{Localization, contraction};
use super::{Components, Variety, primes};
use crate::operations::multiples;
use crate::strategy::Context;
use crate::{Basis, Ground, parallel};

pub fn components<R: Ground>(whole: &Variety<R>, cx: Context) -> Result<Components<R>> {
    let (mut components, mut covered, mut rest) = (Vec::new(), whole.basis.whole(), whole.clone());
    loop {
        let dependent = rest.dependent_variables(cx.budget)?;
        let (unmixed, divisor) = top_part(&rest.basis, &dependent, cx)?;
        let unmixed = Variety::new(unmixed, cx.budget)?.expect("the variables are independent");
        if !unmixed.basis.contains_all(&covered.members, cx.budget)? {
            for (primary, prime) in isolated(&unmixed, &dependent, cx)? {
                if !primary.contains_all(&covered.members, cx.budget)? {
                    components.push((primary, prime));
                }
            }
            covered = covered.meet(&unmixed.basis, cx)?;
        }
        if covered == whole.basis {
            return Ok(components);
        }
        rest = Variety::new(rest.basis.plus(&[divisor], cx)?, cx.budget)?.expect("a component is missing");
    }
}

/// The contraction, and a polynomial in the independent variables by which it is the quotient.
fn top_part<R: Ground>(basis: &Basis<R>, dependent: &[usize], cx: Context) -> Result<(Basis<R>, Polynomial<R>)> {
    let (mut part, mut divisor) = (basis.clone(), Polynomial::one(basis.zero.ring(), basis.zero.variables()));
    for denominator in Localization::new(basis, dependent, cx)?.denominators {
        let saturated = part.saturated_at_once(&denominator, cx)?;
        let mut surplus = part.remainders(&saturated.members, cx.budget)?;
        while !surplus.is_empty() {
            surplus = part.remainders(&multiples(&surplus, &denominator, cx.budget)?, cx.budget)?;
            divisor = divisor.mul(&denominator, cx.budget)?;
        }
        part = saturated;
    }
    Ok((part, divisor))
}

/// The components of an ideal that equals its contraction.
fn isolated<R: Ground>(unmixed: &Variety<R>, dependent: &[usize], cx: Context) -> Result<Components<R>> {
    let basis = &unmixed.basis;
    let primes = primes::minimal_above(&basis.members, unmixed.codimension(), basis, cx)?;
    let is_radical = unmixed.is_generically_reduced(&primes, cx.budget)?;
    let primaries = parallel::try_map(primes.len(), u64::MAX, &|k| {
        let mut primary = primes[k].basis.clone();
        if is_radical || primes.len() == 1 {
            return Ok(if is_radical { primary } else { basis.clone() });
        }
        // Once higher powers of the prime's members cut out no more, they are 0 at that prime.
        let mut powers = basis.remainders(&primary.members, cx.budget)?;
        loop {
            let squares: Vec<_> = powers.iter().map(|f| f.mul(f, cx.budget)).collect::<Result<_>>()?;
            powers = basis.remainders(&squares, cx.budget)?;
            let smaller = contraction(&basis.plus(&powers, cx)?, dependent, cx)?;
            if smaller == primary {
                return Ok(primary);
            }
            primary = smaller;
        }
    })?;
    Ok(primaries.into_iter().zip(primes).collect())
}
