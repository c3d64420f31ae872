//! Elimination sets for a variable of degree at most 2 (Weispfenning, "Quantifier elimination for real algebra: the
//! quadratic case and beyond", 1997).
//!
//! If a formula holds somewhere on the line, it holds at one end of the line, or where an atom turns true as the variable
//! moves away from that end: at a root, or just past it. An equation among the conjuncts leaves only its own roots.

use std::collections::BTreeMap;

use bombelli_engine::{Budget, HashSet, Result};

use crate::formula::{Connective, Formula, Kind, Knowledge, Poly, Signs, Table};

/// Which eliminations are worth their price. Each allows those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effort {
    /// Those that have a single branch.
    Gratis,
    Linear,
    Quadratic,
}

/// The roots of a polynomial at which its slope has one of some signs, or the points just past them.
#[derive(Clone)]
pub(crate) struct Roots {
    pub poly: Poly,
    pub slopes: Signs,
    pub is_past: bool,
}

/// How to eliminate one existential variable.
pub(crate) struct Plan {
    pub variable: usize,
    /// The way in which the variable moves, 1 or -1.
    pub direction: i8,
    pub roots: Vec<Roots>,
    pub remainder: Remainder,
    effort: Effort,
    cost: u64,
}

/// The branch that the roots leave out.
pub(crate) enum Remainder {
    Nothing,
    /// The end of the line from which the variable starts.
    Infinity,
    /// This conjunct is an equation that holds for every value.
    Identity(Poly),
}

/// The cheapest way, within `effort`, to eliminate one of the `variables` from `formula`.
pub(crate) fn cheapest_plan(
    table: &Table,
    knowledge: &mut Knowledge,
    formula: &Formula,
    variables: &[usize],
    effort: Effort,
    budget: &Budget,
) -> Result<Option<Plan>> {
    knowledge.assuming(formula, |knowledge| {
        let planner = Planner { table, knowledge, formula, budget };
        let mut plans = Vec::new();
        for (poly, _) in
            formula.members(Connective::And).iter().filter_map(Formula::as_atom).filter(|a| a.1 == Signs::ZERO)
        {
            for &(variable, _) in
                poly.degrees.iter().filter(|(variable, degree)| *degree <= 2 && variables.contains(variable))
            {
                plans.push(planner.by_equation(poly, variable)?);
            }
        }
        if plans.iter().all(|plan| plan.effort > Effort::Gratis) {
            for &variable in variables {
                plans.extend(planner.by_bounds(variable)?);
            }
        }
        Ok(plans.into_iter().filter(|plan| plan.effort <= effort).min_by_key(|plan| (plan.effort, plan.cost)))
    })
}

struct Planner<'a, 'b> {
    table: &'a Table,
    knowledge: &'a Knowledge<'b>,
    formula: &'a Formula,
    budget: &'a Budget,
}

impl Planner<'_, '_> {
    /// The signs that each coefficient may have, as far as its terms show.
    fn coefficient_signs(&self, poly: &Poly, variable: usize) -> Result<Vec<Signs>> {
        self.budget.spend(poly.steps())?;
        let coefficients = self.table.polys.coefficients(poly, variable, self.budget)?;
        coefficients.iter().map(|c| self.knowledge.signs_of(c, self.budget)).collect()
    }

    fn by_equation(&self, poly: &Poly, variable: usize) -> Result<Plan> {
        let signs = self.coefficient_signs(poly, variable)?;
        let is_proper = signs.iter().any(|signs| !signs.contains(0));
        let effort = match signs.len() {
            2 if is_proper => Effort::Gratis,
            2 => Effort::Linear,
            _ => Effort::Quadratic,
        };
        let leading = &self.table.polys.coefficients(poly, variable, self.budget)?[signs.len() - 1];
        self.budget.spend(20 * self.formula.size.min(1000))?;
        let uses: u64 = self.formula.atoms().iter().map(|(other, _)| u64::from(other.degree(variable)).pow(2)).sum();
        let growth = poly.terms.len() as u64 * u64::from(poly.total_degree) * (1 + 8 * leading.total_degree());
        let roots = vec![Roots { poly: poly.clone(), slopes: Signs::NONZERO, is_past: false }];
        let remainder = if is_proper { Remainder::Nothing } else { Remainder::Identity(poly.clone()) };
        // An equation is better than any bounds of its kind.
        let cost = (growth.saturating_mul(uses)).min(u64::from(u32::MAX));
        Ok(Plan { variable, direction: 1, roots, remainder, effort, cost })
    }

    fn by_bounds(&self, variable: usize) -> Result<Option<Plan>> {
        let (mut atoms, mut seen, mut pending) = (Vec::new(), HashSet::default(), vec![self.formula]);
        while let Some(formula) = pending.pop() {
            self.budget.spend(10)?;
            match &formula.kind {
                _ if !formula.mentions(variable) || !seen.insert(formula) => {}
                Kind::Junction(_, members) => pending.extend(members),
                Kind::Atom(poly, signs) if poly.factors().iter().all(|f| f.degree(variable) <= 2) => {
                    atoms.push((poly, *signs))
                }
                _ => return Ok(None),
            }
        }
        let plans = [self.toward(1, variable, &atoms)?, self.toward(-1, variable, &atoms)?];
        Ok(plans.into_iter().min_by_key(|plan| (plan.effort, plan.cost)))
    }

    fn toward(&self, direction: i8, variable: usize, atoms: &[(&Poly, Signs)]) -> Result<Plan> {
        let mut found: BTreeMap<(Poly, bool), Signs> = BTreeMap::new();
        for &(poly, signs) in atoms {
            // The signs that the polynomial must turn to for the atom to turn true.
            let entering = if signs.contains(0) { -!signs } else { signs };
            let slopes = if poly.factors().len() > 1 { Signs::NONZERO } else { entering.times(direction) };
            for factor in poly.factors().iter().filter(|factor| factor.degree(variable) > 0) {
                let possible = match self.coefficient_signs(factor, variable)?[..] {
                    [_, slope] => slope,
                    _ => Signs::ANY,
                };
                if slopes & possible != Signs::NONE {
                    let known = found.entry((factor.clone(), !signs.contains(0))).or_insert(Signs::NONE);
                    *known = *known | slopes;
                }
            }
        }
        let roots: Vec<Roots> =
            found.into_iter().map(|((poly, is_past), slopes)| Roots { poly, slopes, is_past }).collect();
        let effort = match roots.iter().map(|roots| roots.poly.degree(variable)).max() {
            None => Effort::Gratis,
            Some(1) => Effort::Linear,
            Some(_) => Effort::Quadratic,
        };
        let price = |Roots { poly, slopes, .. }: &Roots| {
            u64::from(poly.total_degree)
                * if poly.degree(variable) == 1 { 1 } else { 3 * slopes.members().count() as u64 }
        };
        let cost = (1 << 32) + roots.iter().map(price).sum::<u64>() * 64 + atoms.len() as u64;
        Ok(Plan { variable, direction, roots, remainder: Remainder::Infinity, effort, cost })
    }
}
