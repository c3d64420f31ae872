//! The polynomials that it takes for signs alone to tell the true cells from the false (Brown, "Solution formula
//! construction for truth invariant CAD's", 1999).
//!
//! Two cells of one stack with the same signs have a root between them. By Thom's lemma the derivatives of its
//! polynomial tell them apart. On the first level a fraction between them does, and is shorter.

use std::collections::BTreeMap;

use bombelli_engine::{Budget, HashMap, Rational, Result};

use super::basis::Basis;
use super::partial::{Cylinder, Stack};
use crate::covering::Order;
use crate::formula::{Poly, Sparse, Table};

/// Two cells of a stack above which a true and a false cell have the same signs.
type Clash<'a> = (&'a Stack, usize, usize);

/// Polynomials that the basis lacks, or none if the signs of its members decide the truth.
pub(super) fn missing(
    table: &Table,
    basis: &Basis,
    order: &Order,
    tree: &Cylinder,
    budget: &Budget,
) -> Result<Vec<Poly>> {
    let mut clashes = vec![Vec::new(); order.len()];
    find_clashes(tree, &mut clashes, budget)?;
    // What is added above brings projections that may settle the levels below.
    let depth = clashes.iter().rposition(|level| !level.is_empty()).unwrap_or(0);
    if depth > 0 {
        return derivatives(table, basis, depth, order.variables[depth], &clashes[depth], budget);
    }
    let mut gaps: Vec<(usize, usize)> = clashes[0].iter().map(|&(_, low, high)| (low, high)).collect();
    let Cylinder::Stack(stack) = tree else { return Ok(Vec::new()) };
    if order.len() == 1 {
        gaps.extend(boundary_gaps(stack));
    }
    let mut polys = Vec::new();
    for x in fractions(stack, gaps) {
        let line = &table.variable(order.variables[0]).scaled(x.denom()) - &table.constant(x.numer().clone());
        polys.extend(table.polys.distinct_factors(&line, budget)?);
    }
    polys.retain(|poly| !basis.contains(poly));
    Ok(polys)
}

fn find_clashes<'a>(cylinder: &'a Cylinder, clashes: &mut [Vec<Clash<'a>>], budget: &Budget) -> Result<()> {
    let Cylinder::Stack(stack) = cylinder else { return Ok(()) };
    let mut alike: HashMap<&[i8], Vec<usize>> = HashMap::default();
    for (high, (slice, above)) in stack.cells.iter().enumerate() {
        budget.spend(40 + slice.signs.len() as u64)?;
        let earlier = alike.entry(&slice.signs).or_default();
        for &low in earlier.iter().rev() {
            if disagree(&stack.cells[low].1, above, budget)? {
                clashes[0].push((stack, low, high));
                break;
            }
        }
        earlier.push(high);
        find_clashes(above, &mut clashes[1..], budget)?;
    }
    Ok(())
}

/// Whether a cell of one cylinder and a cell of the other differ in their truth, and not in their signs.
fn disagree(a: &Cylinder, b: &Cylinder, budget: &Budget) -> Result<bool> {
    let pairs: Vec<(&Cylinder, &Cylinder)> = match (a, b) {
        (Cylinder::Decided(a), Cylinder::Decided(b)) => return Ok(a != b),
        (leaf @ Cylinder::Decided(_), Cylinder::Stack(stack))
        | (Cylinder::Stack(stack), leaf @ Cylinder::Decided(_)) => {
            stack.cells.iter().map(|(_, above)| (leaf, above)).collect()
        }
        (Cylinder::Stack(a), Cylinder::Stack(b)) => {
            budget.spend(4 * (a.cells.len() * b.cells.len()) as u64)?;
            let all = a.cells.iter().flat_map(|left| b.cells.iter().map(move |right| (left, right)));
            all.filter(|(left, right)| left.0.signs == right.0.signs).map(|(left, right)| (&left.1, &right.1)).collect()
        }
        _ => return Ok(false),
    };
    budget.spend(20 + 4 * pairs.len() as u64)?;
    pairs.into_iter().try_fold(false, |found, (a, b)| Ok(found || disagree(a, b, budget)?))
}

/// A few derivatives, with one for a root within each clash.
fn derivatives(
    table: &Table,
    basis: &Basis,
    depth: usize,
    variable: usize,
    clashes: &[Clash],
    budget: &Budget,
) -> Result<Vec<Poly>> {
    let first_missing = |mut f: Sparse| -> Result<Vec<Poly>> {
        loop {
            let mut factors = table.polys.distinct_factors(&f, budget)?;
            factors.retain(|factor| !basis.contains(factor));
            if !factors.is_empty() || f.is_constant() {
                return Ok(factors);
            }
            f = f.derivative(variable);
        }
    };
    let mut remedies: BTreeMap<Vec<Poly>, Vec<usize>> = BTreeMap::new();
    let mut known: HashMap<Sparse, Vec<Poly>> = HashMap::default();
    for (index, &(stack, low, high)) in clashes.iter().enumerate() {
        let mut between: Vec<usize> =
            stack.cells[low..=high].iter().flat_map(|(slice, _)| slice.roots_of.clone()).collect();
        between.sort_unstable();
        between.dedup();
        for k in between {
            let residue = stack.residues.iter().find(|(position, _)| *position == k);
            let f = residue.map_or(&basis.levels[depth][k].sparse, |(_, residue)| residue);
            budget.spend(crate::formula::steps(f))?;
            if !known.contains_key(f) {
                known.insert(f.clone(), first_missing(f.clone())?);
            }
            remedies.entry(known[f].clone()).or_default().push(index);
        }
    }
    remedies.remove(&Vec::new());
    let (mut is_open, mut chosen) = (vec![true; clashes.len()], Vec::new());
    loop {
        let merit = |(polys, met): &(&Vec<Poly>, &Vec<usize>)| {
            let cost: u64 = polys.iter().map(|poly| u64::from(poly.total_degree).pow(2)).sum();
            (met.iter().filter(|&&index| is_open[index]).count() as u64 * 4096).div_ceil(cost)
        };
        let Some((polys, met)) = remedies.iter().max_by_key(merit).filter(|best| merit(best) > 0) else {
            return Ok(chosen);
        };
        met.iter().for_each(|&index| is_open[index] = false);
        chosen.extend(polys.iter().cloned());
    }
}

/// The neighbouring irrational points at which the truth changes. A fraction between them spares long polynomials.
fn boundary_gaps(stack: &Stack) -> Vec<(usize, usize)> {
    let truth = |k: usize| if let Cylinder::Decided(truth) = stack.cells[k].1 { Some(truth) } else { None };
    let changes = (1..stack.cells.len()).step_by(2).filter(|&k| truth(k - 1) != truth(k) || truth(k) != truth(k + 1));
    let changes: Vec<usize> = changes.collect();
    let is_irrational = |k: usize| stack.cells[k].0.sample.as_rational().is_none();
    changes.windows(2).filter(|pair| pair.iter().all(|&k| is_irrational(k))).map(|pair| (pair[0], pair[1])).collect()
}

/// A few simple fractions, with one strictly inside each gap between two cells of the first stack.
fn fractions(stack: &Stack, mut gaps: Vec<(usize, usize)>) -> Vec<Rational> {
    gaps.sort_by_key(|&(low, high)| high - low);
    let mut chosen: Vec<(usize, Rational)> = Vec::new();
    for (low, high) in gaps {
        let samples = (low + 1..high).filter_map(|k| Some((k, stack.cells[k].0.sample.as_rational()?)));
        let simplest = samples.min_by_key(|(k, x)| (x.denom().clone(), k % 2 == 0, x.numer().abs()));
        if !chosen.iter().any(|&(k, _)| low < k && k < high) {
            chosen.extend(simplest);
        }
    }
    chosen.into_iter().map(|(_, x)| x).collect()
}
