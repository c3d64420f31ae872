//! Takes in an assumption. Whatever cannot be represented is left out, which only makes D larger.

use bombelli_engine::egraph::{Form, Signs, conditions};
use bombelli_engine::{HashSet, Op, Result, Term};

use super::eliminate;
use crate::context::Context;

/// A hypothesis has at most this many nodes, and nests no deeper than this.
const MOST_NODES: u32 = 256;
const DEPTH: u32 = 32;

/// A formula over forms, without negations.
#[derive(Clone)]
pub(super) enum Hypothesis {
    Atom(Form, Signs),
    All(Vec<Hypothesis>),
    Any(Vec<Hypothesis>),
}

impl Hypothesis {
    pub fn atoms(&self, found: &mut Vec<Form>) {
        match self {
            Self::Atom(form, _) => found.push(*form),
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.atoms(found)),
        }
    }
}

/// Whether an atom is defined everywhere, so that its negation is an atom too.
pub(crate) fn is_total(atom: &Term) -> bool {
    Term::post_order([atom], Term::args).into_iter().all(|term| conditions(term).is_empty())
}

/// The members of a connective, each with the truth value that it has or may have when the whole has `holds`.
fn literals(formula: &Term, holds: bool) -> impl Iterator<Item = (&Term, bool)> {
    let flipped = move |k: usize| *formula.op() == Op::Not || *formula.op() == Op::Implies && k == 0;
    formula.args().iter().enumerate().map(move |(k, arg)| (arg, holds != flipped(k)))
}

impl Context<'_> {
    /// Shrinks D to where a formula has the truth value `holds`. This comes before anything is proved.
    pub fn assume(&mut self, formula: &Term, holds: bool) -> Result<()> {
        let (mut pending, mut seen) = (vec![(formula.clone(), holds)], HashSet::default());
        while let Some((formula, holds)) = pending.pop() {
            self.budget.spend(64)?;
            if formula.op().takes_formulas() && !seen.insert((formula.clone(), holds)) {
                continue;
            }
            match formula.op() {
                Op::Truth(value) if *value == holds => {}
                Op::Truth(_) => _ = self.forms.nowhere("the assumption is false"),
                op @ (Op::Not | Op::And | Op::Or | Op::Implies) if *op == Op::Not || (*op == Op::And) == holds => {
                    pending.extend(literals(&formula, holds).map(|(arg, holds)| (arg.clone(), holds)));
                }
                Op::Relation(relation) if holds || is_total(&formula) => {
                    let sides = self.forms.import(formula.args(), self.budget)?;
                    let (difference, signs) = (self.forms.subtract(sides[0], sides[1]), Signs::satisfying(*relation));
                    self.forms.assume(difference, if holds { signs } else { !signs });
                }
                Op::Quantified(..) => {
                    pending.extend(eliminate(&formula, &Term::truth(true), self.budget)?.map(|free| (free, holds)))
                }
                _ => {
                    let mut room = MOST_NODES;
                    let hypothesis = self.hypothesis(&formula, holds, DEPTH, &mut room)?;
                    self.knowledge.hypotheses.push(hypothesis);
                }
            }
        }
        self.check()
    }

    fn hypothesis(&mut self, formula: &Term, holds: bool, depth: u32, room: &mut u32) -> Result<Hypothesis> {
        let nothing = Hypothesis::All(Vec::new());
        if depth == 0 || *room == 0 {
            return Ok(nothing);
        }
        *room -= 1;
        let args = formula.args();
        let mut parts = |cx: &mut Self, literals: &mut dyn Iterator<Item = (&Term, bool)>| {
            literals.map(|(arg, holds)| cx.hypothesis(arg, holds, depth - 1, room)).collect::<Result<Vec<_>>>()
        };
        Ok(match formula.op() {
            Op::Truth(value) if *value != holds => Hypothesis::Any(Vec::new()),
            Op::Relation(relation) if is_total(formula) => {
                let sides = self.forms.import(args, self.budget)?;
                let signs = Signs::satisfying(*relation);
                Hypothesis::Atom(self.forms.subtract(sides[0], sides[1]), if holds { signs } else { !signs })
            }
            op @ (Op::Not | Op::And | Op::Or | Op::Implies) => {
                let join = if (*op == Op::And) == holds { Hypothesis::All } else { Hypothesis::Any };
                join(parts(self, &mut literals(formula, holds))?)
            }
            Op::Iff => {
                let mut case =
                    |first: bool| parts(self, &mut args.iter().zip([first, first == holds])).map(Hypothesis::All);
                Hypothesis::Any(vec![case(true)?, case(false)?])
            }
            _ => nothing,
        })
    }
}
