//! The value of a term in floating point or in fractions, at the cost of the graph.

use bombelli_arith::ball::Precision;
use bombelli_engine::number::{RationalExt, Signed};
use bombelli_engine::term::Function;
use bombelli_engine::{Budget, Error, HashMap, Name, Op, Rational, Result, Term};

use super::{Enclosure, enclose};

/// Enough bits that rounding them to an `f64` is off by at most one unit.
const FLOAT_BITS: u64 = 96;

/// The value with one rounding for each operation. A subterm that is not finite is a `domain` error.
pub fn evaluate_f64(term: &Term, point: &HashMap<Name, f64>, budget: &Budget) -> Result<f64> {
    let at = Precision::new(FLOAT_BITS, budget)?;
    term.fold(budget, |node, x: Vec<f64>| {
        let value = match node.op() {
            Op::Number(value) if value.bits() <= 53 => value.numer().to_f64() / value.denom().to_f64(),
            Op::Number(value) => at.rational(value)?.to_f64(),
            Op::Variable(name) => *point.get(name).ok_or_else(|| no_value(node))?,
            Op::Pi => std::f64::consts::PI,
            Op::Root(_) => match enclose(node, &HashMap::default(), FLOAT_BITS, budget)? {
                Enclosure::Within(ball) => ball.to_f64(),
                _ => f64::NAN,
            },
            Op::Add => x.iter().sum(),
            Op::Mul => x.iter().product(),
            Op::Neg => -x[0],
            Op::Div => x[0] / x[1],
            Op::Pow => x[0].powf(x[1]),
            Op::Function(function) => float_function(*function, &x),
            _ => return Err(no_value(node)),
        };
        if value.is_finite() {
            Ok(value)
        } else {
            Err(Error::domain(format!("`{}` has no finite value here", node.op())))
        }
    })
}

fn float_function(function: Function, arguments: &[f64]) -> f64 {
    use Function::*;
    // Adding 0 turns -0 into 0, which `atan2` would take for a point below the cut.
    let x = arguments[0] + 0.0;
    match function {
        Sqrt => x.sqrt(),
        Cbrt => x.cbrt(),
        Exp => x.exp(),
        Log => x.ln(),
        Sin => x.sin(),
        Cos => x.cos(),
        Tan => x.tan(),
        Asin => x.asin(),
        Acos => x.acos(),
        Atan => x.atan(),
        Atan2 if arguments == [0.0, 0.0] => f64::NAN,
        Atan2 => x.atan2(arguments[1]),
        Sinh => x.sinh(),
        Cosh => x.cosh(),
        Tanh => x.tanh(),
        Asinh => x.asinh(),
        Acosh => x.acosh(),
        Atanh => x.atanh(),
        Abs => x.abs(),
        Sign => f64::from(x > 0.0) - f64::from(x < 0.0),
        Min => arguments.iter().copied().fold(x, f64::min),
        Max => arguments.iter().copied().fold(x, f64::max),
        Floor => x.floor(),
        Ceil => x.ceil(),
    }
}

/// The value of a constant term, each of whose subterms is rational.
pub fn evaluate_rational(term: &Term, budget: &Budget) -> Result<Rational> {
    term.fold(budget, |node, x: Vec<Rational>| {
        let numbers = || x.iter().cloned().map(Term::number).collect();
        let value = match node.op() {
            Op::Number(value) => Some(value.clone()),
            Op::Variable(_) | Op::Call(_) => return Err(no_value(node)),
            Op::Function(function) => rational_function(*function, &x),
            op => Term::apply(op.clone(), numbers(), budget)?.as_number().cloned(),
        };
        value.ok_or_else(|| Error::domain(format!("`{}` has no rational value here", node.op())))
    })
}

/// The transcendental functions are rational at one rational point each, by the theorem of Lindemann.
fn rational_function(function: Function, arguments: &[Rational]) -> Option<Rational> {
    use Function::*;
    let x = &arguments[0];
    let at = |point: i64, value: i64| (x.as_integer() == Some(&point.into())).then(|| Rational::whole(value));
    match function {
        Sqrt => x.root_exact(2),
        Cbrt => x.root_exact(3),
        Exp | Cos | Cosh => at(0, 1),
        Log | Acos | Acosh => at(1, 0),
        Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh => at(0, 0),
        Atan2 => at(0, 0).filter(|_| arguments[1].sign() > 0),
        Abs => Some(x.abs()),
        Sign => Some(Rational::whole(x.sign())),
        Min => arguments.iter().min_by(|a, b| a.compare(b)).cloned(),
        Max => arguments.iter().max_by(|a, b| a.compare(b)).cloned(),
        Floor => Some(x.floor()),
        Ceil => Some(x.ceil()),
    }
}

fn no_value(node: &Term) -> Error {
    Error::domain(format!("`{}` has no value", node.op()))
}
