//! Numbers the distinct subterms of some terms, and of those that are built from them.

use bombelli_engine::{Budget, HashMap, Op, Result, Term};
use smallvec::SmallVec;

/// The number of a subterm. It is greater than those of its arguments.
pub(super) type Id = usize;
pub(super) type Ids = SmallVec<[Id; 3]>;

/// Distinct terms, where sums and products that differ only in their order count as one.
#[derive(Default)]
pub(super) struct Table {
    nodes: Vec<(Term, Ids)>,
    by_shape: HashMap<(Op, Ids), Id>,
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
        let mut key = Ids::from_slice(args);
        if matches!(op, Op::Add | Op::Mul) {
            key.sort_unstable();
        }
        *self.by_shape.entry((op.clone(), key)).or_insert_with(|| {
            self.nodes.push((term(&self.nodes), Ids::from_slice(args)));
            self.nodes.len() - 1
        })
    }
}
