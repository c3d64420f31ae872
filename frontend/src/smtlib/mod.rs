//! An SMT-LIB 2 solver for the logics QF_NRA, NRA, QF_LRA and LRA.
//!
//! ```
//! use bombelli::smtlib::Solver;
//!
//! let mut solver = Solver::new();
//! solver.push("(declare-const x Real) (assert (= (* 4 x x) 1)) (assert (< x 0)) (check-sat) (get-value (x))");
//! let replies: Vec<String> = solver.replies().map(|reply| reply.text).collect();
//! assert_eq!(replies, ["sat", "((x (- (/ 1.0 2.0))))"]);
//! ```

mod commands;
mod problem;
mod reader;
mod terms;
mod write;

use bombelli_engine::{Budget, Error, Limits};

use commands::State;
use reader::Reader;

/// A solver that takes a script in pieces, and answers each command once its last bracket has come.
#[derive(Default)]
pub struct Solver {
    reader: Reader,
    state: State,
    limits: Limits,
    has_ended: bool,
}

/// What a command prints.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reply {
    /// The response, such as `sat` or `(error "...")`, without a line end.
    pub text: String,
    /// The cause of an `(error "...")`, or the limit that made the answer `unknown`.
    pub error: Option<Error>,
}

impl Solver {
    /// A solver without declarations or assertions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the limits of each command.
    #[must_use]
    pub fn limits(self, limits: &Limits) -> Self {
        Self { limits: limits.clone(), ..self }
    }

    /// Adds text to the script. It may stop anywhere, even inside a symbol.
    pub fn push(&mut self, text: &str) {
        self.reader.push(text);
    }

    /// Says that no more text comes, so that a command that is left open is an error.
    pub fn finish(&mut self) {
        self.has_ended = true;
    }

    /// Whether the script has said `(exit)`, after which nothing is run.
    pub fn has_exited(&self) -> bool {
        self.state.has_exited
    }

    /// Runs the complete commands, each when its reply is asked for. A command that fails changes nothing.
    pub fn replies(&mut self) -> impl Iterator<Item = Reply> {
        std::iter::from_fn(move || {
            while !self.state.has_exited {
                let command = self.reader.next(self.has_ended)?;
                let budget = Budget::new(self.limits.clone());
                match command.parse().and_then(|tree| budget.enforce(|| self.state.run(tree.root(), &budget))) {
                    Ok(None) => {}
                    Ok(reply) => return reply,
                    Err(error) => {
                        let message = write::string(&format!("line {}: {error}", command.line(&error)));
                        return Some(Reply { text: format!("(error {message})"), error: Some(error) });
                    }
                }
            }
            None
        })
    }
}

impl std::fmt::Debug for Solver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solver").field("limits", &self.limits).finish_non_exhaustive()
    }
}
