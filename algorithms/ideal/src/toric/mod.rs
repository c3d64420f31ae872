//! Lattice ideals.
