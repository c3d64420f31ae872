//! Each operation against its definition, on homogeneous input and on other, which take different ways.

use bombelli_arith::{Integers, WordField};
use bombelli_engine::{Budget, Random};
use bombelli_polynomial::Polynomial;

use super::multiples;
use crate::tests::{F4, random_form, random_ideal, random_order, random_polynomial, vector};
use crate::{Ground, Ideal, ModuleOrder, Options, Order};

fn check_quotients<R: Ground>(ring: &R, rank: usize, cases: usize) {
    let (mut random, budget, options) = (Random::seeded_by(&rank), &Budget::default(), Options::default());
    let (variables, mut grown) = (3 + rank, 0);
    for case in 0..cases {
        let order = match rank {
            0 => random_order(3, &mut random),
            _ => Order::grevlex(3).on_vectors(rank, ModuleOrder::PositionFirst),
        };
        let mut draw = |degree, terms| match case % 2 {
            0 => random_form(ring, 3, degree, terms, &mut random),
            _ => random_polynomial(ring, 3, degree, terms, &mut random),
        };
        let by = [draw(1 + case as u64 / 2 % 2, 1 + case % 3), draw(1, 2)].map(|f| f.renamed(variables, &[0, 1, 2]));
        let mut generator = |k: usize| {
            let components: Vec<_> = (0..rank.max(1)).map(|_| draw(1 + u64::from(rank == 0), 2)).collect();
            let f = if rank == 0 { components[0].clone() } else { vector(&components) };
            f.mul(&by[k % 2].pow(k as u64, budget).unwrap(), budget).unwrap()
        };
        let ideal = Ideal::new(ring, variables, (0..3).map(&mut generator).collect());
        let of = |generators| Ideal::new(ring, variables, generators);

        // The quotient by f, times f, is the intersection with the multiples of f.
        let quotients = [0, 1].map(|k| ideal.quotient(&by[k..=k], &order, options, budget).unwrap());
        let all = of(multiples(&ideal.shell(&order).whole().members, &by[0], budget).unwrap());
        let product = of(multiples(&quotients[0].members, &by[0], budget).unwrap()).basis(&order, F4, budget);
        assert_eq!(product, ideal.intersect(&[all], &order, F4, budget));
        let both = Ideal::from(&quotients[0]).intersect(&[Ideal::from(&quotients[1])], &order, options, budget);
        assert_eq!(ideal.quotient(&by, &order, options, budget), both);

        for by in [&by[..1], &by] {
            let mut stable = ideal.basis(&order, options, budget).unwrap();
            while let next = Ideal::from(&stable).quotient(by, &order, options, budget).unwrap()
                && next != stable
            {
                (stable, grown) = (next, grown + 1);
            }
            assert_eq!(ideal.saturate(by, &order, options, budget), Ok(stable));
        }
    }
    assert!(grown > cases);
}

#[test]
fn quotients_and_saturations_meet_their_definitions() {
    check_quotients(&Integers, 0, 24);
    check_quotients(&WordField::new(2), 0, 24);
    check_quotients(&WordField::new(101), 2, 12);
}

#[test]
fn an_intersection_lies_between_the_product_and_both_ideals() {
    let (mut random, budget, field) = (Random::seeded_by("meet"), &Budget::default(), WordField::new(7));
    for case in 0..30 {
        let (variables, order) = (2 + case % 2, Order::grevlex(2));
        let ideals = [(); 2].map(|()| random_ideal(&field, variables, 2, &mut random));
        let common = ideals[0].intersect(&ideals[1..], &order, Options::default(), budget).unwrap();
        for ideal in &ideals {
            assert_eq!(ideal.basis(&order, F4, budget).unwrap().contains_all(&common.members, budget), Ok(true));
        }
        for f in ideals[0].generators() {
            assert_eq!(common.contains_all(&multiples(ideals[1].generators(), f, budget).unwrap(), budget), Ok(true));
        }
    }
}

#[test]
fn an_inverse_exists_where_there_is_no_common_zero() {
    let (mut random, budget, mut found) = (Random::seeded_by("invert"), &Budget::default(), 0);
    for case in 0..30 {
        let variables = 1 + case % 2;
        let (ideal, order) = (random_ideal(&Integers, variables, variables, &mut random), Order::lex(variables));
        let (f, basis) =
            (random_polynomial(&Integers, variables, 2, 3, &mut random), ideal.basis(&order, F4, budget).unwrap());
        let inverse = ideal.invert(&f, &order, Options::default(), budget).unwrap();
        assert_eq!(inverse.is_some(), ideal.with([f.clone()]).basis(&order, F4, budget).unwrap().is_unit());
        if let Some(inverse) = inverse {
            let error: Polynomial<_> = &inverse.numerator().mul(&f, budget).unwrap() - inverse.denominator();
            assert_eq!(basis.contains(&error, budget), Ok(true));
            assert_eq!(basis.remainder(&inverse, budget), Ok(inverse));
            found += 1;
        }
    }
    assert!(found > 10);
}
