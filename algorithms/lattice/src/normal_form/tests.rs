use bombelli_arith::{Integers, Matrix};
use bombelli_engine::{Budget, Integer, Random};

use super::minor::{BAREISS_SIZE, bareiss};
use super::*;
use crate::rows::Row;
use crate::testing::{dense, diagonal, product, scrambled, textbook_hermite};

/// Chains of invariant factors: cyclic, with small primes, and with long factors that repeat.
fn chains(n: usize, random: &mut Random) -> Vec<Vec<Integer>> {
    let long = random.natural(90) + Integer::ONE;
    let chain = |step: &dyn Fn(usize) -> Integer| (0..n).map(|k| (0..=k).map(step).product()).collect();
    vec![
        chain(&|_| Integer::ONE),
        chain(&|k| if k + 1 == n { long.clone() } else { Integer::ONE }),
        chain(&|k| if k + 2 >= n { long.clone() } else { Integer::ONE }),
        chain(&|k| if k + 2 == n { long.clone() } else { [1, 1, 2, 1, 3][k % 5].into() }),
        chain(&|k| if k == n / 2 { long.clone() } else { Integer::ONE }),
        chain(&|_| 6.into()),
    ]
}

/// A matrix with these invariant factors.
fn disguised(chain: &[Integer], random: &mut Random) -> Vec<Row> {
    let columns = Matrix::new(&Integers, chain.len(), scrambled(diagonal(chain), 2, random)).transposed();
    scrambled(columns.into_rows(), 2, random)
}

#[test]
fn determinants_agree_with_elimination() {
    let (budget, random) = (Budget::default(), &mut Random::seeded_by("determinant"));
    for n in [0, 1, 2, BAREISS_SIZE, BAREISS_SIZE + 1, 20] {
        let mut matrices: Vec<Vec<Row>> = [0, 1, 30, 300].map(|bits| dense(n, n, bits, random)).into();
        matrices.extend(chains(n, random).iter().map(|chain| disguised(chain, random)));
        matrices.extend((n > 1).then(|| product(&dense(n, n - 1, 9, random), &dense(n - 1, n, 70, random))));
        for rows in matrices {
            let expected = bareiss(&rows, &vec![Integer::ZERO; n], &budget).unwrap().map_or(Integer::ZERO, |(d, _)| d);
            assert_eq!(determinant(&rows, &budget), Ok(expected));
        }
    }
}

#[test]
fn hermite_forms_agree_with_the_textbook() {
    let (budget, random) = (Budget::default(), &mut Random::seeded_by("hermite"));
    for round in 0..150 {
        let [height, rank, width] = [(); 3].map(|()| 1 + random.below(13) as usize);
        let chain = chains(rank, random).swap_remove(round % 6);
        let square = disguised(&chain, random);
        let tall = product(&dense(height, rank, 1 + round as u64 % 3, random), &square);
        for rows in [product(&tall, &dense(rank, width, 1, random)), tall, square] {
            assert_eq!(hermite_form(&rows, &budget), Ok(textbook_hermite(rows)));
        }
    }
}

#[test]
fn invariant_factors_are_recovered() {
    let (budget, random) = (Budget::default(), &mut Random::seeded_by("smith"));
    for n in [0, 1, 2, 5, BAREISS_SIZE + 1, 20] {
        for chain in chains(n, random) {
            let mut rows = disguised(&chain, random);
            assert_eq!(invariant_factors(rows.clone(), &budget).as_ref(), Ok(&chain));
            rows.extend(rows.first().cloned());
            rows.iter_mut().for_each(|row| row.extend_from_within(..2.min(n)));
            assert_eq!(invariant_factors(rows, &budget), Ok(chain));
        }
    }
}
