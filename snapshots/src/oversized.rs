//! Problems that are far too large, from `cases/oversized.cases`, and the inputs that they name.

use std::fmt::Write;

use bombelli::Session;
use bombelli_engine::Random;

/// The variables of `X`, `Cyclic` and `Quadrics`.
const VARIABLES: usize = 14;

/// One call.
#[derive(Clone, Copy, Debug)]
pub struct Problem {
    /// Its text.
    pub call: &'static str,
    /// Whether the function is too quick for any stored argument to reach a limit.
    pub is_linear: bool,
}

impl Problem {
    /// The name of the function.
    pub fn function(self) -> &'static str {
        self.call.split('(').next().unwrap_or_default()
    }
}

/// All the problems.
pub fn problems() -> impl Iterator<Item = Problem> {
    let lines =
        include_str!("../cases/oversized.cases").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| Problem { call: line.trim_start_matches("linear "), is_linear: line.starts_with("linear ") })
}

/// A session in which the inputs are bound.
pub fn inputs() -> bombelli::Result<Session> {
    let mut session = Session::new();
    session.evaluate(&script()).map(|_| session)
}

fn joined(count: usize, separator: &str, member: impl FnMut(usize) -> String) -> String {
    (0..count).map(member).collect::<Vec<_>>().join(separator)
}

fn list(count: usize, member: impl FnMut(usize) -> String) -> String {
    format!("[{}]", joined(count, ", ", member))
}

/// The statements that bind the inputs.
pub fn script() -> String {
    let mut random = Random::seeded_by("oversized");
    let mut number = |bits: u64| random.integer(bits).to_string();
    let mut text = String::new();
    let mut bind = |name: &str, value: String| _ = writeln!(text, "{name} := {value}");
    let x = |k: usize| format!("x{}", k % VARIABLES + 1);

    bind("X", list(VARIABLES, x));
    let cyclic = |degree| joined(VARIABLES, " + ", |start| joined(degree + 1, "*", |k| x(start + k)));
    bind("Cyclic", list(VARIABLES, |k| if k + 1 < VARIABLES { cyclic(k) } else { cyclic(k) + " - 1" }));
    let mut quadric = |_| joined(VARIABLES.pow(2), " + ", |k| format!("{}*{}*{}", number(6), x(k), x(k / VARIABLES)));
    bind("Quadrics", list(VARIABLES, &mut quadric));
    for (name, long) in [("Dense3", "Long1"), ("Other3", "Long2")] {
        let monomial = |k: usize| format!("x^{}*y^{}*z^{}", k % 11, k / 11 % 11, k / 121);
        bind(
            name,
            format!("expand({} + x^10*y^10*z^10)", joined(1330, " + ", |k| format!("{}*{}", number(30), monomial(k)))),
        );
        bind(long, format!("expand({})", joined(3000, " + ", |k| format!("{}*x^{k}", number(30)))));
    }
    bind("Wide", joined(30_000, " + ", |k| format!("sin(x + {k}*y)/(x + {k})")));
    bind("Fractions", joined(60, " + ", |k| format!("1/(y{k} + x)")));
    bind("Clauses", joined(400, " and ", |k| format!("(x^2 < y{k} or x*y{} < {k})", k + 1)));
    bind("Nested", format!("{}x{}", "sin(x + y*".repeat(5000), ")".repeat(5000)));
    for (name, step) in [("Tower", "Tower*sin(Tower) + y"), ("Squares", "Squares^2 + 1")] {
        bind(name, "x".into());
        (0..60).for_each(|_| bind(name, step.into()));
    }
    bind("Composite", "(2^607 - 1)*(2^521 - 1)*(10^150 + 67)*(10^200 + 357)".into());
    bind("Numbers", list(4000, |_| number(60)));
    bind("Powers", list(4000, |k| format!("{}^200", k + 2)));
    bind("Matrix", list(300, |_| list(300, |_| number(300))));
    bind("Symbolic", list(14, |row| list(14, |column| format!("m{row}_{column}"))));
    bind(
        "Knapsack",
        list(120, |row| list(121, |k| if k == 120 { number(1200) } else { u8::from(k == row).to_string() })),
    );
    bind("Target", list(121, |_| number(40)));
    bind("Relations", list(VARIABLES / 2, |_| list(VARIABLES, |_| number(12))));
    bind("Small", "curve([1, 1])".into());
    bind("Large", "curve([1, 1], mod=2^1279 - 1)".into());
    text
}
