//! Syzygies and resolutions.

use super::ideal::{basis_options, elements, holds_vectors, vector};
use crate::ideal;
use crate::language::{Argument, Function, Value};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "syzygies(F, X, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The basis of the module of the relations among the members of F.",
        example: "syzygies([x, y, z], [x, y, z])",
        run: |call| {
            let (variables, options) = (call.arg(1).variables()?, basis_options(call)?);
            elements!(holds_vectors(call.arg(0)), read => {
                call.answer(ideal::syzygies(&call.arg(0).list(read)?, &variables).with(options))
            })
        },
    },
    Function {
        signature: "minimal_generators(F, X, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "Members of F that generate the same, and of which none can be dropped.",
        example: "minimal_generators([x, y, x + y, x^2], [x, y])",
        run: |call| {
            let (variables, options) = (call.arg(1).variables()?, basis_options(call)?);
            elements!(holds_vectors(call.arg(0)), read => {
                call.answer(ideal::minimal_generators(&call.arg(0).list(read)?, &variables).with(options))
            })
        },
    },
    Function {
        signature: "solve_linear(A, b, X, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "A vector of polynomials that the matrix A takes to b, with the basis of its kernel, or `false`.",
        example: "solve_linear([[x^2 + 1, x^3 - 2]], [1], [x])",
        run: |call| {
            let (rows, right, variables) = (call.arg(0).matrix()?, vector(call.arg(1))?, call.arg(2).variables()?);
            let found = call.run(ideal::solve_linear(&rows, &right, &variables).with(basis_options(call)?))?;
            Ok(Value::or_false(
                found
                    .map(|found| Value::record([("solution", found.solution.into()), ("kernel", found.kernel.into())])),
            ))
        },
    },
    Function {
        signature: "hilbert_series(F, X, t, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The Hilbert series of the quotient by a homogeneous ideal or module, as a fraction in t.",
        example: "hilbert_series([x*z - y^2, y*w - z^2, x*w - y*z], [x, y, z, w], t)",
        run: |call| {
            let (variables, t, options) = (call.arg(1).variables()?, call.arg(2).variable()?, basis_options(call)?);
            elements!(holds_vectors(call.arg(0)), read => {
                call.answer(ideal::hilbert_series(&call.arg(0).list(read)?, &variables, &t).with(options))
            })
        },
    },
    Function {
        signature: "resolution(F, X, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The matrices of the minimal free resolution of the quotient by a homogeneous ideal or module.",
        example: "resolution([x*z - y^2, y*w - z^2, x*w - y*z], [x, y, z, w])",
        run: |call| {
            let (variables, options) = (call.arg(1).variables()?, basis_options(call)?);
            elements!(holds_vectors(call.arg(0)), read => {
                call.answer(ideal::resolution(&call.arg(0).list(read)?, &variables).with(options))
            })
        },
    },
    Function {
        signature: "betti(F, X, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The ranks in that resolution, and the table whose row j counts the generators of degree i + j in module i.",
        example: "betti([x*z - y^2, y*w - z^2, x*w - y*z], [x, y, z, w])",
        run: |call| {
            let (variables, options) = (call.arg(1).variables()?, basis_options(call)?);
            let betti = elements!(holds_vectors(call.arg(0)), read => {
                call.run(ideal::betti(&call.arg(0).list(read)?, &variables).with(options))?
            });
            Ok(Value::record([("totals", betti.totals.into()), ("table", betti.table.into())]))
        },
    },
];
