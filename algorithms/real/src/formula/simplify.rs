//! The cheap simplifier that runs between the steps of an elimination (Dolzmann and Sturm, "Simplification of
//! quantifier-free formulae over ordered fields", 1997).
//!
//! Each atom is judged by its siblings and ancestors: by bounds on polynomials that differ from it by a constant, and by
//! the signs of its variables and factors. The cost is about the size of the printed formula.

use std::cmp::Ordering;

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, HashMap, Rational, Result};

use super::{Connective, Formula, Kind, Poly, Signs, Sparse, Table};

/// A formula whose text is longer than this is left alone, since its graph may be far smaller.
const MAX_SIZE: u64 = 200_000;

/// Sign conditions that are taken to hold. They are withdrawn in the reverse order of their arrival.
pub(crate) struct Knowledge<'a> {
    table: &'a Table,
    /// For each core `q`, pairs of a `level` and the signs of `q - level`.
    bounds: HashMap<usize, Vec<(Rational, Signs)>>,
    variables: Vec<Signs>,
    /// The core of each condition, and the former signs of its variable if it bounds one.
    trail: Vec<(usize, Option<(usize, Signs)>)>,
}

/// The signs of `q - level` that follow from the `signs` of `q - known`.
fn transfer(known: &Rational, signs: Signs, level: &Rational) -> Signs {
    match known.compare(level) {
        Ordering::Equal => signs,
        order => signs + Signs::of(order as i8),
    }
}

impl<'a> Knowledge<'a> {
    pub fn new(table: &'a Table) -> Self {
        Self { table, bounds: HashMap::default(), variables: vec![Signs::ANY; table.variables], trail: Vec::new() }
    }

    /// Runs `work` with the atoms among the conjuncts of `formula` taken to hold.
    pub fn assuming<T>(&mut self, formula: &Formula, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.trail.len();
        formula.members(Connective::And).iter().filter_map(Formula::as_atom).for_each(|(p, s)| self.assume(p, s));
        let outcome = work(self);
        self.withdraw(mark);
        outcome
    }

    fn assume(&mut self, poly: &Poly, signs: Signs) {
        let core = self.table.polys.core(poly);
        self.bounds.entry(core.id).or_default().push((core.level.clone(), signs));
        let variable = (poly.total_degree == 1 && poly.degrees.len() == 1).then(|| {
            let (variable, _) = poly.degrees[0];
            let former = self.variables[variable];
            self.variables[variable] = former & transfer(&core.level, signs, &Rational::whole(0));
            (variable, former)
        });
        self.trail.push((core.id, variable));
        if !signs.contains(0) && poly.factors().len() > 1 {
            poly.factors().iter().for_each(|factor| self.assume(factor, Signs::NONZERO));
        }
    }

    fn withdraw(&mut self, mark: usize) {
        for (core, variable) in self.trail.drain(mark..).rev() {
            self.bounds.get_mut(&core).and_then(Vec::pop);
            if let Some((variable, former)) = variable {
                self.variables[variable] = former;
            }
        }
    }

    /// The signs that `poly` may have.
    pub fn signs(&self, poly: &Poly) -> Signs {
        let mut sum = Signs::ZERO;
        for term in &poly.terms {
            let coefficient = term.coefficient.sign().map_or(Signs::ANY, Signs::of);
            sum = sum + term.powers.iter().fold(coefficient, |signs, &(k, e)| signs * self.variables[k].pow(e));
            if sum == Signs::ANY {
                break;
            }
        }
        if poly.factors().len() > 1 {
            sum = sum & poly.factors().iter().fold(Signs::POSITIVE, |signs, factor| signs * self.signs(factor));
        }
        let core = self.table.polys.core(poly);
        let bounds = self.bounds.get(&core.id).into_iter().flatten();
        bounds.fold(sum, |possible, (known, signs)| possible & transfer(known, *signs, &core.level))
    }

    /// The signs that `f` may have.
    pub fn signs_of(&self, f: &Sparse, budget: &Budget) -> Result<Signs> {
        let power = |(factor, multiplicity): &(Poly, u64)| self.signs(factor).pow(*multiplicity as u32);
        let unit = Signs::of(f.leading_coefficient().sign());
        Ok(self.table.polys.factor(f, budget)?.iter().map(power).fold(unit, |product, signs| product * signs))
    }

    /// A formula that is no longer, and equivalent where the knowledge holds.
    pub fn simplify(&mut self, formula: &Formula, budget: &Budget) -> Result<Formula> {
        match &formula.kind {
            _ if formula.size > MAX_SIZE => Ok(formula.clone()),
            Kind::Truth(_) => Ok(formula.clone()),
            Kind::Atom(poly, signs) => self.simplify_atom(poly, *signs, budget),
            Kind::Quantified(quantifier, bound, body) => {
                Ok(self.table.quantify(*quantifier, bound, &self.simplify(body, budget)?))
            }
            Kind::Junction(connective, _) => {
                let (mark, mut current) = (self.trail.len(), formula.clone());
                loop {
                    let outcome = self.sweep(*connective, &current, budget);
                    self.withdraw(mark);
                    let (next, settled) = outcome?;
                    if settled || next == current {
                        return Ok(next);
                    }
                    current = next;
                }
            }
        }
    }

    fn simplify_atom(&mut self, poly: &Poly, signs: Signs, budget: &Budget) -> Result<Formula> {
        budget.spend(60 + poly.steps().min(200))?;
        let possible = self.signs(poly);
        if possible.within(signs) || possible.within(!signs) {
            return Ok(self.table.truth(possible.within(signs)));
        }
        if poly.factors().len() == 1 {
            return Ok(self.table.poly_atom(poly, signs & possible));
        }
        // A factor that never changes sign matters only where it is 0.
        let (mut signs, mut changing, mut members) = (signs, Vec::new(), Vec::new());
        let each = if signs.contains(0) { Signs::ZERO } else { Signs::NONZERO };
        for factor in poly.factors() {
            match (self.signs(factor) & Signs::NONZERO).single() {
                None => changing.push(factor.clone()),
                Some(sign) => {
                    signs = signs.times(sign);
                    members.push(self.simplify_atom(factor, each, budget)?);
                }
            }
        }
        members.push(self.table.factored_atom(changing, signs, budget)?);
        self.table.join(if each == Signs::ZERO { Connective::Or } else { Connective::And }, members, budget)
    }

    /// Simplifies each member once, and says whether another sweep would find nothing. It leaves its assumptions.
    fn sweep(&mut self, connective: Connective, formula: &Formula, budget: &Budget) -> Result<(Formula, bool)> {
        let (mut atoms, mut others): (Vec<_>, Vec<_>) =
            formula.members(connective).iter().cloned().partition(|member| member.as_atom().is_some());
        // An atom may follow from those before it or from those after it. Bounds on variables say the most.
        atoms.sort_by_key(|atom| {
            atom.as_atom().map(|(poly, _)| std::cmp::Reverse((poly.total_degree, poly.terms.len())))
        });
        let mark = self.trail.len();
        for _ in 0..atoms.len().min(2) {
            self.withdraw(mark);
            for atom in std::mem::take(&mut atoms).iter().rev() {
                for member in self.simplify(atom, budget)?.members(connective) {
                    match &member.kind {
                        Kind::Truth(_) => return Ok((member.clone(), true)),
                        Kind::Atom(poly, signs) => {
                            self.assume(poly, if connective == Connective::And { *signs } else { !*signs });
                            atoms.push(member.clone());
                        }
                        _ => others.push(member.clone()),
                    }
                }
            }
        }
        let rest = self.table.join_images(connective, &others, |member| self.simplify(member, budget), budget)?;
        let is_new_atom = |member: &Formula| member.as_atom().is_some();
        let settled = !rest.members(connective).iter().any(is_new_atom);
        let joined = self.table.join(connective, atoms.into_iter().chain([rest]), budget)?;
        Ok((self.table.absorb(connective, &joined, budget)?, settled))
    }
}

impl Table {
    /// Drops each member that has all the parts of another, as `a or (a and b)` is `a`.
    fn absorb(&self, connective: Connective, formula: &Formula, budget: &Budget) -> Result<Formula> {
        /// Comparing all pairs is too slow above this many members.
        const MAX_MEMBERS: usize = 300;
        let (members, dual) = (formula.members(connective), connective.dual());
        let compound: Vec<&Formula> = members.iter().filter(|member| member.members(dual).len() > 1).collect();
        if !(2..=MAX_MEMBERS).contains(&compound.len()) {
            return Ok(formula.clone());
        }
        budget.spend(8 * (compound.len() * compound.len()) as u64)?;
        let covers = |part: &Formula, other: &Formula| match (part.as_atom(), other.as_atom()) {
            (Some((p, a)), Some((q, b))) => p == q && if dual == Connective::And { b.within(a) } else { a.within(b) },
            _ => part == other,
        };
        let absorbs = |short: &Formula, long: &Formula| {
            short.members(dual).iter().all(|part| long.members(dual).iter().any(|other| covers(part, other)))
        };
        let is_absorbed = |long: &Formula| {
            compound
                .iter()
                .any(|&short| short != long && absorbs(short, long) && (short < long || !absorbs(long, short)))
        };
        self.join(connective, members.iter().filter(|member| !is_absorbed(member)).cloned(), budget)
    }
}
