use bombelli_engine::{Integer, Random};

use super::*;
use crate::hermite_form;
use crate::rows::max_bits;
use crate::testing::{dense, diagonal, is_reduced, knapsack, product, scrambled, textbook_lll};

fn inputs() -> Vec<Vec<Row>> {
    let random = &mut Random::seeded_by("reduction");
    let steep: Vec<Integer> = (0..9).map(|k| random.natural(1 + k * 37 % 9 * 150) + Integer::ONE).collect();
    let gentle: Vec<Integer> = (0..20).map(|k| Integer::from(19).pow(20 - k)).collect();
    vec![
        Vec::new(),
        vec![Row::new(); 3],
        dense(4, 3, 0, random),
        dense(1, 3, 70, random),
        dense(60, 3, 90, random),
        dense(12, 12, 200, random),
        knapsack(2, 5000, random),
        knapsack(7, 1500, random),
        knapsack(30, 100, random),
        [20, 300, 900, 3].iter().flat_map(|&bits| dense(1, 4, bits, random)).collect(),
        [dense(2, 4, 5, random), dense(2, 4, 6000, random)].concat(),
        product(&dense(12, 5, 40, random), &dense(5, 8, 100, random)),
        scrambled(diagonal(&steep), 60, random),
        scrambled(diagonal(&gentle), 9, random),
    ]
}

#[test]
fn the_result_is_a_reduced_basis_of_the_same_lattice() {
    let (budget, huge) = (Budget::default(), Integer::from(10).pow(40));
    for delta in [Rational::ratio(26, 100), Rational::ratio(99, 100), Rational::ratio(&huge - Integer::ONE, huge)] {
        for rows in inputs() {
            let (basis, transform) = lll_with_transform(&rows, &delta, &budget).unwrap();
            assert!(is_reduced(&basis, &delta));
            assert_eq!(hermite_form(&basis, &budget), hermite_form(&rows, &budget));
            assert!(basis.is_empty() || product(&transform, &rows) == basis);
            assert_eq!(lll(rows, &delta, &budget), Ok(basis));
        }
    }
}

#[test]
fn dependent_rows_get_a_short_transform() {
    let rows = dense(40, 3, 6, &mut Random::seeded_by("relations"));
    let (_, transform) = lll_with_transform(&rows, &Rational::ratio(99, 100), &Budget::default()).unwrap();
    assert!(max_bits(&transform) < 8);
}

#[test]
fn the_second_stage_needs_no_first() {
    let (budget, delta) = (Budget::default(), Rational::ratio(9, 10));
    for rows in inputs().into_iter().filter(|rows| max_bits(rows) < 1000) {
        let basis = ReducedBasis::new(rows.clone(), rows.first().map_or(0, Vec::len), &delta, &budget).unwrap().rows;
        assert!(is_reduced(&basis, &delta));
        assert_eq!(hermite_form(&basis, &budget), hermite_form(&rows, &budget));
    }
}

#[test]
fn the_precision_rises_on_the_worst_reduced_bases() {
    // Each coefficient is -1/2 and each Gram–Schmidt vector is as short as Lovász's condition allows.
    let (budget, delta, n) = (Budget::default(), Rational::ratio(3, 4), 48);
    let length = |j: u64| Integer::from(3).pow(j) << (2 * (n - j));
    let entry = |k: u64, j: u64| if j < k { -(length(j) >> 1) } else { length(j) * Integer::from(u8::from(j == k)) };
    let rows: Vec<Row> = (0..n).map(|k| (0..n).map(|j| entry(k, j)).collect()).collect();
    let basis = ReducedBasis::new(rows.clone(), n as usize, &delta, &budget).unwrap();
    assert!(basis.rows == rows && basis.precision > 128);
    assert!(basis.projections.iter().flat_map(|row| &row.mu).all(|mu| (basis.float(mu) + 0.5).abs() < 1e-15));
}

#[test]
fn a_hidden_short_vector_comes_first_as_in_exact_arithmetic() {
    let (budget, delta, random) = (Budget::default(), Rational::ratio(99, 100), &mut Random::seeded_by("hidden"));
    for n in 2..6 {
        let rows = scrambled([dense(1, n, 5, random), dense(n - 1, n, 40, random)].concat(), 20, random);
        let magnitudes = |basis: Vec<Row>| basis[0].iter().map(Integer::abs).collect::<Row>();
        assert_eq!(magnitudes(lll(rows.clone(), &delta, &budget).unwrap()), magnitudes(textbook_lll(rows, &delta)));
    }
}

#[test]
fn shortening_balances_a_knapsack_lattice() {
    let (budget, rows) = (Budget::default(), knapsack(8, 800, &mut Random::seeded_by("shorten")));
    let short = shorten(rows.clone(), &budget).unwrap();
    assert!((95..105).contains(&max_bits(&short)));
    assert_eq!(hermite_form(&short, &budget), hermite_form(&rows, &budget));
}
