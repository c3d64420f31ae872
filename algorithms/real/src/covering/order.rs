//! Orders of variables. The cost of a decomposition depends on the order more than on anything else, and no heuristic
//! wins everywhere, so the searches take these in turn.

use std::cmp::Reverse;

use bombelli_engine::{HashSet, Random};

use crate::formula::{Formula, Poly, Signs};

/// The variables in the order in which they get values. The last is projected first.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Order {
    pub variables: Vec<usize>,
    /// One more than the position of each variable, and 0 for those that are not listed.
    levels: Vec<usize>,
}

impl Order {
    /// These variables, out of `total`.
    pub fn new(variables: Vec<usize>, total: usize) -> Self {
        let mut levels = vec![0; total];
        variables.iter().zip(1..).for_each(|(&variable, level)| levels[variable] = level);
        Self { variables, levels }
    }

    /// The `blocks` one after another, each ordered for `formula` by the heuristic with this number.
    pub fn choose(blocks: &[&[usize]], formula: &Formula, heuristic: usize, total: usize) -> Self {
        let (polys, mut random) = (formula.polys(), Random::seeded_by(&heuristic));
        let mut measures = vec![Measure::default(); total];
        for poly in &polys {
            for &(variable, degree) in &poly.degrees {
                measures[variable].degree = measures[variable].degree.max(degree);
                measures[variable].degree_sum += u64::from(degree);
            }
            for term in &poly.terms {
                let total_degree = term.powers.iter().map(|&(_, exponent)| exponent).sum();
                for &(variable, _) in &term.powers {
                    measures[variable].total_degree = measures[variable].total_degree.max(total_degree);
                    measures[variable].terms += 1;
                }
            }
        }
        let mut variables: Vec<usize> = Vec::new();
        for block in blocks {
            let mut block = block.to_vec();
            block.sort_by_key(|&variable| Reverse(measures[variable]));
            match heuristic {
                0 => {}
                1 => block = constrained_first(block, &variables, formula),
                2 => block.sort_by_key(|&variable| Reverse(measures[variable].degree_sum)),
                3 => block = loose_last(block, &polys),
                _ if heuristic.is_multiple_of(2) => {
                    block
                        .sort_by_cached_key(|&variable| Reverse(measures[variable].degree_sum * (2 + random.below(6))));
                }
                _ => {
                    block.sort_by_cached_key(|_| random.word());
                    block = constrained_first(block, &variables, formula);
                }
            }
            variables.extend(block);
        }
        Self::new(variables, total)
    }

    pub fn len(&self) -> usize {
        self.variables.len()
    }

    /// How many of the variables must have values for `poly` to have one.
    pub fn level(&self, poly: &Poly) -> usize {
        poly.variables().map(|variable| self.levels[variable]).max().unwrap_or(0)
    }
}

/// The order of the fields is that of Brown's heuristic ("Companion to the tutorial on CAD", 2004).
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Measure {
    degree: u32,
    total_degree: u32,
    terms: usize,
    degree_sum: u64,
}

/// Takes next a variable of the atoms that lack the fewest, so that equations and conflicts are met early.
fn constrained_first(mut block: Vec<usize>, earlier: &[usize], formula: &Formula) -> Vec<usize> {
    let earlier: HashSet<usize> = earlier.iter().copied().collect();
    let lacking = |(poly, signs): (&Poly, Signs)| {
        let weight = if signs == Signs::ZERO { 4.0 } else { 1.0 };
        (poly.variables().filter(|variable| !earlier.contains(variable)).collect::<Vec<_>>(), weight)
    };
    let mut atoms: Vec<_> =
        formula.atoms().into_iter().filter(|(poly, _)| poly.degrees.len() > 1).map(lacking).collect();
    let mut scores = vec![0.0; block.iter().chain(&formula.variables).max().map_or(0, |last| last + 1)];
    let mut order = Vec::new();
    while !block.is_empty() {
        scores.fill(0.0);
        for (variables, weight) in &atoms {
            variables.iter().for_each(|&variable| scores[variable] += weight / (variables.len() as f64).powi(3));
        }
        let best = (0..block.len()).rev().max_by(|&a, &b| scores[block[a]].total_cmp(&scores[block[b]]));
        let next = block.remove(if order.is_empty() { 0 } else { best.unwrap_or(0) });
        atoms.iter_mut().for_each(|(variables, _)| variables.retain(|&variable| variable != next));
        order.push(next);
    }
    order
}

/// Projects first the variable whose elimination ties the fewest others together.
fn loose_last(mut block: Vec<usize>, polys: &[Poly]) -> Vec<usize> {
    let mut groups: Vec<Vec<usize>> = polys.iter().map(|poly| poly.variables().collect()).collect();
    let neighbours = |groups: &[Vec<usize>], variable: usize| {
        let mut all: Vec<usize> = groups.iter().filter(|group| group.contains(&variable)).flatten().copied().collect();
        all.sort_unstable();
        all.dedup();
        all.retain(|&other| other != variable);
        all
    };
    let mut order = Vec::new();
    while let Some(best) = (0..block.len()).rev().min_by_key(|&k| neighbours(&groups, block[k]).len()) {
        let variable = block.remove(best);
        let tied = neighbours(&groups, variable);
        groups.retain(|group| !group.contains(&variable));
        groups.push(tied);
        order.push(variable);
    }
    order.reverse();
    order
}
