//! Inverses modulo an ideal: the normal form of t modulo `t*f - 1`, in an order that eliminates t.

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Fraction, Polynomial};

use super::colon::inverse_relation;
use super::narrowed;
use crate::strategy::Context;
use crate::{Ground, Ideal, Options, Order};

impl<R: Ground> Ideal<R> {
    /// The normal form of the inverse of `f`, if it has one.
    pub fn invert(
        &self,
        f: &Polynomial<R>,
        order: &Order,
        options: Options,
        budget: &Budget,
    ) -> Result<Option<Fraction<R>>> {
        let (ring, cx) = (f.ring(), Context { options, budget });
        let basis = self.standard(order, cx)?;
        let reduced = basis.normal_form(f, budget)?;
        let (f, scale) = (reduced.numerator(), Fraction::from(reduced.denominator().clone()));
        let inverse = match &basis.members[..] {
            _ if basis.is_unit() => return Ok(Some(basis.zero.into())),
            [modulus] if f.variables() == 1 => {
                if !f.gcd(modulus, budget)?.is_constant() {
                    return Ok(None);
                }
                let (inverse, c) = R::scaled_inverse(&f.to_dense(0, budget)?, &modulus.to_dense(0, budget)?, budget)?;
                Fraction::new(&Polynomial::from_dense(&inverse, 1, 0), &Polynomial::constant(ring, 1, c), budget)?
            }
            _ if !basis.plus(std::slice::from_ref(f), cx)?.is_unit() => return Ok(None),
            _ => {
                let graph = basis.widened().with([inverse_relation(f)?]);
                let t = Polynomial::variable(ring, f.variables() + 1, 0);
                let inverse = graph.basis(&Order::grevlex(1).then(order), options, budget)?.normal_form(&t, budget)?;
                Fraction::new(&narrowed(inverse.numerator(), 0, 1), &narrowed(inverse.denominator(), 0, 1), budget)?
            }
        };
        inverse.mul(&scale, budget).map(Some)
    }
}
