//! Real algebraic sets.
