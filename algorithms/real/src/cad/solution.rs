//! The formula for the true cells of a decomposition whose signs tell them from the false ones.

use bombelli_engine::{Budget, HashMap, Result};

use super::basis::Basis;
use super::partial::Cylinder;
use crate::formula::{Formula, Poly, Signs, Table};
use crate::synthesis::Examples;

/// A short formula in the signs of the basis, and of those products of its members that are atoms of `matrix`.
pub(super) fn solution_formula(
    table: &Table,
    basis: &Basis,
    tree: &Cylinder,
    matrix: &Formula,
    budget: &Budget,
) -> Result<Formula> {
    let polys: Vec<Poly> = basis.levels.iter().flatten().cloned().collect();
    let mut rows = HashMap::default();
    collect(tree, &mut Vec::new(), &mut rows, budget)?;
    let mut rows: Vec<(Vec<Signs>, bool)> = rows.into_iter().collect();
    rows.sort();
    // Above a cell that was not lifted, the later polynomials may have any sign.
    rows.iter_mut().for_each(|(signs, _)| signs.resize(polys.len(), Signs::ANY));
    Examples { polys, rows }.formula(table, matrix, budget)
}

fn collect(
    cylinder: &Cylinder,
    signs: &mut Vec<Signs>,
    rows: &mut HashMap<Vec<Signs>, bool>,
    budget: &Budget,
) -> Result<()> {
    budget.spend(50 + signs.len() as u64)?;
    match cylinder {
        Cylinder::Decided(truth) => drop(rows.insert(signs.clone(), *truth)),
        Cylinder::Excluded | Cylinder::Open => {}
        Cylinder::Stack(stack) => {
            for (slice, above) in &stack.cells {
                signs.extend(slice.signs.iter().map(|&sign| Signs::of(sign)));
                collect(above, signs, rows, budget)?;
                signs.truncate(signs.len() - slice.signs.len());
            }
        }
    }
    Ok(())
}
