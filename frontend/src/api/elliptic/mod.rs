//! Elliptic curves over Q, number fields and finite fields, and complex multiplication.
//!
//! Nothing here runs in constant time, so it must not guard secrets.
//!
//! ```
//! use bombelli::elliptic::{Point, curve};
//!
//! let curve = curve(&[3.into(), 8.into()]).modulus(13).run()?;
//! let p = Point::new(9, 7);
//! assert_eq!(curve.order().run()?, 9.into());
//! let q = curve.multiply(&2.into(), &p).run()?;
//! assert_eq!(q, Point::new(9, 6));
//! assert_eq!(curve.log(&p, &q).run()?, Some(2.into()));
//! # Ok::<(), bombelli::Error>(())
//! ```

mod analytic;
mod complex_multiplication;
mod group;

use std::fmt;
use std::sync::Arc;

use bombelli_elliptic::{AnyCurve, CurveField, TermPoint};
use bombelli_engine::{Error, Integer, Result, Term};
use bombelli_polynomial::Generators;

pub use complex_multiplication::{
    ClassOptions, Construction, Invariant, class_polynomial, cornacchia, curve_with_order, reduced_forms,
};
pub use group::{LogMethod, LogOptions, OrderMethod, OrderOptions};

use crate::coefficient_ring::{CoefficientRing, with_ring};
use crate::{Coefficients, Expr, Query, print};

/// A point of a [`Curve`]. Giving a curve one that is not on it is a `domain` error.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Point {
    /// The point at infinity, which is the identity of the group.
    Infinity,
    /// The point with these coordinates `x` and `y`. A curve gives them in normal form, so that `==` compares points.
    Affine(Expr, Expr),
}

impl Point {
    /// The point with these coordinates.
    pub fn new(x: impl Into<Expr>, y: impl Into<Expr>) -> Self {
        Self::Affine(x.into(), y.into())
    }

    fn wrap(point: TermPoint) -> Self {
        point.map_or(Self::Infinity, |[x, y]| Self::Affine(Expr::wrap(x), Expr::wrap(y)))
    }
}

/// An elliptic curve `y² + a1*x*y + a3*y = x³ + a2*x² + a4*x + a6` with its field. Clones share it, and the number of
/// its points once that is counted.
#[derive(Clone)]
pub struct Curve {
    inner: Arc<dyn AnyCurve>,
    field: Coefficients,
    /// The variable that names the root of the extension.
    root: Option<Term>,
}

/// The curve with the coefficients `[a4, a6]` or `[a1, a2, a3, a4, a6]`. A singular one is a `domain` error.
pub fn curve(coefficients: &[Expr]) -> Query<'_, Curve, Coefficients> {
    Query::new(move |field: Coefficients, budget| {
        let ring = CoefficientRing::new(&field, budget)?;
        let root = ring.root().cloned();
        let zeros = vec![Term::integer(0); if coefficients.len() == 2 { 3 } else { 0 }];
        let terms = zeros.into_iter().map(Ok).chain(coefficients.iter().map(|c| element(c, root.as_ref())));
        let Ok(terms) = terms.collect::<Result<Vec<Term>>>()?.try_into() else {
            return Err(Error::domain(format!(
                "a curve has the coefficients [a4, a6] or [a1, a2, a3, a4, a6], and this list has {}",
                coefficients.len()
            )));
        };
        let inner = with_ring!(ring, Rationals, ground => ground.curve(ring.generators([]), &terms, budget))?;
        Ok(Curve { inner, field, root })
    })
}

/// A term that is built from numbers and the adjoined root.
fn element(value: &Expr, root: Option<&Term>) -> Result<Term> {
    let term = value.term()?;
    match Generators::of([term]).terms().iter().find(|generator| Some(*generator) != root) {
        Some(other) => Err(Error::domain(format!("{} is not in the field of the curve", print::quoted(other)))),
        None => Ok(term.clone()),
    }
}

fn integer(n: Integer) -> Expr {
    Expr::wrap(Term::integer(n))
}

impl Curve {
    /// `[a1, a2, a3, a4, a6]`, in normal form.
    pub fn coefficients(&self) -> [Expr; 5] {
        self.inner.coefficients().map(Expr::wrap)
    }

    /// The characteristic of the field, if it is finite.
    pub fn modulus(&self) -> Option<&Expr> {
        self.field.modulus.as_ref()
    }

    /// The minimal polynomial of the root that the field adjoins.
    pub fn extension(&self) -> Option<&Expr> {
        self.field.extension.as_ref()
    }

    /// Whether a point is on the curve.
    pub fn contains<'a>(&'a self, point: &'a Point) -> Query<'a, bool> {
        Query::new(move |(), budget| self.point(point)?.map_or(Ok(true), |point| self.inner.contains(&point, budget)))
    }

    /// The j-invariant.
    pub fn j_invariant(&self) -> Query<'_, Expr> {
        Query::new(move |(), budget| self.inner.j_invariant(budget).map(Expr::wrap))
    }

    /// Whether the curves are isomorphic over their field, which must be the same.
    pub fn is_isomorphic<'a>(&'a self, other: &'a Self) -> Query<'a, bool> {
        Query::new(move |(), budget| self.inner.is_isomorphic(&*other.inner, budget))
    }

    /// Whether a curve over a finite field is supersingular. Either answer is proved.
    pub fn is_supersingular(&self) -> Query<'_, bool> {
        Query::new(move |(), budget| self.inner.is_supersingular(budget))
    }

    /// The quadratic twist over a finite field of `q` elements. Together the two curves have `2q + 2` points.
    pub fn twist(&self) -> Query<'_, Self> {
        Query::new(move |(), budget| Ok(Self { inner: self.inner.twist(budget)?, ..self.clone() }))
    }

    /// The division polynomial `ψn` for odd `n`, and `ψn/ψ2` for even `n`, where `ψ2 = 2y + a1*x + a3`.
    pub fn division_polynomial<'a>(&'a self, n: &'a Expr, x: &'a Expr) -> Query<'a, Expr> {
        Query::new(move |(), budget| {
            self.inner.division_polynomial(n.integer()?, &self.variable(x)?, budget).map(Expr::wrap)
        })
    }

    /// A function of `x` and `y` whose divisor has these points with these orders, if there is one.
    pub fn divisor_function<'a>(
        &'a self,
        divisor: &'a [(Point, Expr)],
        x: &'a Expr,
        y: &'a Expr,
    ) -> Query<'a, Option<Expr>> {
        Query::new(move |(), budget| {
            Expr::names(&[x.clone(), y.clone()])?;
            let read = |(point, order): &(Point, Expr)| Ok((self.point(point)?, order.integer()?.clone()));
            let divisor = divisor.iter().map(read).collect::<Result<Vec<_>>>()?;
            Ok(self.inner.function_of(&divisor, [self.variable(x)?, self.variable(y)?], budget)?.map(Expr::wrap))
        })
    }

    fn point(&self, point: &Point) -> Result<TermPoint> {
        let Point::Affine(x, y) = point else { return Ok(None) };
        Ok(Some([element(x, self.root.as_ref())?, element(y, self.root.as_ref())?]))
    }

    fn variable(&self, variable: &Expr) -> Result<Term> {
        let (name, term) = (variable.name()?, variable.term()?);
        if self.root.as_ref() == Some(term) {
            return Err(Error::domain(format!("`{name}` cannot be the variable: it names the root of the extension")));
        }
        Ok(term.clone())
    }
}

/// The call that makes the curve in the query language.
impl fmt::Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&crate::Value::from(self.clone()), f)
    }
}

impl fmt::Debug for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
