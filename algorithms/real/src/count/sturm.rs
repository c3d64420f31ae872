//! Sturm sequences, and Tarski queries by them (Sylvester, 1853).
//!
//! The sum of the signs of g over the roots of f is the number of changes of sign that the negated remainders of f and
//! f'g lose from one end of the line to the other. It costs n divisions on numbers of about n times the input's length.

use bombelli_arith::{Dense, Integers, Rationals};
use bombelli_engine::{Budget, Result};

use crate::roots::variations;

/// `f`, its derivative, and each negated remainder up to the last that is not 0.
pub fn sturm_sequence(f: &Dense<Rationals>, budget: &Budget) -> Result<Vec<Dense<Rationals>>> {
    let (mut sequence, mut next) = (vec![f.clone()], f.derivative());
    while !next.is_zero() {
        let remainder = sequence[sequence.len() - 1].rem(&next, budget)?;
        sequence.push(std::mem::replace(&mut next, -&remainder));
    }
    Ok(sequence)
}

/// The changes of sign at minus infinity less those at plus infinity, from each member's degree and leading sign.
pub(crate) fn cauchy_index(members: &[(u64, i8)]) -> i64 {
    let at =
        |end: i8| variations(members.iter().map(|&(degree, sign)| if degree % 2 == 1 { sign * end } else { sign }));
    at(-1) as i64 - at(1) as i64
}

pub(super) fn query(g: &Dense<Integers>, f: &Dense<Integers>, budget: &Budget) -> Result<i64> {
    let (mut a, mut b) = (f.clone(), remainder(&f.derivative().mul(g, budget)?, f, budget)?);
    let mut members = Vec::new();
    loop {
        members.push((a.degree() as u64, a.leading().sign()));
        if b.is_zero() {
            return Ok(cauchy_index(&members));
        }
        (b, a) = (-&remainder(&a, &b, budget)?, b);
    }
}

/// The primitive positive multiple of the remainder.
pub(super) fn remainder(f: &Dense<Integers>, divisor: &Dense<Integers>, budget: &Budget) -> Result<Dense<Integers>> {
    let divisor = if divisor.leading().is_negative() { -divisor } else { divisor.clone() };
    let mut rest = f.clone();
    while rest.length() >= divisor.length() {
        budget.spend(rest.length() as u64 * (40 + (1 + rest.bits() / 64) * (1 + divisor.bits() / 64)))?;
        let multiple = divisor.scaled(&rest.leading()).shifted_up(rest.degree() - divisor.degree());
        rest = &rest.scaled(&divisor.leading()) - &multiple;
    }
    budget.spend(rest.length() as u64 * (1 + rest.bits() / 64).pow(2))?;
    Ok(if rest.leading().is_negative() { -&rest.primitive() } else { rest.primitive() })
}
