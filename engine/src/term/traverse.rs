//! Traversals that visit each shared node once, without recursion.

use std::collections::BTreeSet;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{Name, Op, Term};
use crate::interrupt::tick;
use crate::{Budget, HashMap, HashSet, Result};

/// The address of a node: a key that costs no comparison. It means something only while the node lives, and since it
/// varies between runs, maps with such keys must not be iterated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Identity(usize);

impl Term {
    /// The address of the top node.
    #[inline]
    pub fn identity(&self) -> Identity {
        Identity(Arc::as_ptr(&self.0) as usize)
    }

    /// The nodes that `children` reaches from `roots`, each once and after its children.
    pub fn post_order<'a>(
        roots: impl IntoIterator<Item = &'a Term>,
        mut children: impl FnMut(&'a Term) -> &'a [Term],
    ) -> Vec<&'a Term> {
        let (mut order, mut seen, mut path) = (Vec::new(), HashSet::default(), Vec::new());
        for root in roots {
            if seen.insert(root.identity()) {
                path.push((root, children(root).iter()));
            }
            while let Some((term, rest)) = path.last_mut() {
                match rest.next() {
                    Some(child) if seen.insert(child.identity()) => path.push((child, children(child).iter())),
                    Some(_) => {}
                    None => {
                        tick(NODE_STEPS);
                        order.push(*term);
                        path.pop();
                    }
                }
            }
        }
        order
    }

    /// The arguments, or the generators of a packed sum: enough to find every symbol without unfolding.
    pub fn constituents(&self) -> &[Term] {
        self.as_packed().map_or_else(|| self.args(), |sum| sum.generators())
    }

    /// Computes a value for each node from the values of its arguments, and returns the one at the top.
    pub fn fold<T: Clone>(&self, budget: &Budget, visit: impl FnMut(&Term, Vec<T>) -> Result<T>) -> Result<T> {
        self.fold_over(Self::args, budget, visit)
    }

    /// Like [`fold`](Self::fold), with `children` in the place of the arguments. It must answer the same each time.
    pub fn fold_over<'a, T: Clone>(
        &'a self,
        children: impl Fn(&'a Term) -> &'a [Term],
        budget: &Budget,
        mut visit: impl FnMut(&'a Term, Vec<T>) -> Result<T>,
    ) -> Result<T> {
        // Only shared nodes can be met again, so the values of the others are moved and never stored.
        let mut shared: HashMap<Identity, T> = HashMap::default();
        let mut path = vec![(self, children(self).iter(), Vec::new())];
        loop {
            let (_, rest, values) = path.last_mut().expect("the top is the last to leave");
            if let Some(child) = rest.next() {
                match shared.get(&child.identity()) {
                    Some(value) => values.push(value.clone()),
                    None => path.push((child, children(child).iter(), Vec::with_capacity(children(child).len()))),
                }
                continue;
            }
            let (term, _, values) = path.pop().expect("the top is the last to leave");
            let value = visit(term, values)?;
            let Some((.., siblings)) = path.last_mut() else { return Ok(value) };
            budget.spend(NODE_STEPS)?;
            if Arc::strong_count(&term.0) > 1 {
                shared.insert(term.identity(), value.clone());
            }
            siblings.push(value);
        }
    }

    /// Whether any node satisfies `test`. The numbers and operators inside a packed sum are not visited.
    pub fn contains(&self, test: impl FnMut(&Term) -> bool) -> bool {
        Self::post_order([self], Self::constituents).into_iter().any(test)
    }

    /// The variables that occur outside a quantifier that binds them, in natural order.
    pub fn free_variables(&self) -> Vec<Name> {
        // Each quantifier starts a scope, which is searched once, after the scopes inside it.
        let is_scope = |term: &&Term| matches!(term.op(), Op::Quantified(..));
        let mut scopes: HashMap<Identity, BTreeSet<Name>> = HashMap::default();
        let search = |top: &Term, scopes: &HashMap<Identity, BTreeSet<Name>>| {
            let mut names = BTreeSet::new();
            for term in Self::post_order([top], |t| if is_scope(&t) { &[] } else { t.constituents() }) {
                names.extend(term.as_variable().cloned());
                names.extend(scopes.get(&term.identity()).into_iter().flatten().cloned());
            }
            names
        };
        for term in Self::post_order([self], |t| if t.op().takes_formulas() { t.args() } else { &[] }) {
            if let Op::Quantified(_, bound) = term.op() {
                let mut names = search(&term.args()[0], &scopes);
                names.retain(|name| !bound.contains(name));
                scopes.insert(term.identity(), names);
            }
        }
        search(self, &scopes).into_iter().collect()
    }
}

/// What visiting one node costs, in steps of a [`Budget`].
const NODE_STEPS: u64 = 32;

/// The distinct subterms of some terms, numbered so that each comes after its arguments.
///
/// Equal subterms get one number even where they are separate nodes, so tables can be vectors.
#[derive(Debug)]
pub struct Graph {
    nodes: Vec<(Term, SmallVec<[usize; 2]>)>,
    roots: Vec<usize>,
}

impl Graph {
    /// Numbers the subterms of `roots`.
    pub fn new(roots: &[Term]) -> Self {
        let mut nodes = Vec::new();
        let mut by_identity: HashMap<Identity, usize> = HashMap::default();
        let mut by_shape: HashMap<(&Op, SmallVec<[usize; 2]>), usize> = HashMap::default();
        for term in Term::post_order(roots, Term::args) {
            let args: SmallVec<[usize; 2]> = term.args().iter().map(|arg| by_identity[&arg.identity()]).collect();
            let index = *by_shape.entry((term.op(), args.clone())).or_insert_with(|| {
                nodes.push((term.clone(), args));
                nodes.len() - 1
            });
            tick(NODE_STEPS);
            by_identity.insert(term.identity(), index);
        }
        Self { roots: roots.iter().map(|root| by_identity[&root.identity()]).collect(), nodes }
    }

    /// The number of distinct subterms.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether there were no terms.
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// The subterm with this number.
    pub fn term(&self, index: usize) -> &Term {
        &self.nodes[index].0
    }

    /// The numbers of its arguments.
    pub fn args(&self, index: usize) -> &[usize] {
        &self.nodes[index].1
    }

    /// The numbers of the terms that the graph was made from.
    pub fn roots(&self) -> &[usize] {
        &self.roots
    }
}
