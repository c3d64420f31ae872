//! From S-expressions to terms. What `let` names stays shared, and nothing recurses.
//!
//! A Boolean variable `p` is the atom `p > 0` in a real one. Bound variables get names that hold a bar, which no symbol does.

use bombelli_engine::number::RationalExt;
use bombelli_engine::term::{Function, Quantifier, Relation};
use bombelli_engine::{Budget, Error, HashMap, Integer, Name, Op, Rational, Result, Term};
use bombelli_real::if_then_else;

use super::reader::Sexpr;

/// What a symbol stands for. A constant has no parameters.
#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub parameters: Vec<Term>,
    pub body: Term,
}

/// A variable of the sort that `sort` names.
pub(super) fn variable(name: Name, sort: Sexpr<'_>) -> Result<Term> {
    match sort.symbol() {
        Ok("Real") => Ok(Term::variable(name)),
        Ok("Bool") => Ok(Term::atom(Term::variable(name), Relation::Greater, Term::integer(0))),
        _ => Err(sort.error(format!("the sort {} is not supported: only Real and Bool are", sort.folded()))),
    }
}

/// Whether the theory has this symbol. The extensions `abs`, `^` and `to_real` may be defined anew.
pub(super) fn is_built_in(symbol: &str) -> bool {
    matches!(symbol, "true" | "false" | "not" | "and" | "or" | "=>" | "xor" | "=" | "distinct" | "ite")
        || matches!(symbol, "<" | "<=" | ">" | ">=" | "+" | "*" | "-" | "/")
}

pub(super) fn is_bound(name: &Name) -> bool {
    name.as_str().contains('|')
}

/// Reads the terms of one command.
pub(super) struct Elaborator<'a, 's> {
    globals: &'s HashMap<String, Definition>,
    locals: HashMap<&'a str, Vec<Term>>,
    /// The number of bound variables made so far, in all commands.
    bound: &'s mut u64,
    /// The terms that `:named` gave names to.
    pub labels: Vec<(Sexpr<'a>, Term)>,
    budget: &'s Budget,
}

enum Task<'a> {
    Read(Sexpr<'a>),
    /// Applies a function to so many values.
    Apply(Sexpr<'a>, usize),
    /// Gives these names to the last values.
    Bind(Vec<&'a str>),
    Unbind(Vec<&'a str>),
    Quantify(Sexpr<'a>, Op),
    Label(Sexpr<'a>),
}

impl<'a, 's> Elaborator<'a, 's> {
    pub fn new(globals: &'s HashMap<String, Definition>, bound: &'s mut u64, budget: &'s Budget) -> Self {
        Self { globals, locals: HashMap::default(), bound, labels: Vec::new(), budget }
    }

    /// Brings a list of sorted variables into scope, and gives each one's symbol, name and term.
    pub fn declare(&mut self, list: Sexpr<'a>) -> Result<Vec<(&'a str, Name, Term)>> {
        let declare = |declaration: Sexpr<'a>| {
            let (symbol, sort) = declaration.pair()?;
            *self.bound += 1;
            let name = Name::new(&format!("{symbol}|{}", self.bound));
            let term = variable(name.clone(), sort)?;
            self.locals.entry(symbol).or_default().push(term.clone());
            Ok((symbol, name, term))
        };
        list.list()?.into_iter().map(declare).collect()
    }

    pub fn formula(&mut self, sexpr: Sexpr<'a>) -> Result<Term> {
        Some(self.term(sexpr)?).filter(Term::is_formula).ok_or_else(|| sexpr.error("expected a term of sort Bool"))
    }

    pub fn term(&mut self, sexpr: Sexpr<'a>) -> Result<Term> {
        let (mut tasks, mut values) = (vec![Task::Read(sexpr)], Vec::new());
        while let Some(task) = tasks.pop() {
            self.budget.spend(100)?;
            match task {
                Task::Read(sexpr) => match sexpr.as_list() {
                    Some(members) => self.plan(sexpr, &members, &mut tasks)?,
                    None => values.push(self.leaf(sexpr)?),
                },
                Task::Apply(head, count) => {
                    let args = values.split_off(values.len() - count);
                    values.push(self.apply(head.symbol()?, args).map_err(|error| error.at(head.span()))?);
                }
                Task::Bind(names) => {
                    let bound = values.split_off(values.len() - names.len());
                    names
                        .into_iter()
                        .zip(bound)
                        .for_each(|(name, value)| self.locals.entry(name).or_default().push(value));
                }
                Task::Unbind(names) => {
                    names.into_iter().for_each(|name| _ = self.locals.entry(name).or_default().pop())
                }
                Task::Quantify(head, op) => {
                    let body = values.split_off(values.len() - 1);
                    values.push(Term::apply(op, body, self.budget).map_err(|error| error.at(head.span()))?);
                }
                Task::Label(name) => {
                    let term = values[values.len() - 1].clone();
                    if self.locals.values().any(|terms| !terms.is_empty()) && term.free_variables().iter().any(is_bound)
                    {
                        return Err(name.error("a named term may hold no bound variable"));
                    }
                    self.labels.push((name, term));
                }
            }
        }
        Ok(values.swap_remove(0))
    }

    /// Adds the tasks for a list. They are done from the last to the first.
    fn plan(&mut self, whole: Sexpr<'a>, members: &[Sexpr<'a>], tasks: &mut Vec<Task<'a>>) -> Result<()> {
        let [head, rest @ ..] = members else { return Err(whole.expected("a term")) };
        match (head.text(), rest) {
            ("let", [bindings, body]) => {
                let (names, terms): (Vec<_>, Vec<_>) =
                    bindings.list()?.into_iter().map(Sexpr::pair).collect::<Result<_>>()?;
                tasks.extend([Task::Unbind(names.clone()), Task::Read(*body), Task::Bind(names)]);
                tasks.extend(terms.into_iter().rev().map(Task::Read));
            }
            ("exists" | "forall", [variables, body]) => {
                let quantifier = if head.text() == "exists" { Quantifier::Exists } else { Quantifier::Forall };
                let (symbols, names): (Vec<_>, Vec<_>) =
                    self.declare(*variables)?.into_iter().map(|(s, name, _)| (s, name)).unzip();
                tasks.extend([
                    Task::Quantify(*head, Op::Quantified(quantifier, names.into())),
                    Task::Unbind(symbols),
                    Task::Read(*body),
                ]);
            }
            ("!", [term, attributes @ ..]) => {
                tasks.extend(
                    attributes.windows(2).filter(|pair| pair[0].text() == ":named").map(|pair| Task::Label(pair[1])),
                );
                tasks.push(Task::Read(*term));
            }
            ("let" | "exists" | "forall" | "!", _) => {
                return Err(head.expected("a list of bindings and a body after this"));
            }
            _ => {
                head.symbol()?;
                tasks.push(Task::Apply(*head, rest.len()));
                tasks.extend(rest.iter().rev().copied().map(Task::Read));
            }
        }
        Ok(())
    }

    fn leaf(&self, sexpr: Sexpr<'_>) -> Result<Term> {
        if let Some(value) = number(sexpr.text()) {
            return Ok(Term::number(value));
        }
        let symbol = sexpr.symbol().map_err(|_| sexpr.expected("a term"))?;
        if let Some(term) = self.locals.get(symbol).and_then(|terms| terms.last()) {
            return Ok(term.clone());
        }
        match symbol.strip_prefix('-').and_then(number) {
            // The standard has no negative numerals, but most solvers read them.
            Some(value) if !self.globals.contains_key(symbol) => Ok(Term::number(-value)),
            _ => self.apply(symbol, Vec::new()).map_err(|error| error.at(sexpr.span())),
        }
    }

    fn apply(&self, symbol: &str, args: Vec<Term>) -> Result<Term> {
        let Some(Definition { parameters, body }) = self.globals.get(symbol) else {
            return built_in(symbol, args, self.budget);
        };
        if !parameters.iter().map(Term::is_formula).eq(args.iter().map(Term::is_formula)) {
            return Err(mismatch(symbol));
        }
        if parameters.is_empty() {
            return Ok(body.clone());
        }
        let values: HashMap<_, _> = parameters.iter().map(Term::identity).zip(args).collect();
        body.fold(self.budget, |term, args| {
            Ok(values.get(&term.identity()).cloned().unwrap_or_else(|| term.with_args(args)))
        })
    }
}

fn number(text: &str) -> Option<Rational> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let digits = format!("{whole}{fraction}");
    let is_number = !whole.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let numerator: Integer = is_number.then(|| digits.parse().ok())??;
    Some(Rational::ratio(numerator, Integer::from(10).pow(fraction.len() as u64)))
}

fn mismatch(symbol: &str) -> Error {
    Error::domain(format!("`{symbol}` has arguments of the wrong number or sort"))
}

fn built_in(symbol: &str, mut args: Vec<Term>, budget: &Budget) -> Result<Term> {
    let formulas = args.iter().filter(|arg| arg.is_formula()).count();
    let (reals, count) = (args.len() - formulas, args.len());
    let apply = |op, args: &[Term]| Term::apply(op, args.to_vec(), budget);
    let equal = |pair: &[Term]| apply(if reals == 0 { Op::Iff } else { Op::Relation(Relation::Equal) }, pair);
    let chain = |relation| {
        args.windows(2).map(|pair| apply(Op::Relation(relation), pair)).collect::<Result<Vec<_>>>().map(Term::all)
    };
    let is_uniform = count >= 2 && (reals == 0 || formulas == 0);
    match (symbol, formulas, reals) {
        ("true" | "false", 0, 0) => Ok(Term::truth(symbol == "true")),
        ("not", 1, 0) => Ok(args.swap_remove(0).negated()),
        ("and", _, 0) => Ok(Term::all(args)),
        ("or", _, 0) => Ok(Term::any(args)),
        ("=>", 2.., 0) => {
            Ok(Term::any(args.into_iter().zip(1..).map(|(arg, k)| if k < count { arg.negated() } else { arg })))
        }
        ("xor", 2.., 0) => args[1..].iter().try_fold(args[0].clone(), |a, b| Ok(equal(&[a, b.clone()])?.negated())),
        ("=", ..) if is_uniform => args.windows(2).map(equal).collect::<Result<Vec<_>>>().map(Term::all),
        ("distinct", ..) if is_uniform => {
            budget.spend(100 * (count as u64).pow(2))?;
            let pairs = (0..count).flat_map(|i| (0..i).map(move |j| (j, i)));
            pairs
                .map(|(i, j)| Ok(equal(&[args[i].clone(), args[j].clone()])?.negated()))
                .collect::<Result<Vec<_>>>()
                .map(Term::all)
        }
        ("ite", 3, 0) => {
            let otherwise = Term::all([args[0].clone().negated(), args[2].clone()]);
            Ok(Term::any([Term::all(args[..2].to_vec()), otherwise]))
        }
        ("ite", 1, 2) if args[0].is_formula() => Ok(if_then_else(args[0].clone(), args[1].clone(), args[2].clone())),
        ("<", 0, 2..) => chain(Relation::Less),
        ("<=", 0, 2..) => chain(Relation::LessEqual),
        (">", 0, 2..) => chain(Relation::Greater),
        (">=", 0, 2..) => chain(Relation::GreaterEqual),
        ("+" | "*" | "to_real", 0, 1) => Ok(args.swap_remove(0)),
        ("+", 0, 2..) => apply(Op::Add, &args),
        ("*", 0, 2..) => apply(Op::Mul, &args),
        ("-", 0, 1) => Ok(args.swap_remove(0).negated()),
        ("-", 0, 2..) => Term::apply(
            Op::Add,
            args.into_iter().zip(0..).map(|(a, k)| if k > 0 { a.negated() } else { a }).collect(),
            budget,
        ),
        ("/", 0, 2..) => args[1..].iter().try_fold(args[0].clone(), |a, b| {
            if b.is_zero() { Ok(Term::node(Op::Div, [a, b.clone()])) } else { apply(Op::Div, &[a, b.clone()]) }
        }),
        ("abs", 0, 1) => apply(Op::Function(Function::Abs), &args),
        ("^", 0, 2) if args[1].as_integer().is_some_and(Integer::is_positive) => apply(Op::Pow, &args),
        ("^", 0, 2) => Err(Error::domain("`^` is supported only with a positive numeral as its exponent")),
        _ if is_built_in(symbol) => Err(mismatch(symbol)),
        _ => Err(Error::domain(format!("`{symbol}` is neither declared nor a supported function"))),
    }
}
