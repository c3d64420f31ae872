//! The fast representation against the textbook one, on systems with known solutions.

use bombelli_arith::{Dense, Flat, Integers, WordField};
use bombelli_engine::{Budget, Integer, Random};
use bombelli_polynomial::Polynomial;

use super::{Solutions, textbook};
use crate::tests::{random_ideal, random_polynomial};
use crate::{Ground, Ideal, Options};

/// Three generators in three variables, with squares among them, so that some solutions are multiple.
fn random_system<R: Ground>(ring: &R, random: &mut Random, budget: &Budget) -> Option<Solutions<R>> {
    let mut generator = |_| {
        let [a, b] = [2, 1].map(|degree| random_polynomial(ring, 3, degree, 4, random));
        if random.below(2) == 0 { a } else { b.mul(&b, budget).unwrap() }
    };
    Solutions::new(Ideal::new(ring, 3, (0..3).map(&mut generator).collect()), 3, Options::default(), budget).ok()
}

fn check_representations<R: Ground>(ring: &R) {
    let (mut random, budget, mut multiple) = (Random::seeded_by("rur"), Budget::default(), 0);
    for _ in 0..40 {
        let Some(solutions) = random_system(ring, &mut random, &budget) else { continue };
        let simple = solutions.simple(&budget).unwrap();
        assert_eq!(textbook::radical(&solutions.basis, Options::PROVED, &budget).as_ref(), Ok(&simple.basis));
        assert_eq!(solutions.distinct(&budget).as_ref(), Ok(&simple.count));
        let rur = solutions.rur(&budget).unwrap();
        assert_eq!(textbook::rur(&simple, &rur.form, &budget), Ok(Some(rur)));
        let proved = Solutions { options: Options::PROVED, ..solutions.clone() }.rur(&budget).unwrap();
        assert_eq!(textbook::rur(&simple, &proved.form, &budget), Ok(Some(proved)));
        multiple += usize::from(simple.count < solutions.count);
    }
    assert!(multiple > 10);
}

#[test]
fn representations_agree_with_elimination() {
    check_representations(&Integers);
    check_representations(&WordField::new(101));
}

/// No form over F_2 separates these points, and not every functional over F_2 sees a form that does.
#[test]
fn a_small_extension_separates_its_points() {
    let (field, budget) = (Flat::extended(&Dense::from_integers(&WordField::new(2), &[1, 1, 1])), Budget::default());
    let generators = [0, 1].map(|k| Polynomial::from_dense(&Dense::from_integers(&field, &[0, 1, 1]), 2, k));
    let solutions = Solutions::new(Ideal::new(&field, 2, generators.into()), 2, Options::default(), &budget).unwrap();
    assert_eq!(solutions.rur(&budget).unwrap().minimal.degree(0), 4);
}

#[test]
fn coordinates_are_roots_of_their_polynomials() {
    let (mut random, budget) = (Random::seeded_by("coordinates"), Budget::default());
    for _ in 0..30 {
        let Some(solutions) = random_system(&Integers, &mut random, &budget) else { continue };
        let solved = Solutions { options: Options::PROVED, ..solutions.clone() }.parametrization(&budget).unwrap();
        for (orbit, multiplicity) in solved.orbits.iter().zip(solutions.multiplicities(&solved, &budget).unwrap()) {
            let minimal = solved.minimal_polynomials(orbit, &budget).unwrap();
            assert!(minimal.iter().all(|f| orbit.degree() % f.degree() == 0));
            let form = solved.rur.linear_form(3);
            let horner = |sum: Polynomial<_>, c: &Integer| {
                &sum.mul(&form, &budget).unwrap() + &Polynomial::constant(&Integers, 3, c.clone())
            };
            let condition = orbit.coefficients().iter().rev().fold(solutions.basis.zero.clone(), horner);
            assert_eq!(
                solutions.count_where(vec![condition], &budget),
                Ok(multiplicity * Integer::from(orbit.degree()))
            );
        }
    }
}

#[test]
fn points_in_a_small_field_are_those_that_a_search_finds() {
    let (mut random, budget, field, mut found) = (Random::seeded_by("points"), Budget::default(), WordField::new(3), 0);
    for _ in 0..400 {
        let ideal = random_ideal(&field, 3, 3, &mut random);
        let Ok(solutions) = Solutions::new(ideal.clone(), 3, Options::default(), &budget) else { continue };
        let solves = |point: &Vec<u64>| {
            let values: Vec<(usize, u64)> = point.iter().copied().enumerate().collect();
            ideal.generators().iter().all(|f| f.evaluate(&values, &budget).unwrap().is_zero())
        };
        let mut points = solutions.points(&budget).unwrap();
        points.sort();
        assert_eq!(points, (0..27).map(|k| vec![k / 9, k / 3 % 3, k % 3]).filter(solves).collect::<Vec<_>>());
        let total: Integer = points.iter().map(|point| solutions.multiplicity(point, &budget).unwrap()).sum();
        assert!(Integer::from(points.len()) <= total && total <= solutions.count);
        found += points.len();
    }
    assert!(found > 20);
}
