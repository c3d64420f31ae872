//! Curves in general Weierstrass form, and their invariants (Silverman, "The Arithmetic of Elliptic Curves", III.1).

mod affine;
mod finite;
mod jacobian;

use std::sync::OnceLock;

use bombelli_arith::{Dense, Field};
use bombelli_engine::{Budget, Error, Integer, Result};

pub use finite::twisting_element;
pub use jacobian::{Jacobian, Line, signed_digits};

use crate::scalar::Scalar;

/// The coordinates `[x, y]`.
pub type Affine<F> = [<F as bombelli_arith::Ring>::Element; 2];
/// A point, which is `None` at infinity.
pub type Point<F> = Option<Affine<F>>;

/// The curve `y² + a1*x*y + a3*y = x³ + a2*x² + a4*x + a6`.
#[derive(Clone, Debug)]
pub struct Curve<F: Field> {
    pub field: F,
    /// `[a1, a2, a3, a4, a6]`.
    pub a: [F::Element; 5],
    /// Whether the first three are 0.
    pub is_short: bool,
    /// The number of points, once they are counted.
    pub order: OnceLock<Integer>,
}

impl<F: Field> Curve<F> {
    /// The curve with these coefficients, which the caller knows to be smooth.
    pub fn new(field: &F, a: [F::Element; 5]) -> Self {
        Self { field: field.clone(), is_short: a[..3].iter().all(|c| field.is_zero(c)), a, order: OnceLock::new() }
    }

    /// The curve with these coefficients, unless it is singular.
    pub fn checked(field: &F, a: [F::Element; 5], budget: &Budget) -> Result<Self> {
        let curve = Self::new(field, a);
        curve.pay(100, &curve.a, budget)?;
        if curve.discriminant().is_zero() {
            return Err(Error::domain("the curve is singular: its discriminant is 0"));
        }
        Ok(curve)
    }

    /// `y² = x³ + a4*x + a6`.
    pub fn short(field: &F, a4: F::Element, a6: F::Element) -> Self {
        Self::new(field, [field.zero(), field.zero(), field.zero(), a4, a6])
    }

    /// A curve whose j-invariant is `j`, which is neither 0 nor 1728.
    pub fn with_j_invariant(field: &F, j: &F::Element) -> Self {
        let a6 = Scalar::integer(field, -1) / (Scalar::new(field, j.clone()) - 1728);
        Self::new(field, [field.one(), field.zero(), field.zero(), (&a6 * 36).value, a6.value])
    }

    /// An isomorphic curve that is short, if the characteristic is neither 2 nor 3. Else the curve itself.
    pub fn shortened(&self) -> Self {
        if self.is_short || Scalar::integer(&self.field, 6).is_zero() {
            return self.clone();
        }
        let [c4, c6] = self.c_invariants();
        Self::short(&self.field, (c4 / -48).value, (c6 / -864).value)
    }

    pub fn scalar(&self, value: &F::Element) -> Scalar<'_, F> {
        Scalar::new(&self.field, value.clone())
    }

    /// `[a1, a2, a3, a4, a6]`.
    pub fn coefficients(&self) -> [Scalar<'_, F>; 5] {
        self.a.each_ref().map(|c| self.scalar(c))
    }

    /// `[b2, b4, b6, b8]`.
    pub fn b_invariants(&self) -> [Scalar<'_, F>; 4] {
        let [a1, a2, a3, a4, a6] = &self.coefficients();
        let b2 = a1 * a1 + a2 * 4;
        let b8 = &b2 * a6 - a1 * a3 * a4 + a2 * a3 * a3 - a4 * a4;
        [b2, a4 * 2 + a1 * a3, a3 * a3 + a6 * 4, b8]
    }

    /// `[c4, c6]`.
    pub fn c_invariants(&self) -> [Scalar<'_, F>; 2] {
        let [b2, b4, b6, _] = &self.b_invariants();
        [b2 * b2 - b4 * 24, b2 * b4 * 36 - b2.pow(3) - b6 * 216]
    }

    pub fn discriminant(&self) -> Scalar<'_, F> {
        let [b2, b4, b6, b8] = &self.b_invariants();
        b2 * b4 * b6 * 9 - b2 * b2 * b8 - b4.pow(3) * 8 - b6 * b6 * 27
    }

    pub fn j_invariant(&self, budget: &Budget) -> Result<F::Element> {
        let inverse = self.field.checked_inverse(&self.discriminant().value, budget)?;
        Ok(self.field.mul(&self.c_invariants()[0].pow(3).value, &inverse))
    }

    /// `ψ2² = 4x³ + b2*x² + 2*b4*x + b6`, whose roots are the abscissas of the points of order 2.
    pub fn two_torsion_polynomial(&self) -> Dense<F> {
        let [b2, b4, b6, _] = self.b_invariants();
        self.polynomial([b6, b4 * 2, b2, Scalar::integer(&self.field, 4)])
    }

    /// `[h, f]`, for the equation `y² + h*y = f`.
    pub fn sides(&self) -> [Dense<F>; 2] {
        let [a1, a2, a3, a4, a6] = self.coefficients();
        [self.polynomial([a3, a1]), self.polynomial([a6, a4, a2, Scalar::integer(&self.field, 1)])]
    }

    /// The polynomial with these coefficients, the constant one first.
    pub fn polynomial<const N: usize>(&self, coefficients: [Scalar<'_, F>; N]) -> Dense<F> {
        Dense::new(&self.field, coefficients.into_iter().map(|c| c.value).collect())
    }

    pub fn contains(&self, [x, y]: &Affine<F>) -> bool {
        let (f, [linear, cubic]) = (&self.field, self.sides());
        f.mul(y, &f.add(y, &linear.evaluate(x))) == cubic.evaluate(x)
    }

    /// Spends the steps of so many products of elements like these.
    pub fn pay(&self, products: usize, like: &[F::Element], budget: &Budget) -> Result<()> {
        let weight = self.field.max_weight(like);
        budget.spend(products as u64 * weight * weight.min(200))
    }
}
