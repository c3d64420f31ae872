//! Canonical powers.
//!
//! Each law here is used in the one direction that keeps a term defined. For instance `sqrt(x^2*y)` is defined at
//! x = 0 for every y, so it splits only when y is known not to be negative.

use num_traits::Signed;

use super::arithmetic::COEFFICIENT_BITS;
use super::form::List;
use super::{Form, Forms, Head, Signs};
use crate::number::RationalExt;
use crate::term::Function;
use crate::{Integer, Rational};

/// A tower of powers is opened no deeper than this, which bounds the recursion.
pub(super) const NESTING_LIMIT: u32 = 32;
/// Numbers are split by trial division up to here.
const TRIAL_LIMIT: i64 = 1 << 10;
/// The content of a sum is taken out of powers up to this one.
const CONTENT_EXPONENT_BITS: u64 = 5;

/// Pairwise coprime powers whose product is the positive integer `n`. All bases but the last are prime.
pub fn small_factors(n: &Integer) -> Vec<(Integer, u64)> {
    let (mut rest, mut found) = (n.clone(), Vec::new());
    if n.bits() > 1 << 12 {
        return vec![(rest, 1)];
    }
    for divisor in std::iter::once(2).chain((3..TRIAL_LIMIT).step_by(2)) {
        if rest.to_i64().is_some_and(|rest| rest < divisor * divisor) {
            break;
        }
        let (divisor, mut count) = (Integer::from(divisor), 0);
        while let Some(quotient) = rest.div_exact(&divisor) {
            (rest, count) = (quotient, count + 1);
        }
        found.extend((count > 0).then_some((divisor, count)));
    }
    let mut count = 1;
    for degree in [2, 3, 5, 7] {
        while let Some(root) = (rest.bits() > 10 * degree).then(|| rest.root_exact(degree)).flatten() {
            (rest, count) = (root, count * degree);
        }
    }
    found.extend((!rest.is_one()).then_some((rest, count)));
    found
}

impl Forms {
    /// A power with a plain exponent. It must be defined on D.
    pub fn raise(&mut self, base: Form, exponent: Rational) -> Form {
        let exponent = self.number(exponent);
        self.power(base, exponent)
    }

    /// `base^exponent`, which must be defined on D.
    pub fn power(&mut self, base: Form, exponent: Form) -> Form {
        if exponent == Form::ZERO || base == Form::ONE {
            return Form::ONE;
        }
        if exponent == Form::ONE {
            return base;
        }
        self.nesting += 1;
        let opened = match (self.as_number(base).cloned(), self.as_number(exponent).cloned()) {
            (Some(base), Some(exponent)) => self.power_of_number(&base, &exponent),
            _ if self.nesting > NESTING_LIMIT => None,
            _ if *self.head(base) == Head::Function(Function::Exp) => {
                let argument = self.multiply(self.args(base)[0], exponent);
                Some(self.function(Function::Exp, &[argument]))
            }
            (_, Some(n)) if n.is_integer() => self.whole_power(base, exponent, n.numer()),
            (_, Some(fraction)) => self.fractional_power(base, exponent, &fraction),
            (_, None) if base == Form::ZERO => self.has(exponent, Signs::NONZERO).then_some(Form::ZERO),
            (_, None) => match self.as_power(base) {
                (inner, own) if own != Form::ONE && self.has(inner, Signs::NONNEGATIVE) && !self.is_constant(base) => {
                    Some(self.tower(inner, own, exponent))
                }
                _ => None,
            },
        };
        self.nesting -= 1;
        opened.unwrap_or_else(|| self.intern(Head::Power, &[base, exponent]))
    }

    fn tower(&mut self, base: Form, inner: Form, outer: Form) -> Form {
        let exponent = self.multiply(inner, outer);
        self.power(base, exponent)
    }

    fn distribute(&mut self, factors: &[Form], exponent: Form) -> Form {
        let powers: List = factors.iter().map(|&factor| self.power(factor, exponent)).collect();
        self.product(&powers)
    }

    fn whole_power(&mut self, base: Form, exponent: Form, n: &Integer) -> Option<Form> {
        let args = List::from(self.args(base));
        match self.head(base) {
            Head::Scale | Head::Product => Some(self.distribute(&args, exponent)),
            Head::Power => Some(self.tower(args[0], args[1], exponent)),
            Head::Function(Function::Abs) if n.is_even() => Some(self.power(args[0], exponent)),
            Head::Function(Function::Cbrt) => {
                n.div_exact(&Integer::from(3)).map(|third| self.raise(args[0], Rational::whole(third)))
            }
            Head::Sum => {
                let (content, rest) = self.content(base);
                let small = n.bits() <= CONTENT_EXPONENT_BITS || content.abs().bits() <= 2;
                let content = self.number(content);
                (rest != base && small).then(|| self.distribute(&[content, rest], exponent))
            }
            _ => None,
        }
    }

    fn fractional_power(&mut self, base: Form, exponent: Form, fraction: &Rational) -> Option<Form> {
        let args = List::from(self.args(base));
        match self.head(base) {
            Head::Power => match self.as_number(args[1]) {
                Some(own) if own.as_integer().is_some_and(Integer::is_even) => {
                    let magnitude = self.function(Function::Abs, &[args[0]]);
                    Some(self.tower(magnitude, args[1], exponent))
                }
                None if !self.has(args[0], Signs::NONNEGATIVE) => None,
                _ => Some(self.tower(args[0], args[1], exponent)),
            },
            Head::Function(Function::Cbrt) => Some(self.raise(args[0], fraction / Rational::whole(3))),
            Head::Scale | Head::Product => self.take_out_of_root(base, exponent, fraction),
            _ => None,
        }
    }

    /// Takes out of a root the factors whose own root is exact.
    fn take_out_of_root(&mut self, base: Form, exponent: Form, fraction: &Rational) -> Option<Form> {
        let mut factors = self.factors(base);
        let coefficient = self.split(base).0.clone();
        let all_nonnegative = coefficient.sign() > 0 && factors.iter().all(|&f| self.has(f, Signs::NONNEGATIVE));
        factors.push(self.number(coefficient));
        let comes_out = |&factor: &Form| {
            let exact = match self.as_number(factor) {
                Some(number) => fraction.denom().to_u64().is_some_and(|degree| number.root_exact(degree).is_some()),
                None => self.as_number(self.as_power(factor).1).is_some_and(|own| (own * fraction).is_integer()),
            };
            // Under a negative exponent no factor is 0.
            let safe = if all_nonnegative || fraction.sign() < 0 { Signs::NONNEGATIVE } else { Signs::POSITIVE };
            factor != Form::ONE && exact && self.has(factor, safe)
        };
        let (mut outside, inside): (List, List) = factors.iter().copied().partition(comes_out);
        if outside.is_empty() {
            return None;
        }
        outside.push(self.product(&inside));
        Some(self.distribute(&outside, exponent))
    }

    /// A rational number times powers of primes with exponents between 0 and 1.
    fn power_of_number(&mut self, base: &Rational, exponent: &Rational) -> Option<Form> {
        if base.sign() == 0 {
            return Some(if exponent.sign() > 0 { Form::ZERO } else { self.nowhere("it divides by zero") });
        }
        if base.sign() < 0 && !exponent.is_integer() {
            return Some(self.nowhere("it takes a root of a negative number"));
        }
        if base.bits() == 2 {
            return Some(if exponent.numer().is_even() { Form::ONE } else { Form::MINUS_ONE });
        }
        let whole =
            exponent.floor().numer().to_i64().filter(|n| n.unsigned_abs() < COEFFICIENT_BITS / 16 / base.bits());
        if exponent.is_integer() {
            let (numerator, denominator) =
                (base.numer().pow(whole?.unsigned_abs()), base.denom().pow(whole?.unsigned_abs()));
            let power = Rational::new_raw(numerator, denominator);
            self.unpaid_steps += power.bits();
            return Some(self.number(if whole? < 0 { power.recip() } else { power }));
        }
        whole?;
        self.unpaid_steps += 16 * base.bits();
        let mut parts = List::new();
        for (number, side) in [(base.numer(), 1), (base.denom(), -1)] {
            for (prime, count) in small_factors(number) {
                let (prime, own) = (self.integer(prime), exponent * Rational::whole(count as i64 * side));
                let fraction = self.number(&own - own.floor());
                parts.push(self.raise(prime, own.floor()));
                parts.extend((fraction != Form::ZERO).then(|| self.intern(Head::Power, &[prime, fraction])));
            }
        }
        Some(self.product(&parts))
    }
}
