//! Takes common factors out of the members of a sum, greedily and without multiplying anything out.
//!
//! On a polynomial this is the multivariate Horner scheme of Ceberio and Kreinovich (2004). Each level of brackets costs about the size of the sum.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bombelli_engine::egraph::{Form, Forms, Head};
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Rational, Result};
use num_traits::Signed;

use crate::context::Context;

/// Brackets nest no deeper than this, which bounds the recursion.
const DEPTH: u32 = 100;

/// A factor as a base and a plain exponent.
fn power(forms: &Forms, factor: Form) -> (Form, Rational) {
    let (base, exponent) = forms.as_power(factor);
    forms.as_number(exponent).map_or((factor, Rational::whole(1)), |exponent| (base, exponent.clone()))
}

/// A form that is no longer than `sum`.
pub(super) fn collect(cx: &mut Context<'_>, sum: Form) -> Result<Form> {
    collect_within(cx, sum, DEPTH)
}

fn collect_within(cx: &mut Context<'_>, sum: Form, depth: u32) -> Result<Form> {
    if *cx.forms.head(sum) != Head::Sum || depth == 0 {
        return Ok(sum);
    }
    let mut members: Vec<Option<Form>> = cx.forms.args(sum).iter().copied().map(Some).collect();
    let (mut queue, mut done) = (shared_bases(cx, sum), Vec::new());
    while let Some((promised, Reverse((base, side)), mut places)) = queue.pop() {
        cx.forms.charge(32 * places.len() as u64);
        cx.check()?;
        places.retain(|&(member, _)| members[member].is_some());
        if places.len() < 2 {
            continue;
        }
        let exponent =
            |&(member, place): &(usize, usize)| power(cx.forms, cx.forms.factors(cx.forms.args(sum)[member])[place]).1;
        let least = places.iter().map(exponent).min_by(|a, b| a.abs().compare(&b.abs())).expect("there are two");
        // Other bases may have taken some of its members since it was queued.
        let gain = gain(cx, base, least.bits() > 2, places.len());
        if gain < promised {
            queue.push((gain, Reverse((base, side)), places));
            continue;
        }
        let (mut group, mut quotients) = (Vec::new(), Vec::new());
        for (member, place) in places.into_iter().filter_map(|(member, place)| Some((members[member].take()?, place))) {
            let mut factors = cx.forms.factors(member);
            // The exponent keeps its sign or becomes 0, so the power stays defined.
            factors[place] = cx.forms.raise(base, power(cx.forms, factors[place]).1 - &least);
            factors.push(cx.forms.number(cx.forms.split(member).0.clone()));
            quotients.push(cx.forms.product(&factors));
            group.push(member);
        }
        let (inner, shared) = (cx.forms.sum(&quotients), cx.forms.raise(base, least));
        let inner = collect_within(cx, inner, depth - 1)?;
        let (apart, together) = (cx.forms.sum(&group), cx.forms.multiply(shared, inner));
        let together = absorb_coefficient(cx, together);
        done.push(cx.shorter(apart, together));
    }
    done.extend(members.into_iter().flatten());
    let collected = cx.forms.sum(&done);
    Ok(cx.shorter(sum, collected))
}

/// What writing a power once saves.
fn gain(cx: &mut Context<'_>, base: Form, has_exponent: bool, uses: usize) -> u64 {
    cx.forms.size(base).saturating_add(if has_exponent { 3 } else { 1 }).saturating_mul(uses as u64 - 1)
}

/// A bound on the gain; a base with the sign of its exponents; and for each use, the member and the factor.
type Shared = (u64, Reverse<(Form, i8)>, Vec<(usize, usize)>);

fn shared_bases(cx: &mut Context<'_>, sum: Form) -> BinaryHeap<Shared> {
    let mut uses = Vec::new();
    for (k, &member) in cx.forms.args(sum).iter().enumerate() {
        for (place, factor) in cx.forms.factors(member).into_iter().enumerate() {
            let (base, exponent) = power(cx.forms, factor);
            uses.push(((base, exponent.sign()), (k, place)));
        }
    }
    cx.forms.charge(48 * uses.len() as u64);
    uses.sort_unstable();
    let shared = uses.chunk_by(|a, b| a.0 == b.0).filter(|like| like.len() > 1);
    shared
        .map(|like| {
            (gain(cx, like[0].0.0, true, like.len()), Reverse(like[0].0), like.iter().map(|own| own.1).collect())
        })
        .collect()
}

/// Moves the coefficient of a product into one of its sums, where that is shorter.
pub(super) fn absorb_coefficient(cx: &mut Context<'_>, form: Form) -> Form {
    let (coefficient, factors) = (cx.forms.split(form).0.clone(), cx.forms.factors(form));
    let mut best = form;
    for (place, &factor) in factors.iter().enumerate().filter(|_| coefficient.bits() > 2).take(8) {
        let (base, exponent) = power(cx.forms, factor);
        let Some(n) = exponent.as_integer().and_then(|n| n.to_i64()).filter(|_| *cx.forms.head(base) == Head::Sum)
        else {
            continue;
        };
        let Some(root) = coefficient.abs().root_exact(n.unsigned_abs()) else { continue };
        let scaled = cx.forms.scale(&if n < 0 { root.recip() } else { root }, base);
        let mut changed = factors.clone();
        changed[place] = cx.forms.raise(scaled, exponent);
        changed.push(cx.forms.integer(i64::from(coefficient.sign())));
        let absorbed = cx.forms.product(&changed);
        best = cx.shorter(best, absorbed);
    }
    best
}
