//! The classical modular polynomial of a prime level `l`, modulo any number.
//!
//! Its roots are `j(q^l)` and the `l` values `j(q^(1/l))`, whose power sums are read off the powers of `j` (Cox, "Primes
//! of the Form x² + ny²", 11.C). That takes `l` products of length `l²`, and `l²/2` of length `l`.

use bombelli_arith::dense::Multiplier;
use bombelli_arith::{Dense, Field};
use bombelli_engine::{Budget, Result};

use super::modular_forms;

/// The coefficient of each power of `X`, as a polynomial in `Y`, in a ring in which the numbers below `level` are units.
pub fn classical<F: Field>(ring: &F, level: usize, budget: &Budget) -> Result<Vec<Dense<F>>> {
    let (length, short) = (level * (level + 2) + 1, level + 2);
    budget.reserve(length as f64 * (600.0 + ring.characteristic().bits() as f64), "a modular polynomial")?;
    let [e4, _, delta] = modular_forms(ring, length + 1, budget)?;
    let j = e4.pow_truncated(3, length, budget)?.mul_truncated(
        &delta.shifted_down(1).reciprocal(length, budget)?,
        length,
        budget,
    )?;

    // Each series in q is kept times q. `powers` has the first terms of those of q*j, and `sums` the power sums over l.
    let (mut power, mut powers, mut sums) = (j.clone(), vec![Dense::one(ring)], Vec::new());
    let step = Multiplier::new(&j, length, budget)?;
    for r in 1..=level {
        let term = |n: usize| (n * level + r).checked_sub(level).map_or_else(|| ring.zero(), |k| power.coefficient(k));
        sums.push(Dense::new(ring, (0..short).map(term).collect()));
        powers.push(power.truncated(short));
        power = step.times(&power, budget)?;
    }
    powers.push(power.truncated(short));

    // Newton's identities, for the product over the l values. Only the last power sum has a pole.
    let mut product = vec![Dense::monomial(ring, 1)];
    for k in 1..=level {
        let mut total = sums[k - 1].clone();
        for (known, sum) in product[1..].iter().zip(sums[..k - 1].iter().rev()) {
            total = &total + &known.shifted_down(1).mul_truncated(sum, short, budget)?;
        }
        let factor = ring.divide(&ring.integer(&level.into()), &ring.integer(&k.into())).filter(|_| k < level);
        product.push(-&total.scaled(&factor.unwrap_or_else(|| ring.one())));
    }

    // The last factor is X - j(q^l), and j(q^l) = 1/q^l + 744 + O(q^l). Now each series is kept times q^(l + 1).
    let (zero, constant) = (Dense::zero(ring), ring.integer(&744.into()));
    let row = |k: usize| {
        let (own, previous) = (product.get(k).unwrap_or(&zero), k.checked_sub(1).map_or(&zero, |k| &product[k]));
        let mut series = (&(own - &previous.scaled(&constant)).shifted_up(level) - previous).truncated(short);
        let mut coefficients = vec![ring.zero(); short];
        for degree in (0..short).rev() {
            budget.spend(4 * short as u64 * ring.weight(&constant).pow(2))?;
            coefficients[degree] = series.coefficient(level + 1 - degree);
            series = &series
                - &powers[degree].truncated(degree + 1).scaled(&coefficients[degree]).shifted_up(level + 1 - degree);
        }
        Ok(Dense::new(ring, coefficients))
    };
    (0..short).rev().map(row).collect()
}

#[cfg(test)]
mod tests {
    use bombelli_arith::Residues;
    use bombelli_engine::Integer;

    use super::*;

    #[test]
    fn level_two_is_the_known_one_and_others_meet_kroneckers_congruence() {
        let (budget, ring) = (&Budget::default(), Residues::new(Integer::ONE << 70));
        let known: [[i64; 4]; 4] = [
            [-157_464_000_000_000, 8_748_000_000, -162_000, 1],
            [8_748_000_000, 40_773_375, 1488, 0],
            [-162_000, 1488, -1, 0],
            [1, 0, 0, 0],
        ];
        assert_eq!(classical(&ring, 2, budget).unwrap(), known.map(|row| Dense::from_integers(&ring, &row)));
        for level in [3, 13] {
            let table = classical(&Residues::new(Integer::from(level).pow(9)), level, budget).unwrap();
            for (i, k) in (0..level + 2).flat_map(|i| (0..=i).map(move |k| (i, k))) {
                let expected = i64::from((i, k) == (level + 1, 0)) - i64::from(i == k && (i == 1 || i == level));
                assert_eq!(table[i].coefficient(k), table[k].coefficient(i));
                assert_eq!(table[i].coefficient(k).mod_symmetric(&level.into()), expected.into());
            }
        }
    }
}
