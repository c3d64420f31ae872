//! Factors of square-free polynomials in one variable, over Z and over number fields.

mod cyclotomic;
mod embedding;
mod knapsack;
mod local;
mod trager;

use bombelli_arith::integer_factor::factor_integer;
use bombelli_arith::{Dense, Integers, NumberField, Ring};
use bombelli_engine::{Budget, Integer, Result};

use crate::FactorMethod;
use embedding::{AtDegreeOnePrime, AtPrime};
use local::LocalFactors;

/// Up to this many local factors, their subsets are tried if the precision for that is moderate.
const SUBSET_FACTORS: usize = 8;
/// That precision, in bits. The knapsack often needs far less.
const SUBSET_BITS: f64 = 300.0;
/// Up to this degree of the norm, Trager's method is faster than lifting at a prime of the field.
const TRAGER_DEGREE: usize = 40;
/// In fields above this degree, reducing the lattice of a prime power costs more than factoring the norm of a quadratic
/// or a cubic does.
const LATTICE_DEGREE: usize = 30;

/// The primitive factors of a primitive square-free polynomial that `x` does not divide.
pub fn over_integers(
    f: &Dense<Integers>,
    method: Option<FactorMethod>,
    budget: &Budget,
) -> Result<Vec<Dense<Integers>>> {
    if method.is_some() {
        return by_lifting(f, method, budget);
    }
    let (mut factors, rest) = cyclotomic::split_off(f, budget)?;
    if rest.degree() > 0 {
        // The factors of g(x^k) are among those of h(x^k) for the factors h of g, which are found more cheaply.
        let mut parts = by_lifting(&rest.deflated(rest.stride()), None, budget)?;
        for (prime, exponent) in factor_integer(&rest.stride().into(), None, budget)? {
            for _ in 0..exponent {
                let refine = |part: &Dense<Integers>| by_lifting(&part.inflated(prime.to_f64() as usize), None, budget);
                parts = parts.iter().map(refine).collect::<Result<Vec<_>>>()?.concat();
            }
        }
        factors.extend(parts);
    }
    Ok(factors)
}

fn by_lifting(f: &Dense<Integers>, method: Option<FactorMethod>, budget: &Budget) -> Result<Vec<Dense<Integers>>> {
    if let ([c, b, a], None) = (f.coefficients(), method) {
        let Some(root) = (b * b - ((a * c) << 2)).root_exact(2) else { return Ok(vec![f.clone()]) };
        return Ok([b - &root, b + root]
            .map(|constant| Dense::new(&Integers, vec![constant, a << 1]).primitive())
            .into());
    }
    let Some(mut local) = LocalFactors::<AtPrime>::new(f, budget)? else { return Ok(vec![f.clone()]) };
    let mignotte = f.degree() as f64 + f.norm_bits();
    let few = local.count() <= SUBSET_FACTORS && mignotte <= SUBSET_BITS;
    match method.map_or(few, |method| method == FactorMethod::Zassenhaus) {
        true => local.by_subsets(mignotte, budget),
        false => knapsack::recombine(&mut local, budget),
    }
}

/// The factors of a monic square-free polynomial.
pub fn over_number_field(
    f: &Dense<NumberField>,
    method: Option<FactorMethod>,
    budget: &Budget,
) -> Result<Vec<Dense<NumberField>>> {
    let (field, n) = (f.ring(), f.degree());
    if method.is_some() || n * field.degree() <= TRAGER_DEGREE || n <= 3 && field.degree() > LATTICE_DEGREE {
        return trager::factors(f, method, budget);
    }
    let denominator = f.coefficients().iter().fold(Integer::ONE, |lcm, c| lcm.lcm(c.denominator()));
    match LocalFactors::<AtDegreeOnePrime>::new(&f.scaled(&field.integer(&denominator)), budget)? {
        Some(mut local) => knapsack::recombine(&mut local, budget),
        None => Ok(vec![f.clone()]),
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::HashSet;

    use super::*;
    use crate::Polynomial;

    /// The product of `x ± √p ± √q ± ...`, which is irreducible and has only small factors modulo every prime.
    fn swinnerton_dyer(primes: &[i64]) -> Dense<Integers> {
        let budget = Budget::default();
        primes.iter().fold(Dense::monomial(&Integers, 1), |f, &p| {
            let field = NumberField::new(&Dense::from_integers(&Integers, &[-p, 0, 1]));
            let shifted = Polynomial::from_dense(&f.reduce(&field).translated(&field.root(), &budget).unwrap(), 1, 0);
            shifted.norm(&budget).unwrap().0.to_dense(0, &budget).unwrap()
        })
    }

    #[test]
    fn subsets_and_the_knapsack_agree() {
        let budget = Budget::default();
        let parts =
            [swinnerton_dyer(&[2, 3, 5]), swinnerton_dyer(&[2, 7, 11]), Dense::from_integers(&Integers, &[-35, 6])];
        let f = Dense::product(&Integers, &parts, &budget).unwrap();
        for method in [None, Some(FactorMethod::Zassenhaus), Some(FactorMethod::Lll)] {
            assert_eq!(
                HashSet::from_iter(over_integers(&f, method, &budget).unwrap()),
                HashSet::from_iter(parts.clone())
            );
        }
        let hard = swinnerton_dyer(&[2, 3, 5, 7, 11, 13]);
        assert_eq!(over_integers(&hard, None, &budget), Ok(vec![hard]));
    }

    #[test]
    fn norms_and_lifting_agree_over_a_number_field() {
        let (budget, field) = (Budget::default(), NumberField::new(&swinnerton_dyer(&[2, 3])));
        let f = swinnerton_dyer(&[2, 3, 5, 7]).reduce(&field);
        let [lifted, by_norm] =
            [None, Some(FactorMethod::Lll)].map(|method| over_number_field(&f, method, &budget).unwrap());
        assert_eq!(lifted.len(), 4);
        assert_eq!(lifted.iter().map(Dense::monic).collect::<HashSet<_>>(), by_norm.iter().map(Dense::monic).collect());
    }
}
