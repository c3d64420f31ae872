//! Certified decimal digits of a constant term.
//!
//! The precision doubles until the ball is narrow enough (Ziv, 1991). No precision separates a zero from 0, or an
//! integer from the jump of `floor`, so a doubt that persists is put to the prover.

use std::f64::consts::{LOG2_10, LOG10_2};

use bombelli_arith::ball::{Ball, Precision};
use bombelli_engine::term::Function;
use bombelli_engine::{Budget, Error, HashMap, HashSet, Integer, Limit, Result, Term};

use super::enclose::{Evaluator, Obstacle};
use crate::Simplifier;

/// The ball is this many bits narrower than the last digit, so that digit is almost always the nearest.
const GUARD_BITS: u64 = 24;
/// A doubt goes to the prover once this many extra bits have not settled it.
const DOUBT_BITS: u64 = 256;
/// The search ends at this many extra bits, beyond those that the sizes of the subterms can explain.
const SEARCH_BITS: u64 = 1 << 17;
/// Past a cancellation of a million digits, each further try would take minutes.
const MOST_EXPLAINED_BITS: u64 = 1 << 22;

/// An integer of exactly `digits` digits, and the power of ten that takes it to within one unit of `term`; or 0.
pub fn numeric(term: &Term, digits: u64, budget: &Budget) -> Result<(Integer, i64)> {
    if digits == 0 {
        return Err(Error::domain("the number of digits must be at least 1"));
    }
    let point = HashMap::default();
    let mut evaluator = Evaluator::new(term, &point);
    if let Some(name) = evaluator.unvalued() {
        return Err(Error::domain(format!("a constant is needed, and `{name}` has no value")));
    }
    let wanted = ((digits as f64 * LOG2_10) as u64).saturating_add(GUARD_BITS);
    let (mut extra, mut asked) = (32, HashSet::default());
    loop {
        let doubt = match evaluator.evaluate(wanted.saturating_add(extra), budget)? {
            Ok(ball) if ball.accuracy() >= wanted as i64 => return decimal(&ball, digits, wanted, budget),
            Ok(ball) if ball.sign().is_none() => Obstacle::Edge(evaluator.graph.roots()[0], Integer::ZERO),
            Ok(_) => Obstacle::Vague,
            Err(obstacle) => obstacle,
        };
        let mut proves = |a: Term, b: Term| -> Result<bool> {
            Ok(extra >= DOUBT_BITS && asked.insert((a.clone(), b.clone())) && are_equal(&a, &b, budget)?)
        };
        match doubt {
            Obstacle::Undefined(reason) => return Err(undefined(reason)),
            Obstacle::Pole(id)
                if proves(Term::call(Function::Cos, evaluator.graph.term(id).clone()), Term::integer(0))? =>
            {
                return Err(undefined("it takes the tangent at a pole"));
            }
            Obstacle::Edge(id, edge) if proves(evaluator.graph.term(id).clone(), Term::integer(edge.clone()))? => {
                evaluator.exact.insert(id, edge);
            }
            _ if extra <= SEARCH_BITS + (4 * explained_bits(&evaluator)).min(MOST_EXPLAINED_BITS) => {
                extra = (2 * extra).max(wanted / 4)
            }
            _ => {
                let message =
                    format!("{extra} more bits do not tell a subterm from 0 or from a jump, and no proof is found");
                return Err(Error::limit(Limit::Size, message));
            }
        }
    }
}

/// The evaluation has shown that both are defined, so this is not true for want of a common point.
fn are_equal(a: &Term, b: &Term, budget: &Budget) -> Result<bool> {
    Ok(Simplifier::default().equal(a, b, budget)? == Some(true))
}

fn undefined(reason: &str) -> Error {
    Error::domain(format!("the term has no real value: {reason}"))
}

/// The cancellation that the largest and smallest subterms, and the longest numbers, make plausible.
fn explained_bits(evaluator: &Evaluator<'_>) -> u64 {
    let length = |id: usize| evaluator.graph.term(id).as_number().map_or(0, |value| value.denom().bits());
    let known = evaluator.balls.iter().enumerate().filter(|(_, ball)| ball.accuracy() > 0);
    known.map(|(id, ball)| ball.magnitude().unsigned_abs().max(length(id))).max().unwrap_or(0)
}

fn decimal(ball: &Ball, digits: u64, bits: u64, budget: &Budget) -> Result<(Integer, i64)> {
    if ball.sign() == Some(0) {
        return Ok((Integer::ZERO, 0));
    }
    let (at, ten) = (Precision::new(bits + 16, budget)?, Ball::integer(10));
    let too_long = Integer::from(10).checked_pow(&digits.into(), budget)?;
    // From below: an exponent that is too large would round 0.99996 to 1.0000.
    let mut exponent = ((ball.magnitude() - 2) as f64 * LOG10_2).floor() as i64 - digits as i64;
    let mut scaled = at.pow(&ten, &(-exponent).into())?.map(|scale| at.mul(ball, &scale)).transpose()?;
    loop {
        let value = scaled.expect("a power of ten is not 0");
        let rounded = value.round(budget)?;
        if rounded.abs() < too_long {
            return Ok((rounded, exponent));
        }
        (scaled, exponent) = (at.div(&value, &ten)?, exponent + 1);
    }
}
