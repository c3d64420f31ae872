//! Real algebraic numbers, each as its minimal polynomial and an interval that isolates it.

mod arithmetic;
mod listing;
mod terms;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use bombelli_arith::{Dense, Integers};
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Error, Rational, Result};
use bombelli_polynomial::factor_dense;

pub use listing::{root_term, root_terms};

use crate::dyadic::{Ball, Dyadic};
use crate::roots::{self, Bracket, Isolated};

/// The accuracy in bits at which a search by intervals starts.
const FIRST_BITS: u64 = 16;

/// A real algebraic number. Equal numbers are `==`, at no cost beyond comparing their polynomials.
#[derive(Clone, Debug)]
pub struct Algebraic(Repr);

#[derive(Clone, Debug)]
enum Repr {
    Rational(Rational),
    Irrational { polynomial: Arc<Dense<Integers>>, index: usize, bracket: Bracket },
}

impl From<Rational> for Algebraic {
    fn from(value: Rational) -> Self {
        Self(Repr::Rational(value))
    }
}

impl From<i64> for Algebraic {
    fn from(value: i64) -> Self {
        Rational::whole(value).into()
    }
}

impl Algebraic {
    /// The distinct real roots of `f`, rising. The zero polynomial is a `domain` error.
    pub fn real_roots(f: &Dense<Integers>, budget: &Budget) -> Result<Vec<Self>> {
        roots::check_nonzero(f)?;
        let mut all: Vec<Self> = Vec::new();
        for (factor, _) in factor_dense(f, budget)? {
            let (mut merged, mut old) = (Vec::new(), all.into_iter().peekable());
            for mut root in Self::roots_of_irreducible(&factor, budget)? {
                while let Some(next) = old.peek_mut()
                    && next.separate(&mut root, budget)?.is_lt()
                {
                    merged.extend(old.next());
                }
                merged.push(root);
            }
            all = merged.into_iter().chain(old).collect();
        }
        Ok(all)
    }

    /// The real roots, rising, of a polynomial that is known to be irreducible.
    pub fn roots_of_irreducible(f: &Dense<Integers>, budget: &Budget) -> Result<Vec<Self>> {
        let polynomial = Arc::new(f.primitive());
        let number = |(root, index)| match root {
            Isolated::Exact(value) => value.into(),
            Isolated::Between(bracket) => Self(Repr::Irrational { polynomial: polynomial.clone(), index, bracket }),
        };
        Ok(roots::isolate(&polynomial, budget)?.into_iter().zip(1..).map(number).collect())
    }

    /// The `index`-th distinct real root of `f`, counted from 1. An index out of range is a `domain` error.
    pub fn root(f: &Dense<Integers>, index: usize, budget: &Budget) -> Result<Self> {
        let roots = Self::real_roots(f, budget)?;
        roots.get(index.wrapping_sub(1)).cloned().ok_or_else(|| out_of_range(roots.len()))
    }

    /// The root of one of the irreducible `factors` that lies in every ball that `enclose` gives.  They shrink to it.
    pub(crate) fn select<'a>(
        factors: impl Iterator<Item = &'a Dense<Integers>>,
        mut enclose: impl FnMut(u64) -> Result<Option<Ball>>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut candidates = Vec::new();
        for factor in factors {
            candidates.extend(Self::roots_of_irreducible(factor, budget)?);
        }
        let mut bits = FIRST_BITS;
        while candidates.len() > 1 {
            if let Some(ball) = enclose(bits)? {
                let (low, high) = (ball.low().to_rational(), ball.high().to_rational());
                for candidate in std::mem::take(&mut candidates) {
                    if candidate.compare_rational(&low, budget)?.is_ge()
                        && candidate.compare_rational(&high, budget)?.is_le()
                    {
                        candidates.push(candidate);
                    }
                }
            }
            bits *= 2;
        }
        Ok(candidates.pop().expect("the number is a root of the polynomial"))
    }

    /// The value, if it is rational.
    pub fn as_rational(&self) -> Option<&Rational> {
        match &self.0 {
            Repr::Rational(value) => Some(value),
            Repr::Irrational { .. } => None,
        }
    }

    /// The minimal polynomial, primitive and with a positive leading coefficient.
    pub fn minimal_polynomial(&self) -> Dense<Integers> {
        match &self.0 {
            Repr::Rational(value) => Dense::new(&Integers, vec![-value.numer(), value.denom().clone()]),
            Repr::Irrational { polynomial, .. } => (**polynomial).clone(),
        }
    }

    /// The degree of the minimal polynomial.
    pub fn degree(&self) -> usize {
        match &self.0 {
            Repr::Rational(_) => 1,
            Repr::Irrational { polynomial, .. } => polynomial.degree(),
        }
    }

    /// The rank among the real roots of the minimal polynomial, from 1 upward.
    pub fn index(&self) -> usize {
        match &self.0 {
            Repr::Rational(_) => 1,
            Repr::Irrational { index, .. } => *index,
        }
    }

    /// -1, 0 or 1.
    pub fn sign(&self) -> i8 {
        match &self.0 {
            Repr::Rational(value) => value.sign(),
            // No bracket has 0 inside.
            Repr::Irrational { bracket, .. } => (bracket.low.sign() + bracket.high.sign()).signum(),
        }
    }

    /// A lower and an upper bound that differ by at most `2^-bits` of the number. The number keeps what this learns.
    pub fn bounds(&mut self, bits: u64, budget: &Budget) -> Result<(Rational, Rational)> {
        if let Some(value) = self.as_rational() {
            return Ok((value.clone(), value.clone()));
        }
        let ball = self.ball(bits + 3, budget)?;
        Ok((ball.low().to_rational(), ball.high().to_rational()))
    }

    pub(crate) fn isolated(&self) -> Isolated {
        match &self.0 {
            Repr::Rational(value) => Isolated::Exact(value.clone()),
            Repr::Irrational { bracket, .. } => Isolated::Between(bracket.clone()),
        }
    }

    /// The root of a minimal polynomial that is known to have this index, and to be the only one in an interval without 0.
    pub(crate) fn between(polynomial: Arc<Dense<Integers>>, index: usize, low: Dyadic, high: Dyadic) -> Self {
        let bracket = Bracket::new(low, high, (polynomial.degree() + index).is_multiple_of(2));
        Self(Repr::Irrational { polynomial, index, bracket })
    }

    /// This number, with what a `ball` around it tells, or `None` if its interval shows that it is not in the ball.
    pub(crate) fn within(&self, ball: &Ball) -> Option<Self> {
        let (low, high, mut number) = (ball.low(), ball.high(), self.clone());
        match &mut number.0 {
            Repr::Rational(value) if low.compare_rational(value).is_gt() || high.compare_rational(value).is_lt() => {
                return None;
            }
            Repr::Rational(_) => {}
            Repr::Irrational { bracket, .. } => {
                bracket.low = std::cmp::max_by(low, bracket.low.clone(), Dyadic::compare);
                bracket.high = std::cmp::min_by(high, bracket.high.clone(), Dyadic::compare);
                if bracket.low.compare(&bracket.high).is_ge() {
                    return None;
                }
            }
        }
        Some(number)
    }

    /// A ball with an accuracy of about `bits`.
    pub(crate) fn ball(&mut self, bits: u64, budget: &Budget) -> Result<Ball> {
        match &mut self.0 {
            Repr::Rational(value) => Ok(Ball::rational(value, bits)),
            Repr::Irrational { polynomial, bracket, .. } => {
                bracket.refine(polynomial.coefficients(), bits as i64, budget).map(|()| bracket.ball())
            }
        }
    }

    /// The order of two numbers.
    pub fn compare(&self, other: &Self, budget: &Budget) -> Result<Ordering> {
        self.clone().separate(&mut other.clone(), budget)
    }

    /// The order of this number and a fraction.
    pub fn compare_rational(&self, x: &Rational, budget: &Budget) -> Result<Ordering> {
        match &self.0 {
            Repr::Rational(value) => Ok(value.compare(x)),
            Repr::Irrational { polynomial, bracket, .. } => {
                bracket.compare_rational(x, || roots::sign_at(polynomial, x, budget))
            }
        }
    }

    /// The order of two numbers, which keep the refinement that it takes.
    fn separate(&mut self, other: &mut Self, budget: &Budget) -> Result<Ordering> {
        let mut bits = FIRST_BITS;
        loop {
            budget.spend(50)?;
            match (&self.0, &other.0) {
                (_, Repr::Rational(x)) => return self.compare_rational(x, budget),
                (Repr::Rational(x), _) => return other.compare_rational(x, budget).map(Ordering::reverse),
                (
                    Repr::Irrational { polynomial: f, index: i, bracket: a },
                    Repr::Irrational { polynomial: g, index: j, bracket: b },
                ) => {
                    if let Some(order) = if f == g { Some(i.cmp(j)) } else { a.compare(b) } {
                        return Ok(order);
                    }
                }
            }
            self.ball(bits, budget)?;
            other.ball(bits, budget)?;
            bits *= 2;
        }
    }

    /// The sign of `f` at this number, which keeps the refinement that it takes.
    pub fn sign_of(&mut self, f: &Dense<Integers>, budget: &Budget) -> Result<i8> {
        if let Some(x) = self.as_rational() {
            return roots::sign_at(f, x, budget);
        }
        if f.div_exact(&self.minimal_polynomial(), budget)?.is_some() {
            return Ok(0);
        }
        let mut bits = FIRST_BITS;
        loop {
            if let Some(sign) = self.enclose(f, bits, budget)?.sign() {
                return Ok(sign);
            }
            bits *= 2;
        }
    }

    /// A ball around the value of `f`, from `bits` of this number.
    fn enclose(&mut self, f: &Dense<Integers>, bits: u64, budget: &Budget) -> Result<Ball> {
        budget.spend(f.length() as u64 * (200 + bits * bits / 4096))?;
        let balls: Vec<Ball> = f.coefficients().iter().map(|c| Ball::exact(Dyadic::new(c.clone(), 0))).collect();
        Ok(self.ball(bits, budget)?.evaluate(&balls, 2 * bits))
    }
}

fn out_of_range(count: usize) -> Error {
    match count {
        0 => Error::domain("the polynomial has no real root"),
        _ => Error::domain(format!("the real roots of the polynomial are numbered from 1 to {count}")),
    }
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Self) -> bool {
        self.index() == other.index() && self.minimal_polynomial() == other.minimal_polynomial()
    }
}

impl Eq for Algebraic {}

impl Hash for Algebraic {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.index(), self.minimal_polynomial()).hash(state);
    }
}

#[cfg(test)]
mod tests;
