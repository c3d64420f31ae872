//! Canonical sums and products.

use num_traits::{One, Signed};
use smallvec::SmallVec;

use super::form::List;
use super::{Form, Forms, Head};
use crate::number::RationalExt;
use crate::term::Function;
use crate::{Error, Limit, Rational};

/// A sum or product with more parts stays whole inside another, or a long chain of them would cost its square.
const FLATTEN_LIMIT: usize = 512;
/// No coefficient grows beyond this many bits.
pub(super) const COEFFICIENT_BITS: u64 = 1 << 24;

/// A factor of a product that is being collected. Exponentials have the base 1, which no true factor has.
#[derive(Clone, Copy)]
struct Factor {
    base: Form,
    exponent: Form,
    /// The power itself, unless the base or the exponent has changed.
    form: Option<Form>,
}

impl Forms {
    /// `a + b`.
    pub fn add(&mut self, a: Form, b: Form) -> Form {
        self.sum(&[a, b])
    }

    /// `a - b`.
    pub fn subtract(&mut self, a: Form, b: Form) -> Form {
        let negated = self.negate(b);
        self.sum(&[a, negated])
    }

    /// `-a`.
    pub fn negate(&mut self, a: Form) -> Form {
        self.scale(&Rational::whole(-1), a)
    }

    /// `a*b`.
    pub fn multiply(&mut self, a: Form, b: Form) -> Form {
        self.product(&[a, b])
    }

    /// `a/b`, where `b` is not 0 on D.
    pub fn divide(&mut self, a: Form, b: Form) -> Form {
        let reciprocal = self.power(b, Form::MINUS_ONE);
        self.product(&[a, reciprocal])
    }

    /// A multiple of a form. It is distributed over a sum.
    pub fn scale(&mut self, factor: &Rational, form: Form) -> Form {
        if factor.is_one() {
            return form;
        }
        if factor.sign() == 0 {
            return Form::ZERO;
        }
        let (coefficient, core) = self.split(form);
        let coefficient = self.times(coefficient.clone(), factor);
        if *self.head(core) != Head::Sum || self.args(core).len() > FLATTEN_LIMIT {
            return self.attach(coefficient, core);
        }
        let mut members = self.members(core);
        for member in &mut members {
            let (own, core) = self.split(*member);
            let scaled = self.times(own.clone(), &coefficient);
            *member = self.attach(scaled, core);
        }
        self.intern(Head::Sum, &members)
    }

    fn attach(&mut self, coefficient: Rational, core: Form) -> Form {
        if coefficient.is_one() {
            return core;
        }
        let number = self.number(coefficient);
        if core == Form::ONE || number == Form::ZERO { number } else { self.intern(Head::Scale, &[number, core]) }
    }

    fn times(&mut self, a: Rational, b: &Rational) -> Rational {
        let bits = a.bits() + b.bits();
        self.unpaid_steps += bits / 8;
        if bits > COEFFICIENT_BITS {
            self.fail(Error::limit(Limit::Size, "a coefficient is too large to be simplified"));
            return Rational::whole(1);
        }
        match (a.as_integer(), b.as_integer()) {
            (Some(a), Some(b)) => Rational::whole(a * b),
            _ if a.is_one() => b.clone(),
            _ => a * b,
        }
    }

    /// The sum, with like members collected.
    pub fn sum(&mut self, operands: &[Form]) -> Form {
        let mut parts: SmallVec<[(Form, Form); 12]> = SmallVec::new();
        for operand in operands.iter().filter(|&&operand| operand != Form::ZERO) {
            let flat = *self.head(*operand) == Head::Sum && self.args(*operand).len() <= FLATTEN_LIMIT;
            let members = if flat { self.args(*operand) } else { std::slice::from_ref(operand) };
            parts.extend(members.iter().map(|&member| (self.split(member).1, member)));
        }
        parts.sort_unstable();
        self.unpaid_steps += 8 * parts.len() as u64;
        let mut members = List::new();
        for like in parts.chunk_by(|a, b| a.0 == b.0) {
            if let [(_, member)] = like {
                members.push(*member);
                continue;
            }
            let coefficients = like.iter().map(|&(_, member)| self.split(member).0);
            let total = coefficients.fold(Rational::whole(0), |a, b| match (a.as_integer(), b.as_integer()) {
                (Some(a), Some(b)) => Rational::whole(a + b),
                _ => a + b,
            });
            self.unpaid_steps += total.bits() / 8;
            if total.sign() != 0 {
                members.push(self.attach(total, like[0].0));
            }
        }
        match members[..] {
            [] => Form::ZERO,
            [only] => only,
            _ => self.intern(Head::Sum, &members),
        }
    }

    /// Whether the first member that is not a number, or else the number, has a negative coefficient.
    ///
    /// This holds for just one of a nonzero form and its negative.
    pub fn looks_negative(&self, form: Form) -> bool {
        self.leading_coefficient(form).sign() < 0
    }

    fn leading_coefficient(&self, form: Form) -> &Rational {
        let leader = match self.head(form) {
            Head::Sum => self.args(form)[usize::from(self.as_number(self.args(form)[0]).is_some())],
            _ => form,
        };
        self.split(leader).0
    }

    /// Splits off the sign, and a coefficient that all members share, so that the rest is no longer to write.
    pub fn content(&mut self, form: Form) -> (Rational, Form) {
        if *self.head(form) != Head::Sum {
            let (coefficient, core) = self.split(form);
            return (coefficient.clone(), core);
        }
        let leading = self.leading_coefficient(form);
        let shares = |&member: &Form| match self.split(member) {
            (constant, Form::ONE) => (constant / leading).is_integer(),
            (own, _) => own.denom() == leading.denom() && own.numer().abs() == leading.numer().abs(),
        };
        let shared = !leading.abs().is_one() && self.args(form).iter().all(shares);
        let content = if shared { leading.clone() } else { Rational::whole(leading.sign()) };
        let rest = if content.is_one() { form } else { self.scale(&content.recip(), form) };
        // A sum that is too long to be scaled keeps its content.
        if *self.head(rest) == Head::Sum { (content, rest) } else { (Rational::whole(1), form) }
    }

    /// The product, with the exponents of each base added.
    pub fn product(&mut self, operands: &[Form]) -> Form {
        if let [a, b] = *operands {
            for (number, other) in [(a, b), (b, a)] {
                if let Some(factor) = self.as_number(number) {
                    return self.scale(&factor.clone(), other);
                }
            }
        }
        let mut coefficient = Rational::whole(1);
        let mut factors: SmallVec<[Factor; 8]> = SmallVec::new();
        let mut pending: List = operands.into();
        while !pending.is_empty() {
            while let Some(operand) = pending.pop() {
                let (content, core) = self.content(operand);
                if !content.is_one() {
                    coefficient = self.times(coefficient, &content);
                }
                match self.head(core) {
                    _ if core == Form::ONE => {}
                    Head::Product if self.args(core).len() <= FLATTEN_LIMIT => {
                        pending.extend_from_slice(self.args(core))
                    }
                    Head::Function(Function::Exp) => {
                        factors.push(Factor { base: Form::ONE, exponent: self.args(core)[0], form: Some(core) });
                    }
                    _ => {
                        let (base, exponent) = self.as_power(core);
                        factors.push(Factor { base, exponent, form: Some(core) });
                    }
                }
            }
            self.unpaid_steps += 16 * factors.len() as u64;
            self.align_bases(&mut factors, &mut pending);
            factors.sort_unstable_by_key(|factor| factor.base);
            for like in std::mem::take(&mut factors).chunk_by(|a, b| a.base == b.base) {
                if let [factor @ Factor { form: Some(_), .. }] = like {
                    factors.push(*factor);
                    continue;
                }
                let exponents: List = like.iter().map(|factor| factor.exponent).collect();
                let exponent = self.sum(&exponents);
                pending.push(match like[0].base {
                    Form::ONE => self.function(Function::Exp, &[exponent]),
                    base => self.power(base, exponent),
                });
            }
        }
        let factors: List = factors.iter().filter_map(|factor| factor.form).collect();
        let core = match factors[..] {
            [] => Form::ONE,
            [only] => only,
            _ => self.intern(Head::Product, &factors),
        };
        self.scale(&coefficient, core)
    }

    /// Moves whole powers of x to a base beside them that is abs(x), or a multiple of x under a root.
    fn align_bases(&mut self, factors: &mut SmallVec<[Factor; 8]>, pending: &mut List) {
        for k in 0..factors.len() {
            let Factor { base, exponent, .. } = factors[k];
            let (content, inner) = match (self.head(base), self.as_number(exponent)) {
                (Head::Function(Function::Abs), Some(_)) => (None, self.args(base)[0]),
                (Head::Sum | Head::Scale, Some(exponent)) if !exponent.is_integer() => {
                    let (content, inner) = self.content(base);
                    (Some(content), inner)
                }
                _ => continue,
            };
            let Some(j) = factors.iter().position(|factor| factor.base == inner && inner != base) else { continue };
            let Some(n) = self.as_integer(factors[j].exponent).and_then(|n| n.to_i64()) else { continue };
            let moved = match content {
                Some(_) if n.unsigned_abs() > 64 => continue,
                Some(content) => {
                    let content = self.number(content);
                    pending.push(self.raise(content, Rational::whole(-n)));
                    n
                }
                None if n == 1 => continue,
                None => n - n.rem_euclid(2),
            };
            if moved != n {
                pending.push(inner);
            }
            factors[j] = Factor { base, exponent: self.integer(moved), form: None };
        }
    }
}
