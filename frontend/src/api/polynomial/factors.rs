//! Factors of polynomials, rational functions and numbers.

use bombelli_arith::FiniteField;
use bombelli_arith::integer_factor::{IntegerSplitting, factor_integer};
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Error, Integer, Rational, Result, Term};
use bombelli_polynomial::{self as algebra, Factored, Generators, Polynomial, product_term};

use crate::coefficient_ring::{CoefficientRing, with_ring};
use crate::query::HasCoefficients;
use crate::{Coefficients, Expr, Query};

/// An algorithm for [`factor`] and [`factor_list`]. In several variables it factors the univariate image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FactorMethod {
    /// Over a finite field: linear algebra.
    Berlekamp,
    /// Over a finite field: distinct degrees, then random splitting.
    CantorZassenhaus,
    /// In characteristic 0: the subsets of the factors modulo a prime power.
    Zassenhaus,
    /// In characteristic 0: van Hoeij's knapsack, by lattice reduction.
    Lll,
    /// For numbers: Pollard's rho.
    Rho,
    /// For numbers: Pollard's p - 1.
    PMinus1,
    /// For numbers: Lenstra's elliptic curves.
    Ecm,
}

/// The options of [`factor`] and [`factor_list`].
#[derive(Clone, Debug, Default)]
pub struct FactorOptions {
    pub(crate) method: Option<FactorMethod>,
    pub(crate) coefficients: Coefficients,
}

impl HasCoefficients for FactorOptions {
    fn coefficients(&mut self) -> &mut Coefficients {
        &mut self.coefficients
    }
}

impl<T> Query<'_, T, FactorOptions> {
    /// Uses this algorithm, and not the one that is likely to be fastest.
    pub fn method(mut self, method: FactorMethod) -> Self {
        self.options.method = Some(method);
        self
    }
}

/// A constant times powers of factors.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FactorList {
    /// The constant. It holds a polynomial's whole content, and a number's sign.
    pub unit: Expr,
    /// The factors with their multiplicities, which are negative in a denominator.
    pub factors: Vec<(Expr, i64)>,
}

impl FactorList {
    fn of_polynomials<R: algebra::Coefficients>(generators: &Generators, found: &Factored<R>) -> Self {
        let factors =
            found.factors.iter().map(|(f, multiplicity)| (Expr::wrap(generators.term(f)), *multiplicity)).collect();
        Self { unit: Expr::wrap(generators.fraction_term(&found.unit)), factors }
    }

    fn of_number(number: &Rational, method: Option<IntegerSplitting>, budget: &Budget) -> Result<Self> {
        let mut factors = Vec::new();
        for (part, sign) in [(number.numer(), 1), (number.denom(), -1)] {
            let primes = factor_integer(part, method, budget)?.into_iter();
            factors.extend(primes.map(|(prime, count)| (Expr::wrap(Term::integer(prime)), sign * count as i64)));
        }
        Ok(Self { unit: number.sign().into(), factors })
    }
}

/// The product of the irreducible factors of a polynomial or a rational function, or of the primes of a number.
pub fn factor(term: &Expr) -> Query<'_, Expr, FactorOptions> {
    Query::new(move |options, budget| {
        let FactorList { unit, factors } = factor_list(term).with(options).run_within(budget)?;
        let factors =
            factors.into_iter().map(|(factor, count)| Ok((factor.into_node()?, count))).collect::<Result<Vec<_>>>()?;
        Ok(Expr::wrap(product_term(unit.term()?, &factors)))
    })
}

/// The same factors as [`factor`] gives, as a list: those of the numerator first, each by rising degree or size.
pub fn factor_list(term: &Expr) -> Query<'_, FactorList, FactorOptions> {
    Query::new(move |options: FactorOptions, budget| {
        let (chosen, term) = (CoefficientRing::new(&options.coefficients, budget)?, term.term()?);
        let (for_numbers, method) = match options.method {
            None => (None, None),
            Some(FactorMethod::Berlekamp) => (None, Some(algebra::FactorMethod::Berlekamp)),
            Some(FactorMethod::CantorZassenhaus) => (None, Some(algebra::FactorMethod::CantorZassenhaus)),
            Some(FactorMethod::Zassenhaus) => (None, Some(algebra::FactorMethod::Zassenhaus)),
            Some(FactorMethod::Lll) => (None, Some(algebra::FactorMethod::Lll)),
            Some(FactorMethod::Rho) => (Some(IntegerSplitting::Rho), None),
            Some(FactorMethod::PMinus1) => (Some(IntegerSplitting::PMinus1), None),
            Some(FactorMethod::Ecm) => (Some(IntegerSplitting::Ecm), None),
        };
        match term.as_number().filter(|_| matches!(chosen, CoefficientRing::Rational)) {
            Some(_) if method.is_some() => {
                Err(Error::domain("this method factors polynomials, and the argument is a number"))
            }
            Some(number) => FactorList::of_number(number, for_numbers, budget),
            None if for_numbers.is_some() => {
                Err(Error::domain("this method factors rational numbers, not polynomials"))
            }
            None => {
                let generators = chosen.generators([term]);
                with_ring!(chosen, ring => Ok(FactorList::of_polynomials(&generators, &generators.factor(ring, term, method, budget)?)))
            }
        }
    })
}

/// One square-free factor for each multiplicity.
pub fn squarefree(term: &Expr) -> Query<'_, FactorList, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, term) = (CoefficientRing::new(&options, budget)?, term.term()?);
        if let (CoefficientRing::Rational, Some(number)) = (&chosen, term.as_number()) {
            let FactorList { unit, mut factors } = FactorList::of_number(number, None, budget)?;
            factors.sort_by_key(|&(_, count)| (count < 0, count.abs()));
            let merge = |like: &[(Expr, i64)]| {
                let product: Integer = like.iter().map(|(prime, _)| prime.integer().cloned()).product::<Result<_>>()?;
                Ok((Expr::wrap(Term::integer(product)), like[0].1))
            };
            return Ok(FactorList {
                unit,
                factors: factors.chunk_by(|a, b| a.1 == b.1).map(merge).collect::<Result<_>>()?,
            });
        }
        let generators = chosen.generators([term]);
        with_ring!(chosen, ring => Ok(FactorList::of_polynomials(&generators, &generators.squarefree(ring, term, budget)?)))
    })
}

/// Whether a polynomial is irreducible. Its content is ignored, so no constant is.
pub fn is_irreducible(term: &Expr) -> Query<'_, bool, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, term) = (CoefficientRing::new(&options, budget)?, term.term()?);
        let generators = chosen.generators([term]);
        with_ring!(chosen, ring => {
            let factors = generators.scaled_polynomial(ring, term, budget)?.numerator().factor(budget)?.factors;
            Ok(matches!(factors[..], [(_, 1)]))
        })
    })
}

/// For a square-free polynomial over a finite field, the monic product of its irreducible factors of each degree, with
/// that degree.
pub fn distinct_degree<'a>(term: &'a Expr, variable: &'a Expr) -> Query<'a, Vec<(Expr, usize)>, Coefficients> {
    Query::new(move |options, budget| {
        let chosen = CoefficientRing::new(&options, budget)?;
        let ((x, _), term) = (chosen.generators_with(variable, [])?, term.term()?);
        match &chosen {
            CoefficientRing::Word(field) => by_degree(field, &x, term, budget),
            CoefficientRing::Wide(field, _) => by_degree(field, &x, term, budget),
            _ => Err(Error::domain("factoring by distinct degrees is for finite fields, so it needs a modulus")),
        }
    })
}

fn by_degree<F: FiniteField + algebra::Coefficients>(
    field: &F,
    x: &Generators,
    term: &Term,
    budget: &Budget,
) -> Result<Vec<(Expr, usize)>> {
    let f = x.polynomial(field, term, budget)?.to_dense(0, budget)?;
    if !f.is_squarefree(budget)? {
        return Err(Error::domain("factoring by distinct degrees needs a square-free polynomial"));
    }
    let parts = f.distinct_degree(budget)?;
    Ok(parts.iter().map(|(part, degree)| (Expr::wrap(x.term(&Polynomial::from_dense(part, 1, 0))), *degree)).collect())
}
