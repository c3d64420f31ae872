//! The real roots of a polynomial above a point.
//!
//! Where the polynomial vanishes on the whole line, they are those of its Lazard residue (McCallum, Parusiński and
//! Paunescu, "Validity proof of Lazard's method for CAD construction", 2019).

use std::cmp::Ordering;
use std::rc::Rc;

use bombelli_arith::{Dense, Integers};
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Integer, Rational, Result};

use super::value::Definition;
use super::{FLOAT_BITS, Point, Value, ball_steps};
use crate::dyadic::Ball;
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
        let mut zeros = 0;
        let mut roots = if self.top_variable(&f).is_none() {
            let dense = f.to_dense(variable, budget)?;
            zeros = dense.coefficients().iter().take_while(|c| c.is_zero()).count();
            absolute_roots(&dense.shifted_down(zeros), poly.degrees.len() == 1, budget)?
        } else {
            let coefficients = f.coefficients_in(variable, budget)?;
            while self.sign_of(&coefficients[zeros], budget)? == 0 {
                zeros += 1;
            }
            if zeros > 0 {
                f = Sparse::from_coefficients_in(&Integers, f.variables(), variable, &coefficients[zeros..]);
            }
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
    fn relative_roots(&self, f: Sparse, variable: usize, budget: &Budget) -> Result<Vec<Value>> {
        if f.degree(variable) == 0 || self.top_variable(&f).is_none() {
            let is_constant = f.degree(variable) == 0;
            return if is_constant {
                Ok(Vec::new())
            } else {
                absolute_roots(&f.to_dense(variable, budget)?, false, budget)
            };
        }
        let floats = self.float_coefficients(&f, Some(variable), budget)?;
        budget.spend(600)?;
        if let Some(brackets) = roots::solve_in_floats(&floats) {
            let definition = Definition::Relative { f, variable };
            return Ok(brackets
                .into_iter()
                .map(|bracket| Value::root(Isolated::Between(bracket), &definition))
                .collect());
        }
        if floats.len() == 3 && self.sign_of(&f.discriminant(variable, budget)?, budget)? == 0 {
            return self.relative_roots(f.derivative(variable), variable, budget);
        }
        // Most polynomials are square-free, and their roots far apart. Only failure pays for a gcd.
        let definition = Definition::Relative { f: f.clone(), variable };
        let balls: Option<Vec<Ball>> = floats.iter().map(|range| range.ball()).collect();
        if let Some(balls) = balls {
            let oracle = &mut |x: &Rational| self.sign_above(&f, variable, x, budget);
            if let Some(roots) = roots::isolate_approximately(&balls, oracle, 0, budget)? {
                return Ok(roots.into_iter().map(|root| Value::root(root, &definition)).collect());
            }
        }
        let repeated = self.gcd(&f, &f.derivative(variable), variable, budget)?;
        let mut multiple = self.relative_roots(repeated.clone(), variable, budget)?.into_iter().peekable();
        let mut values = Vec::new();
        // A multiple root keeps the gcd as its polynomial, and a simple one keeps `f`: both are shorter than the quotient.
        for root in self.isolate_quotient(&f, &repeated, variable, budget)? {
            let high = match &root {
                Isolated::Exact(x) => x.clone(),
                Isolated::Between(bracket) => bracket.high.to_rational(),
            };
            let order = multiple.peek().map(|next| self.compare_rational(next, &high, budget)).transpose()?;
            values.push(match root {
                Isolated::Exact(x) => {
                    multiple.next_if(|_| order.is_some_and(Ordering::is_eq)).unwrap_or_else(|| x.into())
                }
                Isolated::Between(mut bracket) => match multiple.next_if(|_| order.is_some_and(Ordering::is_lt)) {
                    Some(value) => value,
                    None => {
                        let middle = bracket.ball().centre.to_rational();
                        bracket.rising ^= self.sign_above(&repeated, variable, &middle, budget)? < 0;
                        Value::root(Isolated::Between(bracket), &definition)
                    }
                },
            });
        }
        Ok(values)
    }

    /// The roots of `f/repeated`, which is square-free above this point. The division is made in balls.
    fn isolate_quotient(
        &self,
        f: &Sparse,
        repeated: &Sparse,
        variable: usize,
        budget: &Budget,
    ) -> Result<Vec<Isolated>> {
        let oracle = &mut |x: &Rational| {
            let sign = self.sign_above(f, variable, x, budget)?;
            Ok(if sign == 0 { 0 } else { sign * self.sign_above(repeated, variable, x, budget)? })
        };
        let mut bits = 2 * FLOAT_BITS;
        loop {
            let mut rest = self.enclose_coefficients(f, variable, bits, budget)?;
            let mut divisor = self.enclose_coefficients(repeated, variable, bits, budget)?;
            budget.spend((rest.len() * divisor.len()) as u64 * ball_steps(bits))?;
            if let Some(reciprocal) = divisor.pop().and_then(|leading| leading.reciprocal(bits)) {
                for k in (divisor.len()..rest.len()).rev() {
                    rest[k] = rest[k].mul(&reciprocal, bits);
                    let negative = Ball { centre: -&rest[k].centre, radius: rest[k].radius.clone() };
                    for (entry, c) in rest[k - divisor.len()..k].iter_mut().zip(&divisor) {
                        *entry = entry.add(&c.mul(&negative, bits), bits);
                    }
                }
                let patience = rest.len() + bits as usize / 8;
                if let Some(roots) = roots::isolate_approximately(&rest[divisor.len()..], oracle, patience, budget)? {
                    return Ok(roots);
                }
            }
            bits *= 2;
        }
    }
}

/// The roots of a polynomial over the integers that is linear, or not 0 at 0.
pub(crate) fn absolute_roots(f: &Dense<Integers>, is_irreducible: bool, budget: &Budget) -> Result<Vec<Value>> {
    budget.spend(500)?;
    let (f, is_minimal) = match f.coefficients() {
        [_] => return Ok(Vec::new()),
        [b, a] => return Ok(vec![Rational::ratio(-b, a.clone()).into()]),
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
        _ if is_irreducible => (f.primitive(), true),
        _ => (f.squarefree_part(budget)?, false),
    };
    let roots: Vec<Isolated> = roots::isolate(&f, budget)?;
    let definition = Definition::Absolute { f: Rc::new(f), is_minimal };
    Ok(roots.into_iter().map(|root| Value::root(root, &definition)).collect())
}
