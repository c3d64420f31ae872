//! The commands, and the stack of declarations and assertions that they work on.

use bombelli_engine::{Budget, Error, ErrorKind, HashMap, Limit, Name, Result, Term};

use super::problem::{self, Constant, Model, Status};
use super::reader::Sexpr;
use super::terms::{self, Definition, Elaborator};
use super::{Reply, write};

const LOGICS: [&str; 6] = ["QF_NRA", "NRA", "QF_LRA", "LRA", "QF_RDL", "ALL"];
/// Options that are accepted, and change nothing: whatever they ask for is always there.
const FLAGS: [&str; 6] = [
    ":produce-models",
    ":produce-unsat-cores",
    ":produce-unsat-assumptions",
    ":produce-assignments",
    ":produce-assertions",
    ":incremental",
];
const IGNORED: [&str; 3] = [":diagnostic-output-channel", ":random-seed", ":verbosity"];
/// The steps for each attempt to drop a member of a core, beyond a multiple of what the refutation took.
const CORE_STEPS: u64 = 1 << 24;

#[derive(Default)]
pub(super) struct State {
    globals: HashMap<String, Definition>,
    symbols: Vec<(String, Role)>,
    assertions: Vec<Assertion>,
    /// For each `push`, its number of levels, and the numbers of symbols and assertions before it.
    levels: Vec<(u64, usize, usize)>,
    bound: u64,
    flags: HashMap<String, bool>,
    answer: Answer,
    pub has_exited: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Declared,
    Defined,
    Label,
}

#[derive(Clone)]
struct Assertion {
    formula: Term,
    text: String,
    label: Option<String>,
}

/// The outcome of the last `check-sat`, until the assertions change.
#[derive(Default)]
enum Answer {
    #[default]
    None,
    Sat(Box<Model>),
    /// With the assumptions, and the steps that it took.
    Unsat(Vec<Assertion>, u64),
    Unknown(&'static str),
}

impl State {
    pub fn run(&mut self, command: Sexpr<'_>, budget: &Budget) -> Result<Option<Reply>> {
        let members = command.list()?;
        let [head, args @ ..] = &members[..] else { return Err(command.expected("a command")) };
        let text = match (head.text(), args) {
            ("check-sat", []) => return self.check(Vec::new(), budget).map(Some),
            ("check-sat-assuming", [list]) => {
                let assume = |sexpr: Sexpr<'_>| {
                    let formula = Elaborator::new(&self.globals, &mut self.bound, budget).formula(sexpr)?;
                    Ok(Assertion { formula, text: sexpr.folded(), label: None })
                };
                let assumptions = list.list()?.into_iter().map(assume).collect::<Result<_>>()?;
                return self.check(assumptions, budget).map(Some);
            }
            ("set-option", [key, value]) => (!self.set_option(key.text(), *value)?).then(|| "unsupported".to_owned()),
            (name, _) if name.starts_with("get-") || name == "echo" => Some(self.ask(*head, args, budget)?),
            _ => self.change(*head, args, budget).map(|()| None)?,
        };
        let text = text.or_else(|| self.flag(":print-success").then(|| "success".into()));
        if head.text() == "reset" {
            *self = Self::default();
        }
        Ok(text.map(|text| Reply { text, error: None }))
    }

    fn flag(&self, key: &str) -> bool {
        self.flags.get(key) == Some(&true)
    }

    /// Says whether the option is supported.
    fn set_option(&mut self, key: &str, value: Sexpr<'_>) -> Result<bool> {
        if !is_flag(key) {
            return Ok(IGNORED.contains(&key));
        }
        self.flags.insert(key.to_owned(), value.text().parse().map_err(|_| value.expected("`true` or `false`"))?);
        Ok(true)
    }

    /// The commands that have no response of their own.
    fn change(&mut self, head: Sexpr<'_>, args: &[Sexpr<'_>], budget: &Budget) -> Result<()> {
        match (head.text(), args) {
            ("set-info", [_] | [_, _]) | ("reset", []) => return Ok(()),
            ("set-logic", [logic]) if LOGICS.contains(&logic.text()) => return Ok(()),
            ("set-logic", [logic]) => {
                return Err(logic.error(format!("the supported logics are {}", LOGICS.join(", "))));
            }
            ("exit", []) => self.has_exited = true,
            ("declare-fun", [_, parameters, _]) if !parameters.list()?.is_empty() => {
                return Err(parameters.error("uninterpreted functions with arguments are not supported"));
            }
            ("declare-const", [name, sort]) | ("declare-fun", [name, _, sort]) => {
                let body = terms::variable(Name::new(name.symbol()?), *sort)?;
                self.introduce(vec![(*name, Definition { parameters: Vec::new(), body }, Role::Declared)])?;
            }
            ("define-fun", [name, parameters, sort, body]) => {
                self.define(*name, Some(*parameters), *sort, *body, budget)?
            }
            ("define-const", [name, sort, body]) => self.define(*name, None, *sort, *body, budget)?,
            ("assert", [sexpr]) => {
                let mut elaborator = Elaborator::new(&self.globals, &mut self.bound, budget);
                let formula = elaborator.formula(*sexpr)?;
                let label = |(name, body)| (name, Definition { parameters: Vec::new(), body }, Role::Label);
                let labels: Vec<_> = elaborator.labels.into_iter().map(label).collect();
                let whole = labels.iter().rfind(|(_, definition, _)| definition.body.identity() == formula.identity());
                let label = whole.map(|(name, ..)| name.folded());
                self.introduce(labels)?;
                self.assertions.push(Assertion { formula, text: sexpr.folded(), label });
            }
            ("push", [] | [_]) => self.levels.push((count(args)?, self.symbols.len(), self.assertions.len())),
            ("pop", [] | [_]) => self.pop(head, count(args)?)?,
            ("reset-assertions", []) => {
                self.levels.clear();
                self.truncate(0, 0);
            }
            _ => return Err(unsupported(head)),
        }
        self.answer = Answer::None;
        Ok(())
    }

    fn define<'a>(
        &mut self,
        name: Sexpr<'a>,
        parameters: Option<Sexpr<'a>>,
        sort: Sexpr<'a>,
        body: Sexpr<'a>,
        budget: &Budget,
    ) -> Result<()> {
        let mut elaborator = Elaborator::new(&self.globals, &mut self.bound, budget);
        let parameters = parameters.map(|list| elaborator.declare(list)).transpose()?.into_iter().flatten();
        let definition =
            Definition { parameters: parameters.map(|(.., term)| term).collect(), body: elaborator.term(body)? };
        if terms::variable(Name::new(""), sort)?.is_formula() != definition.body.is_formula() {
            return Err(body.error(format!("the body is not of the sort {}", sort.text())));
        }
        self.introduce(vec![(name, definition, Role::Defined)])
    }

    /// Adds all of the symbols, or none.
    fn introduce(&mut self, symbols: Vec<(Sexpr<'_>, Definition, Role)>) -> Result<()> {
        let before = self.symbols.len();
        for (name, definition, role) in symbols {
            match name.symbol() {
                Ok(symbol)
                    if !self.globals.contains_key(symbol) && !symbol.contains('\\') && !terms::is_built_in(symbol) =>
                {
                    self.globals.insert(symbol.to_owned(), definition);
                    self.symbols.push((symbol.to_owned(), role));
                }
                outcome => {
                    self.symbols.drain(before..).for_each(|(symbol, _)| _ = self.globals.remove(&symbol));
                    return Err(name.error(format!("the symbol `{}` is taken already, or not allowed", outcome?)));
                }
            }
        }
        Ok(())
    }

    fn pop(&mut self, head: Sexpr<'_>, mut count: u64) -> Result<()> {
        if count > self.depth() {
            return Err(head.error(format!("cannot pop {count} of {} levels", self.depth())));
        }
        while count > 0
            && let Some((levels, symbols, assertions)) = self.levels.pop()
        {
            self.levels.extend((levels > count).then(|| (levels - count, symbols, assertions)));
            count = count.saturating_sub(levels);
            self.truncate(symbols, assertions);
        }
        Ok(())
    }

    fn depth(&self) -> u64 {
        self.levels.iter().fold(0, |depth, level| level.0.saturating_add(depth))
    }

    fn truncate(&mut self, symbols: usize, assertions: usize) {
        self.assertions.truncate(assertions);
        if !self.flag(":global-declarations") {
            self.symbols
                .drain(symbols.min(self.symbols.len())..)
                .for_each(|(symbol, _)| _ = self.globals.remove(&symbol));
        }
    }

    fn check(&mut self, assumptions: Vec<Assertion>, budget: &Budget) -> Result<Reply> {
        let formula = Term::all(self.assertions.iter().chain(&assumptions).map(|assertion| assertion.formula.clone()));
        let (text, answer, error) = match budget.enforce(|| problem::check(&formula, budget)) {
            Ok(Status::Sat(model)) => ("sat", Answer::Sat(model), None),
            Ok(Status::Unsat) => ("unsat", Answer::Unsat(assumptions, budget.spent()), None),
            Ok(Status::Incomplete) => ("unknown", Answer::Unknown("incomplete"), None),
            Err(error) if error.kind() == ErrorKind::Limit => {
                let reason = match error.limit_reached() {
                    Some(Limit::Memory) => "memout",
                    Some(Limit::Time) => "timeout",
                    _ => "resourceout",
                };
                ("unknown", Answer::Unknown(reason), Some(error))
            }
            Err(error) => return Err(error),
        };
        self.answer = answer;
        Ok(Reply { text: text.into(), error })
    }

    /// The commands that only respond.
    fn ask(&mut self, head: Sexpr<'_>, args: &[Sexpr<'_>], budget: &Budget) -> Result<String> {
        let pair = |key: String, value: String| write::list([key, value]);
        Ok(match (head.text(), args) {
            ("echo", [text]) if text.text().starts_with('"') => text.text().to_owned(),
            ("get-value", [list]) => {
                let value = |sexpr: Sexpr<'_>| {
                    let term = Elaborator::new(&self.globals, &mut self.bound, budget).term(sexpr)?;
                    Ok(pair(sexpr.folded(), write::constant(&self.answer.model()?.evaluate(&term, budget)?)))
                };
                write::list(list.list()?.into_iter().map(value).collect::<Result<Vec<_>>>()?)
            }
            ("get-model", []) => {
                let line = |(symbol, value)| {
                    let sort = if matches!(value, Constant::Truth(_)) { "Bool" } else { "Real" };
                    format!("  (define-fun {symbol} () {sort} {})\n", write::constant(&value))
                };
                format!("(\n{})", self.values(Role::Declared, budget)?.into_iter().map(line).collect::<String>())
            }
            ("get-assignment", []) => {
                let truths = self
                    .values(Role::Label, budget)?
                    .into_iter()
                    .filter(|(_, value)| matches!(value, Constant::Truth(_)));
                write::list(truths.map(|(symbol, value)| pair(symbol, write::constant(&value))))
            }
            ("get-unsat-core", []) => {
                write::list(self.core(false, budget)?.into_iter().filter_map(|assertion| assertion.label))
            }
            ("get-unsat-assumptions", []) => {
                write::list(self.core(true, budget)?.into_iter().map(|assertion| assertion.text))
            }
            ("get-assertions", []) => write::list(self.assertions.iter().map(|assertion| assertion.text.clone())),
            ("get-qe", [sexpr]) => {
                let formula = Elaborator::new(&self.globals, &mut self.bound, budget).formula(*sexpr)?;
                let is_boolean =
                    |name: &Name| self.globals.get(name.as_str()).is_some_and(|known| known.body.is_formula());
                write::formula(&problem::eliminate(&formula, budget)?, is_boolean, budget)?
            }
            ("get-option", [key]) if is_flag(key.text()) => self.flag(key.text()).to_string(),
            ("get-option", [_]) => "unsupported".into(),
            ("get-info", [key]) => {
                self.info(key.text())?.map_or_else(|| "unsupported".into(), |value| pair(key.folded(), value))
            }
            _ => return Err(unsupported(head)),
        })
    }

    fn info(&self, key: &str) -> Result<Option<String>> {
        Ok(Some(match (key, &self.answer) {
            (":name", _) => write::string("Bombelli"),
            (":version", _) => write::string(env!("CARGO_PKG_VERSION")),
            (":authors", _) => write::string("the Bombelli project"),
            (":error-behavior", _) => "continued-execution".into(),
            (":assertion-stack-levels", _) => self.depth().to_string(),
            (":reason-unknown", Answer::Unknown(reason)) => (*reason).into(),
            (":reason-unknown", _) => return Err(Error::domain("the last answer was not `unknown`")),
            _ => return Ok(None),
        }))
    }

    fn values(&mut self, role: Role, budget: &Budget) -> Result<Vec<(String, Constant)>> {
        let model = self.answer.model()?;
        let symbols = self.symbols.iter().filter(|(_, own)| *own == role);
        symbols
            .map(|(symbol, _)| Ok((write::symbol(symbol), model.evaluate(&self.globals[symbol].body, budget)?)))
            .collect()
    }

    /// The named assertions, or else the assumptions, without those that the refutation is found not to need.
    fn core(&self, of_assumptions: bool, budget: &Budget) -> Result<Vec<Assertion>> {
        let Answer::Unsat(assumptions, spent) = &self.answer else {
            return Err(Error::domain(
                "there is no core: the last answer was not `unsat`, or the assertions have changed",
            ));
        };
        let (named, plain): (Vec<_>, Vec<_>) =
            self.assertions.iter().cloned().partition(|assertion| assertion.label.is_some());
        let (mut core, fixed) =
            if of_assumptions { (assumptions.clone(), named) } else { (named, assumptions.clone()) };
        for k in (0..core.len()).rev() {
            let rest = plain.iter().chain(&fixed).chain(&core[..k]).chain(&core[k + 1..]);
            let formula = Term::all(rest.map(|assertion| assertion.formula.clone()));
            if let Some(Status::Unsat) =
                budget.attempt(CORE_STEPS + 4 * spent, |budget| problem::check(&formula, budget))?
            {
                core.remove(k);
            }
        }
        Ok(core)
    }
}

impl Answer {
    fn model(&mut self) -> Result<&mut Model> {
        match self {
            Self::Sat(model) => Ok(model),
            _ => Err(Error::domain("there is no model: the last answer was not `sat`, or the assertions have changed")),
        }
    }
}

fn is_flag(key: &str) -> bool {
    FLAGS.contains(&key) || matches!(key, ":print-success" | ":global-declarations")
}

fn count(args: &[Sexpr<'_>]) -> Result<u64> {
    args.first().map_or(Ok(1), |count| count.text().parse().map_err(|_| count.expected("a number of levels")))
}

fn unsupported(head: Sexpr<'_>) -> Error {
    head.error(format!("`{}` is no supported command, or has the wrong arguments", head.folded()))
}
