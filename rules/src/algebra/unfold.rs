//! Writes functions through fewer and more independent ones, so that a normal form sees the relations among them.
//!
//! Tangents become quotients, and angles are split into multiples of a few units. Hyperbolic functions and powers of
//! positive bases become exponentials. Logarithms and roots are spread over the factors whose signs are proved.

use bombelli_engine::egraph::{Form, Forms, Head, Signs, Symbols, small_factors};
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Function::{self, *};
use bombelli_engine::{HashMap, Rational, Result};
use num_traits::Signed;

use super::ring::Units;
use super::{Ring, factored};
use crate::context::Context;

/// An angle is split into at most this many of one unit, and into at most this many members.
const MOST_MULTIPLES: i64 = 32;
const MOST_MEMBERS: usize = 16;
/// A larger minimum or maximum stays whole, since each level of them doubles the term.
const LARGEST_EXTREMUM: u64 = 100;
/// What multiplying out or factoring one argument may cost.
const ARGUMENT_STEPS: u64 = 300_000;

const CIRCULAR: Symbols = Symbols::of(&[Sin, Cos, Tan]);
const UNFOLDED: Symbols =
    Symbols::of(&[Sin, Cos, Tan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh, Acos, Exp, Log, Min, Max, Sign, Cbrt]);

/// The unit in which angles are measured.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Angles {
    Whole,
    /// Half the largest unit. With it every rational function of one angle has its lowest terms.
    Halved,
}

/// An equal form in fewer functions.
pub(crate) fn unfold(cx: &mut Context<'_>, form: Form, angles: Angles) -> Result<Form> {
    if !cx.forms.symbols(form).any(UNFOLDED | Symbols::RADICAL | Symbols::EXPONENTIAL) {
        return Ok(form);
    }
    let parts = cx.forms.below(&[form], |part| is_entered(cx.forms, part));
    let is_radical = |&part: &Form| cx.forms.as_number(cx.forms.as_power(part).1).is_some_and(|n| !n.is_integer());
    let mut radicands = parts.iter().filter(|part| is_radical(part)).map(|&part| cx.forms.args(part)[0]);
    let first = radicands.next();
    let several_radicands = radicands.any(|other| Some(other) != first);
    let form = cx.transform(form, is_entered, |cx, part| unfold_top(cx, part, several_radicands))?;
    if cx.forms.symbols(form).any(CIRCULAR) { split_angles(cx, form, angles) } else { Ok(form) }
}

fn is_entered(forms: &Forms, form: Form) -> bool {
    match forms.head(form) {
        Head::Function(Exp) => forms.symbols(form).any(Symbols::of(&[Log, Asinh, Acosh, Atanh])),
        Head::Function(function) => matches!(function, Log | Abs | Min | Max | Cbrt | Sinh | Cosh | Tanh),
        Head::Call(_) | Head::Leaf(_) => false,
        _ => true,
    }
}

/// The form multiplied out, over a common denominator, if that is cheap.
pub(crate) fn expand(cx: &mut Context<'_>, form: Form) -> Result<Form> {
    let has_sum =
        |member| cx.forms.factors(member).iter().any(|&f| *cx.forms.head(cx.forms.as_power(f).0) == Head::Sum);
    if !cx.forms.members(form).into_iter().any(has_sum) {
        return Ok(form);
    }
    let expanded = cx.attempt(ARGUMENT_STEPS, |cx| {
        let (ring, values) = Ring::new(cx, &[form])?;
        let lowest = ring.lowest_terms(&values[0], cx.budget)?;
        let numerator = ring.polynomial_form(cx.forms, &ring.numerator(&lowest, cx.budget)?);
        let reciprocal = ring.form(cx.forms, &lowest.denominator().raised(-1, cx.budget)?);
        let members: Vec<Form> =
            cx.forms.members(numerator).iter().map(|&m| cx.forms.multiply(m, reciprocal)).collect();
        Ok(cx.forms.sum(&members))
    })?;
    Ok(expanded.unwrap_or(form))
}

fn unfold_top(cx: &mut Context<'_>, form: Form, several_radicands: bool) -> Result<Form> {
    let args = cx.forms.args(form).to_vec();
    let function = match cx.forms.head(form) {
        Head::Function(function) => *function,
        Head::Power => {
            return match cx.forms.as_number(args[1]).map(Rational::is_integer) {
                Some(false) if several_radicands => split_root(cx, args[0], args[1]),
                None if cx.proves(args[0], Signs::POSITIVE)? => {
                    let logarithm = logarithm(cx, args[0])?;
                    let exponent = cx.forms.multiply(args[1], logarithm);
                    exponential(cx, exponent)
                }
                _ => Ok(form),
            };
        }
        _ => return Ok(form),
    };
    let (x, half) = (args[0], Rational::ratio(1, 2));
    Ok(match function {
        Exp => exponential(cx, x)?,
        Log => logarithm(cx, x)?,
        Sinh | Cosh | Tanh => {
            let rising = exponential(cx, x)?;
            let falling = cx.forms.power(rising, Form::MINUS_ONE);
            let (difference, sum) = (cx.forms.subtract(rising, falling), cx.forms.add(rising, falling));
            match function {
                Tanh => cx.forms.divide(difference, sum),
                _ => cx.forms.scale(&half, if function == Sinh { difference } else { sum }),
            }
        }
        Asinh | Acosh => {
            let square = cx.forms.multiply(x, x);
            let radicand = cx.forms.add(square, if function == Asinh { Form::ONE } else { Form::MINUS_ONE });
            let root = cx.forms.power(radicand, Form::HALF);
            let argument = cx.forms.add(x, root);
            cx.forms.call(Log, argument)
        }
        Atanh => {
            let sides =
                [cx.forms.add(Form::ONE, x), cx.forms.subtract(Form::ONE, x)].map(|side| cx.forms.call(Log, side));
            let difference = cx.forms.subtract(sides[0], sides[1]);
            cx.forms.scale(&half, difference)
        }
        Min | Max if args.len() == 2 && cx.forms.size(form) <= LARGEST_EXTREMUM => {
            let difference = cx.forms.subtract(x, args[1]);
            let difference = expand(cx, difference)?;
            let gap = cx.forms.call(Abs, difference);
            let gap = if function == Max { gap } else { cx.forms.negate(gap) };
            let sum = cx.forms.sum(&[x, args[1], gap]);
            cx.forms.scale(&half, sum)
        }
        Acos => {
            let (right, complement) = (cx.forms.scale(&half, Form::PI), cx.forms.call(Asin, x));
            cx.forms.subtract(right, complement)
        }
        Sign if cx.forms.has(x, Signs::NONZERO) => {
            let magnitude = cx.forms.call(Abs, x);
            cx.forms.divide(x, magnitude)
        }
        Cbrt if cx.forms.has(x, Signs::NONNEGATIVE) => cx.forms.raise(x, Rational::ratio(1, 3)),
        _ => form,
    })
}

/// exp(x), with the argument multiplied out, and plain multiples of logarithms taken out as powers.
fn exponential(cx: &mut Context<'_>, x: Form) -> Result<Form> {
    let (mut factors, mut rest) = (Vec::new(), Vec::new());
    let expanded = expand(cx, x)?;
    for member in cx.forms.members(expanded) {
        let (coefficient, core) = cx.forms.split(member);
        match cx.forms.argument_of(Log, core) {
            Some(base) => factors.push(cx.forms.raise(base, coefficient.clone())),
            None => rest.push(member),
        }
    }
    let rest = cx.forms.sum(&rest);
    factors.push(cx.forms.call(Exp, rest));
    Ok(cx.forms.product(&factors))
}

fn factored_if_cheap(cx: &mut Context<'_>, x: Form) -> Result<Form> {
    let has_sum = cx.forms.factors(x).iter().any(|&f| *cx.forms.head(cx.forms.as_power(f).0) == Head::Sum);
    Ok(if has_sum { cx.attempt(ARGUMENT_STEPS, |cx| factored(cx, x))?.unwrap_or(x) } else { x })
}

/// The absolute value, without `abs` where the sign is proved.
fn magnitude(cx: &mut Context<'_>, x: Form) -> Result<Form> {
    cx.signs(x)?;
    Ok(cx.forms.call(Abs, x))
}

/// log(x) for a positive x, as a sum over its factors.
fn logarithm(cx: &mut Context<'_>, x: Form) -> Result<Form> {
    let x = factored_if_cheap(cx, x)?;
    let (coefficient, mut members) = (cx.forms.split(x).0.abs(), Vec::new());
    if coefficient.sign() == 0 {
        return Ok(cx.forms.nowhere("it takes the logarithm of zero"));
    }
    for (number, side) in [(coefficient.numer(), 1), (coefficient.denom(), -1)] {
        for (prime, count) in small_factors(number) {
            let prime = cx.forms.integer(prime);
            let own = cx.forms.call(Log, prime);
            members.push(cx.forms.scale(&Rational::whole(side * count as i64), own));
        }
    }
    for factor in cx.forms.factors(x) {
        let (mut base, mut exponent) = cx.forms.as_power(factor);
        if cx.forms.as_number(exponent).is_none() && !cx.forms.has(base, Signs::NONZERO) {
            (base, exponent) = (factor, Form::ONE);
        }
        if let Some(radicand) = cx.forms.argument_of(Cbrt, base) {
            (base, exponent) = (radicand, cx.forms.scale(&Rational::ratio(1, 3), exponent));
        }
        let own = match cx.forms.argument_of(Exp, base) {
            Some(argument) => argument,
            None if cx.forms.as_number(base).is_some() => logarithm(cx, base)?,
            None => {
                let base = magnitude(cx, base)?;
                cx.forms.call(Log, base)
            }
        };
        members.push(cx.forms.multiply(exponent, own));
    }
    Ok(cx.forms.sum(&members))
}

/// A root as a product of roots, of the factors that are proved positive and of the rest.
fn split_root(cx: &mut Context<'_>, radicand: Form, exponent: Form) -> Result<Form> {
    let product = factored_if_cheap(cx, radicand)?;
    let coefficient = cx.forms.split(product).0.clone();
    let (mut positive, mut rest) = (vec![cx.forms.number(coefficient.abs())], Vec::new());
    let (mut sign, mut all_known) = (coefficient.sign(), true);
    for factor in cx.forms.factors(product) {
        let signs = cx.signs(factor)?;
        all_known &= signs.within(Signs::NONNEGATIVE) || signs.within(Signs::NONPOSITIVE);
        let flip = signs.within(Signs::NONPOSITIVE);
        sign *= if flip { -1 } else { 1 };
        let own = if flip { cx.forms.negate(factor) } else { factor };
        if signs == Signs::POSITIVE || signs == Signs::NEGATIVE { &mut positive } else { &mut rest }.push(own);
    }
    if all_known && sign > 0 {
        positive.append(&mut rest);
    }
    rest.push(cx.forms.integer(i64::from(sign)));
    positive.push(cx.forms.product(&rest));
    let roots: Vec<Form> = positive.into_iter().map(|factor| cx.forms.power(factor, exponent)).collect();
    Ok(cx.forms.product(&roots))
}

/// A point of the unit circle, as its cosine and its sine.
#[derive(Clone, Copy)]
struct Turn(Form, Form);

impl Turn {
    fn of(forms: &mut Forms, angle: Form) -> Self {
        let (args, one) = (forms.args(angle).to_vec(), Form::ONE);
        let root = |forms: &mut Forms, side: Form, sign: i64, leg: Form| {
            let squares = [forms.multiply(side, side), forms.multiply(leg, leg)];
            let signed = forms.scale(&Rational::whole(sign), squares[1]);
            let radicand = forms.add(squares[0], signed);
            forms.power(radicand, Form::HALF)
        };
        let direction = |forms: &mut Forms, x: Form, y: Form| {
            let length = root(forms, x, 1, y);
            Self(forms.divide(x, length), forms.divide(y, length))
        };
        match forms.head(angle) {
            Head::Function(Asin) => Self(root(forms, one, -1, args[0]), args[0]),
            Head::Function(Acos) => Self(args[0], root(forms, one, -1, args[0])),
            Head::Function(Atan) => direction(forms, one, args[0]),
            Head::Function(Atan2) => direction(forms, args[1], args[0]),
            _ => Self(forms.call(Cos, angle), forms.call(Sin, angle)),
        }
    }

    fn then(self, other: Self, forms: &mut Forms) -> Self {
        let [cc, ss, sc, cs] = [(self.0, other.0), (self.1, other.1), (self.1, other.0), (self.0, other.1)]
            .map(|(a, b)| forms.multiply(a, b));
        Self(forms.subtract(cc, ss), forms.add(sc, cs))
    }

    /// The turn taken `count` times, which is not 0.
    fn repeated(self, count: i64, forms: &mut Forms) -> Self {
        match count {
            ..0 => Self(self.0, forms.negate(self.1)).repeated(-count, forms),
            0 | 1 => self,
            _ => {
                let half = self.repeated(count / 2, forms);
                let double = half.then(half, forms);
                if count % 2 == 1 { double.then(self, forms) } else { double }
            }
        }
    }
}

fn circular(forms: &Forms, form: Form) -> Option<(Function, Form)> {
    [Sin, Cos, Tan].into_iter().find_map(|function| Some((function, forms.argument_of(function, form)?)))
}

fn split_angles(cx: &mut Context<'_>, form: Form, angles: Angles) -> Result<Form> {
    let (mut units, mut expansions) = (Units::default(), HashMap::default());
    for part in cx.forms.below(&[form], |part| is_entered(cx.forms, part)) {
        let Some((_, angle)) = circular(cx.forms, part) else { continue };
        let expanded = expand(cx, angle)?;
        let members = cx.forms.members(expanded);
        let members =
            if members.len() > MOST_MEMBERS || members.is_empty() { vec![expanded] } else { members.to_vec() };
        for &member in members.iter().filter(|&&member| member != Form::ZERO) {
            let (multiple, core) = cx.forms.split(member);
            let is_inverse = matches!(cx.forms.head(core), Head::Function(Asin | Acos | Atan | Atan2));
            if is_inverse && multiple.is_integer() {
                units.insert(core, &Rational::whole(1), MOST_MULTIPLES);
            }
            if angles == Angles::Halved && !is_inverse {
                units.insert(core, &(multiple / Rational::whole(2)), MOST_MULTIPLES);
            }
            units.insert(core, multiple, MOST_MULTIPLES);
        }
        expansions.insert(angle, members);
    }
    cx.transform(form, is_entered, |cx, part| {
        let forms = &mut *cx.forms;
        let Some((function, members)) = circular(forms, part).and_then(|(f, angle)| Some((f, expansions.get(&angle)?)))
        else {
            return Ok(part);
        };
        let mut total: Option<Turn> = None;
        for &member in members {
            let (multiple, core) = forms.split(member);
            let tabulated = core == Form::PI && [1, 2, 3, 4, 6].contains(&multiple.denom().to_i64().unwrap_or(0));
            let turn = if tabulated || member == Form::ZERO {
                Turn::of(forms, member)
            } else {
                let (unit, count) = units.measure(core, multiple, MOST_MULTIPLES);
                let unit = forms.scale(&unit, core);
                Turn::of(forms, unit).repeated(count, forms)
            };
            total = Some(total.map_or(turn, |total| total.then(turn, forms)));
        }
        Ok(match (function, total) {
            (Cos, Some(turn)) => turn.0,
            (Sin, Some(turn)) => turn.1,
            (_, Some(turn)) => forms.divide(turn.1, turn.0),
            (_, None) => part,
        })
    })
}
