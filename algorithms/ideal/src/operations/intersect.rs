//! The intersection of I and J is what `t*I + (1 - t)*J` holds free of t (Cox, Little and O'Shea, "Ideals, Varieties,
//! and Algorithms", 4.3). The variable t has degree 0, so homogeneous ideals are done degree by degree.

use bombelli_engine::Result;
use bombelli_polynomial::Polynomial;

use super::{multiples, narrowed, widened};
use crate::f4::Task;
use crate::strategy::{self, Context};
use crate::{Basis, Ground, Order, parallel};

impl<R: Ground> Basis<R> {
    pub(crate) fn meet(&self, other: &Self, cx: Context) -> Result<Self> {
        for (small, large) in [(self, other), (other, self)] {
            if large.contains_all(&small.members, cx.budget)? {
                return Ok(small.clone());
            }
        }
        if let ([f], [g], true) = (&self.members[..], &other.members[..], self.order.positions().is_empty()) {
            return self.generated(&[f.lcm(g, cx.budget)?], cx);
        }
        let (ring, variables) = (self.zero.ring(), self.zero.variables() + 1);
        let (t, one) = (Polynomial::variable(ring, variables, 0), Polynomial::one(ring, variables));
        let lifted = |basis: &Self| basis.members.iter().map(|f| widened(f, 0, 1)).collect::<Vec<_>>();
        let mut generators = multiples(&lifted(self), &t, cx.budget)?;
        generators.extend(multiples(&lifted(other), &(&one - &t), cx.budget)?);
        let order = Order::lex(1).weightless().then(&self.order);
        let task = Task { eliminated: 1, direct: self.is_homogeneous() && other.is_homogeneous(), ..Task::new(&order) };
        let members = strategy::basis_for(&generators, task, cx.options, cx.budget)?;
        Ok(self.with_members(members.iter().map(|f| narrowed(f, 0, 1)).collect()))
    }

    /// The intersection of any number of `bases` in this ring, in a balanced tree.
    pub(crate) fn intersection(&self, mut bases: Vec<Self>, cx: Context) -> Result<Self> {
        while bases.len() > 1 {
            bases = parallel::try_map(bases.len().div_ceil(2), u64::MAX, &|k| match bases.get(2 * k + 1) {
                Some(next) => bases[2 * k].meet(next, cx),
                None => Ok(bases[2 * k].clone()),
            })?;
        }
        Ok(bases.pop().unwrap_or_else(|| self.whole()))
    }
}
