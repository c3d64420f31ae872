//! The typed API: one public module for each area.
//!
//! Every operation has the same shape. It borrows [`Expr`](crate::Expr)s, which stand for variables and integers too,
//! and returns a [`Query`](crate::Query) whose work checks the arguments, calls the algorithm and wraps the result:
//!
//! ```text
//! /// The options of [`groebner`].
//! #[derive(Clone, Debug, Default)]
//! pub struct BasisOptions { pub(crate) order: Order, pub(crate) coefficients: Coefficients }
//!
//! // This gives the query `modulus` and `extension`.
//! impl HasCoefficients for BasisOptions {
//!     fn coefficients(&mut self) -> &mut Coefficients { &mut self.coefficients }
//! }
//!
//! impl<T> Query<'_, T, BasisOptions> {
//!     pub fn order(mut self, order: Order) -> Self { self.options.order = order; self }
//! }
//!
//! pub fn groebner<'a>(ideal: &'a [Expr], variables: &'a [Expr]) -> Query<'a, Vec<Expr>, BasisOptions> {
//!     Query::new(move |options: BasisOptions, budget| {
//!         let (ideal, variables) = (Expr::terms(ideal)?, Expr::names(variables)?);
//!         Ok(Expr::wrap_all(...))
//!     })
//! }
//! ```
//!
//! Operations with the same options share one options type: `()` if there are none, and
//! [`Coefficients`](crate::Coefficients) if `mod=` and `ext=` are all. Where the language gives `false` for "there is
//! none", the answer is an `Option`; where it gives a record, a `#[non_exhaustive]` struct with public fields.
//! Enumerations such as methods are `#[non_exhaustive]`, and no type of another Bombelli crate is public here.

pub mod calculus;
pub mod elliptic;
pub mod geometry;
pub mod ideal;
pub mod integer;
pub mod lattice;
pub mod polynomial;
pub mod real;
pub mod simplify;
