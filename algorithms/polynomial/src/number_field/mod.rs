//! Norms, traces and minimal polynomials in an extension, and fields that hold given roots.

mod tower;

use bombelli_arith::{Dense, Integers, NumberField, Rationals, Ring};
use bombelli_engine::{Budget, Error, Integer, Result};

pub use tower::Tower;

use crate::{Builder, Coefficients, Polynomial};

impl<R: Coefficients> Polynomial<R> {
    /// The product of the conjugates over the prime field, as a numerator and a denominator, which in characteristic p
    /// are yet to be reduced. Without an extension that is the polynomial itself.
    pub fn norm(&self, budget: &Budget) -> Result<(Polynomial<Integers>, Integer)> {
        let (n, (numerator, denominator)) = (self.variables(), R::written(self));
        let Some(m) = self.ring().defining_polynomial() else { return Ok((numerator, denominator)) };
        let resultant = Polynomial::from_dense(&m, n + 1, n).resultant(&numerator, n, budget)?;
        let scale = m.leading().checked_pow(&numerator.degree(n).into(), budget)?
            * denominator.checked_pow(&m.degree().into(), budget)?;
        Ok((resultant.restricted(&(0..n).collect::<Vec<_>>()), scale))
    }

    /// The sum of the conjugates, in the same form as the [norm](Self::norm).
    pub fn trace(&self, budget: &Budget) -> Result<(Polynomial<Integers>, Integer)> {
        let (n, (numerator, denominator)) = (self.variables(), R::written(self));
        let Some(m) = self.ring().defining_polynomial() else { return Ok((numerator, denominator)) };
        // The sums of the powers of the roots are the coefficients of m'/m in powers of 1/x.
        let (d, m) = (m.degree(), m.reduce(&Rationals));
        let sums = m.derivative().reversed(d).mul_truncated(&m.reversed(d + 1).reciprocal(d, budget)?, d, budget)?;
        let mut builder = Builder::new(&Rationals, n);
        numerator
            .terms()
            .for_each(|(exponents, c)| builder.push(&exponents[..n], sums.coefficient(exponents[n] as usize) * c));
        let (trace, scale) = builder.finish().clear_denominators();
        Ok((trace, scale * denominator))
    }
}

/// A small `s` for which the norm of the square-free `f(x - s*root)` is square-free and not 0 at 0, and that norm's
/// primitive part.
pub(crate) fn separating_shift(f: &Dense<NumberField>, budget: &Budget) -> Result<(Integer, Dense<Integers>)> {
    let field = f.ring();
    for multiple in (1i64..).map(|k| Integer::from(if k % 2 == 0 { k / 2 } else { -k / 2 })) {
        let shifted = f.translated(&field.mul(&field.root(), &field.integer(&-&multiple)), budget)?;
        let norm = Polynomial::from_dense(&shifted, 1, 0).norm(budget)?.0.to_dense(0, budget)?.primitive();
        if !norm.coefficient(0).is_zero() && norm.primitive_gcd(&norm.derivative(), budget)?.degree() == 0 {
            return Ok((multiple, norm));
        }
    }
    Err(Error::domain("the polynomial is not square-free"))
}
