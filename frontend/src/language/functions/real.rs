//! Real roots, quantifier elimination, exact solutions and optima, and cell decompositions.

use bombelli_engine::Result;

use crate::language::{Argument, Call, Function, Value};
use crate::real::{self, Cell, CountMethod, CountOptions, Optimum, QeMethod, QeOptions};
use crate::{Expr, Query};

pub(super) const COUNT_METHODS: &[(&str, CountMethod)] =
    &[("sturm", CountMethod::Sturm), ("hermite", CountMethod::Hermite), ("descartes", CountMethod::Descartes)];
const QE_METHODS: &[(&str, QeMethod)] =
    &[("cad", QeMethod::Cad), ("virtual", QeMethod::Virtual), ("tarski", QeMethod::Tarski)];

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "root(f, x, k)",
        help: "The k-th distinct real root of a polynomial, counted from 1 upward.",
        example: "root(x^4 - x^3 - 2*x + 2, x, 2)",
        run: |call| call.answer(real::root(&call.arg(0).term()?, &call.arg(1).variable()?, call.arg(2).count()?)),
    },
    Function {
        signature: "real_roots(f, x)",
        help: "The distinct real roots of a polynomial, rising.",
        example: "real_roots(x^5 - 3*x^3 + 2*x, x)",
        run: |call| call.answer(real::real_roots(&call.arg(0).term()?, &call.arg(1).variable()?)),
    },
    Function {
        signature: "count_real_roots(f, x, where=, method=sturm|hermite|descartes)",
        help: "The number of distinct real roots of a polynomial, or of those where a formula holds.",
        example: "count_real_roots(x^5 - 4*x + 1, x, where=x > 0)",
        run: |call| {
            let (f, x) = (call.arg(0).term()?, call.arg(1).variable()?);
            let (condition, method) = (call.option("where", Argument::formula)?, call.choice("method", COUNT_METHODS)?);
            call.answer(real::count_real_roots(&f, &x).with(CountOptions { condition, method }))
        },
    },
    Function {
        signature: "sturm(f, x)",
        help: "The Sturm sequence: f, its derivative, and each negated remainder.",
        example: "sturm(x^3 - 3*x + 1, x)",
        run: |call| call.answer(real::sturm(&call.arg(0).term()?, &call.arg(1).variable()?)),
    },
    Function {
        signature: "tarski_query(g, f, x)",
        help: "The sum of the signs of g over the distinct real roots of f.",
        example: "tarski_query(x, x^3 - 3*x + 1, x)",
        run: |call| {
            call.answer(real::tarski_query(&call.arg(0).term()?, &call.arg(1).term()?, &call.arg(2).variable()?))
        },
    },
    Function {
        signature: "hermite_matrix(g, f, x)",
        help: "The matrix of the sums of g(a)*a^(i + j) over the complex roots a of f.",
        example: "hermite_matrix(1, x^3 - 3*x + 1, x)",
        run: |call| {
            call.answer(real::hermite_matrix(&call.arg(0).term()?, &call.arg(1).term()?, &call.arg(2).variable()?))
        },
    },
    Function {
        signature: "qe(F, assume=, method=cad|virtual|tarski)",
        help: "A short equivalent formula of polynomial atoms, without quantifiers.",
        example: "qe(forall(x, x^2 + b*x + c > 0))",
        run: |call| {
            let (assumption, method) = (call.option("assume", Argument::formula)?, call.choice("method", QE_METHODS)?);
            call.answer(real::qe(&call.arg(0).formula()?).with(QeOptions { assumption, method }))
        },
    },
    Function {
        signature: "find(F, X)",
        help: "Exact values for the variables that satisfy a formula, or `false`.",
        example: "find(x^2 + y^2 = 1 and x = y and x > 0, [x, y])",
        run: |call| call.run(real::find(&call.arg(0).formula()?, &call.arg(1).variables()?)).map(Value::or_false),
    },
    Function {
        signature: "minimize(f, F, X)",
        help: "The infimum of a term where a formula holds, and a point that attains it if there is one.",
        example: "minimize(x + 4/x, x > 0, [x])",
        run: |call| optimum(call, real::minimize, true),
    },
    Function {
        signature: "maximize(f, F, X)",
        help: "The supremum of a term where a formula holds, and a point that attains it if there is one.",
        example: "maximize(x + 2*y, x^2 + y^2 = 1, [x, y])",
        run: |call| optimum(call, real::maximize, false),
    },
    Function {
        signature: "cad(F, X)",
        help: "The cells of a cylindrical decomposition on which each polynomial has a constant sign.",
        example: "cad([x^2 - 2], [x])[1]",
        run: |call| {
            let record = |Cell { index, dimension, sample, signs }| {
                let signs = Value::list(signs.into_iter().map(i64::from));
                Value::record([
                    ("index", index.into()),
                    ("dimension", dimension.into()),
                    ("sample", sample.into()),
                    ("signs", signs),
                ])
            };
            let cells = call.run(real::cad(&call.arg(0).one_or_list(Argument::term)?, &call.arg(1).variables()?))?;
            Ok(Value::list(cells.into_iter().map(record)))
        },
    },
];

type Optimizer = for<'a> fn(&'a Expr, &'a Expr, &'a [Expr]) -> Query<'a, Optimum>;

fn optimum(call: &Call<'_>, optimize: Optimizer, is_minimum: bool) -> Result<Value> {
    let (value, at) =
        match call.run(optimize(&call.arg(0).term()?, &call.arg(1).formula()?, &call.arg(2).variables()?))? {
            Optimum::Infeasible => (Value::infinity(!is_minimum), None),
            Optimum::Unbounded => (Value::infinity(is_minimum), None),
            Optimum::Approached { value } => (value.into(), None),
            Optimum::Attained { value, at } => (value.into(), Some(("at", at.into()))),
        };
    Ok(Value::record([("value", value), ("attained", at.is_some().into())].into_iter().chain(at)))
}
