//! Functions on ideals and modules.

use bombelli_engine::Result;

use crate::Expr;
use crate::ideal::{self, BasisMethod, BasisOptions, ModuleOrder, Order, RingOptions};
use crate::language::{Argument, Call, Function, Value};

const ORDERS: &[(&str, Order)] = &[("grevlex", Order::Grevlex), ("lex", Order::Lex), ("grlex", Order::Grlex)];
const MODULE_ORDERS: &[(&str, ModuleOrder)] = &[("pot", ModuleOrder::PositionFirst), ("top", ModuleOrder::TermFirst)];
const METHODS: &[(&str, BasisMethod)] = &[("f4", BasisMethod::F4), ("buchberger", BasisMethod::Buchberger)];

pub(super) fn ring_options(call: &Call) -> Result<RingOptions> {
    let order =
        |order: Argument| if order.is_list() { order.matrix().map(Order::Weights) } else { order.choice(ORDERS) };
    Ok(RingOptions {
        order: call.option("order", order)?.unwrap_or_default(),
        module_order: call.choice("module_order", MODULE_ORDERS)?.unwrap_or_default(),
        coefficients: call.coefficients()?,
    })
}

pub(crate) fn basis_options(call: &Call) -> Result<BasisOptions> {
    let certify = call.option("certify", Argument::truth)?.unwrap_or(false);
    Ok(BasisOptions { ring: ring_options(call)?, method: call.choice("method", METHODS)?, certify })
}

pub(super) fn vector(argument: Argument) -> Result<Vec<Expr>> {
    argument.list(Argument::term)
}

pub(super) fn holds_vectors(list: Argument) -> bool {
    list.value().as_list().and_then(<[Value]>::first).is_some_and(|first| first.as_list().is_some())
}

/// Evaluates `$body` with `$read` bound to the reader of vectors if `$vectors` holds, and else to that of polynomials.
macro_rules! elements {
    ($vectors:expr, $read:ident => $body:expr) => {
        if $vectors {
            let $read = $crate::language::functions::ideal::vector;
            $body
        } else {
            let $read = Argument::expr;
            $body
        }
    };
}

pub(super) use elements;

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "groebner(F, X, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The reduced, monic Gröbner basis of an ideal or a module, by rising leading monomial.",
        example: "groebner([x^2 + y^2 - 1, x - y], [x, y], order=lex)",
        run: |call| {
            let (variables, options) = (call.arg(1).variables()?, basis_options(call)?);
            elements!(holds_vectors(call.arg(0)), read => {
                call.answer(ideal::groebner(&call.arg(0).list(read)?, &variables).with(options))
            })
        },
    },
    Function {
        signature: "leading_term(f, X, order=, module_order=pot|top, mod=, ext=)",
        help: "The greatest term with its coefficient. It maps over lists, which are vectors if `module_order` is given.",
        example: "leading_term(3*x*y^2 + 5*x^2, [x, y], order=lex)",
        run: |call| {
            let (f, variables, options) = (call.arg(0), call.arg(1).variables()?, ring_options(call)?);
            if call.choice("module_order", MODULE_ORDERS)?.is_none() {
                let term = |f: &Expr| call.run(ideal::leading_term(f, &variables).with(options.clone()));
                return f.map_all(Argument::expr, |all| all.iter().map(term).collect());
            }
            let term = |f| call.answer(ideal::leading_term(&vector(f)?, &variables).with(options.clone()));
            if holds_vectors(f) { f.list(term).map(Value::from) } else { term(f) }
        },
    },
    Function {
        signature: "s_polynomial(f, g, X, order=, module_order=pot|top, mod=, ext=)",
        help: "The difference of the monic multiples of f and g that lead with the lcm of their leading monomials.",
        example: "s_polynomial(x^2 - y, x*y - 1, [x, y])",
        run: |call| {
            let (variables, options) = (call.arg(2).variables()?, ring_options(call)?);
            elements!(call.arg(0).is_list(), read => {
                call.answer(ideal::s_polynomial(&read(call.arg(0))?, &read(call.arg(1))?, &variables).with(options))
            })
        },
    },
    Function {
        signature: "divide(f, G, X, order=, module_order=pot|top, mod=, ext=)",
        help: "The quotients and the remainder of the textbook division, with the divisors tried in the given order.",
        example: "divide(x*y^2 + 1, [x*y + 1, y + 1], [x, y])",
        run: |call| {
            let (variables, options) = (call.arg(2).variables()?, ring_options(call)?);
            elements!(call.arg(0).is_list(), read => {
                let (f, divisors) = (read(call.arg(0))?, call.arg(1).list(read)?);
                let division = call.run(ideal::divide(&f, &divisors, &variables).with(options))?;
                Ok(Value::record([("quotients", division.quotients.into()), ("remainder", division.remainder.into())]))
            })
        },
    },
    Function {
        signature: "normal_form(f, F, X, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The remainder of f by the Gröbner basis of F.",
        example: "normal_form(x^5, [x^2 - y, y^2 - 2], [x, y])",
        run: |call| {
            let (variables, options) = (call.arg(2).variables()?, basis_options(call)?);
            elements!(call.arg(0).is_list(), read => {
                call.answer(ideal::normal_form(&read(call.arg(0))?, &call.arg(1).list(read)?, &variables).with(options))
            })
        },
    },
    Function {
        signature: "member(f, F, X, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "Whether f lies in the ideal or the module that F generates.",
        example: "member(x^4 - 2, [x^2 - y, y^2 - 2], [x, y])",
        run: |call| {
            let (variables, options) = (call.arg(2).variables()?, basis_options(call)?);
            elements!(call.arg(0).is_list(), read => {
                call.answer(ideal::member(&read(call.arg(0))?, &call.arg(1).list(read)?, &variables).with(options))
            })
        },
    },
    Function {
        signature: "lift(f, F, X, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "A cofactor for each member of F, by which they add up to f, or `false`.",
        example: "lift(x^4 - 2, [x^2 - y, y^2 - 2], [x, y])",
        run: |call| {
            let (variables, options) = (call.arg(2).variables()?, basis_options(call)?);
            elements!(call.arg(0).is_list(), read => {
                let (f, generators) = (read(call.arg(0))?, call.arg(1).list(read)?);
                call.run(ideal::lift(&f, &generators, &variables).with(options)).map(Value::or_false)
            })
        },
    },
    Function {
        signature: "eliminate(F, drop, keep, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The basis of the members that are free of the variables `drop`, for an order on `keep`.",
        example: "eliminate([x = 1 + t, y = 1 + t^2], [t], [x, y])",
        run: |call| {
            let (drop, keep, options) = (call.arg(1).variables()?, call.arg(2).variables()?, basis_options(call)?);
            elements!(holds_vectors(call.arg(0)), read => {
                call.answer(ideal::eliminate(&call.arg(0).list(read)?, &drop, &keep).with(options))
            })
        },
    },
    Function {
        signature: "implicitize(equations, params, order=, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The ideal of the closure of the image of a polynomial or rational parametrization.",
        example: "implicitize([x = (1 - t^2)/(1 + t^2), y = 2*t/(1 + t^2)], [t])",
        run: |call| {
            let (equations, parameters) = (call.arg(0).list(Argument::expr)?, call.arg(1).variables()?);
            call.answer(ideal::implicitize(&equations, &parameters).with(basis_options(call)?))
        },
    },
    Function {
        signature: "dimension(F, X, order=, module_order=pot|top, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The dimension of the set of complex solutions, which is -1 if there is none.",
        example: "dimension([x*z, y*z], [x, y, z])",
        run: |call| {
            let (variables, options) = (call.arg(1).variables()?, basis_options(call)?);
            let dimension = elements!(holds_vectors(call.arg(0)), read => {
                call.run(ideal::dimension(&call.arg(0).list(read)?, &variables).with(options))?
            });
            Ok(dimension.map_or(Value::from(-1), Value::from))
        },
    },
];
