//! The proof that a projective hypersurface has no real singular point.
//!
//! Most have no complex one either, and one Gröbner basis modulo a prime proves that: a projective variety that is
//! empty modulo a prime is empty. The other singular loci are searched for a real point, chart by chart.

use bombelli_arith::prime::RandomPrimes;
use bombelli_engine::{Budget, Error, Integer, Random, Result};
use bombelli_ideal::{Ideal, Options, Order};

use super::frame::homogenized;
use crate::formula::{Sparse, Table};
use crate::radical::has_real_zero;

/// The forms of the distinct irreducible factors of `f`. They have disjoint and smooth real zeros, or else this is a
/// `domain` error that speaks of a `sort` such as "curve".
pub(super) fn smooth_factors(f: &Sparse, sort: &str, budget: &Budget) -> Result<Vec<Sparse>> {
    if f.is_zero() {
        return Err(Error::domain(format!("the zero polynomial defines no {sort}")));
    }
    let refuse = |system: Vec<Sparse>, cause: &str| match real_zero(&system, budget)? {
        None => Ok(()),
        Some(Place::Affine) => Err(Error::domain(format!("the {sort} has a real singular point{cause}"))),
        Some(Place::Infinity) => Err(Error::domain(format!("the {sort} has a real singular point at infinity{cause}"))),
    };
    let mut forms: Vec<Sparse> = Vec::new();
    for (factor, multiplicity) in Table::new(f.variables()).polys.factor(f, budget)? {
        let form = homogenized(&factor.sparse);
        if multiplicity > 1 {
            refuse(vec![form], ", since a repeated factor vanishes there")?;
            continue;
        }
        refuse((0..form.variables()).map(|variable| form.derivative(variable)).collect(), "")?;
        for other in &forms {
            refuse(vec![form.clone(), other.clone()], ", where two factors vanish")?;
        }
        forms.push(form);
    }
    Ok(forms)
}

enum Place {
    Affine,
    Infinity,
}

/// Where some forms have a common zero in real projective space.
fn real_zero(forms: &[Sparse], budget: &Budget) -> Result<Option<Place>> {
    let count = forms[0].variables();
    if forms.len() >= count {
        let field = RandomPrimes::new(31, Random::seeded_by(forms)).draw();
        let ideal = Ideal::new(&field, count, forms.iter().map(|form| form.reduce(&field)).collect());
        if ideal.basis(&Order::grevlex(count), Options::PROVED, budget)?.dimension(budget)?.unwrap_or(0) == 0 {
            return Ok(None);
        }
    }
    // The last coordinate that is not 0 is scaled to 1. Small charts come first.
    for last in 0..count {
        let values: Vec<_> =
            (last..count).map(|variable| (variable, Integer::from(u8::from(variable == last)))).collect();
        let free: Vec<usize> = (0..last).collect();
        let chart = forms.iter().map(|form| Ok(form.evaluate(&values, budget)?.restricted(&free)));
        if has_real_zero(chart.collect::<Result<_>>()?, last, budget)? {
            return Ok(Some(if last + 1 == count { Place::Affine } else { Place::Infinity }));
        }
    }
    Ok(None)
}
