//! Syzygies and resolutions.

use super::Function;

pub(super) const FUNCTIONS: &[Function] = &[];
