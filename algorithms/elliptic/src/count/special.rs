//! The few traces that a curve can have if its j-invariant has class number 1, is supersingular, or lies in a subfield
//! (Waterhouse, "Abelian varieties over finite fields", 1969).

use bombelli_arith::{Dense, Flat, Integers};
use bombelli_engine::{Budget, Integer, Result};

use crate::cm::cornacchia;
use crate::curve::Curve;
use crate::subfield::with_prime_field;

/// For the j-invariant 0, or else 1728, over the field of `p^degree` elements: Frobenius is fixed up to a unit.
pub fn with_automorphisms(p: &Integer, degree: usize, is_zero: bool, budget: &Budget) -> Result<Vec<Integer>> {
    let (q, size) = (p.pow(degree as u64), Integer::from(if is_zero { 3 } else { 4 }));
    let Some([first, _]) = cornacchia(&-&size, p, budget)?.filter(|_| *p > size) else {
        return Ok(supersingular(p, &q));
    };
    let t = extended(&first, p, degree);
    let v = (((q << 2) - &t * &t) / size).root_floor(2);
    let triple = &v * Integer::from(3);
    Ok(with_negatives(if is_zero { vec![(&t + &triple) >> 1, (&t - triple) >> 1, t] } else { vec![v << 1, t] }))
}

/// For complex multiplication by another order of class number 1: Frobenius is fixed up to its sign.
pub fn with_discriminant(p: &Integer, degree: usize, discriminant: &Integer, budget: &Budget) -> Result<Vec<Integer>> {
    let [trace, _] = cornacchia(discriminant, p, budget)?.unwrap_or_default();
    Ok(with_negatives(vec![extended(&trace, p, degree)]))
}

pub fn supersingular(p: &Integer, q: &Integer) -> Vec<Integer> {
    with_negatives([Integer::ZERO, q.clone(), q << 2, p * q].iter().flat_map(|square| square.root_exact(2)).collect())
}

/// For any other j-invariant with this minimal polynomial: the curve is one over the subfield, or its twist.
pub fn from_subfield(p: &Integer, degree: usize, minimal: &Dense<Integers>, budget: &Budget) -> Result<Vec<Integer>> {
    let trace = with_prime_field!(p, field => trace_at_root(&minimal.reduce(field), budget))?;
    Ok(with_negatives(vec![extended(&trace, &p.pow(minimal.degree() as u64), degree / minimal.degree())]))
}

fn trace_at_root<F: Flat>(minimal: &Dense<F>, budget: &Budget) -> Result<Integer> {
    if minimal.degree() == 1 {
        let field = minimal.ring();
        return Curve::with_j_invariant(field, &field.neg(&minimal.coefficient(0))).shortened().trace(None, budget);
    }
    let field = F::extended(minimal);
    Curve::with_j_invariant(&field, &field.root().expect("it is an extension")).shortened().trace(None, budget)
}

/// The trace over the extension of this degree of the field of `q` elements.
fn extended(trace: &Integer, q: &Integer, degree: usize) -> Integer {
    let [last, _] = (0..degree).fold([2.into(), trace.clone()], |[a, b], _| [b.clone(), trace * b - q * a]);
    last
}

fn with_negatives(traces: Vec<Integer>) -> Vec<Integer> {
    traces.into_iter().flat_map(|t| [-&t, t]).collect()
}
