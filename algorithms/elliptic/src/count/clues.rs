//! What is known of the trace modulo small primes, and how many traces that leaves.

use bombelli_engine::{Integer, sort_by_key};

/// The residues that the trace may have modulo a prime. If there are several, the negative of each is among them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clue {
    pub prime: u64,
    pub residues: Vec<u64>,
}

impl Clue {
    /// The trace is one of `residues` or of their negatives.
    pub fn up_to_sign(prime: u64, residues: impl IntoIterator<Item = u64>) -> Self {
        let mut residues: Vec<u64> = residues.into_iter().flat_map(|t| [t, (prime - t) % prime]).collect();
        residues.sort_unstable();
        residues.dedup();
        Self { prime, residues }
    }
}

/// The search adds four sums of residues, and each can widen its range by one period.
const MAX_SLACK: usize = 4;

/// The clues that are worth using, and about how many candidates they leave.
pub fn best<'a>(clues: &'a [Clue], q: &Integer) -> (Vec<&'a Clue>, f64) {
    let mut ranked: Vec<&Clue> = clues.iter().collect();
    sort_by_key(&mut ranked, |clue| (1e6 * (clue.residues.len() as f64).ln() / (clue.prime as f64).ln()) as u64);
    let (mut chosen, mut log_periods, mut choices, mut vague) = (Vec::new(), 2.0 + q.log2() / 2.0, 1.0, 0);
    let size = |log_periods: f64, choices: f64, vague: usize| {
        choices * (log_periods.exp2() + (1 + vague.min(MAX_SLACK)) as f64)
    };
    for clue in ranked {
        let count = clue.residues.len();
        let next = (log_periods - (clue.prime as f64).log2(), choices * count as f64, vague + usize::from(count > 1));
        if count == 1 || size(next.0, next.1, next.2) < size(log_periods, choices, vague) {
            (log_periods, choices, vague) = next;
            chosen.push(clue);
        }
    }
    (chosen, size(log_periods, choices, vague))
}
