//! Simplifies some members of a sum together and leaves the others, where one common denominator would spoil all.

use bombelli_engine::egraph::{Form, Forms, Head};
use bombelli_engine::{HashMap, Result};

use super::{half_angle_forms, normal_forms, unfolded_forms};
use crate::context::Context;

/// A larger group of members is not split into pairs, and one larger than the second not at all.
const MOST_PAIRED: usize = 8;
const MOST_MEMBERS: usize = 64;
/// What one group may cost for each of its members.
const MEMBER_STEPS: u64 = 400_000;

/// The variables and constants other than numbers that tie a member to others.
fn ties(forms: &Forms, member: Form) -> Vec<Form> {
    let mut parts = forms.below(&[member], |_| true);
    parts.retain(|&part| forms.args(part).is_empty() && forms.as_number(part).is_none());
    parts
}

/// The members, in the smallest groups that have no ties to each other.
fn independent_groups(cx: &mut Context<'_>, members: &[Form]) -> Result<Vec<Vec<Form>>> {
    let (mut leaders, mut first_user): (Vec<usize>, HashMap<Form, usize>) =
        ((0..members.len()).collect(), HashMap::default());
    let leader = |leaders: &mut [usize], mut k: usize| {
        while leaders[k] != k {
            leaders[k] = leaders[leaders[k]];
            k = leaders[k];
        }
        k
    };
    for (k, &member) in members.iter().enumerate() {
        for tie in ties(cx.forms, member) {
            let own = leader(&mut leaders, k);
            leaders[own] = leader(&mut leaders, *first_user.entry(tie).or_insert(k));
        }
        cx.check()?;
    }
    let mut groups = vec![Vec::new(); members.len()];
    members.iter().enumerate().for_each(|(k, &member)| groups[leader(&mut leaders, k)].push(member));
    groups.retain(|group| !group.is_empty());
    Ok(groups)
}

/// What an algorithm could make use of in a member, beyond collecting.
#[derive(Clone, Copy, PartialEq)]
enum Feature {
    Call,
    RootOrDenominator,
    Bracket,
}

fn features(forms: &Forms, member: Form) -> Vec<Feature> {
    let feature = |factor: Form| {
        let (base, exponent) = forms.as_power(factor);
        match forms.head(base) {
            Head::Function(_) => Some(Feature::Call),
            _ if forms.as_integer(exponent).is_none_or(|n| n.is_negative()) => Some(Feature::RootOrDenominator),
            Head::Sum => Some(Feature::Bracket),
            _ => None,
        }
    };
    forms.factors(member).into_iter().filter_map(feature).collect()
}

fn shortest(cx: &mut Context<'_>, members: &[Form]) -> Result<Form> {
    let sum = cx.forms.sum(members);
    let mut found = Vec::new();
    for algorithm in [normal_forms, unfolded_forms, half_angle_forms] {
        found.extend(cx.attempt(MEMBER_STEPS * members.len() as u64, |cx| algorithm(cx, sum))?.into_iter().flatten());
    }
    Ok(found.into_iter().fold(sum, |best, form| cx.shorter(best, form)))
}

pub(super) fn regroup(cx: &mut Context<'_>, sum: Form) -> Result<Vec<Form>> {
    let members = cx.forms.members(sum);
    if members.len() < 3 || members.iter().all(|&member| features(cx.forms, member).is_empty()) {
        return Ok(Vec::new());
    }
    let groups = independent_groups(cx, &members)?;
    let mut found = Vec::new();
    let mut parts = Vec::new();
    for group in &groups {
        parts.push(if group.len() > 1 && groups.len() > 1 { shortest(cx, group)? } else { cx.forms.sum(group) });
    }
    found.push(cx.forms.sum(&parts));

    // Members of one kind, and then any two that have a variable in common.
    let mut subsets: Vec<Vec<Form>> = Vec::new();
    for group in groups.iter().filter(|group| group.len() > 2 && members.len() <= MOST_MEMBERS) {
        for kind in [Feature::Call, Feature::RootOrDenominator] {
            let (with, without) = group.iter().partition(|&&member| features(cx.forms, member).contains(&kind));
            subsets.extend([with, without]);
        }
        let special: Vec<Form> =
            group.iter().copied().filter(|&member| !features(cx.forms, member).is_empty()).collect();
        for (k, &a) in special.iter().enumerate().filter(|_| group.len() <= MOST_PAIRED) {
            let own = ties(cx.forms, a);
            let related = special[..k].iter().filter(|&&b| ties(cx.forms, b) == own);
            subsets.extend(related.map(|&b| vec![b, a]));
        }
        subsets.retain(|subset| subset.len() > 1 && subset.len() != group.len());
    }
    subsets.sort();
    subsets.dedup();
    for subset in subsets {
        let (before, after) = (cx.forms.sum(&subset), shortest(cx, &subset)?);
        if before != after {
            let rest = cx.forms.subtract(sum, before);
            found.push(cx.forms.add(rest, after));
        }
    }
    Ok(found)
}
