//! Normal forms: a form as a rational function of generators, reduced by the relations among them.
//!
//! Every step keeps the value on D, and every denominator is a product of divisors of denominators that the form had,
//! so the results need no guard. The relations need not be all that hold, nor their ideal prime: that costs
//! completeness and never soundness.

mod equations;
mod lowest_terms;
mod ratio;
mod ring;
mod unfold;

use bombelli_arith::Integers;
use bombelli_engine::Result;
use bombelli_engine::egraph::Form;
use bombelli_polynomial::Polynomial;

pub(crate) use equations::modulo_equations;
pub(crate) use ratio::Ratio;
pub(crate) use ring::{Ring, Wave};
pub(crate) use unfold::{Angles, expand, unfold};

use crate::context::Context;

/// A polynomial in the generators of a [`Ring`].
pub(crate) type Poly = Polynomial<Integers>;

/// The form as a product of powers of irreducible polynomials in its generators.
pub(crate) fn factored(cx: &mut Context<'_>, form: Form) -> Result<Form> {
    let (ring, values) = Ring::new(cx, &[form])?;
    let ratio = ring.lowest_terms(&values[0], cx.budget)?;
    Ok(ring.form(cx.forms, &ratio))
}

/// Whether the normal form shows that the form is 0 on D.
pub(crate) fn vanishes(cx: &mut Context<'_>, form: Form) -> Result<bool> {
    let unfolded = unfold(cx, form, Angles::Whole)?;
    let (ring, values) = Ring::new(cx, &[unfolded])?;
    Ok(ring.expanded(&values[0], cx.budget)?.is_zero())
}
