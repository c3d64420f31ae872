//! The built-in rules, one to a line.
//!
//! A rule promises that wherever its left side is defined and its condition holds, its right side is defined and equal.
//! What the canonical forms and the normal forms already do, such as `x/x -> 1` and `(a + b)^2`, needs no rule. A sum
//! on the left also matches with any cofactor, and `?a^?n` as a factor also matches with n = 1.

pub(crate) mod read;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use bombelli_engine::egraph::Rewrite;

#[rustfmt::skip]
pub(crate) const RULES: &[(&str, &str)] = &[
    // Exponentials, logarithms and powers.
    ("exp-log", "exp(log(?a)) -> ?a"),
    ("exp-log", "exp(?n*log(?a)) -> ?a^?n"),
    ("exp-log", "exp(log(?a) + ?b) -> ?a*exp(?b)"),
    ("exp-log", "exp(?n*log(?a) + ?b) -> ?a^?n*exp(?b)"),
    ("log-exp", "log(exp(?a)) -> ?a"),
    ("log-exp", "log(?a*exp(?b)) -> log(?a) + ?b"),
    ("log-power", "log(?a^?n) -> ?n*log(abs(?a)) if ?a != 0"),
    ("cube-root", "cbrt(?a) -> ?a^(1/3) if ?a >= 0"),
    ("cube-root-of-power", "cbrt(?a^?n) -> cbrt(?a)^?n if integer(?n)"),
    ("cube-root-of-product", "cbrt(?a)^?n*cbrt(?b)^?n -> cbrt(?a*?b)^?n if integer(?n)"),
    ("cube-root-of-quotient", "cbrt(?a)/cbrt(?b) -> cbrt(?a/?b)"),
    // Absolute values and signs.
    ("abs-of-nonnegative", "abs(?a) -> ?a if ?a >= 0"),
    ("abs-of-nonpositive", "abs(?a) -> -?a if ?a <= 0"),
    ("sign-of-positive", "sign(?a) -> 1 if ?a > 0"),
    ("sign-of-negative", "sign(?a) -> -1 if ?a < 0"),
    ("times-sign", "?a*sign(?a) -> abs(?a)"),
    ("abs-times-sign", "abs(?a)*sign(?a) -> ?a"),
    ("over-abs", "?a/abs(?a) -> sign(?a)"),
    ("over-sign", "1/sign(?a) -> sign(?a)"),
    ("like-signs", "abs(?a)*abs(?b) -> ?a*?b if ?a*?b >= 0"),
    ("like-signs", "abs(?a)/abs(?b) -> ?a/?b if ?a*?b >= 0"),
    ("like-signs", "abs(?a)*sign(?b) -> ?a if ?a*?b > 0"),
    ("like-signs", "sign(?a)*sign(?b) -> 1 if ?a*?b > 0"),
    ("opposite-signs", "abs(?a)*abs(?b) -> -?a*?b if ?a*?b <= 0"),
    ("opposite-signs", "abs(?a)/abs(?b) -> -?a/?b if ?a*?b <= 0"),
    ("opposite-signs", "abs(?a)*sign(?b) -> -?a if ?a*?b < 0"),
    ("opposite-signs", "sign(?a)*sign(?b) -> -1 if ?a*?b < 0"),
    ("abs-of-sign", "abs(sign(?a)) -> 1 if ?a != 0"),
    ("power-of-sign", "sign(?a)^?n -> sign(?a) if integer((?n - 1)/2)"),
    ("power-of-sign", "sign(?a)^?n -> 1 if integer(?n/2) and ?a != 0"),
    ("sign-of-odd", "sign(sign(?a)) -> sign(?a)"),
    ("sign-of-odd", "sign(cbrt(?a)) -> sign(?a)"),
    ("sign-of-odd", "sign(atan(?a)) -> sign(?a)"),
    ("sign-of-odd", "sign(sinh(?a)) -> sign(?a)"),
    ("sign-of-odd", "sign(tanh(?a)) -> sign(?a)"),
    ("even-of-abs", "cos(abs(?a)) -> cos(?a)"),
    ("even-of-abs", "cosh(abs(?a)) -> cosh(?a)"),
    // Minima, maxima and roundings.
    ("min-plus-max", "min(?a, ?b) + max(?a, ?b) -> ?a + ?b"),
    ("absorption", "max(min(?a, ?b), ?a) -> ?a"),
    ("absorption", "min(max(?a, ?b), ?a) -> ?a"),
    ("distributivity", "min(max(?a, ?b), max(?a, ?c)) -> max(?a, min(?b, ?c))"),
    ("distributivity", "max(min(?a, ?b), min(?a, ?c)) -> min(?a, max(?b, ?c))"),
    ("monotone", "max(exp(?a), exp(?b)) -> exp(max(?a, ?b))"),
    ("monotone", "min(exp(?a), exp(?b)) -> exp(min(?a, ?b))"),
    ("monotone", "max(log(?a), log(?b)) -> log(max(?a, ?b))"),
    ("monotone", "min(log(?a), log(?b)) -> log(min(?a, ?b))"),
    ("monotone", "max(sqrt(?a), sqrt(?b)) -> sqrt(max(?a, ?b))"),
    ("monotone", "min(sqrt(?a), sqrt(?b)) -> sqrt(min(?a, ?b))"),
    ("monotone", "max(floor(?a), floor(?b)) -> floor(max(?a, ?b))"),
    ("monotone", "min(floor(?a), floor(?b)) -> floor(min(?a, ?b))"),
    ("monotone", "max(ceil(?a), ceil(?b)) -> ceil(max(?a, ?b))"),
    ("monotone", "min(ceil(?a), ceil(?b)) -> ceil(min(?a, ?b))"),
    ("nested-floor", "floor(?c*floor(?a)) -> floor(?c*?a) if ?c > 0 and integer(1/?c)"),
    ("nested-ceil", "ceil(?c*ceil(?a)) -> ceil(?c*?a) if ?c > 0 and integer(1/?c)"),
    ("hermite", "floor(?a) + floor(?b) -> floor(2*?a) if ?b = ?a + 1/2"),
    // Circular functions.
    ("pythagoras", "sin(?a)^2 + cos(?a)^2 -> 1"),
    ("pythagoras", "1 - sin(?a)^2 -> cos(?a)^2"),
    ("pythagoras", "1 - cos(?a)^2 -> sin(?a)^2"),
    ("pythagoras", "1 + tan(?a)^2 -> 1/cos(?a)^2"),
    ("pythagoras", "1/cos(?a)^2 - 1 -> tan(?a)^2"),
    ("tangent", "sin(?a)^?m*cos(?a)^?n -> tan(?a)^?m*cos(?a)^(?m + ?n) if integer(?m) and integer(?n) and ?m*?n < 0 and (?n < 0 or cos(?a) != 0)"),
    ("tangent", "sin(?a)^?m*cos(?a)^?n -> sin(?a)^(?m + ?n)/tan(?a)^?n if integer(?m) and integer(?n) and ?m + ?n > 0 and ?n = -1"),
    ("tangent", "tan(?a)^?m*cos(?a)^?n -> sin(?a)^?m*cos(?a)^(?n - ?m) if integer(?m) and integer(?n) and ?m*?n > 0"),
    ("double-angle", "sin(?a)^?n*cos(?a)^?n -> (sin(2*?a)/2)^?n if integer(?n)"),
    ("phase", "sin(?a) + cos(?a) -> sqrt(2)*sin(?a + pi/4)"),
    ("phase", "sin(?a) - cos(?a) -> sqrt(2)*sin(?a - pi/4)"),
    ("phase", "sin(?a) + sqrt(3)*cos(?a) -> 2*sin(?a + pi/3)"),
    ("phase", "sin(?a) - sqrt(3)*cos(?a) -> 2*sin(?a - pi/3)"),
    ("phase", "sqrt(3)*sin(?a) + cos(?a) -> 2*sin(?a + pi/6)"),
    ("phase", "sqrt(3)*sin(?a) - cos(?a) -> 2*sin(?a - pi/6)"),
    ("phase", "(tan(?a) + 1)/(tan(?a) - 1) -> -tan(?a + pi/4)"),
    ("phase", "(tan(?a) - 1)/(tan(?a) + 1) -> tan(?a - pi/4)"),
    ("half-angle", "sqrt(1 + sin(?a)) -> abs(sin(?a/2) + cos(?a/2))"),
    ("half-angle", "sqrt(1 - sin(?a)) -> abs(sin(?a/2) - cos(?a/2))"),
    ("half-angle", "1 + cos(?a) -> 2*cos(?a/2)^2"),
    ("half-angle", "1 - cos(?a) -> 2*sin(?a/2)^2"),
    ("period", "sin(pi*?n) -> 0 if integer(?n)"),
    ("period", "tan(pi*?n) -> 0 if integer(?n)"),
    ("period", "cos(pi*?n) -> 1 if integer(?n/2)"),
    ("period", "sin(pi*?n + ?a) -> sin(?a) if integer(?n/2)"),
    ("period", "cos(pi*?n + ?a) -> cos(?a) if integer(?n/2)"),
    ("period", "tan(pi*?n + ?a) -> tan(?a) if integer(?n)"),
    // Their inverses.
    ("of-inverse", "sin(asin(?a)) -> ?a"),
    ("of-inverse", "cos(acos(?a)) -> ?a"),
    ("of-inverse", "tan(atan(?a)) -> ?a"),
    ("inverse-of", "asin(sin(?a)) -> ?a if ?a >= -pi/2 and ?a <= pi/2"),
    ("inverse-of", "acos(cos(?a)) -> abs(?a) if ?a >= -pi and ?a <= pi"),
    ("inverse-of", "atan(tan(?a)) -> ?a if ?a >= -pi/2 and ?a <= pi/2"),
    ("inverse-of", "asin(sin(?a)) -> abs(?a + pi/2 - 2*pi*floor(?a/(2*pi) + 3/4)) - pi/2"),
    ("inverse-of", "acos(cos(?a)) -> abs(?a - 2*pi*floor(?a/(2*pi) + 1/2))"),
    ("inverse-of", "atan(tan(?a)) -> ?a - pi*floor(?a/pi + 1/2)"),
    ("complement", "acos(?a) -> pi/2 - asin(?a)"),
    ("complement", "asin(?a) -> pi/2 - acos(?a)"),
    ("add-arctangents", "atan(?a) + atan(?b) -> pi/2*sign(?a) if ?a*?b = 1"),
    ("add-arctangents", "atan(?a) + atan(?b) -> atan((?a + ?b)/(1 - ?a*?b)) if ?a*?b < 1"),
    ("add-arctangents", "atan(?a) + atan(?b) -> atan((?a + ?b)/(1 - ?a*?b)) + pi*sign(?a) if ?a*?b > 1"),
    ("add-arctangents", "atan(?a) - atan(?b) -> atan((?a - ?b)/(1 + ?a*?b)) if ?a*?b > -1"),
    ("angle-of-point", "atan2(?b, ?a) -> atan(?b/?a) if ?a > 0"),
    // Hyperbolic functions.
    ("hyperbola", "cosh(?a)^2 - sinh(?a)^2 -> 1"),
    ("hyperbola", "1 + sinh(?a)^2 -> cosh(?a)^2"),
    ("hyperbola", "cosh(?a)^2 - 1 -> sinh(?a)^2"),
    ("hyperbola", "1 - tanh(?a)^2 -> 1/cosh(?a)^2"),
    ("hyperbolic-tangent", "sinh(?a)^?m*cosh(?a)^?n -> tanh(?a)^?m*cosh(?a)^(?m + ?n) if integer(?m) and ?m*?n < 0"),
    ("hyperbolic-tangent", "tanh(?a)^?m*cosh(?a)^?n -> sinh(?a)^?m*cosh(?a)^(?n - ?m) if integer(?m) and ?m*?n > 0"),
    ("half-argument", "cosh(?a) + 1 -> 2*cosh(?a/2)^2"),
    ("half-argument", "cosh(?a) - 1 -> 2*sinh(?a/2)^2"),
    ("logistic", "1/(exp(?a) + 1) -> (1 - tanh(?a/2))/2"),
    ("logistic", "1/(exp(?a) - 1) -> (1/tanh(?a/2) - 1)/2"),
    ("double-argument", "sinh(?a)^?n*cosh(?a)^?n -> (sinh(2*?a)/2)^?n if integer(?n)"),
    ("inverse-of", "asinh(sinh(?a)) -> ?a"),
    ("inverse-of", "acosh(cosh(?a)) -> abs(?a)"),
    ("inverse-of", "atanh(tanh(?a)) -> ?a"),
];

/// The rules with their names, compiled on first use.
pub(crate) fn compiled() -> &'static [(&'static str, Rewrite)] {
    static COMPILED: OnceLock<Vec<(&str, Rewrite)>> = OnceLock::new();
    let compile = |&(name, text): &(&'static str, &str)| {
        let [left, right, when] = read::rule(text);
        (name, Rewrite::new(&left, &right, &when).expect("a built-in rule binds its variables"))
    };
    COMPILED.get_or_init(|| RULES.iter().map(compile).collect())
}
