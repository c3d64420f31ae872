//! Gcds, factors, resultants and number fields.

use bombelli_engine::{Error, Result};

use crate::integer;
use crate::language::{Argument, Call, Function, Value};
use crate::polynomial::{
    Bezout, FactorList, FactorMethod, FactorOptions, GcdMethod, GcdOptions, NumberField, det, discriminant,
    distinct_degree, factor, factor_list, gcd, is_irreducible, lcm, minpoly, norm, primitive_element, resultant,
    splitting_field, squarefree, subresultants, trace, xgcd,
};

const GCD_METHODS: &[(&str, GcdMethod)] =
    &[("modular", GcdMethod::Modular), ("heuristic", GcdMethod::Heuristic), ("subresultant", GcdMethod::Subresultant)];
const FACTOR_METHODS: &[(&str, FactorMethod)] = &[
    ("berlekamp", FactorMethod::Berlekamp),
    ("cantor_zassenhaus", FactorMethod::CantorZassenhaus),
    ("zassenhaus", FactorMethod::Zassenhaus),
    ("lll", FactorMethod::Lll),
    ("rho", FactorMethod::Rho),
    ("pminus1", FactorMethod::PMinus1),
    ("ecm", FactorMethod::Ecm),
];

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "gcd(f, g, method=modular|heuristic|subresultant, mod=, ext=)",
        help: "The greatest common divisor of two polynomials or integers.",
        example: "gcd(12*x^2 - 12, 18*x + 18)",
        run: |call| {
            let options =
                GcdOptions { method: call.choice("method", GCD_METHODS)?, coefficients: call.coefficients()? };
            call.answer(gcd(&call.arg(0).term()?, &call.arg(1).term()?).with(options))
        },
    },
    Function {
        signature: "lcm(f, g, mod=, ext=)",
        help: "The least common multiple of two polynomials or integers.",
        example: "lcm(x^2 - 1, x^2 + x)",
        run: |call| call.answer(lcm(&call.arg(0).term()?, &call.arg(1).term()?).with(call.coefficients()?)),
    },
    Function {
        signature: "xgcd(f, g, x?, mod=, ext=)",
        help: "The gcd with its smallest cofactors, of two integers or of two polynomials in x.",
        example: "xgcd(x^3 - 1, x^2 - 1, x)",
        run: extended_gcd,
    },
    Function {
        signature: "factor(f, method=berlekamp|cantor_zassenhaus|zassenhaus|lll|rho|pminus1|ecm, mod=, ext=)",
        help: "The product of the irreducible factors of a polynomial, a fraction or a number. It maps over lists.",
        example: "factor(x^4 - y^4)",
        run: |call| {
            let options = factor_options(call)?;
            call.arg(0).map_all(Argument::term, |terms| {
                terms.iter().map(|term| call.run(factor(term).with(options.clone()))).collect()
            })
        },
    },
    Function {
        signature: "factor_list(f, method=berlekamp|cantor_zassenhaus|zassenhaus|lll|rho|pminus1|ecm, mod=, ext=)",
        help: "The same as a unit and a list of factors with their multiplicities.",
        example: "factor_list(2*x^3 + 4*x^2 + 2*x)",
        run: |call| call.run(factor_list(&call.arg(0).term()?).with(factor_options(call)?)).map(factor_record),
    },
    Function {
        signature: "squarefree(f, mod=, ext=)",
        help: "A unit, and one square-free factor for each multiplicity.",
        example: "squarefree(x^5 - x^3)",
        run: |call| call.run(squarefree(&call.arg(0).term()?).with(call.coefficients()?)).map(factor_record),
    },
    Function {
        signature: "is_irreducible(f, mod=, ext=)",
        help: "Whether a polynomial is irreducible, its content aside.",
        example: "is_irreducible(x^4 + 1)",
        run: |call| call.answer(is_irreducible(&call.arg(0).term()?).with(call.coefficients()?)),
    },
    Function {
        signature: "distinct_degree(f, x, mod=, ext=)",
        help: "Over a finite field, the product of the irreducible factors of each degree.",
        example: "distinct_degree(x^8 - x, x, mod=2)",
        run: |call| {
            let (f, x) = (call.arg(0).term()?, call.arg(1).term()?);
            call.run(distinct_degree(&f, &x).with(call.coefficients()?)).map(pairs)
        },
    },
    Function {
        signature: "resultant(f, g, x, mod=, ext=)",
        help: "The resultant in x, with Sylvester's sign.",
        example: "resultant(x^2 + y^2 - 1, x*y - 1, x)",
        run: |call| {
            call.answer(
                resultant(&call.arg(0).term()?, &call.arg(1).term()?, &call.arg(2).term()?).with(call.coefficients()?),
            )
        },
    },
    Function {
        signature: "discriminant(f, x, mod=, ext=)",
        help: "The discriminant in x.",
        example: "discriminant(x^3 + p*x + q, x)",
        run: |call| call.answer(discriminant(&call.arg(0).term()?, &call.arg(1).term()?).with(call.coefficients()?)),
    },
    Function {
        signature: "subresultants(f, g, x, mod=, ext=)",
        help: "The subresultants in x, from the resultant up to below the smaller degree.",
        example: "subresultants(x^3 + p*x + q, 3*x^2 + p, x)",
        run: |call| {
            call.answer(
                subresultants(&call.arg(0).term()?, &call.arg(1).term()?, &call.arg(2).term()?)
                    .with(call.coefficients()?),
            )
        },
    },
    Function {
        signature: "det(A, mod=, ext=)",
        help: "The expanded determinant of a square matrix.",
        example: "det([[a, b], [c, d]])",
        run: |call| call.answer(det(&call.arg(0).matrix()?).with(call.coefficients()?)),
    },
    Function {
        signature: "minpoly(e, x, mod=, ext=)",
        help: "The minimal polynomial of a number built from radicals and `root`, or of an element of the extension.",
        example: "minpoly(sqrt(2) + sqrt(3), x)",
        run: |call| call.answer(minpoly(&call.arg(0).term()?, &call.arg(1).variable()?).with(call.coefficients()?)),
    },
    Function {
        signature: "norm(e, mod=, ext=)",
        help: "The product of the conjugates over the extension.",
        example: "norm(x - a^2, ext=a^3 - 2)",
        run: |call| call.answer(norm(&call.arg(0).term()?).with(call.coefficients()?)),
    },
    Function {
        signature: "trace(e, mod=, ext=)",
        help: "The sum of the conjugates over the extension.",
        example: "trace(a^2 + 1, ext=a^3 - a - 1)",
        run: |call| call.answer(trace(&call.arg(0).term()?).with(call.coefficients()?)),
    },
    Function {
        signature: "primitive_element(polynomials, t)",
        help: "A field with one root of each polynomial, as polynomials in t.",
        example: "primitive_element([a^2 - 2, b^2 - 3], t)",
        run: |call| {
            let (polynomials, t) = (call.arg(0).list(Argument::term)?, call.arg(1).variable()?);
            call.run(primitive_element(&polynomials, &t)).map(field_record)
        },
    },
    Function {
        signature: "splitting_field(f, x, t)",
        help: "The splitting field of f with its distinct roots, as polynomials in t.",
        example: "splitting_field(x^3 - 3*x + 1, x, t)",
        run: |call| {
            let (f, x, t) = (call.arg(0).term()?, call.arg(1).variable()?, call.arg(2).variable()?);
            call.run(splitting_field(&f, &x, &t)).map(field_record)
        },
    },
];

fn extended_gcd(call: &Call<'_>) -> Result<Value> {
    let options = call.coefficients()?;
    let Bezout { gcd, s, t } = match call.option(2, Argument::term)? {
        Some(x) => call.run(xgcd(&call.arg(0).term()?, &call.arg(1).term()?, &x).with(options))?,
        None if options.modulus.is_some() || options.extension.is_some() => {
            return Err(Error::domain("`xgcd` needs the variable when it is given `mod=` or `ext=`"));
        }
        None => call.run(integer::xgcd(&call.arg(0).integer()?, &call.arg(1).integer()?))?,
    };
    Ok(Value::record([("gcd", gcd.into()), ("s", s.into()), ("t", t.into())]))
}

fn factor_options(call: &Call<'_>) -> Result<FactorOptions> {
    Ok(FactorOptions { method: call.choice("method", FACTOR_METHODS)?, coefficients: call.coefficients()? })
}

fn pairs(list: Vec<(impl Into<Value>, impl Into<Value>)>) -> Value {
    Value::list(list.into_iter().map(|(first, second)| Value::list([first.into(), second.into()])))
}

fn factor_record(list: FactorList) -> Value {
    Value::record([("unit", list.unit.into()), ("factors", pairs(list.factors))])
}

fn field_record(field: NumberField) -> Value {
    Value::record([("minpoly", field.minpoly.into()), ("roots", field.roots.into())])
}
