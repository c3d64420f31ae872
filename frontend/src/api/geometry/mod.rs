//! Real algebraic sets: signs of polynomials, real radicals, the topology of curves and surfaces, and pictures.
//!
//! Every answer is exact, and there is no tolerance to choose.
//!
//! ```
//! use bombelli::Expr;
//! use bombelli::geometry::{curve_topology, is_nonnegative, plot};
//!
//! let motzkin: Expr = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1".parse()?;
//! assert!(is_nonnegative(&motzkin).run()?);
//!
//! let plane = ["x", "y"].map(Expr::variable);
//! let cubic: Expr = "y^2 = x^3 - x".parse()?;
//! let topology = curve_topology(&cubic, &plane).run()?;
//! assert_eq!((topology.ovals, topology.pseudoline), (1, true));
//! assert!(plot(&cubic, &plane).run()?.starts_with("<svg"));
//! # Ok::<(), bombelli::Error>(())
//! ```

mod svg;

use bombelli_arith::{Integers, NumberField};
use bombelli_engine::term::Relation;
use bombelli_engine::{Budget, Error, Name, Result, Term};
use bombelli_ideal::{Ideal, Order};
use bombelli_polynomial::{Coefficients, Generators, Polynomial};
use bombelli_real as real;

use crate::coefficient_ring::CoefficientRing;
use crate::ideal::BasisOptions;
use crate::ideal::space::{Input, Space};
use crate::{Expr, Query, print};

/// A `domain` error for the first of the `generators` that is no variable.
fn check_variables(generators: &Generators) -> Result<()> {
    match generators.terms().iter().find(|term| term.as_variable().is_none()) {
        Some(other) => {
            Err(Error::domain(format!("a polynomial is needed, and {} is no variable", print::quoted(other))))
        }
        None => Ok(()),
    }
}

/// Whether a term is at least 0 at every real point where it is defined.
///
/// It is meant for polynomials, and takes any term that [`qe`](crate::real::qe) does.
pub fn is_nonnegative(f: &Expr) -> Query<'_, bool> {
    Query::new(move |(), budget| {
        let (f, generators) = (f.term()?, Generators::of([f.term()?]));
        if check_variables(&generators).is_err() {
            return Ok(!real::is_satisfiable(&Term::atom(f.clone(), Relation::Less, Term::integer(0)), budget)?);
        }
        let fraction = generators.fraction(&Integers, f, budget)?;
        real::is_nonnegative(&fraction.numerator().mul(fraction.denominator(), budget)?, budget)
    })
}

/// The expanded product of the distinct irreducible factors of a polynomial over Q that take both signs.
///
/// It generates the polynomials that vanish on the part of the real zeros that has codimension 1. It is 1 if there is
/// no such factor, and 0 for 0.
pub fn real_part(f: &Expr) -> Query<'_, Expr> {
    Query::new(move |(), budget| {
        let (f, generators) = (f.term()?, Generators::of([f.term()?]));
        check_variables(&generators)?;
        let part = real::real_part(generators.scaled_polynomial(&Integers, f, budget)?.numerator(), budget)?;
        Ok(Expr::wrap(generators.term(&if part.printed_leading_coefficient().is_negative() { -&part } else { part })))
    })
}

/// The basis of the polynomials over the field of coefficients that vanish at every real zero of the `generators`.
///
/// With parameters or an extension, every ordering of that field counts. A modulus is a `domain` error.
pub fn real_radical<'a>(generators: &'a [Expr], variables: &'a [Expr]) -> Query<'a, Vec<Expr>, BasisOptions> {
    Query::new(move |options: BasisOptions, budget| {
        let (input, chosen) =
            (Input::new(generators, variables)?, CoefficientRing::new(&options.ring.coefficients, budget)?);
        let generators = input.generators(chosen.root());
        check_variables(&generators)?;
        let members = match &chosen {
            CoefficientRing::Rational => {
                let space = Space::new(&Integers, generators, &input, budget)?;
                let order = space.order(&options.ring)?;
                space.write_basis(&real::real_radical(&space.ideal(0), &order, options.strategy(), budget)?)?
            }
            CoefficientRing::Number(field, _) => {
                let space = Space::new(field, generators, &input, budget)?;
                let (order, radical) = (space.order(&options.ring)?, radical_over_extension(&space, &options)?);
                space.write_basis(&radical.basis(&order, options.strategy(), budget)?)?
            }
            _ => {
                return Err(Error::domain(
                    "a finite field has no ordering, so there is no real radical with a modulus",
                ));
            }
        };
        Ok(members.concat())
    })
}

/// The root of the extension becomes one more variable, before the parameters, and its polynomial one more generator.
fn radical_over_extension(space: &Space<NumberField>, options: &BasisOptions) -> Result<Ideal<NumberField>> {
    let (root, all, budget) = (space.variables, space.generators.count() + 1, space.budget);
    let places: Vec<usize> = (0..root).chain(root + 1..all).chain([root]).collect();
    let written = space.elements.iter().map(|f| NumberField::written(f.numerator()).0.renamed(all, &places));
    let minimal = Polynomial::from_dense(space.ring.minimal_polynomial(), all, root);
    let ideal = Ideal::new(&Integers, all, written.chain([minimal]).collect());
    let radical = real::real_radical(&ideal, &Order::grevlex(root + 1), options.strategy(), budget)?;
    let members = radical.members().iter().map(|f| space.ring.read(&f.restricted(&places), budget));
    Ok(Ideal::new(space.ring, all - 1, members.collect::<Result<_>>()?))
}

/// A multiple of a polynomial over Q in the `variables`, or of the difference of the sides of an equation.
fn hypersurface(f: &Expr, variables: &[Expr], budget: &Budget) -> Result<Polynomial<Integers>> {
    let input = Input::new([f], variables)?;
    let generators = input.generators(None);
    let f = generators.scaled_polynomial(&Integers, &input.elements[0][0], budget)?;
    match f.numerator().occurring().into_iter().find(|&k| k >= variables.len()) {
        None => Ok(f.numerator().restricted(&(0..variables.len()).collect::<Vec<_>>())),
        Some(k) => Err(Error::domain(format!(
            "the polynomial must have rational coefficients in the listed variables, and holds {}",
            print::quoted(&generators.terms()[k])
        ))),
    }
}

/// An oval of a curve: a component that bounds a disc.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Oval {
    /// The ovals directly inside it, by the number of ovals inside them and then lexicographically.
    pub inside: Vec<Oval>,
}

impl Oval {
    fn list(ovals: &[real::Oval]) -> Vec<Self> {
        ovals.iter().map(|oval| Self { inside: Self::list(&oval.0) }).collect()
    }
}

/// The answer of [`curve_topology`], which fixes the curve up to isotopy of the projective plane.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct CurveTopology {
    /// The number of ovals, at all depths.
    pub ovals: usize,
    /// Whether there is a one-sided component, as there is for every odd degree.
    pub pseudoline: bool,
    /// The ovals that lie in no other, ordered like those [`inside`](Oval::inside) an oval.
    pub nesting: Vec<Oval>,
}

/// The topology of the closure of a curve in the real projective plane. `f` is a polynomial or an equation over Q.
///
/// A real singular point, at infinity too, is a `domain` error. A real zero of a repeated factor is one.
pub fn curve_topology<'a>(f: &'a Expr, variables: &'a [Expr; 2]) -> Query<'a, CurveTopology> {
    Query::new(move |(), budget| {
        let real::CurveTopology { pseudoline, outer } =
            real::curve_topology(&hypersurface(f, variables, budget)?, budget)?;
        Ok(CurveTopology { ovals: real::Oval::count(&outer), pseudoline, nesting: Oval::list(&outer) })
    })
}

/// The answer of [`surface_topology`], which fixes the surface up to homeomorphism.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SurfaceTopology {
    /// The number of connected components.
    pub components: usize,
    /// The genus of each, rising.
    pub genera: Vec<usize>,
}

/// The topology of the closure of a surface in real projective space. `f` is a polynomial or an equation over Q.
///
/// An odd degree is a `domain` error, and so is a real singular point, as for [`curve_topology`].
pub fn surface_topology<'a>(f: &'a Expr, variables: &'a [Expr; 3]) -> Query<'a, SurfaceTopology> {
    Query::new(move |(), budget| {
        let genera = real::surface_genera(&hypersurface(f, variables, budget)?, budget)?;
        Ok(SurfaceTopology { components: genera.len(), genera })
    })
}

/// The text of an SVG picture of the points where a formula holds, or where a term is 0.
///
/// It takes what [`qe`](crate::real::qe) takes. The window shows every component and every singular point. A boundary
/// that is not in the set is dashed, and a dot marks an isolated point or a component too small to see.
pub fn plot<'a>(set: &'a Expr, variables: &'a [Expr; 2]) -> Query<'a, String> {
    Query::new(move |(), budget| {
        let (set, names) = (set.node()?.clone(), Expr::names(variables)?);
        let formula = if set.is_formula() { set } else { Term::atom(set, Relation::Equal, Term::integer(0)) };
        let names: [Name; 2] = std::array::from_fn(|k| names[k].clone());
        Ok(svg::document(&real::picture(&formula, &names, budget)?, &names))
    })
}
