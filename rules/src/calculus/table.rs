//! Numbers the distinct subterms of some terms, and of those that are built from them.

use std::hash::BuildHasher;

use bombelli_engine::{Budget, Op, Result, Term};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// The number of a subterm. It is greater than those of its arguments.
pub(super) type Id = usize;
pub(super) type Ids = SmallVec<[Id; 3]>;

/// Distinct terms, where sums and products that differ only in their order count as one.
#[derive(Default)]
pub(super) struct Table {
    nodes: Vec<(Term, Ids)>,
    /// Each node with the hash of its operator and its [`sorted`] arguments.
    by_shape: HashTable<(u64, Id)>,
}

impl Table {
    /// Enters a term. `children` gives its arguments or, to keep packed sums packed, its constituents.
    pub fn import(&mut self, term: &Term, children: fn(&Term) -> &[Term], budget: &Budget) -> Result<Id> {
        term.fold_over(children, budget, |term, args: Vec<Id>| {
            // The generators of a packed sum do not say which sum it is.
            if term.as_packed().is_some_and(|sum| std::ptr::eq(sum.generators(), children(term))) {
                self.nodes.push((term.clone(), args.into()));
                return Ok(self.nodes.len() - 1);
            }
            Ok(self.enter(term.op(), &args, |_| term.clone()))
        })
    }

    /// Enters an operator on known terms, exactly as given.
    pub fn node(&mut self, op: Op, args: &[Id]) -> Id {
        self.enter(&op, args, |nodes| Term::node(op.clone(), args.iter().map(|&arg| nodes[arg].0.clone())))
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn term(&self, id: Id) -> &Term {
        &self.nodes[id].0
    }

    pub fn op(&self, id: Id) -> &Op {
        self.term(id).op()
    }

    pub fn args(&self, id: Id) -> &[Id] {
        &self.nodes[id].1
    }

    fn enter(&mut self, op: &Op, args: &[Id], term: impl FnOnce(&[(Term, Ids)]) -> Term) -> Id {
        let (key, nodes) = (sorted(op, args), &self.nodes);
        let hash = FxBuildHasher.hash_one((op, &key[..]));
        let is_same =
            |&(other, id): &(u64, Id)| other == hash && nodes[id].0.op() == op && sorted(op, &nodes[id].1) == key;
        let id = self.by_shape.entry(hash, is_same, |entry| entry.0).or_insert((hash, nodes.len())).get().1;
        if id == nodes.len() {
            self.nodes.push((term(&self.nodes), Ids::from_slice(args)));
        }
        id
    }
}

/// The arguments, sorted if their order does not matter.
fn sorted(op: &Op, args: &[Id]) -> Ids {
    let mut args = Ids::from_slice(args);
    if matches!(op, Op::Add | Op::Mul) {
        args.sort_unstable();
    }
    args
}
