//! Resultants, discriminants, subresultants and determinants. Denominators are cleared first, and put back after.

use bombelli_engine::{Budget, Error, Result, Term};
use bombelli_polynomial::{Coefficients as Algebra, Fraction, Generators, Polynomial};

use crate::coefficient_ring::{CoefficientRing, with_ring};
use crate::{Coefficients, Expr, Query};

/// `value` over these powers of the denominators of fractions.
fn rescaled<R: Algebra>(
    generators: &Generators,
    value: Polynomial<R>,
    powers: &[(&Fraction<R>, u64)],
    budget: &Budget,
) -> Result<Expr> {
    let divide = |value: Fraction<R>, (f, exponent): &(&Fraction<R>, u64)| {
        value.mul(&Fraction::from(f.denominator().pow(*exponent, budget)?).reciprocal()?, budget)
    };
    Ok(Expr::wrap(generators.fraction_term(&powers.iter().try_fold(value.into(), divide)?)))
}

/// The resultant in a variable, with Sylvester's sign. It is 0 if either polynomial is.
pub fn resultant<'a>(f: &'a Expr, g: &'a Expr, variable: &'a Expr) -> Query<'a, Expr, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, f, g) = (CoefficientRing::new(&options, budget)?, f.term()?, g.term()?);
        let (generators, x) = chosen.generators_with(variable, [f, g])?;
        with_ring!(chosen, ring => {
            let (f, g) = (generators.fraction_in(ring, f, x, budget)?, generators.fraction_in(ring, g, x, budget)?);
            let powers = [(&f, g.numerator().degree(x)), (&g, f.numerator().degree(x))];
            rescaled(&generators, f.numerator().resultant(g.numerator(), x, budget)?, &powers, budget)
        })
    })
}

/// The discriminant in a variable: `(-1)^(n(n-1)/2) res(f, f')/lc(f)`, with `f'` taken at degree `n - 1`.
pub fn discriminant<'a>(f: &'a Expr, variable: &'a Expr) -> Query<'a, Expr, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, f) = (CoefficientRing::new(&options, budget)?, f.term()?);
        let (generators, x) = chosen.generators_with(variable, [f])?;
        with_ring!(chosen, ring => {
            let f = generators.fraction_in(ring, f, x, budget)?;
            let powers = [(&f, 2 * f.numerator().degree(x).saturating_sub(1))];
            rescaled(&generators, f.numerator().discriminant(x, budget)?, &powers, budget)
        })
    })
}

/// The subresultants `S_0`, `S_1`, ... in a variable, below the smaller degree.
pub fn subresultants<'a>(f: &'a Expr, g: &'a Expr, variable: &'a Expr) -> Query<'a, Vec<Expr>, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, f, g) = (CoefficientRing::new(&options, budget)?, f.term()?, g.term()?);
        let (generators, x) = chosen.generators_with(variable, [f, g])?;
        with_ring!(chosen, ring => {
            let (f, g) = (generators.fraction_in(ring, f, x, budget)?, generators.fraction_in(ring, g, x, budget)?);
            let (m, n, chain) = (f.numerator().degree(x), g.numerator().degree(x), f.numerator().subresultants(g.numerator(), x, budget)?);
            chain.into_iter().zip(0..).map(|(s, j)| rescaled(&generators, s, &[(&f, n - j), (&g, m - j)], budget)).collect()
        })
    })
}

/// The expanded determinant of a square matrix, given by its rows.
pub fn det(rows: &[Vec<Expr>]) -> Query<'_, Expr, Coefficients> {
    Query::new(move |options, budget| {
        let chosen = CoefficientRing::new(&options, budget)?;
        if let Some(row) = rows.iter().find(|row| row.len() != rows.len()) {
            return Err(Error::domain(format!(
                "a determinant needs a square matrix, not {} rows with one of length {}",
                rows.len(),
                row.len()
            )));
        } else if rows.is_empty() {
            return Ok(1.into());
        } else if let Some(value) = crate::lattice::numeric_determinant(rows, &chosen, budget)? {
            return Ok(value);
        }
        let rows = rows.iter().map(|row| Expr::terms(row)).collect::<Result<Vec<_>>>()?;
        let generators = chosen.generators(rows.iter().flatten());
        with_ring!(chosen, ring => determinant(ring, &generators, &rows, budget))
    })
}

fn determinant<R: Algebra>(ring: &R, generators: &Generators, rows: &[Vec<Term>], budget: &Budget) -> Result<Expr> {
    let (mut cleared, mut scales) = (Vec::new(), Vec::new());
    for row in rows {
        let entries = row.iter().map(|entry| generators.fraction(ring, entry, budget)).collect::<Result<Vec<_>>>()?;
        let mut denominators = entries.iter().map(Fraction::denominator).filter(|denominator| !denominator.is_one());
        let common = denominators
            .try_fold(Polynomial::one(ring, generators.count()), |lcm, denominator| lcm.lcm(denominator, budget))?;
        let clear = |entry: &Fraction<R>| match common.is_one() {
            true => Ok(entry.numerator().clone()),
            false => common.div_known(entry.denominator(), budget)?.mul(entry.numerator(), budget),
        };
        cleared.push(entries.iter().map(clear).collect::<Result<Vec<_>>>()?);
        scales.push(Fraction::from(common).reciprocal()?);
    }
    rescaled(
        generators,
        Polynomial::determinant(&cleared, budget)?,
        &scales.iter().map(|scale| (scale, 1)).collect::<Vec<_>>(),
        budget,
    )
}
