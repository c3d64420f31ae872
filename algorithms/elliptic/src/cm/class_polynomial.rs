//! Class polynomials, as products over complex roots (Enge, "The complexity of class polynomial computation via floating
//! point approximations", 2009), in about O(|D|^1.25) operations on bits.
//!
//! Every error is bounded on the way, and coefficients are rounded only when the total is below 1/2. Where 3 does not
//! divide `D`, the polynomial of `j` comes from that of its cube root, which needs a third of the precision.

use std::f64::consts::{LN_2, PI};

use bombelli_arith::ball::{Ball, ComplexBall, Precision};
use bombelli_arith::{Dense, Integers};
use bombelli_engine::{Budget, Error, Integer, Result, parallel};

use super::singular_moduli::Moduli;
use super::{Form, check_discriminant, reduced_forms};

/// From this many bits in all roots together, the work is shared among threads.
const PARALLEL_BITS: u64 = 20_000;

/// A modular function whose values generate class fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Invariant {
    /// The j-invariant.
    J,
    /// Its cube root, for discriminants prime to 3.
    Gamma2,
}

/// The minimal polynomial of the invariant at the order of this discriminant.
pub fn class_polynomial(discriminant: &Integer, invariant: Invariant, budget: &Budget) -> Result<Dense<Integers>> {
    check_discriminant(discriminant)?;
    match (invariant, (discriminant % Integer::from(3)).is_zero()) {
        (Invariant::Gamma2, true) => {
            Err(Error::domain("the invariant `gamma2` needs a discriminant that 3 does not divide"))
        }
        (Invariant::J, false) => with_cubed_roots(&from_roots(discriminant, Invariant::Gamma2, budget)?, budget),
        _ => from_roots(discriminant, invariant, budget),
    }
}

/// For `f = a(x³) + x*b(x³) + x²*c(x³)`, this is the norm `a³ + x*b³ + x²*c³ - 3x*a*b*c`.
fn with_cubed_roots(f: &Dense<Integers>, budget: &Budget) -> Result<Dense<Integers>> {
    let [a, b, c] = &[0, 1, 2].map(|k| f.shifted_down(k).deflated(3));
    let threaded = f.bits() * f.length() as u64 >= PARALLEL_BITS;
    let products = |pairs: &[[&Dense<Integers>; 2]]| parallel::try_map(pairs, threaded, |[a, b]| a.mul(b, budget));
    let first = products(&[[a, a], [b, b], [c, c], [b, c]])?;
    let mixed = &first[0] - &first[3].scaled(&3.into()).shifted_up(1);
    let second = products(&[[a, &mixed], [b, &first[1]], [c, &first[2]]])?;
    Ok(&(&second[0] + &second[1].shifted_up(1)) + &second[2].shifted_up(2))
}

fn from_roots(discriminant: &Integer, invariant: Invariant, budget: &Budget) -> Result<Dense<Integers>> {
    // The first form alone has a root of π√|D|/3 digits in base e, and there are usually more than √|D|/20 forms.
    budget.reserve(-discriminant.to_f64() / 20.0, "the class polynomial")?;
    let mut forms = reduced_forms(discriminant, budget)?;
    let (first, power) =
        (PI * (-discriminant.to_f64()).sqrt(), if invariant == Invariant::J { 1.0 } else { 1.0 / 3.0 });
    // |j| is within 2079 of 1/|q|, and seldom above half that. A guess that is too low only costs another round.
    let size = |[a, ..]: &Form| power * (first / *a as f64 + (1000.0 * (-first / *a as f64).exp()).ln_1p()) / LN_2;
    let height: f64 = forms.iter().map(size).sum();
    budget.reserve(3.0 * height / power * forms.len() as f64, "the class polynomial")?;
    let mut bits = height as u64 + forms.len() as u64 / 8 + 96;
    forms.retain(|[_, b, _]| *b >= 0);
    loop {
        if let Some(moduli) = Moduli::new(discriminant, bits, budget)?
            && let Some(product) = (Product { moduli, invariant, bits, budget }).over(&forms)?
            && (product.error.bits() as i64) < -product.exponent
        {
            let shift = product.exponent.unsigned_abs();
            return Ok(product.middle.map(&Integers, |c| ((c >> (shift - 1)) + Integer::ONE) >> 1));
        }
        bits += bits / 4;
    }
}

/// `middle*2^exponent`, whose coefficients are off by at most `error*2^exponent` in all.
struct Approximation {
    middle: Dense<Integers>,
    error: Integer,
    exponent: i64,
}

impl Approximation {
    fn norm(&self) -> Integer {
        self.middle.coefficients().iter().map(Integer::abs).sum()
    }
}

struct Product<'a> {
    moduli: Moduli<'a>,
    invariant: Invariant,
    bits: u64,
    budget: &'a Budget,
}

impl Product<'_> {
    /// The product of the factors of forms with `b >= 0`.
    fn over(&self, forms: &[Form]) -> Result<Option<Approximation>> {
        if let [form] = forms {
            return self.moduli.gamma2(*form)?.map(|root| self.factor(*form, root)).transpose();
        }
        // Forms with a small `a` take the least time, so each half gets as many of them.
        let half = |first: usize| self.over(&forms.iter().copied().skip(first).step_by(2).collect::<Vec<_>>());
        let halves = parallel::try_map([0, 1], self.bits * forms.len() as u64 >= PARALLEL_BITS, half)?;
        let [Some(f), Some(g)] = &halves[..] else { return Ok(None) };
        let error = &f.error * (g.norm() + &g.error) + &g.error * f.norm();
        let middle = f.middle.mul(&g.middle, self.budget)?;
        let shift = middle.bits().saturating_sub(self.bits);
        Ok(Some(Approximation {
            error: (error >> shift) + Integer::from(middle.length() + 1),
            middle: middle.map(&Integers, |c| c >> shift),
            exponent: f.exponent + g.exponent + shift as i64,
        }))
    }

    /// The real factor of a form: linear if it is its own inverse, and else quadratic.
    fn factor(&self, [a, b, c]: Form, gamma2: ComplexBall) -> Result<Approximation> {
        let at = Precision::new(self.bits, self.budget)?;
        let ComplexBall { re, im } = match self.invariant {
            Invariant::J => at.complex_mul_three(&at.complex_square(&gamma2)?, &gamma2)?,
            Invariant::Gamma2 => gamma2,
        };
        let coefficients = match b == 0 || b == a || a == c {
            true => vec![re.negated(), Ball::integer(1)],
            false => vec![at.add(&at.mul(&re, &re)?, &at.mul(&im, &im)?)?, re.scaled(1).negated(), Ball::integer(1)],
        };
        let exponent = coefficients.iter().map(Ball::magnitude).max().unwrap_or(0) - self.bits as i64;
        let units = |c: &Ball| c.scaled(-exponent).floor(self.budget);
        let error = coefficients.iter().map(|c| Ok(units(&c.radius())? + Integer::from(2))).sum::<Result<_>>()?;
        Ok(Approximation {
            middle: Dense::new(&Integers, coefficients.iter().map(units).collect::<Result<_>>()?),
            error,
            exponent,
        })
    }
}

#[cfg(test)]
mod tests {
    use bombelli_arith::WordField;
    use bombelli_arith::prime::is_word_prime;

    use super::*;
    use crate::curve::Curve;

    #[test]
    fn both_invariants_give_one_polynomial_of_j() {
        let budget = &Budget::default();
        for d in (4..200).chain([1999, 5000]).filter(|d| d % 4 % 3 == 0 && d % 3 != 0).map(|d| Integer::from(-d)) {
            assert_eq!(class_polynomial(&d, Invariant::J, budget), from_roots(&d, Invariant::J, budget), "{d}");
        }
    }

    #[test]
    fn the_roots_modulo_a_norm_are_curves_with_its_trace() {
        let budget = &Budget::default();
        for d in [15u64, 23, 27, 48, 71, 108, 163, 420, 1155, 3299, 9999] {
            let t = (100..).find(|t| is_word_prime(t * t + d)).unwrap();
            let (field, polynomial) =
                (WordField::new(t * t + d), class_polynomial(&-Integer::from(d), Invariant::J, budget).unwrap());
            let roots = polynomial.reduce(&field).roots(budget).unwrap();
            assert_eq!(roots.len(), polynomial.degree());
            for j in roots {
                let count = Curve::with_j_invariant(&field, &j).count(None, budget).unwrap();
                assert_eq!((count - Integer::from(t * t + d + 1)).abs(), (2 * t).into());
            }
        }
    }
}
