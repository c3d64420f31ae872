//! The group of points: sums, orders, pairings and logarithms.

use bombelli_elliptic as algorithms;
use bombelli_engine::Error;

use super::{Curve, Point, integer};
use crate::{Expr, Query};

/// An algorithm for [`Curve::order`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OrderMethod {
    /// Baby and giant steps, in about `q^(1/4)` sums.
    Generic,
    /// Schoof's algorithm.
    Schoof,
    /// The algorithm of Schoof, Elkies and Atkin.
    Sea,
}

/// The options of [`Curve::order`].
#[derive(Clone, Debug, Default)]
pub struct OrderOptions(pub(crate) Option<OrderMethod>);

impl<T> Query<'_, T, OrderOptions> {
    /// Uses this algorithm, and not the one that is likely to be fastest.
    pub fn method(self, method: OrderMethod) -> Self {
        self.with(OrderOptions(Some(method)))
    }
}

/// An algorithm for [`Curve::log`], in each subgroup of prime order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LogMethod {
    /// Pollard's rho on the curve.
    Generic,
    /// The reduction to a finite field by a pairing. It needs a small embedding degree.
    Mov,
}

/// The options of [`Curve::log`].
#[derive(Clone, Debug, Default)]
pub struct LogOptions(pub(crate) Option<LogMethod>);

impl<T> Query<'_, T, LogOptions> {
    /// Uses this algorithm, and not the one that is likely to be fastest.
    pub fn method(self, method: LogMethod) -> Self {
        self.with(LogOptions(Some(method)))
    }
}

impl Curve {
    /// The sum of two points.
    pub fn add<'a>(&'a self, p: &'a Point, q: &'a Point) -> Query<'a, Point> {
        Query::new(move |(), budget| self.inner.add(&self.point(p)?, &self.point(q)?, budget).map(Point::wrap))
    }

    /// The multiple of a point by any integer.
    pub fn multiply<'a>(&'a self, n: &'a Expr, point: &'a Point) -> Query<'a, Point> {
        Query::new(move |(), budget| self.inner.multiple(n.integer()?, &self.point(point)?, budget).map(Point::wrap))
    }

    /// The number of points over a finite field.
    pub fn order(&self) -> Query<'_, Expr, OrderOptions> {
        Query::new(move |OrderOptions(method), budget| {
            let method = method.map(|method| match method {
                OrderMethod::Generic => algorithms::CountMethod::Generic,
                OrderMethod::Schoof => algorithms::CountMethod::Schoof,
                OrderMethod::Sea => algorithms::CountMethod::Sea,
            });
            self.inner.count(method, budget).map(integer)
        })
    }

    /// The order of a point, if it is finite. Over a finite field this counts the points and factors their number.
    pub fn order_of<'a>(&'a self, point: &'a Point) -> Query<'a, Option<Expr>> {
        Query::new(move |(), budget| Ok(self.inner.order_of(&self.point(point)?, budget)?.map(integer)))
    }

    /// The Weil pairing `(-1)^n f_P(Q)/f_Q(P)`, with functions that are monic at infinity. `n` must kill both points.
    pub fn weil_pairing<'a>(&'a self, p: &'a Point, q: &'a Point, n: &'a Expr) -> Query<'a, Expr> {
        Query::new(move |(), budget| {
            if !n.integer()?.is_positive() {
                return Err(Error::domain("the Weil pairing needs a positive n"));
            }
            self.inner.weil_pairing(&self.point(p)?, &self.point(q)?, n.integer()?, budget).map(Expr::wrap)
        })
    }

    /// The least `k >= 0` with `target = k*base` over a finite field, if there is one.
    pub fn log<'a>(&'a self, base: &'a Point, target: &'a Point) -> Query<'a, Option<Expr>, LogOptions> {
        Query::new(move |LogOptions(method), budget| {
            let method = method.map(|method| match method {
                LogMethod::Generic => algorithms::LogMethod::Generic,
                LogMethod::Mov => algorithms::LogMethod::Mov,
            });
            Ok(self.inner.log(&self.point(base)?, &self.point(target)?, method, budget)?.map(integer))
        })
    }
}
