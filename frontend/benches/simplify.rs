//! The latency of the simplifier on small terms, and its memory over many calls with fresh names.
//!
//! `cargo bench -p bombelli --bench simplify` makes a million calls for the second figure; an argument gives another count.

#![allow(clippy::print_stdout)]

use std::time::Instant;

use bombelli::simplify::{Rule, Simplifier};
use bombelli::{Expr, Result};
use bombelli_engine::Random;

const TERMS: usize = 2000;

/// The text of a random term with exactly `nodes` leaves and operators.
fn text(random: &mut Random, nodes: u64) -> String {
    let mut pick = |choices: &[&'static str]| choices[random.below(choices.len() as u64) as usize];
    let (leaf, function) =
        (pick(&["x", "x", "y", "y", "z", "1", "2"]), pick(&["sin", "cos", "exp", "log", "sqrt", "abs"]));
    match (nodes, pick(&["+", "+", "-", "*", "*", "/", "^", "call"])) {
        (1, _) => leaf.to_owned(),
        (2, _) | (_, "call") => format!("{function}({})", text(random, nodes - 1)),
        (_, "^") => format!("({})^2", text(random, nodes - 2)),
        (_, operator) => {
            let left = 1 + random.below(nodes - 2);
            format!("({}) {operator} ({})", text(random, left), text(random, nodes - 1 - left))
        }
    }
}

fn latency(simplifier: &Simplifier) {
    let mut random = Random::seeded_by("latency");
    let terms = (0..).filter_map(|k| text(&mut random, 3 + k % 28).parse::<Expr>().ok()).take(TERMS);
    let time = |term: Expr| {
        let start = Instant::now();
        drop(simplifier.simplify(&term).run());
        start.elapsed()
    };
    let mut times: Vec<_> = terms.map(time).collect();
    times.sort();
    let [median, ninetieth, worst] = [TERMS / 2, TERMS * 9 / 10, TERMS - 1].map(|rank| times[rank]);
    println!(
        "{TERMS} random terms of 3 to 30 nodes: median {median:.0?}, 90th percentile {ninetieth:.1?}, worst {worst:.0?}"
    );
}

fn memory(simplifier: &Simplifier, calls: u64) -> Result<()> {
    for call in 1..=calls {
        let term: Expr = format!("f{call}(id(x{call})) + x{call} - y{call}/y{call}").parse()?;
        simplifier.simplify(&term).run()?;
        if call % (calls / 5).max(1) == 0 {
            println!(
                "after {call} calls: {} kB",
                memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem >> 10)
            );
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    latency(&Simplifier::new());
    let calls = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(1_000_000);
    memory(&Simplifier::new().rule(Rule::new(&"id(?a)".parse()?, &"?a".parse()?)?), calls)
}
