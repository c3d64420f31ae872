//! Whether a prime ideal is real.
//!
//! A simple real solution above rational values of its independent variables is a smooth real point, and a few random
//! values usually give one. Otherwise the variety is projected to a hypersurface with the same function field, which is
//! real exactly when its equation takes both signs (Bochnak, Coste and Roy, "Real Algebraic Geometry", 4.5.1).

use bombelli_arith::Integers;
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Integer, Random, Rational, Result};
use bombelli_ideal::{Basis, Ideal, Options, Order, Solutions};

use super::has_real_solution;
use crate::formula::Sparse;
use crate::point::substitute;
use crate::real_part;
use crate::sweep::composed;

/// So many random fibres are searched for a real point before the projection.
const FIBRES: u32 = 8;

pub(super) enum Reality {
    Real,
    /// These polynomials vanish at all real points, and one of them is not in the prime.
    Within(Vec<Sparse>),
}

pub(super) struct Prime<'a> {
    /// For grevlex.
    pub basis: &'a Basis<Integers>,
    pub options: Options,
}

/// Where the irreducible `h` keeps its sign, its real zeros are extrema, so its derivatives vanish there.
fn of_hypersurface(h: &Sparse, budget: &Budget) -> Result<Reality> {
    Ok(match real_part(h, budget)?.is_constant() {
        true => Reality::Within(h.occurring().into_iter().map(|variable| h.derivative(variable)).collect()),
        false => Reality::Real,
    })
}

impl Prime<'_> {
    pub fn reality(&self, budget: &Budget) -> Result<Reality> {
        // A linear member only names its leading variable, which occurs in no other.
        let leads = self.basis.leading_monomials(budget)?;
        let members = self.basis.members().iter().zip(&leads);
        let all = match &members.filter(|(_, lead)| lead.iter().sum::<u64>() > 1).collect::<Vec<_>>()[..] {
            [] => return Ok(Reality::Real),
            [(h, _)] => return of_hypersurface(h, budget),
            [(first, _), ..] => first.variables(),
        };
        let dependent = self.basis.dependent_variables(budget)?;
        let free: Vec<usize> = (0..all).filter(|variable| !dependent.contains(variable)).collect();
        if self.has_real_fibre(&dependent, &free, budget)? {
            return Ok(Reality::Real);
        } else if free.is_empty() {
            return Ok(Reality::Within(vec![Sparse::one(&Integers, all)]));
        } else if self.has_real_projection(&dependent, &free, budget)? {
            return Ok(Reality::Real);
        }
        let singular = Ideal::from(self.basis).singular_locus(self.basis.order(), self.options, budget)?;
        Ok(Reality::Within(singular.members().to_vec()))
    }

    fn has_real_fibre(&self, dependent: &[usize], free: &[usize], budget: &Budget) -> Result<bool> {
        let (mut random, count) = (Random::seeded_by(self.basis.members()), dependent.len());
        let monic = self.basis.monic(budget)?;
        for round in 0..if free.is_empty() { 1 } else { FIBRES } {
            let mut value = || Rational::ratio(random.between(-2 << round, 2 << round), random.between(1, 1 << round));
            let values: Vec<(usize, Rational)> = free.iter().map(|&variable| (variable, value())).collect();
            let fibre = |f: &Sparse| Ok(substitute(f, &values, budget)?.restricted(dependent));
            // Where a denominator vanishes, the members may have zeros that the prime has not.
            if monic.iter().map(|f| fibre(f.denominator())).collect::<Result<Vec<_>>>()?.iter().any(Sparse::is_zero) {
                continue;
            }
            let fibre = Ideal::new(&Integers, count, self.basis.members().iter().map(fibre).collect::<Result<_>>()?);
            let fibre = fibre.basis(&Order::grevlex(count), self.options, budget)?;
            if fibre.dimension(budget)? == Some(0) {
                let solutions = Solutions::new(Ideal::from(&fibre), count, self.options, budget)?;
                if has_real_solution(&solutions, budget)? == (true, true) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Projects along linear forms in the dependent variables. A projection that is not real settles the question even
    /// if it has a smaller function field, so the single variables come first.
    fn has_real_projection(&self, dependent: &[usize], free: &[usize], budget: &Budget) -> Result<bool> {
        let (count, places) = (dependent.len(), [dependent, free].concat());
        let (all, last) = (places.len(), count - 1);
        let members: Vec<Sparse> = self.basis.members().iter().map(|f| f.restricted(&places)).collect();
        let degree = Solutions::new(Ideal::new(&Integers, all, members.clone()), count, self.options, budget)?;
        let (mut random, mut attempt) = (Random::seeded_by(&members), 0);
        loop {
            // The form is the variable `kept` plus `rest`. It takes the place of that variable, which moves last.
            let (kept, bound) = (last - attempt % count, (attempt / count) as i64);
            let variable = |k: usize| Sparse::variable(&Integers, all, k);
            let rest =
                (0..count).filter(|&k| k != kept).map(|k| variable(k).scaled(&random.between(-bound, bound).into()));
            let rest = Sparse::sum(&Integers, all, &rest.collect::<Vec<_>>());
            let image = &variable(kept) - &rest;
            let mut swap: Vec<usize> = (0..all).collect();
            swap.swap(kept, last);
            let moved =
                members.iter().map(|f| Ok(composed(f, kept, &image, &Integer::ONE, budget)?.renamed(all, &swap)));
            let moved = Ideal::new(&Integers, all, moved.collect::<Result<_>>()?);
            let h = equation(&moved.eliminate(last, &Order::grevlex(all - last), self.options, budget)?, budget)?;
            if real_part(&h, budget)?.is_constant() {
                return Ok(false);
            } else if *degree.count() == h.degree(0).into() {
                return Ok(true);
            }
            attempt += 1;
        }
    }
}

/// The polynomial that generates an ideal once all variables but the first are parameters.
fn equation(image: &Basis<Integers>, budget: &Budget) -> Result<Sparse> {
    let least = image.members().iter().try_fold(image.members()[0].clone(), |gcd, f| gcd.gcd(f, budget))?;
    least.div_known(&least.content_in(0, budget)?, budget)
}
