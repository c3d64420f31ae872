//! The real roots of a polynomial above a point.
//!
//! Where the polynomial vanishes on the whole line, they are those of its Lazard residue (McCallum, Parusiński and
//! Paunescu, "Validity proof of Lazard's method for CAD construction", 2019).

use std::rc::Rc;

use bombelli_arith::{Dense, Integers};
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Integer, Rational, Result};

use super::value::Definition;
use super::{FLOAT_BITS, Point, Value};
use crate::formula::{Poly, Sparse};
use crate::roots::{self, Isolated};

/// What a polynomial does on the line above a point.
#[derive(Clone)]
pub(crate) struct Fibre {
    /// The distinct roots, rising.
    pub roots: Vec<Value>,
    /// If the polynomial is 0 on the whole line, the derivative that stands in for it.
    pub residue: Option<Sparse>,
}

impl Point {
    /// The roots in `variable` of an irreducible polynomial, whose other variables have values.
    pub fn fibre(&self, poly: &Poly, variable: usize, budget: &Budget) -> Result<Fibre> {
        let restrict = |f: &Sparse| {
            let f = self.reduce(f, variable, budget)?;
            if self.top_variable(&f).is_none() { Ok(f) } else { self.trim(&f, variable, budget) }
        };
        let (mut f, mut residue) = (restrict(&poly.sparse)?, None);
        if f.is_zero() {
            f = restrict(residue.insert(self.residue(&poly.sparse, budget)?))?;
        }
        let mut coefficients = f.coefficients_in(variable, budget)?;
        let mut zeros = 0;
        while self.sign_of(&coefficients[zeros], budget)? == 0 {
            zeros += 1;
        }
        coefficients.drain(..zeros);
        let mut roots = if coefficients.len() == 1 {
            Vec::new()
        } else if coefficients.iter().all(Sparse::is_constant) {
            let dense = Dense::new(&Integers, coefficients.iter().map(Sparse::leading_coefficient).collect());
            absolute_roots(&dense, poly.degrees.len() == 1, budget)?
        } else {
            let f = Sparse::from_coefficients_in(&Integers, f.variables(), variable, &coefficients);
            self.relative_roots(f, variable, budget)?
        };
        if zeros > 0 {
            let zero = Rational::whole(0);
            let is_negative =
                |root: &Value| self.compare_rational(root, &zero, budget).map(|order| usize::from(order.is_lt()));
            roots.insert(roots.iter().map(is_negative).sum::<Result<usize>>()?, zero.clone().into());
        }
        Ok(Fibre { roots, residue })
    }

    /// The lexicographically first derivative by the variables of this point that does not vanish above it.
    fn residue(&self, f: &Sparse, budget: &Budget) -> Result<Sparse> {
        let mut f = f.clone();
        for (position, &variable) in self.order.iter().enumerate() {
            while f.degree(variable) > 0 && self.vanishes_above(&f, &self.order[..=position], budget)? {
                f = f.derivative(variable);
            }
        }
        Ok(f)
    }

    /// Whether `f` is the zero polynomial once the `fixed` variables have their values.
    fn vanishes_above(&self, f: &Sparse, fixed: &[usize], budget: &Budget) -> Result<bool> {
        let Some(open) = f.occurring().into_iter().find(|variable| !fixed.contains(variable)) else {
            return Ok(self.sign_of(f, budget)? == 0);
        };
        for (_, coefficient) in f.collected(open) {
            if !self.vanishes_above(&coefficient, fixed, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The roots of a polynomial whose first and last coefficients are not 0 at this point.
    fn relative_roots(&self, mut f: Sparse, variable: usize, budget: &Budget) -> Result<Vec<Value>> {
        // Most polynomials are square-free, and their roots far apart. Only failure pays for a gcd.
        let (mut bits, mut patience) = (FLOAT_BITS, 0);
        loop {
            let balls = self.enclose_coefficients(&f, variable, bits, budget)?;
            if balls[0].sign().is_some() && balls[balls.len() - 1].sign().is_some() {
                let oracle = &mut |x: &Rational| self.sign_above(&f, variable, x, budget);
                if let Some(roots) = roots::isolate_approximately(&balls, oracle, patience, budget)? {
                    let definition = Definition::Relative { f, variable };
                    return Ok(roots.into_iter().map(|root| Value::root(root, &definition)).collect());
                }
                if patience == 0 {
                    let repeated = self.gcd(&f, &f.derivative(variable), variable, budget)?;
                    if repeated.degree(variable) > 0 {
                        f = self.quotient(&f, &repeated, variable, budget)?;
                    }
                }
                patience = balls.len() + bits as usize / 8;
            }
            bits *= 2;
        }
    }
}

/// The roots of a polynomial over the integers that is not 0 at 0.
fn absolute_roots(f: &Dense<Integers>, is_irreducible: bool, budget: &Budget) -> Result<Vec<Value>> {
    let (f, is_minimal) = match f.coefficients() {
        [c, b, a] => {
            let discriminant = b * b - ((a * c) << 2);
            budget.spend(100 + discriminant.bits())?;
            if discriminant.is_negative() {
                return Ok(Vec::new());
            }
            if let Some(root) = discriminant.root_exact(2) {
                let root = root * Integer::from(a.sign());
                let mut roots = vec![Rational::ratio(-b - &root, a << 1), Rational::ratio(root - b, a << 1)];
                roots.dedup();
                return Ok(roots.into_iter().map(Value::from).collect());
            }
            (f.primitive(), true)
        }
        _ if is_irreducible || f.degree() == 1 => (f.primitive(), true),
        _ => (f.squarefree_part(budget)?, false),
    };
    let roots: Vec<Isolated> = roots::isolate(&f, budget)?;
    let definition = Definition::Absolute { f: Rc::new(f), is_minimal };
    Ok(roots.into_iter().map(|root| Value::root(root, &definition)).collect())
}
