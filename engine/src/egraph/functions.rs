//! Canonical calls: symmetry, periods, values at plain points, and what the ranges decide.

use num_traits::Signed;

use super::form::List;
use super::power::NESTING_LIMIT;
use super::{Form, Forms, Head, Signs};
use crate::Rational;
use crate::number::RationalExt;
use crate::term::Function::{self, *};

/// Whether f(-x) is -f(x).
pub(super) fn is_odd(function: Function) -> bool {
    matches!(function, Cbrt | Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh | Sign)
}

/// Whether f(-x) is f(x).
pub(super) fn is_even(function: Function) -> bool {
    matches!(function, Cos | Cosh | Abs)
}

/// The function g with -f(x) = g(-x).
pub(super) fn dual(function: Function) -> Option<Function> {
    match function {
        Min => Some(Max),
        Max => Some(Min),
        Floor => Some(Ceil),
        Ceil => Some(Floor),
        _ => is_odd(function).then_some(function),
    }
}

impl Forms {
    /// A call of one argument. It must be defined on D.
    pub fn call(&mut self, function: Function, argument: Form) -> Form {
        self.function(function, &[argument])
    }

    /// A call, which must be defined on D.
    pub fn function(&mut self, function: Function, args: &[Form]) -> Form {
        let x = args[0];
        self.nesting += 1;
        let known = match function {
            Sqrt => Some(self.power(x, Form::HALF)),
            _ if self.nesting > NESTING_LIMIT => None,
            Min | Max => Some(self.extremum(function, args)),
            Sin | Cos | Tan => self.circular(function, x),
            Abs | Sign => self.magnitude_or_sign(function, x),
            Floor | Ceil => self.rounding(function, x),
            Exp | Cosh if x == Form::ZERO => Some(Form::ONE),
            Log | Acos | Acosh if x == Form::ONE => Some(Form::ZERO),
            Cbrt if self.as_number(x).is_some_and(|x| x.sign() > 0) => Some(self.raise(x, Rational::ratio(1, 3))),
            _ => self.by_symmetry(function, x),
        };
        self.nesting -= 1;
        let form = known.unwrap_or_else(|| self.intern(Head::Function(function), args));
        self.range(form).as_integer().map_or(form, |value| self.integer(value))
    }

    fn by_symmetry(&mut self, function: Function, x: Form) -> Option<Form> {
        if x == Form::ZERO && is_odd(function) {
            return Some(x);
        }
        let mirror = dual(function).or(is_even(function).then_some(function)).filter(|_| self.looks_negative(x))?;
        let negated = self.negate(x);
        let mirrored = self.call(mirror, negated);
        Some(if is_even(function) { mirrored } else { self.negate(mirrored) })
    }

    /// The multiple of π in a sum, and the rest.
    pub fn split_pi(&mut self, angle: Form) -> (Rational, Form) {
        match self.members(angle).into_iter().find(|&member| self.split(member).1 == Form::PI) {
            Some(member) => (self.split(member).0.clone(), self.subtract(angle, member)),
            None => (Rational::whole(0), angle),
        }
    }

    fn circular(&mut self, function: Function, angle: Form) -> Option<Form> {
        let (turns, rest) = self.split_pi(angle);
        if rest == Form::ZERO {
            return self.circular_constant(function, &turns);
        }
        if turns.sign() == 0 {
            return self.by_symmetry(function, angle);
        }
        let quarters = &turns * Rational::whole(2);
        if let Some(quarters) = quarters.as_integer().filter(|quarters| function != Tan || quarters.is_even()) {
            let quarters = quarters.mod_floor(&4.into()).to_i64()? + i64::from(function == Cos);
            let value = self.call(if function == Tan { Tan } else { [Sin, Cos][quarters as usize % 2] }, rest);
            return Some(if function != Tan && quarters % 4 >= 2 { self.negate(value) } else { value });
        }
        let period = Rational::whole(if function == Tan { 1 } else { 2 });
        let excess = (&turns / &period).round() * &period;
        if (turns.abs() * Rational::whole(2)).compare(&period).is_le() {
            return self.by_symmetry(function, angle);
        }
        let shift = self.scale(&excess, Form::PI);
        let reduced = self.subtract(angle, shift);
        Some(self.call(function, reduced))
    }

    /// The value at `turns*pi` for multiples of π/6 and π/4, and otherwise the same function in the first quadrant.
    fn circular_constant(&mut self, function: Function, turns: &Rational) -> Option<Form> {
        let (whole, half) = (turns.floor(), Rational::ratio(1, 2));
        let fraction = turns - &whole;
        let obtuse = fraction.compare(&half).is_gt();
        let acute = if obtuse { Rational::whole(1) - fraction } else { fraction };
        let negative = (function != Tan && !whole.numer().is_even()) != (function != Sin && obtuse);
        let twelfths = (&acute * Rational::whole(12)).as_integer().and_then(|n| n.to_i64());
        // Four times the square of the sine, at each twelfth of π.
        let square = |twelfths: i64| [Some(0), None, Some(1), Some(2), Some(3), None, Some(4)][twelfths as usize];
        let value = match (function, twelfths.and_then(square)) {
            (Sin, Some(n)) => self.root_of(Rational::ratio(n, 4)),
            (Cos, Some(n)) => self.root_of(Rational::ratio(4 - n, 4)),
            (_, Some(4)) => self.nowhere("it takes the tangent of a right angle"),
            (_, Some(n)) => self.root_of(Rational::ratio(n, 4 - n)),
            (_, None) if acute.compare(turns).is_eq() => return None,
            (_, None) => {
                let angle = self.scale(&acute, Form::PI);
                self.call(function, angle)
            }
        };
        Some(if negative { self.negate(value) } else { value })
    }

    fn root_of(&mut self, number: Rational) -> Form {
        let number = self.number(number);
        self.power(number, Form::HALF)
    }

    /// Both functions are multiplicative, and so are spread over products and whole powers.
    fn magnitude_or_sign(&mut self, function: Function, x: Form) -> Option<Form> {
        match (function, self.range(x).signs()) {
            (Sign, Signs::POSITIVE) => return Some(Form::ONE),
            (Sign, Signs::NEGATIVE) => return Some(Form::MINUS_ONE),
            (_, Signs::ZERO) => return Some(Form::ZERO),
            (Abs, signs) if signs.within(Signs::NONNEGATIVE) => return Some(x),
            (Abs, signs) if signs.within(Signs::NONPOSITIVE) => return Some(self.negate(x)),
            _ => {}
        }
        let (content, core) = self.content(x);
        let (base, exponent) = self.as_power(core);
        let mut factors = if core == x { List::new() } else { List::from_slice(&[self.number(content), core]) };
        if factors.is_empty() && *self.head(x) == Head::Product {
            factors = self.factors(x);
        }
        if !factors.is_empty() {
            factors.iter_mut().for_each(|factor| *factor = self.call(function, *factor));
            return Some(self.product(&factors));
        }
        let even = self.as_integer(exponent).filter(|_| base != x)?.is_even();
        let inner = self.call(function, base);
        Some(match function {
            Abs => self.power(inner, exponent),
            _ => self.raise(inner, Rational::whole(1 + i64::from(even))),
        })
    }

    fn rounding(&mut self, function: Function, x: Form) -> Option<Form> {
        if let Some(number) = self.as_number(x) {
            return Some(self.number(if function == Floor { number.floor() } else { number.ceil() }));
        }
        let (mut whole, rest): (List, List) = self.members(x).into_iter().partition(|&m| self.range(m).is_integer());
        if whole.is_empty() {
            return self.by_symmetry(function, x);
        }
        let rest = self.sum(&rest);
        whole.push(self.call(function, rest));
        Some(self.sum(&whole))
    }

    fn extremum(&mut self, function: Function, args: &[Form]) -> Form {
        let nested = |form: Form| self.argument_of(function, form).is_some() && self.args(form).len() <= 64;
        let parts = |arg| if nested(arg) { List::from(self.args(arg)) } else { List::from_slice(&[arg]) };
        let mut flat: List = args.iter().copied().flat_map(parts).collect();
        flat.sort_unstable();
        flat.dedup();
        let numbers = flat.iter().filter_map(|&arg| Some((arg, self.as_number(arg)?)));
        let extreme = numbers.max_by(|a, b| if function == Max { a.1.compare(b.1) } else { b.1.compare(a.1) });
        let extreme = extreme.map(|(arg, _)| arg);
        flat.retain(|arg| self.as_number(*arg).is_none() || Some(*arg) == extreme);
        if let [only] = flat[..] { only } else { self.intern(Head::Function(function), &flat) }
    }
}
