//! From terms to forms, with the conditions under which a term is defined.

use smallvec::{SmallVec, smallvec};

use super::form::List;
use super::{Form, Forms, Head, Range, Signs};
use crate::number::RationalExt;
use crate::term::{Function, Identity};
use crate::{Budget, Error, HashMap, Op, Result, Term};

/// What a node needs in order to be defined, once its arguments are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// The term has one of these signs.
    Signs(Term, Signs),
    /// The first term has a power with the second, which is no plain number, as its exponent.
    Power(Term, Term),
}

/// The conditions of the top node alone. Those that a plain number meets are left out.
pub fn conditions(term: &Term) -> SmallVec<[Condition; 2]> {
    let has = |term: Term, signs: Signs| match term.as_number() {
        Some(number) if Signs::of(number.sign()).within(signs) => SmallVec::new(),
        _ => smallvec![Condition::Signs(term, signs)],
    };
    let arg = |k: usize| term.args()[k].clone();
    let one = || Term::integer(1);
    let inside =
        |signs| has(one().minus(arg(0)), signs).into_iter().chain(has(Term::sum([one(), arg(0)]), signs)).collect();
    match term.op() {
        Op::Div => has(arg(1), Signs::NONZERO),
        Op::Pow => match term.args()[1].as_number().map(|exponent| (exponent.is_integer(), exponent.sign() < 0)) {
            Some((true, false)) => SmallVec::new(),
            Some((true, true)) => has(arg(0), Signs::NONZERO),
            Some((false, false)) => has(arg(0), Signs::NONNEGATIVE),
            Some((false, true)) => has(arg(0), Signs::POSITIVE),
            None if term.args()[0].as_number().is_some_and(|base| base.sign() > 0) => SmallVec::new(),
            None => smallvec![Condition::Power(arg(0), arg(1))],
        },
        Op::Function(Function::Sqrt) => has(arg(0), Signs::NONNEGATIVE),
        Op::Function(Function::Log) => has(arg(0), Signs::POSITIVE),
        Op::Function(Function::Tan) => has(Term::call(Function::Cos, arg(0)), Signs::NONZERO),
        Op::Function(Function::Asin | Function::Acos) => inside(Signs::NONNEGATIVE),
        Op::Function(Function::Atanh) => inside(Signs::POSITIVE),
        Op::Function(Function::Acosh) => has(arg(0).minus(one()), Signs::NONNEGATIVE),
        Op::Function(Function::Atan2) => {
            has(Term::sum([0, 1].map(|k| arg(k).power(Term::integer(2)))), Signs::POSITIVE)
        }
        _ => SmallVec::new(),
    }
}

/// The forms of the nodes that have been read, which are kept alive so that their addresses stay theirs.
type Known = HashMap<Identity, (Form, Term)>;

impl Forms {
    /// The forms of some terms. D shrinks to where they are all defined.
    pub fn import(&mut self, terms: &[Term], budget: &Budget) -> Result<Vec<Form>> {
        let mut known = Known::with_capacity_and_hasher(56, Default::default());
        terms.iter().map(|term| self.read(term, &mut known, true, &|_| None, budget)).collect()
    }

    /// The form of a term that is known to be defined on D, once each leaf has the value that `bound` may give it.
    pub fn instantiate(&mut self, term: &Term, bound: &dyn Fn(&Term) -> Option<Form>, budget: &Budget) -> Result<Form> {
        self.read(term, &mut Known::default(), false, bound, budget)
    }

    fn read(
        &mut self,
        root: &Term,
        known: &mut Known,
        restrict: bool,
        bound: &dyn Fn(&Term) -> Option<Form>,
        budget: &Budget,
    ) -> Result<Form> {
        fn operands(term: &Term) -> &[Term] {
            if *term.op() == Op::Derivative { &[] } else { term.args() }
        }
        let (mut path, mut values): (SmallVec<[_; 16]>, SmallVec<[Form; 16]>) = (smallvec![(root, 0)], smallvec![]);
        while let Some((term, next)) = path.pop() {
            if let Some(&(form, _)) = known.get(&term.identity()).filter(|_| next == 0) {
                values.push(form);
            } else if let Some(child) = operands(term).get(next) {
                path.extend([(term, next + 1), (child, 0)]);
            } else if next == 0 && !term.is_formula() && !matches!(term.op(), Op::Call(_)) {
                values.push(bound(term).unwrap_or_else(|| self.leaf(term)));
            } else {
                let args: List = values.drain(values.len() - next..).collect();
                if restrict {
                    self.restrict(term, &args, known, budget)?;
                }
                let form = self.apply(term.op(), &args)?;
                self.check(budget)?;
                known.insert(term.identity(), (form, term.clone()));
                values.push(form);
            }
        }
        Ok(values[0])
    }

    fn restrict(&mut self, term: &Term, args: &[Form], known: &mut Known, budget: &Budget) -> Result<()> {
        for condition in conditions(term) {
            match condition {
                Condition::Signs(term, signs) => {
                    let form = self.read(&term, known, false, &|_| None, budget)?;
                    if form == Form::ZERO && signs == Signs::NONZERO {
                        self.nowhere("it divides by zero");
                    }
                    self.assume(form, signs);
                }
                Condition::Power(..) => {
                    let exponent = self.range(args[1]);
                    if exponent.meet(Range::INTEGERS).signs() == Signs::NONE
                        || self.as_number(args[1]).is_some_and(|exponent| !exponent.is_integer())
                    {
                        self.assume(args[0], Signs::NONNEGATIVE);
                    }
                    if exponent.signs() == Signs::NEGATIVE {
                        self.assume(args[0], Signs::NONZERO);
                    }
                }
            }
        }
        Ok(())
    }

    fn apply(&mut self, op: &Op, args: &[Form]) -> Result<Form> {
        Ok(match op {
            Op::Add => self.sum(args),
            Op::Mul => self.product(args),
            Op::Neg => self.negate(args[0]),
            Op::Div => self.divide(args[0], args[1]),
            Op::Pow => self.power(args[0], args[1]),
            Op::Function(function) => self.function(*function, args),
            Op::Call(name) => self.intern(Head::Call(name.clone()), args),
            _ => return Err(Error::domain("a formula stands where a term is needed")),
        })
    }
}
