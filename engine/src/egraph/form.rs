//! The store of canonical forms.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::ops::BitOr;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::facts::Facts;
use super::layout::Signed;
use super::{Range, Signs};
use crate::number::RationalExt;
use crate::term::Function;
use crate::{Budget, Error, HashMap, HashSet, Integer, Name, Op, Rational, Result, Term};

/// What making or finding one form costs, in steps of a [`Budget`], and what each of its arguments adds.
const FORM_STEPS: u64 = 48;
const ARGUMENT_STEPS: u64 = 16;

/// A canonical term in a [`Forms`]. It is greater than each of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Form(u32);

impl Form {
    /// The number 0.
    pub const ZERO: Self = Self(0);
    /// The number 1.
    pub const ONE: Self = Self(1);
    /// The number -1.
    pub const MINUS_ONE: Self = Self(2);
    /// The number 1/2.
    pub const HALF: Self = Self(3);
    /// The constant π.
    pub const PI: Self = Self(4);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What stands at the top of a [`Form`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Head {
    /// A number, a variable, π, a `root` or a derivative.
    Leaf(Term),
    /// Two or more members that are not multiples of each other. A number comes first.
    Sum,
    /// A number other than 0 and 1, times a form that has no such coefficient.
    Scale,
    /// Two or more factors with distinct bases. None is a number.
    Product,
    /// A base and an exponent. A square root is a power.
    Power,
    /// A built-in function.
    Function(Function),
    /// An uninterpreted function.
    Call(Name),
}

/// The kinds of symbols that occur in a form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Symbols(u32);

impl Symbols {
    /// A variable.
    pub const VARIABLE: Self = Self(1 << 31);
    /// An uninterpreted function or a derivative.
    pub const CALL: Self = Self(1 << 30);
    /// The constant π.
    pub const PI: Self = Self(1 << 29);
    /// A `root`.
    pub const ROOT: Self = Self(1 << 28);
    /// A power whose exponent is a proper or improper fraction.
    pub const RADICAL: Self = Self(1 << 27);
    /// A power whose exponent is not a plain number.
    pub const EXPONENTIAL: Self = Self(1 << 26);

    /// These functions.
    pub const fn of(functions: &[Function]) -> Self {
        match functions {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    pub(super) fn count(self) -> u32 {
        self.0.count_ones()
    }

    /// Whether any of `others` occurs.
    pub fn any(self, others: Self) -> bool {
        self.0 & others.0 != 0
    }

    /// Whether nothing but `others` occurs.
    pub fn within(self, others: Self) -> bool {
        self.0 & !others.0 == 0
    }
}

impl BitOr for Symbols {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// A short list of forms.
pub(super) type List = SmallVec<[Form; 6]>;

struct Entry {
    head: Head,
    args: List,
    hash: u64,
    range: Range,
    symbols: Symbols,
}

/// Canonical terms that are all defined on one set D, each stored once, with what is known of their values there.
///
/// Constructors do not fail. One that finds D empty or a number too large leaves word for [`check`](Self::check).
pub struct Forms {
    entries: Vec<Entry>,
    table: HashTable<Form>,
    numbers: HashMap<(Integer, Integer), Form>,
    pub(super) facts: Facts,
    pub(super) sizes: Vec<Option<Signed<()>>>,
    /// How many constructors are running inside each other.
    pub(super) nesting: u32,
    pub(super) unpaid_steps: u64,
    /// The same for work that only reads the store.
    unpaid_reading: Cell<u64>,
    trouble: Option<Error>,
}

impl Default for Forms {
    fn default() -> Self {
        let mut forms = Self {
            entries: Vec::with_capacity(112),
            table: HashTable::with_capacity(112),
            numbers: HashMap::with_capacity_and_hasher(28, FxBuildHasher),
            facts: Facts::default(),
            sizes: Vec::new(),
            nesting: 0,
            unpaid_steps: 0,
            unpaid_reading: Cell::new(0),
            trouble: None,
        };
        for number in [Rational::whole(0), Rational::whole(1), Rational::whole(-1), Rational::ratio(1, 2)] {
            forms.number(number);
        }
        forms.leaf(&Term::node(Op::Pi, []));
        forms
    }
}

impl Forms {
    /// Pays for the forms made since the last call. It is a `domain` error if D has turned out to be empty.
    pub fn check(&mut self, budget: &Budget) -> Result<()> {
        budget.spend(std::mem::take(&mut self.unpaid_steps) + self.unpaid_reading.take())?;
        self.trouble.clone().map_or(Ok(()), Err)
    }

    /// Records that D is empty, and gives a form to go on with.
    pub fn nowhere(&mut self, cause: &str) -> Form {
        self.fail(Error::domain(format!("the term is defined nowhere: {cause}")))
    }

    pub(super) fn fail(&mut self, error: Error) -> Form {
        self.trouble.get_or_insert(error);
        Form::ONE
    }

    /// A plain number.
    pub fn number(&mut self, value: Rational) -> Form {
        let key = value.into_raw();
        if let Some(&form) = self.numbers.get(&key) {
            return form;
        }
        let form = self.push(Head::Leaf(Term::number(Rational::new_raw(key.0.clone(), key.1.clone()))), &[], 0);
        self.numbers.insert(key, form);
        form
    }

    /// A plain integer.
    pub fn integer(&mut self, value: impl Into<Integer>) -> Form {
        self.number(Rational::whole(value))
    }

    /// A term that has no arguments, or whose arguments are not to be touched.
    pub fn leaf(&mut self, term: &Term) -> Form {
        match term.as_number() {
            Some(value) => self.number(value.clone()),
            None => self.intern(Head::Leaf(term.clone()), &[]),
        }
    }

    /// The canonical form of `head` applied to `args`.
    pub fn build(&mut self, head: &Head, args: &[Form]) -> Form {
        match head {
            Head::Leaf(term) => self.leaf(term),
            Head::Sum => self.sum(args),
            Head::Scale | Head::Product => self.product(args),
            Head::Power => self.power(args[0], args[1]),
            Head::Function(function) => self.function(*function, args),
            Head::Call(_) => self.intern(head.clone(), args),
        }
    }

    /// The form with each argument replaced by an equal one.
    pub fn map_args(&mut self, form: Form, mut replace: impl FnMut(Form) -> Form) -> Form {
        let args: List = self.args(form).iter().map(|&arg| replace(arg)).collect();
        if args[..] == *self.args(form) { form } else { self.build(&self.head(form).clone(), &args) }
    }

    /// Rebuilds `root` from the bottom up, through the forms that `enter` accepts. `visit` sees each part before and
    /// after its arguments changed, and gives an equal form.
    pub fn transform(
        &mut self,
        root: Form,
        enter: impl Fn(&Self, Form) -> bool,
        budget: &Budget,
        mut visit: impl FnMut(&mut Self, Form, Form) -> Result<Form>,
    ) -> Result<Form> {
        let order = self.below(&[root], |form| enter(self, form));
        let mut images: HashMap<Form, Form> = HashMap::with_capacity_and_hasher(order.len(), FxBuildHasher);
        for form in order {
            let rebuilt = if enter(self, form) { self.map_args(form, |arg| images[&arg]) } else { form };
            images.insert(form, visit(self, form, rebuilt)?);
            self.unpaid_steps += ARGUMENT_STEPS;
            self.check(budget)?;
        }
        Ok(images[&root])
    }

    /// The node exactly as given.
    pub(super) fn intern(&mut self, head: Head, args: &[Form]) -> Form {
        self.unpaid_steps += FORM_STEPS + ARGUMENT_STEPS * args.len() as u64;
        let hash = FxBuildHasher.hash_one((&head, args));
        if let Some(&form) = self.table.find(hash, |&form| self.args(form) == args && *self.head(form) == head) {
            return form;
        }
        let form = self.push(head, args, hash);
        self.table.insert_unique(hash, form, |form| self.entries[form.index()].hash);
        form
    }

    fn push(&mut self, head: Head, args: &[Form], hash: u64) -> Form {
        let own = match &head {
            Head::Leaf(term) => match term.op() {
                Op::Number(_) => Symbols::default(),
                Op::Variable(_) => Symbols::VARIABLE,
                Op::Pi => Symbols::PI,
                Op::Root(_) => Symbols::ROOT,
                _ => Symbols::CALL,
            },
            Head::Power => match self.as_number(args[1]) {
                Some(exponent) if exponent.is_integer() => Symbols::default(),
                Some(_) => Symbols::RADICAL,
                None => Symbols::EXPONENTIAL,
            },
            Head::Function(function) => Symbols::of(&[*function]),
            Head::Call(_) => Symbols::CALL,
            Head::Sum | Head::Scale | Head::Product => Symbols::default(),
        };
        let symbols = args.iter().fold(own, |all, &arg| all | self.symbols(arg));
        let form = Form(self.entries.len() as u32);
        self.entries.push(Entry { head, args: args.into(), hash, range: Range::ALL, symbols });
        self.narrow(form, self.derived_range(form));
        form
    }

    /// Every form so far, each after its arguments.
    pub(super) fn all(&self) -> impl Iterator<Item = Form> + use<> {
        (0..self.entries.len() as u32).map(Form)
    }

    /// The forms under `roots`, these included, each after its arguments. The search stops at any that `enter` refuses.
    pub fn below(&self, roots: &[Form], mut enter: impl FnMut(Form) -> bool) -> Vec<Form> {
        // Bits serve where they are few, and a small search in a large store must not pay for them all.
        let (mut low, mut high) = ([0u64; 16], HashSet::default());
        let mut is_new = |form: Form| match low.get_mut(form.index() / 64) {
            Some(word) => std::mem::replace(word, *word | 1 << (form.0 % 64)) != *word,
            None => high.insert(form),
        };
        let mut found = Vec::with_capacity(32);
        found.extend(roots.iter().copied().filter(|&root| is_new(root)));
        let mut next = 0;
        while let Some(&form) = found.get(next) {
            next += 1;
            if enter(form) {
                found.extend(self.args(form).iter().filter(|&&arg| is_new(arg)));
            }
        }
        found.sort_unstable();
        self.charge(ARGUMENT_STEPS * found.len() as u64);
        found
    }

    /// Adds to the steps that the next [`check`](Self::check) pays.
    pub fn charge(&self, steps: u64) {
        self.unpaid_reading.set(self.unpaid_reading.get() + steps);
    }

    /// What stands at the top.
    pub fn head(&self, form: Form) -> &Head {
        &self.entries[form.index()].head
    }

    /// The arguments.
    pub fn args(&self, form: Form) -> &[Form] {
        &self.entries[form.index()].args
    }

    /// The kinds of symbols that occur.
    pub fn symbols(&self, form: Form) -> Symbols {
        self.entries[form.index()].symbols
    }

    /// Whether the form has one value, whatever the variables and the uninterpreted functions are.
    pub fn is_constant(&self, form: Form) -> bool {
        !self.symbols(form).any(Symbols::VARIABLE | Symbols::CALL)
    }

    /// What is known of the values on D.
    pub fn range(&self, form: Form) -> Range {
        self.entries[form.index()].range
    }

    /// Whether the range shows that each value on D has one of these signs.
    pub fn has(&self, form: Form, signs: Signs) -> bool {
        self.range(form).signs().within(signs)
    }

    /// Records that the values on D lie in `range`.
    pub fn narrow(&mut self, form: Form, range: Range) {
        if range == Range::ALL {
            return;
        }
        let known = &mut self.entries[form.index()].range;
        *known = known.meet(range);
        if known.signs() == Signs::NONE {
            self.nowhere("its conditions contradict each other or the assumption");
        }
    }

    /// The value of a plain number.
    pub fn as_number(&self, form: Form) -> Option<&Rational> {
        match self.head(form) {
            Head::Leaf(term) => term.as_number(),
            _ => None,
        }
    }

    /// The value of a plain integer.
    pub fn as_integer(&self, form: Form) -> Option<&Integer> {
        self.as_number(form)?.as_integer()
    }

    /// The first argument, if the form is a call of `function`.
    pub fn argument_of(&self, function: Function, form: Form) -> Option<Form> {
        matches!(self.head(form), Head::Function(f) if *f == function).then(|| self.args(form)[0])
    }

    /// The numeric coefficient and the rest, which is 1 for a number.
    pub fn split(&self, form: Form) -> (&Rational, Form) {
        let (coefficient, rest) = match self.head(form) {
            Head::Scale => (self.args(form)[0], self.args(form)[1]),
            Head::Leaf(term) if term.as_number().is_some() => (form, Form::ONE),
            _ => (Form::ONE, form),
        };
        (self.as_number(coefficient).expect("a coefficient is a number"), rest)
    }

    /// The members of a sum. Any other form is its own only member, but 0 has none.
    pub fn members(&self, form: Form) -> SmallVec<[Form; 6]> {
        match self.head(form) {
            Head::Sum => self.args(form).into(),
            _ if form == Form::ZERO => SmallVec::new(),
            _ => smallvec![form],
        }
    }

    /// The factors other than the numeric coefficient.
    pub fn factors(&self, form: Form) -> SmallVec<[Form; 6]> {
        match self.split(form).1 {
            Form::ONE => SmallVec::new(),
            rest if *self.head(rest) == Head::Product => self.args(rest).into(),
            rest => smallvec![rest],
        }
    }

    /// The base and the exponent, which is 1 for a form that is no power.
    pub fn as_power(&self, form: Form) -> (Form, Form) {
        match self.head(form) {
            Head::Power => (self.args(form)[0], self.args(form)[1]),
            _ => (form, Form::ONE),
        }
    }
}
