//! Operations on ideals.

use bombelli_engine::Result;

use super::ideal::{basis_options, elements, holds_vectors, ring_options, vector};
use crate::Expr;
use crate::ideal::{self, BasisOptions, PrimaryMethod, PrimaryOptions};
use crate::language::{Argument, Call, Function, Value};

const METHODS: &[(&str, PrimaryMethod)] =
    &[("gtz", PrimaryMethod::GianniTragerZacharias), ("sy", PrimaryMethod::ShimoyamaYokoyama)];

/// The generators of an ideal and the variables, from the argument at `position` on.
fn ideal_at(call: &Call, position: usize) -> Result<(Vec<Expr>, Vec<Expr>)> {
    Ok((call.arg(position).one_or_list(Argument::expr)?, call.arg(position + 1).variables()?))
}

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "intersect(F, G, X, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The intersection of two ideals or of two modules.",
        example: "intersect([z], [x, y], [x, y, z])",
        run: |call| {
            let (variables, options) = (call.arg(2).variables()?, basis_options(call)?);
            elements!(holds_vectors(call.arg(0)) || holds_vectors(call.arg(1)), read => {
                let (first, second) = (call.arg(0).list(read)?, call.arg(1).list(read)?);
                call.answer(ideal::intersect(&first, &second, &variables).with(options))
            })
        },
    },
    Function {
        signature: "quotient(F, G, X, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "What multiplies all of G into F. That of a module by a module is an ideal, and by an ideal a module.",
        example: "quotient([x*z - y^2, x*w - y*z], [x, y], [x, y, z, w])",
        run: |call| {
            if holds_vectors(call.arg(1)) {
                let (generators, by) = (call.arg(0).list(vector)?, call.arg(1).list(vector)?);
                let (variables, options) = (call.arg(2).variables()?, basis_options(call)?);
                return call.answer(ideal::module_quotient(&generators, &by, &variables).with(options));
            }
            let ((by, variables), options) = (ideal_at(call, 1)?, basis_options(call)?);
            elements!(holds_vectors(call.arg(0)), read => {
                call.answer(ideal::quotient(&call.arg(0).list(read)?, &by, &variables).with(options))
            })
        },
    },
    Function {
        signature: "saturate(F, G, X, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "What some power of the ideal G multiplies into the ideal or the module F.",
        example: "saturate([x^3*y, x^2*(y - 1)*z], [x], [x, y, z])",
        run: |call| {
            let ((by, variables), options) = (ideal_at(call, 1)?, basis_options(call)?);
            elements!(holds_vectors(call.arg(0)), read => {
                call.answer(ideal::saturate(&call.arg(0).list(read)?, &by, &variables).with(options))
            })
        },
    },
    Function {
        signature: "invert(f, F, X, order=, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The normal form of the inverse of f modulo the ideal.",
        example: "invert(1 + x + y, [x^2 - 2, y^2 - 3], [x, y])",
        run: |call| {
            let (f, (generators, variables)) = (call.arg(0).term()?, ideal_at(call, 1)?);
            call.answer(ideal::invert(&f, &generators, &variables).with(basis_options(call)?))
        },
    },
    Function {
        signature: "radical(F, X, order=, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The ideal of all polynomials that vanish where F does.",
        example: "radical([x^2 + y^2 - 1, x - 1], [x, y])",
        run: |call| {
            let (generators, variables) = ideal_at(call, 0)?;
            call.answer(ideal::radical(&generators, &variables).with(basis_options(call)?))
        },
    },
    Function {
        signature: "singular_locus(F, X, order=, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The radical ideal of the singular points of the reduced variety.",
        example: "singular_locus([x^2 - y^2*z], [x, y, z])",
        run: |call| {
            let (generators, variables) = ideal_at(call, 0)?;
            call.answer(ideal::singular_locus(&generators, &variables).with(basis_options(call)?))
        },
    },
    Function {
        signature: "minimal_primes(F, X, order=, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The ideals of the irreducible components over the field of the coefficients, by falling dimension.",
        example: "minimal_primes([x^2 - 2, y^2 - 2], [x, y])",
        run: |call| {
            let (generators, variables) = ideal_at(call, 0)?;
            call.answer(ideal::minimal_primes(&generators, &variables).with(basis_options(call)?))
        },
    },
    Function {
        signature: "equidimensional(F, X, order=, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The parts of the radical in each dimension that has one, by rising dimension.",
        example: "equidimensional([x*z, y*z], [x, y, z])",
        run: |call| {
            let (generators, variables) = ideal_at(call, 0)?;
            call.answer(ideal::equidimensional(&generators, &variables).with(basis_options(call)?))
        },
    },
    Function {
        signature: "primary_decomposition(F, X, order=, method=gtz|sy, certify=, mod=, ext=)",
        help: "An irredundant list of primary ideals that meet in F, each with its prime, by falling dimension.",
        example: "primary_decomposition([x^2, x*y], [x, y])",
        run: |call| {
            let (generators, variables) = ideal_at(call, 0)?;
            let certify = call.option("certify", Argument::truth)?.unwrap_or(false);
            let basis = BasisOptions { ring: ring_options(call)?, method: None, certify };
            let options = PrimaryOptions { basis, method: call.choice("method", METHODS)? };
            let parts = call.run(ideal::primary_decomposition(&generators, &variables).with(options))?.into_iter();
            Ok(Value::list(
                parts.map(|part| Value::record([("primary", part.primary.into()), ("prime", part.prime.into())])),
            ))
        },
    },
];
