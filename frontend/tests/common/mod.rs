//! Seeded random expressions for the property tests.

use bombelli::Expr;
use bombelli_engine::Random;

/// The text of a term in `x` and `y` that uses these functions, with brackets around every operand.
pub fn term_text(random: &mut Random, depth: u64, functions: &[&str]) -> String {
    if depth == 0 || random.below(8) == 0 {
        return pick(random, &["x", "x", "y", "pi", "2", "(-3)", "(1/2)", "(-2/3)"]).to_owned();
    }
    let (a, b) = (term_text(random, depth - 1, functions), term_text(random, depth - 1, functions));
    match random.below(12) {
        0..=5 => format!("({a} {} {b})", pick(random, &["+", "-", "*", "*", "/"])),
        6 => format!("({a}*{b}*{})", term_text(random, depth - 1, functions)),
        7 => format!("(-{a})"),
        8 => format!("({a}^{})", pick(random, &["2", "3", "(-1)", "(3/2)", "y", "x", "(-x)"])),
        _ => match pick(random, functions) {
            binary @ ("min" | "max" | "atan2") => format!("{binary}({a}, {b})"),
            unary => format!("{unary}({a})"),
        },
    }
}

/// So many tries at a term. Those with undefined arithmetic on plain numbers are left out.
pub fn terms(seed: &str, count: usize, depth: u64, functions: &[&str]) -> Vec<Expr> {
    let mut random = Random::seeded_by(seed);
    (0..count).filter_map(|_| term_text(&mut random, depth, functions).parse().ok()).collect()
}

pub fn pick<'a>(random: &mut Random, choices: &[&'a str]) -> &'a str {
    choices[random.below(choices.len() as u64) as usize]
}

pub const FUNCTIONS: &[&str] = &[
    "sqrt", "cbrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh",
    "asinh", "acosh", "atanh", "abs", "min", "max",
];
