//! Products and exact quotients by Kronecker substitution: all variables become powers of one, and the work is done on
//! dense polynomials. It costs O(M(N)) for the N monomials within the degrees of the product, however few of them occur.

use bombelli_arith::{Dense, Ring};
use bombelli_engine::number::ntt::Convolution;
use bombelli_engine::{Budget, Result};

use crate::{Builder, Polynomial};

/// A step of a long transform waits on memory, and takes this many times as long as one of the array method.
const TRANSFORM_WEIGHT: f64 = 4.0;
/// What spreading and gathering cost for each monomial within the degrees.
const STEPS_FOR_EACH_SLOT: f64 = 15.0;
/// Above this much memory, the methods that need none beyond their result are taken even if slower.
const MAX_BYTES: f64 = 4e9;
/// An exact quotient takes as long as this many products.
pub const QUOTIENT_PRODUCTS: f64 = 3.0;

/// The cost of a product with these degrees, whose coefficients take `bits` bits in a transform.
pub fn cost(degrees: &[u64], bits: u64) -> f64 {
    let length: f64 = degrees.iter().map(|&degree| degree as f64 + 1.0).product();
    if 8.0 * length > MAX_BYTES {
        return f64::INFINITY;
    }
    let (steps, bytes) = Convolution::cost(length as usize, bits.min(Convolution::MAX_BITS));
    let scale = (bits as f64 / Convolution::MAX_BITS as f64).max(1.0);
    let cost = TRANSFORM_WEIGHT * scale * steps as f64 + STEPS_FOR_EACH_SLOT * length;
    if scale * bytes < MAX_BYTES { cost } else { f64::INFINITY }
}

/// The product, whose degrees are `degrees`.
pub fn multiply<R: Ring>(
    a: &Polynomial<R>,
    b: &Polynomial<R>,
    degrees: &[u64],
    budget: &Budget,
) -> Result<Polynomial<R>> {
    let x = spread(a, degrees, budget)?;
    let product = if a == b { x.mul(&x, budget)? } else { x.mul(&spread(b, degrees, budget)?, budget)? };
    Ok(gather(product, degrees))
}

/// The exact quotient, whose degrees must be `degrees`, if there is one. Within them no exponent of its product with
/// the divisor spills into the next variable.
pub fn divide<R: Ring>(
    a: &Polynomial<R>,
    b: &Polynomial<R>,
    degrees: &[u64],
    budget: &Budget,
) -> Result<Option<Polynomial<R>>> {
    let bounds = a.degrees();
    let quotient = spread(a, &bounds, budget)?.div_exact(&spread(b, &bounds, budget)?, budget)?;
    Ok(quotient.map(|quotient| gather(quotient, &bounds)).filter(|quotient| *quotient.degrees() == *degrees))
}

fn spread<R: Ring>(f: &Polynomial<R>, degrees: &[u64], budget: &Budget) -> Result<Dense<R>> {
    let slot = |term| (0..degrees.len()).fold(0, |at, k| at * (degrees[k] + 1) + f.exponent(term, k)) as usize;
    budget.reserve((4 * slot(0) * size_of::<R::Element>()) as f64, "a product of polynomials")?;
    let mut slots = vec![f.ring().zero(); slot(0) + 1];
    f.coefficients().iter().enumerate().for_each(|(term, c)| slots[slot(term)] = c.clone());
    Ok(Dense::new(f.ring(), slots))
}

fn gather<R: Ring>(f: Dense<R>, degrees: &[u64]) -> Polynomial<R> {
    let ring = f.ring().clone();
    let (mut builder, mut exponents) = (Builder::new(&ring, degrees.len()), vec![0; degrees.len()]);
    for (slot, c) in f.into_coefficients().into_iter().enumerate().rev().filter(|(_, c)| !ring.is_zero(c)) {
        let mut rest = slot as u64;
        for (exponent, degree) in exponents.iter_mut().zip(degrees).rev() {
            (*exponent, rest) = (rest % (degree + 1), rest / (degree + 1));
        }
        builder.push(&exponents, c);
    }
    builder.finish()
}
