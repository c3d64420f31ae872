//! Functions on systems with finitely many solutions.

use bombelli_engine::{Error, Result};

use super::ideal::basis_options;
use super::real::COUNT_METHODS;
use crate::Expr;
use crate::ideal::{self, ComplexOptions, CountOptions, Solution, SolveOptions, SystemOptions};
use crate::language::{Argument, Call, Function, Value};

fn system(call: &Call, position: usize) -> Result<(Vec<Expr>, Vec<Expr>)> {
    Ok((call.arg(position).one_or_list(Argument::expr)?, call.arg(position + 1).variables()?))
}

fn flag(call: &Call, name: &str) -> Result<bool> {
    Ok(call.option(name, Argument::truth)?.unwrap_or(false))
}

fn options(call: &Call) -> Result<SystemOptions> {
    Ok(SystemOptions { coefficients: call.coefficients()?, certify: flag(call, "certify")? })
}

fn listed<T: Into<Value>>(solutions: Vec<Solution<T>>) -> Value {
    Value::list(solutions.into_iter().map(|Solution { point, multiplicity }| match multiplicity {
        Some(multiplicity) => Value::record([("point", point.into()), ("multiplicity", multiplicity.into())]),
        None => point.into(),
    }))
}

fn solve(call: &Call) -> Result<Value> {
    let ((system, variables), multiplicities) = (system(call, 0)?, flag(call, "multiplicities")?);
    let (options, digits) = (options(call)?, call.option("digits", Argument::count)?);
    match call.choice("over", &[("real", false), ("complex", true)])? {
        Some(_) if !options.is_rational() => {
            Err(Error::domain("`over=` needs rational coefficients: no `mod=` and no `ext=`"))
        }
        Some(true) => {
            let digits = digits.unwrap_or(ComplexOptions::default().digits);
            let options = ComplexOptions { digits, multiplicities, certify: options.certify };
            call.run(ideal::solve_complex(&system, &variables).with(options)).map(listed)
        }
        _ if digits.is_some() => {
            Err(Error::domain("`digits=` needs `over=complex`; `numeric` gives digits of exact solutions"))
        }
        _ => call
            .run(ideal::solve(&system, &variables).with(SolveOptions { system: options, multiplicities }))
            .map(listed),
    }
}

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "solve(F, X, over=real|complex, digits=, multiplicities=, certify=, mod=, ext=)",
        help: "The real solutions as exact numbers, all complex ones as certified digits, or those in the given field.",
        example: "solve([x^2 + y^2 = 4, x = y], [x, y])",
        run: solve,
    },
    Function {
        signature: "count_solutions(F, X, where=, method=descartes|sturm|hermite, certify=, mod=, ext=)",
        help: "The numbers of complex solutions with multiplicity, of distinct ones, and of real ones where a formula holds.",
        example: "count_solutions([x^2 - y, y^2 - 1], [x, y], where=x > 0)",
        run: |call| {
            let (system, variables) = system(call, 0)?;
            let options = CountOptions {
                system: options(call)?,
                condition: call.option("where", Argument::formula)?,
                method: call.choice("method", COUNT_METHODS)?,
            };
            let count = call.run(ideal::count_solutions(&system, &variables).with(options))?;
            let fields = [("complex", Some(count.complex)), ("distinct", Some(count.distinct)), ("real", count.real)];
            Ok(Value::record(fields.into_iter().filter_map(|(key, count)| Some((key, count?.into())))))
        },
    },
    Function {
        signature: "rur(F, X, t, certify=, mod=, ext=)",
        help: "The distinct solutions as fractions in the roots of one polynomial in t.",
        example: "rur([x^2 - y, y^2 - 2*y - x], [x, y], t)",
        run: |call| {
            let ((system, variables), t) = (system(call, 0)?, call.arg(2).variable()?);
            let rur = call.run(ideal::rur(&system, &variables, &t).with(options(call)?))?;
            Ok(Value::record([
                ("form", rur.form.into()),
                ("minpoly", rur.minpoly.into()),
                ("denominator", rur.denominator.into()),
                ("numerators", rur.numerators.into()),
            ]))
        },
    },
    Function {
        signature: "multiplication_matrix(f, F, X, order=, method=f4|buchberger, certify=, mod=, ext=)",
        help: "The standard monomials, and the matrix whose columns hold their products with f.",
        example: "multiplication_matrix(x, [x^2 - y, y^2 - 1], [x, y])",
        run: |call| {
            let (f, (system, variables)) = (call.arg(0).term()?, system(call, 1)?);
            let found = call.run(ideal::multiplication_matrix(&f, &system, &variables).with(basis_options(call)?))?;
            Ok(Value::record([("basis", found.basis.into()), ("matrix", found.matrix.into())]))
        },
    },
];
