//! Each fast algorithm against Buchberger's, and each result against its defining law.

use bombelli_arith::{Dense, Flat, Integers, NumberField, WideField, WordField};
use bombelli_engine::{Budget, Integer, Random};
use bombelli_polynomial::{Builder, Fraction, Polynomial};

use crate::f4::Task;
use crate::operations::widened;
use crate::quotient::staircase::power;
use crate::{Basis, Ground, Ideal, Method, ModuleOrder, Options, Order, divide, hilbert, modular, quotient};

pub const BUCHBERGER: Options = Options { method: Some(Method::Buchberger), certify: false };
pub const F4: Options = Options { method: Some(Method::F4), certify: false };
const PROVED_F4: Options = Options { certify: true, ..F4 };
/// A random system is skipped if the oracle needs more steps than this.
const ORACLE_STEPS: u64 = 1 << 22;

pub fn random_polynomial<R: Ground>(
    ring: &R,
    variables: usize,
    degree: u64,
    terms: usize,
    random: &mut Random,
) -> Polynomial<R> {
    let mut builder = Builder::new(ring, variables);
    for _ in 0..terms {
        let mut exponents = vec![0; variables];
        (0..random.below(degree + 2).min(degree)).for_each(|_| exponents[random.below(variables as u64) as usize] += 1);
        let [a, b] = [(); 2].map(|()| ring.integer(&random.between(-9, 9).into()));
        builder.push(&exponents, ring.adjoined().map_or(a.clone(), |root| ring.add(&a, &ring.mul(&b, &root))));
    }
    builder.finish()
}

pub fn random_ideal<R: Ground>(ring: &R, variables: usize, count: usize, random: &mut Random) -> Ideal<R> {
    let generator = |_| random_polynomial(ring, variables, 2 + random.below(2), 2 + random.below(4) as usize, random);
    Ideal::new(ring, variables, (0..count).map(generator).collect())
}

/// A homogeneous polynomial.
pub fn random_form<R: Ground>(
    ring: &R,
    variables: usize,
    degree: u64,
    terms: usize,
    random: &mut Random,
) -> Polynomial<R> {
    let mut builder = Builder::new(ring, variables);
    for _ in 0..terms {
        let mut exponents = vec![0; variables];
        (0..degree).for_each(|_| exponents[random.below(variables as u64) as usize] += 1);
        builder.push(&exponents, ring.integer(&random.between(-3, 3).into()));
    }
    builder.finish()
}

/// The vector with these components, in the variables that they have and then one for each of them.
pub fn vector<R: Ground>(components: &[Polynomial<R>]) -> Polynomial<R> {
    let (variables, rank) = (components[0].variables(), components.len());
    let placed = |(f, k)| widened(f, variables, rank).shifted_up(&power(variables + rank, variables + k, 1)).unwrap();
    Polynomial::sum(components[0].ring(), variables + rank, &components.iter().zip(0..).map(placed).collect::<Vec<_>>())
}

pub fn random_order(variables: usize, random: &mut Random) -> Order {
    match random.below(5) {
        0 => Order::lex(variables),
        1 => Order::grlex(variables),
        2 => Order::grevlex(variables),
        3 => Order::grevlex(1).then(&Order::grevlex(variables - 1)),
        _ => loop {
            let rows = (0..variables).map(|_| (0..variables).map(|_| random.between(-1, 4).into()).collect());
            if let Ok(order) = Order::of_matrix(&rows.collect::<Vec<_>>(), variables, &Budget::default()) {
                return order;
            }
        },
    }
}

/// Compares every way to a basis with the oracle, and says whether that gave an answer.
fn agrees_with_oracle<R: Ground>(ideal: &Ideal<R>, order: &Order) -> bool {
    let budget = Budget::default();
    let oracle = budget.attempt(ORACLE_STEPS, |budget| ideal.basis(order, BUCHBERGER, budget)).unwrap();
    let Some(expected) = oracle else { return false };
    for options in [F4, PROVED_F4] {
        assert_eq!(ideal.basis(order, options, &budget).as_ref(), Ok(&expected), "{ideal:?} {options:?}");
    }
    assert!(ideal.generators().iter().all(|f| expected.contains(f, &budget) == Ok(true)));
    true
}

fn check_bases<R: Ground>(ring: &R, parameters: usize, cases: usize) {
    let mut random = Random::seeded_by(&(ring.characteristic(), parameters));
    let case = |_: &usize| {
        let variables = 2 + random.below(3 - parameters as u64) as usize;
        let ideal = random_ideal(ring, variables + parameters, variables - random.below(2) as usize, &mut random);
        agrees_with_oracle(&ideal, &random_order(variables, &mut random))
    };
    assert!((0..cases).filter(case).count() > cases / 2);
}

#[test]
fn f4_agrees_with_buchberger_over_finite_fields() {
    for p in [2, 3, 32003, (1 << 31) - 1, (1 << 32) - 5, u64::MAX - 58] {
        check_bases(&WordField::new(p), 0, 60);
    }
    check_bases(&WideField::prime(&((Integer::ONE << 127) - Integer::ONE)), 0, 20);
    check_bases(&Flat::extended(&Dense::from_integers(&WordField::new(2), &[1, 1, 0, 1])), 0, 20);
}

#[test]
fn f4_agrees_with_buchberger_in_characteristic_zero() {
    check_bases(&Integers, 0, 100);
    check_bases(&NumberField::new(&Dense::from_integers(&Integers, &[1, 1, 2])), 0, 15);
}

#[test]
fn f4_agrees_with_buchberger_with_parameters() {
    check_bases(&Integers, 1, 20);
    check_bases(&WordField::new(101), 1, 20);
}

#[test]
fn f4_agrees_with_buchberger_on_modules() {
    let (mut random, budget) = (Random::seeded_by("modules"), Budget::default());
    let case = |k: &usize| {
        let order =
            random_order(2, &mut random).on_vectors(2, [ModuleOrder::PositionFirst, ModuleOrder::TermFirst][k % 2]);
        let mut component = |position| {
            let f = random_polynomial(&Integers, 2, 2, 3, &mut random).renamed(4, &[0, 1]);
            f.mul(&Polynomial::variable(&Integers, 4, position), &budget).unwrap()
        };
        agrees_with_oracle(&Ideal::new(&Integers, 4, (0..3).map(|_| &component(2) + &component(3)).collect()), &order)
    };
    assert!((0..30).filter(case).count() > 15);
}

#[test]
fn elimination_keeps_the_components_of_vectors_apart() {
    let (budget, order) = (Budget::default(), Order::grevlex(1).on_vectors(2, ModuleOrder::PositionFirst));
    let term = |exponents: &[u64]| Polynomial::monomial(&Integers, exponents, Integer::ONE);
    // The vectors (x, y) and (y, x) have no combination that is free of x. With (1, 0), they have (0, y).
    let swapped = vec![&term(&[1, 0, 1, 0]) + &term(&[0, 1, 0, 1]), &term(&[0, 1, 1, 0]) + &term(&[1, 0, 0, 1])];
    let module = Ideal::new(&Integers, 4, swapped);
    for options in [BUCHBERGER, F4] {
        assert_eq!(module.eliminate(1, &order, options, &budget).unwrap().members, []);
        let larger = module.with([term(&[0, 0, 1, 0])]).eliminate(1, &order, options, &budget).unwrap();
        assert_eq!(larger.members, [term(&[1, 0, 1]), term(&[0, 1, 0])]);
    }
}

/// Large enough for random combinations of rows to take over, in fields of every size.
#[test]
fn sampling_rows_loses_no_member() {
    let (mut random, budget, order) = (Random::seeded_by("sampling"), Budget::default(), Order::grevlex(8));
    for p in [2, 5, 32003, (1 << 61) - 1] {
        let field = WordField::new(p);
        let ideal = Ideal::new(&field, 8, (0..8).map(|_| random_polynomial(&field, 8, 2, 150, &mut random)).collect());
        let spent = |options| (budget.spent(), ideal.basis(&order, options, &budget).unwrap(), budget.spent());
        let (sampled, exact) = (spent(F4), spent(PROVED_F4));
        assert_eq!(sampled.1, exact.1);
        assert!(p < 100 || sampled.2 - sampled.0 < exact.2 - exact.0);
    }
}

#[test]
fn changes_of_order_agree_with_buchberger() {
    let (mut random, budget, grevlex) = (Random::seeded_by("conversion"), Budget::default(), Order::grevlex(3));
    let mut counts = [0, 0];
    for case in 0..120 {
        let (ideal, target) = (random_ideal(&Integers, 3, 2 + case % 2, &mut random), random_order(3, &mut random));
        let oracle = budget.attempt(ORACLE_STEPS, |budget| ideal.basis(&target, BUCHBERGER, budget)).unwrap();
        let (Some(expected), basis) = (oracle, ideal.basis(&grevlex, F4, &budget).unwrap()) else { continue };
        let Some(dimension) = basis.dimension(&budget).unwrap().filter(|_| !basis.members.is_empty()) else { continue };
        let series = hilbert::numerator(basis.leading_monomials(&budget).unwrap(), &budget).unwrap();
        let homogeneous: Vec<_> = basis.members.iter().map(|f| modular::homogenized(f, &grevlex).unwrap()).collect();
        let order = target.homogenized();
        for certify in [false, true] {
            let task = Task { series: Some(&series), dehomogenize: true, certify, ..Task::new(&order) };
            let driven = Integers::f4(&homogeneous, task, &budget).unwrap();
            assert_eq!(driven.iter().map(|f| f.restricted(&[0, 1, 2])).collect::<Vec<_>>(), expected.members);
        }
        if dimension == 0 {
            assert_eq!(quotient::fglm::convert(&basis.members, &grevlex, &target, 0, &budget), Ok(expected.members));
        }
        counts[dimension.min(1)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 15), "{counts:?}");
}

#[test]
fn unlucky_primes_are_dropped() {
    let (budget, order) = (Budget::default(), Order::grevlex(2));
    let [x, y] = [0, 1].map(|k| Polynomial::variable(&Integers, 2, k));
    let primes = modular::primes_for("unlucky");
    // The prime that records the trace, the witness, and the first and a later one that replay it.
    for position in [0, 1, 2, 3] {
        let p = Integer::from(primes.clone().nth(position).unwrap().modulus());
        let one = Polynomial::one(&Integers, 2);
        for generators in [vec![&(&x + &y) + &one, &x + &y.scaled(&(&p + Integer::ONE))], vec![&x + &y.scaled(&p)]] {
            let Basis { members, .. } =
                Ideal::new(&Integers, 2, generators.clone()).basis(&order, BUCHBERGER, &budget).unwrap();
            assert_eq!(modular::basis(&generators, Task::new(&order), &mut primes.clone(), &budget), Ok(members));
        }
    }
}

pub fn combination(
    factors: &[Fraction<Integers>],
    polynomials: &[Polynomial<Integers>],
    start: Fraction<Integers>,
) -> Fraction<Integers> {
    let budget = Budget::default();
    let add = |sum: Fraction<_>, (c, f): (&Fraction<_>, &Polynomial<_>)| {
        sum.add(&c.mul(&f.clone().into(), &budget)?, &budget)
    };
    factors.iter().zip(polynomials).try_fold(start, add).unwrap()
}

#[test]
fn quotients_and_cofactors_add_up() {
    let (mut random, budget) = (Random::seeded_by("division"), Budget::default());
    for case in 0..40 {
        let (variables, order) = (2 + case % 2, random_order(2, &mut random));
        let mut divisors = random_ideal(&Integers, variables, 2, &mut random).generators().to_vec();
        divisors.retain(|g| !g.is_zero());
        let f = random_polynomial(&Integers, variables, 4, 5, &mut random);
        let division = divide(&f, &divisors, &order, &budget).unwrap();
        assert_eq!(combination(&division.quotients, &divisors, division.remainder), f.into());

        let ideal = Ideal::new(&Integers, variables, divisors.clone());
        for member in ideal.basis(&order, F4, &budget).unwrap().members {
            for options in [BUCHBERGER, F4] {
                let cofactors = ideal.lift(&member, &order, options, &budget).unwrap().unwrap();
                assert_eq!(combination(&cofactors, &divisors, (&member - &member).into()), member.clone().into());
            }
        }
    }
}

#[test]
fn squaring_and_division_give_one_normal_form() {
    let (mut random, budget) = (Random::seeded_by("squaring"), Budget::default());
    for case in 0..20 {
        let variables = 2 + case % 2;
        let basis = random_ideal(&Integers, variables, 2, &mut random).basis(&Order::grevlex(2), F4, &budget).unwrap();
        let f = random_polynomial(&Integers, variables, 9, 3, &mut random);
        assert_eq!(basis.by_squaring(&f, &budget), basis.remainder(&f.into(), &budget));
    }
}

#[test]
fn high_powers_are_reduced_by_squaring() {
    let (budget, field, order) = (Budget::default(), WordField::new(101), Order::grevlex(2));
    let term = |a, b| Polynomial::monomial(&field, &[a, b], 1);
    let ideal = Ideal::new(&field, 2, vec![&term(1 << 40, 0) - &term(0, 1), &term(3, 0) - &term(0, 0)]);
    let expected = [&term(1, 0) - &term(0, 1), &term(0, 3) - &term(0, 0)];
    assert_eq!(ideal.basis(&order, Options::default(), &budget).unwrap().members, expected);
}

/// Minors have a fine grading, which splits each step into many matrices.
#[test]
fn split_matrices_lose_no_member() {
    let (budget, order) = (Budget::default(), Order::grevlex(16));
    let product =
        |a, b| Polynomial::variable(&Integers, 16, a).mul(&Polynomial::variable(&Integers, 16, b), &budget).unwrap();
    let adjacent_minors = [0, 1, 2, 4, 5, 6, 8, 9, 10].map(|k| &product(k, k + 5) - &product(k + 1, k + 4));
    let ideal = Ideal::new(&Integers, 16, adjacent_minors.into());
    assert_eq!(ideal.basis(&order, F4, &budget), ideal.basis(&order, BUCHBERGER, &budget));
}

#[test]
fn the_hilbert_series_counts_standard_monomials() {
    let (mut random, budget) = (Random::seeded_by("hilbert"), Budget::default());
    for _ in 0..50 {
        let mut monomials: Vec<Vec<u64>> = (0..6).map(|_| (0..3).map(|_| random.below(5)).collect()).collect();
        monomials.extend([vec![6, 0, 0], vec![0, 6, 0], vec![0, 0, 6]]);
        let is_standard = |m: &[u64; 3]| !monomials.iter().any(|g| g.iter().zip(m).all(|(a, b)| a <= b));
        let count = (0..216).map(|k| [k % 6, k / 6 % 6, k / 36]).filter(is_standard).count();
        let numerator = hilbert::numerator(monomials.iter().map(|m| m[..].into()).collect(), &budget).unwrap();
        assert_eq!(hilbert::length(&numerator, 3, &budget), Ok(Some(count.into())));
    }
}

#[test]
fn steps_do_not_depend_on_threads() {
    let mut random = Random::seeded_by("threads");
    let ideal = Ideal::new(&Integers, 5, (0..5).map(|_| random_polynomial(&Integers, 5, 2, 12, &mut random)).collect());
    let [one, three] = [1, 3].map(|threads| {
        let (pool, budget) = (rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap(), Budget::default());
        (pool.install(|| ideal.basis(&Order::lex(5), F4, &budget)), budget.spent())
    });
    assert_eq!(one, three);
}
