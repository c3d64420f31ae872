//! Explanations, from the proof forest that `egg` keeps (Flatt, Coward, Willsey, Tatlock and Panchekha, 2022).

use egg::FlatTerm;

use super::extract::COLLECT;
use super::graph::Node;
use super::{EGraph, Form, Forms};

impl EGraph {
    /// Makes an empty graph remember why its classes were merged.
    #[must_use]
    pub fn with_explanations(self) -> Self {
        Self { graph: self.graph.with_explanations_enabled(), ..self }
    }

    /// Merges a form with what the constructors make of it on equal arguments. Going by way of the plain node on those
    /// arguments keeps the steps inside them in the explanation.
    pub(super) fn merge_by_congruence(&mut self, form: Form, args: &[Form], rebuilt: Form) {
        [form, rebuilt].iter().chain(args).for_each(|&part| self.add(part));
        self.graph.rebuild();
        let args = args.iter().filter_map(|&arg| self.node(arg)).collect();
        let plain = self.graph.add_uncanonical(Node { head: self.forms().head(form).clone(), args, origin: form });
        if let Some(goal) = self.node(rebuilt) {
            self.graph.union_trusted(plain, goal, COLLECT);
        }
    }

    /// The steps from one form to another of its class: for each, a rule and the whole form after it.
    ///
    /// `egg` writes each step as a tree, by recursion, so this is for short forms.
    pub fn explain(&mut self, from: Form, to: Form) -> Option<Vec<(&'static str, Form)>> {
        let (start, goal) = self.node(from).zip(self.node(to)).filter(|_| self.same(from, to))?;
        let mut explanation = self.graph.explain_id_equivalence(start, goal);
        let mut steps: Vec<(&'static str, Form)> = Vec::new();
        for tree in explanation.make_flat_explanation() {
            let mut rule = COLLECT;
            let form = fold(self.forms_mut(), tree, &mut rule);
            // The constructors make some steps void, and close some loops.
            match steps.iter().position(|step| step.1 == form) {
                _ if form == from => steps.clear(),
                Some(earlier) => steps.truncate(earlier + 1),
                None => steps.push((rule, form)),
            }
        }
        Some(steps)
    }
}

/// The form of a tree. `rule` becomes the one that made the tree.
fn fold(forms: &mut Forms, tree: &FlatTerm<Node>, rule: &mut &'static str) -> Form {
    if let Some(name) = tree.forward_rule.or(tree.backward_rule) {
        *rule = name.as_str();
    }
    let args: Vec<Form> = tree.children.iter().map(|child| fold(forms, child, rule)).collect();
    let origin = tree.node.origin;
    if args == forms.args(origin) { origin } else { forms.build(&tree.node.head, &args) }
}
