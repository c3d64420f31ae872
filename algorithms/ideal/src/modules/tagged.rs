//! Cofactors and syzygies from one basis of vectors (Caboara and Traverso, "Efficient algorithms for ideal operations",
//! 1998).
//!
//! Each generator gets a lesser component of its own that holds 1, its tag, so every vector that comes of them tells
//! how. The members with nothing but tags are the syzygies, and a normal form is the negative of the cofactors.

use std::ops::Range;

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Fraction, Polynomial};

use crate::exact::{buchberger, with_domain};
use crate::operations::{narrowed, widened};
use crate::quotient::staircase::power;
use crate::strategy::{self, Context, Race};
use crate::{Basis, Ground, Ideal, Method, ModuleOrder, Options, Order};

/// All ways to combine generators into one element.
#[derive(Clone, Debug, PartialEq)]
pub struct LinearSolution<R: Ground> {
    /// A factor for each generator. They have no places for unit vectors.
    pub factors: Vec<Fraction<R>>,
    /// The syzygies.
    pub kernel: Basis<R>,
}

/// The free module in which polynomials or vectors have tags.
struct Tags<'a> {
    untagged: &'a Order,
    order: Order,
    positions: Range<usize>,
}

impl<'a> Tags<'a> {
    /// One tag for each of `degrees`.
    fn new(untagged: &'a Order, degrees: &[u64]) -> Self {
        let is_ideal = untagged.positions().is_empty();
        let vectors = if is_ideal { untagged.on_vectors(1, ModuleOrder::TermFirst) } else { untagged.clone() };
        let order = vectors.with_lesser_components(degrees.len()).with_shifts(degrees);
        Self { untagged, positions: vectors.variables()..order.variables(), order }
    }

    /// Tags that keep homogeneous `generators` homogeneous.
    fn graded<R: Ground>(untagged: &'a Order, generators: &[Polynomial<R>]) -> Self {
        Self::new(untagged, &generators.iter().map(|f| untagged.degree(f)).collect::<Vec<_>>())
    }

    /// `f` with 0 for each tag.
    fn vector<R: Ground>(&self, f: &Polynomial<R>) -> Result<Polynomial<R>> {
        let own = self.untagged.variables();
        let f = widened(f, own, self.positions.end - own);
        if own == self.positions.start { Ok(f) } else { f.shifted_up(&power(f.variables(), own, 1)) }
    }

    /// The first generators with their tags, and any further ones without.
    fn vectors<R: Ground>(&self, generators: &[Polynomial<R>], budget: &Budget) -> Result<Vec<Polynomial<R>>> {
        let (terms, width) = (generators.iter().map(Polynomial::term_count).sum::<usize>(), self.positions.end);
        budget.reserve(4.0 * (terms + generators.len()) as f64 * width as f64, "vectors with so many components")?;
        let tagged = |(f, position): (&Polynomial<R>, usize)| {
            budget.spend((4 * (1 + f.term_count()) * width) as u64)?;
            let f = self.vector(f)?;
            Ok(if position < width { &f + &Polynomial::variable(f.ring(), f.variables(), position) } else { f })
        };
        generators.iter().zip(self.positions.start..).map(tagged).collect()
    }

    fn basis<R: Ground>(&self, ideal: &Ideal<R>, cx: Context) -> Result<Basis<R>> {
        let vectors = self.vectors(ideal.generators(), cx.budget)?;
        let members = strategy::reduced_basis(&vectors, &self.order, 0, cx.options, cx.budget)?;
        Ok(Basis { zero: self.vector(&ideal.zero)?, order: self.order.clone(), members })
    }

    fn has_only_tags<R: Ground>(&self, f: &Polynomial<R>) -> bool {
        f.degrees()[self.untagged.ring_variables()..self.positions.start].iter().all(|&degree| degree == 0)
    }

    /// The members that have only tags, as vectors of those, for the standard order.
    fn syzygies<R: Ground>(&self, basis: &Basis<R>) -> Basis<R> {
        let variables = self.untagged.ring_variables();
        let narrow = |f| narrowed(f, variables, self.positions.start - variables);
        Basis {
            zero: narrow(&basis.zero),
            order: Order::grevlex(variables).on_vectors(self.positions.len(), ModuleOrder::TermFirst),
            members: basis.members.iter().filter(|f| self.has_only_tags(f)).map(narrow).collect(),
        }
    }

    /// The [syzygies](Self::syzygies) for the order `target`.
    fn kernel<R: Ground>(&self, basis: &Basis<R>, target: &Order, cx: Context) -> Result<Basis<R>> {
        let graded = target.clone().with_shifts(&self.order.grading()[self.positions.clone()]);
        let syzygies = self.syzygies(basis);
        let found = if syzygies.order == *target { syzygies } else { syzygies.in_order(&graded, cx)? };
        Ok(Basis { order: target.clone(), ..found })
    }

    /// The factors that combine the generators into `f`, if there are any.
    fn factors<R: Ground>(
        &self,
        f: &Polynomial<R>,
        basis: &Basis<R>,
        budget: &Budget,
    ) -> Result<Option<Vec<Fraction<R>>>> {
        let (negatives, own) = (basis.normal_form(&self.vector(f)?, budget)?, self.untagged.variables());
        let narrow = |f: &Polynomial<R>| narrowed(f, own, self.positions.end - own);
        let factor = |position| {
            let numerator = -&narrow(&negatives.numerator().derivative(position));
            Fraction::new(&numerator, &narrow(negatives.denominator()), budget)
        };
        self.has_only_tags(negatives.numerator()).then(|| self.positions.clone().map(factor).collect()).transpose()
    }
}

impl<R: Ground> Ideal<R> {
    /// A cofactor for each generator, by which they add up to `f`, if that lies in the ideal.
    pub fn lift(
        &self,
        f: &Polynomial<R>,
        order: &Order,
        options: Options,
        budget: &Budget,
    ) -> Result<Option<Vec<Fraction<R>>>> {
        if !self.basis(order, options, budget)?.contains(f, budget)? {
            return Ok(None);
        }
        let tags = Tags::new(order, &vec![0; self.generators().len()]);
        let (zero, vectors) = (tags.vector(&self.zero)?, tags.vectors(self.generators(), budget)?);
        // Buchberger's algorithm may drop the syzygies. F4 keeps them, since its primes must agree on one result.
        let is_no_syzygy = |lead: &[u64]| lead[order.ring_variables()..tags.positions.start].contains(&1);
        let mut by_buchberger = |budget: &Budget| {
            with_domain!(zero, tags.order, domain => {
                buchberger::basis_where(domain, &vectors, &tags.order, &is_no_syzygy, budget)
            })
        };
        let f4 = Options { method: Some(Method::F4), ..options };
        let mut by_f4 = |budget: &Budget| strategy::reduced_basis(&vectors, &tags.order, 0, f4, budget);
        let members = match options.method {
            Some(Method::Buchberger) => by_buchberger(budget)?,
            Some(Method::F4) => by_f4(budget)?,
            None => Race::EVEN.run(&mut by_buchberger, &mut by_f4, budget)?,
        };
        tags.factors(f, &Basis { zero, order: tags.order.clone(), members }, budget)
    }

    /// The vectors whose products with the generators are 0, for the order `target` on them. Their unit vectors take
    /// the place of those of `order`.
    pub fn syzygies(&self, order: &Order, target: &Order, options: Options, budget: &Budget) -> Result<Basis<R>> {
        let (cx, standard) = (Context { options, budget }, order.standard());
        let tags = Tags::graded(&standard, self.generators());
        tags.kernel(&tags.basis(self, cx)?, target, cx)
    }

    /// The syzygies for the standard order, where the unit vectors of `order` may have degrees.
    pub(crate) fn graded_syzygies(&self, order: &Order, cx: Context) -> Result<Basis<R>> {
        let tags = Tags::graded(order, self.generators());
        Ok(tags.syzygies(&tags.basis(self, cx)?))
    }

    /// Cofactors as from [`lift`](Self::lift) together with the [`syzygies`](Self::syzygies), if `f` is a member.
    pub fn solve_linear(
        &self,
        f: &Polynomial<R>,
        order: &Order,
        target: &Order,
        options: Options,
        budget: &Budget,
    ) -> Result<Option<LinearSolution<R>>> {
        let (cx, standard) = (Context { options, budget }, order.standard());
        let tags = Tags::graded(&standard, self.generators());
        let basis = tags.basis(self, cx)?;
        let narrow = |f: &Polynomial<R>| narrowed(f, order.ring_variables(), order.positions().len());
        let plain = |f: &Fraction<R>| Fraction::new(&narrow(f.numerator()), &narrow(f.denominator()), budget);
        let Some(factors) = tags.factors(f, &basis, budget)? else { return Ok(None) };
        let factors = factors.iter().map(plain).collect::<Result<_>>()?;
        Ok(Some(LinearSolution { factors, kernel: tags.kernel(&basis, target, cx)? }))
    }

    /// The ideal of the polynomials that take each of `vectors` into this module, for the order `target` on them.
    pub fn annihilator(
        &self,
        vectors: &[Polynomial<R>],
        order: &Order,
        target: &Order,
        options: Options,
        budget: &Budget,
    ) -> Result<Basis<R>> {
        let (cx, variables) = (Context { options, budget }, order.ring_variables());
        let (module, mut ideals) = (self.standard(order, cx)?, Vec::new());
        let zero = narrowed(&self.zero, variables, order.positions().len());
        let shell = Basis { zero, order: Order::grevlex(variables), members: Vec::new() };
        for vector in module.remainders(vectors, budget)? {
            let tags = Tags::graded(&module.order, std::slice::from_ref(&vector));
            let generators =
                Self::new(self.zero.ring(), self.zero.variables(), vec![vector]).with(module.members.clone());
            let factors = tags.syzygies(&tags.basis(&generators, cx)?).members;
            ideals.push(
                shell.with_members(factors.iter().map(|f| narrowed(&f.derivative(variables), variables, 1)).collect()),
            );
        }
        shell.intersection(ideals, cx)?.in_order(target, cx)
    }
}
