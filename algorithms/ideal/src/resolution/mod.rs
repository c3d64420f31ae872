//! Hilbert series and minimal free resolutions of the quotient by a homogeneous ideal or module.

mod frame;
mod koszul;
mod prune;
mod schreyer;
#[cfg(test)]
mod tests;
mod textbook;
mod vectors;

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Error, Integer, Random, Result};
use bombelli_polynomial::{Fraction, Polynomial};

use crate::operations::widened;
use crate::quotient::staircase::power;
use crate::strategy::Context;
use crate::{Basis, Ground, Ideal, ModuleOrder, Options, Order, hilbert, modular};

/// A fraction in lowest terms, in one variable t.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// The numerator.
    pub numerator: Polynomial<Integers>,
    /// The denominator is this power of 1 - t.
    pub dimension: usize,
}

/// A minimal free resolution. That of 0 has no module.
#[derive(Clone, Debug, PartialEq)]
pub struct Resolution<R: Ground> {
    /// The degrees of the generators of each free module, rising.
    pub degrees: Vec<Vec<u64>>,
    /// The map from each module but the first to the one before.
    pub maps: Vec<Map<R>>,
}

/// A sparse matrix of polynomials, which have no places for unit vectors.
#[derive(Clone, Debug, PartialEq)]
pub struct Map<R: Ground> {
    /// The entries that are not 0. One may stand in many places.
    pub entries: Vec<Fraction<R>>,
    /// For each column, the row of each entry with its position in `entries`.
    pub columns: Vec<Vec<(usize, usize)>>,
}

impl<R: Ground> Ideal<R> {
    /// The Hilbert series of the quotient. A generator that is not homogeneous is a `domain` error.
    pub fn hilbert_series(&self, order: &Order, options: Options, budget: &Budget) -> Result<Series> {
        let components = self.graded(order, Context { options, budget })?.leads_by_component(budget)?;
        let numerators: Vec<_> =
            components.into_iter().map(|leads| hilbert::numerator(leads, budget)).collect::<Result<_>>()?;
        let (mut numerator, mut dimension) = (Polynomial::sum(&Integers, 1, &numerators), order.ring_variables());
        let factor = &Polynomial::one(&Integers, 1) - &Polynomial::variable(&Integers, 1, 0);
        while dimension > 0 && numerator.coefficients().iter().cloned().sum::<Integer>().is_zero() {
            budget.reserve(64.0 * numerator.degree(0) as f64, "the numerator of a Hilbert series")?;
            (numerator, dimension) = (numerator.div_known(&factor, budget)?, dimension - 1);
        }
        Ok(Series { numerator, dimension })
    }

    /// The minimal free resolution of the quotient. A generator that is not homogeneous is a `domain` error.
    pub fn resolution(&self, order: &Order, options: Options, budget: &Budget) -> Result<Resolution<R>> {
        self.resolve(order, true, Context { options, budget })
    }

    /// The [degrees](Resolution::degrees) alone, which takes less work.
    pub fn betti_degrees(&self, order: &Order, options: Options, budget: &Budget) -> Result<Vec<Vec<u64>>> {
        Ok(self.resolve(order, false, Context { options, budget })?.degrees)
    }

    fn resolve(&self, order: &Order, with_maps: bool, cx: Context) -> Result<Resolution<R>> {
        let (basis, forms) = (self.graded(order, cx)?, self.generators());
        let codimension = basis.dimension(cx.budget)?.map(|dimension| order.ring_variables() - dimension);
        if order.positions().is_empty() && codimension == Some(forms.len()) {
            return koszul::resolution(forms, &basis.order, with_maps, cx.budget);
        }
        let mut basis = presentation(basis)?;
        let (ring, rank) = (self.zero.ring(), basis.order.positions().len());
        if basis.members.is_empty() {
            return Ok(Resolution { degrees: vec![vec![0; rank]; rank.min(1)], maps: Vec::new() });
        } else if !with_maps {
            // A variable in no leading monomial divides no zero, so the Betti numbers stay when it becomes 0.
            let leads = basis.leading_monomials(cx.budget)?;
            let regular = (0..order.ring_variables()).filter(|&k| leads.iter().all(|lead| lead[k] == 0));
            let zeros: Vec<_> = regular.map(|k| (k, ring.zero())).collect();
            basis.members = basis.members.iter().map(|f| f.evaluate(&zeros, cx.budget)).collect::<Result<_>>()?;
        }
        let would_swell = ring.characteristic().is_zero() && (basis.has_parameters() || ring.adjoined().is_some());
        if would_swell && !with_maps && !cx.options.certify {
            return Ok(Resolution { degrees: degrees_of_images(&basis, cx.budget)?, maps: Vec::new() });
        }
        let is_lifted = ring.characteristic().is_zero() && ring.adjoined().is_none();
        if basis.has_parameters() || is_lifted && cx.options.certify {
            return textbook::resolution(&basis, cx);
        }
        schreyer::resolution(&basis, with_maps, cx.budget)
    }

    fn graded(&self, order: &Order, cx: Context) -> Result<Basis<R>> {
        let standard = order.standard();
        match self.generators().iter().position(|f| !standard.is_homogeneous(f)) {
            Some(position) => Err(Error::domain(format!(
                "homogeneous generators are needed, and the one at index {position} has terms of different degrees"
            ))),
            None => self.standard(order, cx),
        }
    }
}

/// The degrees on which two images in a row agree, modulo random primes and with random values for the parameters.
fn degrees_of_images<R: Ground>(basis: &Basis<R>, budget: &Budget) -> Result<Vec<Vec<u64>>> {
    let (mut primes, mut random) = (modular::primes_for(&basis.members), Random::seeded_by(&basis.members));
    let (variables, leads, mut previous) = (basis.order.variables(), basis.leading_monomials(budget)?, Vec::new());
    loop {
        let field = primes.draw();
        let Some(members) = modular::image(&basis.members, &field, budget)? else { continue };
        let members = modular::specialized(&members, variables, &mut random, budget)?;
        let image = Basis { zero: Polynomial::zero(&field, variables), order: basis.order.clone(), members };
        if !image.members.iter().any(Polynomial::is_zero) && image.leading_monomials(budget)? == leads {
            let degrees = schreyer::resolution(&image, false, budget)?.degrees;
            if degrees == previous {
                return Ok(degrees);
            }
            previous = degrees;
        }
    }
}

/// A module with the same quotient and no constant member: the components that those lead in are left out.
fn presentation<R: Ground>(basis: Basis<R>) -> Result<Basis<R>> {
    let (variables, all) = (basis.order.ring_variables(), basis.zero.variables());
    if basis.order.positions().is_empty() {
        let vector = |f| widened(f, variables, 1).shifted_up(&power(all + 1, variables, 1));
        let members = basis.members.iter().map(vector).collect::<Result<_>>()?;
        let order = basis.order.on_vectors(1, ModuleOrder::TermFirst);
        return presentation(Basis { zero: vector(&basis.zero)?, order, members });
    }
    let (constant, others): (Vec<_>, Vec<_>) = basis.members.iter().partition(|f| basis.order.degree(f) == 0);
    let leading: Vec<usize> = constant.iter().map(|f| f.occurring()[0]).collect();
    let kept: Vec<usize> = (0..all).filter(|k| !leading.contains(k)).collect();
    Ok(Basis {
        zero: basis.zero.restricted(&kept),
        order: Order::grevlex(variables)
            .on_vectors(basis.order.positions().len() - leading.len(), ModuleOrder::TermFirst),
        members: others.iter().map(|f| f.restricted(&kept)).collect(),
    })
}
