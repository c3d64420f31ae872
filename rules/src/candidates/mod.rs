//! Algorithms used as rewrites. Each offers forms that equal a given one on D, and the e-graph keeps the shortest.

mod angles;
mod collect;
mod compress;
mod extrema;
mod guess;
mod logarithms;
mod quotient;
mod radicals;
mod regroup;
mod series;

use bombelli_engine::Result;
use bombelli_engine::egraph::{Form, Forms, Head, Symbols};
use bombelli_engine::term::Function::{self, *};

pub(crate) use guess::proves_equal;

use crate::algebra::{Angles, Ratio, Ring, modulo_equations, unfold};
use crate::context::Context;
use compress::{Compressor, expanded_length};

/// Forms in which these occur may be constant, or equal a part of themselves, in ways that no normal form sees.
const PIECEWISE: Symbols = Symbols::of(&[Abs, Sign, Min, Max, Floor, Ceil, Cbrt, Asin, Acos, Atan, Atan2]);
/// A ratio is multiplied out to look for cancellation only if that makes at most this many terms.
const MOST_TERMS: f64 = 20_000.0;
/// A constant may seem to vary at so many sample points, where rounding errors are large.
const ROUNDING_OUTLIERS: usize = 6;
/// Half angles are tried on forms up to this size.
const HALF_ANGLE_SIZE: u64 = 40;

/// An algorithm, with the name that `explain` shows.
pub(crate) struct Algorithm {
    pub name: &'static str,
    pub applies: fn(&Forms, Form) -> bool,
    pub run: fn(&mut Context<'_>, Form) -> Result<Vec<Form>>,
}

/// The algorithms that rearrange the top of a form and multiply nothing out.
pub(crate) const LOCAL: &[Algorithm] = &[
    Algorithm { name: "add-angles", applies: is_sum, run: |cx, form| Ok(vec![angles::contract(cx, form)?]) },
    Algorithm {
        name: "sum-to-product",
        applies: |forms, form| *forms.head(form) == Head::Product && has(forms, form, &[Sin, Cos, Sinh, Cosh]),
        run: |cx, form| Ok(vec![angles::sums_to_products(cx.forms, form)]),
    },
    Algorithm { name: "common-factor", applies: is_sum, run: |cx, form| Ok(vec![collect::collect(cx, form)?]) },
    Algorithm {
        name: "distribute",
        applies: |forms, form| *forms.head(form) == Head::Scale,
        run: |cx, form| Ok(vec![collect::absorb_coefficient(cx, form)]),
    },
    Algorithm {
        name: "join-logarithms",
        applies: |forms, form| matches!(forms.head(form), Head::Sum | Head::Scale) && has(forms, form, &[Log]),
        run: |cx, form| Ok(vec![logarithms::join_logarithms(cx, form)?]),
    },
    Algorithm {
        name: "join-powers",
        applies: |forms, form| {
            matches!(forms.head(form), Head::Product | Head::Power) && forms.symbols(form).any(Symbols::EXPONENTIAL)
        },
        run: |cx, form| Ok(vec![logarithms::join_powers(cx, form)]),
    },
    Algorithm {
        name: "out-of-extremum",
        applies: |forms, form| matches!(forms.head(form), Head::Function(Min | Max)),
        run: extrema::take_out,
    },
    Algorithm {
        name: "into-extremum",
        applies: |forms, form| {
            matches!(forms.head(form), Head::Sum | Head::Scale) && has(forms, form, &[Min, Max, Abs])
        },
        run: |cx, form| Ok(extrema::move_in(cx, form)),
    },
];

/// The shortcut for a form that is a number in disguise.
pub(crate) const NUMBER: Algorithm = Algorithm {
    name: "normal-form",
    applies: |forms, form| !forms.args(form).is_empty(),
    run: |cx, form| Ok(as_number(cx, form)?.into_iter().collect()),
};

/// The algorithms that work on all of a form, in the order in which they are tried.
pub(crate) const GLOBAL: &[Algorithm] = &[
    Algorithm { name: "normal-form", applies: is_algebraic, run: normal_forms },
    Algorithm { name: "open-root", applies: is_root, run: radicals::open_root },
    Algorithm { name: "unfold", applies: is_worth_unfolding, run: unfolded_forms },
    Algorithm { name: "assumed-equations", applies: |_, _| true, run: reduced_forms },
    Algorithm { name: "half-angle", applies: is_worth_halving, run: half_angle_forms },
    Algorithm {
        name: "exact-value",
        applies: |forms, form| {
            let special = forms.is_constant(form) || forms.symbols(form).any(PIECEWISE | Symbols::RADICAL);
            special && (!forms.args(form).is_empty() || forms.symbols(form).any(Symbols::ROOT))
        },
        run: |cx, form| Ok(guess::guess(cx, form)?.into_iter().collect()),
    },
    Algorithm { name: "regroup", applies: is_sum, run: regroup::regroup },
];

fn has(forms: &Forms, form: Form, functions: &[Function]) -> bool {
    forms.symbols(form).any(Symbols::of(functions))
}

fn is_sum(forms: &Forms, form: Form) -> bool {
    *forms.head(form) == Head::Sum
}

fn is_root(forms: &Forms, form: Form) -> bool {
    let (base, exponent) = forms.as_power(form);
    let fractional = forms.as_number(exponent).is_some_and(|exponent| !exponent.is_integer());
    fractional && !forms.args(base).is_empty() || forms.argument_of(Cbrt, form).is_some()
}

/// Whether a normal form could differ from the form: it is not a monomial, nor a linear combination of variables.
fn is_algebraic(forms: &Forms, form: Form) -> bool {
    let is_leaf = |form: Form| forms.args(form).is_empty();
    match forms.head(form) {
        Head::Sum => !forms.args(form).iter().all(|&member| is_leaf(forms.split(member).1)),
        Head::Scale | Head::Product | Head::Power => {
            let mut bases =
                forms.factors(form).into_iter().map(|factor| forms.as_power(factor).0).filter(|&base| !is_leaf(base));
            let first = bases.next();
            first.is_some_and(|base| matches!(forms.head(base), Head::Sum | Head::Product | Head::Scale))
                || bases.next().is_some()
                || forms.symbols(form).any(Symbols::ROOT | Symbols::EXPONENTIAL)
        }
        _ => false,
    }
}

/// A lone call has nothing to cancel against, unless there are calls inside it or it is a logarithm.
fn is_worth_unfolding(forms: &Forms, form: Form) -> bool {
    let is_plain = |&arg: &Form| forms.symbols(arg).within(Symbols::VARIABLE | Symbols::PI);
    let is_lone = |factor: Form| match forms.head(forms.as_power(factor).0) {
        Head::Function(Log | Min | Max) => false,
        _ => forms.args(forms.as_power(factor).0).iter().all(is_plain),
    };
    is_algebraic(forms, form) || !is_sum(forms, form) && !forms.factors(form).into_iter().all(is_lone)
}

/// Half angles help where something may cancel in a quotient, and in a binomial such as 1 + cos(x).
fn is_worth_halving(forms: &Forms, form: Form) -> bool {
    let divides = |factor: Form| {
        let (base, exponent) = forms.as_power(factor);
        forms.looks_negative(exponent) && has(forms, base, &[Sin, Cos, Tan]) || forms.argument_of(Tan, base).is_some()
    };
    let members = forms.members(form);
    let is_binomial =
        members.len() == 2 && members.iter().any(|&member| forms.argument_of(Cos, forms.split(member).1).is_some());
    is_algebraic(forms, form)
        && (is_binomial || members.into_iter().flat_map(|member| forms.factors(member)).any(divides))
}

/// The ratio, and the same with both sides multiplied out where the relations may then shorten it.
fn variants(cx: &mut Context<'_>, ring: &Ring, ratio: Ratio) -> Result<Vec<Ratio>> {
    let constrained = ratio.factors.iter().any(|(f, _)| ring.is_constrained(f));
    let length = expanded_length(ratio.factors.iter().map(|(f, n)| (f.term_count(), n.abs())));
    if !constrained || length > MOST_TERMS {
        return Ok(vec![ratio]);
    }
    let expanded = ring.expanded(&ratio, cx.budget)?;

    Ok(match weight(&expanded) {
        0 => vec![expanded],
        own if own <= 2 * weight(&ratio) && expanded != ratio => vec![ratio, expanded],
        _ => vec![ratio],
    })
}

/// The terms of all the factors.
fn weight(ratio: &Ratio) -> u64 {
    ratio.factors.iter().map(|(f, _)| f.term_count() as u64).sum()
}

/// The ways to write a value of a ring, unless it has far too many terms to beat `rival`.
fn presentations(cx: &mut Context<'_>, ring: &Ring, ratio: Ratio, rival: Form) -> Result<Vec<Form>> {
    let (mut compressor, mut found, mut seen) = (Compressor::new(ring, cx.budget), Vec::new(), Vec::new());
    for variant in variants(cx, ring, ratio)? {
        if variant.is_number() {
            return Ok(vec![cx.forms.number(variant.unit)]);
        }
        let size = cx.forms.size(rival);
        if weight(&variant) / 6 > size {
            continue;
        }
        let lowest = ring.lowest_terms(&variant, cx.budget)?;
        let cancelled = ring.cancel_conjugates(&lowest, cx.budget)?;
        let cancelled = cancelled.map(|ratio| ring.lowest_terms(&ratio, cx.budget)).transpose()?;
        for ratio in [lowest].into_iter().chain(cancelled) {
            if !seen.contains(&ratio) && weight(&ratio) / 2 <= size {
                found.extend(compressor.ratio(cx, &ratio)?);
                seen.push(ratio);
            }
        }
    }
    Ok(found)
}

/// The value of a form, if its normal form after unfolding is a number. This costs no factoring and no search.
fn as_number(cx: &mut Context<'_>, form: Form) -> Result<Option<Form>> {
    if cx.constant_value(form, ROUNDING_OUTLIERS).is_none() {
        return Ok(None);
    }
    let unfolded = unfold(cx, form, Angles::Whole)?;
    let (ring, mut values) = Ring::new(cx, &[unfolded])?;
    let number = variants(cx, &ring, values.remove(0))?.into_iter().find(Ratio::is_number);
    Ok(number.map(|number| cx.forms.number(number.unit)))
}

fn normal_forms(cx: &mut Context<'_>, form: Form) -> Result<Vec<Form>> {
    let (ring, mut values) = Ring::new(cx, &[form])?;
    presentations(cx, &ring, values.remove(0), form)
}

fn unfolded_forms(cx: &mut Context<'_>, form: Form) -> Result<Vec<Form>> {
    let unfolded = unfold(cx, form, Angles::Whole)?;
    if unfolded == form {
        return Ok(Vec::new());
    }
    let (ring, mut values) = Ring::new(cx, &[unfolded])?;
    let mut found = presentations(cx, &ring, values.remove(0), form)?;
    for form in found.iter_mut().filter(|_| has(cx.forms, unfolded, &[Log])).collect::<Vec<_>>() {
        *form = logarithms::join_logarithms(cx, *form)?;
    }
    Ok(found)
}

fn half_angle_forms(cx: &mut Context<'_>, form: Form) -> Result<Vec<Form>> {
    let is_wave = |&part: &Form| matches!(cx.forms.head(part), Head::Function(Sin | Cos | Tan));
    let parts = cx.forms.below(&[form], |part| !is_wave(&part));
    let angles = parts.into_iter().filter(is_wave).flat_map(|wave| cx.forms.members(cx.forms.args(wave)[0]));
    let cores: Vec<Form> = angles.map(|member| cx.forms.split(member).1).collect();
    if !is_worth_halving(cx.forms, form)
        || cores.iter().any(|core| *core != cores[0])
        || cx.forms.size(form) > HALF_ANGLE_SIZE
    {
        return Ok(Vec::new());
    }
    let unfolded = unfold(cx, form, Angles::Halved)?;
    let (ring, values) = Ring::new(cx, &[unfolded])?;
    let lowest = ring.lowest_terms(&values[0], cx.budget)?;
    // Only a short product can beat what whole angles give.
    match weight(&lowest) {
        0..=4 => presentations(cx, &ring, lowest, form),
        _ => Ok(Vec::new()),
    }
}

fn reduced_forms(cx: &mut Context<'_>, form: Form) -> Result<Vec<Form>> {
    let Some((ring, remainders)) = modulo_equations(cx, form)? else { return Ok(Vec::new()) };
    let mut found = Vec::new();
    for remainder in remainders {
        found.extend(presentations(cx, &ring, remainder, form)?);
    }
    Ok(found)
}
