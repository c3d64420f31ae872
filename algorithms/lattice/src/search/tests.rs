use bombelli_arith::Ring;
use bombelli_engine::Random;
use bombelli_engine::number::RationalExt;

use super::*;
use crate::testing::{dense, diagonal, knapsack, product, scrambled, textbook_hermite, textbook_lll};

fn square(row: &Row) -> Integer {
    Integers.dot(row, row)
}

/// All combinations with factors from -3 to 3, by rising length.
fn small_combinations(basis: &[Row]) -> Vec<Row> {
    let n = basis.len() as u32;
    let factors = |code: i64| (0..n).map(|k| (code / 7i64.pow(k) % 7 - 3).into()).collect();
    let mut all = product(&(0..7i64.pow(n)).map(factors).collect::<Vec<Row>>(), basis);
    all.sort_by_cached_key(square);
    all
}

#[test]
fn searches_agree_with_brute_force() {
    let (budget, random) = (Budget::default(), &mut Random::seeded_by("search"));
    for round in 0..48 {
        // Rows of very different sizes, and near ties that floats cannot tell apart.
        let n = 1 + round % 4;
        let scales: Vec<Integer> = (0..n).map(|_| Integer::ONE << [0, 3, 9, 90][random.below(4) as usize]).collect();
        let mut rows = product(&diagonal(&scales), &dense(n, n + 1, 2, random));
        rows.iter_mut().enumerate().for_each(|(k, row)| row.extend((0..n).map(|j| u8::from(j == k).into())));
        let basis = textbook_lll(rows.clone(), &Rational::ratio(99, 100));
        let (all, rows) = (small_combinations(&basis), scrambled(rows, 20, random));

        let mut independent = Vec::new();
        for vector in &all {
            if independent.len() < n {
                independent.push(vector.clone());
                independent.truncate(textbook_hermite(independent.clone()).len());
            }
        }
        assert_eq!(successive_minima(rows.clone(), &budget), Ok(independent.iter().map(square).collect()));
        assert_eq!(square(&shortest_vector(rows.clone(), &budget).unwrap()), square(&all[1]));

        let doubled = product(&dense(1, n, 1, random), &basis).remove(0);
        let doubled: Row = doubled.into_iter().map(|entry| entry + random.integer(1)).collect();
        let distance = |vector: &Row| square(&vector.iter().zip(&doubled).map(|(v, t)| (v << 1) - t).collect());
        let target: Vec<Rational> = doubled.iter().map(|entry| Rational::ratio(entry.clone(), 2)).collect();
        let closest = closest_vector(rows, &target, &budget).unwrap();
        assert_eq!(Some(distance(&closest)), all.iter().map(distance).min());
        assert_eq!(textbook_hermite([basis.clone(), vec![closest]].concat()), textbook_hermite(basis));
    }
}

#[test]
fn block_reduction_and_split_walks_lose_nothing() {
    let (budget, random, n) = (Budget::default(), &mut Random::seeded_by("blocks"), 39);
    let rows = knapsack(n, 300, random);
    let shortest = shortest_vector(rows.clone(), &budget).unwrap();
    let basis = reduced_basis(rows.clone(), n + 1, &budget).unwrap();
    let mut goal = Shortest { length: square(&basis.rows[0]), vector: basis.rows[0].clone(), admits_zero: false };
    let mut search = Search { basis: &basis, goal: &mut goal, is_pruned: false, nodes_left: u64::MAX, budget: &budget };
    search.run(vec![Integer::ZERO; n + 1], n).unwrap();
    assert!(u64::MAX - search.nodes_left > 4 * FIRST_EFFORT);
    assert_eq!(square(&shortest), goal.length);

    // A long row at a right angle changes none of the other minima.
    let mut minima = successive_minima(rows.clone(), &budget).unwrap();
    assert_eq!(minima[0], goal.length);
    let mut wider: Vec<Row> = rows.into_iter().map(|row| [row, vec![Integer::ZERO]].concat()).collect();
    wider.push((0..n + 2).map(|j| if j > n { 9999 } else { 0 }.into()).collect());
    minima.push((9999 * 9999).into());
    assert_eq!(successive_minima(scrambled(wider, 3, random), &budget), Ok(minima));
}
