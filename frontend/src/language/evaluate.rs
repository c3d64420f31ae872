//! The stack machine that runs a parsed statement.

use bombelli_engine::term::{Function as Elementary, Quantifier, Relation};
use bombelli_engine::{Budget, Error, HashMap, HashSet, Name, Op, Result, Term};

use super::{Call, Compound, Kind, Shape, Value};
use crate::Expr;
use crate::syntax::{Code, Instruction};

/// What one instruction costs, in steps of a [`Budget`].
const INSTRUCTION_STEPS: u64 = 32;

/// What a statement may use.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub budget: &'a Budget,
    pub may_write_files: bool,
}

/// The value of the statement's expression.
pub(super) fn evaluate(code: &Code, bindings: &HashMap<Name, Value>, context: Context) -> Result<Value> {
    check_calls(code, bindings)?;
    let load = |name| bindings.get(name).cloned().unwrap_or_else(|| wrap(Term::variable(Name::clone(name))));
    let mut machine = Machine { stack: Vec::new(), named: code.names.iter().map(load).collect(), context };
    for (instruction, span) in &code.instructions {
        context.budget.spend(INSTRUCTION_STEPS)?;
        let value = machine.execute(instruction).map_err(|error| error.at(span.clone()))?;
        machine.stack.push(value);
    }
    Ok(machine.pop())
}

/// Refuses `x(x + 1)`, which may be a call or a product.
fn check_calls(code: &Code, bindings: &HashMap<Name, Value>) -> Result<()> {
    let variables: HashSet<&Name> = code.names.iter().collect();
    for (name, span) in &code.uninterpreted {
        if bindings.contains_key(name) || variables.contains(name) {
            let role = if bindings.contains_key(name) { "bound to a value" } else { "also a variable" };
            let message =
                format!("`{name}(...)` is ambiguous, as `{name}` is {role}: for a product, write `{name}*(...)`");
            return Err(Error::syntax(message, span.clone()));
        }
    }
    Ok(())
}

struct Machine<'a> {
    stack: Vec<Value>,
    /// The value of each of [`Code::names`].
    named: Vec<Value>,
    context: Context<'a>,
}

impl Machine<'_> {
    fn execute(&mut self, instruction: &Instruction) -> Result<Value> {
        match instruction {
            Instruction::Constant(value) => Ok(value.clone()),
            Instruction::Load(number) => Ok(self.named[*number].clone()),
            Instruction::Apply(op, count) => self.apply(op, *count),
            Instruction::Chain(relations) => self.chain(relations).map(wrap),
            Instruction::Quantify(quantifier) => self.quantify(*quantifier).map(wrap),
            Instruction::Quotient(top, bottom) => self.quotient(*top, *bottom).map(wrap),
            Instruction::Call(function, written) => {
                let values = self.pop_many(written.len());
                (function.run)(&Call::new(function, written, &values, self.context)?)
            }
            Instruction::List(count) => Ok(Value::compound(Shape::List, self.pop_many(*count))),
            Instruction::Record(keys) => Ok(Value::compound(Shape::Record(keys.clone()), self.pop_many(keys.len()))),
            Instruction::Index => {
                let index = self.pop();
                member(&self.pop(), &index)
            }
            Instruction::Field(key) => field(&self.pop(), key),
        }
    }

    fn apply(&mut self, op: &Op, count: usize) -> Result<Value> {
        if let (Op::Neg, Some(&Value(Kind::Infinity { negative }))) = (op, self.stack.last()) {
            self.pop();
            return Ok(Value::infinity(!negative));
        }
        Term::apply(op.clone(), self.pop_terms(op, count)?, self.context.budget).map(wrap)
    }

    fn chain(&mut self, relations: &[Relation]) -> Result<Term> {
        let sides = self.pop_terms(&Op::Relation(relations[0]), relations.len() + 1)?;
        let atom =
            |(pair, relation): (&[Term], _)| Term::apply(Op::Relation(relation), pair.to_vec(), self.context.budget);
        let mut atoms = sides.windows(2).zip(relations.iter().copied()).map(atom).collect::<Result<Vec<_>>>()?;
        if atoms.len() == 1 { Ok(atoms.swap_remove(0)) } else { Term::apply(Op::And, atoms, self.context.budget) }
    }

    fn quantify(&mut self, quantifier: Quantifier) -> Result<Term> {
        let (body, bound) = (self.pop(), self.pop());
        let name = |value: &Value| {
            let name = value.as_expr().and_then(|expr| expr.name().ok().cloned());
            name.ok_or_else(|| Error::domain(format!("a quantifier binds variables, not {}", value.describe())))
        };
        let names = bound.as_list().unwrap_or(std::slice::from_ref(&bound)).iter().map(name);
        let op = Op::Quantified(quantifier, names.collect::<Result<_>>()?);
        let body = operand(&op, body, self.context.budget)?;
        Term::apply(op, vec![body], self.context.budget)
    }

    fn quotient(&mut self, top: Option<Elementary>, bottom: Elementary) -> Result<Term> {
        let bottom = Op::Function(bottom);
        let angle = self.pop_terms(&bottom, 1)?;
        let top = top.map_or_else(|| Term::integer(1), |function| Term::call(function, angle[0].clone()));
        Ok(top.over(Term::apply(bottom, angle, self.context.budget)?))
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().expect("the parser emits operands first")
    }

    fn pop_many(&mut self, count: usize) -> Vec<Value> {
        self.stack.drain(self.stack.len() - count..).collect()
    }

    fn pop_terms(&mut self, op: &Op, count: usize) -> Result<Vec<Term>> {
        self.stack.drain(self.stack.len() - count..).map(|value| operand(op, value, self.context.budget)).collect()
    }
}

fn wrap(term: Term) -> Value {
    Expr::wrap(term).into()
}

fn operand(op: &Op, value: Value, budget: &Budget) -> Result<Term> {
    if let Kind::Expr(expr) = value.0 {
        return expr.into_node();
    }
    let sort = if op.takes_formulas() { "formulas" } else { "terms" };
    value.to_term(budget)?.ok_or_else(|| Error::domain(format!("`{op}` takes {sort}, not {}", value.describe())))
}

fn member(list: &Value, index: &Value) -> Result<Value> {
    let Some(members) = list.as_list() else {
        return Err(Error::domain(format!("only a list can be indexed, not {}", list.describe())));
    };
    let Some(position) = index.as_expr().and_then(|expr| expr.integer().ok()) else {
        return Err(Error::domain(format!("an index is an integer, not {}", index.describe())));
    };
    position.to_u64().and_then(|k| members.get(usize::try_from(k).ok()?)).cloned().ok_or_else(|| {
        let (index, length) = (index.describe(), members.len());
        Error::domain(format!("the index {index} is outside a list of length {length}, which is indexed from 0"))
    })
}

fn field(record: &Value, key: &Name) -> Result<Value> {
    record.field(key.as_str()).cloned().ok_or_else(|| {
        Error::domain(match record.as_compound() {
            Some(Compound { shape: Shape::Record(keys), .. }) => {
                format!("the record has no field `{key}`: it has {keys:?}")
            }
            _ => format!("only a record has a field such as `{key}`, not {}", record.describe()),
        })
    })
}
