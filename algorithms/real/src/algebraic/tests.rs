use bombelli_engine::{Integer, Name, Random};

use super::*;

fn polynomial(coefficients: &[i64]) -> Dense<Integers> {
    Dense::from_integers(&Integers, coefficients)
}

fn random_number(random: &mut Random, budget: &Budget) -> Algebraic {
    loop {
        let coefficients: Vec<i64> = (0..random.between(1, 3)).map(|_| random.between(-9, 9)).collect();
        let f = polynomial(&[coefficients, vec![random.between(1, 4)]].concat());
        let mut roots = Algebraic::real_roots(&f, budget).unwrap();
        if !roots.is_empty() {
            return roots.swap_remove(random.below(roots.len() as u64) as usize);
        }
    }
}

#[test]
fn the_field_laws_hold() {
    let (budget, mut random) = (&Budget::default(), Random::seeded_by("field"));
    for _ in 0..40 {
        let (a, b) = (random_number(&mut random, budget), random_number(&mut random, budget));
        let difference = a.sub(&b, budget).unwrap();
        assert_eq!(difference.add(&b, budget).unwrap(), a);
        assert_eq!(a.compare(&b, budget).unwrap() as i8, difference.sign());
        if b.sign() != 0 {
            assert_eq!(a.mul(&b, budget).unwrap().mul(&b.reciprocal(budget).unwrap(), budget).unwrap(), a);
        }
        let square = a.mul(&a, budget).unwrap();
        assert_eq!(a.pow(&2.into(), budget).unwrap(), square);
        assert_eq!(square.nth_root(2, budget).unwrap(), a.mul(&i64::from(a.sign()).into(), budget).unwrap());
        assert_eq!(a.nth_root(3, budget).unwrap().pow(&3.into(), budget).unwrap(), a);
        assert_eq!(Algebraic::from_term(&a.to_term(&Name::new("x")), budget).unwrap(), Some(a));
    }
}

#[test]
fn isolation_finds_planted_roots() {
    let (budget, mut random) = (&Budget::default(), Random::seeded_by("planted"));
    for round in 0..150 {
        // Roots come in clusters, at all scales, and on the points where the search subdivides.
        let mut planted: Vec<Rational> = Vec::new();
        for _ in 0..random.between(1, 5) {
            let bits = if round % 2 == 0 { 3 } else { 1 + random.below(90) };
            let centre = Rational::ratio(random.integer(bits), Integer::ONE + random.natural(3));
            let centre = if centre.sign() != 0 && random.below(2) == 0 { centre.recip() } else { centre };
            let gap = Rational::ratio(1, Integer::ONE << random.below(300));
            planted.extend((0..random.between(1, 3)).map(|k| &centre + &gap * Rational::whole(k)));
        }
        planted.retain(|root| root.sign() != 0);
        planted.sort_by(RationalExt::compare);
        planted.dedup();
        let mut factors: Vec<_> = planted.iter().map(|r| Algebraic::from(r.clone()).minimal_polynomial()).collect();
        factors.push(polynomial(&[2, -2, 1]));
        let f = Dense::product(&Integers, &factors, budget).unwrap();
        let found = roots::isolate(&f, budget).unwrap();
        assert_eq!(found.len(), planted.len());
        assert_eq!(roots::count_real_roots(&f.mul(&f, budget).unwrap(), budget), Ok(planted.len()));
        for (root, value) in found.into_iter().zip(&planted) {
            match root {
                Isolated::Exact(found) => assert_eq!(&found, value),
                Isolated::Between(mut bracket) => {
                    bracket.refine(f.coefficients(), 400, budget).unwrap();
                    assert!(bracket.compare_rational(value, || Ok(0)).unwrap().is_eq());
                }
            }
        }
    }
}

#[test]
fn bounds_are_as_tight_as_asked() {
    let budget = &Budget::default();
    let (low, high) = Algebraic::root(&polynomial(&[-2, 0, 1]), 2, budget).unwrap().bounds(500, budget).unwrap();
    assert!((&low * &low).compare(&Rational::whole(2)).is_lt() && (&high * &high).compare(&Rational::whole(2)).is_gt());
    assert!((high - low).compare(&Rational::ratio(1, Integer::ONE << 500)).is_le());
}
