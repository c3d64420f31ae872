//! The Koszul complex, which is the minimal resolution of a complete intersection (Eisenbud, "Commutative Algebra",
//! 17.2). Its entries are the generators and their negatives, so it costs only its size.

use std::collections::BTreeMap;

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Fraction, Polynomial};

use super::{Map, Resolution};
use crate::{Ground, Order};

/// The complex of forms of positive degree. Each generator in it is a subset of them, whose members are bits.
pub fn resolution<R: Ground>(
    forms: &[Polynomial<R>],
    order: &Order,
    with_maps: bool,
    budget: &Budget,
) -> Result<Resolution<R>> {
    let count = forms.len();
    let bytes = if with_maps { 64 + 8 * count } else { 64 };
    budget.reserve((count as f64).exp2() * bytes as f64, "the resolution of a complete intersection")?;
    let weights: Vec<u64> = forms.iter().map(|f| order.degree(f)).collect();
    let members = |subset: usize| (0..count).filter(move |k| subset >> k & 1 == 1);
    // The subsets of each size by their degree, and the place of each among those of its size.
    let (mut levels, mut places) = (vec![BTreeMap::<u64, Vec<usize>>::new(); count + 1], vec![0; 1 << count]);
    for subset in 0..places.len() {
        budget.spend(64 + count as u64)?;
        let degree = members(subset).fold(0, |sum: u64, k| sum.saturating_add(weights[k]));
        levels[subset.count_ones() as usize].entry(degree).or_default().push(subset);
    }
    let entries: Vec<Fraction<R>> = forms.iter().flat_map(|f| [f.clone().into(), (-f).into()]).collect();
    let mut resolution = Resolution { degrees: Vec::new(), maps: Vec::new() };
    for level in levels {
        let (mut degrees, mut columns) = (Vec::new(), Vec::new());
        for (degree, subset) in
            level.iter().flat_map(|(&degree, subsets)| subsets.iter().map(move |&own| (degree, own)))
        {
            budget.spend(16 + 4 * count as u64)?;
            places[subset] = degrees.len();
            degrees.push(degree);
            if with_maps && subset != 0 {
                columns.push(
                    members(subset).enumerate().map(|(j, k)| (places[subset ^ (1 << k)], 2 * k + j % 2)).collect(),
                );
            }
        }
        resolution.degrees.push(degrees);
        resolution.maps.extend((!columns.is_empty()).then(|| Map { entries: entries.clone(), columns }));
    }
    Ok(resolution)
}
