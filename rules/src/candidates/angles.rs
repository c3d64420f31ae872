//! Turns products of sines and cosines back into functions of sums and multiples of angles.

use std::collections::BTreeMap;

use bombelli_engine::egraph::{Form, Forms, Head, Symbols};
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Function::{self, Cos, Cosh, Sin, Sinh};
use bombelli_engine::{HashMap, HashSet, Rational, Result};

use smallvec::SmallVec;

use crate::algebra::{Poly, Ring};
use crate::context::Context;

/// A sine or a cosine that divides a member: the factor's place, the function and its argument.
type Occurrence = (usize, Function, Form);

fn occurrences(forms: &Forms, factors: &[Form]) -> SmallVec<[Occurrence; 8]> {
    let occurrence = |(place, &factor): (usize, &Form)| {
        let (base, exponent) = forms.as_power(factor);
        match forms.head(base) {
            Head::Function(function @ (Sin | Cos | Sinh | Cosh)) if forms.as_integer(exponent)?.is_positive() => {
                Some((place, *function, forms.args(base)[0]))
            }
            _ => None,
        }
    };
    factors.iter().enumerate().filter_map(occurrence).collect()
}

/// Two members that an addition formula makes one: `coefficient*cofactor*function(a ± b)`.
struct Pair {
    members: [Form; 2],
    coefficient: Rational,
    cofactor: Form,
    function: Function,
}

/// Applies the addition formulas from right to left, first to the two angles for which most members pair up.
pub(super) fn contract(cx: &mut Context<'_>, mut sum: Form) -> Result<Form> {
    while *cx.forms.head(sum) == Head::Sum && cx.forms.symbols(sum).any(Symbols::of(&[Sin, Sinh])) {
        let mut groups: Vec<_> = pairs(cx, sum)?.into_iter().collect();
        groups.sort_by_key(|(_, pairs)| std::cmp::Reverse(pairs.len()));
        let (mut used, mut members) = (HashSet::default(), Vec::new());
        for ((a, b, plus), pairs) in groups {
            // Angles that compete with a more frequent pair wait for the next round.
            if pairs.iter().flat_map(|pair| &pair.members).any(|member| used.contains(member)) {
                continue;
            }
            let angle = if plus { cx.forms.add(a, b) } else { cx.forms.subtract(a, b) };
            for pair in pairs {
                if pair.members.iter().all(|member| !used.contains(member)) {
                    used.extend(pair.members);
                    let factors =
                        [cx.forms.number(pair.coefficient), pair.cofactor, cx.forms.call(pair.function, angle)];
                    members.push(cx.forms.product(&factors));
                }
            }
        }
        members.extend(cx.forms.args(sum).iter().filter(|member| !used.contains(*member)));
        let contracted = cx.forms.sum(&members);
        if cx.forms.members(contracted).len() >= cx.forms.args(sum).len() {
            return Ok(contracted);
        }
        sum = contracted;
    }
    Ok(sum)
}

/// The pairs for each two angles and for each of their sum and their difference.
fn pairs(cx: &mut Context<'_>, sum: Form) -> Result<BTreeMap<(Form, Form, bool), Vec<Pair>>> {
    // The members seen so far, by their angles, their two functions and the rest of their factors.
    let mut seen: HashMap<_, Form> = HashMap::default();
    let mut found: BTreeMap<_, Vec<Pair>> = BTreeMap::new();
    let other = |function| match function {
        Sin => Cos,
        Cos => Sin,
        Sinh => Cosh,
        _ => Sinh,
    };
    let (is_sine, is_circular) = (|f| matches!(f, Sin | Sinh), |f| matches!(f, Sin | Cos));
    for member in cx.forms.args(sum).to_vec() {
        let factors = cx.forms.factors(member);
        let waves = occurrences(cx.forms, &factors);
        cx.budget.spend(32 + 64 * (waves.len() * waves.len()) as u64)?;
        for (&(i, f, a), &(j, g, b)) in waves.iter().flat_map(|x| waves.iter().map(move |y| (x, y))) {
            if a >= b || is_circular(f) != is_circular(g) {
                continue;
            }
            let mut rest = factors.clone();
            for place in [i, j] {
                let (base, exponent) = cx.forms.as_power(rest[place]);
                let lower = if exponent == Form::ONE { Form::ZERO } else { cx.forms.add(exponent, Form::MINUS_ONE) };
                rest[place] = cx.forms.power(base, lower);
            }
            rest.retain(|factor| *factor != Form::ONE);
            rest.sort_unstable();
            if let Some(&partner) = seen.get(&(a, b, other(f), other(g), rest.clone())) {
                // The leader is sin(a)*cos(b) or cos(a)*cos(b).
                let (members, leading) =
                    if is_sine(g) { ([partner, member], other(f)) } else { ([member, partner], f) };
                let [coefficient, follower] = members.map(|member| cx.forms.split(member).0.clone());
                let same = coefficient.compare(&follower).is_eq();
                if same || coefficient.compare(&-follower).is_eq() {
                    let pair = Pair { members, coefficient, cofactor: cx.forms.product(&rest), function: leading };
                    found.entry((a, b, same != (leading == Cos))).or_default().push(pair);
                }
            }
            seen.insert((a, b, f, g, rest), member);
        }
    }
    Ok(found)
}

/// A polynomial in exponentials as exp(centre) times hyperbolic functions, if some of its terms lie opposite each other.
pub(super) fn hyperbolic(cx: &mut Context<'_>, ring: &Ring, f: &Poly) -> Option<(Form, Form)> {
    let (low, high) = (f.low_degrees(), f.degrees());
    if ring.exponentials.iter().all(|&(variable, _)| low[variable] == high[variable]) || f.term_count() > 32 {
        return None;
    }
    let argument = |forms: &mut Forms, doubled: &[i64]| {
        let multiples =
            ring.exponentials.iter().zip(doubled).map(|(&(_, x), &n)| forms.scale(&Rational::ratio(n, 2), x));
        let multiples: Vec<Form> = multiples.collect();
        forms.sum(&multiples)
    };
    let centre: Vec<i64> = ring.exponentials.iter().map(|&(v, _)| (low[v] + high[v]) as i64).collect();
    let mut members = Vec::new();
    for (mut exponents, coefficient) in f.terms() {
        let offset = |(&(v, _), centre): (&(usize, Form), &i64)| 2 * std::mem::take(&mut exponents[v]) as i64 - centre;
        let offsets: Vec<i64> = ring.exponentials.iter().zip(&centre).map(offset).collect();
        let x = argument(cx.forms, &offsets);
        let rest =
            ring.monomial_form(cx.forms, &Rational::whole(coefficient.clone()), exponents.iter().map(|&n| n as i64));
        members.extend([Cosh, Sinh].map(|function| {
            let wave = cx.forms.call(function, x);
            cx.forms.multiply(rest, wave)
        }));
    }
    let sum = cx.forms.sum(&members);
    let centre = argument(cx.forms, &centre);
    (cx.forms.members(sum).len() < f.term_count()).then(|| (cx.forms.call(Function::Exp, centre), sum))
}

/// Writes each factor that is a sum of two sines or of two cosines as a product, in case those products cancel.
pub(super) fn sums_to_products(forms: &mut Forms, product: Form) -> Form {
    let as_product = |forms: &mut Forms, sum: Form| {
        let (Head::Sum, &[first, second]) = (forms.head(sum), forms.args(sum)) else { return None };
        let ((p, first), (q, second)) = (forms.split(first), forms.split(second));
        let (same, coefficient) = (p.compare(q).is_eq(), p * Rational::whole(2));
        let Head::Function(function @ (Sin | Cos | Sinh | Cosh)) = *forms.head(first) else { return None };
        let (a, b) =
            (forms.args(first)[0], forms.argument_of(function, second).filter(|_| same || p.compare(&-q).is_eq())?);
        let (sine, cosine) = if matches!(function, Sin | Cos) { (Sin, Cos) } else { (Sinh, Cosh) };
        let of_mean = if same {
            function
        } else if function == sine {
            cosine
        } else {
            sine
        };
        let [mean, gap] =
            [forms.add(a, b), forms.subtract(a, b)].map(|angle| forms.scale(&Rational::ratio(1, 2), angle));
        let coefficient = forms.number(if function == Cos && !same { -coefficient } else { coefficient });
        let factors = [coefficient, forms.call(of_mean, mean), forms.call(if same { cosine } else { sine }, gap)];
        Some(forms.product(&factors))
    };
    let mut factors = forms.factors(product);
    for factor in &mut factors {
        let (base, exponent) = forms.as_power(*factor);
        *factor = as_product(forms, base).map_or(*factor, |base| forms.power(base, exponent));
    }
    forms.product(&factors)
}
