//! Monomial orders, and the options of the operations on ideals.

use bombelli_arith::Rationals;
use bombelli_engine::{Budget, Result};

use crate::query::HasCoefficients;
use crate::{Coefficients, Expr, Query};

/// A monomial order. The variables are listed with the greatest first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// By total degree, then by the smaller exponent of the last variable that differs.
    #[default]
    Grevlex,
    /// By the exponent of the first variable that differs.
    Lex,
    /// By total degree, then as [`Lex`](Self::Lex).
    Grlex,
    /// By the product with each of these rows of rational numbers in turn. The matrix has a column for each variable
    /// and full column rank, and the first nonzero entry of each column is positive.
    Weights(Vec<Vec<Expr>>),
}

impl Order {
    pub(crate) fn on(&self, variables: usize, budget: &Budget) -> Result<bombelli_ideal::Order> {
        let rows = match self {
            Self::Grevlex => return Ok(bombelli_ideal::Order::grevlex(variables)),
            Self::Lex => return Ok(bombelli_ideal::Order::lex(variables)),
            Self::Grlex => return Ok(bombelli_ideal::Order::grlex(variables)),
            Self::Weights(rows) => rows,
        };
        let whole = |row: &Vec<Expr>| {
            let weights: Vec<_> = row.iter().map(|weight| weight.rational().cloned()).collect::<Result<_>>()?;
            Ok(Rationals::clear_denominators(&weights).0)
        };
        bombelli_ideal::Order::of_matrix(&rows.iter().map(whole).collect::<Result<Vec<_>>>()?, variables, budget)
    }
}

/// How the terms of vectors are compared. The first component is the greatest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModuleOrder {
    /// By component, then by monomial: `pot` in the language.
    #[default]
    PositionFirst,
    /// By monomial, then by component: `top` in the language.
    TermFirst,
}

/// An algorithm for Gröbner bases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BasisMethod {
    /// Faugère's F4, with a change of order where that pays.
    F4,
    /// Buchberger's algorithm, in exact arithmetic and in the order asked for.
    Buchberger,
}

/// The options `order`, `module_order`, `modulus` and `extension`.
#[derive(Clone, Debug, Default)]
pub struct RingOptions {
    pub(crate) order: Order,
    pub(crate) module_order: ModuleOrder,
    pub(crate) coefficients: Coefficients,
}

/// The options of [`RingOptions`], with `method` and `certify`.
#[derive(Clone, Debug, Default)]
pub struct BasisOptions {
    pub(crate) ring: RingOptions,
    pub(crate) method: Option<BasisMethod>,
    pub(crate) certify: bool,
}

impl BasisOptions {
    pub(crate) fn strategy(&self) -> bombelli_ideal::Options {
        let method = self.method.map(|method| match method {
            BasisMethod::F4 => bombelli_ideal::Method::F4,
            BasisMethod::Buchberger => bombelli_ideal::Method::Buchberger,
        });
        bombelli_ideal::Options { method, certify: self.certify }
    }
}

impl HasCoefficients for RingOptions {
    fn coefficients(&mut self) -> &mut Coefficients {
        &mut self.coefficients
    }
}

impl HasCoefficients for BasisOptions {
    fn coefficients(&mut self) -> &mut Coefficients {
        &mut self.ring.coefficients
    }
}

impl<T> Query<'_, T, RingOptions> {
    /// Sets the monomial order, which is grevlex by default.
    pub fn order(mut self, order: Order) -> Self {
        self.options.order = order;
        self
    }

    /// Sets the order on the terms of vectors.
    pub fn module_order(mut self, module_order: ModuleOrder) -> Self {
        self.options.module_order = module_order;
        self
    }
}

impl<T> Query<'_, T, BasisOptions> {
    /// Sets the monomial order, which is grevlex by default.
    pub fn order(mut self, order: Order) -> Self {
        self.options.ring.order = order;
        self
    }

    /// Sets the order on the terms of vectors.
    pub fn module_order(mut self, module_order: ModuleOrder) -> Self {
        self.options.ring.module_order = module_order;
        self
    }

    /// Names the algorithm. By default the fastest is chosen.
    pub fn method(mut self, method: BasisMethod) -> Self {
        self.options.method = Some(method);
        self
    }

    /// Proves the result. By default it may rest on random primes and random combinations of rows.
    pub fn certify(mut self, certify: bool) -> Self {
        self.options.certify = certify;
        self
    }
}
