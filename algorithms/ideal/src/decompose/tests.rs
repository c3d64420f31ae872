//! Decompositions against their definitions, against each other, and on ideals built from known primes.

use bombelli_arith::{Integers, WordField};
use bombelli_engine::{Budget, Random};
use bombelli_polynomial::Polynomial;

use super::localization::contraction;
use super::{Component, PrimaryMethod, Variety, section};
use crate::operations::multiples;
use crate::strategy::Context;
use crate::tests::{random_form, random_polynomial};
use crate::{Basis, Ground, Ideal, Options, Order};

const METHODS: [Option<PrimaryMethod>; 3] =
    [None, Some(PrimaryMethod::GianniTragerZacharias), Some(PrimaryMethod::ShimoyamaYokoyama)];

/// Checks every method, and returns the number of embedded components.
fn check<R: Ground>(ideal: &Ideal<R>, order: &Order) -> usize {
    let cx @ Context { options, budget } = Context { options: Options::default(), budget: &Budget::default() };
    let (basis, minimal) = (ideal.standard(order, cx).unwrap(), ideal.minimal_primes(order, options, budget).unwrap());
    assert_eq!(basis.intersection(minimal.clone(), cx), ideal.radical(order, options, budget), "{ideal:?}");
    let associated = METHODS.map(|method| {
        let components = ideal.primary_decomposition(method, order, options, budget).unwrap();
        let without = |skipped: usize| {
            let others = components.iter().enumerate().filter(|&(k, _)| k != skipped);
            basis.intersection(others.map(|(_, component)| component.primary.clone()).collect(), cx).unwrap()
        };
        assert_eq!(without(components.len()), basis, "{ideal:?}");
        for (k, Component { primary, prime }) in components.iter().enumerate() {
            assert_ne!(without(k), basis);
            assert_eq!(Ideal::from(primary).minimal_primes(order, options, budget), Ok(vec![prime.clone()]));
            let dependent = Variety::new(prime.clone(), budget).unwrap().unwrap().dependent_variables(budget).unwrap();
            assert_eq!(contraction(primary, &dependent, cx).as_ref(), Ok(primary));
        }
        components.into_iter().map(|component| component.prime).collect::<Vec<_>>()
    });
    assert!(associated.iter().all(|primes| *primes == associated[0]));
    assert!(minimal.iter().all(|prime| associated[0].contains(prime)));
    associated[0].len() - minimal.len()
}

fn check_sparse<R: Ground>(ring: &R, parameters: usize, cases: usize) {
    let (mut random, variables) = (Random::seeded_by(&(ring.characteristic(), parameters)), 3 + parameters);
    let case = |case: usize| {
        let generator = |k: usize| match case % 3 {
            0 => random_form(ring, variables, 3, 1 + case / 3 % 2, &mut random),
            1 => random_form(ring, variables, 2 + k as u64 % 2, 2, &mut random),
            _ => random_polynomial(ring, variables, 3, 2, &mut random),
        };
        check(&Ideal::new(ring, variables, (0..3).map(generator).collect()), &Order::grevlex(3))
    };
    assert!((0..cases).map(case).sum::<usize>() > 0);
}

#[test]
fn components_are_primary_irredundant_and_meet_in_the_ideal() {
    check_sparse(&Integers, 0, 30);
    check_sparse(&WordField::new(2), 0, 30);
    check_sparse(&WordField::new(3), 1, 15);
    check_sparse(&Integers, 1, 12);
}

/// The graph of a random polynomial map.
fn random_prime<R: Ground>(ring: &R, dimension: usize, random: &mut Random, cx: Context) -> Basis<R> {
    let mut variables: Vec<usize> = (0..3).collect();
    variables.rotate_left(random.below(3) as usize);
    let equation = |&k: &usize| {
        let value = random_polynomial(ring, 3, 2, 4, random);
        let values: Vec<_> = variables[dimension..].iter().map(|&k| (k, ring.one())).collect();
        &Polynomial::variable(ring, 3, k) - &value.evaluate(&values, cx.budget).unwrap()
    };
    Ideal::new(ring, 3, variables[dimension..].iter().map(equation).collect()).standard(&Order::grevlex(3), cx).unwrap()
}

fn check_planted<R: Ground>(ring: &R) {
    let cx @ Context { options, budget } = Context { options: Options::default(), budget: &Budget::default() };
    let mut random = Random::seeded_by("planted");
    for dimensions in [[1, 1], [0, 0], [1, 0], [2, 1], [1, 1], [1, 1]] {
        let [a, b] = dimensions.map(|dimension| random_prime(ring, dimension, &mut random, cx));
        let products = a.members.iter().flat_map(|f| multiples(&b.members, f, budget).unwrap());
        let union = a.meet(&b, cx).unwrap();
        for ideal in [Ideal::new(ring, 3, products.collect()), Ideal::from(&union)] {
            let primes = ideal.minimal_primes(&a.order, options, budget).unwrap();
            assert_eq!(primes.len(), if union == a { 1 } else { 2 });
            assert!(primes.contains(&a) && (union == a || primes.contains(&b)));
        }
        let shows_prime =
            |basis: &Basis<R>| section::shows_prime(&Variety::new(basis.clone(), budget)?.unwrap(), false, cx);
        assert!(union == a || shows_prime(&union) == Ok(false));
        let singular = Ideal::from(&union).singular_locus(&a.order, options, budget);
        assert!(union == a || singular == Ideal::from(&a).with(b.members).radical(&a.order, options, budget));
    }
}

#[test]
fn planted_primes_are_found() {
    check_planted(&Integers);
    check_planted(&WordField::new(5));
    check_planted(&WordField::new(32003));
}

#[test]
fn sections_show_that_generic_complete_intersections_are_prime() {
    let cx = Context { options: Options::default(), budget: &Budget::default() };
    let mut random = Random::seeded_by("sections");
    let ideal = Ideal::new(&Integers, 5, (0..3).map(|_| random_polynomial(&Integers, 5, 2, 30, &mut random)).collect());
    let variety = Variety::new(ideal.standard(&Order::grevlex(5), cx).unwrap(), cx.budget).unwrap().unwrap();
    assert_eq!(section::shows_prime(&variety, false, cx), Ok(true));
}

#[test]
fn inseparable_ideals_are_decomposed() {
    let (field, budget, options) = (WordField::new(2), &Budget::default(), Options::default());
    let polynomial = |terms: &[[u64; 4]]| {
        Polynomial::sum(&field, 4, &terms.iter().map(|m| Polynomial::monomial(&field, m, 1)).collect::<Vec<_>>())
    };
    let [x, y] = [[2, 0, 0, 0], [0, 2, 0, 0]];
    // With the square roots of s and t the quotient is a field that no element generates.
    let roots = Ideal::new(&field, 4, vec![polynomial(&[x, [0, 0, 1, 0]]), polynomial(&[y, [0, 0, 0, 1]])]);
    let order = Order::grevlex(2);
    assert_eq!(roots.minimal_primes(&order, options, budget), Ok(vec![roots.basis(&order, options, budget).unwrap()]));
    // The square root of s*t^2 is t times that of s.
    let tied = Ideal::new(&field, 4, vec![polynomial(&[x, [0, 0, 1, 0]]), polynomial(&[y, [0, 0, 1, 2]])]);
    for order in [order, Order::grevlex(4)] {
        let expected = tied.with([polynomial(&[[1, 0, 0, 1], [0, 1, 0, 0]])]).basis(&order, options, budget);
        assert_eq!(tied.radical(&order, options, budget), expected);
    }
}

/// The minors of the Jacobian matrix are too many here.
#[test]
fn matrices_of_rank_one_are_singular_only_at_zero() {
    let (budget, order) = (&Budget::default(), Order::grevlex(9));
    let product =
        |a, b| Polynomial::variable(&Integers, 9, a).mul(&Polynomial::variable(&Integers, 9, b), budget).unwrap();
    let pairs = [(0, 1), (0, 2), (1, 2)];
    let minors = pairs
        .iter()
        .flat_map(|&(i, j)| pairs.map(|(k, l)| &product(3 * i + k, 3 * j + l) - &product(3 * i + l, 3 * j + k)));
    let locus = Ideal::new(&Integers, 9, minors.collect()).singular_locus(&order, Options::default(), budget).unwrap();
    assert_eq!(locus.members, (0..9).rev().map(|k| Polynomial::variable(&Integers, 9, k)).collect::<Vec<_>>());
}
