//! Formulas as terms.

use bombelli_arith::Integers;
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, HashMap, Name, Rational, Result, Term};
use bombelli_polynomial::Generators;

use super::{Connective, Formula, Kind, Poly, Signs, Sparse, constant_term};

/// The term for a formula without quantifiers, whose variables are the first ones of its table and have these names.
pub(crate) fn write(formula: &Formula, names: &[Name], budget: &Budget) -> Result<Term> {
    let generators = Generators::new(names.iter().cloned().map(Term::variable).collect());
    Writer { generators, written: HashMap::default(), budget }.write(formula)
}

struct Writer<'a> {
    generators: Generators,
    written: HashMap<Formula, Term>,
    budget: &'a Budget,
}

impl Writer<'_> {
    fn write(&mut self, formula: &Formula) -> Result<Term> {
        if let Some(term) = self.written.get(formula) {
            return Ok(term.clone());
        }
        self.budget.spend(200)?;
        let term = match &formula.kind {
            Kind::Truth(value) => Term::truth(*value),
            Kind::Atom(poly, signs) => self.atom(poly, *signs),
            Kind::Junction(connective, members) => {
                // Simple members come first, and a lower bound before an upper one.
                let mut members: Vec<&Formula> = members.iter().collect();
                members.sort_by_cached_key(|member| {
                    let atom = member.as_atom().map(|(poly, signs)| (poly.total_degree, signs.contains(-1)));
                    let is_upper = atom.map(|(_, upper)| upper == (*connective == Connective::And));
                    (
                        member.size,
                        member.variables.len(),
                        atom.map(|(degree, _)| degree),
                        member.variables.clone(),
                        is_upper,
                    )
                });
                let terms = members.into_iter().map(|member| self.write(member)).collect::<Result<Vec<_>>>()?;
                if *connective == Connective::And { Term::all(terms) } else { Term::any(terms) }
            }
            Kind::Quantified(..) => unreachable!("only the results of elimination are written"),
        };
        self.written.insert(formula.clone(), term.clone());
        Ok(term)
    }

    /// The atom with its constant on the right: `x^2 + y^2 <= 1`, or `x > 1/2` for a bound on a variable.
    fn atom(&self, poly: &Poly, signs: Signs) -> Term {
        let f = poly.sparse.restricted(&(0..self.generators.count()).collect::<Vec<_>>());
        let (f, signs) = if f.printed_leading_coefficient().is_negative() { (-&f, -signs) } else { (f, signs) };
        let relation = signs.relation().expect("an atom is no truth value");
        let constant = constant_term(&f);
        let left = &f - &Sparse::constant(&Integers, f.variables(), constant.clone());
        let scale = if left.term_count() == 1 { left.leading_coefficient() } else { 1.into() };
        let left = self.generators.term(&left.map(&Integers, |c| c / &scale));
        Term::atom(left, relation, Term::number(Rational::ratio(-constant, scale)))
    }
}
