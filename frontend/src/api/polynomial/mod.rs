//! Polynomials and rational functions: normal forms, gcds, factors, resultants and number fields.
//!
//! Coefficients are rational unless a query is given a [`modulus`](crate::Query::modulus) or an
//! [`extension`](crate::Query::extension). A subterm such as `sin(x)` counts as one more variable. A result that is
//! fixed only up to a unit is primitive with a positive leading coefficient over Q, and monic over other fields.
//!
//! ```
//! use bombelli::Expr;
//! use bombelli::polynomial::{factor, resultant};
//!
//! let (x, y) = (Expr::variable("x"), Expr::variable("y"));
//! assert_eq!(factor(&(x.pow(4) - 1)).run()?.to_string(), "(x - 1)*(x + 1)*(x^2 + 1)");
//! assert_eq!(factor(&(x.pow(2) + 1)).modulus(5).run()?.to_string(), "(x + 2)*(x + 3)");
//! assert_eq!(resultant(&(x.pow(2) - &y), &(&x * &y - 1), &x).run()?.to_string(), "-y^3 + 1");
//! # Ok::<(), bombelli::Error>(())
//! ```

mod factors;
mod gcds;
mod normal_forms;
mod number_fields;
mod resultants;

pub use factors::{
    FactorList, FactorMethod, FactorOptions, distinct_degree, factor, factor_list, is_irreducible, squarefree,
};
pub use gcds::{Bezout, GcdMethod, GcdOptions, gcd, lcm, xgcd};
pub use normal_forms::{
    apart, cancel, coefficients, collect, degree, denominator, expand, interpolate, numerator, term_count, terms,
};
pub use number_fields::{NumberField, minpoly, norm, primitive_element, splitting_field, trace};
pub use resultants::{det, discriminant, resultant, subresultants};
