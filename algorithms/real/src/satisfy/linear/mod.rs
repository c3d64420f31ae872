//! Formulas as clauses over linear inequalities, in which each monomial is a column of its own.
//!
//! For a linear formula that is exact. For any other it is a relaxation, which lemmas on the signs of products tighten,
//! and whose solutions a covering refutes or completes. With small values for some variables it is a restriction
//! (Borralleras, Lucas, Oliveras, Rodríguez-Carbonell and Rubio, "SAT modulo linear arithmetic for solving polynomial
//! constraints", 2012).

mod clauses;
mod simplex;

use std::collections::BTreeMap;

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, HashMap, HashSet, Integer, Random, Rational, Result};

use super::Verdict;
use crate::covering::{Covering, Order};
use crate::formula::{Connective, Formula, Kind, Poly, Signs, Table};
use crate::point::Point;
use clauses::{Literal, Solver};
use simplex::{Form, Level, Simplex};

/// The values that a restriction tries, as fractions. Later rounds take more of them.
const SMALL_VALUES: [(i64, i64); 10] =
    [(0, 1), (1, 1), (2, 1), (-1, 1), (3, 1), (1, 2), (-2, 1), (4, 1), (-1, 2), (8, 1)];

type Monomial = Vec<(usize, u32)>;

/// The literals that say that something is negative, and that it is positive.
type Sign = [Literal; 2];

/// Decides a linear formula.
pub(super) fn decide(table: &Table, formula: &Formula, budget: &Budget) -> Result<Option<Point>> {
    Encoding::new(table, formula, budget)?.solution(formula)
}

/// Looks for a solution in which the formula is linear but for variables with small values.
pub(super) fn restrict(table: &Table, formula: &Formula, round: usize, budget: &Budget) -> Result<Option<Point>> {
    let mut encoding = Encoding::new(table, formula, budget)?;
    let values = SMALL_VALUES.iter().take(2 + round).map(|&(top, bottom)| Rational::ratio(top, bottom));
    encoding.restrict(&values.collect::<Vec<_>>(), &mut Random::seeded_by(&round))?;
    encoding.solution(formula)
}

/// Takes the solutions of the relaxation one by one, and gives the atoms of each to a covering with so many `steps`.
pub(super) fn relax(table: &Table, formula: &Formula, steps: u64, budget: &Budget) -> Result<Verdict> {
    let mut encoding = Encoding::new(table, formula, budget)?;
    let mut is_exact = true;
    while encoding.solver.solve(&mut encoding.simplex, budget)? {
        let atoms = encoding.implicant(formula);
        let cube = table.all(atoms.iter().cloned(), budget)?;
        if cube == *formula {
            return Ok(Verdict::Unknown);
        }
        let order = Order::choose(&[&cube.variables], &cube, 0, table.variables);
        let outcome = budget.attempt(steps, |budget| {
            let mut search = Covering::existential(table, &cube, order, Point::new(table.variables), budget)?;
            let solution = search.solve()?;
            // An atom that was merged with another is not in the cube as itself, and so counts as used.
            Ok((solution, atoms.iter().filter(|atom| !search.circuit.is_unused(atom)).cloned().collect::<Vec<_>>()))
        })?;
        is_exact &= outcome.is_some();
        let core = match outcome {
            Some((Some(point), _)) => return Ok(Verdict::Solution(point)),
            Some((None, core)) => core,
            None => atoms,
        };
        encoding.solver.restart(&mut encoding.simplex);
        encoding.solver.add(core.iter().map(|atom| !encoding.formulas[atom]).collect());
    }
    Ok(if is_exact { Verdict::Refuted } else { Verdict::Unknown })
}

struct Encoding<'a> {
    table: &'a Table,
    solver: Solver,
    simplex: Simplex,
    /// A literal that implies each formula. That of an atom is equivalent to it.
    formulas: HashMap<Formula, Literal>,
    monomials: BTreeMap<Monomial, usize>,
    slacks: HashMap<Form, usize>,
    /// For each column, the literals that say that it is at most some level.
    bounds: HashMap<usize, BTreeMap<Level, Literal>>,
    budget: &'a Budget,
}

impl<'a> Encoding<'a> {
    fn new(table: &'a Table, formula: &Formula, budget: &'a Budget) -> Result<Self> {
        let (solver, simplex, formulas, monomials, slacks, bounds) = Default::default();
        let mut encoding = Self { table, solver, simplex, formulas, monomials, slacks, bounds, budget };
        let top = encoding.formula(formula)?;
        encoding.solver.add(vec![top]);
        Ok(encoding)
    }

    fn solution(mut self, formula: &Formula) -> Result<Option<Point>> {
        if !self.solver.solve(&mut self.simplex, self.budget)? {
            return Ok(None);
        }
        let (model, mut point) = (self.simplex.model(), Point::new(self.table.variables));
        for &variable in &formula.variables {
            point.push(variable, model[self.monomials[&vec![(variable, 1)]]].clone().into(), self.budget)?;
        }
        Ok(Some(point))
    }

    /// Atoms that hold in the present solution, and together imply `formula`.
    fn implicant(&self, formula: &Formula) -> Vec<Formula> {
        let (mut atoms, mut seen, mut pending) = (Vec::new(), HashSet::default(), vec![formula]);
        while let Some(formula) = pending.pop() {
            match &formula.kind {
                _ if !seen.insert(formula) => {}
                Kind::Junction(Connective::And, members) => pending.extend(members),
                Kind::Junction(Connective::Or, members) => {
                    let holding =
                        members.iter().filter(|member| self.solver.value(self.formulas[*member]) == Some(true));
                    pending.extend(holding.min_by_key(|member| (!seen.contains(member), member.size)));
                }
                _ => atoms.push(formula.clone()),
            }
        }
        atoms
    }

    fn formula(&mut self, formula: &Formula) -> Result<Literal> {
        if let Some(&literal) = self.formulas.get(formula) {
            return Ok(literal);
        }
        self.budget.spend(200)?;
        let literal = match &formula.kind {
            Kind::Atom(poly, signs) => {
                let sign = self.poly(poly)?;
                self.has(sign, *signs)
            }
            Kind::Junction(connective, members) => {
                let members = members.iter().map(|member| self.formula(member)).collect::<Result<Vec<_>>>()?;
                let gate = self.solver.fresh();
                match connective {
                    Connective::And => members.into_iter().for_each(|member| self.solver.add(vec![!gate, member])),
                    Connective::Or => self.solver.add(members.into_iter().chain([!gate]).collect()),
                }
                gate
            }
            _ => unreachable!("the formula is simplified and has no quantifier"),
        };
        self.formulas.insert(formula.clone(), literal);
        Ok(literal)
    }

    fn has(&mut self, [negative, positive]: Sign, signs: Signs) -> Literal {
        let nonzero = match if signs.contains(0) { !signs } else { signs } {
            Signs::NEGATIVE => negative,
            Signs::POSITIVE => positive,
            _ => {
                let either = self.solver.fresh();
                [vec![!either, negative, positive], vec![either, !negative], vec![either, !positive]]
                    .into_iter()
                    .for_each(|c| self.solver.add(c));
                either
            }
        };
        if signs.contains(0) { !nonzero } else { nonzero }
    }

    fn poly(&mut self, poly: &Poly) -> Result<Sign> {
        self.budget.spend(20 * poly.steps())?;
        let mut form = Form::new();
        for (term, c) in poly.terms.iter().zip(poly.sparse.coefficients()).filter(|(term, _)| !term.powers.is_empty()) {
            form.push((self.monomial(&term.powers)?, c.clone()));
        }
        let sign = self.compare(form, Rational::whole(-crate::formula::constant_term(&poly.sparse)));
        if let [first, rest @ ..] = poly.factors()
            && !rest.is_empty()
        {
            let parts = [self.poly(first)?, self.poly(&self.table.polys.product(rest.to_vec(), self.budget)?)?];
            self.multiply(parts, sign);
        }
        Ok(sign)
    }

    /// The column of a monomial. Its sign is tied to those of its variables.
    fn monomial(&mut self, powers: &[(usize, u32)]) -> Result<usize> {
        if let Some(&column) = self.monomials.get(powers) {
            return Ok(column);
        }
        self.budget.spend(1000)?;
        let column = self.simplex.column();
        self.monomials.insert(powers.to_vec(), column);
        if let [(_, 1)] = powers {
            return Ok(column);
        }
        let zero = Rational::whole(0);
        let mut product: Option<Sign> = None;
        for &(variable, exponent) in powers {
            let base = self.monomial(&[(variable, 1)])?;
            let base = self.bound(base, &zero);
            for _ in 0..2 - exponent % 2 {
                let next = [self.solver.fresh(), self.solver.fresh()];
                product = Some(product.map_or(base, |product| (self.multiply([product, base], next), next).1));
            }
        }
        let own = self.bound(column, &zero);
        for (&a, b) in product.iter().flatten().zip(own) {
            [vec![a, !b], vec![!a, b]].into_iter().for_each(|clause| self.solver.add(clause));
        }
        Ok(column)
    }

    /// Says that `product` is the sign of the product of `a` and `b`.
    fn multiply(&mut self, [a, b]: [Sign; 2], product: Sign) {
        self.solver.add(vec![!product[0], !product[1]]);
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            self.solver.add(vec![!a[i], !b[j], product[usize::from(i == j)]]);
            self.solver.add([&[a, b][i][..], &[!product[j]]].concat());
        }
    }

    /// The sign of `form - level`.
    fn compare(&mut self, mut form: Form, level: Rational) -> Sign {
        form.sort_by_key(|entry| entry.0);
        let content = form.iter().fold(Integer::ZERO, |gcd, entry| gcd.gcd(&entry.1)) * Integer::from(form[0].1.sign());
        form.iter_mut().for_each(|entry| entry.1 /= &content);
        let column = match form[..] {
            [(column, _)] => column,
            _ => *self.slacks.entry(form).or_insert_with_key(|form| self.simplex.slack(form.clone())),
        };
        let [below, above] = self.bound(column, &(level / &content));
        if content.is_positive() { [below, above] } else { [above, below] }
    }

    /// The sign of `column - level`.
    fn bound(&mut self, column: usize, level: &Rational) -> Sign {
        let known = self.bounds.entry(column).or_default();
        let [below, at_most] = [-1, 0].map(|nudge| {
            let level = Level(level.clone(), Rational::whole(nudge));
            if let Some(&literal) = known.get(&level) {
                return literal;
            }
            let literal = self.solver.fresh();
            known.range(..&level).next_back().inspect(|(_, tighter)| self.solver.add(vec![!**tighter, literal]));
            known.range(&level..).next().inspect(|(_, looser)| self.solver.add(vec![!literal, **looser]));
            self.simplex.define(literal, column, level.clone());
            known.insert(level, literal);
            literal
        });
        [below, !at_most]
    }

    /// Confines enough variables to the `values` that each monomial is linear in the others.
    fn restrict(&mut self, values: &[Rational], random: &mut Random) -> Result<()> {
        let is_nonlinear = |powers: &Monomial| !matches!(powers[..], [] | [(_, 1)]);
        let mut open: Vec<Monomial> = self.monomials.keys().filter(|powers| is_nonlinear(powers)).cloned().collect();
        while !open.is_empty() {
            self.budget.spend(50 * open.len() as u64)?;
            let mut uses: BTreeMap<usize, u64> = BTreeMap::new();
            open.iter()
                .flatten()
                .for_each(|&(variable, exponent)| *uses.entry(variable).or_default() += u64::from(exponent));
            let scores = uses.into_iter().map(|(variable, count)| (count * (4 + random.below(4)), variable));
            let (_, fixed) = scores.max().expect("a monomial has a variable");
            let column = self.monomial(&[(fixed, 1)])?;
            let mut cases = Vec::new();
            for value in values {
                let sign = self.bound(column, value);
                cases.push(self.has(sign, Signs::ZERO));
            }
            for powers in &mut open {
                let Some(place) = powers.iter().position(|power| power.0 == fixed) else { continue };
                let (whole, (_, exponent)) = (self.monomial(powers)?, powers.remove(place));
                for (value, &case) in values.iter().zip(&cases) {
                    self.budget.spend(1500)?;
                    let power = value.checked_pow(&exponent.into(), self.budget)?;
                    let sign = if powers.is_empty() || power.sign() == 0 {
                        self.bound(whole, &power)
                    } else {
                        let form = vec![(whole, power.denom().clone()), (self.monomial(powers)?, -power.numer())];
                        self.compare(form, Rational::whole(0))
                    };
                    sign.into_iter().for_each(|side| self.solver.add(vec![!case, !side]));
                }
            }
            self.solver.add(cases);
            open.retain(is_nonlinear);
            open.sort();
            open.dedup();
        }
        Ok(())
    }
}
