//! The field that one element of a finite field generates.

use bombelli_arith::dense::Recurrence;
use bombelli_arith::{Dense, Flat, Integers, Residues};
use bombelli_engine::{Budget, Result};

/// The residues of the monic minimal polynomial of `a` over the prime field. It is irreducible, so it is the recurrence
/// of any one coordinate of the powers of `a` that is not always 0.
pub fn minimal_polynomial<F: Flat>(field: &F, a: &F::Element, budget: &Budget) -> Result<Dense<Integers>> {
    let (mut recurrence, mut power) = (Recurrence::new(&Residues::new(field.characteristic())), field.one());
    for _ in 0..2 * degree(field) {
        budget.spend(field.weight(a).pow(2))?;
        recurrence.push(field.coordinates(&power).swap_remove(0), budget)?;
        power = field.mul(&power, a);
    }
    Ok(recurrence.polynomial().reduce(&Integers))
}

/// The degree over the prime field.
pub fn degree<F: Flat>(field: &F) -> usize {
    field.coordinates(&field.one()).len()
}

/// Evaluates `$body` with `$field` bound to a reference to the field of `$p` elements.
macro_rules! with_prime_field {
    ($p:expr, $field:ident => $body:expr) => {
        match $p.to_u64() {
            Some(word) => {
                let $field = &bombelli_arith::WordField::new(word);
                $body
            }
            None => {
                let $field = &bombelli_arith::WideField::prime(&$p);
                $body
            }
        }
    };
}
pub(crate) use with_prime_field;
