//! Semialgebraic formulas, from terms to polynomial atoms.
//!
//! A term becomes a list of guarded fractions, whose guards exclude each other and together are its domain, so an atom
//! with an undefined side is false. A radical becomes a new variable. Its definition picks exactly one value at every
//! point, 0 where the radical is undefined, so it may be bound by whichever quantifier is nearest, under `not` too.

use bombelli_arith::Integers;
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::{Function, Identity, Quantifier};
use bombelli_engine::{Budget, Error, HashMap, HashSet, Integer, Limit, Name, Op, Rational, Result, Term};
use bombelli_polynomial::Fraction;

use super::{Connective, Formula, Signs, Table, steps};
use crate::Algebraic;

/// A term with more cases than this is replaced by a new variable.
const MAX_CASES: usize = 8;
/// The algorithms recurse over connectives and over variables, so both are bounded.
const MAX_DEPTH: usize = 1200;
const MAX_QUANTIFIER_DEPTH: usize = 200;
/// The name of the call that [`if_then_else`] makes, which no parser accepts.
const CHOICE: &str = "if then else";

/// The term that is `then` where the formula `condition` holds, and `otherwise` elsewhere. Only this crate reads it.
pub fn if_then_else(condition: Term, then: Term, otherwise: Term) -> Term {
    Term::node(Op::Call(Name::new(CHOICE)), [condition, then, otherwise])
}

/// Reads formulas into one table, whose first variables are `names`. Any other free variable is a `domain` error.
pub(crate) fn read(terms: &[&Term], names: &[Name], budget: &Budget) -> Result<(Table, Vec<Formula>)> {
    if terms.iter().any(|term| !term.is_formula()) {
        return Err(Error::domain("a formula is needed here, such as `x^2 < 2`, and this is a term"));
    }
    check_variables(names)?;
    let scope: HashMap<Name, usize> = names.iter().cloned().zip(0..).collect();
    let bound = |term: &Term| if let Op::Quantified(_, names) = term.op() { names.len() } else { 0 };
    let known =
        names.len() + Term::post_order(terms.iter().copied(), Term::constituents).into_iter().map(bound).sum::<usize>();
    // How many new variables it takes shows only in the reading.
    let mut spare = usize::from(known == 0);
    loop {
        let table = Table::new(known + spare);
        let mut reader = Reader { table: &table, used: names.len(), depth: 0, budget };
        let formulas = terms.iter().map(|term| reader.block(Quantifier::Exists, &[], term, &scope)).collect();
        match formulas {
            Err(_) if reader.used > table.variables => spare = 2 * spare + 1,
            formulas => return Ok((table, formulas?)),
        }
    }
}

/// A `domain` error if a name is repeated.
pub(crate) fn check_variables(names: &[Name]) -> Result<()> {
    let mut seen = HashSet::default();
    let repeated = names.iter().find(|&name| !seen.insert(name));
    repeated.map_or(Ok(()), |name| Err(Error::domain(format!("the variable `{name}` is listed twice"))))
}

type Value = Fraction<Integers>;
type Cases = Vec<(Formula, Value)>;

#[derive(Clone)]
enum Meaning {
    Formula(Formula),
    Term(Cases),
}

struct Reader<'a> {
    table: &'a Table,
    /// The number of variables handed out.
    used: usize,
    depth: usize,
    budget: &'a Budget,
}

/// What belongs to one quantifier.
#[derive(Default)]
struct Scope {
    names: HashMap<Name, usize>,
    bound: Vec<usize>,
    definitions: Vec<Formula>,
    radicals: HashMap<(Cases, u64), Cases>,
    roots: HashMap<Algebraic, Cases>,
}

/// The arguments, where nested conjunctions count as one, and so do nested disjunctions.
fn operands(term: &Term) -> Vec<&Term> {
    match term.op() {
        Op::Quantified(..) => Vec::new(),
        op @ (Op::And | Op::Or) => {
            let mut nodes = Term::post_order([term], |inner| if inner.op() == op { inner.args() } else { &[] });
            nodes.retain(|inner| inner.op() != op);
            nodes
        }
        _ => term.args().iter().collect(),
    }
}

fn too_deep() -> Error {
    Error::limit(Limit::Size, "the connectives or quantifiers of the formula nest too deeply")
}

impl Reader<'_> {
    fn fresh(&mut self, scope: &mut Scope) -> Result<usize> {
        self.used += 1;
        if self.used > self.table.variables {
            return Err(Error::limit(Limit::Size, "the table has no more variables"));
        }
        scope.bound.push(self.used - 1);
        Ok(self.used - 1)
    }

    fn block(
        &mut self,
        kind: Quantifier,
        names: &[Name],
        body: &Term,
        outer: &HashMap<Name, usize>,
    ) -> Result<Formula> {
        let (table, budget) = (self.table, self.budget);
        self.depth += 1;
        if self.depth > MAX_QUANTIFIER_DEPTH {
            return Err(too_deep());
        }
        let mut scope = Scope { names: outer.clone(), ..Scope::default() };
        let (mut names, mut body) = (names.to_vec(), body);
        while let Op::Quantified(inner, more) = body.op()
            && *inner == kind
        {
            names.extend(more.iter().cloned());
            body = &body.args()[0];
        }
        let mut seen = HashSet::default();
        for name in names.into_iter().filter(|name| seen.insert(name.clone())) {
            let variable = self.fresh(&mut scope)?;
            scope.names.insert(name, variable);
        }
        let body = self.formula(body, &mut scope)?;
        let defined = table.all(scope.definitions, budget)?;
        let body = match kind {
            Quantifier::Exists => table.all([defined, body], budget)?,
            Quantifier::Forall => table.any([table.not(&defined, budget)?, body], budget)?,
        };
        self.depth -= 1;
        Ok(table.quantify(kind, &scope.bound, &body))
    }

    fn formula(&mut self, top: &Term, scope: &mut Scope) -> Result<Formula> {
        let mut meanings: HashMap<Identity, Meaning> = HashMap::default();
        let mut pending = vec![(top, None)];
        while let Some((term, arguments)) = pending.pop() {
            self.budget.spend(100)?;
            match arguments {
                _ if meanings.contains_key(&term.identity()) => {}
                None => {
                    let arguments = operands(term);
                    pending.push((term, Some(arguments.clone())));
                    pending.extend(arguments.into_iter().rev().map(|argument| (argument, None)));
                }
                Some(arguments) => {
                    let (mut formulas, mut terms) = (Vec::new(), Vec::new());
                    for argument in arguments {
                        match &meanings[&argument.identity()] {
                            Meaning::Formula(formula) => formulas.push(formula.clone()),
                            Meaning::Term(cases) => terms.push(cases.clone()),
                        }
                    }
                    let meaning = if term.is_formula() {
                        Meaning::Formula(self.connect(term, formulas, terms, scope)?)
                    } else {
                        let cases = self.apply(term.op(), formulas, terms, scope)?;
                        Meaning::Term(self.bounded(cases, scope)?)
                    };
                    meanings.insert(term.identity(), meaning);
                }
            }
        }
        match meanings.remove(&top.identity()) {
            Some(Meaning::Formula(formula)) => Ok(formula),
            _ => Err(Error::domain("a quantifier needs a formula, and was given a term")),
        }
    }

    fn connect(&mut self, term: &Term, parts: Vec<Formula>, sides: Vec<Cases>, scope: &Scope) -> Result<Formula> {
        let (table, budget) = (self.table, self.budget);
        let formula = match term.op() {
            Op::Truth(value) => table.truth(*value),
            Op::Not => table.not(&parts[0], budget)?,
            Op::And => table.all(parts, budget)?,
            Op::Or => table.any(parts, budget)?,
            Op::Implies => table.any([table.not(&parts[0], budget)?, parts[1].clone()], budget)?,
            Op::Iff => {
                let neither = table.not(&table.any(parts.clone(), budget)?, budget)?;
                table.any([table.all(parts, budget)?, neither], budget)?
            }
            Op::Quantified(kind, names) => self.block(*kind, names, &term.args()[0], &scope.names)?,
            Op::Relation(relation) => {
                let difference = self.pairs(&sides[0], &sides[1], |a, b| self.always(a.add(&b.negated(), budget)?))?;
                self.domain(&self.restricted(&difference, Signs::satisfying(*relation))?)?
            }
            op => return Err(Error::domain(format!("`{op}` is no connective"))),
        };
        if formula.depth > MAX_DEPTH { Err(too_deep()) } else { Ok(formula) }
    }

    fn apply(&mut self, op: &Op, conditions: Vec<Formula>, args: Vec<Cases>, scope: &mut Scope) -> Result<Cases> {
        let (table, budget) = (self.table, self.budget);
        let is_plain = |cases: &Cases| matches!(&cases[..], [(guard, _)] if guard.as_truth() == Some(true));
        match op {
            Op::Number(value) => self.always(self.number(value)?),
            Op::Variable(name) => match scope.names.get(name) {
                Some(&variable) => self.always(table.variable(variable).into()),
                None => Err(Error::domain(format!("`{name}` is free, and not among the listed variables"))),
            },
            Op::Root(root) => self.constant(Algebraic::from_root(root, budget)?, scope),
            Op::Add if args.iter().all(is_plain) => {
                let members: Vec<Value> = args.into_iter().flatten().map(|(_, value)| value).collect();
                self.always(Value::sum(&Integers, table.variables, &members, budget)?)
            }
            Op::Add | Op::Mul | Op::Function(Function::Min | Function::Max) => {
                args[1..].iter().try_fold(args[0].clone(), |left, right| {
                    let cases = self.pairs(&left, right, |a, b| self.combine(op, a, b))?;
                    self.bounded(cases, scope)
                })
            }
            Op::Neg => self.each(&args[0], |value| self.always(value.negated())),
            Op::Div => self.pairs(&args[0], &self.power(&args[1], &(-1).into())?, |a, b| self.combine(&Op::Mul, a, b)),
            Op::Pow => {
                let exponent = match &args[1][..] {
                    [(_, value)] if is_plain(&args[1]) => as_number(value),
                    _ => None,
                };
                let exponent = exponent.ok_or_else(|| Error::domain("an exponent must be a rational number here"))?;
                if exponent.is_integer() {
                    return self.power(&args[0], exponent.numer());
                }
                let base = self.restricted(&args[0], Signs::NONNEGATIVE)?;
                let root = self.radical(base, exponent.denom().to_u64().unwrap_or(u64::MAX).min(1 << 32), scope)?;
                self.power(&root, exponent.numer())
            }
            Op::Function(Function::Sqrt) => self.radical(self.restricted(&args[0], Signs::NONNEGATIVE)?, 2, scope),
            Op::Function(Function::Cbrt) => self.radical(args[0].clone(), 3, scope),
            Op::Function(Function::Abs) => {
                self.each(&args[0], |value| self.combine(&Op::Function(Function::Max), value, &value.negated()))
            }
            Op::Function(Function::Sign) => self.each(&args[0], |value| {
                (-1..=1).map(|sign| Ok((self.has(value, Signs::of(sign))?, table.constant(sign).into()))).collect()
            }),
            Op::Call(name) if name.as_str() == CHOICE => {
                let under = |cases, guard: Formula| self.each(cases, |value| Ok(vec![(guard.clone(), value.clone())]));
                Ok([under(&args[0], conditions[0].clone())?, under(&args[1], table.not(&conditions[0], budget)?)?]
                    .concat())
            }
            _ => Err(Error::domain(format!(
                "`{op}` is not semialgebraic; real geometry takes arithmetic, radicals, `root`, `abs`, `sign`, `min` and `max`"
            ))),
        }
    }

    fn combine(&self, op: &Op, a: &Value, b: &Value) -> Result<Cases> {
        self.budget.spend(steps(a.numerator()) + steps(b.numerator()))?;
        match op {
            Op::Add => self.always(a.add(b, self.budget)?),
            Op::Mul => self.always(a.mul(b, self.budget)?),
            _ => {
                let signs = if *op == Op::Function(Function::Max) { Signs::NONNEGATIVE } else { Signs::NONPOSITIVE };
                let first = self.has(&a.add(&b.negated(), self.budget)?, signs)?;
                Ok(vec![(first.clone(), a.clone()), (self.table.not(&first, self.budget)?, b.clone())])
            }
        }
    }

    fn power(&self, base: &Cases, exponent: &Integer) -> Result<Cases> {
        let base = if exponent.is_negative() { self.restricted(base, Signs::NONZERO)? } else { base.clone() };
        self.each(&base, |value| self.always(value.pow(exponent, self.budget)?))
    }

    /// The real root of this order, for a base that is not negative if the order is even. The first is the base itself.
    fn radical(&mut self, base: Cases, order: u64, scope: &mut Scope) -> Result<Cases> {
        let (table, budget) = (self.table, self.budget);
        let key = (base, order);
        if let Some(known) = scope.radicals.get(&key) {
            return Ok(known.clone());
        }
        let exact = |(guard, value): &(Formula, Value)| Some((guard.clone(), as_number(value)?.root_exact(order)?));
        if let Some(roots) = key.0.iter().map(exact).collect::<Option<Vec<_>>>().filter(|_| order > 1) {
            return roots.into_iter().map(|(guard, root)| Ok((guard, self.number(&root)?))).collect();
        }
        let (root, domain) = (table.variable(self.fresh(scope)?), self.domain(&key.0)?);
        let power = Value::from(root.pow(order, budget)?);
        let gaps = self.each(&key.0, |value| self.always(power.add(&value.negated(), budget)?))?;
        let solves = self.domain(&self.restricted(&gaps, Signs::ZERO)?)?;
        let undefined = table.all([table.not(&domain, budget)?, table.atom(&root, Signs::ZERO, budget)?], budget)?;
        scope.definitions.push(table.any([solves, undefined], budget)?);
        if order.is_multiple_of(2) {
            scope.definitions.push(table.atom(&root, Signs::NONNEGATIVE, budget)?);
        }
        Ok(scope.radicals.entry(key).or_insert(vec![(domain, root.into())]).clone())
    }

    fn constant(&mut self, number: Algebraic, scope: &mut Scope) -> Result<Cases> {
        if let Some(value) = number.as_rational() {
            return self.always(self.number(value)?);
        }
        if let Some(known) = scope.roots.get(&number) {
            return Ok(known.clone());
        }
        let variable = self.fresh(scope)?;
        scope.definitions.push(self.table.equals(variable, &number, self.budget)?);
        let cases = self.always(self.table.variable(variable).into())?;
        Ok(scope.roots.entry(number).or_insert(cases).clone())
    }

    fn bounded(&mut self, cases: Cases, scope: &mut Scope) -> Result<Cases> {
        if cases.iter().any(|(guard, _)| guard.depth > MAX_DEPTH) {
            return Err(too_deep());
        }
        if cases.len() > MAX_CASES { self.radical(cases, 1, scope) } else { Ok(cases) }
    }

    fn number(&self, value: &Rational) -> Result<Value> {
        Value::new(
            &self.table.constant(value.numer().clone()),
            &self.table.constant(value.denom().clone()),
            self.budget,
        )
    }

    fn always(&self, value: Value) -> Result<Cases> {
        Ok(vec![(self.table.truth(true), value)])
    }

    /// That a fraction, whose denominator is not 0, has one of the `signs`.
    fn has(&self, value: &Value, signs: Signs) -> Result<Formula> {
        let parts = [value.numerator(), value.denominator()];
        self.table.product_atom(if signs == -signs { &parts[..1] } else { &parts }, signs, self.budget)
    }

    fn restricted(&self, cases: &Cases, signs: Signs) -> Result<Cases> {
        self.each(cases, |value| Ok(vec![(self.has(value, signs)?, value.clone())]))
    }

    fn domain(&self, cases: &Cases) -> Result<Formula> {
        self.table.join(Connective::Or, cases.iter().map(|(guard, _)| guard.clone()), self.budget)
    }

    /// Splits each case into those of its `image`.
    fn each(&self, cases: &Cases, image: impl Fn(&Value) -> Result<Cases>) -> Result<Cases> {
        let mut result = Vec::new();
        for (outer, value) in cases {
            for (inner, value) in image(value)? {
                let guard = self.table.all([outer.clone(), inner], self.budget)?;
                result.extend((guard.as_truth() != Some(false)).then_some((guard, value)));
            }
        }
        Ok(result)
    }

    fn pairs(&self, left: &Cases, right: &Cases, image: impl Fn(&Value, &Value) -> Result<Cases>) -> Result<Cases> {
        self.each(left, |a| self.each(right, |b| image(a, b)))
    }
}

fn as_number(value: &Value) -> Option<Rational> {
    let (top, bottom) = (value.numerator(), value.denominator());
    (top.is_constant() && bottom.is_constant())
        .then(|| Rational::ratio(top.leading_coefficient(), bottom.leading_coefficient()))
}
