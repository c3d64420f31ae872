//! Reduction modulo the equations that are assumed, by Gröbner bases.

use bombelli_arith::Integers;
use bombelli_engine::egraph::{Form, Signs};
use bombelli_engine::{Budget, Result};
use bombelli_ideal::{Ideal, Options, Order};

use super::{Poly, Ratio, Ring};
use crate::context::Context;

/// This many variables each get a turn at being eliminated.
const MOST_ORDERS: usize = 4;
/// What one basis and its remainders may cost.
const BASIS_STEPS: u64 = 2_000_000;

/// The remainders of a form under several monomial orders, unless no assumed equation bears on it.
pub(crate) fn modulo_equations(cx: &mut Context<'_>, form: Form) -> Result<Option<(Ring, Vec<Ratio>)>> {
    let equations = cx.forms.facts().iter().filter(|(_, signs)| *signs == Signs::ZERO).map(|&(equation, _)| equation);
    let roots: Vec<Form> = std::iter::once(form).chain(equations).collect();
    if roots.len() == 1 || cx.forms.is_constant(form) {
        return Ok(None);
    }
    let (ring, values) = Ring::new(cx, &roots)?;
    let sides = [ring.numerator(&values[0], cx.budget)?, ring.numerator(&values[0].denominator(), cx.budget)?];
    let mut generators =
        values[1..].iter().map(|value| ring.numerator(value, cx.budget)).collect::<Result<Vec<Poly>>>()?;
    let occurs = |variable: usize, list: &[Poly]| list.iter().any(|f| f.degree(variable) > 0);
    let shared: Vec<usize> = (0..ring.len()).filter(|&v| occurs(v, &sides) && occurs(v, &generators)).collect();
    for relation in &ring.relations {
        let power = Poly::variable(&Integers, ring.len(), relation.variable).pow(relation.degree, cx.budget)?;
        generators.push(&power - &relation.value);
    }
    let mut remainders = Vec::new();
    let orders = shared.iter().take(MOST_ORDERS).map(|&first| (first, Order::lex(ring.len())));
    for (first, order) in orders.chain(shared.first().map(|&first| (first, Order::grevlex(ring.len())))) {
        let found = cx.budget.attempt(BASIS_STEPS, |part| remainder(&sides, &generators, first, &order, part))?;
        remainders.extend(found.filter(|found| *found != values[0] && !remainders.contains(found)));
    }
    Ok(Some((ring, remainders)))
}

/// The quotient of the remainders of two polynomials, with the variable `first` made the greatest.
fn remainder(sides: &[Poly; 2], generators: &[Poly], first: usize, order: &Order, budget: &Budget) -> Result<Ratio> {
    let count = sides[0].variables();
    let mut exchange: Vec<usize> = (0..count).collect();
    exchange.swap(0, first);
    let exchanged = |f: &Poly| f.renamed(count, &exchange);
    let basis = Ideal::new(&Integers, count, generators.iter().map(exchanged).collect()).basis(
        order,
        Options::PROVED,
        budget,
    )?;
    let mut quotient = Ratio::new(&Poly::one(&Integers, count));
    for (side, exponent) in sides.iter().zip([1, -1]) {
        let rest = basis.normal_form(&exchanged(side), budget)?;
        quotient = quotient.times(&Ratio::new(&exchanged(rest.numerator())).raised(exponent, budget)?)?;
        quotient = quotient.times(&Ratio::new(rest.denominator()).raised(-exponent, budget)?)?;
    }
    Ok(quotient)
}
