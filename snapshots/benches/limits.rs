//! How long after its deadline each oversized problem stops, and how far it passes its memory limit.
//!
//! `cargo bench -p bombelli-snapshots` runs them all, each in a process of its own; an argument picks those that contain it.

#![allow(clippy::print_stdout)]

use std::process::Command;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};
use std::{env, thread};

use bombelli::{Limits, Result};
use bombelli_snapshots::oversized::{inputs, problems};

const TIMEOUT: Duration = Duration::from_millis(500);
const MEGABYTES: u64 = 200;
/// A problem that is this late is not waited for.
const PATIENCE: Duration = Duration::from_secs(3);

fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

fn measure(call: &'static str) -> Result<()> {
    static PEAK: AtomicU64 = AtomicU64::new(0);
    let (session, before) = (inputs()?, resident());
    let gained = move || resident().saturating_sub(before);
    let mut session = session.limits(&Limits::new().timeout(TIMEOUT).memory(MEGABYTES << 20).memory_gauge(gained));
    let start = Instant::now();
    let report = move |outcome: &str| {
        let (late, peak) = (start.elapsed().saturating_sub(TIMEOUT).as_millis(), PEAK.load(Relaxed) >> 20);
        println!("{late:>5} ms late {peak:>5} of {MEGABYTES} MB  {outcome:<12} {call}");
        std::process::exit(0)
    };
    thread::spawn(move || {
        while start.elapsed() < TIMEOUT + PATIENCE {
            PEAK.fetch_max(gained(), Relaxed);
            thread::sleep(Duration::from_millis(5));
        }
        report("still runs")
    });
    match session.evaluate(call) {
        Ok(_) => report("done"),
        Err(error) => report(&error.limit_reached().map_or_else(|| error.to_string(), |limit| format!("{limit:?}"))),
    }
}

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, number] = arguments.as_slice()
        && flag == "--only"
    {
        return Ok(measure(problems().nth(number.parse()?).ok_or("no such problem")?.call)?);
    }
    for (number, problem) in problems().enumerate() {
        let is_wanted = arguments.is_empty() || arguments.iter().any(|part| problem.call.contains(part));
        if is_wanted && !Command::new(env::current_exe()?).args(["--only", &number.to_string()]).status()?.success() {
            println!("died: {}", problem.call);
        }
    }
    Ok(())
}
