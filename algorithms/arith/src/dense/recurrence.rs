//! The shortest linear recurrence of a sequence (Massey, "Shift-register synthesis and BCH decoding", 1969), in O(n²).

use bombelli_engine::{Budget, Result};

use super::Dense;
use crate::Field;

/// The Berlekamp–Massey algorithm, fed one member at a time.
#[derive(Clone, Debug)]
pub struct Recurrence<F: Field> {
    field: F,
    members: Vec<F::Element>,
    /// The monic characteristic polynomial of the shortest recurrence so far.
    current: Vec<F::Element>,
    /// The one before the last change of length, and the inverse of the error that ended it.
    previous: (Vec<F::Element>, F::Element),
}

impl<F: Field> Recurrence<F> {
    /// The recurrence of the empty sequence.
    pub fn new(field: &F) -> Self {
        Self {
            field: field.clone(),
            members: Vec::new(),
            current: vec![field.one()],
            previous: (Vec::new(), field.one()),
        }
    }

    /// Appends a member.
    pub fn push(&mut self, member: F::Element, budget: &Budget) -> Result<()> {
        let (field, n, length) = (&self.field, self.members.len(), self.current.len() - 1);
        budget.spend((2 * length as u64 + 8) * field.weight(&member).pow(2))?;
        self.members.push(member);
        let error = field.dot(&self.current, &self.members[n - length..]);
        if field.is_zero(&error) {
            return Ok(());
        }
        let factor = field.neg(&field.mul(&error, &self.previous.1));
        if let Some(shift) = (2 * length).checked_sub(n + 1) {
            field.add_scaled(&mut self.current[shift..], &self.previous.0, &factor);
        } else {
            let mut longer = [&vec![field.zero(); n + 1 - 2 * length][..], &self.current].concat();
            field.add_scaled(&mut longer, &self.previous.0, &factor);
            self.previous = (std::mem::replace(&mut self.current, longer), field.checked_inverse(&error, budget)?);
        }
        Ok(())
    }

    /// The members so far.
    pub fn members(&self) -> &[F::Element] {
        &self.members
    }

    /// How many members the recurrence predicted beyond those that determine it.
    pub fn confirmations(&self) -> usize {
        self.members.len().saturating_sub(2 * (self.current.len() - 1))
    }

    /// The monic characteristic polynomial.
    pub fn polynomial(&self) -> Dense<F> {
        Dense::new(&self.field, self.current.clone())
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;
    use crate::dense::Points;
    use crate::{FiniteField, Ring, WordField};

    #[test]
    fn power_sums_reveal_their_bases() {
        let (field, budget, mut random) = (WordField::new(101), Budget::default(), Random::seeded_by("recurrence"));
        for count in 0..40 {
            let (bases, mut recurrence) = (field.powers(&2, count), Recurrence::new(&field));
            let mut terms: Vec<u64> = bases.iter().map(|_| field.random_unit(&mut random)).collect();
            (0..2 * count + 3)
                .for_each(|_| recurrence.push(field.sum_and_advance(&mut terms, &bases), &budget).unwrap());
            assert_eq!(recurrence.polynomial(), *Points::new(&field, &bases, &budget).unwrap().product());
            assert_eq!(recurrence.confirmations(), 3);
        }
    }
}
