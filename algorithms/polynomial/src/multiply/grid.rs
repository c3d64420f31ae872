//! Splits each monomial into an outer part, which names a block, and an inner one, which is a cell of a small array.

use std::ops::Range;

use bombelli_arith::Ring;

use crate::Polynomial;
use crate::sparse::layout::Layout;

/// The most cells in a block, so that their sums stay in the second cache.
const MAX_CELLS: u64 = 1 << 14;

/// Mixed-radix coordinates for the monomials within some degrees.
pub struct Grid {
    /// The first inner variable.
    split: usize,
    radices: Vec<u64>,
    pub layout: Layout,
    pub cells: usize,
    /// The packed monomial of each cell.
    monomials: Vec<u64>,
}

/// The terms of a polynomial by blocks, falling.
pub struct Groups {
    pub groups: Vec<Group>,
    /// The cell of each term.
    pub cells: Vec<u32>,
    /// The packed outer monomial of each group.
    monomials: Vec<u64>,
}

pub struct Group {
    /// The position of the block. Positions add when monomials multiply, and so do cells.
    pub block: u64,
    pub terms: Range<usize>,
}

impl Grid {
    /// A grid with no more cells than `work`, if the blocks can be numbered in a word and a block is not one cell.
    pub fn new(degrees: &[u64], layout: Layout, work: u64) -> Option<Self> {
        let radices: Vec<u64> = degrees.iter().map(|degree| degree + 1).collect();
        let (mut split, mut cells) = (radices.len(), 1u64);
        while split > 0 && cells.saturating_mul(radices[split - 1]) <= MAX_CELLS.min(work) {
            split -= 1;
            cells *= radices[split];
        }
        radices[..split].iter().try_fold(1u64, |blocks, &radix| blocks.checked_mul(radix)).filter(|_| cells > 1)?;
        let (mut monomials, mut exponents) = (Vec::new(), vec![0; radices.len()]);
        for _ in 0..cells {
            layout.pack(&exponents, &mut monomials);
            for variable in (split..radices.len()).rev() {
                exponents[variable] = (exponents[variable] + 1) % radices[variable];
                if exponents[variable] != 0 {
                    break;
                }
            }
        }
        Some(Self { split, radices, layout, cells: cells as usize, monomials })
    }

    /// Sorts the terms of a polynomial in this grid's layout into blocks.
    pub fn groups<R: Ring>(&self, f: &Polynomial<R>) -> Groups {
        let mut result =
            Groups { groups: Vec::new(), cells: Vec::with_capacity(f.term_count()), monomials: Vec::new() };
        for term in 0..f.term_count() {
            let position =
                |variables: Range<usize>| variables.fold(0, |at, k| at * self.radices[k] + f.exponent(term, k));
            let (block, cell) = (position(0..self.split), position(self.split..self.radices.len()));
            result.cells.push(cell as u32);
            match result.groups.last_mut() {
                Some(group) if group.block == block => group.terms.end += 1,
                _ => {
                    result.groups.push(Group { block, terms: term..term + 1 });
                    result.monomials.extend(
                        f.packed(term).iter().zip(self.monomial(cell as usize)).map(|(all, inner)| all - inner),
                    );
                }
            }
        }
        result
    }

    /// The packed inner monomial of a cell.
    #[inline]
    pub fn monomial(&self, cell: usize) -> &[u64] {
        &self.monomials[cell * self.layout.words..][..self.layout.words]
    }
}

impl Groups {
    /// The packed outer monomial of a group.
    pub fn monomial(&self, group: usize, layout: Layout) -> &[u64] {
        &self.monomials[group * layout.words..][..layout.words]
    }
}

/// The cells of a block that were written to.
pub struct Marks(Vec<u64>);

impl Marks {
    pub fn new(cells: usize) -> Self {
        Self(vec![0; cells.div_ceil(64)])
    }

    /// Marks the cells `offset + cell`.
    #[inline]
    pub fn mark(&mut self, offset: u32, cells: &[u32]) {
        for cell in cells {
            let cell = (offset + cell) as usize;
            self.0[cell / 64] |= 1 << (cell % 64);
        }
    }

    /// Marks the cells below `end`.
    pub fn mark_below(&mut self, end: usize) {
        self.0[..end / 64].fill(u64::MAX);
        if !end.is_multiple_of(64) {
            self.0[end / 64] |= (1 << (end % 64)) - 1;
        }
    }

    /// Clears and returns the highest marked cell, given that all are below `end`.
    #[inline]
    pub fn pop_below(&mut self, end: usize) -> Option<usize> {
        let word = self.0[..end.div_ceil(64)].iter().rposition(|&word| word != 0)?;
        let bit = self.0[word].ilog2() as usize;
        self.0[word] ^= 1 << bit;
        Some(64 * word + bit)
    }
}
