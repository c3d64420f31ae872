//! Relations among generators against their definitions.

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Random};
use bombelli_polynomial::{Fraction, Polynomial};

use crate::operations::narrowed;
use crate::tests::{BUCHBERGER, F4, combination, random_form, random_polynomial, vector};
use crate::{Ideal, ModuleOrder, Options, Order};

#[test]
fn solutions_of_a_linear_system_differ_by_syzygies() {
    let (mut random, budget, order) = (Random::seeded_by("linear"), &Budget::default(), Order::grevlex(2));
    for case in 0..20 {
        let target = Order::lex(2).on_vectors(3, [ModuleOrder::PositionFirst, ModuleOrder::TermFirst][case % 2]);
        let [generators, factors] =
            [(); 2].map(|()| [(); 3].map(|()| random_polynomial(&Integers, 2, 2, 3, &mut random)));
        let (ideal, zero) =
            (Ideal::new(&Integers, 2, generators.to_vec()), Fraction::from(Polynomial::zero(&Integers, 2)));
        let sum = combination(&factors.clone().map(Fraction::from), &generators, zero.clone());
        let found = ideal.solve_linear(sum.numerator(), &order, &target, F4, budget).unwrap().unwrap();
        assert_eq!(combination(&found.factors, &generators, zero.clone()), sum);
        assert_eq!(ideal.syzygies(&order, &target, BUCHBERGER, budget).as_ref(), Ok(&found.kernel));
        for syzygy in found.kernel.members() {
            let components = [2, 3, 4].map(|position| narrowed(&syzygy.derivative(position), 2, 3).into());
            assert_eq!(combination(&components, &generators, zero.clone()), zero);
        }
        let difference = |k: usize| found.factors[k].add(&Fraction::from(-&factors[k]), budget).unwrap();
        let difference = super::cleared(&[0, 1, 2].map(difference), budget).unwrap();
        assert_eq!(found.kernel.contains(&vector(&difference), budget), Ok(true));
    }
}

#[test]
fn no_minimal_generator_can_be_dropped() {
    let (mut random, budget, order) = (Random::seeded_by("minimal"), &Budget::default(), Order::grevlex(3));
    for case in 0..30 {
        let generator = |k: u64| match case % 2 {
            0 => random_form(&Integers, 3, 2 + k % 3, 2, &mut random),
            _ => random_polynomial(&Integers, 3, 2 + k % 2, 2, &mut random),
        };
        let ideal = Ideal::new(&Integers, 3, (0..8).map(generator).collect());
        let kept = ideal.minimal_generators(&order, [F4, Options::default()][case / 2 % 2], budget).unwrap();
        let without = |skipped: usize| {
            let others = kept.iter().filter(|&&k| k != skipped).map(|&k| ideal.generators()[k].clone());
            Ideal::new(&Integers, 3, others.collect()).basis(&order, F4, budget)
        };
        assert_eq!(without(8), ideal.basis(&order, F4, budget));
        assert!(kept.iter().all(|&k| without(k) != without(8)));
    }
}

#[test]
fn the_annihilator_of_a_square_matrix_holds_its_determinant() {
    let (mut random, budget, order) = (Random::seeded_by("annihilator"), &Budget::default(), Order::grevlex(2));
    let vectors = order.on_vectors(2, ModuleOrder::PositionFirst);
    for _ in 0..10 {
        let rows =
            [(); 2].map(|()| (0..2).map(|_| random_polynomial(&Integers, 2, 2, 3, &mut random)).collect::<Vec<_>>());
        let module = Ideal::new(&Integers, 4, rows.iter().map(|row| vector(row)).collect());
        let found = module.annihilator(&module.shell(&vectors).whole().members, &vectors, &order, F4, budget);
        // For two rows it is the determinant over the gcd of the entries.
        let gcd = rows.iter().flatten().fold(rows[0][0].clone(), |gcd, f| gcd.gcd(f, budget).unwrap());
        let expected = Polynomial::determinant(&rows, budget).unwrap().div_known(&gcd, budget).unwrap();
        assert_eq!(found, Ideal::new(&Integers, 2, vec![expected]).basis(&order, F4, budget));
    }
}
