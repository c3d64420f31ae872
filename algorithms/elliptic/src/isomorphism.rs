//! Whether two curves are isomorphic over their field, in any characteristic.
//!
//! An isomorphism is `x = u²x' + r`, `y = u³y' + su²x' + t` (Silverman, "The Arithmetic of Elliptic Curves", table
//! 3.1). Each of `u`, `r`, `s` and `t` in turn is a common root of a few polynomials of degree at most 12.

use bombelli_arith::Dense;
use bombelli_engine::{Budget, Result};

use crate::curve::Curve;
use crate::ground::Ground;
use crate::scalar::Scalar;

impl<F: Ground> Curve<F> {
    pub fn is_isomorphic(&self, other: &Self, budget: &Budget) -> Result<bool> {
        let ([a1, a2, a3, a4, a6], [b2, b4, b6, b8]) = (&self.coefficients(), &self.b_invariants());
        let integer = |n| Scalar::integer(&self.field, n);
        let ratio = |own: Scalar<F>, other: Scalar<F>, weight| self.polynomial([-own, other]).inflated(weight);
        let ([c4, c6], [d4, d6]) = (self.c_invariants(), other.c_invariants());
        let scalings = [ratio(c4, d4, 4), ratio(c6, d6, 6), ratio(self.discriminant(), other.discriminant(), 12)];
        for u in &self.common_roots(&scalings, budget)? {
            let scaled = other.a.iter().zip([1, 2, 3, 4, 6]).map(|(a, weight)| (self.scalar(a) * u.pow(weight)).value);
            let target = Self::new(&self.field, scaled.collect::<Vec<_>>().try_into().expect("there are five"));
            let ([e1, e2, e3, e4, e6], [f2, f4, f6, f8]) = (&target.coefficients(), &target.b_invariants());
            let shifts = [
                self.polynomial([b2 - f2, integer(12)]),
                self.polynomial([b4 - f4, b2.clone(), integer(6)]),
                self.polynomial([b6 - f6, b4 * 2, b2.clone(), integer(4)]),
                self.polynomial([b8 - f8, b6 * 3, b4 * 3, b2.clone(), integer(3)]),
            ];
            for r in &self.common_roots(&shifts, budget)? {
                let shears = [
                    self.polynomial([a1 - e1, integer(2)]),
                    self.polynomial([e2 - a2 - r * 3, a1.clone(), integer(1)]),
                ];
                for s in &self.common_roots(&shears, budget)? {
                    let height = &(a3 + r * a1);
                    let lifts = [
                        self.polynomial([height - e3, integer(2)]),
                        self.polynomial([e4 - a4 + s * height - r * (a2 * 2 + r * 3), a1 + s * 2]),
                        self.polynomial([e6 - a6 - r * (a4 + r * (a2 + r)), height.clone(), integer(1)]),
                    ];
                    if !self.common_roots(&lifts, budget)?.is_empty() {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }

    /// The roots in the field that all equations have. Not all of them are 0.
    fn common_roots(&self, equations: &[Dense<F>], budget: &Budget) -> Result<Vec<Scalar<'_, F>>> {
        let gcd = equations.iter().try_fold(Dense::zero(&self.field), |gcd, f| gcd.gcd(f, budget))?;
        let roots = match gcd.degree() {
            0 => Vec::new(),
            1 => vec![self.field.neg(&gcd.coefficient(0))],
            _ => F::roots(&gcd, budget)?,
        };
        Ok(roots.iter().map(|root| self.scalar(root)).collect())
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;
    use crate::testing::{extension, random_curve};

    #[test]
    fn the_classes_are_as_many_as_they_are_known_to_be() {
        let (budget, random) = (&Budget::default(), &mut Random::seeded_by("classes"));
        // Schoof, "Nonsingular plane cubic curves over finite fields", 5.7: 2q + 3 + (-4/q) + 2(-3/q).
        for (p, degree, count) in [(2, 1, 5), (2, 2, 13), (3, 1, 8), (3, 2, 22), (7, 1, 18)] {
            let (field, mut classes) = (extension(p, degree), Vec::<Curve<_>>::new());
            for _ in 0..if p.pow(degree as u32) > 3 { 600 } else { 100 } {
                let curve = random_curve(&field, random);
                if !classes.iter().any(|known| known.is_isomorphic(&curve, budget).unwrap()) {
                    classes.push(curve);
                }
            }
            assert_eq!(classes.len(), count, "over {p}^{degree}");
        }
    }
}
