//! Whether an irreducible polynomial takes both signs, from one rational point in each open cell (McCallum, "Solving
//! polynomial strict inequalities using cylindrical algebraic decomposition", 1993).
//!
//! Two facts keep the projection small (compare Han, Jin and Xia, "Proving inequalities and solving global optimization
//! problems via simplified CAD projection", 2016). If a polynomial keeps its sign, so do its leading coefficient and
//! its discriminant. And the zeros of a polynomial that keeps its sign disconnect nothing, so they bound no cell.
//!
//! A variable with only even powers is replaced by its square, which ranges over the positive numbers. The cost is
//! doubly exponential in the number of variables.

use std::collections::BTreeMap;

use bombelli_engine::number::{RationalExt, gcd_word};
use bombelli_engine::{Budget, Error, HashMap, Integer, Limit, Random, Rational, Result};

use super::changes_sign_on_line;
use crate::cad::Basis;
use crate::covering::Order;
use crate::formula::{Poly, Signs, Sparse, Table, steps};
use crate::point::{Point, substitute};

/// The search recurses over the variables, so their number is bounded.
const MAX_VARIABLES: usize = 200;
/// So many random lines are searched for a change of sign before anything is projected.
const LINES: usize = 8;

/// What is known of the polynomials of one table. Each list `positive` tells which variables are confined to (0, ∞).
pub(super) struct Search<'a> {
    table: &'a Table,
    answers: HashMap<(Poly, Vec<bool>), bool>,
    discriminants: HashMap<(Poly, usize), Vec<(Poly, u64)>>,
}

impl<'a> Search<'a> {
    pub fn new(table: &'a Table) -> Self {
        Self { table, answers: HashMap::default(), discriminants: HashMap::default() }
    }

    pub fn takes_both_signs(&mut self, g: &Poly, positive: &[bool], budget: &Budget) -> Result<bool> {
        budget.spend(steps(&g.sparse))?;
        let key = (g.clone(), g.variables().map(|variable| positive[variable]).collect());
        if let Some(&known) = self.answers.get(&key) {
            return Ok(known);
        }
        let answer = self.decide(g, positive, budget)?;
        self.answers.insert(key, answer);
        Ok(answer)
    }

    fn decide(&mut self, g: &Poly, positive: &[bool], budget: &Budget) -> Result<bool> {
        if let Some(answer) = by_terms(g, positive) {
            return Ok(answer);
        }
        if let [(variable, _)] = g.degrees[..] {
            return changes_sign_on_line(&g.sparse, variable, positive[variable], budget);
        }
        if let Some((smaller, positive)) = shrunk(g, positive, budget)? {
            let irreducible = self.table.polys.distinct_factors(&smaller, budget)?.swap_remove(0);
            return self.takes_both_signs(&irreducible, &positive, budget);
        }
        Ok(changes_sign_on_random_line(g, positive, budget)? || self.by_projection(g, positive, budget)?)
    }

    fn by_projection(&mut self, g: &Poly, positive: &[bool], budget: &Budget) -> Result<bool> {
        if g.degrees.len() > MAX_VARIABLES {
            return Err(Error::limit(Limit::Size, format!("a decomposition takes up to {MAX_VARIABLES} variables")));
        }
        let (table, atom) = (self.table, self.table.poly_atom(g, Signs::NEGATIVE));
        let mut variables = Order::choose(&[&atom.variables], &atom, 0, table.variables).variables;
        let last = variables.pop().expect("the polynomial is not constant");
        let mut critical = Vec::new();
        for coefficient in outer_coefficients(g, last, positive[last]) {
            critical.extend(table.polys.factor(&coefficient, budget)?);
        }
        if self.product_takes_both_signs(&critical, positive, budget)? {
            return Ok(true);
        }
        let discriminant = self.discriminant(g, last, budget)?;
        // On a half-line, the discriminant may change its sign for the sake of negative roots.
        if !positive[last] && self.product_takes_both_signs(&discriminant, positive, budget)? {
            return Ok(true);
        }
        let critical = critical.into_iter().chain(discriminant).map(|(factor, _)| factor).collect();
        let basis = self.project(critical, &variables, positive, budget)?;
        let lifting = Lifting { basis, variables, positive, g, last };
        lifting.finds_change(&mut Point::new(table.variables), budget)
    }

    fn product_takes_both_signs(&mut self, powers: &[(Poly, u64)], positive: &[bool], budget: &Budget) -> Result<bool> {
        for (factor, multiplicity) in powers {
            if multiplicity % 2 == 1 && self.takes_both_signs(factor, positive, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The factors of the discriminant, with their multiplicities.
    fn discriminant(&mut self, g: &Poly, variable: usize, budget: &Budget) -> Result<Vec<(Poly, u64)>> {
        let key = (g.clone(), variable);
        if !self.discriminants.contains_key(&key) {
            let factors = self.table.polys.factor(&g.sparse.discriminant(variable, budget)?, budget)?;
            self.discriminants.insert(key.clone(), factors);
        }
        Ok(self.discriminants[&key].clone())
    }

    /// A basis whose open cells have a sample in each connected piece of the space without the zeros of `polys`.
    fn project(
        &mut self,
        polys: Vec<Poly>,
        variables: &[usize],
        positive: &[bool],
        budget: &Budget,
    ) -> Result<Basis<'a>> {
        let (store, order) = (&self.table.polys, Order::new(variables.to_vec(), self.table.variables));
        let mut basis = Basis::new(self.table, order.clone());
        // Samples avoid the zeros of all of these, and those marked `true` may also bound cells.
        let mut pending: BTreeMap<Poly, bool> = polys.into_iter().map(|poly| (poly, true)).collect();
        for (depth, &variable) in variables.iter().enumerate().rev() {
            if positive[variable] {
                pending.insert(store.distinct_factors(&self.table.variable(variable), budget)?.swap_remove(0), false);
            }
            let (level, lower) = pending.into_iter().partition(|(poly, _)| order.level(poly) > depth);
            pending = lower;
            basis.levels[depth] = BTreeMap::keys(&level).cloned().collect();
            let mut bounds: Vec<Poly> = Vec::new();
            for (poly, may_bound) in level.into_iter().filter(|_| depth > 0) {
                let is_bound = may_bound && self.takes_both_signs(&poly, positive, budget)?;
                let mut projection = Vec::new();
                for coefficient in outer_coefficients(&poly, variable, is_bound && positive[variable]) {
                    projection.extend(store.distinct_factors(&coefficient, budget)?);
                }
                if is_bound {
                    projection.extend(self.discriminant(&poly, variable, budget)?.into_iter().map(|pair| pair.0));
                    for other in &bounds {
                        projection.extend(store.resultant(&poly, other, variable, budget)?);
                    }
                    bounds.push(poly);
                }
                projection.into_iter().for_each(|factor| *pending.entry(factor).or_default() |= is_bound);
            }
        }
        Ok(basis)
    }
}

/// The search of the lines in `last` above the samples of the open cells.
struct Lifting<'a> {
    basis: Basis<'a>,
    variables: Vec<usize>,
    positive: &'a [bool],
    g: &'a Poly,
    last: usize,
}

impl Lifting<'_> {
    fn finds_change(&self, point: &mut Point, budget: &Budget) -> Result<bool> {
        let Some(&variable) = self.variables.get(point.variables().len()) else {
            let coordinate = |&variable: &usize| Some((variable, point.value(variable)?.as_rational()?));
            let values: Vec<_> = self.variables.iter().filter_map(coordinate).collect();
            let line = substitute(&self.g.sparse, &values, budget)?;
            return changes_sign_on_line(&line, self.last, self.positive[self.last], budget);
        };
        let fibres = self.basis.fibres(point, 0, budget)?;
        for sector in self.basis.stack(point, &fibres, budget)?.into_iter().step_by(2) {
            if !self.positive[variable] || sector.sample.bounds().0.sign() > 0 {
                point.push(variable, sector.sample, budget)?;
                if self.finds_change(point, budget)? {
                    return Ok(true);
                }
                point.pop();
            }
        }
        Ok(false)
    }
}

/// The leading coefficient in `variable`, and the trailing one too if `both`.
fn outer_coefficients(g: &Poly, variable: usize, both: bool) -> Vec<Sparse> {
    let trailing = both.then(|| g.sparse.collected(variable).pop()).flatten();
    [g.sparse.leading_in(variable)].into_iter().chain(trailing.map(|(_, coefficient)| coefficient)).collect()
}

/// The answer, where an odd degree or the signs of the terms show it.
fn by_terms(g: &Poly, positive: &[bool]) -> Option<bool> {
    let is_odd = |&(variable, exponent): &(usize, u32)| !positive[variable] && exponent % 2 == 1;
    if g.degrees.iter().any(is_odd) || g.total_degree % 2 == 1 && g.variables().all(|variable| !positive[variable]) {
        return Some(true);
    }
    let has_squares_only = !g.terms.iter().flat_map(|term| &term.powers).any(is_odd);
    (has_squares_only && g.sparse.coefficients().iter().all(Integer::is_positive)).then_some(false)
}

/// An irreducible polynomial with fewer variables or lower degrees that has the same answer. `g` passed [`by_terms`].
fn shrunk(g: &Poly, positive: &[bool], budget: &Budget) -> Result<Option<(Sparse, Vec<bool>)>> {
    let mut strides = vec![0; positive.len()];
    for &(variable, exponent) in g.terms.iter().flat_map(|term| &term.powers) {
        strides[variable] = gcd_word(strides[variable], exponent.into());
    }
    if strides.iter().any(|&stride| stride > 1) {
        let deflated = g.sparse.map_exponents(positive.len(), |old, new| {
            new.iter_mut().zip(old).zip(&strides).for_each(|((new, old), &stride)| *new = old / stride.max(1));
        });
        let positive = positive.iter().zip(&strides).map(|(&positive, stride)| positive || stride % 2 == 0);
        return Ok(Some((deflated, positive.collect())));
    }
    if g.terms.iter().any(|term| term.powers.iter().map(|power| power.1).sum::<u32>() < g.total_degree) {
        return Ok(None);
    }
    // A form is scaled until one variable is 1. If none is positive, its degree is even, and the scale may be negative.
    let fixed = g.degrees.iter().max_by_key(|&&(variable, degree)| (positive[variable], degree));
    let values: Vec<_> = fixed.iter().map(|&&(variable, _)| (variable, Integer::ONE)).collect();
    Ok(Some((g.sparse.evaluate(&values, budget)?, positive.to_vec())))
}

fn changes_sign_on_random_line(g: &Poly, positive: &[bool], budget: &Budget) -> Result<bool> {
    let mut random = Random::seeded_by(&g.sparse);
    for (round, &(along, _)) in g.degrees.iter().cycle().take(LINES).enumerate() {
        let mut coordinate = |variable: usize| {
            let sign = if positive[variable] || random.below(2) == 0 { 1 } else { -1 };
            (variable, Rational::ratio(sign * random.between(1, 2 << round), random.between(1, 2 << round)))
        };
        let values: Vec<_> = g.variables().filter(|&variable| variable != along).map(&mut coordinate).collect();
        let line = substitute(&g.sparse, &values, budget)?;
        if line.leading_coefficient().is_negative() || changes_sign_on_line(&line, along, positive[along], budget)? {
            return Ok(true);
        }
    }
    Ok(false)
}
