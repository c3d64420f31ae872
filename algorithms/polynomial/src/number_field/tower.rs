//! Adjoins roots one after another, and keeps the result a simple extension of Q (Trager, 1976).
//!
//! A root `b` of an irreducible polynomial over `Q(t)` gives the primitive element `b + s*t` as soon as its norm is
//! square-free. Then `t` is the one common root of two polynomials over the new field.

use bombelli_arith::ring::FieldElement;
use bombelli_arith::{Dense, Field, Integers, NumberField, Ring};
use bombelli_engine::{Budget, Result, sort_by_key};

use super::separating_shift;
use crate::{Coefficients, Polynomial};

/// A number field with some chosen elements.
#[derive(Clone, Debug)]
pub struct Tower {
    /// The field that the roots generate.
    pub field: NumberField,
    /// The roots adjoined so far.
    pub roots: Vec<FieldElement>,
}

impl Default for Tower {
    /// Q, as the field of the root of `t`.
    fn default() -> Self {
        Self { field: NumberField::new(&Dense::monomial(&Integers, 1)), roots: Vec::new() }
    }
}

impl Tower {
    /// Adjoins a root of `f`, which has a positive degree: one of a factor of the least degree.
    pub fn adjoin(&mut self, f: &Dense<NumberField>, budget: &Budget) -> Result<()> {
        self.adjoin_irreducible(&irreducible_factors(f, budget)?[0], &mut [], budget)
    }

    /// The splitting field of a polynomial that is not 0, with its distinct roots.
    pub fn splitting(f: &Dense<Integers>, budget: &Budget) -> Result<Self> {
        let mut tower = Self::default();
        let mut pending = irreducible_factors(&f.reduce(&tower.field), budget)?;
        while !pending.is_empty() {
            tower.adjoin_irreducible(&pending[0].clone(), &mut pending, budget)?;
            let (field, grew) = (&tower.field, pending[0].degree() > 1);
            let linear = Dense::new(field, vec![field.neg(&tower.roots[tower.roots.len() - 1]), field.one()]);
            pending[0] = pending[0].div(&linear, budget)?;
            if grew {
                pending = pending.iter().map(|f| irreducible_factors(f, budget)).collect::<Result<Vec<_>>>()?.concat();
            }
            pending.retain(|f| f.degree() > 0);
            sort_by_key(&mut pending, Dense::degree);
        }
        Ok(tower)
    }

    /// Adjoins a root of a monic irreducible polynomial, and moves `carried` to the new field.
    fn adjoin_irreducible(
        &mut self,
        f: &Dense<NumberField>,
        carried: &mut [Dense<NumberField>],
        budget: &Budget,
    ) -> Result<()> {
        let old = self.field.clone();
        if f.degree() == 1 {
            self.roots.push(old.neg(&f.coefficient(0)));
            return Ok(());
        }
        let (multiple, norm) = separating_shift(f, budget)?;
        let field = NumberField::new(&norm);
        let shift = |field: &NumberField, t: &FieldElement| field.mul(t, &field.integer(&-&multiple));
        // With the new root for x, and the old one as the variable, the shifted polynomial vanishes at the old root.
        let shifted =
            NumberField::written(&Polynomial::from_dense(&f.translated(&shift(&old, &old.root()), budget)?, 1, 0)).0;
        let relation = field.read(&shifted.renamed(2, &[1, 0]), budget)?;
        let linear = relation.gcd(&Polynomial::from_dense(&old.minimal_polynomial().reduce(&field), 1, 0), budget)?;
        let t = field.neg(&linear.to_dense(0, budget)?.coefficient(0));

        let powers = field.powers(&t, old.degree());
        let image = |a: &FieldElement| {
            let numerator = field.dot(old.numerator_in_root(a).reduce(&field).coefficients(), &powers);
            field.mul(&numerator, &field.inverse(&field.integer(a.denominator())))
        };
        self.roots = self.roots.iter().map(image).chain([field.add(&field.root(), &shift(&field, &t))]).collect();
        carried.iter_mut().for_each(|f| *f = f.map(&field, image));
        self.field = field;
        Ok(())
    }
}

/// The distinct monic factors, by rising degree.
fn irreducible_factors(f: &Dense<NumberField>, budget: &Budget) -> Result<Vec<Dense<NumberField>>> {
    Polynomial::from_dense(f, 1, 0)
        .factor(budget)?
        .factors
        .iter()
        .map(|(factor, _)| factor.to_dense(0, budget))
        .collect()
}

#[cfg(test)]
mod tests {
    use bombelli_engine::HashSet;

    use super::*;

    #[test]
    fn splitting_fields_have_the_order_of_the_galois_group() {
        let cases: [(&[i64], usize); 5] = [
            (&[1, -3, 2], 1),
            (&[1, -3, 0, 1], 3),
            (&[-2, 0, 0, 5], 6),
            (&[-2, 0, 0, 0, 1], 8),
            (&[12, 8, 0, 0, 1], 12),
        ];
        for (coefficients, order) in cases {
            let f = Dense::from_integers(&Integers, coefficients);
            let Tower { field, roots } = Tower::splitting(&f, &Budget::default()).unwrap();
            assert!(roots.iter().all(|root| field.is_zero(&f.reduce(&field).evaluate(root))));
            assert_eq!((field.degree(), HashSet::from_iter(roots).len()), (order, f.degree()));
        }
    }
}
