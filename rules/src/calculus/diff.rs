//! Derivatives, at the cost of the graph.
//!
//! Like terms are collected and nothing is distributed. Where there are few products, factors are merged too, which
//! reads best. Elsewhere each product is taken as two factors whose derivatives stay whole. Repeated derivatives then
//! follow Leibniz's rule, and their graphs grow with the square of the order.

use bombelli_engine::number::{One, RationalExt, Zero};
use bombelli_engine::term::Function;
use bombelli_engine::{Budget, Error, Name, Op, Rational, Result, Term};
use bombelli_polynomial::{Generators, NormalForm};

use super::monomial::Monomial;
use super::sign;
use super::table::{Id, Table};

/// Factors are merged while the product rule gives at most this many members in the whole term.
const FEW_MEMBERS: usize = 10;
/// A longer product is not merged into those around it, which would be quadratic in the length of a chain.
const SHORT_PRODUCT: usize = 8;
/// A longer sum is not spliced into those around it, which would be quadratic in their depth.
const SHORT_SUM: usize = 16;
/// What handling one factor costs, in steps of a [`Budget`].
const FACTOR_STEPS: u64 = 128;

/// The derivative, which is right wherever `term` is defined nearby and each of its subterms is differentiable.
pub fn diff(term: &Term, variable: &Name, budget: &Budget) -> Result<Term> {
    let mut table = Table::default();
    let variable = table.node(Op::Variable(variable.clone()), &[]);
    let top = table.import(term, Term::constituents, budget)?;
    let mut varies = vec![false; table.len()];
    for id in 0..table.len() {
        varies[id] = id == variable || table.args(id).iter().any(|&arg| varies[arg]);
    }
    let products = products_needed(&table, top, &varies);
    let is_pole = |(base, exponent): &(Id, Rational)| table.term(*base).is_zero() && exponent.sign() < 0;
    if products.iter().flat_map(|(_, product)| product).any(|product| product.powers.iter().any(is_pole)) {
        return Err(Error::domain("division by zero: the term is defined nowhere, so it has no derivative"));
    }
    let varying = |product: &Monomial| product.powers.iter().filter(|power| varies[power.0]).count();
    let members = products.iter().filter_map(|(_, product)| product.as_ref()).map(varying).filter(|&count| count > 1);
    let merges = members.sum::<usize>() <= FEW_MEMBERS;
    let mut chain = Chain { derivatives: vec![Vec::new(); table.len()], merges, table, variable, budget };
    for (id, product) in products.into_iter().rev() {
        let mut members = Monomial::collect(match product {
            Some(product) => chain.of_product(product)?,
            None => chain.of_other(id)?,
        });
        if members.len() > SHORT_SUM {
            members = vec![Monomial::sum(&members, &mut chain.table)];
        }
        chain.derivatives[id] = members;
    }
    let result = Monomial::sum(&chain.derivatives[top], &mut chain.table).write(&mut chain.table);
    Ok(chain.table.term(result).clone())
}

/// The subterms whose derivatives are needed, falling, with the factors of those that are products.
fn products_needed(table: &Table, top: Id, varies: &[bool]) -> Vec<(Id, Option<Monomial>)> {
    let (mut needed, mut is_needed) = (Vec::new(), vec![false; table.len()]);
    is_needed[top] = true;
    for id in (0..=top).rev().filter(|&id| varies[id]) {
        if !is_needed[id] {
            continue;
        }
        let is_product = match table.op(id) {
            Op::Pow => table.term(table.args(id)[1]).as_number().is_some(),
            op => matches!(op, Op::Mul | Op::Div | Op::Neg),
        };
        let product = is_product.then(|| Monomial::read(table, id));
        match &product {
            Some(product) => product.powers.iter().for_each(|&(base, _)| is_needed[base] = true),
            None if is_opaque(table.op(id)) => {}
            None => table.args(id).iter().for_each(|&arg| is_needed[arg] = true),
        }
        needed.push((id, product));
    }
    needed
}

fn is_opaque(op: &Op) -> bool {
    matches!(op, Op::Call(_) | Op::Derivative)
}

struct Chain<'a> {
    table: Table,
    variable: Id,
    /// For each subterm of the input, the members of its derivative.
    derivatives: Vec<Vec<Monomial>>,
    merges: bool,
    budget: &'a Budget,
}

impl Chain<'_> {
    fn derivative(&mut self, id: Id) -> Monomial {
        let sum = Monomial::sum(&self.derivatives[id], &mut self.table);
        self.as_factor(sum)
    }

    /// A monomial that is to be multiplied. Unless factors merge, its powers become one.
    fn as_factor(&mut self, Monomial { coefficient, powers }: Monomial) -> Monomial {
        let is_one_factor = powers.len() < 2 && powers.iter().all(|(_, exponent)| exponent.sign() > 0);
        if is_one_factor || self.merges && powers.len() <= SHORT_PRODUCT {
            return Monomial { coefficient, powers };
        }
        let product = Monomial { coefficient: Rational::one(), powers }.write(&mut self.table);
        Monomial::new(coefficient, [(product, Rational::one())])
    }

    fn of_product(&mut self, Monomial { coefficient, powers }: Monomial) -> Result<Vec<Monomial>> {
        let (constant, varying): (Vec<_>, Vec<_>) =
            powers.into_iter().partition(|power| self.derivatives[power.0].is_empty());
        let members = match &varying[..] {
            [] => Vec::new(),
            [(base, exponent)] if exponent.is_one() && constant.is_empty() => self.derivatives[*base].clone(),
            _ => self.product_rule(&varying)?,
        };
        self.budget.spend(FACTOR_STEPS * (members.len() * (constant.len() + 1)) as u64 + coefficient.bits())?;
        let constant = Monomial { coefficient, powers: constant };
        Ok(members.iter().map(|member| member.times(&constant)).collect())
    }

    /// The members of the derivative of a product of one or more powers, by halves.
    fn product_rule(&mut self, powers: &[(Id, Rational)]) -> Result<Vec<Monomial>> {
        self.budget.spend(FACTOR_STEPS * powers.len() as u64)?;
        if let [(base, exponent)] = powers {
            let lowered = Monomial::new(exponent.clone(), [(*base, exponent - Rational::one())]);
            return Ok(vec![self.as_factor(lowered).times(&self.derivative(*base))]);
        }
        let ((left, right), mut members) = (powers.split_at(powers.len() / 2), Vec::new());
        for (varied, kept) in [(left, right), (right, left)] {
            let kept = self.as_factor(Monomial { coefficient: Rational::one(), powers: kept.to_vec() });
            let mut slopes = self.product_rule(varied)?;
            if !self.merges {
                let sum = Monomial::sum(&Monomial::collect(slopes), &mut self.table);
                slopes = vec![self.as_factor(sum)];
            }
            members.extend(slopes.iter().map(|slope| slope.times(&kept)));
        }
        Ok(members)
    }

    fn of_other(&mut self, id: Id) -> Result<Vec<Monomial>> {
        let (term, args) = (self.table.term(id).clone(), self.table.args(id).to_vec());
        self.budget.spend(FACTOR_STEPS * args.len() as u64)?;
        if let Some(form) = NormalForm::of(&term) {
            return self.of_polynomial(form, term.constituents(), &args);
        }
        Ok(match (term.op(), &args[..]) {
            (Op::Add, _) => args.iter().flat_map(|&arg| self.derivatives[arg].iter().cloned()).collect(),
            (Op::Pow, &[base, exponent]) => self.of_power(id, base, exponent)?,
            (Op::Function(Function::Atan2), &[y, x]) => {
                let squares = Monomial::sum(&[self.square(x, 1), self.square(y, 1)], &mut self.table);
                let scale = Monomial::of(1, [(squares.write(&mut self.table), -1)]);
                let turn =
                    vec![self.factors(x).times(&self.derivative(y)), self.scaled(y, -1).times(&self.derivative(x))];
                vec![Monomial::sum(&Monomial::collect(turn), &mut self.table).times(&scale)]
            }
            (Op::Function(function @ (Function::Min | Function::Max)), _) => self.of_extremum(*function, &args),
            (Op::Function(function), &[inner]) => {
                let slope = self.slope(*function, id, inner);
                vec![self.as_factor(slope).times(&self.derivative(inner))]
            }
            (op, _) if is_opaque(op) => {
                vec![Monomial::of(1, [(self.table.node(Op::Derivative, &[id, self.variable]), 1)])]
            }
            _ => vec![Monomial::of(1, [])],
        })
    }

    /// The chain rule over the generators, with partial derivatives that stay packed.
    fn of_polynomial(&mut self, form: &NormalForm, generators: &[Term], ids: &[Id]) -> Result<Vec<Monomial>> {
        let (generators, mut members) = (Generators::new(generators.to_vec()), Vec::new());
        for (position, &id) in ids.iter().enumerate() {
            if self.derivatives[id].is_empty() {
                continue;
            }
            self.budget.spend(16 * form.numerator().term_count() as u64)?;
            let partial = generators.term_over(&form.numerator().derivative(position), form.denominator());
            let partial = self.table.import(&partial, Term::constituents, self.budget)?;
            members.push(self.factors(partial).times(&self.derivative(id)));
        }
        Ok(members)
    }

    fn of_power(&mut self, power: Id, base: Id, exponent: Id) -> Result<Vec<Monomial>> {
        if self.derivatives[base].is_empty() && sign(self.table.term(base), self.budget)? == Some(0) {
            return Ok(Vec::new());
        }
        let by_base = self.factors(exponent).times(&self.derivative(base));
        if self.derivatives[exponent].is_empty() {
            // Dividing by the base would lose the points where it is 0.
            let minus_one = self.table.node(Op::Number(Rational::whole(-1)), &[]);
            let lowered = self.table.node(Op::Add, &[exponent, minus_one]);
            return Ok(vec![by_base.times(&Monomial::of(1, [(self.table.node(Op::Pow, &[base, lowered]), 1)]))]);
        }
        let by_exponent = Monomial::of(1, [(self.call(Function::Log, base), 1)]).times(&self.derivative(exponent));
        let rate = Monomial::collect(vec![by_exponent, by_base.times(&Monomial::of(1, [(base, -1)]))]);
        Ok(vec![Monomial::sum(&rate, &mut self.table).times(&Monomial::of(1, [(power, 1)]))])
    }

    /// By `max(a, b) = (a + b + abs(a - b))/2`. Where arguments tie and the whole is differentiable, their slopes agree.
    fn of_extremum(&mut self, function: Function, args: &[Id]) -> Vec<Monomial> {
        let (mut best, mut members) = (args[0], self.derivatives[args[0]].clone());
        for &arg in &args[1..] {
            let gap = [self.factors(best), self.scaled(arg, -1)];
            let gap = Monomial::sum(&gap, &mut self.table).write(&mut self.table);
            let sign = self.call(Function::Sign, gap);
            let direction = if function == Function::Max { 1 } else { -1 };
            let slopes = [(Monomial::sum(&members, &mut self.table), direction), (self.derivative(arg), -direction)];
            let half = Monomial::new(Rational::ratio(1, 2), []);
            let weighted = slopes.into_iter().filter(|(slope, _)| !slope.coefficient.is_zero()).map(|(slope, side)| {
                let weight = Monomial::sum(&[Monomial::of(1, []), Monomial::of(side, [(sign, 1)])], &mut self.table);
                slope.times(&weight).times(&half)
            });
            members = weighted.collect();
            best = self.table.node(Op::Function(function), &[best, arg]);
        }
        members
    }

    /// The derivative of `function` at `inner`, where its value is `outer`.
    fn slope(&mut self, function: Function, outer: Id, inner: Id) -> Monomial {
        use Function::*;
        let share =
            |denominator, power| Monomial::new(Rational::ratio(1, denominator), [(outer, Rational::whole(power))]);
        match function {
            Sqrt => share(2, -1),
            Cbrt => share(3, -2),
            Exp => Monomial::of(1, [(outer, 1)]),
            Log => Monomial::of(1, [(inner, -1)]),
            Sin => Monomial::of(1, [(self.call(Cos, inner), 1)]),
            Cos => Monomial::of(-1, [(self.call(Sin, inner), 1)]),
            Sinh => Monomial::of(1, [(self.call(Cosh, inner), 1)]),
            Cosh => Monomial::of(1, [(self.call(Sinh, inner), 1)]),
            Tan => Monomial::of(1, [(self.quadratic(outer, 1, 1), 1)]),
            Tanh => Monomial::of(1, [(self.quadratic(outer, -1, 1), 1)]),
            Atan => Monomial::of(1, [(self.quadratic(inner, 1, 1), -1)]),
            Atanh => Monomial::of(1, [(self.quadratic(inner, -1, 1), -1)]),
            Asin | Acos | Asinh | Acosh => {
                let (leading, constant) = match function {
                    Asinh => (1, 1),
                    Acosh => (1, -1),
                    _ => (-1, 1),
                };
                let radicand = self.quadratic(inner, leading, constant);
                Monomial::of(if function == Acos { -1 } else { 1 }, [(self.call(Sqrt, radicand), -1)])
            }
            Abs => Monomial::of(1, [(self.call(Sign, inner), 1)]),
            Sign | Floor | Ceil | Min | Max | Atan2 => Monomial::of(0, []),
        }
    }

    /// `leading*u^2 + constant`, with a positive member first.
    fn quadratic(&mut self, u: Id, leading: i64, constant: i64) -> Id {
        let mut members = [self.square(u, leading), Monomial::of(constant, [])];
        members.rotate_left(usize::from(leading < 0));
        Monomial::sum(&members, &mut self.table).write(&mut self.table)
    }

    fn square(&self, id: Id, scale: i64) -> Monomial {
        self.factors(id).times(&self.scaled(id, scale))
    }

    fn factors(&self, id: Id) -> Monomial {
        Monomial::read(&self.table, id)
    }

    fn scaled(&self, id: Id, scale: i64) -> Monomial {
        self.factors(id).times(&Monomial::of(scale, []))
    }

    fn call(&mut self, function: Function, argument: Id) -> Id {
        self.table.node(Op::Function(function), &[argument])
    }
}
