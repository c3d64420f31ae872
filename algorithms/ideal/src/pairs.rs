//! The critical pairs that a growing basis has left to reduce.
//!
//! Useless pairs are dropped by the criteria of Gebauer and Möller ("On an installation of Buchberger's algorithm",
//! 1988), and the others are selected by their sugar (Giovini, Mora, Niesi, Robbiano and Traverso, "One sugar cube,
//! please", 1991). A new member costs time linear in the members and pairs there are.

use bombelli_engine::{Budget, Result};

use crate::monomial::{Layout, Leads, Monomial};
use crate::parallel;

/// Two members whose S-polynomial must be reduced.
#[derive(Clone, Debug)]
pub struct Pair {
    /// The older one first.
    pub members: [usize; 2],
    pub lcm: Monomial,
    /// The degree that the S-polynomial would have if the input were made homogeneous.
    pub sugar: u64,
    mask: u64,
}

/// The leading monomials of a basis, and its open pairs.
pub struct Pairs<'a> {
    layout: &'a Layout,
    leads: Leads<'a>,
    /// For each member, how far its sugar lies above the degree of its leading monomial.
    surplus: Vec<u64>,
    /// For each member, the last one that it pairs with: the one that retired it.
    last_partner: Vec<usize>,
    open: Vec<Pair>,
}

impl<'a> Pairs<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self { layout, leads: Leads::new(layout, []), surplus: Vec::new(), last_partner: Vec::new(), open: Vec::new() }
    }

    /// The leading monomials. Those that a later one divides are retired.
    pub fn leads(&self) -> &Leads<'a> {
        &self.leads
    }

    pub fn count(&self) -> usize {
        self.open.len()
    }

    /// The least sugar of a pair.
    pub fn least_sugar(&self) -> Option<u64> {
        self.open.iter().map(|pair| pair.sugar).min()
    }

    /// Removes the pairs with this sugar.
    pub fn take_all(&mut self, sugar: u64) -> Vec<Pair> {
        self.open.extract_if(.., |pair| pair.sugar == sugar).collect()
    }

    /// Removes the pair with the least sugar, and among those the least lcm.
    pub fn take_least(&mut self) -> Option<Pair> {
        let order = |a: &Pair, b: &Pair| a.sugar.cmp(&b.sugar).then_with(|| self.layout.compare(&a.lcm, &b.lcm));
        let least = (0..self.open.len()).min_by(|&a, &b| order(&self.open[a], &self.open[b]))?;
        Some(self.open.swap_remove(least))
    }

    /// Adds members by their leading monomials, none of which an earlier one divides. Their sugar is `sugar`, except
    /// in a graded order, where it is best to forget it and take the true degree.
    pub fn extend<'m>(&mut self, leads: impl Iterator<Item = &'m [u64]>, sugar: u64, budget: &Budget) -> Result<()> {
        let (layout, first) = (self.layout, self.leads.count());
        for lead in leads {
            budget.spend(self.leads.search_cost())?;
            for retired in self.leads.retire_multiples(lead) {
                self.last_partner[retired] = self.leads.count();
            }
            self.leads.push(lead);
            self.last_partner.push(usize::MAX);
            self.surplus.push(if layout.order().is_graded() { 0 } else { sugar.saturating_sub(layout.degree(lead)) });
        }
        let (count, added) = (self.leads.count(), self.leads.count() - first);
        let fresh = parallel::try_map(added, 32 * (added * count) as u64, &|k| self.pairs_with(first + k, budget))?;
        self.open.extend(fresh.into_iter().flatten());
        budget.reserve(64.0 * self.open.len() as f64, "the list of critical pairs")?;
        let needed = parallel::try_map(self.open.len().div_ceil(256), (added * self.open.len()) as u64, &|chunk| {
            let pairs = self.open[256 * chunk..].iter().take(256);
            budget.spend((pairs.len() * (added + 2)) as u64)?;
            let is_needed = |pair: &Pair| !(first.max(pair.members[1] + 1)..count).any(|k| self.is_chained(pair, k));
            Ok(pairs.map(is_needed).collect::<Vec<bool>>())
        })?;
        let mut needed = needed.into_iter().flatten();
        self.open.retain(|_| needed.next() == Some(true));
        Ok(())
    }

    /// One pair of `newest` with an older member for each minimal lcm, unless a coprime pair has that lcm.
    fn pairs_with(&self, newest: usize, budget: &Budget) -> Result<Vec<Pair>> {
        let (layout, lead, words) = (self.layout, self.leads.get(newest), self.layout.words());
        // For each minimal lcm, its mask, a member that gives it, and whether one that gives it is coprime.
        let (mut minimal, mut steps): (Vec<(u64, usize, bool)>, _) = (Vec::new(), newest);
        for older in (0..newest).filter(|&older| self.last_partner[older] >= newest) {
            let (other, mask) = (self.leads.get(older), self.leads.mask(older) | self.leads.mask(newest));
            if !layout.share_position(lead, other) {
                continue;
            }
            steps += 8 * words + minimal.len() / 2;
            let below = |&(own, k, _): &(u64, usize, bool)| {
                own & !mask == 0 && layout.divides_lcm(self.leads.get(k), other, lead)
            };
            let above = |&(own, k, _): &(u64, usize, bool)| {
                mask & !own == 0 && layout.divides_lcm(other, self.leads.get(k), lead)
            };
            if let Some(k) = minimal.iter().position(below) {
                minimal[k].2 |= above(&minimal[k]) && layout.are_coprime(other, lead);
                // One that divides many moves to the front.
                minimal.swap(k, k / 2);
            } else {
                minimal.retain(|lcm| !above(lcm));
                minimal.push((mask, older, layout.are_coprime(other, lead)));
            }
        }
        budget.spend(steps as u64)?;
        let pair = |older: usize| {
            let lcm = layout.lcm(self.leads.get(older), lead)?;
            let sugar = layout.degree(&lcm).saturating_add(self.surplus[older].max(self.surplus[newest]));
            Ok(Pair { members: [older, newest], lcm, sugar, mask: self.leads.mask(older) | self.leads.mask(newest) })
        };
        minimal.into_iter().filter(|&(.., is_coprime)| !is_coprime).map(|(_, older, _)| pair(older)).collect()
    }

    /// Whether the pairs of both members with `middle` have smaller lcms that divide this one.
    #[inline]
    fn is_chained(&self, pair: &Pair, middle: usize) -> bool {
        if self.leads.mask(middle) & !pair.mask != 0 {
            return false;
        }
        let (layout, middle) = (self.layout, self.leads.get(middle));
        let [a, b] = pair.members.map(|member| self.leads.get(member));
        layout.divides(middle, &pair.lcm) && !layout.divides_lcm(a, b, middle) && !layout.divides_lcm(b, a, middle)
    }
}
