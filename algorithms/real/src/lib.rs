//! Real algebraic numbers and quantifier elimination for Bombelli.
