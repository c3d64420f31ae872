//! Radicals and decompositions of ideals, over the field of the coefficients.

use bombelli_engine::{Budget, Result};

use super::space::{Input, Space, in_space};
use super::{BasisOptions, Order, elements};
use crate::query::HasCoefficients;
use crate::{Coefficients, Expr, Query};

#[derive(Clone, Copy)]
enum Operation {
    Radical,
    SingularLocus,
    MinimalPrimes,
    Equidimensional,
}

impl Operation {
    /// The bases of the resulting ideals.
    fn run(
        self,
        generators: &[Expr],
        variables: &[Expr],
        options: &BasisOptions,
        budget: &Budget,
    ) -> Result<Vec<Vec<Expr>>> {
        let input = &Input::new(generators, variables)?;
        in_space!(input, options.ring.coefficients, budget, space => {
            let (ideal, order, strategy) = (space.ideal(0), space.order(&options.ring)?, options.strategy());
            let bases = match self {
                Self::Radical => vec![ideal.radical(&order, strategy, budget)?],
                Self::SingularLocus => vec![ideal.singular_locus(&order, strategy, budget)?],
                Self::MinimalPrimes => ideal.minimal_primes(&order, strategy, budget)?,
                Self::Equidimensional => ideal.equidimensional(&order, strategy, budget)?,
            };
            bases.iter().map(|basis| space.write_basis(basis).map(elements)).collect()
        })
    }
}

/// The basis of the polynomials of which some power lies in the ideal.
pub fn radical<'a>(generators: &'a [Expr], variables: &'a [Expr]) -> Query<'a, Vec<Expr>, BasisOptions> {
    Query::new(move |options, budget| Ok(Operation::Radical.run(generators, variables, &options, budget)?.concat()))
}

/// The basis of the radical ideal of the points where the reduced variety is not smooth, as where components meet.
pub fn singular_locus<'a>(generators: &'a [Expr], variables: &'a [Expr]) -> Query<'a, Vec<Expr>, BasisOptions> {
    Query::new(move |options, budget| {
        Ok(Operation::SingularLocus.run(generators, variables, &options, budget)?.concat())
    })
}

/// The basis of each minimal prime, by falling dimension. The unit ideal has none.
///
/// ```
/// use bombelli::Expr;
/// use bombelli::ideal::minimal_primes;
///
/// let generators: [Expr; 2] = ["x*z".parse()?, "y*z".parse()?];
/// let primes = minimal_primes(&generators, &["x", "y", "z"].map(Expr::variable)).run()?;
/// assert_eq!(format!("{primes:?}"), "[[z], [y, x]]");
/// # Ok::<(), bombelli::Error>(())
/// ```
pub fn minimal_primes<'a>(generators: &'a [Expr], variables: &'a [Expr]) -> Query<'a, Vec<Vec<Expr>>, BasisOptions> {
    Query::new(move |options, budget| Operation::MinimalPrimes.run(generators, variables, &options, budget))
}

/// For each dimension that a minimal prime has, rising, the basis of the intersection of those primes.
pub fn equidimensional<'a>(generators: &'a [Expr], variables: &'a [Expr]) -> Query<'a, Vec<Vec<Expr>>, BasisOptions> {
    Query::new(move |options, budget| Operation::Equidimensional.run(generators, variables, &options, budget))
}

/// An algorithm for [`primary_decomposition`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PrimaryMethod {
    /// By reduction to dimension 0: `gtz` in the language.
    GianniTragerZacharias,
    /// By localization at the minimal primes: `sy` in the language.
    ShimoyamaYokoyama,
}

/// The options of [`primary_decomposition`].
#[derive(Clone, Debug, Default)]
pub struct PrimaryOptions {
    pub(crate) basis: BasisOptions,
    pub(crate) method: Option<PrimaryMethod>,
}

impl HasCoefficients for PrimaryOptions {
    fn coefficients(&mut self) -> &mut Coefficients {
        self.basis.coefficients()
    }
}

impl<T> Query<'_, T, PrimaryOptions> {
    /// Sets the monomial order, which is grevlex by default.
    pub fn order(mut self, order: Order) -> Self {
        self.options.basis.ring.order = order;
        self
    }

    /// Names the algorithm. By default the fastest is chosen.
    pub fn method(mut self, method: PrimaryMethod) -> Self {
        self.options.method = Some(method);
        self
    }

    /// Proves the result. By default it may rest on random primes and random combinations of rows.
    pub fn certify(mut self, certify: bool) -> Self {
        self.options.basis.certify = certify;
        self
    }
}

/// A part of the answer of [`primary_decomposition`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PrimaryComponent {
    /// The basis of a primary ideal.
    pub primary: Vec<Expr>,
    /// The basis of its radical.
    pub prime: Vec<Expr>,
}

/// Primary ideals with distinct primes whose intersection is the ideal, and of which none can be dropped, by falling
/// dimension. The ideal determines the primes and the components of the minimal ones, but not those of embedded ones.
pub fn primary_decomposition<'a>(
    generators: &'a [Expr],
    variables: &'a [Expr],
) -> Query<'a, Vec<PrimaryComponent>, PrimaryOptions> {
    Query::new(move |PrimaryOptions { basis: options, method }, budget| {
        let method = method.map(|method| match method {
            PrimaryMethod::GianniTragerZacharias => bombelli_ideal::PrimaryMethod::GianniTragerZacharias,
            PrimaryMethod::ShimoyamaYokoyama => bombelli_ideal::PrimaryMethod::ShimoyamaYokoyama,
        });
        let input = &Input::new(generators, variables)?;
        in_space!(input, options.ring.coefficients, budget, space => {
            let found = space.ideal(0).primary_decomposition(method, &space.order(&options.ring)?, options.strategy(), budget)?;
            let write = |basis| space.write_basis(basis).map(elements);
            found.iter().map(|part| Ok(PrimaryComponent { primary: write(&part.primary)?, prime: write(&part.prime)? })).collect()
        })
    })
}
