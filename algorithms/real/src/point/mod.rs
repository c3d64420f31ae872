//! Points with real algebraic coordinates, and exact signs of polynomials at them.
//!
//! There is no primitive element. A coordinate is a simple root of a polynomial in itself and the earlier coordinates,
//! set apart by an interval. A sign is tried in floats, then in balls, and only then is there an exact test for 0, by
//! subresultants (compare Strzeboński, "Cylindrical algebraic decomposition using validated numerics", 2006).

mod fibre;
mod value;
mod zero;

use std::cell::RefCell;
use std::rc::Rc;

use bombelli_arith::{Dense, Integers, Ring};
use bombelli_engine::{Budget, HashMap, Integer, Rational, Result};
use bombelli_polynomial::Builder;

pub(crate) use fibre::{Fibre, absolute_roots};
pub(crate) use value::{Value, simplest_between};

use crate::dyadic::{Ball, Dyadic};
use crate::formula::{Poly, Sparse, primitive, steps};
use crate::interval::Interval;

/// About the accuracy that floats reach. An irrational coordinate has at least half of it from the start.
const FLOAT_BITS: u64 = 44;
/// Balls of this many bits are tried before an exact test.
const BALL_BITS: u64 = 128;

/// Values for some variables, given in a fixed order and taken back in the reverse one.
#[derive(Clone)]
pub(crate) struct Point {
    order: Vec<usize>,
    values: Vec<Option<Value>>,
    ranges: Vec<Interval>,
    memo: Rc<RefCell<Memo>>,
}

/// Results that do not depend on the coordinates, and that neighbouring points need again.
#[derive(Default)]
struct Memo {
    subresultants: HashMap<(Sparse, Sparse, usize), Rc<[Sparse]>>,
    factors: HashMap<Dense<Integers>, Rc<[Dense<Integers>]>>,
}

impl Point {
    /// The point without coordinates, among so many variables.
    pub fn new(variables: usize) -> Self {
        let (values, ranges) = (vec![None; variables], vec![Interval::ALL; variables]);
        Self { order: Vec::new(), values, ranges, memo: Rc::default() }
    }

    /// The variables that have values, in order.
    pub fn variables(&self) -> &[usize] {
        &self.order
    }

    pub fn value(&self, variable: usize) -> Option<&Value> {
        self.values[variable].as_ref()
    }

    /// Adds a coordinate, which is rational or was found above this point.
    pub fn push(&mut self, variable: usize, value: Value, budget: &Budget) -> Result<()> {
        self.refine(&value, FLOAT_BITS / 2, budget)?;
        self.ranges[variable] = value.range();
        self.values[variable] = Some(value);
        self.order.push(variable);
        Ok(())
    }

    pub fn pop(&mut self) {
        if let Some(variable) = self.order.pop() {
            self.values[variable] = None;
        }
    }

    /// Gives the value 0 to those of the `variables` that have none.
    pub fn complete(&mut self, variables: impl IntoIterator<Item = usize>, budget: &Budget) -> Result<()> {
        let zero = |variable| match self.value(variable) {
            None => self.push(variable, Rational::default().into(), budget),
            Some(_) => Ok(()),
        };
        variables.into_iter().try_for_each(zero)
    }

    /// Adds the coordinates of a point in other variables.
    pub fn append(&mut self, other: &Self, budget: &Budget) -> Result<()> {
        other.order.iter().try_for_each(|&variable| self.push(variable, other.coordinate(variable).clone(), budget))
    }

    fn coordinate(&self, variable: usize) -> &Value {
        self.value(variable).expect("the variable has a value")
    }

    /// The sign of a polynomial whose variables all have values.
    pub fn sign(&self, poly: &Poly, budget: &Budget) -> Result<i8> {
        budget.spend(poly.steps())?;
        poly.enclose(&self.ranges).sign().map_or_else(|| self.sign_of(&poly.sparse, budget), Ok)
    }

    /// Like [`sign`](Self::sign), for a polynomial that is not stored.
    pub fn sign_of(&self, f: &Sparse, budget: &Budget) -> Result<i8> {
        let f = self.specialize(f, None, budget)?;
        let Some(top) = self.top_variable(&f) else { return Ok(f.leading_coefficient().sign()) };
        if let Some(sign) = self.float_coefficients(&f, None, budget)?[0].sign() {
            return Ok(sign);
        }
        // Where floats fail on small numbers, the value is nearly always 0.
        let mut is_tested = f.occurring().len() == 1 || f.bits() + 2 * f.total_degree() < FLOAT_BITS;
        if is_tested && self.vanishes_at(&f, top, self.coordinate(top), budget)? {
            return Ok(0);
        }
        let mut bits = BALL_BITS;
        loop {
            if let Some(sign) = self.enclose(&f, bits, budget)?.sign() {
                return Ok(sign);
            }
            if !std::mem::replace(&mut is_tested, true) && self.vanishes_at(&f, top, self.coordinate(top), budget)? {
                return Ok(0);
            }
            bits *= 2;
        }
    }

    /// The variable of `f` that got its value last.
    fn top_variable(&self, f: &Sparse) -> Option<usize> {
        let degrees = f.degrees();
        self.order.iter().rev().copied().find(|&variable| degrees[variable] > 0)
    }

    /// A positive multiple of `f` with the rational coordinates put in, but for that of `kept`.
    fn specialize(&self, f: &Sparse, kept: Option<usize>, budget: &Budget) -> Result<Sparse> {
        let degrees = f.degrees();
        let is_due = |&variable: &usize| degrees[variable] > 0 && Some(variable) != kept;
        let rational = |variable| Some((variable, self.coordinate(variable).as_rational()?));
        let values: Vec<_> = self.order.iter().copied().filter(is_due).filter_map(rational).collect();
        substitute(f, &values, budget)
    }

    /// Intervals around the coefficients of the powers of `variable`, or around the value if there is none.
    fn float_coefficients(&self, f: &Sparse, variable: Option<usize>, budget: &Budget) -> Result<Vec<Interval>> {
        let mut others = f.occurring();
        others.retain(|&other| Some(other) != variable);
        budget.spend(50 + f.term_count() as u64 * (10 + 20 * others.len() as u64))?;
        let mut coefficients = vec![Interval::ZERO; variable.map_or(0, |variable| f.degree(variable)) as usize + 1];
        for (term, c) in f.coefficients().iter().enumerate() {
            let power = |&k: &usize| self.ranges[k].pow(f.exponent(term, k) as u32);
            let sum = &mut coefficients[variable.map_or(0, |variable| f.exponent(term, variable)) as usize];
            *sum = *sum + others.iter().map(power).fold(Interval::integer(c), |product, power| product * power);
        }
        Ok(coefficients)
    }

    /// A ball around the value of `f`, from `bits` of each coordinate.
    fn enclose(&self, f: &Sparse, bits: u64, budget: &Budget) -> Result<Ball> {
        let (degrees, working) = (f.degrees(), bits + 16);
        let mut powers: Vec<(usize, Vec<Ball>)> = Vec::new();
        for &variable in self.order.iter().filter(|&&variable| degrees[variable] > 0) {
            budget.spend((degrees[variable] + f.term_count() as u64) * ball_steps(bits))?;
            let ball = self.ball(self.coordinate(variable), bits, budget)?;
            let all = std::iter::successors(Some(ball.clone()), |power| Some(power.mul(&ball, working)));
            powers.push((variable, all.take(degrees[variable] as usize).collect()));
        }
        let value = |(term, c): (usize, &Integer)| {
            let factor = |(variable, powers): &'_ (usize, Vec<Ball>)| {
                f.exponent(term, *variable).checked_sub(1).map(|k| powers[k as usize].clone())
            };
            powers.iter().filter_map(factor).fold(Ball::exact(Dyadic::new(c.clone(), 0)), |x, y| x.mul(&y, working))
        };
        Ok(f.coefficients().iter().enumerate().map(value).fold(Ball::default(), |sum, x| sum.add(&x, working)))
    }

    /// Balls around the coefficients of the powers of `variable`.
    fn enclose_coefficients(&self, f: &Sparse, variable: usize, bits: u64, budget: &Budget) -> Result<Vec<Ball>> {
        f.coefficients_in(variable, budget)?.iter().map(|c| self.enclose(c, bits, budget)).collect()
    }

    /// The sign of `f` at this point and `variable = x`.
    fn sign_above(&self, f: &Sparse, variable: usize, x: &Rational, budget: &Budget) -> Result<i8> {
        self.sign_of(&substitute(f, &[(variable, x.clone())], budget)?, budget)
    }
}

/// What a product and a sum of balls cost in steps.
pub(crate) fn ball_steps(bits: u64) -> u64 {
    250 + bits * bits / 4096
}

/// A positive multiple of `f` with values in the place of some variables.
pub(crate) fn substitute(f: &Sparse, values: &[(usize, Rational)], budget: &Budget) -> Result<Sparse> {
    if values.is_empty() {
        return Ok(f.clone());
    }
    let (mut tables, mut bits) = (Vec::new(), f.bits());
    for (variable, x) in values {
        let degree = f.degree(*variable);
        let growth = degree * x.numer().bits().max(x.denom().bits());
        budget.reserve(degree as f64 * growth as f64 / 2.0, "the powers of a coordinate")?;
        budget.spend(degree * (20 + growth / 64 * (1 + growth / 256)))?;
        bits += growth;
        let (up, down) =
            (Integers.powers(x.numer(), degree as usize + 1), Integers.powers(x.denom(), degree as usize + 1));
        tables.push((*variable, up.iter().zip(down.iter().rev()).map(|(a, b)| a * b).collect::<Vec<_>>()));
    }
    let product_steps = if bits < 64 { 4 } else { 30 + (bits / 64).pow(2) / 4 };
    budget.spend(steps(f) + (f.term_count() * values.len()) as u64 * product_steps)?;
    let mut builder = Builder::new(&Integers, f.variables());
    for (mut exponents, c) in f.terms() {
        let mut c = c.clone();
        for (variable, powers) in &tables {
            let power = &powers[std::mem::take(&mut exponents[*variable]) as usize];
            if !power.is_one() {
                c *= power;
            }
        }
        builder.push(&exponents, c);
    }
    Ok(primitive(&builder.finish()))
}
