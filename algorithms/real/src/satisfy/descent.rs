//! A numerical search for solutions, by damped Gauss–Newton steps from random points (Levenberg, 1944).
//!
//! What it finds is only a hint: a covering starts from the rounded point, and either turns it into an exact solution
//! or fails. It uses nothing but the operations that IEEE 754 rounds the same everywhere.

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Random, Rational, Result};

use crate::covering::{Covering, Hint, Order};
use crate::dyadic::Dyadic;
use crate::formula::{Connective, Formula, Kind, Poly, Signs, Table};
use crate::point::{Point, simplest_between};

const MAX_ITERATIONS: usize = 60;
/// How far inside its inequalities a point should be. The starts take these in turn.
const MARGINS: [f64; 4] = [1.0 / 32.0, 1.0 / 1024.0, 0.0, 1.0 / 65536.0];
/// The sizes of the random coordinates, taken in turn.
const SCALES: [f64; 5] = [1.0, 4.0, 0.25, 1.0, 32.0];
/// The sum of the squared distances at which a point counts as a solution.
const TOLERANCE: f64 = 1e-20;

/// A violated atom, as the distance to its boundary and the direction in which that grows, both to first order.
struct Residual {
    distance: f64,
    normal: Vec<(usize, f64)>,
}

/// The search, which can be stopped and taken up again.
#[derive(Default)]
pub(super) struct Descent {
    starts: usize,
}

impl Descent {
    /// Runs until it has a solution or the budget ends. Each hint may cost a covering so many `steps`.
    pub fn search(&mut self, table: &Table, formula: &Formula, steps: u64, budget: &Budget) -> Result<Point> {
        loop {
            let (start, mut random) = (self.starts, Random::seeded_by(&self.starts));
            self.starts += 1;
            let (margin, scale) = (MARGINS[start % MARGINS.len()], SCALES[start % SCALES.len()]);
            let low = if start % 3 == 1 { 0 } else { -1024 };
            let x = (0..table.variables).map(|_| scale * random.between(low, 1024) as f64 / 1024.0).collect();
            let Some(x) = descend(formula, x, margin, budget)? else { continue };
            for (heuristic, slack) in [(1, 1.0 / 8.0), (0, 1.0 / 256.0)] {
                let order = Order::choose(&[&formula.variables], formula, heuristic, table.variables);
                let found = budget.attempt(steps, |budget| {
                    let mut search = Covering::existential(table, formula, order, Point::new(table.variables), budget)?;
                    for &k in &formula.variables {
                        search.hints[k] =
                            Hint { value: Some(rounded(x[k], slack * margin.max(MARGINS[3]))), is_close: true };
                    }
                    search.solve()
                })?;
                if let Some(point) = found.flatten() {
                    return Ok(point);
                }
            }
        }
    }
}

/// The simplest fraction within `slack` of `x`.
fn rounded(x: f64, slack: f64) -> Rational {
    let (x, slack) = (Dyadic::from_float(x), Dyadic::from_float(slack));
    if x.magnitude() > 512 {
        return Rational::whole(0);
    }
    simplest_between(Some(&(&x - &slack).to_rational()), Some(&(&x + &slack).to_rational()))
}

fn descend(formula: &Formula, mut x: Vec<f64>, margin: f64, budget: &Budget) -> Result<Option<Vec<f64>>> {
    let (mut residuals, mut damping) = (Vec::new(), 0.01);
    let mut error = measure(formula, &x, margin, &mut residuals, budget)?;
    for _ in 0..MAX_ITERATIONS {
        if error <= TOLERANCE + margin * margin / 16.0 && is_nearly_solved(formula, &x, budget)? {
            return Ok(Some(x));
        }
        if !error.is_finite() || damping > 1e3 {
            break;
        }
        budget.spend((residuals.len() as u64 + 8).pow(3) / 4 + x.len() as u64)?;
        let (next, mut found) = (step(&x, &residuals, damping), Vec::new());
        let next_error = measure(formula, &next, margin, &mut found, budget)?;
        // The distances are only estimates, so a step that looks a little worse is still taken.
        damping = if next_error < 0.9 * error { (damping / 8.0).max(1e-12) } else { (damping * 6.0).max(1e-3) };
        if next_error < 1.5 * error {
            (x, residuals, error) = (next, found, next_error);
        }
    }
    Ok(None)
}

fn is_nearly_solved(formula: &Formula, x: &[f64], budget: &Budget) -> Result<bool> {
    Ok(measure(formula, x, 0.0, &mut Vec::new(), budget)? <= TOLERANCE)
}

/// The sum of the squared distances of the violated atoms, which it adds to `residuals`. Of a disjunction it takes the
/// member that is violated least.
fn measure(formula: &Formula, x: &[f64], margin: f64, residuals: &mut Vec<Residual>, budget: &Budget) -> Result<f64> {
    match &formula.kind {
        Kind::Atom(poly, signs) => {
            budget.spend(40 + poly.steps())?;
            let Some(residual) = violation(poly, *signs, x, margin) else { return Ok(0.0) };
            let error = residual.distance * residual.distance;
            residuals.push(residual);
            Ok(if error.is_nan() { f64::INFINITY } else { error })
        }
        Kind::Junction(Connective::Or, members) => {
            let mut best = (f64::INFINITY, Vec::new());
            for member in members {
                let mut own = Vec::new();
                let error = measure(member, x, margin, &mut own, budget)?;
                if error < best.0 {
                    best = (error, own);
                }
            }
            residuals.extend(best.1);
            Ok(best.0)
        }
        Kind::Junction(_, members) => members.iter().map(|member| measure(member, x, margin, residuals, budget)).sum(),
        _ => Ok(0.0),
    }
}

fn violation(poly: &Poly, signs: Signs, x: &[f64], margin: f64) -> Option<Residual> {
    let power = |k: usize, e: u32| {
        (0..32 - e.leading_zeros()).rev().fold(1.0, |p, bit| if e >> bit & 1 == 1 { p * p * x[k] } else { p * p })
    };
    let (mut value, mut normal) = (0.0, poly.variables().map(|variable| (variable, 0.0)).collect::<Vec<_>>());
    for term in &poly.terms {
        let whole = term.powers.iter().fold(term.coefficient.middle(), |product, &(k, e)| product * power(k, e));
        value += whole;
        for &(k, e) in &term.powers {
            let others = || {
                term.powers.iter().filter(|p| p.0 != k).fold(term.coefficient.middle(), |p, &(j, e)| p * power(j, e))
            };
            let slope = f64::from(e) * if x[k].abs() > 1e-50 { whole / x[k] } else { others() * power(k, e - 1) };
            let place = normal.partition_point(|entry| entry.0 < k);
            normal[place].1 += slope;
        }
    }
    let length = normal.iter().map(|(_, slope)| slope * slope).sum::<f64>().sqrt().max(1e-100);
    normal.iter_mut().for_each(|(_, slope)| *slope /= length);
    let distance = value / length;
    // A strict inequality needs some room even where the others get none.
    let margin = if signs.contains(0) { margin } else { margin.max(1e-7) };
    let side = if signs.contains(1) && (distance >= 0.0 || !signs.contains(-1)) { 1.0 } else { -1.0 };
    match signs {
        Signs::ZERO => Some(Residual { distance, normal }),
        _ if side * distance >= margin => None,
        _ => Some(Residual { distance: distance - side * 1.001 * margin, normal }),
    }
}

/// `x - J'(JJ' + damping)^-1 r`, by Cholesky's factorization.
fn step(x: &[f64], residuals: &[Residual], damping: f64) -> Vec<f64> {
    let (mut lower, mut solution, mut dense) = (Vec::<Vec<f64>>::new(), Vec::new(), vec![0.0; x.len()]);
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for residual in residuals {
        residual.normal.iter().for_each(|&(k, slope)| dense[k] = slope);
        let mut row = Vec::with_capacity(lower.len() + 1);
        for (above, other) in lower.iter().zip(residuals) {
            let product: f64 = other.normal.iter().map(|&(k, slope)| dense[k] * slope).sum();
            row.push((product - dot(&row, above)) / above[row.len()]);
        }
        let pivot = (1.0 + damping - dot(&row, &row)).max(damping).sqrt();
        solution.push((residual.distance - dot(&row, &solution)) / pivot);
        row.push(pivot);
        lower.push(row);
        residual.normal.iter().for_each(|&(k, _)| dense[k] = 0.0);
    }
    let mut next = x.to_vec();
    for (i, (row, residual)) in lower.iter().zip(residuals).enumerate().rev() {
        let weight = solution[i] / row[i];
        solution.iter_mut().zip(&row[..i]).for_each(|(entry, factor)| *entry -= weight * factor);
        residual.normal.iter().for_each(|&(k, slope)| next[k] -= weight * slope);
    }
    next
}
