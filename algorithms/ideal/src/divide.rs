//! Leading terms, S-polynomials and the textbook division.

use bombelli_engine::{Budget, Error, Result};
use bombelli_polynomial::{Coefficients, Fraction, Polynomial};

use crate::Order;
use crate::exact::division::Dividend;
use crate::exact::{Domain, with_domain};
use crate::monomial::{Layout, Leads, Ordered};

/// The dividend is the remainder plus the sum of each quotient times its divisor.
#[derive(Clone, Debug, PartialEq)]
pub struct Division<R: Coefficients> {
    /// One for each divisor.
    pub quotients: Vec<Fraction<R>>,
    /// No leading monomial of a divisor divides one of its terms.
    pub remainder: Fraction<R>,
}

/// The greatest term with its coefficient, or 0 for 0.
pub fn leading_term<R: Coefficients>(f: &Polynomial<R>, order: &Order, budget: &Budget) -> Result<Polynomial<R>> {
    Layout::widening(order, [f], |layout| {
        with_domain!(f, order, domain => {
            let mut f = domain.read(f, layout, budget)?;
            f.monomials.truncate(layout.words());
            f.coefficients.truncate(1);
            Ok(domain.write(&f, layout))
        })
    })
}

/// The difference of the monic multiples of `f` and `g` whose leading monomial is the lcm of theirs. It is 0 for
/// vectors that lead in different components.
pub fn s_polynomial<R: Coefficients>(
    f: &Polynomial<R>,
    g: &Polynomial<R>,
    order: &Order,
    budget: &Budget,
) -> Result<Fraction<R>> {
    if f.is_zero() || g.is_zero() {
        return Err(Error::domain("an S-polynomial needs two polynomials that are not 0"));
    }
    Layout::widening(order, [f, g], |layout| {
        with_domain!(f, order, domain => {
            let (f, g) = (domain.read(f, layout, budget)?, domain.read(g, layout, budget)?);
            if !layout.share_position(f.lead(), g.lead()) {
                return Ok(domain.write(&Ordered::default(), layout).into());
            }
            let (difference, scale) = Dividend::s_polynomial([&f, &g], domain, layout, budget)?;
            Fraction::new(&domain.write(&difference.finish()?, layout), &domain.embed(&scale, layout), budget)
        })
    })
}

/// Divides `f`, cancelling each term by the first of `divisors` that can.
pub fn divide<R: Coefficients>(
    f: &Polynomial<R>,
    divisors: &[Polynomial<R>],
    order: &Order,
    budget: &Budget,
) -> Result<Division<R>> {
    if let Some(position) = divisors.iter().position(Polynomial::is_zero) {
        return Err(Error::domain(format!("division by zero: the divisor at index {position} is 0")));
    }
    let mut divisions = divide_all(std::slice::from_ref(f), divisors, order, true, budget)?;
    Ok(divisions.swap_remove(0))
}

/// The position of the first of `dividends` whose remainder is 0 if `vanishes`, and else of the first whose is not.
pub(crate) fn find_remainder<R: Coefficients>(
    dividends: &[Polynomial<R>],
    divisors: &[Polynomial<R>],
    order: &Order,
    vanishes: bool,
    budget: &Budget,
) -> Result<Option<usize>> {
    let Some(first) = dividends.first() else { return Ok(None) };
    Layout::widening(order, divisors.iter().chain(dividends), |layout| {
        with_domain!(first, order, domain => {
            let divisors = domain.read_all(divisors, layout, budget)?;
            let leads = Leads::new(layout, divisors.iter().map(Ordered::lead));
            for (position, f) in dividends.iter().enumerate() {
                let dividend = Dividend::new(&domain.read(f, layout, budget)?, domain, layout, budget)?;
                if dividend.divide(&divisors, &leads, false)?.remainder.is_zero() == vanishes {
                    return Ok(Some(position));
                }
            }
            Ok(None)
        })
    })
}

/// Divides each of `dividends` by nonzero `divisors`. The quotients are left out unless they are asked for.
pub(crate) fn divide_all<R: Coefficients>(
    dividends: &[Polynomial<R>],
    divisors: &[Polynomial<R>],
    order: &Order,
    with_quotients: bool,
    budget: &Budget,
) -> Result<Vec<Division<R>>> {
    let Some(first) = dividends.first() else { return Ok(Vec::new()) };
    Layout::widening(order, divisors.iter().chain(dividends), |layout| {
        with_domain!(first, order, domain => {
            let divisors = domain.read_all(divisors, layout, budget)?;
            let leads = Leads::new(layout, divisors.iter().map(Ordered::lead));
            let terms: usize = divisors.iter().map(|g| g.coefficients.len()).sum();
            crate::parallel::try_map(dividends.len(), 32 * (dividends.len() * terms) as u64, &|k| {
                let dividend = Dividend::new(&domain.read(&dividends[k], layout, budget)?, domain, layout, budget)?;
                let divided = dividend.divide(&divisors, &leads, with_quotients)?;
                let scale = domain.embed(&divided.scale, layout);
                let fraction = |f| Fraction::new(&domain.write(f, layout), &scale, budget);
                let quotients = divided.quotients.iter().map(fraction).collect::<Result<_>>()?;
                Ok(Division { quotients, remainder: fraction(&divided.remainder)? })
            })
        })
    })
}
