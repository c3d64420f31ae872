//! The times of the headline families, through the query language.
//!
//! `cargo bench -p bombelli --bench families` runs them all; an argument picks those whose name contains it. The
//! named systems are those of `docs/performance.md`, and the random inputs have the sizes given there.

#![allow(clippy::print_stdout)]

use std::time::Instant;

use bombelli::{Result, Session};
use bombelli_engine::Random;

const PRIME: u64 = (1 << 30) + 3;

fn joined(count: usize, separator: &str, member: impl FnMut(usize) -> String) -> String {
    (0..count).map(member).collect::<Vec<_>>().join(separator)
}

fn list(count: usize, member: impl FnMut(usize) -> String) -> String {
    format!("[{}]", joined(count, ", ", member))
}

/// Binds the variables `X` and Katsura's system `F` in `n + 1` of them.
fn katsura(n: usize) -> String {
    let u =
        |k: usize, shift: usize| Some(k.abs_diff(shift)).filter(|&k| k <= n).map_or("0".into(), |k| format!("x{k}"));
    let equation = |m: usize| match m {
        _ if m == n => joined(2 * n + 1, " + ", |k| u(k, n)) + " - 1",
        _ => joined(2 * n + 1, " + ", |k| format!("{}*{}", u(k, n), u(k, n + m))) + &format!(" - x{m}"),
    };
    format!("X := {}; F := {}", list(n + 1, |k| format!("x{k}")), list(n + 1, equation))
}

/// Binds the variables `X` and the system `F` of the cyclic `n`-roots.
fn cyclic(n: usize) -> String {
    let product = |start: usize, length| joined(length, "*", |k| format!("x{}", (start + k) % n));
    let equation = |k: usize| match k + 1 {
        length if length == n => product(0, n) + " - 1",
        length => joined(n, " + ", |start| product(start, length)),
    };
    format!("X := {}; F := {}", list(n, |k| format!("x{k}")), list(n, equation))
}

/// Each family's name, the statements that prepare it, and the query that is timed.
fn families() -> Vec<(&'static str, String, String)> {
    let mut random = Random::seeded_by("families");
    let mut number = |bits| random.natural(bits).to_string();
    let mut univariate = |degree: usize, bits| {
        format!("f := expand({})", joined(degree + 1, " - ", |k| format!("{}*x^{k}", number(bits))))
    };
    let (long, wide) = (univariate(2000, 28), univariate(256, 250));
    let knapsack =
        list(100, |row| list(101, |k| if k == 0 { number(1000) } else { u8::from(k == row + 1).to_string() }));
    let curve = format!("E := curve([{}, {}], mod=2^192 - 2^64 - 1)", number(190), number(190));
    let modular = format!("length(groebner(F, X, mod={PRIME}))");
    let plain = |name, setup: &str, query: &str| (name, setup.to_owned(), query.to_owned());
    vec![
        plain("fateman-24", "f := expand((1 + x + y + z + t)^24)", "term_count(expand(f*(f + 1)))"),
        plain(
            "pearce-12",
            "f := expand((1 + x + y + 2*z^2 + 3*t^3 + 5*u^5)^12); g := expand((1 + u + t + 2*z^2 + 3*y^3 + 5*x^5)^12)",
            "term_count(expand(f*g))",
        ),
        plain("factor-2000-mod-word", &long, "length(factor_list(f, mod=2^29 - 3).factors)"),
        plain("factor-256-mod-256-bits", &wide, "length(factor_list(f, mod=2^256 - 189).factors)"),
        plain("katsura-10-mod-p", &katsura(10), &modular),
        plain("cyclic-8-mod-p", &cyclic(8), &modular),
        plain("katsura-9-over-q", &katsura(9), "length(groebner(F, X))"),
        plain("katsura-8-real-solutions", &katsura(8), "length(solve(F, X))"),
        plain("primes-cyclic-6", &cyclic(6), "length(minimal_primes(F, X))"),
        plain("quartic", "", "length([qe(forall(x, x^4 + a*x^3 + b*x^2 + c*x + d >= 0))])"),
        plain(
            "wilkinson-250",
            &format!("f := expand({})", joined(250, "*", |k| format!("(x - {k})"))),
            "count_real_roots(f, x)",
        ),
        plain("lll-knapsack-100", &format!("B := {knapsack}"), "length(lll(B))"),
        plain("count-points-192-bits", &curve, "ec_order(E)"),
    ]
}

fn main() -> Result<()> {
    let wanted = std::env::args().skip(1).find(|argument| argument != "--bench").unwrap_or_default();
    for (name, setup, query) in families().into_iter().filter(|(name, ..)| name.contains(&wanted)) {
        let mut session = Session::new();
        session.evaluate(&setup)?;
        let start = Instant::now();
        let answer = session.evaluate(&query)?;
        let seconds = start.elapsed().as_secs_f64();
        println!("{name:<28}{seconds:>8.3} s  {}", answer.map(|value| value.to_string()).unwrap_or_default());
    }
    Ok(())
}
