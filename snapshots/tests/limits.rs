//! Every function stops at its limits, and answers arguments of any shape with a value or an error.

use std::thread;

use bombelli::{Error, ErrorKind, Format, FunctionHelp, Limits, Session};
use bombelli_engine::Random;
use bombelli_snapshots::oversized::{Problem, inputs, problems};

/// What a host's worker thread has.
const STACK_BYTES: usize = 2 << 20;

fn on_a_small_stack(work: fn()) {
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work).unwrap().join().unwrap();
}

#[test]
fn every_function_has_an_oversized_problem() {
    for FunctionHelp { name, .. } in FunctionHelp::all() {
        assert!(problems().any(|problem| problem.function() == name), "cases/oversized.cases has no `{name}`");
    }
}

#[test]
fn oversized_problems_stop_at_a_step_limit() {
    on_a_small_stack(|| {
        let mut session = inputs().unwrap().limits(&Limits::new().steps(1 << 21));
        let mut is_amiss = |problem: &Problem| {
            let kind = session.evaluate(problem.call).err().map(|error| error.kind());
            assert_eq!(session.evaluate("length(X)").unwrap().unwrap().to_string(), "14");
            kind != (!problem.is_linear).then_some(ErrorKind::Limit)
        };
        let amiss: Vec<Problem> = problems().filter(&mut is_amiss).collect();
        assert!(amiss.is_empty(), "{amiss:#?}");
    });
}

/// Values of every type, and the shapes at which something is empty, ragged, repeated or out of range.
const ODD_ARGUMENTS: &str = r#"0; 1; -1; 2; 4; 7; -7; 1/2; 2^64; -10^30; pi; sqrt(2); root(x^3 - 2, x, 1); x; y; t; x + y;
    x^2 - 2; x^2 + y^2 - 1; x*y; 1/x; sin(x); f(x); x^y; x^(2^62); sqrt(x); x/0; ?a; true; false; x = 0; x = y^2; x > 0;
    exists(x, x > y); infinity; -infinity; unknown; "text"; {re: 1, im: 2}; {a: x}; numeric(1/3, 3); rule(f(?a), ?a);
    curve([1, 1]); curve([1, 1], mod=5); curve([1, 0, 0, 0, 1], mod=2); []; [[]]; [[], []]; [0]; [1]; [x]; [x, x]; [x, y];
    [x, y, z]; [0, 1]; [2, 3]; [0, 0]; [x^2, x*y]; [x = 1]; [x > 0]; [true]; [[0]]; [[0, 0]]; [[1, 2], [2, 4]]; [[1], [2, 3]];
    [[x, y], [y, 0]]; [[1/2]]; [x, [y]]; [[[1]]]; [[[0, 1], 1]]; [infinity]; [[infinity, 0]]; lex; f4; complex"#;

/// The arguments of the call that `text` starts with.
fn arguments(text: &str) -> Vec<&str> {
    let (mut depth, mut start, mut found) = (0, text.find('(').unwrap() + 1, Vec::new());
    for (at, c) in text.char_indices().skip(start - 1) {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        if depth == 0 || (depth == 1 && c == ',') {
            found.push(&text[std::mem::replace(&mut start, at + 1)..at]);
        }
        if depth == 0 {
            break;
        }
    }
    found
}

/// Each function's example is spoilt in one to three places, so that most calls get past the first check.
/// `BOMBELLI_ROUNDS` multiplies their number.
#[test]
fn odd_arguments_give_a_value_that_reads_back_or_a_placed_error() {
    on_a_small_stack(|| {
        let rounds = std::env::var("BOMBELLI_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
        let odd: Vec<&str> = ODD_ARGUMENTS.split(';').map(str::trim).collect();
        let limits = Limits::new().steps(1 << 20).memory(1 << 26);
        let mut faults = Vec::new();
        for help in FunctionHelp::all() {
            let (setup, call) = help.example.split_at(help.example.rfind(&format!("{}(", help.name)).unwrap());
            let setup = &setup[..setup.rfind(';').map_or(0, |end| end + 1)];
            let (options, mut random) = (help.options().collect::<Vec<_>>(), Random::seeded_by(help.name));
            for _ in 0..150 * rounds {
                let mut pick = |count: usize| random.below(count as u64) as usize;
                let mut given: Vec<String> = arguments(call).into_iter().map(str::to_owned).collect();
                for _ in 0..=pick(3) {
                    let (place, value) = (pick(given.len() + options.len().min(1)), odd[pick(odd.len())]);
                    match given.get_mut(place) {
                        Some(argument) => *argument = value.to_owned(),
                        None => given.push(format!("{}={value}", options[pick(options.len())])),
                    }
                }
                faults.extend(fault(&format!("{setup}{}({})", help.name, given.join(", ")), &limits));
            }
        }
        assert!(faults.is_empty(), "{faults:#?}");
    });
}

fn fault(script: &str, limits: &Limits) -> Option<String> {
    let print = |script: &str| {
        Session::new().limits(limits).evaluate(script)?.unwrap().format(Format::Text).limits(limits).run()
    };
    let is_limit = |error: &Error| error.kind() == ErrorKind::Limit;
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| print(script))) {
        Err(_) => Some(format!("{script} panics")),
        Ok(Err(error)) => (error.span().is_none() && !is_limit(&error)).then(|| format!("{script}: {error}")),
        Ok(Ok(text)) => {
            print(&text).err().filter(|error| !is_limit(error)).map(|error| format!("{script} prints {text}: {error}"))
        }
    }
}
