//! The exact sign of a constant.
//!
//! Ball arithmetic shows any sign but 0. An algebraic number that is not 0 stays away from it by the separation bound
//! of Burnikel, Funke, Mehlhorn, Schirra and Schmitt (2001), so enough bits show that sign too.

use bombelli_engine::egraph::{Form, Forms, Head, Signs};
use bombelli_engine::term::Function::*;
use bombelli_engine::{HashMap, Integer, Op, Result};

use crate::algebra::vanishes;
use crate::calculus::{Enclosure, enclose};
use crate::context::Context;

/// The precisions that are tried, and the most that a separation bound may call for.
const FIRST_BITS: u64 = 128;
const LATER_BITS: [u64; 2] = [1024, 8192];
const MOST_BITS: f64 = 300_000.0;
/// What each way of finding the sign may cost.
const STEPS: u64 = 40_000_000;

pub(super) fn signs(cx: &mut Context<'_>, form: Form) -> Result<Signs> {
    let term = cx.forms.term(form);
    let ball = |cx: &mut Context<'_>, bits: u64| -> Result<_> {
        Ok(match cx.budget.attempt(STEPS, |part| enclose(&term, &HashMap::default(), bits, part))? {
            Some(Enclosure::Within(ball)) => Some(ball),
            _ => None,
        })
    };
    if let Some(sign) = ball(cx, FIRST_BITS)?.and_then(|ball| ball.sign()) {
        return Ok(Signs::of(sign));
    }
    if cx.attempt(STEPS / 16, |cx| vanishes(cx, form))? == Some(true) {
        return Ok(Signs::ZERO);
    }
    let gap = separation_bits(cx.forms, form).filter(|&bits| bits < MOST_BITS).map(|bits| bits as u64 + 2);
    for bits in gap.map_or(LATER_BITS, |gap| [gap + FIRST_BITS, 2 * gap + LATER_BITS[0]]) {
        let Some(ball) = ball(cx, bits)? else { continue };
        if let Some(sign) = ball.sign().or(gap.filter(|&gap| ball.magnitude() < -(gap as i64)).map(|_| 0)) {
            return Ok(Signs::of(sign));
        }
    }
    Ok(Signs::ANY)
}

/// A number b such that the form is 0 or at least 2^-b in magnitude, if it is plainly algebraic.
///
/// Each part is a quotient of algebraic integers, and the logarithms of bounds on their conjugates are tracked.
fn separation_bits(forms: &Forms, root: Form) -> Option<f64> {
    let is_wave = |form: Form| matches!(forms.head(form), Head::Function(Sin | Cos | Tan));
    let bits = |n: &Integer| n.bits() as f64;
    let mut bounds: HashMap<Form, (f64, f64)> = HashMap::default();
    // The sines and cosines lie in one cyclotomic field, and the roots of one base in one extension.
    let (mut degree, mut divisions, mut indices) = (1.0, Integer::ONE, HashMap::<Form, Integer>::default());
    for form in forms.below(&[root], |form| !is_wave(form)) {
        let args = forms.args(form);
        let parts = || args.iter().map(|arg| bounds[arg]);
        let root_of = |(upper, lower): (f64, f64), index: f64| ((upper + (index - 1.0) * lower) / index, lower);
        let bound = match forms.head(form) {
            Head::Leaf(term) => match term.op() {
                Op::Number(value) => (bits(value.numer()), if value.is_integer() { 0.0 } else { bits(value.denom()) }),
                Op::Root(root) => {
                    degree *= root.coefficients.len() as f64 - 1.0;
                    (root.coefficients.iter().map(bits).fold(0.0, f64::max) + 1.0, bits(root.coefficients.last()?))
                }
                _ => return None,
            },
            Head::Sum => {
                let lower: f64 = parts().map(|part| part.1).sum();
                (parts().map(|part| part.0 + lower - part.1).fold(0.0, f64::max) + (args.len() as f64).log2(), lower)
            }
            Head::Scale | Head::Product => parts().fold((0.0, 0.0), |all, part| (all.0 + part.0, all.1 + part.1)),
            Head::Power => {
                let exponent = forms.as_number(args[1])?;
                let index = indices.entry(args[0]).or_insert(Integer::ONE);
                *index = index.lcm(exponent.denom());
                let ((upper, lower), n) =
                    (root_of(bounds[&args[0]], exponent.denom().to_f64()), exponent.numer().to_f64());
                if n < 0.0 { (-n * lower, -n * upper) } else { (n * upper, n * lower) }
            }
            Head::Function(Cbrt) => {
                degree *= 3.0;
                root_of(bounds[&args[0]], 3.0)
            }
            Head::Function(Abs | Min | Max) => {
                parts().fold((0.0, 0.0), |all, part| (part.0.max(all.0), part.1.max(all.1)))
            }
            Head::Function(Sin | Cos | Tan) => {
                let (turns, Form::PI) = forms.split(args[0]) else { return None };
                divisions = divisions.lcm(turns.denom());
                (1.0, 1.0)
            }
            _ => return None,
        };
        bounds.insert(form, bound);
    }
    let (upper, lower) = bounds[&root];
    degree *= divisions.to_f64() * indices.values().map(Integer::to_f64).product::<f64>();
    Some(((degree - 1.0) * upper + lower) * 1.001)
}
