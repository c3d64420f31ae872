//! Gröbner bases for Bombelli.
