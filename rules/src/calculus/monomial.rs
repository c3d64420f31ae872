//! Products with their numbers multiplied out and their equal bases merged: the tidy form that derivatives take.
//!
//! Merging may make a product defined at more points, and never changes its value where it was defined.

use bombelli_engine::number::{One, RationalExt, Signed, Zero};
use bombelli_engine::{HashMap, Integer, Op, Rational};
use smallvec::SmallVec;

use super::table::{Id, Ids, Table};

/// Bases with the numerators and denominators of their exponents, which hash faster than fractions.
type Powers = SmallVec<[(Id, Integer, Integer); 4]>;

/// A coefficient times rational powers of terms.
#[derive(Clone, Debug)]
pub(super) struct Monomial {
    pub coefficient: Rational,
    /// By rising base. No exponent is 0.
    pub powers: Vec<(Id, Rational)>,
}

impl Monomial {
    pub fn new(coefficient: Rational, powers: impl IntoIterator<Item = (Id, Rational)>) -> Self {
        let mut powers: Vec<_> = powers.into_iter().collect();
        powers.sort_by_key(|&(base, _)| base);
        powers.dedup_by(|later, earlier| {
            if later.0 == earlier.0 {
                earlier.1 += &later.1;
            }
            later.0 == earlier.0
        });
        powers.retain(|(_, exponent)| !exponent.is_zero());
        Self { coefficient, powers }
    }

    /// `coefficient` times integer powers.
    pub fn of<const N: usize>(coefficient: i64, powers: [(Id, i64); N]) -> Self {
        Self::new(Rational::whole(coefficient), powers.map(|(base, exponent)| (base, Rational::whole(exponent))))
    }

    /// The factors of a term. A product that is a factor of another one stays whole.
    pub fn read(table: &Table, id: Id) -> Self {
        let (mut coefficient, mut powers) = (Rational::one(), Vec::new());
        let unsigned = |mut id: Id, coefficient: &mut Rational| {
            while *table.op(id) == Op::Neg {
                (*coefficient, id) = (-&*coefficient, table.args(id)[0]);
            }
            id
        };
        let id = unsigned(id, &mut coefficient);
        let sides = if *table.op(id) == Op::Div { table.args(id) } else { std::slice::from_ref(&id) };
        for (&side, direction) in sides.iter().zip([1, -1].map(Rational::whole)) {
            let side = unsigned(side, &mut coefficient);
            for &factor in if *table.op(side) == Op::Mul { table.args(side) } else { std::slice::from_ref(&side) } {
                let factor = unsigned(factor, &mut coefficient);
                match (table.op(factor), table.args(factor)) {
                    (Op::Number(value), _) if direction.is_positive() => coefficient = product(&coefficient, value),
                    (Op::Number(value), _) if !value.is_zero() => coefficient /= value,
                    (Op::Pow, &[base, exponent]) if table.term(exponent).as_number().is_some() => {
                        powers.extend(
                            table.term(exponent).as_number().map(|exponent| (base, product(exponent, &direction))),
                        );
                    }
                    _ => powers.push((factor, direction.clone())),
                }
            }
        }
        Self::new(coefficient, powers)
    }

    #[must_use]
    pub fn times(&self, other: &Self) -> Self {
        Self::new(product(&self.coefficient, &other.coefficient), self.powers.iter().chain(&other.powers).cloned())
    }

    /// The term: a product, or a quotient of two.
    pub fn write(&self, table: &mut Table) -> Id {
        if self.powers.is_empty() || self.coefficient.is_zero() {
            return table.node(Op::Number(self.coefficient.clone()), &[]);
        }
        let mut powers: Vec<&(Id, Rational)> = self.powers.iter().collect();
        powers.sort_by(|a, b| table.op(a.0).cmp(table.op(b.0)));
        let mut side = |number: &Integer, is_top: bool| {
            let mut factors = Ids::new();
            for (base, exponent) in powers.iter().filter(|power| power.1.is_positive() == is_top) {
                let exponent = (!exponent.abs().is_one()).then(|| table.node(Op::Number(exponent.abs()), &[]));
                factors.push(exponent.map_or(*base, |exponent| table.node(Op::Pow, &[*base, exponent])));
            }
            let is_unit = number.abs().is_one() && !factors.is_empty();
            if !is_unit {
                factors.insert(0, table.node(Op::Number(Rational::whole(number.clone())), &[]));
            }
            let whole = if let [only] = factors[..] { only } else { table.node(Op::Mul, &factors) };
            if is_unit && number.is_negative() { table.node(Op::Neg, &[whole]) } else { whole }
        };
        let (top, bottom) = (side(self.coefficient.numer(), true), side(self.coefficient.denom(), false));
        if table.term(bottom).is_one() { top } else { table.node(Op::Div, &[top, bottom]) }
    }

    /// The members of a sum with like ones added up, in the order of their first appearance.
    pub fn collect(members: Vec<Self>) -> Vec<Self> {
        if members.len() < 2 {
            return members.into_iter().filter(|member| !member.coefficient.is_zero()).collect();
        }
        let mut places: HashMap<Powers, usize> = HashMap::default();
        let mut collected: Vec<Self> = Vec::with_capacity(members.len());
        for member in members {
            let key = member.powers.iter().map(|(base, power)| (*base, power.numer().clone(), power.denom().clone()));
            match *places.entry(key.collect()).or_insert(collected.len()) {
                place if place < collected.len() => collected[place].coefficient += member.coefficient,
                _ => collected.push(member),
            }
        }
        collected.retain(|member| !member.coefficient.is_zero());
        collected
    }

    /// A sum as one monomial.
    pub fn sum(members: &[Self], table: &mut Table) -> Self {
        match members {
            [] => Self::of(0, []),
            [only] => only.clone(),
            _ => {
                let members: Ids = members.iter().map(|member| member.write(table)).collect();
                Self::of(1, [(table.node(Op::Add, &members), 1)])
            }
        }
    }
}

/// Nearly all the numbers here are integers, whose product needs no gcd.
fn product(a: &Rational, b: &Rational) -> Rational {
    if a.is_integer() && b.is_integer() { Rational::whole(a.numer() * b.numer()) } else { a * b }
}
