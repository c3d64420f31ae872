//! Factors over finite fields. Where the field has too few points to evaluate at, the factors are found in an
//! extension, and each is multiplied with its conjugates.

use bombelli_arith::dense::Splitting;
use bombelli_arith::{FiniteField, Flat, Ring};
use bombelli_engine::{Budget, Random, Result};

use super::sparse_hensel;
use crate::modular::{Grading, Preference, extension_degree, random_point};
use crate::multiply::in_finite_field;
use crate::{Coefficients, FactorMethod, Polynomial};

pub fn factors<F: Flat + Coefficients>(
    f: &Polynomial<F>,
    method: Option<FactorMethod>,
    budget: &Budget,
) -> Result<Vec<Polynomial<F>>> {
    let splitting = match method {
        Some(FactorMethod::Berlekamp) => Splitting::Berlekamp,
        Some(FactorMethod::CantorZassenhaus) => Splitting::CantorZassenhaus,
        _ => Splitting::KaltofenShoup,
    };
    if f.variables() == 1 {
        let factors = f.to_dense(0, budget)?.factor_squarefree(splitting, budget)?;
        return Ok(factors.iter().map(|factor| Polynomial::from_dense(factor, 1, 0)).collect());
    }
    let (grading, _) = Grading::find(&[f], Preference::Low, true, budget)?;
    let (graded, mut random) = (grading.forward(f)?.normalized(), Random::seeded_by(f));

    // Factors whose derivative in the main variable is 0 have no square-free image, and need a grading of their own.
    let inseparable = graded.gcd_with_cofactors(&graded.derivative(0), budget)?;
    let mut found = Vec::new();
    if !inseparable.gcd.is_constant() {
        found.extend(
            grading
                .backward(&inseparable.gcd)?
                .factor_by(method, budget)?
                .factors
                .into_iter()
                .map(|(factor, _)| factor),
        );
    }
    let ([graded, _], mut round) = (inseparable.cofactors, 0);
    let draws = (graded.term_count() as u64).saturating_add(graded.total_degree()) as f64;
    loop {
        let guess = match extension_degree(f.ring(), draws, round) {
            degree @ 2.. => in_extension(&graded, degree, splitting, &mut random, budget)?,
            _ => attempt(&graded, splitting, &mut random, budget)?,
        };
        if let Some(factors) = guess
            && Polynomial::product(f.ring(), f.variables(), &factors, budget)?.normalized() == graded
        {
            return factors.iter().map(|factor| grading.backward(factor)).chain(found.into_iter().map(Ok)).collect();
        }
        round += 1;
    }
}

/// Monic factors, to be confirmed, from one random point.
fn attempt<F: FiniteField>(
    f: &Polynomial<F>,
    splitting: Splitting,
    random: &mut Random,
    budget: &Budget,
) -> Result<Option<Vec<Polynomial<F>>>> {
    let point = random_point(f.ring(), f.variables(), 1, random);
    let image =
        f.evaluate(&point.iter().cloned().enumerate().skip(1).collect::<Vec<_>>(), budget)?.to_dense(0, budget)?;
    if !image.is_squarefree(budget)? {
        return Ok(None);
    }
    let found = sparse_hensel::lift(f, &point, &image.factor_squarefree(splitting, budget)?, random, budget)?;
    Ok(found.map(|found| found.into_iter().map(|(_, factor)| factor).collect()))
}

/// Like [`attempt`], in an extension of some degree.
fn in_extension<F: Flat>(
    f: &Polynomial<F>,
    degree: usize,
    splitting: Splitting,
    random: &mut Random,
    budget: &Budget,
) -> Result<Option<Vec<Polynomial<F>>>> {
    let (field, order) = (f.ring().random_extension(degree, random, budget)?, f.ring().order());
    let Some(mut pending) = attempt(&f.map(&field, |c| f.ring().embed(c, &field)), splitting, random, budget)? else {
        return Ok(None);
    };
    let mut factors = Vec::new();
    while let Some(mut conjugate) = pending.pop() {
        let mut product = conjugate.clone();
        while let Some(next) = {
            let next = conjugate.map(&field, |c| field.pow(c, &order));
            pending.iter().position(|other| *other == next)
        } {
            conjugate = pending.swap_remove(next);
            product = in_finite_field(&conjugate, &product, budget)?;
        }
        let Some(coefficients) = product.coefficients().iter().map(|c| f.ring().project(c)).collect() else {
            return Ok(None);
        };
        factors.push(product.with_coefficients(f.ring(), coefficients));
    }
    Ok(Some(factors))
}
