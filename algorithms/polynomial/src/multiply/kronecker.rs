//! Products by Kronecker substitution: all variables become powers of one, and the dense product is taken. It costs
//! O(M(N)) for the N monomials within the degrees of the result, however few of them occur.

use bombelli_arith::Ring;
use bombelli_engine::{Budget, Result};

use crate::{Builder, Polynomial};

/// A step of a long transform waits on memory, and takes this many times as long as one of the array method.
pub const TRANSFORM_WEIGHT: f64 = 3.0;
/// What spreading and gathering cost for each monomial within the degrees.
pub const STEPS_FOR_EACH_SLOT: f64 = 15.0;
/// Above this much memory, the methods that need none beyond their result are taken even if slower.
pub const MAX_BYTES: f64 = 4e9;

/// The product, whose degrees are `degrees`.
pub fn multiply<R: Ring>(
    a: &Polynomial<R>,
    b: &Polynomial<R>,
    degrees: &[u64],
    budget: &Budget,
) -> Result<Polynomial<R>> {
    let ring = a.ring();
    let spread = |f: &Polynomial<R>| {
        let slot = |term| (0..degrees.len()).fold(0, |at, k| at * (degrees[k] + 1) + f.exponent(term, k)) as usize;
        budget.reserve((4 * slot(0) * size_of::<R::Element>()) as f64, "a product of polynomials")?;
        let mut slots = vec![ring.zero(); slot(0) + 1];
        f.coefficients().iter().enumerate().for_each(|(term, c)| slots[slot(term)] = c.clone());
        Ok(slots)
    };
    let x = spread(a)?;
    let product = if a == b { ring.convolve(&x, &x, budget)? } else { ring.convolve(&x, &spread(b)?, budget)? };
    let (mut builder, mut exponents) = (Builder::new(ring, degrees.len()), vec![0; degrees.len()]);
    for (slot, c) in product.into_iter().enumerate().rev().filter(|(_, c)| !ring.is_zero(c)) {
        let mut rest = slot as u64;
        for (exponent, degree) in exponents.iter_mut().zip(degrees).rev() {
            (*exponent, rest) = (rest % (degree + 1), rest / (degree + 1));
        }
        builder.push(&exponents, c);
    }
    Ok(builder.finish())
}
