//! Matching a pattern against the classes of an e-graph, inside sums, products, minima and maxima in any order.
//!
//! At the top of a rule, a pattern may leave parts over, and a sum may stand with a common cofactor. Further down every
//! part is matched, and the last free variable takes those that remain. The problem is NP-hard, so each search has a
//! fixed allowance of tries.

use smallvec::SmallVec;

use super::form::List;
use super::{EGraph, Form, Forms, Head, Instance};
use crate::number::RationalExt;
use crate::term::Function;
use crate::{Name, Rational};

/// The tries that one search may make, and the steps of a budget that one costs.
const TRIES: u32 = 4000;
const TRY_STEPS: u64 = 24;

/// The value of each variable so far.
pub(super) type Bindings = SmallVec<[Option<Form>; 4]>;

#[derive(Clone, Debug)]
pub(super) enum Pattern {
    Variable(usize),
    Multiple(Rational, Box<Pattern>),
    /// Where the order is free, the parts that bind variables come before bare variables.
    Node(Head, Vec<Pattern>),
}

fn is_commutative(head: &Head) -> bool {
    matches!(head, Head::Sum | Head::Product | Head::Function(Function::Min | Function::Max))
}

impl Pattern {
    pub fn new(forms: &Forms, form: Form, variables: &[Name]) -> Self {
        let mut args: Vec<Self> = forms.args(form).iter().map(|&arg| Self::new(forms, arg, variables)).collect();
        match forms.head(form) {
            Head::Leaf(term) => match variables.iter().position(|name| Some(name) == term.as_variable()) {
                Some(index) => Self::Variable(index),
                None => Self::Node(Head::Leaf(term.clone()), args),
            },
            Head::Scale => Self::Multiple(forms.split(form).0.clone(), Box::new(args.remove(1))),
            head => {
                if is_commutative(head) {
                    args.sort_by_key(|arg| arg.bare().is_some());
                }
                Self::Node(head.clone(), args)
            }
        }
    }

    /// The index and the coefficient, if this is a multiple of a variable.
    fn bare(&self) -> Option<(usize, Rational)> {
        match self {
            Self::Variable(index) => Some((*index, Rational::whole(1))),
            Self::Multiple(coefficient, inner) => Some((inner.bare()?.0, coefficient.clone())),
            Self::Node(..) => None,
        }
    }
}

pub(super) struct Matcher<'a> {
    graph: &'a mut EGraph,
    tries: u32,
}

impl<'a> Matcher<'a> {
    pub fn new(graph: &'a mut EGraph) -> Self {
        Self { graph, tries: TRIES }
    }

    pub fn top(mut self, pattern: &Pattern, form: Form, start: Bindings) -> Vec<Instance> {
        let instance = |bindings, cofactor, rest: &[Form]| Instance { bindings, cofactor, rest: rest.to_vec() };
        let args = List::from(self.graph.forms().args(form));
        let mut found = Vec::new();
        match pattern {
            Pattern::Node(Head::Sum, parts) => self.members(parts, args, start, None, &mut found),
            Pattern::Node(Head::Product, _) => {
                found.extend(
                    self.within(pattern, form, &start).into_iter().map(|(own, cofactor)| instance(own, cofactor, &[])),
                );
            }
            Pattern::Node(head, parts) if is_commutative(head) => {
                let assigned = self.assign(head, parts, args, start);
                found.extend(assigned.into_iter().map(|(own, rest)| instance(own, Form::ONE, &rest)));
            }
            Pattern::Node(_, parts) => {
                found.extend(self.in_order(parts, &args, start).into_iter().map(|own| instance(own, Form::ONE, &[])));
            }
            Pattern::Variable(_) | Pattern::Multiple(..) => {}
        }
        self.graph.forms_mut().unpaid_steps += u64::from(TRIES - self.tries) * TRY_STEPS;
        found
    }

    /// The ways in which the pattern equals the form.
    fn whole(&mut self, pattern: &Pattern, form: Form, bindings: &Bindings) -> Vec<Bindings> {
        if self.tries == 0 {
            return Vec::new();
        }
        self.tries -= 1;
        let (head, parts) = match pattern {
            Pattern::Variable(index) => {
                if bindings[*index].is_some_and(|bound| !self.graph.same(bound, form)) {
                    return Vec::new();
                }
                let mut bindings = bindings.clone();
                bindings[*index].get_or_insert(self.graph.best(form));
                return vec![bindings];
            }
            Pattern::Multiple(coefficient, inner) => {
                // 2*?a matches 6*x and not x, or it would match everything.
                let forms = self.graph.forms();
                let divisible = |&member: &Form| (forms.split(member).0 / coefficient).is_integer();
                let bound = inner.bare().is_some_and(|(index, _)| bindings[index].is_some());
                if !bound && coefficient.bits() > 2 && !forms.members(form).iter().all(divisible) {
                    return Vec::new();
                }
                let quotient = self.graph.forms_mut().scale(&coefficient.recip(), form);
                return self.whole(inner, quotient, bindings);
            }
            Pattern::Node(head, parts) => (head, parts),
        };
        let mut found = Vec::new();
        for shape in self.graph.shapes(form) {
            let forms = self.graph.forms();
            let mut args = List::from(forms.args(shape));
            if (head, forms.head(shape)) == (&Head::Product, &Head::Scale) {
                args.pop();
                args.extend(forms.factors(shape));
            } else if head != forms.head(shape) {
                continue;
            }
            if is_commutative(head) {
                let assigned = self.assign(head, parts, args, bindings.clone());
                found.extend(assigned.into_iter().filter(|(_, rest)| rest.is_empty()).map(|(own, _)| own));
            } else {
                found.extend(self.in_order(parts, &args, bindings.clone()));
            }
        }
        found
    }

    fn in_order(&mut self, parts: &[Pattern], args: &[Form], bindings: Bindings) -> Vec<Bindings> {
        let start = if parts.len() == args.len() { vec![bindings] } else { Vec::new() };
        parts
            .iter()
            .zip(args)
            .fold(start, |found, (part, &arg)| found.iter().flat_map(|own| self.whole(part, arg, own)).collect())
    }

    /// Gives each part an argument of its own, and returns the arguments that are left over.
    fn assign(&mut self, head: &Head, parts: &[Pattern], args: List, bindings: Bindings) -> Vec<(Bindings, List)> {
        let Some((part, later)) = parts.split_first() else { return vec![(bindings, args)] };
        let mut found = Vec::new();
        if later.is_empty()
            && args.len() > 1
            && let Some((index, _)) = part.bare()
        {
            let rest = self.graph.forms_mut().build(head, &args);
            found.extend(self.whole(part, rest, &bindings).into_iter().map(|own| (own, List::new())));
            if bindings[index].is_none() {
                return found;
            }
        }
        for k in 0..args.len() {
            if self.tries == 0 {
                break;
            }
            let mut ways = self.whole(part, args[k], &bindings);
            // A factor is its own first power.
            if let (Head::Product, Pattern::Node(Head::Power, power)) = (head, part)
                && power[1].bare().is_some()
                && *self.graph.forms().head(args[k]) != Head::Power
            {
                ways.extend(self.in_order(power, &[args[k], Form::ONE], bindings.clone()));
            }
            for own in ways {
                self.tries = self.tries.saturating_sub(args.len() as u32 / 4);
                let mut rest = args.clone();
                rest.remove(k);
                found.extend(self.assign(head, later, rest, own));
            }
        }
        found
    }

    /// The ways in which the form is the pattern times a cofactor.
    fn within(&mut self, pattern: &Pattern, form: Form, bindings: &Bindings) -> Vec<(Bindings, Form)> {
        let mut coefficient = self.graph.forms().split(form).0.clone();
        let mut pattern = pattern;
        if let Pattern::Multiple(own, inner) = pattern {
            (coefficient, pattern) = (coefficient / own, inner);
        }
        let parts = match pattern {
            Pattern::Node(Head::Product, parts) => parts,
            _ => std::slice::from_ref(pattern),
        };
        let assigned = self.assign(&Head::Product, parts, self.graph.forms().factors(form), bindings.clone());
        let forms = self.graph.forms_mut();
        let mut cofactor = |rest: &[Form]| {
            let product = forms.product(rest);
            forms.scale(&coefficient, product)
        };
        assigned.into_iter().map(|(own, rest)| (own, cofactor(&rest))).collect()
    }

    /// Finds the parts of a sum among `members`, all with the same cofactor.
    fn members(
        &mut self,
        parts: &[Pattern],
        members: List,
        bindings: Bindings,
        cofactor: Option<Form>,
        found: &mut Vec<Instance>,
    ) {
        let Some((part, later)) = parts.split_first() else {
            return found.push(Instance { bindings, cofactor: cofactor.unwrap_or(Form::ONE), rest: members.to_vec() });
        };
        let known = match (part, part.bare()) {
            (Pattern::Node(Head::Leaf(term), _), _) => term.as_number().map(|number| (Some(Form::ONE), number.clone())),
            (_, bare) => bare.map(|(index, coefficient)| (bindings[index], coefficient)),
        };
        match (known, cofactor) {
            // A part whose value is known may be spread over several members, so it is looked for by subtracting it.
            (Some((Some(value), coefficient)), Some(cofactor)) => {
                let forms = self.graph.forms_mut();
                let mut spread = forms.members(value);
                spread.iter_mut().for_each(|member| {
                    let product = forms.multiply(cofactor, *member);
                    *member = forms.scale(&-&coefficient, product);
                });
                spread.extend_from_slice(&members);
                self.tries = self.tries.saturating_sub(spread.len() as u32);
                let rest = forms.sum(&spread);
                let rest = forms.members(rest);
                if rest.len() < members.len() {
                    self.members(later, rest, bindings, Some(cofactor), found);
                }
            }
            (Some((None, _)), None | Some(Form::ONE)) => {
                for (own, rest) in self.assign(&Head::Sum, parts, members, bindings) {
                    self.members(&[], rest, own, cofactor, found);
                }
            }
            (Some((None, _)), Some(_)) => {}
            (Some(_), None) if !later.is_empty() && later[0].bare().is_none() => {
                let rotated: Vec<Pattern> = later.iter().chain([part]).cloned().collect();
                self.members(&rotated, members, bindings, None, found);
            }
            _ => {
                for k in 0..members.len() {
                    if self.tries == 0 {
                        return;
                    }
                    for (own, factor) in self.within(part, members[k], &bindings) {
                        if cofactor.is_none_or(|cofactor| self.graph.same(cofactor, factor)) {
                            self.tries = self.tries.saturating_sub(members.len() as u32 / 4);
                            let mut rest = members.clone();
                            rest.remove(k);
                            self.members(later, rest, own, Some(factor), found);
                        }
                    }
                }
            }
        }
    }
}
