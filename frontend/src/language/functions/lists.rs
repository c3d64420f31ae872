//! Functions on lists.

use crate::language::Function;

pub(super) const FUNCTIONS: &[Function] = &[Function {
    signature: "length(v)",
    help: "The number of members of a list.",
    example: "length([x, [y, z]])",
    run: |call| {
        let list = call.arg(0);
        Ok(list.value().as_list().ok_or_else(|| list.mismatch("a list"))?.len().into())
    },
}];
