//! Runs statements, and keeps their bindings.

use std::time::{Duration, Instant};

use bombelli_engine::{Budget, Error, HashMap, Limits, Name, Result};

use super::Value;
use super::evaluate::{Context, evaluate};
use crate::Expr;
use crate::syntax::{self, Instruction, Span, Statement};

/// The functions that a printed term can hold. Reading an [`Expr`] runs no others.
const TERM_FUNCTIONS: [&str; 2] = ["root", "diff"];

/// An evaluator of the query language, with the names that its statements have bound.
///
/// ```
/// let mut session = bombelli::Session::new();
/// session.evaluate("r := {unit: 2, factors: [5, 7]}")?;
/// assert_eq!(session.evaluate("r.unit*r.factors[1]")?.unwrap().to_string(), "14");
/// # Ok::<(), bombelli::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Session {
    bindings: HashMap<Name, Value>,
    limits: Limits,
    may_write_files: bool,
}

/// What running one [`Statement`] gave.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The value, or `None` for a binding.
    pub result: Result<Option<Value>>,
    /// The name and the value of a binding.
    pub binding: Option<(String, Value)>,
    /// The time of the evaluation, without parsing.
    pub elapsed: Duration,
    /// What is allowed but looks like a slip, such as a call of `sine`.
    pub warnings: Vec<String>,
}

impl Session {
    /// A session with no bindings and the default limits, which writes no files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the limits, which hold for each statement anew.
    #[must_use]
    pub fn limits(self, limits: &Limits) -> Self {
        Self { limits: limits.clone(), ..self }
    }

    /// Whether `plot` may write the file that a script names. Leave this off for scripts from strangers.
    #[must_use]
    pub fn allow_files(self, allowed: bool) -> Self {
        Self { may_write_files: allowed, ..self }
    }

    /// Binds a name, as `name := value` does.
    pub fn bind(&mut self, name: &str, value: impl Into<Value>) -> Result<()> {
        self.bindings.insert(syntax::check_name(name)?, value.into());
        Ok(())
    }

    /// The value that a name is bound to.
    pub fn binding(&self, name: &str) -> Option<&Value> {
        self.bindings.get(&syntax::check_name(name).ok()?)
    }

    /// The bound names with their values, in no particular order.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.bindings.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// Runs a script up to its first error, and gives the value of its last statement unless that is a binding.
    ///
    /// The span of an error counts the bytes of `script`.
    pub fn evaluate(&mut self, script: &str) -> Result<Option<Value>> {
        syntax::split(script).into_iter().try_fold(None, |_, range| self.keep(self.outcome(script, range)).result)
    }

    /// Runs one statement. If it fails, the bindings stay as they were.
    pub fn run(&mut self, statement: &Statement) -> Outcome {
        self.keep(self.preview(statement))
    }

    /// Like [`run`](Self::run), but a binding is only reported. So several threads can share one session.
    pub fn preview(&self, statement: &Statement) -> Outcome {
        self.outcome(&statement.source, statement.range.clone())
    }

    fn keep(&mut self, outcome: Outcome) -> Outcome {
        self.bindings.extend(outcome.binding.iter().map(|(name, value)| (Name::new(name), value.clone())));
        outcome
    }

    fn context<'a>(&self, budget: &'a Budget) -> Context<'a> {
        Context { budget, may_write_files: self.may_write_files }
    }

    fn outcome(&self, source: &str, range: Span) -> Outcome {
        let budget = Budget::new(self.limits.clone());
        let code = match budget.enforce(|| syntax::parse(source, range, &budget)) {
            Ok(code) => code,
            Err(error) => {
                return Outcome { result: Err(error), binding: None, elapsed: Duration::ZERO, warnings: Vec::new() };
            }
        };
        let start = Instant::now();
        let value = budget.enforce(|| evaluate(&code, &self.bindings, self.context(&budget)));
        let elapsed = start.elapsed();
        let (result, binding) = match (value, code.target) {
            (Ok(value), Some(name)) => (Ok(None), Some((name.as_str().to_owned(), value))),
            (value, _) => (value.map(Some), None),
        };
        Outcome { result, binding, elapsed, warnings: code.warnings }
    }

    pub(crate) fn read_expr(text: &str) -> Result<Expr> {
        let (budget, whole) = (Budget::default(), 0..text.len());
        let statements = syntax::split(text);
        if let Some(second) = statements.get(1) {
            return Err(Error::syntax("expected one expression, found a second statement", second.clone()));
        }
        let code = syntax::parse(text, statements.first().cloned().unwrap_or(0..0), &budget)?;
        if code.target.is_some() {
            return Err(Error::syntax("expected an expression, found a binding", whole));
        }
        for (instruction, span) in &code.instructions {
            if let Instruction::Call(function, _) = instruction
                && !TERM_FUNCTIONS.contains(&function.name())
            {
                let message = format!("`{}` is a command, which only a `Session` runs", function.name());
                return Err(Error::syntax(message, span.clone()));
            }
        }
        let value = evaluate(&code, &HashMap::default(), Self::new().context(&budget))?;
        let mismatch = || Error::domain(format!("expected a term or a formula, found {}", value.describe())).at(whole);
        value.as_expr().cloned().ok_or_else(mismatch)
    }
}
