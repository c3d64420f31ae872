//! Guesses a short form from values in floating point, and keeps it only if it is then proved.

use std::f64::consts::PI;

use bombelli_engine::egraph::{Form, Head, Signs, Symbols, small_factors};
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Function::*;
use bombelli_engine::{HashMap, Integer, Rational, Result};

use crate::algebra::{Angles, unfold, vanishes};
use crate::calculus::{Enclosure, enclose};
use crate::context::Context;

/// How near a guess must come, relative to the value.
const TOLERANCE: f64 = 1e-11;
const LARGEST_DENOMINATOR: f64 = 5000.0;
/// In a sum of two square roots, one multiple and the common denominator are searched up to here.
const LARGEST_MULTIPLE: i64 = 40;
const LARGEST_DIVISOR: i64 = 4;

/// The fraction with a small denominator that is very near `value`, from its continued fraction.
fn fraction(value: f64, largest_denominator: f64) -> Option<Rational> {
    let (mut rest, mut before, mut last) = (value, (0.0, 1.0), (1.0, 0.0));
    while value.abs() < 1e7 {
        let whole = rest.floor();
        (before, last) = (last, (whole * last.0 + before.0, whole * last.1 + before.1));
        if last.1 > largest_denominator || !last.1.is_finite() {
            break;
        }
        if (last.0 / last.1 - value).abs() <= TOLERANCE * value.abs().max(1.0) {
            return Some(Rational::ratio(last.0 as i64, last.1 as i64));
        }
        rest = 1.0 / (rest - whole);
    }
    None
}

/// The square-free numbers whose roots may occur in a closed form of `form`.
fn likely_radicands(cx: &Context<'_>, form: Form) -> Vec<i64> {
    let mut primes = vec![2, 3, 5];
    for part in cx.forms.below(&[form], |_| true) {
        let (base, exponent) = cx.forms.as_power(part);
        let small = cx.forms.as_integer(base).filter(|n| exponent != Form::ONE && n.is_positive() && n.bits() < 20);
        primes
            .extend(small.into_iter().flat_map(small_factors).filter_map(|(prime, _): (Integer, u64)| prime.to_i64()));
    }
    primes.sort_unstable();
    primes.dedup();
    let pairs = primes.iter().flat_map(|&p| primes.iter().filter(move |&&q| q > p).map(move |q| p * q));
    primes.iter().copied().chain(pairs).take(16).collect()
}

/// A number, a root of one, a sum of two square roots or a multiple of π that is very near `value`.
fn closed_form(cx: &mut Context<'_>, form: Form, value: f64) -> Option<Form> {
    if let Some(number) = fraction(value, LARGEST_DENOMINATOR) {
        return Some(cx.forms.number(number));
    }
    if cx.forms.symbols(form).any(Symbols::of(&[Asin, Acos, Atan, Atan2]))
        && let Some(turns) = fraction(value / PI, 120.0)
    {
        return Some(cx.forms.scale(&turns, Form::PI));
    }
    for degree in [2, 3] {
        if let Some(power) =
            fraction(value.abs().powi(degree), LARGEST_DENOMINATOR / 10.0).filter(|power| power.sign() > 0)
        {
            let power = cx.forms.number(power);
            let root = cx.forms.raise(power, Rational::ratio(1, i64::from(degree)));
            return Some(cx.forms.scale(&Rational::whole(value.signum() as i64), root));
        }
    }
    let radicands = likely_radicands(cx, form);
    for (k, &first) in radicands.iter().enumerate() {
        for &second in [1].iter().chain(&radicands[..k.min(3)]) {
            if let Some((p, q, divisor)) = surd(value, (first as f64).sqrt(), (second as f64).sqrt()) {
                let members = [(p, first), (q, second)].map(|(multiple, radicand)| {
                    let radicand = cx.forms.integer(radicand);
                    let root = cx.forms.power(radicand, Form::HALF);
                    cx.forms.scale(&Rational::ratio(multiple, divisor), root)
                });
                return Some(cx.forms.sum(&members));
            }
        }
    }
    None
}

/// Small integers p, q and d with `value = (p*first + q*second)/d`, very nearly.
fn surd(value: f64, first: f64, second: f64) -> Option<(i64, i64, i64)> {
    let mut tries = (1..=LARGEST_DIVISOR).flat_map(|d| (-LARGEST_MULTIPLE..=LARGEST_MULTIPLE).map(move |p| (d, p)));
    tries.find_map(|(d, p)| {
        let q = (value * d as f64 - p as f64 * first) / second;
        let whole = (q + 0.5f64.copysign(q)) as i64;
        (q.abs() < 1e4 && (q - whole as f64).abs() < 10.0 * TOLERANCE).then_some((p, whole, d))
    })
}

/// Whether two forms are proved equal on D.
pub(crate) fn proves_equal(cx: &mut Context<'_>, a: Form, b: Form) -> Result<bool> {
    let difference = cx.forms.subtract(a, b);
    let is_angle = |&member: &Form| {
        let core = cx.forms.split(member).1;
        core == Form::PI || matches!(cx.forms.head(core), Head::Function(Asin | Acos | Atan | Atan2))
    };
    let members = cx.forms.members(difference);
    if !members.is_empty() && members.iter().all(is_angle) {
        // An angle below π whose sine is 0 is 0.
        let multiples = members.iter().map(|&member| cx.forms.split(member)).filter(|(_, core)| *core != Form::PI);
        let common = multiples.fold(Integer::ONE, |common, (multiple, _)| common.lcm(multiple.denom()));
        let angle = cx.forms.scale(&Rational::whole(common), difference);
        let (sine, range) = (cx.forms.call(Sin, angle), cx.forms.range(angle));
        let sine = unfold(cx, sine, Angles::Whole)?;
        return Ok(range.low().0 > -3.0
            && range.high().0 < 3.0
            && (vanishes(cx, sine)? || cx.proves(sine, Signs::ZERO)?));
    }
    cx.proves(difference, Signs::ZERO)
}

/// A shorter form that the samples suggest and a proof confirms: a constant, or a part of the form itself.
pub(super) fn guess(cx: &mut Context<'_>, form: Form) -> Result<Option<Form>> {
    let guessed = match cx.constant_value(form, 0) {
        Some(value) if matches!(cx.forms.head(form), Head::Function(Floor | Ceil)) => {
            let (is_floor, x) = (cx.forms.argument_of(Floor, form).is_some(), cx.forms.args(form)[0]);
            return rounded(cx, x, is_floor, value);
        }
        Some(value) => closed_form(cx, form, value),
        None if cx.forms.is_constant(form) => None,
        None => cx.lookalike(form),
    };
    match guessed {
        Some(guessed) if cx.forms.size(guessed) < cx.forms.size(form) || cx.forms.as_number(guessed).is_some() => {
            Ok(proves_equal(cx, form, guessed)?.then_some(guessed))
        }
        _ => Ok(None),
    }
}

/// The floor or the ceiling of `x`, if it is proved to be near `value`.
fn rounded(cx: &mut Context<'_>, x: Form, is_floor: bool, value: f64) -> Result<Option<Form>> {
    let (side, mut near) = (if is_floor { 1 } else { -1 }, Integer::from(value as i64));
    if cx.forms.is_constant(x)
        && value.abs() > 1e9
        && let Enclosure::Within(ball) = enclose(&cx.forms.term(x), &HashMap::default(), 2048, cx.budget)?
    {
        near = ball.floor(cx.budget)?;
    }
    for whole in [0, -side, side].map(|step| &near + Integer::from(step)) {
        let (next, own) = (cx.forms.integer(&whole + Integer::from(side)), cx.forms.integer(whole));
        let gaps = [cx.forms.subtract(x, own), cx.forms.subtract(next, x)]
            .map(|gap| cx.forms.scale(&Rational::whole(side), gap));
        if cx.proves(gaps[0], Signs::NONNEGATIVE)? && cx.proves(gaps[1], Signs::POSITIVE)? {
            return Ok(Some(own));
        }
    }
    Ok(None)
}
