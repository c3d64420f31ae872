//! The ring that the options `mod=` and `ext=` name, checked, and the dispatch of generic code on it.

use bombelli_arith::prime::is_prime;
use bombelli_arith::{Dense, Flat, Integers, NumberField, WideField, WordField};
use bombelli_engine::{Budget, Error, Integer, Result, Term};
use bombelli_polynomial::{Generators, factor_dense};

use crate::{Coefficients, Expr, print};

pub(crate) enum CoefficientRing {
    Rational,
    Word(WordField),
    /// An extension comes with the variable that names its root.
    Wide(WideField, Option<Term>),
    Number(NumberField, Term),
}

/// Evaluates `$body` with `$ring` bound to a reference to the ring. Rational coefficients get `Integers`, whose
/// fractions are the fastest form of them, unless another ring is named as in `with_ring!(chosen, Rationals, ...)`.
macro_rules! with_ring {
    ($chosen:expr, $ring:ident => $body:expr) => {
        with_ring!($chosen, Integers, $ring => $body)
    };
    ($chosen:expr, $Rational:ident, $ring:ident => $body:expr) => {{
        use $crate::coefficient_ring::CoefficientRing as Chosen;
        match &$chosen {
            Chosen::Rational => {
                let $ring = &bombelli_arith::$Rational;
                $body
            }
            Chosen::Word($ring) => $body,
            Chosen::Wide($ring, _) => $body,
            Chosen::Number($ring, _) => $body,
        }
    }};
}
pub(crate) use with_ring;

impl CoefficientRing {
    pub fn new(options: &Coefficients, budget: &Budget) -> Result<Self> {
        let prime = options.modulus.as_ref().map(|modulus| prime(modulus, budget)).transpose()?;
        let Some(minimal) = options.extension.as_ref().map(Expr::term).transpose()? else {
            return Ok(prime.map_or(Self::Rational, |p| {
                p.to_u64().map_or_else(|| Self::Wide(WideField::prime(p), None), |p| Self::Word(WordField::new(p)))
            }));
        };
        let generators = Generators::of([minimal]);
        let root = match generators.terms() {
            [root] if root.as_variable().is_some() => root.clone(),
            _ => {
                return Err(Error::domain(format!(
                    "an extension needs a polynomial in one variable, not {}",
                    print::quoted(minimal)
                )));
            }
        };
        let extension = match prime.map(|p| (p, p.to_u64())) {
            Some((_, Some(p))) => {
                extend(&WordField::new(p), &generators, minimal, budget)?.map(|field| Self::Wide(field, Some(root)))
            }
            Some((p, None)) => {
                extend(&WideField::prime(p), &generators, minimal, budget)?.map(|field| Self::Wide(field, Some(root)))
            }
            None => {
                let m = integral(minimal, &root, budget)?;
                matches!(factor_dense(&m, budget)?[..], [(_, 1)]).then(|| Self::Number(NumberField::new(&m), root))
            }
        };
        let modulo = prime.map_or(String::new(), |p| format!(" modulo {p}"));
        extension.ok_or_else(|| {
            Error::domain(format!("the extension {} is not irreducible{modulo}", print::quoted(minimal)))
        })
    }

    /// The variable that names the adjoined root.
    pub fn root(&self) -> Option<&Term> {
        match self {
            Self::Wide(_, Some(root)) | Self::Number(_, root) => Some(root),
            _ => None,
        }
    }

    /// The generators of `terms` in canonical order, without the adjoined root.
    pub fn generators<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Generators {
        let generators = Generators::of(terms);
        self.root().map_or_else(|| generators.clone(), |root| generators.adjoining(root))
    }

    /// The same with `variable` among them, and its position. A subterm such as `sin(x)` passes for a variable.
    pub fn generators_with<'a>(
        &self,
        variable: &'a Expr,
        terms: impl IntoIterator<Item = &'a Term>,
    ) -> Result<(Generators, usize)> {
        let variable = variable.term()?;
        let generators = self.generators(terms.into_iter().chain([variable]));
        let reason = if self.root() == Some(variable) {
            "it names the root of the extension"
        } else {
            "it is a number or a compound term"
        };
        match generators.position(variable) {
            Some(position) => Ok((generators, position)),
            None => Err(Error::domain(format!("{} cannot be the variable: {reason}", print::quoted(variable)))),
        }
    }
}

/// The value of a modulus that must be prime.
pub(crate) fn prime<'a>(modulus: &'a Expr, budget: &Budget) -> Result<&'a Integer> {
    match is_prime(modulus.integer()?, budget)? {
        true => modulus.integer(),
        false => Err(Error::domain(format!("the modulus {} is not prime", print::quoted(modulus.term()?)))),
    }
}

/// A polynomial over Q in `variable` alone, times its common denominator.
pub(crate) fn integral(term: &Term, variable: &Term, budget: &Budget) -> Result<Dense<Integers>> {
    let generators = Generators::new(vec![variable.clone()]);
    generators.fraction_in(&Integers, term, 0, budget)?.numerator().to_dense(0, budget)
}

fn extend<F: Flat + bombelli_polynomial::Coefficients>(
    field: &F,
    generators: &Generators,
    minimal: &Term,
    budget: &Budget,
) -> Result<Option<WideField>> {
    let m = generators.polynomial(field, minimal, budget)?.to_dense(0, budget)?;
    Ok(m.is_irreducible(budget)?.then(|| F::extended(&m)))
}
