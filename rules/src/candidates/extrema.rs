//! Minima, maxima and absolute values: dropping arguments, and moving sums and factors in and out.

use bombelli_engine::egraph::{Form, Forms, Head, Signs};
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Function::{self, Abs, Max, Min};
use bombelli_engine::{Rational, Result};

use crate::context::Context;

/// Arguments are compared in pairs only while there are at most this many.
const MOST_ARGUMENTS: usize = 24;

fn as_extremum(forms: &Forms, form: Form) -> Option<(Function, Vec<Form>)> {
    match forms.head(form) {
        Head::Function(function @ (Min | Max)) if forms.args(form).len() <= MOST_ARGUMENTS => {
            Some((*function, forms.args(form).to_vec()))
        }
        _ => None,
    }
}

fn opposite(function: Function) -> Function {
    if function == Min { Max } else { Min }
}

/// Other ways to write a minimum or a maximum.
pub(super) fn take_out(cx: &mut Context<'_>, form: Form) -> Result<Vec<Form>> {
    let Some((function, mut args)) = as_extremum(cx.forms, form) else { return Ok(Vec::new()) };
    let beaten = if function == Max { Signs::NONPOSITIVE } else { Signs::NONNEGATIVE };
    for k in (0..args.len()).rev() {
        for j in (0..args.len()).filter(|&j| j != k) {
            let difference = cx.forms.subtract(args[k], args[j]);
            if cx.proves(difference, beaten)? {
                args.remove(k);
                break;
            }
        }
    }
    let mut found = vec![cx.forms.function(function, &args)];
    let shared = |parts: &dyn Fn(Form) -> Vec<Form>| {
        let mut shared = parts(args[0]);
        args[1..].iter().map(|&arg| parts(arg)).for_each(|own| shared.retain(|part| own.contains(part)));
        shared
    };
    let addend = shared(&|arg| cx.forms.members(arg).to_vec());
    let mut factors = shared(&|arg| cx.forms.factors(arg).to_vec());
    let addend = cx.forms.sum(&addend);
    let rests: Vec<Form> = args.iter().map(|&arg| cx.forms.subtract(arg, addend)).collect();
    let inner = cx.forms.function(function, &rests);
    found.push(cx.forms.add(addend, inner));

    factors.push(Form::ONE);
    let content = cx.forms.content(args[args.len() - 1]).0;
    for factor in factors.into_iter().filter(|_| content.sign() != 0) {
        let outside = cx.forms.scale(&content, factor);
        let signs = cx.signs(outside)?;
        if outside == Form::ONE || !signs.within(Signs::NONNEGATIVE) && !signs.within(Signs::NONPOSITIVE) {
            continue;
        }
        let quotient = |&arg: &Form| {
            let mut rest = cx.forms.factors(arg);
            rest.retain(|own| *own != factor);
            rest.push(cx.forms.number(cx.forms.split(arg).0 / &content));
            cx.forms.product(&rest)
        };
        let quotients: Vec<Form> = args.iter().map(quotient).collect();
        let inner =
            cx.forms.function(if signs.within(Signs::NONNEGATIVE) { function } else { opposite(function) }, &quotients);
        found.push(cx.forms.multiply(outside, inner));
    }
    Ok(found)
}

/// Moves other members of a sum into a minimum, a maximum or an absolute value, where they may cancel.
pub(super) fn move_in(cx: &mut Context<'_>, sum: Form) -> Vec<Form> {
    let (members, mut found) = (cx.forms.members(sum), Vec::new());
    for &member in members.iter().filter(|_| members.len() <= MOST_ARGUMENTS) {
        let (coefficient, core) = cx.forms.split(member);
        let coefficient: Rational = coefficient.clone();
        let extremum = match cx.forms.argument_of(Abs, core) {
            Some(x) => Some((Max, vec![x, cx.forms.negate(x)])),
            None => as_extremum(cx.forms, core),
        };
        let Some((function, args)) = extremum else { continue };
        let inside: Vec<Form> =
            args.iter().flat_map(|&arg| cx.forms.members(arg)).map(|part| cx.forms.split(part).1).collect();
        let (moved, mut kept): (Vec<Form>, Vec<Form>) =
            members.iter().filter(|&&own| own != member).partition(|&&own| inside.contains(&cx.forms.split(own).1));
        let addend = cx.forms.sum(&moved);
        let shift = |&arg: &Form| {
            let scaled = cx.forms.scale(&coefficient, arg);
            cx.forms.add(scaled, addend)
        };
        let shifted: Vec<Form> = args.iter().map(shift).collect();
        if addend != Form::ZERO || cx.forms.argument_of(Abs, core).is_none() {
            kept.push(cx.forms.function(if coefficient.sign() > 0 { function } else { opposite(function) }, &shifted));
            found.push(cx.forms.sum(&kept));
        }
    }
    found
}
