//! Real algebraic sets.

use super::Function;

pub(super) const FUNCTIONS: &[Function] = &[];
