//! Classes of equal forms, on `egg` (Willsey, Nandi, Wang, Flatt, Tatlock and Panchekha, 2021).
//!
//! `egg` keeps the classes closed under congruence, and carries the analysis: for each class its shortest form, the
//! symbols in it, and the meet of the ranges of all its forms.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::mem::{Discriminant, discriminant};

use egg::{Analysis, DidMerge, Id, Language};
use smallvec::SmallVec;

use super::form::List;
use super::{Form, Forms, Head, Range, Symbols};
use crate::interrupt::pace;
use crate::{Budget, HashSet, Result};

/// What one e-node costs to add, and to visit in a rebuild, in steps of a [`Budget`].
const ADD_STEPS: u64 = 256;
const REBUILD_STEPS: u64 = 16;
/// Matching and extraction look at no more than this many e-nodes of a class.
const MOST_SHAPES: usize = 16;

/// An e-node. It remembers a form that it came from, which plays no part in its identity.
#[derive(Clone, Debug)]
pub(super) struct Node {
    pub head: Head,
    pub args: SmallVec<[Id; 4]>,
    pub origin: Form,
}

impl Node {
    fn key(&self) -> (&Head, &[Id]) {
        (&self.head, &self.args)
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Node {}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl Language for Node {
    type Discriminant = Discriminant<Head>;

    fn discriminant(&self) -> Self::Discriminant {
        discriminant(&self.head)
    }

    fn matches(&self, other: &Self) -> bool {
        self.head == other.head && self.args.len() == other.args.len()
    }

    fn children(&self) -> &[Id] {
        &self.args
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.args
    }
}

/// What is known of a class.
#[derive(Clone, Copy, Debug)]
pub(super) struct Knowledge {
    best: Form,
    rank: u64,
    range: Range,
    symbols: Symbols,
}

impl Analysis<Node> for Forms {
    type Data = Knowledge;

    fn make(graph: &mut egg::EGraph<Node, Self>, node: &Node, _: Id) -> Knowledge {
        let form = node.origin;
        let range = graph.analysis.range_from(form, node.args.iter().map(|&arg| graph[arg].data.range));
        let symbols = node.args.iter().fold(graph.analysis.symbols(form), |all, &arg| all | graph[arg].data.symbols);
        let forms = &mut graph.analysis;
        forms.narrow(form, range);
        Knowledge { best: form, rank: forms.rank(form), range: forms.range(form), symbols }
    }

    fn merge(&mut self, into: &mut Knowledge, other: Knowledge) -> DidMerge {
        let winner = if (other.rank, other.best) < (into.rank, into.best) { other } else { *into };
        let merged = Knowledge { range: into.range.meet(other.range), symbols: into.symbols | other.symbols, ..winner };
        self.narrow(into.best, merged.range);
        self.narrow(other.best, merged.range);
        // Around a cycle bounds can creep for ever, so only a new sign or symbol is passed on.
        let learns = |old: &Knowledge| old.range.signs() != merged.range.signs() || old.symbols != merged.symbols;
        let changes = DidMerge(learns(into), learns(&other));
        *into = merged;
        changes
    }
}

impl Forms {
    /// Orders forms by size. A number wins every tie, and after it the form with fewer kinds of symbols.
    fn rank(&mut self, form: Form) -> u64 {
        if self.as_number(form).is_some() {
            return 0;
        }
        self.size(form).saturating_mul(u32::BITS.into()).saturating_add(self.symbols(form).count().into())
    }
}

/// Forms, in classes whose members are equal on D.
pub struct EGraph {
    pub(super) graph: egg::EGraph<Node, Forms>,
    /// The e-node of each form that has entered.
    pub(super) nodes: Vec<Option<Id>>,
    /// The forms that have entered, each after its arguments.
    pub(super) entered: Vec<Form>,
    /// Pairs of a form and an alternative for one of its parts that extraction has tried.
    pub(super) tried: HashSet<(Form, Form)>,
}

impl EGraph {
    /// An empty graph over these forms.
    pub fn new(forms: Forms) -> Self {
        Self { graph: egg::EGraph::new(forms), nodes: Vec::new(), entered: Vec::new(), tried: HashSet::default() }
    }

    /// The store of forms.
    pub fn forms(&self) -> &Forms {
        &self.graph.analysis
    }

    /// The store of forms, to make more.
    pub fn forms_mut(&mut self) -> &mut Forms {
        &mut self.graph.analysis
    }

    /// The forms that have entered, each after its arguments.
    pub fn entered(&self) -> &[Form] {
        &self.entered
    }

    pub(super) fn node(&self, form: Form) -> Option<Id> {
        self.nodes.get(form.index()).copied().flatten()
    }

    /// Lets a form and its parts enter.
    pub fn add(&mut self, root: Form) {
        if self.node(root).is_some() {
            return;
        }
        self.nodes.resize(self.nodes.len().max(root.index() + 1), None);
        for (done, form) in self.forms().below(&[root], |form| self.node(form).is_none()).into_iter().enumerate() {
            pace(done);
            if self.node(form).is_some() {
                continue;
            }
            let args = self.forms().args(form).iter().filter_map(|&arg| self.node(arg)).collect();
            let id = self.graph.add_uncanonical(Node { head: self.forms().head(form).clone(), args, origin: form });
            self.nodes[form.index()] = Some(id);
            self.entered.push(form);
            // The e-node may be an old one, and the form still a shorter way to write it.
            let rank = self.forms_mut().rank(form);
            let known = &mut self.graph[id].data;
            if rank < known.rank {
                (known.best, known.rank) = (form, rank);
            }
            self.forms_mut().unpaid_steps += ADD_STEPS;
        }
    }

    /// Records that `rule` shows two forms to be equal on D, and says whether that is news.
    pub fn merge(&mut self, from: Form, to: Form, rule: &'static str) -> bool {
        self.add(to);
        // A number ends the search, so the parts of what it replaces need not enter.
        if self.node(from).is_none() && self.forms().as_number(to).is_some() && !self.graph.are_explanations_enabled() {
            self.nodes.resize(self.nodes.len().max(from.index() + 1), None);
            self.nodes[from.index()] = self.node(to);
            let value = self.forms().range(to);
            self.forms_mut().narrow(from, value);
            return true;
        }
        self.add(from);
        let (Some(a), Some(b)) = (self.node(from), self.node(to)) else { return false };
        match self.graph.are_explanations_enabled() {
            true => self.graph.union_trusted(a, b, rule),
            false => self.graph.union(a, b),
        }
    }

    /// Restores congruence, and pays for the work so far.
    pub fn rebuild(&mut self, budget: &Budget) -> Result<()> {
        if !self.graph.clean {
            self.graph.rebuild();
            budget.spend(REBUILD_STEPS * self.entered.len() as u64)?;
        }
        self.forms_mut().check(budget)
    }

    /// Whether the two forms are known to be equal.
    pub fn same(&self, a: Form, b: Form) -> bool {
        a == b || self.node(a).zip(self.node(b)).is_some_and(|(a, b)| self.graph.find(a) == self.graph.find(b))
    }

    /// The shortest form that is known to be equal to this one.
    pub fn best(&self, form: Form) -> Form {
        self.node(form).map_or(form, |id| self.graph[id].data.best)
    }

    /// The best form of the class, and one for each of its first few other e-nodes. A number needs no other shape.
    pub fn shapes(&self, form: Form) -> SmallVec<[Form; 6]> {
        let mut shapes = List::from_slice(&[self.best(form)]);
        if let Some(id) = self.node(form).filter(|_| self.forms().as_number(shapes[0]).is_none()) {
            let best = shapes[0];
            shapes.extend(
                self.graph[id].iter().map(|node| node.origin).filter(|&origin| origin != best).take(MOST_SHAPES),
            );
        }
        shapes
    }

    /// The symbols in any form of the class.
    pub fn symbols(&self, form: Form) -> Symbols {
        self.node(form).map_or(self.forms().symbols(form), |id| self.graph[id].data.symbols)
    }
}
