//! Virtual substitution: what an atom says at a quotient, at a quadratic surd, just past either, or at infinity, each
//! written with polynomials alone (Weispfenning, 1997).

use bombelli_arith::Integers;
use bombelli_engine::number::gcd_word;
use bombelli_engine::{Budget, Result};

use super::test_points::{Plan, Remainder, Roots};
use crate::formula::{Connective, Formula, Poly, Signs, Sparse, Table, steps};

/// `(rational + irrational*sqrt(radicand))/denominator`, where `irrational` is -1, 0 or 1.
struct Surd {
    rational: Sparse,
    irrational: i8,
    radicand: Sparse,
    denominator: Sparse,
}

enum Place {
    At(Surd),
    Past(Surd),
    Infinity,
    /// Any value, where this polynomial is 0 for all.
    Anywhere(Poly),
}

/// One case of an elimination.
pub(crate) struct Branch {
    guard: Formula,
    place: Place,
    variable: usize,
    direction: i8,
}

impl Plan {
    /// The cases whose disjunction has a solution exactly where the formula has one.
    pub fn branches(&self, table: &Table, budget: &Budget) -> Result<Vec<Branch>> {
        let (variable, direction, mut branches) = (self.variable, self.direction, Vec::new());
        let mut add = |guard: Formula, place| {
            branches.extend((guard.as_truth() != Some(false)).then_some(Branch { guard, place, variable, direction }));
        };
        if let Remainder::Infinity = self.remainder {
            add(table.truth(true), Place::Infinity);
        }
        for Roots { poly, slopes, is_past } in &self.roots {
            let place = if *is_past { Place::Past } else { Place::At };
            let coefficients = table.polys.coefficients(poly, variable, budget)?;
            let (c, b) = (&coefficients[0], &coefficients[1]);
            let mut is_linear = table.truth(true);
            if let Some(a) = coefficients.get(2) {
                is_linear = table.atom(a, Signs::ZERO, budget)?;
                let radicand = &b.mul(b, budget)? - &a.mul(c, budget)?.scaled(&4.into());
                let is_real = table.atom(&radicand, Signs::NONNEGATIVE, budget)?;
                let guard = table.all([table.not(&is_linear, budget)?, is_real], budget)?;
                // The slope at a root has the sign of its square root.
                for irrational in slopes.members() {
                    let surd = Surd { rational: -b, irrational, radicand: radicand.clone(), denominator: a + a };
                    add(guard.clone(), place(surd));
                }
            }
            let guard = table.all([is_linear, table.atom(b, *slopes, budget)?], budget)?;
            add(
                guard,
                place(Surd { rational: -c, irrational: 0, radicand: table.constant(0), denominator: b.clone() }),
            );
        }
        if let Remainder::Identity(poly) = &self.remainder {
            let coefficients = table.polys.coefficients(poly, variable, budget)?;
            let vanishes = |c| table.atom(c, Signs::ZERO, budget);
            add(
                table.join_images(Connective::And, coefficients.iter(), vanishes, budget)?,
                Place::Anywhere(poly.clone()),
            );
        }
        Ok(branches)
    }
}

impl Branch {
    /// The formula in this case. The variable is gone from it, unless the case is that of an equation that vanishes.
    pub fn apply(&self, table: &Table, formula: &Formula, budget: &Budget) -> Result<Formula> {
        let substitution = Substitution { table, branch: self, budget };
        let image = table.map_atoms(formula, self.variable, |poly, signs| substitution.atom(poly, signs), budget)?;
        table.all([self.guard.clone(), image], budget)
    }
}

struct Substitution<'a> {
    table: &'a Table,
    branch: &'a Branch,
    budget: &'a Budget,
}

impl Substitution<'_> {
    fn atom(&self, poly: &Poly, signs: Signs) -> Result<Formula> {
        let (table, variable, budget) = (self.table, self.branch.variable, self.budget);
        match &self.branch.place {
            Place::Anywhere(zero) if poly.factors().contains(zero) => Ok(table.truth(signs.contains(0))),
            Place::Anywhere(_) => Ok(table.poly_atom(poly, signs)),
            Place::At(surd) if surd.irrational == 0 => {
                let mut parts = Vec::new();
                for factor in poly.factors() {
                    parts.push(self.value(&table.polys.coefficients(factor, variable, budget)?, surd)?.0);
                }
                parts.extend((poly.degree(variable) % 2 == 1 && signs != -signs).then(|| surd.denominator.clone()));
                table.product_atom(&parts.iter().collect::<Vec<_>>(), signs, budget)
            }
            _ => self.product(poly.factors(), signs),
        }
    }

    /// That the product of `factors` has one of the `signs`, by cases on the signs of its halves.
    fn product(&self, factors: &[Poly], signs: Signs) -> Result<Formula> {
        let (table, budget) = (self.table, self.budget);
        if let [factor] = factors {
            let coefficients = table.polys.coefficients(factor, self.branch.variable, budget)?;
            return match &self.branch.place {
                Place::At(surd) => self.at(&coefficients, surd, signs),
                Place::Past(surd) => self.past(&coefficients, surd, signs),
                _ => self.at_infinity(&coefficients, signs),
            };
        }
        let (left, right) = factors.split_at(factors.len() / 2);
        let zero = signs & Signs::ZERO;
        let case = |sign| {
            table.all([self.product(left, Signs::of(sign) | zero)?, self.product(right, signs.times(sign))?], budget)
        };
        table.join_images(Connective::Or, [1, -1], case, budget)
    }

    /// `a` and `b` such that `(a + b*sqrt(radicand))/denominator^degree` is the value at `surd`.
    fn value(&self, coefficients: &[Sparse], surd: &Surd) -> Result<(Sparse, Sparse)> {
        let (budget, Surd { rational, irrational, radicand, denominator }) = (self.budget, surd);
        let (leading, lower) = coefficients.split_last().expect("the polynomial is not 0");
        let (mut a, mut b, mut scale) = (leading.clone(), self.table.constant(0), self.table.constant(1));
        for c in lower.iter().rev() {
            budget.spend(3 * steps(&a))?;
            scale = scale.mul(denominator, budget)?;
            let next = &a.mul(rational, budget)? + &c.mul(&scale, budget)?;
            (a, b) = match *irrational {
                0 => (next, b),
                sign => {
                    let sign = sign.into();
                    (&next + &b.mul(radicand, budget)?.scaled(&sign), &b.mul(rational, budget)? + &a.scaled(&sign))
                }
            };
        }
        Ok((a, b))
    }

    fn at(&self, coefficients: &[Sparse], surd: &Surd, signs: Signs) -> Result<Formula> {
        let (table, budget) = (self.table, self.budget);
        let (a, b) = self.value(coefficients, surd)?;
        let is_turned = coefficients.len().is_multiple_of(2) && signs != -signs;
        let part = |f: &Sparse, signs| {
            table.product_atom(&[f, &surd.denominator][..1 + usize::from(is_turned)], signs, budget)
        };
        if b.is_zero() {
            return part(&a, signs);
        }
        let norm = &a.mul(&a, budget)? - &b.mul(&b, budget)?.mul(&surd.radicand, budget)?;
        // The closed sets are written out, and the open ones are their negations.
        let closed = if signs.contains(0) { signs } else { !signs };
        let formula = if closed == Signs::ZERO {
            table.all(
                [table.product_atom(&[&a, &b], Signs::NONPOSITIVE, budget)?, table.atom(&norm, Signs::ZERO, budget)?],
                budget,
            )?
        } else {
            let rational_wins =
                table.all([part(&a, closed)?, table.atom(&norm, Signs::NONNEGATIVE, budget)?], budget)?;
            let radical_wins =
                table.all([part(&b, closed)?, table.atom(&norm, Signs::NONPOSITIVE, budget)?], budget)?;
            table.any([rational_wins, radical_wins], budget)?
        };
        if closed == signs { Ok(formula) } else { table.not(&formula, budget) }
    }

    /// Just past a point, the sign is that of the first derivative that is not 0 there.
    fn past(&self, coefficients: &[Sparse], surd: &Surd, signs: Signs) -> Result<Formula> {
        if signs == -signs {
            return self.at_infinity(coefficients, signs);
        }
        let mut derivatives = vec![coefficients.to_vec()];
        while let [_, higher @ ..] = &derivatives[derivatives.len() - 1][..]
            && !higher.is_empty()
        {
            self.budget.spend(higher.iter().map(steps).sum())?;
            let slope = |(c, k): (&Sparse, i64)| c.scaled(&(k * i64::from(self.branch.direction)).into());
            derivatives.push(higher.iter().zip(1..).map(slope).collect());
        }
        self.first_nonzero(derivatives.iter(), signs, |f, signs| self.at(f, surd, signs))
    }

    fn at_infinity(&self, coefficients: &[Sparse], signs: Signs) -> Result<Formula> {
        let terms = coefficients.iter().enumerate().rev().filter(|(_, c)| !c.is_zero());
        self.first_nonzero(terms, signs, |(k, c), signs| {
            self.table.atom(c, if k % 2 == 0 { signs } else { signs.times(-self.branch.direction) }, self.budget)
        })
    }

    /// That the first of the `items` that is not 0, or else 0, has one of the `signs`.
    fn first_nonzero<T: Copy>(
        &self,
        items: impl Iterator<Item = T>,
        signs: Signs,
        has: impl Fn(T, Signs) -> Result<Formula>,
    ) -> Result<Formula> {
        let (table, budget) = (self.table, self.budget);
        let (mut cases, mut zeros) = (Vec::new(), table.truth(true));
        if signs == -signs {
            let connective = if signs == Signs::ZERO { Connective::And } else { Connective::Or };
            return table.join_images(connective, items, |item| has(item, signs), budget);
        }
        for item in items {
            cases.push(table.all([zeros.clone(), has(item, signs & Signs::NONZERO)?], budget)?);
            zeros = table.all([zeros, has(item, Signs::ZERO)?], budget)?;
            if zeros.as_truth() == Some(false) {
                break;
            }
        }
        table.any(cases.into_iter().chain(signs.contains(0).then_some(zeros)), budget)
    }
}

/// If only powers of `variable^k` occur for some k > 1, a formula with the variable in their place, which has a
/// solution in it exactly where `formula` has one.
pub(crate) fn deflate(table: &Table, formula: &Formula, variable: usize, budget: &Budget) -> Result<Option<Formula>> {
    let is_bare = |poly: &Poly| poly.terms.len() == 1 && poly.degrees == [(variable, 1)];
    let (bare, others): (Vec<_>, Vec<_>) = formula.atoms().into_iter().partition(|(poly, _)| is_bare(poly));
    budget.spend(others.iter().map(|(poly, _)| 20 + poly.steps() / 4).sum())?;
    let powers = others.iter().flat_map(|(poly, _)| &poly.terms).flat_map(|term| &term.powers);
    let mut stride = powers.filter(|power| power.0 == variable).fold(0, |gcd, power| gcd_word(gcd, power.1.into()));
    // The sign of the variable survives an even power only if it is known not to be negative.
    let mut conjuncts = formula.members(Connective::And).iter().filter_map(Formula::as_atom);
    let keeps_sign = conjuncts.any(|(poly, signs)| is_bare(poly) && !signs.contains(-1));
    if stride > 0 && !keeps_sign && bare.iter().any(|&(_, signs)| signs != -signs) {
        stride >>= stride.trailing_zeros();
    }
    if stride < 2 {
        return Ok(None);
    }
    let lower = |poly: &Poly, signs| {
        let lowered = poly.sparse.map_exponents(table.variables, |old, new| {
            new.copy_from_slice(old);
            new[variable] = old[variable].div_ceil(stride);
        });
        table.atom(&lowered, signs, budget)
    };
    let range = if stride.is_multiple_of(2) { Signs::NONNEGATIVE } else { Signs::ANY };
    let bound = table.atom(&Sparse::variable(&Integers, table.variables, variable), range, budget)?;
    table.all([bound, table.map_atoms(formula, variable, lower, budget)?], budget).map(Some)
}
