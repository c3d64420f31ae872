//! Elliptic curves.
