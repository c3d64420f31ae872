//! Takes perfect powers out of roots, and denests square roots (Borodin, Fagin, Hopcroft and Tompa, 1985).

use bombelli_engine::egraph::{Form, Forms, Signs, Symbols};
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Function::{Abs, Cbrt};
use bombelli_engine::{Rational, Result};

use crate::algebra::{expand, factored};
use crate::context::Context;

/// Each level of denesting frees the radicand of one square root.
const DEPTH: u32 = 4;

/// Other ways to write a power with a fractional exponent, or a cube root.
pub(super) fn open_root(cx: &mut Context<'_>, form: Form) -> Result<Vec<Form>> {
    if let Some(radicand) = cx.forms.argument_of(Cbrt, form) {
        let product = factored(cx, radicand)?;
        let mut factors = cx.forms.factors(product);
        factors.push(cx.forms.number(cx.forms.split(product).0.clone()));
        factors.iter_mut().for_each(|factor| {
            let (base, exponent) = cx.forms.as_power(*factor);
            let (base, exponent) =
                if cx.forms.as_integer(exponent).is_some() { (base, exponent) } else { (*factor, Form::ONE) };
            let root = cx.forms.call(Cbrt, base);
            *factor = cx.forms.power(root, exponent);
        });
        return Ok(vec![cx.forms.product(&factors)]);
    }
    let (radicand, exponent) = cx.forms.as_power(form);
    let product = factored(cx, radicand)?;
    for factor in cx.forms.factors(product) {
        let (base, own) = cx.forms.as_power(factor);
        if own != Form::ONE {
            cx.signs(base)?;
        }
    }
    let mut found = vec![cx.forms.power(product, exponent)];
    let doubled = cx.forms.split(exponent).0 * Rational::whole(2);
    if doubled.denom().to_i64().is_some_and(|degree| degree % 2 == 0 || degree == 1)
        && cx.forms.symbols(radicand).any(Symbols::RADICAL)
        && let Some(root) = denest(cx, radicand, DEPTH)?
    {
        found.push(cx.forms.raise(root, doubled));
    }
    Ok(found)
}

fn square_roots(forms: &Forms, form: Form) -> Vec<Form> {
    let factors = forms.members(form).into_iter().flat_map(|member| forms.factors(member));
    let mut roots: Vec<Form> = factors.filter(|&factor| forms.as_power(factor).1 == Form::HALF).collect();
    roots.sort_unstable();
    roots.dedup();
    roots
}

/// The square root of a form that is not negative, if it can be written without nesting a root in it.
///
/// With d^2 = a^2 - b^2, the root of a + b is the sum or the difference of the roots of (a + d)/2 and (a - d)/2.
fn denest(cx: &mut Context<'_>, radicand: Form, depth: u32) -> Result<Option<Form>> {
    let radicand = expand(cx, radicand)?;
    let roots = square_roots(cx.forms, radicand);
    let Some(&outermost) = roots.last().filter(|_| cx.forms.members(radicand).len() > 1) else {
        let product = factored(cx, radicand)?;
        return Ok(Some(cx.forms.power(product, Form::HALF)));
    };
    let has_root = |&member: &Form| cx.forms.factors(member).contains(&outermost);
    let with: Vec<Form> = cx.forms.members(radicand).into_iter().filter(has_root).collect();
    let b = cx.forms.sum(&with);
    let a = cx.forms.subtract(radicand, b);
    let squares = [a, b].map(|part| cx.forms.multiply(part, part));
    let norm = cx.forms.subtract(squares[0], squares[1]);
    let norm = expand(cx, norm)?;
    if depth == 0 || !cx.proves(a, Signs::NONNEGATIVE)? || !cx.proves(norm, Signs::NONNEGATIVE)? {
        return Ok(None);
    }
    let Some(d) = denest(cx, norm, depth - 1)? else { return Ok(None) };
    // Either sign of d will do.
    let d = cx.transform(
        d,
        |forms, part| forms.factors(part).len() > 1 || forms.split(part).1 != part,
        |cx, part| Ok(cx.forms.argument_of(Abs, part).unwrap_or(part)),
    )?;
    let d = expand(cx, d)?;
    if square_roots(cx.forms, d).iter().any(|root| *root == outermost || !roots.contains(root)) {
        return Ok(None);
    }
    let mut halves = Vec::new();
    for sum in [cx.forms.add(a, d), cx.forms.subtract(a, d)] {
        let half = cx.forms.scale(&Rational::ratio(1, 2), sum);
        halves.extend(denest(cx, half, depth - 1)?);
    }
    let [u, v] = halves[..] else { return Ok(None) };
    let root = match cx.signs(b)? {
        signs if signs.within(Signs::NONNEGATIVE) => cx.forms.add(u, v),
        signs if signs.within(Signs::NONPOSITIVE) => cx.forms.subtract(u, v),
        _ => return Ok(None),
    };
    let root = expand(cx, root)?;
    cx.signs(root)?;
    Ok(Some(cx.forms.call(Abs, root)))
}
