//! The minimal free resolution by minimal generators of syzygies, again and again (Cox, Little and O'Shea, "Using
//! Algebraic Geometry", 6.3).
//!
//! Each step costs a basis of vectors. That is slow, but it works with parameters, and it is proved where the bases are.

use bombelli_engine::Result;
use bombelli_polynomial::Polynomial;

use super::{Map, Resolution};
use crate::modules::irredundant;
use crate::operations::narrowed;
use crate::strategy::Context;
use crate::{Basis, Ground, Ideal};

/// The resolution of the quotient by a homogeneous module with no constant member.
pub fn resolution<R: Ground>(basis: &Basis<R>, cx: Context) -> Result<Resolution<R>> {
    let mut resolution = Resolution { degrees: vec![vec![0; basis.order.positions().len()]], maps: Vec::new() };
    let mut module = basis.clone();
    while !module.members.is_empty() {
        let order = module.order.with_shifts(&resolution.degrees[resolution.maps.len()]);
        let kept = irredundant(&module.members, &order, cx)?;
        let columns: Vec<Polynomial<R>> = kept.iter().map(|&k| module.members[k].clone()).collect();
        let (mut map, positions) = (Map { entries: Vec::new(), columns: Vec::new() }, order.positions());
        for column in &columns {
            let (degrees, mut places) = (column.degrees(), Vec::new());
            for position in positions.clone().filter(|&position| degrees[position] > 0) {
                cx.budget.spend((column.term_count() * (16 + column.variables())) as u64)?;
                places.push((position - positions.start, map.entries.len()));
                map.entries.push(narrowed(&column.derivative(position), positions.start, positions.len()).into());
            }
            map.columns.push(places);
        }
        resolution.maps.push(map);
        resolution.degrees.push(columns.iter().map(|column| order.degree(column)).collect());
        module = Ideal::new(basis.zero.ring(), module.zero.variables(), columns).graded_syzygies(&order, cx)?;
    }
    Ok(resolution)
}
