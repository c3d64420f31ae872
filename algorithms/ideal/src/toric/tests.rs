use bombelli_engine::Random;

use super::*;
use crate::{Ideal, Options};

/// The basis by the definition: one more variable inverts the product of all, and is eliminated.
fn by_saturation(rows: &[Row], order: &Order, budget: &Budget) -> Vec<Polynomial<Integers>> {
    let n = order.variables();
    let monomial = |exponents: Vec<u64>| Polynomial::monomial(&Integers, &exponents, Integer::ONE);
    let side = |row: &Row, sign: i64| {
        monomial(
            [0].into_iter().chain(row.iter().map(|entry| (sign * entry.to_i64().unwrap()).max(0) as u64)).collect(),
        )
    };
    let mut generators: Vec<_> = rows.iter().map(|row| &side(row, 1) - &side(row, -1)).collect();
    generators.push(&monomial(vec![1; n + 1]) - &monomial(vec![0; n + 1]));
    let basis = Ideal::new(&Integers, n + 1, generators).eliminate(1, order, Options::default(), budget).unwrap();
    basis.members().to_vec()
}

#[test]
fn bases_agree_with_saturation() {
    let (budget, mut random) = (Budget::default(), Random::seeded_by("toric"));
    for round in 0..300 {
        let (n, count) = (2 + random.below(4) as usize, 1 + random.below(4) as usize);
        let mut rows: Vec<Row> = (0..count).map(|_| (0..n).map(|_| random.between(-2, 2).into()).collect()).collect();
        // The lattice is graded in the first few variables, or in all, or in none.
        if let graded @ 2.. = random.below(n as u64 + 1) as usize {
            rows.iter_mut().for_each(|row| row[0] = -row[1..graded].iter().cloned().sum::<Integer>());
        }
        let order = [Order::grevlex, Order::lex, Order::grlex][round % 3](n);
        assert_eq!(lattice_ideal(rows.clone(), &order, &budget), Ok(by_saturation(&rows, &order, &budget)));
    }
}

#[test]
fn a_rational_normal_curve_has_its_quadrics_in_many_variables() {
    let n = 70;
    let second_difference = |k: usize| (0..n).map(move |j: usize| [-2, 1, 0][j.abs_diff(k).min(2)].into()).collect();
    let basis =
        lattice_ideal((1..n - 1).map(second_difference).collect(), &Order::grevlex(n), &Budget::default()).unwrap();
    assert_eq!(basis.len(), (n - 1) * (n - 2) / 2);
    assert!(basis.iter().all(|binomial| binomial.total_degree() == 2));
}
