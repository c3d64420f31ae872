//! Normal forms, and what can be read off them.

use bombelli_engine::Result;

use crate::language::{Argument, Call, Function, Value};
use crate::polynomial::{
    apart, cancel, coefficients, collect, degree, denominator, expand, interpolate, numerator, term_count, terms,
};
use crate::{Coefficients, Expr, Query};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "expand(e, mod=, ext=)",
        help: "The sum of monomials. It maps over lists.",
        example: "expand((x + y)^2 - 1)",
        run: |call| for_each_term(call, expand),
    },
    Function {
        signature: "cancel(e, mod=, ext=)",
        help: "One fraction in lowest terms. It maps over lists.",
        example: "cancel(1/(x - 1) - 2/(x^2 - 1))",
        run: |call| for_each_term(call, cancel),
    },
    Function {
        signature: "numerator(e, mod=, ext=)",
        help: "The numerator of `cancel(e)`.",
        example: "numerator(x/2 + 1/y)",
        run: |call| for_each_term(call, numerator),
    },
    Function {
        signature: "denominator(e, mod=, ext=)",
        help: "The denominator of `cancel(e)`.",
        example: "denominator(x/2 + 1/y)",
        run: |call| for_each_term(call, denominator),
    },
    Function {
        signature: "collect(e, x, mod=, ext=)",
        help: "The term by falling powers of x.",
        example: "collect((x + a)*(x + b), x)",
        run: |call| call.answer(collect(&call.arg(0).term()?, &call.arg(1).term()?).with(call.coefficients()?)),
    },
    Function {
        signature: "apart(e, x, mod=, ext=)",
        help: "The partial fractions in x.",
        example: "apart(x^3/(x^2 - 1), x)",
        run: |call| call.answer(apart(&call.arg(0).term()?, &call.arg(1).term()?).with(call.coefficients()?)),
    },
    Function {
        signature: "degree(f, x, mod=, ext=)",
        help: "The degree in x, which is -1 for 0.",
        example: "degree((x + y)^4 - x^4, x)",
        run: |call| {
            let found = call.run(degree(&call.arg(0).term()?, &call.arg(1).term()?).with(call.coefficients()?))?;
            Ok(found.map_or(Value::from(-1), Value::from))
        },
    },
    Function {
        signature: "coefficients(f, x, mod=, ext=)",
        help: "The coefficient of each power of x, from the 0th up.",
        example: "coefficients(a*x^2 + 3, x)",
        run: |call| call.answer(coefficients(&call.arg(0).term()?, &call.arg(1).term()?).with(call.coefficients()?)),
    },
    Function {
        signature: "terms(f, mod=, ext=)",
        help: "The terms of the expansion, in the order in which they print.",
        example: "terms((x - 1)^2)",
        run: |call| call.answer(terms(&call.arg(0).term()?).with(call.coefficients()?)),
    },
    Function {
        signature: "term_count(f, mod=, ext=)",
        help: "The number of terms of the expansion.",
        example: "term_count((x + y + z)^10)",
        run: |call| call.answer(term_count(&call.arg(0).term()?).with(call.coefficients()?)),
    },
    Function {
        signature: "interpolate(xs, ys, x, mod=, ext=)",
        help: "The polynomial of least degree with the values ys at the nodes xs.",
        example: "interpolate([0, 1, 2], [1, 2, 5], x)",
        run: |call| {
            let (nodes, values) = (call.arg(0).list(Argument::term)?, call.arg(1).list(Argument::term)?);
            call.answer(interpolate(&nodes, &values, &call.arg(2).term()?).with(call.coefficients()?))
        },
    },
];

fn for_each_term(call: &Call<'_>, operation: fn(&Expr) -> Query<'_, Expr, Coefficients>) -> Result<Value> {
    let options = call.coefficients()?;
    call.arg(0).map_all(Argument::term, |terms| {
        terms.iter().map(|term| call.run(operation(term).with(options.clone()))).collect()
    })
}
