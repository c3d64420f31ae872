//! Whether a curve is supersingular, with proof (Sutherland, "Identifying supersingular elliptic curves", 2012).
//!
//! One random point exposes nearly every ordinary curve. For the rest, three paths of 2-isogenies over the field of
//! `p²` elements are followed: from an ordinary curve one of them descends its volcano, and ends within `log p + 2`
//! steps. That takes O(log p) square roots.

use bombelli_arith::prime::jacobi;
use bombelli_arith::{Dense, Flat, Integers, Ring};
use bombelli_engine::{Budget, Integer, Random, Result, parallel};

use crate::cm::rational_discriminant;
use crate::curve::{Curve, twisting_element};
use crate::group::Group;
use crate::scalar::Scalar;
use crate::subfield::{minimal_polynomial, with_prime_field};

impl<F: Flat> Curve<F> {
    pub fn is_supersingular(&self, budget: &Budget) -> Result<bool> {
        let (p, j) = (self.field.characteristic(), self.scalar(&self.j_invariant(budget)?));
        if p <= 3.into() {
            return Ok(j.is_zero());
        } else if j.is_zero() || (&j - 1728).is_zero() {
            let units = Integer::from(if j.is_zero() { 3 } else { 4 });
            return Ok(!(p % units).is_one());
        } else if let Some(discriminant) = rational_discriminant(&self.field, &j.value) {
            return Ok(jacobi(&discriminant, &p) < 0);
        }
        let minimal = minimal_polynomial(&self.field, &j.value, budget)?;
        Ok(minimal.degree() <= 2 && with_prime_field!(p, field => is_supersingular_root(field, &minimal, budget))?)
    }
}

/// The test for a root of a polynomial of degree 1 or 2 that is neither 0 nor 1728.
fn is_supersingular_root<F: Flat>(base: &F, minimal: &Dense<Integers>, budget: &Budget) -> Result<bool> {
    let (p, minimal) = (base.order(), minimal.reduce(base));
    let [constant, linear] = [0, 1].map(|k| Scalar::new(base, minimal.coefficient(k)));
    let (square, j) = match minimal.degree() {
        1 => (Scalar::new(base, twisting_element(base, budget)?), [-constant, Scalar::integer(base, 0)]),
        _ => (&linear * &linear - constant * 4, [-linear / 2, Scalar::integer(base, 1) / 2]),
    };
    let field = F::extended(&Dense::new(base, vec![base.neg(&square.value), base.zero(), base.one()]));
    let curve = Curve::with_j_invariant(&field, &field.padded(&j.each_ref().map(|c| F::limbs(&c.value)).concat()));

    // A supersingular one has the group (Z/(p + 1))² or (Z/(p - 1))².
    let point = Some(curve.random_point(&mut Random::seeded_by(&minimal), budget)?);
    let image = curve.multiple(&p, &point, budget)?;
    let abscissas = match image == point || image == curve.negate(&point) {
        true => curve.two_torsion_polynomial().roots(budget)?,
        false => return Ok(false),
    };
    if abscissas.len() < 3 {
        return Ok(false);
    }
    // The depth of a volcano is the number of twos in a conductor. That is at most 2p/√3, and for a curve over the prime
    // field it is a product of two numbers up to 2√p that share at most one 2.
    let depth = if minimal.degree() == 1 { p.bits() / 2 + 3 } else { p.bits() };
    let is_endless = |k: usize| {
        let gap = |other: usize| {
            let gap = field.sub(&abscissas[(k + other) % 3], &abscissas[k]);
            [&gap[..gap.len() / 2], &gap[gap.len() / 2..]].map(|limbs| Scalar::new(base, F::from_limbs(limbs)))
        };
        Quadratic { base, square: &square, budget }.has_path(gap(1), gap(2), depth + 2)
    };
    Ok(!parallel::try_map(0..3, true, is_endless)?.contains(&false))
}

/// `u + v*w`.
type Pair<'a, F> = [Scalar<'a, F>; 2];

/// The field with `w² = square` adjoined. Its square roots come from those of the base, where `p - 1` has few twos
/// although `p + 1` often has hundreds.
struct Quadratic<'a, F: Flat> {
    base: &'a F,
    square: &'a Scalar<'a, F>,
    budget: &'a Budget,
}

impl<'a, F: Flat> Quadratic<'a, F> {
    /// Whether the path that starts by dividing `y² = x(x - a)(x - b)` by `(0, 0)` goes on for so many steps.
    fn has_path(&self, mut a: Pair<'a, F>, mut b: Pair<'a, F>, length: u64) -> Result<bool> {
        for _ in 0..length {
            let product = [&a[0] * &b[0] + &a[1] * &b[1] * self.square, &a[0] * &b[1] + &a[1] * &b[0]];
            let Some(root) = self.root(&product)? else { return Ok(false) };
            // The quotient has the abscissas 0, which leads back, and ±2*root - a - b. One of those is moved to 0.
            (a, b) = ([0, 1].map(|k| &a[k] + &b[k] + &root[k] * 2), root.map(|c| c * 4));
        }
        Ok(true)
    }

    fn root(&self, [u, v]: &Pair<'a, F>) -> Result<Option<Pair<'a, F>>> {
        let Some(norm) = self.base_root(u * u - v * v * self.square)? else { return Ok(None) };
        for half in [(u + &norm) / 2, (u - &norm) / 2] {
            if let Some(first) = self.base_root(half)?.filter(|first| !first.is_zero()) {
                return Ok(Some([first.clone(), v / (first * 2)]));
            }
        }
        Ok(self.base_root(u / self.square)?.map(|second| [v.clone(), second]))
    }

    fn base_root(&self, a: Scalar<'a, F>) -> Result<Option<Scalar<'a, F>>> {
        Ok(self.base.square_root(&a.value, self.budget)?.map(|root| Scalar::new(self.base, root)))
    }
}

#[cfg(test)]
mod tests {
    use bombelli_arith::WordField;

    use super::*;
    use crate::CountMethod;
    use crate::testing::{extension, random_curve};

    fn check<F: Flat>(field: &F, random: &mut Random) -> bool {
        let (budget, curve) = (&Budget::default(), random_curve(field, random));
        let count = curve.count(Some(CountMethod::Generic), budget).unwrap();
        let expected = ((count - Integer::ONE) % field.characteristic()).is_zero();
        assert_eq!(curve.is_supersingular(budget), Ok(expected), "{curve:?}");
        expected
    }

    #[test]
    fn supersingular_curves_are_those_whose_trace_the_characteristic_divides() {
        let random = &mut Random::seeded_by("supersingular");
        for p in [2, 3, 5, 7, 13, 37, 47, 73] {
            let (prime, square) = (WordField::new(p), extension(p, 2));
            assert!((0..250).filter(|_| check(&prime, random) | check(&square, random)).count() > 0);
        }
    }
}
