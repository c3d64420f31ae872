//! Single coordinates: their refinement, their order, and simple fractions between them.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use bombelli_arith::{Dense, Integers};
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Integer, Rational, Result};
use bombelli_polynomial::factor_dense;

use super::{FLOAT_BITS, Point, ball_steps};
use crate::Algebraic;
use crate::dyadic::{Ball, Dyadic};
use crate::formula::Sparse;
use crate::interval::Interval;
use crate::roots::{self, Bracket, Isolated, POLISHED_BITS};

/// Roots are refined to this many bits before a fraction is chosen next to them, so that it can be a simple one.
const GAP_BITS: u64 = 12;

/// A value for one variable above a [`Point`]. Clones share what is learned about it.
#[derive(Clone)]
pub(crate) struct Value(Rc<RefCell<State>>);

#[derive(Clone)]
pub(super) enum State {
    Rational(Rational),
    /// A simple root.
    Root(Definition, Bracket),
}

#[derive(Clone)]
pub(super) enum Definition {
    /// A square-free polynomial over the integers, which may be known to be irreducible.
    Absolute { f: Rc<Dense<Integers>>, is_minimal: bool },
    /// A polynomial in `variable` and earlier coordinates, whose leading coefficient is not 0 at them.
    Relative { f: Sparse, variable: usize },
}

impl From<Rational> for Value {
    fn from(value: Rational) -> Self {
        Self(Rc::new(RefCell::new(State::Rational(value))))
    }
}

impl Value {
    pub(super) fn root(root: Isolated, definition: &Definition) -> Self {
        match root {
            Isolated::Exact(value) => value.into(),
            Isolated::Between(bracket) => Self(Rc::new(RefCell::new(State::Root(definition.clone(), bracket)))),
        }
    }

    pub(super) fn state(&self) -> State {
        self.0.borrow().clone()
    }

    pub(super) fn set(&self, state: State) {
        *self.0.borrow_mut() = match state {
            State::Root(_, bracket) if bracket.is_point() => State::Rational(bracket.low.to_rational()),
            state => state,
        };
    }

    /// The value, if it is known to be rational.
    pub fn as_rational(&self) -> Option<Rational> {
        if let State::Rational(value) = &*self.0.borrow() { Some(value.clone()) } else { None }
    }

    pub fn range(&self) -> Interval {
        match &*self.0.borrow() {
            State::Rational(value) => Interval::rational(value),
            State::Root(_, bracket) => Interval::between(&bracket.low, &bracket.high),
        }
    }

    /// Whether both are clones of one value.
    pub fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Whether this is a cheaper description of the same number than `other`.
    pub fn is_simpler_than(&self, other: &Self) -> bool {
        let cost = |value: &Self| match &*value.0.borrow() {
            State::Rational(_) => (0, 0),
            State::Root(Definition::Absolute { f, .. }, _) => (1, f.degree() as u64),
            State::Root(Definition::Relative { f, variable }, _) => (2, f.degree(*variable)),
        };
        cost(self) < cost(other)
    }

    pub fn bounds(&self) -> (Rational, Rational) {
        match &*self.0.borrow() {
            State::Rational(value) => (value.clone(), value.clone()),
            State::Root(_, bracket) => (bracket.low.to_rational(), bracket.high.to_rational()),
        }
    }
}

impl Point {
    /// Narrows `value` to an accuracy of `bits`.
    pub fn refine(&self, value: &Value, bits: u64, budget: &Budget) -> Result<()> {
        let (definition, mut bracket) = match &*value.0.borrow() {
            State::Root(definition, bracket) if bracket.accuracy() < bits as i64 => {
                (definition.clone(), bracket.clone())
            }
            _ => return Ok(()),
        };
        match &definition {
            Definition::Absolute { f, .. } => bracket.refine(f.coefficients(), bits as i64, budget)?,
            Definition::Relative { f, variable } => {
                if bracket.accuracy() < POLISHED_BITS {
                    bracket.polish(&self.float_coefficients(f, Some(*variable), budget)?);
                }
                if bracket.accuracy() < bits as i64 {
                    self.refine_in_balls(&mut bracket, f, *variable, bits, budget)?;
                }
            }
        }
        value.set(State::Root(definition, bracket));
        Ok(())
    }

    fn refine_in_balls(
        &self,
        bracket: &mut Bracket,
        f: &Sparse,
        variable: usize,
        bits: u64,
        budget: &Budget,
    ) -> Result<()> {
        let mut working = (bits + 16).next_multiple_of(FLOAT_BITS);
        let mut balls = self.enclose_coefficients(f, variable, working, budget)?;
        bracket.refine_by(bits as i64, |x| {
            let mut is_tested = false;
            loop {
                budget.spend(balls.len() as u64 * ball_steps(working))?;
                let ball = Ball::exact(x.clone()).evaluate(&balls, working + 16);
                if ball.sign().is_some() {
                    return Ok(ball.centre);
                }
                if !std::mem::replace(&mut is_tested, true)
                    && self.sign_above(f, variable, &x.to_rational(), budget)? == 0
                {
                    return Ok(Dyadic::default());
                }
                working *= 2;
                balls = self.enclose_coefficients(f, variable, working, budget)?;
            }
        })
    }

    /// A ball around `value` with an accuracy of about `bits`.
    pub(super) fn ball(&self, value: &Value, bits: u64, budget: &Budget) -> Result<Ball> {
        self.refine(value, bits, budget)?;
        Ok(match &*value.0.borrow() {
            State::Rational(value) => Ball::rational(value, bits),
            State::Root(_, bracket) => bracket.ball(),
        })
    }

    fn factors(&self, f: &Dense<Integers>, budget: &Budget) -> Result<Rc<[Dense<Integers>]>> {
        if let Some(known) = self.memo.borrow().factors.get(f) {
            return Ok(known.clone());
        }
        let factors: Rc<[_]> = factor_dense(f, budget)?.into_iter().map(|(factor, _)| factor).collect();
        self.memo.borrow_mut().factors.insert(f.clone(), factors.clone());
        Ok(factors)
    }

    /// Replaces a polynomial over the integers by its irreducible factor, which may show that the value is rational.
    pub(super) fn minimize(&self, value: &Value, budget: &Budget) -> Result<()> {
        let State::Root(Definition::Absolute { f, is_minimal: false }, mut bracket) = value.state() else {
            return Ok(());
        };
        for factor in self.factors(&f, budget)?.iter() {
            let sign = |x: &Dyadic| {
                budget
                    .spend(x.evaluation_steps(factor.coefficients()))
                    .map(|()| x.evaluate(factor.coefficients()).sign())
            };
            let (below, above) = (sign(&bracket.low)?, sign(&bracket.high)?);
            if below * above < 0 {
                bracket.rising = below < 0;
                value.set(match factor.coefficients() {
                    [b, a] => State::Rational(Rational::ratio(-b, a.clone())),
                    _ => State::Root(Definition::Absolute { f: Rc::new(factor.clone()), is_minimal: true }, bracket),
                });
                return Ok(());
            }
        }
        unreachable!("one factor has the root, and no factor with a rational root at an end has another")
    }

    /// The order of two values of `variable` above this point.
    pub fn compare(&self, a: &Value, b: &Value, variable: usize, budget: &Budget) -> Result<Ordering> {
        let mut bits = FLOAT_BITS / 2;
        loop {
            budget.spend(60)?;
            let other = match (a.state(), b.state()) {
                _ if a.is(b) => return Ok(Ordering::Equal),
                (_, State::Rational(x)) => return self.compare_rational(a, &x, budget),
                (State::Rational(x), _) => return self.compare_rational(b, &x, budget).map(Ordering::reverse),
                (State::Root(_, first), State::Root(definition, second)) => match first.compare(&second) {
                    Some(order) => return Ok(order),
                    None => (definition, second),
                },
            };
            if bits == FLOAT_BITS
                && self.vanishes_at(&self.polynomial(&other.0, variable), variable, a, budget)?
                && self.compare_rational(a, &other.1.low.to_rational(), budget)?.is_gt()
                && self.compare_rational(a, &other.1.high.to_rational(), budget)?.is_lt()
            {
                return Ok(Ordering::Equal);
            }
            self.refine(a, bits, budget)?;
            self.refine(b, bits, budget)?;
            bits *= 2;
        }
    }

    pub fn compare_rational(&self, value: &Value, x: &Rational, budget: &Budget) -> Result<Ordering> {
        let state = value.state();
        let order = match &state {
            State::Rational(own) => return Ok(own.compare(x)),
            State::Root(definition, bracket) => bracket.compare_rational(x, || match definition {
                Definition::Absolute { f, .. } => roots::sign_at(f, x, budget),
                Definition::Relative { f, variable } => self.sign_above(f, *variable, x, budget),
            })?,
        };
        if order.is_eq() {
            value.set(State::Rational(x.clone()));
        }
        Ok(order)
    }

    pub(super) fn polynomial(&self, definition: &Definition, variable: usize) -> Sparse {
        match definition {
            Definition::Absolute { f, .. } => Sparse::from_dense(f, self.values.len(), variable),
            Definition::Relative { f, .. } => f.clone(),
        }
    }

    /// A simple fraction strictly between `low < high`, of which either may be absent.
    pub fn between(&self, low: Option<&Value>, high: Option<&Value>, budget: &Budget) -> Result<Rational> {
        let mut bits = GAP_BITS;
        loop {
            budget.spend(1000 + 10 * bits)?;
            low.iter().chain(&high).try_for_each(|value| self.refine(value, bits, budget))?;
            let (low, high) = (low.map(|value| value.bounds().1), high.map(|value| value.bounds().0));
            if low.as_ref().zip(high.as_ref()).is_none_or(|(low, high)| low.compare(high).is_lt()) {
                return Ok(simplest_between(low.as_ref(), high.as_ref()));
            }
            bits *= 2;
        }
    }

    /// The coordinate of `variable` with its minimal polynomial. A variable without a value is 0.
    pub fn algebraic(&self, variable: usize, budget: &Budget) -> Result<Algebraic> {
        self.value(variable).map_or_else(|| Ok(0.into()), |value| self.to_algebraic(value, budget))
    }

    /// A value above this point, or one of its coordinates, with its minimal polynomial.
    pub fn to_algebraic(&self, value: &Value, budget: &Budget) -> Result<Algebraic> {
        self.minimize(value, budget)?;
        let factors: Rc<[_]> = match value.state() {
            State::Rational(value) => return Ok(value.into()),
            State::Root(Definition::Absolute { f, .. }, _) => Rc::new([(*f).clone()]),
            State::Root(Definition::Relative { mut f, variable }, _) => {
                for earlier in f.occurring().into_iter().filter(|&earlier| earlier != variable) {
                    let minimal = self.algebraic(earlier, budget)?.minimal_polynomial();
                    let minimal = Sparse::from_dense(&minimal, f.variables(), earlier);
                    // Such a factor comes from conjugates alone, and would make the resultant 0.
                    while let Some(quotient) = f.div_exact(&minimal, budget)? {
                        f = quotient;
                    }
                    if f.degree(earlier) > 0 {
                        f = minimal.resultant(&f, earlier, budget)?;
                    }
                }
                self.factors(&f.to_dense(variable, budget)?, budget)?
            }
        };
        let number = Algebraic::select(factors.iter(), |bits| self.ball(value, bits, budget).map(Some), budget)?;
        let definition = Definition::Absolute { f: Rc::new(number.minimal_polynomial()), is_minimal: true };
        value.set(Value::root(number.isolated(), &definition).state());
        Ok(number)
    }
}

/// The fraction with the least denominator strictly between `low < high`, and of those the one nearest to 0.
pub(crate) fn simplest_between(low: Option<&Rational>, high: Option<&Rational>) -> Rational {
    let low = match (low, high) {
        (_, Some(high)) if high.sign() <= 0 => return -simplest_between(Some(&-high), low.map(|low| -low).as_ref()),
        (Some(low), _) if low.sign() >= 0 => low,
        _ => return Rational::whole(0),
    };
    // The continued fractions of the ends are followed until they part. An end that is absent is 1/0.
    let mut low = (low.numer().clone(), low.denom().clone());
    let mut high = high.map_or((Integer::ONE, Integer::ZERO), |high| (high.numer().clone(), high.denom().clone()));
    let (mut last, mut before) = ((Integer::ONE, Integer::ZERO), (Integer::ZERO, Integer::ONE));
    loop {
        let (quotient, remainder) = low.0.div_rem(&low.1);
        let next = &quotient + Integer::ONE;
        if &next * &high.1 < high.0 {
            return Rational::new_raw(&next * last.0 + before.0, next * last.1 + before.1);
        }
        (low, high) = ((high.1.clone(), high.0 - &quotient * high.1), (low.1, remainder));
        (last, before) = ((&quotient * &last.0 + before.0, quotient * &last.1 + before.1), last);
    }
}
