//! Snapshot tests that lock the canonical outputs of Bombelli.
