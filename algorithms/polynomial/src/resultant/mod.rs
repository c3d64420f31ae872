//! Resultants, discriminants and subresultants.

pub(crate) mod ducos;

use bombelli_engine::{Budget, Result};

use crate::{Coefficients, Polynomial};

impl<R: Coefficients> Polynomial<R> {
    /// The resultant in `variable`, with Sylvester's sign. It is 0 if either polynomial is.
    pub fn resultant(&self, other: &Self, variable: usize, budget: &Budget) -> Result<Self> {
        match (self.degree(variable), other.degree(variable)) {
            _ if self.is_zero() || other.is_zero() => Ok(Self::zero(self.ring(), self.variables())),
            (0, n) => self.pow(n, budget),
            (m, 0) => other.pow(m, budget),
            _ => Ok(ducos::subresultants(self, other, variable, budget)?.swap_remove(0)),
        }
    }

    /// `(-1)^(n(n-1)/2) res(f, f')/lc(f)` in `variable`, with `f'` taken at degree `n - 1`. It is 0 for degree 0.
    pub fn discriminant(&self, variable: usize, budget: &Budget) -> Result<Self> {
        let (n, derivative, leading) = (self.degree(variable), self.derivative(variable), self.leading_in(variable));
        if derivative.is_zero() {
            return Ok(derivative);
        }
        let resultant = self.resultant(&derivative, variable, budget)?;
        let quotient = match n - 1 - derivative.degree(variable) {
            0 => resultant.div_known(&leading, budget)?,
            lost => resultant.mul(&leading.pow(lost - 1, budget)?, budget)?,
        };
        Ok(if n % 4 >= 2 { -&quotient } else { quotient })
    }

    /// The subresultants `S_0`, `S_1`, ... in `variable`, below the smaller degree.
    pub fn subresultants(&self, other: &Self, variable: usize, budget: &Budget) -> Result<Vec<Self>> {
        ducos::subresultants(self, other, variable, budget)
    }
}
