//! Leading monomials, searched for divisors through their masks.

use super::Layout;

/// A list of monomials, of which some may be retired.
#[derive(Clone, Debug)]
pub struct Leads<'a> {
    layout: &'a Layout,
    monomials: Vec<u64>,
    masks: Vec<u64>,
    /// The mask and the index of each that is not retired, rising by index.
    active: Vec<(u64, usize)>,
}

impl<'a> Leads<'a> {
    pub fn new<'m>(layout: &'a Layout, monomials: impl IntoIterator<Item = &'m [u64]>) -> Self {
        let mut leads = Self { layout, monomials: Vec::new(), masks: Vec::new(), active: Vec::new() };
        monomials.into_iter().for_each(|monomial| leads.push(monomial));
        leads
    }

    pub fn push(&mut self, monomial: &[u64]) {
        let mask = self.layout.mask(monomial);
        self.active.push((mask, self.masks.len()));
        self.masks.push(mask);
        self.monomials.extend_from_slice(monomial);
    }

    /// Retires the multiples of `monomial`, and returns them.
    pub fn retire_multiples(&mut self, monomial: &[u64]) -> Vec<usize> {
        let (layout, monomials, mask) = (self.layout, &self.monomials, self.layout.mask(monomial));
        let is_multiple = |&mut (other, index): &mut (u64, usize)| {
            mask & !other == 0 && layout.divides(monomial, &monomials[index * layout.words()..])
        };
        self.active.extract_if(.., is_multiple).map(|(_, index)| index).collect()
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
        self.active.iter().map(|&(_, index)| index)
    }

    /// Those that are not retired and divide `monomial`, the oldest first.
    #[inline]
    pub fn divisors(&self, monomial: &[u64]) -> impl DoubleEndedIterator<Item = usize> {
        let lacking = !self.layout.mask(monomial);
        let candidates = self.active.iter().filter(move |(mask, _)| mask & lacking == 0);
        candidates.map(|&(_, index)| index).filter(move |&index| self.layout.divides(self.get(index), monomial))
    }

    /// The steps that one search for divisors costs.
    pub fn search_cost(&self) -> u64 {
        (self.active.len() / 2 + 2 * self.layout.order().variables()) as u64 + 16
    }
}
