//! The functions of the language: one file for each area, each with a table of [`Function`]s.
//!
//! A function reads its arguments, calls the typed API and turns the answer into a value. It computes nothing itself:
//!
//! ```text
//! run: |call| {
//!     let (ideal, variables) = (call.arg(0).list(Argument::expr)?, call.arg(1).variables()?);
//!     let options = BasisOptions { method: call.choice("method", METHODS)?, coefficients: call.coefficients()? };
//!     call.answer(groebner(&ideal, &variables).with(options))
//! },
//! ```

mod calculus;
mod decomposition;
mod elliptic;
mod geometry;
mod ideal;
mod integers;
mod lattices;
mod lists;
mod modules;
mod normal_forms;
mod polynomials;
mod real;
mod simplify;
mod solving;

use super::Function;

/// The headings of the reference, each with its functions.
#[rustfmt::skip]
pub(super) const AREAS: &[(&str, &[Function])] = &[
    ("Lists", lists::FUNCTIONS),
    ("Simplifying", simplify::FUNCTIONS),
    ("Calculus", calculus::FUNCTIONS),
    ("Normal forms", normal_forms::FUNCTIONS),
    ("Integers", integers::FUNCTIONS),
    ("Polynomials", polynomials::FUNCTIONS),
    ("Gröbner bases", ideal::FUNCTIONS),
    ("Polynomial systems", solving::FUNCTIONS),
    ("Operations on ideals", decomposition::FUNCTIONS),
    ("Syzygies and resolutions", modules::FUNCTIONS),
    ("Real geometry", real::FUNCTIONS),
    ("Real algebraic sets", geometry::FUNCTIONS),
    ("Lattices", lattices::FUNCTIONS),
    ("Elliptic curves", elliptic::FUNCTIONS),
];
