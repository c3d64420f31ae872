//! Normal forms, and what can be read off them.

use bombelli_arith::dense::Points;
use bombelli_arith::{Field, Ring};
use bombelli_engine::{Budget, Error, Op, Result, Term};
use bombelli_polynomial::{Coefficients as Algebra, Fraction, Generators, NormalForm, Polynomial, repeated_node};

use crate::coefficient_ring::{CoefficientRing, with_ring};
use crate::{Coefficients, Expr, Query};

/// The sum of monomials. A denominator that is a sum stays whole, under each monomial of its numerator.
pub fn expand(term: &Expr) -> Query<'_, Expr, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, term) = (CoefficientRing::new(&options, budget)?, term.term()?);
        if matches!(chosen, CoefficientRing::Rational) && NormalForm::of(term).is_some() {
            return Ok(Expr::wrap(term.clone()));
        }
        with_ring!(chosen, ring => chosen.generators([]).expand(ring, term, budget).map(Expr::wrap))
    })
}

/// The members of the [expansion](expand), in the order in which they print. For 0 there is none.
pub fn terms(term: &Expr) -> Query<'_, Vec<Expr>, Coefficients> {
    Query::new(move |options, budget| {
        let expanded = expand(term).with(options).run_within(budget)?.into_node()?;
        budget.reserve(400.0 * member_count(&expanded) as f64, "the list of terms")?;
        Ok(match expanded.as_packed() {
            Some(sum) => {
                sum.members().map(|member| budget.spend(100).map(|()| Expr::wrap(member))).collect::<Result<_>>()?
            }
            None if *expanded.op() == Op::Add => Expr::wrap_all(expanded.args().iter().cloned()),
            None => Expr::wrap_all(Some(expanded).filter(|term| !term.is_zero())),
        })
    })
}

/// The number of [`terms`], found without listing them.
pub fn term_count(term: &Expr) -> Query<'_, usize, Coefficients> {
    Query::new(move |options, budget| Ok(member_count(expand(term).with(options).run_within(budget)?.node()?)))
}

fn member_count(sum: &Term) -> usize {
    match sum.as_packed() {
        Some(sum) => sum.member_count(),
        None if *sum.op() == Op::Add => sum.args().len(),
        None => usize::from(!sum.is_zero()),
    }
}

/// One fraction in lowest terms.
pub fn cancel(term: &Expr) -> Query<'_, Expr, Coefficients> {
    fraction_part(term, |[whole, ..]| whole)
}

/// The numerator of [`cancel`]. Over Q it and the [`denominator`] have coprime integer coefficients.
pub fn numerator(term: &Expr) -> Query<'_, Expr, Coefficients> {
    fraction_part(term, |[_, numerator, _]| numerator)
}

/// The denominator of [`cancel`], whose leading coefficient is positive over Q and 1 over other fields.
pub fn denominator(term: &Expr) -> Query<'_, Expr, Coefficients> {
    fraction_part(term, |[.., denominator]| denominator)
}

fn fraction_part(term: &Expr, part: fn([Term; 3]) -> Term) -> Query<'_, Expr, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, term) = (CoefficientRing::new(&options, budget)?, term.term()?);
        let generators = chosen.generators([term]);
        with_ring!(chosen, ring => {
            let f = generators.fraction(ring, term, budget)?;
            Ok(Expr::wrap(part([generators.fraction_term(&f), generators.term(f.numerator()), generators.term(f.denominator())])))
        })
    })
}

/// The term by falling powers of a variable. If that stands in the denominator, so are both parts of the fraction.
pub fn collect<'a>(term: &'a Expr, variable: &'a Expr) -> Query<'a, Expr, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, term) = (CoefficientRing::new(&options, budget)?, term.term()?);
        let (generators, x) = chosen.generators_with(variable, [term])?;
        with_ring!(chosen, ring => generators.collect(&generators.fraction(ring, term, budget)?, x, budget).map(Expr::wrap))
    })
}

/// The degree in a variable, or `None` for 0.
pub fn degree<'a>(term: &'a Expr, variable: &'a Expr) -> Query<'a, Option<u64>, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, term) = (CoefficientRing::new(&options, budget)?, term.term()?);
        let (generators, x) = chosen.generators_with(variable, [term])?;
        with_ring!(chosen, ring => generators.fraction_in(ring, term, x, budget).map(|f| (!f.is_zero()).then(|| f.numerator().degree(x))))
    })
}

/// The coefficient of each power of a variable, from the 0th up. For 0 there is none.
pub fn coefficients<'a>(term: &'a Expr, variable: &'a Expr) -> Query<'a, Vec<Expr>, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, term) = (CoefficientRing::new(&options, budget)?, term.term()?);
        let (generators, x) = chosen.generators_with(variable, [term])?;
        let present =
            with_ring!(chosen, ring => generators.collected(&generators.fraction(ring, term, budget)?, x, budget)?);
        let length = present.first().map_or(0, |(degree, _)| degree + 1);
        budget.reserve(64.0 * length as f64, "the list of coefficients")?;
        budget.spend(4 * length)?;
        let mut list = vec![Expr::from(0); length as usize];
        present.into_iter().for_each(|(power, c)| list[power as usize] = Expr::wrap(c));
        Ok(list)
    })
}

/// The partial fractions in a variable: a polynomial, then fractions over powers of the irreducible factors of the
/// denominator.
pub fn apart<'a>(term: &'a Expr, variable: &'a Expr) -> Query<'a, Expr, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, term) = (CoefficientRing::new(&options, budget)?, term.term()?);
        let (generators, x) = chosen.generators_with(variable, [term])?;
        with_ring!(chosen, ring => generators.apart(&generators.fraction(ring, term, budget)?, x, budget).map(Expr::wrap))
    })
}

/// The polynomial of least degree in a variable that has these values at these distinct nodes. Both may be symbolic.
pub fn interpolate<'a>(nodes: &'a [Expr], values: &'a [Expr], variable: &'a Expr) -> Query<'a, Expr, Coefficients> {
    Query::new(move |options, budget| {
        let (chosen, nodes, values) =
            (CoefficientRing::new(&options, budget)?, Expr::terms(nodes)?, Expr::terms(values)?);
        if nodes.len() != values.len() {
            return Err(Error::domain(format!(
                "each node needs a value, but there are {} and {}",
                nodes.len(),
                values.len()
            )));
        } else if chosen.generators(nodes.iter().chain(&values)).position(variable.term()?).is_some() {
            return Err(Error::domain("the variable of the interpolation occurs in a node or a value"));
        }
        let (generators, x) = chosen.generators_with(variable, nodes.iter().chain(&values))?;
        if generators.count() == 1 {
            return with_ring!(chosen, Rationals, field => through_constants(field, &generators, [&nodes, &values], budget));
        }
        with_ring!(chosen, ring => {
            let read = |terms: &[Term]| terms.iter().map(|term| generators.fraction(ring, term, budget)).collect::<Result<Vec<_>>>();
            let x = Polynomial::variable(ring, generators.count(), x).into();
            Ok(Expr::wrap(generators.fraction_term(&Fraction::interpolate(&x, &read(&nodes)?, read(&values)?, budget)?)))
        })
    })
}

fn through_constants<F: Field + Algebra>(
    field: &F,
    variable: &Generators,
    [nodes, values]: [&[Term]; 2],
    budget: &Budget,
) -> Result<Expr> {
    let constant = |term: &Term| match term.as_integer() {
        Some(n) => Ok(Ring::integer(field, n)),
        None => Ok(variable.polynomial(field, term, budget)?.leading_coefficient()),
    };
    let points = Points::new(field, &nodes.iter().map(constant).collect::<Result<Vec<_>>>()?, budget)?;
    let weights = points.weights(budget)?.ok_or_else(repeated_node)?;
    let f = points.interpolate(&values.iter().map(constant).collect::<Result<Vec<_>>>()?, &weights, budget)?;
    Ok(Expr::wrap(variable.term(&Polynomial::from_dense(&f, 1, 0))))
}
