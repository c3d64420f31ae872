//! A proof that an ideal is prime, from random linear sections over finite fields.
//!
//! If an unmixed ideal meets a linear space in as many distinct points as its degree, each component has as many of them
//! as its own degree, and they are the roots of a factor of their minimal polynomial. So it is enough that no degree is a
//! sum of degrees of factors in all sections. For an irreducible variety a few sections mostly show that (Musser, "On
//! the efficiency of a polynomial irreducibility test", 1978). Parameters and the prime are specialized with them.
//!
//! An ideal is unmixed if its forms of top degree are Cohen–Macaulay, which holds if a section through the origin has
//! the same length as well. Each section costs a basis of dimension 0.

use bombelli_engine::{Budget, Random, Result};
use bombelli_polynomial::Polynomial;

use super::Variety;
use super::localization::coefficient_of;
use crate::quotient::random_element;
use crate::strategy::Context;
use crate::{Ground, Ideal, Order, Solutions, modular};

/// The search ends after this many sections in a row that rule out no degree.
const FRUITLESS_SECTIONS: u32 = 6;
/// No variety of a higher degree is tried.
const HIGHEST_DEGREE: u64 = 1 << 11;
/// The steps that the search may take.
const STEPS: u64 = 1 << 30;

/// Whether sections show the ideal to be prime. It may be known to be unmixed.
pub fn shows_prime<R: Ground>(variety: &Variety<R>, is_unmixed: bool, cx: Context) -> Result<bool> {
    let Some(degree) = variety.degree(cx.budget)?.to_u64().filter(|&degree| degree <= HIGHEST_DEGREE) else {
        return Ok(false);
    };
    let (ring, members) = (variety.basis.zero.ring(), &variety.basis.members);
    let search = |budget: &Budget| {
        let (mut random, mut primes) = (Random::seeded_by(members), modular::primes_for(members));
        let mut section = Section { variety, degree, is_unmixed, cx: Context { budget, ..cx } };
        let (mut possible, mut fruitless) = (vec![true; degree as usize], 0);
        while fruitless < FRUITLESS_SECTIONS {
            let degrees = if ring.characteristic().is_zero() {
                let Some(image) = modular::image(members, &primes.draw(), budget)? else { continue };
                section.factor_degrees(&image, &mut random)?
            } else {
                section.factor_degrees(members, &mut random)?
            };
            fruitless += 1;
            let Some(degrees) = degrees else { if section.is_unmixed { continue } else { break } };
            let mut sums: Vec<bool> = (0..degree).map(|sum| sum == 0).collect();
            for degree in degrees.into_iter().map(|degree| degree as usize) {
                (degree..sums.len()).rev().for_each(|sum| sums[sum] |= sums[sum - degree]);
            }
            for (possible, _) in possible.iter_mut().zip(sums).filter(|(possible, is_sum)| **possible && !is_sum) {
                (*possible, fruitless) = (false, 0);
            }
            if !possible[1..].contains(&true) {
                return Ok(true);
            }
        }
        Ok(false)
    };
    Ok(cx.budget.attempt(STEPS, search)?.unwrap_or(false))
}

struct Section<'a, R: Ground> {
    variety: &'a Variety<R>,
    degree: u64,
    is_unmixed: bool,
    cx: Context<'a>,
}

impl<R: Ground> Section<'_, R> {
    /// The degrees of the closed points in a random section of this `image` of the basis, unless that is degenerate.
    fn factor_degrees<F: Ground>(&mut self, image: &[Polynomial<F>], random: &mut Random) -> Result<Option<Vec<u64>>> {
        let (Variety { basis, leads, dimension }, budget) = (self.variety, self.cx.budget);
        let (field, order, variables) = (image[0].ring(), &basis.order, basis.order.variables());
        let members = modular::specialized(image, variables, random, budget)?;
        let mut draw = || random_element(field, 1 << 30, random);
        if members.iter().zip(leads).any(|(f, lead)| coefficient_of(f, lead).is_zero()) {
            return Ok(None);
        }
        let variable = |k| Polynomial::variable(field, variables, k);
        let form = |k| (*dimension..variables).fold(variable(k), |sum, j| &sum + &variable(j).scaled(&draw()));
        let forms: Vec<_> = (0..*dimension).map(form).collect();
        if !self.is_unmixed {
            let generators = members.iter().map(|f| top_form(f, order)).chain(forms.iter().cloned());
            self.is_unmixed = self.points(generators.collect())?.is_some();
            if !self.is_unmixed {
                return Ok(None);
            }
        }
        let planes = forms.iter().map(|f| f + &Polynomial::constant(field, variables, draw()));
        match self.points(members.into_iter().chain(planes).collect())? {
            Some(points) => points.factor_degrees(16 + random.below(1 << 16) as u32, budget),
            None => Ok(None),
        }
    }

    /// The solutions, if they are as many as the degree.
    fn points<F: Ground>(&self, generators: Vec<Polynomial<F>>) -> Result<Option<Solutions<F>>> {
        let (Context { options, budget }, order) = (self.cx, &self.variety.basis.order);
        let basis =
            Ideal::new(generators[0].ring(), order.variables(), generators.clone()).basis(order, options, budget)?;
        if basis.dimension(budget)? != Some(0) {
            return Ok(None);
        }
        Ok(Some(Solutions::of_basis(&basis, options, budget)?).filter(|points| *points.count() == self.degree.into()))
    }
}

fn top_form<F: Ground>(f: &Polynomial<F>, order: &Order) -> Polynomial<F> {
    let degree = order.degree(f);
    let coefficients = f.terms().map(
        |(exponents, c)| {
            if exponents.iter().sum::<u64>() == degree { c.clone() } else { f.ring().zero() }
        },
    );
    f.with_coefficients(f.ring(), coefficients.collect())
}
