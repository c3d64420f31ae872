//! Leading monomials, searched for divisors through their masks.

use super::Layout;

/// So many masks are tested at once.
const RUN: usize = 32;

/// A list of monomials, of which some may be retired.
#[derive(Clone, Debug)]
pub struct Leads<'a> {
    layout: &'a Layout,
    monomials: Vec<u64>,
    masks: Vec<u64>,
    /// Those that are not retired, rising, and their masks side by side.
    active: Vec<usize>,
    active_masks: Vec<u64>,
}

impl<'a> Leads<'a> {
    pub fn new<'m>(layout: &'a Layout, monomials: impl IntoIterator<Item = &'m [u64]>) -> Self {
        let mut leads =
            Self { layout, monomials: Vec::new(), masks: Vec::new(), active: Vec::new(), active_masks: Vec::new() };
        monomials.into_iter().for_each(|monomial| leads.push(monomial));
        leads
    }

    pub fn push(&mut self, monomial: &[u64]) {
        let mask = self.layout.mask(monomial);
        self.active.push(self.masks.len());
        self.active_masks.push(mask);
        self.masks.push(mask);
        self.monomials.extend_from_slice(monomial);
    }

    /// Retires the multiples of `monomial`, and returns them.
    pub fn retire_multiples(&mut self, monomial: &[u64]) -> Vec<usize> {
        let (layout, monomials, mask) = (self.layout, &self.monomials, self.layout.mask(monomial));
        let is_multiple = |&mut index: &mut usize| {
            mask & !self.masks[index] == 0 && layout.divides(monomial, &monomials[index * layout.words()..])
        };
        let retired: Vec<usize> = self.active.extract_if(.., is_multiple).collect();
        if !retired.is_empty() {
            self.active_masks = self.active.iter().map(|&index| self.masks[index]).collect();
        }
        retired
    }

    /// How many there are, retired ones included.
    pub fn count(&self) -> usize {
        self.masks.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u64] {
        &self.monomials[index * self.layout.words()..][..self.layout.words()]
    }

    #[inline]
    pub fn mask(&self, index: usize) -> u64 {
        self.masks[index]
    }

    /// Those that are not retired.
    pub fn active(&self) -> impl ExactSizeIterator<Item = usize> {
        self.active.iter().copied()
    }

    /// The first that is not retired and divides `monomial`.
    pub fn divisor(&self, monomial: &[u64]) -> Option<usize> {
        let lacking = !self.layout.mask(monomial);
        let fits = |mask: &u64| mask & lacking == 0;
        for (masks, indices) in self.active_masks.chunks(RUN).zip(self.active.chunks(RUN)) {
            // The top bit of `(x - 1) & !x` is set only for 0. This has no branch, so it runs on vectors.
            let zeros = masks.iter().map(|mask| mask & lacking).fold(0, |zeros, x| zeros | (x.wrapping_sub(1) & !x));
            if zeros >> 63 == 0 {
                continue;
            }
            let mut candidates = masks.iter().zip(indices).filter(|(mask, _)| fits(mask)).map(|(_, &index)| index);
            if let Some(index) = candidates.find(|&index| self.layout.divides(self.get(index), monomial)) {
                return Some(index);
            }
        }
        None
    }

    /// The steps that one search for divisors costs.
    pub fn search_cost(&self) -> u64 {
        (self.active.len() / 2 + 2 * self.layout.order().variables()) as u64 + 16
    }
}
