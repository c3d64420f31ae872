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
    ("Real geometry", real::FUNCTIONS),
    ("Ideals and modules", ideal::FUNCTIONS),
    ("Polynomial systems", solving::FUNCTIONS),
    ("Operations on ideals", decomposition::FUNCTIONS),
    ("Syzygies and resolutions", modules::FUNCTIONS),
    ("Real algebraic sets", geometry::FUNCTIONS),
    ("Lattices", lattices::FUNCTIONS),
    ("Elliptic curves", elliptic::FUNCTIONS),
];

/// Names that are never uninterpreted functions. Calling one that no area has is an error that says so.
#[rustfmt::skip]
pub(super) const RESERVED: &[&str] = &[
    "apart", "betti", "cad", "cancel", "class_polynomial", "closest_vector", "coefficients", "collect", "cornacchia",
    "count_irreducible", "count_real_roots", "count_solutions", "crt", "cse", "curve", "curve_topology",
    "curve_with_order", "degree", "denominator", "det", "diff", "dimension", "discriminant", "distinct_degree",
    "divide", "division_polynomial", "divisor_function", "domain", "ec_add", "ec_log", "ec_mul", "ec_order",
    "eliminate", "equal", "equidimensional", "expand", "explain", "factor", "factor_list", "find", "gcd",
    "gram_schmidt", "groebner", "hensel_lift", "hermite_matrix", "hilbert_series", "hnf", "implicitize",
    "interpolate", "intersect", "invert", "is_irreducible", "is_isomorphic", "is_nonnegative", "is_prime",
    "is_supersingular", "j_invariant", "lattice_ideal", "lcm", "leading_term", "lift", "lll", "maximize", "member",
    "minimal_generators", "minimal_primes", "minimize", "minpoly", "mod", "moebius", "multiplication_matrix", "norm",
    "normal_form", "numerator", "numeric", "periods", "plot", "primary_decomposition", "primitive_element", "qe",
    "quotient", "radical", "rational_reconstruct", "real_part", "real_radical", "real_roots", "reduced_forms",
    "resolution", "resultant", "root", "roots_mod", "rule", "rur", "s_polynomial", "saturate", "shortest_vector",
    "simplify", "singular_locus", "snf", "solve", "solve_linear", "splitting_field", "squarefree", "sturm",
    "subresultants", "subs", "successive_minima", "surface_topology", "syzygies", "tarski_query", "term_count",
    "terms", "trace", "twist", "weierstrass_p", "weil_pairing", "xgcd",
];
