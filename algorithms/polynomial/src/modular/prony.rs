//! Finds which monomials a polynomial has, from its values along a geometric progression (Ben-Or and Tiwari, "A
//! deterministic algorithm for sparse multivariate polynomial interpolation", 1988).
//!
//! The roots of the recurrence of the values are the values of the monomials. With coordinates that are powers of one
//! element, as in Kronecker's substitution, a discrete logarithm gives the exponents. Variables go in groups that keep
//! each logarithm small: the first group is read from the roots, and each other one from a second run with a shifted
//! start. For `t` terms and `g` groups that takes (g + 1)t values, in any number of variables.

use bombelli_arith::FiniteField;
use bombelli_arith::dense::{Points, Recurrence};
use bombelli_engine::{Budget, HashMap, Random, Result, parallel};
use smallvec::smallvec;

use super::random_point;
use crate::Exponents;

/// The most monomials in a group of several variables. A logarithm costs about the square root.
const GROUP_RANGE: u64 = 1 << 24;

/// The points of the progression, for variables 1, 2, ... of bounded degrees. Coordinate 0 is always 1.
pub struct Kronecker<F: FiniteField> {
    field: F,
    base: F::Element,
    /// The variables of each group with their radices, the least significant first.
    groups: Vec<Vec<(usize, u64)>>,
    pub start: Vec<F::Element>,
    pub ratio: Vec<F::Element>,
}

impl<F: FiniteField> Kronecker<F> {
    pub fn new(field: &F, degrees: &[u64], random: &mut Random) -> Self {
        // A random element's order is seldom far below that of the field.
        let limit = field.order().to_u64().map_or(GROUP_RANGE, |order| (order / 32).min(GROUP_RANGE));
        let (mut groups, mut range) = (vec![Vec::new()], 1u64);
        for (variable, degree) in degrees.iter().enumerate().skip(1) {
            if range > 1 && range.saturating_mul(degree + 1) > limit {
                groups.push(Vec::new());
                range = 1;
            }
            groups.last_mut().expect("there is a group").push((variable, degree + 1));
            range *= degree + 1;
        }
        let [start, ratio] = [(); 2].map(|()| random_point(field, degrees.len(), 1, random));
        let mut this = Self { field: field.clone(), groups, start, ratio, base: field.random_unit(random) };
        this.place_values(0).into_iter().for_each(|(variable, value)| this.ratio[variable] = value);
        this
    }

    /// For each variable of a group, the base to the power of its place value.
    fn place_values(&self, group: usize) -> Vec<(usize, F::Element)> {
        let mut value = self.base.clone();
        let next = |&(variable, radix): &(usize, u64)| {
            let higher = self.field.pow(&value, &radix.into());
            (variable, std::mem::replace(&mut value, higher))
        };
        self.groups[group].iter().map(next).collect()
    }

    /// The terms of the polynomials whose values these recurrences have seen, with the position of each recurrence as
    /// the exponent of variable 0. `rerun` gives so many values of each from another start. `None` is bad luck.
    #[allow(clippy::type_complexity)]
    pub fn terms(
        &self,
        recurrences: &[(usize, Recurrence<F>)],
        mut rerun: impl FnMut(&[F::Element], usize) -> Result<Option<Vec<Vec<F::Element>>>>,
        budget: &Budget,
    ) -> Result<Option<Vec<(Exponents, F::Element)>>> {
        let field = &self.field;
        let prepare = |(degree, recurrence): &(usize, Recurrence<F>)| {
            let polynomial = recurrence.polynomial();
            let roots = polynomial.roots(budget)?;
            if roots.len() < polynomial.degree() || roots.iter().any(|root| field.is_zero(root)) {
                return Ok(None);
            }
            let points = Points::new(field, &roots, budget)?;
            let weights = points.weights(budget)?.expect("the roots are distinct");
            Ok(Some(System {
                degree: *degree,
                values: points.solve_power_sums(recurrence.members(), &weights, budget)?,
                roots,
                points,
                weights,
            }))
        };
        let Some(systems) = parallel::try_map(recurrences, true, prepare)?.into_iter().collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let gather = |part: fn(&System<F>) -> &[F::Element]| systems.iter().flat_map(part).cloned().collect::<Vec<_>>();
        let (mut roots, values) = (gather(|system| &system.roots), gather(|system| &system.values));
        let blank = |system: &System<F>| {
            let mut exponents: Exponents = smallvec![0; self.start.len()];
            exponents[0] = system.degree as u64;
            std::iter::repeat_n(exponents, system.roots.len())
        };
        let mut monomials: Vec<Exponents> = systems.iter().flat_map(blank).collect();
        let mut inverses = values.clone();
        field.invert_all(&mut inverses);

        for group in 1..self.groups.len() {
            let mut start = self.start.clone();
            self.place_values(group).into_iter().for_each(|(k, value)| start[k] = field.mul(&start[k], &value));
            let longest = systems.iter().map(|system| system.roots.len()).max().unwrap_or(0);
            let Some(images) = rerun(&start, longest)? else { return Ok(None) };
            let mut shifted = Vec::new();
            for system in &systems {
                let at = |image: &Vec<F::Element>| image.get(system.degree).cloned().unwrap_or_else(|| field.zero());
                shifted.extend(system.points.solve_power_sums(
                    &images.iter().map(at).collect::<Vec<_>>(),
                    &system.weights,
                    budget,
                )?);
            }
            let quotients = shifted.iter().zip(&inverses).map(|(a, b)| field.mul(a, b)).collect();
            if !self.read_exponents(group, quotients, &mut monomials, budget)? {
                return Ok(None);
            }
        }
        self.divide_by_monomials(&mut roots, &monomials, &self.ratio, budget)?;
        if !self.read_exponents(0, roots, &mut monomials, budget)? {
            return Ok(None);
        }
        let mut coefficients = values;
        self.divide_by_monomials(&mut coefficients, &monomials, &self.start, budget)?;
        Ok(Some(monomials.into_iter().zip(coefficients).collect()))
    }

    fn divide_by_monomials(
        &self,
        values: &mut [F::Element],
        monomials: &[Exponents],
        point: &[F::Element],
        budget: &Budget,
    ) -> Result<()> {
        for (variable, x) in point.iter().enumerate().skip(1) {
            budget.spend(16 * values.len() as u64 * self.field.weight(x).pow(2))?;
            let (inverse, mut powers) = (self.field.inverse(x), HashMap::default());
            for (value, exponent) in values.iter_mut().zip(monomials.iter().map(|exponents| exponents[variable])) {
                *value = self
                    .field
                    .mul(value, powers.entry(exponent).or_insert_with(|| self.field.pow(&inverse, &exponent.into())));
            }
        }
        Ok(())
    }

    /// Writes the exponents of a group from `powers` of the base, by baby and giant steps, and says if all were found.
    fn read_exponents(
        &self,
        group: usize,
        powers: Vec<F::Element>,
        monomials: &mut [Exponents],
        budget: &Budget,
    ) -> Result<bool> {
        let (field, range) = (&self.field, self.groups[group].iter().map(|&(_, radix)| radix).product::<u64>());
        let stride = (range.saturating_mul(powers.len() as u64) / 2).isqrt().clamp(1, range.min(GROUP_RANGE / 4));
        let cost = 16 * field.weight(&self.base).pow(2);
        budget.spend(stride * cost)?;
        let babies: HashMap<F::Element, u64> =
            field.powers(&self.base, stride as usize).into_iter().zip(0..stride).collect();
        let giant = field.inverse(&field.pow(&self.base, &stride.into()));
        for (mut power, exponents) in powers.into_iter().zip(monomials) {
            let mut passed = 0;
            let mut logarithm = loop {
                match babies.get(&power) {
                    Some(rest) => break passed + rest,
                    None if passed >= range => return Ok(false),
                    None => (power, passed) = (field.mul(&power, &giant), passed + stride),
                }
                budget.spend(cost)?;
            };
            for &(variable, radix) in &self.groups[group] {
                (exponents[variable], logarithm) = (logarithm % radix, logarithm / radix);
            }
        }
        Ok(true)
    }
}

/// The terms of the coefficient of one power of variable 0, known so far by their values.
struct System<F: FiniteField> {
    degree: usize,
    roots: Vec<F::Element>,
    values: Vec<F::Element>,
    points: Points<F>,
    weights: Vec<F::Element>,
}
