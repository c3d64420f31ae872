//! The options of the operations on lattices.

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Rational, Result};

use crate::ideal::Order;
use crate::{Expr, Query};

/// The option `delta`.
#[derive(Clone, Debug, Default)]
pub struct LllOptions {
    pub(crate) delta: Option<Expr>,
}

impl LllOptions {
    pub(super) fn lovasz_constant(&self) -> Result<Rational> {
        self.delta.as_ref().map_or_else(|| Ok(Rational::ratio(99, 100)), |delta| delta.rational().cloned())
    }
}

impl<T> Query<'_, T, LllOptions> {
    /// Sets the constant of Lovász's condition, a rational number between 1/4 and 1. It is 99/100 by default.
    pub fn delta(mut self, delta: impl Into<Expr>) -> Self {
        self.options.delta = Some(delta.into());
        self
    }
}

/// A way to find a lattice vector near a target.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClosestMethod {
    /// Block reduction and enumeration, which find a closest vector.
    #[default]
    Exact,
    /// Babai's nearest plane method on the rows as they are given. Its vector is only as close as they are reduced.
    Babai,
}

/// The option `method`.
#[derive(Clone, Debug, Default)]
pub struct ClosestOptions {
    pub(crate) method: ClosestMethod,
}

impl<T> Query<'_, T, ClosestOptions> {
    /// Names the algorithm. By default the result is exact.
    pub fn method(mut self, method: ClosestMethod) -> Self {
        self.options.method = method;
        self
    }
}

/// The option `order`.
#[derive(Clone, Debug, Default)]
pub struct LatticeIdealOptions {
    pub(crate) order: Order,
}

impl<T> Query<'_, T, LatticeIdealOptions> {
    /// Sets the monomial order, which is grevlex by default.
    pub fn order(mut self, order: Order) -> Self {
        self.options.order = order;
        self
    }
}
