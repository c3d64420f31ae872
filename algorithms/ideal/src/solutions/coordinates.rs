//! The solutions over Q, split into sets of conjugates, and the minimal polynomials of their coordinates.
//!
//! Modulo each prime, the traces of the powers of a coordinate come from O(√D) modular products (Shoup, "Efficient
//! computation of minimal polynomials in algebraic extensions of finite fields", 1999), and Newton's identities turn
//! them into its characteristic polynomial.

use bombelli_arith::dense::Modulus;
use bombelli_arith::{Dense, Field, Integers};
use bombelli_engine::{Budget, Integer, Result};
use bombelli_polynomial::{Coefficients, Fraction, Polynomial, factor_dense};

use super::rur::Residues;
use super::{Rur, Solutions};
use crate::f4::RowField;
use crate::ground::{Found, Job};
use crate::modular;
use crate::quotient::squarefree_part;

/// The distinct solutions of a system over Q without parameters.
#[derive(Clone, Debug)]
pub struct Parametrization {
    /// The representation that it comes from.
    pub rur: Rur<Integers>,
    /// The common part of the denominators of the coordinates.
    pub denominator: Dense<Integers>,
    /// The numerator of each coordinate, and the positive constant in its denominator.
    pub coordinates: Vec<(Dense<Integers>, Integer)>,
    /// The irreducible factors of the minimal polynomial, by rising degree.
    pub orbits: Vec<Orbit>,
    is_proved: bool,
}

/// An irreducible polynomial, whose roots stand for conjugate solutions.
pub type Orbit = Dense<Integers>;

impl Solutions<Integers> {
    /// The solutions of a system without parameters, by the roots of irreducible polynomials.
    pub fn parametrization(&self, budget: &Budget) -> Result<Parametrization> {
        let rur = self.rur(budget)?;
        let dense =
            |f: &Fraction<Integers>| Ok((f.numerator().to_dense(0, budget)?, f.denominator().leading_coefficient()));
        Ok(Parametrization {
            denominator: rur.denominator().to_dense(0, budget)?,
            coordinates: rur.numerators.iter().map(dense).collect::<Result<_>>()?,
            orbits: factor_dense(&rur.minimal.to_dense(0, budget)?, budget)?.into_iter().map(|(g, _)| g).collect(),
            is_proved: self.options.certify,
            rur,
        })
    }

    /// The multiplicity that the solutions in each orbit share.
    pub fn multiplicities(&self, solved: &Parametrization, budget: &Budget) -> Result<Vec<Integer>> {
        let form = solved.rur.linear_form(self.variables()).into();
        // What the orbits that are left have beyond 1 for each solution.
        let mut surplus = &self.count - Integer::from(solved.rur.minimal.degree(0));
        let mut multiplicities = Vec::new();
        for (position, orbit) in solved.orbits.iter().enumerate() {
            let degree = Integer::from(orbit.degree());
            let own = if surplus.is_zero() || position + 1 == solved.orbits.len() {
                surplus.clone()
            } else {
                let mut value = Fraction::from(self.basis.zero.clone());
                for c in orbit.coefficients().iter().rev() {
                    let constant = Polynomial::constant(&Integers, self.variables(), c.clone()).into();
                    value = self.basis.remainder(&value.mul(&form, budget)?.add(&constant, budget)?, budget)?;
                }
                self.count_where(vec![value.numerator().clone()], budget)? - &degree
            };
            surplus -= &own;
            multiplicities.push(own / degree + Integer::ONE);
        }
        Ok(multiplicities)
    }
}

impl Parametrization {
    /// The primitive minimal polynomial of each coordinate of the solutions in an orbit.
    pub fn minimal_polynomials(&self, orbit: &Orbit, budget: &Budget) -> Result<Vec<Dense<Integers>>> {
        // A job divides each list by its first member.
        let listed =
            |f: &Dense<Integers>, divisor: &Integer| [std::slice::from_ref(divisor), f.coefficients()].concat();
        let mut lists = vec![listed(orbit, &orbit.leading()), listed(&self.denominator, &Integer::ONE)];
        lists.extend(self.coordinates.iter().map(|(numerator, constant)| listed(numerator, constant)));
        loop {
            let lists_now: Vec<&[Integer]> = lists.iter().map(Vec::as_slice).collect();
            let (_, vectors) = modular::run(&MinimalPolynomials, &lists_now, budget)?;
            let found =
                vectors.into_iter().map(|vector| Dense::new(&Integers, vector.numerators.into_iter().rev().collect()));
            let found: Vec<Dense<Integers>> = found.collect();
            if found.len() == self.coordinates.len() && (!self.is_proved || self.vanish(&found, orbit, budget)?) {
                return Ok(found);
            }
            // The same fractions in other terms draw other primes.
            lists[0].iter_mut().for_each(|c| *c *= Integer::from(2));
        }
    }

    /// Whether each polynomial vanishes at its coordinate, in exact arithmetic.
    fn vanish(&self, polynomials: &[Dense<Integers>], orbit: &Orbit, budget: &Budget) -> Result<bool> {
        for (f, (numerator, constant)) in polynomials.iter().zip(&self.coordinates) {
            let denominator = self.denominator.scaled(constant);
            let (mut value, mut power) = (Dense::zero(&Integers), Dense::one(&Integers));
            for c in f.coefficients().iter().rev() {
                value = &value.mul(numerator, budget)? + &power.scaled(c);
                power = power.mul(&denominator, budget)?;
            }
            if value.div_exact(orbit, budget)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Takes the orbit, the denominator and the numerators. Gives monic polynomials, from the highest power down.
struct MinimalPolynomials;

impl Job for MinimalPolynomials {
    /// The degrees, of which there are none if the denominator has no inverse.
    type Shape = Vec<usize>;

    fn run<F: RowField + Coefficients>(
        &self,
        field: &F,
        lists: Vec<Vec<F::Element>>,
        budget: &Budget,
    ) -> Result<Found<Self::Shape, F::Element>> {
        let Some(Residues { modulus, coordinates }) = Residues::new(field, lists, budget)? else {
            return Ok((Vec::new(), Vec::new()));
        };
        let orbit = modulus.polynomial();
        let series = orbit.reversed(orbit.length()).reciprocal(orbit.degree(), budget)?;
        let mut found = Vec::new();
        for coordinate in coordinates {
            let minimal = match coordinate.coefficients() {
                [] | [_] => &Dense::monomial(field, 1) - &coordinate,
                [a, b] if field.is_zero(a) && field.is_one(b) => orbit.clone(),
                _ => squarefree_part(
                    &from_power_sums(field, &traces(&coordinate, &modulus, &series, budget)?, budget)?,
                    budget,
                )?,
            };
            found.push(minimal.into_coefficients().into_iter().rev().collect::<Vec<_>>());
        }
        Ok((found.iter().map(Vec::len).collect(), found))
    }
}

/// The traces of the powers of `element`, from the 0th up to the degree. `series` is the reciprocal of the reversed
/// modulus.
fn traces<F: Field>(
    element: &Dense<F>,
    modulus: &Modulus<F>,
    series: &Dense<F>,
    budget: &Budget,
) -> Result<Vec<F::Element>> {
    let (field, degree) = (element.ring(), modulus.polynomial().degree());
    let mut powers = vec![Dense::one(field), element.clone()];
    while powers.len() < (4 * degree / 3).isqrt() + 2 {
        powers.push(modulus.mul(&powers[powers.len() - 1], element, budget)?);
    }
    let stride = powers.pop().expect("there are powers");
    // The traces of u times 1, t, t^2, ... are the coefficients of u*f'/f in powers of 1/t.
    let (mut giant, mut traces) = (modulus.polynomial().derivative(), Vec::new());
    loop {
        let functional = giant.reversed(degree).mul_truncated(series, degree, budget)?;
        budget.spend((powers.len() * degree) as u64)?;
        traces.extend(powers.iter().map(|power| field.dot(power.coefficients(), functional.coefficients())));
        if traces.len() > degree {
            traces.truncate(degree + 1);
            return Ok(traces);
        }
        giant = modulus.mul(&giant, &stride, budget)?;
    }
}

/// The monic polynomial whose roots have these power sums, from the 0th on. The characteristic exceeds its degree.
fn from_power_sums<F: Field>(field: &F, sums: &[F::Element], budget: &Budget) -> Result<Dense<F>> {
    let degree = sums.len() - 1;
    budget.spend((degree * degree) as u64 / 2)?;
    let mut inverses: Vec<F::Element> = (1..=degree).map(|k| field.neg(&field.integer(&k.into()))).collect();
    field.invert_all(&mut inverses);
    let mut coefficients = vec![field.one(); degree + 1];
    for (k, inverse) in (0..degree).rev().zip(&inverses) {
        coefficients[k] = field.mul(&field.dot(&coefficients[k + 1..], &sums[1..]), inverse);
    }
    Ok(Dense::new(field, coefficients))
}
