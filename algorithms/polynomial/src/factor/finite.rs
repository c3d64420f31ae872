//! Factors over finite fields. Where the field has too few points to evaluate at, the factors are found in an
//! extension, and each is multiplied with its conjugates.

use bombelli_arith::dense::Splitting;
use bombelli_arith::{FiniteField, Flat};
use bombelli_engine::{Budget, Random, Result};

use super::sparse_hensel;
use crate::modular::{Embedding, Enlarged, Grading, Preference, extension_degree, random_point};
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
        _ => Splitting::Intervals,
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
    let [graded, _] = inseparable.cofactors;
    // The monomials in the variables after the second must have distinct values, and those of the factors are fewer.
    let monomials: f64 = graded.degrees().iter().skip(2).map(|&degree| degree as f64 + 1.0).product();
    let draws = monomials.min(graded.term_count() as f64) + graded.total_degree() as f64;
    // A try in the field itself is cheap. With two variables, any point with a square-free image will do.
    let tries = match f.variables() {
        2 => f.ring().order().bits().min(3) as usize,
        _ => usize::from(extension_degree(f.ring(), draws / 32.0 + graded.total_degree() as f64, 0) == 1),
    };
    for degree in std::iter::repeat_n(1, tries).chain((0..).map(|round| extension_degree(f.ring(), draws, round))) {
        let guess = match Enlarged::new(&graded, degree, &mut random, budget)? {
            Enlarged::Itself => attempt(&graded, splitting, &mut random, budget)?,
            Enlarged::Table(embedding) => in_extension(&graded, &embedding, splitting, &mut random, budget)?,
            Enlarged::Wide(embedding) => in_extension(&graded, &embedding, splitting, &mut random, budget)?,
        };
        if let Some(factors) = guess
            && Polynomial::product(f.ring(), f.variables(), &factors, budget)?.normalized() == graded
        {
            return factors.iter().map(|factor| grading.backward(factor)).chain(found.into_iter().map(Ok)).collect();
        }
    }
    unreachable!("the rounds have no end")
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

/// Like [`attempt`], in an extension.
fn in_extension<F: FiniteField, E: FiniteField>(
    f: &Polynomial<F>,
    embedding: &Embedding<F, E>,
    splitting: Splitting,
    random: &mut Random,
    budget: &Budget,
) -> Result<Option<Vec<Polynomial<F>>>> {
    let (field, order) = (&embedding.field, embedding.base.order());
    let Some(mut pending) = attempt(&embedding.embed(f), splitting, random, budget)? else {
        return Ok(None);
    };
    let mut factors = Vec::new();
    while let Some(mut conjugate) = pending.pop() {
        let mut product = conjugate.clone();
        while let Some(next) = {
            let next = conjugate.map(field, |c| field.pow(c, &order));
            pending.iter().position(|other| *other == next)
        } {
            conjugate = pending.swap_remove(next);
            product = in_finite_field(&conjugate, &product, budget)?;
        }
        let Some(factor) = embedding.project(&product) else { return Ok(None) };
        factors.push(factor);
    }
    Ok(Some(factors))
}
