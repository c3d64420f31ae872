//! The reduction of a logarithm to the units of a finite field (Menezes, Okamoto and Vanstone, "Reducing elliptic curve
//! logarithms to logarithms in a finite field", 1993).
//!
//! It uses Tate's pairing, as Frey and Rück do, which needs only that the prime order divides `q^k - 1`.

use bombelli_arith::{FiniteField, Flat, Ring, WideField};
use bombelli_engine::{Budget, Error, Integer, Random, Result};

use super::{Solver, generic};
use crate::curve::{Affine, Curve, Point};
use crate::group::Group;

/// The largest `k`. Pairing-friendly curves stay below it, and for others `k` is about as large as the prime.
const MAX_EMBEDDING_DEGREE: u64 = 54;

type Element = <WideField as Ring>::Element;

/// The units of a field.
struct Units(WideField);

impl Group for Units {
    type Member = Element;

    fn identity(&self) -> Element {
        self.0.one()
    }

    fn multiple(&self, n: &Integer, a: &Element, budget: &Budget) -> Result<Element> {
        self.0.checked_pow(a, n, budget)
    }

    fn add_each(&self, members: &mut [Element], addends: &[&Element], budget: &Budget) -> Result<()> {
        budget.spend(members.len() as u64 * self.0.weight(&self.0.one()).pow(2))?;
        members.iter_mut().zip(addends).for_each(|(member, addend)| *member = self.0.mul(member, addend));
        Ok(())
    }
}

pub fn solver<'a, F: Flat>(
    curve: &'a Curve<F>,
    base: Point<F>,
    prime: &'a Integer,
    budget: &'a Budget,
) -> Result<Solver<'a, F>> {
    let (q, mut random) = (curve.field.order(), Random::seeded_by(&base));
    let Some(least) = (1..=MAX_EMBEDDING_DEGREE).find(|&k| q.pow_mod(&k.into(), prime).is_one()) else {
        return Err(Error::domain(format!(
            "the method `mov` does not apply: the subgroup of order {prime} embeds in no extension of degree up to {MAX_EMBEDDING_DEGREE}"
        )));
    };
    // A function of the base is evaluated at a point outside its multiples, so the curve must have more points than those.
    let degree = if q.pow(least) > prime << 2 { least } else { 2 * least };
    let field = curve.field.random_extension(degree as usize, &mut random, budget)?;
    let extended = Curve::new(&field, curve.a.each_ref().map(|c| curve.field.embed(c, &field)));
    let (units, exponent) = (Units(field.clone()), (field.order() - Integer::ONE) / prime);
    let (others, lifted) =
        (extended.clone(), base.as_ref().map(|p| p.each_ref().map(|c| curve.field.embed(c, &field))));
    let pairing = move |p: &Point<F>, at: &Affine<WideField>| {
        let Some(p) = p else { return Ok(field.one()) };
        let value = extended.miller(&p.each_ref().map(|c| curve.field.embed(c, &field)), at, prime, budget)?;
        let value = value.and_then(|[top, bottom]| field.divide(&top, &bottom)).unwrap_or_else(|| field.zero());
        field.checked_pow(&value, &exponent, budget)
    };
    loop {
        let at = others.random_point(&mut random, budget)?;
        let (image, point) = (pairing(&base, &at)?, Some(at.clone()));
        let is_multiple = others.multiple(prime, &point, budget)?.is_none()
            && others.weil_pairing(&lifted, &point, prime, budget)? == units.identity();
        if !is_multiple && image != units.identity() {
            return Ok(Box::new(move |target| generic::log(&units, &image, &pairing(target, &at)?, prime, budget)));
        }
    }
}
