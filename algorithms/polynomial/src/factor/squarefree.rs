//! Separates the factors of a polynomial by their multiplicities, in any characteristic (Musser, 1971; Gianni and
//! Trager, "Square-free algorithms in positive characteristic", 1996).
//!
//! The gcd with a partial derivative lowers each multiplicity by one, except where that derivative cannot see the
//! factor. What no derivative sees is a p-th power. Square-free input costs one image of a gcd.

use bombelli_engine::{Budget, Result};

use crate::{Coefficients, Polynomial};

/// Factors with their multiplicities.
type Parts<R> = Vec<(Polynomial<R>, u64)>;

/// The unit, and normalized, square-free, pairwise coprime parts. Each is a variable, or no variable divides it.
#[inline(never)]
pub fn parts<R: Coefficients>(f: &Polynomial<R>, budget: &Budget) -> Result<(R::Element, Parts<R>)> {
    let (ring, n, (unit, normalized), low) = (f.ring(), f.variables(), f.split_unit(), f.low_degrees());
    let mut parts: Parts<R> =
        (0..n).filter(|&k| low[k] > 0).map(|k| (Polynomial::variable(ring, n, k), low[k])).collect();
    let (mut rest, mut scale) = (normalized.shifted_down(&low), 1);
    while !rest.is_constant() {
        for variable in rest.occurring() {
            let derivative = rest.derivative(variable);
            if derivative.is_zero() {
                continue;
            }
            let found = rest.gcd_with_cofactors(&derivative, budget)?;
            let ([mut remaining, _], mut multiplicity) = (found.cofactors, scale);
            rest = found.gcd;
            while !remaining.is_constant() {
                let next = remaining.gcd_with_cofactors(&rest, budget)?;
                let [exact, lowered] = next.cofactors;
                parts.extend((!exact.is_constant()).then_some((exact, multiplicity)));
                (remaining, rest, multiplicity) = (next.gcd, lowered, multiplicity + scale);
            }
        }
        if let Some(p) = ring.characteristic().to_u64().filter(|_| !rest.is_constant()) {
            let root = |old: &[u64], new: &mut [u64]| new.iter_mut().zip(old).for_each(|(new, old)| *new = old / p);
            (rest, scale) = (rest.map(ring, |c| ring.characteristic_root(c)).map_exponents(n, root), scale * p);
        }
    }
    Ok((unit, parts))
}
