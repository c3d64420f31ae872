//! Rewrite rules, compiled to patterns over forms.

use super::matcher::{Bindings, Matcher, Pattern};
use super::{EGraph, Form, Forms, Head, Symbols};
use crate::term::Function;
use crate::{Budget, Error, Limit, Name, Rational, Result, Term};

/// A left side has at most this many leaves and operators, which bounds the matcher's recursion.
const PATTERN_SIZE: u64 = 400;

/// A rule `left -> right` that holds where `when` does. Names that start with `?` are its variables.
#[derive(Clone, Debug)]
pub struct Rewrite {
    variables: Vec<Name>,
    /// The left side over its coefficient, unless the constructors leave nothing of it to match.
    pattern: Option<(Pattern, Rational)>,
    symbols: Symbols,
    right: Term,
    when: Term,
}

/// One place where the left side of a [`Rewrite`] stands: the form is `cofactor*left` joined with `rest`.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(super) bindings: Bindings,
    pub(super) cofactor: Form,
    pub(super) rest: Vec<Form>,
}

fn pattern_variables(term: &Term) -> Vec<Name> {
    term.free_variables().into_iter().filter(|name| name.as_str().starts_with('?')).collect()
}

impl Rewrite {
    /// Compiles a rule. It is a `domain` error if the left side does not bind a variable of the other parts.
    pub fn new(left: &Term, right: &Term, when: &Term) -> Result<Self> {
        if left.is_formula() || right.is_formula() || !when.is_formula() {
            return Err(Error::domain("the sides of a rule are terms, and its condition is a formula"));
        }
        if left.size() > PATTERN_SIZE {
            return Err(Error::limit(Limit::Size, format!("the left side of a rule has over {PATTERN_SIZE} parts")));
        }
        let variables = pattern_variables(left);
        let used: Vec<Name> = [right, when].into_iter().flat_map(pattern_variables).collect();
        if let Some(name) = used.iter().find(|name| !variables.contains(name)) {
            return Err(Error::domain(format!("`{name}` does not occur on the left side of the rule")));
        }
        if left.as_variable().is_some_and(|name| variables.contains(name)) {
            return Err(Error::domain("the left side of a rule cannot be a pattern variable alone"));
        }
        let mut forms = Forms::default();
        let form = forms.instantiate(left, &|_| None, &Budget::default())?;
        let (coefficient, core) = forms.split(form);
        let (coefficient, kept) = (coefficient.clone(), pattern_variables(&forms.term(core)));
        let pattern = Pattern::new(&forms, core, &variables);
        let usable = core != Form::ONE
            && !matches!(pattern, Pattern::Variable(_))
            && used.iter().all(|name| kept.contains(name));
        let is_call = |&part: &Form| matches!(forms.head(part), Head::Function(_) | Head::Call(_));
        let own = |part: Form| match forms.head(part) {
            Head::Function(function) => Symbols::of(&[*function]),
            _ => Symbols::CALL,
        };
        let symbols =
            forms.below(&[core], |_| true).into_iter().filter(is_call).map(own).fold(Symbols::default(), |a, b| a | b);
        let pattern = usable.then_some((pattern, coefficient));
        Ok(Self { variables, pattern, symbols, right: right.clone(), when: when.clone() })
    }

    /// Whether the rule can match where these are all the symbols.
    pub fn concerns(&self, symbols: Symbols) -> bool {
        self.pattern.is_some() && self.symbols.within(symbols)
    }

    /// The condition.
    pub fn when(&self) -> &Term {
        &self.when
    }

    /// What `instance` binds a leaf of the rule to, if that is one of its variables.
    pub fn binding(&self, instance: &Instance, leaf: &Term) -> Option<Form> {
        let name = leaf.as_variable()?;
        instance.bindings[self.variables.iter().position(|own| own == name)?]
    }

    /// The places where the left side stands at the top of `form`, with its arguments taken in any of their shapes.
    pub fn search(&self, graph: &mut EGraph, form: Form) -> Vec<Instance> {
        match &self.pattern {
            Some((pattern @ Pattern::Node(head, _), _))
                if head == graph.forms().head(form) && self.symbols.within(graph.symbols(form)) =>
            {
                Matcher::new(graph).top(pattern, form, Bindings::from_elem(None, self.variables.len()))
            }
            _ => Vec::new(),
        }
    }

    /// The form with the right side in the place of the left. The condition must have been proved.
    pub fn apply(&self, forms: &mut Forms, instance: &Instance, budget: &Budget) -> Result<Form> {
        let Some((Pattern::Node(head, _), coefficient)) = &self.pattern else {
            return Err(Error::domain("the rule matches nothing"));
        };
        let right = forms.instantiate(&self.right, &|leaf| self.binding(instance, leaf), budget)?;
        let right = forms.scale(&coefficient.recip(), right);
        let mut parts = instance.rest.clone();
        parts.push(forms.multiply(instance.cofactor, right));
        Ok(match head {
            Head::Function(function @ (Function::Min | Function::Max)) => forms.function(*function, &parts),
            _ => forms.sum(&parts),
        })
    }
}
