//! Symbolic algebra: simplification, factoring, Gröbner bases and quantifier elimination.
