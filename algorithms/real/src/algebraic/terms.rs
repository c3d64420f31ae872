//! Real algebraic numbers from constant terms, and back.

use std::sync::Arc;

use bombelli_arith::{Dense, Integers, prime};
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::{Function, Isolation, Root};
use bombelli_engine::{Budget, Error, Integer, Name, Op, Rational, Result, Term};

use super::{Algebraic, Repr};
use crate::dyadic::Dyadic;

/// Squares of primes below this are moved out of a square root. Finding them all is as hard as factoring.
const TRIAL_PRIMES: u64 = 1000;

impl Algebraic {
    /// The value of a term made of numbers, `root`, arithmetic, rational powers, `sqrt`, `cbrt`, `abs`, `sign`, `min`,
    /// `max`, `floor` and `ceil`, or `None` for any other. A term that is undefined is a `domain` error.
    pub fn from_term(term: &Term, budget: &Budget) -> Result<Option<Self>> {
        use Function::{Abs, Cbrt, Ceil, Floor, Max, Min, Sign, Sqrt};
        let is_algebraic = |term: &Term| match term.op() {
            Op::Function(function) => matches!(function, Sqrt | Cbrt | Abs | Sign | Min | Max | Floor | Ceil),
            op => matches!(op, Op::Number(_) | Op::Root(_) | Op::Add | Op::Mul | Op::Neg | Op::Div | Op::Pow),
        };
        if term.contains(|term| !is_algebraic(term)) {
            return Ok(None);
        }
        term.fold(budget, |term, values: Vec<Option<Self>>| {
            values
                .into_iter()
                .collect::<Option<Vec<Self>>>()
                .map_or(Ok(None), |values| apply(term.op(), values, budget))
        })
    }

    /// The number that a `root` term stands for.
    pub fn from_root(root: &Root, budget: &Budget) -> Result<Self> {
        let (polynomial, index) = (Dense::new(&Integers, root.coefficients.clone()), root.index);
        let Some(ends) = root.isolation.0.clone() else { return Self::root(&polynomial, index, budget) };
        let [low, high] = ends.map(|(mantissa, exponent)| Dyadic::new(mantissa, exponent));
        Ok(Self::between(Arc::new(polynomial), index, low, high))
    }

    /// The number as a fraction, as `a + b*sqrt(d)`, or as a `root` of its minimal polynomial in `variable`.
    pub fn to_term(&self, variable: &Name) -> Term {
        let coefficients = self.minimal_polynomial().into_coefficients();
        match (self.as_rational(), &coefficients[..]) {
            (Some(value), _) => Term::number(value.clone()),
            (None, [c, b, a]) => {
                let (outside, inside) = split_square(b * b - ((a * c) << 2), a);
                let scale = Rational::ratio(outside, a << 1);
                let radical = Term::call(Function::Sqrt, Term::integer(inside));
                let signed = if self.index() == 1 { -scale.numer() } else { scale.numer().clone() };
                let radical = Term::monomial(Rational::whole(signed), [radical]);
                Term::sum([
                    Term::number(Rational::ratio(-b, a << 1)),
                    radical.over(Term::integer(scale.denom().clone())),
                ])
            }
            _ => {
                let isolation = Isolation(match &self.0 {
                    Repr::Irrational { bracket, .. } => {
                        Some([&bracket.low, &bracket.high].map(|end| (end.mantissa.clone(), end.exponent)))
                    }
                    Repr::Rational(_) => None,
                });
                let root = Root { coefficients, index: self.index(), variable: variable.clone(), isolation };
                Term::node(Op::Root(Arc::new(root)), [])
            }
        }
    }
}

/// Writes `n > 0` as `a^2*b`, with the squares in `a` that small primes and the `hint` reveal.
fn split_square(mut n: Integer, hint: &Integer) -> (Integer, Integer) {
    let (mut outside, mut small) = (Integer::ONE, Integer::ONE);
    for p in prime::primes_from(2).take_while(|&p| p < TRIAL_PRIMES).map(Integer::from) {
        while let Some(rest) = n.div_exact(&(&p * &p)) {
            (n, outside) = (rest, outside * &p);
        }
        if let Some(rest) = n.div_exact(&p) {
            (n, small) = (rest, small * &p);
        }
    }
    let shared = n.gcd(hint);
    if let Some(root) = shared.root_exact(2) {
        (n, outside) = (n / shared, outside * root);
    }
    match n.root_exact(2) {
        Some(root) => (outside * root, small),
        None => (outside, small * n),
    }
}

/// The value of an algebraic operator, or `None` for a power whose exponent is irrational.
fn apply(op: &Op, mut values: Vec<Algebraic>, budget: &Budget) -> Result<Option<Algebraic>> {
    let fold = |values: Vec<Algebraic>, step: &dyn Fn(Algebraic, Algebraic) -> Result<Algebraic>| {
        let mut values = values.into_iter();
        let first = values.next().expect("the operator has an argument");
        values.try_fold(first, step)
    };
    Ok(Some(match op {
        Op::Number(value) => value.clone().into(),
        Op::Root(root) => Algebraic::from_root(root, budget)?,
        Op::Add => fold(values, &|a, b| a.add(&b, budget))?,
        Op::Mul => fold(values, &|a, b| a.mul(&b, budget))?,
        Op::Neg => values[0].negated(budget)?,
        Op::Div => values[0].mul(&values[1].reciprocal(budget)?, budget)?,
        Op::Pow => return power(&values[0], &values[1], budget),
        Op::Function(Function::Sqrt) => values[0].nth_root(2, budget)?,
        Op::Function(Function::Cbrt) => values[0].nth_root(3, budget)?,
        Op::Function(Function::Abs) if values[0].sign() < 0 => values[0].negated(budget)?,
        Op::Function(Function::Abs) => values.swap_remove(0),
        Op::Function(Function::Sign) => i64::from(values[0].sign()).into(),
        Op::Function(Function::Min) => fold(values, &|a, b| Ok(if a.compare(&b, budget)?.is_le() { a } else { b }))?,
        Op::Function(Function::Max) => fold(values, &|a, b| Ok(if a.compare(&b, budget)?.is_ge() { a } else { b }))?,
        Op::Function(Function::Floor) => Rational::whole(values[0].floor(budget)?).into(),
        Op::Function(Function::Ceil) => Rational::whole(-values[0].negated(budget)?.floor(budget)?).into(),
        _ => return Ok(None),
    }))
}

fn power(base: &Algebraic, exponent: &Algebraic, budget: &Budget) -> Result<Option<Algebraic>> {
    let Some(exponent) = exponent.as_rational() else { return Ok(None) };
    if exponent.is_integer() {
        return base.pow(exponent.numer(), budget).map(Some);
    }
    if base.sign() < 0 {
        return Err(Error::domain("a negative number has no fractional power; `cbrt` gives the real cube root"));
    }
    base.pow(exponent.numer(), budget)?.nth_root(exponent.denom().to_u64().unwrap_or(u64::MAX), budget).map(Some)
}
