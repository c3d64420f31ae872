//! Terms as products of powers. What is written as a product is factored piece by piece, and never multiplied out.

use bombelli_engine::{Budget, Error, HashMap, Integer, Limit, Op, Result, Term, sort_by_key};

use super::{Generators, operands};
use crate::{Coefficients, FactorMethod, Fraction, Polynomial};

/// A rational function as a constant times powers of normalized, pairwise coprime polynomials.
#[derive(Clone, Debug)]
pub struct Factored<R: Coefficients> {
    /// The constant.
    pub unit: Fraction<R>,
    /// The factors with their multiplicities, which are negative in the denominator.
    pub factors: Vec<(Polynomial<R>, i64)>,
}

impl Generators {
    /// The irreducible factors of a term, those of the numerator first.
    pub fn factor<R: Coefficients>(
        &self,
        ring: &R,
        term: &Term,
        method: Option<FactorMethod>,
        budget: &Budget,
    ) -> Result<Factored<R>> {
        let constant = |value| Fraction::from(Polynomial::constant(ring, self.count(), value));
        let (mut unit, mut multiplicities) = (constant(ring.one()), HashMap::<Polynomial<R>, Integer>::default());
        for (piece, exponent, divides) in pieces(term) {
            let fraction = self.fraction(ring, &piece, budget)?;
            if divides {
                fraction.reciprocal()?;
            }
            for (part, exponent) in [(fraction.numerator(), exponent.clone()), (fraction.denominator(), -exponent)] {
                let found = part.factor_by(method, budget)?;
                unit = unit.mul(&constant(found.unit).pow(&exponent, budget)?, budget)?;
                found
                    .factors
                    .into_iter()
                    .for_each(|(f, count)| *multiplicities.entry(f).or_default() += &exponent * Integer::from(count));
            }
        }
        let narrow = |(f, count): (_, Integer)| Some((f, count.to_i64()?));
        let factors = multiplicities
            .into_iter()
            .filter(|(_, count)| !count.is_zero() && !unit.is_zero())
            .map(narrow)
            .collect::<Option<Vec<_>>>();
        let mut factors = factors.ok_or_else(|| Error::limit(Limit::Size, "a multiplicity would pass 2^63 - 1"))?;
        sort_by_key(&mut factors, |(f, count)| (*count < 0, f.canonical_key()));
        Ok(Factored { unit, factors })
    }

    /// One square-free factor for each multiplicity.
    pub fn squarefree<R: Coefficients>(&self, ring: &R, term: &Term, budget: &Budget) -> Result<Factored<R>> {
        let fraction = self.fraction(ring, term, budget)?;
        let [above, below] = [fraction.numerator().squarefree(budget)?, fraction.denominator().squarefree(budget)?];
        let [top, bottom] = [above.unit, below.unit].map(|unit| Polynomial::constant(ring, self.count(), unit));
        let signed = |factors: Vec<(Polynomial<R>, u64)>, sign: i64| {
            factors.into_iter().map(move |(f, count)| (f, sign * count as i64))
        };
        Ok(Factored {
            unit: Fraction::new(&top, &bottom, budget)?,
            factors: signed(above.factors, 1).chain(signed(below.factors, -1)).collect(),
        })
    }
}

/// The product of a unit and powers, with those of negative exponent in a denominator.
pub fn product_term(unit: &Term, factors: &[(Term, i64)]) -> Term {
    let powers = |sign: i64| {
        let chosen = factors.iter().filter(move |(_, count)| count.signum() == sign);
        chosen
            .map(|(factor, count)| Term::power(factor.clone(), Term::integer(count.unsigned_abs())))
            .collect::<Vec<_>>()
    };
    match unit.as_number() {
        Some(number) => super::quotient(number, powers(1), powers(-1)),
        None => Term::product([unit.clone()].into_iter().chain(powers(1))).over(Term::product(powers(-1))),
    }
}

/// The sums, numbers and generators that a term is a product of powers of. The flag says that it is divided by.
fn pieces(term: &Term) -> Vec<(Term, Integer, bool)> {
    let factors = |term| if *Term::op(term) == Op::Add { &[] } else { operands(term) };
    let (mut pieces, mut exponents) = (Vec::new(), HashMap::default());
    exponents.insert(term.identity(), (Integer::ONE, false));
    for term in Term::post_order([term], factors).into_iter().rev() {
        let (exponent, divides) = exponents.remove(&term.identity()).expect("each parent came before");
        for (position, factor) in factors(term).iter().enumerate() {
            let own = match term.op() {
                Op::Pow => term.args()[1].as_integer().cloned().unwrap_or_default(),
                op => Integer::from(if *op == Op::Div && position == 1 { -1 } else { 1 }),
            };
            let entry = exponents.entry(factor.identity()).or_default();
            // Under the exponent 0, a factor that is 0 makes nothing else 0.
            *entry = (&entry.0 + &exponent * &own, entry.1 || own.is_negative() || divides && !own.is_zero());
        }
        match term.op() {
            Op::Neg => pieces.push((Term::integer(-1), exponent, false)),
            _ if factors(term).is_empty() => pieces.push((term.clone(), exponent, divides)),
            _ => {}
        }
    }
    pieces
}
