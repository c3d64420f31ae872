//! Derivatives, substitution, common subterms, domains and certified digits.

use bombelli_engine::term::Relation;
use bombelli_engine::{Op, Result, Term};

use crate::Expr;
use crate::calculus::{Digits, cse, diff, domain, numeric, subs_all};
use crate::language::{Argument, Function, Value};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "diff(e, x)",
        help: "The derivative of a term, or of each member of a list.",
        example: "diff(x^2*sin(x), x)",
        run: |call| {
            let x = call.arg(1).variable()?;
            call.arg(0).map_all(Argument::term, |terms| terms.iter().map(|term| call.run(diff(term, &x))).collect())
        },
    },
    Function {
        signature: "subs(e, [x = a, y = b])",
        help: "A term, formula or list with each value in the place of its variable, all at once.",
        example: "subs(x^2 - y, [x = y, y = 1/2])",
        run: |call| {
            let values = call.arg(1).one_or_list(assignment)?;
            call.arg(0).map_all(Argument::expr, |exprs| call.run(subs_all(&exprs, &values)))
        },
    },
    Function {
        signature: "cse(terms)",
        help: "A name for each subterm that is computed twice, and the terms written with those names.",
        example: "cse([sin(x + y)^2 + sin(x + y), exp(y + x)])",
        run: |call| {
            let shared = call.run(cse(&call.arg(0).one_or_list(Argument::term)?))?;
            let equation = |(name, term): (Expr, Expr)| {
                Ok(Expr::wrap(Term::atom(name.into_node()?, Relation::Equal, term.into_node()?)))
            };
            let bindings: Vec<Expr> = shared.bindings.into_iter().map(equation).collect::<Result<_>>()?;
            Ok(Value::record([("bindings", bindings.into()), ("results", shared.results.into())]))
        },
    },
    Function {
        signature: "domain(e)",
        help: "The formula for where a term is defined.",
        example: "domain(log(x)/y)",
        run: |call| {
            call.arg(0).map_all(Argument::term, |terms| terms.iter().map(|term| call.run(domain(term))).collect())
        },
    },
    Function {
        signature: "numeric(e, digits?, digits=)",
        help: "A constant, or each one in a list, to so many correct significant digits: 20 by default.",
        example: "numeric(exp(pi*sqrt(163)) - 640320^3 - 744, 10)",
        run: |call| {
            let digits = match (call.option(1, Argument::count)?, call.option("digits", Argument::count)?) {
                (Some(_), Some(_)) => return Err(bombelli_engine::Error::domain("the digits are given twice")),
                (positional, named) => positional.or(named).map_or_else(Digits::default, Digits),
            };
            let decimal = |term: &Expr| call.run(numeric(term).with(digits.clone()));
            call.arg(0).map_all(Argument::term, |terms| terms.iter().map(decimal).collect())
        },
    },
];

/// The two sides of `x = a`.
fn assignment(argument: Argument<'_>) -> Result<(Expr, Expr)> {
    match argument.expr()?.into_node()? {
        atom if *atom.op() == Op::Relation(Relation::Equal) && atom.args()[0].as_variable().is_some() => {
            Ok((Expr::wrap(atom.args()[0].clone()), Expr::wrap(atom.args()[1].clone())))
        }
        _ => Err(argument.mismatch("an equation with a variable on its left")),
    }
}
