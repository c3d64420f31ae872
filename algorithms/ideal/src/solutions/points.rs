//! The solutions that lie in the ring of constants itself, by back substitution in the lexicographic basis.

use bombelli_engine::{Budget, Integer, Result};
use bombelli_polynomial::Polynomial;

use super::Solutions;
use crate::{Ground, Order, strategy};

impl<R: Ground> Solutions<R> {
    /// The solutions of a system without parameters whose coordinates are constants, in no particular order.
    pub fn points(&self, budget: &Budget) -> Result<Vec<Vec<R::Element>>> {
        if self.count.is_zero() {
            return Ok(Vec::new());
        }
        let variables = self.variables();
        let lex = strategy::from_grevlex(&self.basis.members, &Order::lex(variables), self.options.certify, budget)?;
        let mut points: Vec<Vec<(usize, R::Element)>> = vec![Vec::new()];
        for variable in (0..variables).rev() {
            let members: Vec<_> = lex.iter().filter(|f| f.occurring().first() == Some(&variable)).collect();
            for point in std::mem::take(&mut points) {
                let narrow =
                    |common: Polynomial<R>, f: &&Polynomial<R>| common.gcd(&f.evaluate(&point, budget)?, budget);
                let common = members.iter().try_fold(self.basis.zero.clone(), narrow)?;
                for root in R::roots(&common.to_dense(variable, budget)?, budget)? {
                    points.push([&[(variable, root)], &point[..]].concat());
                }
                budget.reserve((points.len() * variables) as f64 * 64.0, "a list of solutions")?;
            }
        }
        Ok(points.into_iter().map(|point| point.into_iter().map(|(_, value)| value).collect()).collect())
    }

    /// The multiplicity of one of the [`points`](Self::points).
    pub fn multiplicity(&self, point: &[R::Element], budget: &Budget) -> Result<Integer> {
        let (ring, variables) = (self.ring(), self.variables());
        let offset = |(k, value): (usize, &R::Element)| {
            &Polynomial::variable(ring, variables, k) - &Polynomial::constant(ring, variables, value.clone())
        };
        self.count_where(point.iter().enumerate().map(offset).collect(), budget)
    }
}
