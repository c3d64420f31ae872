//! Elliptic curves.

use bombelli_engine::{Error, Result};

use crate::Expr;
use crate::calculus::Digits;
use crate::elliptic::{self, Curve, Invariant, LogMethod, LogOptions, OrderMethod, OrderOptions, Point};
use crate::language::{Argument, Call, Function, Kind, Shape, Value};

const ORDER_METHODS: &[(&str, OrderMethod)] =
    &[("generic", OrderMethod::Generic), ("schoof", OrderMethod::Schoof), ("sea", OrderMethod::Sea)];

impl From<Curve> for Value {
    fn from(curve: Curve) -> Self {
        let coefficients = curve.coefficients();
        let is_short = coefficients[..3].iter().all(|c| *c == Expr::from(0));
        let mut members = vec![Self::list(coefficients.into_iter().skip(if is_short { 3 } else { 0 }))];
        let mut options = Vec::new();
        for (key, value) in [("mod", curve.modulus()), ("ext", curve.extension())] {
            options.extend(value.map(|_| key));
            members.extend(value.cloned().map(Self::from));
        }
        Self::compound(Shape::Object { function: "curve", options, payload: Box::new(curve) }, members)
    }
}

impl From<Point> for Value {
    fn from(point: Point) -> Self {
        match point {
            Point::Infinity => Self::infinity(false),
            Point::Affine(x, y) => Self::list([x, y]),
        }
    }
}

fn curve(argument: Argument<'_>) -> Result<&Curve> {
    argument.object("a curve")
}

/// A list of two members.
fn pair<'a>(argument: Argument<'a>, wanted: &str) -> Result<[Argument<'a>; 2]> {
    let members = if argument.is_list() { argument.list(Ok)? } else { Vec::new() };
    members.try_into().map_err(|_| argument.mismatch(wanted))
}

fn point(argument: Argument<'_>) -> Result<Point> {
    if matches!(argument.value().0, Kind::Infinity { negative: false }) {
        return Ok(Point::Infinity);
    }
    let [x, y] = pair(argument, "a point `[x, y]` or `infinity`")?;
    Ok(Point::Affine(x.term()?, y.term()?))
}

/// The parts of a term or of `{re, im}`.
fn complex(argument: Argument<'_>) -> Result<[Expr; 2]> {
    match argument.record(["re", "im"]) {
        Some([re, im]) => Ok([re.term()?, im.term()?]),
        None => Ok([argument.term().map_err(|_| argument.mismatch("a constant or `{re, im}`"))?, 0.into()]),
    }
}

fn digits(call: &Call, position: usize) -> Result<Digits> {
    Ok(call.option(position, Argument::count)?.map_or_else(Digits::default, Digits))
}

fn order(call: &Call) -> Result<Value> {
    let curve = curve(call.arg(0))?;
    match (call.option(1, point)?, call.choice("method", ORDER_METHODS)?) {
        (None, method) => call.answer(curve.order().with(OrderOptions(method))),
        (Some(_), Some(_)) if curve.modulus().is_none() => {
            Err(Error::domain("`method=` needs a curve over a finite field"))
        }
        (Some(point), method) => {
            // The curve keeps the number of its points, which the order of one is found from.
            if let Some(method) = method {
                call.run(curve.order().method(method))?;
            }
            Ok(call.run(curve.order_of(&point))?.map_or_else(|| Value::infinity(false), Value::from))
        }
    }
}

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "curve(coefficients, mod=, ext=)",
        help: "The elliptic curve with the coefficients `[a4, a6]` or `[a1, a2, a3, a4, a6]`, which remembers its field.",
        example: "curve([-3, 1/2], mod=101)",
        run: |call| call.answer(elliptic::curve(&call.arg(0).list(Argument::term)?).with(call.coefficients()?)),
    },
    Function {
        signature: "ec_add(E, P, Q)",
        help: "The sum of two points, each `[x, y]` or `infinity`.",
        example: "ec_add(curve([0, 17]), [-2, 3], [2, 5])",
        run: |call| call.answer(curve(call.arg(0))?.add(&point(call.arg(1))?, &point(call.arg(2))?)),
    },
    Function {
        signature: "ec_mul(E, n, P)",
        help: "The multiple of a point by an integer.",
        example: "ec_mul(curve([0, 0, 1, -1, 0]), 8, [0, 0])",
        run: |call| call.answer(curve(call.arg(0))?.multiply(&call.arg(1).integer()?, &point(call.arg(2))?)),
    },
    Function {
        signature: "ec_order(E, P?, method=generic|schoof|sea)",
        help: "The number of points over a finite field, or the order of a point, which may be `infinity`.",
        example: "ec_order(curve([2, 3], mod=2^61 - 1))",
        run: order,
    },
    Function {
        signature: "ec_log(E, P, Q, method=generic|mov)",
        help: "The least k >= 0 with Q = k*P over a finite field, or `false`.",
        example: "ec_log(curve([1, 0], mod=691), [301, 14], [143, 27])",
        run: |call| {
            let options =
                LogOptions(call.choice("method", &[("generic", LogMethod::Generic), ("mov", LogMethod::Mov)])?);
            call.run(curve(call.arg(0))?.log(&point(call.arg(1))?, &point(call.arg(2))?).with(options))
                .map(Value::or_false)
        },
    },
    Function {
        signature: "weil_pairing(E, P, Q, n)",
        help: "The Weil pairing of two points that n kills.",
        example: "weil_pairing(curve([30, 34], mod=631), [36, 60], [121, 387], 5)",
        run: |call| {
            let (curve, p, q) = (curve(call.arg(0))?, point(call.arg(1))?, point(call.arg(2))?);
            call.answer(curve.weil_pairing(&p, &q, &call.arg(3).integer()?))
        },
    },
    Function {
        signature: "j_invariant(E)",
        help: "The j-invariant.",
        example: "j_invariant(curve([0, -1, 1, -10, -20]))",
        run: |call| call.answer(curve(call.arg(0))?.j_invariant()),
    },
    Function {
        signature: "is_isomorphic(E1, E2)",
        help: "Whether two curves are isomorphic over their field.",
        example: "is_isomorphic(curve([2, 3], ext=a^2 - 2), curve([8, 24], ext=a^2 - 2))",
        run: |call| call.answer(curve(call.arg(0))?.is_isomorphic(curve(call.arg(1))?)),
    },
    Function {
        signature: "is_supersingular(E)",
        help: "Whether a curve over a finite field is supersingular.",
        example: "is_supersingular(curve([0, 1], mod=101))",
        run: |call| call.answer(curve(call.arg(0))?.is_supersingular()),
    },
    Function {
        signature: "twist(E)",
        help: "The quadratic twist of a curve over a finite field.",
        example: "twist(curve([2, 3], mod=1009))",
        run: |call| call.answer(curve(call.arg(0))?.twist()),
    },
    Function {
        signature: "division_polynomial(E, n, x)",
        help: "The division polynomial psi_n for odd n, and psi_n/psi_2 for even n.",
        example: "division_polynomial(curve([2, 3]), 3, x)",
        run: |call| {
            call.answer(curve(call.arg(0))?.division_polynomial(&call.arg(1).integer()?, &call.arg(2).variable()?))
        },
    },
    Function {
        signature: "divisor_function(E, divisor, [x, y])",
        help: "A function that has the order n at P for each `[P, n]` in the divisor, or `false`.",
        example: "divisor_function(curve([0, 1]), [[[0, 1], 3], [infinity, -3]], [x, y])",
        run: |call| {
            let curve = curve(call.arg(0))?;
            let divisor = call.arg(1).list(|member| {
                let [p, n] = pair(member, "a pair `[P, n]`")?;
                Ok((point(p)?, n.integer()?))
            })?;
            let [x, y] = pair(call.arg(2), "a list of two variables")?;
            call.run(curve.divisor_function(&divisor, &x.variable()?, &y.variable()?)).map(Value::or_false)
        },
    },
    Function {
        signature: "periods(E, digits?)",
        help: "A basis of the period lattice of a curve over Q, the least positive real period first.",
        example: "periods(curve([-1, 0]), 10)",
        run: |call| call.run(curve(call.arg(0))?.periods().with(digits(call, 1)?)).map(Value::list),
    },
    Function {
        signature: "weierstrass_p(E, z, digits?)",
        help: "The Weierstrass function of the period lattice, at a real constant or at `{re, im}`.",
        example: "weierstrass_p(curve([-1, 0]), {re: 1/3, im: 2/5}, 10)",
        run: |call| {
            let (curve, [re, im]) = (curve(call.arg(0))?, complex(call.arg(1))?);
            call.answer(curve.weierstrass_p(&re, &im).with(digits(call, 2)?))
        },
    },
    Function {
        signature: "reduced_forms(D)",
        help: "The primitive reduced forms `[a, b, c]` of a negative discriminant.",
        example: "reduced_forms(-23)",
        run: |call| {
            Ok(Value::list(call.run(elliptic::reduced_forms(&call.arg(0).integer()?))?.into_iter().map(Value::list)))
        },
    },
    Function {
        signature: "class_polynomial(D, x, invariant=j|gamma2)",
        help: "The class polynomial of a negative discriminant, for j or its cube root.",
        example: "class_polynomial(-23, x, invariant=gamma2)",
        run: |call| {
            let invariant = call.choice("invariant", &[("j", Invariant::J), ("gamma2", Invariant::Gamma2)])?;
            let (discriminant, x) = (call.arg(0).integer()?, call.arg(1).variable()?);
            call.answer(elliptic::class_polynomial(&discriminant, &x).invariant(invariant.unwrap_or_default()))
        },
    },
    Function {
        signature: "cornacchia(D, p)",
        help: "Integers `[t, v]` from 0 up with 4p = t^2 - D*v^2 for a prime p, or `false`.",
        example: "cornacchia(-23, 59)",
        run: |call| {
            let solution = call.run(elliptic::cornacchia(&call.arg(0).integer()?, &call.arg(1).integer()?))?;
            Ok(Value::or_false(solution.map(Value::list)))
        },
    },
    Function {
        signature: "curve_with_order(N)",
        help: "A prime, a discriminant and the coefficients of a curve modulo that prime with exactly N points.",
        example: "curve_with_order(1000003)",
        run: |call| {
            let found = call.run(elliptic::curve_with_order(&call.arg(0).integer()?))?;
            Ok(Value::record([
                ("p", found.p.into()),
                ("discriminant", found.discriminant.into()),
                ("coefficients", Value::list(found.coefficients)),
            ]))
        },
    },
];
