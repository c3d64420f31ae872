//! Where a finite field has too few points to evaluate at, a larger field that holds it.

use bombelli_arith::{FiniteField, Flat, Ring, WideField, WordField, ZechField};
use bombelli_engine::{Budget, HashMap, Random, Result};

use crate::{Coefficients, Polynomial};

/// Tables have no fast product of polynomials, so they are not for higher degrees in the main variable than this.
const TABLE_DEGREE: u64 = 1000;
/// A field is mapped into a table element by element, so it must have no more than this many.
const MAPPED_ORDER: u64 = 1 << 10;

/// The degree of the extension to evaluate in, so that about `draws` random choices are all likely to be good. Each
/// failed round asks for a larger field, so no algorithm fails for ever.
pub fn extension_degree<F: FiniteField>(field: &F, draws: f64, round: u32) -> usize {
    ((draws.log2() + 3.0 + 2.0 * f64::from(round)) / field.order().log2()).ceil().max(1.0) as usize
}

/// The field in which to work.
pub enum Enlarged<F: Ring> {
    Itself,
    Table(Embedding<F, ZechField>),
    Wide(Embedding<F, WideField>),
}

impl<F: Flat + Coefficients> Enlarged<F> {
    /// An extension of this degree, for polynomials like `f`.
    pub fn new(f: &Polynomial<F>, degree: usize, random: &mut Random, budget: &Budget) -> Result<Self> {
        let base = f.ring();
        let order = base.order().to_u64().filter(|&order| order <= MAPPED_ORDER && f.degree(0) <= TABLE_DEGREE);
        let fits = order.and_then(|order| order.checked_pow(degree as u32)).is_some_and(|q| q <= ZechField::MAX_ORDER);
        if fits && (degree > 1 || base.adjoined().is_some()) {
            return in_table(base, degree, budget).map(Self::Table);
        }
        if degree == 1 {
            return Ok(Self::Itself);
        }
        let field = base.random_extension(degree, random, budget)?;
        let (own, wide, other) = (base.clone(), field.clone(), base.clone());
        let (up, down) = (Box::new(move |c: &_| own.embed(c, &wide)), Box::new(move |c: &_| other.project(c)));
        Ok(Self::Wide(Embedding { base: base.clone(), field, up, down }))
    }
}

type Map<A, B> = Box<dyn Fn(&<A as Ring>::Element) -> B>;

/// The field `F` inside the field `E`.
pub struct Embedding<F: Ring, E: Ring> {
    pub base: F,
    pub field: E,
    up: Map<F, E::Element>,
    down: Map<E, Option<F::Element>>,
}

impl<F: Ring, E: Ring> Embedding<F, E> {
    pub fn embed(&self, f: &Polynomial<F>) -> Polynomial<E> {
        f.map(&self.field, &self.up)
    }

    /// The polynomial over the smaller field, if all its coefficients lie there.
    pub fn project(&self, f: &Polynomial<E>) -> Option<Polynomial<F>> {
        Some(f.with_coefficients(&self.base, f.coefficients().iter().map(&self.down).collect::<Option<_>>()?))
    }
}

fn in_table<F: Flat + Coefficients>(base: &F, degree: usize, budget: &Budget) -> Result<Embedding<F, ZechField>> {
    let prime = WordField::new(base.characteristic().to_u64().expect("the field is small"));
    let own_degree = base.coordinates(&base.one()).len();
    let field = ZechField::new(&prime, own_degree * degree, budget)?;
    let roots = base.adjoined().zip(base.defining_polynomial()).map(|(root, minimal)| {
        let (minimal, order) = (minimal.reduce(&field), prime.modulus().pow(own_degree as u32) as u32);
        (root, field.units_of_subfield(order).find(|a| minimal.evaluate(a) == 0).unwrap_or(0))
    });
    // Horner's rule on every string of digits lists the elements, each with its image.
    let (root, image) = roots.unwrap_or((base.zero(), 0));
    let mut pairs = vec![(base.zero(), 0)];
    for _ in 0..own_degree {
        let shifted = pairs.iter().map(|(a, b)| (base.mul(a, &root), field.mul(b, &image)));
        let digits = (0..prime.modulus()).map(|digit| (base.integer(&digit.into()), field.integer(&digit.into())));
        let field = &field;
        let append =
            |(a, b): (F::Element, u32)| digits.clone().map(move |(c, d)| (base.add(&a, &c), field.add(&b, &d)));
        pairs = shifted.flat_map(append).collect();
    }
    budget.spend(100 * pairs.len() as u64)?;
    let down: HashMap<u32, F::Element> = pairs.iter().map(|(a, b)| (*b, a.clone())).collect();
    let up: HashMap<F::Element, u32> = pairs.into_iter().collect();
    let (up, down) = (Box::new(move |c: &_| up[c]), Box::new(move |c: &_| down.get(c).cloned()));
    Ok(Embedding { base: base.clone(), field, up, down })
}

#[cfg(test)]
mod tests {
    use bombelli_arith::Dense;

    use super::*;
    use crate::testing::random_over;

    #[test]
    fn a_field_keeps_its_arithmetic_in_a_table() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("enlarge"));
        for (p, minimal, degree) in [(2, &[1, 1, 0, 1][..], 3), (3, &[1, 0, 1], 1), (5, &[0, 1], 2), (7, &[3, 1], 2)] {
            let base = WordField::extended(&Dense::from_integers(&WordField::new(p), minimal));
            let table = in_table(&base, degree, &budget).unwrap();
            let [f, g] = [(); 2].map(|()| random_over(&base, 2, 3, 9, &mut random));
            let product = crate::multiply::in_finite_field(&table.embed(&f), &table.embed(&g), &budget).unwrap();
            assert_eq!(table.project(&product), f.mul(&g, &budget).ok());
        }
    }
}
