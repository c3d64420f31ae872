//! From forms back to terms, in the shortest conventional layout.
//!
//! A form leaves open where signs and fraction bars go, and whether like exponents and coefficients are written once.
//! One procedure settles that, both to count the size of a form and to write it, so the two cannot disagree.

use std::cmp::Ordering;

use num_traits::{One, Signed as _};
use smallvec::SmallVec;

use super::functions::{dual, is_even};
use super::{Form, Forms, Head, Signs};
use crate::interrupt::pace;
use crate::number::RationalExt;
use crate::term::Function;
use crate::{HashMap, Op, Rational, Term};

/// What a layout makes: a term, or nothing when only the size is wanted.
pub(super) trait Output: Clone {
    fn leaf(term: impl FnOnce() -> Term) -> Self;
    fn node(op: Op, args: impl Iterator<Item = Self>) -> Self;
    /// The order of the members of a sum, or of the factors of a product.
    fn order(&self, other: &Self, in_sum: bool) -> Ordering;
}

impl Output for () {
    fn leaf(_: impl FnOnce() -> Term) {}

    fn node(_: Op, _: impl Iterator<Item = ()>) {}

    fn order(&self, _: &(), _: bool) -> Ordering {
        Ordering::Equal
    }
}

impl Output for Term {
    fn leaf(term: impl FnOnce() -> Term) -> Self {
        term()
    }

    fn node(op: Op, mut args: impl Iterator<Item = Self>) -> Self {
        match op {
            Op::Neg => args.next().expect("a sign has an operand").negated(),
            _ => Term::node(op, args),
        }
    }

    /// Members go by falling degree with the number last, and factors by their bases.
    fn order(&self, other: &Self, in_sum: bool) -> Ordering {
        let (a, b) = (powers(self), powers(other));
        let degree = |powers: &[(&Term, i64)]| powers.iter().fold(0i64, |sum, power| sum.saturating_add(power.1));
        let by_degree = a.is_empty().cmp(&b.is_empty()).then(degree(&b).cmp(&degree(&a)));
        let by_bases = || {
            let mut orders = a.iter().zip(&b).map(|(x, y)| x.0.cmp(y.0).then(y.1.cmp(&x.1)));
            orders.find(|order| order.is_ne()).unwrap_or(b.len().cmp(&a.len()))
        };
        let variable = |term: &Term| a.is_empty() || b.is_empty() || !is_plain_constant(term);
        match in_sum {
            true => by_degree.then_with(by_bases),
            false => b.is_empty().cmp(&a.is_empty()).then(variable(self).cmp(&variable(other))).then_with(by_bases),
        }
    }
}

/// Whether this is π or a function of a number, which are written before the variables.
fn is_plain_constant(term: &Term) -> bool {
    *term.op() == Op::Pi
        || matches!(term.op(), Op::Function(_)) && term.args().iter().all(|arg| arg.as_number().is_some())
}

/// The bases of a monomial with their degrees. A call or a sum has the degree 0.
fn powers(term: &Term) -> SmallVec<[(&Term, i64); 4]> {
    let mut term = term;
    while matches!(term.op(), Op::Neg | Op::Div) && (*term.op() == Op::Neg || term.args()[0].as_number().is_none()) {
        term = &term.args()[0];
    }
    let factors = if *term.op() == Op::Mul { term.args() } else { std::slice::from_ref(term) };
    let power = |factor| match Term::args(factor) {
        [base, exponent] if *factor.op() == Op::Pow => {
            (base, exponent.as_integer().and_then(|n| n.to_i64()).unwrap_or(0))
        }
        _ => (factor, 1),
    };
    let degree = |(base, n)| (base, if Term::as_variable(base).is_some() { n } else { 0 });
    factors.iter().filter(|factor| factor.as_number().is_none()).map(power).map(degree).collect()
}

#[derive(Clone)]
struct Piece<T> {
    size: u64,
    output: T,
}

impl<T: Output> Piece<T> {
    /// Sums and products pay for each operator, other nodes for one.
    fn node<'a>(op: Op, args: impl IntoIterator<Item = &'a Self, IntoIter: Clone>) -> Self
    where
        T: 'a,
    {
        let args = args.into_iter();
        let own = if matches!(op, Op::Add | Op::Mul) { args.clone().count() as u64 - 1 } else { 1 };
        let size = args.clone().fold(own, |size, arg| size.saturating_add(arg.size));
        Self { size, output: T::node(op, args.map(|arg| arg.output.clone())) }
    }

    fn number(value: impl FnOnce() -> Rational) -> Self {
        Self { size: 1, output: T::leaf(|| Term::number(value())) }
    }

    fn or(self, other: Self) -> Self {
        if other.size < self.size { other } else { self }
    }
}

/// The layouts of a value and of its negative.
#[derive(Clone)]
pub(super) struct Signed<T> {
    plus: Piece<T>,
    minus: Piece<T>,
    /// Whether the negative is the one to show when both are equally long.
    negative: bool,
    /// Whether the other of the two would be a sum with only negative members.
    firm: bool,
}

type Parts<T> = SmallVec<[Signed<T>; 4]>;

impl<T: Output> Signed<T> {
    fn plain(plus: Piece<T>) -> Self {
        Self { minus: Piece::node(Op::Neg, [&plus]), plus, negative: false, firm: false }
    }

    /// Two layouts, of which either may be shorter as the other with a sign.
    fn either(plus: Piece<T>, minus: Piece<T>, negative: bool) -> Self {
        let signed = |own: &Piece<T>, other: &Piece<T>| match own.size > other.size {
            true => Piece::node(Op::Neg, [other]),
            false => own.clone(),
        };
        Self { plus: signed(&plus, &minus), minus: signed(&minus, &plus), negative, firm: false }
    }

    fn number(value: &Rational) -> Self {
        Self {
            plus: Piece::number(|| value.clone()),
            minus: Piece::number(|| -value),
            negative: value.sign() < 0,
            firm: false,
        }
    }

    fn flipped(self, flip: bool) -> Self {
        if flip { Self { plus: self.minus, minus: self.plus, negative: !self.negative, ..self } } else { self }
    }

    fn side(&self, negated: bool) -> &Piece<T> {
        if negated { &self.minus } else { &self.plus }
    }

    /// Whether the negative is the better of the two to write.
    fn prefers_minus(&self) -> bool {
        self.minus.size < self.plus.size || self.minus.size == self.plus.size && self.negative
    }

    fn shorter(&self) -> &Piece<T> {
        self.side(self.prefers_minus())
    }

    fn sum(mut members: Parts<T>) -> Self {
        if members.len() == 1 {
            return members.remove(0);
        }
        members.sort_by(|a, b| a.shorter().output.order(&b.shorter().output, true));
        let write = |negated: bool| {
            // A member leads if it needs no sign, or else if its sign is free.
            let penalty = |member: &Signed<T>| {
                (member.side(negated).size - member.shorter().size, member.prefers_minus() != negated)
            };
            let first = (0..members.len()).min_by_key(|&k| penalty(&members[k])).expect("a sum has members");
            let later = members.iter().enumerate().filter(|&(k, _)| k != first).map(|(_, member)| member);
            let size = later.clone().fold(members[first].side(negated).size, |size, member| {
                size.saturating_add(member.shorter().size).saturating_add(1)
            });
            let signed = later.map(|member| match member.prefers_minus() != negated {
                true => T::node(Op::Neg, std::iter::once(member.shorter().output.clone())),
                false => member.shorter().output.clone(),
            });
            Piece {
                size,
                output: T::node(Op::Add, std::iter::once(members[first].side(negated).output.clone()).chain(signed)),
            }
        };
        let negative = members.iter().filter(|member| member.prefers_minus()).count();
        Self {
            plus: write(false),
            minus: write(true),
            negative: members[0].prefers_minus(),
            firm: negative % members.len() == 0,
        }
    }

    /// The product of `above` over that of `below`. The sign goes to a factor that takes it for free, if there is one.
    fn quotient(mut above: Parts<T>, mut below: Parts<T>) -> Self {
        if above.is_empty() {
            above.push(Self::number(&Rational::whole(1)));
        }
        if above.len() == 1 && below.is_empty() {
            return above.remove(0);
        }
        for side in [&mut above, &mut below] {
            side.sort_by(|a, b| a.shorter().output.order(&b.shorter().output, false));
        }
        let all = || above.iter().chain(&below);
        let negative = all().filter(|factor| factor.prefers_minus()).count() % 2 == 1;
        let write = |flipped: Option<usize>| {
            let mut pieces =
                all().enumerate().map(|(k, factor)| factor.side(factor.prefers_minus() != (flipped == Some(k))));
            let mut product = |count: usize| {
                let factors: SmallVec<[&Piece<T>; 4]> = pieces.by_ref().take(count).collect();
                if let [only] = factors[..] { only.clone() } else { Piece::node(Op::Mul, factors.iter().copied()) }
            };
            let top = product(above.len());
            if below.is_empty() { top } else { Piece::node(Op::Div, [&top, &product(below.len())]) }
        };
        let natural = write(None);
        let free = all().enumerate().filter(|(_, factor)| factor.plus.size == factor.minus.size);
        let other = match free.min_by_key(|(_, factor)| factor.firm) {
            Some((free, _)) => write(Some(free)),
            None => Piece::node(Op::Neg, [&natural]),
        };
        Self { plus: natural, minus: other, negative: false, firm: false }.flipped(negative)
    }

    fn call(function: Function, args: &[&Self]) -> Self {
        let side =
            |function, negated| Piece::node(Op::Function(function), args.iter().map(move |arg| arg.side(negated)));
        match dual(function) {
            Some(dual) => Self::either(side(function, false), side(dual, true), args.len() == 1 && args[0].negative),
            None => Self::plain(side(function, is_even(function) && args[0].prefers_minus())),
        }
    }

    /// The power with a positive plain exponent.
    fn raised(&self, exponent: &Rational) -> Self {
        let power = |base: &Piece<T>| Piece::node(Op::Pow, [base, &Piece::number(|| exponent.clone())]);
        match (exponent.numer().to_i64(), exponent.denom().to_i64()) {
            (Some(1), Some(1)) => self.clone(),
            (Some(1), Some(2)) => Self::plain(Piece::node(Op::Function(Function::Sqrt), [&self.plus])),
            (Some(1), Some(3)) => Self::plain(Piece::node(Op::Function(Function::Cbrt), [&self.plus])),
            (_, Some(1)) if exponent.numer().is_even() => Self::plain(power(self.shorter())),
            (_, Some(1)) => Self::either(power(&self.plus), power(&self.minus), self.negative),
            _ => Self::plain(power(&self.plus)),
        }
    }
}

/// Bases that share an exponent, or its negative.
struct Group<T> {
    exponent: Rational,
    above: Parts<T>,
    below: Parts<T>,
}

/// The factors of a product, by the magnitudes of their exponents.
struct Groups<T>(SmallVec<[Group<T>; 3]>);

impl<T: Output> Groups<T> {
    fn push(&mut self, base: Signed<T>, exponent: &Rational) {
        let magnitude = exponent.abs();
        let same = |group: &Group<T>| {
            group.exponent.numer() == magnitude.numer() && group.exponent.denom() == magnitude.denom()
        };
        let place = self.0.iter().take(16).position(same).unwrap_or(self.0.len());
        if place == self.0.len() {
            self.0.push(Group { exponent: magnitude, above: Parts::new(), below: Parts::new() });
        }
        let group = &mut self.0[place];
        if exponent.sign() > 0 { &mut group.above } else { &mut group.below }.push(base);
    }

    /// The factors above and below the fraction bar.
    fn sides(self) -> (Parts<T>, Parts<T>) {
        let (mut above, mut below) = (Parts::new(), Parts::new());
        for group in self.0 {
            if group.exponent.is_one() {
                above.extend(group.above);
                below.extend(group.below);
            } else if group.above.is_empty() {
                below.push(Signed::quotient(group.below, Parts::new()).raised(&group.exponent));
            } else {
                above.push(Signed::quotient(group.above, group.below).raised(&group.exponent));
            }
        }
        (above, below)
    }
}

/// Lays out a form from the layouts of the forms under it.
struct Writer<'a, T> {
    forms: &'a Forms,
    done: &'a dyn Fn(Form) -> Signed<T>,
}

impl<T: Output> Writer<'_, T> {
    fn form(&self, form: Form) -> Signed<T> {
        let args = || self.forms.args(form).iter().map(|&arg| (self.done)(arg)).collect::<Parts<T>>();
        match self.forms.head(form) {
            Head::Leaf(term) => match term.as_number() {
                Some(value) => Signed::number(value),
                None if term.args().is_empty() && !matches!(term.op(), Op::Root(_)) => {
                    Signed::plain(Piece { size: 1, output: T::leaf(|| term.clone()) })
                }
                None => Signed::plain(Piece { size: opaque_size(term), output: T::leaf(|| term.clone()) }),
            },
            Head::Sum => self.sum(form),
            Head::Scale | Head::Product | Head::Power => self.product(self.forms.split(form).0, form),
            Head::Function(function) => {
                let mut args = args();
                if matches!(function, Function::Min | Function::Max) {
                    args.sort_by(|a, b| a.shorter().output.order(&b.shorter().output, true));
                }
                Signed::call(*function, &args.iter().collect::<SmallVec<[_; 2]>>())
            }
            Head::Call(name) => Signed::plain(Piece::node(Op::Call(name.clone()), args().iter().map(|arg| &arg.plus))),
        }
    }

    /// Members with one coefficient, up to sign, may share it.
    fn sum(&self, sum: Form) -> Signed<T> {
        let (mut members, mut scaled) = (Parts::new(), SmallVec::<[(Rational, Form); 4]>::new());
        for &member in self.forms.args(sum) {
            match self.forms.split(member) {
                (coefficient, core) if core != Form::ONE && coefficient.bits() > 2 => {
                    scaled.push((coefficient.abs(), member))
                }
                _ => members.push((self.done)(member)),
            }
        }
        scaled.sort_by(|a, b| a.0.compare(&b.0));
        for like in scaled.chunk_by(|a, b| a.0.compare(&b.0).is_eq()) {
            let apart: Parts<T> = like.iter().map(|&(_, member)| (self.done)(member)).collect();
            let length =
                apart.iter().fold(0u64, |size, member| size.saturating_add(member.shorter().size).saturating_add(1));
            let bare = |&(_, member): &(Rational, Form)| {
                let (coefficient, core) = self.forms.split(member);
                (self.done)(core).flipped(coefficient.sign() < 0)
            };
            let together = (like.len() > 1).then(|| {
                with_coefficient(
                    &like[0].0,
                    Parts::from_iter([Signed::sum(like.iter().map(bare).collect())]),
                    Parts::new(),
                )
            });
            match together.filter(|together| together.shorter().size < length - 1) {
                Some(together) => members.push(together),
                None => members.extend(apart),
            }
        }
        Signed::sum(members)
    }

    fn product(&self, coefficient: &Rational, form: Form) -> Signed<T> {
        let (forms, done, one) = (self.forms, self.done, Rational::whole(1));
        let mut coefficient = coefficient.clone();
        let (mut groups, mut magnitudes, mut signs) = (Groups(SmallVec::new()), Groups(SmallVec::new()), Parts::new());
        let mut surds: SmallVec<[(Rational, Rational); 2]> = SmallVec::new();
        let mut exponentials: SmallVec<[(Form, Parts<T>); 2]> = SmallVec::new();
        let factors = forms.factors(form);
        let is_magnitude = |&factor: &Form| {
            let (base, exponent) = forms.as_power(factor);
            forms.argument_of(Function::Abs, base).is_some() && forms.as_integer(exponent).is_some()
        };
        let several_magnitudes = factors.iter().filter(|factor| is_magnitude(factor)).count() > 1;
        // A reciprocal is free if something else stands above the bar.
        let in_numerator = |&factor: &Form| !forms.looks_negative(forms.as_power(factor).1);
        let has_company = coefficient.bits() > 2 || factors.iter().filter(|factor| in_numerator(factor)).count() > 1;
        for factor in &factors {
            let (base, exponent) = forms.as_power(*factor);
            match (forms.as_number(base), forms.as_number(exponent)) {
                (Some(prime), Some(fraction))
                    if prime.is_integer() && !fraction.is_integer() && fraction.bits() <= 5 && fraction.sign() > 0 =>
                {
                    let root = Rational::new_raw(1.into(), fraction.denom().clone());
                    let radicand = Rational::whole(prime.numer().pow(fraction.numer().to_u64().unwrap_or(1)));
                    match surds.iter_mut().find(|(own, _)| own.denom() == root.denom()) {
                        Some((_, product)) => *product *= radicand,
                        None => surds.push((root, radicand)),
                    }
                }
                (_, Some(n)) if several_magnitudes && is_magnitude(factor) => {
                    magnitudes.push(done(forms.args(base)[0]), n)
                }
                _ if forms.argument_of(Function::Sign, *factor).is_some() => signs.push(done(forms.args(base)[0])),
                (_, Some(n)) => match forms.argument_of(Function::Exp, base).map(done) {
                    Some(argument) if has_company && argument.minus.size < argument.plus.size => {
                        groups.push(Signed::call(Function::Exp, &[&argument.flipped(true)]), &-n);
                    }
                    _ => groups.push(done(base), n),
                },
                (_, None) => match exponentials.iter_mut().take(16).find(|(own, _)| *own == exponent) {
                    Some((_, bases)) => bases.push(done(base)),
                    None if forms.has(base, Signs::NONZERO)
                        && done(exponent).minus.size < done(exponent).plus.size
                        && (coefficient.bits() > 2 || factors.iter().any(in_numerator)) =>
                    {
                        groups.push(
                            Signed::plain(Piece::node(Op::Pow, [&done(base).plus, &done(exponent).minus])),
                            &-&one,
                        );
                    }
                    None => exponentials.push((exponent, Parts::from_iter([done(base)]))),
                },
            }
        }
        for (exponent, bases) in exponentials {
            let base = Signed::quotient(bases, Parts::new());
            groups.push(Signed::plain(Piece::node(Op::Pow, [&base.plus, &done(exponent).plus])), &one);
        }
        for (root, radicand) in surds {
            // x/sqrt(2) is shorter than sqrt(2)*x/2.
            let inverted =
                factors.len() > 1 && root.denom().to_i64() == Some(2) && (&coefficient * &radicand).bits() == 2;
            if inverted {
                coefficient *= &radicand;
            }
            groups.push(Signed::number(&radicand), &if inverted { -root } else { root });
        }
        if !signs.is_empty() {
            groups.push(Signed::call(Function::Sign, &[&Signed::quotient(signs, Parts::new())]), &one);
        }
        if several_magnitudes {
            let (above, below) = magnitudes.sides();
            match above.is_empty() {
                true => groups.push(Signed::call(Function::Abs, &[&Signed::quotient(below, above)]), &-one),
                false => groups.push(Signed::call(Function::Abs, &[&Signed::quotient(above, below)]), &one),
            }
        }
        let (above, below) = groups.sides();
        with_coefficient(&coefficient, above, below)
    }
}

fn with_coefficient<T: Output>(coefficient: &Rational, mut above: Parts<T>, below: Parts<T>) -> Signed<T> {
    let magnitude = coefficient.abs();
    // Under the bar a number cannot take the sign for free.
    if magnitude.numer().is_one() && !magnitude.is_one() && !above.is_empty() {
        let divisor = Piece::number(|| magnitude.recip());
        let mut divided = below.clone();
        divided.push(Signed::plain(divisor));
        let divided = Signed::quotient(above.clone(), divided);
        above.push(Signed::number(&magnitude));
        let multiplied = Signed::quotient(above, below);
        let (plus, minus) = (divided.plus.clone().or(multiplied.plus), divided.minus.clone().or(multiplied.minus));
        return Signed { plus, minus, ..divided }.flipped(coefficient.sign() < 0);
    }
    if !magnitude.is_one() {
        above.push(Signed::number(&magnitude));
    }
    Signed::quotient(above, below).flipped(coefficient.sign() < 0)
}

/// The printed size of a `root` or a derivative.
fn opaque_size(term: &Term) -> u64 {
    if let Op::Root(root) = term.op() { root.polynomial().size() + 3 } else { term.size() }
}

impl Forms {
    /// The leaves and operators in the term that [`export`](Self::export) gives.
    pub fn size(&mut self, form: Form) -> u64 {
        self.layout(form).plus.size
    }

    /// The lesser of the sizes of the form and its negative, which is what it adds to a sum.
    pub fn unsigned_size(&mut self, form: Form) -> u64 {
        self.layout(form).shorter().size
    }

    fn layout(&mut self, root: Form) -> Signed<()> {
        self.sizes.resize(self.sizes.len().max(root.index() + 1), None);
        let mut pending: SmallVec<[Form; 16]> = SmallVec::new();
        pending.push(root);
        for visits in 0.. {
            let Some(&form) = pending.last() else { break };
            pace(visits);
            let waiting = pending.len();
            if self.sizes[form.index()].is_none() {
                pending.extend(self.args(form).iter().copied().filter(|arg| self.sizes[arg.index()].is_none()));
                if pending.len() > waiting {
                    continue;
                }
                let done = |form: Form| self.sizes[form.index()].clone().expect("arguments come first");
                self.sizes[form.index()] = Some(Writer { forms: self, done: &done }.form(form));
                self.unpaid_steps += 64 + 32 * self.args(form).len() as u64;
            }
            pending.pop();
        }
        self.sizes[root.index()].clone().expect("it has just been laid out")
    }

    /// The terms that some forms stand for. They share what the forms share.
    pub fn export(&mut self, roots: &[Form]) -> Vec<Term> {
        let mut terms: HashMap<Form, Signed<Term>> = HashMap::default();
        for form in self.below(roots, |_| true) {
            pace(terms.len());
            let written = Writer { forms: self, done: &|form| terms[&form].clone() }.form(form);
            terms.insert(form, written);
            self.unpaid_steps += 256 + 128 * self.args(form).len() as u64;
        }
        roots.iter().map(|root| terms[root].plus.output.clone()).collect()
    }

    /// The term that a form stands for.
    pub fn term(&mut self, form: Form) -> Term {
        self.export(&[form]).remove(0)
    }
}
