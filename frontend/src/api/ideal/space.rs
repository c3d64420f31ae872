//! The polynomial ring or free module of one call: expressions in, and expressions out.

use std::cmp::Reverse;

use bombelli_engine::term::Relation;
use bombelli_engine::{Budget, Error, Op, Result, Term};
use bombelli_ideal::{Basis, Ground, Ideal, Order, collected};
use bombelli_polynomial::{Exponents, Fraction, Generators, Polynomial};

use super::{ModuleOrder, RingOptions};
use crate::{Expr, print};

/// A polynomial, which is an [`Expr`], or a vector of them, which is a `Vec<Expr>`.
pub trait Element: Sealed + Sync {}

impl Element for Expr {}
impl Element for Vec<Expr> {}

/// It is not exported, so no other crate has an [`Element`].
pub trait Sealed: Sized {
    const IS_VECTOR: bool;
    fn components(&self) -> &[Expr];
    fn of_components(components: Vec<Expr>) -> Self;
}

impl Sealed for Expr {
    const IS_VECTOR: bool = false;

    fn components(&self) -> &[Expr] {
        std::slice::from_ref(self)
    }

    fn of_components(mut components: Vec<Expr>) -> Self {
        components.swap_remove(0)
    }
}

impl Sealed for Vec<Expr> {
    const IS_VECTOR: bool = true;

    fn components(&self) -> &[Expr] {
        self
    }

    fn of_components(components: Vec<Expr>) -> Self {
        components
    }
}

/// The checked arguments of a call, in any field.
pub(crate) struct Input {
    pub variables: Vec<Term>,
    /// The length of the vectors, if they are vectors.
    rank: Option<usize>,
    /// Each has one component, or `rank` of them.
    pub elements: Vec<Vec<Term>>,
}

impl Input {
    pub fn new<'a, T: Element + 'a>(elements: impl IntoIterator<Item = &'a T>, variables: &[Expr]) -> Result<Self> {
        Self::of_lists(elements.into_iter().map(T::components).collect(), T::IS_VECTOR, variables)
    }

    fn of_lists(lists: Vec<&[Expr]>, are_vectors: bool, variables: &[Expr]) -> Result<Self> {
        let rank = lists.first().filter(|_| are_vectors).map(|first| first.len());
        if let Some(other) = lists.iter().map(|list| list.len()).find(|&length| length != rank.unwrap_or(1)) {
            let first = lists[0].len();
            return Err(Error::domain(format!("the vectors must have one length, and they have {first} and {other}")));
        }
        if rank == Some(0) {
            return Err(Error::domain("a vector needs at least one component"));
        }
        let elements = lists.iter().map(|list| list.iter().map(difference).collect()).collect::<Result<_>>()?;
        Ok(Self { variables: Expr::names(variables)?.into_iter().map(Term::variable).collect(), rank, elements })
    }

    /// The same with further elements that are `polynomials`. Among vectors, each stands in the first component.
    pub fn with_polynomials(mut self, polynomials: &[Expr]) -> Result<Self> {
        for f in polynomials {
            let zeros = std::iter::repeat_n(Term::integer(0), self.rank.unwrap_or(1) - 1);
            self.elements.push(std::iter::once(difference(f)?).chain(zeros).collect());
        }
        Ok(self)
    }

    /// The variables, then one for each unit vector, then the parameters, of which an adjoined `root` is none.
    pub fn generators(&self, root: Option<&Term>) -> Generators {
        let first: Vec<Term> = self.variables.iter().cloned().chain(unit_vectors(self.rank)).collect();
        let all = Generators::starting_with(&first, self.elements.iter().flatten());
        root.map_or_else(|| all.clone(), |root| all.adjoining(root))
    }
}

fn unit_vectors(rank: Option<usize>) -> impl Iterator<Item = Term> {
    (0..rank.unwrap_or(0)).map(|k| Term::variable(format!("#{k}").as_str()))
}

/// The term that a member of a system sets to 0.
fn difference(member: &Expr) -> Result<Term> {
    let node = member.node()?;
    match (node.op(), node.as_truth()) {
        (_, Some(holds)) => Ok(Term::integer(i64::from(!holds))),
        (Op::Relation(Relation::Equal), _) => Ok(Term::sum([node.args()[0].clone(), node.args()[1].clone().negated()])),
        _ if node.is_formula() => {
            Err(Error::domain(format!("a polynomial or an equation is needed, not {}", print::quoted(node))))
        }
        _ => Ok(node.clone()),
    }
}

/// Evaluates `$body` with `$space` bound to the [`Space`] of `$input` over the ring that `$coefficients` name.
macro_rules! in_space {
    ($input:expr, $coefficients:expr, $budget:expr, $space:ident => $body:expr) => {{
        use $crate::coefficient_ring::{CoefficientRing, with_ring};
        let chosen = CoefficientRing::new(&$coefficients, $budget)?;
        with_ring!(chosen, ring => {
            let $space = Space::new(ring, $input.generators(chosen.root()), $input, $budget)?;
            $body
        })
    }};
}

pub(crate) use in_space;

/// An [`Input`] over one ring.
pub(crate) struct Space<'a, R: Ground> {
    pub ring: &'a R,
    pub generators: Generators,
    /// The number of variables proper.
    pub variables: usize,
    rank: Option<usize>,
    /// The elements. No variable stands in a denominator.
    pub elements: Vec<Fraction<R>>,
    pub budget: &'a Budget,
}

impl<'a, R: Ground> Space<'a, R> {
    /// `generators` are those of `input`.
    pub fn new(ring: &'a R, generators: Generators, input: &Input, budget: &'a Budget) -> Result<Self> {
        let mut space = Self::empty(ring, generators, input, budget)?;
        space.elements = input.elements.iter().map(|components| space.read(components)).collect::<Result<_>>()?;
        Ok(space)
    }

    /// Like [`new`](Self::new), with no element read.
    pub fn empty(ring: &'a R, generators: Generators, input: &Input, budget: &'a Budget) -> Result<Self> {
        if let Some(root) = input.variables.iter().find(|variable| generators.position(variable).is_none()) {
            return Err(Error::domain(format!(
                "{} names the root of `ext=`, so it is no variable",
                print::quoted(root)
            )));
        }
        Ok(Self { ring, generators, variables: input.variables.len(), rank: input.rank, elements: Vec::new(), budget })
    }

    fn read(&self, components: &[Term]) -> Result<Fraction<R>> {
        let (count, mut terms) = (self.generators.count(), Vec::new());
        for (position, component) in components.iter().enumerate() {
            let fraction = self.generators.fraction(self.ring, component, self.budget)?;
            if let Some(&variable) = fraction.denominator().occurring().first().filter(|&&k| k < self.variables) {
                return Err(self.generators.in_denominator(variable));
            } else if self.rank.is_none() {
                return Ok(fraction);
            }
            terms.push(
                fraction.mul(&Polynomial::variable(self.ring, count, self.variables + position).into(), self.budget)?,
            );
        }
        Fraction::sum(self.ring, count, &terms, self.budget)
    }

    /// The same space with other variables.
    pub fn with_variables(&self, variables: &[Term]) -> Self {
        let generators = self.generators.with_terms([variables, &self.generators.terms()[self.variables..]].concat());
        Self { generators, variables: variables.len(), elements: Vec::new(), ..*self }
    }

    /// The space of the vectors of another length over the same ring, or that of its polynomials.
    pub fn with_rank(&self, rank: Option<usize>) -> Self {
        let (variables, rest) = self.generators.terms().split_at(self.variables);
        let parameters = rest[self.rank.unwrap_or(0)..].iter().cloned();
        let terms = variables.iter().cloned().chain(unit_vectors(rank)).chain(parameters).collect();
        Self { generators: self.generators.with_terms(terms), rank, elements: Vec::new(), ..*self }
    }

    pub fn order(&self, options: &RingOptions) -> Result<Order> {
        let order = options.order.on(self.variables, self.budget)?;
        let module_order = match options.module_order {
            ModuleOrder::PositionFirst => bombelli_ideal::ModuleOrder::PositionFirst,
            ModuleOrder::TermFirst => bombelli_ideal::ModuleOrder::TermFirst,
        };
        Ok(self.rank.map_or_else(|| order.clone(), |rank| order.on_vectors(rank, module_order)))
    }

    /// The ideal of the elements from position `first` on.
    pub fn ideal(&self, first: usize) -> Ideal<R> {
        self.generated(self.elements[first..].iter().map(|f| f.numerator().clone()).collect())
    }

    pub fn generated(&self, generators: Vec<Polynomial<R>>) -> Ideal<R> {
        Ideal::new(self.ring, self.generators.count(), generators)
    }

    /// The ideal of the first `count` elements, and the numerators of the others.
    pub fn split(&self, count: usize) -> (Ideal<R>, Vec<Polynomial<R>>) {
        let mut numerators: Vec<_> = self.elements.iter().map(|f| f.numerator().clone()).collect();
        let others = numerators.split_off(count);
        (self.generated(numerators), others)
    }

    /// The polynomial itself, or the first component of a vector.
    pub fn first_component(&self, f: &Polynomial<R>) -> Polynomial<R> {
        if self.rank.is_some() { f.derivative(self.variables) } else { f.clone() }
    }

    /// A result for the numerator of the first element, as the one for that element.
    pub fn over_first(&self, f: &Fraction<R>) -> Result<Fraction<R>> {
        f.mul(&Fraction::from(self.elements[0].denominator().clone()).reciprocal()?, self.budget)
    }

    /// Factors that combine the numerators of the other elements into that of the first, as ones for the elements.
    pub fn write_factors(&self, factors: &[Fraction<R>]) -> Result<Vec<Expr>> {
        let write = |(factor, element): (&Fraction<R>, &Fraction<R>)| {
            self.write(&self.over_first(&factor.mul(&element.denominator().clone().into(), self.budget)?)?)
        };
        factors.iter().zip(&self.elements[1..]).map(write).collect()
    }

    pub fn write_basis(&self, basis: &Basis<R>) -> Result<Vec<Vec<Expr>>> {
        basis.monic(self.budget)?.iter().map(|f| self.write_components(f)).collect()
    }

    pub fn write_components(&self, f: &Fraction<R>) -> Result<Vec<Expr>> {
        let Some(rank) = self.rank else { return Ok(vec![self.write(f)?]) };
        let (degrees, zero) = (f.numerator().degrees(), Expr::from(0));
        let component = |position: usize| match degrees[position] {
            0 => Ok(zero.clone()),
            _ => {
                self.budget.spend((f.numerator().term_count() * degrees.len()) as u64)?;
                self.write(&Fraction::new(&f.numerator().derivative(position), f.denominator(), self.budget)?)
            }
        };
        (self.variables..self.variables + rank).map(component).collect()
    }

    /// Expanded, unless a parameter stands in the denominator: then each monomial in the variables comes once.
    pub fn write(&self, f: &Fraction<R>) -> Result<Expr> {
        if f.denominator().is_constant() {
            return Ok(Expr::wrap(self.generators.fraction_term(f)));
        }
        let mut natural: Vec<usize> = (0..self.variables).collect();
        natural.sort_by_key(|&variable| &self.generators.terms()[variable]);
        let mut terms = collected(f.numerator(), self.variables);
        terms.sort_by_cached_key(|(exponents, _)| {
            let own: Exponents = natural.iter().map(|&variable| exponents[variable]).collect();
            Reverse((own.iter().map(|&exponent| u128::from(exponent)).sum::<u128>(), own))
        });
        let mut members = Vec::new();
        for (monomial, numerator) in terms {
            let coefficient = Fraction::new(&numerator, f.denominator(), self.budget)?;
            let is_negative = R::written(coefficient.numerator()).0.printed_leading_coefficient().is_negative();
            let magnitude = if is_negative { coefficient.negated() } else { coefficient };
            let monomial = self.generators.term(&Polynomial::monomial(self.ring, &monomial, self.ring.one()));
            let factors = [self.generators.fraction_term(&magnitude), monomial];
            let flat = |term: &Term| if *term.op() == Op::Mul { term.args().to_vec() } else { vec![term.clone()] };
            let member = Term::product(factors.iter().flat_map(flat));
            members.push(if is_negative { member.negated() } else { member });
        }
        Ok(Expr::wrap(Term::sum(members)))
    }
}
