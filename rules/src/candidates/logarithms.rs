//! Joins logarithms, and powers of numbers.

use std::collections::BTreeMap;

use bombelli_engine::egraph::{Form, Signs};
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Function::Log;
use bombelli_engine::{Rational, Result};
use num_traits::Signed;

use super::normal_forms;
use crate::context::Context;

/// A number is raised no further than to this many bits to save a coefficient.
const MOST_BITS: u64 = 64;

/// Joins the logarithms that have one cofactor: `c*(m*log(a) + n*log(b))` is `c*log(a^m*b^n)`, as a and b are positive.
pub(super) fn join_logarithms(cx: &mut Context<'_>, form: Form) -> Result<Form> {
    let (mut groups, mut members) = (BTreeMap::<Form, Vec<(Form, Form)>>::new(), Vec::new());
    for member in cx.forms.members(form) {
        let mut factors = cx.forms.factors(member);
        let mut logarithms = (0..factors.len()).filter(|&k| cx.forms.argument_of(Log, factors[k]).is_some());
        let (Some(place), None) = (logarithms.next(), logarithms.next()) else {
            members.push(member);
            continue;
        };
        let argument = cx.forms.args(factors.remove(place))[0];
        groups.entry(cx.forms.product(&factors)).or_default().push((member, argument));
    }
    for (cofactor, group) in groups {
        let mut best = cx.forms.sum(&group.iter().map(|&(member, _)| member).collect::<Vec<_>>());
        let multiples: Vec<Rational> = group.iter().map(|&(member, _)| cx.forms.split(member).0.clone()).collect();
        let (one, first) = (Rational::whole(1), multiples[0].abs());
        let common =
            multiples.iter().fold(first, |a, b| Rational::new(a.numer().gcd(b.numer()), a.denom().lcm(b.denom())));
        let mut outsides = vec![one.clone(), -one];
        if common.bits() > 2 && group.len() > 1 {
            outsides.extend([common.clone(), -common]);
        }
        for outside in outsides {
            let mut powers = Vec::new();
            for (&(_, argument), multiple) in group.iter().zip(&multiples) {
                let exponent = multiple / &outside;
                let bits = cx.forms.split(argument).0.bits() - 2;
                if exponent.bits() > 16 || bits as f64 * exponent.numer().to_f64().abs() > MOST_BITS.max(bits) as f64 {
                    break;
                }
                powers.push(cx.forms.raise(argument, exponent));
            }
            if powers.len() < group.len() {
                continue;
            }
            let mut product = cx.forms.product(&powers);
            if group.len() > 1 && outside.sign() > 0 {
                for other in normal_forms(cx, product)? {
                    product = cx.shorter(product, other);
                }
            }
            let factors = [cx.forms.number(outside), cofactor, cx.forms.call(Log, product)];
            let joined = cx.forms.product(&factors);
            best = cx.shorter(best, joined);
        }
        members.push(best);
    }
    Ok(cx.forms.sum(&members))
}

/// Joins powers of positive numbers whose exponents are whole multiples of one term: `2^(2*x)/3^x` is `(4/3)^x`.
pub(super) fn join_powers(cx: &mut Context<'_>, form: Form) -> Form {
    let (mut groups, mut factors) = (BTreeMap::<Form, Vec<Form>>::new(), Vec::new());
    for factor in cx.forms.factors(form) {
        let (base, exponent) = cx.forms.as_power(factor);
        let (multiple, core) = cx.forms.content(exponent);
        let bits = cx.forms.as_number(base).map(|base| base.bits() as f64 * multiple.numer().to_f64().abs());
        match bits {
            Some(bits) if bits <= MOST_BITS as f64 && multiple.is_integer() && cx.forms.has(base, Signs::POSITIVE) => {
                groups.entry(core).or_default().push(cx.forms.raise(base, multiple));
            }
            _ => factors.push(factor),
        }
    }
    for (exponent, bases) in groups {
        let base = cx.forms.product(&bases);
        factors.push(cx.forms.power(base, exponent));
    }
    factors.push(cx.forms.number(cx.forms.split(form).0.clone()));
    cx.forms.product(&factors)
}
