//! Counting the real roots at which a condition holds.

mod hermite;
mod signs;
mod sturm;

use bombelli_arith::{Dense, Integers};
use bombelli_engine::{Budget, Name, Result, Term};

pub use hermite::hermite_matrix;
pub(crate) use signs::SignTable;
pub(crate) use sturm::cauchy_index;
pub use sturm::sturm_sequence;

use crate::covering::{Circuit, Order};
use crate::{Algebraic, formula, qe, roots};

/// The algorithms that count roots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Counting {
    /// Isolation by Descartes' rule of signs.
    #[default]
    Descartes,
    /// Sturm sequences, and sign determination.
    Sturm,
    /// Signatures of Hermite's quadratic forms, and sign determination.
    Hermite,
}

type Query = fn(&Dense<Integers>, &Dense<Integers>, &Budget) -> Result<i64>;

/// The sum of the signs of `g` over the distinct real roots of `f`. The zero polynomial as `f` is a `domain` error.
pub fn tarski_query(g: &Dense<Integers>, f: &Dense<Integers>, budget: &Budget) -> Result<i64> {
    Algebraic::real_roots(f, budget)?.iter_mut().map(|root| root.sign_of(g, budget).map(i64::from)).sum()
}

/// The number of distinct real roots of `f` at which `condition`, a formula in `variable`, holds.
pub fn count_roots_where(
    f: &Dense<Integers>,
    variable: &Name,
    condition: &Term,
    method: Counting,
    budget: &Budget,
) -> Result<u64> {
    roots::check_nonzero(f)?;
    let (table, read) = formula::read(&[condition], std::slice::from_ref(variable), budget)?;
    let condition = qe::without_quantifiers(&table, &read[0], budget)?;
    let polys = condition.polys();
    let dense = polys.iter().map(|poly| poly.sparse.to_dense(0, budget)).collect::<Result<Vec<_>>>()?;
    let conditions = match method {
        Counting::Descartes => by_isolation(f, &dense, budget)?,
        Counting::Sturm => by_queries(f, &dense, sturm::query, budget)?,
        Counting::Hermite => by_queries(f, &dense, hermite::query, budget)?,
    };
    let order = Order::new(vec![0], table.variables);
    let mut circuit = Circuit::new(&order);
    let gate = circuit.add(&condition, &order, budget)?;
    let count = |(signs, count): (Vec<i8>, u64)| {
        Ok(if circuit.holds_with(gate, polys.iter().zip(signs), budget)? { count } else { 0 })
    };
    conditions.into_iter().map(count).sum()
}

/// The sign vectors of the `others` at the real roots of `f`, each with a number of roots that have it.
fn by_isolation(f: &Dense<Integers>, others: &[Dense<Integers>], budget: &Budget) -> Result<Vec<(Vec<i8>, u64)>> {
    if others.is_empty() {
        return Ok(vec![(Vec::new(), roots::count_real_roots(f, budget)? as u64)]);
    }
    let signs = |mut root: Algebraic| Ok((others.iter().map(|g| root.sign_of(g, budget)).collect::<Result<_>>()?, 1));
    Algebraic::real_roots(f, budget)?.into_iter().map(signs).collect()
}

fn by_queries(
    f: &Dense<Integers>,
    others: &[Dense<Integers>],
    query: Query,
    budget: &Budget,
) -> Result<Vec<(Vec<i8>, u64)>> {
    let one = Dense::one(&Integers);
    let mut table = SignTable::new(query(&one, f, budget)?.unsigned_abs());
    let product = |exponents: &[u8]| {
        let mut factors =
            others.iter().zip(exponents).flat_map(|(g, &exponent)| std::iter::repeat_n(g, exponent.into()));
        factors.try_fold(one.clone(), |product, g| sturm::remainder(&product.mul(g, budget)?, f, budget))
    };
    others.iter().try_for_each(|_| table.add(|exponents| query(&product(exponents)?, f, budget), budget))?;
    Ok(table.conditions)
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;

    #[test]
    fn the_methods_find_the_same_signs() {
        let (budget, mut random) = (&Budget::default(), Random::seeded_by("count"));
        for _ in 0..100 {
            let mut draw = || {
                let lower: Vec<i64> = (0..random.between(0, 3)).map(|_| random.between(-3, 3)).collect();
                Dense::from_integers(&Integers, &[lower, vec![random.between(0, 1) * 3 - 1]].concat())
            };
            let others = [draw(), draw(), draw()];
            let f = Dense::product(&Integers, &[draw(), draw(), draw(), others[0].clone()], budget).unwrap();
            let listed = |conditions: Vec<(Vec<i8>, u64)>| {
                let mut all: Vec<_> = conditions.into_iter().flat_map(|(signs, n)| vec![signs; n as usize]).collect();
                all.sort();
                all
            };
            let expected = listed(by_isolation(&f, &others, budget).unwrap());
            assert_eq!(listed(by_queries(&f, &others, sturm::query, budget).unwrap()), expected);
            assert_eq!(listed(by_queries(&f, &others, hermite::query, budget).unwrap()), expected);
            assert_eq!(roots::count_real_roots(&f, budget), Ok(expected.len()));
        }
    }
}
