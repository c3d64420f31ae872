//! Real roots as terms, without the minimal polynomial where that would cost more than the roots.

use std::sync::Arc;

use bombelli_arith::dense::Modulus;
use bombelli_arith::{Dense, Integers, Ring, WordField, prime};
use bombelli_engine::term::{Isolation, Root};
use bombelli_engine::{Budget, Integer, Name, Op, Result, Term};

use super::{Algebraic, out_of_range};
use crate::roots;

/// Up to this degree a polynomial is always factored.
const FACTORED_DEGREE: usize = 128;
/// So many primes get the chance to rule out factors of degree 1 and 2. Each does so for about a fifth of all inputs.
const SIEVE_PRIMES: usize = 24;

/// The distinct real roots of `f`, rising: fractions, `a + b*sqrt(d)`, and `root` terms in `variable`.
///
/// The polynomial of a `root` is the minimal one, or has a degree above 128. The zero polynomial is a `domain` error.
pub fn root_terms(f: &Dense<Integers>, variable: &Name, budget: &Budget) -> Result<Vec<Term>> {
    if f.degree() > FACTORED_DEGREE {
        let f = f.squarefree_part(budget)?;
        if f.degree() > FACTORED_DEGREE && has_no_small_factor(&f, budget)? {
            let root = |index| Root {
                coefficients: f.coefficients().to_vec(),
                index,
                variable: variable.clone(),
                isolation: Isolation(None),
            };
            return Ok((1..=roots::count_real_roots(&f, budget)?)
                .map(|k| Term::node(Op::Root(Arc::new(root(k))), []))
                .collect());
        }
    }
    let term = |root: &Algebraic| budget.spend(2000).map(|()| root.to_term(variable));
    Algebraic::real_roots(f, budget)?.iter().map(term).collect()
}

/// The `index`-th of the [`root_terms`], counted from 1. An index out of range is a `domain` error.
pub fn root_term(f: &Dense<Integers>, index: usize, variable: &Name, budget: &Budget) -> Result<Term> {
    let roots = root_terms(f, variable, budget)?;
    roots.get(index.wrapping_sub(1)).cloned().ok_or_else(|| out_of_range(roots.len()))
}

/// Whether some prime shows that `f` has no factor of degree 1 or 2: it has no root in the field of its square.
fn has_no_small_factor(f: &Dense<Integers>, budget: &Budget) -> Result<bool> {
    let fields = prime::primes_from(3).map(|p| (p, WordField::new(p)));
    for (p, field) in fields.filter(|(_, field)| field.integer(&f.leading()) != 0).take(SIEVE_PRIMES) {
        let (image, x) = (f.reduce(&field), Dense::monomial(&field, 1));
        let power = Modulus::new(&image, budget)?.pow(&x, &Integer::from(p * p), budget)?;
        if image.gcd(&(&power - &x), budget)?.degree() == 0 {
            return Ok(true);
        }
    }
    Ok(false)
}
