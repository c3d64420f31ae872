//! Formulas of polynomial atoms in negation normal form. Each is stored once in the [`Table`] of its problem.

mod poly;
mod read;
mod simplify;
mod write;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Deref;
use std::rc::Rc;

use bombelli_arith::Integers;
use bombelli_engine::term::Quantifier;
use bombelli_engine::{Budget, HashMap, HashSet, Integer, Rational, Result};

pub(crate) use bombelli_engine::term::Signs;
pub(crate) use poly::{Poly, Polys, Sparse, constant_term, primitive, pseudo_remainder, steps};
pub use read::if_then_else;
pub(crate) use read::{check_variables, read};
pub(crate) use simplify::Knowledge;
pub(crate) use write::write;

use crate::Algebraic;
use crate::point::{Point, absolute_roots};

/// Lets a handle compare, sort and hash as the `id` of what it points to.
macro_rules! identified_by_id {
    ($handle:ty) => {
        impl PartialEq for $handle {
            fn eq(&self, other: &Self) -> bool {
                self.id == other.id
            }
        }

        impl Eq for $handle {}

        impl PartialOrd for $handle {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl Ord for $handle {
            fn cmp(&self, other: &Self) -> std::cmp::Ordering {
                self.id.cmp(&other.id)
            }
        }

        impl std::hash::Hash for $handle {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.id.hash(state);
            }
        }
    };
}
use identified_by_id;

/// What building one node costs in steps.
const NODE_STEPS: u64 = 100;

#[derive(Clone)]
pub(crate) struct Formula(Rc<Node>);

pub(crate) struct Node {
    id: usize,
    pub kind: Kind,
    /// The free variables, rising.
    pub variables: Vec<usize>,
    /// The number of atoms in the printed text. It saturates.
    pub size: u64,
    pub has_quantifier: bool,
    depth: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Truth(bool),
    /// The polynomial has one of these signs. It is irreducible if the atom is an equation or the negation of one.
    Atom(Poly, Signs),
    /// Two or more members, none of which is a truth value or has the same connective.
    Junction(Connective, Vec<Formula>),
    /// No variable is bound twice along a path, or both bound and free.
    Quantified(Quantifier, Vec<usize>, Formula),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connective {
    And,
    Or,
}

impl Connective {
    pub fn dual(self) -> Self {
        if self == Self::And { Self::Or } else { Self::And }
    }

    /// The truth value by which one member decides the junction.
    pub fn decisive(self) -> bool {
        self == Self::Or
    }
}

impl Deref for Formula {
    type Target = Node;
    fn deref(&self) -> &Node {
        &self.0
    }
}

identified_by_id!(Formula);

impl Formula {
    pub fn as_truth(&self) -> Option<bool> {
        if let Kind::Truth(value) = self.kind { Some(value) } else { None }
    }

    pub fn as_atom(&self) -> Option<(&Poly, Signs)> {
        if let Kind::Atom(poly, signs) = &self.kind { Some((poly, *signs)) } else { None }
    }

    /// The formulas that `connective` joins to this one.
    pub fn members(&self, connective: Connective) -> &[Self] {
        match &self.kind {
            Kind::Junction(own, members) if *own == connective => members,
            Kind::Truth(value) if *value != connective.decisive() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn mentions(&self, variable: usize) -> bool {
        self.variables.binary_search(&variable).is_ok()
    }

    /// The distinct atoms.
    pub fn atoms(&self) -> Vec<(&Poly, Signs)> {
        let (mut atoms, mut seen, mut pending) = (Vec::new(), HashSet::default(), vec![self]);
        while let Some(formula) = pending.pop() {
            match &formula.kind {
                _ if !seen.insert(formula.id) => {}
                Kind::Truth(_) => {}
                Kind::Atom(poly, signs) => atoms.push((poly, *signs)),
                Kind::Junction(_, members) => pending.extend(members.iter().rev()),
                Kind::Quantified(_, _, body) => pending.push(body),
            }
        }
        atoms
    }

    /// The distinct irreducible factors of the atoms.
    pub fn polys(&self) -> Vec<Poly> {
        let mut polys: Vec<Poly> = self.atoms().iter().flat_map(|(poly, _)| poly.factors()).cloned().collect();
        polys.sort();
        polys.dedup();
        polys
    }

    pub fn is_linear(&self) -> bool {
        self.atoms().iter().all(|(poly, _)| poly.total_degree == 1)
    }
}

/// The polynomials and formulas of one problem, in a fixed number of variables.
pub(crate) struct Table {
    pub variables: usize,
    pub polys: Polys,
    nodes: RefCell<HashMap<Kind, Formula>>,
    negations: RefCell<HashMap<Formula, Formula>>,
}

impl Table {
    pub fn new(variables: usize) -> Self {
        Self { variables, polys: Polys::default(), nodes: RefCell::default(), negations: RefCell::default() }
    }

    pub fn constant(&self, value: impl Into<Integer>) -> Sparse {
        Sparse::constant(&Integers, self.variables, value.into())
    }

    pub fn variable(&self, index: usize) -> Sparse {
        Sparse::variable(&Integers, self.variables, index)
    }

    pub fn truth(&self, value: bool) -> Formula {
        self.store(Kind::Truth(value))
    }

    /// That `f` has one of the `signs`.
    pub fn atom(&self, f: &Sparse, signs: Signs, budget: &Budget) -> Result<Formula> {
        self.product_atom(&[f], signs, budget)
    }

    /// That the product of `parts` has one of the `signs`. Repeated factors, and those of an equation, are split off.
    pub fn product_atom(&self, parts: &[&Sparse], signs: Signs, budget: &Budget) -> Result<Formula> {
        let sign: i8 = parts.iter().map(|f| f.leading_coefficient().sign()).product();
        if sign == 0 {
            return Ok(self.truth(signs.contains(0)));
        }
        let signs = signs.times(sign);
        let is_ordered = signs.contains(1) != signs.contains(-1);
        let mut multiplicities: BTreeMap<Poly, u64> = BTreeMap::new();
        for part in parts {
            for (factor, multiplicity) in self.polys.factor(part, budget)? {
                *multiplicities.entry(factor).or_default() += multiplicity;
            }
        }
        let (odd, even): (Vec<_>, Vec<_>) = multiplicities.into_iter().partition(|(_, k)| is_ordered && k % 2 == 1);
        let (connective, each) =
            if signs.contains(0) { (Connective::Or, Signs::ZERO) } else { (Connective::And, Signs::NONZERO) };
        let main = self.factored_atom(odd.into_iter().map(|(factor, _)| factor).collect(), signs, budget)?;
        self.join(connective, even.iter().map(|(factor, _)| self.poly_atom(factor, each)).chain([main]), budget)
    }

    /// That the product of distinct irreducible `factors` has one of the `signs`.
    pub fn factored_atom(&self, factors: Vec<Poly>, signs: Signs, budget: &Budget) -> Result<Formula> {
        if factors.is_empty() {
            return Ok(self.truth(signs.contains(1)));
        }
        match signs {
            Signs::ZERO => self.any(factors.iter().map(|factor| self.poly_atom(factor, signs)), budget),
            Signs::NONZERO => self.all(factors.iter().map(|factor| self.poly_atom(factor, signs)), budget),
            _ => Ok(self.poly_atom(&self.polys.product(factors, budget)?, signs)),
        }
    }

    /// That `poly` has one of the `signs`. For an equation or its negation, `poly` is irreducible.
    pub fn poly_atom(&self, poly: &Poly, signs: Signs) -> Formula {
        match signs {
            Signs::NONE | Signs::ANY => self.truth(signs == Signs::ANY),
            _ => self.store(Kind::Atom(poly.clone(), signs)),
        }
    }

    /// That `variable - value` has one of the `signs`.
    pub fn bound(&self, variable: usize, signs: Signs, value: &Rational, budget: &Budget) -> Result<Formula> {
        let difference = &self.variable(variable).scaled(value.denom()) - &self.constant(value.numer().clone());
        self.atom(&difference, signs, budget)
    }

    /// That `variable` is `number`.
    pub fn equals(&self, variable: usize, number: &Algebraic, budget: &Budget) -> Result<Formula> {
        let f = number.minimal_polynomial();
        let (point, mut conjuncts) = (Point::new(self.variables), Vec::new());
        let roots = absolute_roots(&f, true, budget)?;
        let k = number.index() - 1;
        for (first, signs) in [(k.wrapping_sub(1), Signs::POSITIVE), (k, Signs::NEGATIVE)] {
            if let Some([low, high, ..]) = roots.get(first..) {
                conjuncts.push(self.bound(variable, signs, &point.between(Some(low), Some(high), budget)?, budget)?);
            }
        }
        conjuncts.push(self.atom(&Sparse::from_dense(&f, self.variables, variable), Signs::ZERO, budget)?);
        self.all(conjuncts, budget)
    }

    pub fn all(&self, members: impl IntoIterator<Item = Formula>, budget: &Budget) -> Result<Formula> {
        self.join(Connective::And, members, budget)
    }

    pub fn any(&self, members: impl IntoIterator<Item = Formula>, budget: &Budget) -> Result<Formula> {
        self.join(Connective::Or, members, budget)
    }

    /// The junction, flattened and sorted, with the atoms of each irreducible polynomial merged.
    pub fn join(
        &self,
        connective: Connective,
        members: impl IntoIterator<Item = Formula>,
        budget: &Budget,
    ) -> Result<Formula> {
        let mut flat: Vec<Formula> = Vec::new();
        members.into_iter().for_each(|member| flat.extend_from_slice(member.members(connective)));
        budget.spend(NODE_STEPS + flat.len() as u64 * (20 + self.variables as u64 / 2))?;
        let key = |member: &Formula| member.as_atom().map_or((1, member.id, None), |(p, s)| (0, p.id(), Some(s)));
        flat.sort_by_key(key);
        flat.dedup_by(|next, kept| match (next.as_atom(), kept.as_atom()) {
            (Some((p, a)), Some((q, b))) if p == q && p.factors().len() == 1 => {
                *kept = self.poly_atom(p, if connective == Connective::And { a & b } else { a | b });
                true
            }
            _ => next == kept,
        });
        Ok(match flat.len() {
            _ if flat.iter().any(|member| member.as_truth().is_some()) => self.truth(connective.decisive()),
            0 => self.truth(!connective.decisive()),
            1 => flat.swap_remove(0),
            _ => self.store(Kind::Junction(connective, flat)),
        })
    }

    /// Binds those of the `variables` that occur, in one block with an equal quantifier at the top of `body`.
    pub fn quantify(&self, quantifier: Quantifier, variables: &[usize], body: &Formula) -> Formula {
        let mut bound: Vec<usize> = variables.iter().copied().filter(|&variable| body.mentions(variable)).collect();
        let body = match &body.kind {
            _ if bound.is_empty() => return body.clone(),
            Kind::Quantified(inner, more, body) if *inner == quantifier => {
                bound.extend(more);
                body
            }
            _ => body,
        };
        bound.sort_unstable();
        self.store(Kind::Quantified(quantifier, bound, body.clone()))
    }

    pub fn not(&self, formula: &Formula, budget: &Budget) -> Result<Formula> {
        if let Some(known) = self.negations.borrow().get(formula) {
            return Ok(known.clone());
        }
        let negation = match &formula.kind {
            Kind::Truth(value) => self.truth(!value),
            Kind::Atom(poly, signs) => self.poly_atom(poly, !*signs),
            Kind::Junction(connective, members) => {
                self.join_images(connective.dual(), members, |member| self.not(member, budget), budget)?
            }
            Kind::Quantified(quantifier, bound, body) => {
                self.quantify(quantifier.dual(), bound, &self.not(body, budget)?)
            }
        };
        self.negations.borrow_mut().extend([(formula.clone(), negation.clone()), (negation.clone(), formula.clone())]);
        Ok(negation)
    }

    /// The junction of the images of `items`, which stops at the first image that decides it.
    pub fn join_images<T>(
        &self,
        connective: Connective,
        items: impl IntoIterator<Item = T>,
        mut image: impl FnMut(T) -> Result<Formula>,
        budget: &Budget,
    ) -> Result<Formula> {
        let mut members = Vec::new();
        for item in items {
            let member = image(item)?;
            if member.as_truth() == Some(connective.decisive()) {
                return Ok(member);
            }
            members.push(member);
        }
        self.join(connective, members, budget)
    }

    /// Replaces each atom in which the free `variable` occurs.
    pub fn map_atoms(
        &self,
        formula: &Formula,
        variable: usize,
        mut image: impl FnMut(&Poly, Signs) -> Result<Formula>,
        budget: &Budget,
    ) -> Result<Formula> {
        self.map_shared(formula, variable, &mut image, &mut HashMap::default(), budget)
    }

    fn map_shared(
        &self,
        formula: &Formula,
        variable: usize,
        image: &mut dyn FnMut(&Poly, Signs) -> Result<Formula>,
        known: &mut HashMap<Formula, Formula>,
        budget: &Budget,
    ) -> Result<Formula> {
        if let Some(result) = if formula.mentions(variable) { known.get(formula) } else { Some(formula) } {
            return Ok(result.clone());
        }
        let mut descend = |inner| self.map_shared(inner, variable, image, known, budget);
        let result = match &formula.kind {
            Kind::Truth(_) => formula.clone(),
            Kind::Junction(connective, members) => self.join_images(*connective, members, descend, budget)?,
            Kind::Quantified(quantifier, bound, body) => self.quantify(*quantifier, bound, &descend(body)?),
            Kind::Atom(poly, signs) => image(poly, *signs)?,
        };
        known.insert(formula.clone(), result.clone());
        Ok(result)
    }

    fn store(&self, kind: Kind) -> Formula {
        let mut nodes = self.nodes.borrow_mut();
        let id = nodes.len();
        nodes.entry(kind).or_insert_with_key(|kind| Formula(Rc::new(Node::new(id, kind.clone())))).clone()
    }
}

impl Node {
    fn new(id: usize, kind: Kind) -> Self {
        let (below, mut variables): (&[Formula], Vec<usize>) = match &kind {
            Kind::Truth(_) => (&[], Vec::new()),
            Kind::Atom(poly, _) => (&[], poly.variables().collect()),
            Kind::Junction(_, members) => (members, members.iter().flat_map(|m| m.variables.iter().copied()).collect()),
            Kind::Quantified(_, bound, body) => {
                (std::slice::from_ref(body), body.variables.iter().copied().filter(|v| !bound.contains(v)).collect())
            }
        };
        variables.sort_unstable();
        variables.dedup();
        variables.shrink_to_fit();
        let size = below.iter().fold(u64::from(matches!(kind, Kind::Atom(..))), |sum, m| sum.saturating_add(m.size));
        let has_quantifier = matches!(kind, Kind::Quantified(..)) || below.iter().any(|member| member.has_quantifier);
        let depth = 1 + below.iter().map(|member| member.depth).max().unwrap_or(0);
        Self { id, kind, variables, size, has_quantifier, depth }
    }
}
