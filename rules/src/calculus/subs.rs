//! Simultaneous substitution that avoids capture, at the cost of the graph.

use bombelli_engine::term::Identity;
use bombelli_engine::{Budget, Error, HashMap, HashSet, Name, Op, Result, Term};
use bombelli_polynomial::{Generators, NormalForm};

/// What visiting one node costs, in steps of a [`Budget`].
const NODE_STEPS: u64 = 48;

/// Puts each value in the place of its free variable in all of `terms`, and carries out arithmetic on plain numbers.
///
/// A bound variable is renamed where it would capture a value's. An expanded polynomial whose variables become numbers
/// or variables stays expanded.
pub fn subs(terms: &[Term], values: &[(Name, Term)], budget: &Budget) -> Result<Vec<Term>> {
    let introduced = values.iter().flat_map(|(_, value)| value.free_variables()).collect();
    let scopes = vec![values.iter().cloned().collect()];
    let mut substitution = Substitution { scopes, introduced, done: HashMap::default(), budget };
    terms.iter().map(|term| substitution.apply(term)).collect()
}

type Values = HashMap<Name, Term>;

struct Substitution<'a> {
    /// The given values, then those that hold under each quantifier that changes them.
    scopes: Vec<Values>,
    /// The free variables of all values.
    introduced: HashSet<Name>,
    done: HashMap<(Identity, usize), Term>,
    budget: &'a Budget,
}

/// A node whose children are being substituted.
struct Visit<'a> {
    term: &'a Term,
    children: &'a [Term],
    scope: usize,
    /// The scope of the children.
    inner: usize,
    results: Vec<Term>,
}

impl Substitution<'_> {
    fn apply(&mut self, term: &Term) -> Result<Term> {
        let mut path = vec![self.visit(term, 0)?];
        loop {
            let visit = path.last_mut().expect("the top is the last to leave");
            if let Some(child) = visit.children.get(visit.results.len()) {
                match self.known(child, visit.inner) {
                    Some(result) => visit.results.push(result),
                    None => {
                        let next = self.visit(child, visit.inner)?;
                        path.push(next);
                    }
                }
                continue;
            }
            let Some(result) = self.rebuild(visit)? else {
                (visit.children, visit.results) = (visit.term.args(), Vec::new());
                continue;
            };
            self.done.insert((visit.term.identity(), visit.scope), result.clone());
            path.pop();
            match path.last_mut() {
                Some(parent) => parent.results.push(result),
                None => return Ok(result),
            }
        }
    }

    fn known(&self, term: &Term, scope: usize) -> Option<Term> {
        match term.op() {
            Op::Variable(name) => Some(self.scopes[scope].get(name).unwrap_or(term).clone()),
            Op::Number(_) => Some(term.clone()),
            _ => self.done.get(&(term.identity(), scope)).cloned(),
        }
    }

    fn visit<'t>(&mut self, term: &'t Term, scope: usize) -> Result<Visit<'t>> {
        let children = term.constituents();
        self.budget.spend(NODE_STEPS * (1 + children.len() as u64))?;
        let inner =
            if let Op::Quantified(_, bound) = term.op() { self.enter(bound, &children[0], scope)? } else { scope };
        Ok(Visit { term, children, scope, inner, results: Vec::with_capacity(children.len()) })
    }

    /// The scope under a quantifier: its variables are left alone, or renamed if they would capture.
    fn enter(&mut self, bound: &[Name], body: &Term, scope: usize) -> Result<usize> {
        if !bound.iter().any(|name| self.introduced.contains(name) || self.scopes[scope].contains_key(name)) {
            return Ok(scope);
        }
        self.budget.spend(NODE_STEPS * Term::post_order([body], Term::constituents).len() as u64)?;
        let free = body.free_variables();
        let outer = free.iter().filter(|name| !bound.contains(name));
        let mut values: Values =
            outer.filter_map(|name| Some((name.clone(), self.scopes[scope].get(name)?.clone()))).collect();
        let arriving: HashSet<Name> = values.values().flat_map(Term::free_variables).collect();
        for name in bound.iter().filter(|name| arriving.contains(*name)) {
            let is_fresh = |new: &Name| !free.contains(new) && !bound.contains(new) && !self.introduced.contains(new);
            let fresh =
                (1u64..).map(|k| Name::new(&format!("{name}_{k}"))).find(is_fresh).expect("the names never end");
            self.introduced.insert(fresh.clone());
            values.insert(name.clone(), Term::variable(fresh));
        }
        self.scopes.push(values);
        Ok(self.scopes.len() - 1)
    }

    /// The node on its new children, or `None` for a packed sum that has to be unfolded.
    fn rebuild(&self, visit: &mut Visit<'_>) -> Result<Option<Term>> {
        let (term, results) = (visit.term, std::mem::take(&mut visit.results));
        if results.iter().map(Term::identity).eq(visit.children.iter().map(Term::identity))
            && visit.inner == visit.scope
        {
            return Ok(self.known(term, visit.scope).or_else(|| Some(term.clone())));
        }
        if term.as_packed().is_some_and(|sum| std::ptr::eq(sum.generators(), visit.children)) {
            return NormalForm::of(term).map_or(Ok(None), |form| specialize(form, &results, self.budget));
        }
        let op = match term.op() {
            Op::Quantified(quantifier, bound) if visit.inner != visit.scope => {
                let renamed = |name| self.scopes[visit.inner].get(name).and_then(Term::as_variable).unwrap_or(name);
                Op::Quantified(*quantifier, bound.iter().map(renamed).cloned().collect())
            }
            Op::Derivative => self.check_derivative(term, &results[1], visit.scope).map(|()| Op::Derivative)?,
            op => op.clone(),
        };
        Term::apply(op, results, self.budget).map(Some)
    }

    /// `diff(f(x), x)` can be written only at a variable that comes from `x` alone.
    fn check_derivative(&self, derivative: &Term, new_variable: &Term, scope: usize) -> Result<()> {
        let [function, variable] = derivative.args() else { return Ok(()) };
        let mut others = function.free_variables().into_iter().filter(|name| variable.as_variable() != Some(name));
        let is_independent = new_variable.as_variable().is_some_and(|new| {
            let brings_it = |name: Name| {
                self.scopes[scope].get(&name).map_or(name == *new, |value| value.free_variables().contains(new))
            };
            !others.any(brings_it)
        });
        let message = "the derivative of an uninterpreted function cannot be written after this substitution";
        if is_independent { Ok(()) } else { Err(Error::domain(message)) }
    }
}

/// The polynomial at `images` of its generators, if they are numbers and distinct variables.
fn specialize(form: &NormalForm, images: &[Term], budget: &Budget) -> Result<Option<Term>> {
    let numbers = || images.iter().enumerate().filter_map(|(k, image)| Some((k, image.as_number()?)));
    let variables: HashSet<&Name> = images.iter().filter_map(Term::as_variable).collect();
    if numbers().count() + variables.len() < images.len() {
        return Ok(None);
    }
    // The generators that became numbers only keep the places of variables that no longer occur.
    let generators = Generators::new(images.to_vec());
    Ok(Some(if numbers().all(|(_, value)| value.is_integer()) {
        let values: Vec<_> = numbers().map(|(k, value)| (k, value.numer().clone())).collect();
        generators.term_over(&form.numerator().evaluate(&values, budget)?, form.denominator())
    } else {
        let values: Vec<_> = numbers().map(|(k, value)| (k, value.clone())).collect();
        generators.term(&form.numerator().over(form.denominator()).evaluate(&values, budget)?)
    }))
}
