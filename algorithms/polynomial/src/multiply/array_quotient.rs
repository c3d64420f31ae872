//! Exact quotients summed in an array, one block of the dividend at a time. It costs what the array product of the
//! quotient and the divisor does.

use std::collections::BinaryHeap;
use std::ops::Range;

use bombelli_arith::Ring;
use bombelli_engine::{Budget, Result};

use super::grid::{Grid, Groups, Marks};
use crate::sparse::Terms;
use crate::sparse::layout::Key;
use crate::{Exponents, Polynomial};

/// Whether the divisor's groups are long enough for arrays to beat a table.
pub fn pays(divisor: &Groups) -> bool {
    divisor.cells.len() >= 3 * divisor.groups.len() && divisor.cells.len() >= 12
}

/// A block of the quotient.
struct Found {
    block: u64,
    outer: Exponents,
    terms: Range<usize>,
}

/// The exact quotient, whose degrees must be `degrees`, if there is one.
pub fn divide<R: Ring>(
    a: &Polynomial<R>,
    (b, divisor): (&Polynomial<R>, &Groups),
    grid: &Grid,
    degrees: &[u64],
    over_leading: &dyn Fn(&R::Element) -> Option<R::Element>,
    budget: &Budget,
) -> Result<Option<Terms<R::Element>>> {
    let (ring, layout, guards, dividend) = (a.ring(), grid.layout, grid.layout.guards(), grid.groups(a));
    let outer = |groups: &Groups, group: usize| Exponents::read(groups.monomial(group, layout));
    let mut ceiling = Vec::new();
    layout.pack(degrees, &mut ceiling);
    let (ceiling, leading, weight) =
        (Exponents::read(&ceiling), Exponents::read(b.packed(0)), ring.max_weight(b.coefficients()));

    // The sums hold the quotient so far times the divisor, less the dividend.
    let (mut sums, mut marks) = (vec![R::Sum::default(); grid.cells], Marks::new(grid.cells));
    let add_row = |sums: &mut [R::Sum],
                   marks: &mut Marks,
                   offset: u32,
                   factor: &R::Element,
                   cells: &[u32],
                   row: &[R::Element]| {
        let sums = &mut sums[offset as usize..];
        cells.iter().zip(row).for_each(|(&cell, c)| ring.accumulate(&mut sums[cell as usize], factor, c));
        marks.mark(offset, cells);
    };
    let (mut terms, mut cells, mut found) = (Terms::default(), Vec::<u32>::new(), Vec::<Found>::new());
    let (mut pending, mut next, minus_one) = (BinaryHeap::<(u64, usize, usize)>::new(), 0, ring.neg(&ring.one()));
    while let Some(block) = dividend.groups.get(next).map(|group| group.block).max(pending.peek().map(|pair| pair.0)) {
        let mut prefix = Exponents::new();
        if let Some(group) = dividend.groups.get(next).filter(|group| group.block == block) {
            let span = group.terms.clone();
            add_row(&mut sums, &mut marks, 0, &minus_one, &dividend.cells[span.clone()], &a.coefficients()[span]);
            (prefix, next) = (outer(&dividend, next), next + 1);
        }
        while let Some(&(_, row, column)) = pending.peek().filter(|pair| pair.0 == block) {
            pending.pop();
            let span = divisor.groups[column].terms.clone();
            let row_weight = ring.max_weight(&terms.coefficients[found[row].terms.clone()]);
            budget.spend(32 + (found[row].terms.len() * span.len()) as u64 * (1 + weight * row_weight))?;
            for term in found[row].terms.clone() {
                let (offset, factor) = (cells[term], &terms.coefficients[term]);
                add_row(
                    &mut sums,
                    &mut marks,
                    offset,
                    factor,
                    &divisor.cells[span.clone()],
                    &b.coefficients()[span.clone()],
                );
            }
            if prefix.is_empty() {
                prefix = found[row].outer.times(&outer(divisor, column));
            }
            pending
                .extend(divisor.groups.get(column + 1).map(|group| (found[row].block + group.block, row, column + 1)));
        }

        let (start, mut end, rest) = (cells.len(), grid.cells, 1..divisor.groups[0].terms.end);
        while let Some(cell) = marks.pop_below(end) {
            end = cell;
            let excess = ring.settle(&mut sums[cell]);
            if ring.is_zero(&excess) {
                continue;
            }
            let monomial = prefix.times(&Exponents::read(grid.monomial(cell))).over(&leading, guards);
            let monomial = monomial.filter(|monomial| ceiling.over(monomial, guards).is_some());
            let Some((monomial, c)) = monomial.and_then(|monomial| Some((monomial, over_leading(&ring.neg(&excess))?)))
            else {
                return Ok(None);
            };
            budget.spend(32 + rest.end as u64 * weight * ring.weight(&c))?;
            let offset = cell as u32 - divisor.cells[0];
            add_row(&mut sums, &mut marks, offset, &c, &divisor.cells[rest.clone()], &b.coefficients()[rest.clone()]);
            monomial.write(&mut terms.monomials);
            terms.coefficients.push(c);
            cells.push(offset);
        }
        if cells.len() > start {
            budget.reserve((cells.len() * (64 + 16 * layout.words)) as f64, "a quotient that is being computed")?;
            let block = block - divisor.groups[0].block;
            let outer = prefix.iter().zip(outer(divisor, 0)).map(|(a, b)| a - b).collect();
            pending.extend(divisor.groups.get(1).map(|group| (block + group.block, found.len(), 1)));
            found.push(Found { block, outer, terms: start..cells.len() });
        }
    }
    Ok(Some(terms))
}
