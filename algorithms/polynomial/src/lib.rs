//! Sparse polynomials, gcds, resultants and factoring for Bombelli.
