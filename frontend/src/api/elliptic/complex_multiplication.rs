//! Quadratic forms, class polynomials, and curves with a given number of points.

use bombelli_arith::prime::is_prime;
use bombelli_elliptic::cm;
use bombelli_engine::{Error, Term};
use bombelli_polynomial::{Generators, Polynomial};

use super::integer;
use crate::{Expr, Query, print};

/// The primitive reduced forms `a*x² + b*x*y + c*y²` of a negative discriminant, as `[a, b, c]` in lexicographic order.
pub fn reduced_forms(discriminant: &Expr) -> Query<'_, Vec<[Expr; 3]>> {
    Query::new(move |(), budget| {
        let forms = cm::reduced_forms(discriminant.integer()?, budget)?;
        budget.reserve(600.0 * forms.len() as f64, "the list of forms")?;
        forms.into_iter().map(|form| budget.spend(100).map(|()| form.map(Expr::from))).collect()
    })
}

/// The modular function whose values are the roots of a [`class_polynomial`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Invariant {
    /// The j-invariant, which gives Hilbert's class polynomial.
    #[default]
    J,
    /// Weber's cube root of it. It needs a discriminant that 3 does not divide.
    Gamma2,
}

/// The options of [`class_polynomial`].
#[derive(Clone, Debug, Default)]
pub struct ClassOptions(Invariant);

impl<T> Query<'_, T, ClassOptions> {
    /// Uses this invariant in place of `j`.
    pub fn invariant(self, invariant: Invariant) -> Self {
        self.with(ClassOptions(invariant))
    }
}

/// The class polynomial of a negative discriminant. The rounding of its coefficients is proved.
pub fn class_polynomial<'a>(discriminant: &'a Expr, x: &'a Expr) -> Query<'a, Expr, ClassOptions> {
    Query::new(move |ClassOptions(invariant), budget| {
        let variable = Generators::new(vec![Term::variable(x.name()?.clone())]);
        let invariant = match invariant {
            Invariant::J => cm::Invariant::J,
            Invariant::Gamma2 => cm::Invariant::Gamma2,
        };
        let polynomial = cm::class_polynomial(discriminant.integer()?, invariant, budget)?;
        Ok(Expr::wrap(variable.term(&Polynomial::from_dense(&polynomial, 1, 0))))
    })
}

/// Integers `[t, v]` from 0 up with `4p = t² - D*v²`, for a negative discriminant `D` and a prime `p`, if there are any.
pub fn cornacchia<'a>(discriminant: &'a Expr, p: &'a Expr) -> Query<'a, Option<[Expr; 2]>> {
    Query::new(move |(), budget| {
        if !is_prime(p.integer()?, budget)? {
            return Err(Error::domain(format!(
                "Cornacchia's algorithm needs a prime, not {}",
                print::quoted(p.term()?)
            )));
        }
        Ok(cm::cornacchia(discriminant.integer()?, p.integer()?, budget)?.map(|solution| solution.map(integer)))
    })
}

/// The answer of [`curve_with_order`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Construction {
    /// The prime that the curve is over.
    pub p: Expr,
    /// The discriminant of the field that the curve has complex multiplication by.
    pub discriminant: Expr,
    /// `[a4, a6]`, as [`curve`](super::curve) takes them.
    pub coefficients: [Expr; 2],
}

/// A curve over a prime field with exactly this many points, by complex multiplication. The number is factored first.
pub fn curve_with_order(order: &Expr) -> Query<'_, Construction> {
    Query::new(move |(), budget| {
        let cm::Construction { p, discriminant, coefficients } = cm::curve_with_order(order.integer()?, budget)?;
        Ok(Construction { p: integer(p), discriminant: integer(discriminant), coefficients: coefficients.map(integer) })
    })
}
